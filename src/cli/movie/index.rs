//! Which frames a movie really has. A container's own count may be missing or wrong.

use std::path::Path;

use super::probe::{STREAM, Stream, ffprobe};
use crate::cli::arguments::MAX_FRAMES;
use crate::error::{Error, Result};

/// What ffmpeg's readers say of a file that ends too soon.
const SIGNS_OF_A_CUT: [&str; 4] = ["partial file", "ended prematurely", BROKEN_PACKET, "truncated"];
/// They also say this where two transport streams are joined.
const BROKEN_PACKET: &str = "Packet corrupt";

/// A packet or a frame.
pub struct IndexEntry {
    time: Option<i64>,
    duration: i64,
    /// Whether it is a whole frame that is shown.
    is_key: bool,
}

impl IndexEntry {
    /// From a line of `name=value|name=value`.
    pub fn parse(line: &str) -> Option<Self> {
        let value = |name: &str| line.split('|').find_map(|own| own.strip_prefix(name)?.strip_prefix('='));
        let time = value("pts").or(value("best_effort_timestamp"))?.trim().parse().ok();
        let is_key = value("flags").is_some_and(|flags| flags.contains('K') && !flags.contains('D'));
        let time = time.or_else(|| value("dts")?.parse().ok());
        Some(Self { time, duration: value("duration").and_then(|own| own.parse().ok()).unwrap_or(0), is_key })
    }
}

/// With what ffprobe says of them, from this `verbosity` up.
fn entries(path: &Path, wanted: &str, verbosity: &str) -> Result<(Vec<IndexEntry>, Vec<String>)> {
    let arguments = [
        "-select_streams",
        STREAM,
        "-threads",
        "0",
        "-skip_loop_filter",
        "all",
        "-show_entries",
        wanted,
        "-of",
        "compact=p=0",
    ];
    let mut run = ffprobe(path, verbosity, &arguments)?;
    let entries: Vec<IndexEntry> =
        run.lines().filter_map(|line| IndexEntry::parse(&line)).take(MAX_FRAMES as usize + 1).collect();
    if entries.len() > MAX_FRAMES as usize {
        return Err(Error::file(path, format!("it has more frames than the limit of {MAX_FRAMES}")));
    }
    Ok((entries, run.finish()?))
}

fn sign_of_a_cut(complaints: &[String]) -> Option<&String> {
    complaints.iter().find(|line| SIGNS_OF_A_CUT.iter().any(|sign| line.contains(sign)))
}

/// An edit may leave out frames that the header counts, but then its duration is shorter too.
pub fn falls_short(packets: &[IndexEntry], [count, ticks]: [i64; 2]) -> bool {
    let spans = packets.iter().filter_map(|own| Some([own.time?, own.time?.saturating_add(own.duration)]));
    let [start, end] = spans.reduce(|all, own| [all[0].min(own[0]), all[1].max(own[1])]).unwrap_or([0, i64::MAX]);
    (packets.len() as i64) < count && (end as f64 - start as f64) < ticks as f64 * (1.0 - 0.75 / count as f64)
}

pub struct Index {
    pub count: usize,
    /// Each frame's timestamp, or none unless they all rise.
    pub times: Vec<i64>,
    /// In the same ticks. Zero if it is not known.
    pub last_duration: i64,
    /// Whether it is several transport streams, all of whose frames have been decoded with no fault.
    pub is_joined: bool,
}

impl Index {
    /// Unless each packet is a whole frame, only decoding tells which frames are shown.
    pub fn of(path: &Path, stream: &Stream) -> Result<Self> {
        let check = |sign: Option<&String>| {
            sign.map_or(Ok(()), |sign| Err(Error::file(path, format!("this movie is cut short or damaged: {sign}"))))
        };
        let (packets, complaints) = entries(path, "packet=pts,dts,duration,flags", "warning")?;
        let is_joined =
            stream.is_transport && sign_of_a_cut(&complaints).is_some_and(|own| own.contains(BROKEN_PACKET));
        check(sign_of_a_cut(&complaints).filter(|_| !is_joined))?;
        if let Some([count, _]) = stream.claimed.filter(|claimed| falls_short(&packets, *claimed)) {
            return Err(Error::file(
                path,
                format!("this movie is cut short: it has {} of its {count} frames", packets.len()),
            ));
        }
        let decoded = (is_joined || !packets.iter().all(|own| own.is_key))
            .then(|| entries(path, "frame=best_effort_timestamp", if is_joined { "error" } else { "warning" }))
            .transpose()?;
        let (frames, complaints) = decoded.as_ref().map_or((&packets, &[][..]), |own| (&own.0, &own.1[..]));
        check(if is_joined { complaints.first() } else { sign_of_a_cut(complaints) })?;
        if frames.is_empty() {
            return Err(Error::file(path, "this movie has no frames"));
        }
        let times = frames.iter().map(|own| own.time).collect::<Option<Vec<i64>>>();
        Ok(Self {
            count: frames.len(),
            last_duration: packets
                .iter()
                .rfind(|own| own.time == frames[frames.len() - 1].time)
                .map_or(0, |own| own.duration),
            is_joined,
            times: times.filter(|own| own.is_sorted_by(|first, second| first < second)).unwrap_or_default(),
        })
    }
}
