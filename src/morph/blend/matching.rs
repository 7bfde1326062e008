//! Matching every picture to the pictures' common mean.
//!
//! Matches of pairs disagree around a triangle, which would show as ghosts. So they only give a first average, and
//! each picture is then matched to that.

use std::sync::Arc;

use glam::Vec4;

use super::average::average;
use super::maps::{Matched, alike, centered, from_mean};
use super::member::Member;
use super::points;
use super::subjects::{Casting, Separated};
use crate::error::Result;
use crate::guide::mattes::{self, Term};
use crate::guide::{Guides, Shape};
use crate::meaning::{self, Descriptors, Patches};
use crate::morph::cache::Key;
use crate::morph::plan::Treatment;
use crate::morph::stage::{Keyed, Run, Stage};
use crate::morph::stages::{Field, Lines, Match, solve_subject};
use crate::network::{Dino, Model, Stamp};
use crate::picture::{Canvas, Plate};
use crate::prepare::Map;
use crate::settings::{self, Quality, Settings, StageControls};
use crate::solve::{self, HalfwayField};
use crate::subject;

/// From the halfway domain into both pictures.
fn ends(field: &HalfwayField) -> [Map; 2] {
    [-1.0, 1.0].map(|side| Map::sum([(&field.grid, side)]))
}

/// The match of one or more pictures.
#[derive(Hash)]
pub struct Maps<'a> {
    pub members: Vec<Member<'a>>,
    pub casting: Option<Keyed<Casting<'a>>>,
    pub settings: StageControls<Settings>,
    pub model: Option<Stamp>,
}

impl<'a> Maps<'a> {
    /// One for each member, or none if they are blended whole.
    pub fn subjects(&self, run: Run) -> Result<Vec<Separated<'a>>> {
        self.casting.as_ref().map_or(Ok(Vec::new()), |casting| Ok(casting.subjects(&*casting.get(run)?)))
    }

    pub fn canvas(&self) -> Canvas {
        self.members[0].picture.canvas()
    }

    fn pair(&self, first: usize, second: usize, quality: Quality, run: Run) -> Result<Arc<HalfwayField>> {
        let members = [first, second].map(|index| &self.members[index]);
        let (pairs, plates) =
            (points::shared(&members[0].points, &members[1].points), members.map(|own| own.picture.plate.clone()));
        let solved_from = Keyed::new(Match {
            pictures: members.map(|member| member.picture.clone()),
            guides: pairs.into_iter().map(|pair| Lines::new(&Shape::point(pair), &plates)).collect(),
            settings: StageControls::new(
                &Settings { quality, ..Settings::clone(&self.settings) },
                settings::FirstStage::Solve,
            ),
            model: self.model.clone(),
            treatment: if members[0].picture.matte.is_some() { Treatment::Solid } else { Treatment::Dissolved },
            is_held: false,
            may_slide: false,
            flow: None,
        });
        Keyed::new(Field { solved_from, given: None }).get(run)
    }

    /// Each point of a picture goes to the mean of its places in all of them, in which one bad match counts little.
    fn drafted(&self, run: Run) -> Result<Vec<Map>> {
        let count = self.members.len();
        let pairs: Vec<(usize, usize)> =
            (0..count).flat_map(|second| (0..second).map(move |first| (first, second))).collect();
        let mut onto_others = vec![Vec::new(); count];
        for (index, &(first, second)) in pairs.iter().enumerate() {
            let [from, to] = ends(&*self.pair(first, second, Quality::Draft, run.nth(index, pairs.len()))?);
            onto_others[first].push(from.inverse().then(&to));
            onto_others[second].push(to.inverse().then(&from));
        }
        Ok(alike(onto_others.into_iter().map(|maps| from_mean(&alike(maps), count)).collect()))
    }

    /// The maps, and whether meaning led any.
    fn refined(&self, maps: &[Map], run: Run) -> Result<(Vec<Map>, bool)> {
        let (gpu, canvas, settings) = (run.gpu(), self.canvas(), &*self.settings);
        let (average, hidden) = average(&self.members, maps, settings, run)?;
        let in_mean = points::in_mean(&self.members.iter().map(|member| &member.points).collect::<Vec<_>>(), maps);
        let described = |network: &Model<Dino>| {
            Descriptors::new(network, &Patches::new(gpu, &average, hidden.as_ref(), canvas)?, run.aside().progress)
        };
        let meant = run.engine.models.dino_for(settings)?.map(described).transpose()?;
        let mut by_meaning = false;
        let matched = |(index, Member { picture, points }): (usize, &Member)| {
            let (run, guides) = (run.nth(index, maps.len()), Guides::of_points(points::shared(&in_mean, points)));
            let own = meant.as_ref().map(|_| picture.descriptors(run.aside())).transpose()?;
            let described = meant.as_ref().zip(own.as_deref()).map(<[&Descriptors; 2]>::from);
            let prior = |both| meaning::prior(both, canvas.extent(), &guides.pulls, settings.pin);
            let prior = described.map(prior).transpose()?.flatten();
            by_meaning |= prior.is_some();
            let (plate, ignored) = picture.to_match(run)?;
            let input = solve::Input {
                outlines: None,
                plates: [&average, &plate],
                ignored: [hidden.as_ref(), ignored.as_ref()],
                canvas,
                guides: &guides,
                framing: &[],
                prior: prior.as_ref(),
                settings,
            };
            let field = if picture.matte.is_some() {
                let grey =
                    |own: &Plate| mattes::union(gpu, &[Some(Term::sum(&own.image, Vec4::W).into_channels(Vec4::ONE))]);
                let (mean, own) = grey(&average)?.zip(grey(&plate)?).expect("each has a term");
                let distances = subject::distances::of_mattes(gpu, [&mean, &own], 0.5, canvas)?;
                solve_subject(gpu, input, (&distances, input.plates), described, run.progress)?
            } else {
                solve::solve(gpu, input, run.progress)?
            };
            let [from, to] = ends(&field);
            Ok(from.inverse().then(&to))
        };
        let maps = centered(self.members.iter().enumerate().map(matched).collect::<Result<_>>()?);
        Ok((maps, by_meaning))
    }
}

impl<'a> Stage for Maps<'a> {
    type Output = Matched;

    fn make(&self, run: Run) -> Result<Matched> {
        let subjects = self.subjects(run.part(0.0..0.3))?;
        if !subjects.is_empty() {
            let cut_out = |(own, member): (Separated<'a>, &Member)| Member {
                picture: own.picture,
                points: member.points.clone(),
            };
            let members = subjects.into_iter().zip(&self.members).map(cut_out).collect();
            let (settings, model) =
                (StageControls::new(&*self.settings, settings::FirstStage::Solve), self.model.clone());
            return Self { members, casting: None, settings, model }.make(run.part(0.3..1.0));
        }
        let run = run.part(if self.casting.is_some() { 0.3 } else { 0.0 }..1.0);
        let (maps, by_meaning) = match self.members.len() {
            1 => (vec![Map::identity(self.canvas().extent())], false),
            // The halfway domain is their mean shape.
            2 => self.pair(0, 1, self.settings.quality, run).map(|field| (ends(&field).into(), field.by_meaning))?,
            _ => self.refined(&self.drafted(run.part(0.0..0.4))?, run.part(0.4..1.0))?,
        };
        Ok(Matched { maps, by_meaning, key: Key::new(self) })
    }

    fn bytes(matched: &Matched) -> usize {
        matched.bytes()
    }

    fn is_lasting(&self) -> bool {
        true
    }
}
