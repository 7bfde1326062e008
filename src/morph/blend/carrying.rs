//! Other pictures through the warps that were found for a blend's own: a render's passes, depth and ids.

use glam::{UVec2, Vec2, Vec4, Vec4Swizzles};

use super::job::Blend;
use super::stages::BlendStages;
use crate::error::Result;
use crate::morph::stage::Run;
use crate::morph::stages::{LayerMatte, nearest_unhidden};
use crate::morph::{Engine, Source};
use crate::picture::{self, CanvasPoint, Channels, Depth, Picture, PixelFormat, Window};
use crate::prepare::Map;
use crate::progress::Progress;
use crate::render::{Backdrop, Blended, Contribution, Prepared};
use crate::settings::{Filter, InputEncoding, Settings};

impl Blend<'_> {
    /// The blend's frame as float RGBA, with linear `pictures` in the place of its inputs'. Each has the size of the one
    /// that it stands for.
    pub fn carry(&self, engine: &Engine, pictures: &[Picture], progress: Progress) -> Result<Picture> {
        let (mut drawn, size) = (self.clone(), self.canvas.size);
        drawn.settings.input_encoding = InputEncoding::Auto;
        drawn.subjects.clear();
        for (index, (input, picture)) in drawn.inputs.iter_mut().zip(pictures).enumerate() {
            input.source = Source::new(picture.view(), Some(self.placement(index)));
        }
        let mut frame = Picture::blank(size.x, size.y, PixelFormat::new(Depth::F32, Channels::Rgba))?;
        engine.making_room(|| {
            BlendStages::new(engine, self)?.drawing(&drawn).render(UVec2::ZERO, &mut frame.view_mut(), progress)
        })?;
        Ok(frame)
    }

    /// For each pixel of the frame, the input that has most of its colour, and the nearest of that input's pixels. None
    /// where that input does not reach.
    pub fn nearest_pixels(&self, engine: &Engine, progress: Progress) -> Result<Vec<Option<(usize, UVec2)>>> {
        let (stages, size) = (BlendStages::new(engine, self)?, self.canvas.size);
        let (input, places) = engine.making_room(|| stages.places_in_strongest(progress))?;
        let shown = engine.with_stages(&self.masked_first(), None, |stages| stages.shown(Progress::none()))?;
        let placements = [0, input].map(|input| (input, self.placement(input)));
        let nearest = |(center, (place, shown)): (Vec2, (Vec2, Vec4))| {
            let is_hidden = shown.x < 0.5 * shown.w;
            let ((input, placement), place) = if is_hidden { (placements[0], center) } else { (placements[1], place) };
            let pixel = (placement.to_pixels(CanvasPoint(place.as_dvec2())).0 + 0.5).floor();
            let is_there = pixel.min_element() >= 0.0 && pixel.as_uvec2().cmplt(self.inputs[input].source.size).all();
            is_there.then(|| (input, pixel.as_uvec2()))
        };
        Ok(centers(size).zip(places.into_iter().zip(shown)).map(nearest).collect())
    }
}

fn centers(size: UVec2) -> impl Iterator<Item = Vec2> {
    (0..size.y).flat_map(move |y| (0..size.x).map(move |x| UVec2::new(x, y).as_vec2() + 0.5))
}

impl BlendStages<'_> {
    /// The input with the largest share of the colour, and where each pixel of the frame lies in it, on the canvas.
    fn places_in_strongest(&self, progress: Progress) -> Result<(usize, Vec<Vec2>)> {
        let (canvas, inputs, run) = (self.blend.canvas, self.roster.first_inputs(), Run::new(self.engine, progress));
        // Ties go to the first input.
        let stronger = |own: &usize, other: &usize| {
            self.colors[*own].total_cmp(&self.colors[*other]).then(inputs[*other].cmp(&inputs[*own]))
        };
        let member = (0..inputs.len()).max_by(stronger).unwrap_or(0);
        if self.untouched().is_some() {
            return Ok((inputs[member], centers(canvas.size).collect()));
        }
        let matched = self.matched(progress)?;
        let shape = self.shape(&matched, progress)?;
        let own_places: Vec<Vec4> = centers(canvas.size).map(|center| (center, Vec2::Y).into()).collect();
        let plate = picture::upload_texels(run.gpu(), canvas.size, &own_places)?;
        let read = |view: Prepared| -> Result<Vec<Vec4>> {
            let mut recording = run.gpu().record();
            let frame = view.frame(&mut recording, [plate.clone(), plate.clone()], false, Progress::none())?;
            let image = frame.paint(&mut recording, canvas.size)?;
            Ok(recording.run_and_read(&image)?)
        };
        let map = Map::clone(&matched.maps[member]);
        let pictures = vec![Contribution { plate: plate.clone(), map, share: 1.0, is_bounded: false }];
        let settings = Settings { filter: Filter::Nearest, prefilter: false, ..Settings::default() };
        let moved = read(Prepared::Blended(Blended::new(canvas, Some(&shape), pictures, &settings)))?;
        let subjects = self.roster.maps.subjects(run)?;
        let Some(own) = subjects.get(member) else {
            return Ok((inputs[member], moved.into_iter().map(|place| place.xy()).collect()));
        };
        // The subject may have grown past its own outline, and the set is seen where the subject had hidden it.
        let figure = self.figure(&subjects, &matched, &shape, run)?;
        let cover = read(Prepared::Staged(canvas, vec![figure], Backdrop::Transparent))?;
        let matte: Vec<Vec4> =
            run.gpu().record().run_and_read(&LayerMatte::grey(own.picture.matte.as_slice(), run)?)?;
        let window = Window::whole(canvas.size);
        let [in_set, in_subject] = [false, true]
            .map(|is_inside| nearest_unhidden(window, matte.iter().map(|own| (own.x >= 0.5) != is_inside)));
        let place = |(center, (moved, cover)): (Vec2, (Vec4, Vec4))| {
            let (place, nearest) = if cover.w > 0.5 { (moved.xy(), &in_subject) } else { (center, &in_set) };
            let pixel = place.as_ivec2().clamp(window.low, window.high - 1);
            nearest[window.index(pixel)].unwrap_or(pixel).as_vec2() + 0.5
        };
        Ok((inputs[member], centers(canvas.size).zip(moved.into_iter().zip(cover)).map(place).collect()))
    }
}
