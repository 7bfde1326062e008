//! `halfway track`.

use std::path::PathBuf;

use clap::ArgMatches;
use glam::DVec2;

use super::inputs::Inputs;
use super::timeline::Picked;
use super::{arguments, report};
use crate::error::{Error, Result};
use crate::guide::Side;
use crate::morph::Shot;
use crate::picture::PixelPoint;
use crate::progress::Progress;
use crate::setup::{Keys, Setup};

/// Keys every shape at the second frame with where it has gone from the first.
fn step(
    inputs: &Inputs,
    shot: &Shot,
    setup: &mut Setup,
    frames @ [now, _]: [f64; 2],
    progress: Progress,
) -> Result<()> {
    let step = shot.step(frames, progress)?;
    let (canvas, placements) = inputs.with_scene(now, |scene, morph| {
        shot.move_on(&morph.settings);
        Ok((morph.canvas, Side::BOTH.map(|side| morph.as_flopped(side, scene.pictures[side].own_placement()))))
    })?;
    for shape in &mut setup.shapes {
        let on_domain = |side: Side, keys: &Keys<DVec2>| {
            canvas.to_domain(placements[side as usize].to_canvas(PixelPoint(keys.at(now))))
        };
        let carried = step.carry(&shape.map(on_domain));
        for side in Side::BOTH {
            for (keys, place) in shape.places[side].iter_mut().zip(&carried.places[side]) {
                let place = placements[side as usize].to_pixels(canvas.to_canvas(*place)).0;
                // A still keeps its animation. A repeated frame in a track is keyed like any other.
                if step.moves(side) || keys.is_tracked_at(now) == Some(true) {
                    keys.track(frames, (place * 1e3).round() / 1e3);
                }
            }
        }
    }
    Ok(())
}

pub fn run(inputs: &Inputs, matches: &ArgMatches) -> Result<()> {
    let (path, mut setup): (&PathBuf, _) = (arguments::required(matches, "output"), inputs.setup.clone());
    let frames = inputs.timeline.frames.clone().or(inputs.timeline.footage.clone());
    let (range, start) = (Picked::new(matches, frames, &inputs.timeline.clips)?.frames, inputs.timeline.frame);
    let [first, last] = [*range.start(), *range.end()].map(|frame| frame as f64);
    Setup::check_name(path)?;
    match &inputs.timeline.footage {
        None => {
            return Err(Error::Invalid(
                "there is no footage to track in: name a movie, or a sequence like shot.####.png".to_owned(),
            ));
        }
        _ if setup.shapes.is_empty() => {
            return Err(Error::Invalid("there is nothing to track: give --points or --setup".to_owned()));
        }
        _ if !(first..=last).contains(&start) || start.fract() != 0.0 => {
            return Err(Error::Invalid(format!("--frame {start} is not one of the frames {first} to {last}")));
        }
        _ => {}
    }
    let forward = (start as i64..*range.end()).map(|frame| [frame, frame + 1]);
    let steps: Vec<[i64; 2]> =
        forward.chain((*range.start()..start as i64).rev().map(|frame| [frame + 1, frame])).collect();
    let shot = Shot::new(inputs.engine, inputs, None);
    report::with_bar("Tracking", |progress| {
        let mut steps_taken = steps.iter().enumerate();
        steps_taken.try_for_each(|(index, frames)| {
            step(inputs, &shot, &mut setup, frames.map(|frame| frame as f64), progress.nth(index, steps.len()))
        })
    })?;
    setup.write(path)
}
