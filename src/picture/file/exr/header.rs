//! What an EXR file says of itself. Attributes are kept as their bytes, so that each comes through, whatever its type.

use std::io::{BufReader, Read};
use std::path::Path;

use exr::meta::MetaData;
use exr::meta::attribute::{ChannelDescription, Compression};
use exr::meta::header::Header;
use glam::{IVec2, UVec2};

use crate::picture::profile::Profile;
use crate::picture::ratio::Ratio;
use crate::picture::window::Window;

#[derive(Clone, Debug)]
pub struct Attribute {
    pub name: Vec<u8>,
    pub kind: Vec<u8>,
    pub value: Vec<u8>,
}

impl Attribute {
    pub fn new(name: &str, kind: &str, value: impl IntoIterator<Item = u8>) -> Self {
        Self { name: name.into(), kind: kind.into(), value: value.into_iter().collect() }
    }

    pub fn of_words(name: &str, kind: &str, words: &[u32]) -> Self {
        Self::new(name, kind, words.iter().flat_map(|word| word.to_le_bytes()))
    }

    pub fn is_among(&self, names: &[&str]) -> bool {
        names.iter().any(|name| name.as_bytes() == self.name)
    }

    /// None at the end of a part's header.
    fn read(rest: &mut &[u8]) -> Option<Self> {
        let mut text = || {
            let own = rest.split_off(..=rest.iter().position(|byte| *byte == 0)?)?;
            Some(own[..own.len() - 1].to_vec()).filter(|own| !own.is_empty())
        };
        let (name, kind) = (text()?, text()?);
        let length = u32::from_le_bytes(rest.split_off(..4)?.try_into().ok()?);
        Some(Self { name, kind, value: rest.split_off(..length as usize)?.to_vec() })
    }

    pub fn bytes(&self) -> Vec<u8> {
        [&self.name[..], &[0], &self.kind, &[0], &(self.value.len() as u32).to_le_bytes(), &self.value].concat()
    }
}

#[derive(Debug)]
pub struct ExrPart {
    pub name: String,
    pub attributes: Vec<Attribute>,
    pub compression: Compression,
    pub data: Window,
    pub channels: Vec<ChannelDescription>,
    /// Whether its channels can be read one by one: it is flat, and nothing in the file is subsampled.
    pub is_plain: bool,
}

#[derive(Debug)]
pub struct ExrHeader {
    pub(super) parts: Vec<ExrPart>,
    /// The part that the picture is from.
    pub(super) main: usize,
    /// That part's channels which are the picture's under their usual names.
    pub(super) shown: Vec<usize>,
    /// The display window's corner and size.
    pub(super) corner: IVec2,
    pub(super) size: UVec2,
    pub(super) profile: Profile,
}

/// A part's data window, counted from its display window.
pub fn data_window(header: &Header) -> Window {
    let (data, display) = (header.data_window(), header.shared_attributes.display_window);
    let low =
        IVec2::new(data.position.0, data.position.1).saturating_sub(IVec2::new(display.position.0, display.position.1));
    Window { low, high: low.saturating_add(IVec2::new(data.size.0 as i32, data.size.1 as i32)) }
}

/// The data window of an EXR's picture, from its header alone. None for any other file.
pub fn stored_window(path: &Path) -> Option<Window> {
    stored_header(path).as_ref().map(data_window)
}

/// The names and the types of the channels beside a file's picture and in it, from its header alone.
pub fn stored_channels(path: &Path) -> Option<String> {
    stored_header(path).map(|own| format!("{:?}", own.channels.list))
}

fn stored_header(path: &Path) -> Option<Header> {
    let file = BufReader::new(std::fs::File::open(path).ok()?.take(64 << 20));
    let headers = crate::panics::contain(|| MetaData::read_from_buffered(file, false)).ok()?.ok()?.headers;
    Some(headers[super::layers::choose(&headers).ok()?.part].clone())
}

pub fn parts(file: &[u8], headers: &[Header], is_subsampled: bool) -> Vec<ExrPart> {
    let mut rest = file.get(8..).unwrap_or_default();
    let part = |header: &Header| ExrPart {
        name: header.own_attributes.layer_name.as_ref().map(ToString::to_string).unwrap_or_default(),
        attributes: std::iter::from_fn(|| Attribute::read(&mut rest)).collect(),
        compression: header.compression,
        data: data_window(header),
        channels: header.channels.list.to_vec(),
        is_plain: !header.deep && !is_subsampled,
    };
    headers.iter().map(part).collect()
}

impl ExrHeader {
    /// The picture's data window, if it reaches beyond the display window.
    pub fn overscan(&self) -> Option<Window> {
        Some(self.parts[self.main].data).filter(|data| data.union(Window::whole(self.size)) != Window::whole(self.size))
    }

    pub fn has_channels_of(&self, other: &Self) -> bool {
        self.main == other.main
            && self.parts.iter().map(|part| &part.channels).eq(other.parts.iter().map(|part| &part.channels))
    }

    fn pair(&self, name: &str) -> Option<[u32; 2]> {
        let attribute = self.parts[self.main].attributes.iter().find(|own| own.is_among(&[name]))?;
        Some(<[[u8; 4]; 2]>::try_from(attribute.value.as_chunks().0).ok()?.map(u32::from_le_bytes))
    }

    pub fn timecode(&self) -> Option<[u32; 2]> {
        self.pair("timeCode")
    }

    pub(super) fn rate(&self) -> Option<Ratio> {
        self.pair("framesPerSecond")
            .and_then(|[frames, seconds]| Ratio::of_rate(f64::from(frames) / f64::from(seconds)))
    }
}
