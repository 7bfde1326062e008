use std::f32::consts::TAU;

use glam::{UVec2, Vec2};

use super::*;
use crate::prepare::bands::crests::Crests;
use crate::prepare::bands::smooth::{smoothing, without_hairpins};
use crate::prepare::bands::trace::{EdgePath, trace};
use crate::prepare::{PathGrids, ShapeBands};
use crate::solve::VectorGrid;

const CENTER: Vec2 = Vec2::splat(0.5);
const RADIUS: f32 = 0.25;
const AMPLITUDE: f32 = 0.012;

fn wavy(angle: f32) -> f32 {
    RADIUS + AMPLITUDE * (16.0 * angle).sin()
}

fn round(_: f32) -> f32 {
    RADIUS
}

fn square(angle: f32) -> f32 {
    RADIUS / Vec2::from_angle(angle).abs().max_element()
}

fn angles() -> impl Iterator<Item = f32> {
    (0..720).map(|step| step as f32 * TAU / 720.0)
}

fn outline(radius: impl Fn(f32) -> f32) -> Vec<Vec2> {
    angles().map(|angle| CENTER + radius(angle) * Vec2::from_angle(angle)).collect()
}

fn figure(side: i32, center: Vec2, radius: impl Fn(f32) -> f32) -> Plain {
    painted(IVec2::splat(side), |place| {
        let offset = place.as_vec2() - center;
        gray(if offset.length() < radius(offset.to_angle()) { 0.8 } else { 0.1 })
    })
}

fn straight_paths(extent: Vec2, v: Vec2) -> PathGrids {
    let [v, w] = [v, Vec2::ZERO].map(|value| VectorGrid::from_fn(UVec2::splat(129), extent, |_| value));
    PathGrids { similarities: [v.similarity(), w.similarity()], v, w }
}

fn shape_bands(pictures: [&Plain; 2], v: Vec2, size: f32) -> [VectorGrid; 2] {
    let ([from, to], canvas) =
        (pictures.map(|picture| color_bands(picture, Encoding::Display, 0.01)), canvas(pictures[0]));
    let paths = straight_paths(canvas.extent(), v);
    ShapeBands::new(gpu(), [&from, &to], Encoding::Display, canvas, &paths, size, Progress::none()).unwrap().detail
}

fn longest(vectors: impl IntoIterator<Item = Vec2>) -> f32 {
    vectors.into_iter().inspect(|vector| assert!(vector.is_finite())).map(Vec2::length).fold(0.0, f32::max)
}

#[test]
fn an_outline_is_traced_as_one_closed_path() {
    for (radius, tolerance) in [(round as fn(f32) -> f32, 0.0004), (wavy, 0.001), (square, 0.004)] {
        let picture = figure(400, CENTER, radius);
        let paths = trace(&Crests::new(gpu(), &picture.upload(), Encoding::Display, canvas(&picture)).unwrap(), 0.1);
        assert!(paths.len() == 1 && paths[0].closed);
        let offsets = paths[0].points.iter().map(|point| *point - CENTER);
        let miss = longest(offsets.map(|offset| offset - radius(offset.to_angle()) * offset.normalize()));
        assert!(miss < tolerance, "{miss}");
        assert!((paths[0].length() / EdgePath::through(outline(radius), true).unwrap().length() - 1.0).abs() < 0.02);
    }
}

#[test]
fn smoothing_leaves_circles_and_arcs_of_any_size_alone() {
    for (radius, size) in [(0.02, 0.1), (0.3, 0.01), (0.3, 0.1), (0.3, 0.5)] {
        let circle = outline(|_| radius);
        for (points, closed) in [(&circle[..], true), (&circle[..360], false)] {
            let shifts = smoothing(&EdgePath::through(points.to_vec(), closed).unwrap(), size);
            assert!(longest(shifts) < 0.005 * radius);
        }
    }
}

#[test]
fn smoothing_removes_short_waves_and_keeps_long_ones_and_the_ends() {
    let wave = |length: f32| {
        let xs = (0..=1000).map(|step| step as f32 / 1000.0);
        EdgePath::through(xs.map(|x| Vec2::new(x, 0.01 * (TAU * x / length).cos())).collect(), false).unwrap()
    };
    let (short, long) = (wave(0.05), wave(0.5));
    let shifts = smoothing(&short, 0.05);
    assert_eq!([shifts[0], shifts[shifts.len() - 1]], [Vec2::ZERO; 2]);
    let middle = short.points.iter().zip(shifts).filter(|(point, _)| (0.15..0.85).contains(&point.x));
    assert!(longest(middle.map(|(point, shift)| (*point + shift) * Vec2::Y)) < 0.0005);
    assert!(longest(smoothing(&long, 0.05)) < 0.0005);
}

