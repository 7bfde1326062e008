//! One picture that a morph is given.

use std::hash::{Hash, Hasher};

use glam::{UVec2, Vec4};

use super::cache::Key;
use crate::guide::Side;
use crate::picture::{Canvas, Picture, PixelFormat, Placement, Window};

#[derive(Clone)]
pub enum Pixels<'a> {
    InMemory(Picture<&'a [u8]>),
    /// The morph's loader has them, as this side's.
    OnDevice(Side),
    /// Only their fingerprint is left. A stage that is not cached fails with [`Error::Invalid`](crate::Error::Invalid).
    Gone,
}

/// What a picture is, where it lies, and where its pixels are.
#[derive(Clone)]
pub struct Source<'a> {
    pub(super) pixels: Pixels<'a>,
    pub(super) size: UVec2,
    pub format: PixelFormat,
    pub(super) fingerprint: Key,
    /// None for a picture that is scaled onto the canvas as the `fit` control says.
    pub(super) placement: Option<Placement>,
    /// The part of it that is not overscan.
    pub(super) frame: Window,
    /// It is transparent beyond its edges, and is not continued past them.
    pub(super) is_bounded: bool,
    /// Its alpha is 0 everywhere only because it has none. It counts as opaque, and the frame gets that alpha back.
    pub has_void_alpha: bool,
}

/// A picture that leaves no more than this share of the canvas bare was meant to fill it.
const LARGEST_GAP: f64 = 0.01;

impl<'a> Source<'a> {
    pub fn new(picture: Picture<&'a [u8]>, placement: Option<Placement>) -> Self {
        Self::with_fingerprint(picture.fingerprint(), picture, placement)
    }

    /// For a picture whose fingerprint has been taken.
    pub fn with_fingerprint(fingerprint: u128, picture: Picture<&'a [u8]>, placement: Option<Placement>) -> Self {
        let (size, format) = (picture.size(), picture.format());
        Self::of(Pixels::InMemory(picture), size, format, Key::new(fingerprint), placement)
    }

    fn of(
        pixels: Pixels<'a>,
        size: UVec2,
        format: PixelFormat,
        fingerprint: Key,
        placement: Option<Placement>,
    ) -> Self {
        let frame = Window::whole(size);
        Self { pixels, size, format, fingerprint, placement, frame, is_bounded: false, has_void_alpha: false }
    }

    /// For a picture that a host has put in its place. If it leaves the canvas bare somewhere, it ends at its edges.
    pub fn lying_on(self, canvas: Canvas) -> Self {
        let leaves_gap = |Placement { corner, scale }: Placement| {
            let [low, high] = [corner, corner + scale * self.size.as_dvec2()].map(|end| end / canvas.size.as_dvec2());
            low.max_element() > LARGEST_GAP || high.min_element() < 1.0 - LARGEST_GAP
        };
        Self { is_bounded: self.placement.is_some_and(leaves_gap), ..self }
    }

    pub fn with_void_alpha(self, has_void_alpha: bool) -> Self {
        Self { has_void_alpha, ..self }
    }

    /// For a picture that has overscan around this `frame`.
    pub fn with_frame(self, frame: Window) -> Self {
        Self { frame, ..self }
    }

    /// A picture on a GPU, known by the `hash` that [`fingerprint`](crate::picture::fingerprint) made of it.
    pub fn on_device(
        side: Side,
        size: UVec2,
        format: PixelFormat,
        hash: &[Vec4],
        placement: Option<Placement>,
    ) -> Self {
        let fingerprint = Key::new((size, bytemuck::cast_slice::<Vec4, u32>(hash)));
        Self::of(Pixels::OnDevice(side), size, format, fingerprint, placement)
    }

    pub fn size(&self) -> UVec2 {
        self.size
    }

    /// The same picture, laid elsewhere.
    pub fn placed(&self, placement: Placement) -> Self {
        Self { placement: Some(placement), ..self.clone() }
    }

    pub fn without_pixels(&self) -> Source<'static> {
        let Self { pixels: _, size, format, fingerprint, placement, frame, is_bounded, has_void_alpha } = *self;
        Source { pixels: Pixels::Gone, size, format, fingerprint, placement, frame, is_bounded, has_void_alpha }
    }

    /// As a host's render makes it, for which every frame's pixels are new.
    pub(super) fn hashed_anew(&self) -> Self {
        self.picture()
            .map_or_else(|| self.clone(), |picture| Self::new(picture.clone(), self.placement).with_frame(self.frame))
    }

    pub fn has_real_alpha(&self) -> bool {
        self.format.channels.has_alpha() && !self.has_void_alpha
    }

    pub(super) fn picture(&self) -> Option<&Picture<&'a [u8]>> {
        if let Pixels::InMemory(picture) = &self.pixels { Some(picture) } else { None }
    }
}

impl PartialEq for Source<'_> {
    fn eq(&self, other: &Self) -> bool {
        Key::new(self) == Key::new(other)
    }
}

/// The fingerprint stands for the pixels, wherever they are.
impl Hash for Source<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self { pixels: _, size, format, fingerprint, placement, frame, is_bounded, has_void_alpha } = self;
        (size, format, fingerprint, placement, frame, is_bounded, has_void_alpha).hash(state);
    }
}
