//! The real networks against another implementation's numbers.

use glam::{UVec2, Vec2, Vec3};

use super::dino::{PATCH, PATCH_VALUES, WIDTH};
use super::sam::Prompt;
use super::{DEVIATION, MEAN, Models};
use crate::progress::Progress;

/// A fixed pattern on a grid of patches.
fn described(grid: UVec2, threads: usize) -> Vec<f32> {
    let cells: Vec<UVec2> = (0..grid.element_product()).map(|i| UVec2::new(i % grid.x, i / grid.x)).collect();
    let value = |cell: UVec2, index: usize| {
        let (x, y) = (cell.x as usize * PATCH + index % PATCH, cell.y as usize * PATCH + index / PATCH % PATCH);
        let channel = index / (PATCH * PATCH);
        let level = ((7 * x + 13 * y + 71 * channel + x * y % 29 * 5) % 256) as f32 / 255.0;
        (level - [0.485, 0.456, 0.406][channel]) / [0.229, 0.224, 0.225][channel]
    };
    let patches: Vec<f32> = cells.iter().flat_map(|cell| (0..PATCH_VALUES).map(|index| value(*cell, index))).collect();
    let dino = Models::new(super::DiskCache::default()).dino.network().unwrap();
    dino.describe(&patches, &cells, grid, threads, Progress::none()).unwrap().descriptors
}

#[test]
fn a_picture_that_is_not_square_gets_the_published_networks_descriptors() {
    // From the same weights in NumPy: numbers 0, 100 and 383 of four patches.
    let expected = [
        (0, [0.00593, -0.04908, 0.0592]),
        (4, [0.00655, -0.04323, 0.02878]),
        (7, [0.01102, -0.02522, 0.04903]),
        (13, [0.00273, -0.01476, 0.05831]),
    ];
    let descriptors = described(UVec2::new(5, 3), 2);
    for (patch, numbers) in expected {
        let own = [0, 100, 383].map(|index| descriptors[patch * WIDTH + index]);
        assert!(own.iter().zip(numbers).all(|(own, number)| (own - number).abs() < 5e-5), "{patch}: {own:?}");
    }
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let [one, three, eight] = [1, 3, 8].map(|threads| described(UVec2::new(17, 13), threads));
    assert!(one == three && one == eight);
}

#[test]
#[ignore = "needs the model for cutting out subjects"]
fn a_disc_gets_the_published_networks_masks_on_any_number_of_threads() {
    // From the same weights in NumPy: each mask's expected overlap, and four of its logits.
    let expected = [
        (0.9379, [-8.875, -0.245, 4.530, -7.741]),
        (0.9345, [-5.345, 0.593, 5.457, -4.385]),
        (0.8246, [-4.655, -1.001, 0.338, -3.912]),
        (0.8861, [-9.683, -1.499, 5.091, -8.619]),
    ];
    let pixel = |index: i32| {
        let (x, y) = (index % 160, index / 160);
        let is_disc = (x - 70).pow(2) + (y - 90).pow(2) < 1600;
        let level =
            |own: i32| if is_disc { 200 - 60 * own } else { (7 * x + 13 * y + 71 * own + x * y % 29 * 5) % 128 };
        (Vec3::from([0, 1, 2].map(|channel| level(channel) as f32 / 255.0)) - MEAN) / DEVIATION
    };
    let prompts = [vec![
        Prompt::TopLeft(Vec2::new(0.15, 0.3)),
        Prompt::BottomRight(Vec2::new(0.7, 0.85)),
        Prompt::Inside(Vec2::new(0.45, 0.55)),
        Prompt::Outside(Vec2::new(0.9, 0.1)),
    ]];
    let (sam, pixels): (_, Vec<Vec3>) =
        (Models::new(super::DiskCache::default()).sam.network().unwrap(), (0..160 * 160).map(pixel).collect());
    let [one, three] = [1, 3].map(|threads| {
        sam.decoder.decode(&sam.encoder.encode(&pixels, threads, Progress::none()).unwrap(), &prompts, threads).unwrap()
    });
    for ((mask, again), (sureness, logits)) in one.iter().zip(three).zip(expected) {
        let own = [0, 500, 897, 1599].map(|index| mask.logits[index]);
        assert!(own.iter().zip(logits).all(|(own, logit)| (own - logit).abs() < 0.01), "{own:?}");
        assert!((mask.sureness - sureness).abs() < 1e-3 && mask.logits == again.logits);
    }
}
