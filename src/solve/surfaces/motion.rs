//! The smooth motion of one surface over the whole frame, and fitting it to the pixels that are its own.

use glam::{Mat2, Mat3, UVec2, Vec2, Vec3, Vec4};
use nalgebra::{Matrix6, Vector6};

use super::frames::FramePair;
use crate::parallel;
use crate::picture::{Raster, is_inside};

/// Pixels a side that share one value of the bend.
const CELL: u32 = 5;
/// Pixels that differ by much more than this belong to something else.
const OUTLIER: f32 = 0.04;
/// Steeper edges count no more than this one.
const FULL_SLOPE: f32 = 0.03;
const SWEEPS: usize = 24;

/// v in shares of the frame: an affine map of the place, and a bend on top of that.
#[derive(Clone)]
pub struct SurfaceMotion {
    /// Takes a place, from the frame's middle and with a third coordinate of 1, to v.
    affine: Mat3,
    bend: Raster<Vec2>,
}

/// What the pixels of a cell say of a step in v, in pixels: matrix · step = pull.
#[derive(Clone, Copy)]
struct Evidence {
    matrix: Mat2,
    pull: Vec2,
}

impl SurfaceMotion {
    pub fn shift(v: Vec2) -> Self {
        Self {
            affine: Mat3::from_cols(Vec3::ZERO, Vec3::ZERO, v.extend(0.0)),
            bend: Raster::filled(UVec2::ONE, Vec2::ZERO),
        }
    }

    #[inline(always)]
    fn unbent_at(&self, place: Vec2) -> Vec2 {
        self.affine.transform_point2(place - 0.5)
    }

    #[inline(always)]
    pub fn at(&self, place: Vec2) -> Vec2 {
        self.unbent_at(place) + self.bend.at(place)
    }

    /// On cells of a frame of this size.
    pub fn tabulated(&self, size: UVec2) -> Raster<Vec2> {
        Raster::new(size.map(|side| side.div_ceil(4)), |_, place| self.at(place))
    }

    /// v at the halfway place of each cell of one frame: −1 for the first, and 1 for the second.
    pub fn seen_from(&self, size: UVec2, end: f32) -> Raster<Vec2> {
        Raster::new(size.map(|side| side.div_ceil(8)), |_, place| {
            (0..5).fold(self.at(place), |v, _| self.at(place - end * v))
        })
    }

    fn evidence(&self, frames: &FramePair, owned: &Raster<f32>) -> Raster<Evidence> {
        let (size, width) = (frames.size(), frames.size().x as usize);
        let cells = size.map(|side| side.div_ceil(CELL));
        let weights = owned.resized(cells).boxed(1);
        let seen = Raster::new(size, |_, place| {
            if weights.nearest(place) < 0.01 {
                return [Vec4::ZERO; 2];
            }
            let v = self.at(place);
            let ([first, second], counts) = (frames.seen(place, v), is_inside(place - v) && is_inside(place + v));
            [(first + second).with_w(0.0), (second - first).with_w(if counts { owned.at(place) } else { 0.0 })]
        });
        let row_of_cells = |row: u32| {
            let mut sums = vec![Evidence { matrix: Mat2::ZERO, pull: Vec2::ZERO }; cells.x as usize];
            for y in (row * size.y / cells.y).max(1)..((row + 1) * size.y / cells.y).min(size.y - 1) {
                for (x, index) in
                    (1..size.x - 1).zip(y as usize * width + 1..).filter(|(_, index)| seen.values[*index][1].w > 0.01)
                {
                    let slope = |step: usize| 0.5 * (seen.values[index + step][0] - seen.values[index - step][0]);
                    let (across, down, difference) = (slope(1), slope(width), seen.values[index][1]);
                    let (xx, xy, yy) = (across.length_squared(), across.dot(down), down.length_squared());
                    let miss = difference.with_w(0.0).length_squared() / (OUTLIER * OUTLIER + 0.25 * (xx + yy));
                    let weight =
                        difference.w / ((1.0 + miss) * (1.0 + miss) * (4.0 * FULL_SLOPE * FULL_SLOPE + xx + yy));
                    let sum = &mut sums[(x * cells.x / size.x) as usize];
                    sum.matrix += Mat2::from_cols_array(&[xx, xy, xy, yy]) * weight;
                    sum.pull -= weight * Vec2::new(across.dot(difference), down.dot(difference));
                }
            }
            sums
        };
        Raster { size: cells, values: parallel::map((0..cells.y).collect(), row_of_cells).concat() }
    }

