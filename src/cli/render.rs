//! `halfway render`.

use clap::ArgMatches;

use super::inputs::Inputs;
use super::output::{Natural, Output};
use super::report;
use crate::error::Result;
use crate::guide::Side;
use crate::morph::{Morph, Shot};
use crate::picture::{Channels, Depth, Profile};
use crate::settings::Fit;

fn natural(inputs: &Inputs, morph: &Morph) -> Result<Natural> {
    let shows_gaps = morph.settings.fit == Fit::Inside || morph.settings.solo_layer().is_some();
    let has_alpha = shows_gaps || morph.sources.iter().any(|source| source.format.channels.has_alpha());
    let (mut format, mut tags) = (morph.sources[0].format, inputs.tags.clone());
    format.channels = if has_alpha { Channels::Rgba } else { Channels::Rgb };
    if morph.settings.view.is_data() {
        // Half floats would put a place nearly half a pixel off at 1920.
        (tags.profile, format.depth) = (Profile::Standard, Depth::F32);
        return Ok(Natural { format, tags, sources: Vec::new() });
    }
    let source = |side: Side| inputs.first_still(side).map(|(path, still)| (path, still.tags.profile.clone()));
    Ok(Natural { format, tags, sources: vec![source(Side::From)?, source(Side::To)?] })
}

pub fn run(inputs: &Inputs, matches: &ArgMatches) -> Result<()> {
    let (engine, timeline, followed) = (inputs.engine, &inputs.timeline, inputs.followed());
    let shot = Shot::new(engine, &followed, None);
    // Every chunk of a shot takes its format from the same frame.
    let (size, natural) =
        inputs.with_morph(timeline.frame, |morph| Ok((morph.canvas.size, natural(inputs, &morph)?)))?;
    inputs.check_keys();
    let mut has_warned = false;
    Output::new(matches, size, timeline.frames.clone())?.write(
        &natural,
        &inputs.files,
        &mut |number, picture, progress| {
            let frame = timeline.frame_of(number);
            inputs.with_matched_morph((&followed, &shot), frame, progress.part(0.0..0.5), |morph| {
                engine.render(&morph, picture, progress.part(0.5..1.0))?;
                has_warned = has_warned || report::unmet_guides(engine, &morph)?;
                shot.move_on(&morph.settings);
                Ok(())
            })
        },
    )
}
