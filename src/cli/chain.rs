//! `halfway chain`.

use std::cell::Cell;
use std::ops::RangeInclusive;
use std::path::Path;

use clap::{ArgAction, ArgMatches, Command, value_parser};

use super::arguments::{self, MAX_FRAMES, flag, switch};
use super::framing::Framing;
use super::list::{self, Member};
use super::output::{Extras, Output, Target};
use super::scene::Scene;
use super::{guides, model, report};
use crate::error::{Error, Result};
use crate::guide::{GuidePair, Shape};
use crate::morph::{Engine, Footage, Morph, Playback, Visit};
use crate::picture::{Channels, PixelPoint, Profile};
use crate::progress::Progress;
use crate::settings::{CONTROLS, Set, Settings};

/// The chain sets α itself, and when each clip plays. A flopped To would jump as it became the next From.
const UNUSED_CONTROLS: [&str; 5] = ["alpha", "flopTo", "holdFrom", "holdTo", "solveEvery"];

/// Which morph each frame belongs to. Two morphs share the frame in which they meet.
struct Schedule {
    steps: usize,
    /// Of one morph, with both its ends.
    frames: u32,
    hold: u32,
    looped: bool,
}

impl Schedule {
    /// From a picture's first frame to the next picture's.
    fn period(&self) -> u32 {
        self.hold + self.frames - 1
    }

    fn count(&self) -> Result<u32> {
        let ending = if self.looped { 0 } else { 1 + self.hold };
        let count = self.steps as u64 * u64::from(self.period()) + u64::from(ending);
        let allowed = u32::try_from(count).ok().filter(|count| *count <= MAX_FRAMES);
        allowed.ok_or_else(|| Error::Invalid(format!("the chain has {count} frames, and may have {MAX_FRAMES}")))
    }

    fn step(&self, frame: i64) -> usize {
        (((frame - 1) / i64::from(self.period())) as usize).min(self.steps - 1)
    }

    /// The frame at which a morph starts to move.
    fn start(&self, step: usize) -> f64 {
        1.0 + step as f64 * f64::from(self.period()) + f64::from(self.hold)
    }

    fn alpha(&self, step: usize, frame: f64) -> f64 {
        ((frame - self.start(step)) / f64::from(self.frames - 1)).clamp(0.0, 1.0)
    }
}

struct Chain {
    members: Vec<Member>,
    schedule: Schedule,
    /// For each morph.
    shapes: Vec<Vec<Shape<PixelPoint>>>,
    profile: Profile,
    framing: Framing,
    settings: Settings,
}

/// One morph of a chain.
struct Step<'a> {
    engine: &'a Engine,
    chain: &'a Chain,
    index: usize,
    /// Of its subject.
    has_told: Cell<bool>,
}

impl Step<'_> {
    /// A clip plays from the start of the morph into it. A loop comes back to the first clip's first frame.
    fn with_scene<T>(&self, frame: f64, work: impl FnOnce(&Scene, Morph) -> Result<T>) -> Result<T> {
        let Chain { members, schedule, shapes, profile, framing, settings } = self.chain;
        let shown = |index: usize| match index.checked_sub(1) {
            _ if index == members.len() => members[0].at(1.0),
            Some(before) => members[index].at(frame - schedule.start(before) + 1.0),
            None => members[0].at(frame),
        };
        let frames = GuidePair { from: shown(self.index), to: shown(self.index + 1) };
        let scene = Scene::new(self.engine, frames, *framing, profile, settings.fit)?;
        let mut morph = scene.morph(shapes.get(self.index).map_or(&[], Vec::as_slice));
        morph.set_controls(|later| Settings { alpha: schedule.alpha(self.index, frame + later), ..settings.clone() });
        work(&scene, morph)
    }

    fn render(&self, frame: f64, target: Target, progress: Progress) -> Result<Extras> {
        self.with_scene(frame, |scene, mut morph| {
            if morph.unwarped_input().is_none() && self.chain.members.iter().any(|member| member.length().is_some()) {
                Playback::new(self.engine, self, &[], None).direct(&mut morph, frame, None, progress.part(0.0..0.5))?;
            }
            let extras = scene.draw(self.engine, &morph, target, progress.part(0.5..1.0))?;
            self.has_told.set(self.has_told.get() || report::subject(self.engine, &morph)?);
            Ok(extras)
        })
    }

    /// Warns of its unmet points, and lets go of all that was made for it.
    fn finish(&self) -> Result<()> {
        self.with_scene(*self.frames().start(), |scene, mut morph| {
            morph.settings.alpha = 0.5;
            report::unmet_guides(self.engine, &morph, scene.pictures.from.own_placement())
        })?;
        self.engine.purge();
        Ok(())
    }
}

