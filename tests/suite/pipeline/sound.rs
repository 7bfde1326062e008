//! Movies keep their time and their sound.

use std::process::Command;

use super::QUICK;
use crate::command::Desk;

const CUT: &str = "--at 4 --frames 2 --quality draft";
const RATE: f64 = 8000.0;

impl Desk {
    fn decoded(&self, name: &str, options: &str) -> Vec<u8> {
        let mut command = Command::new("ffmpeg");
        command.current_dir(&self.0).args(["-v", "error", "-i", name]).args(options.split(' ')).arg("-");
        command.output().unwrap().stdout
    }

    fn times(&self, name: &str, stream: &str) -> Vec<f64> {
        let entries =
            format!("-select_streams {stream} -show_entries frame=best_effort_timestamp_time -of csv=p=0 {name}");
        self.tool("ffprobe", &entries).lines().filter_map(|line| line.trim_matches(',').parse().ok()).collect()
    }

    pub fn samples(&self, name: &str) -> Vec<f32> {
        bytemuck::pod_collect_to_vec(&self.decoded(name, "-map a:0 -ac 1 -ar 8000 -f f32le"))
    }

    /// The strength of a tone over a twentieth of a second.
    pub fn tone(&self, name: &str, pitch: f64, time: f64) -> f64 {
        let samples = &self.samples(name)[(time * RATE) as usize - 200..][..400];
        let turn = |index: usize| glam::DVec2::from_angle(std::f64::consts::TAU * pitch * index as f64 / RATE);
        samples.iter().enumerate().map(|(index, own)| f64::from(*own) * turn(index)).sum::<glam::DVec2>().length()
            / 200.0
    }

    /// A second of frames that light up at the 16th, with a tone from `beep` seconds on.
    fn clapper(&self, name: &str, beep: f64, [picture, result]: [&str; 2]) {
        let frames = "-f lavfi -i color=0x202020:s=32x32:r=25:d=1,geq=30+200*gte(N\\,15):128:128";
        let sound = format!("-f lavfi -i aevalsrc=gte(t\\,{beep})*sin(4000*t)/2:s=48000:d={}", beep + 0.4);
        self.tool("ffmpeg", &format!("{picture} {frames} {sound} -fps_mode passthrough {result} {name}"));
    }

    /// The seconds from the tone to the light.
    fn slip(&self, name: &str) -> f64 {
        let levels = self.decoded(name, "-map v:0 -fps_mode passthrough -s 1x1 -pix_fmt gray -f rawvideo");
        let heard = self.samples(name).iter().position(|own| own.abs() > 0.1).unwrap() as f64 / RATE;
        self.times(name, "v:0")[levels.iter().position(|own| *own > 128).unwrap()] - self.times(name, "a:0")[0] - heard
    }
}

#[test]
fn sound_stays_in_step_at_a_varying_rate_from_a_late_start_in_a_range_and_at_another_rate() {
    let desk = Desk::new("sound-in-step");
    desk.clapper("even.mp4", 0.6, ["", ""]);
    desk.clapper("slowing.mp4", 0.88, ["", "-vf setpts=(N+max(0\\,N-8))/25/TB"]);
    desk.clapper("late.mkv", 1.0, ["-itsoffset 0.4", "-c:a flac"]);
    desk.clapper("stream.ts", 0.6, ["", "-c:v libx264"]);
    for (arguments, result, frames) in [
        (format!("cut slowing.mp4 {CUT}"), "out.mp4", 25),
        (format!("cut slowing.mp4 {CUT} --range 11-20 --fps 20"), "out.mov", 10),
        (format!("cut late.mkv {CUT}"), "out.mp4", 25),
        (format!("cut even.mp4 {CUT} --fps 50"), "out.mp4", 25),
        ("cut even.mp4 --remove 3-9 --frames 2 --quality draft".to_owned(), "out.mov", 18),
        (format!("render stream.ts to.png {QUICK} --alpha 0"), "out.mp4", 25),
        (format!("render from.png late.mkv {QUICK} --alpha 1 --range 6-25 --size 32x32"), "out.mov", 20),
        (format!("chain slowing.mp4 to.png {QUICK} --frames 2 --hold 24"), "out.mp4", 50),
    ] {
        assert_eq!(desk.run(&format!("{arguments} -o {result}")), "");
        let (slip, count) = (desk.slip(result), desk.times(result, "v:0").len());
        assert!(slip.abs() < 0.035 && count == frames, "{arguments}: {slip} s in {count} frames");
    }
}

