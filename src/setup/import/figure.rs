//! A shape or a track as another program has it: its own control points, under the transforms that move them.

use std::rc::Rc;

use glam::{DMat3, DVec2, DVec3};

use super::channel::KeyedChannel;

pub type Place = [KeyedChannel; 2];

pub fn still(place: DVec2) -> Place {
    place.to_array().map(KeyedChannel::from)
}

fn place_at(place: &Place, frame: f64) -> DVec2 {
    DVec2::new(place[0].at(frame), place[1].at(frame))
}

/// Scale, skew and rotation about the pivot, then the shift, and then the matrix.
pub struct Transform {
    pub pivot: Place,
    pub scale: Place,
    pub skew: Place,
    /// From the x axis toward the y axis.
    pub degrees: KeyedChannel,
    pub shift: Place,
    /// Row by row.
    pub matrix: [KeyedChannel; 9],
}

impl Default for Transform {
    fn default() -> Self {
        let [pivot, skew, shift] = [DVec2::ZERO; 3].map(still);
        let matrix = DMat3::IDENTITY.to_cols_array().map(KeyedChannel::from);
        Self { pivot, scale: still(DVec2::ONE), skew, degrees: 0.0.into(), shift, matrix }
    }
}

impl Transform {
    fn channels(&self) -> impl Iterator<Item = &KeyedChannel> {
        [&self.pivot, &self.scale, &self.skew, &self.shift]
            .into_iter()
            .flatten()
            .chain([&self.degrees])
            .chain(&self.matrix)
    }

    fn at(&self, frame: f64) -> DMat3 {
        let [pivot, scale, skew, shift] =
            [&self.pivot, &self.scale, &self.skew, &self.shift].map(|place| place_at(place, frame));
        let skew = DMat3::from_cols_array(&[1.0, skew.y, 0.0, skew.x, 1.0 + skew.x * skew.y, 0.0, 0.0, 0.0, 1.0]);
        DMat3::from_cols_array(&self.matrix.each_ref().map(|entry| entry.at(frame))).transpose()
            * DMat3::from_scale_angle_translation(DVec2::ONE, self.degrees.at(frame).to_radians(), pivot + shift)
            * skew
            * DMat3::from_scale(scale)
            * DMat3::from_translation(-pivot)
    }
}

#[derive(Clone)]
pub enum Form {
    Point(Place),
    /// Each vertex between its two tangents, which count from it.
    Bezier(Vec<[Place; 3]>),
    /// Uniform and cubic. Each control point pulls by the square of its tension.
    BSpline(Vec<(Place, KeyedChannel)>),
}

#[derive(Clone)]
pub struct ImportedFigure {
    pub name: String,
    /// What sets it apart from its namesakes in other nodes, such as "Roto2.", or nothing.
    pub prefix: String,
    pub form: Form,
    pub is_closed: bool,
    /// Its own first, and then those of the layers around it.
    pub transforms: Vec<Rc<Transform>>,
}

impl ImportedFigure {
    pub fn point(name: String, place: Place) -> Self {
        Self { name, prefix: String::new(), form: Form::Point(place), is_closed: false, transforms: Vec::new() }
    }

    /// What notes call it.
    pub fn label(&self) -> String {
        format!("{}{}", self.prefix, self.name)
    }

    pub fn vertices(&self) -> usize {
        match &self.form {
            Form::Point(_) => 1,
            Form::Bezier(vertices) => vertices.len(),
            Form::BSpline(vertices) => vertices.len(),
        }
    }

    pub fn is_point(&self) -> bool {
        self.vertices() == 1
    }

    pub fn segments(&self) -> usize {
        self.vertices() - usize::from(!self.is_closed)
    }

    /// Whether it can stand for the same thing as the other.
    pub fn is_like(&self, other: &Self) -> bool {
        self.is_point() == other.is_point() && self.is_closed == other.is_closed
    }

