//! The setup file.

use proptest::prelude::*;

use super::*;
use crate::reference::seeded;

const EXAMPLE: &str = r#"{"halfwaySetup": 1,
  "controls": {"warp": "mffd", "exactGuides": true, "alpha": {"11": 1, "1": 0}},
  "shapes": [
    {"kind": "curve", "path": "spline", "layer": 2, "from": [[0.1, 2], {"1": [3, 4], "3": [5, 8]}], "to": [[1, 1], [2, 2]]},
    {"kind": "matte", "to": [[0, 0], [9, 0], [9, 1e-3]]}]}"#;

#[test]
fn a_setup_survives_being_written_and_read() {
    let setup = Setup::parse(EXAMPLE).unwrap();
    assert_eq!(Setup::parse(&writer::text(&setup)).unwrap(), setup);
    assert_eq!(setup.shapes[0].style.to_words(), "curve path=spline layer=2");
    assert_eq!(setup.settings.get("exactGuides").unwrap(), "on");
}

#[test]
fn comments_and_trailing_commas_change_no_value_and_no_line_number() {
    let commented = format!("// Zoë's, with a \" and a ]\n{EXAMPLE} # the end")
        .replace("\"1\": 0}}", "\"1\": 0,/* two\nlines */},}")
        .replace("1e-3]]}]", "1e-3,],],}, // last\n]");
    assert_eq!(Setup::parse(&commented).unwrap(), Setup::parse(EXAMPLE).unwrap());
    for (text, message) in [
        (commented.replace("\"layer\": 2,", "\"layer\": 2"), "line 6 column 52"),
        (commented.replace("[[0, 0],", "[,[0, 0],"), "line 7"),
        (commented.replace("\"mffd\"", "\"a//b,]\""), "\"a//b,]\" is not one of"),
        (commented.replace("lines */", "lines"), "line 3"),
        (format!("//\n{}", "[".repeat(100_000)), "recursion limit"),
    ] {
        let error = Setup::parse(&text).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn keyframes_run_straight_and_hold_outside() {
    let setup = Setup::parse(EXAMPLE).unwrap();
    assert_eq!([-5.0, 1.0, 3.5, 11.0, 99.0].map(|frame| setup.settings_at(frame).alpha), [0.0, 0.0, 0.25, 1.0, 1.0]);
    assert_eq!(setup.shapes_at(2.0)[0].places.from[1].0, DVec2::new(4.0, 6.0));
}

#[test]
fn a_fault_is_named_with_its_place() {
    for (good, bad, message) in [
        ("\"mffd\",", "\"mffd\"", "line 2 column 31"),
        ("\"mffd\"", "\"mfd\"", "controls.warp: \"mfd\" is not one of halfway, mffd"),
        ("\"warp\"", "\"wrap\"", "controls.wrap: there is no control named"),
        ("\"11\": 1", "\"11\": 77", "controls.alpha.\"11\": \"77\" is not a number from -10 to 10"),
        ("\"11\"", "\"1.0\"", "controls.alpha: frame 1 has two keyframes"),
        ("[5, 8]", "[5]", "shapes[0].from[1].\"3\": [5] is not a place"),
        ("[1, 1], ", "", "shapes[0]: it has 2 points in from but 1 in to"),
        ("\"layer\": 2", "\"layer\": 5", "shapes[0].layer: \"5\" is not one of"),
        ("\"kind\": \"matte\", ", "", "shapes[1]: it has no \"kind\""),
        ("\"matte\",", "\"matte\", \"from\": [[1, 1]],", "shapes[1]: a region lies on one picture"),
        ("\"curve\"", "\"grid\"", "shapes[0]: 2 points do not make two or more rows of 4"),
        ("Setup\": 1", "Setup\": 4", "version 4, and this Halfway reads up to 3"),
        ("\"shapes\"", "\"shape\"", "\"shape\" is not part of a setup"),
    ] {
        let error = Setup::parse(&EXAMPLE.replacen(good, bad, 1)).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

/// What a slip or another program might put in place of a few letters.
const SLIPS: &[&str] = &[
    "",
    "0",
    "-1",
    "1e308",
    "-1e308",
    "5e-324",
    "0.5",
    "\"",
    "[",
    "]",
    "{",
    "}",
    ",",
    "null",
    "true",
    "[]",
    "{}",
    "\"tracked\"",
    "grid",
    "rate",
    "ignore",
    "\"columns\": 2, ",
    "\"shapeCurve\": \"0:0,1:9\", ",
    "\"holdFrom\": 3, ",
    "é",
    "/* é */",
    "// \"\n",
    "#",
    "/*",
];

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn any_changed_setup_is_refused_or_survives_being_written(
        slips in prop::collection::vec((any::<prop::sample::Index>(), 0..3_usize, prop::sample::select(SLIPS)), 1..3),
    ) {
        // Whole words are replaced, which keeps many of the files valid.
        let mut words: Vec<&str> = EXAMPLE.split_inclusive(|letter: char| !letter.is_alphanumeric()).flat_map(|word| <[&str; 2]>::from(word.split_at(word.len() - 1))).collect();
        for (place, length, slip) in slips {
            let start = place.index(words.len() - 2);
            words.splice(start..start + length, [slip]);
        }
        if let Ok(setup) = Setup::parse(&words.concat()) {
            let expected = Setup { settings: setup.settings.clone().requiring_model(), ..setup.clone() };
            prop_assert_eq!(Setup::parse(&writer::text(&setup)).unwrap(), expected);
            let places = setup.shapes_at(2.0).into_iter().flat_map(|shape| [shape.places.from, shape.places.to].concat());
            prop_assert!(setup.settings_at(2.0).alpha.is_finite() && places.into_iter().all(|place| place.0.is_finite()));
        }
    }

    #[test]
    fn any_words_give_a_style_and_controls_that_survive_as_text(
        kind in prop::sample::select(&["point", "curve", "grid", "rate", "matte", "ignore"]),
        pick in any::<prop::sample::Index>(),
        value in "(on|off|auto|none|spline|inf|nan|e9|[-0-9.]{1,3}|[:,; ]){0,8}",
    ) {
        if let Ok(style) = Style::from_words([kind, &format!("{}={value}", pick.get(Style::controls()).id)].into_iter()) {
            prop_assert_eq!(Style::from_words(style.to_words().split_whitespace()).unwrap().to_words(), style.to_words());
        }
        let (mut setup, control) = (Setup::default(), pick.get(Settings::controls()));
        if setup.settings.set(control.id, &value).is_ok() {
            let written = Setup::parse(&writer::text(&setup)).unwrap();
            prop_assert_eq!(written, Setup { settings: setup.settings.requiring_model(), ..setup });
        }
    }
}
