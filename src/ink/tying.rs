//! Tying two outlines together, place by place and in order (after Sederberg and Greenwood 1992).
//!
//! The cost is the elastic one of Srivastava et al. (2011), so edges that run the same way find each other, and with
//! them the corners. A second term keeps partners at like places in their boxes.

use glam::Vec2;

use super::ring::Ring;

/// How many samples each outline may advance in one step.
const STEPS: [[usize; 2]; 7] = [[1, 1], [1, 2], [2, 1], [1, 3], [3, 1], [1, 0], [0, 1]];
/// The weight of the places, beside the directions.
const REMOTENESS: f32 = 3.0;
/// What the tie gains by passing through a guide.
const GUIDE_GAIN: f32 = 10.0;
/// A guide counts for an outline within this share of its size.
const GUIDE_REACH: f32 = 0.12;

struct SampledRing {
    ring: Ring,
    indices: Vec<usize>,
    /// Each sample's place in the box.
    shares: Vec<Vec2>,
    /// For each sample and each advance to it: the chord over the root of its length, and the length of the arc.
    arcs: Vec<[(Vec2, f32); 4]>,
}

impl SampledRing {
    fn new(ring: &Ring, count: usize, guides: impl Iterator<Item = Vec2>) -> Self {
        let ring = ring.subdivided(ring.length() / (3 * count) as f32);
        let (mut indices, bounds) = (ring.samples(count), ring.bounds());
        indices.extend(guides.map(|place| ring.nearest_index(place)));
        indices.sort_unstable();
        indices.dedup();
        let (size, count) = (bounds.size().length().max(1e-9), indices.len());
        let place = |sample: usize| ring.0[indices[sample % count]] / size;
        let arc = |end: usize, advance: usize| {
            let start = end + 3 * count - advance;
            let chord = place(end) - place(start);
            let length = (start..start + advance).map(|own| place(own).distance(place(own + 1))).sum();
            (chord / chord.length().max(1e-12).sqrt(), length)
        };
        let arcs = (0..count).map(|end| [0, 1, 2, 3].map(|advance| arc(end, advance))).collect();
        Self { shares: indices.iter().map(|own| bounds.share_of(ring.0[*own])).collect(), ring, indices, arcs }
    }

    fn nearest(&self, place: Vec2) -> usize {
        Ring(self.indices.iter().map(|own| self.ring.0[*own]).collect()).nearest_index(place)
    }

    /// The points between two samples, each with its share of the way.
    fn between(&self, start: usize, end: usize) -> Vec<(f32, Vec2)> {
        let [first, last] = [start, end].map(|own| self.indices[own % self.indices.len()]);
        let points: Vec<Vec2> =
            if start == end { vec![self.ring.0[first]; 2] } else { self.ring.stretch(first, last).collect() };
        let mut gone = vec![0.0];
        points.windows(2).for_each(|edge| gone.push(gone[gone.len() - 1] + edge[0].distance(edge[1]) + 1e-9));
        gone.iter().map(|own| own / gone[gone.len() - 1]).zip(points).collect()
    }
}

pub struct Tie {
    pub cost: f32,
    sides: [SampledRing; 2],
    /// Pairs of samples, once round. Their numbers count on past the last.
    path: Vec<[usize; 2]>,
}

