//! A jump cut as a transition in a host.

use std::sync::Arc;

use glam::{DVec2, Vec4};

use super::footage::at;
use super::scene;
use crate::common::{disc, texture};
use crate::host::images::Footage;
use crate::host::node::{Node, Request};
use crate::host::opengl::OpenGl;
use crate::host::personality::*;
use crate::host::{Host, PROJECT};

/// From ends at frame 10 and To starts at 11, 14 pixels further on. In both, a disc goes 1.5 pixels a frame.
fn cut(host: &Host) -> Box<Node> {
    let node = scene::connected(host, TRANSITION);
    for (name, frames, jump) in [("SourceFrom", 1.0..=10.0, 0.0), ("SourceTo", 11.0..=20.0, 14.0)] {
        let (set, (first, last)) = (texture(8, 7.0), frames.into_inner());
        // The host repeats a clip's last frame.
        let color = move |place: DVec2, time: f64| {
            let center = DVec2::new(50.0 + jump + 1.5 * time.clamp(first, last), 60.0);
            disc(center, 16.0)(place).max(set(place) * Vec4::new(0.9, 0.6, 0.3, 1.0))
        };
        let still = Footage::still(PROJECT[0], PROJECT[1], |_| Vec4::ZERO);
        node.connect(name, Some(Footage { color: Arc::new(color), ..still }));
    }
    node.choose("preset", "Jump cut");
    node
}

#[test]
fn a_shot_that_has_run_out_goes_on_gently_in_any_order_unless_that_is_off() {
    let host = Host::load(NATRON);
    let node = cut(&host);
    node.set("Transition", 0.01);
    let x = |time: f64| scene::disc_in(&node.render(at(time)), 1.0).x;
    let [late, last, next, after] = [13.0, 10.0, 11.0, 12.0].map(x);
    let speeds = [next - last, after - next, late - after];
    assert!(speeds[0] > 0.9 && speeds[2] > 0.2 && speeds.is_sorted_by(|a, b| a > b), "{speeds:?}");
    node.ask("OfxActionPurgeCaches", 1.0, "");
    assert_eq!(x(13.0), late);
    node.set("keepMoving", false);
    assert!((x(13.0) - x(11.0)).abs() < 0.1);
}

#[test]
fn the_transition_eases_and_is_the_same_through_opengl() {
    let (host, opengl) = (Host::load(NATRON), OpenGl::new());
    let node = cut(&host);
    let [start, early, middle] = [0.0, 0.1, 0.5].map(|alpha| {
        node.set("Transition", alpha);
        scene::disc_in(&node.render(at(10.0)), 1.0).x
    });
    assert!(early - start < 0.1 * (middle - start) && middle - start > 6.0, "{start} {early} {middle}");
    assert!(node.render(Request { opengl: Some(&opengl), ..at(10.0) }).mean_difference(&node.render(at(10.0))) < 1e-4);
}
