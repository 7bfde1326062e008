//! The fragment pass against a plain version of section 6.

use glam::{DVec2, IVec2, Vec4};

use super::{Engine, Morph};
use crate::gpu::shaders::Filtering;
use crate::gpu::{DeviceKind, Gpu};
use crate::picture::{Channels, Depth, Picture, PixelFormat};
use crate::progress::Progress;
use crate::reference::Plain;

const SIZE: IVec2 = IVec2::new(96, 64);

fn render(engine: &Engine, pictures: &[Plain; 2], view: &str) -> Plain {
    let format = PixelFormat::new(Depth::F32, Channels::Rgba);
    let texels =
        pictures.each_ref().map(|picture| picture.texels.iter().map(|texel| texel.as_vec4()).collect::<Vec<Vec4>>());
    let [from, to] = texels
        .each_ref()
        .map(|texels| Picture::from_rows(bytemuck::cast_slice(texels), 96, 64, 96 * 16, format).unwrap());
    let mut morph = Morph::new(from, to);
    morph
        .settings
        .set("view", view)
        .and(morph.settings.set("alpha", "0.3"))
        .and(morph.settings.set("pin", "edges"))
        .unwrap();
    let mut output = Picture::blank(96, 64, format).unwrap();
    engine.render(&morph, &mut output.view_mut(), Progress::none()).unwrap();
    Plain::new(SIZE, |cell| output.load_row(cell.y as u32)[cell.x as usize].as_dvec4())
}

#[test]
fn a_frame_is_the_blend_of_two_bicubic_samples_however_the_device_filters() {
    let pictures = [0.0, 0.5].map(|phase| Plain::waves(SIZE, 16.0, phase));
    let frames = [Filtering::Exact, Filtering::Coarse, Filtering::EightBit, Filtering::None].map(|filtering| {
        let engine = Engine::on(Gpu::open_with(filtering).unwrap()).unwrap();
        let maps = ["stmap-from", "stmap-to"].map(|view| render(&engine, &pictures, view));
        let place =
            |side: usize, cell: IVec2| DVec2::new(maps[side].at(cell).x, 1.0 - maps[side].at(cell).y) * SIZE.as_dvec2();
        let frame = render(&engine, &pictures, "morph");
        let error = |sample: fn(&Plain, DVec2) -> glam::DVec4| {
            let blend =
                |cell: IVec2| 0.7 * sample(&pictures[0], place(0, cell)) + 0.3 * sample(&pictures[1], place(1, cell));
            Plain::cells(SIZE).map(|cell| blend(cell).distance(frame.at(cell))).sum::<f64>()
                / f64::from(SIZE.element_product())
        };
        let (bicubic, bilinear) = (error(Plain::catmull_rom), error(Plain::bilinear));
        assert!(bicubic < 4e-4 && bilinear > 8.0 * bicubic, "{bicubic} from bicubic, {bilinear} from bilinear");
        frame
    });
    let distances = frames.each_ref().map(|frame| frame.distance(&frames[0]));
    assert!(distances.iter().all(|distance| *distance < 5e-3), "{distances:?}");
}

const STRAIGHT: PixelFormat = PixelFormat {
    depth: Depth::F32,
    channels: Channels::Rgba,
    premultiplied: false,
    encoding: crate::picture::Encoding::Linear,
};

fn noisy_waves() -> [Vec<Vec4>; 2] {
    let mut random = fastrand::Rng::with_seed(5);
    [0.0, 0.5].map(|phase| {
        let waves = Plain::waves(IVec2::new(151, 97), 9.0, phase).texels.into_iter();
        waves.map(|texel| texel.as_vec4() + 0.1 * random.f32()).collect()
    })
}

/// It turns, shrinks one side by more than half, and uncovers the borders.
fn squeezed(texels: &[Vec<Vec4>; 2]) -> Morph<'_> {
    let [from, to] = texels
        .each_ref()
        .map(|texels| Picture::from_rows(bytemuck::cast_slice(texels), 151, 97, 151 * 16, STRAIGHT).unwrap());
    let mut morph = Morph::new(from, to);
    let pairs = [
        ([20.0, 20.0], [60.0, 30.0]),
        ([130.0, 20.0], [95.0, 40.0]),
        ([70.0, 85.0], [75.0, 70.0]),
        ([70.0, 40.0], [70.0, 45.0]),
    ];
    pairs.into_iter().for_each(|(from, to)| morph.add_pair(from, to));
    morph.settings.set("warp", "tps").unwrap();
    morph
}

