//! What a file says of its colours, and converting from one such statement to another.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use glam::{DMat3, DVec3, Mat3, Vec3, Vec4, Vec4Swizzles};
use moxcms::{ColorProfile, ToneReprCurve};

use super::convert::{linear_from_srgb, srgb_from_linear};
use super::format::{Encoding, PixelFormat};
use super::pixels::Picture;
use super::transfer;

/// The x and y of red, green, blue and white.
pub type Primaries = [[f32; 2]; 4];

pub const REC_709: Primaries = [[0.64, 0.33], [0.30, 0.60], [0.15, 0.06], [0.3127, 0.3290]];

/// The many profiles that are called sRGB differ by less than this, in their curves and their matrices.
const ALIKE: f32 = 2e-3;

/// Primaries and a transfer curve by their numbers in ITU-T H.273, as movies and PNGs state them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ColorCodes {
    pub primaries: u8,
    pub transfer: u8,
}

impl ColorCodes {
    pub const SRGB: Self = Self { primaries: 1, transfer: 13 };
    const PQ: u8 = 16;
    const HLG: u8 = 18;

    pub fn is_hdr(self) -> bool {
        [Self::PQ, Self::HLG].contains(&self.transfer)
    }

    fn of_icc(icc: &ColorProfile) -> Option<Self> {
        icc.cicp.map(|own| Self { primaries: own.color_primaries as u8, transfer: own.transfer_characteristics as u8 })
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Profile {
    /// sRGB, or linear light with its primaries.
    #[default]
    Standard,
    /// An ICC profile that has three curves and a matrix.
    Icc(Arc<[u8]>),
    /// Linear light, as EXR describes it.
    Primaries(Primaries),
    /// A PNG's gAMA and cHRM chunks. Compositing programs do not apply them, so they count as standard.
    PngHints(Option<f32>, Option<Primaries>),
    /// A scan's or a camera's logarithmic codes. They go into any file as they are.
    Log,
    /// A profile that could not be used. It counts as standard.
    Unusable,
}

impl Hash for Profile {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Icc(bytes) => bytes.hash(state),
            Self::Primaries(primaries) => primaries.map(|xy| xy.map(f32::to_bits)).hash(state),
            _ => {}
        }
    }
}

impl Profile {
    pub fn of_primaries(primaries: Primaries) -> Self {
        if is_invertible(to_xyz(primaries)) { Self::Primaries(primaries) } else { Self::Unusable }
    }

    pub fn of_icc(bytes: Vec<u8>) -> Self {
        if ColorSpace::of_icc(&bytes).is_some() { Self::Icc(bytes.into()) } else { Self::Unusable }
    }

    /// The encoding that it states, if any.
    pub fn encoding(&self) -> Option<Encoding> {
        match self {
            Self::Icc(bytes) => {
                let is_linear =
                    ColorSpace::of_icc(bytes)?.curves.iter().all(|curve| matches!(curve, ToneCurve::Linear));
                Some(if is_linear { Encoding::Linear } else { Encoding::Display })
            }
            Self::Primaries(_) => Some(Encoding::Linear),
            Self::Log => Some(Encoding::Display),
            _ => None,
        }
    }

    /// Its codes, if its curve is PQ or HLG.
    pub fn hdr_codes(&self) -> Option<ColorCodes> {
        let Self::Icc(bytes) = self else { return None };
        ColorCodes::of_icc(&ColorProfile::new_from_slice(bytes).ok()?).filter(|codes| codes.is_hdr())
    }

    /// What is lost, without a conversion to make up for it, if a result does not carry this profile.
    pub fn loss(&self) -> Option<&'static str> {
        match self {
            Self::PngHints(..) => Some("its gAMA and cHRM chunks are neither applied nor kept"),
            Self::Unusable => Some("its colour profile is damaged or of another kind of picture; sRGB is assumed"),
            _ => None,
        }
    }
}

type Function = Box<dyn moxcms::ToneCurveEvaluator + Send + Sync>;

/// The first two reach below 0 and above 1, and the next two above white.
enum ToneCurve {
    Linear,
    Srgb,
    Pq,
    Hlg,
    Other { to_light: Function, from_light: Function },
}

impl ToneCurve {
    fn of_icc(curve: &ToneReprCurve) -> Option<Self> {
        let (to_light, from_light) = (curve.make_linear_evaluator().ok()?, curve.make_gamma_evaluator().ok()?);
        let own = Self::Other { to_light, from_light };
        Some([Self::Linear, Self::Srgb].into_iter().find(|known| known.is_like(&own)).unwrap_or(own))
    }

    fn is_like(&self, other: &Self) -> bool {
        (0..=16)
            .map(|step| step as f32 / 16.0)
            .all(|value| (self.to_light(value) - other.to_light(value)).abs() < ALIKE)
    }

    fn to_light(&self, value: f32) -> f32 {
        match self {
            Self::Linear => value,
            Self::Srgb => linear_from_srgb(value),
            Self::Pq => transfer::light_from_pq(value),
            Self::Hlg => transfer::light_from_hlg(value),
            Self::Other { to_light, .. } => to_light.evaluate_value(value.clamp(0.0, 1.0)),
        }
    }

    fn encode(&self, light: f32) -> f32 {
        match self {
            Self::Linear => light,
            Self::Srgb => srgb_from_linear(light),
            Self::Pq => transfer::pq_from_light(light),
            Self::Hlg => transfer::hlg_from_light(light),
            Self::Other { from_light, .. } => from_light.evaluate_value(light.clamp(0.0, 1.0)),
        }
    }
}

