//! Lines that stay still, and what they leave of a guide's pull.

use glam::{UVec2, Vec2};

use super::patch::LocalPatch;
use crate::error::Result;
use crate::picture::smoothstep;
use crate::progress::Progress;

/// In cells. Nodes this near are still, so that every cell on a barrier is. From the second distance on they are free.
const STILL: [f32; 2] = [1.5, 4.0];
/// In cells: how far a barrier may be from its straightened form.
const ROUNDING: f32 = 0.08;
/// A mover's speed toward a barrier and along it, in its distances from it. It can close four fifths of a gap unslowed.
const MOST_CLOSING: f32 = 4.0;
const MOST_SLIDING: f32 = 8.0;

#[derive(Clone, Copy)]
pub struct Segment {
    start: Vec2,
    direction: Vec2,
    length: f32,
}

impl Segment {
    fn new(start: Vec2, end: Vec2) -> Self {
        Self { start, direction: (end - start).normalize_or(Vec2::X), length: start.distance(end) }
    }

    /// How far along its line a place is, and how far from that.
    fn offset(&self, place: Vec2) -> Vec2 {
        Vec2::new(self.direction.dot(place - self.start), self.direction.perp_dot(place - self.start).abs())
    }

    fn nearest(&self, place: Vec2) -> Vec2 {
        self.start + self.direction * self.offset(place).x.clamp(0.0, self.length)
    }

    fn distance(&self, place: Vec2) -> f32 {
        self.nearest(place).distance(place)
    }

    /// The length of the shortest way between two places that touches it.
    pub fn detour(&self, ends: [Vec2; 2]) -> f32 {
        let [first, second] = ends.map(|end| self.offset(end));
        let along = first.x + (second.x - first.x) * first.y / (first.y + second.y).max(1e-12);
        let touch = Vec2::X * along.clamp(0.0, self.length);
        first.distance(touch) + second.distance(touch)
    }
}

/// As few segments as stay within `tolerance` of a line.
fn straightened(line: &[Vec2], tolerance: f32) -> Vec<Segment> {
    let (mut segments, mut parts) = (Vec::new(), vec![line]);
    while let Some(part) = parts.pop().filter(|part| !part.is_empty()) {
        let chord = Segment::new(part[0], part[part.len() - 1]);
        let bulges = part.iter().map(|place| chord.distance(*place)).enumerate();
        match bulges.max_by(|first, second| first.1.total_cmp(&second.1)) {
            Some((index, bulge)) if bulge > tolerance && 0 < index && index + 1 < part.len() => {
                parts.extend([&part[..=index], &part[index..]]);
            }
            _ => segments.push(chord),
        }
    }
    segments
}

pub struct Barriers {
    pub patch: LocalPatch,
    segments: Vec<Segment>,
    /// Each node's distance from the nearest, where that is within reach.
    pub clearances: Vec<f32>,
}

impl Barriers {
    pub fn new(lines: &[Vec<Vec2>], patch: &LocalPatch, reach: f32, progress: Progress) -> Result<Self> {
        let segments = lines.iter().flat_map(|line| straightened(line, ROUNDING * patch.cell()));
        let segments: Vec<Segment> = segments.map(|own| Segment { start: own.start - patch.corner, ..own }).collect();
        let mut clearances = vec![f32::MAX; patch.nodes.element_product() as usize];
        let reach = reach.max(STILL[1] * patch.cell());
        for (index, segment) in segments.iter().enumerate() {
            progress.report(index as f32 / segments.len() as f32)?;
            let (start, end) = (segment.start, segment.start + segment.direction * segment.length);
            let [first, past] = patch.nodes_within(start.min(end) - reach, start.max(end) + reach);
            for node in (first.y..past.y).flat_map(|y| (first.x..past.x).map(move |x| UVec2::new(x, y))) {
                let clearance = &mut clearances[(node.y * patch.nodes.x + node.x) as usize];
                *clearance = clearance.min(segment.distance(node.as_vec2() * patch.spacing));
            }
        }
        Ok(Self { patch: *patch, segments, clearances })
    }

    /// The segments within `radius` of a place, each with its distance, the nearest first.
    pub fn near(&self, place: Vec2, radius: f32) -> Vec<(f32, Segment)> {
        let mut near: Vec<_> = self.segments.iter().map(|segment| (segment.distance(place), *segment)).collect();
        near.retain(|(distance, _)| *distance < radius);
        near.sort_by(|first, second| first.0.total_cmp(&second.0));
        near
    }

    /// As much of a mover's travel as it may make from here. It slows as it nears a barrier, and so never arrives.
    pub fn allowed(&self, place: Vec2, travel: Vec2) -> Vec2 {
        let ways = self.segments.iter().map(|segment| segment.nearest(place) - place);
        let Some(way) = ways.min_by_key(|way| way.length_squared().to_bits()) else { return travel };
        let (toward, distance) = way.normalize_and_length();
        let (closing, sliding) = (travel.dot(toward), travel.dot(toward.perp()));
        let slowed = Vec2::new(
            closing.min(MOST_CLOSING * distance),
            sliding.abs().min(MOST_SLIDING * distance).copysign(sliding),
        );
        self.freedom(distance) * toward.rotate(slowed)
    }

    /// From 0 to 1: how freely a place moves that is this far from a barrier.
    pub fn freedom(&self, clearance: f32) -> f32 {
        smoothstep(clearance / self.patch.cell(), STILL)
    }
}
