//! No frame that is wrong may look right, or pass without a word.

use glam::Vec4;

use super::footage::{at, moving};
use super::scene;
use crate::common::Raster;
use crate::host::images::Footage;
use crate::host::node::{Request, WHOLE};
use crate::host::opengl::OpenGl;
use crate::host::personality::*;
use crate::host::{BLEND, Host, OK, PROJECT, sys::*};

pub fn is_striped(frame: &Raster) -> bool {
    let share =
        |color: Vec4| frame.pixels.iter().filter(|own| **own == color).count() as f32 / frame.pixels.len() as f32;
    let shares = [share(Vec4::new(1.0, 0.0, 1.0, 1.0)), share(Vec4::new(0.0, 1.0, 0.0, 1.0))];
    shares[0] > 0.4 && shares[1] > 0.4 && shares[0] + shares[1] > 0.999
}

#[test]
fn a_failed_render_is_striped_and_its_cause_is_in_the_status_and_the_log() {
    for personality in ALL {
        let host = Host::load(personality);
        let node = scene::usual(&host);
        node.set_text("shapes", "nonsense");
        let [(status, frame), _] = [0, 1].map(|_| node.render_anyhow(WHOLE));
        assert!(is_striped(&frame), "{}", personality.name);
        // After a failure, Resolve would show the plain footage.
        assert_eq!(status, if personality.like_resolve { OK } else { kOfxStatFailed });
        assert!(matches!(&node.log().logged[..], [once] if once.contains("Shape List, line 1")));
        assert!(personality.like_mlt || scene::status(&node).starts_with("A render failed: Shape List, line 1"));
        node.set_text("shapes", "");
        assert!(!is_striped(&node.render(WHOLE)) && !scene::status(&node).contains("failed"));
    }
}

#[test]
fn a_texture_and_an_aborted_final_render_are_striped_too() {
    let (host, opengl) = (Host::load(NATRON), OpenGl::new());
    let node = scene::usual(&host);
    node.log().abort_after = Some(3);
    assert!(is_striped(&node.render(WHOLE)) && !is_striped(&node.render(Request { interactive: true, ..WHOLE })));
    node.log().abort_after = None;
    node.set_text("shapes", "nonsense");
    assert!(is_striped(&node.render_anyhow(Request { opengl: Some(&opengl), ..WHOLE }).1));
}

#[test]
fn an_input_without_an_image_inside_its_own_range_is_named() {
    let host = Host::load(NATRON);
    let node = scene::guided(&host, GENERAL);
    scene::connect_layers(&node);
    for (name, footage) in [("SourceTo", scene::footage(1)), ("LayersTo", scene::layer(1))] {
        node.connect(name, Some(Footage { frames: 1.0..=3.0, ..footage }));
        node.find_clip(name).unwrap().props.put_all("OfxImageEffectPropFrameRange", [1.0, 3.0]);
    }
    node.render(at(5.0));
    assert!(node.log().messages.is_empty());
    scene::set_frame_range(&node, [1.0, 9.0]);
    node.render(at(5.0));
    let said = node.log().messages.join("");
    assert!(said.contains("SourceTo is connected, but gives no image") && !said.contains("LayersTo"), "{said}");
    assert!(scene::status(&node).contains("Warning: SourceTo") && node.log().posted);
    node.find_clip("LayersTo").unwrap().props.put_all("OfxImageEffectPropFrameRange", [1.0, 1.0]);
    node.render(at(5.0));
    assert!(scene::status(&node).contains("LayersTo is connected"));
    node.render(at(2.0));
    assert!(!scene::status(&node).contains("Warning") && !node.log().posted);
}

#[test]
fn a_matte_that_is_empty_or_in_one_picture_only_is_named() {
    let host = Host::load(NATRON);
    let node = scene::guided(&host, GENERAL);
    scene::connect_layers(&node);
    node.render(at(1.0));
    assert!(node.log().messages.is_empty());
    node.connect("LayersTo", Some(Footage::still(PROJECT[0], PROJECT[1], |_| Vec4::W)));
    node.render(at(1.0));
    let said = scene::status(&node);
    assert!(
        said.contains("LayersTo is empty all over") && said.contains("LayersFrom has layer 1, and To has no"),
        "{said}"
    );
}

#[test]
fn the_blend_names_an_input_without_an_image() {
    let host = Host::load_effect(NATRON, BLEND);
    let node = host.create(GENERAL);
    node.connect("Source1", Some(scene::footage(0)));
    node.connect("Source3", Some(Footage { frames: 7.0..=7.0, ..scene::footage(1) }));
    node.render(WHOLE);
    assert!(node.log().messages[0].contains("Source3 is connected, but gives no image"));
}

#[test]
fn a_keyed_effect_on_a_still_is_followed_as_footage() {
    let host = Host::load(NATRON);
    let node = moving(&host);
    node.set("solveEvery", 4.0);
    scene::set_frame_range(&node, [1.0, 100.0]);
    let as_footage = node.render(at(3.0));
    scene::set_frame_range(&node, [1.0, 1.0]);
    assert!(node.render(at(3.0)) == as_footage && scene::status(&node).ends_with("followed between"));
}

#[test]
fn points_do_not_follow_from_keys_that_the_host_hides() {
    let host = Host::load(NUKE);
    let node = moving(&host);
    node.set("followFootage", true);
    node.log().hides_keys = true;
    assert!(node.try_render(at(3.0)).is_err() && node.log().messages[0].contains("the keyframes of point1From"));
}
