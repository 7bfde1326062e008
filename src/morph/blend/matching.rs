//! Matching every picture to the pictures' common mean.
//!
//! Matches of pairs disagree around a triangle, which would show as ghosts. So they only give a first average, and
//! each picture is then matched to that.

use std::sync::Arc;

use super::average::average;
use super::maps::{Matched, alike, centered, from_mean};
use super::member::Member;
use super::points;
use crate::error::Result;
use crate::guide::{Guides, Shape};
use crate::meaning::{self, Descriptors, Patches};
use crate::morph::cache::Key;
use crate::morph::plan::Treatment;
use crate::morph::stage::{Keyed, Run, Stage};
use crate::morph::stages::{Field, Lines, Match};
use crate::network::{Dino, Model, Stamp};
use crate::picture::Canvas;
use crate::prepare::Map;
use crate::settings::{self, Quality, Settings, StageControls};
use crate::solve::{self, HalfwayField};

/// From the halfway domain into both pictures.
fn ends(field: &HalfwayField) -> [Map; 2] {
    [-1.0, 1.0].map(|side| Map::sum([(&field.grid, side)]))
}

/// The match of one or more pictures.
#[derive(Hash)]
pub struct Maps<'a> {
    pub members: Vec<Member<'a>>,
    pub settings: StageControls<Settings>,
    pub model: Option<Stamp>,
}

impl Maps<'_> {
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
                settings::Stage::Solve,
            ),
            model: self.model.clone(),
            treatment: Treatment::Dissolved,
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
            let prior = |average: &Descriptors| {
                let own = picture.descriptors(run.aside())?;
                meaning::prior([average, &own], canvas.extent(), &guides.pulls, settings.pin)
            };
            let prior = meant.as_ref().map(prior).transpose()?.flatten();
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
            let [from, to] = ends(&solve::solve(gpu, input, run.progress)?);
            Ok(from.inverse().then(&to))
        };
        let maps = centered(self.members.iter().enumerate().map(matched).collect::<Result<_>>()?);
        Ok((maps, by_meaning))
    }
}

impl Stage for Maps<'_> {
    type Output = Matched;

    fn make(&self, run: Run) -> Result<Matched> {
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
