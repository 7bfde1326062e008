//! The fields of a frame between two anchors.

use std::hash::{Hash, Hasher};

use super::anchors::way;
use super::carry::{Arrived, Motion};
use super::flow::DirectedFlow;
use super::{Shot, carry};
use crate::error::Result;
use crate::guide::{Guide, GuidePair, Side};
use crate::morph::cache::Key;
use crate::morph::given::GivenFields;
use crate::morph::plan::LayerId;
use crate::morph::stage::{Number, Run, Stage};
use crate::morph::stages::Stages;
use crate::progress::Progress;
use crate::solve::VectorGrid;

/// A layer's match at some frame of a shot. It is known by its key, and fetched only if it is needed.
struct MatchAt<'a> {
    key: Key,
    shot: &'a Shot<'a>,
    frame: f64,
    layer: LayerId,
}

impl<'a> MatchAt<'a> {
    fn new(shot: &'a Shot<'a>, frame: f64, layer: LayerId) -> Result<Self> {
        Ok(Self { key: shot.known_digest(frame)?.solved_from(layer), shot, frame, layer })
    }

    fn stages<T>(&self, work: impl Fn(&Stages) -> Result<T>) -> Result<T> {
        self.shot.stages(self.frame, |stages| work(&stages.of_layer(self.layer)))
    }
}

impl Hash for MatchAt<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key.hash(state);
    }
}

fn guides(stages: &Stages) -> Result<Vec<Guide>> {
    stages.solved_from().guides_and_pins(stages.run(Progress::none()))
}

/// One input's steps from a frame to another.
fn flows<'a>(shot: &'a Shot<'a>, [start, end]: [f64; 2], side: Side, layer: LayerId) -> Result<Vec<DirectedFlow<'a>>> {
    let flow = |step: &[f64]| DirectedFlow::new(shot, [step[0], step[1]], side, Some(layer)).transpose();
    way(start, end).windows(2).filter_map(flow).collect()
}

fn motions(flows: &[DirectedFlow], run: Run) -> Result<Vec<Motion>> {
    flows.iter().enumerate().map(|(index, flow)| flow.motion(run.nth(index, flows.len()))).collect()
}

impl Shot<'_> {
    /// How far each place of the first input goes from a frame to another.
    pub(in crate::morph) fn travel(&self, frames: [f64; 2], run: Run) -> Result<VectorGrid> {
        let motions = motions(&flows(self, frames, Side::From, LayerId::BACKGROUND)?, run)?;
        Ok(carry::chained(&motions, self.known_digest(frames[0])?.canvas.extent()))
    }
}

/// An anchor, and each input's motions from there to the frame.
#[derive(Hash)]
struct FromAnchor<'a> {
    anchor: MatchAt<'a>,
    flows: GuidePair<Vec<DirectedFlow<'a>>>,
}

impl FromAnchor<'_> {
    fn carry(&self, run: Run) -> Result<Arrived> {
        let (field, guides) =
            self.anchor.stages(|stages| Ok((stages.field(run.progress.part(0.0..0.4))?, guides(stages)?)))?;
        let motions =
            GuidePair::try_from_fn(|side| motions(&self.flows[side], run.part(0.4..1.0).nth(side as usize, 2)))?;
        let misses = carry::misses(&field.grid, &guides);
        Ok(Arrived { grid: carry::along(&field, &motions), misses, by_meaning: field.by_meaning })
    }
}

#[derive(Hash)]
pub struct Carried<'a> {
    /// For each layer, the frame's own match and both anchors'.
    layers: Vec<(MatchAt<'a>, [FromAnchor<'a>; 2])>,
    /// How far the frame is from the first anchor to the second.
    share: Number,
}

impl<'a> Carried<'a> {
    pub fn new(shot: &'a Shot<'a>, frame: f64, [before, after]: [f64; 2], moving: GuidePair<bool>) -> Result<Self> {
        let from_anchor = |anchor: f64, layer: LayerId| -> Result<FromAnchor<'a>> {
            let flows =
                |side: Side| if moving[side] { flows(shot, [anchor, frame], side, layer) } else { Ok(Vec::new()) };
            Ok(FromAnchor { anchor: MatchAt::new(shot, anchor, layer)?, flows: GuidePair::try_from_fn(flows)? })
        };
        let of_layer = |layer: &LayerId| {
            Ok((MatchAt::new(shot, frame, *layer)?, [from_anchor(before, *layer)?, from_anchor(after, *layer)?]))
        };
        let layers = shot.known_digest(frame)?.layers.iter().map(of_layer).collect::<Result<_>>()?;
        Ok(Self { layers, share: Number(((frame - before) / (after - before)) as f32) })
    }
}

impl Stage for Carried<'_> {
    type Output = GivenFields;

    fn make(&self, run: Run) -> Result<GivenFields> {
        let (mut grids, mut by_meaning) = (Vec::new(), false);
        for (index, (own, [earlier, later])) in self.layers.iter().enumerate() {
            let run = run.nth(index, self.layers.len());
            let (earlier, later) = (earlier.carry(run.nth(0, 2))?, later.carry(run.nth(1, 2))?);
            by_meaning |= earlier.by_meaning || later.by_meaning;
            grids.push((own.layer, carry::between(earlier, later, self.share.0, &own.stages(guides)?)));
        }
        Ok(GivenFields::new(grids, by_meaning, None))
    }

    fn bytes(fields: &GivenFields) -> usize {
        fields.bytes()
    }
}
