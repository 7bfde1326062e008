//! What the specification asks where a host is unusual or fails.

use glam::Vec4;

use super::scene;
use crate::host::images::Footage;
use crate::host::node::WHOLE;
use crate::host::personality::*;
use crate::host::{Host, PROJECT, native, sys::kOfxStatFailed};

#[test]
fn an_output_that_refers_to_an_inputs_colour_space_has_no_colour_shift() {
    for (personality, colorspace) in [(NUKE, "ofx_scene_log"), (RESOLVE, "ofx_scene_linear")] {
        let host = Host::load(personality);
        let node = host.create(GENERAL);
        for (clip, value) in [("SourceFrom", 0.2), ("SourceTo", 0.6)] {
            node.connect(clip, Some(Footage::still(PROJECT[0], PROJECT[1], move |_| Vec4::splat(value).with_w(1.0))));
            node.find_clip(clip).unwrap().props.put("OfxImageClipPropColourspace", colorspace);
        }
        node.find_clip("Output").unwrap().props.put("OfxImageClipPropColourspace", "OfxColourspace_SourceFrom");
        assert!((node.render(WHOLE).at(80, 60).x - 0.4).abs() < 1e-4, "{colorspace}");
    }
}

#[test]
fn a_connected_clip_without_an_image_is_transparent() {
    let host = Host::load(FUSION);
    for empty in ["SourceFrom", "SourceTo"] {
        let node = scene::connected(&host, GENERAL);
        *node.find_clip(empty).unwrap().footage.lock().unwrap() = None;
        assert!((node.render(WHOLE).at(80, 60).w - 0.5).abs() < 1e-3 && node.log().messages[0].contains(empty));
    }
}

#[test]
fn an_image_that_the_plug_in_cannot_know_fails_the_render_with_its_cause() {
    let host = Host::load(NATRON);
    let node = scene::usual(&host);
    node.connect("SourceTo", Some(Footage { components: "Stereo", ..scene::footage(1) }));
    assert_eq!(node.try_render(WHOLE).err(), Some(kOfxStatFailed));
    assert!(node.log().messages[0].contains("unknown components"), "{:?}", node.log().messages);
}

#[test]
fn preferences_are_only_those_that_the_context_allows() {
    let host = Host::load(Personality { name: "another host", ..NATRON });
    let ask =
        |node: &crate::host::node::Node, writable| node.ask("OfxImageEffectActionGetClipPreferences", 1.0, writable).1;
    let transition = scene::connected(&host, TRANSITION);
    transition.connect("SourceTo", Some(Footage { components: "RGB", ..scene::footage(1) }));
    // The host complains of any property that is set and not named here.
    ask(&transition, "OfxImageClipPropPreferredColourspaces_:s");

    let node = scene::connected(&host, GENERAL);
    let writable = "OfxImageClipPropPAR_:d OfxImageClipPropPreferredColourspaces_:s OfxImageEffectFrameVarying:i";
    assert!(!ask(&node, writable).is_on("OfxImageEffectFrameVarying"));
    node.choose("fieldMode", "Load");
    node.set_text("fieldFile", "match.####.hwf");
    assert!(ask(&node, writable).is_on("OfxImageEffectFrameVarying"));
}

#[test]
fn landmarks_are_imported_and_an_export_spares_a_file_of_another_kind() {
    let host = Host::load(VEGAS);
    let node = scene::connected(&host, TRANSITION);
    for (name, text) in [("landmarksFrom", "1\n39.5 79.5\n"), ("landmarksTo", "n_points: 1\n{\n112.5 44.5\n}")] {
        let path = native::folder().join(name);
        std::fs::write(&path, text).unwrap();
        node.set_text(name, path.to_str().unwrap());
        node.set_text("pointsFile", path.to_str().unwrap());
    }
    node.press("importLandmarks");
    assert!(
        [node.get("point1From"), node.get("point1To")]
            .iter()
            .zip(scene::ENDS)
            .all(|(own, end)| own.abs_diff_eq(end, 1e-9))
    );
    node.press("exportPoints");
    assert!(node.log().messages[0].contains("left alone"));
    assert!(std::fs::read_to_string(native::folder().join("landmarksTo")).unwrap().starts_with("n_points"));
}
