//! `halfway blend`.

use std::path::PathBuf;

use clap::{ArgMatches, Command, value_parser};
use glam::{FloatExt, UVec2};

use super::arguments::{self, MAX_FRAMES, flag};
use super::output::Output;
use super::{list, model};
use crate::error::{Error, Result};
use crate::morph::blend::{self, Blend, Input, MOST_PICTURES, Weights};
use crate::morph::{Matte, Source};
use crate::picture::file::{self, Still};
use crate::picture::{Canvas, Picture};

/// The sets of weights that an animation passes through, each with one weight a picture.
#[derive(Clone)]
struct Course(Vec<Vec<f64>>);

impl Course {
    fn parse(text: &str) -> std::result::Result<Self, String> {
        let weight = |text: &str| {
            let (least, most) = Weights::RANGE.into_inner();
            let number = text.trim().parse().ok().filter(|number| Weights::RANGE.contains(number));
            number.ok_or_else(|| format!("\"{text}\" is not a number from {least} to {most}"))
        };
        text.split(':').map(|set| set.split(',').map(weight).collect()).collect::<std::result::Result<_, _>>().map(Self)
    }

    /// The weights of the flag `own`, or else of `--weights`, or else equal ones.
    fn read(matches: &ArgMatches, own: &str, count: usize) -> Result<Self> {
        let given = [own, "weights"].into_iter().find_map(|name| Some((name, matches.get_one::<Self>(name)?)));
        let Some((name, course)) = given else { return Ok(Self(vec![vec![1.0; count]])) };
        if let Some(set) = course.0.iter().find(|set| set.len() != count) {
            return Err(Error::Invalid(format!(
                "--{name} needs a weight for each of {count} pictures, not {}",
                set.len()
            )));
        }
        if course.0.len() > 1 && !matches.contains_id("frames") {
            return Err(Error::Invalid(format!("--{name} has several sets of weights, which need --frames")));
        }
        Ok(course.clone())
    }

    /// `time` runs from 0 to 1. Each set counts by its proportions, or one with larger numbers would linger.
    fn at(&self, time: f64, picture: usize) -> f64 {
        let (sets, last) = (&self.0, self.0.len() - 1);
        if last == 0 {
            return sets[0][picture];
        }
        let share = |set: &[f64]| {
            // In rising order, so that the pictures' order does not show in the last bit.
            let mut sorted = set.to_vec();
            sorted.sort_by(f64::total_cmp);
            set[picture] / sorted.iter().sum::<f64>()
        };
        let before = (time * last as f64) as usize;
        share(&sets[before]).lerp(share(&sets[(before + 1).min(last)]), time * last as f64 - before as f64)
    }
}

pub fn command() -> Command {
    let weights = |name: &'static str, help: &'static str| {
        flag(name, "W,W,…", help).value_parser(Course::parse).allow_hyphen_values(true)
    };
    list::command("blend", "Blend pictures by weights: an average, or a caricature", "One to eight pictures")
        .args([
            weights("weights", "One for each picture; negative ones exaggerate. Colons join sets [default: equal]"),
            weights("shape-weights", "The same, for the shape alone"),
            weights("color-weights", "The same, for the colour alone"),
            flag("frames", "N", "Render frames 1 to N, from the first set of weights to the last")
                .value_parser(value_parser!(u32).range(1..=i64::from(MAX_FRAMES))),
            arguments::file(
                Matte::Effect.id_and_hint().0,
                "White where the blend shows, and black where the first picture does",
            ),
        ])
        .args(blend::controls().map(arguments::control_flag))
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let (paths, count) = (list::paths(matches, "PICTURE"), matches.get_one::<u32>("frames").copied());
    if paths.len() > MOST_PICTURES {
        return Err(Error::Invalid(format!("a blend takes at most {MOST_PICTURES} pictures, not {}", paths.len())));
    }
    let shape = Course::read(matches, "shape-weights", paths.len())?;
    let color = Course::read(matches, "color-weights", paths.len())?;
    for (kind, course) in [("shape", &shape), ("colour", &color)] {
        course.0.iter().try_for_each(|set| blend::shares(kind, set.iter().copied()).map(drop))?;
    }
    let stills = paths.iter().map(|path| file::read(path)).collect::<Result<Vec<Still>>>()?;
    let files: Vec<_> = paths
        .iter()
        .zip(&stills)
        .map(|(path, still)| (path.as_path(), still.picture.format(), still.tags.clone()))
        .collect();
    let natural = list::natural(&files, &list::settings(matches));
    let pictures = stills.into_iter().map(|still| still.into_picture(&natural.tags.profile));
    let pictures = pictures.collect::<Result<Vec<Picture>>>()?;
    let mask_path = matches.get_one::<PathBuf>(Matte::Effect.id_and_hint().0);
    let mask = mask_path.map(|path| file::read(path)).transpose()?;
    let input = |picture| Input::new(Source::new(Picture::view(picture), None));
    let canvas = Canvas::square_pixels(list::size(matches, &pictures[0])?);
    let mut blend = Blend::new(canvas, pictures.iter().map(input).collect(), list::settings(matches));
    blend.mask = mask.as_ref().map(|mask| Source::new(mask.picture.view(), None));
    let output = Output::new(matches, blend.canvas.size, count.map(|count| 1..=count))?;
    let mut protected = list::protected(paths);
    mask_path.into_iter().for_each(|path| protected.add(path));
    super::with_engine(matches, |engine| {
        model::provide(&engine.model, matches, &blend.settings)?;
        output.write(&natural, &protected, &mut |frame, picture, progress| {
            let time = f64::from(frame - 1) / f64::from(count.unwrap_or(1).max(2) - 1);
            for (index, input) in blend.inputs.iter_mut().enumerate() {
                input.weights = Weights { shape: shape.at(time, index), color: color.at(time, index) };
            }
            blend.render(engine, UVec2::ZERO, picture, progress)
        })
    })
}
