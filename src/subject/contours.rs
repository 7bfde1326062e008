//! Pairing two outlines in order: by what lies just inside them, by where a first field puts them, and by the way
//! that they face.

use glam::{IVec2, Vec2};

use crate::error::Result;
use crate::guide::{Guide, GuidePair};
use crate::meaning::Descriptors;
use crate::network::algebra::{self, Factor};
use crate::network::dino::WIDTH;
use crate::picture::{DomainPoint, Raster, smoothstep};
use crate::solve::HalfwayField;

/// Places on each outline. Every so many of their pairs are kept.
const COUNT: usize = 400;
const KEPT_ONE_IN: usize = 4;
/// A pair is made if it costs no more than this above a typical one.
const ALLOWANCE: f32 = 0.2;
/// What a whole frame of distance costs, and what facing the other way, beside 1 for having nothing in common.
const REMOTENESS: f32 = 1.5;
const TURNING: f32 = 0.3;
/// The descriptor is taken this far inside, in domain units.
const INSET: f32 = 0.007;
/// The cosine of two descriptors at which a pair begins to count, and at which it is sure.
const AGREEMENT: [f32; 2] = [0.35, 0.65];

struct Station {
    place: Vec2,
    inward: Vec2,
    /// Whether it is the picture's edge that runs here, and no outline.
    is_cut: bool,
}

/// The corners along the longest outline, with the inside on their right.
fn longest_loop(depths: &Raster) -> Vec<IVec2> {
    let size = depths.size.as_ivec2();
    let is_inside = |cell: IVec2| cell == cell.clamp(IVec2::ZERO, size - 1) && depths.of(cell) > 0.0;
    let (mut is_traced, mut longest) = (vec![false; depths.values.len()], Vec::new());
    for start in (0..size.y).flat_map(|y| (0..size.x).map(move |x| IVec2::new(x, y))) {
        let index = |cell: IVec2| (cell.y * size.x + cell.x) as usize;
        if !is_inside(start) || is_inside(start - IVec2::Y) || is_traced[index(start)] {
            continue;
        }
        let (mut corner, mut heading, mut line) = (start, IVec2::X, Vec::new());
        while line.is_empty() || (corner, heading) != (start, IVec2::X) {
            if heading == IVec2::X {
                is_traced[index(corner)] = true;
            }
            line.push(corner);
            corner += heading;
            let ahead = |side: IVec2| is_inside(corner + (heading + side - 1) / 2);
            heading = match (ahead(heading.perp()), ahead(-heading.perp())) {
                (false, _) => heading.perp(),
                (true, true) => -heading.perp(),
                (true, false) => heading,
            };
        }
        if line.len() > longest.len() {
            longest = line;
        }
    }
    longest
}

fn stations(depths: &Raster, extent: Vec2) -> Vec<Station> {
    let (line, size) = (longest_loop(depths), depths.size.as_ivec2());
    let corner = |index: usize| line[index % COUNT * line.len() / COUNT];
    let station = |index: usize| Station {
        place: corner(index).as_vec2() / size.as_vec2() * extent,
        inward: (corner(index + 2) - corner(index + COUNT - 2)).as_vec2().perp().normalize_or_zero(),
        is_cut: corner(index).min(size - corner(index)).min_element() == 0,
    };
    (0..if line.is_empty() { 0 } else { COUNT }).map(station).collect()
}

fn looks(stations: &[Station], picture: &Descriptors) -> Vec<f32> {
    let mut looks = vec![0.0; stations.len() * WIDTH];
    for (look, Station { place, inward, .. }) in looks.chunks_exact_mut(WIDTH).zip(stations) {
        for patch in 0..picture.count() {
            let way = (picture.grid.place(patch) - *place - INSET * *inward) / picture.grid.spacing;
            let weight = (1.0 - way.abs()).max(Vec2::ZERO).element_product();
            if weight > 0.0 {
                look.iter_mut().zip(picture.of(patch)).for_each(|(sum, own)| *sum += weight * own);
            }
        }
        algebra::normalize(look);
    }
    looks
}

