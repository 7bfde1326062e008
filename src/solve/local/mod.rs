//! One picture, deformed near its guides only. docs/developers/method.md has the method.
//!
//! The guides travel in steps, each so short that it folds nothing. The picture goes with them, as in a thick liquid.

mod barriers;
mod deformation;
mod patch;
mod strand;
mod velocity;

use glam::{Mat2, Vec2};

pub use self::deformation::Deformation;
pub use self::strand::MoverChain;

use self::barriers::Barriers;
use self::patch::LocalPatch;
use super::{VectorGrid, unfold};
use crate::error::Result;
use crate::parallel;
use crate::picture::Canvas;
use crate::progress::Progress;
use crate::settings::Pin;

/// Along the canvas's longer side, unless it has fewer pixels.
const CELLS: u32 = 512;
/// The most that one step may stretch or shear anything. Below 1 it is one-to-one.
const STRAIN_A_STEP: f32 = 0.5;
/// Guides that need more are wringing the picture, and stop short.
const MOST_STEPS: usize = 96;
/// No part of the picture is magnified by more than the inverse of this, in area.
const LEAST_AREA: f32 = 1e-3;
/// In domain units. A five-hundredth of a pixel at 1080p.
const NEGLIGIBLE: f32 = 1e-6;

pub struct Directions {
    pub strands: Vec<MoverChain>,
    /// Lines that stay still, and that no guide acts through.
    pub barriers: Vec<Vec<Vec2>>,
    /// How far from a guide's way the picture moves, in domain units.
    pub reach: f32,
    pub pin: Pin,
}

/// Each step's displacement over the patch.
fn steps(mut strands: Vec<MoverChain>, barriers: &Barriers, reach: f32, progress: Progress) -> Result<Vec<VectorGrid>> {
    let (mut steps, mut left) = (Vec::new(), 1.0_f32);
    while left > 0.0 && steps.len() < MOST_STEPS {
        let mut step = velocity::through(&strands, barriers, reach, progress.part(1.0 - left..1.0 - left))?;
        let strain = |jacobian: Mat2| jacobian.x_axis.length_squared() + jacobian.y_axis.length_squared();
        let share = left.min(STRAIN_A_STEP / step.corner_jacobians().flatten().map(strain).fold(0.0, f32::max).sqrt());
        step.values.iter_mut().for_each(|value| *value *= share);
        strands.iter_mut().flat_map(|strand| &mut strand.movers).for_each(|mover| mover.place += step.at(mover.place));
        steps.push(step);
        left -= share;
    }
    Ok(steps)
}

/// The place that a step takes to `place`.
fn before(step: &VectorGrid, place: Vec2) -> Vec2 {
    let mut way = Vec2::ZERO;
    // Each round at least halves the miss.
    for _ in 0..20 {
        let last = way;
        way = step.at(place - last);
        if way.abs_diff_eq(last, NEGLIGIBLE) {
            break;
        }
    }
    place - way
}

pub fn deform(canvas: Canvas, directions: Directions, progress: Progress) -> Result<Deformation> {
    let Directions { mut strands, barriers: mut lines, reach, pin } = directions;
    let (extent, cells) = (canvas.extent(), canvas.size_with_side(canvas.side().clamp(8, CELLS)));
    let mut back = VectorGrid::from_fn(cells + 1, extent, |_| Vec2::ZERO);
    let corners = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y, Vec2::ZERO].map(|corner| corner * extent);
    match pin {
        Pin::Free => {}
        Pin::Corners => strands.push(MoverChain::of_points(corners[1..].iter().map(|corner| [*corner; 2]))),
        Pin::Edges => lines.push(corners.into()),
    }
    let movers = strands.iter().flat_map(|strand| &strand.movers);
    let ways: Vec<[Vec2; 2]> = movers.map(|mover| [mover.place, mover.place + mover.travel]).collect();
    let Some(patch) = LocalPatch::around(&ways, reach, &back) else { return Ok(Deformation { back }) };
    let strands = strand::within(strands, &patch);
    let barriers = Barriers::new(&lines, &patch, reach, progress.part(0.0..0.1))?;
    let steps = steps(strands, &barriers, reach, progress.part(0.1..0.7))?;

    let spacing = back.spacing();
    let rows: Vec<_> = back.values.chunks_exact_mut(back.nodes.x as usize).zip(0..).collect();
    parallel::try_for_each(rows, progress.part(0.7..0.95), |(row, y): (&mut [Vec2], u32)| {
        for (value, x) in row.iter_mut().zip(0_u32..) {
            let place = Vec2::new(x as f32, y as f32) * spacing - patch.corner;
            if patch.contains(place) {
                let way = steps.iter().rev().fold(place, |place, step| before(step, place)) - place;
                *value = if way.abs().max_element() > NEGLIGIBLE { way } else { Vec2::ZERO };
            }
        }
    })?;
    // The steps fold nothing, but the grid may round a hard squeeze into a fold.
    let is_open = |jacobian: Mat2| (Mat2::IDENTITY + jacobian).determinant() >= LEAST_AREA;
    unfold::repair_where(&mut back, is_open, |grid, node| grid.values[node] == Vec2::ZERO, progress.part(0.95..1.0))?;
    Ok(Deformation { back })
}
