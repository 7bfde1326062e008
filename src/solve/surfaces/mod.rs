//! What passes in front of what, across a jump cut.
//!
//! One field that never folds cannot take a head across its set. So the frames are also taken apart into a background
//! and up to three surfaces in front of it, each with a smooth motion and an outline. docs/developers/method.md has the method.
//!
//! The work is searches and sweeps whose every step waits for the last, on a capped number of pixels. So it is on the CPU.

mod frames;
mod fusion;
mod labels;
mod motion;
mod outline;
mod scene;
mod search;

use glam::{Vec2, Vec4};

use self::scene::{MOST_IN_FRONT, SurfaceScene};
use super::flow::ExposureChange;
use super::{HalfwayField, Input, pyramid};
use crate::error::Result;
use crate::gpu::{Gpu, Image};
use crate::picture::Raster;
use crate::progress::Progress;
use crate::settings::Quality;

/// Outlines are found at the largest of these that the canvas has, or else at its own size.
const SIDES: [u32; 2] = [1280, 640];
const DRAFT_SIDE: u32 = 320;
/// A smaller frame has no room for a thing and its outline.
const LEAST_SIDE: u32 = 24;

/// As `shaders/render/surfaces.wgsl` reads them.
pub struct Surfaces {
    /// With the background.
    pub count: u32,
    /// The motions two by two, the masks, and what is covered in each frame.
    pub images: [Image; 5],
    /// The gain and the offset from the first frame's perceptual values to the second's.
    pub tone: Vec2,
}

impl Surfaces {
    pub fn bytes(&self) -> usize {
        self.images.iter().map(Image::bytes).sum()
    }
}

fn exposure([first, second]: [&Raster<Vec4>; 2], ordinary: &Raster<Vec2>) -> ExposureChange {
    let seen = Raster::new(ordinary.size.min(glam::UVec2::splat(48)), |_, place| {
        [first.at(place - ordinary.at(place)), second.at(place + ordinary.at(place))]
    });
    let (means, differences): (Vec<Vec4>, Vec<Vec4>) =
        seen.values.iter().map(|[a, b]| (a.midpoint(*b), (b - a).with_w(1.0))).unzip();
    let exposure = ExposureChange::default().refitted(&means, &differences);
    let left = |ExposureChange { slope, offset }: ExposureChange| {
        let miss = |(mean, difference): (&Vec4, &Vec4)| {
            (difference.truncate() - slope * mean.truncate() - offset).length().min(0.1)
        };
        means.iter().zip(&differences).map(miss).sum::<f32>()
    };
    // What a wrong match leaves is no change of exposure.
    let exposure =
        if left(exposure) < 0.8 * left(ExposureChange::default()) { exposure } else { ExposureChange::default() };
    ExposureChange { slope: exposure.slope.clamp(glam::Vec3::splat(-1.5), glam::Vec3::splat(1.5)), ..exposure }
}

fn upload(gpu: &Gpu, scene: &SurfaceScene, ordinary: &Raster<Vec2>, better: &Raster<f32>) -> Result<[Image; 5]> {
    let (size, in_front) = (scene.levels[0].size(), &scene.in_front);
    let fronts = in_front.iter().map(|surface| surface.meeting(ordinary, better, size));
    let motions: Vec<Raster<Vec2>> = [scene.background.tabulated(size)].into_iter().chain(fronts).collect();
    let v = |depth: usize, index: usize| motions.get(depth).map_or(Vec2::ZERO, |motion| motion.values[index]);
    let two =
        |first: usize| Raster::new(motions[0].size, |index, _| Vec4::from((v(first, index), v(first + 1, index))));
    let channels = |value: &dyn Fn(&scene::Surface) -> f32| {
        Vec4::from([0, 1, 2, 3].map(|depth| in_front.get(depth).map_or(0.0, value)))
    };
    let masks =
        Raster::new(size, |index, place| channels(&|surface| surface.mask.values[index]).with_w(better.nearest(place)))
            .boxed(1);
    // Wider than the surfaces, since their soft edges and stray hairs spoil the background beside them.
    let covers = |side: usize| {
        let halved = Raster::new((size + 1) / 2, |index, _| channels(&|surface| surface.covers[side].values[index]));
        halved.boxed(1).boxed(1).map(|cover| (6.0 * cover).min(Vec4::ONE))
    };
    let mut recording = gpu.record();
    let [a, b, c, d, e] =
        [two(0), two(2), masks, covers(0), covers(1)].map(|raster| recording.image_of(raster.size, &raster.values));
    let images = [a?, b?, c?, d?, e?];
    recording.run()?;
    Ok(images)
}

/// None if the `field` explains the frames as well as any surfaces would. `guides` are their halfway places.
pub fn find(
    gpu: &Gpu,
    input: Input,
    field: &HalfwayField,
    guides: &[Vec2],
    progress: Progress,
) -> Result<Option<Surfaces>> {
    let Input { plates, ignored, canvas, settings, .. } = input;
    let side = SIDES.into_iter().find(|side| *side <= canvas.side()).unwrap_or(canvas.side());
    let side = if settings.quality == Quality::Draft { side.min(DRAFT_SIDE) } else { side };
    let (size, extent) = (canvas.size_with_side(side), canvas.extent());
    if size.min_element() < LEAST_SIDE {
        return Ok(None);
    }
    let read = |ignored: [Option<&Image>; 2], side: u32| -> Result<[Raster<Vec4>; 2]> {
        let level = pyramid::build(gpu, plates, ignored, canvas, &[side], [1.0; 2])?.remove(0);
        Ok(level.read(gpu)?.map(|values| Raster { size: level.size(), values }))
    };
    let [first, second] = read([None; 2], side)?;
    let kept = ignored.iter().any(Option::is_some).then(|| read(ignored, side / 4)).transpose()?;
    let ordinary = Raster::new((size + 2) / 3, |_, place| field.grid.at(place * extent) / extent);
    let ExposureChange { slope, offset } = exposure([&first, &second], &ordinary);
    let (gain, shift) = ((2.0 + slope) / (2.0 - slope), offset / (1.0 - slope / 2.0));
    let second = second.map(|color| ((color.truncate() - shift) / gain).extend(0.0));

    let mut scene = SurfaceScene::new([&first, &second], &ordinary);
    while scene.in_front.len() < MOST_IN_FRONT && scene.add_surface(&ordinary) {
        progress.report(0.15 * scene.in_front.len() as f32)?;
    }
    if scene.in_front.is_empty() {
        return Ok(None);
    }
    scene.refine();
    progress.report(0.8)?;
    let is_ignored = |place: Vec2| {
        let v = ordinary.at(place);
        kept.as_ref().is_some_and(|[first, second]| first.at(place - v).w.min(second.at(place + v).w) < 0.5)
    };
    let guides: Vec<Vec2> = guides.iter().map(|place| *place / extent).collect();
    let Some(better) = scene.where_better(&ordinary, &guides, is_ignored) else { return Ok(None) };
    // Luma is counted from mid-grey.
    let tone = Vec2::new(gain.x, shift.x + 0.5 * (1.0 - gain.x));
    Ok(Some(Surfaces {
        count: scene.in_front.len() as u32 + 1,
        images: upload(gpu, &scene, &ordinary, &better)?,
        tone,
    }))
}
