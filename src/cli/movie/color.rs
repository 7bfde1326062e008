//! A movie's colours: ffmpeg's names for them, and luma and chroma of more than 8 bits.
//!
//! ffmpeg's own conversion of those is off by one part in 256, so that white would come back as grey.

use glam::{Mat3, Vec3, Vec4, Vec4Swizzles};

use crate::picture::{ColorCodes, Picture};

const PRIMARIES: [(u8, &str); 8] = [
    (1, "bt709"),
    (4, "bt470m"),
    (5, "bt470bg"),
    (6, "smpte170m"),
    (7, "smpte240m"),
    (9, "bt2020"),
    (11, "smpte431"),
    (12, "smpte432"),
];
const TRANSFERS: [(u8, &str); 10] = [
    (1, "bt709"),
    (4, "bt470m"),
    (5, "bt470bg"),
    (6, "smpte170m"),
    (8, "linear"),
    (13, "iec61966-2-1"),
    (14, "bt2020-10"),
    (15, "bt2020-12"),
    (16, "smpte2084"),
    (18, "arib-std-b67"),
];

/// Players take what is not stated for BT.709.
pub fn codes(primaries: &str, transfer: &str) -> ColorCodes {
    let code = |table: &[(u8, &str)], name: &str| table.iter().find(|own| own.1 == name).map_or(1, |own| own.0);
    ColorCodes { primaries: code(&PRIMARIES, primaries), transfer: code(&TRANSFERS, transfer) }
}

/// Of its primaries and its transfer.
pub fn names(codes: ColorCodes) -> [&'static str; 2] {
    let name =
        |table: &[(u8, &'static str)], code: u8| table.iter().find(|own| own.0 == code).map_or("bt709", |own| own.1);
    [name(&PRIMARIES, codes.primaries), name(&TRANSFERS, codes.transfer)]
}

/// How luma and chroma are made of red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Matrix {
    Bt601,
    Bt709,
    Bt2020,
    Smpte240,
}

impl Matrix {
    /// As the `scale` filter has it.
    pub fn name(self) -> &'static str {
        ["bt601", "bt709", "bt2020", "smpte240m"][self as usize]
    }

    fn of_rgb(self) -> Mat3 {
        let [red, blue] = [[0.299, 0.114], [0.2126, 0.0722], [0.2627, 0.0593], [0.212, 0.087]][self as usize];
        let luma = Vec3::new(red, 1.0 - red - blue, blue);
        Mat3::from_cols(luma, (Vec3::Z - luma) / (2.0 - 2.0 * blue), (Vec3::X - luma) / (2.0 - 2.0 * red)).transpose()
    }
}

/// Whole planes of luma, both chromas and any alpha, with each sample in two little-endian bytes.
#[derive(Clone, Copy, Debug)]
pub struct Planes {
    pub matrix: Matrix,
    pub is_full_range: bool,
    pub bits: u8,
}

impl Planes {
    pub fn pixel_format(self, has_alpha: bool) -> String {
        format!("yuv{}444p{}le", if has_alpha { "a" } else { "" }, self.bits)
    }

    /// The codes of black, and from there to the full of each plane.
    fn levels(self) -> [Vec4; 2] {
        let (step, most) = (f32::from(1_u16 << (self.bits - 8)), ((1_u32 << self.bits) - 1) as f32);
        let narrow = (step * Vec3::new(219.0, 224.0, 224.0)).extend(most);
        let black = step * Vec4::new(if self.is_full_range { 0.0 } else { 16.0 }, 128.0, 128.0, 0.0);
        [black, if self.is_full_range { Vec4::splat(most) } else { narrow }]
    }

    pub fn unpack(self, bytes: &[u8], picture: &mut Picture) {
        let ([black, span], to_rgb) = (self.levels(), self.matrix.of_rgb().inverse());
        let (samples, width, area) =
            (bytes.as_chunks::<2>().0, picture.width() as usize, picture.size().element_product() as usize);
        let color = |index: usize| {
            let codes = [0, 1, 2, 3]
                .map(|plane| samples.get(plane * area + index).map_or(0.0, |own| u16::from_le_bytes(*own).into()));
            let shares = (Vec4::from(codes) - black) / span;
            (to_rgb * shares.xyz()).extend(shares.w)
        };
        for y in 0..picture.height() {
            picture.store_row(y, &(y as usize * width..).take(width).map(color).collect::<Vec<Vec4>>());
        }
    }

    pub fn pack(self, picture: &Picture) -> Vec<u8> {
        let ([black, span], of_rgb, area) =
            (self.levels(), self.matrix.of_rgb(), picture.size().element_product() as usize);
        let mut samples = vec![[0; 2]; area * picture.format().channels.order().len()];
        for (index, color) in (0..picture.height()).flat_map(|y| picture.load_row(y)).enumerate() {
            let codes = (black + span * (of_rgb * color.xyz()).extend(color.w) + 0.5).to_array();
            samples[index..]
                .iter_mut()
                .step_by(area)
                .zip(codes)
                .for_each(|(own, code)| *own = (code as u16).to_le_bytes());
        }
        samples.into_flattened()
    }
}
