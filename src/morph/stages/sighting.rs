//! What the descriptors alone say of both subjects.

use std::sync::Arc;

use super::both;
use super::layer_picture::LayerPicture;
use crate::error::Result;
use crate::meaning;
use crate::morph::kept::Shelf;
use crate::morph::plan::Examples;
use crate::morph::stage::{Keyed, Run, Stage};
use crate::settings::Pin;
use crate::subject::{self, Doubt, Miniatures, Rough, Silhouette};

fn miniatures(pictures: &[LayerPicture; 2], run: Run) -> Result<Miniatures> {
    let [from, to] = both(|side| pictures[side as usize].plate.get(run.aside()))?;
    Miniatures::new(run.gpu(), [&from.image, &to.image], from.encoding, pictures[0].canvas())
}

/// Roughly where both subjects are.
#[derive(Hash)]
pub struct Sighting<'a>(pub [LayerPicture<'a>; 2], pub Option<Arc<Examples>>);

impl Stage for Sighting<'_> {
    /// None if a picture is all ignored.
    type Output = Option<[Rough; 2]>;

    fn make(&self, run: Run) -> Result<Self::Output> {
        let [from, to] = both(|side| self.0[side as usize].descriptors(run.nth(side as usize, 2)))?;
        let guesses = subject::sight([&from, &to], &miniatures(&self.0, run)?, self.0[0].canvas().extent())?;
        let known = |side: usize, guess: &Rough| self.1.as_ref()?.both[side].sighted_in([&from, &to][side], guess);
        Ok(guesses.map(|own| [0, 1].map(|side| known(side, &own[side]).unwrap_or_else(|| own[side].clone()))))
    }

    fn bytes(_: &Self::Output) -> usize {
        1 << 16
    }
}

/// What speaks against cutting them out, before the second network has run.
#[derive(Hash)]
pub struct Doubting<'a>(pub Keyed<Sighting<'a>>);

impl Stage for Doubting<'_> {
    type Output = Option<Doubt>;

    fn make(&self, run: Run) -> Result<Option<Doubt>> {
        let (roughs, pictures) = (self.0.get(run)?, &self.0.0);
        let Some(roughs) = &*roughs else { return Ok(Some(Doubt::NoSubject)) };
        let ([from, to], extent) =
            (both(|side| pictures[side as usize].descriptors(run))?, pictures[0].canvas().extent());
        let prior = meaning::prior([&from, &to], extent, &[], Pin::Free)?;
        let doubt = subject::doubt(roughs, [&from, &to], prior.as_ref(), &miniatures(pictures, run)?);
        // Subjects that face opposite ways have much in common, though no shift brings it together.
        let is_excused = doubt == Some(Doubt::Unlike) && *Keyed::new(Facing(self.0.clone())).get(run)?;
        Ok(doubt.filter(|_| !is_excused))
    }

    fn bytes(_: &Option<Doubt>) -> usize {
        0
    }
}

/// Among each picture's `subjects`.
pub fn has_building(pictures: &[LayerPicture; 2], subjects: [&[Silhouette]; 2], run: Run) -> Result<bool> {
    let (small, extent) = (miniatures(pictures, run)?, pictures[0].canvas().extent());
    Ok((0..2).any(|side| subjects[side].iter().any(|own| subject::is_building(&small.seen_picture(side), own, extent))))
}

/// What speaks against it once they have been outlined.
pub fn misfit(pictures: &[LayerPicture; 2], outlines: &[Silhouette; 2], run: Run) -> Result<Option<Doubt>> {
    if has_building(pictures, outlines.each_ref().map(std::slice::from_ref), run)? {
        return Ok(Some(Doubt::Building));
    }
    let ([from, to], extent) = (both(|side| pictures[side as usize].descriptors(run))?, pictures[0].canvas().extent());
    let prior = meaning::prior([&from, &to], extent, &[], Pin::Free)?;
    Ok(subject::misfit(outlines, prior.as_ref().map(|own| &own.shape), extent))
}

/// Whether they face opposite ways.
#[derive(Hash)]
pub struct Facing<'a>(pub Keyed<Sighting<'a>>);

impl Facing<'_> {
    fn judged(&self, run: Run) -> Result<bool> {
        let (roughs, pictures) = (self.0.get(run.aside())?, &self.0.0);
        let Some(roughs) = &*roughs else { return Ok(false) };
        let [from, to] = both(|side| pictures[side as usize].descriptors(run.aside()))?;
        let mirrored = || pictures[1].patches(run)?.mirrored().make(run);
        let subjects = [Rough::patches(&roughs[0].mask, &from), Rough::patches(&roughs[1].mask, &to)];
        meaning::are_opposite([&from, &to], [&subjects[0], &subjects[1]], pictures[0].canvas().extent(), mirrored)
    }
}

impl Stage for Facing<'_> {
    type Output = bool;

    fn make(&self, run: Run) -> Result<bool> {
        Shelf::new(("facing", self), run).get_or_make(|| self.judged(run))
    }

    fn bytes(_: &bool) -> usize {
        0
    }
}
