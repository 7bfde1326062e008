//! One piece of ink on its way into another.

use glam::{Affine2, Mat2, Vec2};

use super::cutting::slit;
use super::likeness::similarity;
use super::pairing::assignment;
use super::ring::{Piece, Ring, cross};
use super::tying::Tie;

/// With more spare holes than this, as in a stencil, none is slit open.
const MOST_SLITS: usize = 3;
/// The area may stray by this share from what lies between the ends' before the outline is moved to make up for it.
const SLACK: f32 = 0.05;

/// Its two ends have partners at the same indices.
pub struct Strand {
    pub ends: [Piece; 2],
    /// The angle by which it turns as a whole.
    turn: f32,
    /// Whether it is two shapes, whose mix may be thinner or fatter than either.
    is_mixed: bool,
    only_side: Option<usize>,
}

fn sample_count(rings: [&Ring; 2]) -> usize {
    let winding = |ring: &Ring| ring.length() / ring.bounds().size().length().max(1e-9);
    ((24.0 * winding(rings[0]).max(winding(rings[1]))) as usize).clamp(32, 400)
}

fn tied(pieces: [&Piece; 2], guides: &[[Vec2; 2]]) -> Tie {
    let rings = pieces.map(|own| &own.outer);
    Tie::new(rings, guides, sample_count(rings) / 2)
}

/// How often the outlines cross in mid-morph.
fn tangles(rings: &[[Ring; 2]]) -> usize {
    let middle = |[from, to]: &[Ring; 2]| {
        let ring = Ring(from.0.iter().zip(&to.0).map(|(from, to)| from.midpoint(*to)).collect());
        Ring(ring.salient(0.003 * ring.length()).into_iter().map(|own| ring.0[own]).collect())
    };
    let edges: Vec<[Vec2; 2]> = rings.iter().flat_map(|own| middle(own).edges().collect::<Vec<_>>()).collect();
    edges
        .iter()
        .enumerate()
        .map(|(index, own)| edges[..index].iter().filter(|other| cross(*own, **other)).count())
        .sum()
}

/// Where the tie of the outer outlines takes a place of one side.
fn carried(place: Vec2, [own, other]: [&Ring; 2]) -> Vec2 {
    let (bounds, mut sum) = ([own.bounds(), other.bounds()], glam::Vec3::ZERO);
    let framed = |place: Vec2| bounds[1].place_of(bounds[0].share_of(place));
    for (own, other) in own.0.iter().zip(&other.0) {
        sum += (*other - framed(*own)).extend(1.0) / (own.distance_squared(place) + 1e-10);
    }
    framed(place) + sum.truncate() / sum.z
}

/// A hole with no partner: its side, its index, and the point that it closes to.
type Closing = (usize, usize, Vec2);

/// The outer outlines, and then the holes. Those at like places are tied, and the rest close.
fn with_holes(pieces: [&Piece; 2], outers: [Ring; 2], guides: &[[Vec2; 2]]) -> (Vec<[Ring; 2]>, Vec<Closing>) {
    let middles =
        pieces.map(|own| own.holes.iter().map(|hole| own.bounds().share_of(hole.centroid())).collect::<Vec<_>>());
    let pairs =
        assignment(pieces.map(|own| own.holes.len()), |from, to| middles[0][from].distance_squared(middles[1][to]));
    let (mut rings, mut closing) = (vec![outers], Vec::new());
    for [from, to] in &pairs {
        let holes = [&pieces[0].holes[*from], &pieces[1].holes[*to]];
        rings.push(Tie::new(holes, guides, sample_count(holes).min(64)).rings());
    }
    for side in [0, 1] {
        for (index, hole) in
            pieces[side].holes.iter().enumerate().filter(|own| pairs.iter().all(|pair| pair[side] != own.0))
        {
            let end = carried(hole.centroid(), [&rings[0][side], &rings[0][1 - side]]);
            let mut both = [hole.clone(), hole.clone()];
            both[1 - side].0.fill(end);
            rings.push(both);
            closing.push((side, index, end));
        }
    }
    (rings, closing)
}

