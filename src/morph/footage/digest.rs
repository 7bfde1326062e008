//! What is remembered of a frame once its pictures are handed back.

use std::sync::Arc;

use super::glance::Glance;
use crate::guide::{GuidePair, Shape, Side};
use crate::morph::cache::Key;
use crate::morph::plan::LayerId;
use crate::morph::stages::Stages;
use crate::picture::{Canvas, DomainPoint};

/// The keys of one frame's stages. They stand in for those stages among the inputs of another frame's.
pub struct Digest {
    pub canvas: Canvas,
    pub layers: Vec<LayerId>,
    pub shapes: Vec<Shape<DomainPoint>>,
    pub is_one_picture: bool,
    pub glances: GuidePair<Arc<Glance>>,
    whole_pictures: GuidePair<Key>,
    /// Of each layer's pictures and of its match, in their order.
    by_layer: Vec<(GuidePair<Key>, Key)>,
}

impl Digest {
    pub fn new(stages: &Stages, glances: GuidePair<Arc<Glance>>) -> Self {
        let pictures = |layer: Option<LayerId>| GuidePair::from_fn(|side| Key::new(stages.picture(side, layer)));
        let of_layer = |layer: LayerId| (pictures(Some(layer)), stages.of_layer(layer).solved_from().key());
        Self {
            canvas: stages.solved_from().canvas(),
            layers: stages.stack(),
            shapes: stages.morph.placed_shapes(),
            is_one_picture: stages.morph.settings.is_one_picture(),
            glances,
            whole_pictures: pictures(None),
            by_layer: stages.stack().into_iter().map(of_layer).collect(),
        }
    }

    fn of_layer(&self, layer: LayerId) -> (GuidePair<Key>, Key) {
        self.by_layer
            [self.layers.iter().position(|own| *own == layer).expect("the frames of a span have the same layers")]
    }

    pub fn picture(&self, side: Side, layer: Option<LayerId>) -> Key {
        layer.map_or(self.whole_pictures, |layer| self.of_layer(layer).0)[side]
    }

    /// Whether one input, on a canvas like the other frame's, fails to go on from that.
    pub fn breaks_from(&self, other: &Self, side: Side) -> bool {
        self.glances[side].breaks_from(&other.glances[side])
    }

    pub fn solved_from(&self, layer: LayerId) -> Key {
        self.of_layer(layer).1
    }
}
