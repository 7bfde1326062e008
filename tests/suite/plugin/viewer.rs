//! What the viewer shows beside the points, and the keys that change it.

use glam::DVec2;

use super::scene::{self, ENDS};
use super::shapes::click;
use crate::host::node::{Node, Request, WHOLE};
use crate::host::personality::*;
use crate::host::{BLEND, Host, sys::*};

const BLACK: [f32; 4] = [0.0, 0.0, 0.0, 1.0];

fn lines(node: &Node, is_wanted: impl Fn([f32; 4]) -> bool) -> Vec<[DVec2; 2]> {
    let drawn = node.drawing(DVec2::ONE).into_iter().filter(|drawn| is_wanted(drawn.color));
    drawn.flat_map(|drawn| drawn.ends.as_chunks::<2>().0.to_vec()).collect()
}

fn chosen(node: &Node, id: &str) -> String {
    node.param(id).props.texts("OfxParamPropChoiceOption")[node.get(id).x as usize].clone()
}

#[test]
fn side_by_side_only_the_selected_pair_and_the_one_under_the_pointer_are_linked() {
    let host = Host::load(FUSION);
    let node = scene::guided(&host, GENERAL);
    scene::add_pair(&node, 2, ENDS.map(|end| end + DVec2::Y * 40.0));
    node.choose("view", "Side by side");
    let links = || lines(&node, |color| color[0] > 0.0).iter().filter(|ends| ends[0].distance(ends[1]) > 80.0).count();
    let shown = |from: DVec2| DVec2::Y * 30.0 + from / 2.0;
    assert_eq!(links(), 0);
    assert!(node.pen("Motion", shown(ENDS[0])) && !node.pen("Motion", shown(ENDS[0]) + 1.0) && links() == 1);
    click(&node, shown(ENDS[0]));
    node.pen("Motion", shown(ENDS[0] + DVec2::Y * 40.0));
    assert_eq!(links(), 2);
    node.pen("Motion", DVec2::ZERO);
    assert_eq!(links(), 1);
}

#[test]
fn numbers_stand_on_black() {
    let host = Host::load(FUSION);
    let node = scene::guided(&host, GENERAL);
    let (plates, blue) =
        (lines(&node, |color| color == BLACK), lines(&node, |color| color[2] == 1.0 && color[0] < 0.3));
    let digit: Vec<&DVec2> = blue.as_flattened().iter().filter(|end| end.distance(ENDS[1]) > 9.0).collect();
    let is_on_plate = |end: &&DVec2| {
        plates.iter().any(|[left, right]| (left.y - end.y).abs() < 0.6 && (left.x..right.x).contains(&end.x))
    };
    assert!(!digit.is_empty() && digit.iter().all(is_on_plate));
}

#[test]
fn keys_step_through_tools_and_views_which_the_caption_names() {
    let host = Host::load(FUSION);
    let node = scene::connected(&host, GENERAL);
    let mut captions = vec![lines(&node, |color| color[0] > 0.0)];
    for (key, id, label) in [
        (kOfxKey_t, "tool", "Only moves"),
        (kOfxKey_T, "tool", "Deletes"),
        (kOfxKey_t, "tool", "Draws a curve"),
        (kOfxKey_v, "view", "Side by side"),
        (kOfxKey_V, "view", "Halfway"),
    ] {
        assert!(node.type_key(key) && chosen(&node, id) == label, "{label}");
        let caption = lines(&node, |color| color[0] > 0.0);
        assert!(caption.len() > 100 && !captions.contains(&caption));
        captions.push(caption);
    }
    node.move_key("Down", kOfxKey_Shift_L);
    assert!(node.type_key(kOfxKey_V) && chosen(&node, "view") == "Side by side");
    node.move_key("Down", kOfxKey_Control_L);
    assert!(!node.type_key(kOfxKey_V), "that is the host's Paste");
    node.overlay("OfxInteractActionLoseFocus", DVec2::ONE, |_| ());
    assert!(node.type_key(kOfxKey_V) && chosen(&node, "view") == "Halfway");
}

#[test]
fn in_a_blend_the_key_for_the_view_shows_each_picture() {
    let host = Host::load_effect(NATRON, BLEND);
    let node = host.create(GENERAL);
    ["Source1", "Source4"].into_iter().for_each(|name| node.connect(name, Some(scene::footage(0))));
    let shown = [0; 3].map(|_| node.type_key(kOfxKey_v).then(|| chosen(&node, "show")).unwrap());
    assert_eq!(shown, ["Source1", "Source4", "Blend"]);
}

#[test]
fn an_open_outline_is_shown_without_a_new_match() {
    let host = Host::load(NATRON);
    let node = scene::guided(&host, GENERAL);
    node.choose("view", "Side by side");
    node.choose("tool", "Outlines what to ignore");
    let submissions = || {
        let before = node.work_done()[3];
        node.render(Request { interactive: true, ..WHOLE });
        node.work_done()[3] - before
    };
    submissions();
    [[5.0, 65.0], [35.0, 65.0], [35.0, 85.0]].into_iter().for_each(|place| click(&node, place));
    let while_open = submissions();
    node.type_key(kOfxKey_Return);
    assert!(3.0 * while_open < submissions());
}
