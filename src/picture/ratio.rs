//! Frame rates and pixel aspects as the fractions that files hold.

use std::fmt;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ratio(pub u32, pub u32);

impl Ratio {
    /// The simplest fraction that is the positive `value` at a float's precision, or else a near one, with neither
    /// part above `largest`.
    pub fn near(value: f64, largest: u32) -> Self {
        let (mut before, mut last, mut rest) = ([0.0, 1.0], [1.0, 0.0], value);
        while (last[0] / last[1] / value - 1.0).abs() > 2e-7 {
            let next = [0, 1].map(|part| rest.floor() * last[part] + before[part]);
            if next.iter().any(|part| *part > f64::from(largest)) {
                break;
            }
            (before, last, rest) = (last, next, rest.fract().recip());
        }
        Self((last[0] as u32).max(1), (last[1] as u32).max(1))
    }

    /// A rate of frames a second. 23.976, 29.97 and their like stand for the broadcast rates, which are over 1001.
    pub fn of_rate(rate: f64) -> Option<Self> {
        let whole = (rate * 1.001).round();
        let is_broadcast = [12.0, 15.0, 24.0, 30.0, 48.0, 60.0, 96.0, 120.0, 240.0].contains(&whole)
            && (rate - whole / 1.001).abs() < 0.005;
        let ratio = || if is_broadcast { Self(1000 * whole as u32, 1001) } else { Self::near(rate, 1 << 24) };
        (1e-3..=1e4).contains(&rate).then(ratio)
    }

    pub fn value(self) -> f64 {
        f64::from(self.0) / f64::from(self.1)
    }
}

/// A rate, as a number or as a fraction.
impl FromStr for Ratio {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let (above, below) = text.split_once('/').unwrap_or((text, "1"));
        let number = |text: &str| text.trim().parse::<f64>().map_err(drop);
        Self::of_rate(number(above)? / number(below)?).ok_or(())
    }
}

impl fmt::Display for Ratio {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}/{}", self.0, self.1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_are_exact_fractions() {
        let rates = ["23.976", "23.98", "24000/1001", "29.97", "59.94", "24", "12.5", "100/3", "0.1", "23.9"];
        let exact = "24000/1001 24000/1001 24000/1001 30000/1001 60000/1001 24/1 25/2 100/3 1/10 239/10";
        assert_eq!(rates.map(|text| text.parse::<Ratio>().unwrap().to_string()).join(" "), exact);
        assert!(["0/0", "1/0", "-5", "nan", "fast"].iter().all(|text| text.parse::<Ratio>().is_err()));
        assert_eq!(Ratio::near(f64::from(10.0_f32 / 11.0), 65535), Ratio(10, 11));
    }
}
