//! OpenEXR. The picture is the display window of the first layer that has colour, or else of a grey one.

mod header;
mod layers;
mod passes;
mod planes;
mod write;

use std::io::Cursor;
use std::ops::Range;
use std::sync::Arc;

use exr::block::reader::ChunksReader;
use exr::meta::MetaData;
use exr::meta::attribute::{IntegerBounds, SampleType};
use exr::meta::header::Header;
use exr::prelude::{Vec2, f16};
use glam::{I64Vec2, IVec2, UVec2, Vec4};
use oxideav_openexr::DecodeOptions;

pub use self::header::{ExrHeader, stored_channels, stored_window};
use self::layers::ExrLayer;
pub use self::passes::{Channel, Pass, read_passes, shared_channels};
pub use self::planes::ExrLayout;
pub use self::write::write;
use super::{Decoded, Origin, Still, Tags};
use crate::picture::format::{Channels, Depth, PixelFormat};
use crate::picture::pixels::{LARGEST_PICTURE_BYTES, Picture, check_size};
use crate::picture::profile::Profile;
use crate::picture::window::Window;

const USUAL_NAMES: [&str; 4] = ["R", "G", "B", "A"];

/// Which pixels of a picture of this `size` a run covers, and how many of the run's lie before them.
fn visible(size: UVec2, start: I64Vec2, length: usize) -> Option<(Range<usize>, usize)> {
    let row = u32::try_from(start.y).ok().filter(|y| *y < size.y)? as usize * size.x as usize;
    let (first, end) = (start.x.max(0), (start.x + length as i64).min(size.x.into()));
    (first < end).then(|| (row + first as usize..row + end as usize, (first - start.x) as usize))
}

fn to_float(stored: SampleType, value: &[u8]) -> f32 {
    match stored {
        SampleType::F16 => f16::from_bits(bytemuck::pod_read_unaligned(value)).to_f32(),
        SampleType::F32 => bytemuck::pod_read_unaligned(value),
        SampleType::U32 => bytemuck::pod_read_unaligned::<u32>(value) as f32,
    }
}

/// Gives `put` each run of samples of one part that lies in `window`: its channel and type, the window's pixels that it
/// covers, and its bytes. Block by block, so that a file of many layers takes no more memory than one.
fn read_runs(
    bytes: &[u8],
    part: usize,
    window: Window,
    mut put: impl FnMut(usize, SampleType, Range<usize>, &[u8]),
) -> Decoded<()> {
    let reader = exr::block::read(Cursor::new(bytes), false)?;
    if reader.headers().get(part).is_none_or(|header| header.max_block_byte_size() > LARGEST_PICTURE_BYTES / 4) {
        return Err("its tiles or rows are larger than any real file's".into());
    }
    let chunks = reader.filter_chunks(false, |_, _, block| block.layer == part && block.level == Vec2(0, 0))?;
    Ok(chunks.decompress_sequential(false, |file, block| {
        let header = &file.headers[part];
        let origin = header::data_window(header).low.as_i64vec2() - window.low.as_i64vec2();
        for line in block.lines(&header.channels) {
            let (at, stored) = (line.location, header.channels.list[line.location.channel].sample_type);
            let start = origin + I64Vec2::new(at.position.0 as i64, at.position.1 as i64);
            if let Some((pixels, skipped)) = visible(window.size(), start, at.sample_count) {
                let sample = stored.bytes_per_sample();
                put(at.channel, stored, pixels.clone(), &line.value[skipped * sample..][..pixels.len() * sample]);
            }
        }
        Ok(())
    })?)
}

fn read_blocks(bytes: &[u8], layer: &ExrLayer, window: Window, picture: &mut Picture) -> Decoded<()> {
    let (pixel, sample) = (picture.format().bytes(), picture.format().depth.bytes());
    read_runs(bytes, layer.part, window, |channel, stored, pixels, values| {
        let row = &mut picture.packed_bytes_mut()[pixels.start * pixel..pixels.end * pixel];
        for target in (0..4).filter(|target| layer.channels[*target] == Some(channel)) {
            for (pixel, value) in row.chunks_exact_mut(pixel).zip(values.chunks_exact(stored.bytes_per_sample())) {
                let float = to_float(stored, value).to_ne_bytes();
                pixel[target * sample..][..sample].copy_from_slice(if sample == 2 { value } else { &float });
            }
        }
    })
}

