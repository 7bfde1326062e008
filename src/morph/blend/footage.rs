//! A blend of moving footage. As in a morph, the match is solved at anchor frames and carried between them.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::carried::{CarriedMaps, RosterAt};
use super::job::Blend;
use super::maps::Matched;
use super::points::{PointKeys, Points};
use super::reel::{BlendFootage, BlendReel, LoneInput, lone_point};
use super::roster::Roster;
use crate::error::{Error, Result};
use crate::morph::cache::Key;
use crate::morph::footage::Followed;
use crate::morph::footage::{self, way};
use crate::morph::stage::{Keyed, Number, Run};
use crate::morph::trail::Trail;
use crate::morph::{Alone, Engine, Shot};
use crate::progress::Progress;
use crate::settings::{Quality, Settings};

type Anchors = std::result::Result<[f64; 2], Alone>;

/// The anchors before and after a frame. With a spacing of 1, a time between two frames is matched alone too, as it
/// was in release 0.1.
pub fn anchors_around(frame: f64, frames: &RangeInclusive<f64>, settings: &Settings) -> Anchors {
    let anchors = footage::anchors_around(frame, frames, settings)?;
    if settings.solve_every.round() == 1.0 { Err(Alone::EveryFrame) } else { Ok(anchors) }
}

/// What a frame takes from the frames around it.
pub struct Steadied {
    /// Each input's points that have moved with its footage.
    followed: Vec<Points>,
    is_of_clips: bool,
    carried: std::result::Result<Arc<Matched>, Alone>,
}

impl Steadied {
    /// Why the frame is matched on its own, if it is.
    pub fn alone(&self) -> Option<Alone> {
        self.carried.as_ref().err().copied()
    }

    pub fn apply(&self, blend: &mut Blend) {
        blend.inputs.iter_mut().zip(&self.followed).for_each(|(input, moved)| input.points.extend(moved));
        (blend.carried, blend.is_of_clips) = (self.carried.clone().ok(), self.is_of_clips);
    }
}

/// A blend's footage on an engine. It takes the footage not to change while it lives.
pub struct BlendShot<'a> {
    reel: BlendReel<'a>,
    /// For each input.
    keys: Vec<PointKeys>,
    trail: Trail,
}

impl<'a> BlendShot<'a> {
    /// `keys` has one entry for each input, and `quality` stands in for each frame's own.
    pub fn new(
        engine: &'a Engine,
        footage: &'a dyn BlendFootage,
        keys: Vec<PointKeys>,
        quality: Option<Quality>,
    ) -> Self {
        Self { reel: BlendReel::new(engine, footage, quality), keys, trail: Trail::default() }
    }

    /// As [`Shot::move_on`].
    pub fn move_on(&self, settings: &Settings) {
        self.trail.move_on(self.reel.engine, settings);
    }

    /// The frame's points where they follow the footage to, and no carried match.
    pub fn followed_at(&self, frame: f64, settings: &Settings, progress: Progress) -> Result<Steadied> {
        let of_input = |(input, followed): (usize, &PointKeys)| {
            let keys: Vec<_> = followed.values().map(|frames| lone_point(Some(frames.clone()))).collect();
            let strand = LoneInput { reel: &self.reel, input, followed };
            let places = Followed::new(self.reel.engine, &strand, &keys)
                .places_at(frame, progress.nth(input, self.keys.len()))?;
            let Some(blend) = (!places.0.is_empty()).then(|| self.reel.seen(frame)).transpose()?.flatten() else {
                return Ok(Points::new());
            };
            let placement = blend.placement(input);
            let moved =
                followed.keys().zip(places.0).filter_map(|(feature, shape)| Some((*feature, shape.places.from[0]?)));
            Ok(moved.map(|(feature, place)| (feature, placement.to_pixels(blend.canvas.to_canvas(place)))).collect())
        };
        let followed = self.keys.iter().enumerate().filter(|_| settings.follow_footage).map(of_input);
        Ok(Steadied {
            followed: followed.collect::<Result<_>>()?,
            is_of_clips: self.reel.moves(),
            carried: Err(Alone::Anchor),
        })
    }

    /// An anchor of any input is one of all, such as the last frame before a cut in it.
    fn anchors(&self, shots: &[Shot], frame: f64, settings: &Settings) -> Result<Anchors> {
        let mut nearest: Anchors = Err(Alone::Still);
        if let Err(alone) = anchors_around(frame, &self.reel.footage.frames(), settings) {
            return Ok(Err(alone));
        }
        for shot in shots {
            match (shot.span_at(frame, settings)?, nearest) {
                (Err(Alone::Still), _) => {}
                (Err(alone), _) => return Ok(Err(alone)),
                (Ok((own, _)), Err(_)) => nearest = Ok(own),
                (Ok((own, _)), Ok([before, after])) => nearest = Ok([own[0].max(before), own[1].min(after)]),
            }
        }
        Ok(nearest)
    }

    fn match_at(&self, frame: f64, settings: &Settings, progress: Progress) -> Result<RosterAt<'_>> {
        let steadied = self.followed_at(frame, settings, progress)?;
        let visit = move |work: &mut dyn FnMut(&Roster) -> Result<()>| {
            let is_there = self.reel.visit(frame, &mut |mut blend| {
                steadied.apply(&mut blend);
                self.reel.engine.making_room(|| work(&Roster::new(self.reel.engine, &blend)?))
            })?;
            is_there.then_some(()).ok_or_else(|| Error::Invalid(format!("there is no picture at frame {frame}")))
        };
        RosterAt::new(frame, Box::new(visit))
    }

    pub fn steadied_at(&self, frame: f64, settings: &Settings, progress: Progress) -> Result<Steadied> {
        let (Self { reel, .. }, no_points) = (self, PointKeys::new());
        let split = if settings.follow_footage { 0.3 } else { 0.0 };
        let (steadied, aside) =
            (self.followed_at(frame, settings, progress.part(0.0..split))?, progress.part(split..split));
        let strands: Vec<LoneInput> =
            (0..self.keys.len()).map(|input| LoneInput { reel, input, followed: &no_points }).collect();
        let shots: Vec<Shot> = strands.iter().map(|strand| Shot::new(reel.engine, strand, None)).collect();
        let [before, after] = match self.anchors(&shots, frame, settings)? {
            Ok(anchors) => anchors,
            Err(alone) => return Ok(Steadied { carried: Err(alone), ..steadied }),
        };
        let pictures = |frame: f64| {
            let seen = reel.seen(frame)?;
            let inputs = seen.iter().flat_map(|blend| &blend.inputs);
            Ok((Number(frame as f32), Key::new(inputs.map(|input| (&input.source, &input.mask)).collect::<Vec<_>>())))
        };
        let carried = CarriedMaps {
            own: self.match_at(frame, settings, aside)?,
            anchors: [self.match_at(before, settings, aside)?, self.match_at(after, settings, aside)?],
            between: way(before, after).into_iter().map(pictures).collect::<Result<_>>()?,
            shots: &shots,
        };
        let matched = Keyed::new(carried).get(Run::new(reel.engine, progress.part(split..1.0)))?;
        Ok(Steadied { carried: Ok(matched), ..steadied })
    }
}
