//! Nuke's Roto, RotoPaint, SplineWarp and Tracker nodes, in a script or as they are copied.

mod animation;
mod element;
mod old_tree;
mod script;
mod tracker;
mod tree;

use std::collections::HashMap;

use glam::UVec2;

use self::element::NukeShape;
use self::script::{NukeNode, Result};
use self::tree::JoinedShapes;
use super::Work;
use super::notes::{Remarks, listed};
use crate::guide::{GuidePair, MOST_POINTS};

const READ: [&str; 5] = ["Roto", "RotoPaint", "SplineWarp3", "Tracker3", "Tracker4"];
/// These do nothing to a picture, so nothing is lost with them.
const IDLE: [&str; 9] = ["Root", "Read", "Write", "Viewer", "Dot", "BackdropNode", "StickyNote", "Input", "Output"];

fn format(node: &NukeNode) -> Option<UVec2> {
    let mut numbers = node.knob("format")?.text.split_whitespace().map(|word| word.parse().ok());
    Some(UVec2::new(numbers.next()??, numbers.next()??)).filter(|size| size.min_element() > 0)
}

/// The one format of all that is read or reformatted; without any, that of the `chosen` nodes; else the project's.
fn size(nodes: &[NukeNode], chosen: &[&NukeNode]) -> Option<UVec2> {
    let of_classes = |classes: &'static [&str]| nodes.iter().filter(move |node| classes.contains(&node.class));
    let tiers: [Vec<Option<UVec2>>; 3] = [
        of_classes(&["Read", "Reformat"]).map(format).collect(),
        chosen.iter().filter_map(|node| format(node)).map(Some).collect(),
        of_classes(&["Root"]).map(format).collect(),
    ];
    let sizes = tiers.iter().find(|sizes| !sizes.is_empty())?;
    sizes[0].filter(|_| sizes.iter().all(|size| *size == sizes[0]))
}

fn shapes<'a>(node: &NukeNode<'a>, notes: &mut Remarks) -> Result<'a, (Vec<NukeShape>, Vec<JoinedShapes<'a>>)> {
    let Some(knob) = node.knob("curves") else { return Ok(Default::default()) };
    let (elements, joins) = match old_tree::read(knob) {
        Some(elements) => (elements?, Vec::new()),
        None => tree::read(knob)?,
    };
    let mut found = Vec::new();
    elements.into_iter().try_for_each(|element| element.gather(&[], &mut found, notes))?;
    Ok((found, joins))
}

/// A source lies in FROM and its destination in TO, unless the source is on the B input.
fn add_joined(work: &mut Work, drawn: &[NukeShape], joins: &[JoinedShapes], notes: &mut Remarks) {
    let mut unjoined: HashMap<&str, &NukeShape> = drawn.iter().map(|own| (own.figure.name.as_str(), own)).collect();
    for JoinedShapes { names, is_slid } in joins {
        let both = names.join(" with ");
        match names.map(|name| unjoined.remove(name)) {
            [Some(source), Some(destination)] if source.figure.is_like(&destination.figure) => {
                let [from, to] = if source.is_on_b { [destination, source] } else { [source, destination] };
                work.pairs.push(GuidePair { from, to }.map(|own| own.figure.clone()));
                if *is_slid {
                    notes.add("correspondence points left out", &both);
                }
            }
            _ => notes.add("joins left out, since a shape is missing or unlike its partner", &both),
        }
    }
    let rest = drawn.iter().map(|own| own.figure.name.as_str()).filter(|name| unjoined.contains_key(name));
    rest.for_each(|name| notes.add("left out, since the SplineWarp joins them to nothing", name));
}

/// If it is one of `several`, its name goes before those of its shapes.
fn add<'a>(work: &mut Work, node: &NukeNode<'a>, several: bool, notes: &mut Remarks) -> Result<'a, ()> {
    let (before, mut own) = ([work.figures.len(), work.pairs.len()], Remarks::default());
    match node.class {
        "Tracker3" => work.figures.extend(tracker::knobs(node, &mut own)?),
        "Tracker4" => work.figures.extend(tracker::table(node, &mut own)?),
        "SplineWarp3" => shapes(node, &mut own).map(|(drawn, joins)| add_joined(work, &drawn, &joins, &mut own))?,
        _ => work.figures.extend(shapes(node, &mut own)?.0.into_iter().map(|drawn| drawn.figure)),
    }
    let prefix = if several { format!("{:.40}.", node.name()) } else { String::new() };
    let paired = work.pairs[before[1]..].iter_mut().flat_map(|pair| [&mut pair.from, &mut pair.to]);
    work.figures[before[0]..].iter_mut().chain(paired).for_each(|figure| figure.prefix.clone_from(&prefix));
    notes.extend(own, &prefix);
    if [work.figures.len(), work.pairs.len()] == before {
        notes.add("nodes with nothing to import", node.name());
    }
    Ok(())
}

/// Of the node that has this `name`, or of all that are not disabled.
pub fn read(text: &str, name: Option<&str>, notes: &mut Remarks) -> std::result::Result<Work, String> {
    let nodes = script::nodes(text).map_err(|fault| fault.within(text))?;
    if nodes.is_empty() {
        return Err("it is neither a Nuke script nor After Effects keyframe data".to_owned());
    }
    let (mut chosen, others): (Vec<&NukeNode>, Vec<&NukeNode>) =
        nodes.iter().partition(|node| READ.contains(&node.class));
    if let Some(name) = name {
        let names: Vec<String> = chosen.iter().map(|node| format!("{:.80}", node.name())).collect();
        chosen.retain(|node| node.name() == name);
        if chosen.is_empty() {
            let others = if names.is_empty() { String::new() } else { format!(", only {}", listed(&names)) };
            return Err(format!("it has no Roto, SplineWarp or Tracker named {name}{others}"));
        }
    } else {
        let is_disabled = |node: &mut &NukeNode| node.knob("disable").is_some_and(|knob| knob.is("true"));
        chosen.extract_if(.., is_disabled).for_each(|node| notes.add("disabled nodes left out", node.name()));
        let others = others.iter().filter(|node| !IDLE.contains(&node.class));
        others.for_each(|node| notes.add("nodes of other kinds left out", node.class));
    }
    let mut work = Work { size: size(&nodes, &chosen), counts_from_bottom: true, ..Work::default() };
    for node in &chosen {
        if work.figures.len() + work.pairs.len() <= MOST_POINTS {
            add(&mut work, node, chosen.len() > 1, notes).map_err(|fault| fault.within(text))?;
        }
    }
    Ok(work)
}
