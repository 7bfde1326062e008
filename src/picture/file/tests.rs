//! Files of the tests' own making, in each way that programs store the same picture.

use std::io::Cursor;

use ::exr::prelude as openexr;
use ::tiff::encoder::{TiffEncoder, colortype};
use ::tiff::tags::Tag;
use glam::{Vec3, Vec4};
use image::{DynamicImage, ImageEncoder, ImageFormat, Rgb, RgbImage};
use moxcms::ColorProfile;
use openexr::WritableImage;
use proptest::prelude::*;

use super::*;
use crate::picture::convert::linear_from_srgb;
use crate::picture::format::Encoding;
use crate::reference::seeded;

pub const SIZE: [u32; 2] = [18, 16];

/// No two corners are alike, and every value is one of sixteen levels.
fn color(x: u32, y: u32) -> [u8; 3] {
    [17 * (x.min(15) as u8), 17 * (y.min(15) as u8), 68]
}

pub fn scene() -> DynamicImage {
    RgbImage::from_fn(SIZE[0], SIZE[1], |x, y| Rgb(color(x, y))).into()
}

impl Still {
    pub fn into_picture(self, profile: &Profile) -> Result<Picture> {
        Ok(self.converted(profile)?.unwrap_or(self).picture)
    }
}

fn scene_as(convert: fn(Vec3) -> Vec4) -> Vec<Vec4> {
    scene().into_rgb32f().pixels().map(|pixel| convert(pixel.0.into())).collect()
}

pub fn colors(picture: &Picture) -> Vec<Vec4> {
    (0..picture.height()).flat_map(|y| picture.load_row(y)).collect()
}

#[track_caller]
pub fn check(bytes: Vec<u8>, expected: &[Vec4], tolerance: f32) -> Still {
    let still = decode(bytes).unwrap();
    assert_eq!(still.picture.size().to_array(), SIZE);
    for (index, (own, expected)) in colors(&still.picture).into_iter().zip(expected).enumerate() {
        assert!(own.abs_diff_eq(*expected, tolerance), "pixel {index} is {own}, not {expected}");
    }
    still
}

pub fn opaque() -> Vec<Vec4> {
    scene_as(|rgb| rgb.extend(1.0))
}

pub fn encoded(image: DynamicImage, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

fn png_of(data: &[u8], describe: impl FnOnce(&mut ::png::Info)) -> Vec<u8> {
    let (mut bytes, mut info) = (Vec::new(), ::png::Info::with_size(SIZE[0], SIZE[1]));
    describe(&mut info);
    ::png::Encoder::with_info(&mut bytes, info).unwrap().write_header().unwrap().write_image_data(data).unwrap();
    bytes
}

fn tagged_png(icc: Vec<u8>) -> Vec<u8> {
    png_of(scene().as_bytes(), |info| (info.color_type, info.icc_profile) = (::png::ColorType::Rgb, Some(icc.into())))
}

fn jpeg_of(data: &[u8], kind: jpeg_encoder::ColorType, progressive: bool) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = jpeg_encoder::Encoder::new(&mut bytes, 100);
    encoder.set_progressive(progressive);
    encoder.encode(data, SIZE[0] as u16, SIZE[1] as u16, kind).unwrap();
    bytes
}

fn inks() -> Vec<u8> {
    scene().as_bytes().chunks(3).flat_map(|rgb| [!rgb[0], !rgb[1], !rgb[2], 51]).collect()
}

/// A TIFF of uncompressed `blocks`, which are tiles if the `tags` give a tile's size.
fn tiff_of(blocks: &[Vec<u8>], tags: &[(Tag, &[u16])]) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut bytes).unwrap();
    let mut page = encoder.image_directory().unwrap();
    let offsets: Vec<u32> = blocks.iter().map(|block| page.write_data(&block[..]).unwrap() as u32).collect();
    let lengths: Vec<u32> = blocks.iter().map(|block| block.len() as u32).collect();
    let is_tiled = tags.iter().any(|(tag, _)| *tag == Tag::TileWidth);
    let names =
        if is_tiled { [Tag::TileOffsets, Tag::TileByteCounts] } else { [Tag::StripOffsets, Tag::StripByteCounts] };
    for (tag, values) in
        [(names[0], &offsets[..]), (names[1], &lengths), (Tag::ImageWidth, &SIZE[..1]), (Tag::ImageLength, &SIZE[1..])]
    {
        page.write_tag(tag, values).unwrap();
    }
    tags.iter().for_each(|(tag, values)| page.write_tag(*tag, *values).unwrap());
    page.finish().unwrap();
    bytes.into_inner()
}

