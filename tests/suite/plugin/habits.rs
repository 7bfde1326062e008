//! What single hosts do that the specification does not lead one to expect.

use glam::DVec2;

use super::footage::{at, disc_at, moving};
use super::scene::{self, ENDS, disc_in};
use crate::common::process::{output_of, rerun_in_child};
use crate::host::images::Footage;
use crate::host::node::{Request, WHOLE};
use crate::host::opengl::OpenGl;
use crate::host::personality::*;
use crate::host::{Host, native};

#[test]
fn footage_is_carried_whatever_its_clips_say_of_their_frames() {
    let host = Host::load(RESOLVE);
    let node = moving(&host);
    node.set("solveEvery", 4.0);
    let carried = node.render(at(3.0));
    node.find_clip("SourceFrom").unwrap().props.put("OfxImageEffectFrameVarying", false);
    node.find_clip("SourceTo").unwrap().props.put("OfxImageEffectFrameVarying", false);
    for range in [[86_400.0, 86_500.0], [0.0, 0.0], [1.0, 100.0]] {
        scene::set_frame_range(&node, range);
        assert!(node.render(at(3.0)) == carried, "{range:?}");
        assert!(scene::status(&node).contains("matched every 4 frames"));
    }
    node.set("solveEvery", 1.0);
    assert!(node.render(at(3.0)) != carried);
}

#[test]
fn a_clip_that_ends_unannounced_is_carried_up_to_its_last_frame() {
    let host = Host::load(RESOLVE);
    let node = moving(&host);
    scene::set_frame_range(&node, [2.0, 5.0]);
    let announced = node.render(at(3.0));
    scene::set_frame_range(&node, [900.0, 903.0]);
    scene::change_footage(&node, |footage| Footage { frames: 2.0..=5.0, ..footage });
    assert!(node.render(at(3.0)) == announced);

    scene::change_footage(&node, |footage| Footage { frames: 3.0..=3.0, ..footage });
    assert!(disc_in(&node.render(at(3.0)), 1.0).distance(disc_at(0, 3.0).midpoint(disc_at(1, 3.0))) < 1.0);
    assert!(scene::status(&node).contains("each frame matched alone, as the host gives no other frames"));
}

#[test]
fn a_thumbnail_that_is_marked_on_its_clip_is_a_draft_that_the_overlay_never_sees() {
    let host = Host::load(RESOLVE);
    let node = scene::guided(&host, GENERAL);
    node.find_clip("SourceFrom").unwrap().props.put("kOfxImageClipPropThumbnail", true);
    node.render(Request { scale: 0.5, ..WHOLE });
    assert_eq!(node.log().solves, 0);
    assert!(scene::status(&node).starts_with("After a render"));
}

#[test]
fn on_resolves_fusion_page_a_small_input_is_no_thumbnail_and_buttons_get_pictures() {
    let host = Host::load(RESOLVE_FUSION_PAGE);
    let node = moving(&host);
    node.props.put_all("OfxImageEffectPropProjectSize", [640.0, 480.0]);
    assert!(disc_in(&node.render(WHOLE), 1.0).distance(ENDS[0].midpoint(ENDS[1])) < 0.5);
    assert_eq!(node.log().solves, 1);
    node.set("trackFrames", 1.0);
    node.press("trackForward");
    assert_eq!(node.param("point1From").setting.lock().unwrap().keys.len(), 2);
}

#[test]
fn handles_stay_within_reach_on_a_large_frame_where_the_zoom_is_not_told() {
    let host = Host::load(RESOLVE);
    let node = scene::guided(&host, GENERAL);
    node.props.put_all("OfxImageEffectPropProjectSize", [3840.0, 2160.0]);
    node.choose("tool", "Only moves");
    node.stroke(ENDS[0] - DVec2::X * 30.0, ENDS[0] + DVec2::X * 20.0);
    assert_eq!(node.get("point1From"), ENDS[0] + DVec2::X * 50.0);
}

#[test]
fn the_window_learns_of_a_render_in_another_instance_but_not_of_a_copys() {
    let host = Host::load(RESOLVE);
    let window = scene::guided(&host, GENERAL);
    let (copy, renderer) = (scene::reopened(&host, &window), scene::reopened(&host, &window));
    copy.set_place("point1To", ENDS[0]);
    copy.connect("SourceTo", Some(scene::footage(0)));
    renderer.render(WHOLE);
    copy.render(WHOLE);
    window.set("alpha", 0.0);
    super::shapes::click(&window, ENDS[0] + DVec2::X * 14.0);
    assert!(window.get("point2To").distance(ENDS[1] + DVec2::X * 14.0) < 1.0);
    assert!(scene::status(&window).starts_with("Device: "));
}

#[test]
fn no_two_frames_share_an_image_in_natron_which_would_write_it_unrendered_after_a_failure() {
    let host = Host::load(NATRON);
    assert!(scene::connected(&host, GENERAL).preferences(1.0).is_on("OfxImageEffectFrameVarying"));
}

#[test]
fn a_sequence_whose_number_the_host_fills_in_varies_by_frame() {
    let host = Host::load(NUMBERING);
    let node = scene::guided(&host, FILTER);
    let varies = || {
        let asked = node.ask(
            "OfxImageEffectActionGetClipPreferences",
            1.0,
            "OfxImageEffectFrameVarying:i OfxImageClipPropPAR_:d",
        );
        asked.1.is_on("OfxImageEffectFrameVarying")
    };
    node.set_text("fieldFile", native::folder().join("match.####.hwf").to_str().unwrap());
    assert!(!varies());
    node.choose("fieldMode", "Load");
    assert!(varies());
    node.choose("fieldMode", "Not used");
    node.set_text("toFile", "to.####.png");
    assert!(varies());
}

#[test]
fn textures_of_opengl_2_1_are_rendered_through_memory() {
    if let Some(mut child) = rerun_in_child() {
        return assert!(output_of(child.env("MESA_GL_VERSION_OVERRIDE", "2.1")).contains("1 passed"));
    }
    // The second binds its target, where Natron names it.
    for personality in [NATRON, Personality { name: "another host", ..NATRON }] {
        let (host, opengl) = (Host::load(personality), OpenGl::new());
        let node = moving(&host);
        node.set("solveEvery", 4.0);
        scene::connect_layers(&node);
        let through_opengl = node.render(Request { opengl: Some(&opengl), ..at(2.0) });
        assert!(scene::status(&node).contains("OpenGL is older than 3.3"));
        assert!(through_opengl == node.render(at(2.0)));
    }
}

#[test]
fn a_button_holds_the_frame_that_the_artist_is_on() {
    let host = Host::load(RESOLVE);
    let node = moving(&host);
    node.go_to(5.0);
    node.press("useCurrentFrom");
    node.set("alpha", 0.0);
    assert!(disc_in(&node.render(at(30.0)), 1.0).distance(disc_at(0, 5.0)) < 0.3 && node.is_shown("holdFrom"));

    let filter = scene::guided(&host, FILTER);
    filter.go_to(86_412.0);
    filter.press("useCurrentTo");
    assert!(filter.get("toUsesFrame").x == 1.0 && filter.get("toFrame").x == 86_412.0 && !filter.is_enabled("toFile"));
}
