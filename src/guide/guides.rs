//! The guides of one layer, as the solvers take them.

use super::Guide;
use super::outline::{Outline, SAMPLES_PER_SEGMENT};
use crate::settings::{Course, ShapeKind};

/// The control points of a spline mesh, row by row. It has at least two columns and two rows.
#[derive(Clone, Debug)]
pub struct GuideGrid {
    pub columns: usize,
    pub nodes: Vec<Guide>,
}

#[derive(Clone, Debug, Default)]
pub struct Guides {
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
        Self { samples: points.clone(), points, ..Self::default() }
    }

    /// Regions add nothing. Of several grids, the last is the mesh.
    pub fn add(&mut self, outline: &Outline) {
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
