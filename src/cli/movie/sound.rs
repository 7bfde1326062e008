//! A result's sound: tracks that are copied as they are, and tracks that are mixed from parts of movies.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Stdio};

use super::Container;
use super::ffmpeg::{self, Process};
use super::mixing::Mix;
use super::part::MoviePart;
use super::probe::SoundTrack;
use crate::cli::report;
use crate::error::Result;

/// What each container holds, and players expect of it.
const IN_BOTH: [&str; 5] = ["aac", "alac", "mp3", "ac3", "eac3"];
const IN_MP4: [&str; 1] = ["opus"];
const IN_MOV: [&str; 8] =
    ["pcm_s16le", "pcm_s16be", "pcm_s24le", "pcm_s24be", "pcm_s32le", "pcm_s32be", "pcm_f32le", "pcm_f32be"];
const MOST_AAC_CHANNELS: u32 = 8;
/// In seconds. A track that starts further from its picture is not copied, since some programs ignore an edit list.
const FURTHEST_START: f64 = 0.2;

fn decodable_codecs(path: &Path) -> Result<Vec<String>> {
    let mut run = Process::start(path, Command::new("ffmpeg").args(["-v", "error", "-codecs"]), Stdio::null())?;
    let name = |line: String| line.strip_prefix(" D")?.split_whitespace().nth(1).map(str::to_owned);
    let names = run.lines().filter_map(name).collect();
    run.finish().map(|_| names)
}

#[derive(Default)]
pub struct Sound {
    /// For ffmpeg, whose first input is the picture.
    pub inputs: Vec<OsString>,
    pub outputs: Vec<String>,
    /// Their files last as long as this.
    mixes: Vec<Mix>,
}

impl Sound {
    /// For a result at `path`, of this `length` in seconds. Each of its tracks has that track of every part.
    pub fn new(parts: &[MoviePart], length: f64, container: Container, path: &Path) -> Result<Self> {
        let whole = parts.first().filter(|own| parts.len() == 1 && own.is_whole(length));
        let is_copied = |track: &SoundTrack| {
            let own = if container == Container::Mp4 { &IN_MP4[..] } else { &IN_MOV };
            let starts_with = |part: &MoviePart| (track.start - part.source[0]).abs() < FURTHEST_START;
            IN_BOTH.iter().chain(own).any(|name| *name == track.codec) && whole.is_some_and(starts_with)
        };
        let is_any_mixed = parts.iter().flat_map(|part| &part.movie.stream.tracks).any(|track| !is_copied(track));
        let decodable = if is_any_mixed { decodable_codecs(path)? } else { Vec::new() };
        let is_usable = |part: &MoviePart, number: usize, track: &SoundTrack| {
            let fault = match () {
                _ if is_copied(track) => return true,
                _ if !decodable.contains(&track.codec) || track.channels == 0 => "ffmpeg cannot decode it",
                _ if container == Container::Mp4 && track.channels > MOST_AAC_CHANNELS => {
                    "it has too many channels for an .mp4"
                }
                _ => return true,
            };
            report::warn(format_args!(
                "{}: its sound track {number} is left out, since {fault}",
                part.movie.path.display()
            ));
            false
        };
        let mut lanes: Vec<Vec<(&MoviePart, &SoundTrack)>> = Vec::new();
        for part in parts {
            let usable =
                part.movie.stream.tracks.iter().zip(1..).filter(|(track, number)| is_usable(part, *number, track));
            for (lane, (track, _)) in usable.enumerate() {
                lanes.resize_with(lanes.len().max(lane + 1), Vec::new);
                lanes[lane].push((part, track));
            }
        }

        let (mut sound, copied) = (Self::default(), whole.filter(|_| lanes.iter().any(|lane| is_copied(lane[0].1))));
        if let Some(part) = copied {
            sound.inputs.extend(["-copyts".into(), "-itsoffset".into(), format!("{:.6}", -part.source[0]).into()]);
            sound.inputs.extend(ffmpeg::input(&part.movie.path));
        }
        for (number, lane) in lanes.iter().enumerate() {
            let (track, input) = (lane[0].1, 1 + usize::from(copied.is_some()) + sound.mixes.len());
            if is_copied(track) {
                sound.outputs.push(format!("-map 1:{} -c:a:{number} copy", track.index));
                continue;
            }
            let mix = Mix::of(lane, length, path)?;
            let codec = match container {
                Container::Mp4 => format!("aac -b:a:{number} {}k", 128 * mix.channels.max(2)),
                Container::Mov => "pcm_s24le".to_owned(),
            };
            sound.outputs.push(format!("-map {input}:a -c:a:{number} {codec}"));
            sound.outputs.extend(track.language.iter().map(|own| format!("-metadata:s:a:{number} language={own}")));
            sound.inputs.extend(mix.as_input());
            sound.mixes.push(mix);
        }
        Ok(sound)
    }
}
