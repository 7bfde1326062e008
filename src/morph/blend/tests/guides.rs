//! Points, masks and blank pictures.

use glam::{DVec2, Vec2, Vec4};

use super::{SIZE, blend, distance, picture, render};
use crate::morph::Engine;
use crate::morph::blend::{Blend, Feature};
use crate::picture::{DomainPoint, PixelPoint};
use crate::progress::Progress;
use crate::settings::Meaning;

const BENDS: [Vec2; 3] = [Vec2::new(5.0, 0.0), Vec2::new(0.0, 5.0), Vec2::new(-5.0, -5.0)];

fn even(pictures: &[Vec<Vec4>]) -> Blend<'_> {
    let mut blend = blend(pictures, &[1.0; 8], &[1.0; 8]);
    blend.settings.meaning = Meaning::Off;
    blend
}

/// In pixels, where each picture has what the first has at `place`.
fn matched(engine: &Engine, blend: &Blend, place: Vec2) -> Vec<Vec2> {
    blend.solve(engine, Progress::none()).unwrap();
    let (scale, correspondence) = (SIZE.x as f32, blend.correspondence(engine).unwrap().unwrap());
    let places = correspondence.places(&[1.0, 0.0, 0.0], DomainPoint((place + 0.5) / scale));
    places.into_iter().map(|place| place.0 * scale - 0.5).collect()
}

#[test]
fn points_are_met_by_the_pictures_that_have_them_in_any_order() {
    let (pictures, engine) = (BENDS.map(|bend| picture(bend, 1.0)), Engine::open(None).unwrap());
    let places = [DVec2::new(64.0, 48.0), DVec2::new(68.0, 44.0)];
    for count in [2, 3] {
        let mut blend = even(&pictures[..count]);
        blend.settings.exact_guides = true;
        let miss = |blend: &Blend| matched(&engine, blend, places[0].as_vec2())[1].distance(places[1].as_vec2());
        assert!(miss(&blend) > 8.0);
        for (input, place) in blend.inputs.iter_mut().zip(places) {
            input.points.insert(Feature::Point(7), PixelPoint(place));
        }
        blend.inputs[1].points.insert(Feature::Landmark(7), PixelPoint(DVec2::new(9.0, 9.0)));
        assert!(miss(&blend) < 0.5, "{} among {count}", miss(&blend));
        let frame = render(&engine, &blend);
        blend.inputs.reverse();
        engine.purge();
        assert!(render(&engine, &blend) == frame);

        blend.inputs[1].points.insert(Feature::Point(2), PixelPoint(DVec2::NAN));
        let error = blend.solve(&engine, Progress::none()).unwrap_err();
        assert_eq!(error.to_string(), "point 2 lies far outside picture 2");
    }
}

#[test]
fn what_a_mask_hides_does_not_pull_and_the_other_pictures_are_still_matched_there() {
    let is_hidden =
        |index: usize| (Vec2::new((index % 128) as f32, (index / 128) as f32) - Vec2::new(64.0, 48.0)).length() < 24.0;
    let (mut pictures, decoy) = (BENDS.map(|bend| picture(bend, 1.0)), picture(Vec2::new(6.0, -6.0), 1.0));
    let (engine, middle) = (Engine::open(None).unwrap(), Vec2::new(69.0, 48.0));
    let truth = matched(&engine, &even(&pictures), middle);
    (0..decoy.len()).filter(|index| is_hidden(*index)).for_each(|index| pictures[2][index] = decoy[index]);
    let mask = [(0..decoy.len()).map(|index| Vec4::splat(is_hidden(index).into())).collect::<Vec<Vec4>>()];
    let mut blend = even(&pictures);
    let misled = matched(&engine, &blend, middle)[2].distance(truth[2]);
    blend.inputs[2].mask = Some(even(&mask).inputs.remove(0).source);
    let masked = matched(&engine, &blend, middle);
    assert!(misled > 6.0 && masked[2].distance(truth[2]) < 0.4 * misled, "{masked:?}, {truth:?}, {misled}");
    assert!(masked[1].distance(truth[1]) < 0.5, "{masked:?}, {truth:?}");
}

#[test]
fn a_blank_picture_only_dims_the_others() {
    let mut pictures = BENDS.map(|bend| picture(bend, 1.0));
    pictures[2].fill(Vec4::W);
    let frame = render(&Engine::open(None).unwrap(), &even(&pictures));
    let wanted = picture(BENDS[0].midpoint(BENDS[1]), 2.0 / 3.0);
    let dissolved: Vec<Vec4> = (0..frame.len()).map(|at| pictures.iter().map(|own| own[at] / 3.0).sum()).collect();
    assert!(distance(&frame, &wanted) < 0.5 * distance(&dissolved, &wanted));
}
