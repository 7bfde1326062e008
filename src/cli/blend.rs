//! `halfway blend`.

use std::path::PathBuf;

use clap::{ArgMatches, Command, value_parser};
use glam::{FloatExt, UVec2};

use super::arguments::{self, MAX_FRAMES, flag};
use super::clip::Clip;
use super::framing::Framing;
use super::list::{self, Member};
use super::output::{self, Extras, Output};
use super::scene::Laid;
use super::{model, report};
use crate::error::{Error, Result};
use crate::morph::Matte;
use crate::morph::blend::{self, Blend, Input, MOST_PICTURES, Weights};
use crate::picture::file;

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
    list::command(
        "blend",
        "Blend pictures by weights: an average, or a caricature",
        "One to eight pictures or clips, or one sequence of pictures",
    )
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

/// None for a still. Clips that are written to frames or a movie run for as long as the shortest, unless --frames says less.
fn frame_count(matches: &ArgMatches, members: &[Member]) -> Result<Option<i64>> {
    let stated = matches.get_one::<u32>("frames").map(|count| i64::from(*count));
    let length = members.iter().filter_map(Member::length).min();
    if let Some((count, length)) = stated.zip(length).filter(|(count, length)| count > length) {
        return Err(Error::Invalid(format!("--frames needs {count}, but a clip has only {length}")));
    }
    let is_animation = output::is_animation(arguments::required::<PathBuf>(matches, "output"));
    Ok(stated.or(length.filter(|_| is_animation).map(|length| length.min(MAX_FRAMES.into()))))
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let (members, settings) = (list::members(matches)?, list::settings(matches));
    if members.len() > MOST_PICTURES {
        return Err(Error::Invalid(format!("a blend takes at most {MOST_PICTURES} pictures, not {}", members.len())));
    }
    let shape = Course::read(matches, "shape-weights", members.len())?;
    let color = Course::read(matches, "color-weights", members.len())?;
    for (kind, course) in [("shape", &shape), ("colour", &color)] {
        course.0.iter().try_for_each(|set| blend::shares(kind, set.iter().copied()).map(drop))?;
    }
    let (natural, first) = (list::natural(&members, &settings)?, members[0].first()?);
    let (framing, count) = (Framing::of(&first, matches)?, frame_count(matches, &members)?);
    if first.tags.origin.exr().is_some_and(|header| header.overscan().is_some()) {
        report::warn(format_args!("{}: a blend leaves out its overscan", members[0].clip.name.display()));
    }
    let mask = arguments::path(matches, Matte::Effect.id_and_hint().0).map(|path| Clip::open(path, 1)).transpose()?;
    let numberings: Vec<_> =
        members.iter().filter_map(|member| member.length().and(member.clip.numbering.clone())).collect();
    let output = Output::new(matches, framing, count.map(|count| 1..=count), &numberings)?;
    let mut protected = list::protected(&members);
    mask.iter().for_each(|mask| mask.protect(&mut protected));
    super::with_engine(matches, |engine| {
        model::provide(&engine.model, matches, &settings)?;
        output.write(&natural, &protected, &mut |frame, mut target, progress| {
            let lay = |member: &Member| {
                Laid::picture(engine, member.at(frame as f64), framing, &natural.tags.profile, settings.fit)
            };
            let pictures = members.iter().map(lay).collect::<Result<Vec<Laid>>>()?;
            let mask =
                mask.as_ref().map(|mask| pictures[0].matte(engine, (mask, frame as f64), framing)).transpose()?;
            let time = (frame - 1) as f64 / (count.unwrap_or(1).max(2) - 1) as f64;
            let weights = |index: usize| Weights { shape: shape.at(time, index), color: color.at(time, index) };
            let input = |(index, laid)| Input { weights: weights(index), ..Input::new(Laid::source(laid)) };
            let mut blend =
                Blend::new(framing.canvas(), pictures.iter().enumerate().map(input).collect(), settings.clone());
            blend.mask = mask.as_ref().map(Laid::source);
            blend.render(engine, UVec2::ZERO, &mut target.picture, progress)?;
            let others = |laid: &Laid| {
                (laid.path.clone(), file::shared_channels([laid.still.tags.origin.exr(), None], 0).1.concat())
            };
            let left_out = pictures.iter().filter(|_| target.is_exr).map(others).collect();
            Ok(Extras { left_out, ..Extras::of(&pictures[0].still) })
        })
    })
}
