//! The one field of rates over the halfway domain, which wipes, mattes, regions and timed guides all feed.

use glam::{UVec2, Vec2, Vec3, Vec3Swizzles};

use super::rates::Rates;
use super::{surface, wipe};
use crate::guide::mattes::{self, CoarseMattes};
use crate::guide::{Outline, Side};
use crate::picture::{Canvas, DomainPoint, Raster};
use crate::prepare::PathGrids;
use crate::settings::{Affects, Settings, Style, View};
use crate::solve::VectorGrid;

/// Where one timed shape has its say.
enum RateReach {
    /// Its share of each cell.
    Region(Vec<f32>),
    Places(Vec<Vec2>),
}

/// All of the field that does not depend on α or on any rate.
pub struct RateLayout {
    size: UVec2,
    extent: Vec2,
    /// When each cell takes its turn, if there is a wipe or a matte.
    order: Option<Vec<f32>>,
    reaches: Vec<RateReach>,
}

/// Rates at the centres of cells over the domain. With one cell, they are the same everywhere.
pub struct RateField {
    extent: Vec2,
    pub cells: Raster<Rates>,
}

fn centers(size: UVec2, extent: Vec2) -> impl Iterator<Item = Vec2> {
    let cell = extent / size.as_vec2();
    (0..size.y).flat_map(move |y| (0..size.x).map(move |x| (UVec2::new(x, y).as_vec2() + 0.5) * cell))
}

/// With an edge of this many cells. Projects of release 0.1 have these very profiles.
fn softened(shares: Raster, width: f32) -> Raster {
    // A Gaussian edge goes from 2% to 98% in four sigmas.
    match width / 4.0 {
        ..0.3 => shares,
        sigma @ ..3.0 => shares.blurred_within(sigma, (((sigma - 0.8) / 0.3 + 1.5) as i32).max(1)),
        sigma => {
            // Three boxes of two widths come near a Gaussian (Kovesi 2010).
            let narrow = ((4.0 * sigma * sigma + 1.0).sqrt() as usize - 1) | 1;
            let narrow_ones = (0.75 * (narrow + 3) as f32 - 3.0 * sigma * sigma / (narrow + 1) as f32).round() as usize;
            (0..3).fold(shares, |shares, pass| shares.boxed((narrow / 2 + usize::from(pass >= narrow_ones)) | 1))
        }
    }
}

impl RateLayout {
    /// Cells along the longer side: usually, and with a matte, which may hold fine detail.
    const SIDE: u32 = 512;
    pub const MATTE_SIDE: u32 = 1024;

    /// `matte` lies on the first picture. `blend` is the width of a region's edge, in the canvas's pixels.
    pub fn new(
        canvas: Canvas,
        settings: &Settings,
        paths: &PathGrids,
        timed: &[Outline],
        matte: Option<&CoarseMattes>,
        blend: f32,
    ) -> Self {
        let (extent, side) =
            (canvas.extent(), canvas.side().min(if matte.is_some() { Self::MATTE_SIDE } else { Self::SIDE }));
        let (size, wipe) = (canvas.size_with_side(side), wipe::order(settings, extent));
        let turn = |p: Vec2| {
            let orders = [wipe.as_ref().map(|wipe| wipe(p)), matte.map(|matte| 1.0 - matte.at(p - paths.v.at(p)).x)];
            let order = orders.iter().flatten().sum::<f32>() / orders.iter().flatten().count() as f32;
            if settings.wipe_reverse { 1.0 - order } else { order }.clamp(0.0, 1.0)
        };
        let reach = |outline: &Outline| {
            let drawn_on = if outline.places.from.is_empty() { Side::To } else { Side::From };
            let halfway = |place: &Vec2| paths.halfway_point(DomainPoint(*place), drawn_on.alpha());
            let places: Vec<Vec2> = outline.places[drawn_on].iter().map(halfway).collect();
            if !outline.style.kind.is_region() {
                return RateReach::Places(places.into_iter().map(|place| place.clamp(Vec2::ZERO, extent)).collect());
            }
            let coverage = mattes::coverage([&places[..]].into_iter(), canvas, size, 0.0);
            let shares = Raster { size, values: coverage }.map(|byte| f32::from(byte) / 255.0);
            RateReach::Region(softened(shares, blend * side as f32 / canvas.side() as f32).values)
        };
        let order = (wipe.is_some() || matte.is_some()).then(|| centers(size, extent).map(turn).collect());
        Self { size, extent, order, reaches: timed.iter().map(reach).collect() }
    }

