//! The file of a solved morph's fields, with enough of what they were solved from to tell when they are stale.
//!
//! docs/reference/farm.md gives the layout. Pictures are known by thumbnails and not by hashes, since the same plate differs in
//! its last bits between GPUs, hosts and proxies.

use std::io::{Read, Write};
use std::path::Path;

use glam::{UVec2, Vec2, Vec4};
use xxhash_rust::xxh3::xxh3_64;

use super::given::SavedSubject;
use super::plan::{LayerId, Silhouettes};
use crate::error::{Error, Result};
use crate::guide::{Guide, GuidePair, Side};
use crate::picture::{DomainPoint, PendingFile, Raster};
use crate::solve::VectorGrid;
use crate::subject::{Crop, Silhouette};

const MAGIC: &[u8; 8] = b"HALFWAYF";
/// Version 1 has no solid subject. It is still written for a morph without one, so that older readers can take it.
const VERSION: u32 = 2;
const MOST_LAYERS: u32 = 4096;
/// Five layers on the finest grids take under a hundred megabytes.
const LARGEST_FILE: u64 = 256 << 20;
pub const THUMBNAIL: UVec2 = UVec2::splat(32);

/// What one layer's field was solved from.
#[derive(Clone, Debug, PartialEq)]
pub struct FieldOrigin {
    pub layer: LayerId,
    /// `id=value` for each control of the solve that is not at its default, and `1.id=value` and so on for the
    /// attributes of each curve and mesh.
    pub controls: Vec<String>,
    /// The control points of its guides.
    pub guides: Vec<Guide>,
    /// Luma and two chromas, and the share that is left out of the match.
    pub thumbnails: [Vec<Vec4>; 2],
}

pub struct FieldFile(pub Vec<(FieldOrigin, VectorGrid)>, pub SavedSubject);

impl FieldOrigin {
    /// What has changed since `saved`, if anything has.
    pub fn change_since(&self, saved: &Self) -> Option<String> {
        let differs = |side: &Side| {
            let pairs = self.thumbnails[*side as usize].iter().zip(&saved.thumbnails[*side as usize]);
            let misses: Vec<f32> = pairs
                .map(|(own, saved)| ((*own - *saved).abs() * Vec4::new(1.0, 1.0, 1.0, 0.25)).max_element())
                .collect();
            misses.iter().any(|miss| *miss > 0.06) || misses.iter().sum::<f32>() > 0.004 * misses.len() as f32
        };
        let moved = |(own, saved): (&Guide, &Guide)| {
            own.from.0.distance(saved.from.0).max(own.to.0.distance(saved.to.0)) > 1e-3
        };
        let control = self
            .controls
            .iter()
            .chain(&saved.controls)
            .find(|word| self.controls.contains(word) != saved.controls.contains(word));
        let is_restyled = control.is_some_and(|word| word.starts_with(|first: char| first.is_ascii_digit()));
        let control = control.filter(|_| !is_restyled);
        let is_redrawn =
            is_restyled || self.guides.len() != saved.guides.len() || self.guides.iter().zip(&saved.guides).any(moved);
        (Side::BOTH.into_iter().find(differs).map(|side| format!("the {side:?} picture or its masks")))
            .or_else(|| control.map(|word| format!("the control {}", word.split('=').next().unwrap_or(word))))
            .or_else(|| is_redrawn.then(|| "the guides".to_owned()))
    }
}

fn put_floats(bytes: &mut Vec<u8>, floats: &[f32]) {
    bytes.extend((floats.len() as u32).to_le_bytes());
    bytes.extend(floats.iter().flat_map(|float| float.to_le_bytes()));
}

/// Reads from the front of a file's bytes. None where they end early or make no sense.
struct Cursor<'a>(&'a [u8]);

