//! What the plug-in declares, and answers before a render.

use std::collections::HashSet;

use glam::DVec2;

use super::scene;
use crate::host::images::Footage;
use crate::host::node::Node;
use crate::host::personality::*;
use crate::host::{Host, OK, sys::kOfxStatReplyDefault};

/// Every host can show them.
pub fn check_parameters(descriptor: &Node) {
    let mut short_labels = HashSet::new();
    for param in descriptor.params.lock().unwrap().iter().filter(|param| param.name != "Transition") {
        let (name, kind, props) = (&param.name, param.kind(), &param.props);
        assert!(
            short_labels.insert(props.text("OfxPropLabel").chars().take(12).collect::<String>()),
            "Flame confuses {name}"
        );
        let is_state = props.is_on("OfxParamPropSecret");
        assert!(!is_state || !name.starts_with("point"), "Nuke could never show {name}");
        assert!(is_state || kind == "Group" || props.text("OfxParamPropHint").len() > 10, "{name} has no hint");
        assert!(!["Integer2D", "Parametric", "Custom"].contains(&kind.as_str()), "Resolve cannot do {name}");
        if kind.starts_with("Double") || kind == "Integer" {
            let limits = ["Min", "Max", "DisplayMin", "DisplayMax"]
                .map(|limit| props.all(&format!("OfxParamProp{limit}")).len());
            assert_eq!(limits, [if kind == "Double2D" { 2 } else { 1 }; 4], "Resolve would cramp {name}");
        }
        assert!(kind != "String" || props.numbers("OfxParamPropAnimates") == [0.0], "{name} is an animated string");
    }
}

#[test]
fn every_host_is_given_parameters_that_it_can_show() {
    for personality in ALL {
        let host = Host::load(personality);
        assert_eq!(host.plugin_id, "org.halfway.Morph");
        for context in personality.contexts {
            let descriptor = host.describe(context);
            check_parameters(&descriptor);
            assert_eq!(descriptor.find_param("alpha").is_none(), *context == TRANSITION);
            assert_eq!(descriptor.find_param("Transition").is_some(), *context == TRANSITION);
            assert_eq!(descriptor.find_param("toFrame").is_some(), *context == FILTER && personality.other_frames);
            let offers_textures = descriptor.props.text("OfxImageEffectPropOpenGLRenderSupported") == "true";
            assert_eq!(offers_textures, personality.textures && !personality.bgra);
        }
    }
}

#[test]
fn unused_pairs_are_hidden_and_used_ones_shown_also_in_a_reopened_project() {
    let host = Host::load(NUKE);
    let node = host.create(GENERAL);
    assert!(
        (1..=64).all(|number| ["From", "To", "On"].iter().all(|part| !node.is_shown(&format!("point{number}{part}"))))
    );
    scene::add_pair(&node, 64, scene::ENDS);
    let reopened = host.reopen(GENERAL, &node.saved());
    assert!(node.is_shown("point64From") && reopened.is_shown("point64To") && !reopened.is_shown("point63To"));
}

#[test]
fn the_ends_are_identities_unless_exaggerated() {
    let host = Host::load(NATRON);
    let node = scene::guided(&host, GENERAL);
    let identity = |alpha: f64| {
        node.set("alpha", alpha);
        let (status, answer) = node.ask("OfxImageEffectActionIsIdentity", 3.0, "OfxPropName:s OfxPropTime:d");
        (status, answer.text("OfxPropName"))
    };
    let not_identity = (kOfxStatReplyDefault, String::new());
    assert_eq!(
        [0.0, 1.0, 0.01].map(identity),
        [(OK, "SourceFrom".into()), (OK, "SourceTo".into()), not_identity.clone()]
    );
    node.set("extrapolation", 0.2);
    assert_eq!(identity(1.0), not_identity);
    node.set("extrapolation", 0.0);
    node.connect("SourceTo", Some(Footage { aspect: 2.0, ..scene::footage(1) }));
    assert_eq!(identity(1.0), not_identity, "the output has other pixels than that input");
}

