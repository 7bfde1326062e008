//! Control points that follow the footage between their keyframes.
//!
//! A point is tracked forward from the key before a frame and backward from the one after, and the two are blended. So
//! it meets each key without a jump.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::rc::Rc;

use super::anchors::ENDLESS;
use super::track::Track;
use super::tracking::riding;
use super::{Footage, Shot, Visit};
use crate::error::Result;
use crate::guide::{GuidePair, Shape, Side};
use crate::morph::engine::Engine;
use crate::morph::job::Morph;
use crate::picture::DomainPoint;
use crate::progress::Progress;

/// Of a point's rising key frames, those that it follows from at this frame. None on a key itself.
pub fn keys_around(keys: &[f64], frame: f64) -> &[f64] {
    let next = keys.partition_point(|key| *key < frame);
    if keys.get(next) == Some(&frame) { &[] } else { &keys[next.saturating_sub(1)..keys.len().min(next + 1)] }
}

/// For each shape of a morph, where its control points have got to. None for one that is where its keys put it.
#[derive(Default)]
pub struct FollowedPlaces(pub Vec<Shape<Option<DomainPoint>>>);

impl FollowedPlaces {
    pub fn apply(&self, morph: &mut Morph) {
        let (canvas, placements) = (morph.canvas, morph.placements());
        for (shape, followed) in morph.shapes.iter_mut().zip(&self.0) {
            for side in Side::BOTH {
                for (own, place) in shape.places[side].iter_mut().zip(&followed.places[side]) {
                    *own = place.map_or(*own, |place| placements[side as usize].to_pixels(canvas.to_canvas(place)));
                }
            }
        }
    }
}

/// One input's shapes that are keyed on one frame, as they are on another.
struct FromKey {
    /// By each shape's index.
    places: BTreeMap<usize, Vec<DomainPoint>>,
    has_moved: bool,
}

/// Footage whose shapes follow it.
pub struct Followed<'a> {
    /// Of the same footage, with its shapes where their keys put them.
    keyed: Shot<'a>,
    /// The whole frames on which each control point is keyed, rising.
    keys: Vec<Shape<Vec<f64>>>,
}

impl<'a> Followed<'a> {
    /// `keys` has the rising key frames of every shape's points. A shape that does not follow has no points there. A
    /// point without any key is set on the first frame, if that is known.
    pub fn new(engine: &'a Engine, footage: Rc<dyn Footage + 'a>, keys: &[Shape<Vec<f64>>]) -> Self {
        let first = Some(footage.frames().start().ceil()).filter(|first| *first > -ENDLESS);
        let whole = |_, keys: &Vec<f64>| {
            let mut frames: Vec<f64> =
                keys.iter().map(|key| key.round()).chain(first.filter(|_| keys.is_empty())).collect();
            frames.dedup();
            frames
        };
        Self {
            keyed: Shot::of_shared(engine, footage, None),
            keys: keys.iter().map(|shape| shape.map(whole)).collect(),
        }
    }

    /// The frame nearest to a key that can be had on the way to `frame`, since a clip may have been trimmed past it.
    fn origin(&self, key: f64, frame: f64) -> Result<f64> {
        let (frames, near) = (self.frames(), if key < frame { frame.floor() } else { frame.ceil() });
        let (mut lost, mut found) = (key.max(frames.start().ceil()).min(frames.end().floor()), near);
        if self.keyed.digest(lost)?.is_some() {
            return Ok(lost);
        }
        while (found - lost).abs() > 1.0 {
            let middle = lost.midpoint(found).round();
            *(if self.keyed.digest(middle)?.is_some() { &mut found } else { &mut lost }) = middle;
        }
        Ok(found)
    }

    fn follow(&self, side: Side, [key, frame]: [f64; 2], progress: Progress) -> Result<FromKey> {
        let is_keyed = |frames: &Vec<f64>| frames.binary_search_by(|own| own.total_cmp(&key)).is_ok();
        let shapes: Vec<usize> =
            (0..self.keys.len()).filter(|index| self.keys[*index].places[side].iter().any(is_keyed)).collect();
        let (reached, has_moved) =
            Track::follow(&self.keyed, side, &shapes, [self.origin(key, frame)?, frame], progress)?;
        Ok(FromKey { places: shapes.into_iter().zip(reached.places.clone()).collect(), has_moved })
    }

