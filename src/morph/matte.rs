//! The pictures beside the two that are morphed.

use crate::guide::Side;
use crate::guide::matte_file::Purpose;

/// A picture that a morph is given beside its two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Matte {
    /// White where the first picture stays out of the match.
    MaskFrom,
    /// The same for the second picture.
    MaskTo,
    /// The first picture's layers 1 to 4, in red, green, blue and alpha.
    LayersFrom,
    /// The same for the second picture.
    LayersTo,
    /// Lies on the first picture, and is white where the morph happens first.
    Rate,
    /// White where the morph shows. Where it is black, the first picture shows as it came.
    Effect,
    /// Motion vectors or an ST map between the two pictures, in red and green. The match starts from it.
    Flow,
    /// The set without its subject, which shows behind a solid subject if the control `set` is `plate`.
    CleanPlate,
}

impl Matte {
    pub(crate) const ALL: [Self; 8] = [
        Self::MaskFrom,
        Self::MaskTo,
        Self::LayersFrom,
        Self::LayersTo,
        Self::Rate,
        Self::Effect,
        Self::Flow,
        Self::CleanPlate,
    ];

    pub(crate) fn mask(side: Side) -> Self {
        [Self::MaskFrom, Self::MaskTo][side as usize]
    }

    pub(crate) fn layers(side: Side) -> Self {
        [Self::LayersFrom, Self::LayersTo][side as usize]
    }

    pub(crate) fn purpose(self) -> Purpose {
        match self {
            Self::LayersFrom | Self::LayersTo => Purpose::Layers,
            Self::MaskFrom | Self::MaskTo | Self::Effect => Purpose::Mask,
            _ => Purpose::Rates,
        }
    }

    /// The picture that it lies on.
    pub(crate) fn side(self) -> Side {
        if matches!(self, Self::MaskTo | Self::LayersTo) { Side::To } else { Side::From }
    }

    /// Its name in the C interface, from which the command's flag comes, and what it is.
    pub(crate) fn id_and_hint(self) -> (&'static str, &'static str) {
        match self {
            Self::MaskFrom => ("maskFrom", "A mask that is white where From stays out of the match"),
            Self::MaskTo => ("maskTo", "A mask that is white where To stays out of the match"),
            Self::LayersFrom => ("layersFrom", "From's layers 1 to 4, as mattes in red, green, blue and alpha"),
            Self::Rate => ("rateMatte", "A grey picture over From that is white where the morph happens first"),
            Self::Effect => {
                ("effectMask", "A mask that is white where the morph shows, and black where From is left alone")
            }
            Self::CleanPlate => ("cleanPlate", "The set without its subject, to show behind a solid subject"),
            Self::Flow => ("flow", "Motion vectors or an ST map from another program, for the match to start from"),
            Self::LayersTo => ("layersTo", "To's layers 1 to 4, as mattes in red, green, blue and alpha"),
        }
    }
}
