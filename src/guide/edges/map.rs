//! How sharply a picture changes at each place and in each direction.

use std::f32::consts::TAU;

use glam::{IVec2, Vec2, Vec3, Vec4};

use crate::error::Result;
use crate::gpu::{Format, Gpu, Image, Recording, shaders};
use crate::picture::{Canvas, Encoding, Plate, Reduction, blurred};

/// Every larger picture is seen at this size, so a proxy has the same edges and 8K takes no longer to search.
const MAX_SIDE: u32 = 1024;
/// In texels: enough to quieten grain and to round an edge's crest, which can then be placed between texels.
const MIN_BLUR: f32 = 1.5;
/// Contrast up to this is taken for grain.
const GRAIN_CONTRAST: f32 = 0.02;
/// Well above this contrast all edges are equally clear.
const CLEAR_CONTRAST: f32 = 0.04;

/// A plate's edges in luma, colour and alpha. Texels are square, with their centres on halves.
pub struct EdgeMap {
    size: IVec2,
    texels_per_unit: Vec2,
    tensors: Vec<Vec3>,
}

/// The structure tensors of a picture, at most `largest_side` across and blurred by at least `least_blur` texels.
pub fn tensors(
    recording: &mut Recording,
    (picture, encoding): (&Image, Encoding),
    canvas: Canvas,
    largest_side: u32,
    least_blur: f32,
) -> Result<Image> {
    // A small picture is enlarged, so that a curve can follow it to a fraction of a pixel.
    let side = canvas.side().saturating_mul(2).min(largest_side);
    let (size, sigma) = (canvas.size_with_side(side), least_blur.max(side as f32 / canvas.side() as f32));
    let features = Reduction { features_of: Some(encoding), ..Reduction::AVERAGE }.record(recording, picture, size)?;
    let (features, scratch) = (blurred(recording, &features, sigma)?, recording.image(size, Format::Float)?);
    // The gain turns the slope of a blurred step back into its height.
    recording.dispatch(&shaders::GUIDE_TENSOR, &(sigma * TAU.sqrt()), &[&features, &scratch], size);
    Ok(scratch)
}

impl EdgeMap {
    pub fn new(gpu: &Gpu, plate: &Plate, canvas: Canvas) -> Result<Self> {
        let mut recording = gpu.record();
        let image = tensors(&mut recording, (&plate.image, plate.encoding), canvas, MAX_SIDE, MIN_BLUR)?;
        let (size, tensors): (_, Vec<Vec4>) = (image.size(), recording.run_and_read(&image)?);
        Ok(Self {
            size: size.as_ivec2(),
            texels_per_unit: size.as_vec2() / canvas.extent(),
            tensors: tensors.iter().map(|tensor| tensor.truncate()).collect(),
        })
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.tensors.as_slice())
    }

    pub(super) fn size(&self) -> IVec2 {
        self.size
    }

    pub(super) fn texels_per_unit(&self) -> Vec2 {
        self.texels_per_unit
    }

    /// About the height of the step that is crossed at `place` along `normal`. Outside the frame there is none.
    pub(super) fn contrast(&self, place: Vec2, normal: Vec2) -> f32 {
        if !(place.cmpge(Vec2::ZERO).all() && place.cmple(self.size.as_vec2()).all()) {
            return 0.0;
        }
        let inside = (place - 0.5).max(Vec2::ZERO);
        let low = inside.as_ivec2();
        let (high, share) = ((low + 1).min(self.size - 1), inside - low.as_vec2());
        let row = |y| self.tensor(IVec2::new(low.x, y)).lerp(self.tensor(IVec2::new(high.x, y)), share.x);
        contrast_along(row(low.y).lerp(row(high.y), share.y), normal)
    }

    /// The same at the centre of a texel of the map.
    pub(super) fn texel_contrast(&self, texel: IVec2, normal: Vec2) -> f32 {
        contrast_along(self.tensor(texel), normal)
    }

    fn tensor(&self, texel: IVec2) -> Vec3 {
        self.tensors[(texel.y * self.size.x + texel.x) as usize]
    }
}

fn contrast_along(tensor: Vec3, Vec2 { x, y }: Vec2) -> f32 {
    tensor.dot(Vec3::new(x * x, 2.0 * x * y, y * y)).max(0.0).sqrt()
}

pub fn above_grain(contrast: f32) -> f32 {
    (contrast - GRAIN_CONTRAST).max(0.0)
}

/// From 0 for grain to 1 for a clear edge. It levels off, so that a bold edge does not outbid a nearer one.
pub fn clarity(contrast: f32) -> f32 {
    let ratio = above_grain(contrast) / CLEAR_CONTRAST;
    ratio / (1.0 + ratio * ratio).sqrt()
}
