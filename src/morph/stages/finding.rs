//! Finding the subjects of both pictures.

use std::sync::Arc;

use super::Stages;
use super::both;
use super::layer_picture::LayerPicture;
use super::outlining::{Counting, Encode, Mending, Outlining, rough_of};
use super::plates::Placed;
use super::sighting::{Doubting, Sighting, has_building, misfit};
use crate::error::{Error, Result};
use crate::guide::{Guide, Shape, Side};
use crate::meaning;
use crate::morph::cache::Key;
use crate::morph::job::Morph;
use crate::morph::kept::Shelf;
use crate::morph::plan::{Examples, MatteSource, Silhouettes, Verdict};
use crate::morph::source::Source;
use crate::morph::stage::{Keyed, Run, Stage};
use crate::network::Stamp;
use crate::picture::DomainPoint;
use crate::progress::Progress;
use crate::settings::{Meaning, ShapeKind};
use crate::subject::{self, Click, Crop, Doubt, Example, Rough, Silhouette, casting, crowd, is_ground};

#[derive(Hash)]
struct HasCutAlpha<'a>(Keyed<Placed<'a>>);

impl Stage for HasCutAlpha<'_> {
    /// None for a picture that is nearly all opaque, and otherwise whether its alpha is that of a solid thing.
    type Output = Option<bool>;

    fn make(&self, run: Run) -> Result<Option<bool>> {
        subject::solidity_of_alpha(run.gpu(), &self.0.get(run)?.image, self.0.conform.canvas)
    }

    fn bytes(_: &Option<bool>) -> usize {
        0
    }
}

/// Their mattes, from the back.
pub type Subjects = (Vec<MatteSource>, Verdict);
type SubjectsOrDoubt = std::result::Result<Subjects, Doubt>;

#[derive(Hash)]
pub struct Finding<'a> {
    pub pictures: [LayerPicture<'a>; 2],
    clicks: [Vec<Click>; 2],
    /// The artist's own pairs, which may say who goes with whom.
    guides: Vec<Guide>,
    /// Whether both have an alpha of their own, and not only from how they lie on the canvas.
    pub has_alpha: bool,
    meaning: Meaning,
    examples: Option<Arc<Examples>>,
    /// Of the files that would be used.
    models: [Option<Stamp>; 2],
}

