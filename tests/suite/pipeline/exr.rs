//! What an EXR result keeps: metadata, compression, windows and channels.

use ::exr::meta::attribute::{Rational, SampleType, TimeCode};
use ::exr::prelude::*;
use glam::DVec2;

use super::QUICK;
use crate::command::Desk;
use crate::common::{disc, texture};

type Part = Layer<AnyChannels<FlatSamples>>;

pub const SIZE: (usize, usize) = (96, 64);
/// No float holds them.
const IDS: [u32; 2] = [0x7000_0001, 0x7000_0003];

pub fn samples(window: IntegerBounds, value: impl Fn(DVec2) -> f32) -> Vec<f32> {
    let place = |index: usize| DVec2::new((index % window.size.0) as f64, (index / window.size.0) as f64);
    let corner = DVec2::new(window.position.0.into(), window.position.1.into());
    (0..window.size.area()).map(|index| value(corner + place(index))).collect()
}

pub fn part(name: &str, window: IntegerBounds, channels: Vec<(&str, FlatSamples)>) -> Part {
    let channels =
        AnyChannels::sort(channels.into_iter().map(|(name, samples)| AnyChannel::new(name, samples)).collect());
    let encoding = Encoding { compression: Compression::PIZ, ..Encoding::SMALL_LOSSLESS };
    Part::new(window.size, LayerAttributes::named(name).with_position(window.position), encoding, channels)
}

pub fn grey(values: &[f32]) -> Vec<(&'static str, FlatSamples)> {
    ["R", "G", "B"].map(|name| (name, FlatSamples::F32(values.to_vec()))).into()
}

fn channel(file: &FlatImage, name: &str) -> FlatSamples {
    let mut channels = file.layer_data.iter().flat_map(|part| &part.channel_data.list);
    channels.find(|own| own.name.eq(name)).unwrap_or_else(|| panic!("no {name}")).sample_data.levels_as_slice()[0]
        .clone()
}

type FlatImage = Image<Layers<AnyChannels<Levels<FlatSamples>>>>;

pub fn values(file: &FlatImage, name: &str) -> Vec<f32> {
    channel(file, name).values_as_f32().collect()
}

fn largest_difference(first: &[f32], second: &[f32]) -> f32 {
    assert_eq!(first.len(), second.len());
    first.iter().zip(second).map(|(own, other)| (own - other).abs()).fold(0.0, f32::max)
}

impl Desk {
    pub fn save_exr(&self, name: &str, parts: Vec<Part>, time_code: Option<TimeCode>) {
        let attributes = ImageAttributes { time_code, ..ImageAttributes::with_size(SIZE) };
        Image::from_layers(attributes, parts).write().non_parallel().to_file(self.0.join(name)).unwrap();
    }

    pub fn exr(&self, name: &str) -> FlatImage {
        read_all_data_from_file(self.0.join(name)).unwrap()
    }

    /// A disc at `x` before a textured set, with passes in two parts.
    fn render_at(&self, name: &str, x: f64, only: &str) {
        let (window, set, shape) =
            (IntegerBounds::from_dimensions(SIZE), texture(3, 6.0), disc(DVec2::new(x, 32.0), 14.0));
        let green = samples(window, |place| shape(place).x.max(0.4 * set(place).x));
        let inside = samples(window, |place| shape(place).x.round());
        let halves = FlatSamples::F16(green.iter().map(|own| f16::from_f32(-own)).collect());
        let depth =
            || FlatSamples::F32(inside.iter().map(|own| if *own > 0.0 { x as f32 } else { f32::INFINITY }).collect());
        let mut main = grey(&green);
        main.extend([
            ("diffuse.G", FlatSamples::F32(green.clone())),
            ("N.X", halves.clone()),
            ("N.Z", halves),
            ("Z", depth()),
            (only, depth()),
        ]);
        let ids = vec![
            ("number", FlatSamples::U32(inside.iter().map(|own| IDS[*own as usize]).collect())),
            ("CryptoObject00.R", depth()),
        ];
        self.save_exr(name, vec![part("rgba", window, main), part("data", window, ids)], None);
    }
}

