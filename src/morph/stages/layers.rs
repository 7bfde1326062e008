//! The pictures that each layer draws.

use std::sync::Arc;

use super::both;
use super::layer_picture::{LayerMatte, LayerPicture};
use super::matching::LayerPaths;
use super::plates::Placed;
use crate::error::Result;
use crate::gpu::Image;
use crate::guide::Side;
use crate::morph::nearby_sets::NearbySets;
use crate::morph::stage::{Keyed, Run, Stage};
use crate::picture::{Conform, Plate};
use crate::subject::lending::LendingFrame;
use crate::{prepare, render, subject};

/// Both pictures as they would be without the layers that are nearer than this one.
fn unhidden(layer: &Keyed<LayerPaths>, plates: &[Keyed<Placed>; 2], run: Run) -> Result<[Image; 2]> {
    let inputs = layer.solved_from();
    let pictures = both(|side| Ok(plates[side as usize].get(run)?.image.clone()))?;
    let [Some(from), Some(to)] = both(|side| inputs.pictures[side as usize].cover(run))? else { return Ok(pictures) };
    prepare::patched(run.gpu(), pictures.each_ref(), [&from, &to], inputs.canvas(), &*layer.get(run)?, run.progress)
}

/// Layers from the background on, as pictures of their own. Laid over each other, those give the inputs again.
#[derive(Hash)]
pub struct Peeled<'a>(pub Vec<Keyed<LayerPaths<'a>>>, pub [Keyed<Placed<'a>>; 2]);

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

/// Both pictures without any of their solid subjects.
#[derive(Hash)]
pub struct CleanSets<'a> {
    pub plates: [Keyed<Placed<'a>>; 2],
    pub subjects: [Vec<LayerMatte<'a>>; 2],
    pub nearby: Option<Arc<NearbySets>>,
}

impl CleanSets<'_> {
    /// Both pictures as they are, and the mattes of all their subjects.
    pub fn inputs(&self, run: Run) -> Result<[[Image; 2]; 2]> {
        Ok([
            both(|side| Ok(self.plates[side as usize].get(run)?.image.clone()))?,
            both(|side| LayerMatte::grey(&self.subjects[side as usize], run))?,
        ])
    }
}

impl Stage for CleanSets<'_> {
    type Output = [Image; 2];

    fn make(&self, run: Run) -> Result<[Image; 2]> {
        let ([pictures, mattes], Conform { canvas, encoding, .. }) =
            (self.inputs(run.aside())?, self.plates[0].conform);
        let Some(nearby) = self.nearby.as_ref().filter(|own| (own.canvas, own.encoding) == (canvas, encoding)) else {
            return subject::set::clean(
                run.gpu(),
                (pictures.each_ref(), encoding),
                mattes.each_ref(),
                canvas,
                run.progress,
            );
        };
        let own = LendingFrame::new(run.gpu(), pictures, mattes.each_ref(), canvas)?;
        both(|side| own.filled(run.gpu(), side, nearby.lenders(side)))
    }

    fn bytes(sets: &[Image; 2]) -> usize {
        2 * sets[0].bytes()
    }
}

#[derive(Clone, Hash)]
pub enum Drawn<'a> {
    Input,
    /// The layers, this one's place among them, and its side.
    Peeled(Keyed<Peeled<'a>>, usize, Side),
    Set(Keyed<CleanSets<'a>>, Side),
    /// A solid subject as it is matched, for the views that judge the match.
    Matched(LayerPicture<'a>),
}

/// A picture that a layer draws: an input itself, unless there are layers.
#[derive(Clone, Hash)]
pub struct DrawnPlate<'a> {
    pub input: Keyed<Placed<'a>>,
    pub drawn: Drawn<'a>,
}

impl DrawnPlate<'_> {
    pub fn conform(&self) -> Conform {
        self.input.conform
    }

    pub fn get(&self, run: Run) -> Result<Arc<Plate>> {
        let image = match &self.drawn {
            Drawn::Input => return self.input.get(run),
            Drawn::Peeled(layers, index, side) => layers.get(run)?[*index][*side as usize].clone(),
            Drawn::Set(sets, side) => sets.get(run)?[*side as usize].clone(),
            Drawn::Matched(picture) => picture.to_match(run)?.0.image,
        };
        Ok(Arc::new(Plate { image, encoding: self.conform().encoding }))
    }
}