/// A spare hole closes where its partner has a body for that. Otherwise it opens to the outside, as an O into a C.
fn opened(mut pieces: [Piece; 2], guides: &[[Vec2; 2]]) -> [Piece; 2] {
    let rough = |pieces: &[Piece; 2]| {
        let tie = tied(pieces.each_ref(), guides);
        (tie.cost, with_holes(pieces.each_ref(), tie.rings(), guides))
    };
    while pieces.iter().map(|own| own.holes.len()).sum::<usize>() > 0
        && pieces[0].holes.len().abs_diff(pieces[1].holes.len()) <= MOST_SLITS
    {
        let (_, (rings, closing)) = rough(&pieces);
        let has_no_room = |(side, hole, end): &&Closing| {
            let (own, other) = (&pieces[*side], &pieces[1 - side]);
            let scale = other.bounds().size().length() / own.bounds().size().length();
            other.depth_at(*end) < 0.4 * scale * (-own.holes[*hole].area() / std::f32::consts::PI).sqrt()
        };
        let spare = closing.iter().find(has_no_room).map(|own| (own.0, own.1));
        let is_simple = pieces.iter().all(|own| own.holes.len() <= MOST_SLITS);
        let tangled = || (0..2).find(|side| !pieces[*side].holes.is_empty() && is_simple && tangles(&rings) > 0);
        let Some((side, hole)) = spare.or_else(|| tangled().map(|side| (side, 0))) else { break };
        let tries = slit(&pieces[side], hole).into_iter().map(|piece| {
            let mut both = pieces.clone();
            both[side] = piece;
            let tie = tied(both.each_ref(), guides);
            (tie.cost + 0.5 * tangles(&[tie.rings()]) as f32, both)
        });
        let Some((_, best)) = tries.min_by(|first, second| first.0.total_cmp(&second.0)) else { break };
        pieces = best;
    }
    pieces
}

impl Strand {
    pub fn rigid(piece: &Piece, map: Affine2) -> Self {
        let ends = [piece.clone(), piece.mapped(|place| map.transform_point2(place))];
        Self { ends, turn: map.matrix2.x_axis.to_angle(), is_mixed: false, only_side: None }
    }

    /// A piece of that side with no partner shrinks into its middle.
    pub fn alone(piece: &Piece, side: usize) -> Self {
        let (middle, mut ends) = (piece.bounds().middle(), [piece.clone(), piece.clone()]);
        ends[1 - side] = piece.mapped(|_| middle);
        Self { ends, turn: 0.0, is_mixed: false, only_side: Some(side) }
    }

    pub fn new(pieces: [&Piece; 2], guides: &[[Vec2; 2]], may_turn: bool, pixel: f32) -> Self {
        let obeys = |map: &Affine2| {
            let reach = 0.15 * pieces[1].bounds().size().length();
            guides.iter().all(|[from, to]| map.transform_point2(*from).distance(*to) < reach)
        };
        if let Some(map) = similarity(pieces, may_turn, pixel).filter(obeys) {
            return Self::rigid(pieces[0], map);
        }
        let pieces = opened(pieces.map(Piece::clone), guides);
        let outers = pieces.each_ref().map(|own| &own.outer);
        let (rings, _) = with_holes(pieces.each_ref(), Tie::new(outers, guides, sample_count(outers)).rings(), guides);
        let end = |side: usize| Piece {
            outer: rings[0][side].clone(),
            holes: rings[1..].iter().map(|own| own[side].clone()).collect(),
        };
        Self { ends: [0, 1].map(end), turn: 0.0, is_mixed: true, only_side: None }
    }

    /// Unless it has a partner.
    pub fn only_side(&self) -> Option<usize> {
        self.only_side
    }

    /// Each place of its outlines at both ends.
    pub fn pairs(&self) -> impl Iterator<Item = [Vec2; 2]> {
        let [from, to] = self.ends.each_ref().map(|end| end.rings().flat_map(|ring| &ring.0));
        from.zip(to).map(|(from, to)| [*from, *to])
    }

