//! Damaged texts, and texts past the limits.

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::after_effects::keyframe_data;
use super::nuke::{OLD_ROTO, TRIANGLE, spline_warp};
use super::*;
use crate::reference::seeded;
use crate::setup::{Setup, writer};

fn examples() -> [String; 5] {
    let moving = bezier(
        "A",
        "{1 5} {} {{{0 -} {9 1 1 1 1 258}} {{x 2 5}}} {3 3} {} {50 0} {} {} {50 60} {}",
        "{t {r {{{1 9 -} 5}}} 0 0 {=a 4}}",
    );
    let b_spline = bezier("B", "1 {{a t 2} 0 0} {40 0} {40 40}", "{a fx 1}").replace(" bezier", " bspline");
    [
        roto(&format!("{{layer L {{t 0 0 0 {{{{1 0}} {{4 8}}}}}} {moving}}}{b_spline}")),
        OLD_ROTO.to_owned(),
        spline_warp(),
        tracker(&[("nose", "{curve x1 10 s0 12 L x9 20} {curve+1 K x1 5}")]),
        keyframe_data(&[
            ("Effects\tCorner Pin #1\tUpper Left #2", "0 1 2;3 4 5"),
            ("Position", "0 5 6"),
            ("Scale", " 90 90"),
        ]),
    ]
}

#[test]
fn a_text_that_is_cut_off_anywhere_is_refused() {
    for text in examples() {
        let text = text.trim_end();
        assert!(alone(text).is_ok(), "{text}");
        (0..text.len()).for_each(|length| assert!(refusal(&text[..length]).starts_with("work.nk: ")));
    }
}

#[test]
fn a_fault_is_named_with_its_line_or_its_limit() {
    let triangle = polygon("A", &TRIANGLE, "");
    let long = |count: usize, keys: &str| tracker(&vec![("a", format!("{{curve {keys}}} 1").as_str()); count]);
    for (text, message) in [
        (roto(&triangle)[..150].to_owned(), "line 4: the Roto node that starts here is cut off"),
        (roto(&triangle.replace("x42dc0000", "x7fc00000")), "line 18: \"x7fc00000\" is not a number"),
        (roto(&triangle.replacen("{0 0}", "", 1)), "line 13: a Bézier's points do not each have two tangents"),
        (roto(&bezier("A", "{1 2 3} {} {{{1} {2}} 0} {}", "")), "a point has 2 keys for 3 frames"),
        (OLD_ROTO.replace("NumOfPoints: 9", "NumOfPoints: 12"), "line 17: a curve announces 12 points and has 9"),
        (keyframe_data(&[("Position", "0 1 1;1 2 x")]), "line 11 is not a frame and 2 or more numbers"),
        (keyframe_data(&[("Rotation", "0 1")]), "no shape or track to import; properties left out: Rotation"),
        ("30 30 70 30".to_owned(), "neither a Nuke script nor After Effects"),
        (roto(&("{layer L ".repeat(1000) + &"}".repeat(1000))), "deeper than the limit of 32"),
        (roto(&triangle.repeat(101)), "101 regions, and the limit is 100"),
        (long(1, "x1 0 x200000 1"), "the limit of 100000 frames"),
        (long(30, "x1 0 x99999 1"), "the limit of 5000000 keyframes"),
        (long(10_001, "x1 0"), "more shapes than the limit of 10000"),
        (tracker(&[("a", "1e30 0")]), "far outside any picture: a"),
    ] {
        let error = refusal(&text);
        assert!(error.contains(message), "{error}");
    }
}

const SLIPS: &[&str] = &[
    "",
    "0",
    "-1",
    "3",
    "0.5",
    "1e308",
    "-1e308",
    "5e-324",
    "1e18",
    "900",
    "x7f7fffff",
    "x",
    "r",
    "-",
    "=",
    "{",
    "}",
    "{}",
    "{{}}",
    "{x 9 0}",
    "{r {}}",
    "\"",
    "\\",
    "\n",
    "\t",
    "é",
    "a",
    "S",
    "L",
    "K",
    "x0",
    "s1e300",
    "bspline",
    "8224",
    "Frame",
    "Layer",
];

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_changed_text_gives_one_line_or_a_setup_that_can_be_read(
        example in 0..5_usize,
        slips in prop::collection::vec((any::<Index>(), 0..3_usize, select(SLIPS)), 1..4),
        is_paired: bool,
    ) {
        let whole = &examples()[example];
        let pieces = whole.split_inclusive([' ', '\t', '\n', '{', '}']);
        let mut words: Vec<&str> = pieces.flat_map(|word| <[&str; 2]>::from(word.split_at(word.len() - 1))).collect();
        for (place, length, slip) in slips {
            let start = place.index(words.len() - 2);
            words.splice(start..start + length, [slip]);
        }
        match import(GuidePair { from: source(whole).filter(|_| is_paired), to: source(&words.concat()) }, OPTIONS) {
            Ok(Imported { shapes, notes }) => {
                let setup = Setup { shapes, ..Setup::default() };
                prop_assert_eq!(Setup::parse(&writer::text(&setup)).unwrap().shapes, setup.shapes);
                prop_assert!(notes.iter().all(|note| !note.contains('\n')));
            }
            Err(error) => prop_assert!(error.to_string().len() < 1000 && !error.to_string().contains('\n')),
        }
    }

    #[test]
    fn any_bezier_is_followed_to_within_a_pixel(vertices in prop::collection::vec(prop::array::uniform6(-60..60), 2..6)) {
        let vertices: Vec<[Vec2; 3]> = (vertices.iter())
            .map(|own| [0, 2, 4].map(|at| Vec2::new(own[at] as f32, own[at + 1] as f32) * if at == 2 { 4.0 } else { 1.0 }))
            .collect();
        let points: String = vertices.iter().flatten().map(|own| format!("{{{} {}}} ", hex(own.x), own.y)).collect();
        let line = alone(&roto(&bezier("A", &format!("1 {points}"), ""))).unwrap().line(Side::From, 1.0);
        for (own, next) in vertices.iter().zip(vertices.iter().cycle().skip(1)) {
            for t in [0.1, 0.3, 0.55, 0.8, 0.97] {
                let mut hull = vec![own[1], own[1] + own[2], next[1] + next[0], next[1]];
                while hull.len() > 1 {
                    hull = hull.windows(2).map(|ends| ends[0].lerp(ends[1], t)).collect();
                }
                let pieces = line.iter().zip(line.iter().cycle().skip(1)).map(|(start, end)| [*start, *end]);
                prop_assert!(fit::distance_to_line(hull[0], pieces) < 1.0);
            }
        }
    }
}
