//! `halfway blend`.

mod course;
mod guides;
mod inputs;

use std::path::PathBuf;

use clap::{ArgMatches, Command, value_parser};
use glam::UVec2;

use self::course::WeightSets;
use self::guides::GuideFiles;
use self::inputs::BlendFiles;
use super::arguments::{self, MAX_FRAMES, flag};
use super::clip::Clip;
use super::framing::Framing;
use super::list::{self, ListedPicture};
use super::output::{self, Extras, Output};
use super::scene::{Laid, passes};
use super::{model, report};
use crate::error::{Error, Result};
use crate::guide::matte_file::Purpose;
use crate::morph::Matte;
use crate::morph::blend::{self, BlendPlayback, MOST_PICTURES, Weights};
use crate::settings::{Settings, Subject};

pub fn command() -> Command {
    let weights = |name: &'static str, help: &'static str| {
        flag(name, "W,W,…", help).value_parser(WeightSets::parse).allow_hyphen_values(true)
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
    .args(guides::flags())
    .args(blend::controls().map(arguments::control_flag))
}

/// None for a still. Clips that are written to frames or a movie run for as long as the shortest, unless --frames says less.
fn frame_count(matches: &ArgMatches, members: &[ListedPicture]) -> Result<Option<i64>> {
    let stated = matches.get_one::<u32>("frames").map(|count| i64::from(*count));
    let length = members.iter().filter_map(ListedPicture::length).min();
    if let Some((count, length)) = stated.zip(length).filter(|(count, length)| count > length) {
        return Err(Error::Invalid(format!("--frames needs {count}, but a clip has only {length}")));
    }
    let is_animation = output::is_animation(arguments::required::<PathBuf>(matches, "output"));
    Ok(stated.or(length.filter(|_| is_animation).map(|length| length.min(MAX_FRAMES.into()))))
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let (members, settings) =
        (list::members(matches)?, list::settings(matches, Settings { subject: Subject::Auto, ..Settings::default() }));
    if members.len() > MOST_PICTURES {
        return Err(Error::Invalid(format!("a blend takes at most {MOST_PICTURES} pictures, not {}", members.len())));
    }
    let shape = WeightSets::read(matches, "shape-weights", members.len())?;
    let color = WeightSets::read(matches, "color-weights", members.len())?;
    for (kind, course) in [("shape", &shape), ("colour", &color)] {
        course.0.iter().try_for_each(|set| blend::shares(kind, set.iter().copied()).map(drop))?;
    }
    let guides = GuideFiles::of_all(matches, &members)?;
    let (natural, first) = (list::natural(&members, &settings)?, members[0].first()?);
    let (framing, count) = (Framing::of(&first, matches)?, frame_count(matches, &members)?);
    if first.tags.origin.exr().is_some_and(|header| header.overscan().is_some()) {
        report::warn(format_args!("{}: a blend leaves out its overscan", members[0].clip.name.display()));
    }
    let mask = arguments::path(matches, Matte::Effect.id_and_hint().0).map(|path| Clip::open(path, 1)).transpose()?;
    let numberings: Vec<_> =
        members.iter().filter_map(|member| member.length().and(member.clip.numbering.clone())).collect();
    let mut output = Output::new(matches, framing, count.map(|count| 1..=count), &numberings)?;
    let movies = members.iter().filter_map(|member| member.length().and(member.clip.movie()));
    output.edit.muted = movies.map(|movie| (movie, "a blend has none")).collect();
    let mut protected = list::protected(&members);
    mask.iter().for_each(|mask| mask.protect(&mut protected));
    guides.iter().for_each(|guides| guides.protect(&mut protected));
    super::with_engine(matches, |engine| {
        let (profile, settings) = (&natural.tags.profile, &settings);
        let inputs = BlendFiles { engine, members: &members, guides: &guides, framing, profile, settings };
        let playback = BlendPlayback::new(engine, &inputs, inputs.point_keys()?, None);
        let moves = members.iter().any(|member| member.length().is_some());
        model::provide(&engine.models, matches, Some(settings))?;
        output.write(&natural, &protected, &mut |frame, mut target, progress| {
            let (time, frame) = ((frame - 1) as f64 / (count.unwrap_or(1).max(2) - 1) as f64, frame as f64);
            let pictures = inputs.pictures(frame)?;
            let mask = mask
                .as_ref()
                .map(|mask| pictures[0].matte(engine, (mask, frame), Purpose::Mask, framing))
                .transpose()?;
            let mut extras = Extras::of(&pictures[0].still);
            inputs.with_blend(&pictures, frame, |blend| {
                // Bound anew, so that it may borrow the mask.
                let (mut blend, split) = (blend, if moves { 0.7 } else { 0.0 });
                blend.mask = mask.as_ref().map(Laid::source);
                for (index, input) in blend.inputs.iter_mut().enumerate() {
                    input.weights = Weights { shape: shape.at(time, index), color: color.at(time, index) };
                }
                playback.direct(&mut blend, frame, progress.part(0.0..split))?;
                blend.render(engine, UVec2::ZERO, &mut target.picture, progress.part(split..0.95))?;
                report::tell_of_verdict(engine, blend.verdict(engine)?);
                let laid: Vec<&Laid> = pictures.iter().collect();
                let carry =
                    || passes::carry((engine, &blend), &laid, framing.window, &mut extras, progress.part(0.95..1.0));
                target.is_exr.then(carry).unwrap_or(Ok(()))
            })?;
            if moves {
                playback.move_on(settings);
            }
            Ok(extras)
        })
    })
}
