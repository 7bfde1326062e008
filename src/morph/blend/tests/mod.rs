//! Blends of one pattern under known bends.

mod guides;

use glam::{Mat2, UVec2, Vec2, Vec4};

use super::stages::BlendStages;
use super::{Blend, BlendInput, Weights};
use crate::morph::{Engine, Source};
use crate::picture::{Canvas, Channels, Depth, Picture, PixelFormat};
use crate::progress::Progress;
use crate::settings::Settings;

const SIZE: UVec2 = UVec2::new(128, 96);

/// The pattern, with each of its points moved by `bend` times a bump, and its colours multiplied by `gain`.
fn picture(bend: Vec2, gain: f32) -> Vec<Vec4> {
    let color = |index: u32| {
        let pixel = UVec2::new(index % SIZE.x, index / SIZE.x).as_vec2();
        let bump = |p: Vec2| (p / SIZE.as_vec2() * std::f32::consts::PI).map(f32::sin).element_product();
        let p = (0..20).fold(pixel, |p, _| pixel - bend * bump(p));
        let wave = |k: u8| (Vec2::from_angle(2.4 * f32::from(k)).dot(p) * 0.6 * 0.8_f32.powi(k.into())).sin();
        let channel = |first: u8| gain * (0.45 + 0.07 * (first..first + 6).map(wave).sum::<f32>());
        Vec4::new(channel(0), channel(1), channel(2), 1.0)
    };
    (0..SIZE.element_product()).map(color).collect()
}

fn format() -> PixelFormat {
    PixelFormat::new(Depth::F32, Channels::Rgba)
}

fn blend<'a>(pictures: &'a [Vec<Vec4>], shapes: &[f64], colors: &[f64]) -> Blend<'a> {
    let input = |(index, texels): (usize, &'a Vec<Vec4>)| {
        let picture = Picture::from_rows(bytemuck::cast_slice(texels), SIZE.x, SIZE.y, 16 * SIZE.x as isize, format());
        BlendInput {
            weights: Weights { shape: shapes[index], color: colors[index] },
            ..BlendInput::new(Source::new(picture.unwrap(), None))
        }
    };
    let inputs = pictures.iter().enumerate().map(input).collect();
    Blend::new(Canvas::square_pixels(SIZE), inputs, Settings::default())
}

fn render(engine: &Engine, blend: &Blend) -> Vec<Vec4> {
    let mut output = Picture::blank(SIZE.x, SIZE.y, format()).unwrap();
    blend.render(engine, UVec2::ZERO, &mut output.view_mut(), Progress::none()).unwrap();
    bytemuck::pod_collect_to_vec(output.packed_bytes())
}

fn distance(first: &[Vec4], second: &[Vec4]) -> f32 {
    first.iter().zip(second).map(|(first, second)| first.distance(*second)).sum::<f32>() / first.len() as f32
}

#[test]
fn shape_and_colour_follow_their_own_weights_and_changing_those_never_solves_again() {
    let bends: Vec<Vec2> = (0..8).map(|index| 4.0 * Vec2::from_angle(0.6 * index as f32)).collect();
    let gain = |index: usize| 0.8 + 0.04 * index as f32;
    let pictures: Vec<Vec<Vec4>> = (0..8).map(|index| picture(bends[index], gain(index))).collect();
    let engine = Engine::open(None).unwrap();
    let only =
        |index: usize, rest: f64| std::array::from_fn(|other| if other == index { 1.0 - 7.0 * rest } else { rest });
    let cases: [[[f64; 8]; 2]; 4] =
        [[[0.125; 8]; 2], [only(0, 0.0), only(5, 0.0)], [only(7, -0.1), only(7, 0.0)], [only(2, 0.05), only(6, -0.1)]];
    for (case, [shapes, colors]) in cases.iter().enumerate() {
        let bend = (0..8).map(|index| shapes[index] as f32 * bends[index]).sum();
        let wanted = picture(bend, (0..8).map(|index| colors[index] as f32 * gain(index)).sum());
        let (frame, passes) = engine.gpu.profile(|| render(&engine, &blend(&pictures, shapes, colors)));
        let dissolved: Vec<Vec4> =
            (0..frame.len()).map(|at| (0..8).map(|index| colors[index] as f32 * pictures[index][at]).sum()).collect();
        let (error, unwarped) = (distance(&frame, &wanted), distance(&dissolved, &wanted));
        assert!(error < 0.2 * unwarped, "case {case}: {error} against {unwarped} for a dissolve");
        assert_eq!(passes.keys().any(|name| name.starts_with("solve/")), case == 0);
    }
}

#[test]
fn nothing_pops_as_a_weight_leaves_one_and_a_repeated_picture_counts_twice() {
    let pictures = [Vec2::X, Vec2::Y, Vec2::NEG_ONE, Vec2::X].map(|bend| picture(5.0 * bend, 1.0));
    let engine = Engine::open(None).unwrap();
    let frame = |weights: &[f64]| render(&engine, &blend(&pictures[..weights.len()], weights, weights));
    assert!(frame(&[0.3, 0.0, 0.0, 0.4]) == pictures[0]);
    assert!(frame(&[1.0; 4]) == frame(&[2.0, 1.0, 1.0]));
    for count in [2, 3] {
        for little in [1e-4, -1e-4] {
            let error = distance(&frame(&[1.0, little, 0.0][..count]), &pictures[0]);
            assert!(error < 5e-4, "{error} among {count} at {little}");
        }
    }
}

#[test]
fn a_caricature_never_folds_where_the_plain_sum_would() {
    let pictures = [Vec2::X, Vec2::Y, Vec2::NEG_ONE].map(|bend| picture(6.0 * bend, 1.0));
    let engine = Engine::open(None).unwrap();
    for (shapes, hold_framing) in [([10.0, -4.0, -5.0], false), ([5.0, 5.0, -9.0], true)] {
        let mut blend = blend(&pictures, &shapes, &shapes);
        blend.settings.hold_framing = hold_framing;
        let stages = BlendStages::new(&engine, &blend).unwrap();
        let grid = stages.shape(&stages.matched(Progress::none()).unwrap(), Progress::none()).unwrap().grid;
        let areas = grid.corner_jacobians().flatten().map(|jacobian| (Mat2::IDENTITY + jacobian).determinant());
        let least = areas.fold(1.0, f32::min);
        assert!(least > 0.0 && least < 0.5, "{least}");
        assert!(
            render(&engine, &blend)
                .iter()
                .all(|color| color.is_finite() && color.min_element() >= 0.0 && color.w == 1.0)
        );
    }
}
