//! The guides of one layer, as the solvers take them.

use super::Guide;
use super::outline::{Outline, SAMPLES_PER_SEGMENT};
use crate::settings::{Course, Firmness, ShapeKind};

/// The control points of a spline mesh, row by row. It has at least two columns and two rows.
#[derive(Clone, Debug)]
pub struct GuideGrid {
    pub columns: usize,
    pub nodes: Vec<Guide>,
}

/// A pair, and how the automatic match is held to it.
#[derive(Clone, Copy, Debug)]
pub struct Pull {
    pub pair: Guide,
    pub strength: f32,
    /// It only keeps the match nearby.
    pub is_loose: bool,
}

impl Pull {
    pub fn firm(pair: Guide) -> Self {
        Self { pair, strength: 1.0, is_loose: false }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Guides {
    /// The samples with their strengths, and the loose pairs.
    pub pulls: Vec<Pull>,
    /// The suggested pairs that have given way. They are nowhere else.
    pub yielded: Vec<Guide>,
    /// Every pair to be met: the points, the samples along curves, and the nodes of grids.
    pub samples: Vec<Guide>,
    /// The samples that belong to no curve.
    pub points: Vec<Guide>,
    /// The curves as straight pieces.
    pub lines: Vec<[Guide; 2]>,
    pub grid: Option<GuideGrid>,
}

impl Guides {
    pub fn of_points(points: Vec<Guide>) -> Self {
        Self {
            pulls: points.iter().copied().map(Pull::firm).collect(),
            samples: points.clone(),
            points,
            ..Self::default()
        }
    }

    /// Without a match that `refines` them, loose pairs are met like any other.
    pub fn new(outlines: &[Outline], refines: bool) -> Self {
        let pairs = |is_suggested: bool| -> Vec<Guide> {
            outlines.iter().filter(|own| own.style.is_suggested() == is_suggested).flat_map(Outline::pairs).collect()
        };
        let mut guides =
            Self { yielded: super::yielding::contradicted(&pairs(true), &pairs(false)), ..Self::default() };
        for outline in outlines {
            if !(outline.style.is_suggested() && outline.pairs().any(|pair| guides.yielded.contains(&pair))) {
                guides.add(outline, refines && outline.style.firmness == Firmness::Loose);
            }
        }
        guides
    }

    /// Regions add nothing. Of several grids, the last is the mesh.
    fn add(&mut self, outline: &Outline, is_loose: bool) {
        self.pulls.extend(outline.pairs().map(|pair| Pull { pair, strength: outline.style.strength as f32, is_loose }));
        if is_loose {
            return;
        }
        let (style, samples) = (&outline.style, outline.pairs().collect::<Vec<Guide>>());
        if style.kind == ShapeKind::Curve && samples.len() > 1 {
            let is_polyline = style.course == Course::Straight && style.paired && !style.follows_edges();
            let mut corners: Vec<Guide> =
                samples.iter().copied().step_by(SAMPLES_PER_SEGMENT / if is_polyline { 1 } else { 4 }).collect();
            corners.extend(outline.is_closed().then_some(samples[0]));
            self.lines.extend(corners.windows(2).map(|ends| [ends[0], ends[1]]));
        } else {
            self.points.extend(&samples);
        }
        if style.kind == ShapeKind::Grid {
            self.grid = Some(GuideGrid { columns: style.columns(), nodes: samples.clone() });
        }
        self.samples.extend(samples);
    }
}
