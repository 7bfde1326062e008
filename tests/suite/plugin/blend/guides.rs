//! Correcting a blend with points, landmarks and masks.

use glam::{DVec2, Vec4};

use super::{assert_disc, footage};
use crate::common::disc;
use crate::host::images::Footage;
use crate::host::node::{Node, Request, WHOLE};
use crate::host::personality::*;
use crate::host::{BLEND, Host, PROJECT, native, sys::*};

/// Too far apart to be found without a point.
const DISCS: [(usize, DVec2); 3] =
    [(1, DVec2::new(40.0, 40.0)), (2, DVec2::new(46.0, 34.0)), (4, DVec2::new(124.0, 82.0))];
const MEAN: [f64; 2] = [70.0, 52.0];

fn far_apart(host: &Host) -> Box<Node> {
    let node = host.create(GENERAL);
    DISCS.iter().for_each(|(number, center)| node.connect(&format!("Source{number}"), Some(footage(*center))));
    node.choose("inputEncoding", "Display");
    node.choose("meaning", "Off");
    node.choose("quality", "Draft");
    node
}

#[test]
fn a_click_adds_a_point_to_every_picture_and_a_drag_corrects_the_match() {
    for personality in [NUKE, RESOLVE] {
        let host = Host::load_effect(personality, BLEND);
        let node = far_apart(&host);
        let (_, area) = node.render(WHOLE).bright_spot();
        assert!(area < 600.0, "{area} pixels of the discs meet without a point");
        assert!(!node.is_shown("point1Source1"));
        node.choose("show", "Source1");
        assert!(node.render(WHOLE) == footage(DISCS[0].1).raster(1.0, 1.0));
        node.stroke(DISCS[0].1, DISCS[0].1);
        assert!(node.get("point1Source1") == DISCS[0].1 && node.get("point1Source2").distance(DISCS[1].1) < 2.0);
        assert!(node.is_shown("point1Source4") && node.get("point1Source3") == DVec2::ZERO);

        node.choose("show", "Source4");
        let guessed = node.get("point1Source4");
        node.stroke(guessed, DISCS[2].1);
        node.choose("show", "Blend");
        assert_disc(&node, WHOLE, MEAN);
        assert_disc(&node, Request { scale: 0.5, ..WHOLE }, MEAN);

        assert_eq!(node.log().undo_steps.len(), 2);
        node.undo();
        assert_eq!(node.get("point1Source4"), guessed);
        node.undo();
        assert!(!node.is_shown("point1Source1") && node.log().messages.is_empty());
    }
}

#[test]
fn a_point_is_keyed_nudged_and_taken_from_one_picture_or_from_all() {
    let host = Host::load_effect(FUSION, BLEND);
    let node = far_apart(&host);
    DISCS.iter().for_each(|(number, center)| node.set_place(&format!("point3Source{number}"), *center));
    node.key("point3Source4", 5.0, DISCS[2].1);
    node.stroke(DISCS[2].1, DISCS[2].1 - 9.0);
    assert!(node.type_key(kOfxKey_Up));
    let at = |time: f64| DVec2::from(node.param("point3Source4").setting.lock().unwrap().at(time));
    assert_eq!([at(1.0), at(5.0)], [DISCS[2].1 - DVec2::new(9.0, 8.0), DISCS[2].1]);

    node.choose("show", "Source4");
    assert!(node.type_key(kOfxKey_Delete) && at(5.0) == DVec2::ZERO && node.get("point3Source1") == DISCS[0].1);
    let waiting = node.drawing(DVec2::ONE).into_iter().find(|drawn| drawn.color[..3] == [0.85; 3]).unwrap();
    assert_eq!(waiting.ends[0].midpoint(waiting.ends[1]), DISCS[0].1);
    node.stroke(DISCS[0].1, DISCS[2].1);
    assert_eq!([at(1.0), node.get("point3Source1")], [DISCS[2].1, DISCS[0].1]);

    node.choose("show", "Blend");
    node.press("addPoint");
    assert_eq!(node.get("point1Source2"), DVec2::new(80.0, 60.0));
    node.press("deletePoint");
    assert!(!node.is_shown("point1Source2") && node.is_shown("point3Source2"));
    node.press("clearShapes");
    assert!(!node.is_shown("point3Source2"));
    node.choose("show", "Source3");
    assert!(node.try_render(WHOLE).is_err() && node.log().messages[0].contains("Source3 has no picture"));
}

#[test]
fn landmark_files_guide_at_any_scale_and_a_bad_one_is_named() {
    let host = Host::load_effect(VEGAS, BLEND);
    let node = far_apart(&host);
    let path = |number: usize| native::folder().join(format!("blend landmarks {number}.txt"));
    for (number, center) in DISCS {
        let row = |side: f64| format!("{} {}\n", center.x - 0.5 + side, PROJECT[1] - center.y - 0.5);
        std::fs::write(path(number), row(-10.0) + &row(10.0)).unwrap();
        node.set_text(&format!("landmarks{number}"), path(number).to_str().unwrap());
    }
    assert_disc(&node, WHOLE, MEAN);
    assert_disc(&node, Request { scale: 0.5, ..WHOLE }, MEAN);
    std::fs::write(path(4), "50 60\n").unwrap();
    assert!(node.try_render(WHOLE).is_err() && node.log().messages[0].contains("landmarks 4.txt: it has 1 points"));
}

#[test]
fn a_mask_keeps_a_part_of_its_picture_out_of_the_match() {
    let host = Host::load_effect(RESOLVE, BLEND);
    let (node, spots) = (host.create(GENERAL), [DVec2::new(76.0, 60.0), DVec2::new(84.0, 60.0)]);
    node.choose("meaning", "Off");
    for (name, spot) in ["Source1", "Source3"].into_iter().zip(spots) {
        let backdrop = crate::common::texture(8, 14.0);
        let color = move |place| disc(spot, 16.0)(place).max(backdrop(place) * Vec4::new(0.9, 0.6, 0.3, 1.0));
        node.connect(name, Some(Footage::still(PROJECT[0], PROJECT[1], color)));
    }
    let matched = node.render(WHOLE).bright_spot().1;
    node.connect("Mask2", Some(Footage::still(PROJECT[0], PROJECT[1], disc(spots[1], 32.0))));
    assert_eq!(node.render(WHOLE).bright_spot().1, matched);
    node.connect("Mask3", Some(Footage::still(PROJECT[0], PROJECT[1], disc(spots[1], 32.0))));
    let ghosted = node.render(WHOLE).bright_spot().1;
    assert!(matched > 700.0 && ghosted < 620.0, "{matched}, {ghosted}");
}
