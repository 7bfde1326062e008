//! `halfway render`.

use clap::ArgMatches;

use super::inputs::Inputs;
use super::output::{Natural, Output};
use super::report;
use crate::error::Result;
use crate::guide::Side;
use crate::morph::{Morph, Shot};
use crate::picture::Channels;
use crate::settings::Fit;

fn natural(inputs: &Inputs, morph: &Morph) -> Result<Natural> {
    let shows_gaps = morph.settings.fit == Fit::Inside || morph.settings.solo_layer().is_some();
    let has_alpha = shows_gaps || morph.sources.iter().any(|source| source.format.channels.has_alpha());
    let mut format = morph.sources[0].format;
    format.channels = if has_alpha { Channels::Rgba } else { Channels::Rgb };
    let source = |side: Side| inputs.first_still(side).map(|(path, still)| (path, still.tags.profile.clone()));
    let mut natural =
        Natural { format, tags: inputs.tags.clone(), sources: vec![source(Side::From)?, source(Side::To)?] };
    if morph.settings.view.is_data() {
        natural.hold_data();
    }
    Ok(natural)
}

pub fn run(inputs: &Inputs, matches: &ArgMatches) -> Result<()> {
    let (engine, timeline, followed) = (inputs.engine, &inputs.timeline, inputs.followed());
    let shot = Shot::new(engine, &followed, None);
    // Every chunk of a shot takes its format from the same frame.
    let natural = inputs.with_morph(timeline.frame, |morph| natural(inputs, &morph))?;
    inputs.check_keys();
    let (output, mut has_warned) =
        (Output::new(matches, inputs.framing, timeline.frames.clone(), &timeline.clips)?, false);
    output.write(&natural, &inputs.files, &mut |number, target, progress| {
        inputs.with_matched_scene(
            (&followed, &shot),
            timeline.frame_of(number),
            progress.part(0.0..0.5),
            |scene, morph| {
                let extras = scene.draw(engine, &morph, target, progress.part(0.5..1.0))?;
                has_warned = has_warned || report::unmet_guides(engine, &morph, scene.pictures.from.own_placement())?;
                shot.move_on(&morph.settings);
                Ok(extras)
            },
        )
    })
}
