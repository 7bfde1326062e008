//! The tracks of Nuke's Tracker nodes. Their offsets only move the pattern that is sought, and not the track.

use super::animation::knob_channel;
use super::script::{Item, NukeNode, Result};
use crate::setup::import::figure::ImportedFigure;
use crate::setup::import::notes::Remarks;

fn track<'a>(name: String, [x, y]: [Item<'a>; 2], notes: &mut Remarks) -> Result<'a, Option<ImportedFigure>> {
    let place = knob_channel(x)?.zip(knob_channel(y)?);
    if place.is_none() {
        notes.add("left out, with no keys but only an expression or nothing", &name);
    }
    Ok(place.map(|place| ImportedFigure::point(name, place.into())))
}

/// Tracker3 has four knobs. All but the first are idle until they are enabled.
pub fn knobs<'a>(node: &NukeNode<'a>, notes: &mut Remarks) -> Result<'a, Vec<ImportedFigure>> {
    let mut figures = Vec::new();
    for number in 1..=4 {
        let Some(knob) = node.knob(&format!("track{number}")) else { continue };
        let [x, y] = knob.items().collect::<Vec<Item>>()[..] else { return Err(knob.is_not("an x and a y")) };
        let is_enabled = node.knob(&format!("enable{number}")).map_or(number == 1, |enable| !enable.is("false"));
        if is_enabled || x.is_list {
            figures.extend(track(format!("track {number}"), [x, y], notes)?);
        }
    }
    Ok(figures)
}

/// Tracker4 has a table: its size, its columns, and a row for each track.
pub fn table<'a>(node: &NukeNode<'a>, notes: &mut Remarks) -> Result<'a, Vec<ImportedFigure>> {
    let Some(knob) = node.knob("tracks") else { return Ok(Vec::new()) };
    let [_, columns, rows] = knob.items().collect::<Vec<Item>>()[..] else {
        return Err(knob.is_not("a table of tracks"));
    };
    let column = |id: &str| {
        let position = columns.items().position(|column| column.items().nth(3).is_some_and(|own| own.is(id)));
        position.ok_or_else(|| columns.fault(format!("the table of tracks has no column {id}")))
    };
    let wanted = [column("name")?, column("track_x")?, column("track_y")?];
    let figure = |row: Item<'a>| match wanted.map(|column| row.items().nth(column)) {
        [Some(name), Some(x), Some(y)] => track(name.text.to_owned(), [x, y], notes),
        _ => Err(row.is_not("a track")),
    };
    rows.items().map(figure).filter_map(Result::transpose).collect()
}
