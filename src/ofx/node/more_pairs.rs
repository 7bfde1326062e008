//! The pairs for which a host has no parameters left, with their keyframes, as one hidden text.
//!
//! Each has a line with its number and both ends: `257 10,20 1:30,40/2:31,40t`. An end is a place, or keyframes with
//! their frames, and `t` marks one that tracking has set. Projects store it, so it never changes.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use glam::DVec2;

use super::pairs::{End, Slot};
use crate::error::{Error, Result};
use crate::guide::GuidePair;
use crate::panics::lock;
use crate::setup::{Keyframe, Keys};

#[derive(Clone, Default, Debug, PartialEq)]
pub struct MorePairs(BTreeMap<Slot, GuidePair<Keys<DVec2>>>);

/// A frame of footage reads the node at many others, and the text can be long.
static LAST_PARSED: Mutex<Option<(String, Arc<MorePairs>)>> = Mutex::new(None);

fn parse_place(text: &str) -> Option<DVec2> {
    let (x, y) = text.split_once(',')?;
    Some(DVec2::new(x.parse().ok()?, y.parse().ok()?)).filter(|place| place.is_finite())
}

fn parse_end(text: &str) -> Option<Keys<DVec2>> {
    let key = |text: &str| {
        let (frame, place) = text.split_once(':')?;
        let frame = frame.parse().ok().filter(|frame: &f64| frame.is_finite())?;
        Some(Keyframe { frame, value: parse_place(place.trim_end_matches('t'))?, tracked: place.ends_with('t') })
    };
    parse_place(text).map(Keys::Still).or_else(|| {
        let keys: Vec<Keyframe<DVec2>> = text.split('/').map(key).collect::<Option<_>>()?;
        keys.is_sorted_by(|first, second| first.frame < second.frame).then_some(Keys::Moving(keys))
    })
}

fn parse_line(line: &str) -> Option<(Slot, GuidePair<Keys<DVec2>>)> {
    let [number, from, to] = line.split_whitespace().collect::<Vec<&str>>()[..] else { return None };
    let slot = Slot::parse(number).filter(|slot| !slot.has_parameters())?;
    Some((slot, GuidePair { from: parse_end(from)?, to: parse_end(to)? }))
}

fn end_text(keys: &Keys<DVec2>) -> String {
    let key = |Keyframe { frame, value, tracked }: &Keyframe<DVec2>| {
        format!("{frame}:{},{}{}", value.x, value.y, if *tracked { "t" } else { "" })
    };
    match keys {
        Keys::Still(place) => format!("{},{}", place.x, place.y),
        Keys::Moving(keys) => keys.iter().map(key).collect::<Vec<String>>().join("/"),
    }
}

impl MorePairs {
    pub fn parse(text: String) -> Result<Arc<Self>> {
        if let Some((_, parsed)) = lock(&LAST_PARSED).as_ref().filter(|(last, _)| *last == text) {
            return Ok(Arc::clone(parsed));
        }
        let pair = |(line, number): (&str, usize)| {
            let fault = || format!("the pairs past 256 are damaged at their line {number}: undo, or press Delete All");
            parse_line(line).ok_or_else(|| Error::Invalid(fault()))
        };
        let lines = text.split([';', '\n']).filter(|line| !line.trim().is_empty());
        let parsed = Arc::new(Self(lines.zip(1..).map(pair).collect::<Result<_>>()?));
        if !parsed.0.is_empty() {
            *lock(&LAST_PARSED) = Some((text, Arc::clone(&parsed)));
        }
        Ok(parsed)
    }

    /// All on one line, since some hosts store no more of a plain text.
    pub fn text(&self) -> String {
        let line =
            |(slot, GuidePair { from, to }): (&Slot, &_)| format!("{} {} {}", slot.0, end_text(from), end_text(to));
        self.0.iter().map(line).collect::<Vec<String>>().join(";")
    }

    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        self.0.keys().copied()
    }

    pub fn keys(&self, end: End) -> Option<&Keys<DVec2>> {
        self.0.get(&end.slot).map(|pair| &pair[end.side])
    }

    /// Adds the pair if it is new.
    pub fn keys_mut(&mut self, end: End) -> &mut Keys<DVec2> {
        &mut self.0.entry(end.slot).or_insert_with(|| GuidePair::from_fn(|_| Keys::Still(DVec2::ZERO)))[end.side]
    }

    pub fn retain(&mut self, is_kept: impl Fn(Slot) -> bool) {
        self.0.retain(|slot, _| is_kept(*slot));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_text_survives_and_damage_is_named() {
        let text = "257 10,-20.5 1:30,40/2.5:31,40t;9000 0:1,2 0.001,3";
        assert_eq!(MorePairs::parse(text.to_owned()).unwrap().text(), text);
        for (good, bad) in [("257", "256"), ("-20.5", "NaN"), ("2.5:", "1:"), (" 1:", " "), ("10,", "")] {
            assert!(MorePairs::parse(text.replacen(good, bad, 1)).unwrap_err().to_string().contains("line 1"), "{bad}");
        }
    }
}
