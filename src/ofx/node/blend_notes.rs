//! What a blend's render leaves for the overlay and the buttons.

use super::blend_node::BlendNode;
use super::blend_points::{BlendPoints, Mark, free_number};
use super::parameters::Parameters;
use crate::error::{Error, Result};
use crate::morph::blend::{self, Correspondence, Feature, Points};
use crate::ofx::host::{CanonicalPoint, Layout};

pub struct BlendNotes {
    pub time: f64,
    pub layout: Layout,
    /// The indices of the inputs that had a picture.
    pub sources: Vec<usize>,
    /// The points where their keyframes put them.
    pub keyed: BlendPoints,
    /// For each of the sources, its points and landmarks where the render had them.
    pub reached: Vec<Points<CanonicalPoint>>,
    /// A render that needed none leaves the last one, as a best guess.
    pub correspondence: Option<Correspondence>,
}

impl BlendNotes {
    /// Puts the points where the render has followed them to. One that has been changed since stays where it was put.
    pub(super) fn follow(&self, node: &mut BlendNode) {
        let follows = node.settings.follow_footage && node.time == self.time;
        for (mark, place) in
            node.points.iter_mut().filter(|(mark, place)| follows && self.keyed.get(mark) == Some(place))
        {
            let reached = self.sources.iter().zip(&self.reached).find(|(source, _)| **source == mark.source);
            *place =
                reached.and_then(|(_, points)| points.get(&Feature::Point(mark.number))).map_or(*place, |own| *own);
        }
    }

    /// Where each of the sources has the feature that is on show at `place`.
    fn matched(&self, node: &BlendNode, place: CanonicalPoint) -> Option<Vec<CanonicalPoint>> {
        let shares =
            blend::shares("shape", self.sources.iter().map(|source| node.weights_on_show(*source).shape)).ok()?;
        let places = self.correspondence.as_ref()?.places(&shares, self.layout.to_domain(place));
        Some(places.into_iter().map(|place| self.layout.to_canonical(place)).collect())
    }
}

impl Parameters<'_> {
    /// Gives each of the sources a point on the feature that is on show at `place`. Without any match, all are at that
    /// place. The caller has opened an undo step.
    pub fn add_point(
        self,
        (node, sources): (&BlendNode, &[usize]),
        notes: Option<&BlendNotes>,
        place: CanonicalPoint,
    ) -> Result<(Mark, CanonicalPoint)> {
        let (number, matched) = (free_number(&node.points)?, notes.and_then(|notes| notes.matched(node, place)));
        let placed = sources.iter().enumerate().map(|(index, &source)| {
            let matched = matched.as_ref().filter(|_| node.shown != Some(source)).and_then(|places| places.get(index));
            (Mark { number, source }, matched.map_or(place, |own| *own))
        });
        let placed: Vec<(Mark, CanonicalPoint)> = placed.collect();
        let on_show = placed.iter().find(|(mark, _)| node.shown.is_none_or(|shown| shown == mark.source));
        let on_show = on_show.ok_or_else(|| Error::Invalid("connect the picture to put a point on".to_owned()))?;
        placed.iter().for_each(|(mark, place)| self.put_point(*mark, *place, node.time, node.settings.follow_footage));
        Ok(*on_show)
    }
}
