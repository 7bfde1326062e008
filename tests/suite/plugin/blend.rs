//! The second effect.

mod footage;
mod guides;

use glam::{DVec2, Vec4};

use super::failures::is_striped;
use super::{description, scene};
use crate::common::{disc, texture};
use crate::host::images::Footage;
use crate::host::node::{Node, Request, WHOLE};
use crate::host::personality::*;
use crate::host::{BLEND, Host, MORPH, PROJECT};

/// The inputs that are used, and where each one's disc is.
const INPUTS: [(usize, DVec2); 3] =
    [(2, DVec2::new(72.0, 56.0)), (5, DVec2::new(87.0, 56.0)), (8, DVec2::new(81.0, 68.0))];

fn footage(center: DVec2) -> Footage {
    let backdrop = texture(8, 14.0);
    let color = move |place| disc(center, 16.0)(place).max(backdrop(place - center) * Vec4::new(0.9, 0.6, 0.3, 1.0));
    Footage::still(PROJECT[0], PROJECT[1], color)
}

fn connected(host: &Host) -> Box<Node> {
    let node = host.create(GENERAL);
    INPUTS.iter().for_each(|(number, center)| node.connect(&format!("Source{number}"), Some(footage(*center))));
    node.choose("inputEncoding", "Display");
    node
}

fn weigh(node: &Node, kind: &str, weights: [f64; 3]) {
    INPUTS.iter().zip(weights).for_each(|((number, _), weight)| node.set(&format!("{kind}Weight{number}"), weight));
}

fn assert_disc(node: &Node, request: Request, wanted: [f64; 2]) {
    let found = scene::disc_in(&node.render(request), request.scale);
    assert!(found.distance(wanted.into()) < 1.0, "{}: the disc is at {found}", node.personality.name);
}

#[test]
fn every_host_with_a_general_context_blends_its_connected_inputs_and_solves_once() {
    for personality in ALL.into_iter().filter(|personality| personality.contexts.contains(&GENERAL)) {
        let host = Host::load_effect(personality, BLEND);
        assert_eq!(host.plugin_id, "org.halfway.Blend");
        let descriptor = host.describe(GENERAL);
        description::check_parameters(&descriptor);
        assert!(descriptor.params.lock().unwrap().len() < 1000);
        let node = connected(&host);
        assert!(
            (1..=8).all(|n| node.find_clip(&format!("Source{n}")).unwrap().props.is_on("OfxImageClipPropOptional"))
        );
        assert_disc(&node, WHOLE, [80.0, 60.0]);
        node.key("shapeWeight5", 1.0, DVec2::ONE);
        node.key("shapeWeight5", 11.0, DVec2::splat(-0.5));
        assert_disc(&node, Request { time: 11.0, ..WHOLE }, [73.0, 64.0]);
        assert_eq!(node.log().solves, 1);
        assert_disc(&node, Request { scale: 0.5, ..WHOLE }, [80.0, 60.0]);
        assert!(node.log().messages.is_empty());
    }
}

#[test]
fn a_weight_of_one_is_that_input_and_neither_order_nor_tiles_change_a_pixel() {
    let host = Host::load_effect(NATRON, BLEND);
    let node = connected(&host);
    ["shape", "color"].into_iter().for_each(|kind| weigh(&node, kind, [0.0, 1.0, 0.0]));
    assert!(node.render(WHOLE) == footage(INPUTS[1].1).raster(1.0, 1.0) && node.log().solves == 0);

    weigh(&node, "shape", [0.9, -0.2, 0.4]);
    weigh(&node, "color", [0.1, 0.7, 0.3]);
    let whole = node.render(WHOLE);
    let tile = node.render(Request { window: Some([33, 21, 90, 70]), ..WHOLE });
    assert!((0..49).all(|y| (0..57).all(|x| tile.at(x, y) == whole.at(33 + x, 50 + y))));

    node.ask("OfxActionPurgeCaches", 1.0, "");
    for ((number, _), other) in INPUTS.iter().zip([2, 0, 1]) {
        node.connect(&format!("Source{number}"), Some(footage(INPUTS[other].1)));
    }
    weigh(&node, "shape", [0.4, 0.9, -0.2]);
    weigh(&node, "color", [0.3, 0.1, 0.7]);
    assert!(node.render(WHOLE) == whole && node.log().solves == 2);
}

#[test]
fn a_blend_without_inputs_or_weight_says_so_and_recovers() {
    for personality in [RESOLVE, NUKE] {
        let host = Host::load_effect(personality, BLEND);
        let node = host.create(GENERAL);
        let fails_with = |cause: &str| {
            is_striped(&node.render_anyhow(WHOLE).1) && node.log().messages.pop().unwrap().contains(cause)
        };
        assert!(fails_with("connect a clip"));
        node.connect("Source3", Some(footage(INPUTS[0].1)));
        node.set("colorWeight3", 0.0);
        assert!(fails_with("colour weights must add up"));
        node.set("colorWeight3", 0.25);
        assert!(node.render(WHOLE) == footage(INPUTS[0].1).raster(1.0, 1.0) && !node.log().posted);
    }
}

#[test]
fn a_blend_can_be_aborted_and_outlives_the_morphs_unloading() {
    let host = Host::load_effect(NUKE, BLEND);
    let node = connected(&host);
    node.log().abort_after = Some(20);
    node.render(WHOLE);
    assert!(node.log().abort_polls < 25 && node.log().messages.is_empty());
    node.log().abort_after = None;
    node.log().progress.clear();
    assert_disc(&node, WHOLE, [80.0, 60.0]);
    let progress = node.log().progress.clone();
    assert!(progress.len() > 10 && progress.windows(2).all(|pair| pair[0] <= pair[1] + 1e-6), "{progress:?}");
    host.visit_effect(MORPH);
    assert_disc(&node, WHOLE, [80.0, 60.0]);
    assert_eq!(node.log().solves, 2);
}

#[test]
fn a_blend_covers_all_inputs_in_the_first_connected_ones_colour_space() {
    let host = Host::load_effect(RESOLVE, BLEND);
    let node = connected(&host);
    node.connect("Source7", Some(Footage { region: [-20.0, 30.0, 100.0, 130.0], ..footage(DVec2::ZERO) }));
    let region = node.ask("OfxImageEffectActionGetRegionOfDefinition", 1.0, "OfxImageEffectPropRegionOfDefinition:d").1;
    assert_eq!(region.numbers("OfxImageEffectPropRegionOfDefinition"), [-20.0, 0.0, 160.0, 130.0]);
    let interest = node.ask("OfxImageEffectActionGetRegionsOfInterest", 1.0, "OfxImageClipPropRoI_:d").1;
    assert_eq!(interest.numbers("OfxImageClipPropRoI_Source7"), [-20.0, 30.0, 100.0, 130.0]);
    let preferences =
        node.ask("OfxImageEffectActionGetClipPreferences", 1.0, "OfxImageClipPropPreferredColourspaces_:s").1;
    assert_eq!(preferences.text("OfxImageClipPropPreferredColourspaces_Source8"), "OfxColourspace_Source2");
    let output = node.ask("OfxImageEffectActionGetOutputColourspace", 1.0, "OfxImageClipPropColourspace:s").1;
    assert_eq!(output.text("OfxImageClipPropColourspace"), "OfxColourspace_Source2");
}
