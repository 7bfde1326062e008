//! The effect mask and the mix.

use glam::{DVec2, Vec4};

use super::scene;
use crate::command::Desk;
use crate::common::Raster;
use crate::host::images::Footage;
use crate::host::node::{Request, WHOLE};
use crate::host::opengl::OpenGl;
use crate::host::personality::*;
use crate::host::sys::kOfxStatReplyDefault;
use crate::host::{BLEND, Host, OK, PROJECT};

/// None on the left, half in the middle and all on the right.
fn coverage(x: f64) -> f32 {
    ((x / 60.0).floor() / 2.0) as f32
}

fn mask() -> Footage {
    Footage { components: "Alpha", ..Footage::still(PROJECT[0], PROJECT[1], |place| Vec4::W * coverage(place.x)) }
}

fn over_from(result: &Raster, share: impl Fn(f32) -> f32) -> Raster {
    let from = scene::footage(0).raster(1.0, 1.0);
    Raster::new(from.width, from.height, |DVec2 { x, y }| {
        from.at(x as usize, y as usize).lerp(result.at(x as usize, y as usize), share(coverage(x)))
    })
}

#[test]
fn the_morph_shows_over_from_as_far_as_the_mask_and_the_mix_say() {
    let (host, opengl) = (Host::load(NATRON), OpenGl::new());
    let node = scene::guided(&host, GENERAL);
    assert!(node.find_clip("Mask").unwrap().props.is_on("OfxImageClipPropIsMask"));
    let whole = node.render(WHOLE);
    let check = |wanted: Raster| {
        for request in [WHOLE, Request { opengl: Some(&opengl), ..WHOLE }] {
            assert!(node.render(request).mean_difference(&wanted) < 1e-4);
        }
    };
    node.set("mix", 0.25);
    check(over_from(&whole, |_| 0.25));
    node.connect("Mask", Some(mask()));
    check(over_from(&whole, |mask| 0.25 * mask));
    node.set("mix", 1.0);
    node.set("invertMask", true);
    check(over_from(&whole, |mask| 1.0 - mask));
    node.set("invertMask", false);
    node.connect("Mask", Some(Footage { components: "Alpha", ..Footage::still(PROJECT[0], PROJECT[1], |_| Vec4::W) }));
    check(whole);
    node.connect("Mask", Some(Footage { frames: 5.0..=6.0, ..mask() }));
    check(scene::footage(0).raster(1.0, 1.0));
}

#[test]
fn a_masked_end_is_no_identity_and_needs_no_match() {
    let host = Host::load(NUKE);
    let node = scene::guided(&host, GENERAL);
    let identity = || {
        let (status, answer) = node.ask("OfxImageEffectActionIsIdentity", 1.0, "OfxPropName:s OfxPropTime:d");
        (status, answer.text("OfxPropName"))
    };
    node.connect("Mask", Some(mask()));
    node.set("alpha", 1.0);
    assert_eq!(identity().0, kOfxStatReplyDefault);
    assert!(node.render(WHOLE).largest_difference(&over_from(&scene::footage(1).raster(1.0, 1.0), |mask| mask)) < 1e-6);
    node.set("alpha", 0.5);
    node.set("mix", 0.0);
    assert_eq!(identity(), (OK, "SourceFrom".into()));
    assert!(node.render(WHOLE) == scene::footage(0).raster(1.0, 1.0) && node.log().solves == 0);
}

#[test]
fn the_blend_and_the_command_take_a_mask_too() {
    let (host, desk) = (Host::load_effect(RESOLVE, BLEND), Desk::new("masked"));
    let node = host.create(GENERAL);
    node.choose("meaning", "Off");
    for (side, name) in ["Source1", "Source2"].into_iter().enumerate() {
        node.connect(name, Some(scene::footage(side)));
        desk.save(&format!("{side}.png"), &scene::footage(side).raster(1.0, 1.0), |image| image.into_rgb16().into());
    }
    let whole = node.render(WHOLE);
    node.connect("Mask", Some(mask()));
    assert!(node.render(WHOLE).largest_difference(&over_from(&whole, |mask| mask)) < 1e-5);

    let grey = Raster::new(160, 120, |place| Vec4::splat(coverage(place.x)).with_w(1.0));
    desk.save("mask.png", &grey, |image| image.into_rgb16().into());
    for verb in ["render", "blend"] {
        desk.run(&format!("{verb} 0.png 1.png --meaning off -o whole.png"));
        desk.run(&format!("{verb} 0.png 1.png --meaning off --effect-mask mask.png --mix 0.5 -o masked.png"));
        assert!(
            desk.raster("masked.png").largest_difference(&over_from(&desk.raster("whole.png"), |mask| mask / 2.0))
                < 1e-3
        );
    }
}