#[test]
fn a_hard_squeeze_past_the_end_is_alike_however_the_device_filters() {
    let texels = noisy_waves();
    let mut morph = squeezed(&texels);
    morph.settings.straight_lines = true;
    let engines = [Filtering::Exact, Filtering::Coarse, Filtering::EightBit, Filtering::None]
        .map(|filtering| Engine::on(Gpu::open_with(filtering).unwrap()).unwrap());
    // The map counts in the picture's widths, and stretches it threefold.
    for (view, tolerance) in [("stmap-from", 0.3 / 151.0), ("morph", 0.05)] {
        morph.settings.set("alpha", "1.3").and(morph.settings.set("view", view)).unwrap();
        let frames = engines.each_ref().map(|engine| {
            let mut output = Picture::blank(151, 97, STRAIGHT).unwrap();
            engine.render(&morph, &mut output.view_mut(), Progress::none()).unwrap();
            bytemuck::pod_collect_to_vec::<u8, f32>(output.packed_bytes())
        });
        let worst =
            |frame: &Vec<f32>| frame.iter().zip(&frames[0]).map(|(own, exact)| (own - exact).abs()).fold(0.0, f32::max);
        let errors = frames.each_ref().map(worst);
        assert!(errors.iter().all(|own| *own < tolerance), "{view}: {errors:?}");
    }
}

#[test]
fn the_native_path_draws_what_the_shaders_draw() {
    let software = super::devices().unwrap().iter().position(|device| device.kind == DeviceKind::Software);
    let software = software.expect("only a software device draws natively, so this test needs lavapipe").to_string();
    let engines = [true, false].map(|is_native| Engine::on(Gpu::open_drawing(&software, is_native).unwrap()).unwrap());
    let (texels, straight) = (noisy_waves(), STRAIGHT);
    let mut morph = squeezed(&texels);
    for (filter, alpha) in
        [("bicubic", "0.3"), ("bicubic", "1.3"), ("lanczos", "0.8"), ("bilinear", "0.6"), ("nearest", "0.1")]
    {
        morph.settings.set("filter", filter).and(morph.settings.set("alpha", alpha)).unwrap();
        let [(native, skips_shader), (shaded, also_skips)] = engines.each_ref().map(|engine| {
            let mut output = Picture::blank(151, 97, straight).unwrap();
            let (result, passes) =
                engine.gpu.profile(|| engine.render(&morph, &mut output.view_mut(), Progress::none()));
            result.unwrap();
            let pixels: Vec<f32> = bytemuck::pod_collect_to_vec(output.packed_bytes());
            (pixels, !passes.keys().any(|name| name.starts_with("render/frame")))
        });
        assert!(skips_shader && !also_skips);
        let mut errors: Vec<f32> = native.iter().zip(shaded).map(|(native, shaded)| (native - shaded).abs()).collect();
        errors.sort_by(f32::total_cmp);
        // A place that falls on a threshold may go either way, which for the nearest filter is another texel.
        let (usual, worst) = (errors[errors.len() * 999 / 1000], errors[errors.len() - 1]);
        assert!(
            usual < 0.25 / 255.0 && (worst < 2.0 / 255.0 || filter == "nearest"),
            "{filter} at {alpha}: {usual}, {worst}"
        );
    }
}

#[test]
fn a_picture_is_the_same_plate_whether_the_cpu_or_a_shader_lays_it() {
    let values =
        [0.25, -3.0, f32::NAN, 0.5, f32::INFINITY, f32::NEG_INFINITY, 3e38, f32::INFINITY, 1.0, 2.0, 3.0, -1.0];
    let (gpu, canvas) = (crate::reference::gpu(), crate::picture::Canvas::square_pixels(glam::UVec2::new(3, 1)));
    for premultiplied in [false, true] {
        let format = PixelFormat { premultiplied, ..PixelFormat::new(Depth::F32, Channels::Bgra) };
        let picture = Picture::from_rows(bytemuck::cast_slice(&values), 3, 1, 48, format).unwrap();
        let conform = Morph::on_canvas(canvas, [(); 2].map(|()| super::Source::new(picture.clone(), None)))
            .conform(crate::guide::Side::From);
        let shaded = conform.run(gpu, &crate::picture::upload(gpu, &picture).unwrap()).unwrap();
        assert_eq!(Plain::read(&conform.of_picture(gpu, &picture).unwrap()).texels, Plain::read(&shaded).texels);
    }
}

#[test]
fn a_solve_waits_for_the_device_at_most_fifty_times() {
    let (engine, format) = (Engine::open(None).unwrap(), PixelFormat::new(Depth::F32, Channels::Rgba));
    let texels = [0.0, 0.5].map(|phase| {
        Plain::waves(IVec2::splat(512), 70.0, phase).texels.iter().map(|texel| texel.as_vec4()).collect::<Vec<Vec4>>()
    });
    let [from, to] = texels
        .each_ref()
        .map(|texels| Picture::from_rows(bytemuck::cast_slice(texels), 512, 512, 512 * 16, format).unwrap());
    let mut morph = Morph::new(from, to);
    morph.settings.set("meaning", "off").unwrap();
    engine.with_stages(&morph, None, |stages| stages.field(Progress::none())).unwrap();
    assert!((20..=50).contains(&engine.gpu.traffic().waits), "{}", engine.gpu.traffic().waits);
}

