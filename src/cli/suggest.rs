//! `halfway suggest`.

use std::path::PathBuf;

use clap::ArgMatches;

use super::inputs::Inputs;
use super::{arguments, report};
use crate::error::{Error, Result};
use crate::guide::{Guide, GuidePair, Shape, points_file};
use crate::morph::{NOTHING_TO_SUGGEST, SUGGESTED_PAIRS};
use crate::picture::PixelPoint;
use crate::settings::{Layer, Style};

pub fn run(inputs: &Inputs, matches: &ArgMatches) -> Result<()> {
    let path: &PathBuf = arguments::required(matches, "output");
    inputs.files.check(path)?;
    points_file::check_replaceable(path)?;
    inputs.with_scene(inputs.timeline.frame, |scene, morph| {
        let suggested = report::with_bar("Matching", |progress| {
            inputs
                .engine
                .with_match(&morph, progress, |stages, progress| stages.suggest_unnamed(SUGGESTED_PAIRS, progress))
        })?;
        if suggested.is_empty() {
            return Err(Error::Invalid(NOTHING_TO_SUGGEST.to_owned()));
        }
        report::tell_of_subject(inputs.engine, &morph)?;
        let in_pixels = |guide: &Guide| {
            GuidePair::from_fn(|side| {
                let PixelPoint(place) = morph
                    .as_flopped(side, scene.pictures[side].own_placement())
                    .to_pixels(morph.canvas.to_canvas(guide[side]));
                PixelPoint((place * 100.0).round() / 100.0)
            })
        };
        let shape =
            |guide: &Guide| Shape { style: Style::suggested(Layer::Background), ..Shape::point(in_pixels(guide)) };
        points_file::write(path, &suggested.iter().map(shape).collect::<Vec<Shape<PixelPoint>>>())
    })
}
