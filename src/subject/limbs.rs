//! Limbs that only one subject shows apart from its body. Each swings behind the other subject's nearest limb or flank,
//! at about its own length, as two legs close like scissors. No one field could do that, as two parts go to one place.
//!
//! The field squeezes and shears what has no partner. So it carries only a limb's root, and the rest follows rigidly.

use std::collections::BinaryHeap;

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2, Vec4};

use super::pieces::pieces;
use super::walks::Cells;
use crate::parallel;
use crate::picture::{Raster, smoothstep};
use crate::prepare::Map;
use crate::solve::VectorGrid;

/// As many as an image has channels.
pub const MOST_LIMBS: usize = 4;
/// In domain units: how far from the other subject a limb begins, and how far it reaches back over its root.
const ROOT: f32 = 0.008;
const OVERLAP: f32 = 0.016;
/// A limb is at least this long, and at most this share of that wide.
const SHORTEST: f32 = 0.055;
const WIDEST: f32 = 0.75;
/// In radians: how far it may swing, and how far if it then hangs down.
const SWING: f32 = 0.9;
const DROP: f32 = 1.9;
/// How far it may slide sideways and inward, as shares of its length.
const SLIDES: [[f32; 2]; 3] = [[0.2, 0.1], [0.3, 0.1], [0.3, 0.2]];
/// The share of it that has to end behind the other subject, and the share of its length that may stick out there.
const LEAST_HIDDEN: f32 = 0.2;
const MOST_EXCESS: f32 = 0.5;
/// The way back from a picture is kept on this many cells along the frame's longer side.
const CELLS: f32 = 128.0;

/// `Swing` of `shaders/render/limbs.wgsl`. Places are in the limb's own picture, in domain units.
#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub struct Swing {
    pivot: Vec2,
    /// 0 for no limb.
    angle: f32,
    pub side: f32,
    /// It bends between these distances from the pivot, and is rigid beyond them.
    bend: [f32; 2],
    /// How far it still sticks out at the end, and so has to retreat.
    excess: f32,
    /// The share of its length that it loses on the way, as a stretched leg does when it comes to stand.
    shortening: f32,
    /// Where the pivot lies in the other picture, and how much larger the subject is there.
    end_pivot: Vec2,
    scale: f32,
    padding: [f32; 3],
    /// How far it moves along behind the body, mostly toward the end, when its own thigh has faded.
    slide: Vec2,
}

pub struct Limb {
    pub swing: Swing,
    pub side: usize,
    /// The cells that leave the body.
    pub cells: Vec<usize>,
    /// 1 on and around them, and back over the root.
    pub mask: Raster,
    /// Halfway points that it passes.
    pub sweep: Vec<Vec2>,
}

impl Swing {
    /// In its own picture and in the other, after this `share` of the swing.
    pub(super) fn turned(&self, place: Vec2, share: f32) -> [Vec2; 2] {
        let arm = place - self.pivot;
        let shorter =
            arm - arm.normalize_or_zero() * share * self.shortening * (arm.length() - self.bend[0].max(0.0)).max(0.0);
        let turn = Vec2::from_angle(share * self.angle * smoothstep(arm.length(), self.bend));
        let arm = turn.rotate(shorter) + share * share * self.slide;
        [self.pivot + arm, self.end_pivot + self.scale * arm]
    }
}

/// Between the halfway domain and one picture.
pub struct Passage {
    into: Map,
    pub back: Map,
}

impl Passage {
    pub fn of_both(field: &VectorGrid) -> [Self; 2] {
        let nodes = (field.extent * CELLS).ceil().as_uvec2().max(UVec2::ONE) + 1;
        [-1.0, 1.0].map(|way| {
            let into = Map::new(VectorGrid::from_fn(nodes, field.extent, |place| way * field.at(place)));
            Self { back: into.inverse(), into }
        })
    }

    /// How widely these halfway points are spread in its picture.
    fn size_of(&self, points: &[Vec2]) -> f32 {
        let places = points.iter().map(|own| self.into.carry(*own));
        let middle = places.clone().sum::<Vec2>() / points.len().max(1) as f32;
        places.map(|own| own.distance(middle)).sum::<f32>() + 1e-6
    }
}

struct LimbSearch<'a> {
    /// To its own picture, and to the other.
    passages: [&'a Passage; 2],
    scale: f32,
    side: usize,
    own: &'a Raster,
    other: &'a Raster,
    /// Of its cells, in the domain.
    corner: Vec2,
    cells: Cells,
    ways: Vec<f32>,
}

