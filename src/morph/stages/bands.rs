//! The pictures' colours and the morph's shape, each split into a low and a high band.

use std::sync::Arc;

use super::layers::DrawnPlate;
use super::matching::LayerPaths;
use super::{Stages, both};
use crate::error::Result;
use crate::morph::stage::{Keyed, Number, Run, Stage};
use crate::prepare::{ColorBands, ShapeBands};
use crate::progress::Progress;

#[derive(Hash)]
struct SplitColors<'a> {
    plate: DrawnPlate<'a>,
    detail: Number,
}

impl Stage for SplitColors<'_> {
    type Output = ColorBands;

    fn make(&self, run: Run) -> Result<ColorBands> {
        let (plate, canvas) = (self.plate.get(run.aside())?, self.plate.conform().canvas);
        ColorBands::new(run.gpu(), &plate, canvas, self.detail.0, run.progress)
    }

    fn bytes(bands: &ColorBands) -> usize {
        bands.bytes()
    }
}

#[derive(Hash)]
struct SplitShape<'a> {
    colors: [Keyed<SplitColors<'a>>; 2],
    paths: Keyed<LayerPaths<'a>>,
    detail: Number,
}

impl SplitShape<'_> {
    fn color_bands(&self, run: Run) -> Result<[Arc<ColorBands>; 2]> {
        both(|side| self.colors[side as usize].get(run.nth(side as usize, 2)))
    }

    fn split(&self, colors: [&ColorBands; 2], run: Run) -> Result<ShapeBands> {
        let (conform, paths) = (self.colors[0].plate.conform(), self.paths.get(run.aside())?);
        ShapeBands::new(run.gpu(), colors, conform.encoding, conform.canvas, &paths.grids, self.detail.0, run.progress)
    }
}

impl Stage for SplitShape<'_> {
    type Output = ShapeBands;

    fn make(&self, run: Run) -> Result<ShapeBands> {
        let [from, to] = self.color_bands(run.part(0.0..0.6))?;
        self.split([&from, &to], run.part(0.6..1.0))
    }

    fn bytes(bands: &ShapeBands) -> usize {
        bands.bytes()
    }
}

impl<'a> Stages<'a> {
    fn split_shape(&self) -> SplitShape<'a> {
        let [shape, color] =
            [self.morph.settings.shape_detail, self.morph.settings.color_detail].map(|size| Number(size as f32));
        let colors = self.drawn_plates().map(|plate| Keyed::new(SplitColors { plate, detail: color }));
        SplitShape { colors, paths: self.own_paths().clone(), detail: shape }
    }

    pub(super) fn color_bands(&self, progress: Progress) -> Result<[Arc<ColorBands>; 2]> {
        self.split_shape().color_bands(self.run(progress))
    }

    pub(super) fn shape_bands(&self, progress: Progress) -> Result<Arc<ShapeBands>> {
        Keyed::new(self.matched().split_shape()).get(self.run(progress))
    }

    /// Both decompositions, with neither cached.
    pub(in crate::morph) fn decompose(&self, progress: Progress) -> Result<ShapeBands> {
        let (shape, run) = (self.split_shape(), self.run(progress));
        shape.split(both(|side| shape.colors[side as usize].make(run))?.each_ref(), run)
    }
}
