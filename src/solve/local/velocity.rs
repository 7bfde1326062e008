//! A field that takes each mover's travel at its place, and is nothing beyond their reach.
//!
//! It is a sum of Wendland bumps, from the widest down, each width fitted to what the wider ones have left (Floater
//! and Iske 1996). So guides that lie close together are told apart by narrow bumps, and disturb nothing further off.

use glam::Vec2;

use super::barriers::{Barriers, Segment};
use super::strand::{self, Mover, MoverChain};
use crate::error::Result;
use crate::parallel;
use crate::progress::Progress;
use crate::solve::VectorGrid;

/// Bumps get no narrower than this radius, in cells.
const NARROWEST: f32 = 3.0;
/// Bumps along a line, to a radius.
const DENSITY: f32 = 6.0;
/// Of fitting, for each width. More would part close guides with wide bumps, which overshoot.
const ROUNDS: usize = 12;
/// What one width may be asked for, in radii. It keeps guides that run into each other from shearing without end.
const MOST_TRAVEL: f32 = 0.6;
/// In cells.
const TOLERANCE: f32 = 0.002;
const ROWS_A_TASK: usize = 16;

fn wendland(share: f32) -> f32 {
    (1.0 - share).max(0.0).powi(4) * (4.0 * share + 1.0)
}

struct Bump {
    center: Vec2,
    radius: f32,
    barriers: Vec<(f32, Segment)>,
    /// What is left to do at its centre.
    miss: Vec2,
    weight: Vec2,
}

impl Bump {
    /// A barrier takes away the bump's mirror image. That leaves nothing on the barrier, and nothing behind it.
    /// No barrier is nearer to the place than `clearance`.
    fn at(&self, place: Vec2, clearance: f32) -> f32 {
        let (direct, mut detour) = (self.center.distance(place), self.radius);
        for (distance, segment) in &self.barriers {
            if detour <= direct.max(distance + clearance) {
                break;
            }
            detour = detour.min(segment.detour([self.center, place]));
        }
        // Rounding must not let anything through.
        if detour <= 1.0001 * direct { 0.0 } else { wendland(direct / self.radius) - wendland(detour / self.radius) }
    }
}

/// Each round shares out what is missed. The bumps are in order of their x.
fn fit(bumps: &mut [Bump]) {
    let row = |own: &Bump| -> Vec<(usize, f32)> {
        let first = bumps.partition_point(|other| other.center.x < own.center.x - own.radius);
        let near = bumps.iter().enumerate().skip(first).take_while(|(_, b)| b.center.x < own.center.x + own.radius);
        near.map(|(index, other)| (index, other.at(own.center, 0.0))).filter(|(_, value)| *value > 0.0).collect()
    };
    let rows: Vec<Vec<(usize, f32)>> = bumps.iter().map(row).collect();
    for _ in 0..ROUNDS {
        let change = |(row, own): (&Vec<(usize, f32)>, &Bump)| {
            let made: Vec2 = row.iter().map(|(index, value)| bumps[*index].weight * *value).sum();
            (own.miss - made) / row.iter().map(|(_, value)| value).sum::<f32>().max(1.0)
        };
        let changes: Vec<Vec2> = rows.iter().zip(bumps.iter()).map(change).collect();
        bumps.iter_mut().zip(changes).for_each(|(bump, change)| bump.weight += change);
    }
}

fn add(bumps: &[Bump], barriers: &Barriers, field: &mut VectorGrid, progress: Progress) -> Result<()> {
    let (patch, columns) = (&barriers.patch, field.nodes.x as usize);
    let bands: Vec<_> = field.values.chunks_mut(ROWS_A_TASK * columns).zip((0..).step_by(ROWS_A_TASK)).collect();
    parallel::try_for_each(bands, progress, |(band, top): (&mut [Vec2], usize)| {
        for bump in bumps.iter().filter(|bump| bump.weight.abs().max_element() > 0.1 * TOLERANCE * patch.cell()) {
            let [first, past] = patch.nodes_within(bump.center - bump.radius, bump.center + bump.radius);
            for y in top.max(first.y as usize)..(top + ROWS_A_TASK).min(past.y as usize) {
                for x in first.x as usize..past.x as usize {
                    let (place, clearance) =
                        (Vec2::new(x as f32, y as f32) * patch.spacing, barriers.clearances[y * columns + x]);
                    let freedom = if bump.barriers.is_empty() { 1.0 } else { barriers.freedom(clearance) };
                    band[(y - top) * columns + x] += bump.weight * (freedom * bump.at(place, clearance));
                }
            }
        }
    })
}

pub fn through(strands: &[MoverChain], barriers: &Barriers, reach: f32, progress: Progress) -> Result<VectorGrid> {
    let (patch, mut field) = (&barriers.patch, barriers.patch.at_rest());
    let longest = strands.iter().flat_map(|strand| &strand.movers).map(|own| own.travel.length()).fold(0.0, f32::max);
    let most_travel = MOST_TRAVEL.max(2.0 * longest / reach);
    let narrower = |radius: &f32| Some(radius / 2.0).filter(|radius| *radius >= NARROWEST * patch.cell());
    for radius in std::iter::successors(Some(reach), narrower) {
        let bump = |Mover { place, travel }: Mover| {
            let miss = (barriers.allowed(place, travel) - field.at(place)).clamp_length_max(most_travel * radius);
            let near = barriers.near(place, radius + 2.0 * patch.cell());
            Bump { center: place, radius, barriers: near, miss, weight: Vec2::ZERO }
        };
        let mut bumps: Vec<Bump> = strand::sampled(strands, patch, radius / DENSITY).into_iter().map(bump).collect();
        if bumps.iter().any(|bump| bump.miss.length() > TOLERANCE * patch.cell()) {
            bumps.sort_by(|first, second| first.center.x.total_cmp(&second.center.x));
            fit(&mut bumps);
            add(&bumps, barriers, &mut field, progress)?;
        }
    }
    Ok(field)
}
