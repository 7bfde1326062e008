//! SMPTE timecode.

use std::fmt;

use crate::picture::Ratio;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timecode {
    /// Hours, minutes, seconds and frames.
    fields: [u32; 4],
    /// Whether it skips numbers to keep up with the clock, as a semicolon before the frames says.
    drops_frames: bool,
}

impl Timecode {
    pub fn parse(text: &str) -> Option<Self> {
        let numbers = text.split([':', ';']).map(|own| own.parse().ok().filter(|number| *number < 1000));
        let fields: [u32; 4] = numbers.collect::<Option<Vec<u32>>>()?.try_into().ok()?;
        (fields[1] < 60 && fields[2] < 60).then_some(Self { fields, drops_frames: text.contains(';') })
    }

    /// The frames of a second, and the numbers that nine minutes in ten skip.
    fn counting(self, rate: Ratio) -> [i64; 2] {
        let whole = (rate.value().round() as i64).max(1);
        [whole, if self.drops_frames && rate.1 == 1001 && whole % 30 == 0 { whole / 15 } else { 0 }]
    }

    pub fn fits(self, rate: Ratio) -> bool {
        i64::from(self.fields[3]) < self.counting(rate)[0]
    }

    /// The frames since midnight.
    pub fn count(self, rate: Ratio) -> i64 {
        let ([whole, skipped], [hours, minutes, seconds, frames]) = (self.counting(rate), self.fields.map(i64::from));
        let minutes = 60 * hours + minutes;
        (60 * minutes + seconds) * whole + frames - skipped * (minutes - minutes / 10)
    }

    pub fn later_by(self, frames: i64, rate: Ratio) -> Self {
        let ([whole, skipped], count) = (self.counting(rate), self.count(rate) + frames);
        let [minute, ten_minutes] = [60 * whole - skipped, 600 * whole - 9 * skipped];
        let number = count + skipped * (9 * (count / ten_minutes) + (count % ten_minutes - skipped).max(0) / minute);
        let seconds = number / whole;
        Self {
            fields: [seconds / 3600 % 24, seconds / 60 % 60, seconds % 60, number % whole].map(|own| own as u32),
            ..self
        }
    }

    /// The same moment, for a movie of another rate.
    pub fn at_rate(mut self, own: Ratio, other: Ratio) -> Self {
        self.fields[3] = (i64::from(self.fields[3]) * self.counting(other)[0] / self.counting(own)[0]) as u32;
        Self { drops_frames: self.counting(other)[1] > 0, ..self }
    }
}

impl fmt::Display for Timecode {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let ([hours, minutes, seconds, frames], mark) = (self.fields, if self.drops_frames { ';' } else { ':' });
        write!(formatter, "{hours:02}:{minutes:02}:{seconds:02}{mark}{frames:02}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dropped_numbers_are_skipped_but_in_each_tenth_minute() {
        let later =
            |text: &str, frames: i64, rate: Ratio| Timecode::parse(text).unwrap().later_by(frames, rate).to_string();
        let ntsc = Ratio(30000, 1001);
        assert_eq!(later("00:00:59;29", 1, ntsc), "00:01:00;02");
        assert_eq!(later("00:09:59;29", 1, ntsc), "00:10:00;00");
        assert_eq!(later("00:00:00;00", 107_892, ntsc), "01:00:00;00");
        assert_eq!(later("00:00:59:29", 1, ntsc), "00:01:00:00");
        assert_eq!(later("23:59:59:24", 2, Ratio(25, 1)), "00:00:00:01");
    }
}
