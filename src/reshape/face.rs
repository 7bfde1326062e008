//! Comparing sets of landmarks. All are in square units, and in one order.

use glam::DVec2;

/// Rounds of aligning faces to their mean, which has settled by then.
const ALIGNMENTS: usize = 3;

pub fn center(face: &[DVec2]) -> DVec2 {
    face.iter().sum::<DVec2>() / face.len() as f64
}

/// The root mean square of the landmarks' distances from their centre.
pub fn radius(face: &[DVec2]) -> f64 {
    let center = center(face);
    (face.iter().map(|place| place.distance_squared(center)).sum::<f64>() / face.len() as f64).sqrt()
}

/// `face` under the shift, turn and scale that bring it nearest to `target`.
pub fn aligned(face: &[DVec2], target: &[DVec2]) -> Vec<DVec2> {
    let (from, to) = (center(face), center(target));
    let product =
        |(own, other): (&DVec2, &DVec2)| DVec2::new((own - from).dot(other - to), (own - from).perp_dot(other - to));
    let spread = face.iter().map(|place| place.distance_squared(from)).sum::<f64>();
    // A complex number.
    let factor = face.iter().zip(target).map(product).sum::<DVec2>() / spread.max(f64::MIN_POSITIVE);
    face.iter().map(|place| to + factor.rotate(place - from)).collect()
}

/// The Procrustes distance: 0 for the same shape, and 1 for no likeness at all.
pub fn unlikeness(face: &[DVec2], other: &[DVec2]) -> f64 {
    let misses = aligned(face, other).into_iter().zip(other).map(|(own, other)| own.distance_squared(*other));
    (misses.sum::<f64>() / other.len() as f64).sqrt() / radius(other)
}

/// The mean shape of one or more faces, about the origin and with a radius of 1.
pub fn mean(faces: &[&[DVec2]]) -> Vec<DVec2> {
    let in_unit_size = |face: &[DVec2]| {
        let (center, radius) = (center(face), radius(face));
        face.iter().map(|place| (place - center) / radius).collect::<Vec<DVec2>>()
    };
    (0..ALIGNMENTS).fold(in_unit_size(faces[0]), |mean, _| {
        let faces: Vec<Vec<DVec2>> = faces.iter().map(|face| aligned(face, &mean)).collect();
        in_unit_size(&(0..mean.len()).map(|index| faces.iter().map(|face| face[index]).sum()).collect::<Vec<DVec2>>())
    })
}

/// Whether the landmarks are more than a point or a line.
pub fn has_area(face: &[DVec2]) -> bool {
    let (center, radius) = (center(face), radius(face));
    let offsets = face.iter().map(|place| (place - center) / radius);
    // The squares of complex numbers cancel, unless all lie along one line.
    (offsets.map(|offset| offset.rotate(offset)).sum::<DVec2>() / face.len() as f64).length() < 0.999
}
