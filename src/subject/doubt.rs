//! Whether to cut subjects out unasked. A wrong cut is worse than a ghost, so any doubt leaves the pictures alone.

use glam::{IVec2, Vec2, Vec4};

use super::likeness::Miniatures;
use super::pieces::overlap;
use super::rough::Rough;
use crate::error::Result;
use crate::gpu::{Gpu, Image};
use crate::guide::mattes::CoarseMattes;
use crate::meaning::Descriptors;
use crate::picture::{Canvas, Raster};
use crate::solve::Prior;

/// The share of the frame that a subject covers.
const SIZES: [f32; 2] = [0.015, 0.8];
/// A subject reaches no more than this share of the frame's edge. A landscape's ground, a texture or a close-up does.
const MOST_EDGE: f32 = 0.45;
/// A set in which fewer places than this have any detail is a plain wall.
const PLAIN: f32 = 0.03;
/// Before such a wall, or if they are the same thing, subjects that the match overlaps by this much need no help.
const MEETING: f32 = 0.8;
/// From this mean cosine on, both pictures show the very same thing.
const SAME_THING: f32 = 0.88;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Doubt {
    Method,
    Moving,
    Flow,
    Saved,
    NoMeaning,
    NoModel,
    Translucent,
    NoSubject,
    Unlike,
    AlreadySolid,
    Outline,
    Partnerless,
    Building,
    TooManyPieces,
    Slides,
    FlatClips,
}

impl Doubt {
    /// It follows "as".
    pub fn reason(self) -> &'static str {
        match self {
            Self::Method => "this method or warp morphs the whole picture",
            Self::Moving => "the host does not give the first frame of the clips",
            Self::Flow => "a flow is given",
            Self::Saved => "the saved field has none",
            Self::NoMeaning => "meaning is off",
            Self::NoModel => "a model's file is missing or damaged",
            Self::Translucent => "the pictures are largely translucent",
            Self::NoSubject => "no one thing stands out in each picture",
            Self::Unlike => "the pictures have too little in common",
            Self::AlreadySolid => "the pictures meet well as they are",
            Self::Outline => "its outline is not clear",
            Self::Partnerless => "one has a large part, such as a body, that the other lacks",
            Self::Building => "it looks like a building, whose walls would bend",
            Self::TooManyPieces => "it has over 600 outlines, like noise or a halftone, and is morphed as a picture",
            Self::FlatClips => "a blend of clips cuts flat artwork out only by its alpha",
            Self::Slides => "one thing only slides across a plain card",
        }
    }
}

pub(super) fn runs_round_frame(mask: &Raster) -> bool {
    let last = mask.size.as_ivec2() - 1;
    let is_edge = |cell: IVec2| cell.min(last - cell).min_element() == 0;
    let [covered, all] = [true, false].map(|is_masked| {
        Raster::from_fn(mask.size, |cell| f32::from(is_edge(cell)) * if is_masked { mask.of(cell) } else { 1.0 }).mean()
    });
    covered / all >= MOST_EDGE
}

/// The mean cosine of the first subject's patches with those most like them in the other picture.
fn likeness(rough: &Rough, [own, other]: [&Descriptors; 2]) -> f32 {
    const SAMPLES: usize = 48;
    let inside = Rough::patches(&rough.mask, own);
    let cosine = |patch: usize, partner: usize| {
        own.of(patch).iter().zip(other.of(partner)).map(|(own, other)| own * other).sum()
    };
    let sampled = inside.iter().step_by(inside.len().div_ceil(SAMPLES).max(1));
    let count = sampled.len().max(1) as f32;
    sampled.map(|patch| (0..other.count()).map(|partner| cosine(*patch, partner)).fold(0.0, f32::max)).sum::<f32>()
        / count
}

/// `prior` is the match by meaning, if that is sure.
pub fn doubt(
    roughs: &[Rough; 2],
    pictures: [&Descriptors; 2],
    prior: Option<&Prior>,
    small: &Miniatures,
) -> Option<Doubt> {
    let stands_out = |own: &Rough| (SIZES[0]..SIZES[1]).contains(&own.mask.mean()) && !runs_round_frame(&own.mask);
    let extent = small.size.as_vec2() / small.size.max_element() as f32;
    let at = |side: usize, mask: &Raster, place: Vec2| {
        mask.at((place - roughs[side].rectangle[0]) / roughs[side].rectangle[1])
    };
    // The wider guess is the whole of a sitter, with hair and shoulders.
    let wide = roughs
        .each_ref()
        .map(|own| Raster::from_fn(own.mask.size, |cell| own.heeded.of(cell).max(own.principal.of(cell))));
    let on_miniature = |value: &dyn Fn(Vec2) -> f32| {
        Raster::from_fn(small.size, |cell| value((cell.as_vec2() + 0.5) / small.size.as_vec2() * extent))
    };
    let widened = roughs.each_ref().map(|own| own.mask.blurred(1.0));
    let near = on_miniature(&|place| at(0, &widened[0], place).max(at(1, &widened[1], place)));
    let busyness = small.busyness(&near.values.iter().map(|own| *own < 0.05).collect::<Vec<bool>>());
    let met = prior.map(|prior| {
        [0, 1].map(|side| on_miniature(&|p| at(side, &wide[side], p + (2.0 * side as f32 - 1.0) * prior.shape.at(p))))
    });
    let (meeting, likeness) = (met.map_or(0.0, |[from, to]| overlap(&from, &to)), likeness(&roughs[0], pictures));
    match () {
        _ if !roughs.iter().all(stands_out) => Some(Doubt::NoSubject),
        _ if prior.is_none() => Some(Doubt::Unlike),
        _ if roughs.iter().all(super::crowd::stand_apart) && likeness <= SAME_THING => None,
        _ if meeting > MEETING && (busyness < PLAIN || likeness > SAME_THING) => Some(Doubt::AlreadySolid),
        _ => None,
    }
}

/// None for a picture that has too little transparency to be a cut-out. Otherwise whether most of it is solid.
pub fn solidity_of_alpha(gpu: &Gpu, plate: &Image, canvas: Canvas) -> Result<Option<bool>> {
    const SIDE: u32 = 640;
    let coarse = CoarseMattes::new(gpu, plate, canvas, SIDE)?;
    let share = |picked: fn(&&Vec4) -> bool| {
        coarse.cells.values.iter().filter(picked).count() as f32 / coarse.cells.values.len() as f32
    };
    let (clear, solid) = (share(|own| own.w < 0.02), share(|own| own.w > 0.9));
    // A picture that is only smaller than the canvas fills its own rectangle.
    let shown = (0..coarse.cells.values.len() as u32).filter(|own| coarse.cells.values[*own as usize].w >= 0.02);
    let cells = shown
        .map(|own| glam::UVec2::new(own % coarse.cells.size.x, own / coarse.cells.size.x))
        .map(|own| (own, own + 1));
    let Some((low, high)) = cells.reduce(|own, other| (own.0.min(other.0), own.1.max(other.1))) else {
        return Ok(None);
    };
    let is_rectangle = (1.0 - clear) * coarse.cells.values.len() as f32 > 0.97 * (high - low).element_product() as f32;
    Ok((clear > 0.05 && !is_rectangle).then_some(solid > 0.6 * (1.0 - clear)))
}
