//! What a player shows so far, and the frame that takes it to the next picture. What is still keeps its very colour.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::palette::{Color, Palette, distance};
use crate::picture::Picture;

/// A pixel that has changed by no more than this in any channel is still.
const STILL: u8 = 2;
/// One index is for what is clear or left as it was.
const COLORS: usize = 255;
/// Where the still pixels are drawn again, this many colours may be theirs. The rest are for what moves.
const KEPT_COLORS: usize = 208;

#[derive(Clone, Copy)]
struct ScreenPixel {
    color: Color,
    /// What it was drawn for.
    wanted: Color,
    /// How many frames it has been still for.
    age: u32,
}

#[derive(Default)]
pub struct Screen {
    /// None where it is clear.
    pixels: Vec<Option<ScreenPixel>>,
}

pub struct Update {
    pub indices: Vec<u8>,
    pub palette: Vec<Color>,
    /// The index that draws nothing.
    pub blank: u8,
    /// Whether the frame before has to be cleared away. That is the only way to make a pixel clear.
    pub starts_anew: bool,
}

fn counts(colors: impl Iterator<Item = Color>) -> HashMap<Color, u32> {
    let mut counts = HashMap::new();
    colors.for_each(|color| *counts.entry(color).or_default() += 1);
    counts
}

fn oldest_colors<'a>(stills: impl Iterator<Item = &'a ScreenPixel>) -> Vec<Color> {
    let mut uses = HashMap::<Color, (u32, u32)>::new();
    for own in stills {
        let (age, count) = uses.entry(own.color).or_default();
        (*age, *count) = (own.age.max(*age), *count + 1);
    }
    let mut colors = Vec::from_iter(uses);
    colors.sort_unstable_by_key(|(color, uses)| (Reverse(*uses), *color));
    colors.into_iter().take(KEPT_COLORS).map(|(color, _)| color).collect()
}

impl Screen {
    /// The picture has 8-bit RGBA.
    pub fn show(&mut self, picture: &Picture) -> Update {
        // A GIF's pixels are clear or solid.
        let solid = |[color @ .., alpha]: &[u8; 4]| Some(*color).filter(|_| *alpha >= 128);
        let wanted: Vec<Option<Color>> = picture.packed_bytes().as_chunks().0.iter().map(solid).collect();
        let starts_anew = wanted.contains(&None);
        self.pixels.resize(wanted.len(), None);
        let still = |(own, wanted): (&Option<ScreenPixel>, &Option<Color>)| {
            let (own, wanted) = own.zip(*wanted)?;
            own.wanted
                .iter()
                .zip(wanted)
                .all(|(old, new)| old.abs_diff(new) <= STILL)
                .then_some(ScreenPixel { age: own.age + 1, ..own })
        };
        let stills: Vec<Option<ScreenPixel>> = self.pixels.iter().zip(&wanted).map(still).collect();

        let kept = if starts_anew { oldest_colors(stills.iter().flatten()) } else { Vec::new() };
        let changed = wanted.iter().zip(&stills).filter_map(|(wanted, still)| wanted.filter(|_| still.is_none()));
        let size = if starts_anew && kept.is_empty() { KEPT_COLORS } else { COLORS };
        let mut palette = Palette::new(&counts(changed), &kept, size);
        let mut colors = palette.colors();
        let blank = colors.len() as u8;

        let draw = |((pixel, wanted), still): ((&mut Option<ScreenPixel>, Option<Color>), Option<ScreenPixel>)| {
            let Some(wanted) = wanted else {
                *pixel = None;
                return blank;
            };
            if still.is_some() && !starts_anew {
                *pixel = still;
                return blank;
            }
            let index = palette.index_of(still.map_or(wanted, |own| own.color));
            let color = colors[usize::from(index)];
            let stays = pixel.filter(|old| !starts_anew && distance(old.color, wanted) <= distance(color, wanted));
            let color = stays.map_or(color, |old| old.color);
            *pixel = Some(still.map_or(ScreenPixel { color, wanted, age: 0 }, |own| ScreenPixel { color, ..own }));
            if stays.is_some() { blank } else { index }
        };
        let indices = self.pixels.iter_mut().zip(wanted).zip(stills).map(draw).collect();
        colors.push([0; 3]);
        Update { indices, palette: colors, blank, starts_anew }
    }
}