fn rgb_tiff(blocks: &[Vec<u8>], bits: u16, more: &[(Tag, &[u16])]) -> Vec<u8> {
    let usual =
        [(Tag::PhotometricInterpretation, &[2][..]), (Tag::SamplesPerPixel, &[3]), (Tag::BitsPerSample, &[bits; 3])];
    tiff_of(blocks, &[&usual, more].concat())
}

fn tiffs() -> Vec<Vec<u8>> {
    let (rgb, floats) = (scene().into_bytes(), scene().into_rgb32f().into_raw());
    let planes: Vec<Vec<u8>> = (0..3).map(|channel| rgb.iter().skip(channel).step_by(3).copied().collect()).collect();
    let tiles = [0, 16].map(|left| (0..256).flat_map(|index| color(left + index % 16, index / 16)).collect());
    let indices = rgb.chunks(3).map(|rgb| rgb[0] / 17 + 16 * (rgb[1] / 17)).collect();
    let map: Vec<u16> =
        (0..768).map(|index| 257 * u16::from(color(index % 16, index / 16 % 16)[index as usize / 256])).collect();
    let halves = floats.iter().flat_map(|value| half::f16::from_f32(*value).to_ne_bytes()).collect();
    let doubles = floats.iter().flat_map(|value| f64::from(*value).to_ne_bytes()).collect();
    let spare = rgb.chunks(3).flat_map(|rgb| [rgb[0], rgb[1], rgb[2], 9]).collect();
    let half_tile = |index: u32| {
        let value =
            |texel: u32| color(index % 2 * 16 + texel % 16, index / 2 % 2 * 12 + texel / 16)[index as usize / 4];
        (0..16 * 12).flat_map(|texel| half::f16::from_f32(f32::from(value(texel)) / 255.0).to_ne_bytes()).collect()
    };
    let in_half_tiles = [
        (Tag::TileWidth, &[16][..]),
        (Tag::TileLength, &[12]),
        (Tag::PlanarConfiguration, &[2]),
        (Tag::SampleFormat, &[3; 3]),
    ];
    vec![
        rgb_tiff(&(0..12).map(half_tile).collect::<Vec<_>>(), 16, &in_half_tiles),
        rgb_tiff(&planes, 8, &[(Tag::PlanarConfiguration, &[2])]),
        rgb_tiff(&tiles, 8, &[(Tag::TileWidth, &[16]), (Tag::TileLength, &[16])]),
        tiff_of(
            &[indices],
            &[(Tag::PhotometricInterpretation, &[3]), (Tag::BitsPerSample, &[8]), (Tag::ColorMap, &map)],
        ),
        rgb_tiff(&[halves], 16, &[(Tag::SampleFormat, &[3; 3])]),
        rgb_tiff(&[doubles], 64, &[(Tag::SampleFormat, &[3; 3])]),
        rgb_tiff(
            &[spare],
            8,
            &[(Tag::SamplesPerPixel, &[4]), (Tag::BitsPerSample, &[8; 4]), (Tag::ExtraSamples, &[0])],
        ),
        encoded(scene().into_rgba16().into(), ImageFormat::Tiff),
        encoded(scene().into_rgb32f().into(), ImageFormat::Tiff),
    ]
}

pub type WrittenPart = openexr::Layer<openexr::AnyChannels<openexr::FlatSamples>>;

/// Each channel is named, and is one of the scene's four or else a constant, counting on from 0.
pub fn part(name: &str, channels: &[(&str, usize)], corner: (i32, i32)) -> WrittenPart {
    let channel = |(name, index): &(&str, usize)| {
        let values =
            opaque().iter().map(|color| color.to_array().get(*index).copied().unwrap_or(*index as f32 - 4.0)).collect();
        openexr::AnyChannel::new(*name, openexr::FlatSamples::F32(values))
    };
    let attributes = openexr::LayerAttributes::named(name).with_position(corner.into());
    let channels = openexr::AnyChannels::sort(channels.iter().map(channel).collect());
    WrittenPart::new((SIZE[0] as usize, SIZE[1] as usize), attributes, openexr::Encoding::FAST_LOSSLESS, channels)
}

