//! The stage that decides which layers there are, and what is done with each.

use std::sync::Arc;

use glam::Vec2;

use super::artwork::{slide, suitability};
use super::both;
use super::finding::{Finding, Subjects};
use super::layer_picture::{LayerMatte, LayerPicture};
use super::mattes::LayerMattes;
use crate::error::Result;
use crate::guide::{GuidePair, Shape, Side};
use crate::ink::Suitability;
use crate::morph::given::{GivenFields, SavedSubject};
use crate::morph::job::Morph;
use crate::morph::matte::Matte;
use crate::morph::plan::{Decision, LayerId, LayerPlan, MatteSource, Plan, Treatment, Verdict};
use crate::morph::stage::{Keyed, Number, Run, Stage};
use crate::picture::DomainPoint;
use crate::settings::{Layer, Set, Subject, Warp};
use crate::subject::{Doubt, Silhouette};

/// A point that is this near a subject, in domain units, is meant for it.
const NEAR: f32 = 0.015;

#[derive(Clone, Copy, PartialEq, Hash)]
enum Wish {
    Off,
    On,
    Auto,
    /// As `Auto`, which leaves such a morph alone.
    Barred(Doubt),
}

#[derive(Hash)]
struct PlacedGuide {
    index: usize,
    layer: Layer,
    is_suggested: bool,
    places: [Vec<DomainPoint>; 2],
}

#[derive(Hash)]
pub struct Planning<'a> {
    wish: Wish,
    drawn: [Keyed<LayerMattes<'a>>; 2],
    depths: [Number; 5],
    guides: Vec<PlacedGuide>,
    holds_set: bool,
    /// The other warps follow guides alone.
    may_flow: bool,
    may_slide: bool,
    pub finding: Finding<'a>,
    /// Only fields from a file, which say themselves whether there is a subject.
    saved: Option<Arc<GivenFields>>,
    /// Only one for a solid subject.
    decision: Option<Decision>,
}

fn wish(morph: &Morph) -> Wish {
    let settings = &morph.settings;
    match &morph.decision {
        _ if settings.insists_on_subject() => Wish::On,
        _ if settings.subject == Subject::Off || settings.is_one_picture() => Wish::Off,
        _ if !settings.may_choose_subject() => Wish::Barred(Doubt::Method),
        _ if morph.mattes[Matte::Flow as usize].is_some() => Wish::Barred(Doubt::Flow),
        Some(Decision::LeftAlone(doubt)) => Wish::Barred(*doubt),
        _ => Wish::Auto,
    }
}

