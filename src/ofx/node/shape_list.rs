//! The text that says which pairs make up each shape.
//!
//! It has a line for each: `curve path=spline pairs=3,4,5`, `curve from=1,2 to=1,2,9` or `matte layer=2 from=6,7,8`.
//! A suggested pair also has `at=` and both its places as they were suggested. Once it is moved, by whatever means, it
//! is the artist's own. The text has none of the characters that Nuke's TCL would act on.

use std::collections::BTreeSet;

use glam::DVec2;

use super::drawing::DrawnShape;
use super::pairs::{self, End, Slot};
use crate::error::{Error, Result};
use crate::guide::{GuidePair, Side};
use crate::settings::{Firmness, ShapeKind, Sides, Style};

const LISTS: [(&str, Sides); 3] = [("pairs=", Sides::Both), ("from=", Sides::From), ("to=", Sides::To)];

const SUGGESTED_AT: &str = "at=";

/// Where an end is now.
pub type Places<'a> = &'a dyn Fn(End) -> DVec2;

fn coordinates(drawn: &DrawnShape, places: Places) -> impl Iterator<Item = f64> {
    drawn.all_ends().flat_map(move |end| places(end).to_array())
}

fn parse_slot(text: &str) -> Result<Slot> {
    Slot::parse(text).ok_or_else(|| Error::Invalid(format!("\"{text}\" is not a pair from 1 to {}", pairs::MOST)))
}

fn parse_line(line: &str, places: Places) -> Result<DrawnShape> {
    let list = |word: &'_ str| LISTS.into_iter().find(|(prefix, _)| word.starts_with(prefix));
    let slots_on = |side: Side| {
        let lists = line.split_whitespace().filter_map(|word| Some((word, list(word)?)));
        match lists.filter(|(_, (_, sides))| side.is_among(*sides)).collect::<Vec<_>>()[..] {
            [] if line.split_whitespace().any(|word| list(word).is_some()) => Ok(Vec::new()),
            [(word, (prefix, _))] => word[prefix.len()..].split(',').map(parse_slot).collect(),
            _ => Err(Error::Invalid("it needs one list like pairs=1,2,3, or from=1,2,3 for a region".to_owned())),
        }
    };
    let slots = GuidePair::try_from_fn(slots_on)?;
    let words = line.split_whitespace().filter(|word| list(word).is_none() && !word.starts_with(SUGGESTED_AT));
    let mut drawn = DrawnShape { style: Style::from_words(words)?, slots }.checked()?;
    let before =
        line.split_whitespace().filter_map(|word| word.strip_prefix(SUGGESTED_AT)).flat_map(|own| own.split(','));
    let is_moved = |(before, now): (&str, f64)| !before.parse().is_ok_and(|before: f64| (before - now).abs() < 0.02);
    if drawn.style.is_suggested() && before.zip(coordinates(&drawn, places)).any(is_moved) {
        drawn.style.firmness = Firmness::Firm;
    }
    Ok(drawn)
}

/// Pairs that are not `used` are left out. Those that no line names are plain points, and come first.
pub fn parse(text: &str, used: BTreeSet<Slot>, places: Places) -> Result<Vec<DrawnShape>> {
    let (mut loose, mut listed) = (used, Vec::new());
    for (line, number) in text.split(['\n', '\r', ';']).filter(|line| !line.trim().is_empty()).zip(1..) {
        let mut drawn =
            parse_line(line, places).map_err(|error| Error::Invalid(format!("Shape List, line {number}: {error}")))?;
        for side in Side::BOTH {
            let mut seen = BTreeSet::new();
            drawn.slots[side].retain(|slot| loose.contains(slot) && seen.insert(*slot));
        }
        if drawn.style.kind == ShapeKind::Grid && drawn.checked().is_err() {
            // A mesh that has lost a node still guides by the rest.
            drawn.style.kind = ShapeKind::Point;
        }
        if let Ok(drawn) = drawn.checked() {
            drawn.all_ends().for_each(|end| _ = loose.remove(&end.slot));
            listed.push(drawn);
        }
    }
    let point = |slot: Slot| DrawnShape { style: Style::default(), slots: GuidePair::from_fn(|_| vec![slot]) };
    Ok(loose.into_iter().map(point).chain(listed).collect())
}

fn line(drawn @ DrawnShape { style, slots }: &DrawnShape, places: Places) -> String {
    let lists = if slots.from == slots.to { vec![(0, &slots.from)] } else { vec![(1, &slots.from), (2, &slots.to)] };
    let list = |(index, slots): (usize, &Vec<Slot>)| {
        format!(" {}{}", LISTS[index].0, slots.iter().map(|slot| slot.0.to_string()).collect::<Vec<String>>().join(","))
    };
    let line =
        style.to_words() + &lists.into_iter().filter(|(_, slots)| !slots.is_empty()).map(list).collect::<String>();
    if !style.is_suggested() {
        return line;
    }
    format!(
        "{line} {SUGGESTED_AT}{}",
        coordinates(drawn, places).map(|own| format!("{own:.2}")).collect::<Vec<String>>().join(",")
    )
}

pub fn text(shapes: &[DrawnShape], places: Places) -> String {
    shapes
        .iter()
        .filter(|drawn| drawn.style != Style::default() || drawn.slots.from != drawn.slots.to)
        .map(|drawn| line(drawn, places))
        .collect::<Vec<String>>()
        .join("\n")
}
