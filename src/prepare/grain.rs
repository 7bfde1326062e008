//! The grain that two pictures have, measured where they are flattest.
//!
//! Grain is what is fine, is about as strong in many places, and is not shared by both pictures. Blending averages
//! that part away, so a frame gets it back from samples of the grain itself.

use bytemuck::bytes_of;
use glam::{IVec2, UVec2, Vec2, Vec4};

use crate::error::Result;
use crate::gpu::{Gpu, Image, Passes, shaders};
use crate::picture::{Canvas, DomainPoint, Encoding, Plate};
use crate::settings::Filter;
use crate::solve::HalfwayField;

const PATCHES: UVec2 = UVec2::new(12, 8);
/// Pixels a side: as read, and without the margin that the local mean takes. The second is in `shaders/render/grain.wgsl`.
const READ: usize = 28;
const SIDE: usize = 24;
/// The flattest patches that are kept.
const KEPT: usize = 12;
/// Below this, it is the rounding of an 8-bit picture or the crumbs of its compression.
const LEAST_GRAIN: f32 = 0.7 / 255.0;
/// Neighbouring pixels of grain have less than this in common. Those of a texture have more.
const COARSEST: f32 = 0.6;

pub struct Grain {
    /// Of each picture's own, in perceptual values.
    pub variances: Vec2,
    /// The share of that which a move by half a pixel, one way, leaves: under a straight line, and under a sharp filter.
    kept_by: [f32; 2],
    /// Samples in a column, with a variance of 1.
    pub samples: Image,
    /// Differs from pair to pair, so that no pattern stands still through a shot.
    pub seed: u32,
}

/// Each pixel less the mean around it.
struct Detail(Vec<Vec4>);

impl Detail {
    /// None for a patch that is clipped or transparent, where no grain could show.
    fn of(texels: &[Vec4], index: usize) -> Option<Self> {
        let (width, corner) = (PATCHES.x as usize * READ, [index % PATCHES.x as usize, index / PATCHES.x as usize]);
        let at = |x: usize, y: usize| texels[(corner[1] * READ + y) * width + corner[0] * READ + x];
        let mean = |x: usize, y: usize| (0..25).map(|tap| at(x + tap % 5, y + tap / 5)).sum::<Vec4>() / 25.0;
        let shows = |color: Vec4| {
            color.w > 0.99 && color.truncate().max_element() > 0.03 && color.truncate().distance(glam::Vec3::ONE) > 0.03
        };
        let detail =
            |pixel: usize| (at(pixel % SIDE + 2, pixel / SIDE + 2) - mean(pixel % SIDE, pixel / SIDE)).with_w(0.0);
        [(0, 0), (SIDE - 1, 0), (0, SIDE - 1), (SIDE - 1, SIDE - 1)]
            .into_iter()
            .all(|(x, y)| shows(mean(x, y)))
            .then(|| Self((0..SIDE * SIDE).map(detail).collect()))
    }

    /// With `other` this many pixels further right.
    fn covariance(&self, other: &Self, lag: usize) -> f32 {
        let rows = self.0.chunks(SIDE).zip(other.0.chunks(SIDE));
        rows.flat_map(|(own, other)| own.iter().zip(&other[lag..])).map(|(own, other)| own.dot(*other)).sum::<f32>()
            / (3 * SIDE * (SIDE - lag)) as f32
    }
}

/// The flattest patches of one picture, and what they say.
struct Measured<'a> {
    flattest: Vec<&'a Detail>,
    /// At lags from 0 to 5.
    covariances: [f32; 6],
    own_variance: f32,
}

impl<'a> Measured<'a> {
    fn new(own: &'a [Option<Detail>], other: &[Option<Detail>]) -> Self {
        let mut patches: Vec<_> = own
            .iter()
            .zip(other)
            .filter_map(|(own, other)| Some((own.as_ref()?, other)))
            .map(|(own, other)| (own.covariance(own, 0), own, other))
            .collect();
        patches.sort_by(|first, second| first.0.total_cmp(&second.0));
        // The very flattest are so partly by chance.
        let kept = &patches[patches.len() / 16..(patches.len() / 16 + KEPT).min(patches.len().div_ceil(3))];
        let mean = |value: &dyn Fn(&Detail, &Option<Detail>) -> f32| {
            kept.iter().map(|(_, own, other)| value(own, other)).sum::<f32>() / kept.len().max(1) as f32
        };
        let covariances: [f32; 6] = std::array::from_fn(|lag| mean(&|own, _| own.covariance(own, lag)));
        let unshared =
            covariances[0] - mean(&|own, other| other.as_ref().map_or(0.0, |other| own.covariance(other, 0))).max(0.0);
        let is_grain = unshared > (LEAST_GRAIN * LEAST_GRAIN).max(0.5 * covariances[0])
            && covariances[1] < COARSEST * covariances[0];
        Self {
            flattest: kept.iter().map(|(_, own, _)| *own).collect(),
            covariances,
            own_variance: if is_grain { unshared } else { 0.0 },
        }
    }

