//! What each view needs from the stages, and its frame.

use glam::{UVec2, Vec4};

use super::inked::Beside;
use super::layer_picture::LayerMatte;
use super::layers::DrawnPlate;
use super::matching::LayerPaths;
use super::{Stages, both, mattes};
use crate::error::Result;
use crate::gpu::Image;
use crate::guide::Side;
use crate::morph::exposure::Exposure;
use crate::morph::job::Morph;
use crate::morph::plan::{LayerId, Verdict};
use crate::morph::stage::{Keyed, Run, Stage};
use crate::picture::{self, Picture};
use crate::prepare::{Borders, MotionPaths};
use crate::progress::Progress;
use crate::render::{self, Backdrop, Content, Frame, InkContent, Mixing, Pictures, Prepared, Rates, Warped, gallery};
use crate::settings::{Settings, View};

#[derive(Hash)]
struct ExtendBorders<'a> {
    plates: [DrawnPlate<'a>; 2],
    paths: Keyed<LayerPaths<'a>>,
    /// The pictures that were matched, if edges are hidden.
    guides: Option<[DrawnPlate<'a>; 2]>,
}

impl Stage for ExtendBorders<'_> {
    type Output = Borders;

    fn make(&self, run: Run) -> Result<Borders> {
        let ([from, to], paths) = (both(|side| self.plates[side as usize].get(run))?, self.paths.get(run)?);
        let (gpu, plates, canvas) = (run.gpu(), [&*from, &*to], self.paths.solved_from().canvas());
        let Some(guides) = &self.guides else { return Borders::new(gpu, plates, canvas, &paths, run.progress) };
        let [first, second] = both(|side| guides[side as usize].get(run))?;
        Borders::hiding_edges(gpu, [plates, [&first, &second]], canvas, &paths)
    }

    fn bytes(borders: &Borders) -> usize {
        borders.bytes()
    }
}

