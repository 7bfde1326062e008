//! Frames into one H.264 MP4 or ProRes MOV.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use glam::UVec2;

use super::Frames;
use super::color::{self, Matrix, Planes};
use super::ffmpeg::{self, Run};
use crate::cli::report;
use crate::error::{Error, Result};
use crate::picture::file::{self, Origin, Tags};
use crate::picture::sequence::extension;
use crate::picture::{Channels, ColorCodes, Depth, PendingFile, PixelFormat, Profile, Ratio};

/// For an MP4, from the best, with what makes each nearly lossless.
const MP4_ENCODERS: [(&str, &str); 3] = [("libx264", "-crf 16"), ("libopenh264", "-b:v 40M"), ("mpeg4", "-q:v 1")];

#[derive(Clone, Copy, PartialEq)]
pub enum Container {
    Mp4,
    Mov,
}

pub struct Encoder<'a> {
    pub path: &'a Path,
    pub container: Container,
    pub size: UVec2,
    pub rate: Ratio,
    pub tags: &'a Tags,
    pub has_alpha: bool,
    /// A movie to take the sound from.
    pub sound: Option<&'a Path>,
}

impl Encoder<'_> {
    /// A movie's own, so that players show the result as they show it. Any other picture becomes sRGB.
    fn codes(&self) -> ColorCodes {
        match self.tags.origin {
            Origin::Movie(codes) if file::video_profile(codes) == self.tags.profile => codes,
            _ => ColorCodes::SRGB,
        }
    }

    fn is_deep(&self) -> bool {
        self.container == Container::Mov || self.codes().is_hdr()
    }

    /// What the frames have to be.
    pub fn takes(&self) -> (PixelFormat, Profile) {
        let channels = if self.has_alpha && self.container == Container::Mov { Channels::Rgba } else { Channels::Rgb };
        let format = PixelFormat::new(if self.is_deep() { Depth::U16 } else { Depth::U8 }, channels);
        let profile = file::video_profile(self.codes());
        (PixelFormat { encoding: profile.encoding().unwrap_or(format.encoding), ..format }, profile)
    }

    /// Left to itself, an ffmpeg without x264 would write a poor MPEG-4 in silence.
    fn mp4_codec(&self) -> Result<String> {
        let mut run = Run::start(self.path, Command::new("ffmpeg").args(["-v", "error", "-encoders"]), Stdio::null())?;
        let names: Vec<String> =
            run.lines().filter_map(|line| line.split_whitespace().nth(1).map(str::to_owned)).collect();
        run.finish()?;
        let usable = &MP4_ENCODERS[..if self.is_deep() { 1 } else { MP4_ENCODERS.len() }];
        let found = usable.iter().find(|(name, _)| names.iter().any(|own| own == name));
        let lack = "this ffmpeg has no libx264 to write H.264 with";
        let (name, options) = found.ok_or_else(|| Error::file(self.path, format!("{lack}: write a .mov")))?;
        if *name != MP4_ENCODERS[0].0 {
            report::warn(format_args!("{}: {lack}, so {name} is used. A .mov would be better", self.path.display()));
        }
        Ok(format!("{name} {options} -f mp4"))
    }

    fn sound_codec(&self, movie: &Path) -> &'static str {
        match (self.container, extension(movie).as_str()) {
            (_, "mp4") | (Container::Mov, "mov") => "copy",
            (Container::Mp4, _) => "aac -b:a 256k",
            (Container::Mov, _) => "pcm_s24le",
        }
    }

    fn command(&self, planes: Planes, destination: &Path) -> Result<Command> {
        let (has_alpha, mut command) = (self.takes().0.channels.has_alpha(), Command::new("ffmpeg"));
        let given = if self.is_deep() { planes.pixel_format(has_alpha) } else { "rgb24".to_owned() };
        // Without `-xerror`, a disk that fills while the movie is closed still counts as success.
        command.args(["-v", "error", "-xerror", "-y", "-f", "rawvideo", "-pix_fmt", &given]);
        command.args(["-s", &format!("{}x{}", self.size.x, self.size.y), "-r", &self.rate.to_string(), "-i", "pipe:0"]);
        if let Some(movie) = self.sound {
            command
                .args(ffmpeg::input(movie))
                .args(["-map", "0:v", "-map", "1:a?", "-c:a"])
                .args(self.sound_codec(movie).split(' '));
        }
        let ([primaries, transfer], matrix) = (color::names(self.codes()), planes.matrix.name());
        let (convert, codec) = match self.container {
            // Players need 4:2:0, which needs even sides.
            Container::Mp4 => {
                let scale = format!(
                    "scale=ceil(iw/2)*2:ceil(ih/2)*2:in_color_matrix={matrix}:out_color_matrix={matrix}:flags=bicubic+accurate_rnd"
                );
                (format!("{scale},format=yuv420p{},", if self.is_deep() { "10le" } else { "" }), self.mp4_codec()?)
            }
            Container::Mov => (String::new(), "prores_ks -profile:v 4444 -vendor apl0 -f mov".to_owned()),
        };
        let space = if planes.matrix == Matrix::Bt2020 { "bt2020nc" } else { matrix };
        // From 7.1 ffmpeg takes the tags from the frames, and before that from the options, which name two curves otherwise.
        let curve = match transfer {
            "bt470m" => "gamma22",
            "bt470bg" => "gamma28",
            other => other,
        };
        let tags = format!("setparams=range=tv:colorspace={space}:color_primaries={primaries}:color_trc={transfer}");
        let aspect = self.tags.pixel_shape(u16::MAX.into()).unwrap_or(Ratio(1, 1));
        command.args(["-vf", &format!("{convert}setsar={aspect}:max=65535,{tags}")]);
        command.args(["-color_range", "tv", "-colorspace", space, "-color_primaries", primaries, "-color_trc", curve]);
        command
            .args(["-movflags", "+faststart+write_colr", "-c:v"])
            .args(codec.split(' '))
            .arg(ffmpeg::file_url(destination));
        Ok(command)
    }

    pub fn write(&self, frames: Frames) -> Result<()> {
        const BT2020: u8 = 9;
        let matrix = if self.codes().primaries == BT2020 { Matrix::Bt2020 } else { Matrix::Bt709 };
        let (planes, pending) = (Planes { matrix, is_full_range: false, bits: 10 }, PendingFile::new(self.path)?);
        let mut run = Run::start(self.path, &mut self.command(planes, pending.path())?, Stdio::piped())?;
        let (mut input, mut has_stopped) = (run.child.stdin.take().expect("its input is a pipe"), false);
        let sent = frames(&mut |picture| {
            let bytes = self.is_deep().then(|| planes.pack(picture));
            has_stopped = input.write_all(bytes.as_deref().unwrap_or(picture.packed_bytes())).is_err();
            if has_stopped { Err(Error::file(self.path, "ffmpeg stopped before the last frame")) } else { Ok(()) }
        });
        drop(input);
        if sent.is_ok() || has_stopped {
            run.finish()?;
        }
        sent.and_then(|()| pending.finish())
    }
}
