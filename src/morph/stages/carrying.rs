//! Other pictures through the warp that was found for the morph's own: a render's passes, depth and ids.

use std::collections::VecDeque;

use glam::{DVec2, IVec2, UVec2, Vec2, Vec4, Vec4Swizzles};

use super::plates::Placed;
use super::{Stages, both};
use crate::error::Result;
use crate::guide::Side;
use crate::morph::exposure::Exposure;
use crate::morph::job::Morph;
use crate::morph::source::Source;
use crate::picture::{CanvasPoint, Channels, Depth, Picture, PixelFormat, Placement, Window};
use crate::progress::Progress;
use crate::settings::{InputEncoding, KeepGrain, Set, Settings, Solo, View};

/// Ties go to the first picture, whatever the rounding.
const MOST: f32 = 0.501;

/// Where a pixel of the frame lies in one picture, on the canvas.
#[derive(Clone, Copy)]
struct Sight {
    place: Vec2,
    /// False if it lies beyond the edge or behind a nearer layer. Then `place` is the nearest that does not.
    is_seen: bool,
}

/// For each pixel of a `window`, the nearest that is not hidden.
pub fn nearest_unhidden(window: Window, hidden: impl Iterator<Item = bool>) -> Vec<Option<IVec2>> {
    let pixels = (0..window.high.y).flat_map(|y| (0..window.high.x).map(move |x| IVec2::new(x, y)));
    let mut nearest: Vec<Option<IVec2>> =
        pixels.zip(hidden).map(|(pixel, is_hidden)| (!is_hidden).then_some(pixel)).collect();
    let mut front: VecDeque<IVec2> = nearest.iter().flatten().copied().collect();
    while let Some(pixel) = front.pop_front() {
        for next in
            [IVec2::X, IVec2::Y, -IVec2::X, -IVec2::Y].map(|step| (pixel + step).clamp(window.low, window.high - 1))
        {
            if nearest[window.index(next)].is_none() {
                nearest[window.index(next)] = nearest[window.index(pixel)];
                front.push_back(next);
            }
        }
    }
    nearest
}

