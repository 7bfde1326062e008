//! How a pixel is laid out in memory, and what its values mean.

/// The type of each channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Depth {
    /// 0 to 255.
    U8,
    /// 0 to 65535.
    U16,
    /// 16-bit float.
    F16,
    /// 32-bit float.
    F32,
}

impl Depth {
    pub(crate) fn bytes(self) -> usize {
        match self {
            Self::U8 => 1,
            Self::U16 | Self::F16 => 2,
            Self::F32 => 4,
        }
    }

    pub(crate) fn is_float(self) -> bool {
        matches!(self, Self::F16 | Self::F32)
    }
}

/// The channels of a pixel, in memory order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Channels {
    /// Red, green, blue, alpha.
    Rgba,
    /// Blue, green, red, alpha.
    Bgra,
    /// Red, green, blue; opaque.
    Rgb,
    /// Alpha alone; black.
    Alpha,
}

impl Channels {
    /// Where each stored channel stands in RGBA.
    pub(crate) const fn order(self) -> &'static [usize] {
        match self {
            Self::Rgba => &[0, 1, 2, 3],
            Self::Bgra => &[2, 1, 0, 3],
            Self::Rgb => &[0, 1, 2],
            Self::Alpha => &[3],
        }
    }

    pub(crate) fn has_alpha(self) -> bool {
        self != Self::Rgb
    }
}

/// How values relate to light.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// Already perceptual: sRGB, video or log.
    Display,
    /// Proportional to light.
    Linear,
}

/// Everything that it takes to read a pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct PixelFormat {
    /// The type of each channel, in the machine's byte order.
    pub depth: Depth,
    /// The channels and their order.
    pub channels: Channels,
    /// Whether colour is already multiplied by alpha.
    pub premultiplied: bool,
    /// How values relate to light.
    pub encoding: Encoding,
}

impl PixelFormat {
    /// The usual format at this depth: floats linear and premultiplied, integers display-encoded and straight.
    pub fn new(depth: Depth, channels: Channels) -> Self {
        let encoding = if depth.is_float() { Encoding::Linear } else { Encoding::Display };
        Self { depth, channels, premultiplied: depth.is_float(), encoding }
    }

    pub(crate) fn bytes(self) -> usize {
        self.depth.bytes() * self.channels.order().len()
    }

    /// Whether colour has yet to be multiplied by an alpha that is stored beside it.
    pub(crate) fn is_straight(self) -> bool {
        !self.premultiplied && self.channels.has_alpha()
    }
}