impl<'a> Finding<'a> {
    /// Without a `run`, nothing will be looked for.
    pub fn new(
        morph: &Morph,
        shapes: &[Shape<DomainPoint>],
        pictures: [LayerPicture<'a>; 2],
        run: Option<Run>,
    ) -> Self {
        let clicks = |side: Side| {
            let shapes = shapes.iter().filter(|shape| shape.style.kind.is_click());
            let of_shape = |Shape { style, places }: &Shape<DomainPoint>| {
                let is_inside = style.kind == ShapeKind::Include;
                places[side].iter().map(|place| Click { place: place.0, is_inside }).collect::<Vec<_>>()
            };
            shapes.flat_map(of_shape).collect()
        };
        Self {
            clicks: Side::BOTH.map(clicks),
            guides: shapes
                .iter()
                .filter(|own| own.style.is_guide() && !own.style.is_suggested())
                .flat_map(Shape::pairs)
                .collect(),
            has_alpha: morph.sources.iter().all(Source::has_real_alpha),
            examples: morph.examples.clone(),
            ..Self::between(pictures, morph.settings.meaning, run)
        }
    }

    /// With no help from the artist.
    pub fn between(pictures: [LayerPicture<'a>; 2], meaning: Meaning, run: Option<Run>) -> Self {
        let models = run.map(|run| [run.engine.models.dino.stamp(), run.engine.models.sam.stamp()]).unwrap_or_default();
        let has_alpha = pictures.iter().all(|own| own.plate.source.has_real_alpha());
        Self { pictures, clicks: Default::default(), guides: Vec::new(), has_alpha, meaning, examples: None, models }
    }

    pub fn is_mended(&self) -> bool {
        self.clicks.iter().any(|clicks| !clicks.is_empty())
    }

    fn outlinings(&self, run: Run) -> Result<Option<[Keyed<Outlining<'a>>; 2]>> {
        let sighting = Keyed::new(Sighting(self.pictures.clone(), self.examples.clone()));
        let outlinings = |roughs: &[Rough; 2]| {
            Side::BOTH.map(|side| {
                let crop = Crop::around(&roughs[side as usize], &self.clicks[side as usize], self.pictures[0].canvas());
                let encoded = Keyed::new(Encode(self.pictures[side as usize].plate.clone(), crop));
                Keyed::new(Outlining { sighting: sighting.clone(), side, encoded, member: None })
            })
        };
        Ok(sighting.get(run)?.as_ref().as_ref().map(outlinings))
    }

    /// It looks at the same part of the picture as the outlining of one subject, if that holds them all.
    fn counting(&self, one: &Outlining<'a>, run: Run) -> Result<Keyed<Counting<'a>>> {
        let (whole, side) = (crowd::whole(&rough_of(&one.sighting, one.side, run)?), one.side);
        let holds = |corner: &glam::Vec2| (one.encoded.1.share_of(*corner) - 0.5).abs().max_element() < 0.501;
        let crop = match whole.bounds(&whole.mask).iter().all(holds) {
            true => one.encoded.1,
            false => Crop::around(&whole, &self.clicks[side as usize], self.pictures[0].canvas()),
        };
        Ok(Keyed::new(Counting {
            sighting: one.sighting.clone(),
            side,
            encoded: Keyed::new(Encode(one.encoded.0.clone(), crop)),
        }))
    }

    /// Each click mends the subject that it is on, or else the nearest.
    fn outlined_members(&self, counting: &Keyed<Counting<'a>>, run: Run) -> Result<Vec<Silhouette>> {
        let Counting { sighting, side, encoded } = &**counting;
        let outlining = |index: usize| {
            let member = Some((counting.clone(), index));
            Keyed::new(Outlining { sighting: sighting.clone(), side: *side, encoded: encoded.clone(), member })
        };
        let outlinings: Vec<Keyed<Outlining>> = (0..counting.get(run)?.len()).map(outlining).collect();
        let outline = |own: &Keyed<Outlining>| Ok(own.get(run)?.silhouette.clone());
        let parted =
            crowd::parted(&outlinings.iter().map(outline).collect::<Result<Vec<Silhouette>>>()?, &counting.get(run)?);
        let mut mended = parted.clone();
        for (index, outlining) in outlinings.into_iter().enumerate() {
            let is_nearest = |click: &&Click| {
                parted.iter().all(|other| other.distance_to(click.place) >= parted[index].distance_to(click.place))
            };
            let clicks = self.clicks[*side as usize].iter().filter(is_nearest).copied().collect();
            let start = Some(parted[index].clone());
            mended[index] = Silhouette::clone(&*Keyed::new(Mending { outlining, start, clicks }).get(run)?);
        }
        Ok(mended)
    }

    /// None unless both pictures have several subjects. Unless it `is_sure`, each must have one of its kind in the other.
    fn several(&self, ones: &[Keyed<Outlining<'a>>; 2], is_sure: bool, run: Run) -> Result<Option<SubjectsOrDoubt>> {
        let countings = both(|side| self.counting(&ones[side as usize], run))?;
        if countings[0].get(run.nth(0, 2))?.is_empty() || countings[1].get(run.nth(1, 2))?.is_empty() {
            return Ok(None);
        }
        let run = run.part(1.0..1.0);
        let [from, to] = both(|side| self.pictures[side as usize].descriptors(run))?;
        let roughs = both(|side| countings[side as usize].get(run))?;
        let kinship = |own: &Rough, other: &Rough| {
            meaning::kinship([&from, &to], [&Rough::patches(&own.mask, &from), &Rough::patches(&other.mask, &to)])
        };
        let kinships: Vec<Vec<f32>> =
            roughs[0].iter().map(|own| roughs[1].iter().map(|other| kinship(own, other)).collect()).collect();
        if !is_sure && !casting::are_kindred(&kinships) {
            return Ok(None);
        }
        let subjects = both(|side| self.outlined_members(&countings[side as usize], run))?;
        let has_ground = subjects.iter().flatten().any(|own| is_ground(own, self.pictures[0].canvas().extent()));
        if !is_sure && (has_ground || has_building(&self.pictures, [&subjects[0], &subjects[1]], run)?) {
            return Ok(Some(Err(if has_ground { Doubt::NoSubject } else { Doubt::Building })));
        }
        let pairs = casting::cast(&subjects, |[from, to]| kinships[from][to], &self.guides);
        let verdict = Verdict::Several { paired: pairs.len(), alone: subjects[0].len().abs_diff(subjects[1].len()) };
        let source =
            |pair: [usize; 2]| MatteSource::Found(Arc::new([0, 1].map(|side| subjects[side][pair[side]].clone())));
        Ok(Some(Ok((pairs.into_iter().map(source).collect(), verdict))))
    }

    /// Where the subjects' mattes come from. If it `is_wanted` in any case, a missing model is an error.
    pub fn subjects(&self, is_wanted: bool, run: Run) -> Result<SubjectsOrDoubt> {
        let (models, is_mended) = (&run.engine.models, self.is_mended());
        let (is_sure, is_required) = (is_wanted || is_mended, is_wanted || self.meaning == Meaning::On);
        if self.has_alpha && !is_mended {
            match both(|side| {
                Ok(*Keyed::new(HasCutAlpha(self.pictures[side as usize].plate.clone())).get(run.aside())?)
            })? {
                [Some(from), Some(to)] if is_wanted || (from && to) => {
                    return Ok(Ok((vec![MatteSource::Alpha], Verdict::Alpha)));
                }
                [Some(_), Some(_)] => return Ok(Err(Doubt::Translucent)),
                _ => {}
            }
        }
        if self.meaning == Meaning::Off && !is_sure {
            return Ok(Err(Doubt::NoMeaning));
        }
        if models.dino.if_there(is_required)?.is_none() {
            return Ok(Err(Doubt::NoModel));
        }
        let found = |both: [Silhouette; 2]| Ok(Ok((vec![MatteSource::Found(Arc::new(both))], Verdict::Found)));
        // Guides have a say only among several subjects, which are not kept.
        let shelf = Shelf::new((&self.pictures, &self.clicks, &self.examples, &self.models, is_sure), run);
        if let Some(kept) = shelf.get() {
            return found(kept);
        }
        let Some(outlinings) = self.outlinings(run.part(0.0..0.35))? else { return Ok(Err(Doubt::NoSubject)) };
        if !is_sure
            && let Some(doubt) = *Keyed::new(Doubting(outlinings[0].sighting.clone())).get(run.part(0.35..0.35))?
        {
            return Ok(Err(doubt));
        }
        if models.sam.if_there(is_required)?.is_none() {
            return Ok(Err(Doubt::NoModel));
        }
        if let Some(several) = self.several(&outlinings, is_sure, run.part(0.35..0.7))? {
            return Ok(several);
        }
        let mut silhouettes = Vec::new();
        for (index, (outlining, clicks)) in outlinings.into_iter().zip(self.clicks.clone()).enumerate() {
            let run = run.part(0.7..1.0).nth(index, 2);
            let outlining = Outlining::uncut(outlining, run)?;
            if !outlining.get(run)?.is_sure && !is_sure {
                return Ok(Err(Doubt::Outline));
            }
            silhouettes.push(Keyed::new(Mending { outlining, start: None, clicks }).get(run.part(1.0..1.0))?);
        }
        let silhouettes = [0, 1].map(|side| Silhouette::clone(&silhouettes[side]));
        if !is_sure && let Some(doubt) = misfit(&self.pictures, &silhouettes, run.part(1.0..1.0))? {
            return Ok(Err(doubt));
        }
        shelf.put(&silhouettes);
        found(silhouettes)
    }
}

impl Stages<'_> {
    /// Of the subjects that have been `found` in these pictures.
    pub(in crate::morph) fn examples(&self, found: &Silhouettes) -> Result<Examples> {
        let (pictures, run) =
            (&self.lone_planning.as_ref().unwrap_or(&self.planning).finding.pictures, self.run(Progress::none()));
        let both = both(|side| Ok(Example::new(pictures[side as usize].descriptors(run)?, &found[side as usize])))?;
        Ok(Examples { key: Key::new((pictures, found)), both })
    }

    /// For timing: runs the second network on both pictures with nothing cached, or with `is_click` only what one
    /// click adds.
    pub(in crate::morph) fn find_anew(&self, is_click: bool) -> Result<()> {
        let run = self.run(Progress::none());
        let outlinings = self.planning.finding.outlinings(run)?;
        let outlinings = outlinings.ok_or_else(|| Error::Invalid("there is no subject to time".to_owned()))?;
        if is_click {
            let clicks = vec![Click { place: outlinings[0].get(run)?.deepest, is_inside: false }];
            return Mending { outlining: outlinings[0].clone(), start: None, clicks }.make(run).map(drop);
        }
        for own in &outlinings {
            let encoded = own.encoded.make(run)?;
            if own.side == Side::From {
                Counting { sighting: own.sighting.clone(), side: own.side, encoded: own.encoded.clone() }
                    .of(&encoded, run)?;
            }
            own.of(&encoded, run)?;
        }
        Ok(())
    }
}
