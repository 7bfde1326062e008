//! TIFF. Of several pages, the first that is not a preview.

use std::io::{Cursor, Seek, Write};

use bytemuck::Pod;
use glam::UVec2;
use image::metadata::Orientation;
use tiff::decoder::{Decoder, Limits};
use tiff::encoder::colortype::{self, ColorType};
use tiff::encoder::{Rational, TiffEncoder, TiffValue};
use tiff::tags::{CompressionMethod, ExtraSamples, ResolutionUnit, Tag};
use tiff_reader::{ColorModel, ExtraSample, Ifd, OpenOptions, RasterLayout, TagValue, TiffFile};

use super::samples::{SampleModel, Samples};
use super::tags::pixel_aspect;
use super::{Decoded, Still, Tags, icc, jpeg};
use crate::picture::format::Depth;
use crate::picture::pixels::{LARGEST_PICTURE_BYTES, Picture, check_size, zeroed};
use crate::picture::profile::Profile;
use crate::picture::ratio::Ratio;

const UNSIGNED: u16 = 1;
const SIGNED: u16 = 2;
const FLOAT: u16 = 3;

fn number(page: &Ifd, tag: Tag) -> Option<u64> {
    page.tag(tag.to_u16())?.value.as_u64()
}

/// Samples at the nearest depth that a picture has. Signed integers run from black at their lowest.
fn to_depth(mut bytes: Vec<u8>, layout: &RasterLayout) -> Decoded<(Vec<u8>, Depth)> {
    if layout.sample_format == SIGNED {
        let top = if cfg!(target_endian = "big") { 0 } else { layout.bytes_per_sample - 1 };
        bytes.chunks_exact_mut(layout.bytes_per_sample).for_each(|sample| sample[top] ^= 0x80);
    }
    Ok(match (layout.sample_format, layout.bits_per_sample) {
        (UNSIGNED | SIGNED, 8) => (bytes, Depth::U8),
        (UNSIGNED | SIGNED, 16) => (bytes, Depth::U16),
        (UNSIGNED | SIGNED, 32) => {
            let narrowed = |wide: &[u8; 4]| ((u32::from_ne_bytes(*wide) >> 16) as u16).to_ne_bytes();
            (bytes.as_chunks().0.iter().flat_map(narrowed).collect(), Depth::U16)
        }
        (FLOAT, 32) => (bytes, Depth::F32),
        (FLOAT, 64) => {
            let narrowed = |wide: &[u8; 8]| (f64::from_ne_bytes(*wide) as f32).to_ne_bytes();
            (bytes.as_chunks().0.iter().flat_map(narrowed).collect(), Depth::F32)
        }
        (_, bits) => return Err(format!("samples of {bits} bits are not supported").into()),
    })
}

/// The samples as they are stored, through the other library. The first would need an older `half` than the shader
/// compiler's for half floats, and would leave threads in the host for JPEG.
fn read_stored(bytes: &[u8], page: usize) -> Decoded<Vec<u8>> {
    let mut limits = Limits::default();
    (limits.decoding_buffer_size, limits.intermediate_buffer_size) = (LARGEST_PICTURE_BYTES, bytes.len());
    let mut decoder = Decoder::new(Cursor::new(bytes))?.with_limits(limits);
    decoder.seek_to_image(page)?;
    let layout = decoder.image_buffer_layout()?;
    if layout.complete_len > LARGEST_PICTURE_BYTES {
        return Err("it has too many channels".into());
    }
    let (size, block) = (UVec2::from(decoder.dimensions()?), UVec2::from(decoder.chunk_dimensions()));
    let blocks = UVec2::new(size.x.div_ceil(block.x), size.y.div_ceil(block.y));
    let pixel = layout.complete_len / size.element_product() as usize;
    let (part, mut stored) = (pixel / layout.planes, zeroed(layout.complete_len)?);
    // Block by block, since the library fails on a whole picture of tiled planes.
    for index in 0..blocks.element_product() * layout.planes as u32 {
        let corner = UVec2::new(index % blocks.x, index / blocks.x % blocks.y) * block;
        let (plane, width) = ((index / blocks.element_product()) as usize, block.x.min(size.x - corner.x) as usize);
        let mut samples = decoder.read_chunk(index)?;
        for (row, y) in
            samples.as_buffer(0).as_bytes().chunks_exact(width * part).take(block.y as usize).zip(corner.y..size.y)
        {
            let pixels = stored[(y * size.x + corner.x) as usize * pixel..].chunks_exact_mut(pixel);
            pixels
                .zip(row.chunks_exact(part))
                .for_each(|(pixel, own)| pixel[plane * part..][..part].copy_from_slice(own));
        }
    }
    Ok(stored)
}

