//! Solid subjects and their set, from their mattes to a frame.

use std::sync::Arc;

use super::layer_picture::{LayerMatte, LayerPicture};
use super::layers::{CleanSets, Drawn, DrawnPlate};
use super::matching::LayerPaths;
use super::{Stages, both};
use crate::error::{Error, Result};
use crate::gpu::Image;
use crate::guide::{Shape, Side};
use crate::morph::plan::{LayerId, MatteSource};
use crate::morph::stage::{Keyed, Number, Run, Stage};
use crate::picture::DomainPoint;
use crate::progress::Progress;
use crate::render::{Backdrop, Figure, Mixing, Prepared, RateField, Rates, Solid};
use crate::settings::{Set, Settings, View};
use crate::subject::{self, Cutout, Meeting, Textures};

/// Over this much of the morph from each end, the pixels around a subject give way to the cleaned set.
pub const RIM_FADE: f32 = 0.15;

#[derive(Hash)]
pub struct CutOut<'a>(pub LayerPicture<'a>);

impl Stage for CutOut<'_> {
    type Output = Cutout;

    fn make(&self, run: Run) -> Result<Cutout> {
        let (picture, is_alpha) = (&self.0, matches!(self.0.matte, Some(LayerMatte::Alpha(_))));
        let is_behind = !picture.nearer.is_empty();
        let mattes =
            if is_behind { picture.own_and_nearer(run)? } else { LayerMatte::grey(picture.matte.as_slice(), run)? };
        Cutout::new(run.gpu(), &picture.plate.get(run)?.image, (&mattes, is_behind), is_alpha, picture.canvas())
    }

    fn bytes(cutout: &Cutout) -> usize {
        cutout.image.bytes()
    }
}

fn cut_out(pictures: &[LayerPicture; 2], run: Run) -> Result<[Arc<Cutout>; 2]> {
    both(|side| Keyed::new(CutOut(pictures[side as usize].clone())).get(run))
}

#[derive(Hash)]
struct Meet<'a> {
    paths: Keyed<LayerPaths<'a>>,
    /// Not on footage, where a limb would be told from its neighbour on one frame and not on the next.
    swings_limbs: bool,
}

impl Stage for Meet<'_> {
    type Output = Meeting;

    fn make(&self, run: Run) -> Result<Meeting> {
        let inputs = self.paths.solved_from();
        let ([from, to], distances) =
            (cut_out(&inputs.pictures, run)?, inputs.distances().expect("it is solid").get(run)?);
        Meeting::new(run.gpu(), [&from, &to], &distances, &*self.paths.get(run)?, inputs.canvas(), self.swings_limbs)
    }

    fn bytes(meeting: &Meeting) -> usize {
        meeting.bytes()
    }
}

#[derive(Hash)]
struct Texturing<'a> {
    pictures: [LayerPicture<'a>; 2],
    meeting: Keyed<Meet<'a>>,
    detail: Number,
    /// Those of the pictures that were matched, unless these are they.
    matched: Option<Keyed<Self>>,
}

impl Stage for Texturing<'_> {
    type Output = Textures;

    fn make(&self, run: Run) -> Result<Textures> {
        let ([from, to], conform) = (cut_out(&self.pictures, run)?, self.pictures[0].plate.conform);
        let (meeting, paths) = (self.meeting.get(run)?, self.meeting.paths.get(run)?);
        let matched = self.matched.as_ref().map(|own| own.get(run)).transpose()?;
        let matched = matched.as_deref().zip(self.matched.as_ref().map(|own| own.pictures[0].plate.conform.encoding));
        let cutouts = ([&*from, &to], conform.encoding);
        Textures::new(run.gpu(), cutouts, (&meeting, &paths), conform.canvas, self.detail.0, matched)
    }

    fn bytes(textures: &Textures) -> usize {
        textures.bytes()
    }
}

#[derive(Hash)]
pub struct Rimmed<'a>(pub Keyed<CleanSets<'a>>, pub Side);

