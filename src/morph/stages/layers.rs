//! The pictures that each layer draws.

use std::sync::Arc;

use super::both;
use super::matching::Paths;
use super::plates::Placed;
use crate::error::Result;
use crate::gpu::Image;
use crate::guide::Side;
use crate::morph::stage::{Keyed, Run, Stage};
use crate::picture::{Conform, Plate};
use crate::{prepare, render};

/// Both pictures as they would be without the layers that are nearer than this one.
fn unhidden(layer: &Keyed<Paths>, plates: &[Keyed<Placed>; 2], run: Run) -> Result<[Image; 2]> {
    let inputs = layer.solved_from();
    let pictures = both(|side| Ok(plates[side as usize].get(run)?.image.clone()))?;
    let [Some(from), Some(to)] = both(|side| inputs.pictures[side as usize].cover(run))? else { return Ok(pictures) };
    prepare::patched(run.gpu(), pictures.each_ref(), [&from, &to], inputs.canvas(), &*layer.get(run)?, run.progress)
}

/// Layers from the background on, as pictures of their own. Laid over each other, those give the inputs again.
#[derive(Hash)]
pub struct Peeled<'a>(pub Vec<Keyed<Paths<'a>>>, pub [Keyed<Placed<'a>>; 2]);

impl Stage for Peeled<'_> {
    type Output = Vec<[Image; 2]>;

    fn make(&self, run: Run) -> Result<Self::Output> {
        let mut behind = unhidden(&self.0[0], &self.1, run.nth(0, self.0.len()))?;
        let mut peeled = vec![behind.clone()];
        for (index, layer) in self.0.iter().enumerate().skip(1) {
            let (whole, pictures) =
                (unhidden(layer, &self.1, run.nth(index, self.0.len()))?, &layer.solved_from().pictures);
            let cut = both(|side| pictures[side as usize].cut_out(&whole[side as usize], &behind[side as usize], run))?;
            behind = both(|side| render::over(run.gpu(), &behind[side as usize], &cut[side as usize]))?;
            peeled.push(cut);
        }
        Ok(peeled)
    }

    fn bytes(peeled: &Self::Output) -> usize {
        peeled.as_flattened().iter().map(Image::bytes).sum()
    }
}

/// A picture that a layer draws: an input itself, unless there are layers.
#[derive(Clone, Hash)]
pub struct DrawnPlate<'a> {
    pub input: Keyed<Placed<'a>>,
    /// The layers, this one's place among them, and its side.
    pub peeled: Option<(Keyed<Peeled<'a>>, usize, Side)>,
}

impl DrawnPlate<'_> {
    pub fn conform(&self) -> Conform {
        self.input.conform
    }

    pub fn get(&self, run: Run) -> Result<Arc<Plate>> {
        let Some((layers, index, side)) = &self.peeled else { return self.input.get(run) };
        Ok(Arc::new(Plate {
            image: layers.get(run)?[*index][*side as usize].clone(),
            encoding: self.conform().encoding,
        }))
    }
}
