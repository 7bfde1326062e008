//! Carrying a match from two anchors to a frame between them.

use std::hash::Hash;
use std::sync::Arc;

use super::ride::Ride;
use crate::error::Result;
use crate::morph::stage::{Keyed, Number, Run};
use crate::solve::VectorGrid;

/// A layer's field or a blend's maps at some frame of a shot. It is known by its key, and fetched only if it is needed.
pub trait FrameMatch: Hash {
    type Arrival;
    type Output;

    /// What an `anchor`'s match has become at this frame, once each input has made its travel.
    fn arrival(&self, anchor: &Self, travels: &[Arc<VectorGrid>], run: Run) -> Result<Self::Arrival>;

    /// The match `share` of the way from the first arrival to the second, held by this frame's own guides.
    fn mixed(&self, arrivals: [Self::Arrival; 2], share: f32) -> Result<Self::Output>;
}

#[derive(Hash)]
pub struct Carried<'a, M> {
    own: M,
    /// Each with every input's ride from there to the frame.
    anchors: [(M, Vec<Keyed<Ride<'a>>>); 2],
    /// How far the frame is from the first anchor to the second.
    share: Number,
}

impl<'a, M: FrameMatch> Carried<'a, M> {
    /// `anchor` gives the match and the rides of the first or the second of the `anchors`.
    pub fn new(
        own: M,
        frame: f64,
        anchors: [f64; 2],
        anchor: impl Fn(usize) -> Result<(M, Vec<Ride<'a>>)>,
    ) -> Result<Self> {
        let keyed = |end: usize| anchor(end).map(|(own, rides)| (own, rides.into_iter().map(Keyed::new).collect()));
        let share = Number(((frame - anchors[0]) / (anchors[1] - anchors[0])) as f32);
        Ok(Self { own, anchors: [keyed(0)?, keyed(1)?], share })
    }

    pub fn carry(&self, run: Run) -> Result<M::Output> {
        let arrival = |end: usize| {
            let ((anchor, rides), run) = (&self.anchors[end], run.nth(end, 2));
            let travel = |index: usize| rides[index].get(run.part(0.0..0.5).nth(index, rides.len()));
            let travels = (0..rides.len()).map(travel).collect::<Result<Vec<_>>>()?;
            self.own.arrival(anchor, &travels, run.part(0.5..1.0))
        };
        self.own.mixed([arrival(0)?, arrival(1)?], self.share.0)
    }
}