impl Footage for Step<'_> {
    fn frames(&self) -> RangeInclusive<f64> {
        let start = self.chain.schedule.start(self.index);
        start..=start + f64::from(self.chain.schedule.frames - 1)
    }

    fn visit(&self, frame: f64, visit: Visit) -> Result<bool> {
        self.with_scene(frame, |_, morph| visit(morph, None)).map(|()| true)
    }
}

fn shapes(points: &Path, members: GuidePair<&Member>) -> Result<Vec<Shape<PixelPoint>>> {
    if points == Path::new(list::NO_FILE) {
        return Ok(Vec::new());
    }
    let sizes = GuidePair::try_from_fn(|side| members[side].first().map(|still| still.picture.size()))?;
    guides::read_points(points, Some(sizes))
}

pub fn command() -> Command {
    let frames = |least: i64| value_parser!(u32).range(least..=i64::from(MAX_FRAMES));
    list::command(
        "chain",
        "Morph through a list of pictures in turn",
        "Two or more pictures or clips, or one sequence of pictures",
    )
    .args([
        flag("frames", "N", "The frames of each morph, with both its ends").value_parser(frames(2)).default_value("25"),
        flag("hold", "N", "Stay on each picture for this many more frames").value_parser(frames(0)).default_value("0"),
        switch("loop", "Morph from the last picture back into the first, so that the frames loop"),
        arguments::file("points", "Point pairs. Give it once for each morph, with - for one that has none")
            .action(ArgAction::Append),
    ])
    .args(CONTROLS.iter().filter(|control| !UNUSED_CONTROLS.contains(&control.id)).map(arguments::control_flag))
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let (members, points) = (list::members(matches)?, list::paths(matches, "points"));
    if members.len() < 2 {
        return Err(Error::Invalid("a chain needs at least two pictures".to_owned()));
    }
    let (looped, [frames, hold]) =
        (matches.get_flag("loop"), ["frames", "hold"].map(|name| *arguments::required(matches, name)));
    let steps = members.len() - usize::from(!looped);
    if ![0, steps].contains(&points.len()) {
        let counts = format!("the chain has {steps}, and it is given for {}", points.len());
        return Err(Error::Invalid(format!("--points is needed for each morph, with - for none: {counts}")));
    }
    let schedule = Schedule { steps, frames, hold, looped };
    let (settings, first) = (list::settings(matches, Settings::newest()), members[0].first()?);
    let framing = Framing::of(&first, matches)?.with_overscan(&members[0].clip, &first, settings.view);
    let output = Output::new(matches, framing, Some(1..=schedule.count()?.into()), &[])?;
    let mut files = list::protected(&members);
    points.iter().for_each(|path| files.add(path));

    let mut natural = list::natural(&members, &settings)?;
    if settings.solo_layer().is_some() || settings.set == Set::Transparent {
        natural.format.channels = Channels::Rgba;
    }
    let ends = |step: usize| GuidePair { from: &members[step], to: &members[(step + 1) % members.len()] };
    let shapes = points.iter().enumerate().map(|(step, path)| shapes(path, ends(step))).collect::<Result<_>>()?;
    let chain = &Chain { members, schedule, shapes, profile: natural.tags.profile.clone(), framing, settings };
    if chain.settings.view.is_data() {
        natural.hold_data();
    }

    super::with_engine(matches, |engine| {
        model::provide(&engine.models, matches, Some(&chain.settings))?;
        let mut current: Option<Step> = None;
        output.write(&natural, &files, &mut |frame, target, progress| {
            let index = chain.schedule.step(frame);
            current.take_if(|step| step.index != index).map(|done| done.finish()).transpose()?;
            current.get_or_insert(Step { engine, chain, index, has_told: false.into() }).render(
                frame as f64,
                target,
                progress,
            )
        })?;
        current.map_or(Ok(()), |last| last.finish())
    })
}