    /// The shapes of one picture, with their starts followed and their goals where their keys put them.
    fn with_starts_followed(&self, frame: f64, progress: Progress) -> Result<Vec<Shape<DomainPoint>>> {
        let mut shapes = self.keyed.known_digest(frame)?.shapes.clone();
        for (shape, followed) in shapes.iter_mut().zip(self.places_on(&[Side::From], frame, progress)?.0) {
            shape
                .places
                .from
                .iter_mut()
                .zip(followed.places.from)
                .for_each(|(own, place)| *own = place.unwrap_or(*own));
        }
        Ok(shapes)
    }

    /// The goals of one picture's guides, which go with their starts.
    fn ride(&self, [key, frame]: [f64; 2], progress: Progress) -> Result<FromKey> {
        let frames = [self.origin(key, frame)?, frame];
        let [before, after] = [0, 1].map(|end| self.with_starts_followed(frames[end], progress.nth(end, 2)));
        let [first, second] =
            frames.map(|frame| self.keyed.known_digest(frame).map(|own| own.picture(Side::From, None)));
        let places = riding(&before?, after?).into_iter().map(|shape| shape.places.to).enumerate().collect();
        Ok(FromKey { places, has_moved: first? != second? })
    }

    pub fn places_at(&self, frame: f64, progress: Progress) -> Result<FollowedPlaces> {
        self.places_on(&Side::BOTH, frame, progress)
    }

    fn places_on(&self, sides: &[Side], frame: f64, progress: Progress) -> Result<FollowedPlaces> {
        let mut origins = BTreeSet::new();
        for (side, shape) in sides.iter().flat_map(|side| self.keys.iter().map(move |shape| (*side, shape))) {
            origins.extend(
                shape.places[side].iter().flat_map(|keys| keys_around(keys, frame)).map(|key| (side, *key as i64)),
            );
        }
        if origins.is_empty() || self.keyed.digest(frame)?.is_none() {
            return Ok(FollowedPlaces::default());
        }
        let (mut tracks, is_one_picture) = (BTreeMap::new(), self.keyed.known_digest(frame)?.is_one_picture);
        for (index, &(side, key)) in origins.iter().enumerate() {
            let (way, progress) = ([key as f64, frame], progress.nth(index, origins.len()));
            let rides = is_one_picture && side == Side::To;
            tracks
                .insert((side, key), if rides { self.ride(way, progress)? } else { self.follow(side, way, progress)? });
        }
        let place = |shape: usize, side: Side, point: usize| {
            let keys = keys_around(&self.keys[shape].places[side][point], frame);
            let ends = [keys.first()?, keys.last()?];
            let tracks = [tracks.get(&(side, *ends[0] as i64))?, tracks.get(&(side, *ends[1] as i64))?];
            let [first, second] = tracks.map(|track| track.places.get(&shape)?.get(point));
            let share = ((frame - ends[0]) / (ends[1] - ends[0]).max(1.0)) as f32;
            let (first, second) = (first?.0, second?.0);
            // On a still, a point keeps its own animation.
            tracks.iter().any(|track| track.has_moved).then_some(DomainPoint(first + (second - first) * share))
        };
        let of_shape = |(index, Shape { style, places }): (usize, &Shape<Vec<f64>>)| {
            let on = |side: Side| (0..places[side].len()).map(|point| place(index, side, point)).collect();
            Shape { style: style.clone(), places: GuidePair::from_fn(on) }
        };
        Ok(FollowedPlaces(self.keys.iter().enumerate().map(of_shape).collect()))
    }
}

impl Footage for Followed<'_> {
    fn frames(&self) -> RangeInclusive<f64> {
        self.keyed.footage.frames()
    }

    fn visit(&self, frame: f64, visit: Visit) -> Result<bool> {
        let places = self.places_at(frame, Progress::none())?;
        self.keyed.footage.visit(frame, &mut |mut morph, loader| {
            places.apply(&mut morph);
            visit(morph, loader)
        })
    }

    fn saved_field(&self, frame: f64) -> Option<PathBuf> {
        self.keyed.footage.saved_field(frame)
    }
}
