//! Whether two subjects face opposite ways: then their parts lie in the opposite order, and one matches the other
//! better in a mirror (Zhang et al. 2024).

use glam::Vec2;

use super::descriptors::Descriptors;
use crate::error::Result;
use crate::settings::Pin;

/// The correlation of the parts' places from left to right is nearly 1 for subjects that face one way. Two faces from
/// the front keep it above this, even if their bodies lie to different sides.
const IN_ORDER: f32 = 0.1;
/// By so much the mirror must raise the mean cosine. Light from one side, or a parting, raises it less.
const CLEAR_GAIN: f32 = 0.012;

/// The mean cosine of each subject's patches with those most like them on the other.
pub fn kinship([first, second]: [&Descriptors; 2], [own, others]: [&[usize]; 2]) -> f32 {
    if own.is_empty() || others.is_empty() {
        return 0.0;
    }
    let cosines = first.part(own).likeness_to(&second.part(others));
    let forth: f32 = cosines.chunks_exact(others.len()).map(|row| row.iter().copied().fold(0.0, f32::max)).sum();
    let back: f32 = (0..others.len())
        .map(|column| cosines[column..].iter().step_by(others.len()).copied().fold(0.0, f32::max))
        .sum();
    (forth / own.len() as f32).midpoint(back / others.len() as f32)
}

/// The correlation in x of the patches that are each other's best match.
fn order(from: &Descriptors, to: &Descriptors) -> f32 {
    let cosines = from.likeness_to(to);
    let best = |all: &mut dyn Iterator<Item = &f32>| {
        all.enumerate().max_by(|own, other| own.1.total_cmp(other.1)).map(|own| own.0)
    };
    let mutual = |(own, row): (usize, &[f32])| {
        let other = best(&mut row.iter())?;
        let is_mutual = best(&mut cosines[other..].iter().step_by(to.count())) == Some(own);
        is_mutual.then(|| Vec2::new(from.grid.place(own).x, to.grid.place(other).x))
    };
    let pairs: Vec<Vec2> = cosines.chunks_exact(to.count()).enumerate().filter_map(mutual).collect();
    let middle = pairs.iter().sum::<Vec2>() / pairs.len() as f32;
    let squares: Vec2 = pairs.iter().map(|own| (own - middle) * (own - middle)).sum();
    pairs.iter().map(|own| (own - middle).element_product()).sum::<f32>() / squares.element_product().sqrt().max(1e-9)
}

/// `subjects` are the patches of both. `mirrored` describes To in a mirror, with each patch at the same index.
pub fn are_opposite(
    [from, to]: [&Descriptors; 2],
    subjects: [&[usize]; 2],
    extent: Vec2,
    mirrored: impl FnOnce() -> Result<Descriptors>,
) -> Result<bool> {
    if subjects.iter().any(|own| own.is_empty()) || order(&from.part(subjects[0]), &to.part(subjects[1])) > IN_ORDER {
        return Ok(false);
    }
    let mirrored = mirrored()?;
    let gains = kinship([from, &mirrored], subjects) > kinship([from, to], subjects) + CLEAR_GAIN;
    // Two textures may gain by chance, and have no sure match either way.
    Ok(gains && super::fit::prior([from, &mirrored], extent, &[], Pin::Free)?.is_some())
}
