//! The button that turns the automatic match into pairs of points.

use super::actions::Call;
use super::attributes;
use super::binding::Clip;
use super::clips;
use super::drawing::{Drawing, Drawn};
use super::geometry::Layout;
use super::inputs::Inputs;
use super::watch::Watch;
use crate::error::{Error, Result};
use crate::guide::Guide;
use crate::morph::{Engine, NOTHING_TO_SUGGEST};
use crate::panics::lock;
use crate::progress::Progress;
use crate::settings::{Layer, ShapeKind};

type Suggested = (Layout, Vec<(Guide, Layer)>);

fn solve_now(call: Call) -> Result<Suggested> {
    let engine = Engine::shared()?;
    let inputs = Inputs::fetch(call, &engine, Clip::image, clips::output_aspect(call))?
        .ok_or_else(|| Error::Invalid("choose To File first".to_owned()))?;
    let watch = Watch::new(call, c"Halfway: matching the pictures");
    let go_on = |done: f32| watch.go_on(done);
    let pairs = engine.with_stages(&inputs.morph()?, |stages| stages.suggest_on_layers(Progress::new(&go_on)))?;
    Ok((inputs.layout, pairs))
}

/// For a host that gives a button no pictures.
fn from_last_render(call: Call) -> Result<Suggested> {
    let snapshot = lock(&call.instance.snapshot).clone();
    let suggested = snapshot.and_then(|snapshot| Some((snapshot.layout, snapshot.survey.suggested.clone()?)));
    suggested.ok_or_else(|| Error::Invalid("view a frame between the ends of the morph, then press again".to_owned()))
}

pub fn run(call: Call) -> Result<()> {
    let found = if call.effect.host.quirks.images_only_in_render { from_last_render(call) } else { solve_now(call) };
    let (layout, pairs) = match found {
        Err(Error::Aborted) => return Ok(()),
        found => found?,
    };
    if pairs.is_empty() {
        return Err(Error::Invalid(NOTHING_TO_SUGGEST.to_owned()));
    }
    let (params, mut drawing) = (call.effect.params, Drawing::read(call.effect.params, call.time)?);
    drawing.free_slots(pairs.len())?;
    let _undo_step = params.edit(c"Suggest points");
    pairs.into_iter().try_for_each(|(pair, layer)| {
        let drawn = Drawn::new(attributes::for_new(call, ShapeKind::Point, layer), None);
        drawing.add(params, call.time, drawn, &[pair.map(|place| layout.to_canonical(place))]).map(drop)
    })
}
