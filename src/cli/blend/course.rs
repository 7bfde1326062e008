//! The weights that the flags give, over time.

use clap::ArgMatches;
use glam::FloatExt;

use crate::error::{Error, Result};
use crate::morph::blend::Weights;

/// The sets of weights that an animation passes through, each with one weight a picture.
#[derive(Clone)]
pub struct WeightSets(pub Vec<Vec<f64>>);

impl WeightSets {
    pub fn parse(text: &str) -> std::result::Result<Self, String> {
        let weight = |text: &str| {
            let (least, most) = Weights::RANGE.into_inner();
            let number = text.trim().parse().ok().filter(|number| Weights::RANGE.contains(number));
            number.ok_or_else(|| format!("\"{text}\" is not a number from {least} to {most}"))
        };
        text.split(':').map(|set| set.split(',').map(weight).collect()).collect::<std::result::Result<_, _>>().map(Self)
    }

    /// The weights of the flag `own`, or else of `--weights`, or else equal ones.
    pub fn read(matches: &ArgMatches, own: &str, count: usize) -> Result<Self> {
        let given = [own, "weights"].into_iter().find_map(|name| Some((name, matches.get_one::<Self>(name)?)));
        let Some((name, course)) = given else { return Ok(Self(vec![vec![1.0; count]])) };
        if let Some(set) = course.0.iter().find(|set| set.len() != count) {
            return Err(Error::Invalid(format!(
                "--{name} needs a weight for each of {count} pictures, not {}",
                set.len()
            )));
        }
        if course.0.len() > 1 && !matches.contains_id("frames") {
            return Err(Error::Invalid(format!("--{name} has several sets of weights, which need --frames")));
        }
        Ok(course.clone())
    }

    /// `time` runs from 0 to 1. Each set counts by its proportions, or one with larger numbers would linger.
    pub fn at(&self, time: f64, picture: usize) -> f64 {
        let (sets, last) = (&self.0, self.0.len() - 1);
        if last == 0 {
            return sets[0][picture];
        }
        let share = |set: &[f64]| {
            // In rising order, so that the pictures' order does not show in the last bit.
            let mut sorted = set.to_vec();
            sorted.sort_by(f64::total_cmp);
            set[picture] / sorted.iter().sum::<f64>()
        };
        let before = (time * last as f64) as usize;
        share(&sets[before]).lerp(share(&sets[(before + 1).min(last)]), time * last as f64 - before as f64)
    }
}
