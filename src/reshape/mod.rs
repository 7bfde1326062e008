//! Reshaping a face toward what scored examples show, after Leyvand, Cohen-Or, Dror and Lischinski (2008).

mod carrying;
mod embedding;
mod examples;
mod face;
mod folder;
mod layout;
mod least_squares;
mod mesh;
mod regression;
mod report;
mod scores;
mod settling;
mod smooth;
mod space;
mod target;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::path::{Path, PathBuf};

use glam::DVec2;

use self::examples::ScoredFaces;
use self::layout::FaceLayout;
pub use self::layout::FacePart;
use self::mesh::FaceMesh;
use self::regression::Training;
pub use self::report::Report;
use self::target::LONGEST_STEP;
pub use self::target::Method;
use crate::error::{Error, Result};
use crate::guide::GuidePair;
use crate::morph::{Engine, Source};
use crate::panics;
use crate::picture::PixelPoint;
use crate::progress::Progress;
use crate::settings::Settings;

/// How far around the landmarks the picture bends, as a share of the face's size.
const REACH: f64 = 0.5;
/// As shares of the frame: from the least that the control takes, to about what it is when unset.
const REACHES: Range<f64> = 0.01..0.18;

pub struct Request<'a> {
    /// Its pixels are in memory. Where it lies on a canvas does not matter.
    pub picture: Source<'a>,
    /// A pixel's width over its height.
    pub pixel_aspect: f64,
    /// The file of the picture's own landmarks. Without it, the examples' are carried onto the picture.
    pub landmarks: Option<&'a Path>,
    pub examples: &'a Path,
    pub scores: &'a Path,
    pub method: Method,
    /// The only parts that move.
    pub parts: &'a [FacePart],
    /// The match that carries landmarks takes `meaning`, `quality` and `inputEncoding` from these.
    pub settings: &'a Settings,
}

pub struct Reshaping {
    /// Each landmark and where an amount of 1 takes it, in their order.
    pub pairs: Vec<GuidePair<PixelPoint>>,
    /// For the control of that name, where the face is so small that the usual one would drag much background along.
    pub reach: Option<f64>,
    pub report: Report,
    /// The files of the examples that have a score.
    pub example_files: Vec<PathBuf>,
}

/// Finds the move that raises the picture's score. [`Morph`](crate::Morph) draws it.
pub fn plan(engine: &Engine, request: &Request, progress: Progress) -> Result<Reshaping> {
    panics::contain(|| plan_uncontained(engine, request, progress)).map_err(Error::Invalid)?
}

/// Small changes of many distances can add up to a long move, so the landmarks are held to the same limit as those.
fn still_itself(own: &[DVec2], moved: Vec<DVec2>, layout: &FaceLayout, examples: &ScoredFaces) -> Vec<DVec2> {
    let apart = |one: &[DVec2], other: &[DVec2]| face::unlikeness(&layout.measured_of(one), &layout.measured_of(other));
    let variance = examples.all.iter().map(|example| apart(&example.face, &examples.mean).powi(2)).sum::<f64>();
    let usual = (2.0 * variance / examples.all.len() as f64).sqrt();
    let share = (LONGEST_STEP * usual / apart(&moved, own)).min(1.0);
    own.iter().zip(moved).map(|(own, moved)| own + (moved - own) * share).collect()
}

fn plan_uncontained(engine: &Engine, request: &Request, progress: Progress) -> Result<Reshaping> {
    let mut warnings = Vec::new();
    let examples = ScoredFaces::read(request.examples, request.scores, &mut warnings)?;
    let layout = FaceLayout::recognize(&examples.mean);
    layout.check(request.parts, &mut warnings).map_err(|cause| Error::file(request.examples, cause))?;
    let mesh = FaceMesh::new(layout, &examples.mean);
    let training = Training::new(&mesh, &examples).map_err(|cause| Error::file(request.examples, cause))?;

    let matching_share = if request.landmarks.is_some() { 0.0 } else { 0.95 };
    let face = match request.landmarks {
        Some(path) => examples.read_alike(path, request.picture.size(), request.pixel_aspect, &mut warnings)?,
        None => carrying::landmarks(engine, request, &examples, &mut warnings, progress.part(0.0..matching_share))?,
    };
    let (regression, validation) = training.best_regression(progress.part(matching_share..1.0))?;
    let (score, distances) = (regression.fitted()?, mesh.distances(&face));
    let wanted = request.method.target(&training, &score, &distances);
    let moved = still_itself(&face, embedding::embed(&mesh, &face, &wanted, request.parts), &mesh.layout, &examples);
    if !moved.iter().all(|place| place.is_finite()) {
        return Err(Error::Invalid("the picture's landmarks do not span a face".to_owned()));
    }

    let predicted = [distances, mesh.distances(&moved)].map(|own| training.in_given_units(score.of_distances(&own)));
    let in_pixels = |place: DVec2| PixelPoint(place / DVec2::new(request.pixel_aspect, 1.0));
    let longer_side = (request.picture.size().as_dvec2() * DVec2::new(request.pixel_aspect, 1.0)).max_element();
    Ok(Reshaping {
        reach: Some((REACH * mesh.size(&face) / longer_side).max(REACHES.start))
            .filter(|reach| REACHES.contains(reach)),
        pairs: face.into_iter().zip(moved).map(|(from, to)| GuidePair { from, to }.map(in_pixels)).collect(),
        report: Report::new(&validation, predicted, warnings),
        example_files: examples.files(),
    })
}