#[test]
fn tracks_are_copied_or_converted_by_their_codec_and_lost_sound_is_named() {
    let desk = Desk::new("sound-tracks");
    desk.clapper("a.mov", 0.6, ["", "-map 0 -map 1 -map 1 -map 1 -c:a:0 pcm_s16be -c:a:1 aac -c:a:2 pcm_mulaw"]);
    let mut movie = desk.read("a.mov");
    let codec = movie.windows(4).rposition(|own| own == b"ulaw").unwrap();
    movie[codec..][..4].copy_from_slice(b"zzzz");
    desk.write("odd.mp4", movie);
    desk.clapper("opus.mp4", 0.6, ["", "-c:a libopus"]);
    let render = |name: &str, result: &str| desk.run(&format!("render {name} to.png {QUICK} --alpha 0 -o {result}"));
    let codecs = |name: &str| desk.stream(name, "codec_name").split_whitespace().collect::<Vec<_>>().join(" ");
    let packets = |name: &str| desk.decoded(name, "-map a:1 -c copy -f data");
    for (result, expected) in [("out.mp4", "h264 aac aac"), ("out.mov", "prores pcm_s16be aac")] {
        let said = render("odd.mp4", result);
        assert!(said.lines().count() == 1 && said.contains("odd.mp4: its sound track 3 is left out"), "{said}");
        assert!(codecs(result) == expected && packets(result) == packets("a.mov"), "{}", codecs(result));
    }
    assert!(render("opus.mp4", "out.mov").is_empty() && codecs("out.mov") == "prores pcm_s24le");
    assert!(render("a.mov --no-sound", "out.mp4").is_empty() && codecs("out.mp4") == "h264");
    for (name, result, reason) in [("a.mov", "out.gif", "a GIF"), ("a.mov --hold-from 2 --frame 1", "out.mp4", "held")]
    {
        let said = render(name, result);
        assert!(said.contains("a.mov: its sound is left out") && said.contains(reason), "{said}");
    }
}

#[test]
fn timecode_and_field_order_are_kept() {
    let desk = Desk::new("timecode");
    desk.clapper("a.mov", 0.6, ["", "-vf setfield=bff -flags:v +ildct -c:v prores_ks -timecode 10:00:00:20"]);
    desk.run("warp a.mov --points points.txt --alpha 0 --range 11-12 -o out.mov");
    desk.run(&format!("cut a.mov {CUT} -o out.mp4"));
    for (name, timecode) in [("out.mov", "10:00:01:05"), ("out.mp4", "10:00:00:20")] {
        let said = desk.tool(
            "ffprobe",
            &format!("-select_streams v -show_entries stream=field_order:stream_tags=timecode {name}"),
        );
        assert!(said.contains("field_order=b") && said.contains(timecode), "{said}");
    }
}

#[test]
fn a_gif_keeps_its_pauses_and_joined_streams_are_one_movie() {
    let desk = Desk::new("pauses");
    desk.film((1..=12).map(|number| format!("a.{number}.png")));
    let delays = [100, 5, 5, 50];
    let mut encoder = gif::Encoder::new(Vec::new(), 8, 8, &[0, 0, 0, 255, 255, 255]).unwrap();
    for (index, delay) in delays.into_iter().enumerate() {
        let pixels: Vec<u8> = (0..64).map(|own| u8::from(own / 8 == index)).collect();
        encoder.write_frame(&gif::Frame { delay, ..gif::Frame::from_indexed_pixels(8, 8, pixels, None) }).unwrap();
    }
    desk.write("a.gif", encoder.into_inner().unwrap());
    desk.run(&format!("render a.gif to.png {QUICK} --alpha 0 -o out.gif"));
    let (bytes, mut written) = (desk.read("out.gif"), Vec::new());
    let mut decoder = gif::Decoder::new(&bytes[..]).unwrap();
    while let Some(frame) = decoder.read_next_frame().unwrap() {
        written.push(frame.delay);
    }
    assert_eq!(written, delays);

    for first in [1, 7] {
        desk.tool("ffmpeg", &format!("-start_number {first} -i a.%d.png -frames:v 6 -c:v libx264 -crf 10 {first}.ts"));
    }
    desk.write("joined.ts", [desk.read("1.ts"), desk.read("7.ts")].concat());
    desk.run(&format!("render joined.ts to.png {QUICK} --alpha 0 -o out.##.png"));
    assert!((1..=12).all(|frame| desk.shown(&format!("out.{frame:02}.png")) == frame));
}

#[test]
fn an_ffmpeg_that_would_apply_a_clean_aperture_is_told_not_to() {
    let desk = Desk::new("aperture");
    desk.clapper("a.mov", 0.6, ["", ""]);
    let path = desk.path_with(r#"echo "$*" > asked; exec ffmpeg $(echo "$*" | sed 's/-apply_cropping codec//')"#);
    let cropping = r#"s/"width":/"side_data_list": [{"side_data_type": "Frame Cropping"}], &/"#;
    std::fs::copy(desk.0.join("bin/ffmpeg"), desk.0.join("bin/ffprobe")).unwrap();
    desk.write("bin/ffprobe", format!("#!/bin/sh\nPATH=${{PATH#*:}}\nffprobe \"$@\" | sed '{cropping}'\n"));
    super::output_of(desk.command("render a.mov to.png --alpha 0 -o out.png").env("PATH", path));
    assert!(String::from_utf8(desk.read("asked")).unwrap().contains("-apply_cropping codec -protocol_whitelist"));
}