impl LimbSearch<'_> {
    /// In its own picture.
    fn place(&self, index: usize) -> Vec2 {
        self.passages[0].into.carry(self.corner + (self.own.cell(index).as_vec2() + 0.5) * self.cells.side)
    }

    fn is_at_root(&self, index: usize) -> bool {
        self.ways[index] < ROOT + 2.0 * self.cells.side
    }

    fn swing_of(&self, piece: &[usize]) -> Option<(Swing, Vec<Vec2>)> {
        let most = |values: &[f32]| piece.iter().map(|index| values[*index]).fold(0.0, f32::max);
        let (length, width) = (most(&self.ways), 2.0 * most(&self.own.values));
        let at_root = piece.iter().filter(|index| self.is_at_root(**index));
        let root: Vec<Vec2> = at_root.map(|index| self.place(*index)).collect();
        let middle = root.iter().sum::<Vec2>() / root.len() as f32;
        let spread = root.iter().map(|own| own.distance(middle)).fold(0.0, f32::max);
        let places: Vec<Vec2> = piece.iter().step_by(piece.len().div_ceil(150)).map(|own| self.place(*own)).collect();
        let outward = (places.iter().sum::<Vec2>() / places.len() as f32 - middle).try_normalize()?;
        // Only what is stiff, as a horn is, stands up and is that thin.
        let is_stiff = outward.y < -0.5 && length > 4.0 * width;
        if length < SHORTEST || width.max(spread) > WIDEST * length || is_stiff {
            return None;
        }
        let end_middle = self.passages[1].into.carry(self.passages[0].back.carry(middle));
        // About a joint deep in the body, it moves sideways as it turns. It bends beside its root, which stays.
        let swing = |(angle, depth): (f32, f32), slide: Vec2| {
            let back = ROOT + spread / 2.0 + depth * length;
            let bend = [
                if depth > 0.0 { depth } else { -0.15 } * length,
                back + spread + (0.15 + 0.2 * depth.min(1.0)) * length,
            ];
            let (pivot, end_pivot) = (middle - back * outward, end_middle - self.scale * back * outward);
            Swing {
                pivot,
                end_pivot,
                angle,
                side: self.side as f32,
                bend,
                scale: self.scale,
                slide,
                ..Swing::default()
            }
        };
        let extent = self.own.size.as_vec2() * self.cells.side;
        let share = |swing: Swing, place: &Vec2| {
            (self.passages[1].back.carry(swing.turned(*place, 1.0)[1]) - self.corner) / extent
        };
        // Another lone limb will have gone by then, and deep in the trunk it would be no limb any more.
        let hidden = |swing: Swing| {
            let is_hidden = |place: &Vec2| {
                let share = share(swing, place);
                let (depth, own) = (self.other.at(share), self.own.at(share));
                let index = self.own.index((share * self.own.size.as_vec2()).as_ivec2());
                f32::from(own <= 0.0 || self.ways[index] < OVERLAP)
                    * smoothstep(depth.min(own + OVERLAP), [-OVERLAP, 0.0])
                    * (1.0 - smoothstep(depth - width, [OVERLAP, 3.0 * OVERLAP]))
            };
            places.iter().map(is_hidden).sum::<f32>() / places.len() as f32
        };
        // A leg that is drawn up into the belly looks broken.
        let may_turn = |(angle, depth): &(f32, f32)| {
            let down = Vec2::from_angle(*angle * (1.0 + depth)).rotate(outward).y;
            let most = if down > 0.7 && outward.y > -0.3 { DROP } else { SWING };
            angle.abs() * (1.0 + 1.5 * depth) < most && (down > 0.7 || down > outward.y - 0.15)
        };
        let angles = (-60..60).map(|step| (step as f32 + 0.5) / 60.0 * DROP);
        let ways = angles.flat_map(|angle| [0.0, 0.4, 1.0].map(|depth| (angle, depth))).filter(may_turn);
        let stays_behind = |slide: &Vec2| {
            let ends = [0.5, 1.0].into_iter().flat_map(|share| root.iter().map(move |own| *own + share * *slide));
            ends.map(|own| self.passages[1].back.carry(end_middle + self.scale * (own - middle)))
                .all(|own| self.other.at((own - self.corner) / extent) > 0.0)
        };
        let slides = SLIDES.into_iter().flat_map(|own| [-1.0, 1.0].map(|way| Vec2::new(-own[1], way * own[0])));
        let slides = slides.map(|own| length * outward.rotate(own)).filter(stays_behind);
        let slides: Vec<Vec2> = slides.chain([Vec2::ZERO]).collect();
        let merits = ways
            .flat_map(|way| slides.iter().map(move |slide| (way, *slide)))
            .filter(|(way, slide)| way.1 == 0.0 || *slide == Vec2::ZERO)
            .map(|(way, slide)| {
                let own = swing(way, slide);
                (hidden(own) - 0.1 * way.0.abs() - 0.08 * way.1 - 0.45 * slide.length() / length, own)
            });
        let (_, best) = merits.max_by(|first, second| first.0.total_cmp(&second.0))?;
        let excess = |own: Swing| places.iter().map(|place| -self.other.at(share(own, place))).fold(0.0, f32::max);
        if hidden(best) <= LEAST_HIDDEN || excess(best) >= MOST_EXCESS * length {
            return None;
        }
        let shortened = [0.0, 0.1, 0.2, 0.3].map(|shortening| Swing { shortening, ..best });
        let merits = shortened.map(|own| (hidden(own) - 0.15 * own.shortening, own));
        let (_, best) = merits.into_iter().max_by(|first, second| first.0.total_cmp(&second.0))?;
        let sweep = (0..=8).flat_map(|step| places.iter().map(move |place| best.turned(*place, step as f32 / 8.0)));
        let halfway = sweep.step_by(3).flat_map(|ends| [0, 1].map(|own| self.passages[own].back.carry(ends[own])));
        let around = |place: Vec2| {
            [Vec2::ONE, Vec2::NEG_ONE, Vec2::ONE.perp(), -Vec2::ONE.perp()].map(|way| place + OVERLAP * way)
        };
        Some((Swing { excess: excess(best), ..best }, halfway.flat_map(around).collect()))
    }

    /// Two legs whose hooves touch are one piece with two roots. They are parted where it is thinnest.
    fn by_roots(&self, piece: &[usize]) -> Vec<Vec<usize>> {
        let mut is_own = vec![false; self.ways.len()];
        piece.iter().for_each(|index| is_own[*index] = true);
        let mut parts = pieces(self.own, |index| is_own[index] && self.is_at_root(index));
        // The bits of positive floats have their order.
        let entry = |index: usize, part: usize| (self.own.values[index].to_bits(), index, part);
        let mut front = BinaryHeap::new();
        for (part, root) in parts.iter_mut().enumerate() {
            front.extend(root.drain(..).map(|index| entry(index, part)));
        }
        while let Some((_, index, part)) = front.pop() {
            if std::mem::take(&mut is_own[index]) {
                parts[part].push(index);
                front.extend(
                    self.cells.neighbours(index).take(8).filter(|own| is_own[own.0]).map(|own| entry(own.0, part)),
                );
            }
        }
        // A small root may have been overrun by another.
        parts.retain(|part| !part.is_empty());
        parts
    }

    fn limb(&self, piece: Vec<usize>) -> Option<Limb> {
        let (swing, sweep) = self.swing_of(&piece)?;
        let mut ways = vec![f32::MAX; self.ways.len()];
        piece.iter().for_each(|index| ways[*index] = 0.0);
        let reach = piece.iter().map(|index| self.place(*index).distance(swing.pivot)).fold(0.0, f32::max) + OVERLAP;
        self.cells.walk(&mut ways, |own| self.own.values[own] > 0.0 && self.place(own).distance(swing.pivot) < reach);
        let shares = ways.iter().map(|way| 1.0 - smoothstep(*way, [OVERLAP / 2.0, OVERLAP])).collect();
        Some(Limb { swing, side: self.side, cells: piece, mask: self.cells.carried_outward(self.own, shares), sweep })
    }
}

