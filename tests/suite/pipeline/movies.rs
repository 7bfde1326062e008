//! Movies in and out, through the real ffmpeg.

use std::os::unix::fs::PermissionsExt;

use glam::Vec4;

use super::QUICK;
use crate::command::Desk;

const COLOR: [u8; 3] = [200, 60, 120];

impl Desk {
    pub fn stream(&self, name: &str, entries: &str) -> String {
        self.tool("ffprobe", &format!("-show_entries stream={entries} -of csv=p=0 {name}")).trim().to_owned()
    }

    /// How far the middle of a picture is from `COLOR`, in 8-bit steps.
    fn miss(&self, name: &str) -> f32 {
        let (raster, color) = (self.raster(name), glam::Vec3::from(COLOR.map(f32::from)));
        (255.0 * raster.at(raster.width / 2, raster.height / 2).truncate() - color).abs().max_element()
    }

    fn flat(&self, name: &str, alpha: u8) {
        image::RgbaImage::from_pixel(32, 16, image::Rgba([COLOR[0], COLOR[1], COLOR[2], alpha]))
            .save(self.0.join(name))
            .unwrap();
    }

    /// A PATH on which this shell script stands before ffmpeg.
    pub fn path_with(&self, script: &str) -> String {
        std::fs::create_dir_all(self.0.join("bin")).unwrap();
        let path = std::env::var("PATH").unwrap();
        self.write("bin/ffmpeg", format!("#!/bin/sh\nPATH='{path}'\n{script}\n"));
        std::fs::set_permissions(self.0.join("bin/ffmpeg"), std::fs::Permissions::from_mode(0o755)).unwrap();
        format!("{}/bin:{path}", self.0.display())
    }
}

#[test]
fn any_frame_of_a_movie_is_that_very_frame() {
    let desk = Desk::new("exact-frames");
    // Its rate varies, and its frames depend on those before and after them.
    let source = "-f lavfi -i testsrc2=s=64x48:r=30 -frames:v 130 -vf setpts=N+2*trunc(N/7) -fps_mode passthrough";
    desk.tool("ffmpeg", &format!("{source} -g 25 -bf 3 -x264-params open-gop=1 whole.mp4"));
    desk.tool("ffmpeg", "-ss 0.5 -i whole.mp4 -c copy edited.mov");
    desk.tool("ffmpeg", "-i whole.mp4 -c copy stream.ts");
    for (name, frames) in [("whole.mp4", &[1, 76, 130][..]), ("edited.mov", &[2, 100]), ("stream.ts", &[101])] {
        desk.tool(
            "ffmpeg",
            &format!("-y -i {name} -fps_mode passthrough -sws_flags bicubic+accurate_rnd+full_chroma_int true.%d.png"),
        );
        for frame in frames {
            desk.run(&format!("render {name} to.png --hold-from {frame} --alpha 0 -o out.png"));
            assert!(desk.raster("out.png") == desk.raster(&format!("true.{frame}.png")), "{name} at {frame}");
        }
    }
    assert!(desk.refusal_of("render whole.mp4 to.png --frame 131 -o x.png").contains("the frames 1 to 130"));
}

#[test]
fn a_movie_is_footage_just_as_its_frames_are_and_gives_its_rate() {
    let desk = Desk::new("movie-footage");
    desk.film((1..=6).map(|number| format!("a.{number}.png")));
    desk.tool("ffmpeg", "-r 30000/1001 -i a.%d.png -c:v png file:-http:a%d.mov");
    let flags = "--meaning off --quality draft --solve-every 3";
    desk.run(&format!("render {flags} -o movie.#.png -- -http:a%d.mov a.1.png"));
    desk.run(&format!("render a.#.png a.1.png {flags} -o files.#.png"));
    assert!((1..=6).all(|frame| desk.read(&format!("movie.{frame}.png")) == desk.read(&format!("files.{frame}.png"))));
    for verb in ["render", "chain --frames 6"] {
        desk.run(&format!("{verb} to.png ./-http:a%d.mov {QUICK} -o out.mp4"));
        assert_eq!(desk.stream("out.mp4", "r_frame_rate,nb_frames"), "30000/1001,6");
    }
    desk.run(&format!("render from.png to.png {QUICK} --frames 2 --fps 23.976 -o out.mov"));
    assert_eq!(desk.stream("out.mov", "r_frame_rate"), "24000/1001");
}

