//! A view that is ready to draw, and the views that are put together from several.

use bytemuck::bytes_of;
use glam::Vec2;

use super::blended::Blended;
use super::deformed::Deformed;
use super::finish::Finish;
use super::frame::Frame;
use super::inked::Inked;
use super::masking::{self, Masking};
use super::staged::{self, Figure, Ground};
use super::warped::Warped;
use crate::error::Result;
use crate::gpu::{Image, Passes, shaders};
use crate::guide::Side;
use crate::picture::Canvas;
use crate::progress::Progress;

/// Both pictures at full size, with the second reaching past the canvas. It is in the canvas's pixels.
#[derive(Clone, Copy)]
pub struct Spread {
    /// Where the first gives way to the second.
    pub seam: f32,
    /// How far to the right the second is moved.
    pub pitch: f32,
}

/// What lies behind solid subjects.
pub enum Backdrop {
    /// The two pictures, unwarped, with this share of the second.
    Still(f32),
    View(Box<Prepared>),
    Transparent,
    /// Black, with the subjects in white.
    Matte,
}

/// All that a view needs from the earlier stages, but for the inputs themselves.
pub enum Prepared {
    SideBySide(Option<Spread>),
    Warped(Warped),
    Finished(Warped, Finish),
    /// Many pictures, which need neither input.
    Blended(Blended),
    /// The first input alone.
    Deformed(Deformed),
    /// Its subject alone. See [`Deformed::before_set`].
    DeformedSubject(Deformed, [Image; 3]),
    /// A view under marks of the canvas's size. With a small map of heat, it is grey and red.
    Marked(Box<Prepared>, Image, Option<Image>),
    /// A view of these pictures in the inputs' place.
    OfOthers([Image; 2], Box<Prepared>),
    /// A view with one of its pictures faded by this share toward another.
    Faded(Canvas, Side, Image, f32, Box<Prepared>),
    /// Solid subjects, from the back.
    Staged(Canvas, Vec<Figure>, Backdrop),
    /// Flat artwork, which needs neither input.
    Inked(Box<Inked>),
    /// A view that is data, and then each nearer layer's with that layer's picture. A pixel has the nearest that
    /// covers most of it.
    Frontmost(Canvas, Box<Prepared>, Vec<[Prepared; 2]>),
    /// Two or more layers, from the back.
    Stack(Canvas, Vec<Prepared>),
    /// Two or more moments, averaged.
    Mean(Canvas, Vec<Prepared>),
    /// A square of up to sixteen small views, row by row.
    Sheet(Canvas, Vec<Prepared>),
    /// A view over the first input. Without one, it is the second input that lies over it.
    Masked(Canvas, Masking, Option<Box<Prepared>>),
}

impl Prepared {
    /// Whether its last pass reads large images that no other view needs.
    fn paints_its_own_images(&self) -> bool {
        match self {
            Self::OfOthers(_, view) => matches!(**view, Self::Staged(..) | Self::Faded(..)),
            Self::Staged(_, _, backdrop) => !matches!(backdrop, Backdrop::Still(_)),
            _ => matches!(self, Self::Stack(..) | Self::Finished(..)),
        }
    }

