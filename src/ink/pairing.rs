//! Which pieces of one picture become which of the other.

use glam::{Affine2, Vec2};

use super::likeness::{coincide, similarity};
use super::reading::{Letter, letters};
use super::ring::{Bounds, Piece};

/// The indices of pieces in each picture. One side has at most one.
pub type PieceGroup = [Vec<usize>; 2];

/// What it costs, beside 1 for two unlike letters, that a letter has no partner, and that one takes a further partner.
const ALONE: f32 = 1.3;
const FURTHER: f32 = 0.6;
/// A spare piece that has less than this share of its neighbour's area shrinks away, and does not merge with it.
const CRUMB: f32 = 0.02;

/// Pairs as many as the shorter list has, at a low total cost: greedily, and then by swaps.
pub fn assignment(counts: [usize; 2], cost: impl Fn(usize, usize) -> f32) -> Vec<[usize; 2]> {
    let side = counts[0].max(counts[1]);
    let is_real = |row: usize, column: usize| row < counts[0] && column < counts[1];
    let costs: Vec<f32> = (0..side * side)
        .map(|own| if is_real(own / side, own % side) { cost(own / side, own % side) } else { 0.0 })
        .collect();
    let mut order: Vec<usize> = (0..costs.len()).collect();
    order.sort_by_key(|own| (!is_real(own / side, own % side), costs[*own].to_bits()));
    let (mut partners, mut is_taken) = (vec![side; side], vec![false; side]);
    for (row, column) in order.into_iter().map(|own| (own / side, own % side)) {
        if partners[row] == side && !is_taken[column] {
            (partners[row], is_taken[column]) = (column, true);
        }
    }
    for (first, second) in (0..8 * side * side).map(|own| (own / side % side, own % side)) {
        let total = |one: usize, two: usize| costs[first * side + partners[one]] + costs[second * side + partners[two]];
        if total(second, first) < total(first, second) - 1e-6 {
            partners.swap(first, second);
        }
    }
    partners.into_iter().enumerate().filter(|(row, column)| is_real(*row, *column)).map(Into::into).collect()
}

struct PiecesOfBoth<'a> {
    pieces: [&'a [Piece]; 2],
    pixel: f32,
}

