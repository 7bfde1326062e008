//! A movie's frames, through ffmpeg, one after the other.

use std::fs::File;
use std::io::{BufRead, BufReader, ErrorKind, Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use super::movie::file_url;
use crate::error::{Error, Result};
use crate::picture::{Channels, Depth, Picture, PixelFormat};

fn started<T>(path: &Path, program: &str, result: std::io::Result<T>) -> Result<T> {
    result.map_err(|error| match error.kind() {
        ErrorKind::NotFound => {
            Error::file(path, format!("a movie needs {program} on the PATH: install ffmpeg, or give numbered frames"))
        }
        _ => Error::file(path, error),
    })
}

#[derive(Clone)]
pub struct Movie {
    pub path: PathBuf,
    /// Frames a second.
    pub rate: f64,
    /// The matrix to decode by. Players take an untagged HD movie for BT.709, where ffmpeg would not.
    matrix: &'static str,
}

impl Movie {
    pub fn open(path: &Path) -> Result<Self> {
        path.metadata().map_err(|error| Error::file(path, error))?;
        let mut probe = Command::new("ffprobe");
        probe.args([
            "-v",
            "error",
            "-protocol_whitelist",
            "file",
            "-select_streams",
            "v:0",
            "-show_streams",
            "-of",
            "json",
        ]);
        let report = started(path, "ffprobe", probe.arg(file_url(path)).stdin(Stdio::null()).output())?;
        let stream =
            serde_json::from_slice::<serde_json::Value>(&report.stdout).unwrap_or_default()["streams"][0].take();
        let rate = stream["r_frame_rate"].as_str().and_then(|rate| {
            let (frames, seconds) = rate.split_once('/')?;
            Some(frames.parse::<f64>().ok()? / seconds.parse::<f64>().ok()?).filter(|rate| rate.is_normal())
        });
        let fault =
            || Error::file(path, format!("ffmpeg finds no movie in it. {}", String::from_utf8_lossy(&report.stderr)));
        let is_untagged_hd = stream["color_space"].as_str().is_none_or(|space| space == "unknown")
            && stream["height"].as_u64() >= Some(720);
        Ok(Self {
            path: path.to_owned(),
            rate: rate.ok_or_else(fault)?,
            matrix: if is_untagged_hd { "bt709" } else { "auto" },
        })
    }

    pub fn frames(&self) -> Result<MovieFrames> {
        let failed = |error: std::io::Error| Error::file(&self.path, error);
        let (log, mut command) = (tempfile::tempfile().map_err(failed)?, Command::new("ffmpeg"));
        command.args(["-v", "error", "-xerror", "-protocol_whitelist", "file", "-i"]).arg(file_url(&self.path));
        command.args(["-map", "0:v:0", "-fps_mode", "passthrough", "-vf"]);
        command.arg(format!("scale=in_color_matrix={}:flags=accurate_rnd+full_chroma_int", self.matrix));
        command.args(["-pix_fmt", "rgb24", "-c:v", "ppm", "-f", "image2pipe", "pipe:1"]);
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(log.try_clone().map_err(failed)?);
        let mut ffmpeg = started(&self.path, "ffmpeg", command.spawn())?;
        let pipe = BufReader::new(ffmpeg.stdout.take().expect("its output is a pipe"));
        Ok(MovieFrames { path: self.path.clone(), ffmpeg, pipe, log })
    }
}

pub struct MovieFrames {
    path: PathBuf,
    ffmpeg: Child,
    pipe: BufReader<ChildStdout>,
    log: File,
}

impl MovieFrames {
    /// None after the last.
    pub fn read(&mut self) -> Result<Option<Picture>> {
        let (failed, mut header) = (|error: std::io::Error| Error::file(&self.path, error), String::new());
        (0..3).try_for_each(|_| self.pipe.read_line(&mut header).map(drop)).map_err(failed)?;
        if let [width, height, 255] =
            header.split_whitespace().filter_map(|word| word.parse().ok()).collect::<Vec<u32>>()[..]
        {
            let mut picture = Picture::blank(width, height, PixelFormat::new(Depth::U8, Channels::Rgb))?;
            (0..height).try_for_each(|y| self.pipe.read_exact(picture.row_mut(y))).map_err(failed)?;
            return Ok(Some(picture));
        }
        let (status, mut complaint) = (self.ffmpeg.wait().map_err(failed)?, Vec::new());
        self.log.rewind().and_then(|()| self.log.read_to_end(&mut complaint)).map_err(failed)?;
        let fault =
            || Error::file(&self.path, format!("ffmpeg failed ({status}): {}", String::from_utf8_lossy(&complaint)));
        if status.success() { Ok(None) } else { Err(fault()) }
    }
}

impl Drop for MovieFrames {
    fn drop(&mut self) {
        _ = self.ffmpeg.kill().and_then(|()| self.ffmpeg.wait());
    }
}
