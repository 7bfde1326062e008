//! Flat artwork: whether two pictures are that, their outlines, and how those flow.

use glam::Vec2;

use super::both;
use super::lines::Lines;
use super::plates::Placed;
use crate::error::Result;
use crate::guide::{Guide, Guides};
use crate::ink::{self, Artwork, BackedPicture, Backing, InkFlow, Suitability};
use crate::morph::stage::{Keyed, Run, Stage};

#[derive(Hash)]
struct Glancing<'a>(Keyed<Placed<'a>>);

impl Stage for Glancing<'_> {
    type Output = Option<BackedPicture>;

    fn make(&self, run: Run) -> Result<Option<BackedPicture>> {
        BackedPicture::new(run.gpu(), &self.0.get(run)?.image, self.0.conform.canvas)
    }

    fn bytes(glance: &Option<BackedPicture>) -> usize {
        glance.as_ref().map_or(0, BackedPicture::bytes)
    }
}

/// Runs `work` if both pictures have a backing.
fn with_glances<T>(
    plates: [&Keyed<Placed>; 2],
    run: Run,
    work: impl FnOnce([&BackedPicture; 2]) -> T,
) -> Result<Option<T>> {
    let glance = |side: usize| Keyed::new(Glancing(plates[side].clone())).get(run.aside());
    let from = glance(0)?;
    let Some(from) = &*from else { return Ok(None) };
    Ok(glance(1)?.as_ref().as_ref().map(|to| work([from, to])))
}

/// How far the one thing that both pictures show has moved across its plain card, if that is all that has changed.
pub fn slide(plates: [&Keyed<Placed>; 2], run: Run) -> Result<Option<Vec2>> {
    Ok(with_glances(plates, run, |[from, to]| from.slide_to(to))?.flatten())
}

#[derive(Hash)]
pub struct Inking<'a>(pub Keyed<Placed<'a>>);

impl Stage for Inking<'_> {
    type Output = Artwork;

    fn make(&self, run: Run) -> Result<Artwork> {
        let glance = Keyed::new(Glancing(self.0.clone())).get(run)?;
        let backing = glance.as_ref().as_ref().map_or(Backing::Transparent, |own| own.backing);
        Artwork::new(run.gpu(), &self.0.get(run)?.image, backing, self.0.conform.canvas)
    }

    fn bytes(artwork: &Artwork) -> usize {
        artwork.parts.bytes()
    }
}

pub fn suitability(plates: [&Keyed<Placed>; 2], run: Run) -> Result<Suitability> {
    if with_glances(plates, run, |_| ())?.is_none() {
        return Ok(Suitability::Picture);
    }
    let [from, to] = both(|side| Keyed::new(Inking(plates[side as usize].clone())).get(run.aside()))?;
    Ok(ink::suitability([&from, &to]))
}

#[derive(Hash)]
pub struct Flowing<'a> {
    pub inkings: [Keyed<Inking<'a>>; 2],
    pub guides: Vec<Lines<'a>>,
}

pub fn ends_of(guides: &Guides) -> Vec<[Vec2; 2]> {
    guides.samples.iter().map(|Guide { from, to }| [from.0, to.0]).collect()
}

impl Flowing<'_> {
    /// For timing: traces both pictures and pairs their outlines, with nothing cached.
    pub fn make_anew(&self, run: Run) -> Result<InkFlow> {
        self.inkings.iter().try_for_each(|own| own.make(run).map(drop))?;
        self.make(run)
    }
}

impl Stage for Flowing<'_> {
    type Output = InkFlow;

    fn make(&self, run: Run) -> Result<InkFlow> {
        let [from, to] = both(|side| self.inkings[side as usize].get(run.aside()))?;
        let pixel = self.inkings[0].0.conform.canvas.pixels_per_unit().min_element().recip();
        InkFlow::new(
            [from.pieces(), to.pieces()],
            &ends_of(&Lines::as_guides(&self.guides, false, run)?),
            pixel,
            run.progress,
        )
    }

    fn bytes(flow: &InkFlow) -> usize {
        flow.bytes()
    }

    fn is_lasting(&self) -> bool {
        true
    }
}