    fn kept_by(&self, weights: &[f32]) -> f32 {
        let pairs = (0..weights.len()).flat_map(|first| (0..weights.len()).map(move |second| (first, second)));
        pairs
            .map(|(first, second)| weights[first] * weights[second] * self.covariances[first.abs_diff(second)])
            .sum::<f32>()
            / self.covariances[0]
    }
}

impl Grain {
    /// None if both pictures are clean.
    pub fn new(gpu: &Gpu, plates: [&Plate; 2], canvas: Canvas, field: &HalfwayField) -> Result<Option<Self>> {
        let room = (canvas.size.as_ivec2() - READ as i32).as_vec2();
        if room.min_element() < 0.0 {
            return Ok(None);
        }
        let mut recording = gpu.record();
        for (plate, end) in plates.into_iter().zip([-1.0, 1.0]) {
            let corner = |index: u32| {
                let corner =
                    (UVec2::new(index % PATCHES.x, index / PATCHES.x).as_vec2() + 0.5) / PATCHES.as_vec2() * room;
                let v = field.at(DomainPoint((corner + READ as f32 / 2.0) / canvas.pixels_per_unit()))
                    * canvas.pixels_per_unit();
                // Rounded together, so that what the pictures share lines up as well as it can.
                let first = (corner - v).round();
                (first + ((end + 1.0) * v).round()).clamp(Vec2::ZERO, room).extend(0.0).extend(0.0)
            };
            let corners =
                recording.upload(PATCHES, &(0..PATCHES.element_product()).map(corner).collect::<Vec<Vec4>>())?;
            let params = IVec2::new(READ as i32, (plate.encoding == Encoding::Linear).into());
            let patches = recording.paint(
                &shaders::PICTURE_PATCHES,
                bytes_of(&params),
                &[&plate.image, &corners],
                PATCHES * READ as u32,
            )?;
            recording.read(&patches)?;
        }
        let downloads = recording.run()?;
        let [from, to] = [0, 1].map(|side| {
            let texels = downloads[side].as_slice::<Vec4>().to_vec();
            (0..PATCHES.element_product() as usize).map(|index| Detail::of(&texels, index)).collect::<Vec<_>>()
        });
        let both = [Measured::new(&from, &to), Measured::new(&to, &from)];
        let variances = Vec2::new(both[0].own_variance, both[1].own_variance);
        if variances == Vec2::ZERO {
            return Ok(None);
        }
        let grainier = &both[usize::from(variances.y > variances.x)];
        let scaled = |patch: &&Detail| {
            let scale = patch.covariance(patch, 0).max(1e-12).sqrt().recip();
            patch.0.iter().map(|detail| *detail * scale).collect::<Vec<Vec4>>()
        };
        let texels: Vec<Vec4> = grainier.flattest.iter().flat_map(scaled).collect();
        let mut recording = gpu.record();
        let samples = recording.upload(UVec2::new(SIDE as u32, (texels.len() / SIDE) as u32), &texels)?;
        recording.run()?;
        let kept_by =
            [grainier.kept_by(&[0.5, 0.5]), grainier.kept_by(&[0.0245, -0.1359, 0.6114, 0.6114, -0.1359, 0.0245])];
        Ok(Some(Self {
            variances,
            kept_by,
            samples,
            seed: xxhash_rust::xxh3::xxh3_64(bytemuck::cast_slice(&texels)) as u32,
        }))
    }

    /// The share of the variance that this filter loses halfway between two pixels.
    pub fn lost_by(&self, filter: Filter) -> f32 {
        let [straight, sharp] = self.kept_by;
        1.0 - match filter {
            Filter::Nearest => 1.0,
            Filter::Bilinear => straight,
            Filter::Lanczos => sharp,
            _ => straight.midpoint(sharp),
        }
    }
}
