//! Rendering rasters through the library, and reading geometry from its ST maps.

use glam::{DAffine2, DVec2, Vec4};
use halfway::{Engine, Matte, Morph, Picture, Progress};

use crate::common::{Raster, float_format, texture};

pub struct Scene {
    pub from: Raster,
    pub to: Raster,
    pub pairs: Vec<[DVec2; 2]>,
    /// Each one's style, and its places in both pictures.
    pub shapes: Vec<(String, [Vec<[f64; 2]>; 2])>,
    pub mattes: Vec<(Matte, Raster)>,
}

impl Scene {
    pub fn new(from: Raster, to: Raster) -> Self {
        Self { from, to, pairs: Vec::new(), shapes: Vec::new(), mattes: Vec::new() }
    }

    pub fn with_shape(mut self, style: &str, from: &[[f64; 2]], to: &[[f64; 2]]) -> Self {
        self.shapes.push((style.to_owned(), [from.to_vec(), to.to_vec()]));
        self
    }

    pub fn with_matte(mut self, matte: Matte, color: impl Fn(DVec2) -> Vec4) -> Self {
        self.mattes.push((matte, Raster::new(self.from.width, self.from.height, color)));
        self
    }

    /// A texture, and the same texture moved by `motion`.
    pub fn moved(width: usize, height: usize, motion: DAffine2) -> Self {
        let (color, back) = (texture(1, width as f64 / 24.0), motion.inverse());
        let to = Raster::new(width, height, |place| color(back.transform_point2(place)));
        Self::new(Raster::new(width, height, &color), to)
    }

    /// Two pictures that have nothing to do with each other, which makes for the most tortured fields.
    pub fn unrelated(width: usize, height: usize, seed: u64) -> Self {
        let [from, to] = [0, 1].map(|which| Raster::new(width, height, texture(2 * seed + which, 5.0)));
        Self::new(from, to)
    }

    pub fn guided(mut self, motion: DAffine2, places: &[[f64; 2]]) -> Self {
        self.pairs.extend(places.iter().map(|place| [(*place).into(), motion.transform_point2((*place).into())]));
        self
    }

    /// `controls` is like "alpha=0.5 paths=linear".
    pub fn morph(&self, controls: &str) -> Morph<'_> {
        let mut morph = Morph::new(self.from.picture(float_format()), self.to.picture(float_format()));
        self.pairs.iter().for_each(|[from, to]| morph.add_pair((*from).into(), (*to).into()));
        self.shapes.iter().for_each(|(style, [from, to])| morph.add_shape(style, from, to).unwrap());
        self.mattes.iter().for_each(|(matte, raster)| morph.set_matte(*matte, raster.picture(float_format())));
        for (id, value) in controls.split_whitespace().map(|control| control.split_once('=').unwrap()) {
            morph.settings.set(id, value).unwrap();
        }
        morph
    }

    pub fn render_on(&self, engine: &Engine, controls: &str) -> Raster {
        let mut frame = Raster::new(self.from.width, self.from.height, |_| Vec4::NAN);
        let (width, height, bytes) =
            (frame.width as u32, frame.height as u32, bytemuck::cast_slice_mut(&mut frame.pixels));
        let mut output = Picture::from_rows(bytes, width, height, 16 * width as isize, float_format()).unwrap();
        engine.render(&self.morph(controls), &mut output, Progress::none()).unwrap();
        frame
    }

    pub fn render(&self, controls: &str) -> Raster {
        self.render_on(&Engine::shared().unwrap(), controls)
    }

    pub fn carry(&self, controls: &str, places: &[DVec2]) -> Vec<DVec2> {
        let places: Vec<[f64; 2]> = places.iter().map(DVec2::to_array).collect();
        let carried = Engine::shared().unwrap().correspond(&self.morph(controls), &places, Progress::none()).unwrap();
        carried.into_iter().map(DVec2::from).collect()
    }

    /// Where each pixel of a frame lies in one picture.
    pub fn map(&self, picture: &str, controls: &str) -> Map {
        let (frame, size) = (self.render(&format!("view=stmap-{picture} {controls}")), self.size());
        let place = |st: &Vec4| DVec2::new(st.x.into(), 1.0 - f64::from(st.y)) * size - 0.5;
        Map { width: frame.width, places: frame.pixels.iter().map(place).collect() }
    }

    pub fn size(&self) -> DVec2 {
        DVec2::new(self.from.width as f64, self.from.height as f64)
    }

    /// A grid of places in the middle of the first picture.
    pub fn inner_places(&self) -> Vec<DVec2> {
        (0..49).map(|index| self.size() * (0.29 + 0.07 * DVec2::new((index % 7).into(), (index / 7).into()))).collect()
    }

    /// The largest distance from the true match, over the inner places.
    pub fn worst_miss(&self, controls: &str, truth: impl Fn(DVec2) -> DVec2) -> f64 {
        let places = self.inner_places();
        places
            .iter()
            .zip(self.carry(controls, &places))
            .map(|(place, found)| found.distance(truth(*place)))
            .fold(0.0, f64::max)
    }
}

pub fn about(center: DVec2, scale: f64, degrees: f64) -> DAffine2 {
    DAffine2::from_scale_angle_translation(DVec2::splat(scale), degrees.to_radians(), center)
        * DAffine2::from_translation(-center)
}

pub struct Map {
    width: usize,
    pub places: Vec<DVec2>,
}

impl Map {
    pub fn pixel(&self, index: usize) -> DVec2 {
        DVec2::new((index % self.width) as f64, (index / self.width) as f64)
    }

    fn slopes(&self, index: usize) -> Option<[DVec2; 2]> {
        let below = self.places.get(index + self.width).filter(|_| index % self.width + 1 < self.width)?;
        Some([self.places[index + 1] - self.places[index], *below - self.places[index]])
    }

    pub fn folded_pixels(&self) -> usize {
        (0..self.places.len()).filter_map(|index| self.slopes(index)).filter(|[x, y]| x.perp_dot(*y) <= 0.0).count()
    }

    /// The longest jump between neighbouring pixels.
    pub fn longest_step(&self) -> f64 {
        (0..self.places.len()).filter_map(|index| self.slopes(index)).flatten().map(DVec2::length).fold(0.0, f64::max)
    }

    /// Where a place of the picture is in the frame.
    pub fn find(&self, place: DVec2) -> DVec2 {
        let by_distance = |first: &usize, second: &usize| {
            self.places[*first].distance(place).total_cmp(&self.places[*second].distance(place))
        };
        let index = (0..self.places.len()).filter(|&index| self.slopes(index).is_some()).min_by(by_distance).unwrap();
        let [x, y] = self.slopes(index).unwrap();
        self.pixel(index) + glam::DMat2::from_cols(x, y).inverse() * (place - self.places[index])
    }
}

/// The mean difference over the pixels that `counts`.
pub fn difference_where(frames: [&Raster; 2], counts: impl Fn(DVec2) -> bool) -> f32 {
    let place = |index: usize| DVec2::new((index % frames[0].width) as f64, (index / frames[0].width) as f64);
    let counted = frames[0].differences(frames[1]).enumerate().filter(|(index, _)| counts(place(*index)));
    let differences: Vec<f32> = counted.map(|(_, difference)| difference).collect();
    differences.iter().sum::<f32>() / differences.len() as f32
}