impl Cursor<'_> {
    fn number(&mut self) -> Option<u32> {
        Some(u32::from_le_bytes(self.0.split_off(..4)?.try_into().ok()?))
    }

    fn floats<const N: usize>(&mut self) -> Option<Vec<[f32; N]>> {
        let length = (self.number()? as usize).checked_mul(4)?;
        let floats: Vec<f32> =
            self.0.split_off(..length)?.as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes)).collect();
        let (groups, rest) = floats.as_chunks();
        (rest.is_empty() && floats.iter().all(|float| float.abs() < 1e3)).then(|| groups.to_vec())
    }

    fn silhouette(&mut self) -> Option<Silhouette> {
        let (crop, cells) = (Crop::from_numbers(*self.floats()?.first()?)?, UVec2::new(self.number()?, self.number()?));
        let values = self.floats::<1>()?.into_flattened();
        let is_sound = cells.to_array().iter().all(|count| (1..=4096).contains(count))
            && values.len() == cells.element_product() as usize;
        is_sound.then_some(Silhouette { crop, logits: Raster { size: cells, values } })
    }

    fn found_layer(&mut self) -> Option<(LayerId, Silhouettes)> {
        Some((LayerId(self.number().filter(|number| *number > 0)?), [self.silhouette()?, self.silhouette()?].into()))
    }

    fn file(&mut self, version: u32) -> Option<FieldFile> {
        let count = self.number().filter(|count| (1..=MOST_LAYERS).contains(count))?;
        let layers = (0..count).map(|_| self.layer()).collect::<Option<_>>()?;
        if version < 2 {
            return Some(FieldFile(layers, SavedSubject::None));
        }
        let found = (0..self.number()?).map(|_| self.found_layer()).collect::<Option<_>>()?;
        Some(FieldFile(layers, SavedSubject::Solid(found)))
    }

    fn layer(&mut self) -> Option<(FieldOrigin, VectorGrid)> {
        let layer = LayerId(self.number().filter(|number| *number < MOST_LAYERS)?);
        let length = self.number()? as usize;
        let controls =
            str::from_utf8(self.0.split_off(..length)?).ok()?.split_whitespace().map(str::to_owned).collect();
        let guide = |[a, b, c, d]: [f32; 4]| GuidePair { from: Vec2::new(a, b), to: Vec2::new(c, d) }.map(DomainPoint);
        let guides = self.floats()?.into_iter().map(guide).collect();
        let thumbnails =
            [self.floats()?, self.floats()?].map(|texels| texels.into_iter().map(Vec4::from).collect::<Vec<Vec4>>());
        let (nodes, extent) = (UVec2::new(self.number()?, self.number()?), Vec2::from(*self.floats()?.first()?));
        let values: Vec<Vec2> = self.floats()?.into_iter().map(Vec2::from).collect();
        let is_sound = thumbnails.iter().all(|texels| texels.len() == THUMBNAIL.element_product() as usize)
            && nodes.to_array().iter().all(|count| (2..=4096).contains(count))
            && values.len() == nodes.element_product() as usize
            && extent.min_element() > 0.0;
        is_sound.then_some((FieldOrigin { layer, controls, guides, thumbnails }, VectorGrid { nodes, extent, values }))
    }
}

impl FieldFile {
    pub fn to_bytes(&self) -> Vec<u8> {
        let version = if matches!(self.1, SavedSubject::None) { 1 } else { VERSION };
        let mut bytes = [&MAGIC[..], &version.to_le_bytes(), &(self.0.len() as u32).to_le_bytes()].concat();
        for (origin, grid) in &self.0 {
            let controls = origin.controls.join(" ");
            bytes.extend([origin.layer.0, controls.len() as u32].map(u32::to_le_bytes).as_flattened());
            bytes.extend(controls.as_bytes());
            let guides: Vec<[Vec2; 2]> = origin.guides.iter().map(|guide| [guide.from.0, guide.to.0]).collect();
            put_floats(&mut bytes, bytemuck::cast_slice(&guides));
            origin.thumbnails.iter().for_each(|texels| put_floats(&mut bytes, bytemuck::cast_slice(texels)));
            bytes.extend(grid.nodes.to_array().map(u32::to_le_bytes).as_flattened());
            put_floats(&mut bytes, &grid.extent.to_array());
            put_floats(&mut bytes, bytemuck::cast_slice(&grid.values));
        }
        if let SavedSubject::Solid(found) = &self.1 {
            bytes.extend((found.len() as u32).to_le_bytes());
            for (layer, silhouettes) in found {
                bytes.extend(layer.0.to_le_bytes());
                for Silhouette { crop, logits } in &**silhouettes {
                    put_floats(&mut bytes, &crop.numbers());
                    bytes.extend(logits.size.to_array().map(u32::to_le_bytes).as_flattened());
                    put_floats(&mut bytes, &logits.values);
                }
            }
        }
        bytes.extend(xxh3_64(&bytes).to_le_bytes());
        bytes
    }

