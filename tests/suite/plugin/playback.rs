//! How much a frame fetches, and that what is remembered of other frames never goes stale.

use std::ops::RangeInclusive;
use std::sync::Arc;

use glam::DVec2;

use super::footage::{at, moving};
use super::scene;
use crate::host::Host;
use crate::host::node::{Node, Request};
use crate::host::opengl::OpenGl;
use crate::host::personality::*;

fn fetches(node: &Node, work: impl FnOnce()) -> usize {
    node.log().fetched.clear();
    work();
    node.log().fetched.len()
}

/// Shifts From on these frames, and tells the plug-in nothing.
fn change_upstream(node: &Node, frames: RangeInclusive<f64>) {
    let clip = node.find_clip("SourceFrom").unwrap();
    let mut footage = clip.footage.lock().unwrap();
    let footage = footage.as_mut().unwrap();
    let color = Arc::clone(&footage.color);
    footage.color =
        Arc::new(move |place, time| color(place + DVec2::X * 2.0 * f64::from(frames.contains(&time)), time));
}

#[test]
fn footage_takes_four_pictures_a_frame_and_a_slider_two() {
    let (host, opengl) = (Host::load(NATRON), OpenGl::new());
    for opengl in [None, Some(&opengl)] {
        let node = moving(&host);
        node.ask("OfxActionPurgeCaches", 1.0, "");
        node.set("solveEvery", 4.0);
        scene::set_frame_range(&node, [1.0, 100.0]);
        let render = |time: i32| drop(node.render(Request { opengl, ..at(time.into()) }));
        assert_eq!(fetches(&node, || (1..=8).for_each(render)), 4 * 8);
        for (name, value) in [("alpha", 0.3), ("extrapolation", 0.2), ("stiffness", 2.0)] {
            node.set(name, value);
            assert_eq!(fetches(&node, || render(8)), 2, "{name}");
        }
    }
}

#[test]
fn memory_levels_off_in_playback_and_the_anchors_matches_stay() {
    let host = Host::load(NATRON);
    let (node, other) = (moving(&host), scene::guided(&host, GENERAL));
    other.set("stiffness", 2.0);
    other.render(at(1.0));
    node.choose("quality", "Draft");
    node.set("solveEvery", 2.0);
    let cached_after = |time: i32| {
        node.render(at(time.into()));
        node.cached_bytes()
    };
    let cached: Vec<f64> = (1..=48).map(cached_after).collect();
    assert!(cached[47] < 1.02 * cached[41] && cached[47] < 3.0 * cached[3], "{cached:?}");
    let submissions = |node: &Node, time: f64| {
        let before = node.work_done()[3];
        node.render(at(time));
        node.work_done()[3] - before
    };
    assert!(submissions(&node, 39.0) + 10.0 < submissions(&node, 3.0), "the first anchors are solved again");
    other.render(at(1.0));
    assert_eq!(other.log().solves, 1, "another node keeps its own");
}

#[test]
fn stills_with_a_duration_take_two_pictures_and_no_new_memory() {
    let host = Host::load(NUKE);
    let node = scene::guided(&host, GENERAL);
    scene::set_frame_range(&node, [1.0, 100.0]);
    node.render(at(2.0));
    let before = node.work_done();
    assert_eq!(fetches(&node, || (3..=30).for_each(|time| drop(node.render(at(time.into()))))), 2 * 28);
    assert_eq!(node.work_done()[0] - before[0], 2.0 * 28.0 * 160.0 * 120.0 * 16.0, "each picture is hashed once");
}

#[test]
fn a_change_upstream_is_noticed_without_notice_or_identifiers() {
    let host = Host::load(NUKE);
    // Each with the frames that are rendered first, those that then change, and the next render.
    let cases: [(&[f64], RangeInclusive<f64>, f64); 6] = [
        (&[2.0], 0.0..=99.0, 3.0),
        (&[2.0], 5.0..=5.0, 2.0),
        (&[4.0, 5.0], 0.0..=99.0, 6.0),
        (&[2.0, 8.0], 5.0..=5.0, 2.0),
        (&[2.0, 3.0], 4.0..=5.0, 4.0),
        (&[4.0, 5.0], 5.0..=5.0, 6.0),
    ];
    for (first, changed, next) in cases {
        let node = moving(&host);
        node.set("solveEvery", 4.0);
        let before = scene::reopened(&host, &node).render(at(next));
        first.iter().for_each(|time| drop(node.render(at(*time))));
        change_upstream(&node, changed.clone());
        let (after, fresh) = (node.render(at(next)), scene::reopened(&host, &node).render(at(next)));
        assert!(after == fresh && fresh != before, "{first:?}, {changed:?}, {next}");
    }
}

#[test]
fn a_new_run_and_a_frame_that_is_fetched_again_show_a_change_elsewhere() {
    let host = Host::load(NUKE);
    let other = scene::guided(&host, GENERAL);
    let hints: [&dyn Fn(&Node); 2] =
        [&|node| node.begin_sequence([1.0, 9.0]), &|_| drop(other.ask("OfxActionPurgeCaches", 1.0, ""))];
    for hint in hints {
        let node = moving(&host);
        node.set("solveEvery", 4.0);
        node.render(at(2.0));
        change_upstream(&node, 5.0..=5.0);
        hint(&node);
        let after = node.render(at(3.0));
        other.ask("OfxActionPurgeCaches", 1.0, "");
        assert!(after == scene::reopened(&host, &node).render(at(3.0)));
    }
}
