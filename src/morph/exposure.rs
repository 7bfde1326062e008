//! How the rates change while the shutter is open.

use crate::guide::Side;
use crate::render;
use crate::settings::{CONTROLS, Control, FirstStage, Settings, Style, Value, View};

/// The controls that differ from the frame's own, at each moment that the frame needs.
#[derive(Clone, Default)]
pub struct Exposure(Vec<Vec<(&'static Control, Value)>>);

impl Exposure {
    /// `at` gives the controls this many frames later. The pictures and the match stay those of the frame.
    pub fn new(own: &Settings, at: impl Fn(f64) -> Settings) -> Self {
        let count = own.blur_samples.round();
        let offsets: Vec<f64> = match own.view {
            View::Motion => vec![-0.5, 0.5],
            view if view.is_result() && own.shutter > 0.0 => (0..count as u32)
                .map(|sample| ((f64::from(sample) + 0.5) / count - 0.5) * own.shutter / 360.0)
                .collect(),
            _ => Vec::new(),
        };
        let changes = |offset: f64| {
            let then = at(offset);
            let rates =
                CONTROLS.iter().filter(|control| matches!(control.stage, FirstStage::Render | FirstStage::Layout));
            rates
                .map(|control| (control, control.get(&then)))
                .filter(|(control, value)| *value != control.get(own))
                .collect()
        };
        let moments: Vec<Vec<_>> = offsets.into_iter().map(changes).collect();
        Self(if moments.iter().all(Vec::is_empty) { Vec::new() } else { moments })
    }

    /// The input that the frame is at every moment, before any effect mask and mix. Such a frame needs no match.
    /// `styles` are those of all shapes.
    pub fn unwarped_input(&self, own: &Settings, styles: &[&Style]) -> Option<Side> {
        let unwarped = |settings: &Settings| render::unwarped_input(settings, styles.iter().copied());
        unwarped(own).filter(|side| self.moments(own).all(|then| unwarped(&then) == Some(*side)))
    }

    /// Empty if nothing changes.
    pub fn moments<'a>(&'a self, own: &'a Settings) -> impl Iterator<Item = Settings> + 'a {
        self.0.iter().map(|changes| {
            let mut settings = own.clone();
            changes.iter().for_each(|(control, value)| control.set(&mut settings, value.clone()));
            settings
        })
    }
}
