//! The one way from a blend's clips to one of its frames. Each input, and the first with each other one, is a morph's shot.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::carried::RosterAt;
use super::job::{Blend, SettledSubject};
use super::points::{PointKeys, Points};
use super::reel::{BlendFootage, BlendReel, InputPair, lone_point};
use super::surroundings::BlendSurroundings;
use crate::error::Result;
use crate::guide::Side;
use crate::morph::footage::{self, Carried, Followed, FollowedSubject, Ride};
use crate::morph::plan::{Decision, LayerId};
use crate::morph::stage::{Keyed, Run};
use crate::morph::{Alone, Engine, Need, Shot};
use crate::progress::Progress;
use crate::settings::{Quality, Settings};

type Anchors = std::result::Result<[f64; 2], Alone>;

/// The anchors before and after a frame. With a spacing of 1, a time between two frames is matched alone too, as it
/// was in release 0.1.
pub fn anchors_around(frame: f64, frames: &RangeInclusive<f64>, settings: &Settings) -> Anchors {
    let anchors = footage::anchors_around(frame, frames, settings)?;
    if settings.solve_every.round() == 1.0 { Err(Alone::EveryFrame) } else { Ok(anchors) }
}

/// A blend's footage on an engine. It takes the footage not to change while it lives.
pub struct BlendPlayback<'a> {
    reel: Rc<BlendReel<'a>>,
    /// For each input.
    keys: Vec<PointKeys>,
    followed: Vec<Followed<'a>>,
    shots: Vec<Shot<'a>>,
    /// From the first input to each of the others, for their subjects.
    pairs: Vec<Shot<'a>>,
}

impl<'a> BlendPlayback<'a> {
    /// `keys` has one entry for each input, and `quality` stands in for each frame's own.
    pub fn new(
        engine: &'a Engine,
        footage: &'a dyn BlendFootage,
        keys: Vec<PointKeys>,
        quality: Option<Quality>,
    ) -> Self {
        let reel = Rc::new(BlendReel::new(engine, footage, quality));
        let footage = |inputs: [usize; 2], features| Rc::new(InputPair { reel: reel.clone(), inputs, features });
        let shot = |inputs: [usize; 2]| Shot::of_shared(engine, footage(inputs, Vec::new()), None);
        let followed = |(input, keys): (usize, &PointKeys)| {
            let frames: Vec<_> = keys.values().map(|frames| lone_point(Some(frames.clone()))).collect();
            Followed::new(engine, footage([input; 2], keys.keys().copied().collect()), &frames)
        };
        Self {
            followed: keys.iter().enumerate().map(followed).collect(),
            shots: (0..keys.len()).map(|input| shot([input; 2])).collect(),
            pairs: (1..keys.len()).map(|input| shot([0, input])).collect(),
            keys,
            reel,
        }
    }

    /// See [`Shot::move_on`].
    pub fn move_on(&self, settings: &Settings) {
        self.shots[0].move_on(settings);
    }

    /// Where one input's points follow its footage to.
    fn points_at(&self, input: usize, frame: f64, progress: Progress) -> Result<Points> {
        let places = self.followed[input].places_at(frame, progress)?;
        let Some(blend) = (!places.0.is_empty()).then(|| self.reel.seen(frame)).transpose()?.flatten() else {
            return Ok(Points::new());
        };
        let (placement, shapes) = (blend.placement(input), self.keys[input].keys().zip(places.0));
        let moved = shapes.filter_map(|(feature, shape)| Some((*feature, shape.places.from[0]?)));
        Ok(moved.map(|(feature, place)| (feature, placement.to_pixels(blend.canvas.to_canvas(place)))).collect())
    }

    /// All that the frame's own match would be solved from, and each pair's subject up to the first that has none.
    fn own(
        &self,
        frame: f64,
        settings: &Settings,
        need: Need,
        progress: Progress,
    ) -> Result<(BlendSurroundings, Vec<FollowedSubject>)> {
        let (count, split) = (self.keys.len(), if settings.follow_footage { 0.5 } else { 0.0 });
        let points = |input: usize| self.points_at(input, frame, progress.part(0.0..split).nth(input, count));
        let followed = (0..count).filter(|_| settings.follow_footage).map(points).collect::<Result<_>>()?;
        let mut pairs: Vec<FollowedSubject> = Vec::new();
        for (index, pair) in self.pairs.iter().enumerate().filter(|_| need >= Need::Match) {
            pairs.push(pair.followed_subject(frame, settings, progress.part(split..1.0).nth(index, count - 1))?);
            if matches!(pairs[index].decision, Some(Decision::LeftAlone(_))) {
                break;
            }
        }
        let subjects = pairs.iter().map(|own| SettledSubject { decision: own.decision.clone(), sets: None });
        Ok((BlendSurroundings { followed, subjects: subjects.collect(), carry: None }, pairs))
    }

