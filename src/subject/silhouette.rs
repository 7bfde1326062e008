//! A subject's outline as the network gives it, and the clicks that mend it.

use std::hash::{Hash, Hasher};

use bytemuck::{bytes_of, cast_slice};
use glam::{IVec2, Vec2};

use super::rough::Rough;
use crate::picture::{Canvas, Raster};

/// Far outside, as a logit.
pub(super) const OUTSIDE: f32 = -12.0;

/// The part of a picture that the network looks at, in domain units.
#[derive(Clone, Copy)]
pub struct Crop {
    pub corner: Vec2,
    pub size: Vec2,
}

/// In domain units.
#[derive(Clone, Copy)]
pub struct Click {
    pub place: Vec2,
    pub is_inside: bool,
}

/// It is small, and free of the picture's resolution. Matting makes a matte of it.
#[derive(Clone)]
pub struct Silhouette {
    pub crop: Crop,
    /// Over the crop, positive inside. They change slowly across an edge that is soft.
    pub logits: Raster,
}

impl Crop {
    pub fn from_numbers([left, top, width, height]: [f32; 4]) -> Option<Self> {
        Some(Self { corner: Vec2::new(left, top), size: Vec2::new(width, height) })
            .filter(|own| own.size.min_element() > 0.0)
    }

    /// The corner, and then the size.
    pub fn numbers(self) -> [f32; 4] {
        [self.corner.x, self.corner.y, self.size.x, self.size.y]
    }

    /// A small subject gets more of the network's pixels. A click beyond it takes the whole picture.
    pub fn around(rough: &Rough, clicks: &[Click], canvas: Canvas) -> Self {
        let ([low, high], extent) = (rough.bounds(&rough.heeded), canvas.extent());
        // The rough mask may lack a tail or a body.
        let margin = (0.6 * (high - low).max_element()).max(0.1);
        let corner = (low - margin).max(Vec2::ZERO);
        let crop = Self { corner, size: (high + margin).min(extent) - corner };
        let holds_clicks = clicks.iter().all(|click| (crop.share_of(click.place) - 0.5).abs().max_element() <= 0.5);
        let is_worth_it = crop.size.element_product() < 0.6 * extent.element_product();
        if is_worth_it && holds_clicks { crop } else { Self::whole(extent) }
    }

    pub fn whole(extent: Vec2) -> Self {
        Self { corner: Vec2::ZERO, size: extent }
    }

    pub fn share_of(self, place: Vec2) -> Vec2 {
        (place - self.corner) / self.size
    }
}

impl Silhouette {
    pub fn at(&self, place: Vec2) -> f32 {
        let share = self.crop.share_of(place);
        if (share - 0.5).abs().max_element() <= 0.5 { self.logits.at(share) } else { OUTSIDE }
    }

    /// Whether it runs into an edge of its crop that lies inside the picture.
    pub fn is_cut_short(&self, extent: Vec2) -> bool {
        let (Crop { corner, size }, logits) = (self.crop, &self.logits);
        let is_at_cut = |cell: IVec2| {
            let (first, last) = (cell.cmpeq(IVec2::ZERO), cell.cmpeq(logits.size.as_ivec2() - 1));
            (first & corner.cmpgt(Vec2::ZERO) | last & (corner + size + 1e-4).cmplt(extent)).any()
        };
        (0..logits.values.len()).any(|own| logits.values[own] > 0.0 && is_at_cut(logits.cell(own)))
    }

    /// To the middle of the nearest cell inside it.
    pub fn distance_to(&self, place: Vec2) -> f32 {
        let (Crop { corner, size }, logits) = (self.crop, &self.logits);
        let inside = (0..logits.values.len()).filter(|own| logits.values[*own] > 0.0);
        inside.map(|own| (corner + logits.middle(logits.cell(own)) * size).distance(place)).fold(f32::MAX, f32::min)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.logits.values[..])
    }
}

impl Hash for Crop {
    fn hash<H: Hasher>(&self, state: &mut H) {
        bytes_of(&self.numbers()).hash(state);
    }
}

impl Hash for Click {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (bytes_of(&self.place), self.is_inside).hash(state);
    }
}

impl Hash for Silhouette {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.crop, self.logits.size, cast_slice::<f32, u8>(&self.logits.values)).hash(state);
    }
}
