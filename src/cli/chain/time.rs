//! A time as a list gives it.

use crate::cli::movie::Timecode;
use crate::picture::Ratio;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Time {
    Frames(i64),
    Seconds(f64),
    Code(Timecode),
}

/// With a point or a comma before its decimals.
fn number(text: &str) -> Option<f64> {
    text.trim().replace(',', ".").parse().ok().filter(|own: &f64| (0.0..1e9).contains(own))
}

impl Time {
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.to_lowercase();
        let amount = text.trim_end_matches(char::is_alphabetic);
        let clock = || amount.split(':').try_fold(0.0, |sum, own| Some(60.0 * sum + number(own)?));
        match (&text[amount.len()..], amount.matches([':', ';']).count()) {
            ("" | "f" | "fr" | "frame" | "frames", 0) => {
                number(amount).filter(|own| own.fract() == 0.0).map(|own| Self::Frames(own as i64))
            }
            ("s" | "sec" | "second" | "seconds", 0) | ("", 1 | 2) => clock().map(Self::Seconds),
            ("", 3) => Timecode::parse(amount).map(Self::Code),
            _ => None,
        }
    }

    /// As a length. None for a timecode with more frames than a second has.
    pub fn frames(self, rate: Ratio) -> Option<f64> {
        match self {
            Self::Frames(count) => Some(count as f64),
            Self::Seconds(seconds) => Some(seconds * rate.value()),
            Self::Code(code) => code.fits(rate).then(|| code.count(rate) as f64),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_frames_seconds_or_timecode_and_nothing_is_guessed() {
        let frames = |text: &str| Time::parse(text).and_then(|own| own.frames(Ratio(24, 1)));
        for text in ["36", "36.0", "36 frames", "1.5s", "1,5 S", "0:01.5", "00:00:01,5", "00:00:01:12"] {
            assert_eq!(frames(text), Some(36.0), "{text}");
        }
        for text in ["1.5", "-3", "soon", "nan", "2m", "00:00:01:24", "1:2:3:4:5", "#REF!"] {
            assert_eq!(frames(text), None, "{text}");
        }
    }
}
