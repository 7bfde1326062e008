//! One input's motion from a frame to its neighbour.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::Shot;
use super::carry::FrameMotion;
use super::glance::{self, Glance};
use crate::error::{Error, Result};
use crate::guide::Side;
use crate::morph::cache::Key;
use crate::morph::plan::LayerId;
use crate::morph::stage::{Keyed, Run, Stage};
use crate::morph::stages::{LayerPicture, Stages};
use crate::picture::Canvas;
use crate::progress::Progress;
use crate::solve::{self, Reduced, VectorGrid};

#[derive(Hash)]
struct Reduce<'a>(LayerPicture<'a>);

impl Stage for Reduce<'_> {
    type Output = Reduced;

    fn make(&self, run: Run) -> Result<Reduced> {
        let (plate, ignored) = self.0.to_match(run)?;
        solve::reduced_for_motion(run.gpu(), &plate, ignored.as_ref(), self.0.canvas())
    }

    fn bytes(reduced: &Reduced) -> usize {
        reduced.bytes()
    }
}

/// The small copy that the flow works on. It stays in the cache long after the picture has gone.
pub fn reduced(stages: &Stages, side: Side, layer: Option<LayerId>) -> Result<Arc<Reduced>> {
    Keyed::new(Reduce(stages.picture(side, layer))).get(stages.run(Progress::none()))
}

#[derive(Hash)]
struct GlanceAt<'a>(Keyed<Reduce<'a>>);

impl Stage for GlanceAt<'_> {
    type Output = Glance;

    fn make(&self, run: Run) -> Result<Glance> {
        let size = self.0.0.canvas().size_with_side(glance::SIDE);
        Ok(Glance { size: size.as_ivec2(), cells: self.0.get(run)?.averaged(run.gpu(), size)? })
    }

    fn bytes(glance: &Glance) -> usize {
        size_of_val(&glance.cells[..])
    }
}

pub fn glance(stages: &Stages, side: Side) -> Result<Arc<Glance>> {
    Keyed::new(GlanceAt(Keyed::new(Reduce(stages.picture(side, Some(LayerId::BACKGROUND))))))
        .get(stages.run(Progress::none()))
}

/// A picture at some frame of a shot. It is known by its stage's key, and fetched only if it is needed.
struct PictureAt<'a> {
    key: Key,
    shot: &'a Shot<'a>,
    frame: f64,
    side: Side,
    layer: Option<LayerId>,
    fetched: Cell<Option<Arc<Reduced>>>,
}

impl PictureAt<'_> {
    fn take(&self) -> Result<Arc<Reduced>> {
        let Self { shot, frame, side, layer, .. } = *self;
        let fetch = || shot.stages(frame, |stages| reduced(stages, side, layer));
        self.fetched.take().map_or_else(fetch, Ok)
    }
}

impl Hash for PictureAt<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key.hash(state);
    }
}

/// The halfway field between the earlier frame and the later.
#[derive(Hash)]
struct FrameFlow<'a> {
    pictures: [PictureAt<'a>; 2],
    canvas: Canvas,
}

impl Stage for FrameFlow<'_> {
    type Output = VectorGrid;

    fn make(&self, run: Run) -> Result<VectorGrid> {
        let (earlier, later) = (self.pictures[0].take()?, self.pictures[1].take()?);
        solve::motion(run.gpu(), [&earlier, &later], self.canvas, run.progress)
    }

    fn bytes(grid: &VectorGrid) -> usize {
        size_of_val(&grid.values[..])
    }
}

#[derive(Hash)]
pub struct DirectedFlow<'a> {
    flow: Keyed<FrameFlow<'a>>,
    forward: bool,
}

impl<'a> DirectedFlow<'a> {
    /// None if the picture stands still. With a `layer`, only that layer counts.
    pub fn new(shot: &'a Shot<'a>, frames: [f64; 2], side: Side, layer: Option<LayerId>) -> Result<Option<Self>> {
        let rising = if frames[0] < frames[1] { frames } else { [frames[1], frames[0]] };
        let digests = [shot.known_digest(rising[0])?, shot.known_digest(rising[1])?];
        if digests[0].canvas != digests[1].canvas {
            let frame = rising[1];
            return Err(Error::Invalid(format!(
                "the picture changes its size at frame {frame}: crop it to one format"
            )));
        }
        let picture = |end: usize| {
            let (key, frame) = (digests[end].picture(side, layer), rising[end]);
            PictureAt { key, shot, frame, side, layer, fetched: Cell::default() }
        };
        let moves = digests[0].picture(side, None) != digests[1].picture(side, None);
        let flow = || Keyed::new(FrameFlow { pictures: [0, 1].map(picture), canvas: digests[0].canvas });
        Ok(moves.then(|| Self { flow: flow(), forward: rising == frames }))
    }

    pub fn motion(&self, run: Run) -> Result<FrameMotion> {
        // Fetched before the stage is claimed: a host may render another node of ours for them, which wants it too.
        if self.flow.cached(run.engine).is_none() {
            self.flow
                .pictures
                .iter()
                .try_for_each(|picture| picture.take().map(|own| picture.fetched.set(Some(own))))?;
        }
        let grid = self.flow.get(run);
        self.flow.pictures.iter().for_each(|picture| picture.fetched.set(None));
        Ok(FrameMotion::new(grid?, self.forward))
    }
}
