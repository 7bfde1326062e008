//! Giving each pixel one of two labels, so that few neighbours differ.

use glam::Vec2;

use crate::picture::Raster;

/// 1 or 0 for each pixel, by belief propagation. `leanings` is what it gains by a 1, and `links` what it costs to differ
/// from the next across and down.
pub fn choose(Raster { size, values: leanings }: &Raster<f32>, links: &[Vec2], rounds: usize) -> Raster<f32> {
    let (width, count) = (size.x as usize, leanings.len());
    // What each pixel hears from the left, the right, above and below.
    let [mut left, mut right, mut above, mut below] = [(); 4].map(|()| vec![0.0_f32; count]);
    let held = |message: f32, link: f32| {
        if message > link {
            link
        } else if message < -link {
            -link
        } else {
            message
        }
    };
    for _ in 0..rounds {
        for first in (0..count).step_by(width) {
            let own = |index: usize| leanings[index] + above[index] + below[index];
            for (index, back) in (first..first + width - 1).zip((first + 1..first + width).rev()) {
                left[index + 1] = held(own(index) + left[index], links[index].x);
                right[back - 1] = held(own(back) + right[back], links[back - 1].x);
            }
        }
        let own = |index: usize| leanings[index] + left[index] + right[index];
        for (index, back) in (0..count - width).zip((width..count).rev()) {
            above[index + width] = held(own(index) + above[index], links[index].y);
            below[back - width] = held(own(back) + below[back], links[back - width].y);
        }
    }
    let label =
        |index: usize| f32::from(leanings[index] + left[index] + right[index] + above[index] + below[index] > 0.0);
    Raster { size: *size, values: (0..count).map(label).collect() }
}

/// Flips each connected patch of this `label` that `is_kept` refuses, given its sum of `leanings` and its area, both as
/// shares of the frame.
pub fn weed(labels: &mut Raster<f32>, label: f32, leanings: &Raster<f32>, is_kept: impl Fn(f32, f32) -> bool) {
    let (width, count) = (labels.size.x as usize, labels.values.len());
    let (mut is_left, mut patch): (Vec<bool>, _) =
        (labels.values.iter().map(|own| *own == label).collect(), Vec::new());
    for seed in 0..count {
        if !std::mem::take(&mut is_left[seed]) {
            continue;
        }
        patch.push(seed);
        let mut done = 0;
        while let Some(&index) = patch.get(done) {
            let x = index % width;
            let beside = [
                index - usize::from(x > 0),
                index + usize::from(x + 1 < width),
                index.wrapping_sub(width),
                index + width,
            ];
            patch.extend(beside.into_iter().filter(|other| is_left.get_mut(*other).is_some_and(std::mem::take)));
            done += 1;
        }
        let sum: f32 = patch.iter().map(|index| leanings.values[*index]).sum();
        let kept = if is_kept(sum / count as f32, patch.len() as f32 / count as f32) { label } else { 1.0 - label };
        patch.drain(..).for_each(|index| labels.values[index] = kept);
    }
}
