use std::f32::consts::TAU;

use glam::{UVec2, Vec2, Vec4, vec2};

use super::relax::solve_banded;
use super::{EdgeMap, scissors, snake};
use crate::picture::{Canvas, Encoding, Plate, upload_texels};
use crate::reference::{Plain, gpu};

const SMALL: Canvas = Canvas { size: UVec2::new(480, 360), pixel_aspect: 1.0 };
const HD: Canvas = Canvas { size: UVec2::new(1920, 1080), pixel_aspect: 1.0 };
const CENTER: Vec2 = vec2(0.5, 0.28);
const RADIUS: f32 = 0.18;
const GREYS: [Vec4; 2] = [grey(0.7), grey(0.3)];
/// The width of the uniform noise in each channel.
const GRAIN: f32 = 0.15;

const fn grey(value: f32) -> Vec4 {
    Vec4::new(value, value, value, 1.0)
}

fn map_of(canvas: Canvas, mut color: impl FnMut(Vec2) -> Vec4) -> EdgeMap {
    let places = Plain::cells(canvas.size.as_ivec2()).map(|cell| (cell.as_vec2() + 0.5) / canvas.pixels_per_unit());
    let texels: Vec<Vec4> = places.map(&mut color).collect();
    let plate = Plate { image: upload_texels(gpu(), canvas.size, &texels).unwrap(), encoding: Encoding::Display };
    EdgeMap::new(gpu(), &plate, canvas).unwrap()
}

/// An anti-aliased shape, given by its signed distance, with this width and seed of grain.
fn shape(canvas: Canvas, distance: fn(Vec2) -> f32, [inside, outside]: [Vec4; 2], grain: (f32, u64)) -> EdgeMap {
    let mut random = fastrand::Rng::with_seed(grain.1);
    map_of(canvas, |place| {
        let noise = Vec4::new(random.f32(), random.f32(), random.f32(), 0.5) - 0.5;
        inside.lerp(outside, (0.5 + distance(place) * canvas.side() as f32).clamp(0.0, 1.0)) + grain.0 * noise
    })
}

/// The distance to where `level` is zero, to first order.
fn distance_to_zero(level: impl Fn(Vec2) -> f32, place: Vec2) -> f32 {
    let slope = |step: Vec2| (level(place + 1e-3 * step) - level(place - 1e-3 * step)) / 2e-3;
    level(place) / vec2(slope(Vec2::X), slope(Vec2::Y)).length().max(1.0)
}

fn disc(place: Vec2) -> f32 {
    place.distance(CENTER) - RADIUS
}

fn wave(place: Vec2) -> f32 {
    distance_to_zero(|place| place.y - CENTER.y - 0.015 * (place.x * TAU / 0.25).sin(), place)
}

fn flower_radius(angle: f32) -> f32 {
    RADIUS + 0.05 * (5.0 * angle).cos()
}

fn flower(place: Vec2) -> f32 {
    distance_to_zero(|place| place.distance(CENTER) - flower_radius((place - CENTER).to_angle()), place)
}

/// From the tip of one petal to the next.
fn flower_cuts(edges: &EdgeMap) -> Vec<Vec<Vec2>> {
    let tip = |petal: usize| CENTER + flower_radius(0.0) * Vec2::from_angle(petal as f32 * TAU / 5.0);
    (0..5).map(|petal| scissors(edges, tip(petal), tip(petal + 1))).collect()
}

fn circle(center: Vec2, radius: f32) -> Vec<Vec2> {
    (0..80).map(|index| center + radius * Vec2::from_angle(index as f32 * TAU / 80.0)).collect()
}

fn line(from: Vec2, to: Vec2) -> Vec<Vec2> {
    (0..=60).map(|index| from.lerp(to, index as f32 / 60.0)).collect()
}

fn free_snake(edges: &EdgeMap, points: &[Vec2], closed: bool) -> Vec<Vec2> {
    snake(edges, points, &vec![false; points.len()], closed)
}

#[track_caller]
fn assert_within(pixels: f32, canvas: Canvas, distances: impl IntoIterator<Item = f32>) {
    let worst = distances.into_iter().map(f32::abs).max_by(f32::total_cmp).unwrap() * canvas.side() as f32;
    println!("{}: {worst:.3} pixels at {}", std::panic::Location::caller(), canvas.size);
    assert!(worst <= pixels, "{worst} pixels off");
}

fn gaps(first: &[Vec2], second: &[Vec2]) -> Vec<f32> {
    assert_eq!(first.len(), second.len());
    first.iter().zip(second).map(|(first, second)| first.distance(*second)).collect()
}

