//! Adding parts of movies' sound into one track of raw samples.

use std::ffi::OsString;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use super::ffmpeg::{self, Process};
use super::part::MoviePart;
use super::probe::SoundTrack;
use crate::cli::interrupt;
use crate::error::{Error, Result};
use crate::picture::PendingFile;

/// In seconds: a part that starts or ends within the result fades for this long, or it would click.
const DECLICK: f64 = 0.004;
const BLOCK: i64 = 1 << 15;

/// In a hidden file beside the result, since an hour of it is over a gigabyte.
pub struct Mix {
    file: PendingFile,
    rate: u32,
    pub channels: u32,
    length: f64,
}

fn loudness(MoviePart { gains, .. }: &MoviePart, time: f64, length: f64) -> f32 {
    let next = gains.partition_point(|own| own.0 <= time).clamp(1, gains.len() - 1);
    let (before, after, [start, end]) = (gains[next - 1], gains[next], [gains[0].0, gains[gains.len() - 1].0]);
    let edges = [(start > DECLICK, time - start), (end < length - DECLICK, end - time)];
    let fade = edges.into_iter().filter(|own| own.0).fold(1.0, |least, own| (own.1 / DECLICK).min(least));
    (before.1 + (after.1 - before.1) * ((time - before.0) / (after.0 - before.0)) as f32) * fade as f32
}

impl Mix {
    /// For a result at `path` of this `length` in seconds.
    pub fn of(lane: &[(&MoviePart, &SoundTrack)], length: f64, path: &Path) -> Result<Self> {
        let most = |number: fn(&SoundTrack) -> u32| lane.iter().map(|own| number(own.1)).fold(1, u32::max);
        let (rate, channels) = (most(|own| own.rate).clamp(8000, 192_000), most(|own| own.channels));
        let mix = Self { file: PendingFile::new(path)?, rate, channels, length };
        mix.file.file().set_len(mix.bytes(mix.sample(length))).map_err(|error| Error::file(path, error))?;
        for (part, track) in lane {
            let mut run = mix.decoder(part, track)?;
            let has_ended = mix.add(part, track, &mut run.output).map_err(|error| Error::file(path, error))?;
            if interrupt::is_pending() {
                return Err(Error::Aborted);
            }
            if has_ended && let Err(Error::File { cause, .. }) = run.finish() {
                return Err(Error::file(
                    &part.movie.path,
                    format!("its sound cannot be read, and --no-sound would leave it out: {cause}"),
                ));
            }
        }
        Ok(mix)
    }

    fn sample(&self, seconds: f64) -> i64 {
        (seconds * f64::from(self.rate)).round() as i64
    }

    fn bytes(&self, samples: i64) -> u64 {
        samples.max(0) as u64 * u64::from(self.channels) * size_of::<f32>() as u64
    }

    fn layout(&self) -> [String; 6] {
        ["-f", "f32le", "-ar", &self.rate.to_string(), "-ac", &self.channels.to_string()].map(str::to_owned)
    }

    pub fn as_input(&self) -> impl Iterator<Item = OsString> + use<> {
        self.layout().into_iter().map(OsString::from).chain(["-i".into(), ffmpeg::file_url(self.file.path())])
    }

    fn decoder(&self, part: &MoviePart, track: &SoundTrack) -> Result<Process> {
        // A gap in the track becomes silence, so that what follows it stays in step.
        let (mut filters, mut speed) = ("aresample=async=1:min_hard_comp=0.02".to_owned(), part.speed());
        while speed != 1.0 {
            let step = speed.clamp(0.5, 2.0);
            (filters, speed) = (format!("{filters},atempo={step}"), speed / step);
        }
        // Left to ffmpeg, one channel would be spread over two at a lower level.
        filters += if track.channels == 1 && self.channels == 2 { ",pan=stereo|c0=c0|c1=c0" } else { "" };
        let mut command = Command::new("ffmpeg");
        command.args(["-v", "error"]).args(ffmpeg::input(&part.movie.path));
        command.args(["-map", &format!("0:{}", track.index), "-af", &filters]).args(self.layout()).arg("pipe:1");
        Process::start(&part.movie.path, &mut command, Stdio::null())
    }

    /// Returns whether the track ended before the part did.
    fn add(&self, part: &MoviePart, track: &SoundTrack, samples: &mut impl Read) -> io::Result<bool> {
        let ([start, end], mut file) = (part.span().map(|own| self.sample(own)), self.file.file());
        let early = self.sample((part.source[0] - track.start) / part.speed());
        io::copy(&mut samples.take(self.bytes(early)), &mut io::sink())?;
        for first in (start - early.min(0)..end).step_by(BLOCK as usize).take_while(|_| !interrupt::is_pending()) {
            let (wanted, mut new) = (self.bytes(BLOCK.min(end - first)), Vec::new());
            samples.take(wanted).read_to_end(&mut new)?;
            let mut sums = vec![0; new.len()];
            file.seek(SeekFrom::Start(self.bytes(first))).and_then(|_| file.read_exact(&mut sums))?;
            for (index, (sum, own)) in sums.as_chunks_mut().0.iter_mut().zip(new.as_chunks().0).enumerate() {
                let time = (first + index as i64 / i64::from(self.channels)) as f64 / f64::from(self.rate);
                *sum = (f32::from_le_bytes(*sum) + loudness(part, time, self.length) * f32::from_le_bytes(*own))
                    .to_le_bytes();
            }
            file.seek(SeekFrom::Start(self.bytes(first))).and_then(|_| file.write_all(&sums))?;
            if (new.len() as u64) < wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