    /// An anchor of any input is one of all, such as the last frame before a cut in it.
    fn anchors(&self, frame: f64, settings: &Settings) -> Result<Anchors> {
        let mut nearest: Anchors = Err(Alone::Still);
        if let Err(alone) = anchors_around(frame, &self.reel.footage.frames(), settings) {
            return Ok(Err(alone));
        }
        for shot in &self.shots {
            match (shot.span_at(frame, settings)?, nearest) {
                (Err(Alone::Still), _) => {}
                (Err(alone), _) => return Ok(Err(alone)),
                (Ok((own, _)), Err(_)) => nearest = Ok(own),
                (Ok((own, _)), Ok([before, after])) => nearest = Ok([own[0].max(before), own[1].min(after)]),
            }
        }
        Ok(nearest)
    }

    /// The match at the first of these frames, and how each input, or its subject, rides from there to the second.
    fn rides_from(&self, frames: [f64; 2], settings: &Settings, run: Run) -> Result<(RosterAt<'_>, Vec<Ride<'_>>)> {
        let (around, pairs) = self.own(frames[0], settings, Need::Match, run.progress)?;
        let matched = RosterAt::new(&self.reel, frames[0], around)?;
        let is_solid = matched.read(|roster| Ok(!roster.maps.subjects(run)?.is_empty()))?;
        let ride = |(input, shot)| {
            let (pair, side) = if input == 0 { (0, Side::From) } else { (input - 1, Side::To) };
            let between = pairs.get(pair).and_then(|own: &FollowedSubject| own.between.as_ref()).filter(|_| is_solid);
            let subject = between.map(|own| own.anchors[usize::from(own.share > 0.5)].cover_of(LayerId(1), side));
            Ride::new(shot, frames, Side::From, LayerId::BACKGROUND, subject)
        };
        Ok((matched, self.shots.iter().enumerate().map(ride).collect::<Result<_>>()?))
    }

    pub fn surroundings(
        &self,
        frame: f64,
        settings: &Settings,
        need: Need,
        progress: Progress,
    ) -> Result<BlendSurroundings> {
        let split = if settings.follow_footage || settings.looks_for_subject() { 0.4 } else { 0.0 };
        let (mut around, pairs) = self.own(frame, settings, need, progress.part(0.0..split))?;
        if need < Need::Match {
            return Ok(around);
        }
        let run = Run::new(self.reel.engine, progress.part(split..1.0 - split / 2.0));
        let carry = |anchors: [f64; 2]| {
            let from_anchor = |end: usize| self.rides_from([anchors[end], frame], settings, run.aside());
            let own = RosterAt::new(&self.reel, frame, around.clone())?;
            Keyed::new(Carried::new(own, frame, anchors, from_anchor)?).get(run)
        };
        around.carry = Some(match self.anchors(frame, settings)? {
            Ok(anchors) => Ok(carry(anchors)?),
            Err(alone) => Err(alone),
        });
        if pairs.iter().all(|own| own.decision.as_ref().is_none_or(Decision::is_solid)) {
            for (index, (settled, own)) in around.subjects.iter_mut().zip(&pairs).enumerate() {
                let progress = progress.part(1.0 - split / 2.0..1.0).nth(index, pairs.len());
                settled.sets = self.pairs[index].sets_at(frame, own.between.as_ref(), settings, progress)?;
            }
        }
        Ok(around)
    }

    /// Gives a frame's own blend what it needs of the others. One that is simply a picture needs nothing.
    pub fn direct(&self, blend: &mut Blend, frame: f64, progress: Progress) -> Result<()> {
        if self.reel.moves() && !blend.is_one_picture(self.reel.engine)? {
            self.surroundings(frame, &blend.settings, Need::Picture, progress)?.apply(blend);
        }
        Ok(())
    }
}