#[test]
fn each_frame_keeps_its_own_metadata_and_compression_and_is_the_same_in_every_run() {
    let (desk, window) = (Desk::new("exr-metadata"), IntegerBounds::from_dimensions(SIZE));
    for frame in 1..=4 {
        let mut own = part("plate", window, grey(&samples(window, |place| place.x as f32 / 99.0)));
        own.attributes.frames_per_second = Some::<Rational>((24000, 1001));
        let custom = AttributeValue::Custom { kind: "m33d".into(), bytes: vec![frame; 72].into() };
        own.attributes.other.insert("a studio's attribute with a long name".into(), custom);
        own.attributes
            .other
            .extend((0..9).map(|index| (format!("note{index}").as_str().into(), AttributeValue::I32(index))));
        desk.save_exr(&format!("a.{frame}.exr"), vec![own], Some(TimeCode { hours: 1, frame, ..TimeCode::default() }));
    }
    desk.run(&format!("render a.#.exr to.png {QUICK} -o out.#.exr"));
    desk.run("cut a.#.exr --at 3 --frames 2 --quality draft -o cut.#.exr");
    for name in ["out", "cut"] {
        let [own, plate] = [name, "a"].map(|name| desk.exr(&format!("{name}.3.exr")));
        assert_eq!(own.attributes, plate.attributes);
        assert_eq!(own.layer_data[0].attributes, plate.layer_data[0].attributes);
        assert_eq!(own.layer_data[0].encoding.compression, Compression::PIZ);
    }
    desk.run(&format!("render a.#.exr to.png {QUICK} --range 3 -o again.#.exr"));
    assert!(desk.read("again.3.exr") == desk.read("out.3.exr"));

    desk.run(&format!("render a.#.exr to.png {QUICK} --frame 2 --depth 10 -o scan.dpx"));
    desk.run("render scan.dpx to.png --alpha 0 -o back.exr");
    let back = desk.exr("back.exr");
    assert_eq!(
        (back.attributes.time_code.unwrap().frame, back.layer_data[0].attributes.frames_per_second),
        (2, Some((24000, 1001)))
    );
}

