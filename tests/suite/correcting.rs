//! Finding and mending a wrong match with the command, and pictures that have several subjects.

use glam::{DVec2, Vec4};

use crate::command::Desk;
use crate::common::process::{output_of, validated_output_of};
use crate::common::{Raster, animals, grey, texture};

fn desk_with(name: &str, pictures: [Raster; 2]) -> Desk {
    let desk = Desk::new(name);
    for (name, picture) in ["from.png", "to.png"].into_iter().zip(&pictures) {
        desk.save(name, picture, |own| own.into_rgb8().into());
    }
    desk
}

fn numbers(text: &str) -> Vec<f64> {
    text.split([' ', ',', '\n']).filter_map(|word| word.parse().ok()).collect()
}

#[test]
fn a_spoilt_place_is_the_first_problem_and_a_change_of_colour_is_none() {
    let regraded =
        |place: DVec2| (Vec4::new(0.5, 1.0, 0.7, 1.0) * animals::in_garden(0, 256.0)(place) + 0.1).with_w(1.0);
    let desk =
        desk_with("problems", [Raster::new(256, 256, animals::in_garden(0, 256.0)), Raster::new(256, 256, regraded)]);
    let view = "render from.png to.png --meaning off --view mismatch -o out.png";
    assert_eq!(desk.run(view), "no problem was found\n");
    assert!(desk.raster("out.png").pixels.iter().all(|color| color.x - color.y < 0.1));
    let eye = animals::features(0, 256.0)[1];
    desk.write("spoilt.txt", format!("{} {} {} {}", eye.x, eye.y, eye.x + 2.0, eye.y + 8.0));
    let said = validated_output_of(&mut desk.command(&format!("{view} --points spoilt.txt")));
    let first = said.lines().find(|line| line.starts_with("problem 1: a doubled edge")).expect(&said);
    assert!(DVec2::from_slice(&numbers(first)).distance(eye) < 16.0, "{said}");
    let frame = desk.raster("out.png");
    assert!(frame.pixels.iter().any(|color| color.x - color.y > 0.5) && frame.pixels.iter().any(|color| color.y > 0.9));
    assert!(desk.run(&format!("{view} --loose-points spoilt.txt")).starts_with("no problem"));
}

#[test]
fn side_by_side_draws_each_pair_with_its_number() {
    let desk = desk_with("numbered", [0; 2].map(|_| Raster::new(400, 300, |_| grey(0.5))));
    desk.write("pairs.txt", "100 100 300 200\n");
    desk.run("render from.png to.png --points pairs.txt --view side-by-side -o sides.png");
    let frame = desk.raster("sides.png");
    let count = |[x, y]: [usize; 2], is_it: fn(Vec4) -> bool| {
        (0..24 * 24).filter(|own| is_it(frame.at(x + own % 24 - 12, y + own / 24 - 12))).count()
    };
    let (is_orange, is_blue) = (|own: Vec4| own.x - own.z > 0.5, |own: Vec4| own.z - own.x > 0.4);
    assert!(count([50, 125], is_orange) > 20 && count([350, 175], is_blue) > 20 && count([50, 125], is_blue) == 0);
    assert!(count([66, 108], |own| own.x < 0.01) > 40 && count([150, 150], |own| (own.x - 0.5).abs() > 0.01) == 0);
}

#[test]
fn a_suggested_pair_in_a_file_gives_way_until_its_line_is_edited() {
    let desk = desk_with("suggested", [0.0, 5.0].map(|x| Raster::new(200, 150, |place| texture(1, 9.0)(place - x))));
    desk.run("suggest from.png to.png --meaning off -o pairs.txt");
    let text = String::from_utf8(desk.read("pairs.txt")).unwrap();
    let first = text.lines().nth(1).unwrap();
    let own = numbers(first)
        .iter()
        .zip([3.0, 0.0, -14.0, 0.0])
        .map(|(own, step)| format!("{} ", own + step))
        .collect::<String>();
    let warns = |text: String| {
        desk.write("mine.txt", format!("{text}{own}\n"));
        desk.run("render from.png to.png --meaning off --points mine.txt -o out.png").contains("not met")
    };
    let edited: Vec<String> = numbers(first).iter().map(|own| (own + 0.1).to_string()).collect();
    assert!(!warns(text.clone()) && warns(text.replace(first, &edited.join(" "))));
}

