//! Importing and exporting points, landmarks and setups, and importing the shapes of other programs.

use std::path::Path;

use glam::DVec2;

use crate::error::{Error, Result};
use crate::guide::{GuidePair, Shape, check_count, points_file};
use crate::morph::ends_of;
use crate::ofx::binding::HostClips;
use crate::ofx::fetch::PixelSpace;
use crate::ofx::host::CanonicalPoint;
use crate::ofx::node::{Drawing, Feedback, Node, Parameters};
use crate::picture::PixelPoint;
use crate::settings::ShapeKind;
use crate::setup::import::{ImportedWork, Options, import};
use crate::setup::{Keys, Setup};

fn pixel_spaces(node: &Node, clips: HostClips) -> Result<GuidePair<PixelSpace>> {
    PixelSpace::of_both(&node.wiring, node.settings.fit, clips)
}

fn add_all(drawing: &mut Drawing, shapes: &[Shape<Keys<DVec2>>], spaces: GuidePair<PixelSpace>) -> Result<()> {
    drawing.free_slots(shapes.iter().map(Shape::control_count).sum())?;
    shapes.iter().try_for_each(|shape| {
        drawing.add(&shape.map(|side, keys| keys.map(|place| spaces[side].to_canonical(PixelPoint(place)).0))).map(drop)
    })
}

/// The drawing with these points in place of its own.
pub fn with_points(node: &Node, clips: HostClips, points: Vec<Shape<PixelPoint>>) -> Result<Drawing> {
    let points: Vec<_> = points.iter().map(|point| point.map(|_, place| Keys::Still(place.0))).collect();
    let mut drawing = node.drawing()?.clone();
    drawing.shapes.retain(|drawn| drawn.style.kind != ShapeKind::Point);
    add_all(&mut drawing, &points, pixel_spaces(node, clips)?).map(|()| drawing)
}

fn replace_points(parameters: Parameters, node: &Node, clips: HostClips, points: Vec<Shape<PixelPoint>>) -> Result<()> {
    parameters.commit(c"Import points", &mut with_points(node, clips, points)?);
    Ok(())
}

pub fn import_points(parameters: Parameters, node: &Node, clips: HostClips, path: &Path) -> Result<()> {
    let sizes = pixel_spaces(node, clips)?.map(PixelSpace::size);
    replace_points(parameters, node, clips, points_file::read_points(path, Some(sizes))?)
}

pub fn import_landmarks(
    parameters: Parameters,
    node: &Node,
    clips: HostClips,
    paths: [&Path; 2],
    feedback: Feedback,
) -> Result<()> {
    let sizes = pixel_spaces(node, clips)?.map(PixelSpace::size);
    let (pairs, warnings) = points_file::read_landmark_pairs(paths, Some(sizes))?;
    replace_points(parameters, node, clips, pairs.into_iter().map(Shape::point).collect())?;
    if !warnings.is_empty() {
        feedback.tell_of_result(&[], &warnings);
    }
    Ok(())
}

pub fn import_shapes(parameters: Parameters, node: &Node, clips: HostClips, feedback: Feedback) -> Result<()> {
    let works = GuidePair::try_from_fn(|side| parameters.work(side, node.time))?;
    if works.from.is_none() && works.to.is_none() {
        return Err(Error::Invalid("choose a file of shapes, or paste some, first".to_owned()));
    }
    let sources =
        GuidePair::from_fn(|side| works[side].as_ref().map(|(text, name)| ImportedWork { text, name, node: None }));
    let (spaces, mut drawing) = (pixel_spaces(node, clips)?, node.drawing()?.clone());
    let first_frame = node.wiring.moving_frames(clips).as_ref().and_then(ends_of).map_or(1.0, |[first, _]| first);
    let (sizes, closed) = (spaces.map(|space| Some(space.size())), parameters.closed_kind(node.time));
    let caution = parameters.pasting_caution(node.time);
    let explained =
        |error: Error| caution.iter().fold(error, |error, caution| Error::Invalid(format!("{error}. {caution}")));
    let mut imported = import(sources, Options { sizes, closed, first_frame }).map_err(explained)?;
    imported.notes.extend(caution.map(str::to_owned));
    add_all(&mut drawing, &imported.shapes, spaces)?;
    check_count(&drawing.placed_shapes())?;
    let undo_step = parameters.undo_step(c"Import shapes");
    parameters.write_drawing(&mut drawing);
    parameters.clear_pasted_work();
    drop(undo_step);
    feedback.tell_of_result(&[format!("imported {}", imported.summary())], &imported.notes);
    Ok(())
}

pub fn export_points(node: &Node, clips: HostClips, path: &Path) -> Result<()> {
    let (spaces, shapes) = (pixel_spaces(node, clips)?, node.drawing()?.placed_shapes());
    let points = shapes.iter().filter(|shape| shape.style.kind == ShapeKind::Point);
    points_file::write(
        path,
        &points.map(|shape| shape.map(|side, place| spaces[side].to_pixels(*place))).collect::<Vec<_>>(),
    )
}

pub fn import_setup(parameters: Parameters, node: &Node, clips: HostClips, path: &Path) -> Result<()> {
    let (setup, mut drawing) = (Setup::read(path)?, Drawing::default());
    add_all(&mut drawing, &setup.shapes, pixel_spaces(node, clips)?)?;
    let _undo_step = parameters.undo_step(c"Import setup");
    parameters.write_drawing(&mut drawing);
    parameters.write_controls(&setup);
    Ok(())
}

pub fn export_setup(parameters: Parameters, node: &Node, clips: HostClips, path: &Path) -> Result<()> {
    let spaces = pixel_spaces(node, clips)?;
    Setup::check_name(path).and_then(|()| node.check_controls())?;
    let mut setup = parameters.animated_setup(&node.settings, node.drawing()?);
    for shape in &mut setup.shapes {
        *shape = shape.map(|side, keys| keys.map(|place| spaces[side].to_pixels(CanonicalPoint(place)).0));
    }
    setup.write(path)
}
