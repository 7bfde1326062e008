//! DPX, TGA, BMP and flow files, and what files say of their colours and their shape, each built byte by byte.

use glam::{Vec3, Vec4};
use image::ImageFormat;
use moxcms::ColorProfile;
use proptest::prelude::*;

use super::tests::{SIZE, check, colors, encoded, exr_of, exrs, opaque, part, scene};
use super::*;
use crate::reference::seeded;

/// The scene's rows, as these of its channels.
fn codes(bits: u32, channels: &[usize]) -> Vec<Vec<u32>> {
    let code = |color: &Vec4, channel: usize| (color[channel] * ((1 << bits) - 1) as f32).round() as u32;
    let row =
        |row: &[Vec4]| row.iter().flat_map(|color| channels.iter().map(|channel| code(color, *channel))).collect();
    opaque().chunks(SIZE[0] as usize).map(row).collect()
}

/// A row as words of 8, 16 or 32 bits, and their length in bytes.
fn words(row: &[u32], bits: u32, packing: u16, is_grey: bool) -> (Vec<u32>, usize) {
    let low = u32::from(packing == 1);
    match (bits, packing) {
        (8 | 16, _) => (row.to_vec(), bits as usize / 8),
        (_, 0) => {
            let stream: Vec<u32> = row.iter().flat_map(|code| (0..bits).map(move |bit| code >> bit & 1)).collect();
            (stream.chunks(32).map(|own| own.iter().zip(0..).map(|(bit, place)| bit << place).sum()).collect(), 4)
        }
        (12, _) => (row.iter().map(|code| code << (4 * low)).collect(), 2),
        _ => {
            let shifts = if is_grey { [0, 10, 20] } else { [20, 10, 0] };
            (
                row.chunks(3)
                    .map(|own| own.iter().zip(shifts).map(|(code, shift)| code << (shift + 2 * low)).sum())
                    .collect(),
                4,
            )
        }
    }
}

fn dpx(bits: u32, packing: u16, is_big: bool, (descriptor, channels): (u8, &[usize])) -> Vec<u8> {
    let bytes = |value: u32, length: usize| {
        let little = value.to_le_bytes().into_iter().take(length);
        if is_big { little.rev().collect() } else { little.collect::<Vec<u8>>() }
    };
    let mut file = vec![u8::MAX; 2048];
    let fields = [(0, 0x5344_5058, 4), (4, 2048, 4), (768, 0, 2), (770, 1, 2), (772, SIZE[0], 4), (776, SIZE[1], 4)];
    let more = [(800, descriptor.into(), 1), (803, bits, 1), (804, packing.into(), 2), (1628, 2, 4), (1632, 1, 4)];
    for (place, value, length) in fields.into_iter().chain(more) {
        file[place..][..length].copy_from_slice(&bytes(value, length));
    }
    for row in codes(bits, channels) {
        let (words, length) = words(&row, bits, packing, channels.len() == 1);
        file.extend(words.into_iter().flat_map(|word| bytes(word, length)));
        file.resize(file.len().next_multiple_of(4), 0);
    }
    file
}

const COLORED: [(u8, &[usize]); 3] = [(50, &[0, 1, 2]), (51, &[0, 1, 2, 3]), (52, &[3, 2, 1, 0])];

fn dpx_layouts() -> impl Iterator<Item = (u32, u16, bool)> {
    let packings = [(8, 0), (10, 0), (10, 1), (10, 2), (12, 0), (12, 1), (12, 2), (16, 0)];
    packings.into_iter().flat_map(|(bits, packing)| [false, true].map(|is_big| (bits, packing, is_big)))
}

fn tga() -> Vec<u8> {
    let mut file = encoded(scene().into_rgba8().into(), ImageFormat::Tga);
    let (start, mut extension) = (file.len() as u32, [0; 495]);
    extension[474..478].copy_from_slice(&[4, 0, 3, 0]);
    extension[494] = 4;
    file.extend([&extension[..], &start.to_le_bytes(), &[0; 4], b"TRUEVISION-XFILE.\0"].concat());
    file
}

fn bmp() -> Vec<u8> {
    let mut file = encoded(scene(), ImageFormat::Bmp);
    file[38..46].copy_from_slice([1500_u32, 3000].map(u32::to_le_bytes).as_flattened());
    file
}

