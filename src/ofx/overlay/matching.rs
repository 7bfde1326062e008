//! Where the current match puts both ends of a new pair.

use crate::error::Result;
use crate::gpu::lock;
use crate::guide::GuidePair;
use crate::morph::Engine;
use crate::ofx::actions::Call;
use crate::ofx::binding::Clip;
use crate::ofx::binding::names::kOfxImageEffectOutputClipName;
use crate::ofx::clips;
use crate::ofx::geometry::CanonicalPoint;
use crate::ofx::inputs::Inputs;
use crate::ofx::instance::Snapshot;
use crate::progress::Progress;
use crate::settings::Quality;

/// A view that shows the inputs as they are has needed no match, so a draft is solved for the click.
fn solve_now(call: Call) -> Result<Option<Snapshot>> {
    let engine = Engine::shared()?;
    let aspect = call.effect.clip(kOfxImageEffectOutputClipName).map_or(1.0, clips::pixel_aspect);
    let Some(inputs) = Inputs::fetch(call, &engine, Clip::image, aspect)? else { return Ok(None) };
    let mut morph = inputs.morph()?;
    morph.settings.quality = Quality::Draft;
    let paths = engine.with_stages(&morph, |stages| stages.paths(Progress::none()))?;
    Ok(Some(Snapshot { time: Some(call.time), layout: inputs.layout, correspondence: Some(paths.grids.clone()) }))
}

/// The pair whose feature is at `place` in the frame at `shape`. Without any match, both ends are that place.
pub fn matched_pair(call: Call, place: CanonicalPoint, shape: f32) -> GuidePair<CanonicalPoint> {
    let rendered = lock(&call.instance.snapshot).clone().filter(|snapshot| snapshot.correspondence.is_some());
    let is_current = rendered.as_ref().is_some_and(|snapshot| snapshot.time == Some(call.time));
    let may_solve = !is_current && !call.effect.host.quirks.images_only_in_render;
    let solved = may_solve.then(|| solve_now(call).ok().flatten()).flatten();
    let Some(Snapshot { layout, correspondence: Some(correspondence), .. }) = solved.or(rendered) else {
        return GuidePair { from: place, to: place };
    };
    let ends = correspondence.ends(layout.canvas.to_domain(layout.to_canvas(place)), shape);
    // The end in the picture on show is exactly the click.
    GuidePair::from_fn(|side| {
        if shape == side.alpha() { place } else { layout.to_canonical(layout.canvas.to_canvas(ends[side])) }
    })
}
