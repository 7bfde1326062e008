//! The first average, which every picture is then matched to.

use glam::{Mat4, Vec4};

use super::member::Member;
use crate::error::Result;
use crate::gpu::{Image, Passes, shaders};
use crate::guide::mattes::{self, Term};
use crate::morph::stage::Run;
use crate::picture::{Canvas, Plate};
use crate::prepare::{self, Map};
use crate::render::{Blended, Contribution};
use crate::settings::Settings;

/// The mean of these images, each through its map.
fn mean(images: &[Image], maps: &[Map], canvas: Canvas, settings: &Settings, run: Run) -> Result<Image> {
    let share = 1.0 / maps.len() as f32;
    let part = |(plate, map): (&Image, &Map)| Contribution {
        plate: plate.clone(),
        map: map.clone(),
        share,
        is_bounded: false,
    };
    let mut recording = run.gpu().record();
    let image =
        Blended::new(canvas, None, images.iter().zip(maps).map(part).collect(), settings).paint(&mut recording)?;
    recording.run()?;
    Ok(image)
}

fn painted(term: Term, run: Run) -> Result<Image> {
    Ok(mattes::union(run.gpu(), &[Some(term)])?.expect("there is a term"))
}

/// The average of what no mask hides, and if there are masks, an image that is red where they hide every picture.
pub fn average(members: &[Member], maps: &[Map], settings: &Settings, run: Run) -> Result<(Plate, Option<Image>)> {
    let (conform, gpu) = (members[0].picture.plate.conform, run.gpu());
    let (canvas, encoding) = (conform.canvas, conform.encoding);
    let pictures = members.iter().map(|member| member.picture.to_match(run).map(|(plate, mask)| (plate.image, mask)));
    let (mut images, masks): (Vec<Image>, Vec<Option<Image>>) = pictures.collect::<Result<_>>()?;
    if masks.iter().all(Option::is_none) {
        return Ok((Plate { image: mean(&images, maps, canvas, settings, run)?, encoding }, None));
    }
    let whole = painted(Term { image: &images[0], mix: Mat4::ZERO, bias: Vec4::X }, run)?;
    let mut weights = vec![whole; images.len()];
    for ((image, weight), mask) in images.iter_mut().zip(&mut weights).zip(masks) {
        let Some(mask) = mask else { continue };
        *weight = painted(Term { bias: Vec4::X, ..Term::sum(&mask, Vec4::NEG_X) }, run)?;
        *image = prepare::cut(gpu, image, weight, 0, image)?;
    }
    let (sum, weight) = (mean(&images, maps, canvas, settings, run)?, mean(&weights, maps, canvas, settings, run)?);
    let mut recording = gpu.record();
    let image = recording.paint(&shaders::PREPARE_DIVIDE, &[], &[&sum, &weight], canvas.size)?;
    recording.run()?;
    let hidden = Term { bias: Vec4::X, ..Term::sum(&weight, members.len() as f32 * Vec4::NEG_X) };
    Ok((Plate { image, encoding }, Some(painted(hidden.hardened(), run)?)))
}
