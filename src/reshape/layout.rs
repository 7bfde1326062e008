//! Which landmarks make up which feature, in the schemes that face tools write.

use std::ops::{Range, RangeInclusive};

use glam::DVec2;

use super::face;

/// Of an unknown scheme's landmarks, at most this many are measured. The others follow them.
const MOST_MEASURED: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FacePart {
    Eyes,
    Brows,
    Nose,
    Mouth,
    Outline,
}

impl FacePart {
    pub const ALL: [Self; 5] = [Self::Eyes, Self::Brows, Self::Nose, Self::Mouth, Self::Outline];

    pub fn name(self) -> &'static str {
        ["eyes", "brows", "nose", "mouth", "outline"][self as usize]
    }

    pub fn are_all(parts: &[Self]) -> bool {
        Self::ALL.iter().all(|part| parts.contains(part))
    }
}

/// The order in which a scheme lists its features.
const FEATURES: [FacePart; 7] = [
    FacePart::Eyes,
    FacePart::Eyes,
    FacePart::Brows,
    FacePart::Brows,
    FacePart::Nose,
    FacePart::Mouth,
    FacePart::Outline,
];

const IBUG: [&[RangeInclusive<usize>]; 7] =
    [&[36..=41], &[42..=47], &[17..=21], &[22..=26], &[27..=35], &[48..=67], &[0..=16]];

/// Its other points lie on smooth skin or around the head, where no two people place them alike.
const PSYCHOMORPH: [&[RangeInclusive<usize>]; 7] = [
    &[0..=0, 2..=9, 18..=22, 28..=30, 34..=38],
    &[1..=1, 10..=17, 23..=27, 31..=33, 39..=43],
    &[71..=76, 83..=84],
    &[77..=82, 85..=86],
    &[50..=70, 179..=182],
    &[87..=108],
    &[109..=144, 185..=188],
];

/// The contours of its mesh.
const MEDIAPIPE: [&[usize]; 7] = [
    &[7, 33, 133, 144, 145, 153, 154, 155, 157, 158, 159, 160, 161, 163, 173, 246, 468, 469, 470, 471, 472],
    &[249, 263, 362, 373, 374, 380, 381, 382, 384, 385, 386, 387, 388, 390, 398, 466, 473, 474, 475, 476, 477],
    &[46, 52, 53, 55, 63, 65, 66, 70, 105, 107],
    &[276, 282, 283, 285, 293, 295, 296, 300, 334, 336],
    &[1, 2, 4, 5, 6, 19, 45, 48, 64, 94, 97, 98, 115, 168, 195, 197, 220, 275, 278, 294, 326, 327, 344, 440],
    &[
        0, 13, 14, 17, 37, 39, 40, 61, 78, 80, 81, 82, 84, 87, 88, 91, 95, 146, 178, 181, 185, 191, 267, 269, 270, 291,
        308, 310, 311, 312, 314, 317, 318, 321, 324, 375, 402, 405, 409, 415,
    ],
    &[
        10, 21, 54, 58, 67, 93, 103, 109, 127, 132, 136, 148, 149, 150, 152, 162, 172, 176, 234, 251, 284, 288, 297,
        323, 332, 338, 356, 361, 365, 377, 378, 379, 389, 397, 400, 454,
    ],
];

/// The landmarks of each of the [`FEATURES`], in the scheme that has this many.
pub fn scheme(count: usize) -> Option<[Vec<usize>; 7]> {
    let listed = |runs: &[RangeInclusive<usize>]| runs.iter().cloned().flatten().collect::<Vec<usize>>();
    let features = match count {
        68 => IBUG.map(listed),
        179 | 189 => PSYCHOMORPH.map(listed),
        468 | 478 => MEDIAPIPE.map(<[usize]>::to_vec),
        _ => return None,
    };
    Some(features.map(|landmarks| landmarks.into_iter().filter(|index| *index < count).collect()))
}

/// Whether two small eyes lie above a nose, and that above a mouth. Another scheme may have the same count.
fn looks_like_a_face(features: &[Vec<usize>; 7], mean: &[DVec2]) -> bool {
    let [left, right, _, _, nose, mouth, _] =
        features.each_ref().map(|landmarks| landmarks.iter().map(|index| mean[*index]).collect::<Vec<DVec2>>());
    let (across, middle) =
        (face::center(&right) - face::center(&left), face::center(&left).midpoint(face::center(&right)));
    let [nose, mouth] = [nose, mouth].map(|feature| across.perp_dot(face::center(&feature) - middle));
    let is_small = |eye: &[DVec2]| face::radius(eye) < 0.3 * across.length();
    is_small(&left)
        && is_small(&right)
        && nose * mouth > 0.0
        && mouth.abs() > nose.abs().max(0.4 * across.length_squared())
}

/// Up to `count` landmarks, each the furthest from those before it.
fn spread_out(mean: &[DVec2], count: usize) -> Vec<usize> {
    let (mut chosen, mut gaps) = (Vec::new(), vec![f64::INFINITY; mean.len()]);
    while chosen.len() < count
        && let Some(next) =
            (0..mean.len()).filter(|index| gaps[*index] > 0.0).max_by(|a, b| gaps[*a].total_cmp(&gaps[*b]))
    {
        gaps.iter_mut().zip(mean).for_each(|(gap, place)| *gap = gap.min(place.distance(mean[next])));
        chosen.push(next);
    }
    chosen
}

pub struct FaceLayout {
    /// The landmarks whose distances describe a face, feature by feature.
    pub measured: Vec<usize>,
    /// Each with its run of the `measured`. Empty for an unknown scheme.
    pub features: Vec<(FacePart, Range<usize>)>,
    count: usize,
}

impl FaceLayout {
    pub fn recognize(mean: &[DVec2]) -> Self {
        let mut layout = Self { measured: Vec::new(), features: Vec::new(), count: mean.len() };
        let Some(features) = scheme(mean.len()).filter(|features| looks_like_a_face(features, mean)) else {
            return Self { measured: spread_out(mean, MOST_MEASURED), ..layout };
        };
        for (part, landmarks) in FEATURES.into_iter().zip(features) {
            layout.features.push((part, layout.measured.len()..layout.measured.len() + landmarks.len()));
            layout.measured.extend(landmarks);
        }
        layout
    }

    /// Says what an unknown scheme costs, and fails if the `parts` cannot be told apart in it.
    pub fn check(&self, parts: &[FacePart], warnings: &mut Vec<String>) -> Result<(), String> {
        let unknown = format!(
            "the examples' {} landmarks are not in the order of iBUG (68), Psychomorph (179, 189) or MediaPipe (468, 478)",
            self.count
        );
        match (self.features.is_empty(), FacePart::are_all(parts)) {
            _ if parts.is_empty() => return Err("no part of the face is chosen to move".to_owned()),
            (true, false) => return Err(format!("{unknown}, so the parts of a face cannot be told apart")),
            (true, true) => {
                warnings.push(format!("{unknown}, so the face moves as one, and eyes may change their shape"))
            }
            (false, _) => {}
        }
        Ok(())
    }

    pub fn measured_of(&self, face: &[DVec2]) -> Vec<DVec2> {
        self.measured.iter().map(|index| face[*index]).collect()
    }

    /// Which of the features has this one of the `measured`.
    pub fn feature_of(&self, measured: usize) -> Option<&(FacePart, Range<usize>)> {
        self.features.iter().find(|(_, run)| run.contains(&measured))
    }
}