fn matrix(rows: moxcms::Matrix3d) -> Mat3 {
    DMat3::from_cols_array_2d(&rows.v).transpose().as_mat3()
}

fn is_invertible(matrix: Mat3) -> bool {
    matrix.is_finite() && matrix.determinant().abs() > 1e-4
}

/// Adapted to the white of ICC profiles, by Bradford's method.
fn to_xyz(primaries: Primaries) -> Mat3 {
    const CIE_XYZ: [f32; 6] = [1.0, 0.0, 0.0, 1.0, 0.0, 0.0];
    const D50: DVec3 = DVec3::new(0.9642, 1.0, 0.8249);
    const CONES: [[f64; 3]; 3] = [[0.8951, -0.7502, 0.0389], [0.2664, 1.7135, -0.0685], [-0.1614, 0.0367, 1.0296]];
    let xyz = |[x, y]: [f32; 2]| DVec3::new(x.into(), y.into(), 1.0 - f64::from(x) - f64::from(y));
    let bright = |xy: [f32; 2]| xyz(xy) / f64::from(xy[1]);
    let ([red, green, blue, white], cones) = (primaries, DMat3::from_cols_array_2d(&CONES));
    let inks = DMat3::from_cols(xyz(red), xyz(green), xyz(blue));
    // Plain XYZ is a measurement, and its white of equal energy is none that the eye has adapted to.
    let seen = bright(if primaries.as_flattened()[..6] == CIE_XYZ { REC_709[3] } else { white });
    let adapt = cones.inverse() * DMat3::from_diagonal((cones * D50) / (cones * seen)) * cones;
    (adapt * inks * DMat3::from_diagonal(inks.inverse() * bright(white))).as_mat3()
}

struct ColorSpace {
    curves: [ToneCurve; 3],
    to_xyz: Mat3,
}

impl ColorSpace {
    fn of_icc(bytes: &[u8]) -> Option<Self> {
        let icc = ColorProfile::new_from_slice(bytes).ok().filter(ColorProfile::is_matrix_shaper)?;
        let curve = |own: &Option<ToneReprCurve>| match ColorCodes::of_icc(&icc).map(|codes| codes.transfer) {
            Some(ColorCodes::PQ) => Some(ToneCurve::Pq),
            Some(ColorCodes::HLG) => Some(ToneCurve::Hlg),
            _ => ToneCurve::of_icc(own.as_ref()?),
        };
        let [red, green, blue] = [&icc.red_trc, &icc.green_trc, &icc.blue_trc].map(curve);
        let to_xyz = Some(matrix(icc.colorant_matrix())).filter(|matrix| is_invertible(*matrix))?;
        Some(Self { curves: [red?, green?, blue?], to_xyz })
    }

    fn new(profile: &Profile, encoding: Encoding) -> Self {
        let icc = if let Profile::Icc(bytes) = profile { Self::of_icc(bytes) } else { None };
        icc.unwrap_or_else(|| Self {
            curves: [(); 3].map(|()| if encoding == Encoding::Linear { ToneCurve::Linear } else { ToneCurve::Srgb }),
            to_xyz: to_xyz(if let Profile::Primaries(own) = profile { *own } else { REC_709 }),
        })
    }
}

pub struct Conversion {
    spaces: [ColorSpace; 2],
    matrix: Mat3,
    /// Of the converted colours.
    pub encoding: Encoding,
}

impl Conversion {
    /// For pixels of this `encoding`. None where it would change nothing.
    pub fn new(from: &Profile, encoding: Encoding, to: &Profile) -> Option<Self> {
        let converted = to.encoding().unwrap_or(encoding);
        let spaces @ [_, _] = [ColorSpace::new(from, encoding), ColorSpace::new(to, converted)];
        let matrix = spaces[1].to_xyz.inverse() * spaces[0].to_xyz;
        let keeps_primaries = matrix.abs_diff_eq(Mat3::IDENTITY, ALIKE);
        let keeps_curves = spaces[0].curves.iter().zip(&spaces[1].curves).all(|(own, other)| own.is_like(other));
        let matrix = if keeps_primaries { Mat3::IDENTITY } else { matrix };
        (!keeps_primaries || !keeps_curves).then_some(Self { spaces, matrix, encoding: converted })
    }

    fn convert(&self, color: Vec4, is_straight: bool) -> Vec4 {
        // One channel that is not finite would spoil the other two.
        let finite = |value: f32| if value.is_nan() { 0.0 } else { value.clamp(-65504.0, 65504.0) };
        let coverage = if !is_straight && color.w > 0.0 { finite(color.w) } else { 1.0 };
        let straight = (color.xyz() / coverage).map(finite);
        let light = self.matrix * Vec3::from(std::array::from_fn(|c| self.spaces[0].curves[c].to_light(straight[c])));
        (Vec3::from(std::array::from_fn(|c| self.spaces[1].curves[c].encode(light[c]))) * coverage).extend(color.w)
    }

    /// `target` has the size of `source`, and any format.
    pub fn run(&self, source: &Picture, target: &mut Picture) {
        let meaning = PixelFormat { encoding: self.encoding, ..source.format() };
        for y in 0..source.height() {
            let mut row = source.load_row(y);
            row.iter_mut().for_each(|color| *color = self.convert(*color, meaning.is_straight()));
            target.store_row_from(y, &row, meaning);
        }
    }
}
