//! Sections 5 to 7 against plain versions written from the paper.

use glam::{DVec2, DVec4, IVec2, UVec2, Vec2, Vec4Swizzles};

use super::*;
use crate::picture::{Canvas, Encoding, Plate};
use crate::progress::Progress;
use crate::reference::{LeastSquares, Plain, gpu};
use crate::settings::Paths;
use crate::solve::{HalfwayField, VectorGrid};

const NODES: IVec2 = IVec2::new(41, 31);
const SPACING: f64 = 1.0 / 40.0;

fn field(v: impl Fn(Vec2) -> Vec2) -> HalfwayField {
    HalfwayField::new(gpu(), VectorGrid::from_fn(NODES.as_uvec2(), Vec2::new(1.0, 0.75), v)).unwrap()
}

/// A twist in the middle, at rest around it.
fn swirl(place: Vec2) -> Vec2 {
    let offset = place - Vec2::new(0.51, 0.38);
    0.7 * (offset.perp() + 0.3 * offset) * (-40.0 * offset.length_squared()).exp()
}

fn paths(field: &HalfwayField, kind: Paths) -> MotionPaths {
    MotionPaths::new(gpu(), field, kind, Progress::none()).unwrap()
}

fn wide(vector: DVec2) -> DVec4 {
    vector.extend(0.0).extend(0.0)
}

fn edges(size: IVec2) -> impl Iterator<Item = (IVec2, IVec2)> {
    Plain::cells(size)
        .flat_map(|cell| [(cell, cell + IVec2::X), (cell, cell + IVec2::Y)])
        .filter(move |edge| edge.1.cmplt(size).all())
}

fn plates(pictures: &[Plain; 2]) -> [Plate; 2] {
    pictures.each_ref().map(|picture| Plate { image: picture.upload(), encoding: Encoding::Display })
}

