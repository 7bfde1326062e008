//! Importing and exporting points, landmarks and setups.

use std::path::Path;

use glam::DVec2;

use crate::error::Result;
use crate::guide::{GuidePair, Shape, points_file};
use crate::ofx::binding::Clips;
use crate::ofx::fetch::PixelSpace;
use crate::ofx::host::CanonicalPoint;
use crate::ofx::node::{Drawing, Node, Parameters};
use crate::picture::PixelPoint;
use crate::settings::ShapeKind;
use crate::setup::{Keys, Setup};

fn pixel_spaces(node: &Node, clips: Clips) -> Result<GuidePair<PixelSpace>> {
    PixelSpace::of_both(&node.wiring, node.settings.fit, clips)
}

fn add_all(drawing: &mut Drawing, shapes: &[Shape<Keys<DVec2>>], spaces: GuidePair<PixelSpace>) -> Result<()> {
    drawing.free_slots(shapes.iter().map(Shape::control_count).sum())?;
    shapes.iter().try_for_each(|shape| {
        drawing.add(&shape.map(|side, keys| keys.map(|place| spaces[side].to_canonical(PixelPoint(place)).0))).map(drop)
    })
}

fn replace_points(parameters: Parameters, node: &Node, clips: Clips, pairs: Vec<GuidePair<PixelPoint>>) -> Result<()> {
    let points: Vec<_> = pairs.into_iter().map(|pair| Shape::point(pair.map(|place| Keys::Still(place.0)))).collect();
    let mut drawing = node.drawing()?.clone();
    drawing.shapes.retain(|drawn| drawn.style.kind != ShapeKind::Point);
    add_all(&mut drawing, &points, pixel_spaces(node, clips)?)?;
    parameters.commit(c"Import points", &mut drawing);
    Ok(())
}

pub fn import_points(parameters: Parameters, node: &Node, clips: Clips, path: &Path) -> Result<()> {
    let sizes = pixel_spaces(node, clips)?.map(PixelSpace::size);
    replace_points(parameters, node, clips, points_file::read_pairs(path, Some(sizes))?)
}

pub fn import_landmarks(parameters: Parameters, node: &Node, clips: Clips, paths: [&Path; 2]) -> Result<()> {
    let sizes = pixel_spaces(node, clips)?.map(PixelSpace::size);
    replace_points(parameters, node, clips, points_file::read_landmark_pairs(paths, Some(sizes))?)
}

pub fn export_points(node: &Node, clips: Clips, path: &Path) -> Result<()> {
    let (spaces, shapes) = (pixel_spaces(node, clips)?, node.drawing()?.placed_shapes());
    let pairs = shapes.iter().filter(|shape| shape.style.kind == ShapeKind::Point).flat_map(Shape::pairs);
    points_file::write(
        path,
        &pairs.map(|pair| GuidePair::from_fn(|side| spaces[side].to_pixels(pair[side]))).collect::<Vec<_>>(),
    )
}

pub fn import_setup(parameters: Parameters, node: &Node, clips: Clips, path: &Path) -> Result<()> {
    let (setup, mut drawing) = (Setup::read(path)?, Drawing::default());
    add_all(&mut drawing, &setup.shapes, pixel_spaces(node, clips)?)?;
    let _undo_step = parameters.undo_step(c"Import setup");
    parameters.write_drawing(&mut drawing);
    parameters.write_controls(&setup);
    Ok(())
}

pub fn export_setup(parameters: Parameters, node: &Node, clips: Clips, path: &Path) -> Result<()> {
    let spaces = pixel_spaces(node, clips)?;
    Setup::check_name(path).and_then(|()| node.check_controls())?;
    let mut setup = parameters.animated_setup(&node.settings, node.drawing()?);
    for shape in &mut setup.shapes {
        *shape = shape.map(|side, keys| keys.map(|place| spaces[side].to_pixels(CanonicalPoint(place)).0));
    }
    setup.write(path)
}
