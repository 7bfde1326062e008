//! Whole guide-only solves, on guides that a points file cannot give and on awkward ones.

use std::cell::Cell;

use glam::{UVec2, Vec2};

use super::checks::scattered;
use super::*;
use crate::error::Error;
use crate::guide::GuideGrid;
use crate::picture::DomainPoint;
use crate::reference::gpu;

const WARPS: [&str; 6] = ["warp=mffd", "warp=hybrid", "warp=tps", "warp=tps basis=gaussian", "warp=lines", "warp=mesh"];
const SIZE: UVec2 = UVec2::new(640, 480);
const EXTENT: Vec2 = Vec2::new(1.0, 0.75);
const PIXEL: f32 = 1.0 / 640.0;

fn guide(place: Vec2, v: Vec2) -> Guide {
    Guide { from: DomainPoint(place - v), to: DomainPoint(place + v) }
}

fn points(targets: &[GuideTarget]) -> Guides {
    Guides::of_points(targets.iter().map(|target| guide(target.place, target.v)).collect())
}

fn try_solving(size: UVec2, guides: &Guides, controls: &str, progress: Progress) -> Result<VectorGrid> {
    let mut settings = Settings::default();
    controls.split(' ').filter_map(|control| control.split_once('=')).try_for_each(|(id, to)| settings.set(id, to))?;
    solve(gpu(), Canvas::square_pixels(size), guides, &settings, progress)
}

/// Checks what later stages rely on.
fn solved(size: UVec2, guides: &Guides, controls: &str) -> VectorGrid {
    let grid = try_solving(size, guides, controls, Progress::none()).unwrap();
    assert_eq!((grid.nodes - 1) % 8, UVec2::ZERO);
    let area = |jacobian: glam::Mat2, t: f32| (glam::Mat2::IDENTITY + jacobian * t).determinant();
    let unfolded = |jacobian| [-1.0, -0.6, -0.3, 0.3, 0.6, 1.0].into_iter().all(|t| area(jacobian, t) > 0.01);
    assert!(grid.corner_jacobians().flatten().all(unfolded), "{controls} folds at {size}");
    grid
}

/// In pixels, from one picture to the other.
fn worst_miss(grid: &VectorGrid, targets: &[GuideTarget]) -> f32 {
    targets.iter().map(|target| 2.0 * grid.at(target.place).distance(target.v) / PIXEL).fold(0.0, f32::max)
}

#[test]
fn one_guide_is_a_shift_and_more_in_a_row_a_turn_and_scale() {
    for (count, linear) in [(1, Vec2::ZERO), (2, Vec2::new(0.1, 0.2)), (4, Vec2::new(-0.1, 0.15))] {
        let target = |place: Vec2| GuideTarget { place, v: Vec2::new(0.03, -0.02) + linear.rotate(place - 0.4) };
        let mut row: Vec<GuideTarget> = (0..count).map(|i| target(0.2 + Vec2::new(0.2, 0.1) * i as f32)).collect();
        row.push(row[0]);
        for warp in WARPS.into_iter().filter(|warp| !warp.contains("gaussian")) {
            let miss = worst_miss(&solved(SIZE, &points(&row), warp), &[Vec2::ZERO, EXTENT / 2.0, EXTENT].map(target));
            assert!(miss < 1.0, "{warp} is {miss} px off with {count}");
        }
    }
}

#[test]
fn a_gaussian_reaches_as_far_as_its_width() {
    let target = GuideTarget { place: Vec2::splat(0.3), v: Vec2::new(0.01, 0.0) };
    let grid = solved(SIZE, &points(&[target]), "warp=tps basis=gaussian gaussianWidth=0.05");
    assert!((grid.at(Vec2::new(0.3, 0.35)).x / target.v.x - (-0.5_f32).exp()).abs() < 0.005);
    assert!(grid.at(Vec2::new(0.8, 0.6)).length() < 1e-6);
}

#[test]
fn pins_hold_exactly_and_the_guides_are_still_met() {
    let targets: Vec<GuideTarget> =
        scattered(6, EXTENT / 2.0).iter().map(|target| GuideTarget { place: target.place + 0.2, ..*target }).collect();
    for warp in WARPS {
        for (pin, held) in [("corners", 4), ("edges", 2 * (256 + 192))] {
            let grid = solved(SIZE, &points(&targets), &format!("{warp} pin={pin} lineA=0.0001"));
            let pinned = (0..grid.values.len()).filter(|index| grid.is_pinned(*index)).count();
            assert!(pinned >= held && grid.at(EXTENT) == Vec2::ZERO, "{warp} holds {pinned} nodes of the {pin}");
            assert!(worst_miss(&grid, &targets) < 0.5, "{warp} with {pin}: {}", worst_miss(&grid, &targets));
        }
    }
}

