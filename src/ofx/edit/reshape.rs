//! The button that reshapes a face from examples, as pairs of points.

use super::files::with_points;
use crate::error::{Error, Result};
use crate::guide::Shape;
use crate::morph::{Engine, Source};
use crate::ofx::binding::HostClips;
use crate::ofx::fetch::{Fetcher, HostPictures, PixelSpace};
use crate::ofx::host::Layout;
use crate::ofx::node::names::{EXAMPLES, SCORES};
use crate::ofx::node::{Feedback, LastRender, Node, Parameters, clips};
use crate::picture::{CanvasPoint, Channels, Depth, Picture, PixelFormat, PixelPoint};
use crate::reshape::{self, Request};
use crate::settings::Value;

/// The frame's picture in square pixels, and the canvas that it covers.
fn portrait(node: &Node, fetcher: Option<Fetcher>, last: Option<LastRender>) -> Result<(Layout, Picture)> {
    if let Some(fetcher) = fetcher {
        let engine = Engine::shared()?;
        let pictures = HostPictures::fetch(fetcher, &engine, &node.wiring)?;
        return Ok((pictures.layout, engine.with_stages(&pictures.morph(node)?, None, |stages| stages.portrait())?));
    }
    let left = last.as_ref().and_then(|last| Some((last.layout, last.survey.portrait.as_ref()?)));
    let left = left.filter(|(_, (time, _))| *time == node.time).map(|(layout, (_, own))| (layout, own.clone()));
    left.ok_or_else(|| Error::Invalid("view this frame, then press again".to_owned()))
}

/// Without a `fetcher`, the host gives a button no pictures.
pub fn run(
    parameters: Parameters,
    node: &Node,
    (clips, fetcher): (HostClips, Option<Fetcher>),
    last: Option<LastRender>,
    feedback: Feedback,
) -> Result<()> {
    if !node.settings.is_one_picture() {
        return Err(Error::Invalid("a face is reshaped in one picture: set Warp Type to From alone".to_owned()));
    }
    let (time, clip) = (node.time, node.wiring.pictures[0]);
    let (examples, scores) = (parameters.file(EXAMPLES, time)?, parameters.file(SCORES, time)?);
    let (landmarks, space) = (parameters.own_landmarks(time), PixelSpace::of_clip(clip, clips)?);
    let (layout, picture, pixel_aspect) = if landmarks.is_some() {
        // Only its size counts then.
        let blank = Picture::blank(space.size().x, space.size().y, PixelFormat::new(Depth::U8, Channels::Alpha))?;
        (None, blank, clips::pixel_aspect(clip.connected(clips)?))
    } else {
        portrait(node, fetcher, last).map(|(layout, picture)| (Some(layout), picture, 1.0))?
    };
    let request = Request {
        picture: Source::new(picture.view(), None),
        pixel_aspect,
        landmarks: landmarks.as_deref(),
        examples: &examples,
        scores: &scores,
        method: parameters.reshape_method(time),
        parts: &parameters.reshaped_parts(time),
        settings: &node.settings,
    };
    let (engine, label) = (Engine::shared()?, c"Halfway: learning from the examples");
    let reshaping = match feedback.with_progress(Some(label), |progress| reshape::plan(&engine, &request, progress)) {
        Err(Error::Aborted) => return Ok(()),
        planned => planned?,
    };
    let in_clip = |place: PixelPoint| {
        layout.map_or(place, |layout| {
            let on_canvas = (place.0 + 0.5) / picture.size().as_dvec2() * layout.canvas.size.as_dvec2();
            space.to_pixels(layout.to_canonical(layout.canvas.to_domain(CanvasPoint(on_canvas))))
        })
    };
    let mut drawing =
        with_points(node, clips, reshaping.pairs.into_iter().map(|pair| Shape::point(pair.map(in_clip))).collect())?;
    let undo_step = parameters.undo_step(c"Reshape face");
    parameters.write_drawing(&mut drawing);
    if let Some(reach) = reshaping.reach.filter(|_| node.settings.reach.is_none()) {
        parameters.store("reach", &Value::Number(reach));
    }
    drop(undo_step);
    feedback.tell_of_result(&reshaping.report.findings, &reshaping.report.warnings);
    Ok(())
}