checks! {
fn the_bulge_minimises_equation_24() {
    for v in [swirl, |place: Vec2| swirl(place) + 0.2] {
        let at = |node: IVec2| v((node.as_dvec2() * SPACING).as_vec2()).as_dvec2();
        let mut energy = LeastSquares::new(NODES);
        for (first, second) in edges(NODES) {
            let (edge, change) = ((second - first).as_dvec2() * SPACING, at(second) - at(first));
            let (d0, d1) = (edge - change, edge + change);
            let halfway = (d0.length() * d1.length()).sqrt() * (d0.normalize() + d1.normalize()).normalize();
            energy.add(second, Some(first), 1.0, wide(halfway - edge));
        }
        // Where nothing rests, the faint weight makes the mean zero.
        for node in Plain::cells(NODES) {
            let beta = if node.min(NODES - 1 - node).min_element() == 0 { 100.0 } else { 1.0 };
            energy.add(node, None, (beta * (1.0 - 512.0 * at(node).length())).max(1e-7), DVec4::ZERO);
        }
        let expected = energy.minimum();
        let found = Plain::read(&paths(&field(v), Paths::Quadratic).image);
        let found = Plain::new(NODES, |node| wide(found.at(node).zw()));
        assert!(
            expected.texels.iter().any(|w| w.length() > 3e-3) && found.distance(&expected) < 3e-5,
            "{}",
            found.distance(&expected)
        );
    }
}

fn the_motion_is_equation_15_and_the_inverse_search_undoes_it() {
    let paths = paths(&field(swirl), Paths::Quadratic);
    let (given, alpha) = (Plain::read(&paths.image), 0.15);
    let mut recording = gpu().record();
    let motion = Motion::new(&mut recording, &paths, &super::Pose::OnPaths(alpha as f32, None)).unwrap();
    let found = motion.inverse(&mut recording, Vec2::splat(0.1), Vec2::splat(0.011), UVec2::new(70, 50)).unwrap();
    recording.run().unwrap();
    let displacement = |path: DVec4| (2.0 * alpha - 1.0) * path.xy() + 4.0 * alpha * (1.0 - alpha) * path.zw();
    let expected = Plain::new(NODES, |node| DVec4::from((displacement(given.at(node)), given.at(node).xy())));
    Plain::read(&motion.image).assert_within(1e-6, &expected);
    let found = Plain::read(&found);
    let at_found =
        |cell: IVec2| expected.bilinear((0.1 + 0.011 * cell.as_dvec2() - found.at(cell).xy()) / SPACING + 0.5);
    found.assert_within(3e-5, &Plain::new(found.size, at_found));
}

fn the_borders_are_the_converged_poisson_extension_with_pixel_transport() {
    let (size, shift, margin) = (IVec2::new(64, 48), DVec2::new(7.3, -4.2), Borders::MARGIN as i32);
    let pictures = [0.0, 1.0].map(|phase| Plain::waves(size, 17.0, phase));
    let paths = paths(&field(|_| (shift / 128.0).as_vec2()), Paths::Linear);
    let canvas = Canvas::square_pixels(size.as_uvec2());
    let borders = Borders::new(gpu(), plates(&pictures).each_ref(), canvas, &paths, Progress::none()).unwrap();
    for (side, toward_other) in [(0, shift), (1, -shift)] {
        let (own, other) = (&pictures[side], &pictures[1 - side]);
        let transported = |cell: IVec2| {
            let place = (cell - margin).as_dvec2() + 0.5 + toward_other;
            (place == place.clamp(DVec2::ZERO, size.as_dvec2())).then(|| other.bilinear(place))
        };
        let mut energy = LeastSquares::new(size + 2 * margin);
        for (first, second) in edges(size + 2 * margin) {
            match [first, second].map(|cell| own.holds(cell - margin)) {
                [false, false] => {
                    let difference = transported(first).zip(transported(second)).map(|(first, second)| first - second);
                    energy.add(first, Some(second), 1.0, difference.unwrap_or_default());
                }
                [true, false] => energy.add(second, None, 1.0, own.at(first - margin)),
                [false, true] => energy.add(first, None, 1.0, own.at(second - margin)),
                [true, true] => {}
            }
        }
        Plain::cells(size).for_each(|cell| energy.add(cell + margin, None, 1.0, own.at(cell)));
        let distance = Plain::read(&borders.images[side]).distance(&energy.minimum());
        assert!(distance < 1e-3, "{distance}");
    }
}

fn the_mismatch_map_is_clear_only_where_the_field_matches() {
    let size = IVec2::new(160, 120);
    let waves = Plain::waves(size + 8, 15.0, 0.0);
    let pictures = [IVec2::new(4, 0), IVec2::ZERO].map(|offset| Plain::new(size, |cell| waves.at(cell + offset)));
    let heat = |v: f32| {
        let (canvas, known) = (Canvas::square_pixels(size.as_uvec2()), Knowledge::Shared(&|_| 1.0));
        let map = Mismatch::new(gpu(), plates(&pictures).each_ref(), canvas, &field(|_| Vec2::X * v), known).unwrap();
        Plain::cells(size - 20).map(|cell| map.at((cell + 10).as_vec2() / 160.0)).sum::<f32>() / 14_000.0
    };
    assert!(heat(2.0 / 160.0) < 0.001 && heat(0.0) > 0.6);
}

fn borders_stay_within_the_pictures_colours_at_every_frame_shape() {
    // Each of these leaves a sliver of the margin in some coarse cell.
    for height in [46, 47, 55, 59, 63] {
        let (size, extent) = (IVec2::new(96, height), Vec2::new(1.0, height as f32 / 96.0));
        let still = HalfwayField::new(gpu(), VectorGrid::from_fn(UVec2::splat(9), extent, |_| Vec2::ZERO)).unwrap();
        let plate = Plate { image: Plain::waves(size, 16.0, 0.0).upload(), encoding: Encoding::Display };
        let (canvas, paths) = (Canvas::square_pixels(size.as_uvec2()), paths(&still, Paths::Linear));
        let borders = Borders::new(gpu(), [&plate; 2], canvas, &paths, Progress::none()).unwrap();
        let cells: Vec<glam::Vec4> = gpu().record().run_and_read(&borders.images[0]).unwrap();
        assert!(cells.iter().all(|cell| cell.min_element() > -0.01 && cell.max_element() < 1.01), "{height}");
    }
}
}
