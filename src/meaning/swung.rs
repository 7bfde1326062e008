//! Parts that have moved far from where the whole would take them, such as the head of a horse that stoops to graze.

use super::pairing::Pairing;

/// As shares of the subject's size: how far the whole must miss a pair, and how near its neighbours are.
const FAR: f32 = 0.08;
const NEAR: f32 = 0.1;
const LEAST_NEIGHBOURS: usize = 3;
/// Those that go with a pair must outweigh those that part from it by this much.
const MAJORITY: f32 = 1.5;

/// The pairs that are far off, and whose neighbours in each picture are also their neighbours in the other.
pub fn pairs(mutual: &[Pairing], miss: impl Fn(&Pairing) -> f32, size: f32) -> Vec<Pairing> {
    let is_borne_out = |own: &&Pairing| {
        let (mut count, mut with, mut against) = (0, 0.0, 0.0);
        for other in mutual {
            let (from, to) = (own.ends.from.distance(other.ends.from), own.ends.to.distance(other.ends.to));
            if from.max(to) < 1.5 * NEAR * size && miss(other) > 0.5 * FAR * size {
                (count, with) = (count + 1, with + other.weight);
            } else if from.min(to) < 0.5 * NEAR * size {
                against += other.weight;
            }
        }
        count >= LEAST_NEIGHBOURS && with > MAJORITY * against
    };
    mutual.iter().filter(|own| miss(own) > FAR * size).filter(is_borne_out).copied().collect()
}