pub fn exr_of(parts: Vec<WrittenPart>, display_corner: (i32, i32)) -> Vec<u8> {
    let display = openexr::IntegerBounds::new(display_corner, (SIZE[0] as usize, SIZE[1] as usize));
    let mut bytes = Cursor::new(Vec::new());
    openexr::Image::from_layers(openexr::ImageAttributes::new(display), parts).write().to_buffered(&mut bytes).unwrap();
    bytes.into_inner()
}

const RGB: [(&str, usize); 3] = [("R", 0), ("G", 1), ("B", 2)];

pub fn exrs() -> Vec<Vec<u8>> {
    let passes = [("Diffuse.R", 9), ("Diffuse.G", 9), ("Diffuse.B", 9), ("N.X", 9), ("N.Y", 9), ("Z", 9)];
    let combined = [("View.Combined.R", 0), ("View.Combined.G", 1), ("View.Combined.B", 2)];
    vec![
        exr_of(vec![part("main", &[&RGB[..], &passes].concat(), (5, -3))], (5, -3)),
        exr_of(vec![part("plate", &[&RGB[..], &[("A", 4)]].concat(), (0, 0))], (0, 0)),
        exr_of(vec![part("depth", &[("Z", 9)], (0, 0)), part("colour", &RGB, (0, 0))], (0, 0)),
        exr_of(vec![part("render", &[&passes[..], &combined].concat(), (0, 0))], (0, 0)),
    ]
}

/// Its luminance is the scene's green, and its colour is the same everywhere.
fn luminance_chroma() -> Vec<u8> {
    use oxideav_openexr::{ColourLayout, EncodeOptions, ExrImage, PixelFormat};
    let floats: Vec<f32> = scene_as(tinted).iter().flat_map(|color| color.truncate().to_array()).collect();
    let image = ExrImage::from_f32(SIZE[0], SIZE[1], PixelFormat::RgbF32Le, &floats).unwrap();
    oxideav_openexr::encode(&image, &EncodeOptions::new().with_colour(ColourLayout::LumaChroma).with_chroma_sampling(2))
        .unwrap()
}

fn tinted(rgb: Vec3) -> Vec4 {
    (Vec3::new(0.8, 0.5, 0.2) * (0.2 + rgb.y)).extend(1.0)
}

#[test]
fn every_lossless_way_to_store_a_picture_gives_that_picture() {
    let wide = [scene(), scene().into_rgba8().into(), scene().into_rgb16().into(), scene().into_rgba16().into()];
    let others =
        wide.map(|image| encoded(image, ImageFormat::Png)).into_iter().chain([encoded(scene(), ImageFormat::WebP)]);
    for bytes in others.chain(tiffs()).chain(exrs()) {
        check(bytes, &opaque(), 5e-4);
    }
}

#[test]
fn grey_palette_and_keyed_pngs_become_colour_and_alpha() {
    let nibbles: Vec<u8> = (0..SIZE[1] as u8).flat_map(|y| [17 * y; SIZE[0] as usize / 2]).collect();
    let grey = |info: &mut ::png::Info| info.bit_depth = ::png::BitDepth::Four;
    check(png_of(&nibbles, grey), &scene_as(|rgb| Vec3::splat(rgb.y).extend(1.0)), 1e-6);
    let palette = |info: &mut ::png::Info| {
        (info.bit_depth, info.color_type) = (::png::BitDepth::Four, ::png::ColorType::Indexed);
        (info.palette, info.trns) = (Some((0..16).flat_map(|y| color(0, y)).collect()), Some(vec![0].into()));
    };
    check(png_of(&nibbles, palette), &scene_as(|rgb| rgb.with_x(0.0).extend(rgb.y.ceil())), 1e-6);
}

#[test]
fn jpegs_are_read_progressive_and_as_inks_but_not_cut_short() {
    use jpeg_encoder::ColorType::{Cmyk, CmykAsYcck, Rgb};
    for progressive in [false, true] {
        let whole = jpeg_of(scene().as_bytes(), Rgb, progressive);
        let cut = decode(whole[..whole.len() - 20].to_vec()).err().unwrap();
        assert_eq!(cut.to_string(), "this JPEG cannot be read: it is cut short");
        check([whole, b"a camera's trailer".to_vec()].concat(), &opaque(), 0.02);
        for kind in [Cmyk, CmykAsYcck] {
            check(jpeg_of(&inks(), kind, progressive), &scene_as(|rgb| (0.8 * rgb).extend(1.0)), 0.02);
        }
    }
    let within = [(Tag::Compression, &[7][..]), (Tag::PhotometricInterpretation, &[6])];
    check(rgb_tiff(&[jpeg_of(scene().as_bytes(), Rgb, false)], 8, &within), &opaque(), 0.02);
    let mut bytes = Cursor::new(Vec::new());
    TiffEncoder::new(&mut bytes).unwrap().write_image::<colortype::CMYK8>(SIZE[0], SIZE[1], &inks()).unwrap();
    check(bytes.into_inner(), &scene_as(|rgb| (0.8 * rgb).extend(1.0)), 0.004);
}

