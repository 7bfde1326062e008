//! The channels that go into an EXR, and the window that holds them.

use exr::meta::attribute::{ChannelDescription, SampleType};
use exr::prelude::f16;
use glam::{IVec2, UVec2};

use super::header::ExrPart;
use super::passes::Pass;
use super::{USUAL_NAMES, to_float};
use crate::picture::format::Depth;
use crate::picture::pixels::Picture;
use crate::picture::window::Window;

/// Less than this is a filter's rounding, and does not widen a data window.
const FAINTEST: f32 = 1e-4;

/// What an EXR holds beside a picture and its tags.
#[derive(Clone, Copy)]
pub struct ExrLayout<'a> {
    /// The size of the display window.
    pub size: UVec2,
    /// What the picture and the passes cover.
    pub window: Window,
    /// Channels of the file that the tags are from.
    pub passes: &'a [Pass],
    /// More channels over the window, by name.
    pub added: &'a [(&'static str, Vec<f32>)],
    /// Whether each colour channel that was half in that file is so again.
    pub keeps_halves: bool,
    /// Whether the picture holds places or vectors, which no compression may change.
    pub is_data: bool,
}

/// A channel to write, and where its samples are.
pub struct Plane<'a> {
    pub description: ChannelDescription,
    pub held: SampleType,
    pub bytes: &'a [u8],
    pub step: usize,
}

impl Plane<'_> {
    fn sample(&self, index: usize) -> &[u8] {
        &self.bytes[index * self.step..][..self.held.bytes_per_sample()]
    }

    pub fn append(&self, index: usize, block: &mut Vec<u8>) {
        if self.held == self.description.sample_type {
            block.extend_from_slice(self.sample(index));
        } else {
            block.extend(f16::from_f32(to_float(self.held, self.sample(index))).to_ne_bytes());
        }
    }
}

pub fn color_planes<'a>(picture: &'a Picture, halves_of: Option<&ExrPart>) -> Vec<Plane<'a>> {
    let format = picture.format();
    let held = if format.depth == Depth::F16 { SampleType::F16 } else { SampleType::F32 };
    let plane = |(index, name): (usize, &&str)| {
        let was_half = |own: &ChannelDescription| own.name.eq(name) && own.sample_type == SampleType::F16;
        let written =
            if halves_of.is_some_and(|part| part.channels.iter().any(was_half)) { SampleType::F16 } else { held };
        let bytes = &picture.packed_bytes()[index * format.depth.bytes()..];
        Plane { description: ChannelDescription::named(*name, written), held, bytes, step: format.bytes() }
    };
    USUAL_NAMES[..format.channels.order().len()].iter().enumerate().map(plane).collect()
}

/// The old data window, widened to all that is now in the frame.
pub fn data_window(old: Window, planes: &[Plane], layout: ExrLayout) -> Window {
    let frame = Window::whole(layout.size);
    let Some(old) = old.intersection(layout.window) else { return frame };
    let pixels = (0..frame.high.y)
        .flat_map(|y| (0..frame.high.x).map(move |x| Window { low: IVec2::new(x, y), high: IVec2::new(x + 1, y + 1) }));
    let is_lit = |pixel: Window| {
        planes.iter().any(|own| to_float(own.held, own.sample(layout.window.index(pixel.low))).abs() > FAINTEST)
    };
    pixels.fold(old, |data, pixel| if data.union(pixel) != data && is_lit(pixel) { data.union(pixel) } else { data })
}
