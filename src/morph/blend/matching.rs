//! Matching every picture to the pictures' common mean.
//!
//! Matches of pairs disagree around a triangle, which would show as ghosts. So they only give a first average, and
//! each picture is then matched to that.

use std::sync::Arc;

use super::mixture::mixture;
use crate::error::Result;
use crate::guide::Guides;
use crate::meaning::{self, Descriptors, Network, Patches, Stamp};
use crate::morph::stage::{Keyed, Run, Stage};
use crate::morph::stages::{Field, LayerPicture, Match, Placed};
use crate::picture::{Conform, Plate};
use crate::prepare::{Displacement, Map};
use crate::settings::{self, Quality, Settings, StageControls};
use crate::solve::{self, HalfwayField};

/// From the halfway domain into both pictures.
fn ends(field: &HalfwayField) -> [Map; 2] {
    [-1.0, 1.0].map(|side| Map::sum([(&field.grid, side)]))
}

/// The same correspondences, from the shape in which they add up to nothing.
fn centered(maps: &[Map]) -> Vec<Map> {
    let from_mean = Map::sum(maps.iter().map(|map| (&map.grid, 1.0 / maps.len() as f32))).unfolded().inverse();
    maps.iter().map(|map| from_mean.then(map).unfolded()).collect()
}

pub struct Matched {
    /// From the mean shape into each picture.
    pub maps: Vec<Map>,
    /// Whether meaning led the match of any.
    pub by_meaning: bool,
}

/// The match of two or more pictures.
#[derive(Hash)]
pub struct Maps<'a> {
    pub pictures: Vec<Keyed<Placed<'a>>>,
    pub settings: StageControls<Settings>,
    pub model: Option<Stamp>,
}

impl Maps<'_> {
    fn pair(&self, first: usize, second: usize, quality: Quality, run: Run) -> Result<Arc<HalfwayField>> {
        let solved_from = Keyed::new(Match {
            pictures: [first, second].map(|index| LayerPicture::whole(&self.pictures[index])),
            guides: Vec::new(),
            settings: StageControls::new(
                &Settings { quality, ..Settings::clone(&self.settings) },
                settings::Stage::Solve,
            ),
            model: self.model.clone(),
            flow: None,
        });
        Keyed::new(Field { solved_from, given: None }).get(run)
    }

    /// Each point of a picture goes to the mean of its places in all of them, in which one bad match counts little.
    fn drafted(&self, run: Run) -> Result<Vec<Map>> {
        let count = self.pictures.len();
        let pairs: Vec<(usize, usize)> =
            (0..count).flat_map(|second| (0..second).map(move |first| (first, second))).collect();
        let mut onto_others = vec![Vec::new(); count];
        for (index, &(first, second)) in pairs.iter().enumerate() {
            let [from, to] = ends(&*self.pair(first, second, Quality::Draft, run.nth(index, pairs.len()))?);
            onto_others[first].push(from.inverse().then(&to));
            onto_others[second].push(to.inverse().then(&from));
        }
        let from_mean =
            |maps: &Vec<Map>| Map::sum(maps.iter().map(|map| (&map.grid, 1.0 / count as f32))).unfolded().inverse();
        Ok(onto_others.iter().map(from_mean).collect())
    }

    fn average(&self, maps: &[Map], run: Run) -> Result<Plate> {
        let (Conform { canvas, encoding, .. }, share) = (self.pictures[0].conform, 1.0 / maps.len() as f32);
        let shape = Displacement { grid: Map::identity(canvas.extent()).grid, margin: 0.0 };
        let pictures = self.pictures.iter().zip(maps).map(|picture| (picture, share));
        let mut recording = run.gpu().record();
        let image =
            mixture(canvas, &shape, pictures, &self.settings, false, run)?.paint(&mut recording, canvas.size)?;
        recording.run()?;
        Ok(Plate { image, encoding })
    }

    fn refined(&self, maps: &[Map], run: Run) -> Result<Matched> {
        let (average, guides) = (self.average(maps, run)?, Guides::default());
        let (gpu, canvas, settings) = (run.gpu(), self.pictures[0].conform.canvas, &*self.settings);
        let described = |network: Arc<Network>| {
            Descriptors::new(&network, &Patches::new(gpu, &average, None, canvas)?, run.aside().progress)
        };
        let meant = run.engine.model.network_for(settings)?.map(described).transpose()?;
        let mut by_meaning = false;
        let matched = |(index, picture): (usize, &Keyed<Placed>)| {
            let run = run.nth(index, maps.len());
            let prior = |average: &Descriptors| {
                let own = LayerPicture::whole(picture).descriptors(run.aside())?;
                meaning::prior([average, &own], canvas.extent(), &[], settings.pin)
            };
            let prior = meant.as_ref().map(prior).transpose()?.flatten();
            by_meaning |= prior.is_some();
            let input = solve::Input {
                plates: [&average, &*picture.get(run)?],
                ignored: [None; 2],
                canvas,
                guides: &guides,
                framing: &[],
                prior: prior.as_ref(),
                settings,
            };
            let [from, to] = ends(&solve::solve(gpu, input, run.progress)?);
            Ok(from.inverse().then(&to))
        };
        let maps = centered(&self.pictures.iter().enumerate().map(matched).collect::<Result<Vec<Map>>>()?);
        Ok(Matched { maps, by_meaning })
    }
}

impl Stage for Maps<'_> {
    type Output = Matched;

    fn make(&self, run: Run) -> Result<Matched> {
        if self.pictures.len() == 2 {
            // The halfway domain is their mean shape.
            let field = self.pair(0, 1, self.settings.quality, run)?;
            return Ok(Matched { maps: ends(&field).into(), by_meaning: field.by_meaning });
        }
        self.refined(&self.drafted(run.part(0.0..0.4))?, run.part(0.4..1.0))
    }

    fn bytes(Matched { maps, .. }: &Matched) -> usize {
        maps.len() * size_of_val(&maps[0].grid.values[..])
    }
}
