//! Writing EXR, with the attributes, windows and parts of the file that the picture came from.
//!
//! The library only compresses. It would write attributes in a new order each time, and refuse some real timecodes.

use std::io::{Seek, SeekFrom, Write};

use exr::block::{BlockIndex, UncompressedBlock};
use exr::meta::BlockDescription;
use exr::meta::attribute::{ChannelDescription, SampleType};
use exr::meta::attribute::{Compression, LineOrder};
use exr::meta::header::Header;
use exr::prelude::Vec2;
use glam::IVec2;

use super::header::{Attribute, ExrHeader, ExrPart};
use super::planes::{ExrLayout, Plane, color_planes, data_window};
use crate::parallel;
use crate::picture::file::{Decoded, Tags};
use crate::picture::pixels::Picture;
use crate::picture::profile::Profile;
use crate::picture::window::Window;

/// These describe the old file's pixels, or are written anew.
const REPLACED: [&str; 13] = [
    "channels",
    "chromaticities",
    "chunkCount",
    "compression",
    "dataWindow",
    "displayWindow",
    "lineOrder",
    "maxSamplesPerPixel",
    "pixelAspectRatio",
    "preview",
    "tiles",
    "type",
    "version",
];
const OF_COLOR: [&str; 5] =
    ["acesImageContainerFlag", "adoptedNeutral", "colorInteropID", "oiio:ColorSpace", "whiteLuminance"];

/// One part of the new file.
struct Written<'a> {
    planes: Vec<Plane<'a>>,
    data: Window,
    header: Header,
    attributes: Vec<Attribute>,
}

impl<'a> Written<'a> {
    fn new(
        mut planes: Vec<Plane<'a>>,
        old: Option<(&ExrHeader, &ExrPart)>,
        tags: &Tags,
        layout: ExrLayout,
    ) -> Decoded<Self> {
        planes.sort_by(|first, second| first.description.name.cmp(&second.description.name));
        planes.dedup_by(|second, first| first.description.name == second.description.name);
        let placed = old.filter(|(file, _)| file.size == layout.size);
        let data = placed.map_or(layout.window, |(_, part)| data_window(part.data, &planes, layout));
        let is_usable = |own: &Compression| {
            !(matches!(own, Compression::HTJ2K32 | Compression::HTJ2K256)
                || ((layout.is_data || !layout.added.is_empty()) && own.may_loose_data()))
        };
        // Scan lines with ZIP are what compositors read fastest.
        let compression = old.map(|(_, part)| part.compression).filter(is_usable).unwrap_or(Compression::ZIP16);
        let corner = placed.map_or(IVec2::ZERO, |(file, _)| file.corner);
        let channels = planes.iter().map(|plane| plane.description.clone()).collect();
        let header = Header::new("".into(), (data.size().x as usize, data.size().y as usize), channels)
            .with_position(Vec2(corner.x + data.low.x, corner.y + data.low.y))
            .with_encoding(compression, BlockDescription::ScanLines, LineOrder::Increasing);

        let bounds = |name: &str, Window { low, high }: Window| {
            let ends = [corner + low, corner + high - 1].map(|end| end.as_uvec2().to_array());
            Attribute::of_words(name, "box2i", ends.as_flattened())
        };
        let [mut channels, mut method] = [Vec::new(), Vec::new()];
        header.channels.write(&mut channels).and_then(|()| compression.write(&mut method))?;
        let mut attributes = vec![
            Attribute::new("channels", "chlist", channels),
            Attribute::new("compression", "compression", method),
            bounds("dataWindow", data),
            bounds("displayWindow", Window::whole(layout.size)),
            Attribute::new("lineOrder", "lineOrder", [0]),
            Attribute::of_words("pixelAspectRatio", "float", &[tags.pixel_aspect.unwrap_or(1.0).to_bits()]),
        ];
        if let Profile::Primaries(primaries) = tags.profile {
            let words = primaries.map(|xy| xy.map(f32::to_bits));
            attributes.push(Attribute::of_words("chromaticities", "chromaticities", words.as_flattened()));
        }
        let rate = tags.rate.filter(|rate| old.is_none_or(|(file, _)| file.rate() != Some(*rate)));
        attributes.extend(rate.map(|rate| Attribute::of_words("framesPerSecond", "rational", &[rate.0, rate.1])));
        if let Some((file, part)) = old {
            let keeps_color = !layout.is_data && file.profile == tags.profile;
            let kept = |own: &&Attribute| !own.is_among(&REPLACED) && (keeps_color || !own.is_among(&OF_COLOR));
            attributes.extend(part.attributes.iter().filter(kept).cloned());
        }
        attributes.extend(tags.origin.timecode().map(|words| Attribute::of_words("timeCode", "timecode", &words)));
        attributes.push(Attribute::of_words("screenWindowCenter", "v2f", &[0, 0]));
        attributes.push(Attribute::of_words("screenWindowWidth", "float", &[1_f32.to_bits()]));
        // Of two with one name, the first stays.
        attributes.sort_by(|first, second| first.name.cmp(&second.name));
        attributes.dedup_by(|second, first| first.name == second.name);
        Ok(Self { planes, data, header, attributes })
    }

