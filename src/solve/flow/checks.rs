//! Each shader against a plain version of what it computes.

use glam::{DMat2, DVec2, DVec3, DVec4, IVec2, Mat2, Vec2, Vec3, Vec4, Vec4Swizzles};

use crate::gpu::Recording;
use crate::reference::{Plain, gpu};
use crate::solve::flow::kernels::{Energy, FlowSearch, Kernels, Sampling};
use crate::solve::flow::overall::ExposureChange;
use crate::solve::flow::stillness;
use crate::solve::pyramid::Level;

const SIZE: IVec2 = IVec2::new(27, 19);
/// Not the frames' own grid, and no whole number of blocks.
const NODES: IVec2 = IVec2::new(30, 21);
const CHROMA: f32 = 0.7;
const EXPOSURE: ExposureChange =
    ExposureChange { slope: Vec3::new(0.05, -0.02, 0.0), offset: Vec3::new(-0.01, 0.0, 0.02) };
const TREND: Mat2 = Mat2::from_cols(Vec2::new(0.02, 0.03), Vec2::new(-0.04, 0.01));
const ENERGY: Energy =
    Energy { color_weight: 1.2, slope_weight: 0.6, noise: 0.01, contrast: 0.1, smoothness: 0.05, gentle: 0.02 };
const STEPS: [IVec2; 4] = [IVec2::X, IVec2::NEG_X, IVec2::Y, IVec2::NEG_Y];

struct Case {
    frames: [Plain; 2],
    level: Level,
    field: Plain,
}

impl Case {
    fn new(masked: bool) -> Self {
        let frames = [0.0, 0.5].map(|phase| {
            let waves = Plain::waves(SIZE, 9.0, phase);
            let share = |pixel: IVec2| (0.2 + 0.1 * f64::from(pixel.x)).min(1.0);
            Plain::new(SIZE, |pixel| if masked { waves.at(pixel).with_w(1.0) * share(pixel) } else { waves.at(pixel) })
        });
        let level = Level { images: frames.each_ref().map(Plain::upload), extent: Vec2::ONE, masked };
        let waves = Plain::waves(NODES, 14.0, 1.0);
        Self { frames, level, field: Plain::new(NODES, |node| (4.0 * waves.at(node) - 2.0).with_z(0.0).with_w(0.0)) }
    }

    fn run(&self, work: impl FnOnce(&mut Kernels, &mut Recording)) -> Kernels<'_> {
        let field: Vec<Vec4> = self.field.texels.iter().copied().map(DVec4::as_vec4).collect();
        let mut recording = gpu().record();
        let mut kernels =
            Kernels::new(&mut recording, &self.level, NODES.as_uvec2(), &field, EXPOSURE, CHROMA).unwrap();
        work(&mut kernels, &mut recording);
        recording.run().unwrap();
        kernels
    }

    fn linearized(&self, more: impl FnOnce(&mut Kernels, &mut Recording)) -> Kernels<'_> {
        let holds = Plain::new(NODES, hold).upload();
        self.run(|kernels, recording| {
            kernels.warp(recording, Sampling::Spline);
            kernels.linearize(recording, ENERGY, TREND, &holds);
            more(kernels, recording);
        })
    }

    /// The mean, the difference, and the share that is kept.
    fn compared(&self, p: DVec2, v: DVec2, kernel: fn(f64) -> f64) -> (DVec3, DVec3, f64) {
        let [(a, first), (b, second)] = [(0, p - v), (1, p + v)].map(|(side, place)| {
            let seen = self.frames[side].filtered(place * SIZE.as_dvec2() / (NODES - 1).as_dvec2(), kernel);
            let share = if self.level.masked { seen.w } else { 1.0 };
            (seen.xyz() / share * Vec3::new(1.0, CHROMA, CHROMA).as_dvec3(), share)
        });
        let mean = (a + b) / 2.0;
        let difference = b - a - EXPOSURE.slope.as_dvec3() * mean - EXPOSURE.offset.as_dvec3();
        (mean, difference, (4.0 * first.min(second) - 3.0).clamp(0.0, 1.0))
    }
}

fn hold(node: IVec2) -> DVec4 {
    DVec4::new(0.5, -1.0, 1.0, 0.0) * f64::from(node.x % 3)
}

fn tent(distance: f64) -> f64 {
    (1.0 - distance).max(0.0)
}

fn spline(distance: f64) -> f64 {
    ((2.0 - distance).max(0.0).powi(3) - 4.0 * tent(distance).powi(3)) / 6.0
}

fn room(p: DVec2, v: DVec2) -> f64 {
    [p - v, p + v].map(|place| place.min((NODES - 1).as_dvec2() - place).min_element()).into_iter().fold(1e9, f64::min)
}

/// A node's matrix with its links, and what its equation lacks.
fn equation([state, system]: [&Plain; 2], trend: Mat2, node: IVec2) -> (DMat2, DVec2) {
    let (own, terms) = (state.at(node), system.at(node));
    let mut matrix = DMat2::from_cols_array(&[terms.x, own.w, own.w, terms.y]);
    let mut residual = terms.zw() - matrix * own.xy();
    for step in STEPS.into_iter().filter(|step| state.holds(node + *step)) {
        let other = state.at(node + step);
        let weight = own.z.midpoint(other.z);
        matrix += DMat2::IDENTITY * weight;
        residual += weight * (other.xy() - own.xy() - trend.as_dmat2() * step.as_dvec2());
    }
    (matrix, residual)
}