impl Stages<'_> {
    /// This layer's view, of whichever plates it is then drawn with.
    pub(super) fn warped_plates(&self, progress: Progress) -> Result<Prepared> {
        let (settings, paths) = (&self.morph.settings, self.paths(progress)?);
        let rates = self.rates()?;
        let pose = self.pose(&paths, &rates, progress.part(0.0..0.5))?;
        let stmap = |side: Side| Content::Stmap { side, rectangle: self.morph.frame_rectangle(side) };
        let pictures = |blend: Mixing| -> Result<Content> {
            let (plates, guides) = (self.drawn_plates(), settings.hide_edges.then(|| self.matched().drawn_plates()));
            let borders = ExtendBorders { plates, paths: self.own_paths().clone(), guides };
            let borders = Keyed::new(borders).get(self.run(progress.part(0.8..1.0)))?;
            Ok(Content::Pictures(Pictures {
                borders,
                filter: settings.filter_in_use(),
                prefilter: settings.prefilter,
                blend,
            }))
        };
        let color = Rates::new(settings, None).color.x.clamp(0.0, 1.0);
        let content = match settings.view {
            View::StmapFrom => stmap(Side::From),
            View::StmapTo => stmap(Side::To),
            View::Motion => self.vectors(&paths, progress.part(0.5..1.0))?,
            View::Grid => pictures(Mixing::Plain { color, opaque: false, has_grid: true })?,
            _ => pictures(self.blend(&rates, progress.part(0.5..0.8))?)?,
        };
        self.finished(Warped { canvas: self.morph.canvas, paths, pose, content }, progress.part(1.0..1.0))
    }

    pub(super) fn warped(&self, progress: Progress) -> Result<Prepared> {
        let warped = self.warped_plates(progress)?;
        if !self.is_peeled() || self.morph.settings.view.is_data() {
            return Ok(warped);
        }
        let plates = self.drawn_plates();
        let pictures = both(|side| Ok(plates[side as usize].get(self.run(progress))?.image.clone()))?;
        Ok(Prepared::OfOthers(pictures, Box::new(warped)))
    }

    fn tinted(&self, side: Side) -> Result<Image> {
        let run = self.run(Progress::none());
        let ignored = match &self.planning.finding.pictures[side as usize].ignored {
            Some(ignored) => Image::clone(&*ignored.get(run)?),
            None => picture::upload_texels(run.gpu(), UVec2::ONE, &[Vec4::ZERO])?,
        };
        let mattes = match self.plan.verdict {
            Verdict::Found | Verdict::Several { .. } | Verdict::Saved | Verdict::Alpha | Verdict::Ink => {
                LayerMatte::in_channels(&self.picture(side, Some(LayerId::BACKGROUND)).nearer, run)?
            }
            _ => Image::clone(&*self.layer_mattes[side].get(run)?),
        };
        render::tinted(run.gpu(), &self.plate(side)?.image, &ignored, &mattes)
    }

    /// A view that is data, with each pixel from the nearest layer that covers most of it.
    fn frontmost(&self, progress: Progress) -> Result<Prepared> {
        let picture = Settings { view: View::Morph, ..self.morph.settings.clone() };
        let nearer = |layer: &LayerId| {
            let stages = self.of_layer(*layer);
            let alone = |own: &Stages| if own.is_solid() { own.alone(progress) } else { own.warped(progress) };
            Ok([stages.warped(progress)?, stages.with_settings(picture.clone(), alone)?])
        };
        let farthest = Box::new(self.of_layer(LayerId::BACKGROUND).warped(progress)?);
        Ok(Prepared::Frontmost(
            self.morph.canvas,
            farthest,
            self.stack()[1..].iter().map(nearer).collect::<Result<_>>()?,
        ))
    }

    /// Runs `work` on the same morph under other rates, at one moment.
    pub(super) fn with_settings<T>(&self, settings: Settings, work: impl FnOnce(&Stages) -> Result<T>) -> Result<T> {
        let morph = Morph { settings, exposure: Exposure::default(), ..self.morph.clone() };
        work(&Stages { morph: &morph, ..self.clone() })
    }

    fn prepare_each(&self, settings: Vec<Settings>, progress: Progress) -> Result<Vec<Prepared>> {
        let count = settings.len();
        let prepare =
            |(index, settings)| self.with_settings(settings, |stages| stages.view(progress.nth(index, count)));
        settings.into_iter().enumerate().map(prepare).collect()
    }

    /// Runs `work` half a frame before and after.
    fn before_and_after<T>(&self, work: impl Fn(&Stages) -> Result<T>) -> Result<[T; 2]> {
        let mut moments = self.morph.exposure.moments(&self.morph.settings);
        both(|_| self.with_settings(moments.next().unwrap_or_else(|| self.morph.settings.clone()), &work))
    }

    fn vectors(&self, paths: &MotionPaths, progress: Progress) -> Result<Content> {
        Ok(Content::Vectors(Box::new(self.before_and_after(|stages| stages.pose(paths, &stages.rates()?, progress))?)))
    }

    fn ink_data(&self) -> Result<InkContent> {
        let stmap = |side: Side| InkContent::Stmap(side, self.morph.frame_rectangle(side));
        Ok(match self.morph.settings.view {
            View::StmapFrom => stmap(Side::From),
            View::StmapTo => stmap(Side::To),
            _ => InkContent::Vectors(self.before_and_after(|stages| stages.rates())?),
        })
    }

    /// All that the current view needs, but for the inputs themselves.
    pub fn prepare(&self, progress: Progress) -> Result<Prepared> {
        let view = || match self.morph.unwarped_input().filter(|_| self.is_solid()) {
            // A subject that is laid over its own set is the picture only as far as its matte is right.
            Some(side) => Ok(Prepared::Staged(self.morph.canvas, Vec::new(), Backdrop::Still(side.alpha()))),
            None => self.behind_bars(self.view(progress)?),
        };
        let [from, to] = self.plates.each_ref().map(|plate| f32::from(plate.source.has_void_alpha));
        let void_share = from + (to - from) * Rates::new(&self.morph.settings, None).color.x.clamp(0.0, 1.0);
        let Some(mut masking) = mattes::masking(self.morph, void_share, self.run(progress))? else { return view() };
        let unwarped = self.morph.unwarped_input();
        if unwarped == Some(Side::From) {
            masking.mix = 0.0;
        }
        let view = unwarped.is_none().then(view).transpose()?;
        Ok(Prepared::Masked(self.morph.canvas, masking, view.map(Box::new)))
    }

    pub(super) fn view(&self, progress: Progress) -> Result<Prepared> {
        let (settings, layers) = (&self.morph.settings, self.shown_layers());

        match settings.view {
            View::SideBySide => return self.side_by_side(),
            View::Mattes => {
                return Ok(Prepared::OfOthers(
                    both(|side| self.tinted(side))?,
                    Prepared::SideBySide(self.morph.spread).into(),
                ));
            }
            _ => {}
        }
        self.solve_layers(progress.part(0.0..0.8))?;
        let progress = progress.part(0.8..1.0);
        let (tiles, moments) =
            (gallery::tiles(settings).concat(), self.morph.exposure.moments(settings).collect::<Vec<_>>());
        if !tiles.is_empty() {
            return Ok(Prepared::Sheet(self.morph.canvas, self.prepare_each(tiles, progress)?));
        }
        if !moments.is_empty() && settings.view.shows_inputs() {
            return Ok(Prepared::Mean(self.morph.canvas, self.prepare_each(moments, progress)?));
        }
        if settings.is_one_picture() {
            return self.deformed(progress);
        }
        if settings.view == View::Mismatch {
            return self.mismatch_view(progress);
        }
        if self.is_ink() && settings.view.is_data() {
            return self.inked(Some(self.ink_data()?), Beside::Nothing, progress).map(Prepared::Inked);
        }
        if self.is_ink() && (settings.view == View::Subject || settings.view.shows_inputs()) {
            return self.inked_picture(progress);
        }
        if settings.view == View::Subject || (self.is_solid() && settings.view.shows_inputs()) {
            return self.staged(progress);
        }
        if settings.view.is_data() && layers.len() > 1 {
            return self.frontmost(progress.part(1.0..1.0));
        }
        if layers.len() == 1 || settings.solo_layer().is_some() || !settings.view.shows_inputs() {
            return self.warped(progress);
        }
        let warped =
            |(index, layer): (usize, &LayerId)| self.of_layer(*layer).warped(progress.nth(index, layers.len()));
        Ok(Prepared::Stack(self.morph.canvas, layers.iter().enumerate().map(warped).collect::<Result<_>>()?))
    }

    /// Any `view` over the first picture, as far as the effect mask and the mix let it show.
    pub fn masked(&self, view: Prepared, void_share: f32) -> Result<Prepared> {
        Ok(match mattes::masking(self.morph, void_share, self.run(Progress::none()))? {
            Some(masking) => Prepared::Masked(self.morph.canvas, masking, Some(Box::new(view))),
            None => view,
        })
    }

    fn last_pass(&self, view: &Prepared, straight: bool, progress: Progress) -> Result<Frame<Image>> {
        let (plates, mut recording) = (both(|side| Ok(self.plate(side)?.image.clone()))?, self.engine.gpu.record());
        let frame = view.frame(&mut recording, plates, straight, progress)?;
        recording.run()?;
        Ok(frame)
    }

    /// The current view, ready to draw on the engine's device.
    pub fn frame(&self, straight: bool, progress: Progress) -> Result<Frame<Image>> {
        // Holding the plates keeps them in the cache.
        self.with_plates(|_| self.last_pass(&self.prepare(progress.part(0.0..0.9))?, straight, progress.part(0.9..1.0)))
    }

    /// Fills `output` with the part of any `view` from `origin`.
    pub fn draw(
        &self,
        view: &Prepared,
        origin: UVec2,
        output: &mut Picture<&mut [u8]>,
        progress: Progress,
    ) -> Result<()> {
        let (morph, format) = (self.morph, output.format());
        let frame = self.last_pass(view, format.is_straight(), progress.part(0.0..0.5))?;
        let is_data = morph.settings.view.is_data() || morph.settings.view == View::Subject;
        let encoding = if is_data { format.encoding } else { morph.encoding() };
        render::draw_to_memory(&self.engine.gpu, &frame, encoding, origin, output, progress.part(0.5..1.0))
    }

    /// Fills `output` with the part of the canvas from `origin`.
    pub fn render(&self, origin: UVec2, output: &mut Picture<&mut [u8]>, progress: Progress) -> Result<()> {
        let morph = self.morph;
        let format = morph.interpreted(output.format());
        let output = &mut output.view_mut().reinterpreted(format);
        if morph.untouched_input().is_some_and(|side| morph.copy_whole_pixels(side, origin, output)) {
            return Ok(());
        }
        self.with_plates(|_| {
            self.draw(&self.prepare(progress.part(0.0..0.8))?, origin, output, progress.part(0.8..1.0))
        })
    }
}
