//! Mending an outline by clicks.

use glam::IVec2;

use super::outlining::{Outlined, silhouette};
use super::pieces::pieces;
use super::silhouette::{Click, Silhouette};
use crate::error::Result;
use crate::network::sam::Prompt;
use crate::network::{Features, Model, Sam};
use crate::picture::Raster;

/// In cells: what a click changes if the network finds no part there.
const DAB: f32 = 4.0;

/// Adds the part under the last of the `clicks`, or takes it away. Nothing else changes, so the others still hold.
pub fn mend(
    sam: &Model<Sam>,
    encoded: &Features,
    outlined: &Outlined,
    before: &Silhouette,
    clicks: &[Click],
) -> Result<Silhouette> {
    let (crop, old, click) = (before.crop, &before.logits, clicks[clicks.len() - 1]);
    let (share, sign) = (crop.share_of(click.place), if click.is_inside { 1.0 } else { -1.0 });
    let target = old.index((share * old.size.as_vec2()).as_ivec2());
    if sign * old.values[target] > 1.0 {
        return Ok(before.clone());
    }
    // The box would forbid what lies beyond it.
    let earlier = outlined.prompts[2..]
        .iter()
        .copied()
        .filter(|own| !matches!(own, Prompt::Inside(place) if place.distance(share) < 0.1));
    let prompt = |own: &Click| if own.is_inside { Prompt::Inside } else { Prompt::Outside }(crop.share_of(own.place));
    let lists = [earlier.chain(clicks.iter().map(prompt)).collect(), vec![Prompt::Inside(share)]];
    let masks = sam.decode(encoded, &lists)?;
    // Each is positive where it would change the subject. The later half are the thing under the click by itself.
    let readings = masks.iter().enumerate().map(|(index, mask)| {
        let mut logits = silhouette(mask, crop).logits;
        logits.values.iter_mut().for_each(|own| *own *= if index < masks.len() / 2 { sign } else { 1.0 });
        let changes = pieces(old, |index| logits.values[index] > 0.0 && sign * old.values[index] <= 1.0);
        (mask.sureness, changes.into_iter().find(|piece| piece.contains(&target)), logits)
    });
    let area = old.values.iter().filter(|own| **own > 0.0).count();
    let most = if click.is_inside { area.max(old.values.len() / 4) } else { 3 * area / 5 };
    let plausible = readings
        .filter_map(|(sureness, piece, logits)| Some((sureness, piece.filter(|own| own.len() <= most)?, logits)));
    let dab = || {
        let logits = Raster::from_fn(old.size, |cell| 2.0 * (DAB - (cell - old.cell(target)).as_vec2().length()));
        (0.0, (0..old.values.len()).filter(|index| logits.values[*index] > 0.0).collect(), logits)
    };
    let (_, piece, logits) = plausible.max_by(|first, second| first.0.total_cmp(&second.0)).unwrap_or_else(dab);
    let mut mended = before.clone();
    // A little beyond the piece, so that its edge is the network's, and no seam is left where it joins.
    let around = |index: &usize| {
        (0..25).map(move |tap| old.index(old.cell(*index) + IVec2::new(tap % 5, tap / 5) - 2)).collect::<Vec<_>>()
    };
    for index in piece.iter().flat_map(around) {
        let (own, new) = (sign * old.values[index], logits.values[index]);
        let joined = if own > -2.0 && new > -2.0 { own.max(new) + (own.min(new) + 2.0).min(3.0) } else { own.max(new) };
        mended.logits.values[index] = sign * joined;
    }
    Ok(mended)
}
