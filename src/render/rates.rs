//! How far shape and colour have gone in one frame.

use crate::settings::{Settings, View};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rates {
    pub shape: f32,
    /// The second picture's share.
    pub color: f32,
}

impl Rates {
    pub fn new(settings: &Settings) -> Self {
        let color = match settings.view {
            View::From => 0.0,
            View::To => 1.0,
            _ => settings.alpha.clamp(0.0, 1.0),
        };
        Self { shape: (settings.alpha + settings.extrapolation) as f32, color: color as f32 }
    }

    /// The input that this frame simply is, if any.
    pub fn untouched_input(settings: &Settings) -> Option<usize> {
        let Self { shape, color } = Self::new(settings);
        let shows_pictures = matches!(settings.view, View::Morph | View::From | View::To);
        [0, 1].into_iter().find(|&end| shows_pictures && shape == end as f32 && color == end as f32)
    }
}
