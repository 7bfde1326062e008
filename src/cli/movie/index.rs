//! Which frames a movie really has. A container's own count may be missing or wrong.

use std::path::Path;

use super::probe::{Stream, ffprobe};
use crate::cli::arguments::MAX_FRAMES;
use crate::error::{Error, Result};

/// What ffmpeg's readers say of a file that ends too soon.
const SIGNS_OF_A_CUT: [&str; 4] = ["partial file", "ended prematurely", "Packet corrupt", "truncated"];

/// A packet or a frame.
pub struct Entry {
    time: Option<i64>,
    duration: i64,
    /// Whether it is a whole frame that is shown.
    is_key: bool,
}

impl Entry {
    /// From a line of `name=value|name=value`.
    pub fn parse(line: &str) -> Option<Self> {
        let value = |name: &str| line.split('|').find_map(|own| own.strip_prefix(name)?.strip_prefix('='));
        let time = value("pts").or(value("best_effort_timestamp"))?.trim().parse().ok();
        let is_key = value("flags").is_some_and(|flags| flags.contains('K') && !flags.contains('D'));
        let time = time.or_else(|| value("dts")?.parse().ok());
        Some(Self { time, duration: value("duration").and_then(|own| own.parse().ok()).unwrap_or(0), is_key })
    }
}

fn entries(path: &Path, wanted: &str) -> Result<Vec<Entry>> {
    let arguments = ["-threads", "0", "-skip_loop_filter", "all", "-show_entries", wanted, "-of", "compact=p=0"];
    let mut run = ffprobe(path, "warning", &arguments)?;
    let entries: Vec<Entry> =
        run.lines().filter_map(|line| Entry::parse(&line)).take(MAX_FRAMES as usize + 1).collect();
    if entries.len() > MAX_FRAMES as usize {
        return Err(Error::file(path, format!("it has more frames than the limit of {MAX_FRAMES}")));
    }
    match run.finish()?.iter().find(|line| SIGNS_OF_A_CUT.iter().any(|sign| line.contains(sign))) {
        Some(sign) => Err(Error::file(path, format!("this movie is cut short or damaged: {sign}"))),
        None => Ok(entries),
    }
}

/// An edit may leave out frames that the header counts, but then its duration is shorter too.
pub fn falls_short(packets: &[Entry], [count, ticks]: [i64; 2]) -> bool {
    let spans = packets.iter().filter_map(|own| Some([own.time?, own.time?.saturating_add(own.duration)]));
    let [start, end] = spans.reduce(|all, own| [all[0].min(own[0]), all[1].max(own[1])]).unwrap_or([0, i64::MAX]);
    (packets.len() as i64) < count && (end as f64 - start as f64) < ticks as f64 * (1.0 - 0.75 / count as f64)
}

pub struct Index {
    pub count: usize,
    /// Each frame's timestamp, or none unless they all rise.
    pub times: Vec<i64>,
}

impl Index {
    /// Unless each packet is a whole frame, only decoding tells which frames are shown.
    pub fn of(path: &Path, stream: &Stream) -> Result<Self> {
        let packets = entries(path, "packet=pts,dts,duration,flags")?;
        if let Some([count, _]) = stream.claimed.filter(|claimed| falls_short(&packets, *claimed)) {
            return Err(Error::file(
                path,
                format!("this movie is cut short: it has {} of its {count} frames", packets.len()),
            ));
        }
        let frames =
            if packets.iter().all(|own| own.is_key) { packets } else { entries(path, "frame=best_effort_timestamp")? };
        if frames.is_empty() {
            return Err(Error::file(path, "this movie has no frames"));
        }
        let times = frames.iter().map(|own| own.time).collect::<Option<Vec<i64>>>();
        Ok(Self {
            count: frames.len(),
            times: times.filter(|own| own.is_sorted_by(|first, second| first < second)).unwrap_or_default(),
        })
    }
}
