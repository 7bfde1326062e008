//! The vectors or the ST map that a match starts from.

use crate::error::{Error, Result};
use crate::guide::{GuidePair, Side};
use crate::morph::job::Morph;
use crate::morph::matte::Matte;
use crate::morph::source::Source;
use crate::morph::stage::{Number, Run};
use crate::settings::Warp;
use crate::solve::imported::{self, GivenMap, Rectangle};
use crate::solve::{Input, Prior};

#[derive(Hash)]
pub struct GivenFlow<'a> {
    source: Source<'a>,
    /// As in [`GivenMap`].
    over: GuidePair<[[Number; 2]; 2]>,
    pictures: GuidePair<[[Number; 2]; 2]>,
    is_flopped: bool,
}

impl<'a> GivenFlow<'a> {
    /// None if there is none, or the warp follows its guides alone.
    pub fn of(morph: &Morph<'a>) -> Option<Self> {
        let source = morph.mattes[Matte::Flow as usize].clone().filter(|_| morph.settings.warp == Warp::Halfway)?;
        let on_domain = |own: Rectangle| own.map(|pair| (pair / morph.canvas.pixels_per_unit()).to_array().map(Number));
        let own =
            source.placement.map(|own| [own.corner, own.scale * source.size.as_dvec2()].map(|pair| pair.as_vec2()));
        let over = GuidePair::from_fn(|side: Side| on_domain(own.unwrap_or(morph.frame_rectangle(side))));
        Some(Self {
            source,
            over,
            is_flopped: morph.settings.flops_to(),
            pictures: GuidePair::from_fn(|side| on_domain(morph.frame_rectangle(side))),
        })
    }

    pub fn prior(&self, input: Input, run: Run) -> Result<Prior> {
        if self.is_flopped {
            return Err(Error::Invalid(
                "a given flow was made for To as it is: flop the picture before the flow is made".to_owned(),
            ));
        }
        let picture = self.source.picture().ok_or_else(|| Error::Invalid("the flow is not in memory".to_owned()))?;
        let [over, pictures] =
            [self.over, self.pictures].map(|sides| sides.map(|own| own.map(|pair| pair.map(|number| number.0).into())));
        imported::prior(run.gpu(), input, &GivenMap { picture, over, pictures }, run.progress)
    }
}
