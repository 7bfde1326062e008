//! What the panel shows.

use glam::DVec2;

use super::{footage, scene, shapes};
use crate::host::node::{Node, WHOLE};
use crate::host::personality::*;
use crate::host::{BLEND, FIRST_MORPH, Host, MORPH, THIRD_MORPH};

type Edit = &'static dyn Fn(&Node);

fn shown(node: &Node, is_group: bool) -> Vec<String> {
    let params = node.params.lock().unwrap();
    let on_top = params.iter().filter(|param| param.props.text("OfxParamPropParent").is_empty());
    let shown =
        on_top.filter(|param| (param.kind() == "Group") == is_group && !param.props.is_on("OfxParamPropSecret"));
    shown.map(|param| param.name.clone()).collect()
}

#[test]
fn eight_controls_are_in_sight_over_seven_closed_groups_in_every_host_and_context() {
    for (personality, effect) in
        ALL.into_iter().flat_map(|personality| [THIRD_MORPH, MORPH, FIRST_MORPH].map(|effect| (personality, effect)))
    {
        let host = Host::load_effect(personality, effect);
        for context in personality.contexts {
            let node = host.create(context);
            let (controls, groups) = (shown(&node, false), shown(&node, true));
            assert_eq!((controls.len(), groups.len()), (8, 7), "{} in {context}: {controls:?}", personality.name);
            assert!(["view", "suggestPoints", "status"].iter().all(|id| controls.iter().any(|own| own == id)));
            assert!(groups.iter().all(|group| !node.param(group).props.is_on("OfxParamPropGroupOpen")));
            let is_nested = |param: &std::sync::Arc<crate::host::params::Param>| {
                param.kind() == "Group" && !param.props.text("OfxParamPropParent").is_empty()
            };
            assert!(!node.params.lock().unwrap().iter().any(is_nested));
        }
    }
}

#[test]
fn a_control_shows_only_while_it_does_something_also_in_a_reopened_project() {
    let host = Host::load(NUKE);
    let cases: [(&str, Edit); 12] = [
        ("lineB", &|node| node.choose("warp", "Guides: line")),
        ("wipeAngle", &|node| node.choose("wipe", "Linear")),
        ("wipeX", &|node| node.choose("wipe", "Radial")),
        ("wipeSoftness", &|node| node.set("useRateMatte", true)),
        ("colorHigh", &|node| node.set("colorHighOn", true)),
        ("colorDetail", &|node| node.set_text("colorHighCurve", "0:0,0.5:1,1:1")),
        ("blurSamples", &|node| node.set("shutter", 180.0)),
        ("fieldFile", &|node| node.choose("fieldMode", "Load")),
        ("galleryStep", &|node| node.choose("view", "Gallery")),
        ("selectedPath", &|node| node.choose("tool", "Draws a curve")),
        ("editedCurve", &|node| node.choose("tool", "Edits a rate")),
        ("feather", &|node| {
            node.choose("tool", "Outlines a layer");
            shapes::outline(node, 0, 30.0);
        }),
    ];
    for (id, bring_in) in cases {
        let node = scene::connected(&host, GENERAL);
        assert!(!node.is_shown(id), "{id}");
        bring_in(&node);
        assert!(node.is_shown(id) && host.reopen(GENERAL, &node.saved()).is_shown(id), "{id}");
    }
    let node = scene::connected(&host, GENERAL);
    assert!(node.is_shown("stiffness") && node.is_enabled("preset") && node.is_shown("trackForward"));
    node.choose("warp", "Guides: mesh");
    node.set("followFootage", true);
    assert!(!node.is_shown("stiffness") && !node.is_enabled("preset") && !node.is_shown("trackForward"));
}

#[test]
fn the_status_names_the_device_and_says_how_the_match_was_made() {
    let host = Host::load(NATRON);
    let node = footage::moving(&host);
    let after_render = |time: f64| {
        node.render(footage::at(time));
        node.pen("Motion", DVec2::ZERO);
        node.text("status")
    };
    let device = halfway::devices().unwrap()[0].name.clone();
    node.set("solveEvery", 3.0);
    assert_eq!(
        after_render(2.0),
        format!("Device: {device}\nMeaning: off\nFootage: matched every 3 frames, followed between")
    );
    assert_eq!(after_render(4.0), after_render(5.0), "it stays the same through playback");
    node.choose("warp", "Guides: radial");
    node.choose("meaning", "Automatic");
    assert!(
        after_render(2.0).ends_with("not used by this method\nFootage: each frame matched alone, as this method does")
    );
    node.choose("warp", "Automatic");
    (0..2).for_each(|side| node.connect(["SourceFrom", "SourceTo"][side], Some(scene::footage(side))));
    scene::set_frame_range(&node, [1.0, 1.0]);
    assert!(after_render(2.0).ends_with("still pictures, matched once"));
    assert!(!node.is_enabled("status") && node.saved().iter().all(|(name, _)| name != "status"));
}

#[test]
fn the_status_says_nothing_that_a_change_or_a_render_has_made_false() {
    let host = Host::load(NATRON);
    let node = scene::guided(&host, GENERAL);
    node.render(WHOLE);
    assert!(node.text("status").starts_with("After a render, point at the viewer"));
    let changes: [Edit; 3] = [
        &|node| node.choose("meaning", "Automatic"),
        &|node| node.connect("SourceTo", Some(scene::footage(0))),
        &|node| node.connect("SourceTo", None),
    ];
    for change in changes {
        node.render(WHOLE);
        assert!(scene::status(&node).contains("Meaning: "));
        change(&node);
        assert_eq!(node.text("status").lines().count(), 1, "only the device is left");
    }
}

#[test]
fn the_blend_shows_weights_for_its_connected_inputs_and_a_status() {
    let host = Host::load_effect(NATRON, BLEND);
    let node = host.create(GENERAL);
    node.choose("meaning", "Off");
    assert!(!node.is_shown("shapeWeight5"));
    node.connect("Source1", Some(scene::footage(0)));
    node.connect("Source5", Some(scene::footage(1)));
    node.render(WHOLE);
    assert!(
        node.is_shown("shapeWeight5")
            && !node.is_shown("colorWeight4")
            && scene::status(&node).contains("Meaning: off")
    );
}
