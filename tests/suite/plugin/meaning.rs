//! Meaning in a host: both major versions, the model in the bundle, and suggested points.

use glam::DVec2;

use super::scene::status;
use crate::common::animals;
use crate::common::process::{model_file, output_of, rerun_in_child};
use crate::host::images::Footage;
use crate::host::node::{Node, WHOLE};
use crate::host::personality::*;
use crate::host::{BLEND, FIRST_BLEND, FIRST_MORPH, Host, MORPH, PROJECT, THIRD_BLEND, THIRD_MORPH, native};

fn cat_and_fox(host: &Host) -> Box<Node> {
    let (node, side) = (host.create(GENERAL), PROJECT[1]);
    for (which, clip) in ["SourceFrom", "SourceTo"].into_iter().enumerate() {
        let color = animals::color(which, side);
        node.connect(
            clip,
            Some(Footage::still(PROJECT[0], side, move |at| color(DVec2::new(at.x, side - at.y) - 0.5))),
        );
    }
    node.choose("inputEncoding", "Display");
    node
}

fn pairs(node: &Node) -> Vec<[DVec2; 2]> {
    let on = (1..=256).filter(|number| node.get(&format!("point{number}On")).x == 1.0);
    on.map(|number| ["From", "To"].map(|end| node.get(&format!("point{number}{end}")))).collect()
}

#[test]
fn an_old_node_matches_as_it_did_and_a_new_one_by_meaning() {
    let old = cat_and_fox(&Host::load_effect(NUKE, FIRST_MORPH)).render(WHOLE);
    let host = Host::load(NUKE);
    let node = cat_and_fox(&host);
    assert!(node.render(WHOLE).mean_difference(&old) > 0.02 && status(&node).contains("Meaning: used"));
    node.choose("meaning", "Off");
    assert!(node.render(WHOLE) == old);
}

#[test]
fn only_the_newest_versions_are_offered_and_the_first_have_meaning_off() {
    for (effect, major) in
        [(FIRST_MORPH, 1), (FIRST_BLEND, 1), (MORPH, 2), (BLEND, 2), (THIRD_MORPH, 3), (THIRD_BLEND, 3)]
    {
        let host = Host::load_effect(NATRON, effect);
        let node = host.describe(GENERAL);
        let is_old = ![THIRD_BLEND, THIRD_MORPH].contains(&effect);
        assert_eq!((host.major_version, node.props.is_on("OfxImageEffectPluginPropObsolete")), (major, is_old));
        assert_eq!(node.param("meaning").props.numbers("OfxParamPropDefault"), [if major == 1 { 2.0 } else { 0.0 }]);
    }
}

#[test]
fn suggest_points_adds_matched_pairs_in_one_undo_step() {
    for personality in [NATRON, RESOLVE] {
        let host = Host::load(personality);
        let node = cat_and_fox(&host);
        if personality.like_resolve {
            node.press("suggestPoints");
            assert!(node.log().messages.pop().unwrap().contains("view a frame") && pairs(&node).is_empty());
            node.render(WHOLE);
        }
        node.press("suggestPoints");
        let nose = [0, 1].map(|which| animals::features(which, PROJECT[1])[2]).map(|at| at.with_y(PROJECT[1] - at.y));
        let is_nose = |pair: &[DVec2; 2]| pair[0].distance(nose[0]) < 8.0 && pair[1].distance(nose[1]) < 10.0;
        assert!((8..=12).contains(&pairs(&node).len()) && pairs(&node).iter().any(is_nose), "{:?}", pairs(&node));
        node.undo();
        assert!(pairs(&node).is_empty());
    }
}

#[test]
#[allow(unsafe_code)]
fn the_bundle_has_its_own_model_and_without_it_the_node_says_so() {
    if let Some(mut child) = rerun_in_child() {
        output_of(
            child
                .env("HALFWAY_MODEL", model_file())
                .env("HF_HUB_CACHE", native::folder().join("empty"))
                .env("XDG_CACHE_HOME", native::folder().join("empty")),
        );
        return;
    }
    native::plugin_file();
    // SAFETY: this process runs one test, and has no other thread that reads the environment.
    unsafe { std::env::remove_var("HALFWAY_MODEL") };
    let file = native::plugin_file().ancestors().nth(2).unwrap().join("Resources/dinov2-small/model.safetensors");
    assert!(file.with_file_name("LICENSE.txt").is_file());
    let aside = file.with_extension("aside");
    std::fs::rename(&file, &aside).unwrap();
    let by_looks = {
        let host = Host::load(RESOLVE);
        let node = cat_and_fox(&host);
        let frame = node.render(WHOLE);
        node.set("alpha", 0.4);
        node.render(WHOLE);
        assert!(matches!(&node.log().messages[..], [only] if only.contains("without meaning")));
        node.set("alpha", 0.5);
        node.choose("meaning", "On");
        assert!(super::failures::is_striped(&node.render(WHOLE)) && node.log().messages[1].contains("halfway model"));
        frame
    };
    let host = Host::load(NATRON);
    let node = cat_and_fox(&host);
    assert!(node.render(WHOLE).mean_difference(&by_looks) < 1e-3 && node.log().posted);
    assert!(status(&node).contains("the model's file is missing"));
    node.render(WHOLE);
    std::fs::rename(&aside, &file).unwrap();
    assert!(node.render(WHOLE).mean_difference(&by_looks) > 0.02 && !node.log().posted);
}
