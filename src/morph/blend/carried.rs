//! The maps of a frame between two anchors.

use std::hash::{Hash, Hasher};

use glam::Vec2;

use super::maps::{Matched, alike, centered};
use super::points::{self, Feature, Points};
use super::roster::Roster;
use crate::error::Result;
use crate::guide::Guide;
use crate::morph::Shot;
use crate::morph::cache::Key;
use crate::morph::footage::{Arrived, between, misses};
use crate::morph::stage::{Number, Run, Stage};
use crate::picture::DomainPoint;
use crate::prepare::Map;
use crate::solve;

/// Runs some work on one frame's roster.
type WithRoster<'a> = Box<dyn Fn(&mut dyn FnMut(&Roster) -> Result<()>) -> Result<()> + 'a>;

/// The match at some frame of a shot. It is known by its key, and its pictures are fetched only if it is needed.
pub struct RosterAt<'a> {
    frame: f64,
    key: Key,
    with_roster: WithRoster<'a>,
}

impl<'a> RosterAt<'a> {
    pub fn new(frame: f64, with_roster: WithRoster<'a>) -> Result<Self> {
        let unkeyed = Self { frame, key: Key::new(()), with_roster };
        Ok(Self { key: unkeyed.read(|roster| Ok(Key::new((&roster.maps, &roster.of_input))))?, ..unkeyed })
    }

    fn read<T>(&self, read: impl Fn(&Roster) -> Result<T>) -> Result<T> {
        let mut result = None;
        (self.with_roster)(&mut |roster| read(roster).map(|made| result = Some(made)))?;
        Ok(result.expect("a frame that cannot be had is an error"))
    }
}

impl Hash for RosterAt<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.frame.to_bits(), self.key).hash(state);
    }
}

/// A map holds a whole way and a halfway field half of one. So this is the pair that asks a field for the same vector.
fn as_guide(in_mean: Vec2, in_picture: Vec2) -> Guide {
    Guide { from: DomainPoint(2.0 * in_mean - in_picture), to: DomainPoint(in_picture) }
}

/// The maps of some inputs at one frame, with what holds each.
struct HeldMaps {
    maps: Vec<Map>,
    guides: Vec<Points<Guide>>,
}

impl HeldMaps {
    fn new(roster: &Roster, inputs: &[usize], maps: Vec<Map>) -> Self {
        let points: Vec<_> = inputs.iter().map(|input| &roster.maps.members[roster.of_input[*input]].points).collect();
        let in_mean = points::in_mean(&points, &maps);
        let pins = solve::pins(roster.maps.settings.pin, roster.maps.canvas().extent(), 16);
        let guides = |own: &&Points<DomainPoint>| {
            let points =
                own.iter().filter_map(|(feature, place)| Some((*feature, as_guide(in_mean.get(feature)?.0, place.0))));
            points.chain((1..).map(Feature::Pin).zip(pins.iter().map(|pin| as_guide(pin.place, pin.place)))).collect()
        };
        Self { guides: points.iter().map(guides).collect(), maps }
    }
}

pub struct CarriedMaps<'a> {
    pub own: RosterAt<'a>,
    pub anchors: [RosterAt<'a>; 2],
    /// Each frame from anchor to anchor, with the hash of its pictures and masks.
    pub between: Vec<(Number, Key)>,
    /// One for each input. They give the motion between those pictures.
    pub shots: &'a [Shot<'a>],
}

impl Hash for CarriedMaps<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self { own, anchors, between, shots: _ } = self;
        (own, anchors, between).hash(state);
    }
}

impl CarriedMaps<'_> {
    /// An anchor's maps of these inputs as they were, and as they have become, and whether meaning led them.
    fn carry(&self, anchor: &RosterAt, inputs: &[usize], run: Run) -> Result<(HeldMaps, Vec<Map>, bool)> {
        let (held, by_meaning) = anchor.read(|roster| {
            let matched = roster.matched(run.part(0.0..0.5))?;
            let maps = inputs.iter().map(|input| matched.maps[roster.of_input[*input]].clone());
            Ok((HeldMaps::new(roster, inputs, maps.collect()), matched.by_meaning))
        })?;
        let moved = |(index, (input, map)): (usize, (&usize, &Map))| {
            let run = run.part(0.5..1.0).nth(index, inputs.len());
            Ok(map.then(&Map::new(self.shots[*input].travel([anchor.frame, self.own.frame], run)?)))
        };
        let moved = centered(inputs.iter().zip(&held.maps).enumerate().map(moved).collect::<Result<_>>()?);
        Ok((held, moved, by_meaning))
    }
}

impl Stage for CarriedMaps<'_> {
    type Output = Matched;

    fn make(&self, run: Run) -> Result<Matched> {
        let ([before, after], inputs) = (&self.anchors, self.own.read(|roster| Ok(roster.first_inputs()))?);
        let (earlier, later) =
            (self.carry(before, &inputs, run.nth(0, 2))?, self.carry(after, &inputs, run.nth(1, 2))?);
        let share = ((self.own.frame - before.frame) / (after.frame - before.frame)) as f32;
        let moved = alike([earlier.1, later.1].concat());
        let (from_earlier, from_later) = moved.split_at(inputs.len());
        let mixed = |(first, second): (&Map, &Map)| Map::sum([(&first.grid, 1.0 - share), (&second.grid, share)]);
        let now = self.own.read(|roster| {
            Ok(HeldMaps::new(roster, &inputs, from_earlier.iter().zip(from_later).map(mixed).collect()))
        })?;
        let corrected = |(index, guides): (usize, &Points<Guide>)| {
            let arrived = |anchor: &HeldMaps, moved: &[Map]| {
                let miss = |guide: &Guide| misses(&anchor.maps[index].grid, &[*guide])[0];
                let misses = guides.keys().map(|feature| anchor.guides[index].get(feature).map_or(Vec2::ZERO, miss));
                Arrived { grid: moved[index].grid.clone(), misses: misses.collect(), by_meaning: false }
            };
            let guides: Vec<Guide> = guides.values().copied().collect();
            Map::new(between(arrived(&earlier.0, from_earlier), arrived(&later.0, from_later), share, &guides))
        };
        let maps = centered(now.guides.iter().enumerate().map(corrected).collect());
        Ok(Matched { maps, by_meaning: earlier.2 || later.2, key: Key::new(self) })
    }

    fn bytes(matched: &Matched) -> usize {
        matched.bytes()
    }
}