fn flo() -> Vec<u8> {
    let vectors = opaque().into_iter().flat_map(|color| [color.x, color.y]).flat_map(f32::to_le_bytes);
    [*b"PIEH", SIZE[0].to_le_bytes(), SIZE[1].to_le_bytes()].into_iter().flatten().chain(vectors).collect()
}

#[test]
fn a_dpx_is_read_at_each_depth_in_each_packing_and_byte_order() {
    let grey: Vec<Vec4> = opaque().iter().map(|color| Vec3::splat(color.x).extend(1.0)).collect();
    for (bits, packing, is_big) in dpx_layouts() {
        for kind in COLORED {
            assert_eq!(check(dpx(bits, packing, is_big, kind), &opaque(), 5e-4).tags.pixel_aspect, Some(2.0));
        }
        check(dpx(bits, packing, is_big, (6, &[0])), &grey, 5e-4);
    }
    let mut upward = dpx(10, 1, true, COLORED[0]);
    upward[769] = 2;
    check(upward, &opaque().rchunks(SIZE[0] as usize).flatten().copied().collect::<Vec<Vec4>>(), 5e-4);
}

#[test]
fn a_tga_and_a_bmp_have_their_pixel_aspects_and_an_alpha_of_zeros_is_none() {
    let still = check(tga(), &opaque(), 0.0);
    assert_eq!((still.tags.pixel_aspect, still.picture.format().premultiplied), (Some(4.0 / 3.0), true));
    assert_eq!(check(bmp(), &opaque(), 0.0).tags.pixel_aspect, Some(2.0));
    let mut clear = scene().into_rgba8();
    clear.pixels_mut().for_each(|pixel| pixel[3] = 0);
    for format in [ImageFormat::Tga, ImageFormat::Bmp] {
        check(encoded(clear.clone().into(), format), &opaque(), 0.0);
    }
}

#[test]
fn vectors_come_from_a_flow_file_with_y_turned_up_or_from_an_exrs_own_layer() {
    let flat: Vec<Vec4> = opaque().iter().map(|color| color.with_z(0.0)).collect();
    assert!(matches!(check(flo(), &flat, 0.0).tags.origin, Origin::Flow));
    let vectors = |bytes: Vec<u8>| colors(&decode_vectors(bytes).unwrap().picture);
    assert_eq!(vectors(flo()), flat.iter().map(|own| own.with_y(-own.y)).collect::<Vec<Vec4>>());
    let beauty = [("R", 9), ("G", 9), ("B", 9), ("backward.u", 9), ("backward.v", 9)];
    for channels in [[&beauty[..], &[("forward.u", 0), ("forward.v", 1)]].concat(), vec![("X", 0), ("Y", 1)]] {
        assert_eq!(vectors(exr_of(vec![part("main", &channels, (0, 0))], (0, 0))), flat);
    }
    assert_eq!(vectors(exrs().remove(0)), opaque());
}

#[test]
fn a_file_that_is_cut_short_says_so() {
    for file in [dpx(10, 1, true, COLORED[0]), encoded(scene(), ImageFormat::Tga), bmp(), flo()] {
        for length in [20, file.len() / 2, file.len() - 40] {
            let cause = decode(file[..length].to_vec()).err().unwrap().to_string();
            assert!(cause.ends_with("it is cut short"), "{cause}");
        }
    }
}

/// One grey pixel, with a profile that its codes overrule.
fn coded_png(value: u16, codes: [u8; 4]) -> Vec3 {
    let (mut bytes, mut info) = (Vec::new(), ::png::Info::with_size(1, 1));
    (info.bit_depth, info.color_type) = (::png::BitDepth::Sixteen, ::png::ColorType::Rgb);
    info.icc_profile = Some(ColorProfile::new_adobe_rgb().encode().unwrap().into());
    let mut writer = ::png::Encoder::with_info(&mut bytes, info).unwrap().write_header().unwrap();
    writer.write_chunk(::png::chunk::cICP, &codes).unwrap();
    writer.write_image_data(&value.to_be_bytes().repeat(3)).unwrap();
    drop(writer);
    let linear = Profile::of_primaries(crate::picture::profile::REC_709);
    colors(&decode(bytes).unwrap().into_picture(&linear).unwrap())[0].truncate()
}

