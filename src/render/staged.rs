//! Solid subjects before their set.

use std::sync::Arc;

use bytemuck::bytes_of;
use glam::{IVec2, UVec2, Vec4};

use super::blended::Averaged;
use super::frame::Frame;
use super::inked::Inked;
use super::solid::Solid;
use crate::error::Result;
use crate::gpu::{Passes, shaders};
use crate::picture::Window;
use crate::progress::Progress;
use crate::subject::Cutout;

pub enum Figure {
    Morphing(Box<Solid>),
    Flowing(Box<Inked>),
    Averaged(Box<Averaged>),
    /// At its own end of the morph. Only its matte can be shown.
    AtRest(Arc<Cutout>),
}

/// What the subjects are laid over.
pub(super) enum Ground<I> {
    /// Two pictures of the whole canvas, and the second's share.
    Pictures([I; 2], f32),
    Transparent,
    /// The subjects' matte shows in place of their colours.
    Matte,
}

/// `shares` are how much shows of what is below, and the second picture's part of that.
fn layered<I: Clone>(below: ([I; 2], IVec2), top: (I, Window), shares: [f32; 2], flags: [bool; 2]) -> Frame<I> {
    let params = [bytes_of(&[below.1, top.1.low]), bytes_of(&shares), bytes_of(&flags.map(u32::from))].concat();
    Frame { shader: &shaders::RENDER_LAYERED, images: below.0.into_iter().chain([top.0]).collect(), params }
}

/// The figures are from the back. They are joined by halves, so that many small ones cost little.
fn joined<P: Passes>(passes: &mut P, figures: &[Figure], progress: Progress) -> Result<(P::Image, Window)> {
    progress.report(0.0)?;
    let (far, near) = match figures {
        [] => return Ok((passes.upload(UVec2::ONE, &[Vec4::ZERO])?, Window::whole(UVec2::ONE))),
        [Figure::Morphing(solid)] => return solid.paint(passes),
        [Figure::Flowing(inked)] => {
            return Ok((
                inked.frame(passes, false)?.paint(passes, inked.canvas.size)?,
                Window::whole(inked.canvas.size),
            ));
        }
        [Figure::Averaged(own)] => return Ok((own.paint(passes)?, Window::whole(own.canvas().size))),
        [Figure::AtRest(cutout)] => return Ok((passes.adopt(&cutout.image)?, cutout.window)),
        _ => figures.split_at(figures.len() / 2),
    };
    let (far, near) = (joined(passes, far, progress.nth(0, 2))?, joined(passes, near, progress.nth(1, 2))?);
    let window = far.1.union(near.1);
    let frame = layered(([far.0.clone(), far.0], far.1.low), near, [1.0, 0.0], [false; 2]);
    let image = frame.paint_window(passes, window)?;
    passes.discard(frame.images)?;
    Ok((image, window))
}

pub(super) fn frame<P: Passes>(
    passes: &mut P,
    figures: &[Figure],
    ground: Ground<P::Image>,
    straight: bool,
    progress: Progress,
) -> Result<Frame<P::Image>> {
    let (top, flags) = (joined(passes, figures, progress)?, [straight, matches!(ground, Ground::Matte)]);
    Ok(match ground {
        Ground::Pictures(pictures, share) => layered((pictures, IVec2::ZERO), top, [1.0, share], flags),
        // The shader needs some images in the pictures' place.
        _ => layered(([top.0.clone(), top.0.clone()], IVec2::ZERO), top, [0.0; 2], flags),
    })
}
