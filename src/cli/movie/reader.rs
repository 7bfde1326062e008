//! A movie's frames, one after the other from any of them.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::clock::Clock;
use super::ffmpeg::{self, Process};
use super::index::Index;
use super::probe::{STREAM, Stream};
use crate::error::{Error, Result};
use crate::picture::{Depth, Picture};

/// A frame that is no further on than this is reached sooner by decoding than by seeking.
pub const NEAR: usize = 48;

pub struct Movie {
    pub path: PathBuf,
    pub stream: Stream,
    pub index: Index,
    pub clock: Clock,
}

impl Movie {
    pub fn open(path: &Path, stream: Stream) -> Result<Self> {
        let index = Index::of(path, &stream)?;
        Ok(Self { path: path.to_owned(), clock: Clock::new(&stream, &index), index, stream })
    }

    /// Where to seek to for a frame, in seconds, and the frame's timestamp.
    pub fn seek_for(&self, frame: usize) -> Option<(f64, i64)> {
        // A little early, since a frame may need some that are shown before it.
        let early = self.index.times.get(frame.checked_sub(8).filter(|_| frame > NEAR)?)?;
        Some((*early as f64 * self.stream.tick?, *self.index.times.get(frame)?))
    }

    fn start(&self, frame: usize, seek: Option<(f64, i64)>) -> Result<MovieReader> {
        let (Stream { size, format, matrix, planes, decoder, .. }, mut command) =
            (&self.stream, Command::new("ffmpeg"));
        // A new filter, as for a change of size, would count its frames from the start again.
        command
            .args(["-v", "error", "-reinit_filter", "0"])
            .args((!self.index.is_joined).then_some("-xerror"))
            .args(self.stream.has_aperture.then_some(["-apply_cropping", "codec"]).into_iter().flatten())
            .args(decoder.iter().flat_map(|name| ["-c:v", name]));
        if let Some((seconds, _)) = seek {
            command.args(["-copyts", "-noaccurate_seek", "-seek_timestamp", "1", "-ss", &format!("{seconds:.6}")]);
        }
        // After a seek nothing passes until the very frame, so one that lands too late gives no frames and no wrong ones.
        let select = seek.map_or(format!("gte(n,{frame})"), |(_, time)| format!("if(eq(pts,{time}),st(0,1),ld(0))"));
        let (has_alpha, endian) = (format.channels.has_alpha(), if cfg!(target_endian = "big") { "be" } else { "le" });
        let (colors, pixels) = match planes {
            Some(planes) => {
                let range = if planes.is_full_range { "pc" } else { "tv" };
                (
                    format!(":out_color_matrix={}:in_range={range}:out_range={range}", matrix.name()),
                    planes.pixel_format(has_alpha),
                )
            }
            None if format.depth == Depth::U8 => (String::new(), if has_alpha { "rgba" } else { "rgb24" }.to_owned()),
            None => (String::new(), format!("{}{endian}", if has_alpha { "rgba64" } else { "rgb48" })),
        };
        let scale = format!(
            "scale={}:{}:flags=bicubic+accurate_rnd+full_chroma_int:in_color_matrix={}{colors}",
            size.x,
            size.y,
            matrix.name()
        );
        // At one frame a tick, none is dropped or doubled whatever its time was.
        let filters = format!("select='{select}',{scale},format={pixels},settb=1,setpts=N");
        command.args(ffmpeg::input(&self.path)).args(["-map", &format!("0:{STREAM}"), "-vf", &filters]);
        command.args(["-r", "1", "-f", "rawvideo", "pipe:1"]);
        Ok(MovieReader { run: Process::start(&self.path, &mut command, Stdio::null())?, next: frame })
    }

    /// A frame, counted from 0, and the reader of those after it.
    pub fn read_from(&self, frame: usize) -> Result<(Picture, MovieReader)> {
        let sought =
            self.seek_for(frame).and_then(|seek| self.start(frame, Some(seek)).and_then(|own| own.read(self)).ok());
        sought.map_or_else(|| self.start(frame, None)?.read(self), Ok)
    }
}

pub struct MovieReader {
    run: Process,
    pub next: usize,
}

impl MovieReader {
    pub fn read(mut self, movie: &Movie) -> Result<(Picture, Self)> {
        let Stream { size, format, planes, .. } = movie.stream;
        let mut picture = Picture::blank(size.x, size.y, format)?;
        self.next += 1;
        if self.run.output.read_exact(picture.packed_bytes_mut()).is_err() {
            let cause = match self.run.finish() {
                Err(Error::File { cause, .. }) => cause,
                _ => "the movie is cut short".to_owned(),
            };
            return Err(Error::file(&movie.path, format!("frame {} cannot be read: {cause}", self.next)));
        }
        if let Some(planes) = planes {
            let bytes = picture.packed_bytes().to_vec();
            planes.unpack(&bytes, &mut picture);
        }
        Ok((picture, self))
    }
}
