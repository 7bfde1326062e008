//! All that the artist sets and draws, over time, and its file.

pub mod import;
mod keys;
mod reader;
#[cfg(test)]
mod tests;
mod writer;

use std::io::Write;
use std::path::Path;

use glam::DVec2;
pub use keys::{Keyframe, Keys};

use crate::error::{Error, Result};
use crate::guide::{GuidePair, Shape, text};
use crate::picture::{PendingFile, PixelPoint, sequence};
use crate::settings::{Control, Settings, Style, Table, Value};

/// The newest format, which is the one that is written.
const VERSION: u64 = 3;
/// Follows the place in a keyframe that tracking has set.
const TRACKED: &str = "tracked";
const VERSION_KEY: &str = "halfwaySetup";

/// The controls, guides and regions of a morph, with their keyframes. docs/reference/shapes.md describes its file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Setup {
    pub(crate) settings: Settings,
    /// The numbers among the controls that have keyframes, by id.
    pub(crate) keyed: Vec<(&'static str, Keys<f64>)>,
    /// In each picture's own pixels.
    pub(crate) shapes: Vec<Shape<Keys<DVec2>>>,
}

impl Setup {
    /// Reads a setup file. An error names the place in it and the cause.
    pub fn read(path: &Path) -> Result<Self> {
        reader::parse(&text::read(path)?).map_err(|cause| Error::file(path, cause))
    }

    /// Reads the text of a setup file.
    pub fn parse(text: &str) -> Result<Self> {
        reader::parse(text).map_err(|fault| Error::Invalid(fault.to_string()))
    }

    /// Writes a setup file, whole or not at all. `meaning` at `auto` is written as `on`, so that the file gives one
    /// result on every machine.
    pub fn write(&self, path: &Path) -> Result<()> {
        let (content, limit) = (writer::text(self), text::LARGEST_FILE_MIB);
        if content.len() as u64 > limit << 20 {
            return Err(Error::file(
                path,
                format!("its keyframes would pass the limit of {limit} MiB: split the shot"),
            ));
        }
        PendingFile::write_with(path, |file| file.write_all(content.as_bytes()))
    }

    /// Keeps a slip in a name from putting a setup in a picture's place.
    pub(crate) fn check_name(path: &Path) -> Result<()> {
        (sequence::extension(path) == "json")
            .then_some(())
            .ok_or_else(|| Error::file(path, "a setup is written as .json"))
    }

    /// Gives a control one value for all frames.
    pub(crate) fn set(&mut self, control: &Control, value: Value) {
        self.keyed.retain(|(id, _)| *id != control.id);
        control.set(&mut self.settings, value);
    }

    pub(crate) fn keys_of(&self, id: &str) -> Option<&Keys<f64>> {
        self.keyed.iter().find(|(keyed, _)| *keyed == id).map(|(_, keys)| keys)
    }

    /// The frames of its first and its last keyframe.
    pub(crate) fn keyed_span(&self) -> Option<[f64; 2]> {
        self.keyed.iter().filter_map(|(_, keys)| keys.span()).chain(shapes_span(&self.shapes)).reduce(joined)
    }

    pub(crate) fn add(&mut self, shape: &Shape<PixelPoint>) {
        self.shapes.push(shape.map(|_, place| Keys::Still(place.0)));
    }

    pub(crate) fn settings_at(&self, frame: f64) -> Settings {
        let mut settings = self.settings.clone();
        for control in Settings::controls() {
            if let Some(keys) = self.keys_of(control.id) {
                control.set(&mut settings, Value::Number(keys.at(frame)));
            }
        }
        settings
    }

    /// The key frames of every shape's points that follow the footage. Empty if none does.
    pub(crate) fn followed_keys(&self) -> Vec<Shape<Vec<f64>>> {
        let frames = |_, keys: &Keys<DVec2>| keys.keyframes().iter().map(|key| key.frame).collect();
        let follows = |shape: &Shape<Keys<DVec2>>| self.settings.follows(shape.style.kind);
        let shapes = if self.shapes.iter().any(follows) { &self.shapes[..] } else { &[] };
        shapes.iter().map(|shape| shape.map(frames).emptied_unless(follows(shape))).collect()
    }

    pub(crate) fn shapes_at(&self, frame: f64) -> Vec<Shape<PixelPoint>> {
        self.shapes.iter().map(|shape| shape.map(|_, keys| PixelPoint(keys.at(frame)))).collect()
    }
}

fn joined(own: [f64; 2], other: [f64; 2]) -> [f64; 2] {
    [own[0].min(other[0]), own[1].max(other[1])]
}

fn shapes_span(shapes: &[Shape<Keys<DVec2>>]) -> Option<[f64; 2]> {
    let places = shapes.iter().flat_map(|shape| shape.places.from.iter().chain(&shape.places.to));
    places.filter_map(Keys::span).reduce(joined)
}

/// A shape from the words of its style and its places in each picture, as programs give it.
pub fn described_shape(style: &str, places: GuidePair<&[[f64; 2]]>) -> Result<Shape<PixelPoint>> {
    if ![places.from, places.to].concat().as_flattened().iter().all(|number| number.is_finite()) {
        return Err(Error::Invalid("a point of the shape is not a finite number".to_owned()));
    }
    let places = places.map(|places| places.iter().map(|place| PixelPoint((*place).into())).collect());
    Shape::new(Style::from_words(style.split_whitespace())?, places)
}
