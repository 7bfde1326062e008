//! The files that the arguments name, as a blend at each frame.

use std::ops::RangeInclusive;

use super::guides::{GuideFiles, LandmarkFiles};
use crate::cli::framing::Framing;
use crate::cli::guides::check_places;
use crate::cli::list::ListedPicture;
use crate::cli::scene::Laid;
use crate::error::Result;
use crate::guide::matte_file::Purpose;
use crate::guide::{GuidePair, Shape, Side};
use crate::morph::Engine;
use crate::morph::blend::{self, Blend, BlendFootage, BlendInput, PointKeys, Points, VisitBlend};
use crate::picture::{PixelPoint, Profile};
use crate::settings::Settings;
use crate::setup::Setup;

pub struct BlendFiles<'a> {
    pub engine: &'a Engine,
    pub members: &'a [ListedPicture],
    /// For each member.
    pub guides: &'a [GuideFiles],
    pub framing: Framing,
    /// Every picture is converted to it.
    pub profile: &'a Profile,
    pub settings: &'a Settings,
}

impl BlendFiles<'_> {
    pub fn pictures(&self, frame: f64) -> Result<Vec<Laid>> {
        let lay = |member: &ListedPicture| {
            Laid::picture(self.engine, member.at(frame), self.framing, self.profile, self.settings.fit)
        };
        self.members.iter().map(lay).collect()
    }

    /// In each picture's own frame.
    fn landmarks(&self, pictures: &[Laid], frame: f64) -> Result<Vec<Points>> {
        let path = |(guides, member): (&GuideFiles, &ListedPicture)| {
            guides.landmarks.as_ref().map(|own| own.path(member, frame)).transpose()
        };
        let paths = self.guides.iter().zip(self.members).map(path).collect::<Result<Vec<_>>>()?;
        let files = paths.iter().zip(pictures).map(|(path, laid)| Some((path.as_deref()?, laid.size)));
        blend::read_landmarks(&files.collect::<Vec<_>>())
    }

    /// Landmarks from one file lie on the first frame, and may follow the footage from there. It warns of any that
    /// seem to have been placed on a larger copy of their picture.
    pub fn point_keys(&self) -> Result<Vec<PointKeys>> {
        let (pictures, mut keys) = (self.pictures(1.0)?, Vec::new());
        for ((points, laid), guides) in self.landmarks(&pictures, 1.0)?.into_iter().zip(&pictures).zip(self.guides) {
            let mut setup = Setup::default();
            points.values().for_each(|place| setup.add(&Shape::point(GuidePair::from_fn(|_| *place))));
            check_places(&setup, 1.0, Side::From, &(laid.path.clone(), laid.still.clone()));
            let followed = points.into_keys().filter(|_| matches!(guides.landmarks, Some(LandmarkFiles::File(_))));
            keys.push(followed.map(|feature| (feature, Vec::new())).collect());
        }
        Ok(keys)
    }

    /// Runs `work` on the blend of a frame's `pictures`, with equal weights and as it would be matched on its own.
    pub fn with_blend<T>(&self, pictures: &[Laid], frame: f64, work: impl FnOnce(Blend) -> Result<T>) -> Result<T> {
        let mask = |index: usize| {
            let (clip, frame) = (self.guides[index].mask.as_ref()?, self.members[index].at(frame).1);
            Some(pictures[index].matte(self.engine, (clip, frame), Purpose::Mask, self.framing))
        };
        let masks = (0..pictures.len()).map(|index| mask(index).transpose()).collect::<Result<Vec<_>>>()?;
        let mut inputs = Vec::new();
        for ((laid, mask), mut points) in pictures.iter().zip(&masks).zip(self.landmarks(pictures, frame)?) {
            points.values_mut().for_each(|PixelPoint(place)| *place -= laid.window.low.as_dvec2());
            inputs.push(BlendInput { points, mask: mask.as_ref().map(Laid::source), ..BlendInput::new(laid.source()) });
        }
        work(Blend::new(self.framing.canvas(), inputs, self.settings.clone()))
    }
}

impl BlendFootage for BlendFiles<'_> {
    fn frames(&self) -> RangeInclusive<f64> {
        1.0..=self.members.iter().filter_map(ListedPicture::length).min().unwrap_or(1) as f64
    }

    fn visit(&self, frame: f64, visit: VisitBlend) -> Result<bool> {
        let is_there = |(member, GuideFiles { landmarks, mask }): (&ListedPicture, &GuideFiles)| {
            let (clip, own) = member.at(frame);
            let has_landmarks = landmarks.iter().all(|files| files.path(member, frame).is_ok_and(|path| path.exists()));
            clip.has(own) && mask.iter().all(|mask| mask.has(own)) && has_landmarks
        };
        if !self.members.iter().zip(self.guides).all(is_there) {
            return Ok(false);
        }
        self.with_blend(&self.pictures(frame)?, frame, visit).map(|()| true)
    }
}
