//! What a blend's frame shows, as a view for the morph's renderer.

use super::maps::Matched;
use super::stages::{BlendStages, parted};
use super::subjects::{Averaging, Separated};
use crate::error::Result;
use crate::gpu::Image;
use crate::morph::stage::{Keyed, Number, Run};
use crate::morph::stages::{CleanSets, LayerMatte, LayerPicture, RIM_FADE, Rimmed};
use crate::prepare::{Displacement, Map};
use crate::progress::Progress;
use crate::render::{self, Averaged, Backdrop, Blended, Contribution, Figure, Prepared};

impl<'a> BlendStages<'a> {
    /// The `image` of each member that has a share. Without a match, they lie where they are.
    fn blended(
        &self,
        shares: impl IntoIterator<Item = f32>,
        warp: Option<(&Matched, &Displacement)>,
        image: impl Fn(usize) -> Result<Image>,
    ) -> Result<Blended> {
        let (canvas, shares) = (self.blend.canvas, shares.into_iter().enumerate().filter(|(_, share)| *share != 0.0));
        let contribution = |(member, share): (usize, f32)| {
            let map = warp.map_or_else(|| Map::identity(canvas.extent()), |(matched, _)| matched.maps[member].clone());
            Ok(Contribution { plate: image(member)?, map, share, is_bounded: self.plates[member].source.is_bounded })
        };
        let pictures = shares.map(contribution).collect::<Result<_>>()?;
        Ok(Blended::new(canvas, warp.map(|(_, shape)| shape), pictures, &self.blend.settings))
    }

    pub(super) fn figure(
        &self,
        subjects: &[Separated<'a>],
        matched: &Matched,
        shape: &Displacement,
        run: Run,
    ) -> Result<Figure> {
        let averaging = |member: usize| {
            let drawn = LayerPicture { plate: self.plates[member].clone(), ..subjects[member].picture.clone() };
            Keyed::new(Averaging(drawn)).get(run.aside())
        };
        let mean = |shares: &[Number], part: usize| {
            let image = |member: usize| Ok(averaging(member)?.0[part].clone());
            self.blended(shares.iter().map(|share| share.0), Some((matched, shape)), image)
        };
        let ([(outlines, _), _], [(toward, _), (away, beyond)]) = (parted(&self.shapes), parted(&self.colors));
        let softness = |(member, share): (usize, &Number)| Ok(share.0 * averaging(member)?.1);
        Ok(Figure::Averaged(Box::new(Averaged {
            outline: mean(&outlines, 1)?,
            colors: mean(&toward, 0)?,
            away: (beyond > 0.0).then(|| mean(&away, 0)).transpose()?.map(|away| (away, beyond)),
            softness: outlines.iter().enumerate().map(softness).sum::<Result<f32>>()?,
        })))
    }

    /// As the blend nears one member's shape, the pixels around that one's subject come back.
    fn set_of(&self, member: usize, own: &Separated<'a>, run: Run) -> Result<Image> {
        let plates = own.members.map(|member| self.plates[member].clone());
        let nearby = self.blend.subject_of(self.roster.first_inputs()[own.members[1]]).and_then(|own| own.sets.clone());
        let sets = Keyed::new(CleanSets { plates, subjects: own.mattes.clone(), nearby });
        let clean = sets.get(run)?[own.side as usize].clone();
        let others = self.shapes.iter().enumerate().filter(|(other, _)| *other != member);
        let gone: f32 = others.map(|(_, share)| share.abs()).sum();
        if gone >= RIM_FADE {
            return Ok(clean);
        }
        render::faded(run.gpu(), &clean, &*Keyed::new(Rimmed(sets, own.side)).get(run)?, 1.0 - gone / RIM_FADE)
    }

    pub(super) fn view(&self, progress: Progress) -> Result<Prepared> {
        let run = Run::new(self.engine, progress.part(1.0..1.0));
        let plate = |member: usize| Ok(self.plates[member].get(run)?.image.clone());
        if let Some(alone) = self.untouched() {
            return self.blended((0..=alone).map(|own| f32::from(own == alone)), None, plate).map(Prepared::Blended);
        }
        // Held to the end, so that plates which fill the cache cannot push it out.
        let matched = self.matched(progress.part(0.0..0.9))?;
        let shape = self.shape(&matched, progress.part(0.9..0.95))?;
        let subjects = self.roster.maps.subjects(Run::new(self.engine, progress.part(0.95..1.0)))?;
        if subjects.is_empty() {
            return self.blended(self.colors.iter().copied(), Some((&matched, &shape)), plate).map(Prepared::Blended);
        }
        // The sets stand still, and a caricature leaves them alone.
        let [(shares, _), _] = parted(&self.colors);
        let set = |member: usize| self.set_of(member, &subjects[member], run);
        let backdrop = if subjects.iter().all(|own| matches!(own.picture.matte, Some(LayerMatte::Alpha(_)))) {
            Backdrop::Transparent
        } else {
            Backdrop::View(Box::new(Prepared::Blended(self.blended(shares.iter().map(|own| own.0), None, set)?)))
        };
        Ok(Prepared::Staged(self.blend.canvas, vec![self.figure(&subjects, &matched, &shape, run)?], backdrop))
    }
}
