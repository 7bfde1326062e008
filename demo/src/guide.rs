//! What the manual's guide works on, beside the pair.

use std::path::Path;

use glam::{UVec2, Vec2, Vec4, uvec2, vec2, vec3};

use crate::animal::{Animal, CAT, FOX, cover};
use crate::{Outcome, SQUARE, garden, in_garden, save, title};

const CLIP: UVec2 = uvec2(320, 320);
const SHOT_FRAMES: u16 = 13;
const TALK_FRAMES: u16 = 16;
/// The first frame after the jump cut.
const CUT: u16 = 9;

fn posed(mut animal: Animal, center: Vec2, scale: f32, tilt: f32) -> Animal {
    (animal.center, animal.scale, animal.tilt) = (center, scale, tilt);
    animal
}

/// The animal leans over while the camera pans. `time` runs from 0 to 1.
fn shot(mut animal: Animal, lean: f32, time: f32) -> impl Fn(Vec2) -> Vec4 {
    animal.tilt += lean * time;
    animal.center.x += 0.4 * lean * time;
    move |place| animal.over(garden::color(place + vec2(0.1 * time, 0.0)), place).extend(1.0)
}

fn talk(frame: u16) -> impl Fn(Vec2) -> Vec4 {
    let (x, tilt) = if frame < CUT { (-0.12, 0.06) } else { (0.1, -0.04) };
    let sway = 0.012 * (0.5 * f32::from(frame)).sin();
    in_garden(posed(FOX, vec2(x + sway, 0.08), 0.92, tilt + sway))
}

/// Stripes show at once if a warp bends the set.
fn before_stripes(place: Vec2) -> Vec4 {
    let stripe = cover(((place.x * 7.0).rem_euclid(1.0) - 0.5).abs() / 7.0 - 0.035, 0.004);
    let wall = vec3(0.80, 0.89, 0.92).lerp(vec3(0.36, 0.55, 0.70), stripe);
    posed(CAT, vec2(0.0, 0.0), 1.2, 0.0).over(wall, place).extend(1.0)
}

pub fn draw(folder: &Path) -> Outcome {
    save(&folder.join("turned.png"), SQUARE, in_garden(posed(FOX, vec2(-0.1, -0.05), 0.92, 1.25)))?;
    save(&folder.join("face.png"), SQUARE, before_stripes)?;
    for (name, word) in [("cat-title.png", title::CAT), ("fox-title.png", title::FOX)] {
        save(&folder.join(name), uvec2(SQUARE.x, 192), |place| word.color(place, 2.0 / SQUARE.x as f32))?;
    }
    for frame in 1..=SHOT_FRAMES {
        let time = f32::from(frame - 1) / f32::from(SHOT_FRAMES - 1);
        save(&folder.join(format!("from.{frame:04}.png")), CLIP, shot(CAT, -0.2, time))?;
        save(&folder.join(format!("to.{frame:04}.png")), CLIP, shot(FOX, 0.3, time))?;
    }
    (1..=TALK_FRAMES).try_for_each(|frame| save(&folder.join(format!("talk.{frame:04}.png")), CLIP, talk(frame)))
}
