//! Curves, regions, mattes and setup files in a host.

use glam::DVec2;
use halfway::Depth;

use super::scene::{self, ENDS};
use crate::command::Desk;
use crate::host::node::{Node, Request, WHOLE};
use crate::host::personality::*;
use crate::host::{Host, sys::*};

pub fn shapes(node: &Node) -> String {
    node.text("shapes")
}

pub fn click(node: &Node, place: impl Into<DVec2> + Copy) {
    node.pen("Down", place.into());
    node.pen("Up", place.into());
}

/// A diamond around the disc in one picture, ended on its first point.
pub fn outline(node: &Node, side: usize, radius: f64) {
    node.set("alpha", side as f64);
    [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y, DVec2::X]
        .into_iter()
        .for_each(|way| click(node, ENDS[side] + radius * way));
}

fn lines_in(node: &Node, color: [f32; 3]) -> Vec<DVec2> {
    node.drawing(DVec2::ONE)
        .into_iter()
        .filter(|drawn| drawn.color[..3] == color)
        .flat_map(|drawn| drawn.ends)
        .collect()
}

#[test]
fn a_curve_is_drawn_closed_refined_restyled_and_undone_in_every_host_with_an_overlay() {
    for personality in ALL.into_iter().filter(|personality| personality.overlay != Overlay::None) {
        let host = Host::load(personality);
        let node = scene::guided(&host, GENERAL);
        node.render(WHOLE);
        node.choose("tool", "Draws a curve");
        outline(&node, 0, 30.0);
        assert_eq!(shapes(&node), "curve closed=on pairs=2,3,4,5", "{}", personality.name);
        assert!(
            node.get("point3To").distance(ENDS[1] + DVec2::Y * 30.0) < 1.0,
            "its other side is where the match puts it"
        );

        click(&node, ENDS[0] + DVec2::new(-15.0, 15.0));
        node.choose("selectedPath", "Spline");
        assert_eq!(shapes(&node), "curve path=spline closed=on pairs=2,3,6,4,5");
        assert!(node.type_key(kOfxKey_Delete));
        node.press("addPair");
        assert_eq!(
            shapes(&node),
            "curve path=spline closed=on pairs=2,3,4,5",
            "a freed pair does not rejoin the curve"
        );
        (0..4).for_each(|_| node.undo());
        assert_eq!(shapes(&node), "curve closed=on pairs=2,3,4,5");
        node.press("deleteShape");
        assert_eq!((shapes(&node), node.get("point1On").x, node.get("point4On").x), (String::new(), 1.0, 0.0));
    }
}

#[test]
fn in_the_middle_of_the_morph_a_line_follows_the_pen_and_ends_on_a_second_click() {
    let host = Host::load(FLAME);
    let node = scene::guided(&host, GENERAL);
    node.choose("tool", "Draws a curve");
    [[60.0, 40.0], [90.0, 40.0]].into_iter().for_each(|place| click(&node, place));
    let (pen, yellow) = (DVec2::new(120.0, 90.0), [1.0, 1.0, 0.3]);
    assert!(node.pen("Motion", pen) && lines_in(&node, yellow).contains(&pen));
    click(&node, [90.0, 40.0]);
    assert!(!node.pen("Motion", pen) && shapes(&node) == "curve pairs=2,3");
}

#[test]
fn the_overlay_draws_scissors_along_the_edge_and_marks_what_cannot_be_met() {
    let host = Host::load(FLAME);
    let node = scene::guided(&host, GENERAL);
    node.choose("tool", "Outlines what");
    node.choose("selectedPath", "Scissors");
    outline(&node, 0, 16.0);
    node.render(WHOLE);
    let line = lines_in(&node, [1.0, 0.45, 0.8]);
    let between = ENDS[0] + 16.0 * DVec2::ONE.normalize();
    assert!(line.iter().any(|place| place.distance(between) < 1.0), "a straight line would pass 4.7 pixels inside");

    let red = [1.0, 0.1, 0.1];
    node.set("alpha", 0.5);
    node.render(WHOLE);
    assert!(lines_in(&node, red).is_empty());
    scene::add_pair(&node, 9, [ENDS[0], ENDS[1] + 25.0]);
    node.render(WHOLE);
    assert!(lines_in(&node, red).iter().any(|end| end.distance(ENDS[0]) < 8.0));
}

#[test]
fn a_drawn_layer_moves_by_itself_and_takes_the_points_placed_on_it() {
    let host = Host::load(NUKE);
    let node = scene::connected(&host, GENERAL);
    node.choose("tool", "Outlines a layer");
    node.choose("selectedLayer", "Layer 2");
    [0, 1].into_iter().for_each(|side| outline(&node, side, 26.0));
    node.set("alpha", 0.5);
    assert!(scene::disc_in(&node.render(WHOLE), 1.0).distance(ENDS[0].midpoint(ENDS[1])) < 0.5);
    node.choose("tool", "Adds");
    click(&node, ENDS[0].midpoint(ENDS[1]));
    click(&node, [140.0, 20.0]);
    assert_eq!(shapes(&node), "matte layer=2 from=1,2,3,4\nmatte layer=2 to=5,6,7,8\npoint layer=2 pairs=9");
}

