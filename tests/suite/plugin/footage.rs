//! Moving clips, tracking and saved fields in a host.

use std::sync::Arc;

use glam::DVec2;

use super::scene::{self, ENDS};
use crate::command::Desk;
use crate::host::Host;
use crate::host::images::Footage;
use crate::host::node::{Node, Request, WHOLE};
use crate::host::opengl::OpenGl;
use crate::host::personality::*;

const SPEEDS: [DVec2; 2] = [DVec2::new(1.5, 0.5), DVec2::new(-1.0, 0.75)];

pub fn disc_at(side: usize, time: f64) -> DVec2 {
    ENDS[side] + SPEEDS[side] * (time - 1.0)
}

pub fn moving(host: &Host) -> Box<Node> {
    let node = scene::guided(host, GENERAL);
    for (side, name) in ["SourceFrom", "SourceTo"].into_iter().enumerate() {
        let still = scene::footage(side);
        let color = still.color.clone();
        node.connect(
            name,
            Some(Footage {
                color: Arc::new(move |place, time| color(place - SPEEDS[side] * (time - 1.0), 0.0)),
                ..still
            }),
        );
    }
    node
}

pub fn at(time: f64) -> Request<'static> {
    Request { time, ..WHOLE }
}

pub fn place(node: &Node, name: &str, time: f64) -> DVec2 {
    node.param(name).setting.lock().unwrap().at(time).into()
}

#[test]
fn tracked_points_follow_the_clips_in_one_undo_step_and_a_correction_holds() {
    let host = Host::load(FUSION);
    let node = moving(&host);
    node.set("trackFrames", 8.0);
    node.press("trackForward");
    node.press("trackBackward");
    for time in [9.0, -7.0] {
        assert!(place(&node, "point1From", time).distance(disc_at(0, time)) < 0.5);
        assert!(place(&node, "point1To", time).distance(disc_at(1, time)) < 0.5);
    }
    assert_eq!(node.log().undo_steps.len(), 2);
    assert!(scene::disc_in(&node.render(at(4.0)), 1.0).distance(disc_at(0, 4.0).midpoint(disc_at(1, 4.0))) < 0.5);

    let nudge = DVec2::new(0.0, 6.0);
    node.key("point1From", 3.0, disc_at(0, 3.0) + nudge);
    let reopened = scene::reopened(&host, &node);
    reopened.press("trackForward");
    assert_eq!(place(&reopened, "point1From", 3.0), disc_at(0, 3.0) + nudge);
    assert!(place(&reopened, "point1From", 9.0).distance(disc_at(0, 9.0) + nudge) < 0.5);
}

#[test]
fn a_moving_frame_is_the_same_in_any_order_and_through_opengl() {
    let (host, opengl) = (Host::load(NATRON), OpenGl::new());
    let node = moving(&host);
    node.set("solveEvery", 4.0);
    let last = [2.0, 7.0, 3.0].map(|time| node.render(at(time)));
    node.ask("OfxActionPurgeCaches", 1.0, "");
    assert!(node.render(at(3.0)) == last[2]);
    assert!(node.render(Request { opengl: Some(&opengl), ..at(3.0) }).mean_difference(&last[2]) < 1e-4);
    node.set("solveEvery", 1.0);
    assert!(node.render(at(3.0)) != last[2], "that frame was carried, not solved");
}

#[test]
fn a_held_input_stands_still_and_the_shutter_follows_the_keyframes() {
    let (host, opengl) = (Host::load(NATRON), OpenGl::new());
    let node = moving(&host);
    node.set("holdFrom", 5.0);
    node.set("holdTo", 1.0);
    node.set("alpha", 0.0);
    assert!(scene::disc_in(&node.render(at(30.0)), 1.0).distance(disc_at(0, 5.0)) < 0.3);
    node.set("holdFrom", 1.0);
    [(1.0, 0.0), (5.0, 1.0)].into_iter().for_each(|(time, alpha)| node.key("alpha", time, DVec2::splat(alpha)));
    let sharp = node.render(at(3.0));
    node.set("shutter", 180.0);
    let blurred = node.render(at(3.0));
    assert!(blurred.bright_spot().1 < 0.9 * sharp.bright_spot().1);
    assert!(node.render(Request { opengl: Some(&opengl), ..at(3.0) }).mean_difference(&blurred) < 1e-4);
    node.choose("view", "Motion");
    assert!(node.render(at(3.0)).at(76, 62).truncate().truncate().as_dvec2().distance((ENDS[1] - ENDS[0]) / 4.0) < 0.2);
}

#[test]
fn a_match_saved_by_one_host_is_loaded_by_another_and_by_the_command() {
    let desk = Desk::new("host-field");
    let path = desk.0.join("match.##.hwf");
    let with_mode = |host: &Host, mode: &str| {
        let node = scene::guided(host, GENERAL);
        node.choose("fieldMode", mode);
        node.set_text("fieldFile", path.to_str().unwrap());
        node
    };
    let saved = {
        let host = Host::load(RESOLVE);
        with_mode(&host, "Solve").render(WHOLE)
    };
    let host = Host::load(NUKE);
    let node = with_mode(&host, "Load");
    assert!(node.render(WHOLE).mean_difference(&saved) < 1e-3 && node.log().solves == 0);
    node.render(Request { scale: 0.5, ..WHOLE });

    for (side, name) in ["from.png", "to.png"].into_iter().enumerate() {
        desk.save(name, &scene::footage(side).raster(1.0, 1.0), |image| image.into_rgb8().into());
    }
    desk.write("points.txt", "39.5 79.5 111.5 43.5");
    desk.run("render from.png to.png --points points.txt --field match.##.hwf -o out.png");
    assert!(desk.raster("out.png").mean_difference(&saved) < 0.004);

    node.set_place("point1To", ENDS[1] + 3.0);
    assert!(node.try_render(WHOLE).is_err() && node.log().messages[0].contains("match.01.hwf: the field is stale"));
}

#[test]
fn tracking_says_why_it_cannot_run() {
    let host = Host::load(RESOLVE);
    let node = moving(&host);
    node.press("trackForward");
    assert!(node.log().messages[0].contains("Follow Footage"));
}
