//! Reading and writing picture files.

use std::io::{Seek, Write};
use std::path::Path;

use image::{ColorType, DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use super::format::{Channels, Depth, Encoding, PixelFormat};
use super::output::PendingFile;
use super::pixels::{Picture, check_size};
use crate::error::{Error, Result};

pub fn read(path: &Path) -> Result<Picture> {
    decode(path).map_err(|cause| Error::file(path, cause))
}

fn decode(path: &Path) -> std::result::Result<Picture, Box<dyn std::error::Error>> {
    let mut reader = ImageReader::open(path)?.with_guessed_format()?;
    reader.no_limits();
    let premultiplied = reader.format() == Some(ImageFormat::OpenExr);
    let mut decoder = reader.into_decoder()?;
    let (width, height) = decoder.dimensions();
    check_size(width, height)?;
    let orientation = decoder.orientation()?;
    let mut image = DynamicImage::from_decoder(decoder)?;
    image.apply_orientation(orientation);
    let (width, height, color) = (image.width(), image.height(), image.color());
    let (depth, image): (Depth, DynamicImage) =
        match (color.bytes_per_pixel() / color.channel_count(), color.has_alpha()) {
            (1, false) => (Depth::U8, image.into_rgb8().into()),
            (1, true) => (Depth::U8, image.into_rgba8().into()),
            (2, false) => (Depth::U16, image.into_rgb16().into()),
            (2, true) => (Depth::U16, image.into_rgba16().into()),
            (_, false) => (Depth::F32, image.into_rgb32f().into()),
            (_, true) => (Depth::F32, image.into_rgba32f().into()),
        };
    let channels = if color.has_alpha() { Channels::Rgba } else { Channels::Rgb };
    let format = PixelFormat { premultiplied, ..PixelFormat::new(depth, channels) };
    Ok(Picture::from_rows(image.into_bytes(), width, height, (width as usize * format.bytes()) as isize, format)?)
}

fn write_exr(picture: &Picture, file: impl Write + Seek) -> exr::error::UnitResult {
    use exr::prelude::{AnyChannel, AnyChannels, FlatSamples, Image, WritableImage, f16};
    let format = picture.format();
    let channel = |(index, name): (usize, &str)| {
        let pixels = picture.packed_bytes().chunks_exact(format.bytes());
        let samples = pixels.map(|pixel| &pixel[index * format.depth.bytes()..][..format.depth.bytes()]);
        let samples = match format.depth {
            Depth::F16 => {
                FlatSamples::F16(samples.map(|bytes| f16::from_bits(bytemuck::pod_read_unaligned(bytes))).collect())
            }
            _ => FlatSamples::F32(samples.map(bytemuck::pod_read_unaligned).collect()),
        };
        AnyChannel::new(name, samples)
    };
    let channels = ["R", "G", "B", "A"].into_iter().take(format.channels.order().len()).enumerate().map(channel);
    let size = (picture.width() as usize, picture.height() as usize);
    // Scan lines with ZIP are what compositors read fastest.
    let encoding = exr::prelude::Encoding::SMALL_LOSSLESS;
    Image::from_encoded_channels(size, encoding, AnyChannels::sort(channels.collect())).write().to_buffered(file)
}

/// A kind of still picture that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Png,
    Jpeg,
    Tiff,
    Exr,
}

impl FileKind {
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension {
            "png" => Some(Self::Png),
            "jpg" | "jpeg" => Some(Self::Jpeg),
            "tif" | "tiff" => Some(Self::Tiff),
            "exr" => Some(Self::Exr),
            _ => None,
        }
    }

    /// The nearest format to `wanted` that such a file holds.
    pub fn storable(self, wanted: PixelFormat) -> PixelFormat {
        let depth = match (self, wanted.depth) {
            (Self::Jpeg, _) => Depth::U8,
            (Self::Png, Depth::F16 | Depth::F32) => Depth::U16,
            (Self::Exr, Depth::U8 | Depth::U16) | (Self::Tiff, Depth::F16) => Depth::F32,
            (_, depth) => depth,
        };
        let channels = if self != Self::Jpeg && wanted.channels.has_alpha() { Channels::Rgba } else { Channels::Rgb };
        let encoding = if depth.is_float() { Encoding::Linear } else { Encoding::Display };
        PixelFormat { depth, channels, premultiplied: self == Self::Exr, encoding }
    }

    /// Writes a picture whose format is [`Self::storable`].
    pub fn write(self, picture: &Picture, path: &Path) -> Result<()> {
        let color = match (picture.format().depth, picture.format().channels.has_alpha()) {
            (Depth::U8, false) => ColorType::Rgb8,
            (Depth::U8, true) => ColorType::Rgba8,
            (Depth::U16, false) => ColorType::Rgb16,
            (Depth::U16, true) => ColorType::Rgba16,
            (_, false) => ColorType::Rgb32F,
            (_, true) => ColorType::Rgba32F,
        };
        let (bytes, width, height) = (picture.packed_bytes(), picture.width(), picture.height());
        PendingFile::write_with(path, |file| {
            let format = match self {
                Self::Jpeg => {
                    let mut encoder = image::codecs::jpeg::JpegEncoder::new_with_quality(file, 95);
                    return encoder.encode(bytes, width, height, color.into());
                }
                Self::Png => ImageFormat::Png,
                Self::Tiff => ImageFormat::Tiff,
                Self::Exr => return write_exr(picture, file).map_err(|error| std::io::Error::other(error).into()),
            };
            image::write_buffer_with_format(file, bytes, width, height, color, format)
        })
    }
}
