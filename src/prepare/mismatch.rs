//! Where a guide is needed: at edges that show twice, and at parts that have no partner.

use glam::{IVec2, Vec2, Vec4};

use crate::error::Result;
use crate::gpu::{Gpu, Passes, shaders};
use crate::picture::{Canvas, Plate, Raster, Reduction, smoothstep};
use crate::solve::HalfwayField;

/// Pixels along the longer side. A window then spans about an eye in a portrait.
const SIDE: u32 = 192;
/// The shares of the edges around a place from which it begins to be a fault, and from which it surely is.
const DOUBLED: [f32; 2] = [0.16, 0.46];
const LONE: [f32; 2] = [0.25, 0.55];
/// The same for the share of a place that only one subject covers.
const UNCOVERED: [f32; 2] = [0.35, 0.9];
/// A doubled edge comes first, since one point mends it outright.
const LONE_WEIGHT: f32 = 0.6;
const LEAST_SEVERITY: f32 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MatchFault {
    Doubled,
    Lone,
}

/// Both maps cover the halfway domain, from 0 where all is well to 1.
pub struct Mismatch {
    pub doubled: Raster,
    pub lone: Raster,
    extent: Vec2,
}

/// What else is known of the halfway points.
pub enum Knowledge<'a> {
    /// How far each belongs to what both pictures show. Two unlike sets cannot be matched by any point.
    Shared(&'a dyn Fn(Vec2) -> f32),
    /// How much of each the two solid subjects cover. Their patterns may differ as they like.
    Covers(&'a dyn Fn(Vec2) -> [f32; 2]),
}

impl Mismatch {
    pub fn new(gpu: &Gpu, plates: [&Plate; 2], canvas: Canvas, field: &HalfwayField, known: Knowledge) -> Result<Self> {
        let (size, extent, mut recording) = (canvas.size_with_side(SIDE), canvas.extent(), gpu.record());
        let [from, to] = plates.map(|plate| {
            Reduction { footprint: 1.0, features_of: Some(plate.encoding) }.record(&mut recording, &plate.image, size)
        });
        let (scale, cells) = (size.as_vec2() / extent, (size + 1) / 2);
        let edges = recording.paint(
            &shaders::PREPARE_ALIGNED_EDGES,
            bytemuck::bytes_of(&scale),
            &[&field.image, &from?, &to?],
            size,
        )?;
        let compared = recording.paint(&shaders::PREPARE_MISMATCH, &[], &[&edges], cells)?;
        let texels: Vec<Vec4> = recording.run_and_read(&compared)?;
        let map = |value: &dyn Fn(Vec4) -> f32| {
            Raster { size: cells, values: texels.iter().map(|own| value(*own)).collect() }.blurred(1.0)
        };
        // In a texture some shift always fits by chance, but each place has its own.
        let [across, down] = [f32::cos, f32::sin].map(|part| map(&|own| own.x * part(own.w)));
        let place = |cell: IVec2| across.middle(cell) * extent;
        let counts = |cell: IVec2| if let Knowledge::Shared(shared) = known { shared(place(cell)) } else { 1.0 };
        let doubled =
            Raster::from_fn(cells, |cell| counts(cell) * smoothstep(across.of(cell).hypot(down.of(cell)), DOUBLED));
        let (lone, limits) = match known {
            Knowledge::Shared(_) => (map(&|own| (own.y * own.z).max(0.0).sqrt() - own.x), LONE),
            Knowledge::Covers(covers) => {
                let uncovered = |cell: IVec2| Vec2::from(covers(place(cell))).dot(Vec2::new(1.0, -1.0)).abs();
                (Raster::from_fn(cells, uncovered).blurred(1.0), UNCOVERED)
            }
        };
        Ok(Self {
            doubled,
            lone: Raster::from_fn(cells, |cell| counts(cell).powi(3) * smoothstep(lone.of(cell), limits)),
            extent,
        })
    }

    /// Of a halfway point.
    pub fn at(&self, place: Vec2) -> f32 {
        let share = place / self.extent;
        f32::from(share == share.saturate()) * self.doubled.at(share).max(LONE_WEIGHT.sqrt() * self.lone.at(share))
    }

    /// The halfway points at which it is worst, each with its severity. A large fault is worse than a small one.
    pub fn peaks(&self) -> Vec<(Vec2, MatchFault, f32)> {
        let of = |(map, fault, weight): (&Raster, MatchFault, f32)| {
            let map = map.blurred(1.6);
            let is_peak =
                |cell: &IVec2| (0..9).all(|tap| map.of(cell + IVec2::new(tap % 3, tap / 3) - 1) <= map.of(*cell));
            let cells = (0..map.values.len()).filter(|own| map.values[*own] > LEAST_SEVERITY).map(|own| map.cell(own));
            cells
                .filter(is_peak)
                .map(|cell| (map.middle(cell) * self.extent, fault, weight * map.of(cell)))
                .collect::<Vec<_>>()
        };
        [(&self.doubled, MatchFault::Doubled, 1.0), (&self.lone, MatchFault::Lone, LONE_WEIGHT)]
            .into_iter()
            .flat_map(of)
            .collect()
    }

    pub fn bytes(&self) -> usize {
        2 * size_of_val(&self.doubled.values[..])
    }
}
