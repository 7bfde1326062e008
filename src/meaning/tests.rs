//! The real network against another implementation's numbers.

use glam::UVec2;

use super::Model;
use super::network::{PATCH, PATCH_VALUES, WIDTH};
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
    Model::default().network().unwrap().describe(&patches, &cells, grid, threads, Progress::none()).unwrap()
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
