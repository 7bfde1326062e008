//! What is remembered of a frame once its pictures are handed back.

use std::sync::Arc;

use super::glance::Glance;
use crate::guide::{GuidePair, Shape, Side};
use crate::morph::cache::Key;
use crate::morph::stages::Stages;
use crate::picture::{Canvas, DomainPoint};
use crate::settings::Layer;

/// The keys of one frame's stages. They stand in for those stages among the inputs of another frame's.
pub struct Digest {
    pub canvas: Canvas,
    pub layers: Vec<Layer>,
    pub shapes: Vec<Shape<DomainPoint>>,
    pub is_one_picture: bool,
    pub glances: GuidePair<Arc<Glance>>,
    whole_pictures: GuidePair<Key>,
    /// Of each layer's pictures and of its match, by its number.
    by_layer: Vec<(GuidePair<Key>, Key)>,
}

impl Digest {
    pub fn new(stages: &Stages, glances: GuidePair<Arc<Glance>>) -> Self {
        let pictures = |layer: Option<Layer>| GuidePair::from_fn(|side| Key::new(stages.picture(side, layer)));
        let of_layer = |layer: Layer| (pictures(Some(layer)), stages.of_layer(layer).solved_from().key());
        Self {
            canvas: stages.solved_from().canvas(),
            layers: stages.stack.clone(),
            shapes: stages.morph.placed_shapes(),
            is_one_picture: stages.morph.settings.is_one_picture(),
            glances,
            whole_pictures: pictures(None),
            by_layer: Layer::ALL.map(of_layer).into(),
        }
    }

    pub fn picture(&self, side: Side, layer: Option<Layer>) -> Key {
        layer.map_or(self.whole_pictures, |layer| self.by_layer[layer as usize].0)[side]
    }

    /// Whether one input, on a canvas like the other frame's, fails to go on from that.
    pub fn breaks_from(&self, other: &Self, side: Side) -> bool {
        self.glances[side].breaks_from(&other.glances[side])
    }

    pub fn solved_from(&self, layer: Layer) -> Key {
        self.by_layer[layer as usize].1
    }
}
