//! The maps of a frame between two anchors.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use glam::Vec2;

use super::maps::{Matched, alike, centered};
use super::points::{self, Feature, Points};
use super::reel::BlendReel;
use super::roster::Roster;
use super::surroundings::BlendSurroundings;
use crate::error::Result;
use crate::guide::Guide;
use crate::morph::cache::Key;
use crate::morph::footage::{Arrived, Carried, FrameMatch, between, misses, missing};
use crate::morph::stage::{Run, Stage};
use crate::picture::DomainPoint;
use crate::prepare::Map;
use crate::solve::{self, VectorGrid};

pub struct RosterAt<'a> {
    reel: &'a BlendReel<'a>,
    frame: f64,
    around: BlendSurroundings,
    key: Key,
}

impl<'a> RosterAt<'a> {
    pub fn new(reel: &'a BlendReel<'a>, frame: f64, around: BlendSurroundings) -> Result<Self> {
        let unkeyed = Self { reel, frame, around, key: Key::new(()) };
        Ok(Self { key: unkeyed.read(|roster| Ok(Key::new((&roster.maps, &roster.of_input))))?, ..unkeyed })
    }

    pub fn read<T>(&self, read: impl Fn(&Roster) -> Result<T>) -> Result<T> {
        let (engine, mut result) = (self.reel.engine, None);
        self.reel.visit(self.frame, &mut |mut blend| {
            self.around.apply(&mut blend);
            engine.making_room(|| read(&Roster::new(engine, &blend)?)).map(|made| result = Some(made))
        })?;
        result.ok_or_else(|| missing(self.frame))
    }
}

impl Hash for RosterAt<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key.hash(state);
    }
}

/// A map holds a whole way and a halfway field half of one. So this is the pair that asks a field for the same vector.
fn as_guide(in_mean: Vec2, in_picture: Vec2) -> Guide {
    Guide { from: DomainPoint(2.0 * in_mean - in_picture), to: DomainPoint(in_picture) }
}

/// The maps of some inputs at one frame, with what holds each.
pub struct HeldMaps {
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

impl FrameMatch for RosterAt<'_> {
    /// An anchor's maps of this frame's members as they were, and as they have become, and whether meaning led them.
    type Arrival = (HeldMaps, Vec<Map>, bool);
    type Output = (Vec<Map>, bool);

    fn arrival(&self, anchor: &Self, travels: &[Arc<VectorGrid>], run: Run) -> Result<Self::Arrival> {
        let inputs = self.read(|roster| Ok(roster.first_inputs()))?;
        let (held, by_meaning) = anchor.read(|roster| {
            let matched = roster.matched(run)?;
            let maps = inputs.iter().map(|input| matched.maps[roster.of_input[*input]].clone());
            Ok((HeldMaps::new(roster, &inputs, maps.collect()), matched.by_meaning))
        })?;
        let moved = |(input, map): (&usize, &Map)| map.then(&Map::new(VectorGrid::clone(&travels[*input])));
        let moved = centered(inputs.iter().zip(&held.maps).map(moved).collect());
        Ok((held, moved, by_meaning))
    }

    fn mixed(&self, [earlier, later]: [Self::Arrival; 2], share: f32) -> Result<Self::Output> {
        let moved = alike([earlier.1, later.1].concat());
        let (from_earlier, from_later) = moved.split_at(moved.len() / 2);
        let mixed = |(first, second): (&Map, &Map)| Map::sum([(&first.grid, 1.0 - share), (&second.grid, share)]);
        let now = self.read(|roster| {
            Ok(HeldMaps::new(roster, &roster.first_inputs(), from_earlier.iter().zip(from_later).map(mixed).collect()))
        })?;
        let corrected = |(index, guides): (usize, &Points<Guide>)| {
            let arrived = |anchor: &HeldMaps, moved: &[Map]| {
                let miss = |guide: &Guide| misses(&anchor.maps[index].grid, &[*guide])[0];
                let misses = guides.keys().map(|feature| anchor.guides[index].get(feature).map_or(Vec2::ZERO, miss));
                Arrived { grid: moved[index].grid.clone(), misses: misses.collect() }
            };
            let guides: Vec<Guide> = guides.values().copied().collect();
            Map::new(between(arrived(&earlier.0, from_earlier), arrived(&later.0, from_later), share, &guides))
        };
        Ok((centered(now.guides.iter().enumerate().map(corrected).collect()), earlier.2 || later.2))
    }
}

impl Stage for Carried<'_, RosterAt<'_>> {
    type Output = Matched;

    fn make(&self, run: Run) -> Result<Matched> {
        self.carry(run).map(|(maps, by_meaning)| Matched { maps, by_meaning, key: Key::new(self) })
    }

    fn bytes(matched: &Matched) -> usize {
        matched.bytes()
    }
}
