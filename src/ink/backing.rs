//! What a picture's artwork lies on, and whether one thing has only moved across it.

use glam::{UVec2, Vec2, Vec3, Vec4};

use super::ring::Bounds;
use crate::error::Result;
use crate::gpu::{Gpu, Image};
use crate::guide::mattes::CoarseMattes;
use crate::picture::{Canvas, Raster};

const SIDE: u32 = 384;
/// A card has its colour within this much, along at least this share of its edge.
const PLAIN: f32 = 0.02;
const PLAIN_SHARE: f32 = 0.93;
/// A shorter move than this, in domain units, is left to the match.
const LEAST_SLIDE: f32 = 0.03;
/// Of what the thing differs from the card by, so much may differ between the pictures.
const MOST_CHANGE: f32 = 0.12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Backing {
    Transparent,
    Card(Vec3),
}

impl Backing {
    /// As `shaders/ink/strength.wgsl` takes it.
    pub(super) fn color(self) -> Vec4 {
        match self {
            Self::Transparent => Vec4::ZERO,
            Self::Card(color) => color.extend(1.0),
        }
    }
}

/// A picture that has a backing, at a low resolution.
pub struct BackedPicture {
    pub backing: Backing,
    coarse: CoarseMattes,
    extent: Vec2,
}

fn backing(Raster { size, values: texels }: &Raster<Vec4>) -> Option<Backing> {
    let cells = || (0..size.element_product()).map(|own| UVec2::new(own % size.x, own / size.x));
    let texel = |cell: UVec2| texels[(cell.y * size.x + cell.x) as usize];
    let opaque = || cells().filter(|cell| texel(*cell).w > 0.99);
    let Bounds { low, high } = Bounds::around(opaque().map(|cell| cell.as_vec2()));
    // A picture of another shape than the canvas is opaque from one side to the other.
    let is_whole = (high - low + 1.0).cmpge(size.as_vec2()).any()
        && opaque().count() as f32 > 0.995 * (high - low + 1.0).element_product();
    if !is_whole {
        return Some(Backing::Transparent);
    }
    let is_edge = |cell: &UVec2| (cell.as_vec2() - low).min(high - cell.as_vec2()).min_element() == 0.0;
    let edge: Vec<Vec3> = opaque().filter(is_edge).map(|cell| texel(cell).truncate()).collect();
    let median = |channel: usize| {
        let mut values: Vec<f32> = edge.iter().map(|color| color[channel]).collect();
        *values.select_nth_unstable_by(edge.len() / 2, f32::total_cmp).1
    };
    let color = Vec3::from([0, 1, 2].map(median));
    let plain = edge.iter().filter(|own| own.abs_diff_eq(color, PLAIN)).count();
    (plain as f32 > PLAIN_SHARE * edge.len() as f32).then_some(Backing::Card(color))
}

impl BackedPicture {
    /// None for a picture that has neither transparency nor a plain colour all round it.
    pub fn new(gpu: &Gpu, picture: &Image, canvas: Canvas) -> Result<Option<Self>> {
        let coarse = CoarseMattes::new(gpu, picture, canvas, SIDE)?;
        Ok(backing(&coarse.cells).map(|backing| Self { backing, coarse, extent: canvas.extent() }))
    }

    fn difference(&self, color: Vec4) -> Vec4 {
        color - self.backing.color() * color.w
    }

    /// The places that show anything, and how strongly.
    fn figure(&self) -> impl Iterator<Item = (Vec2, f32)> {
        let size = self.coarse.cells.size;
        let own = move |(index, texel): (u32, &Vec4)| {
            let place = (UVec2::new(index % size.x, index / size.x).as_vec2() + 0.5) / size.as_vec2() * self.extent;
            (place, self.difference(*texel).abs().max_element() - 2.0 * PLAIN)
        };
        (0..).zip(&self.coarse.cells.values).map(own).filter(|own| own.1 > 0.0)
    }

    /// The move that takes all that this picture shows to all that the other does, if there is one.
    pub fn slide_to(&self, other: &Self) -> Option<Vec2> {
        let [own, theirs] = [self, other].map(|own| {
            own.figure().map(|(place, weight)| (place.extend(1.0) * weight).as_dvec3()).sum::<glam::DVec3>().as_vec3()
        });
        let slide = theirs.truncate() / theirs.z - own.truncate() / own.z;
        let cell = self.extent / self.coarse.cells.size.as_vec2();
        // Between cells a sharp edge is blurred, so both are compared blurred.
        let soft = |own: &Self, place: Vec2| {
            let taps = (0..9).map(|tap| place + (UVec2::new(tap % 3, tap / 3).as_vec2() - 1.0) * cell);
            own.difference(taps.map(|tap| own.coarse.at(tap)).sum::<Vec4>() / 9.0)
        };
        let change = |(place, _): (Vec2, f32)| (soft(self, place) - soft(other, place + slide)).abs().max_element();
        let is_same = slide.length() > LEAST_SLIDE
            && (own.z / theirs.z - 1.0).abs() < MOST_CHANGE
            && self.figure().map(change).sum::<f32>() < MOST_CHANGE * own.z;
        is_same.then_some(slide)
    }

    pub fn bytes(&self) -> usize {
        self.coarse.bytes()
    }
}