/// One bit a pixel, as bytes. The library has made black of the zeros.
fn read_fax(bytes: &[u8], page: usize, size: UVec2) -> Decoded<Vec<u8>> {
    let mut decoder = Decoder::new(Cursor::new(bytes))?;
    decoder.seek_to_image(page)?;
    let mut bits = decoder.read_image()?;
    let (bits, width) = (bits.as_buffer(0), size.x as usize);
    let row = |bits: &[u8]| (0..width).map(|x| 255 * (bits[x / 8] >> (7 - x % 8) & 1)).collect::<Vec<u8>>();
    Ok(bits.as_bytes().chunks_exact(width.div_ceil(8)).flat_map(row).collect())
}

pub fn read(bytes: Vec<u8>) -> Decoded<Still> {
    let options =
        OpenOptions { block_cache_bytes: 0, decode_output_bytes: LARGEST_PICTURE_BYTES, ..Default::default() };
    let (file_length, file) = (bytes.len() as u64, TiffFile::from_bytes_with_options(bytes, options)?);
    let index =
        file.ifds().iter().position(|page| number(page, Tag::NewSubfileType).unwrap_or(0) & 1 == 0).unwrap_or(0);
    let page = file.ifd(index)?;
    let size = UVec2::new(page.width(), page.height());
    check_size(size.x, size.y)?;
    let blocks =
        page.strip_offsets().zip(page.strip_byte_counts()).or(page.tile_offsets().zip(page.tile_byte_counts()));
    let (starts, lengths) = blocks.unwrap_or_default();
    if starts.into_iter().zip(lengths).any(|(start, length)| start.saturating_add(length) > file_length) {
        return Err("it is cut short".into());
    }
    let (format, bits) = (page.sample_format()?.first().copied(), page.bits_per_sample()?.first().copied());
    let is_whole_bytes = format == Some(UNSIGNED) && matches!(bits, Some(8 | 16));
    let (model, keeps_profile) = match page.color_model()? {
        ColorModel::Grayscale { .. } | ColorModel::TransparencyMask => (SampleModel::Grey, true),
        ColorModel::Cmyk { .. } if is_whole_bytes => (SampleModel::Cmyk, true),
        ColorModel::Cmyk { .. } | ColorModel::Separated { .. } => {
            return Err("its inks are not CMYK of 8 or 16 bits".into());
        }
        ColorModel::CieLab { .. } => (SampleModel::Rgb, false),
        _ => (SampleModel::Rgb, true),
    };
    let stored = |depth: Depth| read_stored(file.raw_bytes().unwrap_or_default(), index).map(|bytes| (bytes, depth));
    let is_jpeg = page.compression() == CompressionMethod::ModernJPEG.to_u16() && bits == Some(8);
    let (mut bytes, depth) = match model {
        _ if page.compression() == CompressionMethod::Fax4.to_u16() => {
            (read_fax(file.raw_bytes().unwrap_or_default(), index, size)?, Depth::U8)
        }
        _ if is_jpeg => stored(Depth::U8)?,
        _ if (format, bits) == (Some(FLOAT), Some(16)) => stored(Depth::F16)?,
        SampleModel::Cmyk => to_depth(file.read_image_bytes(index)?, &page.raster_layout()?)?,
        _ => to_depth(file.read_decoded_image_bytes(index)?, &page.decoded_raster_layout()?)?,
    };
    if is_jpeg && matches!(page.color_model()?, ColorModel::YCbCr { .. }) {
        bytes.as_chunks_mut().0.iter_mut().for_each(|pixel| *pixel = jpeg::from_luma_and_chroma(*pixel));
    }

    // Old writers do not say that a last channel is alpha. Photoshop's spare channels are not.
    let (extras, channels) = (page.extra_samples()?, bytes.len() / depth.bytes() / size.element_product() as usize);
    let is_alpha = |extra: &ExtraSample| matches!(extra, ExtraSample::AssociatedAlpha | ExtraSample::UnassociatedAlpha);
    let is_unsaid = number(page, Tag::ExtraSamples).is_none() && channels == model.channels() + 1;
    let alpha = extras.iter().position(is_alpha).or(is_unsaid.then_some(0));
    let orientation = number(page, Tag::Orientation).and_then(|code| Orientation::from_exif(code.try_into().ok()?));
    let icc = page.tag(Tag::IccProfile.to_u16()).and_then(|tag| tag.value.as_bytes()).filter(|_| keeps_profile);
    let density = |tag: Tag| match &page.tag(tag.to_u16())?.value {
        TagValue::Rational(values) => values.first().map(|[above, below]| f64::from(*above) / f64::from(*below)),
        other => other.as_f64(),
    };
    let [across, down] = [Tag::XResolution, Tag::YResolution].map(density);
    icc::profiled(Samples {
        pixel_aspect: down.zip(across).and_then(|(width, height)| pixel_aspect(width, height)),
        alpha: alpha.map(|index| model.channels() + index).filter(|channel| *channel < channels),
        premultiplied: alpha.and_then(|index| extras.get(index)) == Some(&ExtraSample::AssociatedAlpha),
        icc: icc.map(<[u8]>::to_vec),
        orientation: orientation.unwrap_or(Orientation::NoTransforms),
        ..Samples::new(bytes, size, depth, model, channels)
    })
}

