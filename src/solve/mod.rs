//! Pictures and guides to a field (section 4 of Liao et al. 2014).

mod adaptation;
mod anchors;
mod automatic;
pub mod checks;
mod descent;
mod field;
pub mod flow;
mod grid;
pub mod guided;
pub mod imported;
mod kicks;
pub mod lattice;
pub mod local;
mod prior;
mod pyramid;
mod recipe;
mod segments;
mod similarity;
mod suggest;
pub mod surfaces;
#[cfg(test)]
mod tests;
mod tones;
mod unfold;

pub use anchors::{of_pins as pins, of_pulls as guide_anchors};
pub use field::HalfwayField;
pub use flow::{motion, reduced_for_motion};
pub use grid::{Similarity, VectorGrid};
pub use prior::Prior;
pub use pyramid::Reduced;
pub use suggest::suggest;

use std::sync::OnceLock;

use self::tones::Tones;
use crate::error::Result;
use crate::gpu::{Gpu, Image};
use crate::guide::{Guide, Guides};
use crate::picture::{Canvas, Plate};
use crate::progress::Progress;
use crate::settings::{Preset, Quality, Settings, Warp};

/// All that a field depends on.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub plates: [&'a Plate; 2],
    /// Red where a picture stays out of the match.
    pub ignored: [Option<&'a Image>; 2],
    pub canvas: Canvas,
    pub guides: &'a Guides,
    /// Pairs that say where to start if there is no guide.
    pub framing: &'a [Guide],
    /// What the pictures' meaning has found, or another program. Only the automatic match takes it.
    pub prior: Option<&'a Prior>,
    /// Of a solid subject. Only the automatic match takes them.
    pub outlines: Option<Outlines<'a>>,
    pub settings: &'a Settings,
}

/// Two outlines that should come together.
#[derive(Clone, Copy)]
pub struct Outlines<'a> {
    /// The signed distance to From's in red and to To's in green, in domain units.
    pub distances: &'a Image,
    /// The pictures that the subject was cut from.
    pub whole: [&'a Plate; 2],
    /// Places on or in them that go together, roughly, each with how sure that is. 1 is sure.
    pub pairs: &'a [(Guide, f32)],
    /// Multiplies their weight.
    pub firmness: f32,
    /// The pictures' straight edges, which are found once however many matches are tried.
    pub straight: &'a OnceLock<Vec<lattice::StraightEdge>>,
}

/// On its coarse levels the flow can take a nodding face's brow for its eye. So, beside what release 0.1 stored, it starts
/// from a draft of the morph's match, which moves a face as one thing.
fn across_cut(gpu: &Gpu, input: Input, progress: Progress) -> Result<VectorGrid> {
    if let Some(given) = input.prior.and_then(|prior| prior.given.clone()) {
        return flow::across_cut(gpu, input, Some(given), progress);
    }
    let draft =
        Settings { preset: Preset::Default, quality: Quality::Draft, straight_lines: false, ..input.settings.clone() };
    let rough = || automatic::solve(gpu, Input { settings: &draft, ..input }, progress.part(0.0..0.15));
    let start = input.settings.occlusion.then(rough).transpose()?.map(|lattice| lattice.to_grid(4));
    flow::across_cut(gpu, input, start, progress.part(0.15..1.0))
}

pub fn solve(gpu: &Gpu, input: Input, progress: Progress) -> Result<HalfwayField> {
    let is_given = input.prior.is_some_and(|prior| prior.given.is_some());
    let is_guided = is_given || !(input.guides.pulls.is_empty() && input.framing.is_empty());
    let tones = if input.settings.warp == Warp::Halfway {
        tones::compare(gpu, input.plates, is_guided)?
    } else {
        Tones::AsTheyAre
    };
    let input = match &tones {
        Tones::Unmoved => return HalfwayField::new(gpu, VectorGrid::at_rest(input.canvas.extent())),
        Tones::Evened(plates) => Input { plates: plates.each_ref(), ..input },
        _ => input,
    };
    let is_exact = input.settings.exact_guides && !input.guides.samples.is_empty();
    let is_cut = input.settings.is_cut();
    let grid = if input.settings.warp != Warp::Halfway {
        let framing = Guides::of_points(input.framing.to_vec());
        let guides = if input.guides.samples.is_empty() { &framing } else { input.guides };
        guided::solve(gpu, input.canvas, guides, input.settings, progress)?
    } else if is_cut && is_exact {
        let matched = across_cut(gpu, input, progress.part(0.0..0.8))?;
        guided::exactly(gpu, input, |place| matched.at(place), progress.part(0.8..1.0))?
    } else if is_cut {
        across_cut(gpu, input, progress)?
    } else if is_exact {
        let matched = automatic::solve(gpu, input, progress.part(0.0..0.8))?;
        guided::exactly(gpu, input, |place| matched.at(place), progress.part(0.8..1.0))?
    } else {
        automatic::solve(gpu, input, progress)?.to_grid(4)
    };
    HalfwayField::new(gpu, grid)
}
