//! Frames into one GIF.

mod palette;
mod screen;

use std::io::{BufWriter, Seek, SeekFrom, Write};
use std::path::Path;

use gif::{DisposalMethod, Encoder, EncodingError, Frame, Repeat};
use glam::UVec2;

use self::screen::{Screen, Update};
use super::movie::FrameFeed;
use super::report;
use crate::error::{Error, Result};
use crate::picture::PendingFile;

/// In hundredths of a second. Browsers slow down anything shorter.
const SHORTEST_DELAY: u64 = 2;
const ASPECT_PLACE: u64 = 12;

/// The frames that are shown, counted from 0, each with its delay. Every one starts at the hundredth that is nearest
/// to its true time, so the rounding does not add up. The first and the last are always shown.
/// `times` are the seconds at which each frame starts, and at which the last ends.
pub fn schedule(times: &[f64]) -> Vec<(usize, u16)> {
    let (count, time) = (times.len() - 1, |frame: usize| (100.0 * times[frame] + 1e-9).round() as u64);
    let end = time(count).max(SHORTEST_DELAY * count.min(2) as u64);
    let last = time(count - 1).min(end - SHORTEST_DELAY).max(SHORTEST_DELAY);
    let mut starts = vec![(0, 0)];
    for (frame, start) in (1..count).map(|frame| (frame, time(frame))) {
        if frame == count - 1 {
            starts.push((frame, last));
        } else if (starts[starts.len() - 1].1 + SHORTEST_DELAY..=last - SHORTEST_DELAY).contains(&start) {
            starts.push((frame, start));
        }
    }
    let ends = starts.iter().skip(1).map(|own| own.1).chain([end]);
    starts.iter().zip(ends).map(|((frame, start), end)| (*frame, (end - start).min(u16::MAX.into()) as u16)).collect()
}

/// The byte that states it, in steps of 1/64. Zero states none.
fn aspect_code(path: &Path, aspect: f64) -> u8 {
    let code = (64.0 * aspect - 15.0).round();
    if !(1.0..=255.0).contains(&code) {
        report::warn(format_args!("{}: a GIF cannot state a pixel aspect of {aspect}", path.display()));
    }
    if aspect == 1.0 { 0 } else { code.clamp(1.0, 255.0) as u8 }
}

/// The frames have 8-bit RGBA, and there is a delay for each.
pub fn write(path: &Path, size: UVec2, aspect: f64, delays: &[u16], frames: FrameFeed) -> Result<()> {
    let (failed, pending) = (|error: EncodingError| Error::file(path, error), PendingFile::new(path)?);
    let (width, height) = (size.x as u16, size.y as u16);
    let mut encoder = Encoder::new(BufWriter::new(pending.file()), width, height, &[]).map_err(failed)?;
    encoder.set_repeat(Repeat::Infinite).map_err(failed)?;
    let mut delays = delays.iter().copied();
    // Each frame waits for the next, which says whether it has to be cleared away.
    let mut put = |Update { indices, palette, blank, .. }: Update, is_cleared: bool| {
        let transparent = indices.contains(&blank).then_some(blank).or(is_cleared.then_some(blank));
        let mut frame = Frame::from_palette_pixels(width, height, indices, palette.into_flattened(), transparent);
        frame.dispose = if is_cleared { DisposalMethod::Background } else { DisposalMethod::Keep };
        frame.delay = delays.next().unwrap_or_default();
        encoder.write_frame(&frame).map_err(failed)
    };
    let (mut screen, mut waiting, mut first_starts_anew) = (Screen::default(), None, None);
    frames(&mut |picture| {
        let update = screen.show(picture);
        let starts_anew = update.starts_anew;
        first_starts_anew.get_or_insert(starts_anew);
        waiting.replace(update).map_or(Ok(()), |before| put(before, starts_anew))
    })?;
    waiting.map_or(Ok(()), |last| put(last, first_starts_anew == Some(true)))?;
    let mut file = encoder.into_inner().map_err(failed)?;
    let stated = file.seek(SeekFrom::Start(ASPECT_PLACE)).and_then(|_| file.write_all(&[aspect_code(path, aspect)]));
    stated.and_then(|()| file.flush()).map_err(|error| Error::file(path, error))?;
    drop(file);
    pending.finish()
}