#[test]
fn channels_ride_the_same_warp_and_ids_and_depth_are_never_mixed() {
    let desk = Desk::new("exr-channels");
    desk.render_at("a.exr", 36.0, "mist");
    desk.render_at("b.exr", 56.0, "fog");
    desk.write("points.txt", "36 32 56 32");
    image::RgbImage::new(4, 4).save(desk.0.join("black.png")).unwrap();
    let square = |x: u32| format!("[[{0}, 14], [{1}, 14], [{1}, 50], [{0}, 50]]", x - 18, x + 18);
    let (from, to) = (square(36), square(56));
    let shapes = format!(
        r#"{{"kind": "matte", "layer": 1, "from": {from}}}, {{"kind": "matte", "layer": 1, "to": {to}}}, {{"kind": "point", "layer": 1, "from": [[36, 32]], "to": [[56, 32]]}}"#
    );
    desk.write("layers.json", format!(r#"{{"halfwaySetup": 2, "shapes": [{shapes}]}}"#));
    for (flags, center, depth) in [
        ("--points points.txt --warp tps --alpha 0.4", 44.0, 36.0),
        ("--setup layers.json --warp tps --alpha 0.6", 48.0, 56.0),
        ("--preset cut --quality draft --alpha 0.5", 46.0, 36.0),
        ("--alpha 1", 56.0, 56.0),
        ("--points points.txt --warp tps --alpha 0.9 --effect-mask black.png", 36.0, 36.0),
    ] {
        let warnings = desk.run(&format!("render a.exr b.exr --meaning off {flags} -o out.exr"));
        assert!(
            warnings.contains("a.exr: these channels are left out: mist\n") && warnings.contains("out: fog\n"),
            "{warnings}"
        );
        let out = desk.exr("out.exr");
        assert!(largest_difference(&values(&out, "diffuse.G"), &values(&out, "G")) < 2e-3, "{flags}");
        assert_eq!((out.layer_data.len(), channel(&out, "N.Z").value_by_flat_index(0).to_f32() < 0.0), (2, true));
        assert!(matches!(channel(&out, "N.Z"), FlatSamples::F16(_)) && values(&out, "N.Z") == values(&out, "N.X"));
        let (FlatSamples::U32(ids), depths) = (channel(&out, "number"), values(&out, "Z")) else {
            panic!("ids are whole numbers")
        };
        assert!(values(&out, "CryptoObject00.R") == depths);
        let distances =
            samples(IntegerBounds::from_dimensions(SIZE), |place| place.distance(DVec2::new(center, 32.0)) as f32);
        for ((id, own), distance) in ids.into_iter().zip(depths).zip(distances) {
            let [is_set, is_disc] = [(IDS[0], f32::INFINITY), (IDS[1], depth)].map(|pair| pair == (id, own));
            // At its rim, only the other picture may see the disc.
            let is_rim = (is_set || (id == IDS[1] && [36.0, 56.0].contains(&own))) && (12.5..15.5).contains(&distance);
            assert!(is_rim || if distance < 14.0 { is_disc } else { is_set }, "{flags}: {id} and {own} at {distance}");
        }
    }
}

#[test]
fn ids_go_with_the_warp_of_one_picture() {
    let desk = Desk::new("exr-warped-ids");
    desk.render_at("a.exr", 36.0, "mist");
    desk.write("points.txt", "36 32 46 32");
    assert_eq!(desk.run("warp a.exr --points points.txt -o out.exr"), "");
    let out = desk.exr("out.exr");
    let (green, depth) = (values(&out, "G"), values(&out, "Z"));
    assert!(green.iter().zip(&depth).all(|(green, depth)| if *depth == 36.0 { *green > 0.2 } else { *green < 0.8 }));
    assert!(depth[32 * SIZE.0 + 53] == 36.0 && largest_difference(&values(&out, "diffuse.G"), &green) < 1e-4);
}

#[test]
fn overscan_is_morphed_and_points_and_maps_count_from_the_display_window() {
    let (desk, data) = (Desk::new("exr-overscan"), IntegerBounds::new((-20, -8), (130, 80)));
    let plate = |shift: f64| samples(data, |place| disc(DVec2::new(shift - 8.0, 30.0), 7.0)(place).x + 0.1);
    desk.save_exr("a.exr", vec![part("plate", data, grey(&plate(0.0)))], None);
    desk.save_exr("b.exr", vec![part("plate", data, grey(&plate(12.0)))], None);
    desk.write("points.txt", "0 30 12 30\n60 10 72 10\n60 50 72 50");
    let flags = "--points points.txt --warp tps";
    for name in ["out.exr", "out.tif"] {
        desk.run(&format!("render a.exr b.exr {flags} -o {name}"));
    }
    let out = desk.exr("out.exr");
    assert_eq!(
        (out.layer_data[0].absolute_bounds(), out.attributes.display_window),
        (data, IntegerBounds::from_dimensions(SIZE))
    );
    assert!(largest_difference(&values(&out, "G"), &plate(6.0)) < 0.02);
    assert!(desk.raster("out.tif").largest_difference(&desk.raster("out.exr")) < 1e-4);

    desk.run(&format!("render a.exr b.exr {flags} --view stmap-from -o map.exr"));
    assert!(
        largest_difference(&values(&desk.exr("map.exr"), "R"), &samples(data, |place| (place.x as f32 - 5.5) / 96.0))
            < 1e-3
    );
    desk.run(&format!("solve a.exr b.exr {flags} -o whole.hwf"));
    assert_eq!(desk.run(&format!("render a.exr b.exr {flags} --field whole.hwf -o loaded.exr")), "");
    assert!(desk.read("loaded.exr") == desk.read("out.exr"));
    for name in ["a", "b"] {
        desk.run(&format!("render {name}.exr {name}.exr --alpha 0 -o {name}.tif"));
    }
    desk.run(&format!("solve a.tif b.tif {flags} -o frame.hwf"));
    assert!(
        desk.run(&format!("render a.exr b.exr {flags} --field frame.hwf -o loaded.exr"))
            .contains("without the overscan")
    );
    // A picture that has none leaves no dark margin.
    image::RgbImage::from_pixel(48, 32, image::Rgb([255; 3])).save(desk.0.join("white.png")).unwrap();
    desk.run("render a.exr white.png --alpha 1 --warp none -o white.exr");
    assert!(largest_difference(&values(&desk.exr("white.exr"), "G"), &samples(data, |_| 1.0)) < 1e-4);
}

#[test]
fn a_small_data_window_grows_only_to_hold_what_has_moved_and_a_map_is_never_lossy() {
    let desk = Desk::new("exr-bounds");
    let [first, second] = [10, 50].map(|x| IntegerBounds::new((x, 20), (16, 16)));
    for (name, window) in [("a.exr", first), ("b.exr", second)] {
        let halves = ["R", "G", "B"].map(|name| (name, FlatSamples::F16(vec![f16::ONE; 256])));
        let mut own = part("element", window, [&halves[..], &[("A", FlatSamples::F32(vec![1.0; 256]))]].concat());
        own.encoding.compression = Compression::PXR24;
        desk.save_exr(name, vec![own], None);
    }
    for (flags, window) in [("a.exr", first), ("b.exr", IntegerBounds::new((10, 20), (56, 16)))] {
        desk.run(&format!("render a.exr {flags} {QUICK} -o out.exr"));
        assert_eq!(desk.exr("out.exr").layer_data[0].absolute_bounds(), window);
    }
    let types =
        |name: &str| MetaData::read_from_file(desk.0.join(name), true).unwrap().headers[0].channels.list.clone();
    assert_eq!(types("out.exr").iter().filter(|own| own.sample_type == SampleType::F16).count(), 3);
    desk.run(&format!("render a.exr b.exr {QUICK} --view stmap-to -o map.exr"));
    assert_eq!(desk.exr("map.exr").layer_data[0].encoding.compression, Compression::ZIP16);
}

#[test]
fn a_blend_keeps_the_passes_that_all_its_pictures_have() {
    let desk = Desk::new("blend-passes");
    for (name, x, only) in [("a.exr", 42.0, "onlyA"), ("b.exr", 48.0, "onlyB"), ("c.exr", 54.0, "onlyC")] {
        desk.render_at(name, x, only);
        desk.write(&name.replace("exr", "txt"), format!("left {} 32\nright {} 32\n", x - 14.0, x + 14.0));
    }
    let landmarks = "--landmarks a.txt --landmarks b.txt --landmarks c.txt";
    let said = desk.run(&format!("blend a.exr b.exr c.exr {landmarks} --color-weights 1,1,2 --meaning off -o out.exr"));
    assert!(["onlyA", "onlyB", "onlyC"].iter().all(|name| said.contains(name)) && !said.contains("N.X"), "{said}");
    let file = desk.exr("out.exr");
    assert!(largest_difference(&values(&file, "G"), &values(&file, "diffuse.G")) < 1e-4);
    // Ids and depth are those of the picture with the most colour, in the mean shape.
    let (FlatSamples::U32(ids), depth) = (channel(&file, "number"), values(&file, "Z")) else { panic!("no ids") };
    for (x, is_inside) in [(30, false), (37, true), (59, true), (66, false)] {
        let expected = if is_inside { (IDS[1], 54.0) } else { (IDS[0], f32::INFINITY) };
        assert_eq!((ids[32 * SIZE.0 + x], depth[32 * SIZE.0 + x]), expected, "at {x}");
    }
}