impl Stage for Rimmed<'_> {
    type Output = Image;

    fn make(&self, run: Run) -> Result<Image> {
        let (sets, side) = (&self.0, self.1 as usize);
        let (plate, matte) = (sets.plates[side].get(run)?, LayerMatte::grey(&sets.subjects[side], run)?);
        subject::set::with_rim(run.gpu(), &plate.image, &sets.get(run)?[side], &matte)
    }

    fn bytes(image: &Image) -> usize {
        image.bytes()
    }
}

/// The end whose matte the frame's simply is, if only that is shown.
pub fn matte_at_rest(settings: &Settings, shapes: &[Shape<DomainPoint>]) -> Option<Side> {
    let styles = shapes.iter().map(|shape| &shape.style).filter(|style| style.is_timed()).map(Some).chain([None]);
    let is_end =
        |side: &Side| styles.clone().all(|style| Rates::new(settings, style).shape == glam::Vec3::splat(side.alpha()));
    Side::BOTH.into_iter().find(is_end).filter(|_| settings.view == View::Subject)
}

impl<'a> Stages<'a> {
    /// The layer in the pictures that are drawn, which need not be those that were matched.
    fn drawn_pictures(&self) -> [LayerPicture<'a>; 2] {
        let drawn = |side: Side| LayerPicture {
            plate: self.plates[side as usize].clone(),
            ..self.picture(side, Some(self.layer))
        };
        Side::BOTH.map(drawn)
    }

    fn solid_subjects(&self) -> [Vec<LayerMatte<'a>>; 2] {
        Side::BOTH.map(|side| self.picture(side, Some(LayerId::BACKGROUND)).nearer)
    }