    /// Where the place with these two ends is at a `rate`.
    pub fn mover(&self) -> impl Fn([Vec2; 2], f32) -> Vec2 {
        let (pivots, turn) = (self.ends.each_ref().map(|own| own.outer.centroid()), self.turn);
        let back = Mat2::from_angle(-turn);
        move |[from, to], rate| match turn {
            0.0 => from.lerp(to, rate),
            _ => {
                pivots[0].lerp(pivots[1], rate)
                    + Mat2::from_angle(rate * turn) * (from - pivots[0]).lerp(back * (to - pivots[1]), rate)
            }
        }
    }

    /// Its outlines, with each place as far as `rate_of` its two ends says.
    pub fn at(&self, rate_of: impl Fn([Vec2; 2]) -> f32) -> Piece {
        // What has shrunk away does not come back inside out.
        let rate_of = |ends: [Vec2; 2]| match self.only_side {
            Some(0) => rate_of(ends).min(1.0),
            Some(_) => rate_of(ends).max(0.0),
            None => rate_of(ends),
        };
        let (mover, mut rates) = (self.mover(), Vec::new());
        let mut rings = self.ends[0].rings().zip(self.ends[1].rings()).map(|(from, to)| {
            let moved = |(from, to): (&Vec2, &Vec2)| {
                rates.push(rate_of([*from, *to]));
                mover([*from, *to], rates[rates.len() - 1])
            };
            Ring(from.0.iter().zip(&to.0).map(moved).collect())
        });
        let piece = Piece { outer: rings.next().expect("it has an outer ring"), holes: rings.collect() };
        let rate = rates.iter().sum::<f32>() / rates.len() as f32;
        if !self.is_mixed || !(0.0..1.0).contains(&rate) {
            return piece;
        }
        // A shape that is only stretched keeps its share of its box, whatever that does to its area.
        let between =
            |value: fn(&Piece) -> f32| value(&self.ends[0]) + rate * (value(&self.ends[1]) - value(&self.ends[0]));
        let box_area = between(|own| own.bounds().size().x) * between(|own| own.bounds().size().y);
        let (even, stretched) =
            (between(Piece::area), box_area * between(|own| own.area() / own.bounds().size().element_product()));
        let (least, most) = ((1.0 - SLACK) * even.min(stretched), (1.0 + SLACK) * even.max(stretched));
        let lack = piece.area().max(least).min(most) - piece.area();
        let distance = lack / piece.rings().map(Ring::length).sum::<f32>().max(1e-9);
        let mut rates = rates.into_iter();
        let mut rings = piece.rings().map(|ring| widened(ring, distance, &mut rates));
        Piece { outer: rings.next().expect("it has an outer ring"), holes: rings.collect() }
    }
}

/// The ring moved away from its ink, with its corners kept. Places that have not set out or have arrived stay.
fn widened(ring: &Ring, distance: f32, rates: &mut impl Iterator<Item = f32>) -> Ring {
    let corners = ring.salient(0.15 * distance.abs() + 1e-6);
    let (polygon, count) = (Ring(corners.iter().map(|own| ring.0[*own]).collect()), corners.len());
    let mitre = |corner: usize| {
        let [before, after] =
            [corner + count - 1, corner].map(|own| (polygon.at(own) - polygon.at(own + 1)).normalize_or_zero().perp());
        (before + after) / (1.0 + before.dot(after)).max(0.5)
    };
    let moved = |(index, rate): (usize, f32)| {
        let corner = corners.partition_point(|own| *own <= index) + count - 1;
        let [gone, left] = [corner, corner + 1].map(|own| polygon.at(own).distance(ring.0[index]));
        let way = mitre(corner).lerp(mitre(corner + 1), gone / (gone + left + 1e-12));
        ring.0[index] + distance * way * (40.0 * rate * (1.0 - rate)).clamp(0.0, 1.0)
    };
    Ring((0..ring.0.len()).zip(rates).map(moved).collect())
}