/// A fish that looks to the right, or for a `way` of -1 to the left.
fn fish(color: Vec4, plumpness: f64, way: f64) -> Raster {
    Raster::new(320, 240, |place| {
        let own = (place - DVec2::new(160.0, 120.0)) * DVec2::new(way, 1.0 / plumpness);
        let is_in =
            |middle: [f64; 2], radii: [f64; 2]| ((own - DVec2::from(middle)) / DVec2::from(radii)).length() < 1.0;
        let is_tail = own.x > -135.0 && own.y.abs() < -0.9 * (own.x + 75.0);
        let is_fin = own.x > -25.0 && own.y < 0.0 && own.y > 0.6 * own.x - 70.0 && own.x < 60.0;
        let body = if is_in([78.0, -12.0], [6.0; 2]) || is_in([108.0, 12.0], [22.0, 3.0]) {
            grey(0.0)
        } else if is_in([76.0, -12.0], [13.0; 2]) {
            grey(1.0)
        } else if is_in([15.0, 0.0], [105.0, 50.0]) {
            color * if own.x < 45.0 && (own.x / 7.0).sin() > 0.3 { 0.6 } else { 1.0 }
        } else if is_tail || is_fin {
            color * (0.7 + 0.15 * (own.y / 2.0).sin() as f32)
        } else {
            Vec4::new(0.55, 0.75, 0.9, 1.0)
        };
        body.with_w(1.0)
    })
}

#[test]
fn subjects_that_face_opposite_ways_are_warned_of_until_to_is_flopped() {
    let warns = |name: &str, pictures: [Raster; 2], options: &str| {
        let render = format!("render from.png to.png --subject off --quality draft -o out.png{options}");
        output_of(&mut desk_with(name, pictures).command(&render)).contains("opposite")
    };
    let pair = |way| [fish(Vec4::new(1.0, 0.5, 0.1, 1.0), 1.0, 1.0), fish(Vec4::new(0.9, 0.8, 0.2, 1.0), 1.2, way)];
    assert!(warns("opposite", pair(-1.0), "") && !warns("flopped", pair(-1.0), " --flop-to"));
    assert!(!warns("one-way", pair(1.0), ""));
    assert!(!warns("frontal", [0, 1].map(|which| Raster::new(256, 256, animals::in_garden(which, 256.0))), ""));
}

/// The demo's animals before its garden, each by which it is, the middle of its nose and its scale.
fn company(members: &[(usize, [f64; 2], f64)]) -> Raster {
    Raster::new(384, 256, |place| {
        members.iter().fold(animals::garden(place / 1.5, 256.0), |behind, (which, nose, scale)| {
            let own = (place - DVec2::from(*nose)) / *scale + animals::features(*which, 256.0)[2];
            behind.lerp(animals::in_garden(*which, 256.0)(own), animals::matte(*which, 256.0)(own).x)
        })
    })
}

#[test]
#[ignore = "needs the model for cutting out subjects"]
fn each_of_two_subjects_gets_a_layer_and_a_partner_and_one_point_changes_who() {
    let pictures =
        [[(0, [70.0, 190.0], 0.7), (1, [220.0, 200.0], 0.7)], [(1, [160.0, 190.0], 0.7), (0, [310.0, 200.0], 0.7)]];
    let desk = desk_with("several", pictures.map(|members| company(&members)));
    let said = output_of(&mut desk.command("suggest from.png to.png --quality draft -o pairs.txt"));
    assert!(said.contains("2 found and cut out"), "{said}");
    let travels =
        || numbers(&String::from_utf8(desk.read("pairs.txt")).unwrap().lines().skip(1).collect::<Vec<_>>().join(" "));
    let pairs = travels();
    let on_left = pairs.chunks(4).filter(|pair| pair[0] < 145.0).count();
    assert!(
        (3..=9).contains(&on_left) && pairs.chunks(4).all(|pair| (pair[2] - pair[0] - 90.0).abs() < 45.0),
        "{pairs:?}"
    );
    desk.write("swap.txt", "70 190 310 200");
    desk.run("suggest from.png to.png --quality draft --points swap.txt -o pairs.txt");
    let is_swapped = |pair: &[f64]| (pair[2] - pair[0] - if pair[0] < 145.0 { 240.0 } else { -60.0 }).abs() < 15.0;
    assert!(travels().len() > 24 && travels().chunks(4).all(is_swapped), "{:?}", travels());
}
