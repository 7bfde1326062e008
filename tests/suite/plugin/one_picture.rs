//! A node with no second picture, and one with a flow.

use glam::{DVec2, Vec4};

use super::footage::{at, disc_at, moving};
use super::scene::{self, ENDS, disc_in};
use crate::common::Raster;
use crate::host::images::Footage;
use crate::host::node::{Node, Request, WHOLE};
use crate::host::opengl::OpenGl;
use crate::host::personality::*;
use crate::host::{Host, PROJECT};

const DRAG: DVec2 = DVec2::new(6.0, 3.0);

pub fn alone(host: &Host, context: &str, footage: Footage) -> Box<Node> {
    let node = host.create(context);
    node.connect(if context == FILTER { "Source" } else { "SourceFrom" }, Some(footage));
    node
}

/// The pixels from this column on.
fn right_of(frame: &Raster, column: usize) -> Raster {
    Raster::new(frame.width - column, frame.height, |place| frame.at(place.x as usize + column, place.y as usize))
}

#[test]
fn a_drag_moves_the_picture_and_the_rest_stays_in_every_host() {
    for personality in ALL {
        let host = Host::load(personality);
        for context in personality.contexts.iter().filter(|context| **context != TRANSITION) {
            let node = alone(&host, context, scene::footage(0));
            let before = node.render(WHOLE);
            if personality.overlay == Overlay::None {
                node.press("addPair");
                scene::add_pair(&node, 1, [ENDS[0], ENDS[0] + DRAG]);
            } else {
                node.stroke(ENDS[0], ENDS[0] + DRAG);
            }
            let (after, name) = (node.render(WHOLE), format!("{} in {context}", personality.name));
            assert_eq!([node.get("point1From"), node.get("point1To")], [ENDS[0], ENDS[0] + DRAG], "{name}");
            let shift = after.bright_spot().0 - before.bright_spot().0;
            assert!(shift.length() > 0.5 && shift.angle_to(DRAG.with_y(-DRAG.y)).abs() < 0.2, "{name}: {shift}");
            assert_eq!(right_of(&after, 90).largest_difference(&right_of(&before, 90)), 0.0, "{name}");
            assert!(!node.log().posted, "{name}");
            // MLT tells a plug-in of no change.
            if personality.name != MLT.name {
                assert!(node.get("alpha").x == 1.0 && scene::status(&node).contains("From alone"), "{name}");
            }
        }
    }
}

#[test]
fn a_click_pins_what_shows_there_and_a_second_picture_makes_it_a_morph() {
    let host = Host::load(NUKE);
    let node = alone(&host, GENERAL, scene::footage(0));
    node.stroke(ENDS[0], ENDS[0] + DRAG);
    let (before, pin) = (node.render(WHOLE), ENDS[0] + DVec2::new(13.0, -7.0));
    node.stroke(pin, pin);
    assert_eq!(node.get("point2To"), pin);
    let moved = node.get("point2From").distance(pin);
    assert!((0.5..DRAG.length()).contains(&moved), "what is pinned had moved by {moved}");
    assert!(node.render(WHOLE).mean_difference(&before) < 0.001, "the pin itself moves nothing");
    node.stroke(pin, pin + DVec2::new(0.0, 5.0));
    assert_eq!(node.get("point2To"), pin + DVec2::new(0.0, 5.0));
    assert!(node.is_shown("reachOn") && !node.is_shown("stiffness") && !node.is_enabled("suggestPoints"));

    node.connect("SourceTo", Some(scene::footage(1)));
    assert!(disc_in(&node.render(WHOLE), 1.0).distance(ENDS[1]) < 0.5 && node.is_shown("stiffness"));
    node.choose("warp", "From alone");
    assert!(node.render(WHOLE).bright_spot().0.x < 60.0);
}

