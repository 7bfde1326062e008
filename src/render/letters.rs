//! Text drawn as lines, for marks in a view and for a host's overlay.

use glam::DVec2;
use vector_text_core::{Point, Renderer};
use vector_text_newstroke::NewstrokeRenderer;

/// Of a capital, in screen pixels.
pub const HEIGHT: f64 = 11.0;

/// The lines of a text, in screen pixels from the left end of its baseline, with y up.
pub fn lines(text: &str) -> Vec<[DVec2; 2]> {
    let heights = || NewstrokeRenderer::render_text("H", ()).into_iter().map(|point| f64::from(point.y));
    let (top, base) = (heights().fold(f64::MAX, f64::min), heights().fold(f64::MIN, f64::max));
    let place = |point: &Point| DVec2::new(point.x.into(), base - f64::from(point.y)) * HEIGHT / (base - top);
    // The font's table ends before Unicode does.
    let text = text.replace(|letter: char| letter > 'ÿ', "?");
    let points = NewstrokeRenderer::render_text(&text, ());
    points.windows(2).filter(|ends| ends[1].pen).map(|ends| [place(&ends[0]), place(&ends[1])]).collect()
}
