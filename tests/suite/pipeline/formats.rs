//! Pixel aspects, DPX results and GIFs.

use glam::{DVec2, Vec4};
use image::AnimationDecoder;

use super::QUICK;
use crate::command::Desk;
use crate::common::{Raster, disc, texture};

#[test]
fn an_anamorphic_plate_and_a_flat_one_meet_undistorted_through_every_format() {
    let (desk, shape) = (Desk::new("aspects"), disc(DVec2::new(40.5, 24.0), 16.0));
    desk.save("flat.png", &Raster::new(128, 48, &shape), |image| image.into_rgb8().into());
    let squeezed = Raster::new(64, 48, |place| {
        [0.0, 1.0].map(|half| shape(place.with_x(2.0 * place.x + half))).iter().sum::<Vec4>() / 2.0
    });
    let (width, height) = (squeezed.width, squeezed.height);
    let mut plate = exr::prelude::Image::from_channels(
        (width, height),
        exr::prelude::SpecificChannels::rgb(|exr::math::Vec2(x, y)| squeezed.at(x, y).truncate().powf(2.2).into()),
    );
    plate.attributes.pixel_aspect = 2.0;
    exr::prelude::WritableImage::write(&plate as &exr::prelude::PixelImage<_, _>)
        .non_parallel()
        .to_file(desk.0.join("a.exr"))
        .unwrap();
    for name in ["b.exr", "b.png", "b.tif", "b.jpg", "b.dpx", "b.gif", "b.mp4", "b.mov"] {
        desk.run(&format!("render a.exr flat.png {QUICK} --alpha 1 -o {name}"));
        desk.run(&format!("render flat.png {name} {QUICK} --alpha 1 -o back.png"));
        assert!(desk.raster("back.png").mean_difference(&desk.raster("flat.png")) < 0.008, "{name}");
    }
    assert!(desk.raster("b.png").mean_difference(&squeezed) < 0.008);
    desk.run("render b.png b.png --alpha 0 -o b.tif");
    for name in ["b.tif", "b.dpx", "b.gif", "b.mp4", "b.mov"] {
        assert_eq!(
            desk.tool("ffprobe", &format!("-show_entries stream=sample_aspect_ratio -of csv=p=0 {name}")).trim(),
            "2:1"
        );
    }
    // Half as many pixels go into a unit across as down.
    assert!(desk.read("b.png").windows(12).any(|own| own == b"pHYs\0\0\0\x01\0\0\0\x02"));
    for name in ["c.png", "c.jpg"] {
        desk.tool("ffmpeg", &format!("-i b.mov -q:v 1 -compression_level 0 {name}"));
        desk.run(&format!("render flat.png {name} {QUICK} --alpha 1 -o back.png"));
        assert!(desk.raster("back.png").mean_difference(&desk.raster("flat.png")) < 0.008, "{name}");
    }
}

#[test]
fn dpx_goes_both_ways_with_ffmpeg_and_log_codes_are_left_as_they_are() {
    let desk = Desk::new("dpx");
    desk.save("a.png", &Raster::new(21, 9, texture(1, 4.0)), |image| image.into_rgb16().into());
    for (pixels, raw) in [
        ("rgb24", "rgb24"),
        ("gbrp10le", "gbrp10le"),
        ("gbrp10be", "gbrp10le"),
        ("gbrp12le", "gbrp12le"),
        ("rgba64be", "rgba64le"),
    ] {
        desk.tool("ffmpeg", &format!("-y -i a.png -pix_fmt {pixels} a.dpx"));
        desk.run("render a.dpx a.dpx --alpha 0 -o b.dpx");
        for name in ["a", "b"] {
            desk.tool("ffmpeg", &format!("-y -i {name}.dpx -f rawvideo -pix_fmt {raw} {name}.raw"));
        }
        assert!(
            desk.read("a.raw") == desk.read("b.raw") && desk.read("a.dpx")[803] == desk.read("b.dpx")[803],
            "{pixels}"
        );
    }
    desk.run("render a.png a.png --alpha 0 --depth 10 -o log.dpx");
    let mut scan = desk.read("log.dpx");
    scan[801] = 1;
    desk.write("log.dpx", &scan);
    for name in ["again.dpx", "log.exr"] {
        desk.run(&format!("render log.dpx log.dpx {QUICK} -o {name}"));
    }
    assert!(desk.read("again.dpx") == scan && desk.raster("log.exr").largest_difference(&desk.raster("a.png")) < 1e-3);
    assert!(desk.refusal_of("render a.png a.png --depth 10 -o b.png").contains("cannot hold the depth"));
}

