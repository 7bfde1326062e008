//! Limbs that a field has left without partners, though each subject has one at about the same place.

use glam::{UVec2, Vec2, Vec3};

use super::pieces::pieces;
use super::walks::Cells;
use crate::guide::{Guide, GuidePair, Side};
use crate::picture::{DomainPoint, Raster};
use crate::solve::VectorGrid;

/// Along the frame's longer side.
const CELLS: f32 = 256.0;
/// In domain units: where a limb begins, and its least length.
const ROOT: f32 = 0.008;
const SHORTEST: f32 = 0.04;

/// Both subjects in the halfway domain of a field.
pub struct Overlay<'a> {
    field: &'a VectorGrid,
    depths: [Raster; 2],
}

/// Its root, its middle and its tip.
type LoneLimb = [Vec2; 3];

impl<'a> Overlay<'a> {
    /// `depths` are the signed distances over each picture.
    pub fn new(depths: &[Raster; 2], field: &'a VectorGrid) -> Self {
        let size = (field.extent * CELLS).ceil().as_uvec2().max(UVec2::ONE);
        let pulled = |(depths, way): (&Raster, f32)| {
            let places = |place: Vec2| depths.at((place + way * field.at(place)) / field.extent);
            Raster::from_fn(size, |cell| places((cell.as_vec2() + 0.5) / CELLS))
        };
        Self { field, depths: [(&depths[0], -1.0), (&depths[1], 1.0)].map(pulled) }
    }

    /// The cells that only one of them covers.
    pub fn apart(&self) -> usize {
        let both = self.depths[0].values.iter().zip(&self.depths[1].values);
        both.filter(|(from, to)| from.max(**to) > 0.0 && from.min(**to) < -ROOT / 2.0).count()
    }

    /// The same as a share of the subjects' mean area.
    pub fn share_apart(&self) -> f32 {
        let covered = self.depths.iter().flat_map(|depths| &depths.values).filter(|depth| **depth > 0.0);
        2.0 * self.apart() as f32 / covered.count().max(1) as f32
    }

    fn lone_limbs(&self, side: usize) -> Vec<LoneLimb> {
        let (own, cells) = (&self.depths[side], Cells { size: self.depths[0].size.as_ivec2(), side: CELLS.recip() });
        let ways = cells.ways_from_shared(own, &self.depths[1 - side]);
        let limb = |piece: Vec<usize>| {
            let most = |values: &[f32]| piece.iter().map(|index| values[*index]).fold(0.0, f32::max);
            let length = most(&ways);
            let across = |way: f32| {
                let near = piece.iter().filter(|index| (ways[**index] - way).abs() < ROOT);
                let sum = near.map(|index| ((own.cell(*index).as_vec2() + 0.5) / CELLS).extend(1.0)).sum::<Vec3>();
                sum.truncate() / sum.z
            };
            (length > SHORTEST.max(3.0 * most(&own.values))).then(|| [ROOT, length / 2.0, length - ROOT].map(across))
        };
        pieces(own, |index| (ROOT..f32::MAX).contains(&ways[index])).into_iter().filter_map(limb).collect()
    }

    /// The middles and the tips of lone limbs that begin near each other and point about the same way.
    pub fn partners(&self) -> Vec<Guide> {
        let (mut others, mut guides) = (self.lone_limbs(1), Vec::new());
        for own in self.lone_limbs(0) {
            let remoteness = |other: &LoneLimb| {
                let (way, theirs) = (own[2] - own[0], other[2] - other[0]);
                let reach = 0.04 + 0.3 * (way.length() + theirs.length());
                own[0].distance(other[0]) / reach + f32::from(way.angle_to(theirs).abs() > 1.6)
            };
            others.sort_by(|first, second| remoteness(second).total_cmp(&remoteness(first)));
            if let Some(other) = others.pop_if(|other| remoteness(other) < 1.0) {
                let in_picture =
                    |side: Side, place: Vec2| DomainPoint(place + (2.0 * side.alpha() - 1.0) * self.field.at(place));
                guides.extend(
                    [1, 2].map(|at| GuidePair::from_fn(|side| in_picture(side, [own, other][side as usize][at]))),
                );
            }
        }
        guides
    }
}