#[test]
fn changing_a_rate_never_solves_or_decomposes_again_and_unused_bands_cost_nothing() {
    let (engine, format) = (Engine::open(None).unwrap(), PixelFormat::new(Depth::U8, Channels::Rgb));
    let bytes = [0.0, 0.5].map(|phase| {
        let texels = Plain::waves(SIZE, 16.0, phase).texels.into_iter();
        texels.flat_map(|texel| (255.0 * texel).truncate().as_u8vec3().to_array()).collect::<Vec<u8>>()
    });
    let [from, to] = bytes.each_ref().map(|bytes| Picture::from_rows(&bytes[..], 96, 64, 96 * 3, format).unwrap());
    let (mut morph, mut output) = (Morph::new(from, to), Picture::blank(96, 64, format).unwrap());
    morph.add_pair([20.0, 20.0], [22.0, 21.0]);
    let mut passes = |morph: &Morph| -> Vec<&str> {
        let (result, passes) = engine.gpu.profile(|| engine.render(morph, &mut output.view_mut(), Progress::none()));
        result.map(|()| passes.into_keys().collect()).unwrap()
    };
    let plain = passes(&morph);
    morph.settings.set("shapeHigh", "1").and(morph.settings.set("colorHigh", "0")).unwrap();
    let decomposing: Vec<&str> = passes(&morph).into_iter().filter(|name| !plain.contains(name)).collect();
    assert!(decomposing.iter().any(|name| name.starts_with("prepare/")), "{decomposing:?}");

    morph.shapes[0].style.timing = crate::settings::Timing::Ease;
    for (id, text) in
        [("shapeLow", "1.5"), ("colorHighFrom", "2"), ("colorCurve", "0.2"), ("wipe", "radial"), ("view", "gallery")]
    {
        morph.settings.set(id, text).unwrap();
        let is_per_frame = |name: &&str| {
            name.starts_with("render/") || ["prepare/inverse", "prepare/motion", "transfer"].contains(name)
        };
        let passes = passes(&morph);
        assert!(passes.iter().all(is_per_frame), "{id} ran {passes:?}");
    }
}

#[test]
fn a_picture_is_described_once_whatever_the_points_and_its_partner() {
    let (engine, format) = (Engine::open(None).unwrap(), PixelFormat::new(Depth::U8, Channels::Rgb));
    let bytes = [3, 5, 7].map(|step| (0..96 * 64 * 3).map(|index| (index / step % 251) as u8).collect::<Vec<u8>>());
    let described = |pictures: [usize; 2], pairs: usize| {
        let [from, to] = pictures.map(|index| Picture::from_rows(&bytes[index][..], 96, 64, 96 * 3, format).unwrap());
        let mut morph = Morph::new(from, to);
        (0..pairs).for_each(|_| morph.add_pair([20.0, 20.0], [30.0, 24.0]));
        engine
            .with_stages(&morph, None, |stages| stages.solved_from().descriptors(stages.run(Progress::none())))
            .unwrap()
            .unwrap()
    };
    let (first, guided, changed) = (described([0, 1], 0), described([0, 1], 1), described([2, 0], 0));
    let same = std::sync::Arc::ptr_eq;
    assert!(same(&first[0], &guided[0]) && same(&first[1], &guided[1]) && same(&first[0], &changed[1]));
    assert!(!same(&first[1], &changed[0]));
}

#[test]
fn six_solid_layers_are_drawn_each_in_its_own_place() {
    use super::given::{GivenFields, SavedSubject};
    use super::plan::LayerId;
    use crate::picture::Raster;
    use crate::solve::VectorGrid;
    use crate::subject::{Crop, Silhouette};

    let (engine, format) =
        (Engine::open(None).unwrap(), crate::PixelFormat::new(crate::Depth::U8, crate::Channels::Rgb));
    let picture = crate::Picture::from_rows(vec![90; 192 * 32 * 3], 192, 32, 192 * 3, format).unwrap();
    let mut morph = Morph::new(picture.view(), picture.view());
    let disc = |number: u32| {
        let crop = Crop { corner: glam::Vec2::X * (number - 1) as f32 / 6.0, size: glam::Vec2::splat(1.0 / 6.0) };
        let logits = Raster::from_fn(glam::UVec2::splat(17), |cell| 3.0 * (5.0 - (cell - 8).as_vec2().length()));
        (LayerId(number), [(); 2].map(|()| Silhouette { crop, logits: logits.clone() }).into())
    };
    let grids = (1..=6).map(|number| (LayerId(number), VectorGrid::at_rest(morph.canvas.extent()))).collect();
    morph.given = Some(GivenFields::new(grids, false, Some(SavedSubject::Solid((1..=6).map(disc).collect()))).into());
    morph.settings.set("view", "subject").unwrap();
    let mut matte = crate::Picture::blank(192, 32, format).unwrap();
    engine.render(&morph, &mut matte.view_mut(), Progress::none()).unwrap();
    assert!((0..12).all(|index| matte.row(16)[3 * 16 * index] == [0, 255][index % 2]));
}
