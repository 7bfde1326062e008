//! The same scenes, rendered in every host.

use std::sync::Arc;

use glam::{DVec2, Vec4};

use super::scene::{self, ENDS, disc_in};
use crate::common::Raster;
use crate::host::Host;
use crate::host::images::Footage;
use crate::host::node::{Request, WHOLE};
use crate::host::personality::*;

#[test]
fn every_host_context_and_depth_gives_the_same_morph() {
    let mut reference: Option<Raster> = None;
    for personality in ALL {
        let host = Host::load(personality);
        for &context in personality.contexts {
            let node = scene::guided(&host, context);
            node.set(if context == TRANSITION { "Transition" } else { "alpha" }, 0.25);
            for &depth in personality.depths {
                let frame = node.render(Request { depth: Some(depth), ..WHOLE });
                let case = format!("{} in {context} at {depth:?}", personality.name);
                assert!(disc_in(&frame, 1.0).distance(ENDS[0].lerp(ENDS[1], 0.25)) < 0.5, "{case}");
                let difference = reference.get_or_insert(frame.clone()).mean_difference(&frame);
                assert!(difference < 0.004, "{case} differs by {difference}");
            }
            assert_eq!(node.log().messages, [""; 0]);
        }
    }
}

#[test]
fn tiles_equal_the_whole_frame_and_a_proxy_is_the_frame_scaled_down() {
    for personality in ALL {
        let host = Host::load(personality);
        let node = scene::usual(&host);
        let whole = node.render(WHOLE);
        for [left, bottom, right, top] in [[0, 0, 160, 1], [37, 21, 101, 90], [150, 100, 175, 131]] {
            let tile = node.render(Request { window: Some([left, bottom, right, top]), ..WHOLE });
            let expected = Raster::new(tile.width, tile.height, |pixel| {
                let (x, y) = (left as usize + pixel.x as usize, 120 - top + pixel.y as i32);
                if x < 160 && y >= 0 { whole.at(x, y as usize) } else { Vec4::ZERO }
            });
            assert!(tile == expected, "{}: the tile at {left}, {bottom}", personality.name);
        }
        for scale in [0.5, 1.0 / 3.0] {
            let proxy = node.render(Request { scale, ..WHOLE });
            // The proxy's last column, which the frame only partly covers, is left out.
            let step = scale.recip().round() as usize;
            let average = |pixel: DVec2| {
                let at =
                    |tap: usize| whole.at(pixel.x as usize * step + tap % step, pixel.y as usize * step + tap / step);
                (0..step * step).map(at).sum::<Vec4>() / (step * step) as f32
            };
            let expected = Raster::new(160 / step, 120 / step, average);
            let cropped = Raster::new(160 / step, 120 / step, |pixel| proxy.at(pixel.x as usize, pixel.y as usize));
            assert!(disc_in(&proxy, scale).distance(disc_in(&whole, 1.0)) < 1.0, "{} at {scale}", personality.name);
            let difference = cropped.mean_difference(&expected);
            assert!(difference < 0.025, "{} at {scale}: {difference}", personality.name);
        }
    }
}

#[test]
fn scrubbing_never_solves_again_but_new_content_or_points_do() {
    let host = Host::load(NUKE);
    let node = scene::guided(&host, GENERAL);
    node.key("alpha", 0.0, DVec2::ZERO);
    node.key("alpha", 10.0, DVec2::ONE);
    node.key("extrapolation", 10.0, DVec2::ZERO);
    node.key("extrapolation", 12.0, DVec2::splat(0.2));
    for (time, shape) in [(2.0, 0.2), (7.0, 0.7), (0.0, 0.0), (12.0, 1.2), (10.0, 1.0)] {
        assert!(
            disc_in(&node.render(Request { time, ..WHOLE }), 1.0).distance(ENDS[0].lerp(ENDS[1], shape)) < 0.6,
            "at {time}"
        );
    }
    assert_eq!(node.log().solves, 1);
    assert!(node.log().progress.is_sorted() && node.log().progress.len() > 10);

    // Nuke's image identifiers stay the same, and linked animation sends no notice.
    let middle = Request { time: 5.0, ..WHOLE };
    let before = node.render(middle);
    node.connect(
        "SourceTo",
        Some(Footage::still(160.0, 120.0, |place| (scene::footage(1).color)(place, 1.0).powf(1.2))),
    );
    assert!(node.render(middle) != before && node.log().solves == 2);
    node.key("point1To", 5.0, ENDS[1] + 1.0);
    node.render(middle);
    assert_eq!(node.log().solves, 3);
}

