//! `halfway chain`.

use std::path::{Path, PathBuf};

use clap::{ArgAction, ArgMatches, Command, value_parser};
use glam::UVec2;

use super::arguments::{self, MAX_FRAMES, flag, switch};
use super::output::Output;
use super::{inputs, list, model, report};
use crate::error::{Error, Result};
use crate::guide::Shape;
use crate::morph::{Engine, Morph};
use crate::picture::{Channels, Picture, PixelPoint, Profile, file};
use crate::settings::{CONTROLS, Settings};

/// Stands for a morph without a points file.
const NO_POINTS: &str = "-";
/// The chain sets α itself, and its pictures are stills.
const UNUSED_CONTROLS: [&str; 4] = ["alpha", "holdFrom", "holdTo", "solveEvery"];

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

    fn step(&self, frame: u32) -> usize {
        (((frame - 1) / self.period()) as usize).min(self.steps - 1)
    }

    fn alpha(&self, step: usize, frame: f64) -> f64 {
        let start = 1.0 + step as f64 * f64::from(self.period()) + f64::from(self.hold);
        ((frame - start) / f64::from(self.frames - 1)).clamp(0.0, 1.0)
    }
}

struct Chain<'a> {
    pictures: Vec<&'a PathBuf>,
    /// For each morph.
    shapes: Vec<Vec<Shape<PixelPoint>>>,
    profile: Profile,
    size: UVec2,
    settings: Settings,
}

/// All that is held of one morph.
struct Step {
    index: usize,
    pictures: [Picture; 2],
}

impl Chain<'_> {
    fn load(&self, index: usize) -> Result<Step> {
        let picture =
            |index: usize| file::read(self.pictures[index % self.pictures.len()])?.into_picture(&self.profile);
        Ok(Step { index, pictures: [picture(index)?, picture(index + 1)?] })
    }

    /// `alpha` gives α this many frames later.
    fn morph<'s>(&self, step: &'s Step, alpha: impl Fn(f64) -> f64) -> Result<Morph<'s>> {
        let mut morph = Morph::new(step.pictures[0].view(), step.pictures[1].view());
        morph.shapes = self.shapes.get(step.index).cloned().unwrap_or_default();
        morph.set_controls(|later| Settings { alpha: alpha(later), ..self.settings.clone() });
        morph.set_size(self.size.x, self.size.y).map(|()| morph)
    }

    /// Warns of its unmet points, and lets go of all that was made for it.
    fn finish(&self, engine: &Engine, step: Step) -> Result<()> {
        report::unmet_guides(engine, &self.morph(&step, |_| 0.5)?)?;
        engine.purge();
        Ok(())
    }
}

fn shapes(points: &Path) -> Result<Vec<Shape<PixelPoint>>> {
    let pairs = if points == Path::new(NO_POINTS) { Vec::new() } else { inputs::read_points(points)? };
    Ok(pairs.into_iter().map(Shape::point).collect())
}

pub fn command() -> Command {
    let frames = |least: i64| value_parser!(u32).range(least..=i64::from(MAX_FRAMES));
    list::command("chain", "Morph through a list of pictures in turn", "Two or more pictures")
        .args([
            flag("frames", "N", "The frames of each morph, with both its ends")
                .value_parser(frames(2))
                .default_value("25"),
            flag("hold", "N", "Stay on each picture for this many more frames")
                .value_parser(frames(0))
                .default_value("0"),
            switch("loop", "Morph from the last picture back into the first, so that the frames loop"),
            arguments::file("points", "Point pairs. Give it once for each morph, with - for one that has none")
                .action(ArgAction::Append),
        ])
        .args(CONTROLS.iter().filter(|control| !UNUSED_CONTROLS.contains(&control.id)).map(arguments::control_flag))
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let (pictures, points) = (list::paths(matches, "PICTURE"), list::paths(matches, "points"));
    if pictures.len() < 2 {
        return Err(Error::Invalid("a chain needs at least two pictures".to_owned()));
    }
    let (looped, [frames, hold]) =
        (matches.get_flag("loop"), ["frames", "hold"].map(|name| *arguments::required(matches, name)));
    let steps = pictures.len() - usize::from(!looped);
    if ![0, steps].contains(&points.len()) {
        let counts = format!("the chain has {steps}, and it is given for {}", points.len());
        return Err(Error::Invalid(format!("--points is needed for each morph, with - for none: {counts}")));
    }
    let schedule = Schedule { steps, frames, hold, looped };
    let size = list::size(matches, &file::read(pictures[0])?.picture)?;
    let output = Output::new(matches, size, Some(1..=schedule.count()?))?;
    let files = list::protected(pictures.iter().chain(&points).copied());

    // A bad file should fail now, not after the morphs before it.
    let described =
        pictures.iter().map(|path| file::read(path).map(|own| (path.as_path(), own.picture.format(), own.tags)));
    let settings = list::settings(matches);
    let mut natural = list::natural(&described.collect::<Result<Vec<_>>>()?, &settings);
    if settings.solo_layer().is_some() {
        natural.format.channels = Channels::Rgba;
    }
    let shapes = points.iter().map(|path| shapes(path)).collect::<Result<_>>()?;
    let chain = Chain { pictures, shapes, profile: natural.tags.profile.clone(), size, settings };
    if chain.settings.view.is_data() {
        natural.tags.profile = Profile::Standard;
    }

    super::with_engine(matches, |engine| {
        model::provide(&engine.model, matches, &chain.settings)?;
        let mut current: Option<Step> = None;
        output.write(&natural, &files, &mut |frame, picture, progress| {
            let index = schedule.step(frame);
            let alpha = |later: f64| schedule.alpha(index, f64::from(frame) + later);
            current.take_if(|step| step.index != index).map(|done| chain.finish(engine, done)).transpose()?;
            let step = current.take().map_or_else(|| chain.load(index), Ok)?;
            engine.render(&chain.morph(current.insert(step), alpha)?, picture, progress)
        })?;
        current.map_or(Ok(()), |last| chain.finish(engine, last))
    })
}
