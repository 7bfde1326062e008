//! Blends of moving clips.

use std::sync::Arc;

use glam::DVec2;

use super::{INPUTS, assert_disc, footage};
use crate::common::{disc, texture};
use crate::host::images::Footage;
use crate::host::node::Node;
use crate::host::personality::*;
use crate::host::{BLEND, FIRST_BLEND, Host, PROJECT, THIRD_BLEND};
use crate::plugin::footage::at;
use crate::plugin::scene::status;

const SPEEDS: [DVec2; 3] = [DVec2::new(1.5, 0.5), DVec2::new(-1.0, 1.0), DVec2::ZERO];

fn disc_at(input: usize, time: f64) -> DVec2 {
    INPUTS[input].1 + SPEEDS[input] * (time - 1.0)
}

fn mean_at(time: f64) -> [f64; 2] {
    ((0..3).map(|input| disc_at(input, time)).sum::<DVec2>() / 3.0).into()
}

fn moving(host: &Host) -> Box<Node> {
    let node = host.create(GENERAL);
    for ((number, center), speed) in INPUTS.into_iter().zip(SPEEDS) {
        let (still, color) = (footage(center), footage(center).color);
        let color = Arc::new(move |place, time: f64| color(place - speed * (time - 1.0), 0.0));
        node.connect(&format!("Source{number}"), Some(Footage { color, ..still }));
    }
    node.choose("inputEncoding", "Display");
    node.choose("meaning", "Off");
    node.choose("quality", "Draft");
    node
}

#[test]
fn frames_between_anchors_are_carried_and_the_same_in_any_order() {
    let host = Host::load_effect(RESOLVE, BLEND);
    let node = moving(&host);
    node.set("solveEvery", 4.0);
    let needed = node.ask("OfxImageEffectActionGetFramesNeeded", 3.0, "OfxImageClipPropFrameRange_:d").1;
    assert_eq!(needed.numbers("OfxImageClipPropFrameRange_Source5"), [1.0, 5.0]);
    node.render(at(2.0));
    node.log().fetched.clear();
    let third = node.render(at(3.0));
    assert!(node.log().fetched.iter().all(|(_, time)| *time == 3.0), "playback fetches no frame again");
    assert!(status(&node).ends_with("matched every 4 frames, followed between"));
    assert_disc(&node, at(4.0), mean_at(4.0));
    node.ask("OfxActionPurgeCaches", 1.0, "");
    assert!(node.render(at(3.0)) == third);
    node.set("solveEvery", 1.0);
    let alone = node.render(at(3.0));
    assert!(alone != third && alone.mean_difference(&third) < 0.01);
}

#[test]
fn a_blend_of_the_first_release_matches_each_frame_alone() {
    let host = Host::load_effect(NATRON, FIRST_BLEND);
    let node = moving(&host);
    assert_disc(&node, at(3.5), mean_at(3.5));
    assert!(node.log().fetched.iter().all(|(_, time)| *time == 3.5));
}

#[test]
fn points_follow_the_footage_and_a_key_between_anchors_is_met() {
    let host = Host::load_effect(FUSION, BLEND);
    let node = moving(&host);
    node.set("solveEvery", 4.0);
    INPUTS.iter().for_each(|(number, center)| node.set_place(&format!("point1Source{number}"), *center));
    node.set("followFootage", true);
    node.go_to(3.0);
    assert_disc(&node, at(3.0), mean_at(3.0));
    node.choose("show", "Source2");
    node.render(at(3.0));
    let square = node.drawing(DVec2::ONE).into_iter().find(|drawn| drawn.color[..3] == [1.0, 0.6, 0.1]).unwrap();
    let handle = square.ends[..8].iter().sum::<DVec2>() / 8.0;
    assert!(handle.distance(disc_at(0, 3.0)) < 0.5, "{handle}");

    // The second input's disc rises in the first one's shape. Its rim does less, as a correction soon dies away.
    node.key("point1Source2", 5.0, disc_at(0, 5.0));
    node.stroke(handle, handle + DVec2::new(0.0, 4.0));
    node.choose("show", "Blend");
    super::weigh(&node, "shape", [1.0, 0.0, 0.0]);
    super::weigh(&node, "color", [0.0, 1.0, 0.0]);
    let risen = crate::plugin::scene::disc_in(&node.render(at(3.0)), 1.0) - disc_at(0, 3.0);
    assert!(risen.y > 1.0 && risen.x.abs() < 0.5, "{risen}");
}

#[test]
fn a_new_blend_carries_moving_cut_outs_as_one_opaque_subject_in_any_order() {
    let host = Host::load_effect(NATRON, THIRD_BLEND);
    let node = moving(&host);
    for (input, (number, _)) in INPUTS.into_iter().enumerate() {
        let fur = texture(input as u64, 4.0);
        // Only the first has a hole, which no warp can close.
        let color = Arc::new(move |place: DVec2, time: f64| {
            let way = place - disc_at(input, time);
            let hole = if input == 0 { disc(DVec2::ZERO, 9.0)(way).x } else { 0.0 };
            fur(way).with_w(1.0) * (disc(DVec2::ZERO, 24.0)(way).x - hole)
        });
        let name = format!("Source{number}");
        node.connect(&name, Some(Footage { color, ..footage(DVec2::ZERO) }));
        node.find_clip(&name).unwrap().props.put_all("OfxImageEffectPropFrameRange", [1.0, 20.0]);
    }
    node.set("solveEvery", 4.0);
    let needed = node.ask("OfxImageEffectActionGetFramesNeeded", 3.0, "OfxImageClipPropFrameRange_:d").1;
    assert_eq!(needed.numbers("OfxImageClipPropFrameRange_Source5"), [1.0, 9.0, 20.0, 20.0]);
    let opacity_in_the_middle = |time: f64| {
        let ([x, y], frame) = (mean_at(time), node.render(at(time)));
        let area: f32 = frame.pixels.iter().map(|pixel| pixel.w).sum();
        assert!((area / (24.0 * 24.0 * std::f32::consts::PI) - 1.0).abs() < 0.1, "{area}");
        frame.at(x as usize, (PROJECT[1] - y) as usize).w
    };
    assert_eq!([2.0, 3.0, 5.0].map(opacity_in_the_middle), [1.0; 3]);
    assert!(status(&node).contains("Subject: cut out by the pictures' alpha"), "{}", status(&node));
    let third = node.render(at(3.0));
    node.ask("OfxActionPurgeCaches", 1.0, "");
    assert!(node.render(at(3.0)) == third);
    node.choose("subject", "Off");
    assert!(opacity_in_the_middle(3.0) < 0.8);
}
