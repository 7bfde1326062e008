//! The fields of a frame between two anchors.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::carried::{Carried, FrameMatch};
use super::carry::Arrived;
use super::mattes::Between;
use super::ride::Ride;
use super::{Shot, carry};
use crate::error::Result;
use crate::guide::{Guide, GuidePair, Side};
use crate::morph::cache::Key;
use crate::morph::given::GivenFields;
use crate::morph::plan::{Decision, LayerId};
use crate::morph::stage::{Run, Stage};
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

impl FrameMatch for MatchAt<'_> {
    /// With whether meaning led the match.
    type Arrival = (Arrived, bool);
    type Output = ((LayerId, VectorGrid), bool);

    fn arrival(&self, anchor: &Self, travels: &[Arc<VectorGrid>], run: Run) -> Result<Self::Arrival> {
        let (field, guides) = anchor.stages(|stages| Ok((stages.field(run.progress)?, guides(stages)?)))?;
        let grid = carry::along(&field, &GuidePair::from_fn(|side| travels[side as usize].clone()));
        Ok((Arrived { grid, misses: carry::misses(&field.grid, &guides) }, field.by_meaning))
    }

    fn mixed(&self, [earlier, later]: [Self::Arrival; 2], share: f32) -> Result<Self::Output> {
        let mut guides = self.stages(guides)?;
        // A guide that lies on the subject at only some frames has its say at the anchors alone.
        if self.decision.is_some() && [&earlier.0, &later.0].iter().any(|end| end.misses.len() != guides.len()) {
            guides.clear();
        }
        Ok(((self.layer, carry::between(earlier.0, later.0, share, &guides)), earlier.1 || later.1))
    }
}

/// One for each layer.
#[derive(Hash)]
pub struct CarriedFields<'a>(Vec<Carried<'a, MatchAt<'a>>>);

impl<'a> CarriedFields<'a> {
    pub fn new(
        shot: &'a Shot<'a>,
        frame: f64,
        anchors: [f64; 2],
        moving: GuidePair<bool>,
        subject: Option<&'a Between>,
    ) -> Result<Self> {
        let (digest, decision) = (shot.known_digest(frame)?, subject.map(|own| &own.decision));
        let from_anchor = |end: usize, layer: LayerId| {
            let anchor = subject.map(|own| &*own.anchors[end]);
            // A drawn layer has a flow of its own.
            let anchor_to_ride = anchor.filter(|_| digest.layers.len() == 1);
            let ride = |side: Side| {
                let frames = [anchors[end], if moving[side] { frame } else { anchors[end] }];
                let thing = anchor_to_ride.map(|own| own.cover_of(layer, side));
                Ride::new(shot, frames, side, anchor_to_ride.map_or(layer, |_| LayerId::BACKGROUND), thing)
            };
            let matched = MatchAt::new(shot, anchors[end], layer, anchor.map(|own| &own.decision))?;
            Ok((matched, vec![ride(Side::From)?, ride(Side::To)?]))
        };
        let layers = match decision {
            Some(_) => shot.decided_stages(frame, decision, |stages| {
                Ok(stages.plan.layers.iter().filter(|own| !own.is_held).map(|own| own.id).collect())
            })?,
            None => digest.layers.clone(),
        };
        let of_layer = |layer: LayerId| {
            Carried::new(MatchAt::new(shot, frame, layer, decision)?, frame, anchors, |end| from_anchor(end, layer))
        };
        layers.into_iter().map(of_layer).collect::<Result<_>>().map(Self)
    }
}

impl Stage for CarriedFields<'_> {
    type Output = GivenFields;

    fn make(&self, run: Run) -> Result<GivenFields> {
        let layers = self.0.iter().enumerate().map(|(index, layer)| layer.carry(run.nth(index, self.0.len())));
        let (grids, by_meaning): (Vec<_>, Vec<bool>) = layers.collect::<Result<_>>()?;
        Ok(GivenFields::new(grids, by_meaning.contains(&true), None))
    }

    fn bytes(fields: &GivenFields) -> usize {
        fields.bytes()
    }
}
