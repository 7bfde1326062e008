//! Mattes as segmenters and background removers write them.

use glam::{UVec2, Vec3, Vec3Swizzles, Vec4, Vec4Swizzles};
use image::metadata::Orientation;

use super::mattes::Census;
use crate::error::Result;
use crate::picture::file::Still;
use crate::picture::{Channels, Depth, Picture, PixelFormat};

/// With more colours than this, a picture is no map of labels.
const MOST_LABELS: usize = 32;
/// More greys than this are the steps of a ramp, unless all are as dark as the numbers of labels are.
const MOST_BRIGHT_LABELS: usize = 8;
/// The outline of each object in the VOC sets: its colour, and its number in grey.
const VOID: [[u8; 3]; 2] = [[224, 224, 192], [255; 3]];

#[derive(Clone, Copy, Hash, PartialEq)]
pub enum Purpose {
    Layers,
    Mask,
    /// Its greys mean amounts.
    Rates,
}

/// How a matte is to be read.
#[derive(Clone, Copy, Hash)]
pub struct Reading {
    pub purpose: Purpose,
    /// Of the picture that it lies on: its upright size, and how its file was turned to that.
    pub size: UVec2,
    pub orientation: Orientation,
}

#[derive(Default)]
pub struct Interpreted {
    /// None if it is right as it is.
    pub still: Option<Still>,
    /// What was in doubt. Each follows the file's name.
    pub warnings: Vec<&'static str>,
}

fn rows(picture: &Picture) -> impl Iterator<Item = Vec<Vec4>> {
    (0..picture.height()).map(|y| picture.load_row(y))
}

fn recolored(still: &Still, color: impl Fn(Vec4) -> Vec4, channels: Channels) -> Result<Still> {
    let format = PixelFormat { premultiplied: true, ..PixelFormat::new(Depth::U16, channels) };
    let mut picture = Picture::blank(still.picture.width(), still.picture.height(), format)?;
    for (row, y) in rows(&still.picture).zip(0..) {
        picture.store_row(y, &row.into_iter().map(&color).collect::<Vec<Vec4>>());
    }
    Ok(Still { picture, tags: still.tags.clone() })
}

fn is_pure(color: Vec3) -> bool {
    color.min(1.0 - color).max_element() < 1e-6
}

/// The colours of a map of labels, rising. They fill areas, as the greys along a soft edge do not.
fn labels(picture: &Picture) -> Option<Vec<Vec3>> {
    let (mut colors, mut above, [mut mixed, mut flat]) = (Vec::<Vec3>::new(), Vec::new(), [0, 0]);
    for row in rows(picture) {
        for (x, color) in row.iter().enumerate() {
            let is_repeated = x > 0 && row[x - 1] == *color;
            colors.extend(Some(color.xyz()).filter(|own| !is_repeated && !colors.contains(own)));
            if colors.len() > MOST_LABELS {
                return None;
            }
            mixed += usize::from(!is_pure(color.xyz()));
            flat += usize::from(!is_pure(color.xyz()) && is_repeated && above.get(x) == Some(color));
        }
        above = row;
    }
    colors.sort_by(|first, second| {
        first.zyx().to_array().partial_cmp(&second.zyx().to_array()).unwrap_or(std::cmp::Ordering::Equal)
    });
    let is_ramp = colors.len() > MOST_BRIGHT_LABELS
        && colors.iter().all(|own| own.x == own.z)
        && colors[colors.len() - 1].x > 0.25;
    (colors.len() > 1 && 2 * flat > mixed && !is_ramp).then_some(colors)
}

/// The number that a label has in grey, or in the palette of the VOC and DAVIS sets, if it is from 1 to 4.
fn number_of(label: Vec3, step: f32) -> Option<usize> {
    let palette = [Vec3::X, Vec3::Y, Vec3::X + Vec3::Y, Vec3::Z].map(|own| own * 128.0 / 255.0);
    let is = |number: &usize| {
        label.abs_diff_eq(Vec3::splat(*number as f32 * step), step / 2.0)
            || label.abs_diff_eq(palette[number - 1], 1e-3)
    };
    (1..=4).find(is)
}

