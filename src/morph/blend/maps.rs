//! The maps from the pictures' mean shape into each of them.

use std::hash::{Hash, Hasher};

use glam::UVec2;

use crate::morph::cache::Key;
use crate::prepare::Map;
use crate::solve::VectorGrid;

pub struct Matched {
    /// All on the same nodes.
    pub maps: Vec<Map>,
    /// Whether meaning led the match of any.
    pub by_meaning: bool,
    /// Of the stage that made them.
    pub key: Key,
}

impl Matched {
    pub fn bytes(&self) -> usize {
        self.maps.len() * size_of_val(&self.maps[0].grid.values[..])
    }
}

impl Hash for Matched {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key.hash(state);
    }
}

/// All on the nodes of the finest. A match to a blank picture, or one that hits its points exactly, has others.
pub fn alike(maps: Vec<Map>) -> Vec<Map> {
    let nodes = maps.iter().map(|map| map.grid.nodes).fold(UVec2::ZERO, UVec2::max);
    let resampled = |Map { grid, .. }: Map| Map::new(VectorGrid::from_fn(nodes, grid.extent, |place| grid.at(place)));
    maps.into_iter().map(|map| if map.grid.nodes == nodes { map } else { resampled(map) }).collect()
}

/// The way back from where these maps lead on average, if any others of the `count` stay where they are.
pub fn from_mean(maps: &[Map], count: usize) -> Map {
    Map::sum(maps.iter().map(|map| (&map.grid, 1.0 / count as f32))).unfolded().inverse()
}

/// The same correspondences, from the shape in which they add up to nothing.
pub fn centered(maps: Vec<Map>) -> Vec<Map> {
    let maps = alike(maps);
    let from_mean = from_mean(&maps, maps.len());
    maps.iter().map(|map| from_mean.then(map).unfolded()).collect()
}