fn distance_to_way(way: &[Vec2], place: Vec2) -> f32 {
    let to_span = |&[start, end]: &[Vec2; 2]| {
        let share = (place - start).dot(end - start) / start.distance_squared(end);
        place.distance(start.lerp(end, share.clamp(0.0, 1.0)))
    };
    way.array_windows().map(to_span).fold(f32::INFINITY, f32::min)
}

#[track_caller]
fn assert_even(points: &[Vec2]) {
    let spans = gaps(&points[1..], &points[..points.len() - 1]);
    let mean = spans.iter().sum::<f32>() / spans.len() as f32;
    assert!(spans.iter().all(|span| (span / mean - 1.0).abs() < 0.05), "{spans:?}");
}

#[test]
fn the_banded_solver_undoes_its_matrix() {
    let bands: Vec<[f32; 3]> = (0..7).map(|row| [9.0 + row as f32, -3.0 + 0.2 * row as f32, 1.0]).collect();
    let wanted: Vec<Vec2> = (0..7).map(|row| Vec2::from_angle(row as f32)).collect();
    let entry = |row: usize, column: usize| bands[row.min(column)].get(row.abs_diff(column)).copied().unwrap_or(0.0);
    let products = (0..7).map(|row| (0..7).map(|column| entry(row, column) * wanted[column]).sum()).collect();
    assert!(gaps(&solve_banded(bands, products), &wanted).iter().all(|gap| *gap < 1e-5));
}

#[test]
fn a_loop_settles_evenly_on_a_grainy_disc_from_either_side() {
    for canvas in [SMALL, HD, Canvas { size: UVec2::new(360, 540), pixel_aspect: 2.0 }] {
        let edges = shape(canvas, disc, GREYS, (GRAIN, 1));
        for (shift, growth) in [(Vec2::ZERO, 0.03), (Vec2::ZERO, -0.03), (vec2(0.015, -0.02), 0.0)] {
            let snapped = free_snake(&edges, &circle(CENTER + shift, RADIUS + growth), true);
            assert_within(1.0, canvas, snapped.iter().copied().map(disc));
            assert_even(&[&snapped[..], &snapped[..1]].concat());
            if shift == Vec2::ZERO {
                assert_within(1.5, canvas, gaps(&snapped, &circle(CENTER, RADIUS)));
            }
        }
    }
}

#[test]
fn edges_in_colour_or_alpha_alone_count() {
    let equal_luma = [Vec4::new(0.7, 0.4, 0.5, 1.0), Vec4::new(0.3, 0.4 + 0.4 * 0.299 / 0.587, 0.5, 1.0)];
    for colors in [equal_luma, [Vec4::W, Vec4::ZERO]] {
        for canvas in [SMALL, HD] {
            let edges = shape(canvas, disc, colors, (GRAIN, 2));
            assert_within(1.0, canvas, free_snake(&edges, &circle(CENTER, RADIUS + 0.02), true).into_iter().map(disc));
        }
    }
}

#[test]
fn an_open_curve_takes_a_wavy_edge_and_its_ends_do_not_creep() {
    for canvas in [SMALL, HD] {
        let drawn = line(vec2(0.2, CENTER.y + 0.012), vec2(0.8, CENTER.y + 0.012));
        let snapped = free_snake(&shape(canvas, wave, GREYS, (GRAIN, 3)), &drawn, false);
        assert_within(1.0, canvas, snapped.iter().copied().map(wave));
        assert_within(1.0, canvas, [0, 60].map(|end| snapped[end].x - drawn[end].x));
        assert_even(&snapped);
    }
}

#[test]
fn the_nearer_edge_wins_over_a_bolder_one() {
    let edges =
        map_of(SMALL, |place| grey([0.0, 0.2, 1.0][usize::from(place.y > 0.3) + usize::from(place.y > 0.3375)]));
    for (drawn, wanted) in [(0.312, 0.3), (0.325, 0.3375)] {
        let snapped = free_snake(&edges, &line(vec2(0.2, drawn), vec2(0.8, drawn)), false);
        assert_within(0.5, SMALL, snapped.iter().map(|point| point.y - wanted));
    }
}

#[test]
fn a_curve_on_a_faint_edge_does_not_leave_it_for_a_bold_one() {
    let edges =
        map_of(SMALL, |place| grey([0.1, 0.18, 1.0][usize::from(place.y > 0.3) + usize::from(place.y > 0.3125)]));
    let snapped = free_snake(&edges, &line(vec2(0.2, 0.299), vec2(0.8, 0.299)), false);
    assert_within(0.5, SMALL, snapped.iter().map(|point| point.y - 0.3));
}

