//! Files as people have them, through the command: names, profiles and landmarks.

use image::{DynamicImage, ImageDecoder, ImageEncoder, Rgb, RgbImage};
use moxcms::ColorProfile;

use crate::command::Desk;

fn flat_png(desk: &Desk, name: &str, color: [u8; 3], icc: Option<&[u8]>) {
    let mut bytes = Vec::new();
    let mut encoder = image::codecs::png::PngEncoder::new(&mut bytes);
    icc.into_iter().for_each(|icc| encoder.set_icc_profile(icc.to_vec()).unwrap());
    RgbImage::from_pixel(16, 16, Rgb(color)).write_with_encoder(encoder).unwrap();
    desk.write(name, bytes);
}

fn color_and_profile(desk: &Desk, name: &str) -> ([u8; 3], Option<Vec<u8>>) {
    let mut decoder = image::ImageReader::open(desk.0.join(name)).unwrap().into_decoder().unwrap();
    // The usual reader leaves out a TIFF's profile that is larger than its pixels.
    let tiff = tiff::decoder::Decoder::new(std::io::Cursor::new(desk.read(name)));
    let icc =
        tiff.map_or(decoder.icc_profile().unwrap(), |mut tiff| tiff.get_tag_u8_vec(tiff::tags::Tag::IccProfile).ok());
    (DynamicImage::from_decoder(decoder).unwrap().into_rgb8()[(8, 8)].0, icc)
}

fn is_near(own: [u8; 3], expected: [u8; 3]) -> bool {
    own.into_iter().zip(expected).all(|(own, expected)| own.abs_diff(expected) <= 1)
}

/// sRGB's red, as Display P3 writes it.
const RED_IN_P3: [u8; 3] = [234, 51, 35];

#[test]
fn the_first_pictures_profile_is_kept_and_the_second_is_converted_to_it() {
    let (desk, p3) = (Desk::new("profiles"), ColorProfile::new_display_p3().encode().unwrap());
    flat_png(&desk, "wide.png", [200, 120, 60], Some(&p3));
    flat_png(&desk, "red.png", [255, 0, 0], None);
    for name in ["a.png", "a.tif", "a.jpg"] {
        for (alpha, expected) in [(0, [200, 120, 60]), (1, RED_IN_P3)] {
            assert_eq!(desk.run(&format!("render wide.png red.png --alpha {alpha} -o {name}")), "");
            let (color, icc) = color_and_profile(&desk, name);
            assert!(is_near(color, expected) && icc.as_ref() == Some(&p3), "{name} at {alpha}: {color:?}");
        }
    }
    desk.run("render wide.png red.png --view stmap-to -o map.png");
    assert_eq!(color_and_profile(&desk, "map.png").1, None);
}

#[test]
fn a_file_that_cannot_hold_the_profile_and_a_mixed_list_are_converted_to_srgb() {
    let (desk, p3) = (Desk::new("conversions"), ColorProfile::new_display_p3().encode().unwrap());
    flat_png(&desk, "wide.png", RED_IN_P3, Some(&p3));
    flat_png(&desk, "red.png", [255, 0, 0], None);
    for arguments in
        ["render wide.png red.png -o a.exr", "render wide.png red.png -o a.gif", "blend wide.png red.png -o a.png"]
    {
        desk.run(arguments);
        let color = desk.raster(arguments.rsplit(' ').next().unwrap()).at(8, 8);
        assert!(color.abs_diff_eq(glam::Vec4::new(1.0, 0.0, 0.0, 1.0), 0.012), "{arguments}: {color}");
    }
    desk.run("chain wide.png wide.png --frames 2 -o b.#.png");
    assert_eq!(color_and_profile(&desk, "b.2.png"), (RED_IN_P3, Some(p3)));
}

#[test]
fn an_exrs_primaries_and_pixel_aspect_are_kept() {
    use exr::prelude::*;
    let desk = Desk::new("primaries");
    let mut image = Image::from_channels((4, 4), SpecificChannels::rgb(|_| (0.5_f32, 0.25_f32, f32::NAN)));
    let [red, green, blue, white] = [Vec2(0.713, 0.293), Vec2(0.165, 0.83), Vec2(0.128, 0.044), Vec2(0.32168, 0.33767)];
    image.attributes.chromaticities = Some(attribute::Chromaticities { red, green, blue, white });
    image.attributes.pixel_aspect = 2.0;
    image.write().to_file(desk.0.join("acescg.exr")).unwrap();
    desk.run("render acescg.exr acescg.exr -o a.exr");
    assert_eq!(
        MetaData::read_from_file(desk.0.join("a.exr"), false).unwrap().headers[0].shared_attributes,
        image.attributes
    );
    assert!(desk.raster("a.exr").at(1, 1).abs_diff_eq(glam::Vec4::new(0.5, 0.25, 0.0, 1.0), 1e-4));
}

