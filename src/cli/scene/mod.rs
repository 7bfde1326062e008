//! The pictures of one frame, laid on the canvas, and drawing their morph with all that a result keeps of them.

pub mod maps;
pub mod passes;

use std::path::PathBuf;
use std::sync::Arc;

use glam::UVec2;
use image::metadata::Orientation;

use super::clip::Clip;
use super::framing::Framing;
use super::output::{Extras, Target};
use super::report;
use crate::error::Result;
use crate::guide::matte_file::{Purpose, Reading};
use crate::guide::{GuidePair, Shape, Side};
use crate::morph::{Engine, Matte, Morph, Source};
use crate::picture::file::{self, Still};
use crate::picture::{PixelPoint, Placement, Profile, Window};
use crate::progress::Progress;
use crate::settings::Fit;

/// One frame of a clip.
pub type FrameOf<'a> = (&'a Clip, f64);

/// A picture on the canvas.
pub struct Laid {
    pub path: PathBuf,
    /// The size of its own frame, and where that lies on the result's.
    pub size: UVec2,
    fitted: Placement,
    /// What the `still` holds, and where that lies on the canvas.
    pub window: Window,
    pub placement: Placement,
    pub still: Arc<Still>,
}

impl Laid {
    /// The `stored` picture lies on the frame as it is `fitted`. With a `profile`, its colours are converted to that.
    fn new(
        engine: &Engine,
        (clip, frame): FrameOf,
        (stored, reading): (Arc<Still>, Option<Reading>),
        (framing, fitted): (Framing, Placement),
        profile: Option<&Profile>,
    ) -> Result<Self> {
        let (path, size) = (clip.path(frame)?, stored.picture.size());
        let (window, placement) = framing.spread(size, fitted);
        let still = engine.adapted_picture((&path, clip.number(frame)?, reading), stored, Some(window), profile)?;
        Ok(Self { path, size, fitted, window, placement, still })
    }

    pub fn picture(engine: &Engine, frame: FrameOf, framing: Framing, profile: &Profile, fit: Fit) -> Result<Self> {
        let stored = frame.0.still(Some(engine), frame.1)?;
        let fitted = framing.fitted(&stored, fit);
        Self::new(engine, frame, (stored, None), (framing, fitted), Some(profile))
    }

    /// A matte that is stretched over this picture. Its values are not colours.
    pub fn matte(&self, engine: &Engine, (clip, frame): FrameOf, purpose: Purpose, framing: Framing) -> Result<Self> {
        let orientation = self.still.tags.orientation.unwrap_or(Orientation::NoTransforms);
        let reading = Reading { purpose, size: self.size, orientation };
        let source = (&*clip.path(frame)?, clip.number(frame)?, reading);
        let (still, warnings) = engine.matte_file(source, clip.still(Some(engine), frame)?)?;
        warnings.iter().for_each(|own| report::warn(format_args!("{}: {own}", clip.name.display())));
        let scale = self.fitted.scale * (self.size.as_dvec2() / still.picture.size().as_dvec2());
        Self::new(engine, (clip, frame), (still, Some(reading)), (framing, Placement { scale, ..self.fitted }), None)
    }

    /// Its file, and the names of its channels beside the picture.
    pub fn passes(&self) -> (PathBuf, Vec<String>) {
        (self.path.clone(), file::shared_channels(&[self.still.tags.origin.exr(), None], 0).1.concat())
    }

    pub fn source(&self) -> Source<'_> {
        let frame = Window { low: -self.window.low, high: self.size.as_ivec2() - self.window.low };
        Source::new(self.still.picture.view(), Some(self.placement)).with_frame(frame)
    }

    /// Where its own frame lies on the canvas. Files of points count from there.
    pub fn own_placement(&self) -> Placement {
        Placement {
            corner: self.placement.corner - self.window.low.as_dvec2() * self.placement.scale,
            ..self.placement
        }
    }
}

