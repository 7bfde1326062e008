//! The kernels that draw a frame, on a picture that only slides. Every view of that is known.

use glam::{DVec2, DVec4, IVec2, UVec2, Vec2, Vec4};

use super::blend::{Blend, BlendInput, Weights};
use super::drift::Drift;
use super::given::{GivenFields, SavedSubject};
use super::plan::LayerId;
use super::{Engine, Matte, Morph, Source};
use crate::guide::Side;
use crate::picture::{Canvas, Channels, Depth, Picture, PixelFormat, Raster};
use crate::progress::Progress;
use crate::reference::{Plain, gpu};
use crate::settings::Settings;
use crate::solve::VectorGrid;
use crate::subject::lending::{self, Lender};
use crate::subject::{Crop, Silhouette};

const SIZE: IVec2 = IVec2::new(96, 64);
const SLIDE: IVec2 = IVec2::new(8, 4);
/// Nearer the edge than this, the borders show.
const MARGIN: i32 = 14;

/// The picture when it has slid this many quarters of its way.
fn slid(quarters: i32) -> Plain {
    let waves = Plain::waves(SIZE + SLIDE, 40.0, 0.0);
    Plain::new(SIZE, |cell| waves.at(cell + SLIDE - SLIDE / 4 * quarters).with_w(1.0))
}

fn flat(color: DVec4) -> Plain {
    Plain::new(SIZE, |_| color)
}

fn picture(plain: &Plain, channels: Channels) -> Picture {
    let mut picture = Picture::blank(SIZE.x as u32, SIZE.y as u32, PixelFormat::new(Depth::F32, channels)).unwrap();
    let rows =
        plain.texels.chunks(SIZE.x as usize).map(|row| row.iter().map(|texel| texel.as_vec4()).collect::<Vec<Vec4>>());
    (0..).zip(rows).for_each(|(y, row)| picture.store_row(y, &row));
    picture
}

fn drawn(draw: impl FnOnce(&Engine, &mut Picture<&mut [u8]>) -> crate::Result<()>) -> Plain {
    let mut output = picture(&flat(DVec4::ZERO), Channels::Rgba);
    draw(&Engine::on(gpu().clone()).unwrap(), &mut output.view_mut()).unwrap();
    Plain { size: SIZE, texels: (0..output.height()).flat_map(|y| output.load_row(y)).map(Vec4::as_dvec4).collect() }
}

fn settings(controls: &str) -> Settings {
    let mut settings = Settings::default();
    let controls = format!("alpha=0.25 meaning=off {controls}");
    controls
        .split(' ')
        .filter_map(|control| control.split_once('='))
        .try_for_each(|(id, to)| settings.set(id, to))
        .unwrap();
    settings
}

/// With α at a quarter, and rising by a half in each frame.
fn frame(channels: Channels, controls: &str, mattes: &[(Matte, Plain)]) -> Plain {
    let ([from, to], settings) =
        ([0, 4].map(|quarters| picture(&slid(quarters), channels)), settings(&format!("warp=tps {controls}")));
    let mattes: Vec<(Matte, Picture)> =
        mattes.iter().map(|(matte, plain)| (*matte, picture(plain, Channels::Rgb))).collect();
    let mut morph = Morph::new(from.view(), to.view());
    morph.add_pair([40.0, 30.0], (DVec2::new(40.0, 30.0) + SLIDE.as_dvec2()).into());
    mattes.iter().for_each(|(matte, picture)| morph.set_matte(*matte, picture.view()));
    morph.set_controls(|later| Settings { alpha: settings.alpha + 0.5 * later, ..settings.clone() });
    drawn(|engine, output| engine.render(&morph, output, Progress::none()))
}

fn cut(ends: [Plain; 2], controls: &str) -> Plain {
    let [from, to] = ends.map(|end| picture(&end, Channels::Rgba));
    let mut morph = Morph::new(from.view(), to.view());
    morph.settings = settings(&format!("preset=cut {controls}"));
    drawn(|engine, output| engine.render(&morph, output, Progress::none()))
}

