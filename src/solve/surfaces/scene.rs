//! Taking two frames apart into a background and what moves in front of it, one surface at a time.

use glam::{UVec2, Vec2, Vec3, Vec4};

use super::frames::FramePair;
use super::motion::SurfaceMotion;
use super::outline::{SurfaceClues, SurfaceOutline, outline};
use super::search::best_shift;
use crate::picture::Raster;

pub const MOST_IN_FRONT: usize = 3;
/// Shifts are searched for on a level that is at most this wide.
const SEARCH_SIDE: u32 = 84;
/// A surface must do away with this much mismatch, as a share of the frame.
const LEAST_GAIN: f32 = 0.001;
/// In v, as a share of the frame.
const APART: f32 = 0.03;
/// In v likewise. A motion that is further than this from a surface's is another account of its pixels.
const RIVAL: f32 = 0.01;
/// Over a surface's pixels: the share that may have such an account, and their mean mismatch.
const MOST_RIVALLED: f32 = 0.4;
const MOST_MISMATCH: f32 = 0.6;
/// The mismatch of detail that the other frame is said not to see. That may be a mistake, which a new surface can put
/// right. A blank would match any other blank, and so counts for half.
const UNSEEN: f32 = 0.5;
const DETAIL: f32 = 0.005;
/// The stiffness of a background, and of what is in front.
const STIFF: f32 = 2.0;
const SUPPLE: f32 = 1.0;
/// A background that moves by less, in pixels, stands still.
const AT_REST: f32 = 0.1;

pub struct Surface {
    pub motion: SurfaceMotion,
    /// Over its own halfway domain.
    pub mask: Raster<f32>,
    /// The same in each frame.
    pub covers: [Raster<f32>; 2],
}

impl Surface {
    /// Its covers have this `size`.
    fn new(motion: SurfaceMotion, mask: Raster<f32>, size: UVec2) -> Self {
        let covers = ENDS.map(|end| {
            let field = motion.seen_from(size, end);
            Raster::new(size, |_, place| mask.at(place - end * field.at(place)))
        });
        Self { motion, mask, covers }
    }

    /// Whether its pixels match, and the `ordinary` field has no other good account of them. A flat thing or a row of
    /// letters also matches itself in the wrong place.
    fn is_credible(&self, frames: &FramePair, ordinary: &Raster<Vec2>, unexplained: &[Raster<f32>; 2]) -> bool {
        let votes = Raster::new(self.mask.size, |index, place| {
            if self.mask.values[index] < 0.5 {
                return Vec3::ZERO;
            }
            let v = self.motion.at(place);
            let has_rival = |end: f32| {
                let own = place + end * v;
                let other = (0..4).fold(Vec2::ZERO, |other, _| ordinary.at(own - end * other));
                other.distance(v) > RIVAL && frames.mismatch_at(own - end * other, other) < 0.5
            };
            let weight = unexplained[0].at(place - v).min(unexplained[1].at(place + v));
            weight * Vec3::new(1.0, f32::from(ENDS.into_iter().all(has_rival)), frames.mismatch_at(place, v))
        });
        let sums: Vec3 = votes.values.iter().sum();
        sums.y < MOST_RIVALLED * sums.x && sums.z < MOST_MISMATCH * sums.x
    }

    /// Whether it goes its own way where the two overlap. A brow or a chin does not, and must not tear from its face.
    fn is_apart_from(&self, other: &Self) -> bool {
        let mut sums = Vec3::ZERO;
        for place in (0..self.mask.values.len())
            .filter(|index| self.mask.values[*index] > 0.5)
            .map(|index| self.mask.place(index))
        {
            let shared = other.mask.at(place);
            sums += Vec3::new(1.0, shared, shared * self.motion.at(place).distance(other.motion.at(place)));
        }
        sums.y < 0.2 * sums.x || sums.z > APART * sums.y
    }
}

pub struct SurfaceScene {
    /// From the finest.
    pub levels: Vec<FramePair>,
    pub background: SurfaceMotion,
    pub is_still: bool,
    /// From the furthest.
    pub in_front: Vec<Surface>,
}

pub const ENDS: [f32; 2] = [-1.0, 1.0];

/// The background and the surfaces that lie behind one.
struct Behind<'a> {
    frames: &'a FramePair,
    /// From the background on, v as each frame has it.
    fields: Vec<[Raster<Vec2>; 2]>,
    behind: &'a [Surface],
    nearer: &'a [Surface],
}

impl SurfaceClues for Behind<'_> {
    fn unexplained(&self, side: usize, place: Vec2) -> f32 {
        let depth =
            self.behind.iter().rposition(|surface| surface.covers[side].at(place) > 0.5).map_or(0, |index| index + 1);
        let (v, end) = (self.fields[depth][side].at(place), ENDS[side]);
        let is_hidden =
            self.behind[depth..].iter().any(|nearer| nearer.covers[1 - side].at(place - 2.0 * end * v) > 0.5);
        if !is_hidden {
            return self.frames.mismatch_at(place - end * v, v);
        }
        UNSEEN * (self.frames.pictures[side].nearest(place).w / DETAIL).clamp(0.5, 1.0)
    }

    fn is_covered(&self, side: usize, place: Vec2) -> bool {
        self.nearer.iter().any(|surface| surface.covers[side].at(place) > 0.0)
    }
}

/// High along the top and the sides, where a frame mostly shows its set.
fn rim(size: UVec2) -> Raster<f32> {
    Raster::new(size, |_, place| if place.x.min(1.0 - place.x).min(place.y) < 0.18 { 1.0 } else { 0.1 })
}

