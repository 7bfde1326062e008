//! A node's pictures at any frame, fetched from the host and laid out as the engine takes them.

mod blend_footage;
mod blend_pictures;
mod footage;
mod images;
mod pictures;
mod pixel_space;
mod textures;
mod watch;

use std::sync::Arc;

pub use blend_footage::HostBlendFootage;
pub use blend_pictures::BlendPictures;
pub use footage::{HostFootage, anchors};
pub use images::{Delivery, Fetcher, HostInput, Lent};
pub use pictures::HostPictures;
pub use pixel_space::PixelSpace;
pub use textures::{host_texture, with_textured_morph};

use super::node::{LastRender, Node};
use crate::error::Result;
use crate::morph::Engine;
use crate::progress::Progress;
use crate::settings::Quality;

fn solve_draft(fetcher: Fetcher, node: &Node) -> Result<LastRender> {
    let engine = Engine::shared()?;
    let pictures = HostPictures::fetch(fetcher, &engine, &node.wiring)?;
    let mut morph = pictures.morph(node)?;
    morph.settings.quality = Quality::Draft;
    let survey = engine
        .with_stages(&morph, None, |stages| stages.solve_layers(Progress::none()).and_then(|()| stages.survey()))?;
    Ok(LastRender { time: Some(node.time), layout: pictures.layout, survey: Arc::new(survey) })
}

/// The match that new pairs follow. A frame that is one of the inputs has needed none, so with a `fetcher` a draft is
/// solved for it.
pub fn current_match(fetcher: Option<Fetcher>, node: &Node, last: Option<LastRender>) -> Option<LastRender> {
    if node.settings.is_one_picture() {
        // A host does not render a frame that is its input, so the last render may be of guides that are gone.
        return last.filter(|last| last.survey.is_of_one_picture() && node.unwarped_input().is_none());
    }
    let is_current = last.as_ref().is_some_and(|last| last.time == Some(node.time));
    fetcher.filter(|_| !is_current).and_then(|fetcher| solve_draft(fetcher, node).ok()).or(last)
}