    pub fn bytes(&self) -> usize {
        let regions = self.reaches.iter().filter(|reach| matches!(reach, RateReach::Region(_))).count();
        4 * self.size.element_product() as usize * (1 + regions)
    }

    /// `styles` are those of the timed shapes, in their order. A later region covers an earlier one.
    pub fn field(&self, settings: &Settings, styles: &[&Style]) -> RateField {
        let (general, softness) = (Rates::new(settings, None), settings.wipe_softness as f32);
        let stagger = |rates: Vec3, order: f32, left_out: Affects| match rates {
            _ if settings.wipe_affects == left_out => rates,
            _ if rates == rates.xxx() => Vec3::splat(wipe::staggered(rates.x, order, softness)),
            _ => rates.map(|rate| wipe::staggered(rate, order, softness)),
        };
        let in_turn = |order: &f32| Rates {
            shape: stagger(general.shape, *order, Affects::Color),
            color: stagger(general.color, *order, Affects::Shape),
        };
        let values = match &self.order {
            Some(order) => order.iter().map(in_turn).collect(),
            None => vec![general; self.size.element_product() as usize],
        };
        let (mut field, mut anchors) =
            (RateField { extent: self.extent, cells: Raster { size: self.size, values } }, Vec::new());
        for (reach, own) in self.reaches.iter().zip(styles.iter().map(|style| Rates::new(settings, Some(style)))) {
            match reach {
                RateReach::Region(shares) => {
                    field.cells.values.iter_mut().zip(shares).for_each(|(cell, share)| *cell = cell.lerp(own, *share))
                }
                RateReach::Places(places) => anchors.extend(places.iter().map(|place| (*place, own))),
            }
        }
        field.pull_through(&anchors);
        field
    }
}

impl RateField {
    pub fn uniform(rates: Rates) -> Self {
        Self { extent: Vec2::ONE, cells: Raster::filled(UVec2::ONE, rates) }
    }

    /// The views that judge the match stay at the middle everywhere.
    pub fn may_vary_in(view: View) -> bool {
        !matches!(view, View::Halfway | View::Mismatch)
    }

    pub fn at(&self, place: Vec2) -> Rates {
        self.cells.at(place / self.extent)
    }

    /// Adds a surface that brings the field to these rates at these places.
    fn pull_through(&mut self, anchors: &[(Vec2, Rates)]) {
        if anchors.is_empty() {
            return;
        }
        let places: Vec<Vec2> = anchors.iter().map(|anchor| anchor.0).collect();
        let misses = [0, 1, 2].map(|band| {
            let miss = |(place, own): &(Vec2, Rates)| {
                let now = self.at(*place);
                Vec2::new(own.shape[band] - now.shape[band], own.color[band] - now.color[band])
            };
            anchors.iter().map(miss).collect::<Vec<Vec2>>()
        });
        let mut added: Vec<Vec2> = Vec::new();
        for (band, values) in misses.iter().enumerate() {
            if band == 0 || *values != misses[band - 1] {
                let surface = surface::through(self.extent, &places, values);
                let grid: VectorGrid =
                    surface.to_grid((self.cells.size.max_element() / surface.cells.max_element()).max(1));
                added = centers(self.cells.size, self.extent).map(|center| grid.at(center)).collect();
            }
            for (cell, added) in self.cells.values.iter_mut().zip(&added) {
                cell.shape[band] += added.x;
                cell.color[band] += added.y;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use image::{ImageBuffer, Luma, imageops};

    use super::*;

    #[test]
    fn a_regions_edge_has_the_profile_that_release_0_1_took_from_the_image_crate() {
        let shares = Raster::from_fn(UVec2::new(90, 70), |cell| f32::from(cell.x > 30 && cell.x + cell.y < 110));
        let image = ImageBuffer::<Luma<f32>, _>::from_raw(90, 70, shares.values.clone()).unwrap();
        for sigma in (0..90).map(|step| 0.31 + 0.137 * step as f32) {
            let expected = if sigma < 3.0 { imageops::blur(&image, sigma) } else { imageops::fast_blur(&image, sigma) };
            let found = softened(shares.clone(), 4.0 * sigma).values;
            assert!(found.iter().zip(expected.iter()).all(|(found, own)| (found - own).abs() < 1e-4), "{sigma}");
        }
    }
}
