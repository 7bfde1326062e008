//! The stages that run the second network: from a rough mask to outlines, and the clicks that mend them.

use super::plates::Placed;
use super::sighting::Sighting;
use crate::error::Result;
use crate::guide::Side;
use crate::morph::stage::{Keyed, Run, Stage};
use crate::network::Features;
use crate::subject::{self, Click, Crop, Outlined, Rough, Silhouette, crowd};

/// The model is no input: only one file passes its checksum.
#[derive(Hash)]
pub struct Encode<'a>(pub Keyed<Placed<'a>>, pub Crop);

impl Stage for Encode<'_> {
    type Output = Features;

    fn make(&self, run: Run) -> Result<Features> {
        let (sam, plate) = (&run.engine.models.sam, self.0.get(run.aside())?);
        subject::encode(run.gpu(), sam, &plate, self.0.conform.canvas, self.1, run.progress)
    }

    fn bytes(encoded: &Features) -> usize {
        encoded.bytes()
    }
}

/// The rough masks of the several subjects in one picture, if there are several.
#[derive(Hash)]
pub struct Counting<'a> {
    pub sighting: Keyed<Sighting<'a>>,
    pub side: Side,
    pub encoded: Keyed<Encode<'a>>,
}

pub fn rough_of(sighting: &Keyed<Sighting>, side: Side, run: Run) -> Result<Rough> {
    Ok(sighting.get(run.aside())?.as_ref().as_ref().expect("only what has been sighted is outlined")[side as usize]
        .clone())
}

impl Counting<'_> {
    pub fn of(&self, encoded: &Features, run: Run) -> Result<Vec<Rough>> {
        let (whole, picture) =
            (crowd::whole(&rough_of(&self.sighting, self.side, run)?), &self.sighting.0[self.side as usize]);
        crowd::members(&run.engine.models.sam, (encoded, self.encoded.1), &whole, &*picture.descriptors(run.aside())?)
    }
}

impl Stage for Counting<'_> {
    type Output = Vec<Rough>;

    fn make(&self, run: Run) -> Result<Vec<Rough>> {
        self.of(&*self.encoded.get(run)?, run)
    }

    fn bytes(members: &Vec<Rough>) -> usize {
        members.len() << 15
    }
}

/// One subject's outline, before any click.
#[derive(Hash)]
pub struct Outlining<'a> {
    pub sighting: Keyed<Sighting<'a>>,
    pub side: Side,
    pub encoded: Keyed<Encode<'a>>,
    /// Its index, if it is one of several.
    pub member: Option<(Keyed<Counting<'a>>, usize)>,
}

impl Outlining<'_> {
    /// The same, or on the whole picture if the subject turns out larger than the part that was looked at.
    pub fn uncut(own: Keyed<Self>, run: Run) -> Result<Keyed<Self>> {
        let (plate, extent) = (own.encoded.0.clone(), own.encoded.0.conform.canvas.extent());
        if !own.get(run)?.silhouette.is_cut_short(extent) {
            return Ok(own);
        }
        let encoded = Keyed::new(Encode(plate, Crop::whole(extent)));
        Ok(Keyed::new(Self { sighting: own.sighting.clone(), side: own.side, encoded, member: None }))
    }

    pub fn of(&self, encoded: &Features, run: Run) -> Result<Outlined> {
        let rough = &match &self.member {
            Some((counting, index)) => counting.get(run.aside())?[*index].clone(),
            None => rough_of(&self.sighting, self.side, run)?,
        };
        subject::outline(&run.engine.models.sam, encoded, self.encoded.1, rough)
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
pub struct Mending<'a> {
    pub outlining: Keyed<Outlining<'a>>,
    /// In the outline's place: what the other subjects have left of it.
    pub start: Option<Silhouette>,
    pub clicks: Vec<Click>,
}

impl Stage for Mending<'_> {
    type Output = Silhouette;

    fn make(&self, run: Run) -> Result<Silhouette> {
        let outlined = self.outlining.get(run)?;
        let Some((_, earlier)) = self.clicks.split_last() else {
            return Ok(self.start.as_ref().unwrap_or(&outlined.silhouette).clone());
        };
        let before =
            Keyed::new(Self { outlining: self.outlining.clone(), start: self.start.clone(), clicks: earlier.to_vec() })
                .get(run)?;
        let (sam, encoded) = (&run.engine.models.sam, self.outlining.encoded.get(run)?);
        run.progress.report(1.0)?;
        subject::mend(sam, &encoded, &outlined, &before, &self.clicks)
    }

    fn bytes(silhouette: &Silhouette) -> usize {
        silhouette.bytes()
    }
}
