//! Problems, suggestions that give way, and a flopped To, in a node.

use glam::DVec2;

use super::scene::{self, ENDS, disc_in};
use super::shapes::click;
use crate::host::node::{Node, Request, WHOLE};
use crate::host::opengl::OpenGl;
use crate::host::personality::*;
use crate::host::{Host, PROJECT};

fn suggested(node: &Node) -> usize {
    node.text("shapes").matches("firmness=suggested").count()
}

#[test]
fn a_suggested_pair_becomes_the_artists_once_it_is_moved_in_the_viewer_or_the_panel() {
    let host = Host::load(NATRON);
    let node = scene::guided(&host, GENERAL);
    node.press("suggestPoints");
    let count = suggested(&node);
    assert!(count > 3);
    node.stroke(node.get("point2From"), node.get("point2From") + 3.0);
    node.set_place("point3To", node.get("point3To") + 1.0);
    node.press("addPair");
    assert_eq!(suggested(&node), count - 2);
    (0..2).for_each(|_| node.undo());
    node.set_place("point3To", node.get("point3To") - 1.0);
    node.press("addPair");
    assert_eq!(suggested(&node), count);
}

#[test]
fn next_problem_shows_the_mismatch_and_then_steps_through_what_it_numbers() {
    let (host, opengl) = (Host::load(Personality { overlay: Overlay::DrawSuite, ..NATRON }), OpenGl::new());
    let node = scene::guided(&host, GENERAL);
    scene::add_pair(&node, 2, [ENDS[0] + 16.0 * DVec2::X, ENDS[1] + 22.0 * DVec2::X]);
    let lines = || node.drawing(DVec2::ONE).iter().map(|stroke| stroke.ends.len()).collect::<Vec<usize>>();

    node.press("nextProblem");
    assert_eq!(node.get("view").x, 7.0);
    let (before, frame) = (lines(), node.render(WHOLE));
    assert!(frame.pixels.iter().any(|color| color.x - color.y > 0.5));
    assert!(lines().iter().sum::<usize>() > before.iter().sum());
    assert!(node.render(Request { opengl: Some(&opengl), ..WHOLE }).mean_difference(&frame) < 2e-4);
    node.undo();
    assert_eq!(node.get("view").x, 0.0);
    assert!(node.type_key(u32::from(b'n')) && node.get("view").x == 7.0);
}

#[test]
fn a_flopped_tos_ends_are_placed_where_they_show_and_kept_in_its_own_coordinates() {
    let (host, opengl) = (Host::load(NATRON), OpenGl::new());
    let (node, mirrored) = (scene::guided(&host, GENERAL), |place: DVec2| place.with_x(PROJECT[0] - place.x));
    node.set("flopTo", true);
    let frame = node.render(Request { interactive: true, ..WHOLE });
    assert!(disc_in(&frame, 1.0).distance(ENDS[0].midpoint(mirrored(ENDS[1]))) < 1.0);
    assert!(node.render(Request { opengl: Some(&opengl), ..WHOLE }).mean_difference(&node.render(WHOLE)) < 2e-4);
    node.stroke(mirrored(ENDS[1]), mirrored(ENDS[1]) + 3.0);
    assert!(node.get("point1To").abs_diff_eq(ENDS[1] + DVec2::new(-3.0, 3.0), 1e-9));
    node.undo();
    node.set("alpha", 1.0);
    let identity = node.ask("OfxImageEffectActionIsIdentity", 1.0, "OfxPropName:s OfxPropTime:d").1;
    assert!(
        identity.text("OfxPropName").is_empty() && disc_in(&node.render(WHOLE), 1.0).distance(mirrored(ENDS[1])) < 0.3
    );
    click(&node, DVec2::new(20.0, 20.0));
    assert!(node.get("point2To").abs_diff_eq(mirrored(DVec2::splat(20.0)), 1e-6));
}