#[test]
fn a_grid_mesh_is_a_smooth_surface_through_its_nodes() {
    let middle = Vec2::new(0.5, 0.375);
    let node = |index: u32| {
        let place = UVec2::new(index % 5, index / 5).as_vec2() * EXTENT / 4.0;
        guide(place, if place == middle { Vec2::new(0.0, 0.032) } else { Vec2::ZERO })
    };
    let nodes: Vec<Guide> = (0..25).map(node).collect();
    let guides = Guides { samples: nodes.clone(), grid: Some(GuideGrid { columns: 5, nodes }), ..Guides::default() };
    // Midway to the next node a Catmull-Rom spline has 9/16 of the value, and triangles would have a half.
    let expected = [(0.0, 0.032), (0.125, 0.018), (0.25, 0.0)]
        .map(|(x, v)| GuideTarget { place: middle + Vec2::X * x, v: Vec2::Y * v });
    assert!(worst_miss(&solved(SIZE, &guides, "warp=mesh"), &expected) < 0.1);
}

#[test]
fn lines_that_cross_or_turn_round_leave_a_far_line_and_a_lone_point_met() {
    let at = |x: f32, y: f32, v: [f32; 2]| guide(Vec2::new(x, y), v.into());
    let (good, point) = ([at(0.8, 0.1, [0.01, 0.0]), at(0.85, 0.4, [0.0, 0.02])], at(0.7, 0.65, [-0.02, 0.01]));
    let lines = vec![
        good,
        [at(0.1, 0.2, [0.0, 0.04]), at(0.3, 0.2, [0.0, 0.04])],
        [at(0.1, 0.22, [0.0, -0.04]), at(0.3, 0.22, [0.0, -0.04])],
        [at(0.2, 0.6, [0.1, 0.0]), at(0.2, 0.6, [-0.1, 0.0])],
        [point; 2],
    ];
    let guides = Guides { samples: lines.concat(), points: vec![point], lines, ..Guides::default() };
    let miss =
        worst_miss(&solved(SIZE, &guides, "warp=lines"), &[good[0], good[1], point].each_ref().map(GuideTarget::of));
    assert!(miss < 0.5, "{miss}");
}

#[test]
fn wild_guides_on_any_canvas_fold_nothing() {
    let mut random = fastrand::Rng::with_seed(3);
    for (size, pin) in
        [(UVec2::ONE, "free"), (UVec2::new(8000, 1), "corners"), (UVec2::new(3, 900), "edges"), (SIZE, "free")]
    {
        for (count, reach) in [(0, 1.0), (3, 8.0), (40, 1.5)] {
            let mut place = || DomainPoint(0.5 + reach * (Vec2::new(random.f32(), random.f32()) - 0.5));
            let guides = Guides::of_points((0..count).map(|_| Guide::from_fn(|_| place())).collect());
            WARPS.into_iter().for_each(|warp| drop(solved(size, &guides, &format!("{warp} pin={pin}"))));
        }
    }
}

#[test]
fn thousands_of_samples_are_met_and_always_by_the_same_field() {
    let targets = scattered(2000, EXTENT);
    for warp in WARPS.into_iter().filter(|warp| *warp != "warp=lines") {
        let grid = solved(SIZE, &points(&targets), warp);
        assert!(worst_miss(&grid, &targets) < 0.5, "{warp}: {}", worst_miss(&grid, &targets));
        assert!(grid.values == solved(SIZE, &points(&targets), warp).values, "{warp} varies");
    }
}

#[test]
fn progress_only_rises_and_a_solve_stops_when_asked() {
    let guides = points(&scattered(300, EXTENT));
    for warp in WARPS {
        let last = Cell::new(0.0);
        let listener = |done: f32| {
            assert!(done >= last.replace(done) - 1e-6, "{warp} goes back to {done}");
            done < 0.9
        };
        assert!(matches!(try_solving(SIZE, &guides, warp, Progress::new(&listener)), Err(Error::Aborted)), "{warp}");
    }
}

#[test]
fn guides_that_pass_close_by_each_other_are_met() {
    let pair = |[a, b, c, d]: [f32; 4]| {
        GuideTarget::of(&Guide { from: DomainPoint(Vec2::new(a, b) * PIXEL), to: DomainPoint(Vec2::new(c, d) * PIXEL) })
    };
    let far = [[70., 60., 76., 54.], [560., 70., 555., 78.], [550., 420., 556., 424.], [80., 410., 77., 401.]];
    let passing = [[300., 230., 340., 230.], [340., 245., 300., 245.]];
    let beside_a_pin = [[320., 240., 320., 240.], [324., 240., 324., 250.]];
    for close in [passing, beside_a_pin] {
        let targets: Vec<GuideTarget> = far.into_iter().chain(close).map(pair).collect();
        for warp in WARPS {
            let miss = worst_miss(&solved(SIZE, &points(&targets), warp), &targets);
            assert!(miss < 0.3, "{warp} misses {close:?} by {miss} px");
        }
    }
}

#[test]
fn soft_lines_follow_close_guides_only_loosely() {
    let targets = [0.0, 1.0].map(|n| GuideTarget { place: Vec2::new(0.5, 0.35 + 0.05 * n), v: Vec2::X * 0.01 * n });
    let targets = [&targets[..], &scattered(4, EXTENT)].concat();
    assert!(worst_miss(&solved(SIZE, &points(&targets), "warp=lines lineA=0.05"), &targets) > 1.0);
}
