//! The colours of one frame of a GIF.

use std::collections::{BTreeMap, HashMap};

use glam::Vec3A;

pub type Color = [u8; 3];

/// More are merged, by their lowest bits, before the palette is chosen.
const MOST_SAMPLES: usize = 20_000;
const ROUNDS: usize = 4;

fn point(color: Color) -> Vec3A {
    color.map(f32::from).into()
}

pub fn distance(first: Color, second: Color) -> f32 {
    point(first).distance_squared(point(second))
}

/// Each colour with its weight. That is the root of its count, so that a few pixels of a colour of their own
/// outweigh one more shade of a large area.
fn samples(counts: &HashMap<Color, u32>) -> Vec<(Vec3A, f32)> {
    let merged = |shift: u8| {
        let mut bins = BTreeMap::<Color, [u64; 4]>::new();
        for (color, count) in counts {
            let (sums, [red, green, blue]) = (bins.entry(color.map(|value| value >> shift)).or_default(), *color);
            sums.iter_mut()
                .zip([red, green, blue, 1])
                .for_each(|(sum, value)| *sum += u64::from(*count) * u64::from(value));
        }
        Some(bins).filter(|bins| bins.len() <= MOST_SAMPLES)
    };
    let bins = (if counts.len() <= MOST_SAMPLES { 0 } else { 1 }..8).find_map(merged).unwrap_or_default();
    let sample = |[red, green, blue, count]: [f32; 4]| (Vec3A::new(red, green, blue) / count, count.sqrt());
    bins.into_values().map(|sums| sample(sums.map(|sum| sum as f32))).collect()
}

fn nearest(centers: &[Vec3A], color: Vec3A) -> usize {
    let closer = |best: (usize, f32), (index, center): (usize, &Vec3A)| {
        let distance = center.distance_squared(color);
        if distance < best.1 { (index, distance) } else { best }
    };
    centers.iter().enumerate().fold((0, f32::MAX), closer).0
}

pub struct Palette {
    centers: Vec<Vec3A>,
    found: HashMap<Color, u8>,
}

impl Palette {
    /// Up to `size` colours, of which the first are `kept`. Each next goes where it is missed most, and then k-means
    /// settles them.
    pub fn new(counts: &HashMap<Color, u32>, kept: &[Color], size: usize) -> Self {
        let (samples, mut centers) = (samples(counts), kept.iter().copied().map(point).collect::<Vec<Vec3A>>());
        let (mut misses, mut counted) = (vec![1e6_f32; samples.len()], 0);
        while centers.len() < size {
            for center in &centers[counted..] {
                misses
                    .iter_mut()
                    .zip(&samples)
                    .for_each(|(miss, own)| *miss = miss.min(center.distance_squared(own.0)));
            }
            counted = centers.len();
            let costs = samples.iter().zip(&misses).map(|((color, weight), miss)| (*color, weight * miss));
            let Some((worst, _)) = costs.filter(|own| own.1 > 0.0).max_by(|first, second| first.1.total_cmp(&second.1))
            else {
                break;
            };
            centers.push(worst);
        }
        for _ in 0..ROUNDS {
            let mut sums = vec![(Vec3A::ZERO, 0.0); centers.len()];
            for (color, weight) in &samples {
                let sum = &mut sums[nearest(&centers, *color)];
                *sum = (sum.0 + *color * *weight, sum.1 + weight);
            }
            for (center, (sum, weight)) in centers.iter_mut().zip(sums).skip(kept.len()).filter(|(_, own)| own.1 > 0.0)
            {
                *center = (sum / weight).round();
            }
        }
        Self { centers, found: HashMap::new() }
    }

    pub fn colors(&self) -> Vec<Color> {
        self.centers.iter().map(|center| center.to_array().map(|value| value as u8)).collect()
    }

    pub fn index_of(&mut self, color: Color) -> u8 {
        *self.found.entry(color).or_insert_with(|| nearest(&self.centers, point(color)) as u8)
    }
}