#[test]
fn what_is_neither_kept_nor_converted_is_warned_of() {
    let desk = Desk::new("lost-profiles");
    flat_png(&desk, "damaged.png", [9; 3], Some(b"no profile"));
    assert!(desk.run("render damaged.png to.png -o a.png").contains("damaged.png: its colour profile is damaged"));

    let mut encoder = png::Encoder::new(std::fs::File::create(desk.0.join("mac.png")).unwrap(), 1, 1);
    encoder.set_source_gamma(png::ScaledFloat::new(1.0 / 1.8));
    encoder.write_header().unwrap().write_image_data(&[99]).unwrap();
    assert_eq!(desk.run("render mac.png to.png -o a.png"), "");
    assert!(desk.read("a.png").windows(4).any(|name| name == b"gAMA"));
    assert!(desk.run("render mac.png to.png -o a.tif").contains("mac.png: its gAMA"));
}

#[test]
fn a_files_name_does_not_matter() {
    let desk = Desk::new("names");
    desk.run("render from.png to.png --points points.txt -o clean.png");
    let names = ["Übung 一 #1/ФОТО 1.JPG", "Übung 一 #1/بدون", "Übung 一 #1/'p' $(q).CSV", "Übung 一 #1/結果 %d.PNG"];
    std::fs::create_dir(desk.0.join("Übung 一 #1")).unwrap();
    for (clean, name) in ["from.png", "to.png", "points.txt"].into_iter().zip(names) {
        desk.write(name, desk.read(clean));
    }
    assert!(
        desk.command("render")
            .args([names[0], names[1], "--points", names[2], "-o", names[3]])
            .status()
            .unwrap()
            .success()
    );
    assert!(desk.read(names[3]) == desk.read("clean.png"));

    desk.write("moving.png", "GIF89a");
    desk.write("empty.png", "");
    for (name, cause) in [("moving.png", "it is a GIF, not a PNG"), ("empty.png", "is empty"), (".", "a folder")] {
        assert!(desk.refusal(&mut desk.command(&format!("render {name} to.png -o a.png"))).contains(cause), "{name}");
    }
}

#[test]
fn a_landmark_file_for_each_picture_gives_the_same_morph_as_their_pairs() {
    let desk = Desk::new("landmarks");
    desk.write("pairs.csv", "\u{feff}from_x;from_y;to_x;to_y\r\n30;30;70;30\r\n30;20,5;70;20,5\r\n");
    desk.write("from.pts", "version: 1\nn_points: 2\n{\n31 31\n31 21.5\n}\n");
    desk.write("to.tem", "2\n70\t30\n70\t20.5\n0\n");
    desk.run("render from.png to.png --points pairs.csv -o a.png");
    assert_eq!(desk.run("render from.png to.png --landmarks-from from.pts --landmarks-to to.tem -o b.png"), "");
    assert!(desk.read("a.png") == desk.read("b.png"));

    let with = |landmarks: &str| {
        desk.write("to.tem", landmarks);
        desk.command("render from.png to.png --landmarks-from from.pts --landmarks-to to.tem -o b.png")
    };
    assert!(desk.refusal(&mut with("1\n70 30\n")).contains("to.tem: it has 1 points, but from.pts has 2"));
    let warning = String::from_utf8(with("2\n140 60\n140 41\n").output().unwrap().stderr).unwrap();
    assert!(warning.contains("2 of 2 points lie beyond the 101×63 pixels of to.png"), "{warning}");
    desk.write("none.txt", "# nothing\n");
    assert!(desk.run("render from.png to.png --points none.txt -o a.png").contains("none.txt: it holds no points"));
}

#[test]
fn a_map_from_a_half_float_plate_has_full_precision() {
    let desk = Desk::new("half-map");
    desk.run("render from.png to.png --warp none --size 1920x8 --depth half -o plate.exr");
    desk.run("render plate.exr plate.exr --warp none --view stmap-from -o map.exr");
    let map = desk.raster("map.exr");
    let miss = (0..1920).map(|x| (map.at(x, 4).x * 1920.0 - 0.5 - x as f32).abs()).fold(0.0, f32::max);
    assert!(miss < 0.02, "{miss} px");
}

#[test]
fn a_result_may_not_join_an_inputs_sequence() {
    let desk = Desk::new("joining");
    ["a.1001.png", "a.1002.png"].iter().for_each(|name| desk.write(name, desk.read("from.png")));
    for output in ["a.####.png", "./a.1003.png --frame 1"] {
        let message = desk.refusal(&mut desk.command(&format!("render a.####.png to.png --warp none -o {output}")));
        assert!(message.contains("would join an input's frames"), "{message}");
    }
    desk.run("render a.1001.png a.1002.png --warp none -o a.1003.png");
}