#[test]
fn a_pngs_codes_win_over_its_profile_and_may_say_that_its_range_is_narrow_or_high() {
    // Linear light; the ends of video's range; 203 and 1000 nits in PQ; and HLG's reference white.
    for (value, codes, light) in [
        (16384, [1, 8, 0, 1], 0.25),
        (235 << 8, [1, 13, 0, 0], 1.0),
        (16 << 8, [1, 13, 0, 0], 0.0),
        (38055, [9, 16, 0, 1], 1.0),
        (49271, [9, 16, 0, 1], 1000.0 / 203.0),
        (49151, [9, 18, 0, 1], 1.0),
    ] {
        let found = coded_png(value, codes);
        assert!(found.abs_diff_eq(Vec3::splat(light), 3e-3 * light.max(1.0)), "{codes:?}: {found}");
    }
}

#[test]
fn cie_xyz_is_a_usable_set_of_chromaticities() {
    let mut still = decode(exrs().remove(0)).unwrap();
    still.tags.profile = Profile::of_primaries([[1.0, 0.0], [0.0, 1.0], [0.0, 0.0], [1.0 / 3.0; 2]]);
    let to_rgb = [[3.2406, -1.5372, -0.4986], [-0.9689, 1.8758, 0.0415], [0.0557, -0.2040, 1.0570]];
    for (own, xyz) in colors(&still.into_picture(&Profile::Standard).unwrap()).into_iter().zip(opaque()) {
        assert!(own.truncate().abs_diff_eq(to_rgb.map(|row| xyz.truncate().dot(row.into())).into(), 2e-3), "{own}");
    }
}

/// A few bytes are changed, mostly among these places, and the file may be cut off.
fn damaged(files: Vec<Vec<u8>>, places: std::ops::Range<usize>) -> impl Strategy<Value = Vec<u8>> {
    let place = prop_oneof![3 => places, 1 => 0..4096_usize];
    let damage = prop::collection::vec((place, prop_oneof![Just(0), Just(255), 0..64_u8, any::<u8>()]), 1..4);
    (prop::sample::select(files), damage, prop::option::weighted(0.2, any::<prop::sample::Index>())).prop_map(
        |(mut file, damage, end)| {
            let length = file.len();
            damage.into_iter().for_each(|(place, value)| file[place % length] = value);
            file.truncate(end.map_or(length, |end| end.index(length)));
            file
        },
    )
}

/// A picture must also go into the files that keep its header, and come out of them again.
fn check_whole_or_named(bytes: Vec<u8>) {
    let Still { picture, tags } = match decode(bytes.clone()) {
        Ok(still) if still.picture.size().element_product() < 1 << 16 => still,
        other => {
            assert!(other.err().is_none_or(|cause| cause.to_string().len() > 10));
            return;
        }
    };
    let (window, mut file) = (Window::whole(picture.size()), std::io::Cursor::new(Vec::new()));
    match &tags.origin {
        Origin::Dpx(_) if !picture.format().depth.is_float() => dpx::write(&picture, &tags, &mut file).unwrap(),
        Origin::Exr(header) => {
            let shared: Vec<Channel> =
                shared_channels(&[Some(&**header); 2], 1).0.into_iter().map(|pair| pair[0]).collect();
            shared.iter().for_each(|channel| _ = header.is_discrete(*channel));
            let passes = contained("EXR", || exr::read_passes(&bytes, header, &shared, window)).unwrap_or_default();
            let layout = ExrLayout {
                size: picture.size(),
                window,
                passes: &passes,
                added: &[],
                keeps_halves: false,
                is_data: true,
            };
            if exr::write(&picture, &tags, layout, &mut file).is_err() {
                return;
            }
        }
        _ => return,
    }
    assert_eq!(decode(file.into_inner()).unwrap().picture.size(), picture.size());
}

fn dpx_files() -> Vec<Vec<u8>> {
    dpx_layouts()
        .zip(COLORED.into_iter().cycle())
        .map(|((bits, packing, is_big), kind)| dpx(bits, packing, is_big, kind))
        .collect()
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn a_damaged_dpx_gives_a_picture_or_a_cause(file in prop_oneof![damaged(dpx_files(), 768..820), damaged(dpx_files(), 4..36)]) {
        check_whole_or_named(file);
    }

    #[test]
    fn a_damaged_tga_bmp_or_flow_file_gives_a_picture_or_a_cause(file in damaged(vec![tga(), bmp(), flo()], 0..54)) {
        check_whole_or_named(file);
    }

    #[test]
    fn a_damaged_exr_header_gives_a_result_that_opens_or_a_cause(file in damaged(exrs(), 0..800)) {
        check_whole_or_named(file);
    }
}
