//! Given mattes that can do nothing of what they were meant for.

use super::Stages;
use super::mattes::census;
use super::plates::Placed;
use crate::error::Result;
use crate::guide::Side;
use crate::guide::matte_file::Purpose;
use crate::morph::matte::Matte;
use crate::progress::Progress;
use crate::settings::MaskChannel;

impl Stages<'_> {
    /// Each with words that follow its name.
    pub fn matte_faults(&self) -> Result<Vec<(Matte, String)>> {
        let (run, mut faults) = (self.run(Progress::none()), Vec::new());
        for matte in Matte::ALL.into_iter().filter(|own| ![Matte::Flow, Matte::CleanPlate].contains(own)) {
            let Some(placed) = Placed::matte_of(self.morph, matte) else { continue };
            let (census, side, is_layers) = (census(&placed, run)?, matte.side(), matte.purpose() == Purpose::Layers);
            let channels = match self.morph.settings.mask_channel {
                _ if is_layers => 0..4,
                MaskChannel::Auto if census.is_opaque() => 0..3,
                MaskChannel::Grey => 0..3,
                _ => 3..4,
            };
            if let Some(sameness) = census.sameness(channels) {
                faults.push((matte, format!("is {sameness} all over")));
            } else if is_layers && !self.morph.settings.is_one_picture() {
                let other = if side == Side::From { Side::To } else { Side::From };
                let (own, others) = (self.layer_mattes[side].layers(run)?, self.layer_mattes[other].layers(run)?);
                let lone = own.into_iter().find(|layer| !others.contains(layer));
                faults.extend(
                    lone.map(|layer| {
                        (matte, format!("has layer {}, and {other:?} has no matte of it", layer as usize))
                    }),
                );
            }
        }
        Ok(faults)
    }
}