    pub fn channels(&self) -> impl Iterator<Item = &KeyedChannel> {
        let own: Vec<&KeyedChannel> = match &self.form {
            Form::Point(place) => place.iter().collect(),
            Form::Bezier(vertices) => vertices.iter().flatten().flatten().collect(),
            Form::BSpline(vertices) => vertices.iter().flat_map(|([x, y], tension)| [x, y, tension]).collect(),
        };
        own.into_iter().chain(self.transforms.iter().flat_map(|transform| transform.channels()))
    }

    /// Of all its keys, rising. None if it is still.
    pub fn key_frames(&self) -> Vec<f64> {
        let mut frames: Vec<f64> = self.channels().flat_map(KeyedChannel::frames).collect();
        frames.sort_by(f64::total_cmp);
        frames.dedup();
        frames
    }

    /// The same line from another first vertex, and perhaps the other way round.
    pub fn restart(&mut self, first: usize, backward: bool) {
        fn turn<T>(vertices: &mut [T], first: usize, backward: bool) {
            vertices.rotate_left((first + usize::from(backward)) % vertices.len());
            if backward {
                vertices.reverse();
            }
        }
        match &mut self.form {
            Form::Point(_) => {}
            Form::Bezier(vertices) => {
                turn(vertices, first, backward);
                vertices.iter_mut().filter(|_| backward).for_each(|vertex| vertex.reverse());
            }
            Form::BSpline(vertices) => turn(vertices, first, backward),
        }
    }

    pub fn pose(&self, frame: f64) -> FigurePose {
        let matrix = self.transforms.iter().fold(DMat3::IDENTITY, |inner, outer| outer.at(frame) * inner);
        let count = self.vertices();
        let within = |index: usize| if self.is_closed { index % count } else { index.min(count - 1) };
        let segments = 0..self.segments().max(1);
        let segments: Vec<[DVec3; 4]> = match &self.form {
            Form::Point(place) => vec![[place_at(place, frame).extend(1.0); 4]],
            Form::Bezier(vertices) => {
                let at: Vec<[DVec2; 3]> =
                    vertices.iter().map(|vertex| vertex.each_ref().map(|place| place_at(place, frame))).collect();
                let segment = |index: usize| {
                    let ([_, start, leaving], [arriving, end, _]) = (at[index], at[within(index + 1)]);
                    [start, start + leaving, end + arriving, end].map(|place| place.extend(1.0))
                };
                segments.map(segment).collect()
            }
            Form::BSpline(vertices) => {
                let weighted = |(place, tension): &(Place, KeyedChannel)| {
                    place_at(place, frame).extend(1.0) * tension.at(frame).powi(2).max(1e-6)
                };
                let at: Vec<DVec3> = vertices.iter().map(weighted).collect();
                let knot = |index: usize| match self.is_closed || (1..count - 1).contains(&index) {
                    true => (at[(index + count - 1) % count] + 4.0 * at[index] + at[(index + 1) % count]) / 6.0,
                    false => at[index],
                };
                let segment = |index: usize| {
                    let (next, start) = (within(index + 1), at[index]);
                    [knot(index), start.lerp(at[next], 1.0 / 3.0), start.lerp(at[next], 2.0 / 3.0), knot(next)]
                };
                segments.map(segment).collect()
            }
        };
        FigurePose(segments.into_iter().map(|segment| segment.map(|place| matrix * place)).collect())
    }
}

/// A figure at one frame, as cubic Béziers in homogeneous coordinates.
pub struct FigurePose(Vec<[DVec3; 4]>);

impl FigurePose {
    /// `along` counts the segments from its first vertex.
    pub fn at(&self, along: f64) -> DVec2 {
        let index = (along as usize).min(self.0.len() - 1);
        let (t, [a, b, c, d]) = (along - index as f64, self.0[index]);
        let s = 1.0 - t;
        let place = a * s * s * s + (b * s + c * t) * 3.0 * s * t + d * t * t * t;
        place.truncate() / place.z
    }
}
