//! One picture's subject, taken out of its set.

use bytemuck::bytes_of;
use glam::{IVec2, Vec2, Vec4};

use super::distances;
use super::spread::{Known, spread};
use crate::error::Result;
use crate::gpu::{Gpu, Image, Passes, shaders};
use crate::picture::{Canvas, Raster, Window};

/// The colours on each side of an edge are averaged on this many cells along the frame's longer side.
const COLOR_SIDE: u32 = 192;
/// The matte is looked over in blocks of this many cells a side.
const BLOCK: i32 = 8;

pub struct Cutout {
    /// Straight colours, which go on past the outline, and the opacity. It covers only `window`.
    pub image: Image,
    pub window: Window,
    /// The mean width of its soft edge, in domain units.
    pub softness: f32,
    /// Places around all of it that shows at all.
    pub(super) surround: Vec<Vec2>,
}

fn softness(matte: &Raster) -> f32 {
    let slope =
        |cell: IVec2| Vec2::from([IVec2::X, IVec2::Y].map(|axis| matte.of(cell + axis) - matte.of(cell - axis)));
    let outline: f32 = Raster::from_fn(matte.size, |cell| slope(cell).length() / 2.0).values.iter().sum();
    // An even ramp has two thirds of its width here. The cells themselves make a hard edge one of them wide.
    let width = 6.0 * matte.values.iter().map(|own| own * (1.0 - own)).sum::<f32>() / outline.max(1.0);
    (width * width - 1.0).clamp(0.0, 100.0).sqrt() / matte.size.max_element() as f32
}

/// The corners of the blocks that hold some of the matte, and lie beside one that holds none or beside the edge.
fn surround(matte: &Raster, extent: Vec2) -> Vec<Vec2> {
    let (cells, mut corners) = (matte.size.as_ivec2(), Vec::new());
    let blocks = (cells + BLOCK - 1) / BLOCK;
    let within = |block: IVec2| (0..BLOCK * BLOCK).map(move |own| block * BLOCK + IVec2::new(own % BLOCK, own / BLOCK));
    let most = Raster::from_fn(blocks.as_uvec2(), |block| within(block).map(|own| matte.of(own)).fold(0.0, f32::max));
    let holds = |block: IVec2| block == block.clamp(IVec2::ZERO, blocks - 1) && most.of(block) > 1e-3;
    for corner in (0..=blocks.y).flat_map(|y| (0..=blocks.x).map(move |x| IVec2::new(x, y))) {
        let around = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].map(|back| holds(corner - back));
        if around.contains(&true) && around.contains(&false) {
            corners.push((corner * BLOCK).min(cells).as_vec2() / cells.as_vec2() * extent);
        }
    }
    corners
}

/// The pixels of the canvas around these places, and a `margin` of domain units. Its corner is even, so that slopes
/// are taken across the same blocks of pixels wherever it lies. It is never empty.
pub fn window_around(places: impl Iterator<Item = Vec2>, margin: f32, canvas: Canvas) -> Window {
    let [low, high] = places.fold([Vec2::ONE, Vec2::ZERO], |[low, high], own| [low.min(own), high.max(own)]);
    let [low, high] = [low - margin, high + margin].map(|own| (own * canvas.pixels_per_unit()).as_ivec2());
    let low = (low - 3).clamp(IVec2::ZERO, canvas.size.as_ivec2() - 1) & !1;
    Window { low, high: high.saturating_add(IVec2::splat(4)).clamp(low + 1, canvas.size.as_ivec2()) }
}

impl Cutout {
    /// `mattes` has the subject's in red. If it `is_behind` other layers, green is how much of it those hide. With
    /// `is_alpha` the first is the picture's own alpha.
    pub fn new(
        gpu: &Gpu,
        plate: &Image,
        (mattes, is_behind): (&Image, bool),
        is_alpha: bool,
        canvas: Canvas,
    ) -> Result<Self> {
        let [matte, _] = distances::read(gpu.record(), mattes, distances::size_on(canvas))?;
        let surround = surround(&matte, canvas.extent());
        let window = window_around(surround.iter().copied(), 0.0, canvas);
        let (mut recording, size) = (gpu.record(), canvas.size_with_side(COLOR_SIDE.min(canvas.side())));
        let hidden = f32::from(is_behind) * Vec4::Y;
        let [fronts, backs] = [(Vec4::X - 4.0 * hidden, [0.75, 1.0]), (Vec4::X + hidden, [0.1, 0.0])]
            .map(|(channels, range)| spread(&mut recording, plate, Known { guide: mattes, channels, range }, size));
        let params = window.low.extend(is_alpha.into()).extend(is_behind.into());
        let images = [plate, mattes, &fronts?, &backs?];
        let image = recording.paint(&shaders::SUBJECT_CUTOUT, bytes_of(&params), &images, window.size())?;
        recording.run()?;
        Ok(Self { image, window, softness: softness(&matte), surround })
    }

    /// Its colours and its outline, as `shaders/subject/averaging.wgsl` gives them.
    pub fn for_averaging(&self, gpu: &Gpu, distances: &Image, canvas: Canvas) -> Result<[Image; 2]> {
        let mut recording = gpu.record();
        let [colors, outline] = [0, 1].map(|is_outline: u32| {
            let params =
                [bytes_of(&self.window.low), bytes_of(&canvas.size.as_vec2()), bytes_of(&[is_outline, 0])].concat();
            recording.paint(&shaders::SUBJECT_AVERAGING, &params, &[&self.image, distances], canvas.size)
        });
        recording.run()?;
        Ok([colors?, outline?])
    }
}