fn of_labels(still: &Still, mut labels: Vec<Vec3>, purpose: Purpose, warnings: &mut Vec<&str>) -> Result<Still> {
    let step = if still.picture.format().depth == Depth::U16 { 1.0 / 65535.0 } else { 1.0 / 255.0 };
    let background = if labels[0] == Vec3::ZERO { Vec3::ZERO } else { still.picture.load_row(0)[0].xyz() };
    let are_numbers = labels.iter().all(|own| own.max_element() < 0.1 || *own == Vec3::ONE);
    let is_void = |own: Vec3| {
        VOID[..1 + usize::from(are_numbers)]
            .iter()
            .any(|void| own.abs_diff_eq(Vec3::from(void.map(f32::from)) / 255.0, 1e-3))
    };
    labels.retain(|own| *own != background && !is_void(*own));
    if purpose == Purpose::Mask {
        return recolored(still, |color| Vec3::splat(labels.contains(&color.xyz()).into()).extend(1.0), Channels::Rgb);
    }
    if labels.len() > 4 {
        warnings.push("it has more than four labels, so the fourth and those above it share a layer");
    }
    // A label keeps its layer in a frame that lacks another.
    let numbers: Option<Vec<usize>> = labels.iter().map(|own| number_of(*own, step)).collect();
    let layer = |index: usize| Vec4::AXES[numbers.as_ref().map_or(index.min(3), |own| own[index] - 1)];
    recolored(
        still,
        |color| labels.iter().position(|own| *own == color.xyz()).map_or(Vec4::ZERO, layer),
        Channels::Rgba,
    )
}

/// The shares of the coloured pixels that are not pure, and of those that lie outside the alpha.
fn coloring(picture: &Picture) -> [f32; 2] {
    let (mut colored, mut counts) = (1.0, [0.0; 2]);
    for color in rows(picture).flatten().filter(|own| own.xyz().max_element() > 0.02) {
        colored += 1.0;
        let is_mixed = color.xyz().min(1.0 - color.xyz()).max_element() > 0.04;
        counts = [counts[0] + f64::from(is_mixed), counts[1] + f64::from(color.w == 0.0)];
    }
    counts.map(|count| (count / colored) as f32)
}

fn is_wide(size: UVec2) -> Option<bool> {
    (size.x.abs_diff(size.y) * 20 > size.max_element()).then_some(size.x > size.y)
}

/// Turned as its picture was, if it has the shape of that one's stored pixels.
fn upright(still: &Still, reading: Reading, warnings: &mut Vec<&str>) -> Result<Option<Still>> {
    use Orientation::*;
    let is_crosswise = is_wide(still.picture.size()).zip(is_wide(reading.size)).map(|(own, other)| own != other);
    let is_left_unturned = still.tags.orientation.is_none() && reading.orientation != NoTransforms;
    let is_on_side = matches!(reading.orientation, Rotate90 | Rotate270 | Rotate90FlipH | Rotate270FlipH);
    match is_crosswise {
        Some(true) if is_left_unturned && is_on_side => return still.turned(reading.orientation).map(Some),
        Some(true) => warnings.push("its shape is the other way round from its picture's, over which it is stretched"),
        Some(false) if is_on_side => {}
        _ if is_left_unturned => {
            warnings.push("its picture is turned by its EXIF, and it is taken to fit the upright picture")
        }
        _ => {}
    }
    Ok(None)
}

pub fn interpret(stored: &Still, reading: Reading) -> Result<Interpreted> {
    let mut warnings = Vec::new();
    let turned = upright(stored, reading, &mut warnings)?;
    let (still, purpose) = (turned.as_ref().unwrap_or(stored), reading.purpose);
    let (census, is_whole_numbers) = (Census::of(&still.picture.view()), !still.picture.format().depth.is_float());
    let is_meant = |labels: &Vec<Vec3>| {
        purpose == Purpose::Layers || labels.iter().all(|own| own.x != own.z || own.x != own.y || own.x < 0.1)
    };
    let labels =
        (census.is_opaque() && is_whole_numbers && purpose != Purpose::Rates).then(|| labels(&still.picture)).flatten();
    let layers = (0..4).filter(|channel| census.holds_matte(*channel)).count();
    let read = match labels.filter(is_meant) {
        Some(labels) => Some(of_labels(still, labels, purpose, &mut warnings)?),
        None if purpose == Purpose::Layers && layers > 1 => match coloring(&still.picture) {
            [mixed, outside] if !census.is_opaque() && census.is_shown(3) && (mixed > 0.5 || outside < 0.02) => {
                warnings.push("it is taken for a cut-out, so its alpha is layer 1 and its colours are left out");
                Some(recolored(still, |color| color.wwww().with_w(1.0), Channels::Rgb)?)
            }
            [mixed, _] if mixed >= 0.5 => {
                warnings.push("it looks like a picture, and each of its colours is taken for a layer");
                None
            }
            _ => None,
        },
        None => None,
    };
    Ok(Interpreted { still: read.or(turned), warnings })
}
