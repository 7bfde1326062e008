//! Guides on their way: loose points, or a line through them.

use std::collections::HashSet;

use glam::Vec2;

use super::patch::LocalPatch;

/// Lines are cut into no more pieces than this, in all.
const MOST_PIECES: f32 = 40_000.0;
/// Of more movers than this, those that crowd each other are left to the narrower bumps.
const CROWD: usize = 400;

#[derive(Clone, Copy)]
pub struct Mover {
    pub place: Vec2,
    /// Its whole way, from start to goal.
    pub travel: Vec2,
}

impl Mover {
    fn toward(self, other: Self, share: f32) -> Self {
        Self { place: self.place.lerp(other.place, share), travel: self.travel.lerp(other.travel, share) }
    }
}

pub struct MoverChain {
    pub(super) movers: Vec<Mover>,
    is_line: bool,
}

impl MoverChain {
    /// Each is a start and a goal.
    pub fn of_points(ends: impl Iterator<Item = [Vec2; 2]>) -> Self {
        Self {
            movers: ends.map(|[start, goal]| Mover { place: start, travel: goal - start }).collect(),
            is_line: false,
        }
    }

    pub fn of_line(ends: impl Iterator<Item = [Vec2; 2]>) -> Self {
        Self { is_line: true, ..Self::of_points(ends) }
    }

    /// Each piece of a line, and its length at the start or at the goal, whichever is more.
    fn pieces(&self) -> impl Iterator<Item = (&[Mover], f32)> {
        self.movers.windows(2).filter(|_| self.is_line).map(|ends| {
            let way = ends[1].place - ends[0].place;
            (ends, way.length().max((way + ends[1].travel - ends[0].travel).length()))
        })
    }

    fn length(&self) -> f32 {
        self.pieces().map(|(_, length)| length).sum()
    }

    /// A line's are evenly spread, about `gap` apart.
    fn movers_apart(&self, gap: f32) -> Vec<Mover> {
        let Some(last) = self.movers.last().filter(|_| self.is_line) else { return self.movers.clone() };
        let (total, mut movers, mut covered) = (self.length(), Vec::new(), 0.0);
        let count = (total / gap).ceil();
        for (ends, length) in self.pieces() {
            while (movers.len() as f32) < count
                && let next = movers.len() as f32 * total / count
                && next < covered + length
            {
                movers.push(ends[0].toward(ends[1], (next - covered) / length));
            }
            covered += length;
        }
        movers.push(*last);
        movers
    }
}

/// The strands in the patch's coordinates, their lines cut fine enough to bend around what they meet.
pub fn within(mut strands: Vec<MoverChain>, patch: &LocalPatch) -> Vec<MoverChain> {
    let gap = patch.cell().max(strands.iter().map(MoverChain::length).sum::<f32>() / MOST_PIECES);
    for strand in &mut strands {
        strand.movers = strand.movers_apart(gap);
        strand.movers.iter_mut().for_each(|mover| mover.place -= patch.corner);
    }
    strands
}

/// The movers on the patch that stand for all, at about this `gap`.
pub fn sampled(strands: &[MoverChain], patch: &LocalPatch, gap: f32) -> Vec<Mover> {
    let movers = strands.iter().flat_map(|strand| strand.movers_apart(gap));
    let mut movers: Vec<Mover> = movers.filter(|mover| patch.contains(mover.place)).collect();
    if movers.len() > CROWD {
        let mut taken = HashSet::new();
        movers.retain(|mover| taken.insert((mover.place / gap).as_uvec2()));
    }
    movers
}
