//! From a rough mask to an outline, by prompting SAM.

use glam::{IVec2, UVec2, Vec2, Vec3};

use super::deciding::decided;
use super::pieces::overlap;
use super::rough::Rough;
use super::silhouette::{Crop, OUTSIDE, Silhouette};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::meaning;
use crate::network::sam::{Prompt, SamMask};
use crate::network::{DEVIATION, Features, MEAN, Model, Sam};
use crate::picture::{Canvas, Plate, Raster};
use crate::progress::Progress;

/// The network learnt on 1024 pixels a side. This takes half the time, and its masks are as good; at 512 they are not.
const SIDE: u32 = 768;
/// A mask whose merit is lower by this has 1/e of the say.
const TEMPERATURE: f32 = 0.1;
/// The best merit from which an outline is taken without being asked for.
const SURE: f32 = 0.5;
/// An outline that is drawn again overlaps the first by more than this, or it is of another thing.
const LEAST_REDRAWN: f32 = 0.8;
/// A whole holds this share of its part, is this many times as large, and two drawings of it overlap by this much.
const LEAST_HELD: f32 = 0.97;
const LEAST_GROWTH: f32 = 1.08;
const LEAST_AGREEING: f32 = 0.85;

pub struct Outlined {
    pub silhouette: Silhouette,
    pub is_sure: bool,
    /// The place that is furthest inside the rough mask.
    pub deepest: Vec2,
    pub(super) prompts: Vec<Prompt>,
}

pub fn encode(
    gpu: &Gpu,
    sam: &Model<Sam>,
    plate: &Plate,
    canvas: Canvas,
    crop: Crop,
    progress: Progress,
) -> Result<Features> {
    let colors = meaning::square_of(gpu, plate, canvas, [crop.corner, crop.size], SIDE)?;
    let pixels: Vec<Vec3> = colors.into_iter().map(|color| (color - MEAN) / DEVIATION).collect();
    sam.encode(&pixels, progress)
}

/// Places that are deep inside a mask and far apart, the deepest first.
pub(super) fn clicks_in(rough: &Rough, mask: &Raster, count: usize) -> Vec<Vec2> {
    let size = mask.size.as_ivec2();
    let (inside, outside): (Vec<usize>, Vec<usize>) =
        (0..mask.values.len()).partition(|index| mask.values[*index] > 0.5);
    let depth = |index: &usize| {
        let cell = mask.cell(*index);
        let to_edge = (cell + 1).min(size - cell).min_element().pow(2);
        outside.iter().map(|other| mask.cell(*other).distance_squared(cell)).fold(to_edge, i32::min)
    };
    let depths: Vec<(usize, i32)> = inside.iter().map(|index| (*index, depth(index))).collect();
    let Some(&(deepest, most)) = depths.iter().rev().max_by_key(|own| own.1) else { return vec![rough.place(0)] };
    let mut chosen = vec![deepest];
    while chosen.len() < count {
        let room =
            |index: &usize| chosen.iter().map(|other| mask.cell(*other).distance_squared(mask.cell(*index))).min();
        let next = depths.iter().filter(|own| own.1 >= most.min(4)).map(|own| own.0).rev().max_by_key(room);
        chosen.extend(next);
    }
    chosen.into_iter().map(|index| rough.place(index)).collect()
}

fn prompts(rough: &Rough, mask: &Raster, [low, high]: [Vec2; 2], crop: Crop, clicks: usize) -> Vec<Prompt> {
    let share = |place: Vec2| crop.share_of(place).clamp(Vec2::ZERO, Vec2::ONE);
    let inside = clicks_in(rough, mask, clicks).into_iter().map(|place| Prompt::Inside(share(place)));
    [Prompt::TopLeft(share(low)), Prompt::BottomRight(share(high))].into_iter().chain(inside).collect()
}

pub(super) fn silhouette(SamMask { logits, .. }: &SamMask, crop: Crop) -> Silhouette {
    let values = logits.iter().map(|own| if own.is_nan() { OUTSIDE } else { own.clamp(OUTSIDE, -OUTSIDE) }).collect();
    let drawn = Raster { size: UVec2::splat(logits.len().isqrt() as u32), values };
    // The network doubts its outermost cells, which would give a subject that the frame cuts an outline along the cut.
    let inner = |cell: IVec2| drawn.of(cell.clamp(IVec2::ONE, drawn.size.as_ivec2() - 2));
    Silhouette { crop, logits: Raster::from_fn(drawn.size, |cell| drawn.of(cell).max(inner(cell))) }
}

/// The share of each of the rough mask's cells that lies inside.
pub(super) fn on_cells(silhouette: &Silhouette, rough: &Rough) -> Raster {
    let ([corner, size], cells) = (rough.rectangle, rough.mask.size);
    Raster::from_fn(cells, |cell| {
        let taps = (0..9).map(|tap| cell.as_vec2() + (IVec2::new(tap % 3, tap / 3).as_vec2() + 0.5) / 3.0);
        taps.filter(|tap| silhouette.at(corner + *tap / cells.as_vec2() * size) > 0.0).count() as f32 / 9.0
    })
}

