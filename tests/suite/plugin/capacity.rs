//! More pairs than a host has parameters for.

use glam::DVec2;
use serde_json::{Value, json};

use super::footage::{at, place};
use super::scene::{self, ENDS};
use crate::command::Desk;
use crate::host::Host;
use crate::host::personality::*;

/// A place in the file's pixels that moves to the right from frame 1 to 9.
fn moving(x: usize, y: usize) -> Value {
    json!({"1": [x, y], "9": [x + 4, y]})
}

#[test]
fn a_face_mesh_and_forty_curves_fit_with_their_animation_where_parameters_are_few() {
    let (host, desk) = (Host::load(VEGAS), Desk::new("capacity"));
    let line =
        |count: usize, y: usize, shift: usize| (0..count).map(|x| moving(10 + 5 * x + shift, y)).collect::<Vec<_>>();
    let curves = (0..40).map(|row| json!({"kind": "curve", "from": line(20, 2 * row, 0), "to": line(20, 2 * row, 8)}));
    let point = |index: usize| {
        let (x, y) = (10 + index % 24 * 5, 82 + index / 24);
        json!({"kind": "point", "from": [moving(x, y)], "to": [moving(x + 8, y)]})
    };
    let shapes: Vec<Value> = (0..478).map(point).chain(curves).collect();
    desk.write("in.json", json!({"halfwaySetup": 2, "controls": {"meaning": "off"}, "shapes": shapes}).to_string());
    let node = scene::connected(&host, GENERAL);
    node.set_text("setupFile", desk.0.join("in.json").to_str().unwrap());
    node.press("importSetup");

    let reopened = scene::reopened(&host, &node);
    reopened.set_text("setupFile", desk.0.join("out.json").to_str().unwrap());
    reopened.press("exportSetup");
    desk.run("setup --setup in.json -o wanted.json");
    crate::compatibility::check_same_setup(&desk.0.join("out.json"), &desk.0.join("wanted.json"));
    reopened.choose("view", "ST map of To");
    reopened.set("alpha", 0.0);
    assert!((f64::from(reopened.render(at(5.0)).at(60, 40).x) * 160.0 - 68.5).abs() < 0.5);
    assert!(node.log().messages.is_empty() && reopened.log().messages.is_empty());
}

#[test]
fn a_pair_past_the_parameters_is_placed_keyed_moved_and_deleted_like_any_other() {
    let host = Host::load(NUKE);
    let node = scene::connected(&host, GENERAL);
    (1..=256).for_each(|number| scene::add_pair(&node, number, ENDS));
    let (start, end) = (DVec2::new(20.0, 100.0), DVec2::new(50.0, 100.0));
    super::shapes::click(&node, start);
    assert_eq!(node.text("morePairs"), "257 20,100 20,100");
    node.press("setKey");
    node.go_to(7.0);
    node.stroke(start, end);
    assert_eq!(node.text("morePairs"), "257 1:20,100 1:20,100/7:50,100");
    node.press("removeKey");
    assert_eq!(node.text("morePairs"), "257 1:20,100 1:20,100");
    node.press("deletePair");
    assert_eq!(node.text("morePairs"), "");
    node.undo();
    assert!(node.text("morePairs").starts_with("257 "));

    node.press("setKey");
    node.key("point9To", 11.0, end);
    node.press("removeKey");
    assert_eq!([place(&node, "point9To", 1.0), place(&node, "point9From", 1.0)], [end, ENDS[0]]);
    assert!(node.param("point9From").setting.lock().unwrap().keys.is_empty());
}
