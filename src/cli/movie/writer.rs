//! Frames into one H.264 MP4 or ProRes MOV.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use glam::UVec2;

use super::color::{self, Matrix, Planes};
use super::ffmpeg::{self, Process};
use super::matroska;
use super::sound::Sound;
use super::timecode::Timecode;
use super::{Container, FrameFeed};
use crate::cli::report;
use crate::error::{Error, Result};
use crate::picture::file::{self, Origin, Tags};
use crate::picture::{Channels, ColorCodes, Depth, PendingFile, PixelFormat, Profile, Ratio};

/// For an MP4, from the best, with what makes each nearly lossless.
const MP4_ENCODERS: [(&str, &str); 3] = [("libx264", "-crf 16"), ("libopenh264", "-b:v 40M"), ("mpeg4", "-q:v 1")];

pub struct MovieEncoder<'a> {
    pub path: &'a Path,
    pub container: Container,
    pub size: UVec2,
    pub rate: Ratio,
    pub tags: &'a Tags,
    pub has_alpha: bool,
    /// In seconds: each frame's start, and the last one's end. None if they come at the `rate`.
    pub times: Option<&'a [f64]>,
    pub timecode: Option<Timecode>,
    /// None unless it is interlaced.
    pub is_top_first: Option<bool>,
    pub sound: Sound,
}

impl MovieEncoder<'_> {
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
        let mut run =
            Process::start(self.path, Command::new("ffmpeg").args(["-v", "error", "-encoders"]), Stdio::null())?;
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
        // Its header would say that the top field is first, whatever the frames say.
        let fields =
            if *name == MP4_ENCODERS[0].0 && self.is_top_first == Some(false) { " -x264-params bff=1" } else { "" };
        Ok(format!("{name} {options}{fields} -f mp4"))
    }

    /// What keeps each frame's own time. The option got a new name in ffmpeg 5.1, and later lost its old one.
    fn uneven_timing(&self) -> Result<[&'static str; 4]> {
        let mut run =
            Process::start(self.path, Command::new("ffmpeg").args(["-v", "error", "-h", "long"]), Stdio::null())?;
        let name = if run.lines().any(|line| line.starts_with("-fps_mode")) { "-fps_mode" } else { "-vsync" };
        Ok([name, "passthrough", "-enc_time_base:v", "1:90000"])
    }

    fn command(&self, planes: Planes, destination: &Path) -> Result<Command> {
        let (has_alpha, mut command) = (self.takes().0.channels.has_alpha(), Command::new("ffmpeg"));
        let given = if self.is_deep() { planes.pixel_format(has_alpha) } else { "rgb24".to_owned() };
        // Without `-xerror`, a disk that fills while the movie is closed still counts as success.
        command.args(["-v", "error", "-xerror", "-y"]);
        if self.times.is_some() {
            command.args(["-f", "matroska"]);
        } else {
            let size = format!("{}x{}", self.size.x, self.size.y);
            command.args(["-f", "rawvideo", "-pix_fmt", &given, "-s", &size, "-r", &self.rate.to_string()]);
        }
        command.args(["-i", "pipe:0"]).args(&self.sound.inputs).args(["-map", "0:v"]);
        command.args(self.sound.outputs.iter().flat_map(|own| own.split(' ')));
        command.args(self.times.map(|_| self.uneven_timing()).transpose()?.into_iter().flatten());
        command.args(self.timecode.iter().flat_map(|own| ["-timecode".to_owned(), own.to_string()]));
        command.args(self.is_top_first.iter().flat_map(|_| ["-flags:v", "+ildct+ilme"]));
        let fields = self.is_top_first.map_or("", |own| if own { "setfield=tff," } else { "setfield=bff," });
        let ([primaries, transfer], matrix) = (color::names(self.codes()), planes.matrix.name());
        let (convert, codec) = match self.container {
            // Players need 4:2:0, which needs even sides.
            Container::Mp4 => {
                let scale = format!(
                    "scale=ceil(iw/2)*2:ceil(ih/2)*2:in_color_matrix={matrix}:out_color_matrix={matrix}:flags=bicubic+accurate_rnd:interl=-1"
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
        command.args(["-vf", &format!("{fields}{convert}setsar={aspect}:max=65535,{tags}")]);
        command.args(["-color_range", "tv", "-colorspace", space, "-color_primaries", primaries, "-color_trc", curve]);
        command
            .args(["-movflags", "+faststart+write_colr", "-c:v"])
            .args(codec.split(' '))
            .arg(ffmpeg::file_url(destination));
        Ok(command)
    }

    /// When a frame is written, if frames have their own times. ffmpeg gives the last one the usual length, so a
    /// long one is written again at its end.
    fn showings(&self, index: usize) -> Option<Vec<f64>> {
        let (times, usual) = (self.times?, self.rate.value().recip());
        let again = Some(times[index + 1] - usual).filter(|own| index + 2 == times.len() && own - times[index] > 0.1);
        Some([times[index]].into_iter().chain(again).collect())
    }

    pub fn write(&self, frames: FrameFeed) -> Result<()> {
        const BT2020: u8 = 9;
        let matrix = if self.codes().primaries == BT2020 { Matrix::Bt2020 } else { Matrix::Bt709 };
        let (planes, pending) = (Planes { matrix, is_full_range: false, bits: 10 }, PendingFile::new(self.path)?);
        let mut run = Process::start(self.path, &mut self.command(planes, pending.path())?, Stdio::piped())?;
        let (mut input, mut has_stopped) = (run.child.stdin.take().expect("its input is a pipe"), false);
        let layout = match (self.is_deep(), self.takes().0.channels.has_alpha()) {
            (false, _) => *b"RGB\x18",
            (true, has_alpha) => [b'Y', b'3' + u8::from(has_alpha), 0, 10],
        };
        let (mut header, mut index) = (matroska::header(self.size, layout, self.rate), 0);
        let sent = frames(&mut |picture| {
            let packed = self.is_deep().then(|| planes.pack(picture));
            let bytes = packed.as_deref().unwrap_or(picture.packed_bytes());
            let start = |time: f64| [std::mem::take(&mut header), matroska::frame_start(time, bytes.len())].concat();
            let starts: Vec<Vec<u8>> =
                self.showings(index).map_or(vec![Vec::new()], |own| own.into_iter().map(start).collect());
            has_stopped =
                starts.iter().any(|start| input.write_all(start).and_then(|()| input.write_all(bytes)).is_err());
            index += 1;
            if has_stopped { Err(Error::file(self.path, "ffmpeg stopped before the last frame")) } else { Ok(()) }
        });
        drop(input);
        if sent.is_ok() || has_stopped {
            run.finish()?;
        }
        sent.and_then(|()| pending.finish())
    }
}