#[test]
fn inputs_keep_their_own_bounds_and_pixel_aspects() {
    let host = Host::load(NATRON);
    let node = scene::guided(&host, GENERAL);
    node.connect(
        "SourceFrom",
        Some(Footage { region: [-30.0, -10.0, 130.0, 100.0], aspect: 2.0, ..scene::footage(0) }),
    );
    node.connect("SourceTo", Some(Footage { region: [20.0, 10.0, 170.0, 120.0], ..scene::footage(1) }));
    for alpha in [0.0, 0.5, 1.0] {
        node.set("alpha", alpha);
        let frame = node.render(WHOLE);
        let (center, area) = frame.bright_spot();
        let center = DVec2::new(2.0 * (center.x + 0.5) - 30.0, 120.0 - center.y - 0.5);
        assert_eq!((frame.width, frame.height), (100, 130));
        assert!(
            center.distance(ENDS[0].lerp(ENDS[1], alpha)) < 1.0 && (area / 390.0 - 1.0).abs() < 0.15,
            "{center}, {area} at {alpha}"
        );
    }
    node.set("alpha", 0.0);
    assert_eq!(node.render(WHOLE).at(95, 5), Vec4::ZERO, "outside its bounds an input is transparent");
}

#[test]
fn rgb_and_alpha_clips_and_straight_alpha_are_carried() {
    for personality in [NATRON, FLAME] {
        let host = Host::load(personality);
        let node = scene::guided(&host, GENERAL);
        let matte = |side: usize, components| {
            let color = Arc::new(move |place, _| {
                Vec4::new(0.2, 0.4, 0.0, 0.5) * crate::common::disc(ENDS[side], 16.0)(place).x
            });
            Some(Footage { components, color, ..scene::footage(side) })
        };
        for (components, expected) in [
            (["RGBA", "RGBA"], Vec4::new(0.2, 0.4, 0.0, 0.5)),
            (["Alpha", "Alpha"], Vec4::new(0.0, 0.0, 0.0, 0.5)),
            (["Alpha", "RGBA"], Vec4::new(0.1, 0.2, 0.0, 0.5)),
        ] {
            node.connect("SourceFrom", matte(0, components[0]));
            node.connect("SourceTo", matte(1, components[1]));
            let frame = node.render(WHOLE);
            assert!(
                frame.at(76, 62).abs_diff_eq(expected, 0.002) && frame.at(10, 10).w < 0.01,
                "{components:?}: {}",
                frame.at(76, 62)
            );
        }
        (0..2).for_each(|side| {
            node.connect(["SourceFrom", "SourceTo"][side], Some(Footage { components: "RGB", ..scene::footage(side) }))
        });
        assert!(disc_in(&node.render(WHOLE), 1.0).distance(ENDS[0].midpoint(ENDS[1])) < 0.5);
    }
}

#[test]
fn thumbnails_never_start_a_full_solve() {
    let host = Host::load(RESOLVE);
    let node = scene::guided(&host, GENERAL);
    for request in [Request { scale: 0.5, claimed_scale: Some(1.0), ..WHOLE }, Request { thumbnail: true, ..WHOLE }] {
        assert!(disc_in(&node.render(request), request.scale).distance(ENDS[0].midpoint(ENDS[1])) < 1.0);
    }
    assert_eq!(node.log().solves, 0);
}

#[test]
fn a_saved_project_reopens_to_the_same_pixels() {
    let (saved, frame) = {
        let host = Host::load(NATRON);
        let node = scene::guided(&host, GENERAL);
        node.set("alpha", 0.8);
        node.set("extrapolation", 0.4);
        node.set("stiffness", 2.5);
        node.choose("paths", "Straight");
        node.stroke(DVec2::new(130.0, 30.0), DVec2::new(126.0, 33.0));
        (node.saved(), node.render(WHOLE))
    };
    let host = Host::load(NATRON);
    let node = host.reopen(GENERAL, &saved);
    node.connect("SourceFrom", Some(scene::footage(0)));
    node.connect("SourceTo", Some(scene::footage(1)));
    assert!(node.render(WHOLE) == frame);
}
