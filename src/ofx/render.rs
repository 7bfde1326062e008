//! The render action.

use std::sync::Arc;

use glam::IVec2;

use super::actions::Call;
use super::binding::names::*;
use super::binding::{Clip, HostImage, Reply, Severity};
use super::fields::{self, Mode};
use super::geometry::{Layout, overlap};
use super::inputs::{Input, Inputs};
use super::instance::Snapshot;
use super::watch::Watch;
use super::{clips, footage, formats, overlay, textures};
use crate::error::{Error, Result};
use crate::guide::Side;
use crate::morph::{self, Engine, Morph, PlateLoader, Stages};
use crate::panics::lock;
use crate::picture::{Picture, PixelFormat};
use crate::progress::Progress;
use crate::settings::Quality;

pub fn run(call: Call) -> Result<Reply> {
    call.instance.unblock(call.effect);
    let output = call.effect.clip(kOfxImageEffectOutputClipName).ok_or_else(no_output)?;
    let result = if call.arguments.flag(kOfxImageEffectPropOpenGLEnabled) == Some(true) {
        textures::render(call, output)
    } else {
        render_in_memory(call, output).map(|()| Reply::Done)
    };
    // A host that is aborting may refuse images, which is no fault to report.
    result.map_err(|error| if call.effect.is_aborted() { Error::Aborted } else { error })
}

pub fn no_output() -> Error {
    Error::Invalid("the host gave no image to render into".to_owned())
}

/// The part of the image that this render must fill, if any.
pub fn window(call: Call, image: &HostImage) -> Option<[i32; 4]> {
    let bounds = image.bounds()?;
    overlap(call.arguments.ints(kOfxImageEffectPropRenderWindow).unwrap_or(bounds), bounds)
}

fn render_in_memory(call: Call, output: Clip) -> Result<()> {
    let mut image = output.image(call.time)?.ok_or_else(no_output)?;
    let Some(window) = window(call, &image) else { return Ok(()) };
    let (engine, format) = (Engine::shared()?, formats::of(call.effect, &image)?);
    let given = footage::carried_fields(call, &engine)?;
    let Some(inputs) = Inputs::fetch(call, &engine, Clip::image, clips::pixel_aspect(output))? else {
        return pass_through(call, &mut image, window);
    };
    let render = |part: [i32; 4], pixels: &mut Picture<&mut [u8]>| {
        let origin = inputs.layout.corner_of(part).as_uvec2();
        // Blended as a texture render would be.
        let morph = Morph { target_encoding: Some(format.encoding), given: given.clone(), ..inputs.morph()? };
        supervise(call, &engine, &inputs, (morph, None), |stages, progress| stages.render(origin, pixels, progress))
    };
    let is_input =
        |side: Side| matches!(&inputs.pictures[side], Input::Lent(input, _) if input.shares_memory_with(&image));
    let in_place = Side::BOTH.into_iter().any(is_input);
    fill(&mut image, window, format, inputs.layout, in_place, render)
}

/// Has `render` draw the part of `window` that is on the canvas, and clears the rest.
pub fn fill(
    image: &mut HostImage,
    window: [i32; 4],
    format: PixelFormat,
    layout: Layout,
    in_place: bool,
    render: impl FnOnce([i32; 4], &mut Picture<&mut [u8]>) -> Result<()>,
) -> Result<()> {
    let inside = overlap(window, layout.bounds);
    if inside == Some(window) && !in_place {
        return render(window, &mut image.pixels_mut(window, format)?);
    }
    // The window reaches past the canvas, or the host renders in place: go through a picture of our own.
    let part = inside.unwrap_or([window[0], window[1], window[0] + 1, window[1] + 1]);
    let mut own = Picture::blank(part[2].abs_diff(part[0]), part[3].abs_diff(part[1]), format)?;
    inside.map(|part| render(part, &mut own.view_mut())).transpose()?;
    morph::copy_placed(&own.view(), offset(part, window), &mut image.pixels_mut(window, format)?);
    Ok(())
}

