//! From the ink's share of each pixel to its outlines, by marching squares.

use std::collections::BTreeMap;

use glam::{IVec2, Vec2};

use super::ring::{Piece, Ring};

/// With more outlines than this, a picture is noise or a halftone.
const MOST_OUTLINES: usize = 600;
/// In pixels: how far an outline may stray from what was traced, and the area of a speck.
const TOLERANCE: f32 = 0.12;
const SPECK: f32 = 1.5;
/// In pixels: the most that antialiasing takes off a corner.
const BEVEL: f32 = 2.6;

const CORNERS: [IVec2; 4] = [IVec2::ZERO, IVec2::X, IVec2::ONE, IVec2::Y];

/// An outline passes between a pixel of ink and its neighbour.
type Crossing = [[i32; 2]; 2];

/// For each crossing, the next one along its outline.
fn links(size: IVec2, cover: impl Fn(IVec2) -> f32) -> Option<BTreeMap<Crossing, Crossing>> {
    let mut links = BTreeMap::new();
    for cell in (-1..size.y).flat_map(|y| (-1..size.x).map(move |x| IVec2::new(x, y))) {
        let covers = CORNERS.map(|corner| cover(cell + corner));
        let (is_ink, pixel) = (|index: usize| covers[index % 4] > 0.5, |index: usize| cell + CORNERS[index % 4]);
        for exit in (0..4).filter(|index| is_ink(*index) && !is_ink(index + 1)) {
            // Two pixels that touch at their corners are a thin stroke, unless both are faint.
            let order = if covers.iter().sum::<f32>() > 1.4 { [1, 2, 3] } else { [3, 2, 1] };
            let entry = order.map(|step| exit + step).into_iter().find(|own| !is_ink(*own) && is_ink(own + 1))?;
            links
                .insert([exit, exit + 1].map(|own| pixel(own).into()), [entry + 1, entry].map(|own| pixel(own).into()));
        }
        if links.len() > 400 * (size.x + size.y) as usize {
            return None;
        }
    }
    Some(links)
}

/// Antialiasing bevels every corner. Where the edges on both sides of a short stretch meet close by, it is restored.
fn sharpened(ring: Ring) -> Ring {
    let (count, mut points) = (ring.0.len(), ring.0.iter().copied().map(Some).collect::<Vec<_>>());
    let long: Vec<usize> = (0..count).filter(|own| ring.at(*own).distance(ring.at(own + 1)) > BEVEL).collect();
    for (before, after) in long.iter().zip(long.iter().skip(1).copied().chain(long.first().map(|own| own + count))) {
        let (start, end) = (ring.at(before + 1), ring.at(after));
        let (coming, going) = ((start - ring.at(*before)).normalize(), (ring.at(after + 1) - end).normalize());
        let (sine, gap) = (coming.perp_dot(going), end - start);
        let (ahead, behind) = (gap.perp_dot(going) / sine, coming.perp_dot(gap) / sine);
        let is_short =
            (before + 1..after).map(|own| ring.at(own).distance(ring.at(own + 1))).sum::<f32>() < 1.5 * BEVEL;
        let is_corner = coming.dot(going) < 0.8 && [ahead, behind].iter().all(|own| (-0.1..1.5 * BEVEL).contains(own));
        let corner = start + ahead * coming;
        // A curve that was drawn round keeps its distance from the corner.
        let bevel = (before + 1..=after).map(|own| ring.at(own).distance(corner)).fold(f32::MAX, f32::min);
        if after > before + 1 && is_short && is_corner && bevel * (coming + going).length() < 1.3 {
            (before + 1..after).for_each(|own| points[own % count] = None);
            points[after % count] = Some(corner);
        }
    }
    Ring(points.into_iter().flatten().collect())
}

/// `covers` are row by row. The pieces are in pixels, with centres on halves. None if there are too many.
pub fn trace(size: IVec2, covers: &[f32]) -> Option<Vec<Piece>> {
    let cover = |pixel: IVec2| match pixel.min_element() >= 0 && pixel.cmplt(size).all() {
        true => covers[(pixel.y * size.x + pixel.x) as usize],
        false => 0.0,
    };
    let place = |crossing: Crossing| {
        let [inside, outside] = crossing.map(IVec2::from);
        let (own, other) = (cover(inside), cover(outside));
        // A crisp edge lies where the two shares add up to. A soft one is a ramp.
        let share = if own - other > 0.5 { own + other - 0.5 } else { (own - 0.5) / (own - other) };
        inside.as_vec2().lerp(outside.as_vec2(), share.clamp(0.01, 0.99)) + 0.5
    };
    let (mut links, mut rings) = (links(size, cover)?, Vec::new());
    while let Some((&first, _)) = links.first_key_value() {
        let crossings = std::iter::successors(links.remove(&first), |own| links.remove(own));
        let ring = Ring(crossings.map(place).collect::<Vec<Vec2>>());
        if ring.area().abs() > SPECK {
            rings.push(sharpened(Ring(ring.salient(TOLERANCE).into_iter().map(|own| ring.0[own]).collect())));
        }
        if rings.len() > MOST_OUTLINES {
            return None;
        }
    }
    rings.retain(|ring| ring.0.len() >= 3);
    rings.sort_by(|first, second| first.area().total_cmp(&second.area()));
    let (outers, holes): (Vec<Ring>, Vec<Ring>) = rings.into_iter().partition(|ring| ring.area() > 0.0);
    let mut pieces: Vec<Piece> = outers.into_iter().map(|outer| Piece { outer, holes: Vec::new() }).collect();
    for hole in holes {
        let holds = |piece: &&mut Piece| piece.outer.area() > -hole.area() && piece.outer.encloses(hole.0[0]);
        pieces.iter_mut().find(holds).into_iter().for_each(|piece| piece.holes.push(hole.clone()));
    }
    Some(pieces)
}