    /// Gauss-Newton steps on the affine map. `owned` says how far each halfway place counts.
    pub fn align(&mut self, frames: &FramePair, owned: &Raster<f32>, steps: usize) {
        for _ in 0..steps {
            let Raster { size, values } = self.evidence(frames, owned);
            let cells = Raster { size, values: Vec::<()>::new() };
            // Little evidence moves a surface before it turns or scales it.
            let mut matrix = Matrix6::from_diagonal(&Vector6::new(0.1, 0.1, 0.1, 0.1, 0.01, 0.01));
            let (mut pull, mut center) = (Vector6::zeros(), Vec3::splat(1e-9));
            for (index, own) in values.iter().enumerate() {
                center += cells.place(index).extend(1.0) * (own.matrix.x_axis.x + own.matrix.y_axis.y);
            }
            let center = center.truncate() / center.z;
            for (index, own) in values.iter().enumerate() {
                let factors = (cells.place(index) - center).extend(1.0);
                for row in 0..6 {
                    pull[row] += factors[row / 2] * own.pull[row % 2];
                    (0..6).for_each(|column| {
                        matrix[(row, column)] +=
                            factors[row / 2] * factors[column / 2] * own.matrix.col(column % 2)[row % 2]
                    });
                }
            }
            let Some(step) = matrix.cholesky().map(|matrix| matrix.solve(&pull)) else { return };
            let [across, down, shift] = [0, 2, 4].map(|at| Vec2::new(step[at], step[at + 1]) / frames.size().as_vec2());
            let shift = shift + across * (0.5 - center.x) + down * (0.5 - center.y);
            self.affine += Mat3::from_cols(across.extend(0.0), down.extend(0.0), shift.extend(0.0));
        }
    }

    /// The same on the bend, which is held smooth as a membrane of this `stiffness`.
    pub fn bend(&mut self, frames: &FramePair, owned: &Raster<f32>, stiffness: f32, steps: usize) {
        let scale = frames.size().as_vec2();
        for _ in 0..steps {
            let evidence = self.evidence(frames, owned);
            let (width, height) = (evidence.size.x as usize, evidence.size.y as usize);
            let mut bend = self.bend.resized(evidence.size).map(|v| v * scale);
            let equation = |(own, v): (&Evidence, &Vec2)| {
                ((own.matrix + Mat2::IDENTITY * 4.0 * stiffness).inverse(), own.matrix * *v + own.pull)
            };
            let equations: Vec<(Mat2, Vec2)> = evidence.values.iter().zip(&bend.values).map(equation).collect();
            for (y, parity) in (0..2 * SWEEPS).flat_map(|half| (0..height).map(move |y| (y, (y + half) % 2))) {
                for x in (parity..width).step_by(2) {
                    let at = |x: usize, y: usize| bend.values[y.min(height - 1) * width + x.min(width - 1)];
                    let around = at(x.saturating_sub(1), y) + at(x + 1, y) + at(x, y.saturating_sub(1)) + at(x, y + 1);
                    let (inverse, pull) = equations[y * width + x];
                    bend.values[y * width + x] = at(x, y).lerp(inverse * (pull + stiffness * around), 1.6);
                }
            }
            self.bend = bend.map(|v| v / scale);
        }
    }
}
