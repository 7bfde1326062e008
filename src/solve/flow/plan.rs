//! What a jump cut and the tracker minimise, and on which levels.

use super::kernels::{Energy, FlowSearch, Sampling};
use crate::picture::Canvas;
use crate::settings::{Quality, Settings};

/// The finest level of a cut, of its draft, and of the tracker, at most.
const CUT_SIDE: u32 = 960;
const DRAFT_SIDE: u32 = 256;
const TRACKER_SIDE: u32 = 256;
/// On a level of about this size, a move of a tenth of the frame is within one step's reach.
const COARSEST_SIDE: u32 = 14;

/// The work on one level.
pub struct FlowRound {
    /// Pixels along the longer side.
    pub side: u32,
    pub searches: &'static [FlowSearch],
    pub sampling: Sampling,
    /// For each time that the frames are warped anew, a factor on `energy.gentle`.
    pub warps: &'static [f32],
    /// Whether blocks of nodes are also moved together, which settles flat areas.
    pub moves_blocks: bool,
    /// Whether what stands still is held. On coarse levels that would also hold what moves beside it.
    pub holds_still: bool,
    pub energy: Energy,
}

pub struct FlowPlan {
    /// From coarse to fine.
    pub rounds: Vec<FlowRound>,
    /// The widths of the averages that make the finest level and the others, in their own pixels.
    pub footprints: [f32; 2],
    /// The weight of the chromas beside luma.
    pub chroma: f32,
}

/// An even field is so stiff that nothing could break away from it, so the first warps on a coarse level are slacker.
const FROM_SLACK: [f32; 4] = [16.0, 4.0, 1.0, 1.0];
const NUDGES: FlowSearch = FlowSearch { reach: 0.0, nudge: 1.0, rivals: 8 };
const NEIGHBOURS: FlowSearch = FlowSearch { reach: 4.0, nudge: 0.0, rivals: 4 };

/// Sides that shrink by `ratio` from `finest`, the smallest first.
fn sides(finest: u32, ratio: f32) -> impl Iterator<Item = u32> {
    let coarser = |side: &u32| Some((*side as f32 / ratio).round() as u32).filter(|side| *side >= COARSEST_SIDE);
    std::iter::successors(Some(finest.max(1)), coarser).collect::<Vec<u32>>().into_iter().rev()
}

/// A search costs as much as several warps, so levels beyond `finest` go without.
fn searches(side: u32, finest: u32) -> &'static [FlowSearch] {
    match side {
        _ if side > finest => &[],
        0..40 => &[],
        40..90 => &[NUDGES, NEIGHBOURS],
        _ => &[NEIGHBOURS],
    }
}

impl FlowPlan {
    pub fn sides(&self) -> Vec<u32> {
        self.rounds.iter().map(|round| round.side).collect()
    }

    pub fn cut(settings: &Settings, canvas: Canvas) -> Self {
        let is_draft = settings.quality == Quality::Draft;
        let finest = canvas.side().min(if is_draft { DRAFT_SIDE } else { CUT_SIDE });
        let round = |side: u32| {
            let scale = side as f32 / finest.max(1) as f32;
            FlowRound {
                side,
                searches: searches(side, finest * 3 / 5),
                sampling: if scale > 0.3 { Sampling::Sharp } else { Sampling::Spline },
                warps: match side {
                    _ if is_draft && side >= 100 => &[1.0; 2],
                    0..180 => &FROM_SLACK,
                    _ => &[1.0; 3],
                },
                moves_blocks: side < 300,
                holds_still: scale > 0.3,
                energy: Energy {
                    color_weight: 1.0,
                    slope_weight: 0.8,
                    noise: 0.001,
                    contrast: 0.1,
                    // A small object has few pixels on a coarse level with which to pay for its outline.
                    smoothness: 0.07 * scale.powf(0.25) * settings.stiffness as f32,
                    gentle: 0.012,
                },
            }
        };
        Self {
            rounds: sides(finest, 1.6).map(round).collect(),
            footprints: [1.0, 1.5],
            chroma: settings.match_color as f32,
        }
    }

    /// A rough field stands in for the coarsest levels, and leaves the finest less to do.
    pub fn after_rough_field(mut self) -> Self {
        let finest = self.rounds[self.rounds.len() - 1].side;
        self.rounds.retain(|round| round.side >= finest.min(2 * COARSEST_SIDE));
        self.rounds.iter_mut().filter(|round| !round.moves_blocks).for_each(|round| round.warps = &[1.0; 2]);
        self
    }

    /// Stiffer than a cut's, and never sharp, since errors add up from frame to frame.
    pub fn motion(canvas: Canvas) -> Self {
        let round = |side: u32| FlowRound {
            side,
            searches: searches(side, 90),
            sampling: Sampling::Spline,
            warps: match side {
                0..100 => &FROM_SLACK[..3],
                100..180 => &[1.0; 2],
                _ => &[1.0],
            },
            moves_blocks: true,
            holds_still: false,
            energy: Energy {
                color_weight: 1.0,
                slope_weight: 0.25,
                noise: 0.003,
                contrast: 0.1,
                smoothness: 0.08 * (side as f32 / TRACKER_SIDE as f32).sqrt(),
                gentle: 0.005,
            },
        };
        Self {
            rounds: sides(canvas.side().min(TRACKER_SIDE), 2.0).map(round).collect(),
            footprints: [2.0; 2],
            chroma: 1.0,
        }
    }
}
