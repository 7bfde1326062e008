//! The fields of a frame between two anchors.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::carry::Arrived;
use super::mattes::Between;
use super::ride::Ride;
use super::{Shot, carry};
use crate::error::Result;
use crate::guide::{Guide, GuidePair, Side};
use crate::morph::cache::Key;
use crate::morph::given::GivenFields;
use crate::morph::plan::{Decision, LayerId};
use crate::morph::stage::{Keyed, Number, Run, Stage};
use crate::morph::stages::Stages;
use crate::progress::Progress;
use crate::solve::VectorGrid;

/// A layer's match at some frame of a shot. It is known by its key, and fetched only if it is needed.
struct MatchAt<'a> {
    key: Key,
    shot: &'a Shot<'a>,
    frame: f64,
    layer: LayerId,
    decision: Option<&'a Decision>,
}

impl<'a> MatchAt<'a> {
    fn new(shot: &'a Shot<'a>, frame: f64, layer: LayerId, decision: Option<&'a Decision>) -> Result<Self> {
        let key = match decision {
            Some(_) => shot.decided_stages(frame, decision, |stages| Ok(stages.of_layer(layer).solved_from().key()))?,
            None => shot.known_digest(frame)?.solved_from(layer),
        };
        Ok(Self { key, shot, frame, layer, decision })
    }

    fn stages<T>(&self, work: impl Fn(&Stages) -> Result<T>) -> Result<T> {
        self.shot.decided_stages(self.frame, self.decision, |stages| work(&stages.of_layer(self.layer)))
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

impl Shot<'_> {
    /// How far each place of the first input goes from a frame to another.
    pub(in crate::morph) fn travel(&self, frames: [f64; 2], run: Run) -> Result<VectorGrid> {
        Ride::new(self, frames, Side::From, LayerId::BACKGROUND, None)?.make(run)
    }
}

/// An anchor, and each input's travel from there to the frame.
#[derive(Hash)]
struct FromAnchor<'a> {
    anchor: MatchAt<'a>,
    rides: GuidePair<Keyed<Ride<'a>>>,
}

impl FromAnchor<'_> {
    fn carry(&self, run: Run) -> Result<Arrived> {
        let (field, guides) =
            self.anchor.stages(|stages| Ok((stages.field(run.progress.part(0.0..0.4))?, guides(stages)?)))?;
        let travels: GuidePair<Arc<VectorGrid>> =
            GuidePair::try_from_fn(|side| self.rides[side].get(run.part(0.4..1.0).nth(side as usize, 2)))?;
        let misses = carry::misses(&field.grid, &guides);
        Ok(Arrived { grid: carry::along(&field, &travels), misses, by_meaning: field.by_meaning })
    }
}

#[derive(Hash)]
pub struct CarriedFields<'a> {
    /// For each layer, the frame's own match and both anchors'.
    layers: Vec<(MatchAt<'a>, [FromAnchor<'a>; 2])>,
    /// How far the frame is from the first anchor to the second.
    share: Number,
}

impl<'a> CarriedFields<'a> {
    pub fn new(
        shot: &'a Shot<'a>,
        frame: f64,
        anchors: [f64; 2],
        moving: GuidePair<bool>,
        subject: Option<&'a Between>,
    ) -> Result<Self> {
        let (digest, decision) = (shot.known_digest(frame)?, subject.map(|own| &own.decision));
        let from_anchor = |end: usize, layer: LayerId| -> Result<FromAnchor<'a>> {
            let anchor = subject.map(|own| &*own.anchors[end]);
            // A drawn layer has a flow of its own.
            let anchor_to_ride = anchor.filter(|_| digest.layers.len() == 1);
            let ride = |side: Side| {
                let frames = [anchors[end], if moving[side] { frame } else { anchors[end] }];
                let thing = anchor_to_ride.map(|own| own.cover_of(layer, side));
                Ride::new(shot, frames, side, anchor_to_ride.map_or(layer, |_| LayerId::BACKGROUND), thing)
            };
            Ok(FromAnchor {
                anchor: MatchAt::new(shot, anchors[end], layer, anchor.map(|own| &own.decision))?,
                rides: GuidePair::try_from_fn(|side| ride(side).map(Keyed::new))?,
            })
        };
        let layers = match decision {
            Some(_) => shot.decided_stages(frame, decision, |stages| {
                Ok(stages.plan.layers.iter().filter(|own| !own.is_held).map(|own| own.id).collect())
            })?,
            None => digest.layers.clone(),
        };
        let of_layer = |layer: LayerId| {
            Ok((MatchAt::new(shot, frame, layer, decision)?, [from_anchor(0, layer)?, from_anchor(1, layer)?]))
        };
        let layers = layers.into_iter().map(of_layer).collect::<Result<_>>()?;
        Ok(Self { layers, share: Number(((frame - anchors[0]) / (anchors[1] - anchors[0])) as f32) })
    }
}

impl Stage for CarriedFields<'_> {
    type Output = GivenFields;

    fn make(&self, run: Run) -> Result<GivenFields> {
        let (mut grids, mut by_meaning) = (Vec::new(), false);
        for (index, (own, [earlier, later])) in self.layers.iter().enumerate() {
            let run = run.nth(index, self.layers.len());
            let (earlier, later) = (earlier.carry(run.nth(0, 2))?, later.carry(run.nth(1, 2))?);
            by_meaning |= earlier.by_meaning || later.by_meaning;
            let mut guides = own.stages(guides)?;
            // A guide that lies on the subject at only some frames has its say at the anchors alone.
            if own.decision.is_some() && [&earlier, &later].iter().any(|end| end.misses.len() != guides.len()) {
                guides.clear();
            }
            grids.push((own.layer, carry::between(earlier, later, self.share.0, &guides)));
        }
        Ok(GivenFields::new(grids, by_meaning, None))
    }

    fn bytes(fields: &GivenFields) -> usize {
        fields.bytes()
    }
}
