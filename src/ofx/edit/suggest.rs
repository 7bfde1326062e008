//! The button that turns the automatic match into pairs of points.

use crate::error::{Error, Result};
use crate::guide::{Guide, GuidePair, Side};
use crate::morph::{Engine, NOTHING_TO_SUGGEST};
use crate::ofx::fetch::{Fetcher, HostPictures};
use crate::ofx::host::Layout;
use crate::ofx::node::{Feedback, LastRender, Node, Parameters};
use crate::settings::{Layer, Style};

type Suggested = (Layout, Vec<(Guide, Layer)>);

fn solve_now(node: &Node, fetcher: Fetcher, feedback: Feedback) -> Result<Suggested> {
    let engine = Engine::shared()?;
    let pictures = HostPictures::fetch(fetcher, &engine, &node.wiring)?;
    let pairs = feedback.with_progress(Some(c"Halfway: matching the pictures"), |progress| {
        engine.with_match(&pictures.morph(node)?, progress, |stages, progress| stages.suggest_on_layers(progress))
    });
    Ok((pictures.layout, pairs?))
}

fn left_by(render: Option<LastRender>) -> Result<Suggested> {
    let suggested = render.and_then(|render| Some((render.layout, render.survey.suggested.clone()?)));
    suggested.ok_or_else(|| Error::Invalid("view a frame between the ends of the morph, then press again".to_owned()))
}

/// Without a `fetcher`, the host gives a button no pictures.
pub fn run(
    parameters: Parameters,
    node: &Node,
    fetcher: Option<Fetcher>,
    last: Option<LastRender>,
    feedback: Feedback,
) -> Result<()> {
    if node.settings.is_one_picture() {
        return Err(Error::Invalid(
            "points are suggested from the match of two pictures, and there is no To".to_owned(),
        ));
    }
    let (layout, pairs) = match fetcher.map_or_else(|| left_by(last), |fetcher| solve_now(node, fetcher, feedback)) {
        Err(Error::Aborted) => return Ok(()),
        found => found?,
    };
    if pairs.is_empty() {
        return Err(Error::Invalid(NOTHING_TO_SUGGEST.to_owned()));
    }
    let mut drawing = node.drawing()?.clone();
    drawing.free_slots(pairs.len())?;
    for (pair, layer) in pairs {
        drawing.add_still(
            Style::suggested(layer),
            Side::From,
            &[GuidePair::from_fn(|side| layout.domain_to_own(side, pair[side]))],
        )?;
    }
    parameters.commit(c"Suggest points", &mut drawing);
    Ok(())
}
