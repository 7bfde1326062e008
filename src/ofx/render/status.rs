//! What a render says of itself in the node's status.

use crate::morph::{Alone, Engine, Source};
use crate::ofx::fetch::Delivery;
use crate::ofx::node::ClipFrame;
use crate::settings::{Meaning, Settings};

const STILL: &str = "still pictures, matched once";

pub fn device(engine: &Engine, delivery: Delivery) -> String {
    let is_copied = matches!(delivery, Delivery::CopiedTextures(_));
    engine.device().name.clone() + if is_copied { ", through memory, as OpenGL is older than 3.3" } else { "" }
}

/// What is amiss with the inputs of a frame that has been rendered. It names no frame, so that it is told once.
pub fn warning<'s>(
    lacking: &[ClipFrame],
    pictures: impl Iterator<Item = (&'s ClipFrame, &'s Source<'s>)>,
) -> Option<String> {
    let lacks = lacking.iter().map(|frame| (frame, "is connected, but gives no image. Check that its file is there."));
    let doubtful = pictures.filter(|(_, source)| source.has_void_alpha && source.format.is_straight()).map(|(frame, _)| {
        (frame, "is unpremultiplied and its alpha is 0 everywhere, so it may be empty. It is morphed as if it were opaque.")
    });
    let sentences: Vec<String> =
        lacks.chain(doubtful).map(|(frame, fault)| format!("{} {fault}", frame.clip.to_string_lossy())).collect();
    Some(sentences.join(" ")).filter(|text| !text.is_empty())
}

pub fn meaning(engine: &Engine, settings: &Settings, by_meaning: bool) -> String {
    let text = if by_meaning {
        "used"
    } else if settings.meaning == Meaning::Off {
        "off"
    } else if !settings.wants_meaning() {
        "not used by this method"
    } else if engine.models.dino.standing_warning().is_some() {
        "not used, as the model's file is missing or damaged"
    } else {
        "not used, as the pictures have too little in common"
    };
    text.to_owned()
}

/// `alone` is None for a frame whose match was carried. An anchor cannot tell stills from footage, so there what was
/// said `before` counts.
pub fn footage(alone: Option<Alone>, settings: &Settings, before: Option<&str>) -> String {
    let followed = format!("matched every {} frames, followed between", settings.solve_every.round());
    let cause = match alone {
        Some(Alone::Still) => return STILL.to_owned(),
        Some(Alone::Anchor) if before == Some(STILL) => return STILL.to_owned(),
        Some(Alone::Anchor) if before != Some(&followed) => return followed + ", if it moves",
        None | Some(Alone::Anchor) => return followed,
        Some(Alone::EveryFrame) => "Match Every is 1",
        Some(Alone::Ink) => "it is flat artwork",
        Some(Alone::Method) => "this method does",
        Some(Alone::NoNeighbours) => "the host gives no other frames",
        Some(Alone::Break) => "it has nothing to do with the frames beside it",
        Some(Alone::UnlikeNeighbours) => "the size or the layers keep changing",
    };
    format!("each frame matched alone, as {cause}")
}
