//! What each preset minimises, and on which levels. docs/developers/method.md gives the reasons.

use glam::Vec3;

use super::lattice::{Smoothness, StretchLimit};
use super::similarity::{C2, Comparison};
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

/// One way through the coarse levels.
#[derive(Clone, Copy)]
pub struct Lane {
    /// Multiplies the bending weight.
    pub stiffness: f64,
    /// How far it trusts that light stays light, from 0 to 1.
    pub trust: f32,
    /// Multiplies the weight of the chromas.
    pub color: f32,
}

pub struct Recipe {
    /// The levels that every lane descends, the one on which they are compared, and those after it.
    pub coarse: Vec<Round>,
    pub deciding: Round,
    pub fine: Vec<Round>,
    pub lanes: Vec<Lane>,
    /// Whether to try, on the deciding level, if some region matches better a little way off.
    pub kicks: bool,
    pub comparison: Comparison,
    /// Whether the comparison adapts to the pictures' contrast and polarity.
    pub adaptive: bool,
    /// The width of the average between levels, in pixels of the coarser one.
    pub footprint: f32,
    /// γ of equation 3.
    pub guide_weight: f32,
    pub guide_patience: f32,
    /// Whether, on the finest level, a guide pulls on the four pixels around it, as in equation 12, and not on its own place.
    pub guides_on_pixels: bool,
    pub limit: StretchLimit,
}

/// Of the default lanes, the one that finds an inverted picture too.
pub const UNSIGNED_LANE: usize = 2;
/// The level nearest this decides between lanes, and ends a draft.
const DECIDING_SIDE: u32 = 128;
/// No level is finer than this.
const FINEST_SIDE: u32 = 2048;

/// Rounds on powers of two from 16, and then on `finest` itself, as coarse, deciding and fine ones.
fn rounds(finest: u32, round: impl Fn(u32) -> Round) -> (Vec<Round>, Round, Vec<Round>) {
    let finest = finest.min(FINEST_SIDE);
    let doubling = std::iter::successors(Some(16), |side| Some(2 * side)).take_while(|side| 7 * side < 5 * finest);
    let mut coarse: Vec<Round> = doubling.chain([finest]).map(round).collect();
    let fine = coarse.split_off(coarse.partition_point(|round| 5 * round.side <= 7 * DECIDING_SIDE));
    let deciding = coarse.pop().expect("there is always a coarsest round");
    (coarse, deciding, fine)
}

impl Recipe {
    /// `side` is the pictures' own longer side.
    pub fn new(settings: &Settings, side: u32) -> Self {
        let mut recipe = match settings.preset {
            Preset::Default | Preset::Cut => Self::different_subjects(settings, side),
            Preset::Paper => Self::paper(settings, side),
        };
        if settings.quality == Quality::Draft {
            recipe.fine.clear();
            recipe.lanes.truncate(2);
            recipe.kicks = false;
        }
        recipe.guide_weight *= settings.guide_strength as f32;
        recipe
    }

    /// Limbs go their own ways, which takes a finer and softer lattice, and more steps on it.
    pub fn for_outlines(mut self) -> Self {
        for round in self.coarse.iter_mut().chain([&mut self.deciding]).chain(&mut self.fine) {
            if (48..=256).contains(&round.side) {
                round.cells = (2 * round.cells).min(64);
            }
            round.steps += 2;
            round.smoothness.bending *= 0.5;
            round.smoothness.shear *= 0.5;
        }
        Self { kicks: false, ..self }
    }

    pub fn rounds(&self) -> impl Iterator<Item = &Round> {
        self.coarse.iter().chain([&self.deciding]).chain(&self.fine)
    }

    fn paper(settings: &Settings, side: u32) -> Self {
        let (coarse, deciding, fine) = rounds(side, |side| Round {
            side,
            cells: (side / 4).next_power_of_two().clamp(4, 64),
            steps: if side <= DECIDING_SIDE { 10 } else { 3 },
            smoothness: Smoothness { bending: 0.001 * settings.stiffness, shear: 0.0, tension: 0.0 },
        });
        Self {
            coarse,
            deciding,
            fine,
            // Newton steps go further than the paper's search, and slack coarse levels would let them run away.
            lanes: vec![Lane { stiffness: 20.0, trust: 0.0, color: 0.0 }],
            kicks: false,
            comparison: Comparison {
                weights: Vec3::X,
                stabilizer: Vec3::splat(C2),
                signs: [Vec3::ONE, Vec3::NEG_ONE],
                gains: [Vec3::ONE; 2],
                stride: 1,
                counts_outside: true,
            },
            adaptive: false,
            footprint: 1.0,
            guide_weight: 100.0,
            guide_patience: f32::MAX,
            guides_on_pixels: true,
            limit: StretchLimit { sides: &[-1.0, 1.0], soft: 0.15, hard: 0.08, stiffness: 300.0 },
        }
    }

    fn different_subjects(settings: &Settings, side: u32) -> Self {
        /// Cells, steps and λ, from 16 pixels by octaves.
        const OCTAVES: [(u32, usize, f64); 8] = [
            (4, 6, 0.12),
            (8, 6, 0.04),
            (8, 5, 0.013),
            (16, 3, 0.003),
            (32, 3, 0.0012),
            (64, 2, 0.0007),
            (64, 2, 0.0007),
            (128, 2, 0.0007),
        ];
        // Half the resolution aligns detail to a fraction of a pixel.
        let (coarse, deciding, fine) = rounds(side.min(512).max(side / 2), |side| {
            let (cells, steps, bending) = OCTAVES[((side as f32).log2().round() as usize).saturating_sub(4)];
            let smoothness = Smoothness { bending: bending * settings.stiffness, shear: 0.1, tension: 5e-5 };
            Round { side, cells, steps, smoothness }
        });
        let chroma = 0.75 * settings.match_color as f32;
        Self {
            coarse,
            deciding,
            fine,
            lanes: vec![
                Lane { stiffness: 1.0, trust: 0.5, color: 1.0 },
                Lane { stiffness: 12.0, trust: 0.5, color: 1.0 },
                Lane { stiffness: 3.0, trust: 0.0, color: 1.0 },
                Lane { stiffness: 12.0, trust: 0.5, color: 0.0 },
            ],
            kicks: true,
            comparison: Comparison {
                weights: Vec3::new(1.0, chroma, chroma),
                stabilizer: Vec3::new(1.0, 0.2, 0.2) * C2,
                signs: [Vec3::ONE, Vec3::NEG_ONE],
                gains: [Vec3::ONE; 2],
                stride: 2,
                counts_outside: false,
            },
            adaptive: true,
            footprint: 1.5,
            guide_weight: 300.0,
            guide_patience: 0.005,
            guides_on_pixels: false,
            limit: StretchLimit { sides: &[-1.0, 1.0], soft: 0.25, hard: 0.12, stiffness: 300.0 },
        }
    }
}