#[test]
fn range_matrix_rotation_and_depth_are_respected() {
    let desk = Desk::new("movie-colours");
    desk.flat("flat.png", 255);
    for (matrix, tag, range, pixels) in [
        ("bt709", "bt709", "tv", "yuv420p"),
        ("bt601", "smpte170m", "pc", "yuv444p"),
        ("bt2020", "bt2020nc", "tv", "yuv422p10le"),
        ("bt709", "bt709", "pc", "yuv420p12le"),
    ] {
        let convert =
            format!("-vf scale=out_color_matrix={matrix}:out_range={range}:flags=accurate_rnd -pix_fmt {pixels}");
        desk.tool(
            "ffmpeg",
            &format!("-y -i flat.png {convert} -colorspace {tag} -color_range {range} -c:v ffv1 a.mkv"),
        );
        desk.run("render a.mkv to.png --alpha 0 -o out.png");
        assert!(desk.miss("out.png") < 2.1, "{matrix} {range} {pixels}: {}", desk.miss("out.png"));
    }

    let ramp = (0..877).map(|step| 64 + step).chain([512; 2 * 877]).flat_map(u16::to_le_bytes);
    desk.write("ramp.yuv", ramp.collect::<Vec<u8>>());
    desk.tool("ffmpeg", "-f rawvideo -pix_fmt yuv444p10le -s 877x1 -i ramp.yuv -c:v ffv1 ramp.mkv");
    desk.run("render ramp.mkv to.png --alpha 0 -o ramp.png");
    assert!(
        desk.raster("ramp.png")
            .pixels
            .iter()
            .zip(0_u16..)
            .all(|(own, step)| (own.y - f32::from(step) / 876.0).abs() < 1e-5)
    );

    desk.tool("ffmpeg", "-i from.png -c:v png flat.mov");
    let mut movie = desk.read("flat.mov");
    let matrix = movie.windows(4).position(|own| own == b"tkhd").unwrap() + 44;
    movie[matrix..][..20].copy_from_slice([0, 1 << 16, 0, -1 << 16, 0].map(i32::to_be_bytes).as_flattened());
    desk.write("turned.mov", movie);
    desk.run("render turned.mov to.png --alpha 0 -o upright.png");
    assert!(
        image::open(desk.0.join("upright.png")).unwrap() == image::open(desk.0.join("from.png")).unwrap().rotate90()
    );
}

#[test]
fn results_are_tagged_and_a_mov_keeps_alpha() {
    let desk = Desk::new("movie-results");
    desk.flat("glass.png", 128);
    desk.run(&format!("render glass.png glass.png {QUICK} --frames 2 -o a.mov"));
    let tags = "color_range,color_space,color_transfer,color_primaries";
    assert_eq!(desk.stream("a.mov", &format!("codec_name,{tags}")), "prores,tv,bt709,iec61966-2-1,bt709");
    desk.run("render a.mov to.png --alpha 0 -o back.png");
    assert!(desk.miss("back.png") < 0.5 && (desk.raster("back.png").at(9, 9).w - 0.502).abs() < 0.002);

    desk.flat("flat.png", 255);
    desk.run(&format!("render flat.png flat.png {QUICK} --frames 2 -o a.mp4"));
    assert_eq!(desk.stream("a.mp4", &format!("codec_name,{tags}")), "h264,tv,bt709,iec61966-2-1,bt709");
    desk.run("render a.mp4 to.png --alpha 0 -o back.png");
    assert!(desk.miss("back.png") < 2.1);

    let hdr = "setparams=color_primaries=bt2020:color_trc=smpte2084:colorspace=bt2020nc:range=tv";
    let stated = "-color_primaries bt2020 -color_trc smpte2084 -colorspace bt2020nc";
    desk.write("white.yuv", [573_u16, 512, 512].map(|code| code.to_le_bytes().repeat(256)).concat());
    desk.tool(
        "ffmpeg",
        &format!("-f rawvideo -pix_fmt yuv444p10le -s 16x16 -i white.yuv -vf {hdr} {stated} -c:v ffv1 pq.mkv"),
    );
    desk.run("render pq.mkv pq.mkv --alpha 0 -o pq.mp4");
    assert_eq!(desk.stream("pq.mp4", tags), "tv,bt2020nc,smpte2084,bt2020");
    desk.run("render pq.mp4 pq.mp4 --alpha 0 -o pq.png");
    desk.run("render pq.png pq.png --alpha 0 -o pq.exr");
    assert!(desk.raster("pq.exr").at(8, 8).abs_diff_eq(Vec4::ONE, 0.02), "{}", desk.raster("pq.exr").at(8, 8));
}

#[test]
fn a_cut_off_movie_a_playlist_and_a_missing_or_failing_ffmpeg_get_one_line() {
    let desk = Desk::new("movie-faults");
    for (name, options) in
        [("a.mp4", "-movflags +faststart"), ("a.mov", "-c:v prores_ks"), ("a.mkv", ""), ("a.avi", "")]
    {
        desk.tool("ffmpeg", &format!("-f lavfi -i testsrc2=s=64x48:d=1 {options} {name}"));
        let whole = desk.read(name);
        desk.write(&format!("cut-{name}"), &whole[..whole.len() * 4 / 5]);
        let message = desk.refusal_of(&format!("render cut-{name} to.png {QUICK} -o out.#.png"));
        assert!(message.starts_with(&format!("halfway: cut-{name}: ")), "{message}");
    }
    desk.write("list.mov", "ffconcat version 1.0\nfile a.mp4\n");
    assert!(desk.refusal_of("render list.mov to.png -o out.png").contains("cannot be read as a movie"));
    assert!(desk.refusal(desk.command("render a.mp4 to.png -o out.png").env("PATH", "")).contains("needs ffmpeg"));

    let broken = desk.path_with("echo 'out of luck' >&2; exit 1");
    for arguments in ["a.mp4 to.png -o out.png", "from.png to.png --alpha 0 -o out.mov"] {
        let message = desk.refusal(desk.command(&format!("render {arguments}")).env("PATH", &broken));
        assert!(message.ends_with("ffmpeg failed: out of luck\n"), "{message}");
    }
    let without_x264 =
        desk.path_with(r#"case "$*" in *-encoders*) ffmpeg "$@" | grep -v 264;; *) exec ffmpeg "$@";; esac"#);
    let mut command = desk.command("render from.png to.png --alpha 0 -o out.mp4");
    assert!(super::output_of(command.env("PATH", without_x264)).contains("has no libx264"));
}
