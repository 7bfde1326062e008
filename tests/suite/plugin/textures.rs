//! Rendering between the host's OpenGL textures, in a real context.

use glam::{DVec2, Vec4};

use super::footage::{at, moving};
use super::scene;
use crate::common::process::scratch;
use crate::host::images::Footage;
use crate::host::node::{Node, Request, WHOLE};
use crate::host::opengl::OpenGl;
use crate::host::personality::*;
use crate::host::{Host, OK};

#[test]
fn every_view_matches_the_memory_path_and_leaves_nothing_behind() {
    let (host, opengl) = (Host::load(NATRON), OpenGl::new());
    for context in [GENERAL, FILTER] {
        let node = scene::guided(&host, context);
        if context == GENERAL {
            node.connect("SourceTo", Some(Footage { region: [20.0, -10.0, 170.0, 110.0], ..scene::footage(1) }));
        }
        assert_eq!(node.ask("OfxActionOpenGLContextAttached", 1.0, "").0, OK);
        let views =
            [("Morph", 0.3), ("Morph", 1.0), ("Morph", 1.4), ("ST map of To", 0.6), ("Side", 0.5), ("Mismatch", 0.5)];
        for (view, alpha) in views {
            node.choose("view", view);
            node.set("alpha", alpha);
            let through_opengl = node.render(Request { opengl: Some(&opengl), ..WHOLE });
            let difference = through_opengl.largest_difference(&node.render(WHOLE));
            assert!(difference < 1.0 / 255.0, "{view} at {alpha} in {context} differs by {difference}");
        }
        assert!(opengl.live_objects() > 0);
        assert_eq!(node.ask("kOfxActionOpenGLContextDetached", 1.0, "").0, OK);
        assert_eq!(opengl.live_objects(), 0);
    }
}

#[test]
fn layers_masks_and_filters_match_the_memory_path() {
    // This host binds its target, where Natron names it.
    let (host, opengl) = (Host::load(Personality { name: "another host", ..NATRON }), OpenGl::new());
    let node = scene::guided(&host, GENERAL);
    scene::connect_layers(&node);
    for (view, filter) in [("Morph", "Bicubic"), ("Morph", "Lanczos"), ("Masks", "Bicubic"), ("Gallery", "Bicubic")] {
        node.choose("view", view);
        node.choose("filter", filter);
        let difference = node.render(Request { opengl: Some(&opengl), ..WHOLE }).mean_difference(&node.render(WHOLE));
        assert!(difference < 1e-4, "{view} with {filter} differs by {difference}");
    }
}

#[test]
fn footage_cuts_bands_wipes_blur_and_saved_fields_match_the_memory_path() {
    let (host, opengl, folder) = (Host::load(NATRON), OpenGl::new(), scratch("opengl-pairs"));
    type Choice<'a> = &'a dyn Fn(&Node);
    let features: [(&str, Choice); 6] = [
        ("footage", &|_| {}),
        ("cut", &|node| node.choose("preset", "Jump cut")),
        ("bands", &|node| ["colorHighOn", "colorHigh"].into_iter().for_each(|id| node.set(id, 1.0))),
        ("wipe", &|node| node.choose("wipe", "Linear")),
        ("blur", &|node| node.set("shutter", 180.0)),
        ("saved", &|node| {
            node.set_text("fieldFile", folder.join("field.hwf").to_str().unwrap());
            node.choose("fieldMode", "Solve and save");
            node.render(at(2.0));
            node.choose("fieldMode", "Load");
        }),
    ];
    for (name, choose) in features {
        let node = if name == "footage" { moving(&host) } else { scene::guided(&host, GENERAL) };
        [(1.0, 0.2), (3.0, 0.6)].into_iter().for_each(|(time, alpha)| node.key("alpha", time, DVec2::splat(alpha)));
        choose(&node);
        let difference =
            node.render(Request { opengl: Some(&opengl), ..at(2.0) }).mean_difference(&node.render(at(2.0)));
        assert!(difference < 2e-4, "{name} differs by {difference}");
    }
}

#[test]
fn a_change_of_alpha_does_not_solve_but_one_changed_texel_does() {
    let (host, opengl) = (Host::load(NATRON), OpenGl::new());
    let (node, request) = (scene::guided(&host, GENERAL), Request { opengl: Some(&opengl), ..WHOLE });
    for alpha in [0.2, 0.6, 0.9] {
        node.set("alpha", alpha);
        node.render(request);
    }
    assert_eq!(node.log().solves, 1);
    let color = scene::footage(1).color;
    let speck =
        move |place: DVec2| color(place, 1.0) + Vec4::X * if place.floor() == [159.0, 3.0].into() { 1e-4 } else { 0.0 };
    node.connect("SourceTo", Some(Footage::still(160.0, 120.0, speck)));
    node.render(request);
    assert_eq!(node.log().solves, 2);
    assert_eq!(opengl.live_objects(), 0, "nothing is kept in a context that was never announced");
}
