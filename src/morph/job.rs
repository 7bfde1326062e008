//! The description of one morph: two pictures on a canvas, guides and settings.

use std::sync::Arc;

use glam::{DVec2, UVec2, Vec2};

use super::drift::Drift;
use super::exposure::Exposure;
use super::given::GivenFields;
use super::matte::Matte;
use super::nearby_sets::NearbySets;
use super::plan::{Decision, Examples};
use super::source::Source;
use crate::error::{Error, Result};
use crate::guide::{GuidePair, Shape, Side, check_count};
use crate::picture::{Canvas, Conform, DomainPoint, Encoding, Picture, PixelFormat, PixelPoint, Placement, check_size};
use crate::render::{Spread, copy_placed};
use crate::settings::{Fit, InputEncoding, Settings, ShapeKind, Style};
use crate::setup::{Setup, described_shape};

/// A guide this many frames away from the canvas is a mistake, and would only overflow the solver.
const FURTHEST_GUIDE: f32 = 4.0;

/// Where a picture with square pixels lies when it is scaled onto the canvas.
pub fn fitted(size: UVec2, canvas: Canvas, fit: Fit) -> Placement {
    let aspect = DVec2::new(canvas.pixel_aspect, 1.0);
    let stretch = canvas.size.as_dvec2() / size.as_dvec2();
    let scale = if fit == Fit::Stretch { stretch } else { fit.scale(stretch * aspect) / aspect };
    Placement::centered(size, scale, canvas)
}

