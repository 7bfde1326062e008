//! The channels of an EXR beside its picture: light passes, mattes, depth and ids.

use exr::meta::attribute::{ChannelDescription, SampleType};
use exr::prelude::f16;

use super::header::ExrHeader;
use super::{read_runs, to_float};
use crate::picture::file::Decoded;
use crate::picture::pixels::{LARGEST_PICTURE_BYTES, zeroed};
use crate::picture::window::Window;

/// One channel of a file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Channel {
    pub(super) part: usize,
    pub(super) index: usize,
}

/// The words of a name, in lower case: `objectID_01` has `object` and `id`.
fn words(name: &str) -> Vec<String> {
    let (mut words, mut last) = (Vec::<String>::new(), ' ');
    for letter in name.chars() {
        if letter.is_alphabetic() && (!last.is_alphabetic() || (last.is_lowercase() && letter.is_uppercase())) {
            words.push(String::new());
        }
        words
            .last_mut()
            .filter(|_| letter.is_alphabetic())
            .into_iter()
            .for_each(|word| word.extend(letter.to_lowercase()));
        last = letter;
    }
    words
}

fn names_id_or_depth(word: &str) -> bool {
    const OWNERS: [&str; 16] = [
        "", "object", "obj", "material", "mat", "mtl", "instance", "inst", "prim", "render", "part", "asset", "face",
        "mesh", "shader", "node",
    ];
    ["depth", "crypto", "index"].iter().any(|own| word.contains(own))
        || ["zback", "zfront", "pz"].contains(&word)
        || word.trim_end_matches('s').strip_suffix("id").is_some_and(|owner| OWNERS.contains(&owner))
}

impl ExrHeader {
    pub(super) fn description(&self, channel: Channel) -> &ChannelDescription {
        &self.parts[channel.part].channels[channel.index]
    }

    /// All but those that are written from the picture.
    fn others(&self) -> impl Iterator<Item = Channel> {
        let all = self
            .parts
            .iter()
            .enumerate()
            .flat_map(|(part, own)| (0..own.channels.len()).map(move |index| Channel { part, index }));
        all.filter(|channel| channel.part != self.main || !self.shown.contains(&channel.index))
    }

    /// Its name with its layer's, for which a part's name may stand.
    fn label(&self, channel: Channel) -> String {
        let name = self.description(channel).name.to_string();
        if channel.part == self.main || name.contains('.') {
            name
        } else {
            format!("{}.{name}", self.parts[channel.part].name)
        }
    }

    /// Whether a value between two of its own would be false, as an id's or a depth's is.
    pub fn is_discrete(&self, channel: Channel) -> bool {
        let (label, part) = (self.label(channel), &self.parts[channel.part]);
        let (layer, own) = label.rsplit_once('.').unwrap_or(("", &label));
        // Positions and normals have an X beside their Z.
        let is_beside =
            |other: Channel| self.label(other).eq_ignore_ascii_case(&format!("{}x", &label[..label.len() - 1]));
        let is_z = words(layer) == ["z"] || (own.eq_ignore_ascii_case("z") && !self.others().any(is_beside));
        // A Cryptomatte's coverage has to stay with its ids. Its layers are named in the header.
        let mut attributes = part.attributes.iter().chain(&self.parts[self.main].attributes);
        let is_cryptomatte = attributes.any(|own| {
            own.name.starts_with(b"cryptomatte/")
                && own.name.ends_with(b"/name")
                && layer.as_bytes().starts_with(&own.value)
        });
        self.description(channel).sample_type == SampleType::U32
            || is_z
            || is_cryptomatte
            || words(&label).iter().any(|word| names_id_or_depth(word))
    }

    fn partner(&self, other: &Self, channel: Channel) -> Option<Channel> {
        let label = other.label(channel);
        let alike = self.others().filter(|own| self.parts[own.part].is_plain && self.label(*own) == label);
        alike.min_by_key(|own| self.parts[own.part].name != other.parts[channel.part].name)
    }
}

