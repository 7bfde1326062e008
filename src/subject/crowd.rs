//! Telling several subjects in one picture apart. A click anywhere on one has the whole of it as its largest reading.

use glam::IVec2;

use super::deciding::decided;
use super::outlining::{clicks_in, on_cells, silhouette};
use super::pieces::{extremes, pieces};
use super::rough::Rough;
use super::silhouette::{Crop, OUTSIDE, Silhouette};
use crate::error::Result;
use crate::meaning::{self, Descriptors};
use crate::network::sam::Prompt;
use crate::network::{Features, Model, Sam};
use crate::picture::Raster;

const MOST_SUBJECTS: usize = 4;
const MOST_CLICKS: usize = 7;
/// A thing with less than this share of the largest one's area belongs to the set.
const LEAST_SIZE: f32 = 0.22;
/// A reading counts if the network is this sure of it, and this much of it lies in the rough mask.
const LEAST_SURENESS: f32 = 0.45;
const LEAST_INSIDE: f32 = 0.6;
/// Together the subjects explain at least this share of the rough mask. Otherwise they are parts of one thing.
const LEAST_EXPLAINED: f32 = 0.6;
/// Things that touch are two subjects only if they are this much alike, as two people are, and a horse and rider not.
const KINDRED: f32 = 0.55;

fn shared(first: &Raster, second: &Raster) -> f32 {
    first.values.iter().zip(&second.values).map(|(own, other)| own * other).sum::<f32>() / first.values.len() as f32
}

/// The pieces of the rough mask that are large enough to be subjects.
fn large_pieces(Rough { crowd, .. }: &Rough) -> Vec<Vec<usize>> {
    let mut all = pieces(crowd, |index| crowd.values[index] > 0.0);
    let largest = all.first().map_or(0, Vec::len);
    all.retain(|piece| piece.len() as f32 >= LEAST_SIZE * largest as f32);
    all
}

pub(super) fn stand_apart(rough: &Rough) -> bool {
    large_pieces(rough).len() > 1
}

/// All that may be a subject, as one.
pub fn whole(rough: &Rough) -> Rough {
    let mut mask = Raster::from_fn(rough.crowd.size, |_| 0.0);
    large_pieces(rough).into_iter().flatten().for_each(|index| mask.values[index] = 1.0);
    rough.of(&mask)
}

/// Each subject's rough mask, the largest first. It is empty unless there are several.
pub fn members(
    sam: &Model<Sam>,
    (encoded, crop): (&Features, Crop),
    whole: &Rough,
    picture: &Descriptors,
) -> Result<Vec<Rough>> {
    let (mut left, mut found) = (whole.mask.clone(), Vec::<Raster>::new());
    for _ in 0..MOST_CLICKS {
        if extremes(&left, 1, -1.0).mean() < 0.015 * whole.mask.mean().max(0.05) {
            break;
        }
        let place = clicks_in(whole, &left, 1)[0];
        let readings = sam.decode(encoded, &[vec![Prompt::Inside(crop.share_of(place))]])?;
        let sure = readings
            .iter()
            .filter(|own| own.sureness > LEAST_SURENESS)
            .map(|own| on_cells(&Silhouette { crop, logits: decided(silhouette(own, crop).logits) }, whole));
        let inside = sure.filter(|own| shared(own, &whole.mask) > LEAST_INSIDE * own.mean());
        let thing = inside.max_by(|first, second| first.mean().total_cmp(&second.mean()));
        let (around, cell) =
            (thing.as_ref().map(|own| extremes(own, 1, 1.0)), whole.rectangle[1] / left.size.as_vec2());
        for (index, own) in left.values.iter_mut().enumerate() {
            let is_tried = ((whole.place(index) - place) / cell).length() < 2.1;
            *own *= f32::from(!is_tried && around.as_ref().is_none_or(|around| around.values[index] < 0.3));
        }
        found.extend(thing);
    }
    found.sort_by(|first, second| second.mean().total_cmp(&first.mean()));
    let (least, mut members) = (LEAST_SIZE * found.first().map_or(0.0, Raster::mean), Vec::<Raster>::new());
    for thing in found.into_iter().filter(|own| own.mean() > least) {
        let is_part_of = |other: &Raster| {
            let kinship =
                || meaning::kinship([picture; 2], [&Rough::patches(&thing, picture), &Rough::patches(other, picture)]);
            let edge = shared(&extremes(&thing, 1, 1.0), other) / thing.mean();
            shared(&thing, other) > 0.25 * thing.mean() || (edge > 0.05 && kinship() < KINDRED)
        };
        if members.len() < MOST_SUBJECTS && !members.iter().any(is_part_of) {
            members.push(thing);
        }
    }
    let explained: f32 = members.iter().map(|own| shared(&extremes(own, 1, 1.0), &whole.mask)).sum();
    let is_crowd = members.len() > 1 && explained > LEAST_EXPLAINED * whole.mask.mean();
    let rough = |thing: &Raster| whole.of(&Raster::from_fn(thing.size, |cell| f32::from(thing.of(cell) > 0.4)));
    Ok(members.iter().filter(|_| is_crowd).map(rough).collect())
}

/// Each keeps only what lies near its own rough mask, and that it has a better claim to than any other. They lie on
/// the same cells.
pub fn parted(all: &[Silhouette], roughs: &[Rough]) -> Vec<Silhouette> {
    /// What a rough mask adds to a claim, as a logit.
    const SAY: f32 = 16.0;
    let claim = |(Silhouette { crop, logits }, rough): (&Silhouette, &Rough)| {
        let (around, inside) = (extremes(&rough.mask, 3, 1.0), rough.mask.blurred(1.0));
        let share =
            |cell: IVec2| (crop.corner + logits.middle(cell) * crop.size - rough.rectangle[0]) / rough.rectangle[1];
        let near =
            Raster::from_fn(logits.size, |cell| logits.of(cell).min(-OUTSIDE * (2.0 * around.at(share(cell)) - 1.0)));
        (Raster::from_fn(logits.size, |cell| near.of(cell) + SAY * inside.at(share(cell))), near)
    };
    let claims: Vec<(Raster, Raster)> = all.iter().zip(roughs).map(claim).collect();
    let kept = |index: usize, cell: IVec2| {
        let (own, rivals) = (&claims[index], claims.iter().enumerate().filter(|other| other.0 != index));
        let room = rivals.map(|(_, (claim, logits))| (own.0.of(cell) - claim.of(cell)).max(-logits.of(cell)));
        room.fold(own.1.of(cell), f32::min).max(OUTSIDE)
    };
    let parted = |(index, own): (usize, &Silhouette)| Silhouette {
        crop: own.crop,
        logits: Raster::from_fn(own.logits.size, |cell| kept(index, cell)),
    };
    all.iter().enumerate().map(parted).collect()
}
