//! Closed outlines, and the pieces of ink that they bound.

use glam::Vec2;

/// The ink lies to its left, so a piece's own has a positive area and a hole's a negative one.
#[derive(Clone)]
pub struct Ring(pub Vec<Vec2>);

#[derive(Clone, Copy)]
pub struct Bounds {
    pub low: Vec2,
    pub high: Vec2,
}

#[derive(Clone)]
pub struct Piece {
    pub outer: Ring,
    pub holes: Vec<Ring>,
}

impl Bounds {
    pub fn around(places: impl IntoIterator<Item = Vec2>) -> Self {
        let nothing = Self { low: Vec2::MAX, high: Vec2::MIN };
        places.into_iter().fold(nothing, |own, place| Self { low: own.low.min(place), high: own.high.max(place) })
    }

    pub fn of_pieces<'a>(pieces: impl IntoIterator<Item = &'a Piece>) -> Self {
        Self::around(pieces.into_iter().flat_map(|piece| piece.outer.0.iter().copied()))
    }

    pub fn size(self) -> Vec2 {
        self.high - self.low
    }

    pub fn middle(self) -> Vec2 {
        self.low.midpoint(self.high)
    }

    /// The sides by which places are measured. A bar's width is no measure of anything.
    fn span(self) -> Vec2 {
        self.size().max(Vec2::splat(0.35 * self.size().max_element() + 1e-9))
    }

    /// From about −0.5 to 0.5.
    pub fn share_of(self, place: Vec2) -> Vec2 {
        (place - self.middle()) / self.span()
    }

    pub fn place_of(self, share: Vec2) -> Vec2 {
        self.middle() + share * self.span()
    }
}

pub fn nearest_on([start, end]: [Vec2; 2], place: Vec2) -> Vec2 {
    let way = end - start;
    start + way * ((place - start).dot(way) / way.length_squared().max(1e-20)).clamp(0.0, 1.0)
}

/// Whether each has the other's ends strictly on both its sides.
pub fn cross(first: [Vec2; 2], second: [Vec2; 2]) -> bool {
    let straddles = |[start, end]: [Vec2; 2], other: [Vec2; 2]| {
        let [one, two] = other.map(|own| (end - start).perp_dot(own - start) / (end - start).length().max(1e-12));
        one.min(two) < -1e-6 && one.max(two) > 1e-6
    };
    straddles(first, second) && straddles(second, first)
}

impl Ring {
    /// Indices go round.
    pub fn at(&self, index: usize) -> Vec2 {
        self.0[index % self.0.len()]
    }

    pub fn edges(&self) -> impl Iterator<Item = [Vec2; 2]> + Clone {
        self.0.iter().zip(self.0.iter().cycle().skip(1)).map(|(start, end)| [*start, *end])
    }

    pub fn area(&self) -> f32 {
        self.edges().map(|[start, end]| (start - self.0[0]).perp_dot(end - self.0[0])).sum::<f32>() / 2.0
    }

