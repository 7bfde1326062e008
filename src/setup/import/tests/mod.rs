//! Imports, from texts that are written as each program writes them.

mod after_effects;
mod damage;
mod nuke;
mod pairing;

use glam::Vec2;

use super::*;
use crate::guide::trace;
use crate::progress::Progress;

const SIZE: UVec2 = UVec2::new(400, 300);
const OPTIONS: Options =
    Options { sizes: GuidePair { from: Some(SIZE), to: Some(SIZE) }, closed: None, first_frame: 1.0 };

fn source(text: &str) -> Option<ImportedWork<'_>> {
    Some(ImportedWork { text, name: Path::new("work.nk"), node: None })
}

fn alone(text: &str) -> Result<Imported> {
    import(GuidePair { from: source(text), to: None }, OPTIONS)
}

fn refusal(text: &str) -> String {
    alone(text).err().expect("it is refused").to_string()
}

impl Imported {
    fn places(&self, side: Side, frame: f64) -> Vec<[f64; 2]> {
        self.shapes.iter().flat_map(|shape| &shape.places[side]).map(|keys| keys.at(frame).to_array()).collect()
    }

    /// The first shape's line as Halfway draws it, in Nuke's coordinates.
    fn line(&self, side: Side, frame: f64) -> Vec<Vec2> {
        let shape = &self.shapes[0];
        let in_nuke = |keys: &Keys<DVec2>| DVec2::new(0.5, 299.5) + keys.at(frame) * DVec2::new(1.0, -1.0);
        let controls: Vec<Vec2> = shape.places[side].iter().map(|keys| in_nuke(keys).as_vec2()).collect();
        trace(&shape.style, side, &controls, None, Progress::none()).unwrap()
    }

    fn assert_noted(&self, note: &str) {
        assert!(self.notes.iter().any(|own| own.contains(note)), "{note}: {:#?}", self.notes);
    }
}

fn hex(value: f32) -> String {
    format!("x{:08x}", value.to_bits())
}

/// A Roto node around a root layer's contents.
fn roto(contents: &str) -> String {
    format!(
        "set cut_paste_input [stack 0]\nversion 13.2 v4\npush $cut_paste_input\nRoto {{\n output alpha\n \
         curves {{{{{{v x3f99999a}}\n  {{f 0}}\n  {{n\n   {{layer Root\n    {{f 2097152}}\n    {{t 200 150}}\n    {{a}}\n\
         {contents}}}}}}}}}\n name Roto1\n}}\n"
    )
}

/// A closed Bézier, with `more` after its points.
fn bezier(name: &str, points: &str, more: &str) -> String {
    format!("{{curvegroup {name} 512 bezier\n{{{{cc\n{{f 8192}}\n{{px {points}}}}} idem}}\n{more}}}\n")
}

fn polygon(name: &str, corners: &[[f32; 2]], more: &str) -> String {
    let vertices = corners.iter().map(|[x, y]| format!("{{0 0}} {{{} {}}} {{0 0}}\n", hex(*x), hex(*y)));
    bezier(name, &format!("1\n{}", vertices.collect::<String>()), more)
}

/// Of so many vertices, about 200, 150.
fn circle(name: &str, radius: f32, vertices: usize, more: &str) -> String {
    let step = std::f32::consts::TAU / vertices as f32;
    let vertex = |index: usize| {
        let spoke = Vec2::from_angle(index as f32 * step) * radius;
        let tangent = spoke.perp() * (step / 4.0).tan() * 4.0 / 3.0;
        [-tangent, spoke + Vec2::new(200.0, 150.0), tangent]
            .map(|own| format!("{{{} {}}}\n", hex(own.x), hex(own.y)))
            .concat()
    };
    bezier(name, &format!("1\n{}", (0..vertices).map(vertex).collect::<String>()), more)
}

fn tracker(rows: &[(&str, &str)]) -> String {
    let rows =
        rows.iter().map(|(name, place)| format!(" {{ {{curve K x1 1}} \"{name}\" {place} {{curve K x1 33}} {{}} }}\n"));
    let columns = ["enable", "name", "track_x", "track_y", "offset_x", "offset_y"]
        .map(|id| format!("{{ 2 1 58 {id} {id} 1 }}\n"));
    format!(
        "Tracker4 {{\n tracks {{ {{ 1 6 2 }}\n{{ {} }}\n{{\n{}}}\n}}\n name Tracker1\n}}\n",
        columns.concat(),
        rows.collect::<String>()
    )
}