fn write_as<Color: ColorType<Inner: Pod>>(picture: &Picture, tags: &Tags, file: impl Write + Seek) -> Decoded<()>
where
    [Color::Inner]: TiffValue,
{
    let mut encoder = TiffEncoder::new(file)?;
    let mut page = encoder.new_image::<Color>(picture.width(), picture.height())?;
    if picture.format().channels.has_alpha() {
        page.encoder().write_tag(Tag::ExtraSamples, ExtraSamples::UnassociatedAlpha.to_u16())?;
    }
    if let Some(Ratio(width, height)) = tags.pixel_shape(1 << 16) {
        page.resolution(ResolutionUnit::Inch, Rational { n: 72, d: 1 });
        page.y_resolution(Rational { n: 72 * width, d: height });
    }
    if let Profile::Icc(bytes) = &tags.profile {
        page.encoder().write_tag(Tag::IccProfile, &bytes[..])?;
    }
    let mut rest = picture.packed_bytes();
    while let Some(strip) = rest.split_off(..page.next_strip_sample_count() as usize * size_of::<Color::Inner>())
        && !strip.is_empty()
    {
        page.write_strip(&bytemuck::pod_collect_to_vec::<u8, Color::Inner>(strip))?;
    }
    Ok(page.finish()?)
}

pub fn write(picture: &Picture, tags: &Tags, file: impl Write + Seek) -> Decoded<()> {
    let write = match (picture.format().depth, picture.format().channels.has_alpha()) {
        (Depth::U8, false) => write_as::<colortype::RGB8>,
        (Depth::U8, true) => write_as::<colortype::RGBA8>,
        (Depth::U16, false) => write_as::<colortype::RGB16>,
        (Depth::U16, true) => write_as::<colortype::RGBA16>,
        (_, false) => write_as::<colortype::RGB32Float>,
        (_, true) => write_as::<colortype::RGBA32Float>,
    };
    write(picture, tags, file)
}
