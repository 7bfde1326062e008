//! What is ignored in each picture and what each layer covers, from regions, mattes and transparency.

use std::sync::Arc;

use glam::{Mat4, Vec2, Vec4};

use super::both;
use super::lines::Line;
use super::plates::Placed;
use crate::error::{Error, Result};
use crate::gpu::Image;
use crate::guide::mattes::{self, Census, Term};
use crate::guide::{Shape, Side};
use crate::morph::drift::Drift;
use crate::morph::job::Morph;
use crate::morph::matte::Matte;
use crate::morph::plan::Silhouettes;
use crate::morph::source::Source;
use crate::morph::stage::{Keyed, Number, Run, Stage};
use crate::picture::{Canvas, Channels, DomainPoint};
use crate::render::Masking;
use crate::settings::{Layer, MaskChannel, ShapeKind};
use crate::subject;

const LUMA: Vec4 = Vec4::new(0.2126, 0.7152, 0.0722, 0.0);

#[derive(Hash)]
struct CensusOf<'a>(Source<'a>);

impl Stage for CensusOf<'_> {
    type Output = Census;

    fn make(&self, _: Run) -> Result<Census> {
        self.0.picture().map(Census::of).ok_or_else(|| Error::Invalid("a matte is not in memory".to_owned()))
    }

    fn bytes(_: &Census) -> usize {
        size_of::<Census>()
    }
}

pub fn census(matte: &Placed, run: Run) -> Result<Arc<Census>> {
    Keyed::new(CensusOf(matte.source.clone())).get(run)
}

/// A matte of which one value a pixel counts.
#[derive(Hash)]
pub struct Mask<'a> {
    matte: Placed<'a>,
    channel: MaskChannel,
}

impl<'a> Mask<'a> {
    pub fn new(morph: &Morph<'a>, matte: Matte) -> Option<Self> {
        let matte = Placed::matte_of(morph, matte)?;
        let has_only_alpha = matte.source.format.channels == Channels::Alpha;
        Some(Self { matte, channel: if has_only_alpha { MaskChannel::Alpha } else { morph.settings.mask_channel } })
    }

    /// Its image, and the weights that make one value of the channels.
    pub fn load(&self, run: Run) -> Result<(Image, Vec4)> {
        let is_grey = match self.channel {
            MaskChannel::Auto => census(&self.matte, run)?.is_opaque(),
            chosen => chosen == MaskChannel::Grey,
        };
        Ok((self.matte.uncached_image(run)?, if is_grey { LUMA } else { Vec4::W }))
    }
}

impl Stage for Mask<'_> {
    type Output = (Image, Vec4);

    fn make(&self, run: Run) -> Result<(Image, Vec4)> {
        self.load(run)
    }

    fn bytes((image, _): &(Image, Vec4)) -> usize {
        image.bytes()
    }
}

/// The morph's effect mask and mix, unless it needs neither. `void_share` is that of the frame's colour which comes
/// from pictures with a void alpha.
pub fn masking(morph: &Morph, void_share: f32, run: Run) -> Result<Option<Masking>> {
    let gives_alpha_back = void_share > 0.0 && morph.settings.view.is_result() && morph.settings.solo_layer().is_none();
    if !morph.is_masked() && !gives_alpha_back {
        return Ok(None);
    }
    let mask = Mask::new(morph, Matte::Effect).map(|mask| Keyed::new(mask).get(run)).transpose()?;
    let (is_inverted, mix) = (morph.settings.invert_mask, morph.settings.mix as f32);
    let void_shares = [morph.sources[0].has_void_alpha.into(), if gives_alpha_back { void_share } else { 0.0 }];
    Ok(Some(Masking { mask: mask.map(Arc::unwrap_or_clone), is_inverted, mix, void_shares }))
}

fn regions<'a>(shapes: &[Shape<DomainPoint>], kind: ShapeKind, side: Side, plate: &Keyed<Placed<'a>>) -> Vec<Line<'a>> {
    let regions = shapes.iter().filter(|shape| shape.style.kind == kind && shape.places[side].len() > 2);
    regions.map(|shape| Line::new(shape, side, plate)).collect()
}

/// None if there is no region.
fn coverage<'s>(
    regions: impl Iterator<Item = &'s Line<'s>>,
    canvas: Canvas,
    feather: f32,
    run: Run,
) -> Result<Option<Vec<u8>>> {
    let lines = regions.map(|region| region.places(run)).collect::<Result<Vec<Vec<Vec2>>>>()?;
    Ok((!lines.is_empty()).then(|| mattes::coverage(lines.iter().map(Vec::as_slice), canvas, canvas.size, feather)))
}

/// A matte goes along with a picture that drifts on.
fn drifted(matte: Image, drift: &Option<Arc<Drift>>, run: Run) -> Result<Image> {
    drift.as_ref().map_or_else(|| Ok(matte.clone()), |drift| drift.apply(run.gpu(), &matte))
}

/// Red where the artist has a picture left out of the match.
#[derive(Hash)]
pub struct Ignored<'a> {
    canvas: Canvas,
    regions: Vec<Line<'a>>,
    mask: Option<Mask<'a>>,
    /// The picture, if its transparent pixels are ignored.
    transparency: Option<Keyed<Placed<'a>>>,
    drift: Option<Arc<Drift>>,
}

