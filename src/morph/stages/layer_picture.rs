//! One picture as one layer sees it.

use std::sync::Arc;

use glam::{Mat4, Vec4};

use super::bars::Bars;
use super::mattes::{Ignored, LayerMattes};
use super::plates::Placed;
use crate::error::Result;
use crate::gpu::Image;
use crate::guide::mattes::{self, Term};
use crate::morph::stage::{Keyed, Run};
use crate::picture::{Canvas, Plate};
use crate::prepare;
use crate::settings::Layer;

#[derive(Clone, Hash)]
pub struct LayerPicture<'a> {
    pub plate: Keyed<Placed<'a>>,
    pub ignored: Option<Keyed<Ignored<'a>>>,
    /// None for a background that nothing is in front of.
    pub mattes: Option<Keyed<LayerMattes<'a>>>,
    pub bars: Option<Bars>,
    pub layer: Layer,
    /// The layers in front of this one.
    pub nearer: Vec<Layer>,
}

impl<'a> LayerPicture<'a> {
    pub fn whole(plate: &Keyed<Placed<'a>>) -> Self {
        Self {
            plate: plate.clone(),
            ignored: None,
            mattes: None,
            bars: None,
            layer: Layer::Background,
            nearer: Vec::new(),
        }
    }

    pub fn canvas(&self) -> Canvas {
        self.plate.conform.canvas
    }

    /// Sums the nearer layers' channels of the mattes.
    fn nearer_channels(&self) -> Vec4 {
        self.nearer.iter().filter_map(|layer| layer.channel()).map(|channel| Vec4::AXES[channel]).sum()
    }

    /// The layer's part of `image`, which lies over `behind`. The background's is all of it.
    pub fn cut_out(&self, image: &Image, behind: &Image, run: Run) -> Result<Image> {
        let Some((channel, mattes)) = self.layer.channel().zip(self.mattes.as_ref()) else { return Ok(image.clone()) };
        prepare::cut(run.gpu(), image, &*mattes.get(run)?, channel, behind)
    }

    fn nearer_layers(&self, run: Run) -> Result<Option<Arc<Image>>> {
        self.mattes.as_ref().filter(|_| !self.nearer.is_empty()).map(|layers| layers.get(run)).transpose()
    }

    /// What the artist ignores, the bars, and what nearer layers hide even faintly.
    fn left_out(&self, run: Run) -> Result<Option<Image>> {
        let ignored = self.ignored.as_ref().map(|ignored| ignored.get(run)).transpose()?;
        let (layers, bars) = (self.nearer_layers(run)?, self.bars.map(|bars| bars.mask(run)).transpose()?);
        if layers.is_none() && bars.is_none() {
            return Ok(ignored.as_deref().cloned());
        }
        let hidden = layers.as_deref().map(|layers| Term::sum(layers, 16.0 * self.nearer_channels()));
        mattes::union(run.gpu(), &[ignored.as_deref().map(Term::whole), hidden, bars.as_deref().map(Term::whole)])
    }

    /// The picture as it is matched, and what is left out of it. A layer is matched as a cut-out, so that its outline
    /// counts and nothing beyond it does.
    pub fn to_match(&self, run: Run) -> Result<(Plate, Option<Image>)> {
        let plate = self.plate.get(run.aside())?;
        Ok((
            Plate { image: self.cut_out(&plate.image, &plate.image, run.aside())?, ..*plate },
            self.left_out(run.aside())?,
        ))
    }

    /// Red where nearer layers or bars hide this one, and green outside it. None if nothing is nearer.
    pub fn cover(&self, run: Run) -> Result<Option<Image>> {
        let (layers, bars) = (self.nearer_layers(run)?, self.bars.map(|bars| bars.mask(run)).transpose()?);
        let (own, bias) =
            self.layer.channel().map_or((Vec4::ZERO, Vec4::ZERO), |channel| (Vec4::AXES[channel], Vec4::Y));
        let mix = Mat4::from_cols(self.nearer_channels(), -own, Vec4::ZERO, Vec4::ZERO).transpose();
        mattes::union(
            run.gpu(),
            &[layers.as_deref().map(|image| Term { image, mix, bias }), bars.as_deref().map(Term::whole)],
        )
    }
}