#[track_caller]
fn assert_inside(tolerance: f64, found: &Plain, expected: impl Fn(IVec2) -> DVec4) {
    let inside = |value: &dyn Fn(IVec2) -> DVec4| Plain::new(SIZE - 2 * MARGIN, |cell| value(cell + MARGIN));
    inside(&|cell| found.at(cell)).assert_within(tolerance, &inside(&expected));
}

/// Over a part of the picture, as it slides.
fn patch(quarters: i32) -> Plain {
    Plain::new(SIZE, |cell| DVec4::splat(f64::from((cell - SLIDE / 4 * quarters - SIZE / 2).abs().max_element() < 10)))
}

checks! {
    fn a_frame_slides_the_picture_with_every_filter_and_by_bands() {
        let expected = slid(1);
        for controls in ["", "filter=nearest", "filter=bilinear", "filter=lanczos", "colorHigh=0.9 matchContrast=off", "colorRate=1.2 filter=lanczos"] {
            let tolerance = if controls.contains("colorHigh") { 2e-2 } else { 2e-3 };
            assert_inside(tolerance, &frame(Channels::Rgba, controls, &[]), |cell| expected.at(cell));
        }
        assert_inside(2e-3, &frame(Channels::Rgb, "", &[]), |cell| expected.at(cell));
    }

    fn maps_and_vectors_hold_the_slide() {
        let source = |cell: IVec2| ((cell - SLIDE / 4).as_dvec2() + 0.5) / SIZE.as_dvec2();
        let map = frame(Channels::Rgb, "view=stmap-from", &[]);
        assert_inside(1e-4, &map, |cell| DVec4::new(source(cell).x, 1.0 - source(cell).y, 0.0, 1.0));
        assert_inside(1e-2, &frame(Channels::Rgb, "view=motion", &[]), |_| DVec4::new(4.0, -2.0, 0.0, 1.0));
    }

    fn blur_averages_moments_and_a_mask_lets_the_first_picture_through() {
        let [first, quarter, middle] = [0, 1, 2].map(slid);
        let blurred = frame(Channels::Rgba, "shutter=360 blurSamples=2 alpha=0.375", &[]);
        assert_inside(2e-3, &blurred, |cell| quarter.at(cell).midpoint(middle.at(cell)));
        let masked = frame(Channels::Rgba, "", &[(Matte::Effect, patch(0))]);
        let mask = patch(0);
        assert_inside(2e-3, &masked, |cell| first.at(cell).lerp(quarter.at(cell), mask.at(cell).x));
    }

    fn layers_that_slide_together_give_the_whole_picture() {
        let (mattes, expected) = ([(Matte::LayersFrom, patch(0)), (Matte::LayersTo, patch(4))], slid(1));
        assert_inside(2e-2, &frame(Channels::Rgba, "", &mattes), |cell| expected.at(cell));
    }

    fn a_solid_subject_slides_whole_before_its_set() {
        let (mattes, expected) = ([(Matte::LayersFrom, patch(0)), (Matte::LayersTo, patch(4))], slid(1));
        let is_deep = |cell: IVec2| (cell - SLIDE / 4 - SIZE / 2).abs().max_element() < 6;
        for controls in ["warp=halfway", "filter=lanczos"] {
            let found = frame(Channels::Rgba, &format!("subject=on {controls}"), &mattes);
            assert_inside(3e-2, &found, |cell| if is_deep(cell) { expected.at(cell) } else { found.at(cell).with_w(1.0) });
        }
        let (first, beside_end) = (slid(0), frame(Channels::Rgba, "subject=on alpha=0.001", &mattes));
        assert_inside(6e-2, &beside_end, |cell| first.at(cell));
        let vectors = frame(Channels::Rgb, "subject=on view=motion", &mattes);
        flat(vectors.at(SIZE / 2)).assert_within(1e-2, &flat(DVec4::new(4.0, -2.0, 0.0, 1.0)));
        flat(vectors.at(IVec2::splat(4))).assert_within(1e-2, &flat(DVec4::W));
    }

    fn a_lone_leg_swings_toward_its_neighbour() {
        let legs = |angle: f64| {
            Plain::new(SIZE, |cell| {
                let way = cell.as_dvec2() - DVec2::new(48.0, 16.0);
                let is_on = |leg: DVec2| way.distance(leg * way.dot(leg).clamp(0.0, 42.0)) < 2.5;
                DVec4::splat(f64::from(way.length() < 9.0 || is_on(DVec2::Y) || is_on(DVec2::from_angle(angle).perp())))
            })
        };
        let found = frame(Channels::Rgb, "warp=none alpha=0.425 view=subject", &[(Matte::LayersFrom, legs(0.8)), (Matte::LayersTo, legs(0.0))]);
        let covers = [0.8, 0.4].map(|angle| found.at((DVec2::new(48.0, 16.0) + 36.0 * DVec2::from_angle(angle).perp()).round().as_ivec2()).x);
        assert!(covers[0] < 0.1 && covers[1] > 0.9, "{covers:?}");
    }

    fn a_found_outline_becomes_a_matte() {
        let (matte, canvas) = (patch(0), Canvas::square_pixels(SIZE.as_uvec2()));
        let shown = Plain::new(SIZE, |cell| matte.at(cell).with_w(1.0));
        let logits = Raster::from_fn(SIZE.as_uvec2(), |cell| 2.0 * (9.5 - (cell - SIZE / 2).abs().max_element() as f32));
        let silhouette = Silhouette { crop: Crop { corner: Vec2::ZERO, size: canvas.extent() }, logits };
        let found = SavedSubject::Solid(vec![(LayerId(1), [silhouette.clone(), silhouette].into())]);
        let source = picture(&shown, Channels::Rgb);
        let mut morph = Morph::new(source.view(), source.view());
        morph.settings = settings("view=subject alpha=0");
        morph.given = Some(GivenFields::new(Vec::new(), false, Some(found)).into());
        assert_inside(0.2, &drawn(|engine, output| engine.render(&morph, output, Progress::none())), |cell| shown.at(cell));
    }

    fn flat_artwork_slides_as_its_outline() {
        let [from, to] = [0, 4].map(|quarters| picture(&patch(quarters), Channels::Rgba));
        let mut morph = Morph::new(from.view(), to.view());
        morph.settings = settings("subject=auto");
        let expected = patch(1);
        assert_inside(2e-2, &drawn(|engine, output| engine.render(&morph, output, Progress::none())), |cell| expected.at(cell));
    }

    fn the_match_finds_the_slide_around_what_is_ignored() {
        let found = frame(Channels::Rgba, "warp=halfway", &[(Matte::MaskFrom, patch(0))]);
        let expected = slid(1);
        assert_inside(2e-2, &found, |cell| expected.at(cell));
    }

    fn a_subject_that_is_warped_alone_leaves_its_set_still() {
        let controls = "warp=local subject=on alpha=1 reach=2";
        let (first, found) = (slid(0), frame(Channels::Rgba, controls, &[(Matte::LayersFrom, patch(0))]));
        let is_far = |cell: IVec2| (cell - SLIDE / 2 - SIZE / 2).abs().max_element() > 20;
        assert_inside(1e-4, &found, |cell| if is_far(cell) { first.at(cell) } else { found.at(cell) });
        flat(found.at(SIZE / 2 + SLIDE)).assert_within(2e-2, &flat(first.at(SIZE / 2)));
    }

    fn the_grid_lies_over_the_morph() {
        let (found, quarter) = (frame(Channels::Rgba, "view=grid", &[]), slid(1));
        let changes = || Plain::cells(SIZE - 2 * MARGIN).map(|cell| found.at(cell + MARGIN).distance(quarter.at(cell + MARGIN)));
        assert!(changes().any(|own| own < 0.01) && changes().any(|own| own > 0.1));
    }

    fn the_views_for_checking_show_the_pictures_as_they_are() {
        let [first, quarter] = [0, 1].map(slid);
        let grey = |cell: IVec2| DVec4::splat(0.6 * quarter.at(cell).dot(DVec4::new(0.3, 0.6, 0.1, 0.0))).with_w(1.0);
        let mismatch = frame(Channels::Rgba, "view=mismatch", &[]);
        // The map's own bilinear samples leave a faint glow.
        flat(mismatch.at(SIZE / 2)).assert_within(3e-2, &flat(grey(SIZE / 2)));
        let (cell, sides) = (IVec2::new(20, 30), frame(Channels::Rgba, "view=mattes", &[]));
        flat(sides.at(cell)).assert_within(2e-3, &flat(first.bilinear(2.0 * cell.as_dvec2() + DVec2::new(1.0, -31.0))));
        let (cell, gallery) = (SIZE / 2, frame(Channels::Rgba, "view=gallery galleryStep=0.01 prefilter=off", &[]));
        flat(gallery.at(cell)).assert_within(2e-3, &flat(quarter.at(3 * (cell - SIZE / 3) + 1)));
    }

    fn one_picture_goes_with_its_guide() {
        let (source, expected) = (picture(&slid(0), Channels::Rgba), slid(1));
        let warped = |controls: &str| {
            let mut morph = Morph::new(source.view(), source.view());
            morph.add_pair([46.0, 31.0], (DVec2::new(46.0, 31.0) + SLIDE.as_dvec2()).into());
            morph.settings = settings(&format!("warp=local reach=2 {controls}"));
            flat(drawn(|engine, output| engine.render(&morph, output, Progress::none())).at(SIZE / 2))
        };
        for filter in ["filter=bicubic", "filter=lanczos"] {
            warped(filter).assert_within(2e-3, &flat(expected.at(SIZE / 2)));
        }
        let source = ((SIZE / 2 - SLIDE / 4).as_dvec2() + 0.5) / SIZE.as_dvec2();
        warped("view=stmap-from").assert_within(1e-4, &flat(DVec4::new(source.x, 1.0 - source.y, 0.0, 1.0)));
    }

    fn a_blend_stands_between_its_pictures() {
        let (pictures, expected) = ([0, 4].map(|quarters| picture(&slid(quarters), Channels::Rgba)), slid(1));
        let input = |(picture, share)| BlendInput { weights: Weights { shape: share, color: share }, ..BlendInput::new(Source::new(Picture::view(picture), None)) };
        for filter in ["filter=bicubic", "filter=lanczos"] {
            let inputs = pictures.iter().zip([3.0, 1.0]).map(input).collect();
            let blend = Blend::new(Canvas::square_pixels(SIZE.as_uvec2()), inputs, settings(filter));
            let found = drawn(|engine, output| blend.render(engine, UVec2::ZERO, output, Progress::none()));
            assert_inside(2e-2, &found, |cell| expected.at(cell));
        }
    }

    fn a_blend_of_cut_outs_has_one_outline_between_theirs() {
        let disc = |radius: f64| Plain::new(SIZE, |cell| {
            DVec4::new(0.8, 0.4, 0.2, (radius - (cell - SIZE / 2).as_dvec2().length()).clamp(0.0, 1.0))
        });
        let pictures = [12.0, 20.0].map(|radius| picture(&disc(radius), Channels::Rgba));
        let inputs = pictures.iter().map(|own| BlendInput::new(Source::new(own.view(), None))).collect();
        let blend = Blend::new(Canvas::square_pixels(SIZE.as_uvec2()), inputs, settings("subject=on"));
        let found = drawn(|engine, output| blend.render(engine, UVec2::ZERO, output, Progress::none()));
        let expected = |cell: IVec2| match (cell - SIZE / 2).as_dvec2().length() {
            ..14.0 => DVec4::new(0.8, 0.4, 0.2, 1.0),
            17.0.. => found.at(cell).with_w(0.0),
            _ => found.at(cell),
        };
        assert_inside(3e-2, &found, expected);
    }

    fn a_blend_of_three_is_matched_around_a_mask() {
        let pictures = [0, 2, 4].map(|quarters| picture(&slid(quarters), Channels::Rgba));
        let (mask, expected) = (picture(&patch(0), Channels::Rgb), slid(2));
        let mut inputs: Vec<BlendInput> = pictures.iter().map(|own| BlendInput::new(Source::new(own.view(), None))).collect();
        inputs[0].mask = Some(Source::new(mask.view(), None));
        let blend = Blend::new(Canvas::square_pixels(SIZE.as_uvec2()), inputs, settings(""));
        let found = drawn(|engine, output| blend.render(engine, UVec2::ZERO, output, Progress::none()));
        assert_inside(3e-2, &found, |cell| expected.at(cell));
    }

    fn a_card_passes_in_front_of_its_ground() {
        let (ground, card) = (Plain::waves(SIZE, 40.0, 0.0), Plain::waves(SIZE, 30.0, 2.0));
        let on_card = |cell: IVec2, quarters: i32| cell - IVec2::new(36 + 6 * quarters, 32);
        let scene = |quarters: i32| {
            Plain::new(SIZE, |cell| {
                let own = on_card(cell, quarters);
                let color = card.at(own + 20) * DVec4::new(0.3, 0.5, 1.0, 0.0) + 0.7 * DVec4::X;
                if own.abs().max_element() < 12 { color } else { ground.at(cell) }.with_w(1.0)
            })
        };
        let (found, expected) = (cut([0, 4].map(scene), ""), scene(1));
        let is_outline = |cell: IVec2| (9..15).contains(&on_card(cell, 1).abs().max_element());
        assert_inside(5e-2, &found, |cell| if is_outline(cell) { &found } else { &expected }.at(cell));
    }

    fn the_match_finds_the_slide_through_a_fade() {
        let waves = Plain::waves(SIZE + 2, 40.0, 0.0);
        let lit = |(slide, gain): (i32, f64)| Plain::new(SIZE, |cell| (gain * waves.at(cell + slide)).with_w(1.0));
        let map = cut([(2, 1.0), (0, 0.3)].map(lit), "view=stmap-from");
        let own = |cell: IVec2| cell.as_dvec2() / SIZE.as_dvec2();
        assert_inside(2e-3, &map, |cell| DVec4::new(own(cell).x, 1.0 - own(cell).y, 0.0, 1.0));
    }

    fn grain_keeps_its_strength() {
        let grainy = |seed: u64| {
            let dice = |cell: IVec2| xxhash_rust::xxh3::xxh3_64_with_seed(bytemuck::bytes_of(&cell), seed) as u8;
            Plain::new(SIZE, |cell| DVec4::splat(0.5 + (f64::from(dice(cell)) - 127.5) / 4000.0).with_w(1.0))
        };
        let strength = |plain: Plain| plain.texels.iter().map(|texel| (texel.y - 0.5).powi(2)).sum::<f64>().sqrt();
        let kept = strength(cut([1, 2].map(grainy), "keepGrain=on")) / strength(grainy(1));
        assert!((0.9..1.1).contains(&kept), "{kept}");
    }

    fn a_drift_takes_each_pixel_from_further_back() {
        let (canvas, expected) = (Canvas::square_pixels(SIZE.as_uvec2()), slid(4));
        let back = |_: Vec2| -SLIDE.as_vec2() / canvas.pixels_per_unit();
        let drift = Drift::new(VectorGrid::from_fn(UVec2::splat(5), canvas.extent(), back));
        assert_inside(2e-3, &Plain::read(&drift.apply(gpu(), &slid(0).upload()).unwrap()), |cell| expected.at(cell));
    }

    fn what_a_subject_hides_comes_from_another_frame() {
        let (canvas, set, matte) = (Canvas::square_pixels(SIZE.as_uvec2()), slid(0), patch(0));
        let (hidden, matte) = (Plain::new(SIZE, |cell| set.at(cell).max(matte.at(cell))).upload(), matte.upload());
        let own = lending::LendingFrame::new(gpu(), [hidden.clone(), hidden], [&matte; 2], canvas).unwrap();
        let other = lending::LendingFrame::without_subjects([slid(4).upload(), slid(4).upload()]);
        let way = VectorGrid::from_fn(UVec2::splat(5), canvas.extent(), |_| SLIDE.as_vec2() / canvas.pixels_per_unit());
        let filled = own.filled(gpu(), Side::From, [Lender { frame: &other, way: &way, weight: 0.5 }; 2]).unwrap();
        assert_inside(2e-3, &Plain::read(&filled), |cell| set.at(cell));
    }

    fn one_pass_can_read_and_write_an_image() {
        gpu().probe_read_write().unwrap();
    }
}
