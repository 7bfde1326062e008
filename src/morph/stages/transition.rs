//! The rates of one layer in one frame, and the shape and the colours that follow from them.

use glam::{UVec2, Vec4};

use super::Stages;
use super::lines::Lines;
use super::matching::LayerPaths;
use super::mattes::Mask;
use crate::error::Result;
use crate::guide::mattes::{self, CoarseMattes, Term};
use crate::guide::{Outline, Shape, Side};
use crate::morph::matte::Matte;
use crate::morph::plan::LayerId;
use crate::morph::stage::{Keyed, Number, Run, Stage};
use crate::picture::DomainPoint;
use crate::prepare::{Beyond, Displacement, Further, MotionPaths, Pose, end_passed_by};
use crate::progress::Progress;
use crate::render::{self, Mixing, RateField, RateLayout, Rates};
use crate::settings::{self, Settings, StageControls, Style, Wipe};

/// Where on the picture each rate holds.
#[derive(Hash)]
struct LayOutRates<'a> {
    paths: Keyed<LayerPaths<'a>>,
    timed: Vec<Lines<'a>>,
    matte: Option<Mask<'a>>,
    settings: StageControls<Settings>,
    /// The width of a region's edge, in the canvas's pixels.
    blend: Number,
}

impl Stage for LayOutRates<'_> {
    type Output = RateLayout;

    fn make(&self, run: Run) -> Result<RateLayout> {
        let (gpu, canvas, paths) = (run.gpu(), self.paths.solved_from().canvas(), self.paths.get(run)?);
        let timed = self.timed.iter().map(|lines| lines.outline(run)).collect::<Result<Vec<Outline>>>()?;
        let matte = self.matte.as_ref().map(|matte| matte.load(run)).transpose()?;
        let grey = mattes::union(gpu, &[matte.as_ref().map(|(image, weights)| Term::sum(image, *weights))])?;
        let matte = grey.map(|grey| CoarseMattes::new(gpu, &grey, canvas, RateLayout::MATTE_SIDE)).transpose()?;
        Ok(RateLayout::new(canvas, &self.settings, &paths.grids, &timed, matte.as_ref(), self.blend.0))
    }

    fn bytes(layout: &RateLayout) -> usize {
        layout.bytes()
    }
}

#[derive(Hash)]
struct PastEnd<'a> {
    paths: Keyed<LayerPaths<'a>>,
    end: Side,
    hold_framing: bool,
    may_buckle: bool,
}

impl Stage for PastEnd<'_> {
    type Output = Beyond;

    fn make(&self, run: Run) -> Result<Beyond> {
        let guides = self.paths.solved_from().guides(run)?;
        Ok(Beyond::new(&self.paths.get(run)?.grids, &guides.samples, self.end, self.hold_framing)
            .buckling(self.may_buckle))
    }

    fn bytes(beyond: &Beyond) -> usize {
        beyond.bytes()
    }
}

impl Stages<'_> {
    /// Those on the background time every layer.
    fn timed_shapes(&self) -> impl Iterator<Item = &Shape<DomainPoint>> {
        let applies =
            |style: &Style| style.is_timed() && [LayerId::BACKGROUND, self.layer].contains(&style.layer.into());
        self.shapes.iter().filter(move |shape| applies(&shape.style))
    }

    pub(super) fn rates(&self) -> Result<RateField> {
        let (settings, matte) = (&self.morph.settings, Mask::new(self.morph, Matte::Rate));
        let styles: Vec<&Style> = self.timed_shapes().map(|shape| &shape.style).collect();
        if !RateField::may_vary_in(settings.view)
            || (styles.is_empty() && settings.wipe == Wipe::None && matte.is_none())
        {
            return Ok(RateField::uniform(Rates::new(settings, None)));
        }
        let layout = Keyed::new(LayOutRates {
            paths: self.own_paths().clone(),
            timed: self.timed_shapes().map(|shape| Lines::new(shape, &self.matched().plates)).collect(),
            matte,
            settings: StageControls::new(settings, settings::FirstStage::Layout),
            blend: Number(self.morph.in_canvas_pixels(settings.region_blend)),
        });
        Ok(layout.get(self.run(Progress::none()))?.field(settings, &styles))
    }

    /// `shape` as a shape on the paths, and a further warp if it lies past an end.
    fn reach(&self, shape: f32, progress: Progress) -> Result<(f32, Option<Further>)> {
        let Some((end, distance)) = end_passed_by(shape) else { return Ok((shape, None)) };
        let (hold_framing, may_buckle) = (self.morph.settings.hold_framing, !self.morph.settings.straight_lines);
        let beyond = PastEnd { paths: self.own_paths().clone(), end, hold_framing, may_buckle };
        let (shape, further) = Keyed::new(beyond).get(self.run(progress).aside())?.at(distance, progress)?;
        Ok((shape, Some(further)))
    }

    pub(super) fn pose(&self, paths: &MotionPaths, rates: &RateField, progress: Progress) -> Result<Pose> {
        let widen = |[least, most]: [f32; 2], rates: &Rates| [least.min(rates.shape.x), most.max(rates.shape.x)];
        let range @ [least, most] = rates.cells.values.iter().fold([f32::MAX, f32::MIN], widen);
        let is_split = rates.cells.values.iter().any(|rates| render::parting(rates.shape) > 0.0);
        let reach = |shape: f32| self.reach(shape, progress);
        if least == most && !is_split {
            return reach(least).map(|(shape, further)| Pose::OnPaths(shape, further));
        }
        let bands = is_split.then(|| self.shape_bands(progress)).transpose()?;
        Ok(Pose::Directed(Displacement::new(&paths.grids, |p| rates.at(p).shape, range, bands.as_deref(), &reach)?))
    }

    pub(super) fn blend(&self, rates: &RateField, progress: Progress) -> Result<Mixing> {
        let first = rates.cells.values[0];
        let is_uniform = rates.cells.values.iter().all(|rates| rates.color == first.color);
        let is_split = rates.cells.values.iter().any(|rates| render::parting(rates.color) > 0.0);
        let bounded = self.plates.each_ref().map(|plate| plate.source.is_bounded);
        if is_uniform && !is_split && bounded == [false; 2] && (0.0..=1.0).contains(&first.color.x) {
            let opaque = self.layer == LayerId::BACKGROUND && self.morph.is_opaque();
            return Ok(Mixing::Plain { color: first.color.x, opaque, has_grid: false });
        }
        let bands = is_split.then(|| self.color_bands(progress)).transpose()?;
        let evened = bands.as_ref().filter(|_| self.morph.settings.match_contrast);
        let contrasts = evened.map(|bands| bands.each_ref().map(|bands| bands.contrast));
        let (size, cells) = if is_uniform {
            (UVec2::ONE, &rates.cells.values[..1])
        } else {
            (rates.cells.size, &rates.cells.values[..])
        };
        let weights: Vec<Vec4> = cells.iter().map(|rates| rates.color_weights(contrasts)).collect();
        Ok(Mixing::Mixed { size, weights, bounded, lows: bands.map(|bands| bands.map(|bands| bands.low.clone())) })
    }
}