impl SurfaceScene {
    /// `ordinary` is the field that knows of no tears.
    pub fn new(pictures: [&Raster<Vec4>; 2], ordinary: &Raster<Vec2>) -> Self {
        let mut scene = Self {
            levels: FramePair::pyramid(pictures, SEARCH_SIDE),
            background: SurfaceMotion::shift(Vec2::ZERO),
            is_still: true,
            in_front: Vec::new(),
        };
        let (coarsest, middle) = (scene.level(0), scene.level(1));
        let rim = rim(middle.size());
        let lack = |frames: &FramePair, motion: &SurfaceMotion| {
            let lacks =
                Raster::new(frames.size(), |_, place| rim.at(place) * frames.mismatch_at(place, motion.at(place)));
            lacks.values.iter().sum::<f32>()
        };
        let starts = [[0.1, 0.1], [0.5, 0.1], [0.9, 0.1], [0.1, 0.5], [0.9, 0.5], [0.1, 0.85], [0.9, 0.85]];
        let starts = starts
            .map(|place| SurfaceMotion::shift(ordinary.at(place.into())))
            .map(|start| (lack(coarsest, &start), start));
        let (_, mut moving) =
            starts.into_iter().min_by(|first, second| first.0.total_cmp(&second.0)).expect("there are starts");
        moving.align(coarsest, &rim, 4);
        moving.align(middle, &rim, 2);
        let finest = scene.levels[0].size().as_vec2();
        let travel =
            moving.tabulated(coarsest.size()).values.iter().map(|v| (2.0 * *v * finest).length()).fold(0.0, f32::max);
        if travel > AT_REST && lack(middle, &moving) < 0.95 * lack(middle, &scene.background) {
            moving.bend(middle, &rim, 4.0 * STIFF, 1);
            (scene.background, scene.is_still) = (moving, false);
        }
        scene
    }

    /// By its place from the coarsest, as far as there are any.
    pub fn level(&self, rank: usize) -> &FramePair {
        &self.levels[self.levels.len().saturating_sub(rank + 1)]
    }

    fn behind<'a>(&'a self, frames: &'a FramePair, count: usize) -> Behind<'a> {
        let (behind, nearer) = self.in_front.split_at(count);
        let motions = [&self.background].into_iter().chain(behind.iter().map(|surface| &surface.motion));
        let fields = motions.map(|motion| ENDS.map(|end| motion.seen_from(frames.size(), end))).collect();
        Behind { frames, fields, behind, nearer: nearer.get(1..).unwrap_or_default() }
    }

    /// Returns whether there was another.
    pub fn add_surface(&mut self, ordinary: &Raster<Vec2>) -> bool {
        let (coarsest, middle) = (self.level(0), self.level(1));
        let behind = self.behind(middle, self.in_front.len());
        let unexplained = [0, 1].map(|side| Raster::new(middle.size(), |_, place| behind.unexplained(side, place)));
        let Some(shift) = best_shift(coarsest, &unexplained) else { return false };
        let wanting = |place: Vec2| unexplained[0].at(place - shift).min(unexplained[1].at(place + shift));
        let mut owned = Raster::new(middle.size(), |_, place| wanting(place))
            .boxed(1)
            .map(|lack| (2.0 * lack - 0.6).clamp(0.0, 1.0));
        let mut motion = SurfaceMotion::shift(shift);
        motion.align(coarsest, &owned, 4);
        motion.align(middle, &owned, 2);
        for _ in 0..2 {
            owned = outline(middle, &motion, &unexplained, None).mask.boxed(2).map(|share| (2.0 * share).min(1.0));
            motion.align(middle, &owned, 1);
            motion.bend(coarsest, &owned, SUPPLE, 1);
            motion.bend(middle, &owned, SUPPLE, 2);
        }
        let SurfaceOutline { mask, gain } = outline(middle, &motion, &unexplained, None);
        let surface = Surface::new(motion, mask, middle.size());
        let is_own = gain > LEAST_GAIN
            && surface.is_credible(middle, ordinary, &unexplained)
            && self.in_front.iter().all(|other| surface.is_apart_from(other));
        self.in_front.extend(is_own.then_some(surface));
        is_own
    }

    /// Fits every motion to its own pixels on the finer levels, and finds the outlines there.
    pub fn refine(&mut self) {
        let finer = || self.levels.iter().rev().skip(1).take((self.levels.len().max(3) - 2).max(1));
        let seen = |depth: usize, motion: &SurfaceMotion| {
            let is_covered = |place: Vec2, v: Vec2| {
                self.in_front[depth..]
                    .iter()
                    .any(|nearer| nearer.covers[0].at(place - v).max(nearer.covers[1].at(place + v)) > 0.01)
            };
            Raster::new(self.level(1).size(), |_, place| {
                let own = depth.checked_sub(1).map_or(1.0, |index| self.in_front[index].mask.at(place));
                own * f32::from(!is_covered(place, motion.at(place)))
            })
        };
        let refined = |depth: usize, motion: &SurfaceMotion, stiffness: f32| {
            let (mut motion, owned) = (motion.clone(), seen(depth, motion));
            finer().for_each(|frames| motion.bend(frames, &owned, stiffness, 2));
            motion
        };
        let motions: Vec<SurfaceMotion> =
            (1..).zip(&self.in_front).map(|(depth, surface)| refined(depth, &surface.motion, SUPPLE)).collect();
        if !self.is_still {
            self.background = refined(0, &self.background, STIFF);
        }
        for (index, motion) in motions.into_iter().enumerate() {
            let finest = &self.levels[0];
            let mask = outline(finest, &motion, &self.behind(finest, index), Some(&self.in_front[index].mask)).mask;
            self.in_front[index] = Surface::new(motion, mask, (finest.size() + 1) / 2);
        }
    }
}