/// The largest of both subjects. `depths` are their signed distances in the halfway domain, on cells from this `corner`.
pub fn limbs(depths: &[Raster; 2], passages: &[Passage; 2], corner: Vec2, cell: f32) -> Vec<Limb> {
    let shared = (0..depths[0].values.len()).step_by(7).filter(|own| depths.iter().all(|map| map.values[*own] > 0.0));
    let shared: Vec<Vec2> = shared.map(|own| corner + (depths[0].cell(own).as_vec2() + 0.5) * cell).collect();
    let sizes = passages.each_ref().map(|own| own.size_of(&shared));
    let of_side = |side: usize| {
        let (own, other) = (&depths[side], &depths[1 - side]);
        let cells = Cells { size: own.size.as_ivec2(), side: cell };
        let ways = cells.ways_from_shared(own, other);
        let (passages, scale) = ([&passages[side], &passages[1 - side]], sizes[1 - side] / sizes[side]);
        let subject = LimbSearch { passages, scale, side, own, other, corner, ways, cells };
        let whole_or_parted = |piece: Vec<usize>| match subject.limb(piece.clone()) {
            Some(whole) => vec![whole],
            None => Some(subject.by_roots(&piece))
                .filter(|parts| parts.len() > 1)
                .into_iter()
                .flatten()
                .filter_map(|part| subject.limb(part))
                .collect(),
        };
        let long = pieces(own, |index| (ROOT..f32::MAX).contains(&subject.ways[index]));
        let long = long.into_iter().filter(|piece| piece.iter().any(|index| subject.ways[*index] >= SHORTEST));
        long.flat_map(whole_or_parted).take(MOST_LIMBS).collect::<Vec<Limb>>()
    };
    let mut limbs: Vec<Limb> = parallel::map(vec![0, 1], of_side).into_iter().flatten().collect();
    limbs.sort_by_key(|own| std::cmp::Reverse(own.cells.len()));
    limbs.truncate(MOST_LIMBS);
    limbs
}

/// Both subjects' signed distances in red and green, with the limbs' cells just outside.
pub fn without(limbs: &[Limb], [from, to]: &[Raster; 2], cell: f32) -> Vec<Vec4> {
    let mut texels: Vec<Vec4> =
        from.values.iter().zip(&to.values).map(|(from, to)| Vec4::new(*from, *to, 0.0, 0.0)).collect();
    for limb in limbs {
        limb.cells.iter().for_each(|index| texels[*index][limb.side] = -cell);
    }
    texels
}
