//! What each preset minimises, and on which levels.

use glam::Vec4;

use super::lattice::{Smoothness, StretchLimit};
use super::similarity::{C2, Comparison};
use super::tune;
use crate::settings::{Preset, Quality, Settings};

/// The work on one level.
#[derive(Clone, Copy)]
pub struct Round {
    /// Pixels and lattice cells along the longer side.
    pub side: u32,
    pub cells: u32,
    pub steps: usize,
    pub smoothness: Smoothness,
}

pub struct Recipe {
    /// From coarse to fine.
    pub rounds: Vec<Round>,
    pub comparison: Comparison,
    /// The width of the average between levels, in pixels of the coarser one.
    pub footprint: f32,
    /// γ of equation 3.
    pub guide_weight: f32,
    pub guide_patience: f32,
    pub limit: StretchLimit,
}

/// Powers of two from `coarsest`, and then `finest` itself.
fn sides(coarsest: u32, finest: u32) -> impl Iterator<Item = u32> {
    let doubling = std::iter::successors(Some(coarsest), |side| Some(2 * side));
    doubling.take_while(move |side| 7 * side < 5 * finest).chain([finest])
}

impl Recipe {
    /// `side` is the pictures' own longer side.
    pub fn new(settings: &Settings, side: u32) -> Self {
        let mut recipe = match settings.preset {
            Preset::Default => Self::default_preset(settings, side),
            Preset::Paper => Self::paper(side),
        };
        if settings.quality == Quality::Draft {
            recipe.rounds.retain(|round| round.side < 180);
        }
        recipe.rounds.iter_mut().for_each(|round| round.smoothness.bending *= settings.stiffness);
        recipe.guide_weight *= settings.guide_strength as f32;
        recipe
    }

    fn paper(side: u32) -> Self {
        let round = |side: u32| Round {
            side,
            cells: (side / 4).next_power_of_two().clamp(8, 64),
            steps: if side < 180 { tune("PS", 10.0) as usize } else { tune("PF", 4.0) as usize },
            smoothness: Smoothness { bending: 0.001, shear: 0.0, tension: 0.0 },
        };
        Self {
            rounds: sides(16, side.min(2048)).map(round).collect(),
            comparison: Comparison {
                weights: Vec4::new(1.0, 0.0, 0.0, 1.0),
                stabilizer: Vec4::splat(C2),
                signs: [Vec4::ONE, Vec4::NEG_ONE],
                gains: [Vec4::ONE; 2],
            },
            footprint: 1.0,
            guide_weight: 100.0,
            guide_patience: f32::MAX,
            limit: StretchLimit { sides: &[-1.0, 1.0], soft: 0.15, hard: 0.08, stiffness: 300.0 },
        }
    }

    fn default_preset(settings: &Settings, side: u32) -> Self {
        let round = |side: u32| {
            let octave = (side as f32).log2().round() as usize;
            let k = octave.clamp(4, 10) - 4;
            Round {
                side,
                cells: tune(&format!("CELLS{k}"), [4.0, 8.0, 16.0, 32.0, 32.0, 64.0, 64.0][k]) as u32,
                steps: tune(&format!("S{k}"), [8.0, 8.0, 8.0, 6.0, 3.0, 2.0, 1.0][k]) as usize,
                smoothness: Smoothness {
                    bending: f64::from(
                        tune(&format!("B{k}"), [0.081, 0.027, 0.009, 0.003, 0.002, 0.001, 0.001][k]) * tune("B", 1.0),
                    ),
                    shear: f64::from(tune(&format!("SH{k}"), tune("SH", 0.01))),
                    tension: f64::from(tune(&format!("TE{k}"), tune("TE", 0.001))),
                },
            }
        };
        let chroma = tune("CW", 0.5) * settings.color_weight as f32;
        Self {
            rounds: sides(tune("FIRST", 16.0) as u32, side.min(512).max(side / 2).min(2048)).map(round).collect(),
            comparison: Comparison {
                weights: Vec4::new(1.0, chroma, chroma, 1.0),
                stabilizer: Vec4::new(tune("CY", 1.0), tune("CC", 1.0), tune("CC", 1.0), 1.0) * C2,
                signs: [Vec4::ONE, Vec4::new(-1.0, -1.0, -1.0, 1.0)],
                gains: [Vec4::ONE; 2],
            },
            footprint: tune("FOOT", 1.5),
            guide_weight: tune("GW", 300.0),
            guide_patience: 0.005,
            limit: StretchLimit { sides: &[-1.0, 1.0], soft: tune("SOFT", 0.25), hard: 0.12, stiffness: 300.0 },
        }
    }
}
