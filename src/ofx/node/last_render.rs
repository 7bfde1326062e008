//! What a render leaves for the overlay and the buttons, which may get no regions or images of their own.

use std::sync::Arc;

use crate::guide::GuidePair;
use crate::morph::Survey;
use crate::ofx::host::{CanonicalPoint, Layout};
use crate::settings::Layer;

#[derive(Clone)]
pub struct LastRender {
    /// When the match is known to be right. A render that needed none leaves the last one, as a best guess.
    pub time: Option<f64>,
    pub layout: Layout,
    pub survey: Arc<Survey>,
}

impl LastRender {
    pub fn new(time: f64, layout: Layout, mut survey: Survey, before: Option<&Self>) -> Self {
        let time = (survey.is_of_one_picture() || !survey.matches.is_empty()).then_some(time);
        if let Some(before) = before.filter(|_| time.is_none()) {
            survey.matches.clone_from(&before.survey.matches);
            survey.suggested.clone_from(&before.survey.suggested);
        }
        Self { time, layout, survey: Arc::new(survey) }
    }
}

/// The pair whose feature is at `place` in the frame at `shape`, and the layer that shows there. Without any match,
/// both ends show at that place.
pub fn matched_pair(
    render: Option<&LastRender>,
    place: CanonicalPoint,
    shape: f32,
) -> (GuidePair<CanonicalPoint>, Layer) {
    let matched = render.and_then(|LastRender { layout, survey, .. }| {
        let (ends, layer) = survey.feature_at(layout.to_domain(place), shape)?;
        // The end in the picture on show is exactly the click.
        Some((
            GuidePair::from_fn(|side| if shape == side.alpha() { place } else { layout.to_canonical(ends[side]) }),
            layer,
        ))
    });
    let (ends, layer) = matched.unwrap_or((GuidePair { from: place, to: place }, Layer::Background));
    let framing = render.map(|render| render.layout.framing).unwrap_or_default();
    (GuidePair::from_fn(|side| framing.off_frame(side, ends[side])), layer)
}