pub struct Scene {
    pub framing: Framing,
    pub pictures: GuidePair<Laid>,
    mattes: Vec<(Matte, Laid)>,
    /// It may belong to either picture, so the match lays it out.
    flow: Option<Arc<Still>>,
}

impl Scene {
    pub fn new(
        engine: &Engine,
        frames: GuidePair<FrameOf>,
        framing: Framing,
        profile: &Profile,
        fit: Fit,
    ) -> Result<Self> {
        let pictures = GuidePair::try_from_fn(|side| Laid::picture(engine, frames[side], framing, profile, fit))?;
        Ok(Self { framing, pictures, mattes: Vec::new(), flow: None })
    }

    pub fn add_matte(
        &mut self,
        engine: &Engine,
        matte: Matte,
        frame: FrameOf,
        (profile, fit): (&Profile, Fit),
    ) -> Result<()> {
        match (matte, frame) {
            (Matte::Flow, (clip, frame)) if clip.is_movie() => self.flow = Some(clip.still(None, frame)?),
            (Matte::Flow, (clip, frame)) => self.flow = Some(engine.vector_file(&clip.path(frame)?)?),
            (Matte::CleanPlate, _) => {
                self.mattes.push((matte, Laid::picture(engine, frame, self.framing, profile, fit)?))
            }
            _ => self
                .mattes
                .push((matte, self.pictures[matte.side()].matte(engine, frame, matte.purpose(), self.framing)?)),
        }
        Ok(())
    }

    /// With default controls. The shapes count from each picture's own frame.
    pub fn morph(&self, shapes: &[Shape<PixelPoint>]) -> Morph<'_> {
        let mut morph = Morph::on_canvas(self.framing.canvas(), Side::BOTH.map(|side| self.pictures[side].source()));
        let moved = |side: Side, place: &PixelPoint| PixelPoint(place.0 - self.pictures[side].window.low.as_dvec2());
        morph.shapes = shapes.iter().map(|shape| shape.map(moved)).collect();
        self.mattes.iter().for_each(|(matte, laid)| morph.mattes[*matte as usize] = Some(laid.source()));
        morph.mattes[Matte::Flow as usize] = self.flow.as_ref().map(|flow| Source::new(flow.picture.view(), None));
        morph
    }

    /// Warns of mattes that are empty, full, or in one picture only.
    pub fn check_mattes(&self, engine: &Engine, morph: &Morph) -> Result<()> {
        let faults = (!self.mattes.is_empty())
            .then(|| engine.with_stages(morph, None, |stages| stages.matte_faults()))
            .transpose()?;
        for (matte, fault) in faults.into_iter().flatten() {
            let files = self.mattes.iter().filter(|(own, _)| *own == matte);
            files.for_each(|(_, laid)| report::warn(format_args!("{}: it {fault}", laid.path.display())));
        }
        Ok(())
    }

    /// Draws a morph of this scene.
    pub fn draw(&self, engine: &Engine, morph: &Morph, target: Target, progress: Progress) -> Result<Extras> {
        let (view, Target { mut picture, is_exr }) = (morph.settings.view, target);
        let origin = if is_exr { UVec2::ZERO } else { (-self.framing.window.low).as_uvec2() };
        engine.with_frame(morph, None, progress.part(0.0..0.9), |stages, progress| {
            stages.render(origin, &mut picture, progress)
        })?;
        let mut extras = Extras { is_data: view.is_data(), ..Extras::of(&self.pictures.from.still) };
        if is_exr && view.is_result() {
            let laid = Side::BOTH.map(|side| &self.pictures[side]);
            passes::carry((engine, morph), &laid, self.framing.window, &mut extras, progress.part(0.9..1.0))?;
        } else if is_exr && view.is_data() {
            extras.left_out = Side::BOTH.map(|side| self.pictures[side].passes()).into();
        }
        Ok(extras)
    }
}