/// The network draws best within a tight box, which a `first` outline gives and the rough mask does not.
fn redrawn(sam: &Model<Sam>, encoded: &Features, first: Silhouette, rough: &Rough) -> Result<Silhouette> {
    let (crop, cells, inside) = (first.crop, on_cells(&first, rough), first.logits.map(|own| f32::from(own > 0.0)));
    if cells.values.iter().all(|own| *own <= 0.5) {
        return Ok(first);
    }
    let bounds = Rough { rectangle: [crop.corner, crop.size], ..rough.clone() }.bounds(&inside);
    let weighed = |mask: &SamMask| {
        let own = silhouette(mask, crop);
        (overlap(&on_cells(&own, rough), &cells), mask.sureness, own.logits)
    };
    let masks = sam.decode(encoded, &[prompts(rough, &cells, bounds, crop, 1)])?;
    let alike = masks.iter().map(weighed).filter(|(shared, ..)| *shared > LEAST_REDRAWN);
    let best = alike.max_by(|own, other| (own.0 * own.1).total_cmp(&(other.0 * other.1)));
    Ok(best.map_or(first, |(.., logits)| Silhouette { crop, logits: decided(logits) }))
}

/// All are logits. The `drawings` are those that the `whole` is the mean of.
fn is_whole_of(whole: &Raster, part: &Raster, drawings: [&Raster; 2]) -> bool {
    let [first, second, whole, part] =
        [drawings[0], drawings[1], whole, part].map(|own| own.map(|own| f32::from(own > 0.0)));
    let held = Raster::from_fn(part.size, |cell| part.of(cell) * whole.of(cell)).mean();
    held > LEAST_HELD * part.mean()
        && whole.mean() > LEAST_GROWTH * part.mean()
        && overlap(&first, &second) > LEAST_AGREEING
}

/// The rough mask of a sitter is often the face, and a box around that leaves out the hair. Clicks alone do not.
/// None unless the outline is such a `part`.
fn whole_of(sam: &Model<Sam>, encoded: &Features, part: &Silhouette, rough: &Rough) -> Result<Option<Silhouette>> {
    let (crop, cells) = (part.crop, on_cells(part, rough));
    let clicks = |count: usize| {
        clicks_in(rough, &cells, count).into_iter().map(|place| Prompt::Inside(crop.share_of(place))).collect()
    };
    let masks = sam.decode(encoded, &[3, 8].map(clicks))?;
    let drawings: Vec<Raster> = SamMask::wholes(&masks).map(|own| silhouette(own, crop).logits).collect();
    let logits = decided(Raster::from_fn(part.logits.size, |cell| drawings[0].of(cell).midpoint(drawings[1].of(cell))));
    let is_whole = is_whole_of(&logits, &part.logits, [&drawings[0], &drawings[1]]);
    is_whole.then(|| redrawn(sam, encoded, Silhouette { crop, logits }, rough)).transpose()
}

/// Each guess prompts several masks. They are mixed by how sure the network is of them, and by how well they fit the
/// rough mask.
pub fn outline(sam: &Model<Sam>, encoded: &Features, crop: Crop, rough: &Rough) -> Result<Outlined> {
    let lists = [(&rough.mask, 1), (&rough.mask, 6), (&rough.heeded, 1), (&rough.principal, 1)];
    let lists = lists.map(|(mask, clicks)| prompts(rough, mask, rough.bounds(mask), crop, clicks));
    let weighed = |mask: &SamMask| {
        let own = silhouette(mask, crop);
        let cells = on_cells(&own, rough);
        let fit = 0.75 * overlap(&cells, &rough.mask) + 0.25 * overlap(&cells, &rough.principal);
        (mask.sureness * fit, own.logits)
    };
    let masks: Vec<(f32, Raster)> = sam.decode(encoded, &lists)?.iter().map(weighed).collect();
    let best = masks.iter().map(|own| own.0).fold(0.0, f32::max);
    let says: Vec<f32> = masks.iter().map(|own| ((own.0 - best) / TEMPERATURE).exp()).collect();
    let mixed = |cell: IVec2| {
        masks.iter().zip(&says).map(|(own, say)| say * own.1.of(cell)).sum::<f32>() / says.iter().sum::<f32>()
    };
    let first = Silhouette { crop, logits: decided(Raster::from_fn(masks[0].1.size, mixed)) };
    let second = redrawn(sam, encoded, first, rough)?;
    let silhouette = whole_of(sam, encoded, &second, rough)?.unwrap_or(second);
    let [_, prompts, ..] = lists;
    Ok(Outlined { silhouette, is_sure: best > SURE, deepest: clicks_in(rough, &rough.mask, 1)[0], prompts })
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    use super::*;

    fn rows(inside: Range<i32>) -> Raster {
        Raster::from_fn(UVec2::splat(100), |cell| {
            if inside.contains(&cell.y) && (30..70).contains(&cell.x) { 5.0 } else { -5.0 }
        })
    }

    #[test]
    fn a_whole_holds_its_part_adds_to_it_and_is_drawn_twice_alike() {
        let is_whole = |own: Range<i32>, other: Range<i32>| {
            is_whole_of(&rows(own.clone()), &rows(40..80), [&rows(own), &rows(other)])
        };
        assert!(is_whole(20..80, 22..80));
        assert!(!is_whole(10..70, 10..70) && !is_whole(39..80, 39..80) && !is_whole(20..80, 0..100));
    }

    #[test]
    fn only_an_edge_of_the_crop_that_is_not_the_pictures_cuts_a_subject_short() {
        let crop = Crop { corner: Vec2::new(0.2, 0.0), size: Vec2::new(0.5, 0.4) };
        let is_cut = |inside: Range<i32>, height: f32| {
            Silhouette { crop, logits: rows(inside) }.is_cut_short(Vec2::new(1.0, height))
        };
        assert_eq!([is_cut(0..90, 0.6), is_cut(20..100, 0.6), is_cut(20..100, 0.4)], [false, true, false]);
    }
}