#[test]
fn clamped_points_stay_and_the_rest_spread_evenly_between_them() {
    let edges = shape(SMALL, disc, GREYS, (GRAIN, 4));
    // Touches the disc at samples 10 and 50, and strays to each side between them.
    let stray = |index: usize| 1.0 + 0.12 * ((index as f32 - 10.0) * TAU / 80.0).sin();
    let on_disc = circle(Vec2::ZERO, RADIUS);
    let drawn: Vec<Vec2> = on_disc.iter().enumerate().map(|(index, spoke)| CENTER + *spoke * stray(index)).collect();
    let clamped: Vec<bool> = (0..80).map(|index| index % 40 == 10).collect();
    for closed in [true, false] {
        let snapped = snake(&edges, &drawn, &clamped, closed);
        assert_eq!([snapped[10], snapped[50]], [drawn[10], drawn[50]]);
        assert_within(1.0, SMALL, snapped.into_iter().map(disc));
    }

    let drawn = circle(CENTER, RADIUS + 0.01);
    let snapped = snake(&edges, &drawn, &clamped, true);
    assert_eq!([snapped[10], snapped[50]], [drawn[10], drawn[50]]);
    assert_within(1.0, SMALL, snapped[13..48].iter().copied().map(disc));
    assert_even(&snapped[12..49]);
}

#[test]
fn without_edges_a_snake_stays_and_scissors_go_straight() {
    for (canvas, grain) in [(SMALL, 0.0), (HD, GRAIN)] {
        let edges = shape(canvas, disc, [grey(0.5); 2], (grain, 5));
        let corner = [line(vec2(0.1, 0.1), CENTER), line(CENTER, vec2(0.6, 0.1))].concat();
        for (drawn, closed) in [(circle(CENTER, RADIUS), true), (circle(CENTER, 0.01), true), (corner, false)] {
            assert_within(0.01 + 5.0 * grain, canvas, gaps(&free_snake(&edges, &drawn, closed), &drawn));
        }
        let ends = [vec2(0.2, 0.1), vec2(0.5, 0.23)];
        let way = scissors(&edges, ends[0], ends[1]);
        assert_within(0.01 + 5.0 * grain, canvas, way.iter().map(|point| distance_to_way(&ends, *point)));
    }
}

#[test]
fn scissors_follow_a_concave_outline_smoothly() {
    for canvas in [SMALL, HD] {
        let cuts = flower_cuts(&shape(canvas, flower, GREYS, (GRAIN, 6)));
        assert_within(1.0, canvas, cuts.concat().into_iter().map(flower));
        for &[before, point, after] in cuts.iter().flat_map(|cut| cut.array_windows()) {
            assert!((point - before).angle_to(after - point).abs() < 0.2, "a stair at {point}");
        }
    }
}

#[test]
fn a_proxy_or_other_grain_gives_nearly_the_same_curves() {
    let fit = |canvas, seed| {
        let edges = shape(canvas, flower, GREYS, (GRAIN, seed));
        let spoke = |direction: Vec2| CENTER + direction * (flower_radius(direction.to_angle()) + 0.012);
        let drawn: Vec<Vec2> = circle(Vec2::ZERO, 1.0).into_iter().map(spoke).collect();
        (free_snake(&edges, &drawn, true), flower_cuts(&edges))
    };
    let (snapped, cuts) = fit(HD, 7);
    for (other_snapped, other_cuts) in [fit(HD, 8), fit(Canvas::square_pixels(HD.size / 2), 9)] {
        assert_within(1.0, HD, gaps(&snapped, &other_snapped));
        let pairs = cuts.iter().zip(&other_cuts);
        assert_within(1.0, HD, pairs.flat_map(|(cut, other)| other.iter().map(|point| distance_to_way(cut, *point))));
    }
}

#[test]
fn odd_curves_and_pictures_give_finite_answers() {
    let places = [CENTER, CENTER + 1e-7, Vec2::ZERO, Vec2::ONE, vec2(-3.0, 0.3), vec2(1e9, -1e9), Vec2::splat(1e30)];
    for size in [UVec2::ONE, UVec2::new(300, 1), UVec2::new(64, 48)] {
        let edges = shape(Canvas::square_pixels(size), disc, GREYS, (GRAIN, 10));
        for (from, to) in places.into_iter().flat_map(|from| places.map(|to| (from, to))) {
            let way = scissors(&edges, from, to);
            assert_eq!([way[0], way[way.len() - 1]], [from, to]);
            assert!(way.iter().all(|point| point.is_finite()));
            for (count, closed) in (0..=4).flat_map(|count| [(count, false), (count, true)]) {
                for clamped in [[false; 4], [false, true, true, false]] {
                    let snapped = snake(&edges, &[from, to, to, from][..count], &clamped[..count], closed);
                    assert!(snapped.len() == count && snapped.iter().all(|point| point.is_finite()));
                }
            }
        }
    }
}
