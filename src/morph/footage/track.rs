//! The way that shapes take through one input from a key frame, remembered as far as it has been followed.

use std::sync::{Arc, Mutex};

use super::Shot;
use super::tracking::carried;
use crate::error::Result;
use crate::guide::Side;
use crate::morph::cache::Key;
use crate::morph::stage::{Keyed, Run, Stage};
use crate::panics::lock;
use crate::picture::DomainPoint;
use crate::progress::Progress;
use crate::settings::ShapeKind;

/// What a track counts for in the cache, which cannot know how long it will grow.
const USUAL_FRAMES: usize = 256;

/// The shapes' control points on one frame, and the picture on which they were found.
#[derive(Hash)]
pub struct Reached {
    picture: Key,
    pub places: Vec<Vec<DomainPoint>>,
}

#[derive(Hash)]
pub struct Track {
    side: Side,
    origin: i64,
    /// 1 or −1.
    direction: i64,
    kinds: Vec<ShapeKind>,
    start: Arc<Reached>,
}

impl Stage for Track {
    /// One for each frame from the origin on.
    type Output = Mutex<Vec<Arc<Reached>>>;

    fn make(&self, _: Run) -> Result<Self::Output> {
        Ok(Mutex::new(vec![Arc::clone(&self.start)]))
    }

    fn bytes(log: &Self::Output) -> usize {
        USUAL_FRAMES * lock(log)[0].places.iter().map(|places| size_of_val(&places[..])).sum::<usize>()
    }

    fn is_lasting(&self) -> bool {
        true
    }
}

impl Track {
    /// Where the shapes with these indices get to from `origin`, and whether the picture differs between the two.
    pub fn follow(
        shot: &Shot,
        side: Side,
        shapes: &[usize],
        [origin, frame]: [f64; 2],
        progress: Progress,
    ) -> Result<(Arc<Reached>, bool)> {
        let digest = shot.known_digest(origin)?;
        let (picture, shapes) =
            (digest.picture(side, None), shapes.iter().filter_map(|index| digest.shapes.get(*index)));
        let (kinds, places) = shapes.map(|shape| (shape.style.kind, shape.places[side].clone())).unzip();
        let (direction, start) = ((frame - origin).signum() as i64, Arc::new(Reached { picture, places }));
        if picture == shot.known_digest(frame)?.picture(side, None) {
            return Ok((start, false));
        }
        let track = Keyed::new(Self { side, origin: origin as i64, direction, kinds, start });
        let steps = (frame - origin).abs() as usize;
        let reached = track.extend(&*track.get(Run::new(shot.engine, progress))?, shot, steps, progress)?;
        let whole = track.frame(steps);
        Ok((
            if whole == frame {
                reached
            } else {
                track.step(shot, &reached, [whole, frame], progress.part(1.0..1.0))?
            },
            true,
        ))
    }

    fn frame(&self, steps: usize) -> f64 {
        (self.origin + self.direction * steps as i64) as f64
    }

    fn step(&self, shot: &Shot, from: &Reached, frames: [f64; 2], progress: Progress) -> Result<Arc<Reached>> {
        progress.report(0.0)?;
        let motion = shot.motion(frames, self.side, progress)?;
        let places = self.kinds.iter().zip(&from.places).map(|(kind, places)| carried(*kind, places, motion.as_ref()));
        Ok(Arc::new(Reached {
            picture: shot.known_digest(frames[1])?.picture(self.side, None),
            places: places.collect(),
        }))
    }

    /// Goes on from the last frame in the log whose picture is still the same. Those before it are not looked at, so
    /// the cost does not grow with the way. No lock is held while a picture is fetched.
    fn extend(
        &self,
        log: &Mutex<Vec<Arc<Reached>>>,
        shot: &Shot,
        steps: usize,
        progress: Progress,
    ) -> Result<Arc<Reached>> {
        let mut known = steps.min(lock(log).len() - 1);
        let mut reached = loop {
            let (picture, log) = (shot.known_digest(self.frame(known))?.picture(self.side, None), &mut *lock(log));
            match log.get(known) {
                Some(reached) if known == 0 || reached.picture == picture => break Arc::clone(reached),
                _ => log.truncate(known),
            }
            known -= 1;
        };
        for index in known..steps {
            let frames = [self.frame(index), self.frame(index + 1)];
            let (next, log) =
                (self.step(shot, &reached, frames, progress.nth(index - known, steps - known))?, &mut *lock(log));
            // Another thread may have got here first.
            if log.len() == index + 1 && log[index].picture == reached.picture {
                log.push(Arc::clone(&next));
            }
            reached = next;
        }
        Ok(reached)
    }
}
