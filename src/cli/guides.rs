//! The setup and the points that the arguments name.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::ArgMatches;

use super::arguments::{self, LANDMARKS};
use super::report;
use crate::error::Result;
use crate::guide::points_file::{self, Sizes};
use crate::guide::{Shape, Side, check_count};
use crate::morph::Matte;
use crate::picture::PixelPoint;
use crate::picture::file::Still;
use crate::settings::{Firmness, Set, Settings, ShapeKind};
use crate::setup::Setup;

pub fn read_points(path: &Path, sizes: Sizes) -> Result<Vec<Shape<PixelPoint>>> {
    let pairs = points_file::read_points(path, sizes)?;
    if pairs.is_empty() {
        report::warn(format_args!("{}: it holds no points", path.display()));
    }
    Ok(pairs)
}

/// The setup file, with the flags on top of it.
pub fn read_setup(matches: &ArgMatches) -> Result<Setup> {
    let stored = matches.get_one::<PathBuf>("setup").map(|path| Setup::read(path)).transpose()?;
    let mut setup = stored.unwrap_or(Setup { settings: Settings::newest(), ..Setup::default() });
    if arguments::path(matches, Matte::CleanPlate.id_and_hint().0).is_some() {
        setup.settings.set = Set::Plate;
    }
    arguments::apply_controls(matches, &mut setup);
    Ok(setup)
}

/// Those of the points and the landmark files, for pictures of these `sizes`.
pub fn add_points(setup: &mut Setup, matches: &ArgMatches, sizes: Sizes) -> Result<()> {
    let pairs = matches.get_one::<PathBuf>("points").map(|path| read_points(path, sizes)).transpose()?;
    let [from, to] = LANDMARKS.map(|id| matches.get_one::<PathBuf>(id));
    let marks = from.zip(to).map(|(from, to)| points_file::read_landmark_pairs([from, to], sizes)).transpose()?;
    let mut loose = arguments::path(matches, "loosePoints").map(|path| read_points(path, sizes)).transpose()?;
    loose.iter_mut().flatten().for_each(|shape| shape.style.firmness = Firmness::Loose);
    marks.iter().flat_map(|(_, warnings)| warnings).for_each(report::warn);
    let marks = marks.map(|(pairs, _)| pairs.into_iter().map(Shape::point).collect());
    [pairs, loose, marks].iter().flatten().flatten().for_each(|shape| setup.add(shape));
    check_count(&setup.shapes)
}

/// Warns of points that seem to have been placed on a larger copy of a picture.
pub fn check_places(setup: &Setup, frame: f64, side: Side, (path, still): &(PathBuf, Arc<Still>)) {
    let (shapes, size) = (setup.shapes_at(frame), still.picture.size());
    let places =
        shapes.iter().filter(|shape| shape.style.kind == ShapeKind::Point).flat_map(|shape| &shape.places[side]);
    let (outside, count) = (places.clone().filter(|place| place.0.cmpgt(size.into()).any()).count(), places.count());
    if outside > 1 && 3 * outside > count {
        let (path, (width, height)) = (path.display(), size.into());
        report::warn(format_args!("{outside} of {count} points lie beyond the {width}×{height} pixels of {path}"));
    }
}
