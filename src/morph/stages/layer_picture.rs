//! One picture as one layer sees it.

use std::sync::Arc;

use glam::Vec4;

use super::artwork::Inking;
use super::bars::Bars;
use super::mattes::{Ignored, LayerMattes, Matting};
use super::plates::Placed;
use crate::error::Result;
use crate::gpu::Image;
use crate::guide::Side;
use crate::guide::mattes::{self, CoarseMattes, Term};
use crate::morph::plan::{LayerId, MatteSource};
use crate::morph::stage::{Keyed, Run, Stage};
use crate::picture::{Canvas, Plate};
use crate::prepare;

/// What one layer covers of one picture.
#[derive(Clone, Hash)]
pub enum LayerMatte<'a> {
    Channel(Keyed<LayerMattes<'a>>, usize),
    Alpha(Keyed<Placed<'a>>),
    Found(Keyed<Matting<'a>>, Side),
    Ink(Keyed<Inking<'a>>),
}

impl<'a> LayerMatte<'a> {
    /// None for the background.
    pub fn new(
        source: &MatteSource,
        side: Side,
        drawn: &Keyed<LayerMattes<'a>>,
        plates: [Keyed<Placed<'a>>; 2],
    ) -> Option<Self> {
        match source {
            MatteSource::Channel(channel) => Some(Self::Channel(drawn.clone(), *channel)),
            _ => Self::unaided(source, side, plates),
        }
    }

    /// None unless it comes from the pictures alone.
    pub fn unaided(source: &MatteSource, side: Side, plates: [Keyed<Placed<'a>>; 2]) -> Option<Self> {
        match source {
            MatteSource::Everything | MatteSource::Channel(_) => None,
            MatteSource::Alpha => Some(Self::Alpha(plates[side as usize].clone())),
            MatteSource::Ink => Some(Self::Ink(Keyed::new(Inking(plates[side as usize].clone())))),
            MatteSource::Found(own) => {
                Some(Self::Found(Keyed::new(Matting { plates, silhouettes: own.clone() }), side))
            }
        }
    }

    /// The channel of its image that holds it.
    fn channel(&self) -> usize {
        match self {
            Self::Channel(_, channel) => *channel,
            Self::Alpha(_) => 3,
            Self::Found(..) | Self::Ink(_) => 0,
        }
    }

    fn image(&self, run: Run) -> Result<Image> {
        Ok(match self {
            Self::Channel(mattes, _) => Image::clone(&*mattes.get(run)?),
            Self::Alpha(plate) => plate.get(run)?.image.clone(),
            Self::Found(matting, side) => matting.get(run)?[*side as usize].clone(),
            Self::Ink(inking) => inking.get(run)?.parts.clone(),
        })
    }

    /// In main memory, with the channel that holds it.
    pub fn coarse(&self, run: Run) -> Result<(Arc<CoarseMattes>, usize)> {
        Ok((Keyed::new(self.clone()).get(run)?, self.channel()))
    }

    /// What all of these cover, as an image and the weights of its channels. None if there is none.
    fn joined(all: &[Self], run: Run) -> Result<Option<(Image, Vec4)>> {
        let Some((first, rest)) = all.split_first() else { return Ok(None) };
        let (mut image, mut weights) = (first.image(run)?, Vec4::AXES[first.channel()]);
        for own in rest {
            (image, weights) = match (first, own) {
                (Self::Channel(..), Self::Channel(_, channel)) => (image, weights + Vec4::AXES[*channel]),
                _ => {
                    let other = own.image(run)?;
                    let terms = [Term::sum(&image, weights), Term::sum(&other, Vec4::AXES[own.channel()])];
                    (mattes::union(run.gpu(), &terms.map(Some))?.expect("there are terms"), Vec4::X)
                }
            };
        }
        Ok(Some((image, weights)))
    }

    /// The first four, each in a channel of its own. There is at least one.
    pub fn in_channels(all: &[Self], run: Run) -> Result<Image> {
        let images = all.iter().take(4).map(|own| own.image(run)).collect::<Result<Vec<Image>>>()?;
        let term =
            |index: usize| Term::sum(&images[index], Vec4::AXES[all[index].channel()]).into_channels(Vec4::AXES[index]);
        Ok(mattes::union(run.gpu(), &(0..images.len()).map(term).map(Some).collect::<Vec<_>>())?
            .expect("there is a matte"))
    }

    /// The same in every channel. There is at least one.
    pub fn grey(all: &[Self], run: Run) -> Result<Image> {
        let (image, weights) = Self::joined(all, run)?.expect("there is a matte");
        if matches!(all, [Self::Found(..)]) {
            return Ok(image);
        }
        Ok(mattes::union(run.gpu(), &[Some(Term::sum(&image, weights).into_channels(Vec4::ONE))])?
            .expect("there is a term"))
    }
}

impl Stage for LayerMatte<'_> {
    type Output = CoarseMattes;

    fn make(&self, run: Run) -> Result<CoarseMattes> {
        let canvas = match self {
            Self::Channel(mattes, _) => mattes.canvas,
            Self::Alpha(plate) => plate.conform.canvas,
            Self::Found(matting, _) => matting.canvas(),
            Self::Ink(inking) => inking.0.conform.canvas,
        };
        CoarseMattes::new(run.gpu(), &self.image(run)?, canvas, 128)
    }

    fn bytes(coarse: &CoarseMattes) -> usize {
        coarse.bytes()
    }
}

#[derive(Clone, Hash)]
pub struct LayerPicture<'a> {
    pub plate: Keyed<Placed<'a>>,
    pub ignored: Option<Keyed<Ignored<'a>>>,
    pub bars: Option<Bars>,
    pub layer: LayerId,
    /// None for the background.
    pub matte: Option<LayerMatte<'a>>,
    /// Those of the layers in front of this one.
    pub nearer: Vec<LayerMatte<'a>>,
}

impl<'a> LayerPicture<'a> {
    pub fn whole(plate: &Keyed<Placed<'a>>) -> Self {
        let layer = LayerId::BACKGROUND;
        Self { plate: plate.clone(), ignored: None, bars: None, layer, matte: None, nearer: Vec::new() }
    }

    pub fn canvas(&self) -> Canvas {
        self.plate.conform.canvas
    }

    /// The layer's part of `image`, which lies over `behind`. The background's is all of it.
    pub fn cut_out(&self, image: &Image, behind: &Image, run: Run) -> Result<Image> {
        match &self.matte {
            None | Some(LayerMatte::Alpha(_)) => Ok(image.clone()),
            Some(matte) => prepare::cut(run.gpu(), image, &matte.image(run)?, matte.channel(), behind),
        }
    }

    fn bars_mask(&self, run: Run) -> Result<Option<Arc<Image>>> {
        self.bars.map(|bars| bars.mask(run)).transpose()
    }

    /// What the artist ignores, the bars, and what nearer layers hide even faintly.
    fn left_out(&self, run: Run) -> Result<Option<Image>> {
        let ignored = self.ignored.as_ref().map(|ignored| ignored.get(run)).transpose()?;
        let (layers, bars) = (LayerMatte::joined(&self.nearer, run)?, self.bars_mask(run)?);
        if layers.is_none() && bars.is_none() {
            return Ok(ignored.as_deref().cloned());
        }
        let hidden = layers.as_ref().map(|(layers, weights)| Term::sum(layers, 16.0 * *weights));
        mattes::union(run.gpu(), &[ignored.as_deref().map(Term::whole), hidden, bars.as_deref().map(Term::whole)])
    }

    /// The picture as it is matched, and what is left out of it. A layer is matched as a cut-out, so that its outline
    /// counts and nothing beyond it does.
    pub fn to_match(&self, run: Run) -> Result<(Plate, Option<Image>)> {
        let plate = self.plate.get(run.aside())?;
        let image = self.cut_out(&plate.image, &plate.image, run.aside())?;
        Ok((Plate { image, ..*plate }, self.left_out(run.aside())?))
    }

    /// Red where nearer layers or bars hide this one, and green outside it. None if nothing is nearer.
    pub fn cover(&self, run: Run) -> Result<Option<Image>> {
        let (layers, bars) = (LayerMatte::joined(&self.nearer, run)?, self.bars_mask(run)?);
        let own = LayerMatte::joined(self.matte.as_slice(), run)?.filter(|_| layers.is_some());
        let outside = own
            .as_ref()
            .map(|(own, weights)| Term { bias: Vec4::Y, ..Term::sum(own, -*weights).into_channels(Vec4::Y) });
        let hidden = layers.as_ref().map(|(layers, weights)| Term::sum(layers, *weights));
        mattes::union(run.gpu(), &[hidden, outside, bars.as_deref().map(Term::whole)])
    }

    /// Its own matte in red, and in green what nearer layers hide. It is not the background.
    pub fn own_and_nearer(&self, run: Run) -> Result<Image> {
        let [own, nearer] = [LayerMatte::joined(self.matte.as_slice(), run)?, LayerMatte::joined(&self.nearer, run)?];
        let terms = [(&own, Vec4::X), (&nearer, Vec4::Y)].map(|(own, channel)| {
            own.as_ref().map(|(image, weights)| Term::sum(image, *weights).into_channels(channel))
        });
        Ok(mattes::union(run.gpu(), &terms)?.expect("it has a matte"))
    }
}
