//! Drawn faces with the 68 landmarks of iBUG, each with proportions of its own.

use std::f64::consts::{PI, TAU};

use glam::{DAffine2, DVec2, Vec4};

use super::{Raster, grey};

pub const SIZE: [usize; 2] = [200, 160];

pub struct Portrait {
    /// In pixels.
    pub landmarks: Vec<DVec2>,
    to_pixels: DAffine2,
    /// Ellipses from back to front: centre, radii and colour.
    blobs: Vec<(DVec2, DVec2, Vec4)>,
}

/// Places on an ellipse, from its left end over the top, at `step` radians apart.
fn arc(center: DVec2, radii: DVec2, count: usize, step: f64) -> impl Iterator<Item = DVec2> {
    (0..count).map(move |index| center - radii * DVec2::from_angle(step * index as f64))
}

impl Portrait {
    pub fn new(seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut vary = |middle: [f64; 2], by: [f64; 2]| {
            DVec2::from(middle) + DVec2::from(by) * (2.0 * DVec2::new(random.f64(), random.f64()) - 1.0)
        };
        let (head, eye, eye_radii) =
            (vary([1.0, 1.3], [0.07, 0.09]), vary([0.42, -0.2], [0.04, 0.04]), vary([0.17, 0.08], [0.02, 0.02]));
        let (brow, nose, nose_radii) =
            (eye + vary([0.0, -0.24], [0.02, 0.04]), vary([0.0, 0.3], [0.01, 0.04]), vary([0.17, 0.07], [0.04, 0.01]));
        let (mouth, lips, brow_radii) =
            (vary([0.0, 0.72], [0.01, 0.05]), vary([0.36, 0.12], [0.08, 0.03]), DVec2::new(0.22, 0.04));
        let (pose, mirror) = (vary([44.0, 0.0], [4.0, 0.12]), DVec2::new(-1.0, 1.0));
        let to_pixels =
            DAffine2::from_scale_angle_translation(DVec2::splat(pose.x), pose.y, vary([100.0, 78.0], [12.0, 5.0]));

        let mut places: Vec<DVec2> = arc(DVec2::ZERO, head, 17, -PI / 16.0).collect();
        places.extend([brow * mirror, brow].into_iter().flat_map(|center| arc(center, brow_radii, 5, PI / 4.0)));
        places.extend((0..4).map(|step| (DVec2::Y * eye).lerp(nose, f64::from(step) / 3.4)));
        places.extend(arc(nose, nose_radii, 5, -PI / 4.0));
        places.extend([eye * mirror, eye].into_iter().flat_map(|center| arc(center, eye_radii, 6, TAU / 6.0)));
        places.extend(arc(mouth, lips, 12, TAU / 12.0).chain(arc(mouth, lips * DVec2::new(0.8, 0.25), 8, TAU / 8.0)));
        // No hand marks a face exactly.
        let landmarks =
            places.iter().map(|place| to_pixels.transform_point2(vary(place.to_array(), [0.004; 2]))).collect();

        let color = |red: f32, green: f32, blue: f32| Vec4::new(red, green, blue, 1.0);
        let mut blobs = vec![(DVec2::ZERO, head, color(0.85, 0.65, 0.5)), (nose, nose_radii, color(0.6, 0.4, 0.3))];
        blobs.extend([(mouth, lips, color(0.7, 0.15, 0.2)), (mouth, lips * DVec2::new(0.8, 0.25), grey(0.1))]);
        for side in [mirror, DVec2::ONE] {
            let iris = (eye * side, DVec2::splat(eye_radii.y), color(0.1, 0.2, 0.4));
            blobs.extend([(brow * side, brow_radii, grey(0.2)), (eye * side, eye_radii, grey(1.0)), iris]);
        }
        Self { landmarks, to_pixels, blobs }
    }

    pub fn raster(&self) -> Raster {
        let (back, scale) = (self.to_pixels.inverse(), self.to_pixels.x_axis.length());
        Raster::new(SIZE[0], SIZE[1], |pixel| {
            let place = back.transform_point2(pixel);
            self.blobs.iter().fold(grey(0.3 + 0.001 * pixel.x), |under, (center, radii, color)| {
                let depth = (1.0 - ((place - center) / radii).length()) * radii.min_element() * scale;
                under.lerp(*color, (depth + 0.5).clamp(0.0, 1.0) as f32)
            })
        })
    }
}

/// The mouth's width over the face's.
pub fn mouth_share(landmarks: &[DVec2]) -> f64 {
    landmarks[48].distance(landmarks[54]) / landmarks[0].distance(landmarks[16])
}
