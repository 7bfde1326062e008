//! Frames into one GIF, or through ffmpeg into one MP4.

use std::ffi::OsString;
use std::fs::File;
use std::io::{ErrorKind, Read, Seek, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use glam::UVec2;

use crate::error::{Error, Result};
use crate::picture::sequence::extension;
use crate::picture::{PendingFile, Picture};

/// Calls its argument with each frame in turn, as packed 8-bit pixels.
pub type Frames<'a> = &'a mut dyn FnMut(&mut dyn FnMut(&Picture) -> Result<()>) -> Result<()>;

/// The frames are RGBA.
pub fn write_gif(path: &Path, size: UVec2, fps: f64, frames: Frames) -> Result<()> {
    let failed = |error: gif::EncodingError| Error::file(path, error);
    let pending = PendingFile::new(path)?;
    let (width, height) = (size.x as u16, size.y as u16);
    let mut encoder = gif::Encoder::new(std::io::BufWriter::new(pending.file()), width, height, &[]).map_err(failed)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(failed)?;
    frames(&mut |picture| {
        let mut rgba = picture.packed_bytes().to_vec();
        // A GIF's pixels are clear or solid.
        rgba.iter_mut().skip(3).step_by(4).for_each(|alpha| *alpha = if *alpha < 128 { 0 } else { 255 });
        let mut frame = gif::Frame::from_rgba_speed(width, height, &mut rgba, 10);
        // Hundredths of a second. Browsers slow down anything shorter than two.
        frame.delay = (100.0 / fps).round().max(2.0) as u16;
        frame.dispose = gif::DisposalMethod::Background;
        encoder.write_frame(&frame).map_err(failed)
    })?;
    encoder.into_inner().map_err(failed)?.flush().map_err(|error| Error::file(path, error))?;
    pending.finish()
}

/// The prefix keeps ffmpeg from reading a name as an option or a protocol.
pub fn file_url(path: &Path) -> OsString {
    OsString::from_iter(["file:".as_ref(), path.as_os_str()])
}

fn start_ffmpeg(destination: &Path, size: UVec2, fps: f64, sound: Option<&Path>, log: File) -> std::io::Result<Child> {
    let sound_of = |movie: &Path| {
        // An MP4 can hold another's sound as it is.
        let codec: &[&str] = if extension(movie) == "mp4" { &["copy"] } else { &["aac", "-b:a", "256k"] };
        let after = ["-map", "0:v", "-map", "1:a?", "-c:a"].iter().chain(codec).map(OsString::from);
        ["-protocol_whitelist".into(), "file".into(), "-i".into(), file_url(movie)].into_iter().chain(after)
    };
    Command::new("ffmpeg")
        // Without `-xerror`, a disk that fills while the movie is closed still counts as success.
        .args(["-v", "error", "-xerror", "-y", "-f", "rawvideo", "-pix_fmt", "rgb24"])
        .args(["-s", &format!("{}x{}", size.x, size.y), "-r", &fps.to_string(), "-i", "pipe:0"])
        .args(sound.into_iter().flat_map(sound_of))
        // Players need 4:2:0, which needs even sides.
        .args(["-vf", "scale=ceil(iw/2)*2:ceil(ih/2)*2:out_color_matrix=bt709", "-pix_fmt", "yuv420p"])
        .args(["-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "iec61966-2-1"])
        .args(["-crf", "16", "-movflags", "+faststart", "-f", "mp4"])
        .arg(file_url(destination))
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(log)
        .spawn()
}

/// The frames are RGB. `sound` is a movie to take that from.
pub fn write_mp4(path: &Path, size: UVec2, fps: f64, sound: Option<&Path>, frames: Frames) -> Result<()> {
    let failed = |error: std::io::Error| Error::file(path, error);
    let pending = PendingFile::new(path)?;
    let mut log = tempfile::tempfile().map_err(failed)?;
    let mut ffmpeg = match start_ffmpeg(pending.path(), size, fps, sound, log.try_clone().map_err(failed)?) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            return Err(Error::file(path, "an MP4 needs ffmpeg on the PATH: install it, or write a GIF or frames"));
        }
        started => started.map_err(failed)?,
    };
    let mut input = ffmpeg.stdin.take().expect("its input is a pipe");
    let sent = frames(&mut |picture| input.write_all(picture.packed_bytes()).map_err(failed));
    if sent.as_ref().is_err_and(|error| matches!(error, Error::Aborted)) {
        _ = ffmpeg.kill();
    }
    drop(input);
    let status = ffmpeg.wait().map_err(failed)?;
    if !status.success() && matches!(sent, Ok(()) | Err(Error::File { .. })) {
        let mut complaint = Vec::new();
        log.rewind().and_then(|()| log.read_to_end(&mut complaint)).map_err(failed)?;
        return Err(Error::file(path, format!("ffmpeg failed ({status}): {}", String::from_utf8_lossy(&complaint))));
    }
    sent?;
    pending.finish()
}