/// The other channels that all files have, each as every file has it, and the names of the rest in each. Those past the
/// limit for `pixels` of each are among the rest.
pub fn shared_channels(headers: &[Option<&ExrHeader>], pixels: usize) -> (Vec<Vec<Channel>>, Vec<Vec<String>>) {
    const MOST: usize = 1024;
    let (mut shared, mut bytes) = (Vec::new(), 0);
    if let [Some(first), others @ ..] = headers {
        let plain = first.others().take(MOST).filter(|own| first.parts[own.part].is_plain);
        let partners = |own: Channel| others.iter().map(move |other| (*other)?.partner(first, own));
        let sets = plain.filter_map(|own| [Some(own)].into_iter().chain(partners(own)).collect::<Option<Vec<_>>>());
        shared.extend(sets.take_while(|set| {
            // The limit is that for two files.
            bytes += pixels * first.description(set[0]).sample_type.bytes_per_sample() * headers.len().max(2) / 2;
            bytes <= LARGEST_PICTURE_BYTES
        }));
    }
    let rest = |(index, header): (usize, &Option<&ExrHeader>)| {
        let Some(header) = header else { return Vec::new() };
        let left = header.others().filter(|own| shared.iter().all(|set| set[index] != *own));
        // An alpha of zeros, beside a picture that has a real one.
        left.map(|own| header.label(own)).filter(|label| label != "A").collect()
    };
    let rest = headers.iter().enumerate().map(rest).collect();
    (shared, rest)
}

/// One channel's samples over a window, at their own type.
pub struct Pass {
    pub(super) channel: Channel,
    pub(super) stored: SampleType,
    pub(super) bytes: Vec<u8>,
}

impl Pass {
    /// Zeros, for this channel of the file.
    pub fn blank(header: &ExrHeader, channel: Channel, window: Window) -> crate::error::Result<Self> {
        let stored = header.description(channel).sample_type;
        Ok(Self {
            channel,
            stored,
            bytes: zeroed(window.size().element_product() as usize * stored.bytes_per_sample())?,
        })
    }

    fn sample(&self, index: usize) -> &[u8] {
        &self.bytes[index * self.stored.bytes_per_sample()..][..self.stored.bytes_per_sample()]
    }

    fn put(&mut self, index: usize, sample: &[u8]) {
        self.bytes[index * sample.len()..][..sample.len()].copy_from_slice(sample);
    }

    pub fn value(&self, index: usize) -> f32 {
        to_float(self.stored, self.sample(index))
    }

    pub fn set(&mut self, index: usize, value: f32) {
        match self.stored {
            SampleType::F16 => self.put(index, &f16::from_f32(value).to_ne_bytes()),
            SampleType::F32 => self.put(index, &value.to_ne_bytes()),
            SampleType::U32 => self.put(index, &(value.round() as u32).to_ne_bytes()),
        }
    }

    /// Bit for bit, if both have one type.
    pub fn copy(&mut self, index: usize, source: &Self, source_index: usize) {
        if self.stored == source.stored {
            self.put(index, source.sample(source_index));
        } else {
            self.set(index, source.value(source_index));
        }
    }
}

/// These channels of the file that has this header. Beyond its windows, their edge repeats.
pub fn read_passes(bytes: &[u8], header: &ExrHeader, channels: &[Channel], window: Window) -> Decoded<Vec<Pass>> {
    let mut passes = channels.iter().map(|own| Pass::blank(header, *own, window)).collect::<Result<Vec<Pass>, _>>()?;
    for (part, own) in header.parts.iter().enumerate().filter(|(part, _)| channels.iter().any(|own| own.part == *part))
    {
        read_runs(bytes, part, window, |index, stored, pixels, values| {
            for pass in
                passes.iter_mut().filter(|pass| (pass.channel, pass.stored) == (Channel { part, index }, stored))
            {
                pass.bytes[pixels.start * stored.bytes_per_sample()..][..values.len()].copy_from_slice(values);
            }
        })?;
        let known = own.data.union(header.parts[header.main].data).union(Window::whole(header.size));
        for pass in passes.iter_mut().filter(|pass| pass.channel.part == part) {
            window.repeat_edges(known, &mut pass.bytes, pass.stored.bytes_per_sample());
        }
    }
    Ok(passes)
}
