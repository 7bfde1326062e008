//! Results that hold all frames in one file.

use super::{Draw, Natural, Output};
use crate::cli::movie::{Container, MovieEncoder, Sound};
use crate::cli::protected::Protected;
use crate::cli::{gif, report};
use crate::error::{Error, Result};
use crate::picture::{Channels, Depth, PixelFormat, Profile};

impl Output<'_> {
    pub(super) fn check_whole(&self, inputs: &Protected) -> Result<()> {
        if self.matches.get_flag("resume") {
            return Err(Error::file(self.path, "a movie is written whole: --resume needs numbered frames"));
        }
        inputs.check(self.path)
    }

    pub(super) fn write_gif(&self, natural: &Natural, draw: Draw) -> Result<()> {
        let all: Vec<i64> = self.picked.frames.clone().collect();
        let schedule = gif::schedule(&self.times(self.rate(natural), false).0);
        self.name_lost_sound(Some("a GIF holds none"));
        let (frames, delays): (Vec<i64>, Vec<u16>) =
            schedule.into_iter().map(|(index, delay)| (all[index], delay)).unzip();
        if frames.len() < all.len() {
            let (path, shown, count) = (self.path.display(), frames.len(), all.len());
            report::warn(format_args!(
                "{path}: a GIF plays at most 50 frames a second, so it has {shown} of the {count}"
            ));
        }
        let (stored, frame) =
            ((natural, PixelFormat::new(Depth::U8, Channels::Rgba), &Profile::Standard), self.framing.frame);
        gif::write(self.path, frame.size, frame.pixel_aspect, &delays, &mut |deliver| {
            self.for_each(&frames, stored, draw, &mut |_, picture, _| deliver(picture))
        })
    }

    pub(super) fn write_movie(&self, container: Container, natural: &Natural, draw: Draw) -> Result<()> {
        let rate = self.rate(natural);
        let (times, is_even) = self.times(rate, true);
        self.name_lost_sound(None);
        let encoder = MovieEncoder {
            path: self.path,
            container,
            size: self.framing.frame.size,
            rate,
            tags: &natural.tags,
            has_alpha: natural.format.channels.has_alpha(),
            times: (!is_even).then_some(&times),
            timecode: self.timecode(rate),
            is_top_first: self.is_top_first(),
            sound: Sound::new(&self.parts(&times, rate), times[times.len() - 1], container, self.path)?,
        };
        let (frames, (format, profile)): (Vec<i64>, _) = (self.picked.frames.clone().collect(), encoder.takes());
        encoder.write(&mut |deliver| {
            self.for_each(&frames, (natural, format, &profile), draw, &mut |_, picture, _| deliver(picture))
        })
    }
}
