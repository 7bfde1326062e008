//! A blend's distinct pictures, in an order that owes nothing to the inputs' own, so that theirs shows in no sum.

use std::sync::Arc;

use super::job::Blend;
use super::maps::Matched;
use super::matching::Maps;
use super::member::Member;
use super::subjects::Casting;
use crate::error::{Error, Result};
use crate::morph::cache::Key;
use crate::morph::stage::{Keyed, Run, Stage};
use crate::morph::{Engine, Source};
use crate::progress::Progress;
use crate::render::MOST_PICTURES;
use crate::settings::{self, StageControls};

/// The hash by which pictures are sorted. Their order shows in a blend's last bits, so it never changes.
#[derive(Hash)]
struct Rank<'a>(Source<'a>);

impl Stage for Rank<'_> {
    type Output = Key;

    fn make(&self, _: Run) -> Result<Key> {
        let picture = self.0.picture().ok_or_else(|| Error::Invalid("a picture is not in memory".to_owned()))?;
        Ok(Key::new(picture.hash_of_rows(0..picture.height())))
    }

    fn bytes(_: &Key) -> usize {
        size_of::<Key>()
    }
}

pub struct Roster<'a> {
    pub maps: Keyed<Maps<'a>>,
    /// Each input's index among the members.
    pub of_input: Vec<usize>,
    carried: Option<Arc<Matched>>,
}

impl<'a> Roster<'a> {
    pub fn new(engine: &Engine, blend: &Blend<'a>) -> Result<Self> {
        let (Blend { inputs, settings, .. }, run) = (blend, Run::new(engine, Progress::none()));
        if !(1..=MOST_PICTURES).contains(&inputs.len()) {
            return Err(Error::Invalid(format!("a blend takes 1 to {MOST_PICTURES} pictures, not {}", inputs.len())));
        }
        let ranked = |index: usize| {
            let (rank, member) = (Keyed::new(Rank(inputs[index].source.clone())).get(run)?, Member::new(blend, index)?);
            Ok(([Key::new((*rank, member.picture.plate.conform)), Key::new(&member)], member))
        };
        let mut members: Vec<([Key; 2], Member)> = (0..inputs.len()).map(ranked).collect::<Result<_>>()?;
        let keys: Vec<[Key; 2]> = members.iter().map(|(key, _)| *key).collect();
        members.sort_by_key(|(key, _)| *key);
        members.dedup_by_key(|(key, _)| *key);
        let of_input: Vec<usize> = keys.iter().map(|key| members.partition_point(|(other, _)| other < key)).collect();
        let members: Vec<Member> = members.into_iter().map(|(_, member)| member).collect();
        let maps = Maps {
            casting: Casting::new(blend, &members, &of_input, run).map(Keyed::new),
            members,
            settings: StageControls::new(settings, settings::FirstStage::Solve),
            model: engine.models.stamp_for(settings),
        };
        Ok(Self { maps: Keyed::new(maps), of_input, carried: blend.carried.clone() })
    }

    /// For each member, the first input that it stands for.
    pub fn first_inputs(&self) -> Vec<usize> {
        (0..self.maps.members.len()).filter_map(|member| self.of_input.iter().position(|own| *own == member)).collect()
    }

    pub fn matched(&self, run: Run) -> Result<Arc<Matched>> {
        self.carried.clone().map_or_else(|| self.maps.get(run), Ok)
    }

    pub fn matched_already(&self, engine: &Engine) -> Option<Arc<Matched>> {
        self.carried.clone().or_else(|| self.maps.cached(engine))
    }
}
