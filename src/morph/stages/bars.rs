//! Letterbox and pillarbox bars. They are left out of the match, filled in behind, and laid back over the frame.

use std::sync::Arc;

use glam::{UVec2, Vec4};

use super::plates::Placed;
use crate::error::Result;
use crate::gpu::Image;
use crate::guide::mattes;
use crate::morph::stage::{Keyed, Run, Stage};
use crate::picture::{Canvas, Reduction};

/// Each row and column is looked at in this many parts.
const PARTS: usize = 16;
/// In perceptual luma: the lightest black, as in a log picture, and how even a bar is.
const BLACK: f32 = 0.1;
const EVEN: f32 = 0.012;
/// A bar ends on a line that is lit along most of its length. The top of a head on a black ground is not.
const LIT: f32 = 0.02;

/// One picture's bars: their widths in pixels, before and after it on each axis, and their luma.
struct OwnBars([[usize; 2]; 2], f32);

/// How many of these lines are a bar of this luma.
fn width<'a>(lines: impl Iterator<Item = &'a Vec<f32>> + Clone, black: f32) -> usize {
    let width = lines.clone().take_while(|line| line.iter().all(|luma| (luma - black).abs() < EVEN)).count();
    let is_lit = |line: &Vec<f32>| 2 * line.iter().filter(|luma| **luma > black + LIT).count() >= PARTS;
    if width > 1 && lines.skip(width).take(2).any(is_lit) { width } else { 0 }
}

#[derive(Hash)]
struct FindBars<'a>(Keyed<Placed<'a>>);

impl Stage for FindBars<'_> {
    type Output = OwnBars;

    fn make(&self, run: Run) -> Result<OwnBars> {
        let (plate, mut recording) = (self.0.get(run)?, run.gpu().record());
        let (size, seen) = (plate.image.size(), Reduction { features_of: Some(plate.encoding), ..Reduction::AVERAGE });
        for strips in [size.with_y(PARTS as u32), size.with_x(PARTS as u32)] {
            let strips = seen.record(&mut recording, &plate.image, strips)?;
            recording.read(&strips)?;
        }
        let downloads = recording.run()?;
        let [columns, rows] = [0, 1]
            .map(|axis| downloads[axis].as_slice::<Vec4>().iter().map(|texel| texel.x + 0.5).collect::<Vec<f32>>());
        let column = |x: usize| columns[x..].iter().copied().step_by(size.x as usize).collect();
        let lines: [Vec<Vec<f32>>; 2] =
            [(0..size.x as usize).map(column).collect(), rows.chunks(PARTS).map(<[f32]>::to_vec).collect()];
        let corner = lines.iter().map(|lines| lines[0][0]).fold(f32::MAX, f32::min);
        let on_axis = |lines: Vec<Vec<f32>>| {
            let [before, after] = [width(lines.iter(), corner), width(lines.iter().rev(), corner)];
            // What is transparent has a luma below zero.
            let are_bars =
                (-EVEN..BLACK).contains(&corner) && before.min(after) > 0 && before.abs_diff(after) <= 2 + before / 4;
            if are_bars { [before, after] } else { [0; 2] }
        };
        Ok(OwnBars(lines.map(on_axis), corner))
    }

    fn bytes(_: &OwnBars) -> usize {
        size_of::<OwnBars>()
    }
}

/// The bars that both pictures have. As a stage, it is their mask.
#[derive(Clone, Copy, Hash)]
pub struct Bars {
    canvas: Canvas,
    /// The corners of what they leave.
    inside: [UVec2; 2],
}

impl Bars {
    pub fn shared([from, to]: &[Keyed<Placed>; 2], run: Run) -> Result<Option<Self>> {
        let own = |plate: &Keyed<Placed>| Keyed::new(FindBars(plate.clone())).get(run);
        let (canvas, [first, second]): (_, [Arc<OwnBars>; 2]) = (from.conform.canvas, [own(from)?, own(to)?]);
        let on_axis = |axis: usize| {
            let agree = (0..2).all(|end| first.0[axis][end].abs_diff(second.0[axis][end]) <= 1)
                && (first.1 - second.1).abs() < LIT;
            [0, 1].map(|end| if agree { first.0[axis][end].min(second.0[axis][end]) as u32 } else { 0 })
        };
        let [[left, right], [top, bottom]] = [0, 1].map(on_axis);
        Ok((left + top > 0)
            .then(|| Self { canvas, inside: [UVec2::new(left, top), canvas.size - UVec2::new(right, bottom)] }))
    }

    /// Red on the bars.
    pub fn mask(self, run: Run) -> Result<Arc<Image>> {
        Keyed::new(self).get(run)
    }
}

impl Stage for Bars {
    type Output = Image;

    fn make(&self, run: Run) -> Result<Image> {
        let (size, [low, high]) = (self.canvas.size, self.inside);
        let row = |y: u32| {
            (0..size.x)
                .map(move |x| if (low.x..high.x).contains(&x) && (low.y..high.y).contains(&y) { 0 } else { u8::MAX })
        };
        Ok(mattes::upload(run.gpu(), size, &[Some((0..size.y).flat_map(row).collect())])?.expect("there is a channel"))
    }

    fn bytes(mask: &Image) -> usize {
        mask.bytes()
    }
}