#[test]
fn each_of_the_eight_orientations_is_set_upright() {
    for code in 1..=8 {
        let orientation = image::metadata::Orientation::from_exif(code).unwrap();
        let mut stored = scene();
        // Only the two quarter turns are not their own inverse.
        let inverse = [1, 2, 3, 4, 5, 8, 7, 6][usize::from(code) - 1];
        stored.apply_orientation(image::metadata::Orientation::from_exif(inverse).unwrap());
        let exif =
            [b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0", &[orientation.to_exif(), 0, 0, 0, 0, 0, 0, 0][..]]
                .concat();
        let mut bytes = Vec::new();
        let mut encoder = image::codecs::jpeg::JpegEncoder::new_with_quality(&mut bytes, 100);
        encoder.set_exif_metadata(exif).unwrap();
        stored.write_with_encoder(encoder).unwrap();
        check(bytes, &opaque(), 0.03);
    }
    let upside_down = scene().rotate180().into_bytes();
    check(rgb_tiff(&[upside_down], 8, &[(Tag::Orientation, &[3])]), &opaque(), 1e-6);
}

#[test]
fn a_tiff_whose_pixels_lie_past_its_end_is_cut_short() {
    let bytes = rgb_tiff(&[scene().into_bytes()], 8, &[(Tag::StripOffsets, &[600])]);
    assert_eq!(decode(bytes).err().unwrap().to_string(), "this TIFF cannot be read: it is cut short");
}

#[test]
fn a_tiff_says_whether_its_alpha_is_premultiplied() {
    for (extra, premultiplied) in [(1, true), (2, false)] {
        let more = [(Tag::SamplesPerPixel, &[4][..]), (Tag::BitsPerSample, &[8; 4]), (Tag::ExtraSamples, &[extra])];
        let format = decode(rgb_tiff(&[scene().into_rgba8().into_raw()], 8, &more)).unwrap().picture.format();
        assert_eq!((format.channels.has_alpha(), format.premultiplied), (true, premultiplied));
    }
}

#[test]
fn an_exr_is_its_display_window_and_may_be_luminance_with_or_without_chroma() {
    let shifted = |index: u32| {
        let (x, y) = ((index % SIZE[0]).checked_sub(3), index / SIZE[0] + 2);
        x.filter(|_| y < SIZE[1]).map_or(Vec4::ZERO, |x| opaque()[(y * SIZE[0] + x) as usize])
    };
    let expected: Vec<Vec4> = (0..SIZE[0] * SIZE[1]).map(shifted).collect();
    let with_alpha = [&RGB[..], &[("A", 3)]].concat();
    check(exr_of(vec![part("main", &with_alpha, (-7, 4))], (-10, 6)), &expected, 0.0);
    check(exr_of(vec![part("main", &with_alpha, (100, 0))], (0, 0)), &vec![Vec4::ZERO; expected.len()], 0.0);
    for name in ["Y", "mask"] {
        check(
            exr_of(vec![part("main", &[(name, 1)], (0, 0))], (0, 0)),
            &scene_as(|rgb| Vec3::splat(rgb.y).extend(1.0)),
            0.0,
        );
    }
    check(luminance_chroma(), &scene_as(tinted), 3e-3);
    let error = decode(exr_of(vec![part("main", &[("U", 0), ("V", 1)], (0, 0))], (0, 0))).err().unwrap();
    assert!(error.to_string().ends_with("none of its channels is colour: U, V"), "{error}");
}

#[test]
fn profiles_are_converted_by_their_published_matrices_and_srgb_is_left_exact() {
    // From linear Display P3, and from ACES 2065-1, to linear sRGB.
    let p3 = [[1.2249, -0.2249, 0.0], [-0.0421, 1.0421, 0.0], [-0.0196, -0.0786, 1.0983]];
    let aces = [[2.5217, -1.1341, -0.3876], [-0.2765, 1.3727, -0.0962], [-0.0154, -0.1530, 1.1684]];
    let times = |rows: [[f32; 3]; 3], rgb: Vec3| Vec3::from(rows.map(|row| rgb.dot(row.into())));

    let wide = decode(tagged_png(ColorProfile::new_display_p3().encode().unwrap())).unwrap();
    let converted = wide.converted(&Profile::Standard).unwrap().unwrap();
    for (own, stored) in colors(&converted.picture).into_iter().zip(opaque()) {
        let expected = times(p3, stored.truncate().map(linear_from_srgb));
        assert!(own.truncate().map(linear_from_srgb).abs_diff_eq(expected, 1e-3), "{own}");
    }
    let back = converted.into_picture(&wide.tags.profile).unwrap();
    assert!(colors(&back).into_iter().zip(opaque()).all(|(own, stored)| own.abs_diff_eq(stored, 1e-3)));

    let mut linear = decode(exrs().remove(0)).unwrap();
    linear.tags.profile = Profile::of_primaries([[0.7347, 0.2653], [0.0, 1.0], [0.0001, -0.077], [0.32168, 0.33767]]);
    for (own, stored) in colors(&linear.into_picture(&Profile::Standard).unwrap()).into_iter().zip(opaque()) {
        assert!(own.truncate().abs_diff_eq(times(aces, stored.truncate()), 2e-3), "{own}");
    }
    let srgb = decode(tagged_png(ColorProfile::new_srgb().encode().unwrap())).unwrap();
    assert!(matches!(srgb.tags.profile, Profile::Icc(_)) && srgb.converted(&Profile::Standard).unwrap().is_none());
    assert_eq!(decode(tagged_png(b"no profile".to_vec())).unwrap().tags.profile, Profile::Unusable);
}

#[test]
fn a_grey_profiles_curve_counts_and_a_profile_says_whether_floats_are_linear() {
    let grey = |gamma: f32| {
        let icc = ColorProfile::new_gray_with_gamma(gamma).encode().unwrap();
        decode(png_of(&[128; (SIZE[0] * SIZE[1]) as usize], |info| info.icc_profile = Some(icc.into()))).unwrap()
    };
    let shown = colors(&grey(1.8).into_picture(&Profile::Standard).unwrap())[0];
    assert!(shown.truncate().map(linear_from_srgb).abs_diff_eq(Vec3::splat(0.502_f32.powf(1.8)), 2e-3), "{shown}");
    assert_eq!(grey(1.0).picture.format().encoding, Encoding::Linear);

    let mut bytes = Cursor::new(Vec::new());
    let mut encoder = image::codecs::tiff::TiffEncoder::new(&mut bytes);
    encoder.set_icc_profile(ColorProfile::new_srgb().encode().unwrap()).unwrap();
    DynamicImage::from(scene().into_rgb32f()).write_with_encoder(encoder).unwrap();
    assert_eq!(check(bytes.into_inner(), &opaque(), 0.0).picture.format().encoding, Encoding::Display);
}

fn samples() -> &'static [Vec<u8>] {
    static ALL: std::sync::OnceLock<Vec<Vec<u8>>> = std::sync::OnceLock::new();
    ALL.get_or_init(|| {
        let jpegs = [false, true].map(|progressive| jpeg_of(&inks(), jpeg_encoder::ColorType::CmykAsYcck, progressive));
        let icc = ColorProfile::new_adobe_rgb().encode().unwrap();
        let others = [tagged_png(icc), encoded(scene(), ImageFormat::WebP), luminance_chroma()];
        [tiffs(), exrs(), jpegs.into(), others.into()].concat()
    })
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn a_damaged_file_gives_a_whole_picture_or_a_cause(
        sample in prop::sample::select(samples()),
        damage in prop::collection::vec((any::<prop::sample::Index>(), any::<bool>(), prop_oneof![Just(0), Just(255), any::<u8>()]), 1..4),
    ) {
        let mut bytes = sample;
        for (place, is_in_header, value) in damage {
            let index = place.index(if is_in_header { bytes.len().min(500) } else { bytes.len() });
            bytes[index] = value;
        }
        match decode(bytes) {
            Ok(still) => {
                let Still { picture, tags } = still;
                prop_assert_eq!(picture.row(picture.height() - 1).len(), picture.width() as usize * picture.format().bytes());
                // Setting a conversion up must not panic either.
                Conversion::new(&tags.profile, picture.format().encoding, &Profile::Standard);
            }
            Err(cause) => prop_assert!(cause.to_string().len() > 10),
        }
    }
}
