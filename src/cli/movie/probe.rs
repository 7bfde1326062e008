//! What a movie's first video stream is like, and what goes with it.

use std::path::Path;
use std::process::{Command, Stdio};

use glam::UVec2;
use serde_json::Value;

use super::color::{self, Matrix, Planes};
use super::ffmpeg::{self, Process};
use super::timecode::Timecode;
use crate::error::{Error, Result};
use crate::picture::file::{self, Origin, Tags};
use crate::picture::{Channels, Depth, PixelFormat, Ratio, check_size};

/// The first that is no cover picture.
pub const STREAM: &str = "V:0";

pub fn ffprobe(path: &Path, verbosity: &str, arguments: &[&str]) -> Result<Process> {
    let mut command = Command::new("ffprobe");
    command.args(["-v", verbosity]).args(arguments).args(ffmpeg::input(path));
    Process::start(path, &mut command, Stdio::null())
}

/// Of sound.
pub struct SoundTrack {
    /// Among all the movie's streams.
    pub index: u64,
    pub codec: String,
    /// Samples a second.
    pub rate: u32,
    pub channels: u32,
    /// In seconds.
    pub start: f64,
    pub language: Option<String>,
}

impl SoundTrack {
    fn of(stream: &Value) -> Self {
        let is_code = |own: &&str| own.len() == 3 && own.bytes().all(|letter| letter.is_ascii_lowercase());
        Self {
            index: stream["index"].as_u64().unwrap_or(0),
            codec: stream["codec_name"].as_str().unwrap_or_default().to_owned(),
            rate: number(&stream["sample_rate"]) as u32,
            channels: stream["channels"].as_u64().unwrap_or(0).min(64) as u32,
            start: number(&stream["start_time"]),
            language: stream["tags"]["language"].as_str().filter(is_code).map(str::to_owned),
        }
    }
}

pub struct Stream {
    /// Upright.
    pub size: UVec2,
    pub format: PixelFormat,
    pub tags: Tags,
    pub matrix: Matrix,
    /// For luma and chroma of more than 8 bits.
    pub planes: Option<Planes>,
    /// One that ffmpeg would not choose by itself.
    pub decoder: Option<&'static str>,
    /// The seconds in one step of its timestamps.
    pub tick: Option<f64>,
    /// How many frames its header claims, and for how many ticks.
    pub claimed: Option<[i64; 2]>,
    /// In seconds.
    pub start: f64,
    pub timecode: Option<Timecode>,
    /// None unless it is interlaced.
    pub is_top_first: Option<bool>,
    /// Whether this ffmpeg would crop it to a clean aperture, which those before 7.1 do not.
    pub has_aperture: bool,
    /// Whether it is a transport stream. Two of those can be joined, byte after byte.
    pub is_transport: bool,
    pub tracks: Vec<SoundTrack>,
}

/// Zero unless the text holds one.
fn number(text: &Value) -> f64 {
    text.as_str().and_then(|own| own.parse().ok()).filter(|own: &f64| own.is_finite()).unwrap_or(0.0)
}

fn fraction(text: &Value) -> Option<f64> {
    let (above, below) = text.as_str()?.split_once(['/', ':'])?;
    Some(above.parse::<f64>().ok()? / below.parse::<f64>().ok()?).filter(|value| value.is_normal() && *value > 0.0)
}

/// The nominal rate is exact, unless it counts fields, or the ticks of a clip whose rate varies.
fn rate(stream: &Value) -> Option<Ratio> {
    let [nominal, mean] = ["r_frame_rate", "avg_frame_rate"].map(|name| fraction(&stream[name]));
    let is_usual = |nominal: &f64| mean.is_none_or(|mean| (nominal / mean - 1.0).abs() < 0.05);
    Ratio::of_rate(nominal.filter(is_usual).or(mean)?)
}