#[test]
fn matte_clips_count_only_when_switched_on() {
    let host = Host::load(RESOLVE);
    let node = scene::connected(&host, GENERAL);
    node.choose("warp", "Guides: radial");
    let dissolve = node.render(WHOLE);
    scene::connect_layers(&node);
    assert!(scene::disc_in(&node.render(WHOLE), 1.0).distance(ENDS[0].midpoint(ENDS[1])) < 0.5);
    ["useLayersFrom", "useLayersTo"].into_iter().for_each(|name| node.set(name, false));
    node.set("useMaskTo", true);
    assert!(node.render(WHOLE) == dissolve);
}

#[test]
fn a_fault_in_the_shape_list_is_reported_and_never_overwritten() {
    let host = Host::load(NATRON);
    let node = scene::guided(&host, GENERAL);
    node.set_text("shapes", "point pairs=1; curve path=wiggly pairs=2,3");
    assert!(node.try_render(WHOLE).is_err() && node.log().messages[0].contains("Shape List, line 2: path: \"wiggly\""));
    click(&node, [80.0, 20.0]);
    node.press("addMesh");
    assert!(shapes(&node).contains("wiggly"));
}

#[test]
fn an_exported_setup_gives_the_same_pixels_in_the_command_and_in_another_node() {
    let (host, desk) = (Host::load(RESOLVE), Desk::new("exported"));
    let node = scene::guided(&host, GENERAL);
    let request = Request { time: 3.0, depth: Some(Depth::U8), ..WHOLE };
    for (side, name) in ["from.png", "to.png"].into_iter().enumerate() {
        node.set("alpha", side as f64);
        desk.save(name, &node.render(request), |image| image.into_rgba8().into());
    }
    node.choose("tool", "Outlines a layer");
    [0, 1].into_iter().for_each(|side| outline(&node, side, 26.0));
    for (number, x) in [(20, 10.0), (21, 40.0), (22, 70.0)] {
        scene::add_pair(&node, number, [DVec2::new(x, 80.0 + x / 7.0), DVec2::new(x + 66.0, 110.0)]);
    }
    node.set_text("shapes", &format!("{}\ncurve path=spline snap=from pairs=20,21,22", shapes(&node)));
    node.key("point21To", 1.0, DVec2::new(106.0, 110.0));
    node.key("point21To", 5.0, DVec2::new(110.0, 104.0));
    [(1.0, 0.1), (9.0, 0.9)].into_iter().for_each(|(time, alpha)| node.key("alpha", time, DVec2::splat(alpha)));
    node.choose("filter", "Lanczos");
    let path = desk.0.join("shot.json");
    node.set_text("setupFile", path.to_str().unwrap());
    node.press("exportSetup");
    let frame = node.render(request);

    desk.run("render from.png to.png --setup shot.json --frame 3 -o out.png");
    assert_eq!(desk.raster("out.png").largest_difference(&frame), 0.0);

    let other = scene::connected(&host, GENERAL);
    other.press("addMesh");
    other.set_text("setupFile", path.to_str().unwrap());
    other.press("importSetup");
    assert!(other.render(request) == frame && other.param("alpha").setting.lock().unwrap().keys.len() == 2);

    let before = other.saved();
    let crowd = vec!["[1, 1]"; 10_001].join(",");
    desk.write("shot.json", format!(r#"{{"halfwaySetup": 1, "shapes": [{{"kind": "ignore", "to": [{crowd}]}}]}}"#));
    other.press("importSetup");
    assert!(other.log().messages[0].contains("the limit is 10000") && other.saved() == before);
}

#[test]
fn a_curve_that_is_not_paired_in_order_gains_and_loses_points_on_one_side() {
    let host = Host::load(FLAME);
    let node = scene::guided(&host, GENERAL);
    node.render(WHOLE);
    node.choose("tool", "Draws a curve");
    outline(&node, 0, 24.0);
    node.set("selectedPaired", false);
    click(&node, ENDS[0] + DVec2::new(-12.0, 12.0));
    assert_eq!(shapes(&node), "curve closed=on paired=off from=2,3,6,4,5 to=2,3,4,5");
    node.set("selectedPaired", true);
    assert!(node.log().messages[0].contains("same number of points") && node.get("selectedPaired").x == 0.0);

    node.set("point1On", false);
    node.set("alpha", 0.5);
    assert!(scene::disc_in(&node.render(WHOLE), 1.0).distance(ENDS[0].midpoint(ENDS[1])) < 1.0);
    click(&node, ENDS[1] + DVec2::X * 24.0);
    assert!(node.type_key(kOfxKey_Delete));
    assert_eq!(shapes(&node), "curve closed=on paired=off from=2,3,6,4,5 to=3,4,5");
}