/// Two pictures, what is drawn on them, and the controls.
#[derive(Clone)]
pub struct Morph<'a> {
    pub(crate) canvas: Canvas,
    pub(crate) sources: [Source<'a>; 2],
    pub(crate) mattes: [Option<Source<'a>>; Matte::ALL.len()],
    pub(crate) shapes: Vec<Shape<PixelPoint>>,
    /// In place of a solve.
    pub(crate) given: Option<Arc<GivenFields>>,
    /// For an input that goes on moving past its last frame.
    pub(crate) drifts: GuidePair<Option<Arc<Drift>>>,
    /// For one frame of clips that move.
    pub(crate) decision: Option<Decision>,
    /// What to look for, so that every anchor of a shot finds the same things.
    pub(crate) examples: Option<Arc<Examples>>,
    /// In place of its own fill behind the subject.
    pub(crate) nearby_sets: Option<Arc<NearbySets>>,
    pub(crate) exposure: Exposure,
    /// The canvas's pixels to one at full resolution, for controls that are given in those.
    pub(crate) proxy_scale: f64,
    /// The encoding to blend in, where the frame is drawn straight into its target and cannot be converted after.
    pub(crate) target_encoding: Option<Encoding>,
    /// Without one, the split views show both pictures at half size, within the canvas.
    pub(crate) spread: Option<Spread>,
    /// Whether the view side by side shows the guides, as for a front that has no overlay.
    pub(crate) draws_guides: bool,
    /// The controls. Changing them between renders repeats only the stages that they affect.
    pub settings: Settings,
}

impl<'a> Morph<'a> {
    /// A morph at the size of `from`, with default settings and no points.
    pub fn new(from: Picture<&'a [u8]>, to: Picture<&'a [u8]>) -> Self {
        Self::on_canvas(Canvas::square_pixels(from.size()), [from, to].map(|picture| Source::new(picture, None)))
    }

    pub(crate) fn on_canvas(canvas: Canvas, sources: [Source<'a>; 2]) -> Self {
        Self {
            canvas,
            sources,
            mattes: Default::default(),
            shapes: Vec::new(),
            given: None,
            drifts: GuidePair::from_fn(|_| None),
            decision: None,
            examples: None,
            nearby_sets: None,
            exposure: Exposure::default(),
            proxy_scale: 1.0,
            target_encoding: None,
            spread: None,
            draws_guides: false,
            settings: Settings::default(),
        }
    }

    /// Renders at another size. Both pictures are scaled onto it.
    pub fn set_size(&mut self, width: u32, height: u32) -> Result<()> {
        check_size(width, height)?;
        self.canvas = Canvas::square_pixels(UVec2::new(width, height));
        Ok(())
    }

    /// Pairs a place in each picture, in its own pixels from the top left, with pixel centres on whole numbers.
    pub fn add_pair(&mut self, from: [f64; 2], to: [f64; 2]) {
        self.shapes.push(Shape::point(GuidePair { from, to }.map(|place| PixelPoint(place.into()))));
    }

    /// Adds a curve, mesh, region or barrier by its control points in each picture. `style` is its kind and then any
    /// attributes, as in `"curve path=spline closed=on"`. The last two have points in one picture only.
    pub fn add_shape(&mut self, style: &str, from: &[[f64; 2]], to: &[[f64; 2]]) -> Result<()> {
        self.shapes.push(described_shape(style, GuidePair { from, to })?);
        Ok(())
    }

    /// Gives the morph a mask or layers. The picture is stretched over the one that it belongs to.
    pub fn set_matte(&mut self, matte: Matte, picture: Picture<&'a [u8]>) {
        self.mattes[matte as usize] = Some(Source::new(picture, None));
    }

    /// Replaces the controls and all shapes with a setup's, as they are at `frame`.
    pub fn apply(&mut self, setup: &Setup, frame: f64) {
        self.shapes = setup.shapes_at(frame);
        self.set_controls(|later| setup.settings_at(frame + later));
    }

    /// `at` gives the controls this many frames later.
    pub(crate) fn set_controls(&mut self, at: impl Fn(f64) -> Settings) {
        self.settings = at(0.0);
        self.exposure = Exposure::new(&self.settings, at);
    }

    /// The input that the frame is before any effect mask and mix. Such a frame needs no match.
    pub(crate) fn unwarped_input(&self) -> Option<Side> {
        self.exposure.unwarped_input(&self.settings, &self.shapes.iter().map(|shape| &shape.style).collect::<Vec<_>>())
    }

    pub(crate) fn is_masked(&self) -> bool {
        self.settings.is_masked(self.mattes[Matte::Effect as usize].is_some())
    }

    /// The input that the frame simply is, if any.
    pub(crate) fn untouched_input(&self) -> Option<Side> {
        self.unwarped_input().filter(|side| *side == Side::From || !self.is_masked())
    }

    pub(crate) fn in_canvas_pixels(&self, pixels: f64) -> f32 {
        (pixels * self.proxy_scale) as f32
    }

    /// A matte, and how it is laid on the canvas. Its channels are numbers, so none is converted or multiplied.
    pub(crate) fn matte(&self, matte: Matte) -> Option<(Source<'a>, Conform)> {
        let (source, side) = (self.mattes[matte as usize].as_ref()?, matte.side());
        let (under, ratio) =
            (self.placement(side), self.sources[side as usize].size.as_dvec2() / source.size.as_dvec2());
        let placement = source
            .placement
            .map_or(Placement { scale: under.scale * ratio, ..under }, |own| self.as_flopped(side, own));
        let format = PixelFormat { premultiplied: true, ..source.format };
        Some((source.clone(), Conform::plain(format, placement, self.canvas)))
    }

    pub(crate) fn placement(&self, side: Side) -> Placement {
        let source = &self.sources[side as usize];
        self.as_flopped(side, source.placement.unwrap_or_else(|| fitted(source.size, self.canvas, self.settings.fit)))
    }

    /// Of anything that lies on this side. To is flopped about the middle of From's frame.
    pub(crate) fn as_flopped(&self, side: Side, placement: Placement) -> Placement {
        if side == Side::From || !self.settings.flops_to() {
            return placement;
        }
        let (Placement { corner, scale }, frame) = (self.placement(Side::From), self.sources[0].frame);
        placement.flopped(corner.x + scale.x * f64::from(frame.low.x + frame.high.x) / 2.0)
    }

    pub(crate) fn placements(&self) -> [Placement; 2] {
        Side::BOTH.map(|side| self.placement(side))
    }

    /// The corner and the size of a picture on the canvas.
    pub(crate) fn rectangle(&self, side: Side) -> [Vec2; 2] {
        let Placement { corner, scale } = self.placement(side);
        [corner.as_vec2(), (scale * self.sources[side as usize].size.as_dvec2()).as_vec2()]
    }

    /// The same without its overscan. An ST map runs from 0 to 1 across this.
    pub(crate) fn frame_rectangle(&self, side: Side) -> [Vec2; 2] {
        let (Placement { corner, scale }, frame) = (self.placement(side), self.sources[side as usize].frame);
        [(corner + scale * frame.low.as_dvec2()).as_vec2(), (scale * frame.size().as_dvec2()).as_vec2()]
    }

    /// Whether both pictures cover the canvas and have no alpha.
    pub(crate) fn is_opaque(&self) -> bool {
        Side::BOTH.into_iter().all(|side| {
            let [corner, size] = self.rectangle(side);
            let (corner, size) = (corner.min(corner + size), size.abs());
            let covers =
                corner.max_element() < 0.25 && (corner + size - self.canvas.size.as_vec2()).min_element() > -0.25;
            let source = &self.sources[side as usize];
            covers && (source.has_void_alpha || !source.format.channels.has_alpha())
        })
    }

    /// A format as the `inputEncoding` control would have it.
    pub(crate) fn interpreted(&self, format: PixelFormat) -> PixelFormat {
        let encoding = match self.settings.input_encoding {
            InputEncoding::Auto => format.encoding,
            InputEncoding::Display => Encoding::Display,
            InputEncoding::Linear => Encoding::Linear,
        };
        PixelFormat { encoding, ..format }
    }

    fn picture(&self, side: Side) -> Option<Picture<&'a [u8]>> {
        let source = &self.sources[side as usize];
        source.picture().cloned().map(|picture| picture.reinterpreted(self.interpreted(source.format)))
    }

    /// Fills `output`, from `origin` on the canvas, with a picture that needs no resampling. False for any other.
    pub(crate) fn copy_whole_pixels(&self, side: Side, origin: UVec2, output: &mut Picture<&mut [u8]>) -> bool {
        let Placement { corner, scale } = self.placement(side);
        let picture = self.picture(side).filter(|_| scale == DVec2::ONE && corner == corner.round());
        picture.map(|picture| copy_placed(&picture, corner.as_ivec2() - origin.as_ivec2(), output)).is_some()
    }

    /// Both pictures are blended in the target's encoding, or else the first one's.
    pub(crate) fn encoding(&self) -> Encoding {
        let first = self.sources[0].format;
        self.interpreted(PixelFormat { encoding: self.target_encoding.unwrap_or(first.encoding), ..first }).encoding
    }

    pub(crate) fn conform(&self, side: Side) -> Conform {
        let source = &self.sources[side as usize];
        let plain = Conform::plain(self.interpreted(source.format), self.placement(side), self.canvas);
        Conform { encoding: self.encoding(), ignores_alpha: source.has_void_alpha, ..plain }
    }

    /// In their own order.
    pub(crate) fn placed_shapes(&self) -> Vec<Shape<DomainPoint>> {
        let placements = self.placements();
        let placed =
            |side: Side, point: &PixelPoint| self.canvas.to_domain(placements[side as usize].to_canvas(*point));
        self.shapes.iter().map(|shape| shape.map(placed)).collect()
    }

    /// Points come first, singly and by their places, since the order of sums shows in a field's last bits.
    pub(crate) fn shapes_on_domain(&self) -> Result<Vec<Shape<DomainPoint>>> {
        check_count(&self.shapes)?;
        let checked = |(shape, number): (Shape<DomainPoint>, usize)| {
            let near = |point: &DomainPoint| (point.0 - 0.5).abs().cmple(Vec2::splat(FURTHEST_GUIDE + 0.5)).all();
            let noun = if shape.places.from.len() == 1 && shape.places.to.len() == 1 { "point pair" } else { "shape" };
            let usable = shape.places.from.iter().chain(&shape.places.to).all(near);
            usable
                .then_some(shape)
                .ok_or_else(|| Error::Invalid(format!("{noun} {number} lies far outside the picture")))
        };
        let shapes =
            self.placed_shapes().into_iter().zip(1..).map(checked).collect::<Result<Vec<Shape<DomainPoint>>>>()?;
        let (groups, others): (Vec<_>, Vec<_>) =
            shapes.into_iter().partition(|shape| shape.style.kind == ShapeKind::Point);
        let singles = groups
            .iter()
            .flat_map(|group| group.pairs().map(|pair| Shape { style: group.style.clone(), ..Shape::point(pair) }));
        let mut points: Vec<Shape<DomainPoint>> = singles.collect();
        points.sort_by_key(|point| Side::BOTH.map(|side| point.places[side][0].0.to_array().map(f32::to_bits)));
        let others = others.into_iter().map(|shape| if self.settings.is_one_picture() { shape } else { held(shape) });
        Ok(points.into_iter().chain(others).collect())
    }
}

/// Between two pictures, a barrier is a curve that stays where it is.
fn held(shape: Shape<DomainPoint>) -> Shape<DomainPoint> {
    if shape.style.kind != ShapeKind::Barrier {
        return shape;
    }
    let places = [shape.places.from, shape.places.to].concat();
    Shape { style: Style { kind: ShapeKind::Curve, ..shape.style }, places: GuidePair::from_fn(|_| places.clone()) }
}
