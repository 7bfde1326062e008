//! What one layer's pictures show, and which of their parts mean the same.

use std::sync::Arc;

use super::{Key, Stages, both};
use crate::error::Result;
use crate::guide::Side;
use crate::meaning::{self, Descriptors, Network, Patches};
use crate::progress::Progress;
use crate::solve::Prior;

impl Stages<'_> {
    pub(in crate::morph) fn patches(&self, side: Side) -> Result<Patches> {
        let (plate, left_out) = self.followed(side, Some(self.layer))?;
        Patches::new(&self.engine.gpu, &plate, left_out.as_ref(), self.morph.canvas)
    }

    pub(in crate::morph) fn described(
        &self,
        network: &Network,
        side: Side,
        progress: Progress,
    ) -> Result<Arc<Descriptors>> {
        // The mattes' key covers both pictures. The patches' own lets a picture keep its descriptors with any partner.
        let by_content = || {
            let patches = self.patches(side)?;
            let key = Key::new(("descriptors", &patches));
            self.engine.cache.wait_for(key, progress)?;
            self.engine.cache.get_or_make(key, Descriptors::bytes, || Descriptors::new(network, &patches, progress))
        };
        let key = Key::new(("described", self.mattes_key, self.layer, self.nearer(), side));
        self.engine.cache.wait_for(key, progress)?;
        self.engine
            .cache
            .get_or_make(key, |shared: &Arc<Descriptors>| shared.bytes(), by_content)
            .map(Arc::unwrap_or_clone)
    }

    /// Both pictures' descriptors, unless the match is made without meaning.
    pub(in crate::morph) fn descriptors(&self, progress: Progress) -> Result<Option<[Arc<Descriptors>; 2]>> {
        let network = self.engine.model.network_for(&self.morph.settings)?;
        network.map(|network| both(|side| self.described(&network, side, progress.nth(side as usize, 2)))).transpose()
    }

    /// The match by meaning, if that is used and sure, and the part of `progress` that is left.
    pub(super) fn prior_first<'p>(&self, progress: Progress<'p>) -> Result<(Option<Prior>, Progress<'p>)> {
        let Some([from, to]) = self.descriptors(progress.part(0.0..0.6))? else { return Ok((None, progress)) };
        let (extent, pin) = (self.morph.canvas.extent(), self.morph.settings.pin);
        Ok((meaning::prior([&from, &to], extent, &self.guides()?.samples, pin)?, progress.part(0.6..1.0)))
    }
}
