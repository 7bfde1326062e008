//! All the ink of one picture on its way into that of the other.

use glam::{UVec2, Vec2};

use super::cutting::parts;
use super::pairing::{PieceGroup, groups};
use super::ring::Piece;
use super::scatter::Scatter;
use super::strand::Strand;
use crate::error::Result;
use crate::parallel;
use crate::progress::Progress;
use crate::solve::VectorGrid;

/// In domain units: how far the one field is smoothed.
const FIELD_BLUR: f32 = 0.02;

pub struct InkFlow {
    pub strands: Vec<Strand>,
}

fn strands_of(pieces: [&[Piece]; 2], group: &PieceGroup, guides: &[[Vec2; 2]], pixel: f32) -> Vec<Strand> {
    let chosen = [0, 1].map(|side| group[side].iter().map(|own| &pieces[side][*own]).collect::<Vec<&Piece>>());
    let many = usize::from(chosen[1].len() > chosen[0].len());
    let Some(single) = chosen[1 - many].first() else {
        return chosen[many].iter().map(|piece| Strand::alone(piece, many)).collect();
    };
    let partners: Vec<(Vec2, f32)> = chosen[many].iter().map(|own| (own.bounds().middle(), own.area())).collect();
    // A letter that turned into another, as an N into a Z, would spin in its word.
    let may_turn = pieces.iter().all(|own| own.len() == 1);
    let is_near = |piece: &Piece, place: Vec2| piece.depth_at(place) > -0.15 * piece.bounds().size().length();
    let strand = |(part, partner): (&Piece, &&Piece)| {
        let ends = if many == 1 { [part, *partner] } else { [*partner, part] };
        let own = guides.iter().filter(|own| is_near(ends[0], own[0]) && is_near(ends[1], own[1]));
        Strand::new(ends, &own.copied().collect::<Vec<_>>(), may_turn, pixel)
    };
    parts(single, &partners).iter().zip(&chosen[many]).map(strand).collect()
}

impl InkFlow {
    /// All is in domain units. A `pixel` is its side.
    pub fn new(pieces: [&[Piece]; 2], guides: &[[Vec2; 2]], pixel: f32, progress: Progress) -> Result<Self> {
        const BATCH: usize = 16;
        let (groups, mut strands) = (groups(pieces, guides, pixel), Vec::new());
        for (index, batch) in groups.chunks(BATCH).enumerate() {
            progress.report((index * BATCH) as f32 / groups.len() as f32)?;
            let made = parallel::map(batch.iter().collect(), |group| strands_of(pieces, group, guides, pixel));
            strands.extend(made.into_iter().flatten());
        }
        Ok(Self { strands })
    }

    /// One smooth field that goes with the strands as well as one can, for whatever needs a field.
    pub fn field(&self, extent: Vec2) -> VectorGrid {
        let paired = self.strands.iter().filter(|own| own.only_side().is_none()).flat_map(Strand::pairs);
        let sample = |[from, to]: [Vec2; 2]| (from.midpoint(to), ((to - from) / 2.0).extend(0.0).extend(0.0));
        let scatter = Scatter::new(&paired.map(sample).collect::<Vec<_>>(), 600, FIELD_BLUR);
        VectorGrid::from_fn(UVec2::splat(33), extent, |place| scatter.first_at(place))
    }

    /// Up to `count` places on the outlines, with their partners, as far as can be from each other and from `taken`.
    pub fn landmarks(&self, taken: &[[Vec2; 2]], count: usize) -> Vec<[Vec2; 2]> {
        let paired = self.strands.iter().filter(|own| own.only_side().is_none());
        let (pairs, mut chosen): (Vec<[Vec2; 2]>, _) = (paired.flat_map(Strand::pairs).collect(), taken.to_vec());
        for _ in 0..count {
            let room = |[from, to]: &[Vec2; 2]| {
                chosen.iter().map(|own| own[0].distance(*from).min(own[1].distance(*to))).fold(2.0 - from.x, f32::min)
            };
            let roomy = pairs.iter().map(|own| (room(own), *own)).filter(|own| own.0 > FIELD_BLUR);
            let next = roomy.max_by(|first, second| first.0.total_cmp(&second.0));
            chosen.extend(next.map(|own| own.1));
        }
        chosen.split_off(taken.len())
    }

    pub fn bytes(&self) -> usize {
        self.strands.iter().map(|own| own.pairs().count() * size_of::<[Vec2; 2]>()).sum()
    }
}