    pub fn length(&self) -> f32 {
        self.edges().map(|[start, end]| start.distance(end)).sum()
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.0.iter().copied())
    }

    /// Of what it encloses.
    pub fn centroid(&self) -> Vec2 {
        let (origin, area) = (self.0[0], self.area());
        let moments = self.edges().map(|edge| edge.map(|own| own - origin)).map(|[a, b]| (a + b) * a.perp_dot(b));
        if area.abs() > 1e-12 { origin + moments.sum::<Vec2>() / (6.0 * area) } else { origin }
    }

    pub fn encloses(&self, place: Vec2) -> bool {
        let passes = |[start, end]: &[Vec2; 2]| {
            (start.y > place.y) != (end.y > place.y)
                && start.x + (end.x - start.x) * (place.y - start.y) / (end.y - start.y) < place.x
        };
        self.edges().filter(passes).count() % 2 == 1
    }

    pub fn distance_to(&self, place: Vec2) -> f32 {
        self.edges().map(|edge| nearest_on(edge, place).distance_squared(place)).fold(f32::MAX, f32::min).sqrt()
    }

    pub fn nearest_index(&self, place: Vec2) -> usize {
        let distance = |index: &usize| self.0[*index].distance_squared(place);
        (0..self.0.len()).min_by(|first, second| distance(first).total_cmp(&distance(second))).unwrap_or(0)
    }

    /// The points from `first` round to `last`, with both.
    pub fn stretch(&self, first: usize, last: usize) -> impl Iterator<Item = Vec2> {
        (first..=if last > first { last } else { last + self.0.len() }).map(|index| self.at(index))
    }

    /// The indices of the points that keep it within `tolerance`, in order (Douglas and Peucker 1973).
    pub fn salient(&self, tolerance: f32) -> Vec<usize> {
        let furthest = |range: std::ops::Range<usize>, edge: [Vec2; 2]| {
            let misses = range.map(|index| (nearest_on(edge, self.at(index)).distance(self.at(index)), index));
            misses.max_by(|first, second| first.0.total_cmp(&second.0))
        };
        let count = self.0.len();
        let first = furthest(0..count, [self.bounds().middle(); 2]).map_or(0, |own| own.1);
        let (mut kept, mut spans) = (vec![first], vec![(first, first + count)]);
        while let Some((start, end)) = spans.pop() {
            if let Some((miss, index)) = furthest(start + 1..end, [self.at(start), self.at(end)])
                && (miss > tolerance || kept.len() < 3)
            {
                kept.push(index % count);
                spans.extend([(start, index), (index, end)]);
            }
        }
        kept.sort_unstable();
        kept
    }

    /// The same line, with no edge longer than `spacing`.
    pub fn subdivided(&self, spacing: f32) -> Self {
        let points = |[start, end]: [Vec2; 2]| {
            let count = (start.distance(end) / spacing.max(1e-9)).ceil().max(1.0);
            (0..count as usize).map(move |step| start.lerp(end, step as f32 / count))
        };
        Self(self.edges().flat_map(points).collect())
    }

    /// About `count` indices that are evenly spread and take in every corner, if the edges are short enough.
    pub fn samples(&self, count: usize) -> Vec<usize> {
        let spacing = self.length() / count as f32;
        let (corners, mut samples) = (self.salient(0.15 * spacing), Vec::new());
        for (start, end) in corners.iter().zip(corners.iter().skip(1).copied().chain([corners[0] + self.0.len()])) {
            let length = self.at(*start).distance(self.at(end));
            let (step, mut gone) = (length / (length / spacing).round().max(1.0), 0.0);
            samples.push(*start);
            for index in start + 1..end {
                let edge = self.at(index - 1).distance(self.at(index));
                gone += edge;
                if gone + edge / 2.0 > step && self.at(index).distance(self.at(end)) > step / 2.0 {
                    samples.push(index % self.0.len());
                    gone -= step;
                }
            }
        }
        samples.sort_unstable();
        samples
    }
}

impl Piece {
    pub fn rings(&self) -> impl Iterator<Item = &Ring> + Clone {
        [&self.outer].into_iter().chain(&self.holes)
    }

    pub fn area(&self) -> f32 {
        self.rings().map(Ring::area).sum()
    }

    pub fn bounds(&self) -> Bounds {
        self.outer.bounds()
    }

    /// The distance to its edge, positive in the ink.
    pub fn depth_at(&self, place: Vec2) -> f32 {
        let distance = self.rings().map(|ring| ring.distance_to(place)).fold(f32::MAX, f32::min);
        if self.rings().filter(|ring| ring.encloses(place)).count() % 2 == 1 { distance } else { -distance }
    }

    pub fn mapped(&self, map: impl Fn(Vec2) -> Vec2) -> Self {
        let ring = |own: &Ring| Ring(own.0.iter().copied().map(&map).collect());
        Self { outer: ring(&self.outer), holes: self.holes.iter().map(ring).collect() }
    }
}
