//! What speaks against cutting two subjects out unasked, once their outlines are drawn.

use glam::{IVec2, UVec2, Vec2};

use super::doubt::{Doubt, runs_round_frame};
use super::pieces::pieces;
use super::silhouette::Silhouette;
use crate::picture::{Raster, is_inside};
use crate::solve::lattice::Lattice;

/// Along the frame's longer side.
const CELLS: f32 = 96.0;
/// A leg or a mane can grow, but a trunk that the frame cuts would come as a slab. A part without a partner is one if it
/// holds a disc of this radius, as a share of the root of the subjects' area, and is cut along that disc's width.
const BULKY: f32 = 0.2;
/// Scenery spans this share of the frame's width over that share of its height, and stands clear of the bottom.
const SPANNING: f32 = 0.92;
const TALL: f32 = 0.2;

fn cover(own: &Silhouette, extent: Vec2) -> Raster {
    Raster::new(UVec2::splat(50), |_, share| f32::from(own.at(share * extent) > 0.0))
}

/// The share of each row that is inside, from the top.
fn rows(own: &Silhouette, extent: Vec2) -> Vec<f32> {
    cover(own, extent).values.chunks(50).map(|row| row.iter().sum::<f32>() / 50.0).collect()
}

/// A facade has no outline of its own at its sides, only that of the trees before it.
fn is_scenery(own: &Silhouette, extent: Vec2) -> bool {
    let rows = rows(own, extent);
    rows.iter().filter(|row| **row > SPANNING).count() as f32 > 50.0 * TALL && rows[49] < TALL
}

/// One of several subjects is never as wide as the frame. A road or a lawn is.
pub fn is_ground(own: &Silhouette, extent: Vec2) -> bool {
    rows(own, extent).iter().any(|row| *row > SPANNING)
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
    let (all, last) = (covers.map(|_| 0.0), cells.as_ivec2() - 1);
    let has_bulk = |side: usize| {
        let around = |index: usize, step: IVec2| covers.of(covers.cell(index) + step);
        let holds_disc = |index: &usize| {
            disc.iter()
                .map(|step| around(*index, *step))
                .all(|own| [own[side], own[1 - side]] == [Some(true), Some(false)])
        };
        let is_cut = |index: &usize| {
            covers.cell(*index).min(last - covers.cell(*index)).min_element() == 0
                || [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y]
                    .iter()
                    .any(|step| around(*index, *step)[side].is_none())
        };
        let is_lone =
            |index: usize| covers.values[index][side] == Some(true) && covers.values[index][1 - side] != Some(true);
        let is_cut_widely = |piece: &[usize]| piece.iter().filter(|own| is_cut(own)).count() as f32 > 2.0 * radius;
        pieces(&all, is_lone).iter().any(|piece| is_cut_widely(piece) && piece.iter().any(holds_disc))
    };
    has_bulk(0) || has_bulk(1)
}

/// `field` is the match by meaning, if that is sure.
pub fn misfit(both: &[Silhouette; 2], field: Option<&Lattice>, extent: Vec2) -> Option<Doubt> {
    match () {
        _ if both.iter().any(|own| is_scenery(own, extent) || runs_round_frame(&cover(own, extent))) => {
            Some(Doubt::NoSubject)
        }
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
    fn a_cut_trunk_a_facade_or_a_close_up_is_doubted_and_a_leg_a_whole_tail_or_wide_shoulders_are_not() {
        let (head, still) = ([0.2, 0.1, 0.6, 0.5], Lattice::zero(Vec2::ONE, 4));
        let with = |part: [f32; 4]| misfit(&[of_boxes(&[head]), of_boxes(&[head, part])], Some(&still), Vec2::ONE);
        assert_eq!(with([0.6, 0.2, 1.0, 0.6]), Some(Doubt::Partnerless));
        assert_eq!([with([0.3, 0.5, 0.4, 1.0]), with([0.6, 0.2, 0.95, 0.6])], [None; 2]);
        let twice = |own: [f32; 4]| misfit(&[own; 2].map(|own| of_boxes(&[own])), Some(&still), Vec2::ONE);
        assert_eq!([twice([0.0, 0.3, 1.0, 0.8]), twice([0.0, 0.7, 1.0, 1.0])], [Some(Doubt::NoSubject), None]);
        assert_eq!([twice([0.0, 0.0, 0.8, 1.0]), twice([0.1, 0.0, 0.9, 1.0])], [Some(Doubt::NoSubject), None]);
    }

    #[test]
    fn a_strip_across_the_frame_is_ground_and_a_sitter_at_its_edge_is_not() {
        let are_ground =
            [[0.0, 0.7, 1.0, 0.8], [0.0, 0.2, 0.6, 1.0]].map(|own| is_ground(&of_boxes(&[own]), Vec2::ONE));
        assert_eq!(are_ground, [true, false]);
    }
}