/// Through a second library, since the first does not read channels of lower resolution.
fn read_subsampled(bytes: &[u8], layer: &ExrLayer, origin: I64Vec2, picture: &mut Picture) -> Decoded<()> {
    let options = DecodeOptions::new().with_max_bytes(LARGEST_PICTURE_BYTES as u64);
    let image = oxideav_openexr::decode_with(bytes, &options.with_part(layer.part as u32).with_layer(&layer.name))?;
    let (floats, width) = (image.pixels(), image.width as usize);
    let (channels, mut line) =
        (floats.len() / width / image.height as usize, Picture::blank(image.width, 1, picture.format())?);
    let color = |own: &[f32]| {
        let [red, green, blue] = [0, 1, 2].map(|channel| own[channel.min(channels - 1)]);
        Vec4::new(red, green, blue, own.get(3).copied().unwrap_or(1.0))
    };
    for (floats, y) in floats.chunks_exact(width * channels).zip(0..) {
        line.store_row(0, &floats.chunks_exact(channels).map(color).collect::<Vec<Vec4>>());
        if let Some((pixels, skipped)) = visible(picture.size(), origin + I64Vec2::new(0, y), width) {
            let pixel = line.format().bytes();
            let row = &mut picture.packed_bytes_mut()[pixels.start * pixel..pixels.end * pixel];
            row.copy_from_slice(&line.row(0)[skipped * pixel..][..row.len()]);
        }
    }
    Ok(())
}

/// Compositing programs write a plate that has no alpha with one of zeros, which would hide it in most other formats.
fn without_empty_alpha(picture: Picture) -> Decoded<Picture> {
    let colors = || (0..picture.height()).flat_map(|y| picture.load_row(y));
    if colors().any(|color| color.w != 0.0) || colors().all(|color| color == Vec4::ZERO) {
        return Ok(picture);
    }
    let mut opaque =
        Picture::blank(picture.width(), picture.height(), PixelFormat::new(picture.format().depth, Channels::Rgb))?;
    (0..picture.height()).for_each(|y| opaque.store_row(y, &picture.load_row(y)));
    Ok(opaque)
}

pub fn read(bytes: Vec<u8>) -> Decoded<Still> {
    read_layer(&bytes, layers::choose, None)
}

/// Its layer of motion vectors in red and green, or else its picture.
pub fn read_vectors(bytes: &[u8]) -> Decoded<Still> {
    read_layer(bytes, |headers| layers::vectors(headers).map_or_else(|| layers::choose(headers), Ok), None)
}

/// In place of the display window, any other. Beyond both of the file's own, their edge repeats.
pub fn read_window(bytes: &[u8], window: Window) -> Decoded<Still> {
    read_layer(bytes, layers::choose, Some(window))
}

fn read_layer(bytes: &[u8], choose: fn(&[Header]) -> Decoded<ExrLayer>, window: Option<Window>) -> Decoded<Still> {
    let headers = MetaData::read_from_buffered(bytes, false)?.headers;
    let layer = choose(&headers)?;
    let (header, shared) = (&headers[layer.part], &headers[layer.part].shared_attributes);
    let sides = |bounds: IntegerBounds| [bounds.size.0, bounds.size.1].map(|side| side.try_into().unwrap_or(u32::MAX));
    let [stored_size, size] = [header.data_window(), shared.display_window].map(sides).map(UVec2::from);
    [stored_size, size].into_iter().try_for_each(|size| check_size(size.x, size.y))?;
    let (window, data) = (window.unwrap_or(Window::whole(size)), header::data_window(header));

    let is_half =
        layer.channels.iter().flatten().all(|index| header.channels.list[*index].sample_type == SampleType::F16);
    let channels = if layer.channels[3].is_some() { Channels::Rgba } else { Channels::Rgb };
    let format = PixelFormat::new(if is_half { Depth::F16 } else { Depth::F32 }, channels);
    let mut picture = Picture::blank(window.size().x, window.size().y, format)?;
    let mut stored = headers.iter().flat_map(|header| &header.channels.list);
    let is_subsampled = layer.is_luminance_chroma || stored.any(|channel| channel.sampling != Vec2(1, 1));
    if is_subsampled {
        read_subsampled(bytes, &layer, data.low.as_i64vec2() - window.low.as_i64vec2(), &mut picture)?;
    } else {
        read_blocks(bytes, &layer, window, &mut picture)?;
    }
    window.repeat_edges(data.union(Window::whole(size)), picture.packed_bytes_mut(), format.bytes());
    let picture = without_empty_alpha(picture)?;

    let names = || header.channels.list.iter().map(|channel| channel.name.to_string()).enumerate();
    let is_shown = |name: &str| match name {
        "Y" | "RY" | "BY" => layer.is_luminance_chroma,
        _ => USUAL_NAMES[..picture.format().channels.order().len()].contains(&name),
    };
    let primaries = shared.chromaticities.map(|own| [own.red, own.green, own.blue, own.white].map(|xy| [xy.0, xy.1]));
    let own = ExrHeader {
        parts: header::parts(bytes, &headers, is_subsampled),
        main: layer.part,
        shown: names().filter(|(_, name)| is_shown(name)).map(|(index, _)| index).collect(),
        corner: IVec2::new(shared.display_window.position.0, shared.display_window.position.1),
        size,
        profile: primaries.map_or(Profile::Standard, Profile::of_primaries),
    };
    let pixel_aspect = Some(shared.pixel_aspect).filter(|aspect| (1e-3..1e3).contains(aspect));
    let (profile, rate) = (own.profile.clone(), own.rate());
    Ok(Still {
        picture,
        tags: Tags { profile, pixel_aspect, rate, origin: Origin::Exr(Arc::new(own)), ..Tags::default() },
    })
}
