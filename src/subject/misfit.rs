//! What speaks against cutting two subjects out unasked, once their outlines are drawn.

use glam::{IVec2, UVec2, Vec2};

use super::doubt::Doubt;
use super::silhouette::Silhouette;
use crate::picture::{Raster, is_inside};
use crate::solve::lattice::Lattice;

/// Along the frame's longer side.
const CELLS: f32 = 96.0;
/// A leg or a mane can grow, but a trunk would come as a slab. A part without a partner is one if it holds a disc of
/// this radius, as a share of the root of the subjects' area.
const BULKY: f32 = 0.2;
/// Scenery runs out of both sides of the frame along this share of each, and out of less than that of the bottom.
const RUNNING_OUT: f32 = 0.1;

/// A facade has no outline of its own at its sides, only that of the trees before it.
fn is_scenery(own: &Silhouette, extent: Vec2) -> bool {
    let runs_out = |start: Vec2, way: Vec2| {
        let places = (0..50).map(|step| (start + way * (step as f32 + 0.5) / 50.0) * extent);
        places.filter(|place| own.at(*place) > 0.0).count() as f32 > 50.0 * RUNNING_OUT
    };
    runs_out(0.005 * Vec2::X, Vec2::Y) && runs_out(0.995 * Vec2::X, Vec2::Y) && !runs_out(0.995 * Vec2::Y, Vec2::X)
}

fn has_lone_bulk(both: &[Silhouette; 2], field: &Lattice) -> bool {
    let (extent, cells) = (field.extent, (field.extent * CELLS).ceil().as_uvec2().max(UVec2::ONE));
    // None beyond the picture's edge.
    let covers = Raster::from_fn(cells, |cell| {
        let place = (cell.as_vec2() + 0.5) / cells.as_vec2() * extent;
        let ends = [place - field.at(place), place + field.at(place)];
        [0, 1].map(|side| is_inside(ends[side] / extent).then(|| both[side].at(ends[side]) > 0.0))
    });
    let area = covers.values.iter().flatten().filter(|own| **own == Some(true)).count() as f32 / 2.0;
    let radius = (BULKY * area.sqrt()).max(1.0);
    let steps = -(radius as i32)..=radius as i32;
    let disc = steps.clone().flat_map(|y| steps.clone().map(move |x| IVec2::new(x, y)));
    let disc: Vec<IVec2> = disc.filter(|step| step.as_vec2().length() < radius).collect();
    let holds_disc = |index: usize| match covers.values[index] {
        lone @ [Some(from), Some(to)] if from != to => {
            disc.iter().all(|step| covers.of(covers.cell(index) + *step) == lone)
        }
        _ => false,
    };
    (0..covers.values.len()).any(holds_disc)
}

/// `field` is the match by meaning, if that is sure.
pub fn misfit(both: &[Silhouette; 2], field: Option<&Lattice>, extent: Vec2) -> Option<Doubt> {
    match () {
        _ if both.iter().any(|own| is_scenery(own, extent)) => Some(Doubt::NoSubject),
        _ => field.filter(|field| has_lone_bulk(both, field)).map(|_| Doubt::Partnerless),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::subject::Crop;

    fn of_boxes(boxes: &[[f32; 4]]) -> Silhouette {
        let is_in = |place: Vec2, [left, top, right, bottom]: &[f32; 4]| {
            (*left..*right).contains(&place.x) && (*top..*bottom).contains(&place.y)
        };
        let logit = |_, place: Vec2| if boxes.iter().any(|own| is_in(place, own)) { 5.0 } else { -5.0 };
        Silhouette { crop: Crop::whole(Vec2::ONE), logits: Raster::new(UVec2::splat(100), logit) }
    }

    #[test]
    fn a_lone_trunk_or_a_facade_is_doubted_and_a_lone_leg_or_wide_shoulders_are_not() {
        let (head, still) = ([0.2, 0.1, 0.6, 0.5], Lattice::zero(Vec2::ONE, 4));
        let with = |part: [f32; 4]| misfit(&[of_boxes(&[head]), of_boxes(&[head, part])], Some(&still), Vec2::ONE);
        assert_eq!(with([0.6, 0.2, 1.0, 0.6]), Some(Doubt::Partnerless));
        assert_eq!(with([0.3, 0.5, 0.4, 1.0]), None);
        let twice = |own: [f32; 4]| misfit(&[own; 2].map(|own| of_boxes(&[own])), Some(&still), Vec2::ONE);
        assert_eq!([twice([0.0, 0.3, 1.0, 0.8]), twice([0.0, 0.3, 1.0, 1.0])], [Some(Doubt::NoSubject), None]);
    }
}
