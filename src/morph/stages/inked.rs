//! Flat artwork, from its outlines to a frame.

use std::sync::Arc;

use super::artwork::Inking;
use super::plates::Placed;
use super::{Stages, both};
use crate::error::Result;
use crate::guide::Side;
use crate::ink::{Backing, Colors};
use crate::morph::plan::{LayerId, MatteSource};
use crate::morph::stage::{Keyed, Run, Stage};
use crate::progress::Progress;
use crate::render::{Backdrop, Figure, InkContent, Inked, Prepared};
use crate::settings::{Set, View};

/// Of the picture that is drawn, which need not be the one that was traced.
#[derive(Hash)]
struct Coloring<'a>(Keyed<Placed<'a>>, Keyed<Inking<'a>>);

/// With what a frame needs to know of the artwork, which can then leave the cache.
struct Colored {
    colors: Arc<Colors>,
    is_on_card: bool,
    has_halo: bool,
}

impl Stage for Coloring<'_> {
    type Output = Colored;

    fn make(&self, run: Run) -> Result<Colored> {
        let (picture, artwork) = (self.0.get(run)?, self.1.get(run)?);
        let colors = Arc::new(Colors::new(run.gpu(), &picture.image, &artwork, self.0.conform.canvas)?);
        Ok(Colored { colors, is_on_card: artwork.backing != Backing::Transparent, has_halo: artwork.has_halo })
    }

    fn bytes(colored: &Colored) -> usize {
        colored.colors.bytes()
    }
}

/// What shows of flat artwork beside its ink.
#[derive(Clone, Copy, PartialEq)]
pub enum Beside {
    Nothing,
    /// A glow or a shadow, but no card.
    Translucent,
    All,
}

impl Stages<'_> {
    /// Whether this layer is flat artwork.
    pub(super) fn is_ink(&self) -> bool {
        self.plan.layers.iter().any(|own| own.id == self.layer && matches!(own.matte, MatteSource::Ink))
    }

    /// The picture, or else the `data`. These are the ink's stages.
    pub(super) fn inked(&self, data: Option<InkContent>, beside: Beside, progress: Progress) -> Result<Box<Inked>> {
        let (run, flowing) = (self.run(progress), self.solved_from().flowing().expect("the layer is ink"));
        let colored = both(|side: Side| {
            let (plate, inking) = (&self.plates[side as usize], &flowing.inkings[side as usize]);
            Keyed::new(Coloring(plate.clone(), inking.clone())).get(run.aside())
        })?;
        let shown = colored.each_ref().map(|own| match beside {
            Beside::Nothing => false,
            Beside::Translucent => own.has_halo && !own.is_on_card,
            Beside::All => own.has_halo || own.is_on_card,
        });
        let held = match self.morph.settings.set {
            Set::From => Some(0.0),
            Set::To => Some(1.0),
            _ => None,
        };
        let held = held.filter(|_| colored.iter().any(|own| own.is_on_card));
        let has_detail = colored.iter().any(|own| own.has_halo);
        Ok(Box::new(Inked {
            canvas: self.morph.canvas,
            flow: flowing.get(run)?,
            colors: colored.each_ref().map(|own| Arc::clone(&own.colors)),
            paths: Arc::clone(&self.paths(progress)?.grids),
            rates: self.rates()?,
            content: data.unwrap_or(InkContent::Colors { shown, has_detail, held }),
        }))
    }

    /// The picture of a morph of flat artwork, or its matte. These are the ink's stages.
    pub(super) fn inked_picture(&self, progress: Progress) -> Result<Prepared> {
        let (settings, canvas) = (&self.morph.settings, self.morph.canvas);
        let figures = |beside: Beside| self.inked(None, beside, progress).map(|own| vec![Figure::Flowing(own)]);
        let beside = match settings.set {
            _ if settings.view == View::Subject => {
                return Ok(Prepared::Staged(canvas, figures(Beside::Nothing)?, Backdrop::Matte));
            }
            _ if settings.solo_layer().is_some() => Beside::Nothing,
            Set::Plate => {
                return self.of_layer(LayerId::BACKGROUND).before_set(figures(Beside::Translucent)?, progress);
            }
            Set::Transparent => Beside::Translucent,
            _ => Beside::All,
        };
        self.inked(None, beside, progress).map(Prepared::Inked)
    }
}
