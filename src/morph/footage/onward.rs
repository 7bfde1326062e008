//! Going on with a clip's last motion where it has run out of frames, as the two sides of a cut often have.

use std::sync::Arc;

use glam::Vec2;

use super::Shot;
use crate::error::Result;
use crate::guide::{GuidePair, Side};
use crate::morph::drift::Drift;
use crate::progress::Progress;
use crate::settings::Settings;
use crate::solve::VectorGrid;

/// A picture that has stood for more frames than this is a still.
pub const LONGEST_FREEZE: u32 = 24;
/// The motion starts at its last speed and dies away, after as much as this many frames would have moved.
const REACH: f32 = 2.5;
const CELLS: u32 = 160;

/// In frames' worth of motion. It is back at rest by the time that a freeze counts as a still.
fn distance(frames: f32) -> f32 {
    let late = (2.0 * frames / LONGEST_FREEZE as f32 - 1.0).clamp(0.0, 1.0);
    REACH * (1.0 - (-frames / REACH).exp()) * (1.0 - late * late * (3.0 - 2.0 * late))
}

impl Shot<'_> {
    /// From's own frames lie before this one, and To's after it.
    fn drift(&self, frame: f64, side: Side, progress: Progress) -> Result<Option<Arc<Drift>>> {
        let (Some(own), toward) = (self.digest(frame)?, if side == Side::From { -1.0 } else { 1.0 }) else {
            return Ok(None);
        };
        for frozen in 0..LONGEST_FREEZE {
            let [last, before] = [frozen, frozen + 1].map(|steps| frame + toward * f64::from(steps));
            let Some(other) = self.digest(before)?.filter(|other| other.canvas == own.canvas) else { break };
            if other.picture(side, None) == own.picture(side, None) {
                continue;
            }
            if frozen == 0 || own.breaks_from(&other, side) {
                break;
            }
            let Some(motion) = self.motion([before, last], side, progress)? else { break };
            let (canvas, distance) = (own.canvas, distance(frozen as f32));
            // Each place shows what the motion brings there.
            let back = |place: Vec2| (0..2).fold(Vec2::ZERO, |back, _| -distance * motion.travel(place + 0.5 * back));
            let nodes = canvas.size_with_side(CELLS.min(canvas.side())) + 1;
            return Ok(Some(Arc::new(Drift::new(VectorGrid::from_fn(nodes, canvas.extent(), back)))));
        }
        Ok(None)
    }

    /// How far each input has drifted on, if it repeats its last frame here.
    pub(super) fn drifts_at(
        &self,
        frame: f64,
        settings: &Settings,
        progress: Progress,
    ) -> Result<GuidePair<Option<Arc<Drift>>>> {
        GuidePair::try_from_fn(|side| {
            let is_live =
                settings.keeps_moving() && settings.needs_match() && settings.held_at(side == Side::To).is_none();
            if is_live { self.drift(frame, side, progress.nth(side as usize, 2)) } else { Ok(None) }
        })
    }
}
