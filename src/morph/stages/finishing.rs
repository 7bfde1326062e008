//! What is done to a warped frame: tears between surfaces, grain, and black bars.

use std::sync::Arc;

use glam::{Vec2, Vec4};

use super::layers::DrawnPlate;
use super::matching::Field;
use super::{Stages, both};
use crate::error::Result;
use crate::guide::Guides;
use crate::morph::stage::{Keyed, Run, Stage};
use crate::prepare::Grain;
use crate::progress::Progress;
use crate::render::{Finish, Masking, Prepared, Warped};
use crate::settings::View;
use crate::solve::Input;
use crate::solve::surfaces::{self, Surfaces};

#[derive(Hash)]
pub struct FindSurfaces<'a> {
    plates: [DrawnPlate<'a>; 2],
    field: Keyed<Field<'a>>,
}

impl Stage for FindSurfaces<'_> {
    type Output = Option<Arc<Surfaces>>;

    fn make(&self, run: Run) -> Result<Self::Output> {
        let (inputs, field) = (&self.field.solved_from, self.field.get(run)?);
        let [from, to] = both(|side| self.plates[side as usize].get(run.aside()))?;
        let ignored =
            both(|side| inputs.pictures[side as usize].ignored.as_ref().map(|own| own.get(run.aside())).transpose())?;
        let guides: Vec<Vec2> =
            inputs.guides_and_pins(run)?.iter().map(|guide| guide.from.0.midpoint(guide.to.0)).collect();
        let input = Input {
            plates: [&from, &to],
            ignored: ignored.each_ref().map(Option::as_deref),
            canvas: inputs.canvas(),
            guides: &Guides::default(),
            framing: &[],
            prior: None,
            outlines: None,
            settings: &inputs.settings,
        };
        Ok(surfaces::find(run.gpu(), input, &field, &guides, run.progress)?.map(Arc::new))
    }

    fn bytes(surfaces: &Self::Output) -> usize {
        surfaces.as_deref().map_or(0, Surfaces::bytes)
    }
}

#[derive(Hash)]
struct MeasureGrain<'a> {
    plates: [DrawnPlate<'a>; 2],
    field: Keyed<Field<'a>>,
}

impl Stage for MeasureGrain<'_> {
    type Output = Option<Arc<Grain>>;

    fn make(&self, run: Run) -> Result<Self::Output> {
        let [from, to] = both(|side| self.plates[side as usize].get(run))?;
        Ok(Grain::new(run.gpu(), [&from, &to], self.field.solved_from.canvas(), &*self.field.get(run)?)?.map(Arc::new))
    }

    fn bytes(grain: &Self::Output) -> usize {
        grain.as_ref().map_or(0, |grain| grain.samples.bytes())
    }
}

impl<'a> Stages<'a> {
    /// None unless they are looked for. Drawn layers say themselves what is in front.
    pub(in crate::morph) fn surfaces(&self) -> Option<Keyed<FindSurfaces<'a>>> {
        let settings = &self.morph.settings;
        let is_wanted = settings.is_cut() && settings.occlusion && self.plan.layers.len() == 1;
        is_wanted.then(|| {
            Keyed::new(FindSurfaces { plates: self.matched().drawn_plates(), field: self.own_paths().field.clone() })
        })
    }

    pub(super) fn finished(&self, warped: Warped, progress: Progress) -> Result<Prepared> {
        let (settings, run) = (&self.morph.settings, self.run(progress));
        let is_torn = warped.can_tear() && settings.view != View::Grid;
        let surfaces = self.surfaces().filter(|_| is_torn).map(|stage| stage.get(run)).transpose()?;
        let measure =
            || Keyed::new(MeasureGrain { plates: self.drawn_plates(), field: self.own_paths().field.clone() }).get(run);
        let grain = (settings.keeps_grain() && settings.view.is_result()).then(measure).transpose()?;
        let finish = Finish {
            surfaces: surfaces.and_then(Arc::unwrap_or_clone),
            grain: grain.and_then(Arc::unwrap_or_clone),
            shows_hidden: settings.view == View::Hidden,
            encoding: self.morph.encoding(),
        };
        let is_needed = finish.surfaces.is_some() || finish.grain.is_some() || finish.shows_hidden;
        Ok(if is_needed { Prepared::Finished(warped, finish) } else { Prepared::Warped(warped) })
    }

    pub(super) fn behind_bars(&self, view: Prepared) -> Result<Prepared> {
        let shown = self.morph.settings.view;
        let Some(bars) = self.bars.filter(|_| shown.is_result() || shown == View::Halfway) else { return Ok(view) };
        let mask = Some((Arc::unwrap_or_clone(bars.mask(self.run(Progress::none()))?), Vec4::X));
        let masking = Masking { mask, is_inverted: true, mix: 1.0, void_shares: [0.0; 2] };
        Ok(Prepared::Masked(self.morph.canvas, masking, Some(Box::new(view))))
    }
}
