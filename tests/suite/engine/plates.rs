//! What filmed plates have beside their picture: fades, blank frames, bars and grain.

use glam::{DVec2, Vec4};

use super::measure::{Scene, difference_where};
use crate::common::{Raster, grey, texture};

const PRESETS: [&str; 3] = ["", "preset=paper", "preset=cut"];

fn shot() -> Raster {
    Raster::new(192, 144, texture(6, 9.0))
}

/// With even noise of this standard deviation.
fn grainy(clean: &Raster, strength: f32, seed: u64) -> Raster {
    let mut random = fastrand::Rng::with_seed(seed);
    let noisy = |color: &Vec4| color + Vec4::splat((random.f32() - 0.5) * 12_f32.sqrt() * strength).with_w(0.0);
    Raster { pixels: clean.pixels.iter().map(noisy).collect(), ..*clean }
}

fn regraded(shot: &Raster, curve: impl Fn(f32) -> f32) -> Raster {
    Raster { pixels: shot.pixels.iter().map(|color| color.map(&curve).with_w(1.0)).collect(), ..*shot }
}

#[test]
fn a_fade_a_flash_or_a_noisy_black_frame_moves_nothing_in_any_preset() {
    let others = [
        ("fade", regraded(&shot(), |value| 0.2 * value)),
        ("flash", regraded(&shot(), |value| (1.5 * value + 0.15).min(1.0))),
        ("black", grainy(&regraded(&shot(), |_| 0.02), 0.01, 1)),
    ];
    for (name, other) in others {
        for preset in PRESETS {
            let miss = Scene::new(shot(), other.clone()).worst_miss(preset, |place| place);
            assert!(miss < 0.5, "{name}, {preset}: {miss} px");
        }
    }
}

#[test]
fn bars_stay_straight_and_still_while_the_picture_moves_between_them() {
    let (color, pan) = (texture(6, 9.0), DVec2::new(8.0, 6.0));
    let bars: [fn(DVec2) -> bool; 2] =
        [|place| !(20.0..124.0).contains(&place.y), |place| !(24.0..168.0).contains(&place.x)];
    for is_bar in bars {
        let [from, middle, to] = [0.0, 0.5, 1.0].map(|time| {
            Raster::new(192, 144, |place| if is_bar(place) { grey(0.0) } else { color(place - time * pan) })
        });
        let scene = Scene::new(from, to);
        for preset in ["meaning=off", "preset=cut"] {
            let frame = scene.render(preset);
            let [on_bars, between] =
                [true, false].map(|wanted| difference_where([&frame, &middle], |place| is_bar(place) == wanted));
            assert!(on_bars < 1e-6 && between < 0.006, "{preset}: {on_bars} on the bars, {between} between");
        }
    }
}

#[test]
fn grain_keeps_its_strength_throughout_and_clean_pictures_and_the_ends_get_none() {
    let (color, pan) = (texture(6, 60.0), DVec2::new(5.0, 3.0));
    let clean = |time: f64| Raster::new(320, 240, |place| color(place - time * pan));
    let scene = Scene::new(grainy(&clean(0.0), 0.015, 1), grainy(&clean(1.0), 0.015, 2));
    // A second difference leaves out the picture.
    let strength = |frame: &Raster| {
        let inside = (20..220).flat_map(|y| (20..300).map(move |x| (x, y)));
        let bend = |(x, y)| 2.0 * frame.at(x, y).y - frame.at(x - 2, y).y - frame.at(x + 2, y).y;
        inside.map(|pixel| bend(pixel).powi(2)).sum::<f32>().sqrt()
    };
    for preset in ["meaning=off", "preset=paper", "preset=cut"] {
        let kept = |controls: &str| strength(&scene.render(&format!("{preset} {controls}"))) / strength(&scene.from);
        for alpha in [0.1, 0.3, 0.5, 0.8] {
            let kept = kept(&format!("keepGrain=on alpha={alpha}"));
            assert!((0.9..1.1).contains(&kept), "{preset} at {alpha}: {kept}");
        }
        assert!(kept("") < 0.75);
    }
    assert!(scene.render("preset=cut keepGrain=on alpha=1").largest_difference(&scene.to) < 1e-6);
    let scene = Scene::new(clean(0.0), clean(1.0));
    assert!(scene.render("preset=cut keepGrain=on") == scene.render("preset=cut"));
}
