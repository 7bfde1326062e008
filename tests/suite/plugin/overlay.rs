//! Placing points in the viewer.

use glam::{DVec2, Vec4};

use super::scene::{self, ENDS};
use crate::host::node::{Node, Request, WHOLE};
use crate::host::opengl::OpenGl;
use crate::host::personality::*;
use crate::host::{Host, sys::*};

const TRAVEL: DVec2 = DVec2::new(72.0, 36.0);
const VIEWING: Request = Request { interactive: true, ..WHOLE };

fn pair(node: &Node, number: usize) -> Option<[DVec2; 2]> {
    let is_on = node.get(&format!("point{number}On")).x == 1.0;
    is_on.then(|| ["From", "To"].map(|side| node.get(&format!("point{number}{side}"))))
}

fn is_near(pair: Option<[DVec2; 2]>, expected: [DVec2; 2]) -> bool {
    pair.is_some_and(|pair| pair[0].distance(expected[0]) < 0.7 && pair[1].distance(expected[1]) < 0.7)
}

#[test]
fn each_gesture_is_one_undo_step_in_every_host_with_an_overlay() {
    for personality in ALL.into_iter().filter(|personality| personality.overlay != Overlay::None) {
        let host = Host::load(personality);
        let node = scene::guided(&host, GENERAL);
        node.render(VIEWING);
        let click = DVec2::new(70.0, 90.0);
        node.pen("Down", click);
        node.pen("Up", click);
        let added = pair(&node, 2);
        assert!(is_near(added, [click - TRAVEL / 2.0, click + TRAVEL / 2.0]), "{}: {added:?}", personality.name);
        let [from, to] = added.unwrap();

        node.stroke(to + 2.0, to + DVec2::new(12.0, -3.0));
        assert!(
            pair(&node, 2).unwrap()[1].abs_diff_eq(to + DVec2::new(10.0, -5.0), 1e-9)
                && pair(&node, 2).unwrap()[0] == from
        );
        assert!(node.type_key(kOfxKey_Up) && !node.type_key(kOfxKey_a));
        assert!(pair(&node, 2).unwrap()[1].abs_diff_eq(to + DVec2::new(10.0, -4.0), 1e-9));
        assert!(node.type_key(kOfxKey_Delete) && pair(&node, 2).is_none() && !node.is_shown("point2To"));

        assert_eq!(node.log().undo_steps.len(), 4);
        (0..3).for_each(|_| node.undo());
        assert!(pair(&node, 2) == added && node.is_shown("point2To"));
        node.undo();
        assert!(pair(&node, 2).is_none());
    }
}

#[test]
fn the_tools_do_without_a_keyboard() {
    let host = Host::load(FLAME);
    let node = scene::guided(&host, GENERAL);
    node.choose("tool", "Only moves");
    assert!(!node.pen("Down", DVec2::new(70.0, 90.0)) && pair(&node, 2).is_none());
    node.choose("tool", "Nothing");
    assert!(!node.pen("Down", ENDS[0]) && node.drawing(DVec2::ONE).is_empty());
    node.choose("tool", "Deletes");
    assert!(node.pen("Down", ENDS[1]) && pair(&node, 1).is_none());
}

#[test]
fn dragging_an_animated_point_sets_a_keyframe() {
    let host = Host::load(FUSION);
    let node = scene::guided(&host, GENERAL);
    node.key("point1To", 20.0, ENDS[1]);
    node.stroke(ENDS[1], ENDS[1] + 8.0);
    assert_eq!(
        node.param("point1To").setting.lock().unwrap().keys,
        [(1.0, (ENDS[1] + 8.0).into()), (20.0, ENDS[1].into())]
    );
}

#[test]
fn on_the_halfway_view_a_drag_joins_two_ghosts() {
    let host = Host::load(NATRON);
    let node = scene::guided(&host, GENERAL);
    node.choose("view", "Halfway");
    node.render(VIEWING);
    let ghosts = [DVec2::new(70.0, 90.0), DVec2::new(84.0, 95.0)];
    node.stroke(ghosts[0], ghosts[1]);
    assert!(is_near(pair(&node, 2), [ghosts[0] - TRAVEL / 2.0, ghosts[1] + TRAVEL / 2.0]), "{:?}", pair(&node, 2));
    assert_eq!(node.log().undo_steps.len(), 1);
}