fn members(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

impl Stream {
    pub fn of(path: &Path) -> Result<Self> {
        let mut run = ffprobe(path, "error", &["-show_streams", "-show_format", "-show_pixel_formats", "-of", "json"])?;
        let report = serde_json::from_str(&run.lines().collect::<String>()).unwrap_or_default();
        run.finish()?;
        Self::of_report(&report).map_err(|cause| Error::file(path, cause))
    }

    pub fn of_report(report: &Value) -> Result<Self> {
        let is_picture = |own: &&Value| own["codec_type"] == "video" && own["disposition"]["attached_pic"] != 1;
        let stream = members(&report["streams"]).find(is_picture).unwrap_or(&Value::Null);
        let timecode =
            |own: &Value| ["timecode", "TIMECODE"].iter().find_map(|name| Timecode::parse(own["tags"][name].as_str()?));
        let text = |name: &str| stream[name].as_str().unwrap_or_default();
        let layout = members(&report["pixel_formats"]).find(|own| own["name"] == text("pix_fmt"));
        let layout =
            layout.ok_or_else(|| Error::Invalid("ffmpeg finds no frames in it that it can decode".to_owned()))?;
        let has = |flag: &str| layout["flags"][flag] == 1;

        let stored =
            UVec2::from(["width", "height"].map(|name| stream[name].as_u64().unwrap_or(0).min(u32::MAX.into()) as u32));
        check_size(stored.x, stored.y)?;
        let turn = members(&stream["side_data_list"]).find_map(|own| own["rotation"].as_f64()).unwrap_or(0.0);
        let is_on_side = (turn.rem_euclid(180.0) - 90.0).abs() < 1.0;
        let aspect = fraction(&stream["sample_aspect_ratio"]).unwrap_or(1.0);

        // WebM keeps alpha beside the stream, where only libvpx finds it.
        let has_side_alpha = ["alpha_mode", "ALPHA_MODE"].iter().any(|name| stream["tags"][name] == "1");
        let decoder = [("vp8", "libvpx"), ("vp9", "libvpx-vp9")]
            .into_iter()
            .find(|own| has_side_alpha && own.0 == text("codec_name"));
        let has_alpha = has("alpha") || decoder.is_some();
        let bits =
            members(&layout["components"]).filter_map(|own| own["bit_depth"].as_u64()).max().unwrap_or(8).clamp(8, 16)
                as u8;
        let matrix = match text("color_space") {
            "bt709" => Matrix::Bt709,
            "bt2020nc" | "bt2020c" => Matrix::Bt2020,
            "smpte240m" => Matrix::Smpte240,
            // Players take an untagged HD movie for BT.709, where ffmpeg would not.
            "" | "unknown" | "reserved" if stored.y >= 720 || stored.x >= 1280 => Matrix::Bt709,
            _ => Matrix::Bt601,
        };
        let planes = Planes { matrix, is_full_range: text("color_range") == "pc", bits };
        let codes = color::codes(text("color_primaries"), text("color_transfer"));
        let tags = Tags {
            profile: file::video_profile(codes),
            pixel_aspect: if is_on_side { file::pixel_aspect(1, aspect) } else { file::pixel_aspect(aspect, 1) },
            rate: rate(stream),
            bits: Some(bits).filter(|bits| (9..16).contains(bits)),
            origin: Origin::Movie(codes),
            orientation: None,
        };
        let format = PixelFormat::new(
            if bits > 8 { Depth::U16 } else { Depth::U8 },
            if has_alpha { Channels::Rgba } else { Channels::Rgb },
        );
        Ok(Self {
            size: if is_on_side { UVec2::new(stored.y, stored.x) } else { stored },
            format: PixelFormat { encoding: tags.profile.encoding().unwrap_or(format.encoding), ..format },
            tags,
            matrix,
            planes: Some(planes).filter(|_| bits > 8 && text("pix_fmt").starts_with("yuv")),
            decoder: decoder.map(|own| own.1),
            tick: fraction(&stream["time_base"]),
            claimed: text("nb_frames").parse().ok().zip(stream["duration_ts"].as_i64()).map(Into::into),
            start: number(&stream["start_time"]),
            timecode: [stream, &report["format"]].into_iter().chain(members(&report["streams"])).find_map(timecode),
            is_top_first: text("field_order")
                .chars()
                .next()
                .filter(|own| "tb".contains(*own) && !is_on_side)
                .map(|own| own == 't'),
            has_aperture: members(&stream["side_data_list"]).any(|own| own["side_data_type"] == "Frame Cropping"),
            is_transport: report["format"]["format_name"] == "mpegts",
            tracks: members(&report["streams"])
                .filter(|own| own["codec_type"] == "audio")
                .map(SoundTrack::of)
                .collect(),
        })
    }
}
