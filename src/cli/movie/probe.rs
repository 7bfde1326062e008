//! What a movie's first video stream is like.

use std::path::Path;
use std::process::{Command, Stdio};

use glam::UVec2;
use serde_json::Value;

use super::color::{self, Matrix, Planes};
use super::ffmpeg::{self, Run};
use crate::error::{Error, Result};
use crate::picture::file::{self, Origin, Tags};
use crate::picture::{Channels, Depth, PixelFormat, Ratio, check_size};

/// The first that is no cover picture.
pub const STREAM: &str = "V:0";

pub fn ffprobe(path: &Path, verbosity: &str, arguments: &[&str]) -> Result<Run> {
    let mut command = Command::new("ffprobe");
    command.args(["-v", verbosity, "-select_streams", STREAM]).args(arguments).args(ffmpeg::input(path));
    Run::start(path, &mut command, Stdio::null())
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
        let mut run = ffprobe(path, "error", &["-show_streams", "-show_pixel_formats", "-of", "json"])?;
        let report = serde_json::from_str(&run.lines().collect::<String>()).unwrap_or_default();
        run.finish()?;
        Self::of_report(&report).map_err(|cause| Error::file(path, cause))
    }

    pub fn of_report(report: &Value) -> Result<Self> {
        let stream = &report["streams"][0];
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
        })
    }
}
