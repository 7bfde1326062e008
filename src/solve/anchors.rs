//! Guides and pinned borders as anchors on a lattice.

use glam::Vec2;

use super::lattice::Anchor;
use super::pyramid::Level;
use crate::guide::{GuidePair, Pull};
use crate::picture::DomainPoint;
use crate::settings::Pin;

/// Far stronger than any guide, yet gentle enough for single precision.
const PIN_WEIGHT: f32 = 3000.0;

/// Each pair pulls v at its midpoint toward half its travel (equation 12). `weight` is γ.
pub fn of_guides(guides: &[GuidePair<DomainPoint>], extent: Vec2, weight: f32, patience: f32) -> Vec<Anchor> {
    let anchor = |GuidePair { from, to }: &GuidePair<DomainPoint>| Anchor {
        place: from.0.midpoint(to.0),
        target: (to.0 - from.0) / 2.0,
        weight: weight / extent.element_product(),
        patience,
    };
    guides.iter().map(anchor).collect()
}

/// The same for the firm ones among these, and then for the loose ones.
pub fn of_pulls(pulls: &[Pull], extent: Vec2, weight: f32, patience: f32) -> [Vec<Anchor>; 2] {
    [false, true].map(|is_loose| {
        let own = pulls.iter().filter(|pull| pull.is_loose == is_loose);
        own.flat_map(|pull| of_guides(&[pull.pair], extent, weight * pull.strength, patience)).collect()
    })
}

/// The same for places on two outlines. They pull far less than a guide, so that the pictures can outvote them.
pub fn of_outline_pairs(pairs: &[(GuidePair<DomainPoint>, f32)], extent: Vec2) -> Vec<Anchor> {
    const WEIGHT: f32 = 2.5;
    const PATIENCE: f32 = 0.01;
    let anchor = |(pair, sureness): &(_, f32)| of_guides(&[*pair], extent, WEIGHT * sureness, PATIENCE);
    pairs.iter().flat_map(anchor).collect()
}

/// Shares each anchor among the four pixels around it, as the paper does (equation 11).
pub fn on_pixels(anchors: &[Anchor], level: &Level) -> Vec<Anchor> {
    let pixel = level.extent / level.size().as_vec2();
    let shared = |anchor: &Anchor| {
        let place = (anchor.place / pixel - 0.5).clamp(Vec2::ZERO, (level.size() - 1).as_vec2());
        [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(|offset| {
            let node = place.floor() + offset;
            let share = (1.0 - (node - place).abs()).element_product();
            Anchor { place: (node + 0.5) * pixel, weight: anchor.weight * share, ..*anchor }
        })
    };
    anchors.iter().flat_map(shared).collect()
}

/// Anchors that hold the border of a lattice with `cells` along its longer side.
pub fn of_pins(pin: Pin, extent: Vec2, cells: u32) -> Vec<Anchor> {
    let per_edge = match pin {
        Pin::Free => 0,
        Pin::Corners => 1,
        Pin::Edges => 2 * cells,
    };
    let around = |step: u32| {
        let t = step as f32 / per_edge as f32;
        [Vec2::new(t, 0.0), Vec2::new(1.0, t), Vec2::new(1.0 - t, 1.0), Vec2::new(0.0, 1.0 - t)]
    };
    let held =
        |place: Vec2| Anchor { place: place * extent, target: Vec2::ZERO, weight: PIN_WEIGHT, patience: f32::MAX };
    (0..per_edge).flat_map(around).map(held).collect()
}
