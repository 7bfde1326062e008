//! Both ST maps, the motion vectors and the matte, as channels beside an EXR's picture.

use glam::Vec4;

use crate::error::Result;
use crate::morph::{Engine, Morph};
use crate::picture::{Channels, Depth, Picture, PixelFormat};
use crate::progress::Progress;
use crate::settings::{Settings, View};

/// Nuke knows `forward` and `mask` by these names.
const LAYERS: [(View, &[&str]); 4] = [
    (View::StmapFrom, &["stmapFrom.u", "stmapFrom.v"]),
    (View::StmapTo, &["stmapTo.u", "stmapTo.v"]),
    (View::Motion, &["forward.u", "forward.v"]),
    (View::Subject, &["mask.a"]),
];

/// `controls` gives them this many frames later. A morph without a solid subject has no matte.
pub fn channels(
    engine: &Engine,
    morph: &Morph,
    controls: impl Fn(f64) -> Settings,
    progress: Progress,
) -> Result<Vec<(&'static str, Vec<f32>)>> {
    let is_solid = engine.with_match(morph, progress.part(0.0..0.0), |stages, _| Ok(stages.is_solid()))?;
    let (size, mut channels) = (morph.canvas.size, Vec::new());
    let mut picture = Picture::blank(size.x, size.y, PixelFormat::new(Depth::F32, Channels::Rgb))?;
    for (index, (view, names)) in LAYERS.into_iter().enumerate().filter(|(_, own)| is_solid || own.0 != View::Subject) {
        let mut shown = morph.clone();
        shown.set_controls(|later| Settings { view, ..controls(later) });
        engine.render(&shown, &mut picture.view_mut(), progress.nth(index, LAYERS.len()))?;
        let pixels: Vec<Vec4> = (0..size.y).flat_map(|y| picture.load_row(y)).collect();
        channels.extend(
            names.iter().enumerate().map(|(own, name)| (*name, pixels.iter().map(|pixel| pixel[own]).collect())),
        );
    }
    Ok(channels)
}
