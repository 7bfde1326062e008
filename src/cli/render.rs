//! `halfway render`.

use std::path::PathBuf;

use clap::ArgMatches;

use super::inputs::Inputs;
use super::output::{Natural, Output};
use super::scene::maps;
use super::{arguments, report};
use crate::error::{Error, Result};
use crate::guide::{GuidePair, Side};
use crate::morph::Morph;
use crate::picture::{Channels, sequence};
use crate::settings::{Fit, Set, View};

fn natural(inputs: &Inputs, morph: &Morph) -> Result<Natural> {
    let shows_gaps = morph.settings.fit == Fit::Inside
        || morph.settings.solo_layer().is_some()
        || morph.settings.set == Set::Transparent;
    let has_alpha = shows_gaps || morph.sources.iter().any(|source| source.format.channels.has_alpha());
    let mut format = morph.sources[0].format;
    format.channels = if has_alpha { Channels::Rgba } else { Channels::Rgb };
    let source = |side: Side| inputs.first_still(side).map(|(path, still)| (path, still.tags.profile.clone()));
    let mut natural =
        Natural { format, tags: inputs.tags.clone(), sources: vec![source(Side::From)?, source(Side::To)?] };
    inputs.playing().for_each(|(clip, side)| natural.widen(clip, side == Side::From));
    if morph.settings.view == View::Subject {
        (natural.format.channels, natural.tags.profile) = (Channels::Rgb, Default::default());
    }
    if morph.settings.view.is_data() {
        natural.hold_data();
    }
    Ok(natural)
}

pub fn run(inputs: &Inputs, matches: &ArgMatches) -> Result<()> {
    let (engine, timeline, playback) = (inputs.engine, &inputs.timeline, inputs.playback());
    // Every chunk of a shot takes its format from the same frame.
    let natural = inputs.with_morph(timeline.frame, |morph| natural(inputs, &morph))?;
    let has_maps = matches!(matches.try_get_one("with-maps"), Ok(Some(true)));
    let path: &PathBuf = arguments::required(matches, "output");
    if has_maps && sequence::extension(path) != "exr" {
        return Err(Error::file(path, "only an .exr can hold the channels of --with-maps"));
    }
    inputs.check_keys();
    let settings = inputs.settings_at(timeline.frame);
    if settings.shutter > 0.0 && settings.view.is_data() {
        report::warn("--shutter is left out, since a blurred map would point between two places");
    }
    let (mut has_told, mut has_listed) = (false, false);
    let (mut output, mut has_warned) =
        (Output::new(matches, inputs.framing, timeline.frames.clone(), &timeline.clips)?, false);
    output.edit = inputs.edit();
    output.write(&natural, &inputs.files, &mut |number, target, progress| {
        let frame = timeline.frame_of(number);
        inputs.with_matched_scene(&playback, frame, has_maps, progress.part(0.0..0.2), |scene, morph| {
            let split = if has_maps { 0.8 } else { 1.0 };
            let mut extras = scene.draw(engine, &morph, target, progress.part(0.2..split))?;
            if has_maps {
                extras.added = maps::channels(
                    engine,
                    &morph,
                    |later| inputs.settings_at(frame + later),
                    progress.part(split..1.0),
                )?;
            }
            has_told = has_told || report::subject(engine, &morph)?;
            has_warned = has_warned || report::unmet_guides(engine, &morph, scene.pictures.from.own_placement())?;
            if morph.settings.view == View::Mismatch
                && morph.settings.needs_match()
                && !std::mem::replace(&mut has_listed, true)
            {
                report::problems(engine, &morph, GuidePair::from_fn(|side| scene.pictures[side].own_placement()))?;
            }
            playback.move_on(&morph.settings);
            Ok(extras)
        })
    })
}