/// The cheapest way once round both outlines from their most alike pair. A place may go without a partner.
fn in_order(costs: &[f32]) -> Vec<[usize; 2]> {
    let cost = |own: usize, other: usize| costs[own % COUNT * COUNT + other % COUNT];
    let run = |pair: &usize| (COUNT - 10..=COUNT + 10).map(|step| cost(pair / COUNT + step, pair + step)).sum::<f32>();
    let start = (0..costs.len()).map(|pair| (run(&pair), pair)).min_by(|own, other| own.0.total_cmp(&other.0));
    let (top, left) = start.map_or((0, 0), |(_, pair)| (pair / COUNT, pair % COUNT));
    let mut least: Vec<f32> = costs.chunks(COUNT).map(|row| row.iter().copied().fold(f32::MAX, f32::min)).collect();
    let allowed = *least.select_nth_unstable_by(COUNT / 2, f32::total_cmp).1 + ALLOWANCE;
    let mut totals = vec![[0.0_f32; COUNT + 1]; COUNT + 1];
    for (row, column) in (0..COUNT).flat_map(|row| (0..COUNT).map(move |column| (row, column))) {
        let paired = totals[row][column] + cost(top + row, left + column) - allowed;
        totals[row + 1][column + 1] = paired.min(totals[row][column + 1]).min(totals[row + 1][column]);
    }
    let (mut pairs, mut row, mut column) = (Vec::new(), COUNT, COUNT);
    while row > 0 && column > 0 {
        if totals[row][column] == totals[row - 1][column] {
            row -= 1;
        } else if totals[row][column] == totals[row][column - 1] {
            column -= 1;
        } else {
            (row, column) = (row - 1, column - 1);
            pairs.push([(top + row) % COUNT, (left + column) % COUNT]);
        }
    }
    pairs
}

/// Each with how sure it is, from 0 to 1. `depths` are the signed distances over each picture.
pub fn pairs(depths: &[Raster; 2], pictures: [&Descriptors; 2], field: &HalfwayField) -> Result<Vec<(Guide, f32)>> {
    let [from, to] = depths.each_ref().map(|own| stations(own, field.grid.extent));
    if from.is_empty() || to.is_empty() {
        return Ok(Vec::new());
    }
    let ([own_looks, other_looks], mut cosines) =
        ([looks(&from, pictures[0]), looks(&to, pictures[1])], vec![0.0; COUNT * COUNT]);
    algebra::with_threads(1, |pool| {
        let columns = || Factor::new(algebra::rows(&other_looks, WIDTH).transposed());
        pool.install(|| columns().multiply(algebra::rows(&own_looks, WIDTH), &mut cosines));
        Ok(())
    })?;
    let mut costs = Vec::with_capacity(cosines.len());
    for (own, cosines) in from.iter().zip(cosines.chunks(COUNT)) {
        let half = (0..12).fold(Vec2::ZERO, |half, _| half.lerp(field.at(DomainPoint(own.place + half)), 0.6));
        costs.extend(to.iter().zip(cosines).map(|(other, cosine)| {
            let apart = (own.place + 2.0 * half).distance(other.place);
            1.0 - cosine + REMOTENESS * apart + TURNING * (1.0 - own.inward.dot(other.inward)) / 2.0
        }));
    }
    let kept = in_order(&costs)
        .into_iter()
        .step_by(KEPT_ONE_IN)
        .filter(|[own, other]| !from[*own].is_cut && !to[*other].is_cut);
    let pair = |[own, other]: [usize; 2]| {
        let ends = GuidePair { from: from[own].place, to: to[other].place };
        (ends.map(DomainPoint), smoothstep(cosines[own * COUNT + other], AGREEMENT))
    };
    Ok(kept.map(pair).filter(|(_, sureness)| *sureness > 0.0).collect())
}
