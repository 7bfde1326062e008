//! Inputs of different sizes and places, and formats that are not their regions.

use glam::{DVec2, Vec4};

use super::scene::{self, ENDS, disc_in};
use super::shapes::click;
use crate::common::disc;
use crate::host::images::Footage;
use crate::host::node::{Node, Request, WHOLE};
use crate::host::opengl::OpenGl;
use crate::host::personality::*;
use crate::host::{BLEND, FIRST_MORPH, Host, MORPH, native};

fn doubled(footage: Footage) -> Footage {
    let color = footage.color;
    Footage::still(320.0, 240.0, move |place| color(place / 2.0, 1.0))
}

/// To is twice as large as From.
fn with_large_to(host: &Host) -> Box<Node> {
    let node = scene::guided(host, GENERAL);
    node.connect("SourceTo", Some(doubled(scene::footage(1))));
    node.set_place("point1To", 2.0 * ENDS[1]);
    node
}

#[test]
fn to_is_fitted_onto_from_with_its_points_and_mattes_only_when_asked() {
    for effect in [FIRST_MORPH, MORPH] {
        let (host, opengl) = (Host::load_effect(NATRON, effect), OpenGl::new());
        let (node, alike) = (with_large_to(&host), scene::guided(&host, GENERAL));
        assert_eq!((node.render(WHOLE).width, node.is_shown("fit")), (320, false));
        node.set("fitTo", true);
        for own in [&node, &alike] {
            scene::connect_layers(own);
            own.choose("solo", "Layer 1");
        }
        node.connect("LayersTo", Some(doubled(Footage::still(0.0, 0.0, disc(ENDS[1], 17.0)))));
        let fitted = node.render(WHOLE);
        assert!(fitted.mean_difference(&alike.render(WHOLE)) < 0.005 && node.is_shown("fit"));
        assert!(node.render(Request { opengl: Some(&opengl), ..WHOLE }).largest_difference(&fitted) < 0.005);
        node.choose("solo", "All");
        node.set("alpha", 1.0);
        assert!(
            node.ask("OfxImageEffectActionIsIdentity", 1.0, "OfxPropName:s OfxPropTime:d")
                .1
                .text("OfxPropName")
                .is_empty()
        );
        let proxy = node.render(Request { scale: 0.33, ..WHOLE });
        assert!(
            disc_in(&node.render(WHOLE), 1.0).distance(ENDS[1]) < 0.3
                && proxy.pixels.iter().all(|color| color.w > 0.99)
        );
    }
}

#[test]
fn a_fitted_tos_ends_are_placed_where_they_show_and_kept_in_its_own_coordinates() {
    let host = Host::load(NATRON);
    let node = with_large_to(&host);
    node.set("fitTo", true);
    node.render(Request { interactive: true, ..WHOLE });
    node.stroke(ENDS[1], ENDS[1] + 3.0);
    assert!(node.get("point1To").abs_diff_eq(2.0 * (ENDS[1] + 3.0), 1e-9));
    node.undo();
    let (middle, travel) = (DVec2::new(70.0, 90.0), ENDS[1] - ENDS[0]);
    click(&node, middle);
    assert!(node.get("point2To").distance(2.0 * middle + travel) < 2.0);
    node.press("suggestPoints");
    assert!((node.get("point3To") / 2.0 - node.get("point3From")).distance(travel) < 2.0);
}

#[test]
fn where_the_format_can_be_widened_side_by_side_shows_every_pixel_of_both() {
    let (host, opengl) = (Host::load(NATRON), OpenGl::new());
    let node = scene::guided(&host, GENERAL);
    ["SourceFrom", "SourceTo"].into_iter().for_each(|name| node.set_format(name, [0, 0, 160, 120]));
    assert!(node.preferences(1.0).all("OfxImageClipPropFormat").is_empty());
    node.choose("view", "Side by side");
    assert_eq!(node.preferences(1.0).numbers("OfxImageClipPropFormat"), [0.0, 0.0, 320.0, 120.0]);
    let inputs = [0, 1].map(|side| scene::footage(side).raster(1.0, 1.0));
    let expected =
        crate::common::Raster::new(320, 120, |at| inputs[at.x as usize / 160].at(at.x as usize % 160, at.y as usize));
    for opengl in [None, Some(&opengl)] {
        assert!(node.render(Request { opengl, interactive: true, ..WHOLE }).largest_difference(&expected) < 1e-6);
    }
    let shown = ENDS[1] + DVec2::X * 160.0;
    node.stroke(shown, shown + 5.0);
    assert_eq!(node.get("point1To"), ENDS[1] + 5.0);
}

#[test]
fn inputs_at_different_offsets_leave_the_rest_of_their_region_transparent() {
    for effect in [MORPH, BLEND] {
        let host = Host::load_effect(NATRON, effect);
        let (node, shift) = (host.create(GENERAL), DVec2::new(60.0, 40.0));
        let names = if effect == MORPH { ["SourceFrom", "SourceTo"] } else { ["Source1", "Source2"] };
        let color = scene::footage(0).color;
        let moved = Footage::still(0.0, 0.0, move |place| color(place - shift, 1.0));
        node.connect(names[0], Some(scene::footage(0)));
        node.connect(names[1], Some(Footage { region: [60.0, 40.0, 220.0, 160.0], ..moved }));
        node.choose("meaning", "Off");
        let corners = [[10.0, 10.0], [150.0, 10.0], [10.0, 110.0], [150.0, 110.0]].map(DVec2::from);
        for (corner, number) in corners.into_iter().zip(1..) {
            if effect == MORPH {
                scene::add_pair(&node, number, [corner, corner + shift]);
            } else {
                node.set_place(&format!("point{number}Source1"), corner);
                node.set_place(&format!("point{number}Source2"), corner + shift);
            }
        }
        // Halfway, the picture covers 30 to 190 and 20 to 140.
        let frame = node.render(WHOLE);
        for (x, y) in (0..220).flat_map(|x| (0..160).map(move |y| (x, y))) {
            let (depth, color) =
                ((x as i32 - 30).min(189 - x as i32).min(y as i32 - 20).min(139 - y as i32), frame.at(x, y));
            assert!(depth > -8 || color.abs_diff_eq(Vec4::ZERO, 0.004), "{color} at {x}, {y} in {effect}");
            assert!(depth < 8 || color.w > 0.99, "{color} at {x}, {y} in {effect}");
        }
    }
}

#[test]
fn files_and_st_maps_count_from_the_format_and_not_from_overscan() {
    let host = Host::load(NATRON);
    let (node, file) = (scene::guided(&host, GENERAL), native::folder().join("overscan.txt"));
    node.set_text("pointsFile", file.to_str().unwrap());
    node.press("exportPoints");
    let plain = std::fs::read_to_string(&file).unwrap();
    scene::change_footage(&node, |footage| Footage { region: [-20.0, -20.0, 180.0, 140.0], ..footage });
    ["SourceFrom", "SourceTo"].into_iter().for_each(|name| node.set_format(name, [0, 0, 160, 120]));
    node.press("importPoints");
    node.press("exportPoints");
    assert!(node.get("point1To").abs_diff_eq(ENDS[1], 1e-6) && std::fs::read_to_string(&file).unwrap() == plain);
    node.set("alpha", 0.0);
    node.choose("view", "ST map of From");
    assert!((node.render(WHOLE).at(60, 80).x - 40.5 / 160.0).abs() < 1e-3);
}