impl PiecesOfBoth<'_> {
    fn area(&self, side: usize, chosen: &[usize]) -> f32 {
        chosen.iter().map(|index| self.pieces[side][*index].area()).sum()
    }

    /// By their places and sizes among their fellows. Spare ones join their nearest partner.
    fn by_place(&self, chosen: PieceGroup) -> Vec<PieceGroup> {
        let traits = [0, 1].map(|side| {
            let pieces = chosen[side].iter().map(|index| &self.pieces[side][*index]);
            let (bounds, total) = (Bounds::of_pieces(pieces.clone()), self.area(side, &chosen[side]));
            let of = |own: &Piece| (bounds.share_of(own.bounds().middle()), (own.area() / total).max(0.0).sqrt());
            pieces.map(of).collect::<Vec<(Vec2, f32)>>()
        });
        let cost = |from: usize, to: usize| {
            let (own, other) = (traits[0][from], traits[1][to]);
            own.0.distance_squared(other.0) + (own.1 - other.1).powi(2)
        };
        let pairs = assignment([0, 1].map(|side| chosen[side].len()), cost);
        let mut groups: Vec<PieceGroup> =
            pairs.iter().map(|pair| [0, 1].map(|side| vec![chosen[side][pair[side]]])).collect();
        let side = usize::from(chosen[1].len() > chosen[0].len());
        for spare in (0..chosen[side].len()).filter(|own| pairs.iter().all(|pair| pair[side] != *own)) {
            let distance = |group: &usize| traits[1 - side][pairs[*group][1 - side]].0.distance(traits[side][spare].0);
            let is_kin = |group: &usize| {
                self.area(side, &chosen[side][spare..=spare]) > CRUMB * self.area(side, &groups[*group][side][..1])
            };
            let nearest = (0..pairs.len()).min_by(|first, second| distance(first).total_cmp(&distance(second)));
            let group = nearest.filter(is_kin).unwrap_or(groups.len());
            groups.resize(groups.len().max(group + 1), PieceGroup::default());
            groups[group][side].push(chosen[side][spare]);
        }
        groups
    }

    /// The longer row gives each letter of the shorter one a run of its own, and may leave letters out.
    fn in_order(&self, rows: [Vec<Letter>; 2]) -> Vec<PieceGroup> {
        let long = usize::from(rows[1].len() > rows[0].len());
        let (few, many) = (&rows[1 - long], &rows[long]);
        let (spare, even) = (many.len() - few.len(), many.len() as f32 / few.len() as f32);
        let is_same = |own: usize, other: usize| {
            let pieces = [&self.pieces[1 - long][few[own][0]], &self.pieces[long][many[other][0]]];
            similarity(pieces, false, self.pixel).is_some()
        };
        let [small, large] = [1 - long, long].map(|side| self.area(side, &rows[side].concat()));
        // For so many letters of the shorter row and so many spare ones: the least cost, and the last run's length.
        let mut best = vec![vec![(f32::MAX, 0); spare + 1]; few.len() + 1];
        best[0][0].0 = 0.0;
        for (done, used) in (0..=few.len()).flat_map(|done| (0..=spare).map(move |used| (done, used))) {
            let so_far = best[done][used].0;
            let mut offer = |done: usize, used: usize, cost: f32, run: usize| {
                if let Some(own) = best[done].get_mut(used).filter(|own| so_far + cost < own.0) {
                    *own = (so_far + cost, run);
                }
            };
            offer(done, used + 1, ALONE, 0);
            for run in (1..=(spare - used + 1).min(even as usize + 2)).filter(|_| done < few.len()) {
                let partners = many[done + used..][..run].concat();
                let ratio = self.area(1 - long, &few[done]) / small / (self.area(long, &partners) / large);
                let unlike = 1.0 + FURTHER * (run - 1) as f32 + 0.2 * ratio.ln().abs().min(2.0);
                offer(done + 1, used + run - 1, if run == 1 && is_same(done, done + used) { 0.0 } else { unlike }, run);
            }
        }
        let (mut done, mut used, mut groups) = (few.len(), spare, Vec::new());
        while done + used > 0 {
            let (run, end, mut group) = (best[done][used].1, done + used, PieceGroup::default());
            group[long] = many[end - run.max(1)..end].concat();
            (done, used) = if run == 0 { (done, used - 1) } else { (done - 1, used + 1 - run) };
            group[1 - long].extend(few.get(done).filter(|_| run > 0).into_iter().flatten());
            groups.extend(self.by_place(group));
        }
        groups
    }

    fn nearest(&self, side: usize, place: Vec2) -> Option<usize> {
        let depths = self.pieces[side].iter().map(|piece| (piece.depth_at(place), piece.bounds().size().max_element()));
        let near = depths.enumerate().filter(|(_, (depth, size))| *depth > -0.5 * size - 4.0 * self.pixel);
        near.max_by(|first, second| first.1.0.total_cmp(&second.1.0)).map(|own| own.0)
    }

    fn links(&self, guides: &[[Vec2; 2]]) -> Vec<[usize; 2]> {
        guides.iter().filter_map(|[from, to]| Some([self.nearest(0, *from)?, self.nearest(1, *to)?])).collect()
    }

    /// Those that the artist has joined. Where guides would tangle several pieces with several, the first ones count.
    fn guided(links: &[[usize; 2]]) -> Vec<PieceGroup> {
        let mut groups: Vec<PieceGroup> = Vec::new();
        for link in links {
            match [0, 1].map(|side| groups.iter().position(|group| group[side].contains(&link[side]))) {
                [None, None] => groups.push(link.map(|own| vec![own])),
                [Some(group), None] if groups[group][0].len() == 1 => groups[group][1].push(link[1]),
                [None, Some(group)] if groups[group][1].len() == 1 => groups[group][0].push(link[0]),
                _ => {}
            }
        }
        groups
    }
}

/// Every piece is in one group. A `pixel` is its side.
pub fn groups(pieces: [&[Piece]; 2], guides: &[[Vec2; 2]], pixel: f32) -> Vec<PieceGroup> {
    let pictures = PiecesOfBoth { pieces, pixel };
    let (links, unguided) = (pictures.links(guides), grouped(&pictures, &[]));
    // A piece that splits has more partners than a guide names, and keeps them if no guide objects.
    let agrees =
        |[from, to]: &[usize; 2]| unguided.iter().any(|group| group[0].contains(from) && group[1].contains(to));
    if links.iter().all(agrees) { unguided } else { grouped(&pictures, &links) }
}

fn grouped(pictures: &PiecesOfBoth, links: &[[usize; 2]]) -> Vec<PieceGroup> {
    let (&PiecesOfBoth { pieces, pixel }, mut groups) = (pictures, PiecesOfBoth::guided(links));
    let mut left = [0, 1].map(|side| {
        let is_free = |own: &usize| groups.iter().all(|group| !group[side].contains(own));
        (0..pieces[side].len()).filter(is_free).collect::<Vec<usize>>()
    });
    let [from_left, to_left] = &mut left;
    from_left.retain(|from| {
        let stays = |to: &usize| coincide([&pieces[0][*from], &pieces[1][*to]], Affine2::IDENTITY, pixel);
        let partner = to_left.iter().position(stays).map(|own| to_left.remove(own));
        groups.extend(partner.map(|to| [vec![*from], vec![to]]));
        partner.is_none()
    });
    groups.extend(match [0, 1].map(|side| letters(pieces[side], &left[side])) {
        [Some(from), Some(to)] if from.len() == to.len() => {
            from.into_iter().zip(to).flat_map(|rows| pictures.in_order(rows.into())).collect()
        }
        [Some(from), Some(to)] if !from.is_empty() && !to.is_empty() => pictures.in_order([from.concat(), to.concat()]),
        _ => pictures.by_place(left),
    });
    groups
}
