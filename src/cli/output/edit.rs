//! What a result takes from its movies beside their pictures: their pace, their timecode and their sound.

use std::ops::RangeInclusive;

use super::{Natural, Output};
use crate::cli::arguments::NO_SOUND;
use crate::cli::movie::{Movie, MoviePart, Timecode, USUAL_RATE};
use crate::cli::report;
use crate::picture::Ratio;

/// Something of each frame of the result.
pub type ByFrame<'a, T> = Box<dyn Fn(i64) -> T + 'a>;

/// A stretch in which one movie plays.
pub struct Cue<'a> {
    pub movie: &'a Movie,
    pub frames: RangeInclusive<i64>,
    /// The time on the movie's clock at which each of those starts, and the one after them.
    pub time: ByFrame<'a, f64>,
    /// Its share of the picture. The sound keeps its power through a cross-fade.
    pub share: ByFrame<'a, f64>,
}

#[derive(Default)]
pub struct Edit<'a> {
    /// The movie that sets the pace and the timecode, and the frame of it that is shown, counted from 0.
    pub lead: Option<(&'a Movie, ByFrame<'a, usize>)>,
    pub cues: Vec<Cue<'a>>,
    /// Movies that are shown and not heard, each with the reason.
    pub muted: Vec<(&'a Movie, &'static str)>,
}

impl Output<'_> {
    pub fn rate(&self, natural: &Natural) -> Ratio {
        self.stated_rate().or(natural.tags.rate).unwrap_or(USUAL_RATE)
    }

    fn is_heard(&self, movie: &Movie) -> bool {
        !movie.stream.tracks.is_empty() && !matches!(self.matches.try_get_one(NO_SOUND), Ok(Some(true)))
    }

    /// The seconds at which each frame that is written starts and the last ends, and whether those are even. `--fps`
    /// evens them, unless they have sound to keep step with.
    pub(super) fn times(&self, rate: Ratio, has_sound: bool) -> (Vec<f64>, bool) {
        let keeps_pace = |movie: &Movie| self.stated_rate().is_none() || (has_sound && self.is_heard(movie));
        let lead = self.edit.lead.as_ref().filter(|(movie, _)| !movie.clock.is_even() && keeps_pace(movie));
        let mut frames = 0.0;
        let ends = self.picked.frames.clone().map(|frame| {
            frames += lead.map_or(1.0, |(Movie { clock, .. }, shown)| {
                (clock.time(shown(frame) + 1) - clock.time(shown(frame))) * clock.rate.value()
            });
            frames / rate.value()
        });
        ([0.0].into_iter().chain(ends).collect(), lead.is_none())
    }

    pub(super) fn timecode(&self, rate: Ratio) -> Option<Timecode> {
        let (Movie { stream, clock, .. }, shown) = self.edit.lead.as_ref()?;
        let elapsed = (clock.time(shown(*self.picked.frames.start())) - clock.time(0)) * clock.rate.value();
        Some(stream.timecode?.later_by(elapsed.round() as i64, clock.rate).at_rate(clock.rate, rate))
    }

    /// That of all its movies, if they agree and keep their lines.
    pub(super) fn is_top_first(&self) -> Option<bool> {
        let streams = self.edit.cues.iter().map(|cue| &cue.movie.stream);
        let orders = streams.map(|own| own.is_top_first.filter(|_| own.size.y == self.framing.frame.size.y));
        orders.reduce(|all, own| all.filter(|_| all == own))?
    }

    /// Names each movie whose sound is not kept. With a `reason`, none is.
    pub(super) fn name_lost_sound(&self, reason: Option<&'static str>) {
        let cued = self.edit.cues.iter().filter_map(|cue| Some((cue.movie, reason?)));
        for (movie, reason) in cued.chain(self.edit.muted.iter().copied()) {
            if self.is_heard(movie) {
                report::warn(format_args!("{}: its sound is left out, since {reason}", movie.path.display()));
            }
        }
    }

    pub(super) fn parts(&self, times: &[f64], rate: Ratio) -> Vec<MoviePart<'_>> {
        let (start, mut parts) = (*self.picked.frames.start(), Vec::new());
        for Cue { movie, frames, time, share } in self.edit.cues.iter().filter(|cue| self.is_heard(cue.movie)) {
            let (first, after) = (start.max(*frames.start()), self.picked.frames.end().min(frames.end()) + 1);
            if first >= after {
                continue;
            }
            let played = |frame: i64| times[(frame - start) as usize];
            let gains = (first..=after).map(|frame| (played(frame), share(frame).clamp(0.0, 1.0).sqrt() as f32));
            let part = MoviePart { movie, source: [first, after].map(time), gains: gains.collect() };
            let slip =
                |frame: i64| ((time(frame) - time(first)) / part.speed() - (played(frame) - played(first))).abs();
            let worst = (first..after).map(slip).fold(0.0, f64::max);
            if worst * rate.value() > 1.0 {
                let path = movie.path.display();
                report::warn(format_args!(
                    "{path}: its sound is up to {worst:.2} s out of step, since its pace is not the result's"
                ));
            }
            parts.push(part);
        }
        parts
    }
}