impl Stages<'_> {
    /// With the pictures that were matched, whichever are drawn.
    pub(super) fn matched(&self) -> Self {
        Self { plates: self.solved_from().pictures.each_ref().map(|own| own.plate.clone()), ..self.clone() }
    }

    /// The frame of a `morph` that has other pictures, as float RGBA.
    fn frame_of(&self, mut morph: Morph, progress: Progress) -> Result<Picture> {
        (morph.settings.keep_grain, morph.settings.input_encoding) = (KeepGrain::Off, InputEncoding::Auto);
        // The pictures have been given their places.
        morph.settings.flop_to = false;
        // Those are sets of the colours.
        morph.nearby_sets = None;
        // A clean plate has no passes, and nothing shows in them behind the subject.
        if morph.settings.set == Set::Plate {
            morph.settings.set = Set::Transparent;
        }
        let (plates, size) = (Side::BOTH.map(|side| Placed::side_of(&morph, side)), morph.canvas.size);
        let mut frame = Picture::blank(size.x, size.y, PixelFormat::new(Depth::F32, Channels::Rgba))?;
        Stages { morph: &morph, plates, ..self.clone() }.render(UVec2::ZERO, &mut frame.view_mut(), progress)?;
        Ok(frame)
    }

    /// The morph's frame, with two linear `pictures` in the place of its own. Each has the size of the one that it
    /// stands for.
    pub fn carry(&self, pictures: [&Picture; 2], progress: Progress) -> Result<Picture> {
        let source = |side: Side| Source::new(pictures[side as usize].view(), Some(self.morph.placement(side)));
        self.frame_of(Morph { sources: Side::BOTH.map(source), ..self.morph.clone() }, progress)
    }

    /// The frame of a black first picture and a white second one, once `direct` has changed the morph. So red is the
    /// second's share, and alpha is what is covered.
    fn shares(&self, direct: impl FnOnce(&mut Morph), progress: Progress) -> Result<Vec<Vec4>> {
        let format = PixelFormat::new(Depth::F32, Channels::Rgb);
        let whole = Some(Placement { corner: DVec2::ZERO, scale: self.morph.canvas.size.as_dvec2() });
        let pixels = [[0.0_f32; 3], [1.0; 3]];
        let pictures = both(|side| Picture::from_rows(bytemuck::bytes_of(&pixels[side as usize]), 1, 1, 12, format))?;
        let mut morph = Morph { sources: pictures.map(|own| Source::new(own, whole)), ..self.morph.clone() };
        direct(&mut morph);
        Ok(bytemuck::pod_collect_to_vec(self.frame_of(morph, progress)?.packed_bytes()))
    }

    /// Red where the morph shows. Where a mask or a bar hides it, the first picture shows as it came.
    pub fn shown(&self, progress: Progress) -> Result<Vec<Vec4>> {
        let direct = |morph: &mut Morph| {
            let Settings { mix, invert_mask, mask_channel, .. } = morph.settings;
            if morph.settings.is_one_picture() {
                morph.settings = Settings { alpha: 1.0, mix, invert_mask, mask_channel, ..Settings::default() };
                (morph.shapes, morph.exposure) = (Vec::new(), Exposure::default());
            } else {
                morph.settings.view = View::To;
            }
        };
        self.shares(direct, progress)
    }

    /// Of this layer in one picture.
    fn sights(&self, side: Side, progress: Progress) -> Result<Vec<Sight>> {
        let (size, run) = (self.morph.canvas.size, self.run(progress));
        // Any solo shows the layer of these stages alone.
        let view = [View::StmapFrom, View::StmapTo][side as usize];
        let map =
            self.shares(|morph| (morph.settings.view, morph.settings.solo) = (view, Solo::Background), progress)?;
        let picture = self.picture(side, Some(self.layer));
        let is_subject = self.is_solid() && picture.matte.is_some();
        let cover = if is_subject { Some(picture.own_and_nearer(run)?) } else { picture.cover(run)? };
        let cover = cover.map(|own| run.gpu().record().run_and_read::<Vec4>(&own));
        let cover = cover.filter(|_| !self.morph.settings.is_one_picture());
        // A solid subject may grow past its own outline, and there shows its own nearest pixel.
        let is_hidden = |cover: &Vec4| if is_subject { cover.x < 0.5 || cover.y >= 0.5 } else { cover.x >= 0.5 };
        let unhidden =
            cover.transpose()?.map(|cover| nearest_unhidden(Window::whole(size), cover.iter().map(is_hidden)));
        let sight = |map: Vec4| {
            let wanted = map.xy().with_y(1.0 - map.y) * size.as_vec2();
            let pixel = wanted.floor().as_ivec2().clamp(IVec2::ZERO, size.as_ivec2() - 1);
            let nearest = unhidden.as_ref().and_then(|own| own[Window::whole(size).index(pixel)]).unwrap_or(pixel);
            let is_seen = nearest == wanted.floor().as_ivec2();
            Sight { place: if is_seen { wanted } else { nearest.as_vec2() + 0.5 }, is_seen }
        };
        Ok(map.into_iter().map(sight).collect())
    }

    /// For each pixel, those of the layer that has most of it.
    fn stacked_sights(&self, progress: Progress) -> Result<[Vec<Sight>; 2]> {
        let is_alone = self.morph.settings.solo_layer().is_some() || self.morph.settings.is_one_picture();
        let mut layers = if is_alone { vec![self.layer] } else { self.stack() };
        let farthest = self.of_layer(layers.remove(0));
        let mut sights = both(|side| farthest.sights(side, progress))?;
        for stages in layers.into_iter().map(|layer| self.of_layer(layer)) {
            let cover = stages.shares(|morph| morph.settings.solo = Solo::Background, progress)?;
            for (all, own) in sights.iter_mut().zip(both(|side| stages.sights(side, progress))?) {
                all.iter_mut()
                    .zip(own)
                    .zip(&cover)
                    .filter(|(_, cover)| cover.w > 0.5)
                    .for_each(|((sight, own), _)| *sight = own);
            }
        }
        Ok(sights)
    }

    /// The pixel of a picture that lies at a place on its plate.
    fn pixel_at(&self, side: Side, place: Vec2) -> Option<(Side, UVec2)> {
        let (canvas, mut place) = (self.morph.canvas, CanvasPoint(place.as_dvec2()));
        if let Some(drift) = &self.morph.drifts[side] {
            let source = canvas.to_canvas(drift.source_of(canvas.to_domain(place)));
            place.0 = source.0.max(DVec2::splat(0.5)).min(canvas.size.as_dvec2() - 0.5);
        }
        let pixel = (self.morph.placement(side).to_pixels(place).0 + 0.5).floor();
        let is_there =
            pixel.min_element() >= 0.0 && pixel.as_uvec2().cmplt(self.morph.sources[side as usize].size).all();
        is_there.then(|| (side, pixel.as_uvec2()))
    }

    /// For each pixel of the frame, the picture that has most of it, and the nearest of that picture's pixels. None
    /// where that picture does not reach.
    pub fn nearest_pixels(&self, progress: Progress) -> Result<Vec<Option<(Side, UVec2)>>> {
        let (morph, size) = (self.morph, self.morph.canvas.size);
        let centers = (0..size.y).flat_map(|y| (0..size.x).map(move |x| UVec2::new(x, y).as_vec2() + 0.5));
        if let Some(side) = morph.untouched_input() {
            return Ok(centers.map(|center| self.pixel_at(side, center)).collect());
        }
        let (second, shown) = (self.shares(|_| (), progress)?, self.shown(progress)?);
        let sights = morph.unwarped_input().is_none().then(|| self.stacked_sights(progress)).transpose()?;
        let nearest = |(index, center): (usize, Vec2)| {
            let sight = |side: Side| {
                sights.as_ref().map_or(Sight { place: center, is_seen: true }, |own| own[side as usize][index])
            };
            let side = match Side::BOTH.map(|side| sight(side).is_seen) {
                _ if second[index].w < 0.5 => return None,
                _ if shown[index].x < 0.5 * shown[index].w => return self.pixel_at(Side::From, center),
                _ if morph.settings.is_one_picture() => Side::From,
                // Where one picture cannot see, the frame shows what the other has.
                [true, false] => Side::From,
                [false, true] => Side::To,
                _ if second[index].x > MOST * shown[index].x => Side::To,
                _ => Side::From,
            };
            self.pixel_at(side, sight(side).place)
        };
        Ok(centers.enumerate().map(nearest).collect())
    }
}
