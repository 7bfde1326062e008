//! Finding the subject of both pictures, and softening its edge.

use std::sync::Arc;

use super::Stages;
use super::both;
use super::layer_picture::LayerPicture;
use super::plates::Placed;
use crate::error::{Error, Result};
use crate::guide::{Shape, Side};
use crate::meaning;
use crate::morph::job::Morph;
use crate::morph::plan::MatteSource;
use crate::morph::stage::{Keyed, Run, Stage};
use crate::network::Stamp;
use crate::network::sam::Encoded;
use crate::picture::DomainPoint;
use crate::progress::Progress;
use crate::settings::{Meaning, Pin, ShapeKind};
use crate::subject::{self, Click, Crop, Doubt, Miniatures, Outlined, Rough, Silhouette};

fn miniatures(pictures: &[LayerPicture; 2], run: Run) -> Result<Miniatures> {
    let [from, to] = both(|side| pictures[side as usize].plate.get(run.aside()))?;
    Miniatures::new(run.gpu(), [&from.image, &to.image], from.encoding, pictures[0].canvas())
}

/// Roughly where both subjects are.
#[derive(Hash)]
struct Sighting<'a>([LayerPicture<'a>; 2]);

impl Stage for Sighting<'_> {
    /// None if a picture is all ignored.
    type Output = Option<[Rough; 2]>;

    fn make(&self, run: Run) -> Result<Self::Output> {
        let [from, to] = both(|side| self.0[side as usize].descriptors(run.nth(side as usize, 2)))?;
        subject::sight([&from, &to], &miniatures(&self.0, run)?, self.0[0].canvas().extent())
    }

    fn bytes(_: &Self::Output) -> usize {
        1 << 16
    }
}

/// What speaks against cutting them out, before the second network has run.
#[derive(Hash)]
struct Doubting<'a>(Keyed<Sighting<'a>>);

impl Stage for Doubting<'_> {
    type Output = Option<Doubt>;

    fn make(&self, run: Run) -> Result<Option<Doubt>> {
        let (roughs, pictures) = (self.0.get(run)?, &self.0.0);
        let Some(roughs) = &*roughs else { return Ok(Some(Doubt::NoSubject)) };
        let ([from, to], extent) =
            (both(|side| pictures[side as usize].descriptors(run))?, pictures[0].canvas().extent());
        let prior = meaning::prior([&from, &to], extent, &[], Pin::Free)?;
        Ok(subject::doubt(roughs, [&from, &to], prior.as_ref(), &miniatures(pictures, run)?))
    }

    fn bytes(_: &Option<Doubt>) -> usize {
        0
    }
}

/// The model is no input: only one file passes its checksum.
#[derive(Hash)]
struct Encode<'a>(Keyed<Placed<'a>>, Crop);

impl Stage for Encode<'_> {
    type Output = Encoded;

    fn make(&self, run: Run) -> Result<Encoded> {
        let (sam, plate) = (run.engine.models.sam.network()?, self.0.get(run.aside())?);
        subject::encode(run.gpu(), &sam, &plate, self.0.conform.canvas, self.1, run.progress)
    }

    fn bytes(encoded: &Encoded) -> usize {
        encoded.bytes()
    }
}

/// One subject's outline, before any click.
#[derive(Hash)]
struct Outlining<'a> {
    sighting: Keyed<Sighting<'a>>,
    side: Side,
    encoded: Keyed<Encode<'a>>,
}

impl Outlining<'_> {
    fn of(&self, encoded: &Encoded, run: Run) -> Result<Outlined> {
        let roughs = self.sighting.get(run.aside())?;
        let rough = &roughs.as_ref().as_ref().expect("only what has been sighted is outlined")[self.side as usize];
        subject::outline(&*run.engine.models.sam.network()?, encoded, self.encoded.1, rough)
    }
}

impl Stage for Outlining<'_> {
    type Output = Outlined;

    fn make(&self, run: Run) -> Result<Outlined> {
        self.of(&*self.encoded.get(run)?, run)
    }

    fn bytes(outlined: &Outlined) -> usize {
        outlined.silhouette.bytes()
    }
}

/// The same after some clicks. Each builds on the stage with one fewer.
#[derive(Hash)]
struct Mending<'a> {
    outlining: Keyed<Outlining<'a>>,
    clicks: Vec<Click>,
}

impl Stage for Mending<'_> {
    type Output = Silhouette;

    fn make(&self, run: Run) -> Result<Silhouette> {
        let outlined = self.outlining.get(run)?;
        let Some((_, earlier)) = self.clicks.split_last() else { return Ok(outlined.silhouette.clone()) };
        let before = Keyed::new(Self { outlining: self.outlining.clone(), clicks: earlier.to_vec() }).get(run)?;
        let (sam, encoded) = (run.engine.models.sam.network()?, self.outlining.encoded.get(run)?);
        run.progress.report(1.0)?;
        subject::mend(&sam, &encoded, &outlined, &before, &self.clicks)
    }

    fn bytes(silhouette: &Silhouette) -> usize {
        silhouette.bytes()
    }
}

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