#[test]
fn a_drawn_barrier_holds_the_warp_back_through_textures_too() {
    let (host, opengl) = (Host::load(NATRON), OpenGl::new());
    let node = alone(&host, GENERAL, scene::footage(0));
    let before = node.render(WHOLE);
    node.stroke(ENDS[0], ENDS[0] + DRAG);
    assert!(right_of(&node.render(WHOLE), 58) != right_of(&before, 58));
    node.choose("tool", "Draws a barrier");
    [0.0, 120.0, 120.0].map(|y| DVec2::new(58.0, y)).into_iter().for_each(|click| node.stroke(click, click));
    assert_eq!(node.text("shapes").trim(), "barrier from=2,3");
    for view in ["Morph", "ST map of From", "Grid", "Morph"] {
        node.choose("view", view);
        let difference = node.render(Request { opengl: Some(&opengl), ..WHOLE }).mean_difference(&node.render(WHOLE));
        assert!(difference < 1e-4, "{view} differs by {difference}");
    }
    let after = node.render(WHOLE);
    assert!(right_of(&after, 58) == right_of(&before, 58) && after != before);
}

#[test]
fn a_goal_goes_with_its_start_through_the_footage() {
    for (personality, control) in [(RESOLVE, "followFootage"), (FUSION, "trackForward")] {
        let host = Host::load(personality);
        let node = moving(&host);
        // The goal lies on something that stands still, and would stay there if it were tracked for itself.
        let color = node.find_clip("SourceFrom").unwrap().footage.lock().unwrap().clone().unwrap().color;
        let set = move |place: DVec2, time: f64| color(place, if place.y > 80.0 { 1.0 } else { time });
        node.connect("SourceFrom", Some(Footage { color: std::sync::Arc::new(set), ..scene::footage(0) }));
        node.choose("warp", "From alone");
        let way = DVec2::new(0.0, 60.0);
        node.set_place("point1To", ENDS[0] + way);
        node.set("alpha", 0.1);
        node.set("trackFrames", 6.0);
        if control == "followFootage" {
            node.set(control, true)
        } else {
            node.press(control)
        }
        node.go_to(7.0);
        node.render(at(7.0));
        let link = node.drawing(DVec2::ONE).into_iter().find(|drawn| drawn.color[..3] == [0.85; 3]).unwrap().ends;
        assert!(
            link[0].distance(disc_at(0, 7.0)) < 1.0 && link[1].distance(link[0] + way) < 0.1,
            "{control}: {link:?}"
        );
    }
}

#[test]
fn motion_vectors_hold_a_guides_travel_in_a_frame() {
    let host = Host::load(NATRON);
    let node = alone(&host, GENERAL, scene::footage(0));
    scene::add_pair(&node, 1, [DVec2::new(76.5, 58.5), DVec2::new(84.5, 62.5)]);
    [(-1.0, 0.0), (3.0, 1.0)].into_iter().for_each(|(time, alpha)| node.key("alpha", time, DVec2::splat(alpha)));
    node.choose("view", "Motion");
    let frame = node.render(WHOLE);
    assert!(frame.at(80, 59).abs_diff_eq(Vec4::new(2.0, 1.0, 0.0, 1.0), 0.02) && frame.at(5, 5) == Vec4::W);
}

#[test]
fn the_flow_input_finds_what_would_need_a_point() {
    let (host, opengl) = (Host::load(NATRON), OpenGl::new());
    let node = scene::connected(&host, GENERAL);
    let travel = (ENDS[1] - ENDS[0]).as_vec2().extend(0.0).extend(1.0);
    node.connect("Flow", Some(Footage::still(PROJECT[0], PROJECT[1], move |_| travel)));
    let middle = ENDS[0].midpoint(ENDS[1]);
    assert!(node.render(WHOLE).bright_spot().1 < 600.0 && !node.is_shown("flowKind"));
    node.set("useFlow", true);
    for request in [WHOLE, Request { opengl: Some(&opengl), ..WHOLE }] {
        assert!(disc_in(&node.render(request), 1.0).distance(middle) < 0.5 && node.is_shown("flowKind"));
    }
}
