//! How far a lattice squeezes the picture, and the limits on it that keep it from folding.

use glam::{Mat2, UVec2, Vec2};

use super::Lattice;
use super::basis::{Footprint, slopes, weights};

/// The stretch is watched at the corners of this many parts of each cell, each way.
const PER_CELL: u32 = 2;

/// Limits on the least stretch, the smaller singular value of a map's Jacobian: 1 is rigid and 0 is a fold.
#[derive(Clone, Copy, Debug)]
pub struct StretchLimit {
    /// The maps watched are p + side · v for each of these.
    pub sides: &'static [f32],
    /// Below this a spring pushes back.
    pub soft: f32,
    /// No step goes below this.
    pub hard: f32,
    /// The spring's energy for a unit of area and of squared shortfall.
    pub stiffness: f32,
}

/// A Jacobian as a turn with a scale, plus a reflection with a scale.
fn split(jacobian: Mat2) -> (Vec2, Vec2) {
    let (x, y) = (jacobian.x_axis, jacobian.y_axis);
    (Vec2::new(x.x + y.y, x.y - y.x) / 2.0, Vec2::new(x.x - y.y, x.y + y.x) / 2.0)
}

/// A place where one of the maps is below the soft limit.
pub struct Squeeze {
    /// Names the place and the side.
    pub id: usize,
    pub shortfall: f32,
    place: Vec2,
    /// The derivative of the least stretch by the displacement's Jacobian.
    by_jacobian: Mat2,
}

impl Squeeze {
    /// The derivative of the least stretch by each control point that reaches it.
    pub fn gradient(&self, lattice: &Lattice) -> (Footprint, [Vec2; 16]) {
        let (footprint, spacing) = (Footprint::new(lattice, self.place), lattice.spacing());
        let (along_x, along_y) = (footprint.products(slopes, weights), footprint.products(weights, slopes));
        (footprint, std::array::from_fn(|k| self.by_jacobian * (Vec2::new(along_x[k], along_y[k]) / spacing)))
    }
}

fn place(lattice: &Lattice, sample: usize) -> Vec2 {
    let columns = lattice.cells.x * PER_CELL + 1;
    UVec2::new(sample as u32 % columns, sample as u32 / columns).as_vec2() * lattice.spacing() / PER_CELL as f32
}

impl StretchLimit {
    /// The spring constant of one watched place.
    pub fn spring(&self, lattice: &Lattice) -> f32 {
        self.stiffness * lattice.spacing().element_product() / (PER_CELL * PER_CELL) as f32
    }

    pub fn squeezes(&self, lattice: &Lattice) -> Vec<Squeeze> {
        let mut squeezes = Vec::new();
        for (sample, jacobian) in lattice.jacobians(PER_CELL).enumerate() {
            let (turn, mirror) = split(jacobian);
            let distortion = mirror.length();
            for (index, &side) in self.sides.iter().enumerate() {
                let turn = Vec2::X + side * turn;
                if turn.length_squared() < (self.soft + distortion).powi(2) {
                    let (t, m) = (side * turn.normalize_or(Vec2::X), mirror.normalize_or_zero());
                    squeezes.push(Squeeze {
                        id: sample * self.sides.len() + index,
                        shortfall: self.soft + distortion - turn.length(),
                        place: place(lattice, sample),
                        by_jacobian: Mat2::from_cols(t - m, t.perp() + m.perp()) / 2.0,
                    });
                }
            }
        }
        squeezes
    }

    /// As `squeezes` for the map p + v, but of both eigenvalues of each Jacobian's symmetric part. Their energy is
    /// smooth and convex. Those with no shortfall complete its second derivative.
    pub fn convex_squeezes(&self, lattice: &Lattice) -> Vec<Squeeze> {
        let mut squeezes = Vec::new();
        for (sample, jacobian) in lattice.jacobians(PER_CELL).enumerate() {
            let (turn, mirror) = split(jacobian);
            let (distortion, m) = (mirror.length(), mirror.normalize_or(Vec2::X));
            let [most, least] = [distortion, -distortion].map(|own| self.soft - 1.0 - turn.x + own);
            let along = |t: Vec2, m: Vec2| Mat2::from_cols(t - m, t.perp() + m.perp()) / 2.0;
            let shear = (2.0 * most / (most - least.min(0.0))).sqrt();
            let springs = [
                (most > 0.0, most, along(Vec2::X, m)),
                (least > 0.0, least, along(Vec2::X, -m)),
                (most > 0.0, 0.0, along(Vec2::ZERO, shear * m.perp())),
            ];
            for (index, (_, shortfall, by_jacobian)) in springs.into_iter().enumerate().filter(|own| own.1.0) {
                squeezes.push(Squeeze {
                    id: 3 * sample + index,
                    shortfall,
                    place: place(lattice, sample),
                    by_jacobian,
                });
            }
        }
        squeezes
    }

    /// The least stretch at each watched place. A turn of 90° or more counts as a fold: it would pass through one
    /// on the way from the halfway picture.
    fn margins(&self, lattice: &Lattice) -> impl Iterator<Item = f32> {
        lattice.jacobians(PER_CELL).map(|jacobian| {
            let (turn, mirror) = split(jacobian);
            let distortion = mirror.length();
            let margin = |side: &f32| {
                let turn = Vec2::X + *side * turn;
                (turn.length() - distortion).min(turn.x)
            };
            self.sides.iter().map(margin).fold(f32::INFINITY, f32::min)
        })
    }

    /// The step from `start` to `wanted`, faded out around each place where it would pass the hard limit.
    pub fn guard(&self, start: &Lattice, mut wanted: Lattice) -> Lattice {
        const HALVINGS: usize = 5;
        let mut floors: Option<Vec<f32>> = None;
        for round in 0.. {
            let low: Vec<(usize, f32)> = self.margins(&wanted).enumerate().filter(|m| m.1 < self.hard).collect();
            let mut faded = vec![false; wanted.points.len()];
            for (sample, margin) in low {
                // Refining a lattice can reveal a place that is already too low. It may stay, but not sink.
                if margin < floors.get_or_insert_with(|| self.margins(start).collect())[sample] {
                    let indices = Footprint::new(start, place(start, sample)).indices();
                    indices.into_iter().for_each(|index| faded[index] |= wanted.points[index] != start.points[index]);
                }
            }
            if !faded.contains(&true) {
                break;
            }
            for index in (0..faded.len()).filter(|&index| faded[index]) {
                let (start, point) = (start.points[index], &mut wanted.points[index]);
                *point = if round < HALVINGS { start.midpoint(*point) } else { start };
            }
        }
        wanted
    }
}
