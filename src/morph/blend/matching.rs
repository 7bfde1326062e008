//! Matching every picture to the pictures' common mean.
//!
//! Matches of pairs disagree around a triangle, which would show as ghosts. So they only give a first average, and
//! each picture is then matched to that.

use std::sync::Arc;

use super::stages::BlendStages;
use crate::error::Result;
use crate::guide::{Guides, Side};
use crate::meaning::{self, Descriptors, Network, Patches};
use crate::morph::{Morph, Stages};
use crate::picture::Plate;
use crate::prepare::{Displacement, Map};
use crate::progress::Progress;
use crate::settings::Quality;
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

impl BlendStages<'_> {
    fn pair(&self, first: usize, second: usize, quality: Quality, progress: Progress) -> Result<Arc<HalfwayField>> {
        let mut morph: Morph = self.pictures[first].clone();
        (morph.sources[1], morph.settings.quality) = (self.pictures[second].sources[0].clone(), quality);
        Stages::new(self.engine, &morph)?.field(progress)
    }

    /// Each point of a picture goes to the mean of its places in all of them, in which one bad match counts little.
    fn drafted(&self, progress: Progress) -> Result<Vec<Map>> {
        let count = self.pictures.len();
        let pairs: Vec<(usize, usize)> =
            (0..count).flat_map(|second| (0..second).map(move |first| (first, second))).collect();
        let mut onto_others = vec![Vec::new(); count];
        for (index, &(first, second)) in pairs.iter().enumerate() {
            let [from, to] = ends(&*self.pair(first, second, Quality::Draft, progress.nth(index, pairs.len()))?);
            onto_others[first].push(from.inverse().then(&to));
            onto_others[second].push(to.inverse().then(&from));
        }
        let from_mean =
            |maps: &Vec<Map>| Map::sum(maps.iter().map(|map| (&map.grid, 1.0 / count as f32))).unfolded().inverse();
        Ok(onto_others.iter().map(from_mean).collect())
    }

    fn average(&self, maps: &[Map]) -> Result<Plate> {
        let (canvas, share) = (self.blend.canvas, 1.0 / maps.len() as f32);
        let shape = Displacement { grid: Map::identity(canvas.extent()).grid, margin: 0.0 };
        let frame = self.frame(&shape, self.pictures.iter().zip(maps).map(|picture| (picture, share)), false)?;
        let mut recording = self.engine.gpu.record();
        let image = frame.paint(&mut recording, canvas.size)?;
        recording.run()?;
        Ok(Plate { image, encoding: self.pictures[0].encoding() })
    }

    fn refined(&self, maps: &[Map], progress: Progress) -> Result<Vec<Map>> {
        let (average, guides) = (self.average(maps)?, Guides::default());
        let (gpu, canvas, settings) = (&self.engine.gpu, self.blend.canvas, &self.blend.settings);
        let described = |network: Arc<Network>| -> Result<_> {
            let patches = Patches::new(gpu, &average, None, canvas)?;
            Ok((Descriptors::new(&network, &patches, progress.part(0.0..0.0))?, network))
        };
        let meant = self.engine.model.network_for(settings)?.map(described).transpose()?;
        let matched = |(index, picture): (usize, &Morph)| {
            let progress = progress.nth(index, maps.len());
            let prior = |(average, network): &(Descriptors, Arc<Network>)| {
                let own = Stages::new(self.engine, picture)?.described(network, Side::From, progress.part(0.0..0.0))?;
                meaning::prior([average, &own], canvas.extent(), &[], settings.pin)
            };
            let prior = meant.as_ref().map(prior).transpose()?.flatten();
            let input = solve::Input {
                plates: [&average, &*self.plate(picture)?],
                ignored: [None; 2],
                canvas,
                guides: &guides,
                framing: &[],
                prior: prior.as_ref(),
                settings,
            };
            let [from, to] = ends(&solve::solve(gpu, input, progress)?);
            Ok(from.inverse().then(&to))
        };
        Ok(centered(&self.pictures.iter().enumerate().map(matched).collect::<Result<Vec<Map>>>()?))
    }

    /// From the mean shape into each of two or more pictures.
    pub(super) fn solve(&self, progress: Progress) -> Result<Vec<Map>> {
        if self.pictures.len() == 2 {
            // The halfway domain is their mean shape.
            return Ok(ends(&*self.pair(0, 1, self.blend.settings.quality, progress)?).into());
        }
        self.refined(&self.drafted(progress.part(0.0..0.4))?, progress.part(0.4..1.0))
    }
}