#[derive(Hash)]
pub struct Finding<'a> {
    pub pictures: [LayerPicture<'a>; 2],
    clicks: [Vec<Click>; 2],
    /// Whether both have an alpha of their own, and not only from how they lie on the canvas.
    has_alpha: bool,
    meaning: Meaning,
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
        let models = run.map(|run| [run.engine.models.dino.stamp(), run.engine.models.sam.stamp()]);
        Self {
            pictures,
            clicks: Side::BOTH.map(clicks),
            has_alpha: morph.sources.iter().all(|source| source.format.channels.has_alpha() && !source.has_void_alpha),
            meaning: morph.settings.meaning,
            models: models.unwrap_or_default(),
        }
    }

    pub fn is_mended(&self) -> bool {
        self.clicks.iter().any(|clicks| !clicks.is_empty())
    }

    fn outlinings(&self, run: Run) -> Result<Option<[Keyed<Outlining<'a>>; 2]>> {
        let sighting = Keyed::new(Sighting(self.pictures.clone()));
        let outlinings = |roughs: &[Rough; 2]| {
            Side::BOTH.map(|side| {
                let crop = Crop::around(&roughs[side as usize], &self.clicks[side as usize], self.pictures[0].canvas());
                let encoded = Keyed::new(Encode(self.pictures[side as usize].plate.clone(), crop));
                Keyed::new(Outlining { sighting: sighting.clone(), side, encoded })
            })
        };
        Ok(sighting.get(run)?.as_ref().as_ref().map(outlinings))
    }

    /// Where the subject's matte comes from. If it `is_wanted` in any case, a missing model is an error.
    pub fn matte(&self, is_wanted: bool, run: Run) -> Result<std::result::Result<MatteSource, Doubt>> {
        let (models, is_mended) = (&run.engine.models, self.is_mended());
        let (is_sure, is_required) = (is_wanted || is_mended, is_wanted || self.meaning == Meaning::On);
        if self.has_alpha && !is_mended {
            match both(|side| {
                Ok(*Keyed::new(HasCutAlpha(self.pictures[side as usize].plate.clone())).get(run.aside())?)
            })? {
                [Some(from), Some(to)] if is_wanted || (from && to) => return Ok(Ok(MatteSource::Alpha)),
                [Some(_), Some(_)] => return Ok(Err(Doubt::Translucent)),
                _ => {}
            }
        }
        if self.meaning == Meaning::Off && !is_sure {
            return Ok(Err(Doubt::NoMeaning));
        }
        if models.dino.network_if_there(is_required)?.is_none() {
            return Ok(Err(Doubt::NoModel));
        }
        let Some(outlinings) = self.outlinings(run.part(0.0..0.35))? else { return Ok(Err(Doubt::NoSubject)) };
        if !is_sure
            && let Some(doubt) = *Keyed::new(Doubting(outlinings[0].sighting.clone())).get(run.part(0.35..0.35))?
        {
            return Ok(Err(doubt));
        }
        if models.sam.network_if_there(is_required)?.is_none() {
            return Ok(Err(Doubt::NoModel));
        }
        let mut silhouettes = Vec::new();
        for (index, (outlining, clicks)) in outlinings.into_iter().zip(self.clicks.clone()).enumerate() {
            let run = run.part(0.35..1.0).nth(index, 2);
            if !outlining.get(run)?.is_sure && !is_sure {
                return Ok(Err(Doubt::Outline));
            }
            silhouettes.push(Keyed::new(Mending { outlining, clicks }).get(run.part(1.0..1.0))?);
        }
        let silhouettes = [0, 1].map(|side| Silhouette::clone(&silhouettes[side]));
        Ok(Ok(MatteSource::Found(Arc::new(silhouettes))))
    }
}

impl Stages<'_> {
    /// For timing: runs the second network on both pictures with nothing cached, or with `is_click` only what one
    /// click adds.
    pub(in crate::morph) fn find_anew(&self, is_click: bool) -> Result<()> {
        let run = self.run(Progress::none());
        let outlinings = self.planning.finding.outlinings(run)?;
        let outlinings = outlinings.ok_or_else(|| Error::Invalid("there is no subject to time".to_owned()))?;
        if is_click {
            let clicks = vec![Click { place: outlinings[0].get(run)?.deepest, is_inside: false }];
            return Mending { outlining: outlinings[0].clone(), clicks }.make(run).map(drop);
        }
        outlinings.iter().try_for_each(|own| own.of(&own.encoded.make(run)?, run).map(drop))
    }
}
