//! When each frame of a movie is shown.

use super::index::Index;
use super::probe::Stream;
use crate::picture::Ratio;

pub const USUAL_RATE: Ratio = Ratio(25, 1);
/// In seconds. ffmpeg takes a longer gap in a transport stream for a join, and closes it in the sound.
const LONGEST_GAP: f64 = 10.0;

/// In seconds on the file's own timeline, which its sound shares. Frames count from 0.
pub struct Clock {
    pub rate: Ratio,
    start: f64,
    /// Each frame's start, and the last one's end. Empty if all are within half a frame of an even pace.
    uneven: Vec<f64>,
    /// False if the timestamps are missing, or start anew.
    pub is_unbroken: bool,
}

impl Clock {
    pub fn new(stream: &Stream, index: &Index) -> Self {
        let (rate, seconds) = (stream.tags.rate.unwrap_or(USUAL_RATE), |ticks: i64| Some(ticks as f64 * stream.tick?));
        let mut times: Vec<f64> = index.times.iter().filter_map(|own| seconds(*own)).collect();
        if stream.is_transport && times.array_windows().any(|[before, after]| after - before > LONGEST_GAP) {
            times.clear();
        }
        let (start, is_unbroken) = (times.first().copied().unwrap_or(stream.start), !times.is_empty());
        let last = seconds(index.last_duration).filter(|own| *own > 0.0).unwrap_or(rate.value().recip());
        times.extend(times.last().map(|own| own + last));
        let is_even =
            times.iter().enumerate().all(|(frame, time)| ((time - start) * rate.value() - frame as f64).abs() < 0.5);
        Self { rate, start, uneven: if is_even { Vec::new() } else { times }, is_unbroken }
    }

    pub fn is_even(&self) -> bool {
        self.uneven.is_empty()
    }

    /// The frame after the last starts where the movie ends.
    pub fn time(&self, frame: usize) -> f64 {
        self.uneven.get(frame).copied().unwrap_or(self.start + frame as f64 / self.rate.value())
    }

    /// The frame that is on show, or is about to be. Outside the movie, the count goes on.
    pub fn frame_at(&self, time: f64) -> i64 {
        let soon = time + 0.49 / self.rate.value();
        match self.uneven.last() {
            Some(end) if soon >= *end => self.uneven.len() as i64 - 1 + ((soon - end) * self.rate.value()) as i64,
            Some(_) if soon >= self.start => self.uneven.partition_point(|own| *own <= soon) as i64 - 1,
            _ => ((soon - self.start) * self.rate.value()).floor() as i64,
        }
    }
}