fn gif_frames(desk: &Desk, name: &str) -> Vec<image::Frame> {
    image::codecs::gif::GifDecoder::new(std::io::Cursor::new(desk.read(name)))
        .unwrap()
        .into_frames()
        .collect_frames()
        .unwrap()
}

#[test]
fn a_gif_is_as_long_as_its_frames_at_any_rate() {
    let desk = Desk::new("gif-timing");
    for (rate, frames, shown, milliseconds) in
        [("24", 48, 48, 2000), ("29.97", 30, 30, 1000), ("60", 30, 25, 500), ("240", 2, 2, 40)]
    {
        desk.run(&format!("render from.png to.png {QUICK} --size 8x8 --frames {frames} --fps {rate} -o a.gif"));
        let delays: Vec<u32> =
            gif_frames(&desk, "a.gif").iter().map(|frame| frame.delay().numer_denom_ms().0).collect();
        assert!(
            delays.iter().all(|delay| *delay >= 20) && delays.len().abs_diff(shown) <= shown / 5,
            "{rate}: {delays:?}"
        );
        assert!(
            delays.iter().sum::<u32>() == milliseconds && (shown < frames || delays.len() == frames),
            "{rate}: {delays:?}"
        );
    }
}

#[test]
fn a_gif_keeps_a_small_patch_of_colour_and_what_is_still_stays_as_it_is() {
    let (desk, blue) = (Desk::new("gif-colours"), Vec4::new(0.1, 0.4, 0.9, 1.0));
    for has_hole in [false, true] {
        for (name, seed) in [("a.png", 4), ("b.png", 8)] {
            let [still, changing] = [1, seed].map(|seed| [0, 1, 2].map(|channel| texture(seed + channel, 9.0)));
            let color = |place: DVec2| match place {
                _ if place.distance(DVec2::splat(20.0)) < 1.5 => blue,
                _ if has_hole && place.distance(DVec2::new(100.0 + 3.0 * seed as f64, 60.0)) < 6.0 => Vec4::ZERO,
                _ => {
                    let [red, green, own] =
                        if place.x < 80.0 { &still } else { &changing }.each_ref().map(|own| own(place).x);
                    Vec4::new(0.5 + 0.5 * red, 0.7 * green, 0.3 * own, 1.0)
                }
            };
            desk.save(name, &Raster::new(160, 96, color), |image| image.into_rgba8().into());
        }
        desk.run(&format!("render a.png b.png {QUICK} --frames 5 -o out.gif"));
        let frames: Vec<_> = gif_frames(&desk, "out.gif").into_iter().map(image::Frame::into_buffer).collect();
        let is_steady =
            |frame: &image::RgbaImage| frame.enumerate_pixels().all(|(x, y, own)| x >= 78 || *own == frames[0][(x, y)]);
        assert!(frames.len() == 5 && frames.iter().all(is_steady), "{has_hole}");
        assert_eq!(frames[0][(20, 20)].0, [26, 102, 230, 255]);
        frames[4].save(desk.0.join("last.png")).unwrap();
        assert!(desk.raster("last.png").mean_difference(&desk.raster("b.png")) < 0.03);
        assert_eq!([112, 124].map(|x| frames[4][(x, 60)].0[3] == 0), [false, has_hole]);
    }
}
