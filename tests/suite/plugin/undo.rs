//! One action is one undo step, which gives back exactly what was there. And no click is lost.

use glam::DVec2;

use super::footage::moving;
use super::scene::{self, ENDS};
use super::shapes::click;
use crate::host::node::{Node, Request, WHOLE};
use crate::host::params::Setting;
use crate::host::personality::*;
use crate::host::{BLEND, Host, native, sys::*};

type Act<'a> = (&'a str, &'a dyn Fn(&Node));

/// What a project would hold, but for what only steers editing.
fn state(node: &Node) -> Vec<(String, Setting)> {
    let mut saved = node.saved();
    saved.retain(|(name, _)| !name.starts_with("selected") && !["tool", "nodeId"].contains(&name.as_str()));
    for (name, setting) in &mut saved {
        let used = if setting.keys.is_empty() { 1 + usize::from(node.param(name).kind() == "Double2D") } else { 0 };
        setting.numbers[used..].fill(0.0);
    }
    saved
}

fn assert_state(node: &Node, expected: &[(String, Setting)], what: &str) {
    let differing: Vec<_> = state(node).into_iter().zip(expected).filter(|(own, other)| own != *other).collect();
    assert!(differing.is_empty(), "{} {what}: {:?}", node.personality.name, differing[0]);
}

/// Does each, undoes all and redoes all.
fn check_steps(node: &Node, acts: &[Act]) {
    let mut states = vec![state(node)];
    for (what, act) in acts {
        act(node);
        assert!(state(node) != states[states.len() - 1], "{what} did nothing: {:?}", node.log().messages);
        assert_eq!(node.log().undo_steps.len(), states.len(), "{} {what}", node.personality.name);
        states.push(state(node));
    }
    for (expected, (what, _)) in states.iter().zip(acts).rev() {
        node.undo();
        assert_state(node, expected, &format!("undoing {what}"));
    }
    for (expected, (what, _)) in states[1..].iter().zip(acts) {
        node.redo();
        assert_state(node, expected, &format!("redoing {what}"));
    }
}

#[test]
fn every_gesture_button_and_import_is_one_step_that_is_undone_and_redone_exactly() {
    for personality in [NATRON, NUKE, FLAME] {
        let host = Host::load(personality);
        let (node, file) = (moving(&host), |name: &str| native::folder().join(name).to_str().unwrap().to_owned());
        node.choose("quality", "Draft");
        node.set("trackFrames", 2.0);
        node.key("point1To", 1.0, ENDS[1]);
        node.key("point1To", 9.0, ENDS[1] - 8.0);
        node.key("alpha", 1.0, DVec2::X * 0.5);
        std::fs::write(file("undo.pts.txt"), "20 30\n90 60\n").unwrap();
        std::fs::write(file("undo.nk"), "Tracker3 {\n track1 {{curve x1 40 50} {curve x1 40 44}}\n}\n").unwrap();
        let files = [
            ("setupFile", "undo.json"),
            ("pointsFile", "undo.txt"),
            ("landmarksFrom", "undo.pts.txt"),
            ("landmarksTo", "undo.pts.txt"),
            ("workFileFrom", "undo.nk"),
        ];
        files.into_iter().for_each(|(id, name)| node.set_text(id, &file(name)));
        ["exportSetup", "exportPoints"].into_iter().for_each(|id| node.press(id));
        node.render(Request { interactive: true, ..WHOLE });
        let press = |id: &'static str| move |node: &Node| node.press(id);
        check_steps(
            &node,
            &[
                ("a click", &|node| click(node, DVec2::new(70.0, 90.0))),
                ("a drag of a keyed end", &|node| node.stroke(ENDS[1], ENDS[1] + 6.0)),
                ("a nudge", &|node| assert!(node.type_key(kOfxKey_Left))),
                ("the delete key", &|node| assert!(node.type_key(kOfxKey_Delete))),
                ("Suggest Points", &press("suggestPoints")),
                ("Set Key", &press("setKey")),
                ("Track Ahead", &press("trackForward")),
                ("Remove Key", &press("removeKey")),
                ("Delete All", &press("clearShapes")),
                ("Add Pair", &press("addPair")),
                ("Add Mesh", &press("addMesh")),
                ("Delete Shape", &press("deleteShape")),
                ("Use Current Frame", &press("useCurrentFrom")),
                ("Import Points", &press("importPoints")),
                ("Import Landmarks", &press("importLandmarks")),
                ("Delete Pair", &press("deletePair")),
                ("Import Shapes", &press("importShapes")),
                ("Import Setup", &press("importSetup")),
                ("the key for the view", &|node| assert!(node.type_key(kOfxKey_v))),
            ],
        );
    }
}

#[test]
fn the_blends_points_and_following_are_undone_in_natron() {
    let host = Host::load_effect(NATRON, BLEND);
    let node = host.create(GENERAL);
    (0..2).for_each(|side| node.connect(&format!("Source{}", side + 1), Some(scene::footage(side))));
    check_steps(
        &node,
        &[
            ("a click", &|node| click(node, ENDS[0])),
            ("Add Point", &|node| node.press("addPoint")),
            ("Follow Footage", &|node| node.set("followFootage", true)),
            ("Delete Point", &|node| node.press("deletePoint")),
            ("Delete All", &|node| node.press("clearShapes")),
        ],
    );
}

#[test]
fn clicks_and_undos_during_a_render_all_arrive_and_fetch_no_picture() {
    let host = Host::load(NATRON);
    let node = scene::connected(&host, GENERAL);
    node.choose("view", "Side by side");
    node.choose("tool", "Outlines a layer");
    node.choose("selectedPath", "Scissors");
    let used = || (1..=30).filter(|number| node.get(&format!("point{number}On")).x == 1.0).count();
    node.while_rendering(|| {
        for step in 0..21 {
            click(&node, DVec2::new(-60.0, 60.0) + 50.0 * DVec2::from_angle(f64::from(step) * 0.28));
        }
    });
    assert_eq!((used(), node.log().undo_steps.len()), (21, 21));
    assert!(node.text("shapes").ends_with(",19,20,21") && node.log().fetched.is_empty());
    node.while_rendering(|| (0..3).for_each(|_| node.undo()));
    assert_eq!(used(), 18);
    node.while_rendering(|| node.redo());
    assert_eq!(used(), 19);
    // The render ends between an undo and its redo.
    node.while_rendering(|| {
        click(&node, DVec2::new(-60.0, 60.0) + 50.0 * DVec2::from_angle(19.0 * 0.28));
        node.undo();
    });
    assert_eq!(used(), 19);
    node.redo();
    assert_eq!((used(), node.log().undo_steps.len()), (20, 20));
}
