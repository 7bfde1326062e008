//! Solid subjects in a node of version 3.

use glam::{DVec2, Vec4};

use super::scene::{self, status};
use crate::common::disc;
use crate::host::images::Footage;
use crate::host::node::{Node, Request, WHOLE};
use crate::host::opengl::OpenGl;
use crate::host::personality::*;
use crate::host::{Host, MORPH, PROJECT, THIRD_MORPH};

fn layered(host: &Host) -> Box<Node> {
    let node = scene::guided(host, GENERAL);
    scene::connect_layers(&node);
    node.choose("meaning", "Off");
    node
}

#[test]
fn only_version_3_starts_with_a_solid_subject_and_a_fitted_to() {
    for (effect, is_new) in [(MORPH, false), (THIRD_MORPH, true)] {
        let host = Host::load_effect(NATRON, effect);
        let node = layered(&host);
        node.render(WHOLE);
        assert_eq!(status(&node).contains("Subject: cut out by the layers"), is_new, "{}", status(&node));
        assert_eq!(["fitTo", "hideEdges", "layeredMaps"].map(|name| node.get(name).x == 1.0), [is_new; 3]);
    }
}

#[test]
fn opengl_draws_the_same_subject_over_every_kind_of_set() {
    let (host, opengl) = (Host::load_effect(NATRON, THIRD_MORPH), OpenGl::new());
    let node = layered(&host);
    node.connect("CleanPlate", Some(Footage::still(PROJECT[0], PROJECT[1], |_| Vec4::new(0.1, 0.2, 0.9, 1.0))));
    let cases = [
        ("Morph", "Still", 0.05),
        ("Morph", "Matched", 0.5),
        ("Subject", "Still", 0.4),
        ("ST map of To", "Still", 0.5),
    ];
    for (view, set, alpha) in cases.into_iter().chain([("Gallery", "Transparent", 0.5), ("Morph", "Clean", 1.0)]) {
        node.choose("view", view);
        node.choose("set", set);
        node.set("alpha", alpha);
        let difference = node.render(Request { opengl: Some(&opengl), ..WHOLE }).mean_difference(&node.render(WHOLE));
        assert!(difference < 2e-4, "{view} over {set} differs by {difference}");
    }
    assert!(node.render(WHOLE).at(2, 2).abs_diff_eq(Vec4::new(0.1, 0.2, 0.9, 1.0), 1e-6) && opengl.live_objects() == 0);
}

#[test]
fn a_subject_on_footage_is_alike_in_any_order_and_takes_four_pictures_a_frame() {
    let host = Host::load_effect(NATRON, THIRD_MORPH);
    let node = layered(&host);
    let color = scene::footage(0).color;
    let moving = std::sync::Arc::new(move |place: DVec2, time: f64| color(place - DVec2::X * time, time));
    node.connect("SourceFrom", Some(Footage { color: moving, ..scene::footage(0) }));
    node.set("solveEvery", 3.0);
    node.choose("quality", "Draft");
    scene::set_frame_range(&node, [1.0, 100.0]);
    let render = |time: i32| node.render(Request { time: time.into(), ..WHOLE });
    (1..=4).for_each(|time| drop(render(time)));
    node.log().fetched.clear();
    let played: Vec<_> = (5..=10).map(render).collect();
    let pictures = node.log().fetched.iter().filter(|own| own.0.starts_with("Source")).count();
    assert!(
        pictures <= 4 * 6 && status(&node).contains("Subject: cut out by the layers"),
        "{pictures}: {}",
        status(&node)
    );
    node.ask("OfxActionPurgeCaches", 1.0, "");
    assert!(render(8) == played[3]);
}

#[test]
fn each_click_on_the_subject_is_one_shape_and_one_undo_step() {
    let host = Host::load_effect(NATRON, THIRD_MORPH);
    let node = scene::connected(&host, GENERAL);
    node.choose("subject", "Off");
    for (tool, x) in [("Adds a part", 30.0), ("Adds a part", 60.0), ("Takes a part", 90.0)] {
        node.choose("tool", tool);
        node.stroke(DVec2::new(x, 40.0), DVec2::new(x, 40.0));
    }
    let kinds =
        || node.text("shapes").lines().map(|line| line.split(' ').next().unwrap().to_owned()).collect::<Vec<_>>();
    assert_eq!(kinds(), ["include", "include", "exclude"]);
    node.undo();
    assert_eq!(kinds(), ["include", "include"]);
}

#[test]
fn a_new_node_lets_a_title_flow_and_opengl_draws_the_same() {
    let (host, opengl) = (Host::load_effect(NATRON, THIRD_MORPH), OpenGl::new());
    let node = scene::connected(&host, GENERAL);
    for (clip, x, radius) in [("SourceFrom", 20.0, 9.0), ("SourceTo", 80.0, 15.0)] {
        node.connect(clip, Some(Footage::still(PROJECT[0], PROJECT[1], disc(DVec2::new(x, 30.0), radius))));
    }
    for view in ["Morph", "ST map of To", "Subject"] {
        node.choose("view", view);
        let difference = node.render(Request { opengl: Some(&opengl), ..WHOLE }).mean_difference(&node.render(WHOLE));
        assert!(difference < 2e-4 && status(&node).contains("Subject: flat artwork"), "{view}: {difference}");
    }
    let area: f32 = node.render(WHOLE).pixels.iter().map(|pixel| pixel.x).sum();
    assert!((area / (144.0 * std::f32::consts::PI) - 1.0).abs() < 0.05, "{area}");
}