    /// The bytes of the chunk that starts at this row of the data window.
    fn chunk(&self, first: usize, window: Window) -> exr::error::Result<Vec<u8>> {
        let Vec2(width, height) = self.header.layer_size;
        let (rows, mut data, mut bytes) =
            (self.header.compression.scan_lines_per_block().min(height - first), Vec::new(), Vec::new());
        for start in (first..first + rows).map(|row| window.index(self.data.low + IVec2::Y * row as i32)) {
            self.planes
                .iter()
                .for_each(|plane| (start..start + width).for_each(|index| plane.append(index, &mut data)));
        }
        let index =
            BlockIndex { layer: 0, pixel_position: Vec2(0, first), pixel_size: Vec2(width, rows), level: Vec2(0, 0) };
        UncompressedBlock { index, data }
            .compress_to_chunk(std::slice::from_ref(&self.header))?
            .write(&mut bytes, 1)?;
        Ok(bytes)
    }
}

fn parts<'a>(picture: &'a Picture, tags: &Tags, layout: ExrLayout<'a>) -> Decoded<Vec<Written<'a>>> {
    // They come first, so that they take the place of any pass of the same name.
    let main_planes = |halves_of: Option<&ExrPart>| {
        let added = layout.added.iter().map(|(name, values)| Plane {
            description: ChannelDescription::named(*name, SampleType::F32),
            held: SampleType::F32,
            bytes: bytemuck::cast_slice(values),
            step: size_of::<f32>(),
        });
        added.chain(color_planes(picture, halves_of)).collect::<Vec<Plane>>()
    };
    let Some(file) = tags.origin.exr() else {
        return Ok(vec![Written::new(main_planes(None), None, tags, layout)?]);
    };
    let planes = |(index, part): (usize, &ExrPart)| {
        let halves_of = Some(part).filter(|_| layout.keeps_halves && !layout.is_data);
        let mut planes = if index == file.main { main_planes(halves_of) } else { Vec::new() };
        planes.extend(layout.passes.iter().filter(|pass| pass.channel.part == index).map(|pass| {
            let description = file.description(pass.channel).clone();
            Plane { description, held: pass.stored, bytes: &pass.bytes, step: pass.stored.bytes_per_sample() }
        }));
        (!planes.is_empty()).then(|| Written::new(planes, Some((file, part)), tags, layout))
    };
    file.parts.iter().enumerate().filter_map(planes).collect()
}

pub fn write(picture: &Picture, tags: &Tags, layout: ExrLayout, mut file: impl Write + Seek) -> Decoded<()> {
    const LONG_NAMES: u32 = 1 << 10;
    const MANY_PARTS: u32 = 1 << 12;
    let parts = parts(picture, tags, layout)?;
    let has_many = parts.len() > 1;
    let has_long_name = |part: &Written| {
        part.attributes.iter().any(|own| own.name.len().max(own.kind.len()) > 31)
            || part.planes.iter().any(|plane| plane.description.name.bytes().len() > 31)
    };
    let version = 2 | (LONG_NAMES * u32::from(parts.iter().any(has_long_name))) | (MANY_PARTS * u32::from(has_many));
    let mut head = [[0x76, 0x2f, 0x31, 0x01], version.to_le_bytes()].concat();
    for part in &parts {
        let count = Attribute::of_words("chunkCount", "int", &[part.header.chunk_count as u32]);
        let of_many = [count, Attribute::new("type", "string", *b"scanlineimage")];
        head.extend(
            part.attributes.iter().chain(of_many.iter().filter(|_| has_many)).flat_map(Attribute::bytes).chain([0]),
        );
    }
    head.extend(has_many.then_some(0));

    let mut place = head.len() + 8 * parts.iter().map(|part| part.header.chunk_count).sum::<usize>();
    file.seek(SeekFrom::Start(place as u64))?;
    for (part, number) in parts.iter().zip(0_u32..) {
        let firsts: Vec<usize> =
            (0..part.header.layer_size.1).step_by(part.header.compression.scan_lines_per_block()).collect();
        for batch in firsts.chunks(4 * parallel::thread_count()) {
            for chunk in parallel::map(batch.to_vec(), |first| part.chunk(first, layout.window)) {
                let chunk = [&number.to_le_bytes()[..4 * usize::from(has_many)], &chunk?].concat();
                head.extend((place as u64).to_le_bytes());
                place += chunk.len();
                file.write_all(&chunk)?;
            }
        }
    }
    file.rewind()?;
    Ok(file.write_all(&head)?)
}
