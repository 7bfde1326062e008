//! Filling what subjects hide from other frames of the same clip.

use bytemuck::{Pod, Zeroable, bytes_of};
use glam::{UVec2, Vec2, Vec4};

use super::distances;
use super::set::{FAINTEST, OWN_MARGINS};
use crate::error::Result;
use crate::gpu::{Gpu, Image, Passes, shaders};
use crate::guide::Side;
use crate::picture::Canvas;
use crate::solve::VectorGrid;

const NODES: UVec2 = UVec2::splat(49);

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct LendParams {
    margins: [f32; 2],
    weights: [f32; 2],
    second: u32,
    have_subjects: u32,
    gives_rest: u32,
    padding: u32,
}

/// Both pictures of one frame.
#[derive(Clone)]
pub struct LendingFrame {
    pub pictures: [Image; 2],
    /// To the outlines of their subjects. None if those have been taken out.
    distances: Option<Image>,
}

/// Another frame, as one picture borrows from it.
#[derive(Clone, Copy)]
pub struct Lender<'a> {
    pub frame: &'a LendingFrame,
    /// From each place to the same place of the set in it.
    pub way: &'a VectorGrid,
    /// From 0 to 1.
    pub weight: f32,
}

impl LendingFrame {
    /// `mattes` are grey, and cover all subjects.
    pub fn new(gpu: &Gpu, pictures: [Image; 2], mattes: [&Image; 2], canvas: Canvas) -> Result<Self> {
        Ok(Self { pictures, distances: Some(distances::of_mattes(gpu, mattes, FAINTEST, canvas)?) })
    }

    pub fn without_subjects(pictures: [Image; 2]) -> Self {
        Self { pictures, distances: None }
    }

    fn paint(&self, gpu: &Gpu, side: Side, lenders: [Lender; 2], gives_rest: bool) -> Result<Image> {
        let (own, distances) = (&self.pictures[side as usize], self.distances.as_ref().expect("it has subjects"));
        let params = LendParams {
            margins: OWN_MARGINS,
            weights: lenders.map(|lender| lender.weight),
            second: side as u32,
            have_subjects: lenders[0].frame.distances.is_some().into(),
            gives_rest: gives_rest.into(),
            padding: 0,
        };
        let (extent, mut recording) = (lenders[0].way.extent, gpu.record());
        let places = VectorGrid::from_fn(NODES, extent, |place| place).values;
        let ways = |place: Vec2| Vec4::from((lenders[0].way.at(place) / extent, lenders[1].way.at(place) / extent));
        let ways = recording.image_of(NODES, &places.into_iter().map(ways).collect::<Vec<Vec4>>())?;
        let [earlier, later] = lenders.map(|Lender { frame, .. }| {
            [&frame.pictures[side as usize], frame.distances.as_ref().unwrap_or(distances)]
        });
        let images = [own, distances, &ways, earlier[0], earlier[1], later[0], later[1]];
        let image = recording.paint(&shaders::SUBJECT_LEND, bytes_of(&params), &images, own.size())?;
        recording.run()?;
        Ok(image)
    }

    /// One picture, with what the lenders show in the place of its subjects.
    pub fn filled(&self, gpu: &Gpu, side: Side, lenders: [Lender; 2]) -> Result<Image> {
        self.paint(gpu, side, lenders, false)
    }

    /// A matte of what neither lender shows.
    pub fn still_hidden(&self, gpu: &Gpu, side: Side, lenders: [Lender; 2]) -> Result<Image> {
        self.paint(gpu, side, lenders, true)
    }
}
