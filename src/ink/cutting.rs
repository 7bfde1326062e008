//! Slitting a piece open to one of its holes, and cutting it into parts for several partners.

use glam::{Vec2, Vec3};

use super::ring::{Bounds, Piece, Ring, cross};

/// What it costs, as a length over the piece's size, to miss the wanted areas and the wanted direction wholly.
const UNEVEN: f32 = 3.0;
const ASKEW: f32 = 1.0;

fn is_clear(piece: &Piece, line: [Vec2; 2]) -> bool {
    !piece.rings().flat_map(Ring::edges).any(|edge| cross(edge, line))
        && [0.1, 0.5, 0.9].iter().all(|share| piece.depth_at(line[0].lerp(line[1], *share)) > 1e-6)
}

fn refined(piece: &Piece) -> Piece {
    let fine = |ring: &Ring| ring.subdivided(ring.length() / 128.0);
    Piece { outer: fine(&piece.outer), holes: piece.holes.iter().map(fine).collect() }
}

/// The piece with that hole joined to its outside by a slit of no width, in up to eight ways, the shortest first.
pub fn slit(piece: &Piece, hole: usize) -> Vec<Piece> {
    let piece = refined(piece);
    let (outer, inner) = (&piece.outer, &piece.holes[hole]);
    let ends = inner.samples(8).into_iter().map(|own| (own, outer.nearest_index(inner.0[own])));
    let mut ends: Vec<(usize, usize)> = ends.filter(|own| is_clear(&piece, [inner.0[own.0], outer.0[own.1]])).collect();
    let length = |own: &(usize, usize)| inner.0[own.0].distance(outer.0[own.1]);
    ends.sort_by(|first, second| length(first).total_cmp(&length(second)));
    let opened = |(within, without): (usize, usize)| {
        let mut holes = piece.holes.clone();
        holes.remove(hole);
        Piece { outer: Ring(outer.stretch(without, without).chain(inner.stretch(within, within)).collect()), holes }
    };
    ends.into_iter().take(8).map(opened).collect()
}

/// The best straight cut, with its cost. The first part has about this `share` of the area, and the second lies `onward`.
fn cut_across(piece: &Piece, share: f32, onward: Vec2) -> Option<(f32, [Piece; 2])> {
    let piece = refined(piece);
    let (outer, total, origin) = (&piece.outer, piece.area(), piece.outer.centroid());
    // The area and the moment of the fan from the origin, up to each point. A hole counts at its nearest point.
    let fan = |[start, end]: [Vec2; 2]| {
        ((start + end - 2.0 * origin) / 3.0).extend(1.0) * (start - origin).perp_dot(end - origin) / 2.0
    };
    let mut steps: Vec<Vec3> = outer.edges().map(fan).collect();
    for hole in &piece.holes {
        steps[outer.nearest_index(hole.centroid())] += (hole.centroid() - origin).extend(1.0) * hole.area();
    }
    let mut sums = vec![Vec3::ZERO];
    steps.iter().for_each(|step| sums.push(sums[sums.len() - 1] + *step));
    let (whole, samples, size) = (sums[steps.len()], outer.samples(96), piece.bounds().size().max_element());
    let cost = |start: usize, end: usize| {
        let around = if end > start { Vec3::ZERO } else { whole };
        let own = around + sums[end] - sums[start] + fan([outer.0[end], outer.0[start]]);
        let way = (whole - own).truncate() / (whole - own).z - own.truncate() / own.z;
        let askew = (1.0 - way.normalize_or_zero().dot(onward)) / 2.0;
        let length = outer.0[start].distance(outer.0[end]) / size;
        let is_sound = (0.02..0.98).contains(&(own.z / total));
        is_sound.then(|| (length + UNEVEN * (own.z / total - share).abs() + ASKEW * askew, start, end))
    };
    let pairs = samples.iter().flat_map(|start| samples.iter().map(move |end| (*start, *end)));
    let mut cuts: Vec<_> = pairs.filter(|own| own.0 != own.1).filter_map(|(start, end)| cost(start, end)).collect();
    cuts.sort_by(|first, second| first.0.total_cmp(&second.0));
    // Beside a slit two points share a place, and only one of them faces the cut.
    let faces = |own: usize, other: usize| {
        let (way, count) = (outer.0[other] - outer.0[own], outer.0.len());
        let turn = |to: Vec2| (outer.at(own + 1) - outer.0[own]).angle_to(to).rem_euclid(std::f32::consts::TAU);
        turn(way) < turn(outer.at(own + count - 1) - outer.0[own])
    };
    let (cost, start, end) = cuts.into_iter().find(|(_, start, end)| {
        faces(*start, *end) && faces(*end, *start) && is_clear(&piece, [outer.0[*start], outer.0[*end]])
    })?;
    let part = |(first, last)| {
        let outer = Ring(outer.stretch(first, last).collect());
        Piece { holes: piece.holes.iter().filter(|hole| outer.encloses(hole.0[0])).cloned().collect(), outer }
    };
    Some((cost, [(start, end), (end, start)].map(part)))
}

/// A part of the piece for each partner, which is given by its middle and its area.
pub fn parts(piece: &Piece, partners: &[(Vec2, f32)]) -> Vec<Piece> {
    if partners.len() < 2 {
        return vec![piece.clone()];
    }
    let spread = Bounds::around(partners.iter().map(|own| own.0)).size();
    let (onward, mut order) = (if spread.x >= spread.y { Vec2::X } else { Vec2::Y }, Vec::from_iter(0..partners.len()));
    order.sort_by(|first, second| partners[*first].0.dot(onward).total_cmp(&partners[*second].0.dot(onward)));
    let halves: [&[usize]; 2] = order.split_at(order.len() / 2).into();
    let [before, after] = halves.map(|half| half.iter().map(|own| partners[*own].1).sum::<f32>());
    // A ring needs two cuts.
    let largest =
        (0..piece.holes.len()).min_by(|one, two| piece.holes[*one].area().total_cmp(&piece.holes[*two].area()));
    let opened = largest.map(|hole| slit(piece, hole)).unwrap_or_default();
    let ways = [(0.0, piece)].into_iter().chain(opened.iter().map(|own| (0.2, own)));
    let cuts = ways
        .filter_map(|(fee, own)| cut_across(own, before / (before + after), onward).map(|own| (fee + own.0, own.1)));
    let best = cuts.min_by(|first, second| first.0.total_cmp(&second.0));
    let mut all = vec![piece.clone(); partners.len()];
    for (half, part) in halves.into_iter().zip(best.map_or_else(|| [piece.clone(), piece.clone()], |own| own.1)) {
        let own = parts(&part, &half.iter().map(|own| partners[*own]).collect::<Vec<_>>());
        half.iter().zip(own).for_each(|(index, part)| all[*index] = part);
    }
    all
}
