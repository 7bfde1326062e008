//! Plates that have colour and no alpha anywhere, as Nuke hands them over.

use glam::Vec4;

use super::scene;
use crate::common::Raster;
use crate::host::images::Footage;
use crate::host::node::{Request, WHOLE};
use crate::host::opengl::OpenGl;
use crate::host::personality::*;
use crate::host::{BLEND, Host};

fn with_alpha(mut frame: Raster, alpha: f32) -> Raster {
    frame.pixels.iter_mut().for_each(|color| color.w = alpha);
    frame
}

fn emptied(footage: Footage) -> Footage {
    let color = footage.color.clone();
    Footage { color: std::sync::Arc::new(move |place, time| color(place, time).with_w(0.0)), ..footage }
}

#[test]
fn nukes_plates_are_matched_by_meaning_and_layered_as_opaque_and_get_their_alpha_back() {
    let host = Host::load(NUKE);
    let node = scene::guided(&host, GENERAL);
    node.choose("meaning", "Automatic");
    scene::connect_layers(&node);
    let (opaque, status) = (node.render(WHOLE), scene::status(&node));
    node.connect("SourceFrom", Some(Footage { components: "RGB", ..scene::footage(0) }));
    assert!(node.render(WHOLE).largest_difference(&with_alpha(opaque.clone(), 0.5)) < 1e-3);
    node.connect("SourceTo", Some(Footage { components: "RGB", ..scene::footage(1) }));
    let frame = node.render(WHOLE);
    assert!(
        frame.largest_difference(&with_alpha(opaque, 0.0)) < 1e-3 && frame.pixels.iter().all(|color| color.w == 0.0)
    );
    assert!(scene::status(&node) == status && node.log().messages.is_empty());
}

#[test]
fn textures_and_blends_do_the_same() {
    let (host, opengl) = (Host::load(NATRON), OpenGl::new());
    let node = scene::guided(&host, GENERAL);
    scene::connect_layers(&node);
    let expected = with_alpha(node.render(WHOLE), 0.0);
    scene::change_footage(&node, emptied);
    assert!(node.render(Request { opengl: Some(&opengl), ..WHOLE }).largest_difference(&expected) < 0.004);
    drop((node, opengl, host));

    let host = Host::load_effect(NUKE, BLEND);
    let node = host.create(GENERAL);
    let [opaque, void] = ["RGBA", "RGB"].map(|components| {
        for side in 0..2 {
            node.connect(&format!("Source{}", side + 1), Some(Footage { components, ..scene::footage(side) }));
        }
        node.render(WHOLE)
    });
    assert!(void.mean_difference(&with_alpha(opaque, 0.0)) < 0.005 && void.pixels.iter().all(|color| color.w == 0.0));
}

#[test]
fn an_unpremultiplied_one_may_be_empty_so_it_is_named_but_a_blank_one_is_not() {
    let host = Host::load(FLAME);
    let node = scene::guided(&host, GENERAL);
    node.connect("SourceTo", Some(Footage::still(160.0, 120.0, |_| Vec4::ZERO)));
    node.render(WHOLE);
    assert!(node.log().messages.is_empty());
    node.connect("SourceTo", Some(emptied(scene::footage(1))));
    let frame = node.render(WHOLE);
    assert!(node.log().messages[0].contains("SourceTo is unpremultiplied and its alpha is 0 everywhere"));
    // The host multiplies by the alpha, which is halfway to To's.
    assert!(frame.at(76, 62).abs_diff_eq(Vec4::splat(0.5), 0.01), "{}", frame.at(76, 62));
}