    pub fn from_bytes(bytes: &[u8]) -> std::result::Result<Self, String> {
        let mut cursor = Cursor(bytes.strip_prefix(MAGIC).ok_or("it is not a Halfway field file")?);
        let version = cursor.number();
        if let Some(newer) = version.filter(|version| *version > VERSION) {
            return Err(format!(
                "its format is version {newer}, and this Halfway reads up to {VERSION}: update Halfway"
            ));
        }
        let is_whole = bytes.split_last_chunk().is_some_and(|(content, sum)| xxh3_64(content).to_le_bytes() == *sum);
        let file = version.filter(|_| is_whole).and_then(|version| cursor.file(version));
        file.ok_or_else(|| "the field is damaged or cut short: save it again".to_owned())
    }

    pub fn read(path: &Path) -> Result<Self> {
        let mut bytes = Vec::new();
        let read = std::fs::File::open(path).and_then(|file| file.take(LARGEST_FILE).read_to_end(&mut bytes));
        read.map_err(|error| Error::file(path, error))?;
        Self::from_bytes(&bytes).map_err(|cause| Error::file(path, cause))
    }

    /// A field replaces nothing but another.
    pub fn check_replaceable(path: &Path) -> Result<()> {
        let mut start = Vec::new();
        if std::fs::File::open(path).and_then(|file| file.take(8).read_to_end(&mut start)).is_ok_and(|read| read > 0)
            && start != MAGIC
        {
            return Err(Error::file(path, "this file is not a Halfway field, and is left alone: choose another name"));
        }
        Ok(())
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        Self::check_replaceable(path)?;
        PendingFile::write_with(path, |file| file.write_all(&self.to_bytes()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample() -> FieldFile {
        let thumbnails = [0.1, 0.2].map(|value| vec![Vec4::splat(value); THUMBNAIL.element_product() as usize]);
        let guides = vec![GuidePair { from: Vec2::X, to: Vec2::Y }.map(DomainPoint)];
        let origin = FieldOrigin { layer: LayerId(2), controls: vec!["pin=edges".to_owned()], guides, thumbnails };
        let logits = Raster::from_fn(UVec2::new(3, 2), |cell| cell.x as f32 - 1.0);
        let silhouette = Silhouette { crop: Crop { corner: Vec2::ZERO, size: Vec2::ONE }, logits };
        let found = SavedSubject::Solid(vec![(LayerId(2), [silhouette.clone(), silhouette].into())]);
        FieldFile(
            vec![(origin, VectorGrid::from_fn(UVec2::new(9, 17), Vec2::new(0.5, 1.0), |place| 0.1 * place))],
            found,
        )
    }

    #[test]
    fn a_field_survives_its_file_and_any_damage_is_noticed() {
        let bytes = sample().to_bytes();
        let read = FieldFile::from_bytes(&bytes).unwrap();
        assert!(read.0[0].0 == sample().0[0].0 && read.0[0].1.values == sample().0[0].1.values);
        assert!(read.to_bytes() == bytes);
        for index in (0..bytes.len()).step_by(97).chain(0..40) {
            let mut damaged = bytes.clone();
            damaged[index] ^= 4;
            assert!(
                FieldFile::from_bytes(&damaged).is_err() && FieldFile::from_bytes(&bytes[..index]).is_err(),
                "{index}"
            );
        }
    }

    proptest::proptest! {
        #![proptest_config(crate::reference::seeded(1000))]

        #[test]
        fn a_changed_file_with_a_right_checksum_is_refused_or_sound(
            place in 0..1550_usize,
            word in proptest::sample::select(vec![0, 1, 2, 5, 4096, 1 << 30, u32::MAX, 1_f32.to_bits(), f32::NAN.to_bits()]),
        ) {
            let mut bytes = sample().to_bytes();
            bytes.truncate(bytes.len() - 8);
            // The counts are near the start and before the grid, which is at the end.
            let start = if place < 100 { place } else { bytes.len() - (place - 96) };
            bytes[start..start + 4].copy_from_slice(&word.to_le_bytes());
            bytes.extend(xxh3_64(&bytes).to_le_bytes());
            for (origin, grid) in FieldFile::from_bytes(&bytes).map_or(Vec::new(), |file| file.0) {
                proptest::prop_assert!(grid.at(Vec2::splat(0.4)).is_finite() && origin.change_since(&origin).is_none());
            }
        }
    }
}
