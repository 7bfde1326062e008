//! The bands' kernels against plain versions.

use glam::{DVec2, DVec4, IVec2, Vec2};
use nalgebra::Matrix2;

use super::color::{COLOR_SIGMA, EDGE_CONTRAST, LIKENESS, REACH, contrast, enlarge, roll, shrink};
use super::crests::{LEAST_CONTRAST, thin};
use crate::reference::{Plain, gpu};

pub(super) fn perceptual(light: f64) -> f64 {
    match light {
        ..=0.0031308 => 12.92 * light,
        ..=1.0 => 1.055 * light.powf(1.0 / 2.4) - 0.055,
        _ => 1.0 + 0.44 * light.ln(),
    }
}

pub(super) fn mapped(picture: &Plain, curve: impl Fn(f64) -> f64) -> Plain {
    Plain::new(picture.size, |cell| picture.at(cell).truncate().map(&curve).extend(picture.at(cell).w))
}

/// Light from below black to far above white.
fn bright_waves(size: IVec2) -> Plain {
    mapped(&Plain::waves(size, 13.0, 0.4), |value| 30.0 * value.powi(5) - 0.01)
}

checks! {
fn shrinking_takes_the_mean_of_perceptual_colours() {
    let (source, size) = (bright_waves(IVec2::new(35, 21)), IVec2::new(20, 11));
    let seen = mapped(&source, perceptual);
    // On a grid that both sizes divide, the mean is a plain one.
    let parts = |cell: IVec2| Plain::cells(source.size).map(move |part| cell * source.size + part);
    let expected = Plain::new(size, |cell| parts(cell).map(|part| seen.at(part / size)).sum::<DVec4>() / (35.0 * 21.0));
    let shrunk = shrink(gpu(), &source.upload(), true, size.as_uvec2()).unwrap();
    Plain::read(&shrunk).assert_within(1e-4, &expected);
}

fn a_round_is_a_joint_bilateral_filter() {
    let size = IVec2::new(27, 19);
    let (source, guide, sigma) = (Plain::waves(size, 7.0, 0.0), Plain::waves(size, 30.0, 1.0), Vec2::new(2.0, 1.3));
    for guide in [None, Some(&guide)] {
        let expected = Plain::new(size, |cell| {
            let near = |other: &IVec2| (*other - cell).abs().cmple((REACH * sigma).round().as_ivec2()).all();
            let weight = |other: IVec2| {
                let change = guide.map_or(0.0, |guide| guide.at(other).distance(guide.at(cell)));
                let apart = (other - cell).as_dvec2() / sigma.as_dvec2();
                (-0.5 * (apart.length_squared() + (change / f64::from(COLOR_SIGMA)).powi(2))).exp()
            };
            let window = || Plain::cells(size).filter(near);
            window().map(|other| weight(other) * source.at(other)).sum::<DVec4>() / window().map(weight).sum::<f64>()
        });
        let rolled = roll(gpu(), &source.upload(), guide.map(Plain::upload).as_ref(), sigma).unwrap();
        Plain::read(&rolled).assert_within(1e-4, &expected);
    }
}

fn enlarging_leans_toward_like_neighbours_and_back_toward_the_picture() {
    let (coarse, picture) = (Plain::waves(IVec2::new(16, 11), 9.0, 0.0), bright_waves(IVec2::new(31, 22)));
    let seen = mapped(&picture, perceptual);
    let spline = |d: f64| if d < 0.5 { 0.75 - d * d } else { 0.5 * (1.5 - d).powi(2) };
    let expected = Plain::new(picture.size, |cell| {
        let (own, place) = (seen.at(cell), (cell.as_dvec2() + 0.5) * coarse.size.as_dvec2() / picture.size.as_dvec2());
        let cells = Plain::cells(IVec2::splat(3)).map(|offset| place.as_ivec2() + offset - 1);
        let nearness = |other: IVec2| (other.as_dvec2() + 0.5 - place).abs().map(spline).element_product();
        let neighbors: Vec<_> = cells.map(|other| (coarse.at(other), nearness(other))).collect();
        let (mut sum, mut total) = (DVec4::ZERO, 0.0);
        for &(color, nearness) in &neighbors {
            let weight = nearness / (f64::from(LIKENESS).powi(2) + color.distance_squared(own)).powi(2);
            (sum, total) = (sum + weight * color, total + weight);
        }
        let mean = sum / total;
        let (mut back, mut edge) = (DVec4::ZERO, 0.0);
        for &(color, nearness) in &neighbors {
            let step = color - mean;
            let weight = nearness * step.dot((own - mean).normalize()).max(0.0);
            back += weight * step * (step.dot(own - mean) / step.length_squared()).min(1.0);
            edge += weight;
        }
        mean + back * edge / (edge * edge + f64::from(EDGE_CONTRAST).powi(2))
    });
    let enlarged = enlarge(gpu(), &coarse.upload(), &picture.upload(), true).unwrap();
    mapped(&Plain::read(&enlarged), perceptual).assert_within(1e-4, &expected);
}

fn the_contrast_is_the_root_mean_square_of_the_high_band_where_there_is_a_picture() {
    // More pixels than one submission takes.
    let (waves, low) = [5.0, 90.0].map(|length| Plain::waves(IVec2::new(1001, 600), length, 0.0)).into();
    let shown = |cell: &IVec2| cell.y > 100;
    let plate = Plain::new(waves.size, |cell| if shown(&cell) { waves.at(cell) } else { DVec4::ZERO });
    let square = |cell: IVec2| (plate.at(cell) - low.at(cell)).truncate().length_squared() / 3.0;
    let squares: Vec<f64> = Plain::cells(plate.size).filter(shown).map(square).collect();
    let expected = (squares.iter().sum::<f64>() / squares.len() as f64).sqrt();
    assert!((f64::from(contrast(gpu(), &plate.upload(), &low.upload()).unwrap()) - expected).abs() < 1e-5);
}

fn crests_are_the_peaks_of_contrast_across_each_edge() {
    let waves = Plain::waves(IVec2::new(40, 30), 11.0, 0.3);
    let tensors = Plain::new(waves.size, |cell| {
        let DVec4 { x, y, z, w } = 0.3 * (waves.at(cell) - 0.5);
        DVec4::new(x * x + 0.1 * z * z, x * y + 0.1 * z * w, y * y + 0.1 * w * w, 0.0)
    });
    let mut recording = gpu().record();
    let crests = thin(&mut recording, &tensors.upload()).unwrap();
    recording.run().unwrap();
    let (crests, mut found) = (Plain::read(&crests), 0);
    let matrix = |tensor: DVec4| Matrix2::new(tensor.x, tensor.y, tensor.y, tensor.z);
    for cell in Plain::cells(tensors.size) {
        let eigen = matrix(tensors.at(cell)).symmetric_eigen();
        let axis = eigen.eigenvectors.column(eigen.eigenvalues.imax()).into_owned();
        let normal = DVec2::new(axis.x, axis.y);
        let at = |step: f64| axis.dot(&(matrix(tensors.bilinear(cell.as_dvec2() + 0.5 + step * normal)) * axis)).sqrt();
        let (crest, [before, own, after]) = (crests.at(cell), [-1.0, 0.0, 1.0].map(at));
        let margin = own - before.max(after).max(LEAST_CONTRAST.into());
        if margin > 1e-3 {
            let top = normal * 0.5 * (after - before) / (2.0 * own - before - after);
            assert!((DVec2::new(crest.x, crest.y) * crest.z).distance(top) < 0.02 && (crest.w - own).abs() < 1e-5);
            found += 1;
        } else if margin < -1e-3 {
            assert_eq!(crest, DVec4::ZERO);
        }
    }
    assert!(found > 50);
}
}