    pub(super) fn sets_behind(&self, subjects: [Vec<LayerMatte<'a>>; 2]) -> Keyed<CleanSets<'a>> {
        Keyed::new(CleanSets { plates: self.plates.clone(), subjects, nearby: self.morph.nearby_sets.clone() })
    }

    /// Those of the morph's subjects, or of the one picture's. None if there is no subject.
    pub(crate) fn clean_sets(&self) -> Result<Option<Keyed<CleanSets<'a>>>> {
        let lone = self.lone_subject(Progress::none())?.map(|own| [own.clone(), own]);
        Ok(lone.or_else(|| self.is_solid().then(|| self.solid_subjects())).map(|subjects| self.sets_behind(subjects)))
    }

    /// What this layer draws where it is warped as a whole picture.
    pub(super) fn solid_plates(&self) -> [DrawnPlate<'a>; 2] {
        let (sets, pictures) = (self.sets_behind(self.solid_subjects()), self.drawn_pictures());
        Side::BOTH.map(|side| {
            let drawn = match (self.morph.settings.set, &self.clean_plate) {
                _ if self.layer != LayerId::BACKGROUND => Drawn::Matched(pictures[side as usize].clone()),
                (Set::Plate, Some(plate)) => return DrawnPlate { input: plate.clone(), drawn: Drawn::Input },
                (Set::From, _) => Drawn::Set(sets.clone(), Side::From),
                (Set::To, _) => Drawn::Set(sets.clone(), Side::To),
                _ => Drawn::Set(sets.clone(), side),
            };
            DrawnPlate { input: self.plates[side as usize].clone(), drawn }
        })
    }

    pub(super) fn matte_at_rest(&self) -> Option<Side> {
        matte_at_rest(&self.morph.settings, &self.shapes)
    }

    fn figure(&self, progress: Progress) -> Result<Figure> {
        let (settings, run, pictures) = (&self.morph.settings, self.run(progress), self.drawn_pictures());
        if let Some(side) = self.matte_at_rest() {
            return Keyed::new(CutOut(pictures[side as usize].clone())).get(run).map(Figure::AtRest);
        }
        let meeting = Keyed::new(Meet { paths: self.own_paths().clone(), swings_limbs: self.morph.decision.is_none() });
        let (paths, rates) = (self.paths(progress)?, self.rates()?);
        let texturing = |pictures: &[LayerPicture<'a>; 2], matched| {
            let detail = Number(settings.color_detail as f32);
            Keyed::new(Texturing { pictures: pictures.clone(), meeting: meeting.clone(), detail, matched })
        };
        let matched = texturing(&self.solved_from().pictures, None);
        let is_other = texturing(&pictures, None).key() != matched.key();
        Ok(Figure::Morphing(Box::new(Solid {
            canvas: self.morph.canvas,
            pose: self.pose(&paths, &rates, progress)?,
            paths,
            cutouts: cut_out(&pictures, run)?,
            textures: texturing(&pictures, is_other.then(|| matched.clone())).get(run)?,
            powers: matched.get(run)?.powers.clone(),
            meeting: meeting.get(run)?,
            rates,
            filter: settings.filter_in_use(),
            prefilter: settings.prefilter,
        })))
    }

    /// Near an end, the view with that picture's set fading from the picture's own pixels.
    fn with_rim(&self, view: Prepared, rates: &RateField) -> Result<Prepared> {
        let plates = self.solid_plates();
        for side in Side::BOTH {
            let gone = rates.cells.values.iter().map(|rates| (rates.shape.x - side.alpha()).abs()).fold(0.0, f32::max);
            if let Drawn::Set(sets, own) = &plates[side as usize].drawn
                && *own == side
                && gone < RIM_FADE
            {
                let rimmed = Keyed::new(Rimmed(sets.clone(), side)).get(self.run(Progress::none()))?;
                let share = 1.0 - gone / RIM_FADE;
                return Ok(Prepared::Faded(self.morph.canvas, side, Image::clone(&rimmed), share, Box::new(view)));
            }
        }
        Ok(view)
    }

    /// These are the background's stages.
    pub(super) fn before_set(&self, figures: Vec<Figure>, progress: Progress) -> Result<Prepared> {
        let (settings, rates, canvas) = (&self.morph.settings, self.rates()?, self.morph.canvas);
        if settings.set == Set::Plate && self.clean_plate.is_none() {
            return Err(Error::Invalid("the set is to be a clean plate, and none is given".to_owned()));
        }
        let plates = self.solid_plates();
        let sets = both(|side| Ok(plates[side as usize].get(self.run(progress.part(0.0..0.5)))?.image.clone()))?;
        let (is_held, progress) = (self.solved_from().is_held, progress.part(0.5..1.0));
        let backdrop = match settings.set {
            Set::From | Set::Plate if is_held => Backdrop::Still(0.0),
            Set::To if is_held => Backdrop::Still(1.0),
            _ => match self.blend(&rates, progress.part(0.0..0.0))? {
                Mixing::Plain { color, .. } if is_held && !settings.keeps_grain() => Backdrop::Still(color),
                _ => Backdrop::View(Box::new(self.warped_plates(progress)?)),
            },
        };
        Ok(Prepared::OfOthers(sets, Box::new(self.with_rim(Prepared::Staged(canvas, figures, backdrop), &rates)?)))
    }

    /// This layer alone, over nothing.
    pub(super) fn alone(&self, progress: Progress) -> Result<Prepared> {
        Ok(Prepared::Staged(self.morph.canvas, vec![self.figure(progress)?], Backdrop::Transparent))
    }

    /// The picture of a morph that has solid subjects, or their matte.
    pub(super) fn staged(&self, progress: Progress) -> Result<Prepared> {
        let (settings, is_alone) = (&self.morph.settings, self.morph.settings.solo_layer().is_some());
        let is_matte = settings.view == View::Subject;
        if is_alone && self.layer == LayerId::BACKGROUND && !is_matte {
            return self.warped(progress);
        }
        let shown =
            self.plan.layers[1..].iter().filter(|layer| self.is_solid() && (!is_alone || layer.id == self.layer));
        let figures =
            shown.map(|layer| self.of_layer(layer.id).figure(progress.part(0.0..0.5))).collect::<Result<_>>()?;
        let has_no_set = matches!(self.plan.layers.last().map(|own| &own.matte), Some(MatteSource::Alpha));
        let backdrop = match settings.set {
            _ if is_matte => Backdrop::Matte,
            set if is_alone || set == Set::Transparent || (has_no_set && set != Set::Plate) => Backdrop::Transparent,
            _ => return self.of_layer(LayerId::BACKGROUND).before_set(figures, progress.part(0.5..1.0)),
        };
        Ok(Prepared::Staged(self.morph.canvas, figures, backdrop))
    }
}
