//! Points that follow the footage while frames render.

use std::sync::Arc;

use glam::DVec2;

use super::footage::{at, disc_at, moving, place};
use super::scene::{self, disc_in};
use crate::command::Desk;
use crate::host::Host;
use crate::host::images::Footage;
use crate::host::node::Node;
use crate::host::personality::*;

/// With a warp that has only the point to go by.
fn following(host: &Host) -> Box<Node> {
    let node = moving(host);
    node.choose("warp", "Guides: radial");
    node.set("followFootage", true);
    node
}

/// Where the overlay shows the first pair's From end after a render.
fn handle(node: &Node, time: f64) -> DVec2 {
    node.go_to(time);
    node.render(at(time));
    let link = node.drawing(DVec2::ONE).into_iter().find(|drawn| drawn.color[..3] == [0.85; 3]).unwrap();
    link.ends[0]
}

fn middle(time: f64) -> DVec2 {
    disc_at(0, time).midpoint(disc_at(1, time))
}

#[test]
fn in_resolve_points_follow_both_ways_from_their_frame_and_in_any_order() {
    let host = Host::load(RESOLVE);
    let node = following(&host);
    let frames = [9.0, -4.0, 5.0, 6.5].map(|time| (time, node.render(at(time))));
    for (time, frame) in &frames {
        assert!(disc_in(frame, 1.0).distance(middle(*time)) < 0.5, "frame {time}");
    }
    node.ask("OfxActionPurgeCaches", 1.0, "");
    assert!(frames.iter().rev().all(|(time, frame)| node.render(at(*time)) == *frame));
    node.set("alpha", 0.0);
    assert!(handle(&node, 9.0).distance(disc_at(0, 9.0)) < 0.5 && node.log().messages.is_empty());

    node.set("followFootage", false);
    assert_eq!(handle(&node, 9.0), disc_at(0, 1.0));
}

#[test]
fn a_drag_on_another_frame_is_a_key_that_the_point_meets_without_a_jump() {
    let host = Host::load(RESOLVE);
    let (node, nudge) = (following(&host), DVec2::new(0.0, 6.0));
    let grabbed = handle(&node, 7.0);
    node.stroke(grabbed, grabbed + nudge);
    node.type_key(crate::host::sys::kOfxKey_Escape);
    assert_eq!([place(&node, "point1From", 1.0), place(&node, "point1From", 7.0)], [disc_at(0, 1.0), grabbed + nudge]);
    for (time, share) in [(4.0, 0.5), (7.0, 1.0), (10.0, 1.0)] {
        assert!(handle(&node, time).distance(disc_at(0, time) + share * nudge) < 0.6, "frame {time}");
    }
}

#[test]
fn the_next_frame_fetches_as_much_far_from_the_key_as_near_it() {
    let host = Host::load(RESOLVE);
    let node = following(&host);
    let fetches_after = |time: f64| {
        node.render(at(time));
        node.log().fetched.clear();
        node.render(at(time + 1.0));
        let needed = node.ask("OfxImageEffectActionGetFramesNeeded", time + 2.0, "OfxImageClipPropFrameRange_:d").1;
        assert_eq!(needed.numbers("OfxImageClipPropFrameRange_SourceTo"), [1.0, 1.0, time + 2.0, time + 2.0]);
        node.log().fetched.len()
    };
    assert_eq!(fetches_after(3.0), fetches_after(16.0));
}

#[test]
fn the_automatic_match_is_carried_with_followed_points_past_a_trimmed_key_and_a_change_upstream() {
    let host = Host::load(RESOLVE);
    let node = moving(&host);
    node.set("solveEvery", 4.0);
    node.set("followFootage", true);
    assert!(disc_in(&node.render(at(11.0)), 1.0).distance(middle(11.0)) < 0.5);

    let halved = |footage: Footage| {
        let color = Arc::clone(&footage.color);
        Footage { color: Arc::new(move |place, time| color(place, time.midpoint(1.0))), ..footage }
    };
    scene::change_footage(&node, halved);
    assert!(handle(&node, 11.0).distance(disc_at(0, 6.0)) < 0.5);
    scene::change_footage(&node, |footage| Footage { frames: 3.0..=20.0, ..footage });
    assert!(handle(&node, 11.0).distance(disc_at(0, 5.0)) < 0.5, "it is set on the first frame that is left");
}

#[test]
fn the_command_follows_points_from_the_first_frame() {
    let (host, desk) = (Host::load(RESOLVE), Desk::new("followed"));
    let node = following(&host);
    for name in ["SourceFrom", "SourceTo"] {
        let footage = node.find_clip(name).unwrap().footage.lock().unwrap().clone().unwrap();
        for frame in 1..=6 {
            desk.save(&format!("{name}.{frame}.png"), &footage.raster(frame.into(), 1.0), |image| {
                image.into_rgb8().into()
            });
        }
    }
    desk.write("points.txt", "39.5 79.5 111.5 43.5");
    desk.run(
        "render SourceFrom.#.png SourceTo.#.png --points points.txt --warp tps --follow-footage --frame 6 -o out.png",
    );
    assert!(desk.raster("out.png").mean_difference(&node.render(at(6.0))) < 0.004);
    node.set("followFootage", false);
    assert!(desk.raster("out.png").mean_difference(&node.render(at(6.0))) > 0.01);
}