fn relaxed(mut state: Plain, system: &Plain, trend: Mat2, sweeps: i32, overshoot: f64) -> Plain {
    for half in 0..2 * sweeps {
        state = Plain::new(state.size, |node| {
            let (matrix, residual) = equation([&state, system], trend, node);
            let step = if (node.x + node.y + half) % 2 == 0 { matrix.inverse() * residual } else { DVec2::ZERO };
            state.at(node) + overshoot * step.extend(0.0).extend(0.0)
        });
    }
    state
}

checks! {
fn the_warp_compares_both_frames_through_its_filter() {
    for (sampling, kernel) in [(Sampling::Sharp, tent as fn(f64) -> f64), (Sampling::Spline, spline)] {
        for case in [false, true].map(Case::new) {
            let kernels = case.run(|kernels, recording| kernels.warp(recording, sampling));
            let both = |node: IVec2| {
                let (p, v) = (node.as_dvec2(), case.field.at(node).xy());
                let (mean, difference, kept) = case.compared(p, v, kernel);
                [mean.extend(difference.x), difference.extend(kept * (room(p, v) - 1.0).clamp(0.0, 1.0))]
            };
            Plain::read(&kernels.means).assert_within(3e-3, &Plain::new(NODES, |node| both(node)[0]));
            Plain::read(&kernels.differences).assert_within(3e-3, &Plain::new(NODES, |node| both(node)[1]));
        }
    }
}

fn the_equations_are_those_of_reweighted_least_squares() {
    let case = Case::new(false);
    let kernels = case.linearized(|_, _| {});
    let [means, differences] = [&kernels.means, &kernels.differences].map(Plain::read);
    let both = |node: IVec2| {
        let at = |x: i32, y: i32| means.at(node + IVec2::new(x, y));
        let (across, down) = ((at(1, 0) - at(-1, 0)) / 2.0, (at(0, 1) - at(0, -1)) / 2.0);
        let twist = (at(1, 1) + at(-1, -1) - at(1, -1) - at(-1, 1)).x / 4.0;
        let bent = |x: i32, y: i32| (at(x, y) + at(-x, -y) - 2.0 * at(0, 0)).x;
        let (difference, v) = (differences.at(node), case.field.at(node).xy());
        let colors = [0, 1, 2].map(|channel| (difference[channel], DVec2::new(across[channel], down[channel])));
        let slopes = [(across.w, DVec2::new(bent(1, 0), twist)), (down.w, DVec2::new(twist, bent(0, 1)))];
        let (mut a, mut b) = (DMat2::IDENTITY * hold(node).z, hold(node).xy());
        for (rows, weight) in [(&colors[..], ENERGY.color_weight), (&slopes[..], ENERGY.slope_weight)] {
            let contrast = rows.iter().map(|row| row.1.length_squared()).sum::<f64>();
            let evened = 1.0 / (1.0 + contrast / f64::from(ENERGY.contrast).powi(2));
            let miss = (evened * rows.iter().map(|row| row.0 * row.0).sum::<f64>()).sqrt().hypot(ENERGY.noise.into());
            for (residual, slope) in rows.iter().map(|row| (row.0, 2.0 * row.1)) {
                let weighted = slope * f64::from(weight) * difference.w * evened / miss;
                a += DMat2::from_cols(weighted * slope.x, weighted * slope.y);
                b += weighted * (slope.dot(v) - residual);
            }
        }
        let change = |step: IVec2| case.field.at(node + step).xy() - v - TREND.as_dmat2() * step.as_dvec2();
        let inside = STEPS.into_iter().filter(|step| means.holds(node + *step));
        let slope = (inside.map(|step| change(step).length_squared()).sum::<f64>() / 2.0).sqrt();
        let stiffness = f64::from(ENERGY.smoothness) / slope.hypot(ENERGY.gentle.into());
        [DVec4::new(v.x, v.y, stiffness, a.x_axis.y), DVec4::new(a.x_axis.x, a.y_axis.y, b.x, b.y)]
    };
    Plain::read(&kernels.field).assert_within(1e-4, &Plain::new(NODES, |node| both(node)[0]));
    Plain::read(&kernels.system).assert_within(1e-4, &Plain::new(NODES, |node| both(node)[1]));
}

fn relaxation_is_gauss_seidel_on_a_chequerboard_of_nodes_or_of_blocks() {
    let case = Case::new(false);
    let given = case.linearized(|_, _| {});
    let [state, system] = [&given.field, &given.system].map(Plain::read);
    let by_nodes = case.linearized(|kernels, recording| kernels.relax(recording, TREND, 3, 1.5));
    Plain::read(&by_nodes.field).assert_within(1e-3, &relaxed(state.clone(), &system, TREND, 3, 1.5));

    let members = |block: IVec2| Plain::cells(NODES).filter(move |node| *node / 4 == block);
    let block_state = Plain::new((NODES + 3) / 4, |block| {
        let sum: DVec4 = members(block).map(|node| state.at(node)).sum();
        DVec4::new(0.0, 0.0, sum.z / members(block).count() as f64, sum.w)
    });
    let terms = |node: IVec2| {
        let residual = equation([&state, &system], TREND, node).1;
        system.at(node).with_z(residual.x).with_w(residual.y)
    };
    let block_system = Plain::new(block_state.size, |block| members(block).map(terms).sum());
    let correction = relaxed(block_state, &block_system, Mat2::ZERO, 3, 1.5);
    let corrected =
        |node: IVec2| state.at(node) + correction.bilinear((node.as_dvec2() + 0.5) / 4.0).with_z(0.0).with_w(0.0);
    let by_blocks = case.linearized(|kernels, recording| kernels.relax_blocks(recording, TREND, 3, 1.5).unwrap());
    Plain::read(&by_blocks.field).assert_within(3e-3, &Plain::new(NODES, corrected));
}

fn a_search_takes_the_rival_that_clearly_matches_best() {
    let (case, search) = (Case::new(true), FlowSearch { reach: 3.0, nudge: 0.5, rivals: 8 });
    let chosen = Plain::read(&case.run(|kernels, recording| kernels.choose(recording, search)).field);
    let mut changed = 0;
    for node in Plain::cells(NODES) {
        let (p, own) = (node.as_dvec2(), case.field.at(node).xy());
        let cost = |v: DVec2| {
            let taps = Plain::cells(IVec2::splat(3)).map(|tap| case.compared(p + 1.5 * (tap - 1).as_dvec2(), v, tent));
            let mean = taps.map(|(_, difference, kept)| DVec2::new(difference.length(), kept)).sum::<DVec2>() / 9.0;
            (mean.y > 0.99 && room(p, v) >= 1.0).then_some(mean.x)
        };
        let ways = (0..8).map(|turn| DVec2::from_angle(f64::from(turn) * std::f64::consts::FRAC_PI_4));
        let rivals = ways.map(|way| case.field.at((p + 3.0 * way).round().as_ivec2()).xy() + 0.5 * way);
        let to_beat = cost(own).map_or(-1.0, |cost| 0.65 * cost - 0.004);
        let least = rivals.chain([DVec2::ZERO]).filter_map(cost).fold(to_beat, f64::min);
        let found = chosen.at(node).xy();
        let has_changed = found.distance(own) > 1e-5;
        let reached = if has_changed { cost(found).unwrap() } else { to_beat };
        assert!((reached - least).abs() < 1e-3, "{reached} for {least} at {node}");
        changed += usize::from(has_changed);
    }
    assert!(changed > 50, "{changed}");
}

fn edges_are_counted_as_staying_or_broken() {
    let (first, other) = (Plain::waves(SIZE, 9.0, 0.0), Plain::waves(SIZE, 9.0, 0.07));
    let second = Plain::new(SIZE, |pixel| other.at(if pixel.x < 14 { pixel } else { pixel + 3 }));
    let frames = [first, second].map(|frame| Plain::new(SIZE, |pixel| frame.at(pixel).with_w(f64::from(pixel.y > 2))));
    let level = Level { images: frames.each_ref().map(Plain::upload), extent: Vec2::ONE, masked: true };
    let both = |pixel: IVec2| {
        let lumas =
            |frame: &Plain| DVec4::from([(0, 0), (1, 0), (0, 1), (1, 1)].map(|s| frame.at(pixel + IVec2::from(s)).x));
        let [first, second] = frames.each_ref().map(lumas);
        let [a, b] = [first, second].map(|q| DVec2::new(q.y + q.w - q.x - q.z, q.z + q.w - q.x - q.y) / 2.0);
        let cosine = if a.length().min(b.length()) > 0.04 { a.angle_to(b).cos() } else { 0.0 };
        if pixel.y == 2 {
            [DVec4::ZERO; 2]
        } else if cosine > 0.9 && (second - first).abs().min_element() < 0.015 {
            let (normal, shift) = ((a + b).normalize(), (second - first).element_sum() / 4.0 / a.midpoint(b).length());
            [(normal * normal).extend(normal.x * normal.y).extend(0.0), (normal * shift).extend(0.0).extend(0.0)]
        } else {
            [DVec4::W * f64::from(cosine < 0.7 && a.length().max(b.length()) > 0.08), DVec4::ZERO]
        }
    };
    for (part, found) in stillness::edges(gpu(), &level).unwrap().into_iter().enumerate() {
        let sum = |block: IVec2| Plain::cells(IVec2::splat(4)).map(|step| both(4 * block + step)[part]).sum();
        let wanted = Plain::new((SIZE + 3) / 4, sum);
        assert!(wanted.texels.iter().any(|sum| sum.x.abs() > 0.2));
        assert!(wanted.distance(&Plain { texels: found.into_iter().map(Vec4::as_dvec4).collect(), ..wanted }) < 1e-3);
    }
}
}
