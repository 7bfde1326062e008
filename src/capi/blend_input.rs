//! One picture or clip of a blend, with its weights and points.

use super::arguments::{null, versioned};
use super::clip::{HalfwayClip, Masked};
use super::feed::Feed;
use super::picture::HalfwayPicture;
use crate::error::{Error, Result};
use crate::guide::MOST_POINTS;
use crate::morph::Source;
use crate::morph::blend::{BlendInput, Feature, PointKeys, Points, Weights};
use crate::picture::PixelPoint;

/// One input of a blend. Zero it first.
#[repr(C)]
pub struct HalfwayBlendInput {
    /// Set it to `sizeof(HalfwayBlendInput)`.
    pub struct_size: usize,
    /// A still, or null for a clip.
    pub picture: *const HalfwayPicture,
    /// White where the still stays out of the match. May be null.
    pub mask: *const HalfwayPicture,
    /// Moving footage, in place of `picture` and `mask`.
    pub clip: *const HalfwayClip,
    /// Its part in the shape, in proportion to the other inputs'. A negative one leads away from it.
    pub shape_weight: f64,
    /// The same for the colour.
    pub color_weight: f64,
    /// x and y of each point, as for `halfway_setup_add_pair`. The points at one index are the same feature in all
    /// inputs, and NaN marks one that this input lacks. May be null.
    pub points: *const f64,
    /// How many points there are.
    pub point_count: usize,
    /// If not 0, `points` holds `point_count` points for each frame of the clip in turn.
    pub points_by_frame: u64,
}

/// What an input has beside its pictures.
pub(super) struct InputExtras<'a> {
    weights: Weights,
    /// One set, or one for each frame from `first`.
    places: Vec<&'a [[f64; 2]]>,
    first: Option<f64>,
}

impl InputExtras<'_> {
    fn points_at(&self, frame: f64) -> Points {
        let places = self.places.get(self.first.map_or(0, |first| (frame.round() - first) as usize));
        let numbered = (1..).map(Feature::Point).zip(places.copied().unwrap_or_default());
        let present = numbered.filter(|(_, place)| !place.iter().any(|number| number.is_nan()));
        present.map(|(feature, place)| (feature, PixelPoint((*place).into()))).collect()
    }

    /// One set of points lies on the first frame, and may follow the footage from there.
    pub fn keys(&self) -> PointKeys {
        self.points_at(0.0).into_keys().filter(|_| self.first.is_none()).map(|feature| (feature, Vec::new())).collect()
    }

    pub fn input_at<'s>(&self, frame: f64, Masked { picture, mask }: Masked<Source<'s>>) -> BlendInput<'s> {
        BlendInput { source: picture, weights: self.weights, points: self.points_at(frame), mask }
    }
}

impl HalfwayBlendInput {
    /// # Safety
    /// Its pointers are as the header describes them, for as long as the result lives.
    pub(super) unsafe fn read<'a>(&self, output: &HalfwayPicture) -> Result<(Feed<'a>, InputExtras<'a>)> {
        // SAFETY: by the caller's promise.
        let (clip, source) = unsafe {
            (self.clip.as_ref(), |picture, name| {
                Ok(Source::new(versioned::<HalfwayPicture>(picture, name)?.beside(output)?, None))
            })
        };
        let feed = match clip {
            Some(clip) if self.picture.is_null() && self.mask.is_null() => Feed::Clip(clip, None),
            Some(_) => return Err(Error::Invalid("a clip brings its own pictures and masks".to_owned())),
            None => {
                let mask: Result<_> = (!self.mask.is_null()).then(|| source(self.mask, "mask")).transpose();
                Feed::Still(Box::new(Masked { picture: source(self.picture, "picture")?, mask: mask? }))
            }
        };
        let (frames, count) =
            (clip.and_then(HalfwayClip::frames).filter(|_| self.points_by_frame != 0), self.point_count);
        if count > MOST_POINTS {
            return Err(Error::Invalid(format!("there are {count} points, and the limit is {MOST_POINTS}")));
        }
        let sets = frames.as_ref().map_or(1, |frames| (frames.end() - frames.start()) as usize + 1);
        let places = match count {
            0 => Vec::new(),
            _ if self.points.is_null() => return Err(null("points")),
            // SAFETY: by the caller's promise, and the product is far from overflowing.
            _ => unsafe { std::slice::from_raw_parts(self.points.cast(), sets * count) }.chunks(count).collect(),
        };
        let weights = Weights { shape: self.shape_weight, color: self.color_weight };
        Ok((feed, InputExtras { weights, places, first: frames.map(|frames| *frames.start()) }))
    }
}