    /// Runs the passes that come before the frame's own. `straight` asks for colours not premultiplied.
    pub fn frame<P: Passes>(
        &self,
        passes: &mut P,
        plates: [P::Image; 2],
        straight: bool,
        progress: Progress,
    ) -> Result<Frame<P::Image>> {
        match self {
            Self::SideBySide(spread) => {
                let mut frame = Frame::of_pair(&shaders::RENDER_SIDES, plates, straight);
                frame.params.extend(bytes_of(&spread.map_or([0.0; 2], |Spread { seam, pitch }| [seam, pitch])));
                Ok(frame)
            }
            Self::Warped(warped) => warped.frame(passes, plates, straight),
            Self::Finished(warped, finish) => finish.frame(passes, warped, plates, straight),
            Self::Blended(blended) => blended.frame(passes, straight),
            Self::Deformed(deformed) => deformed.frame(passes, plates[0].clone(), straight),
            Self::DeformedSubject(deformed, parts) => deformed.before_set(passes, parts, plates[0].clone(), straight),
            Self::Marked(view, marks, heat) => {
                let view = view.frame(passes, plates, false, progress)?.paint(passes, marks.size())?;
                let images = vec![view, passes.adopt(marks)?, passes.adopt(heat.as_ref().unwrap_or(marks))?];
                let params = bytes_of(&[straight, heat.is_some()].map(u32::from)).into();
                Ok(Frame { shader: &shaders::RENDER_MARKED, images, params })
            }
            Self::Inked(inked) => inked.frame(passes, straight),
            Self::OfOthers([from, to], view) => {
                let plates = [passes.adopt(from)?, passes.adopt(to)?];
                view.frame(passes, plates, straight, progress)
            }
            Self::Faded(canvas, side, other, share, view) => {
                let (mut plates, side) = (plates, *side as usize);
                let faded = Frame::of_mix([plates[side].clone(), passes.adopt(other)?], *share, false);
                plates[side] = faded.paint(passes, canvas.size)?;
                view.frame(passes, plates, straight, progress)
            }
            Self::Staged(canvas, figures, backdrop) => {
                let ground = match backdrop {
                    Backdrop::Still(share) => Ground::Pictures(plates, *share),
                    Backdrop::View(view) => {
                        let drawn =
                            view.frame(passes, plates, false, progress.part(0.0..0.0))?.paint(passes, canvas.size)?;
                        Ground::Pictures([drawn.clone(), drawn], 0.0)
                    }
                    Backdrop::Transparent => Ground::Transparent,
                    Backdrop::Matte => Ground::Matte,
                };
                staged::frame(passes, figures, ground, straight, progress)
            }
            Self::Frontmost(canvas, farthest, nearer) => {
                let mut so_far = farthest.frame(passes, plates.clone(), false, progress.part(0.0..0.0))?;
                for (index, parts) in nearer.iter().enumerate() {
                    let (below, progress) = (so_far.paint(passes, canvas.size)?, progress.nth(index, nearer.len()));
                    let [data, picture] = parts
                        .each_ref()
                        .map(|part| part.frame(passes, plates.clone(), false, progress)?.paint(passes, canvas.size));
                    so_far = masking::where_covered([below, data?, picture?]);
                }
                Ok(so_far)
            }
            Self::Masked(canvas, masking, view) => {
                let result = match view {
                    Some(view) => view.frame(passes, plates.clone(), false, progress)?.paint(passes, canvas.size)?,
                    None => plates[1].clone(),
                };
                masking.frame(passes, [plates[0].clone(), result], straight)
            }
            Self::Stack(canvas, parts) | Self::Mean(canvas, parts) => {
                let mut so_far = parts[0].frame(passes, plates.clone(), false, progress.nth(0, parts.len()))?;
                for (index, part) in parts.iter().enumerate().skip(1) {
                    let progress = progress.nth(index, parts.len());
                    progress.report(0.0)?;
                    let earlier = so_far.paint(passes, canvas.size)?;
                    if index > 1 {
                        passes.discard(so_far.images)?;
                    }
                    let last_pass = part.frame(passes, plates.clone(), false, progress)?;
                    let pair = [earlier, last_pass.paint(passes, canvas.size)?];
                    if part.paints_its_own_images() {
                        passes.discard(last_pass.images)?;
                    }
                    let straight = straight && index + 1 == parts.len();
                    so_far = match self {
                        Self::Mean(..) => Frame::of_mix(pair, 1.0 / (index + 1) as f32, straight),
                        _ => Frame::of_pair(&shaders::RENDER_OVER, pair, straight),
                    };
                }
                Ok(so_far)
            }
            Self::Sheet(canvas, tiles) => {
                let across = tiles.len().isqrt();
                let (size, mut rows) = ((canvas.size + across as u32 - 1) / across as u32, Vec::new());
                let pitch = canvas.size.as_vec2() / across as f32;
                for row in tiles.chunks(across) {
                    let paint = |tile: &Self| {
                        let frame = tile.frame(passes, plates.clone(), false, progress.part(0.0..0.0))?;
                        let small = frame.paint_shrunk(passes, size, across as f32)?;
                        if tile.paints_its_own_images() {
                            passes.discard(frame.images)?;
                        }
                        Ok(small)
                    };
                    let row = Frame::of_tiles(row.iter().map(paint).collect::<Result<_>>()?, pitch * Vec2::X, false);
                    rows.push(row.paint(passes, size.with_x(canvas.size.x))?);
                }
                Ok(Frame::of_tiles(rows, pitch * Vec2::Y, straight))
            }
        }
    }
}
