//! Things that pass in front of others across a jump cut.

use glam::{DVec2, Vec4};
use halfway::Matte;

use super::measure::{Scene, difference_where};
use crate::common::{Raster, grey, texture};

const RADIUS: f64 = 45.0;

/// A head that crosses a detailed set, through its middle at a `time` of 0.5.
struct Crossing(DVec2);

impl Crossing {
    fn center(&self, time: f64) -> DVec2 {
        DVec2::new(160.0, 120.0) + (time - 0.5) * self.0
    }

    fn frame(&self, time: f64) -> Raster {
        let (set, face) = (texture(4, 4.0), texture(5, 6.0));
        Raster::new(320, 240, |place| {
            let on_head = place - self.center(time);
            set(place).lerp(face(on_head) + Vec4::X * 0.25, (RADIUS + 0.5 - on_head.length()).clamp(0.0, 1.0) as f32)
        })
    }

    fn scene(&self) -> Scene {
        Scene::new(self.frame(0.0), self.frame(1.0))
    }

    /// The error beside the outline, on both sides.
    fn halo(&self, frame: &Raster, time: f64) -> f32 {
        let is_beside = |place: DVec2| (2.0..14.0).contains(&(place.distance(self.center(time)) - RADIUS).abs());
        difference_where([frame, &self.frame(time)], is_beside)
    }
}

#[test]
fn a_head_leaves_no_halo_at_any_alpha_even_across_a_quarter_of_the_frame() {
    for crossing in [DVec2::new(24.0, 6.0), DVec2::new(-80.0, 10.0)].map(Crossing) {
        let scene = crossing.scene();
        for time in [0.2, 0.5, 0.9] {
            let frame = scene.render(&format!("preset=cut alpha={time}"));
            let set = difference_where([&frame, &scene.from], |place| (place.y - 120.0).abs() > 70.0);
            let halo = crossing.halo(&frame, time);
            assert!(halo < 0.005 && set < 1e-4, "{} at {time}: halo {halo}, set {set}", crossing.0);
        }
        assert!(crossing.halo(&scene.render("preset=cut occlusion=off"), 0.5) > 0.015);
        assert!(scene.render("preset=cut alpha=0").largest_difference(&scene.from) < 1e-6);
        assert!(scene.render("preset=cut alpha=1").largest_difference(&scene.to) < 1e-6);
    }
}

#[test]
fn maps_tear_with_what_is_in_front_and_a_view_shows_what_each_picture_cannot_see() {
    let scene = Crossing(DVec2::new(32.0, 0.0)).scene();
    let map = scene.map("from", "preset=cut");
    let travel = |x: usize| x as f64 - map.places[120 * 320 + x].x;
    assert!((travel(201) - 16.0).abs() < 0.3 && travel(210).abs() < 0.3, "{} and {}", travel(201), travel(210));

    let view = scene.render("preset=cut view=hidden");
    let [behind, far, on_head, ahead] = [107, 20, 160, 213].map(|x| view.at(x, 120)).map(|color| color.x - color.z);
    assert!(behind > 0.5 && ahead < -0.5 && far == 0.0 && on_head == 0.0, "{behind} {far} {on_head} {ahead}");
}

#[test]
fn drawn_layers_win() {
    let corner = |place: DVec2| grey(f64::from(place.max_element() < 30.0));
    let crossing = Crossing(DVec2::new(24.0, 6.0));
    let scene = crossing.scene().with_matte(Matte::LayersFrom, corner).with_matte(Matte::LayersTo, corner);
    assert!(crossing.halo(&scene.render("preset=cut"), 0.5) > 0.015, "the head is in no layer, and so is not cut out");
}

#[test]
fn a_letter_on_white_slides_further_than_its_own_width() {
    let letter = |corner: DVec2| {
        Raster::new(256, 160, move |place| {
            let own = place - corner;
            let is_inside = own.min_element() >= 0.0 && own.x < 30.0 && own.y < 48.0;
            grey(f64::from(!(is_inside && (own.x < 8.0 || own.y % 20.0 < 8.0))))
        })
    };
    let [from, middle, to] = [60.0, 96.0, 132.0].map(|x| letter(DVec2::new(x, x / 2.0)));
    let error = Scene::new(from, to).render("preset=cut").mean_difference(&middle);
    assert!(error < 1.0 / 255.0, "{error}");
}

#[test]
fn a_face_that_nods_into_other_light_keeps_its_features_together() {
    let head = |drop: f64, light: f32| {
        Raster::new(320, 320, move |place| {
            let (own, on_face) = (place - DVec2::splat(160.0), place - DVec2::new(160.0, 150.0 + drop));
            let marks = [[-22.0, -36.0], [22.0, -36.0], [-22.0, -16.0], [22.0, -16.0], [0.0, 14.0], [0.0, 34.0]];
            let mark = |at: [f64; 2]| (-((on_face - DVec2::from(at)) / DVec2::new(11.0, 3.5)).length_squared()).exp();
            let skin = Vec4::new(0.85, 0.62, 0.55, 0.0) * (light - 0.6 * marks.map(mark).iter().sum::<f64>() as f32);
            let hair = if own.length() < 115.0 { grey(0.15) } else { Vec4::new(0.3, 0.5, 0.8, 1.0) };
            hair.lerp(skin.with_w(1.0), (58.0 - (on_face * DVec2::new(1.0, 0.8)).length()).clamp(0.0, 1.0) as f32)
        })
    };
    let frame = Scene::new(head(0.0, 1.06), head(20.0, 0.94)).render("preset=cut");
    let error = difference_where([&frame, &head(10.0, 1.0)], |place| place.distance(DVec2::splat(160.0)) < 48.0);
    assert!(error < 0.01, "{error}");
}