/// The top left of one rectangle of pixels from the top left of another.
fn offset(inner: [i32; 4], outer: [i32; 4]) -> IVec2 {
    IVec2::new(inner[0] - outer[0], outer[3] - inner[3])
}

/// A filter that was just added shows its clip, and says what it needs.
fn pass_through(call: Call, image: &mut HostImage, window: [i32; 4]) -> Result<()> {
    for shot in clips::shots(call) {
        let source = shot.connected(call.effect)?.image(shot.time)?.ok_or_else(|| shot.missing())?;
        let bounds = source.bounds().ok_or_else(|| shot.missing())?;
        if !source.shares_memory_with(image) {
            let (picture, format) =
                (source.pixels(bounds, formats::of(call.effect, &source)?)?, formats::of(call.effect, image)?);
            morph::copy_placed(&picture, offset(bounds, window), &mut image.pixels_mut(window, format)?);
        }
    }
    call.instance.report(call.effect, Severity::Warning, "choose the picture to morph into with To File");
    Ok(())
}

/// Runs `work` at the right quality, under the host's progress and abort, and leaves the match for the overlay.
pub fn supervise(
    call: Call,
    engine: &Engine,
    inputs: &Inputs,
    (mut morph, loader): (Morph, Option<PlateLoader>),
    mut work: impl FnMut(&Stages, Progress) -> Result<()>,
) -> Result<()> {
    let needs_match = morph.untouched_input().is_none() && morph.settings.needs_match();
    // Pairs are placed on the inputs side by side, and most hosts lend no images to solve from at the click.
    let serves_overlay = morph.settings.view.is_split() && !inputs.is_thumbnail;
    let wants_draft = inputs.is_thumbnail || serves_overlay || overlay::wants_draft(call);
    // A thumbnail is too small to be told from another picture.
    if let Some(path) = fields::file_to(Mode::Load, call)?.filter(|_| needs_match && !inputs.is_thumbnail) {
        morph.given = Some(engine.with_stages(&morph, |stages| stages.loading_with(loader).load_fields(&path))?);
    }
    // A full solve that is at hand is both quicker and better than a draft.
    if wants_draft && !Stages::new(engine, &morph)?.is_solved() {
        morph.settings.quality = Quality::Draft;
    }
    let is_final = needs_match && !wants_draft && morph.proxy_scale == 1.0;
    let saved_as = fields::file_to(Mode::Save, call)?.filter(|_| is_final);
    let mut survey = engine.with_stages(&morph, |stages| {
        let stages = stages.loading_with(loader);
        let is_slow =
            needs_match && morph.settings.quality == Quality::Full && morph.given.is_none() && !stages.is_solved();
        let watch = Watch::new(call, is_slow.then_some(c"Halfway: matching the pictures"));
        let go_on = |done: f32| watch.go_on(done);
        work(&stages, Progress::new(&go_on))?;
        if serves_overlay {
            stages.solve_layers(Progress::new(&go_on))?;
        }
        saved_as.iter().try_for_each(|path| stages.save_fields(path, Progress::new(&go_on).part(1.0..1.0)))?;
        let is_wanted = call.effect.host.quirks.images_only_in_render && !inputs.is_thumbnail && stages.is_solved();
        let suggested = is_wanted.then(|| stages.suggest_on_layers(Progress::new(&go_on).part(1.0..1.0)));
        let mut survey = stages.survey()?;
        survey.suggested = suggested.transpose()?;
        Ok(survey)
    })?;
    if !inputs.is_thumbnail {
        let mut snapshot = lock(&call.instance.snapshot);
        let time = (!survey.matches.is_empty()).then_some(call.time);
        if let Some(last) = snapshot.take().filter(|_| time.is_none()) {
            survey.matches.clone_from(&last.survey.matches);
            survey.suggested.clone_from(&last.survey.suggested);
        }
        *snapshot = Some(Snapshot { time, layout: inputs.layout, survey: Arc::new(survey) });
    }
    call.instance.recovered(call.effect);
    call.instance.warn_of_model(call.effect, &engine.model, &morph.settings);
    Ok(())
}
