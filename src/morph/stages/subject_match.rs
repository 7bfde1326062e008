//! The field of a solid subject. A first match is made, and then others are tried where it leaves the outlines apart.

use std::sync::OnceLock;

use crate::error::Result;
use crate::gpu::{Gpu, Image};
use crate::guide::{Guide, Pull};
use crate::meaning::{self, Descriptors};
use crate::picture::{Plate, Raster};
use crate::progress::Progress;
use crate::settings::{Quality, Settings};
use crate::solve::{self, HalfwayField, Outlines};
use crate::subject::{self, Overlay};

/// Parts that have swung count as so many pairs on the outlines, all together.
const SWUNG_SURENESS: f32 = 24.0;
/// A sure match inside counts as so many.
const INNER_SURENESS: f32 = 8.0;
/// Another try is believed if it leaves at most this share of the area without a partner.
const MOST_LEFT: f32 = 0.75;
/// An ear that is taken for its twin drags the face along. So a try may move the distinct places by no more than this
/// in domain units.
const MOST_DRAGGED: f32 = 0.012;
/// If more than this share of a subject has no partner, the outlines are tried at this many times their weight.
const FAR_APART: f32 = 0.25;
const FIRMER: f32 = 2.5;

struct SubjectMatch<'a> {
    gpu: &'a Gpu,
    input: solve::Input<'a>,
    outlines: Outlines<'a>,
    descriptors: [&'a Descriptors; 2],
    depths: [Raster; 2],
    /// Of the whole pictures, which no outline has pulled.
    whole: HalfwayField,
}

#[derive(Clone)]
struct Attempt {
    swung: Vec<Guide>,
    firmness: f32,
}

fn drafting(settings: &Settings) -> Settings {
    Settings { quality: Quality::Draft, exact_guides: false, ..settings.clone() }
}

impl SubjectMatch<'_> {
    /// A draft shows roughly how the outlines lie to each other, and what they would undo inside.
    fn attempt(&self, Attempt { swung, firmness }: &Attempt, progress: Progress) -> Result<HalfwayField> {
        let (input, outlines) = (self.input, Outlines { firmness: *firmness, ..self.outlines });
        let leads: Vec<Pull> =
            input.guides.pulls.iter().copied().chain(swung.iter().copied().map(Pull::firm)).collect();
        let is_led = !swung.is_empty() && input.prior.is_none_or(|prior| prior.given.is_none());
        let led = || meaning::prior(self.descriptors, input.canvas.extent(), &leads, input.settings.pin);
        let led = is_led.then(led).transpose()?.flatten();
        let weighed = |pair: &Guide| (*pair, SWUNG_SURENESS / swung.len().max(3) as f32);
        let mut pairs: Vec<(Guide, f32)> = swung.iter().filter(|_| led.is_some()).map(weighed).collect();
        let input = solve::Input { prior: led.as_ref().or(input.prior), ..input };
        let settings = &drafting(input.settings);
        let draft = solve::Input { settings, outlines: Some(Outlines { pairs: &pairs, ..outlines }), ..input };
        let rough = solve::solve(self.gpu, draft, progress.part(0.0..0.25))?;
        pairs.extend(subject::outline_pairs(&self.depths, self.descriptors, &rough)?);
        let matches = (&self.whole.grid, input.prior.map(|prior| &prior.shape));
        let inner = meaning::inner_pairs(self.descriptors, &self.depths, matches, &rough.grid);
        pairs.extend(inner.into_iter().map(|(pair, sureness)| (pair, INNER_SURENESS * sureness)));
        let outlines = Some(Outlines { pairs: &pairs, ..outlines });
        solve::solve(self.gpu, solve::Input { outlines, ..input }, progress.part(0.25..1.0))
    }

    fn overlay<'f>(&self, field: &'f HalfwayField) -> Overlay<'f> {
        Overlay::new(&self.depths, &field.grid)
    }

    fn keeps_meaning(&self, before: &HalfwayField, tried: &HalfwayField) -> bool {
        self.input.prior.is_none_or(|prior| prior.departure(&tried.grid) < prior.departure(&before.grid) + MOST_DRAGGED)
    }

    /// The new attempt and its field if that is clearly better, and else the `best` so far.
    fn better(
        &self,
        best: (Attempt, HalfwayField),
        new: Attempt,
        progress: Progress,
    ) -> Result<(Attempt, HalfwayField)> {
        let tried = self.attempt(&new, progress)?;
        let closes = (self.overlay(&tried).apart() as f32) < MOST_LEFT * self.overlay(&best.1).apart() as f32;
        Ok(if closes && self.keeps_meaning(&best.1, &tried) { (new, tried) } else { best })
    }

    fn solve(&self, progress: Progress) -> Result<HalfwayField> {
        let (plain, extent) = (Attempt { swung: Vec::new(), firmness: 1.0 }, self.input.canvas.extent());
        let mut best = (plain.clone(), self.attempt(&plain, progress.part(0.0..0.4))?);
        let guides: Vec<Guide> = self.input.guides.pulls.iter().map(|pull| pull.pair).collect();
        let swung = subject::swung(&meaning::strays(self.descriptors)?, &self.depths, extent, &guides);
        if !swung.is_empty() {
            best = self.better(best, Attempt { swung, ..plain }, progress.part(0.4..0.6))?;
        }
        if self.overlay(&best.1).share_apart() > FAR_APART {
            let firmer = Attempt { firmness: FIRMER, ..best.0.clone() };
            best = self.better(best, firmer, progress.part(0.6..0.8))?;
        }
        // A leg looks like its neighbour. If that has left one over in each picture, those two belong together.
        let (mut attempt, first) = best;
        let overlay = self.overlay(&first);
        let (partners, apart) = (overlay.partners(), overlay.apart());
        if partners.is_empty() || self.input.settings.quality == Quality::Draft {
            return Ok(first);
        }
        attempt.swung.extend(partners);
        let second = self.attempt(&attempt, progress.part(0.8..1.0))?;
        Ok(if self.overlay(&second).apart() < apart { second } else { first })
    }
}

/// `input` has the cut-outs. `distances` are those to their outlines, and `whole` the pictures that they were cut from.
/// `descriptors` are those that the prior was fitted to.
pub fn solve_subject(
    gpu: &Gpu,
    input: solve::Input,
    (distances, whole): (&Image, [&Plate; 2]),
    descriptors: Option<[&Descriptors; 2]>,
    progress: Progress,
) -> Result<HalfwayField> {
    let outlines = Outlines { distances, whole, pairs: &[], firmness: 1.0, straight: &OnceLock::new() };
    let Some(descriptors) = descriptors else {
        return solve::solve(gpu, solve::Input { outlines: Some(outlines), ..input }, progress);
    };
    let depths = subject::distances::read(gpu.record(), distances, distances.size())?;
    let plain = solve::Input { plates: whole, settings: &drafting(input.settings), ..input };
    let whole = solve::solve(gpu, plain, progress.part(0.0..0.1))?;
    SubjectMatch { gpu, input, outlines, descriptors, depths, whole }.solve(progress.part(0.1..1.0))
}