#[test]
fn side_by_side_each_end_is_placed_in_its_own_picture() {
    let host = Host::load(NATRON);
    let node = scene::guided(&host, GENERAL);
    node.choose("view", "Side by side");
    node.render(VIEWING);
    let in_right_half = |place: DVec2| DVec2::new(80.0, 30.0) + place / 2.0;
    let feature = DVec2::new(120.0, 100.0);
    node.pen("Down", in_right_half(feature));
    node.pen("Up", in_right_half(feature));
    assert!(is_near(pair(&node, 2), [feature - TRAVEL, feature]), "{:?}", pair(&node, 2));
    node.stroke(in_right_half(ENDS[1]), in_right_half(ENDS[1] + 10.0));
    assert_eq!(pair(&node, 1), Some([ENDS[0], ENDS[1] + 10.0]));
}

#[test]
fn where_a_click_may_not_solve_new_pairs_follow_the_last_match() {
    let host = Host::load(RESOLVE);
    let node = scene::guided(&host, GENERAL);
    node.render(VIEWING);
    node.choose("view", "Side by side");
    for (number, feature) in [(2, DVec2::new(20.0, 70.0)), (3, DVec2::new(70.0, 20.0))] {
        node.render(VIEWING);
        let click = DVec2::new(0.0, 30.0) + feature / 2.0;
        node.stroke(click, click);
        assert!(is_near(pair(&node, number), [feature, feature + TRAVEL]), "{:?}", pair(&node, number));
    }
}

#[test]
fn a_drag_solves_drafts_which_never_reach_a_final_render() {
    let host = Host::load(NATRON);
    let node = scene::guided(&host, GENERAL);
    node.pen("Down", ENDS[1]);
    node.pen("Motion", ENDS[1] + 3.0);
    let draft = node.render(VIEWING);
    assert_eq!((node.log().solves, node.get("dragging").x), (0, 1.0), "the host's cache key tells the draft apart");
    let final_in_mid_drag = node.render(WHOLE);
    node.pen("Up", ENDS[1] + 3.0);
    assert_eq!((node.log().solves, node.get("dragging").x), (1, 0.0));
    assert!(node.render(VIEWING) == final_in_mid_drag && draft != final_in_mid_drag);

    node.stroke(ENDS[0], ENDS[0]);
    node.pen("Down", ENDS[0]);
    node.pen("Motion", ENDS[0] + 4.0);
    node.overlay("OfxInteractActionLoseFocus", DVec2::ONE, |_| ());
    assert_eq!((node.log().open_edits, node.get("dragging").x), (0, 0.0));
}

#[test]
fn handles_keep_their_size_on_screen_at_any_zoom_and_pixel_aspect() {
    let host = Host::load(FUSION);
    let node = scene::guided(&host, GENERAL);
    let on_screen = |pixel: DVec2| -> Vec<DVec2> {
        let orange =
            node.drawing(pixel).into_iter().find(|drawn| drawn.color[0] == 1.0 && drawn.color[2] < 0.2).unwrap();
        orange.ends.iter().map(|end| (*end - ENDS[0]) / pixel).collect()
    };
    let (usual, zoomed) = (on_screen(DVec2::ONE), on_screen(DVec2::new(0.25, 3.0)));
    assert!(usual.len() > 8, "a square and a number");
    assert!(usual.iter().zip(&zoomed).all(|(usual, zoomed)| usual.abs_diff_eq(*zoomed, 1e-9)));
    assert!(node.drawing(DVec2::ONE).iter().any(|drawn| drawn.ends.starts_with(&ENDS)), "a line links the ends");
}

#[test]
fn without_draw_suite_the_overlay_is_drawn_in_opengl_under_the_hosts_matrices() {
    let (host, opengl) = (Host::load(NUKE), OpenGl::new());
    let node = scene::guided(&host, GENERAL);
    opengl.legacy(c"glOrtho", [0.0, 160.0, 0.0, 120.0, -1.0, 1.0]);
    opengl.legacy(c"glTranslated", [10.0, 20.0, 0.0, 0.0, 0.0, 0.0]);
    let screen = opengl.draw(160, 120, || drop(node.drawing(DVec2::ONE)));
    let is_orange = |color: Vec4| color.x > 0.7 && color.z < 0.2;
    assert!((58..62).any(|y| is_orange(screen.at(45, y))) && screen.at(40, 60) == Vec4::ZERO);
    assert!(screen.at(86, 41).w > 0.3, "the link is drawn");
    assert!(screen.at(11, 110).w > 0.5, "the caption keeps to the viewer's corner");
}
