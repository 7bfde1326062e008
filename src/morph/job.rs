//! The description of one morph: two pictures on a canvas, guides and settings.

use glam::{DVec2, UVec2, Vec2};

use crate::error::{Error, Result};
use crate::guide::GuidePair;
use crate::picture::{Canvas, DomainPoint, Encoding, Picture, PixelFormat, PixelPoint, Placement, check_size};
use crate::settings::{Fit, InputEncoding, Settings};

/// A guide this many frames away from the canvas is a mistake, and would only overflow the solver.
const FURTHEST_GUIDE: f32 = 4.0;

#[derive(Clone)]
pub(crate) struct Source<'a> {
    pub picture: Picture<&'a [u8]>,
    pub fingerprint: u128,
    /// None for a picture that is scaled onto the canvas as the `fit` control says.
    placement: Option<Placement>,
}

/// Two pictures, the points that pair their features, and the controls.
#[derive(Clone)]
pub struct Morph<'a> {
    pub(crate) canvas: Canvas,
    pub(crate) sources: [Source<'a>; 2],
    pub(crate) pairs: Vec<GuidePair<PixelPoint>>,
    /// The controls. Changing them between renders repeats only the stages that they affect.
    pub settings: Settings,
}

impl<'a> Morph<'a> {
    /// A morph at the size of `from`, with default settings and no points.
    pub fn new(from: Picture<&'a [u8]>, to: Picture<&'a [u8]>) -> Self {
        Self::on_canvas(Canvas::square_pixels(from.size()), [(from, None), (to, None)])
    }

    pub(crate) fn on_canvas(canvas: Canvas, pictures: [(Picture<&'a [u8]>, Option<Placement>); 2]) -> Self {
        let sources =
            pictures.map(|(picture, placement)| Source { fingerprint: picture.fingerprint(), picture, placement });
        Self { canvas, sources, pairs: Vec::new(), settings: Settings::default() }
    }

    /// Renders at another size. Both pictures are scaled onto it.
    pub fn set_size(&mut self, width: u32, height: u32) -> Result<()> {
        check_size(width, height)?;
        self.canvas = Canvas::square_pixels(UVec2::new(width, height));
        Ok(())
    }

    /// Pairs a place in each picture, in its own pixels from the top left, with pixel centres on whole numbers.
    pub fn add_pair(&mut self, from: [f64; 2], to: [f64; 2]) {
        self.pairs.push(GuidePair { from, to }.map(|place| PixelPoint(place.into())));
    }

    pub(crate) fn placements(&self) -> [Placement; 2] {
        self.sources.each_ref().map(|source| {
            let aspect = DVec2::new(self.canvas.pixel_aspect, 1.0);
            let stretch = self.canvas.size.as_dvec2() / source.picture.size().as_dvec2();
            let scale = match self.settings.fit {
                Fit::Fill => (stretch * aspect).max_element() / aspect,
                Fit::Inside => (stretch * aspect).min_element() / aspect,
                Fit::Stretch => stretch,
            };
            source.placement.unwrap_or(Placement::centered(source.picture.size(), scale, self.canvas))
        })
    }

    /// The corner and the size of each picture on the canvas.
    pub(crate) fn rectangles(&self) -> [[Vec2; 2]; 2] {
        let placements = self.placements();
        [0, 1].map(|index| {
            let Placement { corner, scale } = placements[index];
            [corner.as_vec2(), (scale * self.sources[index].picture.size().as_dvec2()).as_vec2()]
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

    pub(crate) fn picture(&self, index: usize) -> Picture<&'a [u8]> {
        let picture = self.sources[index].picture.clone();
        let format = self.interpreted(picture.format());
        picture.reinterpreted(format)
    }

    /// Both pictures are blended in the first one's encoding.
    pub(crate) fn encoding(&self) -> Encoding {
        self.picture(0).format().encoding
    }

    pub(crate) fn guides(&self) -> Result<Vec<GuidePair<DomainPoint>>> {
        let placements = self.placements();
        let guide = |(pair, number): (&GuidePair<PixelPoint>, usize)| {
            let guide = pair.placed(placements).map(|point| self.canvas.to_domain(point));
            let near = |point: DomainPoint| (point.0 - 0.5).abs().cmple(Vec2::splat(FURTHEST_GUIDE + 0.5)).all();
            let usable = near(guide.from) && near(guide.to);
            usable
                .then_some(guide)
                .ok_or_else(|| Error::Invalid(format!("point pair {number} lies far outside the picture")))
        };
        self.pairs.iter().zip(1..).map(guide).collect()
    }
}
