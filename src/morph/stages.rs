//! Each stage of one morph, taken from the cache or made from the stages before it.

use std::sync::Arc;

use glam::{DVec2, UVec2};

use super::cache::Key;
use super::engine::Engine;
use super::job::Morph;
use crate::error::Result;
use crate::gpu::{Image, Passes};
use crate::guide::GuidePair;
use crate::picture::{DomainPoint, Picture, Plate};
use crate::prepare::{Beyond, Borders, End, Motion, MotionPaths};
use crate::progress::Progress;
use crate::render::{self, Frame, Rates, Stock};
use crate::settings::Stage;
use crate::solve::{self, HalfwayField};

pub struct Stages<'a> {
    engine: &'a Engine,
    morph: &'a Morph<'a>,
    guides: Vec<GuidePair<DomainPoint>>,
    plate_keys: [Key; 2],
    field_key: Key,
    paths_key: Key,
}

impl<'a> Stages<'a> {
    pub fn new(engine: &'a Engine, morph: &'a Morph<'a>) -> Result<Self> {
        let (guides, placements) = (morph.guides()?, morph.placements());
        let plate_keys = [0, 1].map(|index| {
            let content = (morph.sources[index].fingerprint, morph.picture(index).format());
            Key::new(("plate", content, placements[index], morph.canvas, morph.encoding()))
        });
        let places = guides.iter().flat_map(|guide| [guide.from, guide.to]).flat_map(|point| point.0.to_array());
        let places: Vec<u32> = places.map(f32::to_bits).collect();
        let field_key = Key::new(("field", plate_keys, places, Key::of_stage(&morph.settings, Stage::Solve)));
        let paths_key = Key::new(("paths", field_key, Key::of_stage(&morph.settings, Stage::Prepare)));
        Ok(Self { engine, morph, guides, plate_keys, field_key, paths_key })
    }

    pub fn plates(&self) -> Result<[Arc<Plate>; 2]> {
        let Self { engine, morph, .. } = self;
        let plate = |index: usize| {
            let (picture, placement) = (morph.picture(index), morph.placements()[index]);
            let make = || Plate::new(&engine.gpu, &picture, placement, morph.canvas, morph.encoding());
            engine.cache.get_or_make(self.plate_keys[index], |plate: &Plate| plate.image.bytes(), make)
        };
        Ok([plate(0)?, plate(1)?])
    }

    pub(super) fn solve(&self, [from, to]: &[Arc<Plate>; 2], progress: Progress) -> Result<HalfwayField> {
        let Morph { canvas, settings, .. } = self.morph;
        let input = solve::Input { plates: [from, to], canvas: *canvas, guides: &self.guides, settings };
        solve::solve(&self.engine.gpu, input, progress)
    }

    pub fn field(&self, progress: Progress) -> Result<Arc<HalfwayField>> {
        self.engine.cache.get_or_make(self.field_key, HalfwayField::bytes, || self.solve(&self.plates()?, progress))
    }

    fn paths(&self, progress: Progress) -> Result<Arc<MotionPaths>> {
        self.engine.cache.get_or_make(self.paths_key, MotionPaths::bytes, || {
            let field = self.field(progress.part(0.0..0.95))?;
            MotionPaths::new(&self.engine.gpu, &field, self.morph.settings.paths, progress.part(0.95..1.0))
        })
    }

    fn borders(&self, [from, to]: &[Arc<Plate>; 2], paths: &MotionPaths, progress: Progress) -> Result<Arc<Borders>> {
        let make = || Borders::new(&self.engine.gpu, [from, to], self.morph.canvas, paths, progress);
        self.engine.cache.get_or_make(Key::new(("borders", self.paths_key)), Borders::bytes, make)
    }

    /// The motion at `shape`. `image` holds the paths.
    fn motion<P: Passes>(
        &self,
        passes: &mut P,
        (paths, image): (&MotionPaths, &P::Image),
        shape: f32,
        progress: Progress,
    ) -> Result<Motion<P::Image>> {
        let Some((end, distance)) = End::passed_by(shape) else {
            return Motion::new(passes, paths, image, shape, None);
        };
        let hold_framing = self.morph.settings.hold_framing;
        let key = Key::new(("beyond", self.paths_key, end, hold_framing));
        let make = || Ok(Beyond::new(paths, &self.guides, end, hold_framing));
        let (shape, further) = self.engine.cache.get_or_make(key, Beyond::bytes, make)?.at(distance, progress)?;
        Motion::new(passes, paths, image, shape, Some(&further))
    }

    fn frame(&self, straight: bool, progress: Progress) -> Result<Frame<Image>> {
        let Morph { canvas, settings, .. } = self.morph;
        let plates = self.plates()?;
        let paths = self.paths(progress.part(0.0..0.8))?;
        let borders = self.borders(&plates, &paths, progress.part(0.8..0.9))?;
        let stock = Stock {
            plates: plates.each_ref().map(|plate| plate.image.clone()),
            borders: borders.images.clone(),
            border_cell: borders.cell(*canvas),
            rectangles: self.morph.rectangles(),
        };
        let rates = Rates::new(settings);
        let mut recording = self.engine.gpu.record();
        let motion = self.motion(&mut recording, (&paths, &paths.image), rates.shape, progress.part(0.9..1.0))?;
        let frame = Frame::new(&mut recording, *canvas, motion, stock, (settings.view, rates.color), straight)?;
        recording.run()?;
        Ok(frame)
    }

    pub fn render(&self, origin: UVec2, output: &mut Picture<&mut [u8]>, progress: Progress) -> Result<()> {
        let morph = self.morph;
        let format = morph.interpreted(output.format());
        let output = &mut output.view_mut().reinterpreted(format);
        if let Some(index) = Rates::untouched_input(&morph.settings) {
            let placement = morph.placements()[index];
            if placement.scale == DVec2::ONE && placement.corner == placement.corner.round() {
                render::copy_placed(&morph.picture(index), placement.corner.as_ivec2() - origin.as_ivec2(), output);
                return Ok(());
            }
        }
        let frame = self.frame(format.is_straight(), progress.part(0.0..0.9))?;
        render::draw_to_memory(&self.engine.gpu, &frame, morph.encoding(), origin, output, progress.part(0.9..1.0))
    }
}