#[test]
fn a_thin_bar_is_cut_into_its_sides_and_a_square_is_not() {
    let pieces = |height: f32| {
        let corners = [(0.2, 0.0), (0.4, 0.0), (0.4, height), (0.0, height), (0.0, 0.0)].map(Vec2::from);
        without_hairpins(EdgePath::through(corners.to_vec(), true).unwrap(), 0.1)
    };
    let (bar, square) = (pieces(0.02), pieces(0.4));
    assert!(bar.len() == 2 && longest(bar.iter().flat_map(|side| smoothing(side, 0.1))) < 1e-5);
    assert!(square.len() == 1 && square[0].closed);
}

#[test]
fn each_side_holds_its_own_waves_at_their_halfway_points() {
    let v = Vec2::new(0.05, -0.02);
    for (side, sign) in [(0, -1.0), (1, 1.0)] {
        let (waves, disc) = (figure(384, CENTER + sign * v, wavy), figure(384, CENTER - sign * v, round));
        let detail = shape_bands(if side == 0 { [&waves, &disc] } else { [&disc, &waves] }, v, 0.1);
        // By equation 8, the picture without its detail.
        let smoothed = outline(wavy).into_iter().map(|p| p - sign * detail[side].at(p) - CENTER);
        let miss = longest(smoothed.map(|offset| offset - RADIUS * offset.normalize()));
        assert!(miss < 0.15 * AMPLITUDE, "{miss}");
        assert!(longest(detail[1 - side].values.clone()) < 0.1 * AMPLITUDE);
        let far = [0.05, 0.45].into_iter().flat_map(|radius| outline(move |_| radius));
        assert!(longest(far.map(|p| detail[side].at(p))) < 0.03 * AMPLITUDE);
    }
}

#[test]
fn waves_are_found_in_a_dim_picture_and_at_any_larger_size() {
    let bright = figure(384, CENTER, wavy);
    let dim = Plain::new(bright.size, |cell| gray(0.15 * bright.at(cell).x));
    for (picture, size, share_left) in [(&dim, 0.1, 0.4), (&bright, 0.5, 0.2)] {
        let [detail, _] = shape_bands([picture; 2], Vec2::ZERO, size);
        let smoothed = outline(wavy).into_iter().map(|p| p + detail.at(p) - CENTER);
        let miss = longest(smoothed.map(|offset| offset - RADIUS * offset.normalize()));
        assert!(miss < share_left * AMPLITUDE, "{miss}");
    }
}

#[test]
fn steep_waves_do_not_fold_and_come_out_the_same_twice() {
    let picture = figure(384, CENTER, |angle| RADIUS + 0.025 * (18.0 * angle).sin());
    let [from, to] = shape_bands([&picture; 2], Vec2::ZERO, 0.1);
    assert!(longest(from.values.clone()) > 0.015);
    for jacobian in from.corner_jacobians().flatten() {
        assert!([-1.0, 1.0].iter().all(|sign| (glam::Mat2::IDENTITY + jacobian * *sign).determinant() > 0.0));
    }
    assert!(from.values.iter().zip(&to.values).all(|(from, to)| *from == -*to));
}

#[test]
fn a_proxy_has_nearly_the_same_detail() {
    let [full, proxy] = [640, 320].map(|side| shape_bands([&figure(side, CENTER, wavy); 2], Vec2::ZERO, 0.1));
    let miss = longest(full[0].values.iter().zip(&proxy[0].values).map(|(full, proxy)| *full - *proxy));
    assert!(miss < 0.05 * AMPLITUDE, "{miss}");
}

#[test]
fn a_pinned_frame_stays_still() {
    let picture = figure(256, Vec2::new(0.1, 0.5), wavy);
    let left_edge = |v: Vec2| {
        let [detail, _] = shape_bands([&picture; 2], v, 0.1);
        longest(detail.values.into_iter().step_by(detail.nodes.x as usize))
    };
    assert!(left_edge(Vec2::ZERO) == 0.0 && left_edge(Vec2::Y * 0.01) > 0.0);
}

#[test]
fn tiny_thin_and_blank_pictures_have_finite_bands() {
    for size in [(1, 1), (2, 3), (4000, 1), (3000, 24), (3, 900), (64, 64)].map(IVec2::from) {
        let (waves, blank) = (Plain::waves(size, 17.0, 0.0), Plain::new(size, |_| DVec4::ZERO));
        for detail_size in [0.002, 0.05] {
            assert_eq!(color_bands(&blank, Encoding::Linear, detail_size).contrast, 0.0);
            let bands = color_bands(&waves, Encoding::Display, detail_size);
            assert!(Plain::read(&bands.low).distance(&waves) < 0.8);
        }
        for detail_size in [0.01, 0.5] {
            let [of_waves, of_blank] = shape_bands([&waves, &blank], Vec2::ZERO, detail_size);
            assert!(longest(of_waves.values) < 0.1 && longest(of_blank.values) == 0.0);
        }
    }
}