impl<'a> Ignored<'a> {
    /// None if nothing is.
    pub fn new(
        morph: &Morph<'a>,
        shapes: &[Shape<DomainPoint>],
        side: Side,
        plate: &Keyed<Placed<'a>>,
    ) -> Option<Self> {
        let (regions, mask) = (regions(shapes, ShapeKind::Ignore, side, plate), Mask::new(morph, Matte::mask(side)));
        let transparency = side.is_among(morph.settings.ignore_transparent).then(|| plate.clone());
        let is_any = !regions.is_empty() || mask.is_some() || transparency.is_some();
        is_any.then_some(Self { canvas: morph.canvas, regions, mask, transparency, drift: morph.drifts[side].clone() })
    }
}

impl Stage for Ignored<'_> {
    type Output = Image;

    fn make(&self, run: Run) -> Result<Image> {
        let drawn =
            mattes::upload(run.gpu(), self.canvas.size, &[coverage(self.regions.iter(), self.canvas, 0.0, run)?])?;
        let drawn = drawn.map(|own| drifted(own, &self.drift, run)).transpose()?;
        let mask = self.mask.as_ref().map(|mask| mask.load(run)).transpose()?;
        let mask = mask.map(|(own, weights)| drifted(own, &self.drift, run).map(|own| (own, weights))).transpose()?;
        let plate = self.transparency.as_ref().map(|plate| plate.get(run)).transpose()?;
        let terms = [
            drawn.as_ref().map(Term::whole),
            mask.as_ref().map(|(mask, weights)| Term::sum(mask, *weights)),
            plate.as_ref().map(|plate| Term::transparency(&plate.image)),
        ];
        Ok(mattes::union(run.gpu(), &terms.map(|term| term.map(Term::hardened)))?.expect("something is ignored"))
    }

    fn bytes(image: &Image) -> usize {
        image.bytes()
    }
}

/// A picture's four layers, in its four channels.
#[derive(Hash)]
pub struct LayerMattes<'a> {
    pub canvas: Canvas,
    regions: Vec<Line<'a>>,
    feather: Number,
    given: Option<Placed<'a>>,
    drift: Option<Arc<Drift>>,
}

impl<'a> LayerMattes<'a> {
    pub fn new(morph: &Morph<'a>, shapes: &[Shape<DomainPoint>], side: Side, plate: &Keyed<Placed<'a>>) -> Self {
        Self {
            canvas: morph.canvas,
            regions: regions(shapes, ShapeKind::Matte, side, plate),
            feather: Number(morph.in_canvas_pixels(morph.settings.feather)),
            given: Placed::matte_of(morph, Matte::layers(side)),
            drift: morph.drifts[side].clone(),
        }
    }

    /// 1 for each channel of the given picture that holds a matte.
    fn given_channels(&self, run: Run) -> Result<Vec4> {
        let census = self.given.as_ref().map(|given| census(given, run)).transpose()?;
        Ok(Vec4::from_array([0, 1, 2, 3].map(|channel| census.as_ref().is_some_and(|c| c.holds_matte(channel)).into())))
    }

    /// The layers that cover something here.
    pub fn layers(&self, run: Run) -> Result<Vec<Layer>> {
        let is_drawn = |layer: Layer| self.regions.iter().any(|region| region.style.layer == layer);
        let layers = Layer::MATTED.into_iter().zip(self.given_channels(run)?.to_array());
        Ok(layers.filter(|(layer, given)| *given > 0.0 || is_drawn(*layer)).map(|(layer, _)| layer).collect())
    }
}

impl Stage for LayerMattes<'_> {
    type Output = Image;

    fn make(&self, run: Run) -> Result<Image> {
        let of_layer = |layer: Layer| {
            coverage(self.regions.iter().filter(|region| region.style.layer == layer), self.canvas, self.feather.0, run)
        };
        let mut channels = Layer::MATTED.into_iter().map(of_layer).collect::<Result<Vec<Option<Vec<u8>>>>>()?;
        // A picture without any matte still needs an image.
        channels[0].get_or_insert_default();
        let drawn = mattes::upload(run.gpu(), self.canvas.size, &channels)?;
        let given = self.given.as_ref().map(|given| given.uncached_image(run)).transpose()?;
        let [drawn, given] = [drawn, given].map(|own| own.map(|own| drifted(own, &self.drift, run)).transpose());
        let (drawn, given) = (drawn?, given?);
        let mix = Mat4::from_diagonal(self.given_channels(run)?);
        let terms = [drawn.as_ref().map(Term::whole), given.as_ref().map(|given| Term { mix, ..Term::whole(given) })];
        Ok(mattes::union(run.gpu(), &terms)?.expect("there is a drawn term"))
    }

    fn bytes(image: &Image) -> usize {
        image.bytes()
    }
}

/// Both found subjects' mattes, in grey.
#[derive(Hash)]
pub struct Matting<'a> {
    pub plates: [Keyed<Placed<'a>>; 2],
    pub silhouettes: Silhouettes,
}

impl Matting<'_> {
    pub fn canvas(&self) -> Canvas {
        self.plates[0].conform.canvas
    }
}

impl Stage for Matting<'_> {
    type Output = [Image; 2];

    fn make(&self, run: Run) -> Result<[Image; 2]> {
        let [from, to] = both(|side| self.plates[side as usize].get(run))?;
        subject::mattes(run.gpu(), [&from, &to], &self.silhouettes, self.canvas())
    }

    fn bytes(mattes: &[Image; 2]) -> usize {
        2 * mattes[0].bytes()
    }
}
