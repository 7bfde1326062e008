//! The blend's render action.

use super::{describe, shots, weight_ids};
use crate::error::{Error, Result};
use crate::morph::blend::{Blend, Weights};
use crate::morph::{Engine, Source};
use crate::ofx::actions::Call;
use crate::ofx::binding::names::*;
use crate::ofx::binding::{HostImage, Reply};
use crate::ofx::clips::{self, Shot};
use crate::ofx::inputs::{image_aspect, lay_out};
use crate::ofx::watch::Watch;
use crate::ofx::{formats, panel, render};
use crate::progress::Progress;
use crate::settings::{Quality, Settings};

/// An input that has a picture at this frame.
struct Lent<'a> {
    shot: Shot,
    image: HostImage<'a>,
    bounds: [i32; 4],
    weights: Weights,
}

fn fetch(call: Call<'_>) -> Result<Vec<Lent<'_>>> {
    let mut inputs = Vec::new();
    for (shot, number) in shots(call).into_iter().zip(1..) {
        // Resolve calls every optional clip connected, and then gives no image.
        if let Ok(clip) = shot.connected(call.effect)
            && let Some(image) = clip.image(shot.time)?
            && let Some(bounds) = image.bounds()
        {
            let [shape, color] = weight_ids(number).map(|id| call.effect.params.get(&id, call.time).unwrap_or(1.0));
            inputs.push(Lent { shot, image, bounds, weights: Weights { shape, color } });
        }
    }
    Ok(inputs)
}

fn settings(call: Call) -> Settings {
    let mut settings = Settings::default();
    for control in describe::controls() {
        panel::value(call, control.id, control).into_iter().for_each(|value| control.set(&mut settings, value));
    }
    settings
}

pub fn run(call: Call) -> Result<Reply> {
    call.instance.unblock(call.effect);
    // A host that is aborting may refuse images, which is no fault to report.
    draw(call).map_err(|error| if call.effect.is_aborted() { Error::Aborted } else { error })?;
    call.instance.recovered(call.effect);
    call.instance.warn_of_model(call.effect, &Engine::shared()?.model, &settings(call));
    Ok(Reply::Done)
}

fn draw(call: Call) -> Result<()> {
    let output = call.effect.clip(kOfxImageEffectOutputClipName).ok_or_else(render::no_output)?;
    let mut image = output.image(call.time)?.ok_or_else(render::no_output)?;
    let Some(window) = render::window(call, &image) else { return Ok(()) };
    let inputs = fetch(call)?;
    if inputs.is_empty() {
        return Err(Error::Invalid(format!(
            "no input has a picture at frame {}: connect a clip to Source1",
            call.time
        )));
    }
    let lent: Vec<_> = inputs.iter().map(|input| (input.shot, &input.image, input.bounds)).collect();
    let (layout, is_thumbnail) = lay_out(call, &lent, clips::pixel_aspect(output))?;
    let (engine, format) = (Engine::shared()?, formats::of(call.effect, &image)?);
    let in_place = inputs.iter().any(|input| input.image.shares_memory_with(&image));
    render::fill(&mut image, window, format, layout, in_place, |part, pixels| {
        let mut blend = Blend { canvas: layout.canvas, inputs: Vec::new(), settings: settings(call) };
        for Lent { image, bounds, weights, .. } in &inputs {
            let picture = image.pixels(*bounds, formats::of(call.effect, image)?)?;
            blend.inputs.push((Source::new(picture, Some(layout.placement(image_aspect(image), *bounds))), *weights));
        }
        // A full solve that is at hand is both quicker and better than a draft.
        let is_draft = is_thumbnail || call.arguments.flag(kOfxImageEffectPropRenderQualityDraft) == Some(true);
        if is_draft && blend.needs_solve(&engine)? {
            blend.settings.quality = Quality::Draft;
        }
        let (origin, is_slow) = (layout.corner_of(part).as_uvec2(), !is_draft && blend.needs_solve(&engine)?);
        let watch = Watch::new(call, is_slow.then_some(c"Halfway: matching the pictures"));
        blend.render(&engine, origin, pixels, Progress::new(&|done| watch.go_on(done)))
    })
}