/// The cheapest path once round both outlines from `start`. `gains` are for each pair of samples.
fn cheapest([from, to]: &[SampledRing; 2], gains: &[f32], start: [usize; 2]) -> (f32, Vec<[usize; 2]>) {
    let (rows, columns) = (from.indices.len(), to.indices.len());
    let mut best = vec![(f32::MAX, 0_u8); (rows + 1) * (columns + 1)];
    best[0].0 = 0.0;
    for (row, column) in (0..=rows).flat_map(|row| (0..=columns).map(move |column| (row, column))).skip(1) {
        let (own, other) = ((start[0] + row) % rows, (start[1] + column) % columns);
        let weight = 1.0 + REMOTENESS * from.shares[own].distance_squared(to.shares[other]);
        let mut least = (f32::MAX, 0);
        for (step, [down, across]) in (0..).zip(STEPS).filter(|(_, step)| step[0] <= row && step[1] <= column) {
            let (first, second) = (from.arcs[own][down], to.arcs[other][across]);
            let before = best[(row - down) * (columns + 1) + column - across].0;
            let cost = before + weight * (first.1 + second.1) - 2.0 * first.0.dot(second.0);
            if cost < least.0 {
                least = (cost, step);
            }
        }
        best[row * (columns + 1) + column] = (least.0 - gains[own * columns + other], least.1);
    }
    let back = |[row, column]: &[usize; 2]| {
        let [down, across] = STEPS[usize::from(best[row * (columns + 1) + column].1)];
        (row + column > 0).then(|| [row - down, column - across])
    };
    let path = std::iter::successors(Some([rows, columns]), back).map(|own| [own[0] + start[0], own[1] + start[1]]);
    let mut path: Vec<[usize; 2]> = path.collect();
    path.reverse();
    (best[best.len() - 1].0, path)
}

impl Tie {
    /// On about `count` samples of each. Guides that lie near both outlines are met, as far as their order allows.
    pub fn new(rings: [&Ring; 2], guides: &[[Vec2; 2]], count: usize) -> Self {
        let is_near = |ring: &Ring, place: Vec2| ring.distance_to(place) < GUIDE_REACH * ring.bounds().size().length();
        let mut guides: Vec<&[Vec2; 2]> =
            guides.iter().filter(|own| is_near(rings[0], own[0]) && is_near(rings[1], own[1])).collect();
        guides = guides.iter().step_by(guides.len().div_ceil(count / 2).max(1)).copied().collect();
        let sides = [0, 1].map(|side| SampledRing::new(rings[side], count, guides.iter().map(|own| own[side])));
        let (rows, columns) = (sides[0].indices.len(), sides[1].indices.len());
        let mut starts: Vec<[usize; 2]> =
            guides.iter().map(|own| [0, 1].map(|side| sides[side].nearest(own[side]))).collect();
        let mut gains = vec![0.0; rows * columns];
        starts.iter().for_each(|[row, column]| gains[row * columns + column] = GUIDE_GAIN);
        if starts.is_empty() {
            let corner = Ring(sides[0].shares.clone()).nearest_index(Vec2::NEG_ONE);
            starts.extend((0..12).map(|own| [corner, own * columns / 12]));
            let distance = |own: &[usize; 2]| sides[0].shares[corner].distance(sides[1].shares[own[1]]);
            starts.sort_by(|first, second| distance(first).total_cmp(&distance(second)));
        }
        let tries = starts.into_iter().take(5).map(|start| cheapest(&sides, &gains, start));
        let (_, rough) = tries.min_by(|first, second| first.0.total_cmp(&second.0)).expect("there is a start");
        // A path is forced at its start, and free far from it.
        let (cost, path) = cheapest(&sides, &gains, rough[rough.len() / 2]);
        Self { cost, sides, path }
    }

    /// Both outlines whole, with partners at the same index.
    pub fn rings(&self) -> [Ring; 2] {
        let mut rings = [Ring(Vec::new()), Ring(Vec::new())];
        for step in self.path.windows(2) {
            let lines = [0, 1].map(|side| self.sides[side].between(step[0][side], step[1][side]));
            let mut shares: Vec<f32> = lines.iter().flatten().map(|own| own.0).filter(|own| *own < 1.0).collect();
            shares.sort_by(f32::total_cmp);
            shares.dedup();
            for (ring, line) in rings.iter_mut().zip(&lines) {
                ring.0.extend(shares.iter().map(|share| {
                    let next = line.partition_point(|own| own.0 <= *share);
                    let (start, end) = (line[next - 1], line[next]);
                    start.1.lerp(end.1, (share - start.0) / (end.0 - start.0))
                }));
            }
        }
        rings
    }
}