impl<'a> Planning<'a> {
    /// `pictures` are whole, but for what the artist ignores and for bars. With `insists`, a subject is cut out
    /// whatever the controls say.
    pub fn new(
        (morph, run): (&Morph<'a>, Run),
        shapes: &[Shape<DomainPoint>],
        pictures: [LayerPicture<'a>; 2],
        drawn: &GuidePair<Keyed<LayerMattes<'a>>>,
        insists: bool,
    ) -> Self {
        let guides = shapes.iter().enumerate().filter(|(_, shape)| shape.style.is_guide());
        let placed = |(index, Shape { style, places }): (usize, &Shape<DomainPoint>)| PlacedGuide {
            index,
            layer: style.layer,
            is_suggested: style.is_suggested(),
            places: Side::BOTH.map(|side| places[side].clone()),
        };
        let wish = if insists { Wish::On } else { wish(morph) };
        Self {
            wish,
            drawn: Side::BOTH.map(|side| drawn[side].clone()),
            depths: Layer::ALL.map(|layer| Number(morph.settings.depth_of(layer) as f32)),
            guides: guides.map(placed).collect(),
            holds_set: morph.settings.set != Set::Matched,
            may_flow: morph.settings.warp == Warp::Halfway,
            may_slide: morph.settings.may_slide(),
            finding: Finding::new(morph, shapes, pictures, matches!(wish, Wish::On | Wish::Auto).then_some(run)),
            saved: morph.given.clone().filter(|given| given.subject.is_some()),
            decision: morph.decision.clone().filter(Decision::is_solid),
        }
    }

    /// Whether it may have to run a network.
    pub fn may_be_slow(&self) -> bool {
        matches!(self.wish, Wish::On | Wish::Auto) && self.saved.is_none() && self.decision.is_none()
    }

    /// The same with no subject, for a view that shows none.
    pub fn without_subject(self) -> Self {
        Self { wish: Wish::Off, ..self }
    }

    /// The layers that are drawn or given, from the back. Of two at one depth, the lower number is in front.
    fn drawn_layers(&self, run: Run) -> Result<Vec<(LayerId, MatteSource)>> {
        let covering = both(|side| self.drawn[side as usize].layers(run))?.concat();
        let mut layers: Vec<Layer> = Layer::MATTED.into_iter().filter(|layer| covering.contains(layer)).rev().collect();
        layers.sort_by(|first, second| self.depths[*second as usize].0.total_cmp(&self.depths[*first as usize].0));
        Ok(layers.into_iter().map(|layer| (layer.into(), MatteSource::Channel(layer as usize - 1))).collect())
    }

    /// The subject's matte where none is drawn. A saved field without mattes had a subject that needs no model.
    fn unaided(&self, is_saved: bool, run: Run) -> Result<std::result::Result<Subjects, Doubt>> {
        let (plates, is_wanted) = (self.finding.pictures.each_ref().map(|own| &own.plate), self.wish == Wish::On);
        match &self.decision {
            Some(Decision::Found(own)) => return Ok(Ok((vec![MatteSource::Found(own.clone())], Verdict::Followed))),
            Some(Decision::Alpha) => return Ok(Ok((vec![MatteSource::Alpha], Verdict::Alpha))),
            Some(Decision::Layers) => return Ok(Err(Doubt::NoSubject)),
            _ => {}
        }
        let may_flow = self.may_flow && !self.finding.is_mended();
        Ok(match may_flow.then(|| suitability(plates, run)).transpose()? {
            Some(Suitability::Flows) => Ok((vec![MatteSource::Ink], Verdict::Ink)),
            _ if is_saved || self.decision.is_some() => Ok((vec![MatteSource::Alpha], Verdict::Alpha)),
            Some(Suitability::TooManyPieces) => Err(Doubt::TooManyPieces),
            Some(_) if self.may_slide && !is_wanted && slide(plates, run)?.is_some() => Err(Doubt::Slides),
            _ => self.finding.subjects(is_wanted, run)?,
        })
    }

    /// The layers in front of the background, from the back.
    fn figures(&self, run: Run) -> Result<(Vec<(LayerId, MatteSource)>, Verdict)> {
        let drawn = self.drawn_layers(run.aside())?;
        let saved = self.saved.as_ref().and_then(|saved| saved.subject.as_ref());
        Ok(match (self.wish, saved) {
            (Wish::Off, _) => (drawn, Verdict::Off),
            (_, Some(SavedSubject::None)) => (drawn, Verdict::LeftAlone(Doubt::Saved)),
            (Wish::Barred(doubt), None) => (drawn, Verdict::LeftAlone(doubt)),
            _ if !drawn.is_empty() => (drawn, Verdict::Layers),
            (_, Some(SavedSubject::Solid(found))) if !found.is_empty() => {
                (found.iter().map(|(id, own)| (*id, MatteSource::Found(Arc::clone(own)))).collect(), Verdict::Saved)
            }
            _ => match self.unaided(saved.is_some(), run)? {
                Ok((mattes, verdict)) => ((1..).map(LayerId).zip(mattes).collect(), verdict),
                Err(doubt) => (drawn, Verdict::LeftAlone(doubt)),
            },
        })
    }

    pub fn matte(&self, source: &MatteSource, side: Side) -> Option<LayerMatte<'a>> {
        let plates = self.finding.pictures.each_ref().map(|picture| picture.plate.clone());
        LayerMatte::new(source, side, &self.drawn[side as usize], plates)
    }

    /// In each picture, the share of a guide's places that are within `near` of this matte.
    fn shares_on(&self, guide: &PlacedGuide, source: &MatteSource, near: f32, run: Run) -> Result<Vec2> {
        let shares = both(|side| {
            let (Some(matte), places) = (self.matte(source, side), &guide.places[side as usize]) else {
                return Ok(0.0);
            };
            let (coarse, channel) = matte.coarse(run)?;
            let around = [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y];
            let is_on = |place: &&DomainPoint| around.iter().any(|way| coarse.at(place.0 + near * *way)[channel] > 0.1);
            Ok(places.iter().filter(is_on).count() as f32 / places.len() as f32)
        })?;
        Ok(shares.into())
    }

    /// The index of the nearest subject on which half of a guide's pairs or more have an end. Among several that were
    /// found, it is the one that has most of them.
    fn subject_under(&self, guide: &PlacedGuide, layers: &[LayerPlan], run: Run) -> Result<Option<usize>> {
        let mut best = None;
        for (index, LayerPlan { matte, .. }) in layers.iter().enumerate().skip(1) {
            let shares = self.shares_on(guide, matte, NEAR, run)?;
            let is_found = matches!(matte, MatteSource::Found(_));
            let hold = if is_found { (shares + self.shares_on(guide, matte, 0.0, run)?).element_sum() } else { 0.0 };
            if shares.max_element() >= 0.5 && best.is_none_or(|(_, most)| hold >= most) {
                best = Some((index, hold));
            }
        }
        Ok(best.map(|(index, _)| index))
    }
}

impl Stage for Planning<'_> {
    type Output = Plan;

    fn make(&self, run: Run) -> Result<Plan> {
        let (figures, verdict) = self.figures(run)?;
        let is_solid = !matches!(verdict, Verdict::Off | Verdict::LeftAlone(_));
        let treatment = if is_solid { Treatment::Solid } else { Treatment::Dissolved };
        let layer = |(id, matte)| LayerPlan { id, matte, is_held: false, treatment, guides: Vec::new() };
        let mut layers: Vec<LayerPlan> =
            [(LayerId::BACKGROUND, MatteSource::Everything)].into_iter().chain(figures).map(layer).collect();
        for guide in &self.guides {
            let mut owner = layers.iter().position(|layer| layer.id == guide.layer.into());
            // A guide that names no layer, as one from a file, steers the nearest subject that it lies on.
            if is_solid && guide.layer == Layer::Background {
                let run = run.part(1.0..1.0);
                owner =
                    if verdict == Verdict::Ink { Some(1) } else { self.subject_under(guide, &layers, run)?.or(owner) };
                // A suggestion between two subjects that are no longer partners gives way.
                if let Some(index) = owner.filter(|index| *index > 0 && layers.len() > 2 && guide.is_suggested)
                    && self.shares_on(guide, &layers[index].matte, NEAR, run)?.min_element() < 0.5
                {
                    owner = None;
                }
            }
            owner.into_iter().for_each(|owner| layers[owner].guides.push(guide.index));
        }
        layers[0].is_held = is_solid && (self.holds_set || verdict == Verdict::Ink) && layers[0].guides.is_empty();
        Ok(Plan { layers, verdict })
    }

    fn bytes(plan: &Plan) -> usize {
        let found = plan.found().flat_map(|(_, own)| own.iter());
        size_of_val(&plan.layers[..]) + found.map(Silhouette::bytes).sum::<usize>()
    }

    fn is_lasting(&self) -> bool {
        self.may_be_slow()
    }
}
