//! The formats of images.

use ash::vk;

/// All have four channels, since a fetch costs the same for one or four.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Unorm8,
    Unorm16,
    Half,
    Float,
    /// Unsigned 32-bit words, for two packed values a channel.
    Words,
}

impl Format {
    pub(super) fn raw(self) -> vk::Format {
        match self {
            Self::Unorm8 => vk::Format::R8G8B8A8_UNORM,
            Self::Unorm16 => vk::Format::R16G16B16A16_UNORM,
            Self::Half => vk::Format::R16G16B16A16_SFLOAT,
            Self::Float => vk::Format::R32G32B32A32_SFLOAT,
            Self::Words => vk::Format::R32G32B32A32_UINT,
        }
    }

    pub fn texel_bytes(self) -> usize {
        match self {
            Self::Unorm8 => 4,
            Self::Unorm16 | Self::Half => 8,
            Self::Float | Self::Words => 16,
        }
    }

    /// How images of this format are used, and the format features that this takes.
    pub(super) fn usage(self) -> (vk::ImageUsageFlags, vk::FormatFeatureFlags) {
        use vk::{FormatFeatureFlags as Feature, ImageUsageFlags as Usage};
        let (usage, features) = match self {
            Self::Float => {
                (Usage::STORAGE | Usage::COLOR_ATTACHMENT, Feature::STORAGE_IMAGE | Feature::COLOR_ATTACHMENT)
            }
            Self::Words => (Usage::STORAGE, Feature::STORAGE_IMAGE),
            _ => (Usage::empty(), Feature::empty()),
        };
        (
            usage | Usage::SAMPLED | Usage::TRANSFER_SRC | Usage::TRANSFER_DST,
            features | Feature::SAMPLED_IMAGE | Feature::TRANSFER_SRC | Feature::TRANSFER_DST,
        )
    }
}
