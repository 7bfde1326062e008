//! One picture as flat artwork: its ink, apart from what is translucent or behind it.

use bytemuck::bytes_of;
use glam::{UVec2, Vec4};

use super::backing::Backing;
use super::ring::Piece;
use super::tracing::trace;
use crate::error::Result;
use crate::gpu::{Gpu, Image, Passes, shaders};
use crate::picture::Canvas;
use crate::subject::{Known, spread};

/// A picture with nothing stronger than this is empty.
const FAINTEST: f32 = 0.04;
/// How far the colour inside the ink departs from a gradient: at most by rounding, and at least at an edge.
const SMOOTH: f32 = 0.012;
const EDGE: f32 = 0.08;
/// The mean contrast along an outline, below which it is that of smoke or of a blur.
const CRISP: f32 = 0.4;
/// A drawing in up to so many pieces is one thing, whose parts are better matched as a picture's are.
const FEW_PIECES: usize = 3;

/// What there is to see inside the ink.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Inside {
    Smooth,
    FewEdges,
    Drawing,
    Photograph,
}

pub struct Artwork {
    pub backing: Backing,
    /// As `shaders/ink/parts.wgsl` gives it. Red is the matte.
    pub parts: Image,
    /// In domain units. None if there are too many.
    pub(super) pieces: Option<Vec<Piece>>,
    /// Whether anything but the backing shows beside the ink.
    pub has_halo: bool,
    pub(super) inside: Inside,
    is_crisp: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Suitability {
    Flows,
    TooManyPieces,
    Picture,
}

fn parts(gpu: &Gpu, picture: &Image, backing: Backing) -> Result<Image> {
    let params = |solid: f32| [backing.color(), Vec4::splat(solid)];
    let (size, mut recording) = (picture.size(), gpu.record());
    let peaks = recording.paint(&shaders::INK_PEAKS, bytes_of(&params(1.0)), &[picture], (size + 15) / 16)?;
    let [peak, plateau, ..] = recording.run_and_read(&peaks)?.into_iter().fold(Vec4::ZERO, Vec4::max).to_array();
    // Hairlines never show how opaque their ink is.
    let is_unknown = peak < FAINTEST || (backing == Backing::Transparent && plateau < 0.9 * peak);
    let (params, mut recording) = (params(if is_unknown { peak.max(1.0) } else { peak }), gpu.record());
    let around = recording.paint(&shaders::INK_AROUND, bytes_of(&params), &[picture], size)?;
    let known = Known { guide: &around, channels: Vec4::W, range: [0.0, 1.0] };
    let behind = spread(&mut recording, &around, known, (size / 2).max(UVec2::ONE))?;
    let cover = recording.paint(&shaders::INK_COVER, bytes_of(&params), &[picture, &around, &behind], size)?;
    let parts = recording.paint(&shaders::INK_PARTS, bytes_of(&params), &[picture, &around, &cover], size)?;
    recording.run()?;
    Ok(parts)
}

impl Artwork {
    pub fn new(gpu: &Gpu, picture: &Image, backing: Backing, canvas: Canvas) -> Result<Self> {
        let parts = parts(gpu, picture, backing)?;
        let texels: Vec<Vec4> = gpu.record().run_and_read(&parts)?;
        let count = |is_counted: fn(f32) -> bool| texels.iter().filter(|own| is_counted(own.w)).count() as f32;
        let (outline, inner_edges) = (count(|own| own < 0.0), count(|own| own > 1.0 + EDGE));
        // An edge inside the ink marks four pixels across it, and the outline one.
        let inside = match () {
            _ if count(|own| own > 1.0 + SMOOTH) > 0.3 * count(|own| own >= 1.0) + 4.0 * outline => Inside::Photograph,
            _ if inner_edges > 2.0 * outline => Inside::Drawing,
            _ if inner_edges > 0.0 => Inside::FewEdges,
            _ => Inside::Smooth,
        };
        let contrast = -texels.iter().map(|own| f64::from(own.w.min(0.0))).sum::<f64>() as f32;
        let covers: Vec<f32> = texels.iter().map(|own| own.x).collect();
        let on_domain = |piece: &Piece| piece.mapped(|place| place / canvas.pixels_per_unit());
        let pieces = trace(parts.size().as_ivec2(), &covers).map(|all| all.iter().map(on_domain).collect::<Vec<_>>());
        let has_halo = texels.iter().any(|own| own.z > 1.02);
        let is_crisp = contrast > CRISP * outline || (!has_halo && pieces.as_ref().is_some_and(Vec::is_empty));
        Ok(Self { backing, parts, pieces, has_halo, inside, is_crisp })
    }

    pub fn pieces(&self) -> &[Piece] {
        self.pieces.as_deref().unwrap_or_default()
    }

    fn is_one_busy_thing(&self) -> bool {
        let largest = self.pieces().iter().map(Piece::area).fold(0.0, f32::max);
        self.inside >= Inside::Drawing
            && self.pieces().iter().filter(|own| own.area() > 0.1 * largest).count() <= FEW_PIECES
    }
}

pub fn suitability(both: [&Artwork; 2]) -> Suitability {
    // A key by colour eats into a photograph, and a photograph that is smaller than the frame is no shape.
    let is_photograph = |own: &&Artwork| {
        let is_rectangle = |piece: &Piece| piece.area() > 0.98 * piece.bounds().size().element_product();
        own.inside >= Inside::Drawing && matches!(own.pieces(), [piece] if is_rectangle(piece))
            || (own.inside == Inside::Photograph && own.backing != Backing::Transparent)
    };
    match () {
        _ if both.iter().any(|own| !own.is_crisp || is_photograph(own)) => Suitability::Picture,
        _ if both.iter().all(|own| own.is_one_busy_thing()) => Suitability::Picture,
        _ if both.iter().any(|own| own.pieces.is_none()) => Suitability::TooManyPieces,
        _ if both.iter().all(|own| own.pieces().is_empty()) => Suitability::Picture,
        _ => Suitability::Flows,
    }
}
