//! Choosing, part by part, between the surfaces and the field that knows of no tears.

use glam::{UVec2, Vec2};

use super::frames::FramePair;
use super::labels;
use super::scene::{ENDS, Surface, SurfaceScene};
use crate::picture::Raster;

/// The mismatch that a place is given if only one frame sees it.
const HIDDEN: f32 = 0.1;
/// A tear in a face is worse than a ghost, so the surfaces have to be better by this much.
const RELUCTANCE: f32 = 0.02;
/// In pixels of v. Motions further apart than this cannot meet unseen.
const AGREEING: f32 = 2.0;
/// What a pixel of seam costs where the motions agree, and on top of that where they do not.
const SEAM: [f32; 2] = [0.3, 4.0];
/// The mismatch that a patch must do away with, as a share of the frame.
const WORTHWHILE: f32 = 0.002;
/// A surface may fall this far short of the ordinary field's correlation, where that has the same thing in view: a v within
/// this share of the frame.
const LOST_SHAPE: f32 = 0.15;
const FOLLOWING: f32 = 0.035;
/// Around a guide that the surfaces miss, as a share of the frame.
const GUIDE_REACH: f32 = 0.04;

impl SurfaceScene {
    /// v of what is in front at a place of the middle frame, its depth from the background, and its mismatch.
    fn front_at(&self, frames: &FramePair, place: Vec2) -> (Vec2, usize, f32) {
        let depth = self.in_front.iter().rposition(|surface| surface.mask.at(place) > 0.5).map_or(0, |index| index + 1);
        let v = depth.checked_sub(1).map_or(&self.background, |index| &self.in_front[index].motion).at(place);
        let hides = |side: usize| {
            self.in_front[depth..].iter().any(|nearer| nearer.covers[side].at(place + ENDS[side] * v) > 0.0)
        };
        (
            v,
            depth,
            match [0, 1].map(hides) {
                [true, true] => 1.0,
                [false, false] => frames.mismatch_at(place, v),
                _ => HIDDEN,
            },
        )
    }

    /// 1 in those parts of the middle frame that the surfaces explain better than the ordinary field, which follows
    /// a face more closely. The two meet where they agree. None if there is no such part.
    ///
    /// The ordinary field obeys the artist, so it has the say at `guides` that the surfaces miss, and where `is_ignored`.
    pub fn where_better(
        &self,
        ordinary: &Raster<Vec2>,
        guides: &[Vec2],
        is_ignored: impl Fn(Vec2) -> bool + Sync,
    ) -> Option<Raster<f32>> {
        let (frames, finest) = (self.level(2), self.levels[0].size().as_vec2());
        let (size, width) = (frames.size(), frames.size().x as usize);
        let whole = Raster::new(size, |_, place| frames.mismatch_at(place, ordinary.at(place)));
        let is_missed =
            |guide: &&Vec2| ((self.front_at(frames, **guide).0 - ordinary.at(**guide)) * finest).length() > AGREEING;
        let missed: Vec<&Vec2> = guides.iter().filter(is_missed).collect();
        let is_held = |place: Vec2| {
            // Over a moving set, the ordinary field is at rest only where it holds a caption.
            let is_caption = !self.is_still && ordinary.nearest(place) == Vec2::ZERO;
            is_caption
                || is_ignored(place)
                || missed.iter().any(|guide| guide.distance_squared(place) < GUIDE_REACH * GUIDE_REACH)
        };
        let fronts = Raster::new(size, |_, place| self.front_at(frames, place));
        let lumas = |place: Vec2, v: Vec2| Vec2::from(frames.seen(place, v).map(|color| color.x));
        let by_field = Raster::new(size, |_, place| lumas(place, ordinary.at(place)));
        let by_surfaces = Raster::new(size, |index, place| {
            let (v, _, torn) = fronts.values[index];
            if torn == HIDDEN { by_field.values[index] } else { lumas(place, v) }
        });
        let (by_field, by_surfaces) = (by_field.correlation(), by_surfaces.correlation());
        let compared = Raster::new(size, |index, place| {
            let (v, depth, torn) = fronts.values[index];
            // The colours of a face that has turned match under neither, but its shapes do under the right one.
            let misshapen = (by_field.values[index] - by_surfaces.values[index] - LOST_SHAPE).max(0.0);
            let follows = depth > 0 && v.distance(ordinary.at(place)) < FOLLOWING;
            let torn = torn + SEAM[1] * misshapen * f32::from(follows);
            let apart = (((v - ordinary.at(place)) * finest).length() / AGREEING).min(1.0);
            // A field that has lost a thing is wrong where it leaves it, though all may match where it should be.
            let left_at = |end: f32| whole.at(place + end * v - end * ordinary.at(place + end * v));
            let lost = if depth > 0 { apart * left_at(-1.0).midpoint(left_at(1.0)) } else { 0.0 };
            Vec2::new(if is_held(place) { -SEAM[1] } else { whole.values[index].max(lost) - torn - RELUCTANCE }, apart)
        });
        let link = |index: usize, step: usize| {
            SEAM[0]
                + SEAM[1] * compared.values[index].y.max(compared.values.get(index + step).map_or(0.0, |next| next.y))
        };
        let links = Raster::new(size, |index, _| Vec2::new(link(index, 1), link(index, width))).values;
        let leanings = compared.map(|own| own.x);
        let mut better = labels::choose(&leanings, &links, 3);
        labels::weed(&mut better, 1.0, &leanings, |gain, _| gain > WORTHWHILE);
        if !better.values.contains(&1.0) {
            return None;
        }
        // The ordinary field drags a still set a little, even far from what moves.
        let gains = leanings.boxed(2);
        let is_set = |index: usize, place: Vec2| {
            self.is_still
                && gains.values[index] > -2.0 * RELUCTANCE
                && self.in_front.iter().all(|surface| surface.mask.at(place) == 0.0)
        };
        Some(
            Raster::new(size, |index, place| better.values[index].max(is_set(index, place).into()))
                .boxed(2)
                .map(|share| (2.5 * share).min(1.0)),
        )
    }
}

impl Surface {
    /// Its v on cells, drawn toward the ordinary field's where that takes over inside it, so that no seam shows.
    pub fn meeting(&self, ordinary: &Raster<Vec2>, better: &Raster<f32>, size: UVec2) -> Raster<Vec2> {
        let own = self.motion.tabulated(size);
        let pulls = Raster::new(own.size, |index, place| {
            let change = ordinary.at(place) - own.values[index];
            let is_near = (change * size.as_vec2()).length() < 2.0 * AGREEING;
            change.extend(1.0) * (f32::from(is_near) * self.mask.at(place) * (1.0 - better.at(place)))
        });
        let pulls = pulls.boxed(2).boxed(1);
        Raster::new(own.size, |index, _| {
            own.values[index] + pulls.values[index].truncate() / pulls.values[index].z.max(0.3)
        })
    }
}