#[test]
fn the_region_is_the_union_and_all_of_each_input_is_of_interest() {
    let host = Host::load(NATRON);
    let node = scene::guided(&host, GENERAL);
    node.connect("SourceTo", Some(Footage { region: [-20.0, 30.0, 100.0, 2e9], ..scene::footage(1) }));
    let region = node.ask("OfxImageEffectActionGetRegionOfDefinition", 1.0, "OfxImageEffectPropRegionOfDefinition:d").1;
    assert_eq!(region.numbers("OfxImageEffectPropRegionOfDefinition"), [-20.0, 0.0, 160.0, 120.0]);
    let interest = node.ask("OfxImageEffectActionGetRegionsOfInterest", 1.0, "OfxImageClipPropRoI_:d").1;
    assert_eq!(interest.numbers("OfxImageClipPropRoI_SourceTo"), [-20.0, 30.0, 100.0, 120.0]);
    let needed = |time: f64| {
        let frames = node.ask("OfxImageEffectActionGetFramesNeeded", time, "OfxImageClipPropFrameRange_:d").1;
        ["From", "To"].map(|side| frames.numbers(&format!("OfxImageClipPropFrameRange_Source{side}")))
    };
    assert_eq!([needed(7.0), needed(13.0)], [[[1.0, 13.0]; 2], [[13.0, 13.0]; 2]]);
    node.set("holdTo", 30.0);
    assert_eq!(needed(7.0), [[1.0, 13.0], [30.0, 30.0]]);
    node.set("solveEvery", 1.0);
    assert_eq!(needed(7.0), [[7.0, 7.0], [30.0, 30.0]]);
}

#[test]
fn the_output_has_the_first_inputs_colour_space_and_an_st_map_is_raw() {
    let host = Host::load(RESOLVE);
    let node = scene::guided(&host, GENERAL);
    assert_eq!(node.props.text("OfxImageEffectPropColourManagementStyle"), "OfxImageEffectColourManagementBasic");
    let writable = "OfxImageClipPropPreferredColourspaces_:s";
    let preferences = node.ask("OfxImageEffectActionGetClipPreferences", 1.0, writable).1;
    assert_eq!(preferences.text("OfxImageClipPropPreferredColourspaces_SourceTo"), "OfxColourspace_SourceFrom");
    let output = || {
        node.ask("OfxImageEffectActionGetOutputColourspace", 1.0, "OfxImageClipPropColourspace:s")
            .1
            .text("OfxImageClipPropColourspace")
    };
    assert_eq!(output(), "OfxColourspace_SourceFrom");
    node.choose("view", "ST map of To");
    assert_eq!(output(), "ofx_raw");
}

#[test]
fn the_panel_alone_can_add_delete_export_and_import_pairs() {
    let host = Host::load(VEGAS);
    let node = scene::guided(&host, TRANSITION);
    node.press("addPair");
    assert!(node.is_shown("point2From") && node.get("point2From").distance(DVec2::new(80.0, 60.0)) < 10.0);
    node.press("deletePair");
    assert!(!node.is_shown("point2From") && node.is_shown("point1From"));

    let path = crate::host::native::folder().join("points.txt");
    node.set_text("pointsFile", path.to_str().unwrap());
    node.press("exportPoints");
    assert!(std::fs::read_to_string(&path).unwrap().ends_with("\n39.500 79.500 111.500 43.500\n"));
    node.press("clearShapes");
    assert_eq!(node.get("point1On").x, 0.0);
    node.press("importPoints");
    assert!(node.get("point1On").x == 1.0 && node.get("point1To").abs_diff_eq(scene::ENDS[1], 1e-9));

    std::fs::write(&path, "1 2 3 4\n1 2 x 4").unwrap();
    node.press("importPoints");
    assert!(node.log().messages[0].contains("line 2"));
    assert!(node.get("point1To").abs_diff_eq(scene::ENDS[1], 1e-9), "a failed import changes nothing");
}
