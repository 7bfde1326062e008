use std::f64::consts::TAU;

use glam::UVec2;

use super::*;
use crate::prepare::bands::checks::{mapped, perceptual};
use crate::prepare::bands::color::shrink;

fn from_center(place: DVec2) -> f64 {
    place.distance(DVec2::new(0.5, 0.3))
}

fn disc(place: DVec2) -> DVec4 {
    gray(if from_center(place) < 0.2 { 0.8 } else { 0.2 })
}

fn textured_disc(place: DVec2) -> DVec4 {
    disc(place) + (0.15 * (place * TAU / 0.015).map(f64::sin).element_product()) * DVec4::ONE.with_w(0.0)
}

fn low(picture: &Plain, encoding: Encoding) -> Plain {
    Plain::read(&color_bands(picture, encoding, 0.01).low)
}

#[test]
fn a_bold_edge_stays_whole_in_the_low_band_even_if_it_is_only_in_alpha() {
    let cutout = |place: DVec2| DVec4::W * f64::from(from_center(place) < 0.2);
    for color in [disc, cutout] {
        let picture = painted(IVec2::new(1000, 600), color);
        let miss = low(&picture, Encoding::Display).distance(&picture);
        assert!(miss < 0.1, "{miss}");
    }
}

#[test]
fn texture_leaves_the_low_band_without_a_halo() {
    let size = IVec2::new(800, 480);
    let low = low(&painted(size, textured_disc), Encoding::Display);
    let places = Plain::cells(size).map(|cell| (cell, (cell.as_dvec2() + 0.5) / 800.0));
    let clear = places.filter(|(_, place)| (from_center(*place) - 0.2).abs() > 0.008);
    let miss = clear.map(|(cell, place)| (low.at(cell) - disc(place)).abs().max_element()).fold(0.0, f64::max);
    assert!(miss < 0.025, "{miss}");
}

#[test]
fn a_proxy_has_nearly_the_same_bands() {
    let bands = |size: IVec2| color_bands(&painted(size, textured_disc), Encoding::Display, 0.01);
    let (full, proxy) = (bands(IVec2::new(1200, 720)), bands(IVec2::new(600, 360)));
    let halved = Plain::read(&shrink(gpu(), &full.low, false, UVec2::new(600, 360)).unwrap());
    let proxy_low = Plain::read(&proxy.low);
    for cell in Plain::cells(halved.size) {
        // On the edge itself a proxy's pixel cannot tell the texture from the step.
        let on_edge = (from_center((cell.as_dvec2() + 0.5) / 600.0) - 0.2).abs() < 2.0 / 600.0;
        let miss = (halved.at(cell) - proxy_low.at(cell)).abs().max_element();
        assert!(miss < if on_edge { 0.15 } else { 0.05 }, "{miss} at {cell}");
    }
    assert!((proxy.contrast / full.contrast - 1.0).abs() < 0.05);
}

#[test]
fn linear_light_is_split_as_it_is_seen() {
    let light = painted(IVec2::new(300, 180), |place| textured_disc(place).powf(2.2));
    let expected = low(&mapped(&light, perceptual), Encoding::Display);
    assert!(mapped(&low(&light, Encoding::Linear), perceptual).distance(&expected) < 1e-3);
}

#[test]
fn a_highlight_neither_floods_the_low_band_nor_decides_the_contrast() {
    let (plain, spark) = (painted(IVec2::new(600, 360), textured_disc), IVec2::new(60, 60));
    let lit = Plain::new(plain.size, |cell| if cell == spark { gray(1e4) } else { plain.at(cell) });
    let [plain, lit] = [plain, lit].map(|picture| color_bands(&picture, Encoding::Linear, 0.01));
    let miss = Plain::read(&lit.low).distance(&Plain::read(&plain.low));
    assert!(miss < 0.03, "{miss}");
    assert!((lit.contrast / plain.contrast - 1.0).abs() < 0.01);
}

#[test]
fn the_largest_floats_leave_the_bands_finite() {
    let picture = Plain::new(IVec2::new(40, 30), |cell| gray([3e38, -3e38, 0.0][(cell.x / 7 % 3) as usize]));
    for encoding in [Encoding::Display, Encoding::Linear] {
        let bands = color_bands(&picture, encoding, 0.01);
        assert!(bands.contrast.is_finite() && Plain::read(&bands.low).texels.iter().all(|texel| texel.is_finite()));
    }
}
