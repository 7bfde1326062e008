//! Sequences as people name and number them.

use super::QUICK;
use crate::command::Desk;

#[test]
fn every_spelling_names_a_sequence_in_and_out_and_a_real_name_stays_one() {
    let desk = Desk::new("spellings");
    desk.film((1..=3).map(|number| format!("a.{number:04}.png")));
    for (input, output, last) in [
        ("%04d", "b_%d", "b_3"),
        ("$F4", "c.$F", "c.3"),
        ("@@@@", "d@@@@@@", "d000003"),
        ("#", "e.${F2}", "e.03"),
        ("%d", "f%05d", "f00003"),
    ] {
        desk.run(&format!("render a.{input}.png to.png {QUICK} --alpha 0 -o {output}.png"));
        assert_eq!(
            (desk.names(&last[..1]).len() - usize::from(last.starts_with('f')), desk.shown(&format!("{last}.png"))),
            (3, 3)
        );
    }
    desk.write("50%d.png", desk.read("a.0002.png"));
    desk.run(&format!("render 50%d.png a.@@@@.png {QUICK} --alpha 0 -o logo@2x.png"));
    assert_eq!(desk.shown("logo@2x.png"), 2);
}

#[test]
fn a_number_that_only_a_file_has_means_that_file_in_every_flag() {
    let desk = Desk::new("own-numbers");
    desk.film((1_086_401..=1_086_405).map(|number| format!("a.{number}.png")));
    let render = |flags: &str| desk.run(&format!("render a.%d.png a.%d.png {QUICK} {flags}"));
    for (flags, shown) in [
        ("--frame 1086402 --alpha 0", 2),
        ("--frame 2 --alpha 0", 2),
        ("--hold-from 1086404 --frame 1086402 --alpha 0", 4),
        ("--hold-to 1086405 --alpha 1", 5),
    ] {
        render(&format!("{flags} -o still.png"));
        assert_eq!(desk.shown("still.png"), shown, "{flags}");
    }
    render("-o whole.#.png");
    render("--range 1086402-1086403 -o part.#.png");
    assert_eq!(desk.names("part"), ["part.1086402.png", "part.1086403.png"]);
    assert!(desk.read("part.1086403.png") == desk.read("whole.3.png"));
    render("--frames 1086404-1086405 -o late.#.png");
    assert_eq!(desk.shown("late.1086404.png"), 4);

    desk.write("s.json", r#"{"halfwaySetup": 1, "controls": {"alpha": {"1086401": 0, "1086403": 1}}}"#);
    desk.run(&format!("render to.png a.#.png {QUICK} --size 64x32 --setup s.json --frame 1086404 -o keyed.png"));
    assert_eq!(desk.shown("keyed.png"), 4);
}

#[test]
fn frames_may_be_zero_or_below() {
    let desk = Desk::new("below-zero");
    desk.film((-3..=2).map(|number| format!("a.{number:04}.png")));
    desk.film(["-0001", "0000", "0001"].map(|number| format!("wide.{number}.png")));
    for (flags, shown) in
        [("a.%04d.png --frame -2", 2), ("a.%04d.png --hold-from 0", 4), ("wide.####.png --frame -1", 1)]
    {
        desk.run(&format!("render {flags} to.png {QUICK} --alpha 0 -o still.png"));
        assert_eq!(desk.shown("still.png"), shown, "{flags}");
    }
    desk.run(&format!("render a.####.png a.####.png {QUICK} --frames -2-1 --range -2--1 -o b.####.png"));
    assert_eq!(
        (desk.names("b."), desk.shown("b.-001.png")),
        (vec!["b.-001.png".to_owned(), "b.-002.png".to_owned()], 3)
    );
    desk.run("cut a.$F4.png --at -1 --frames 2 --quality draft -o c.$F4.png");
    let is_changed =
        |number: &i32| desk.read(&format!("a.{number:04}.png")) != desk.read(&format!("c.{number:04}.png"));
    assert_eq!((-3..=2).filter(is_changed).collect::<Vec<i32>>(), [-2, -1]);
}

#[test]
fn a_blend_and_a_chain_take_sequences_and_keep_out_of_them() {
    let desk = Desk::new("listed-sequences");
    desk.film((11..=13).map(|number| format!("a.{number}.png")));
    desk.run(&format!("chain a.%d.png {QUICK} --frames 2 -o each.#.png"));
    desk.run(&format!("chain a.12.png a.%d.png {QUICK} --frames 3 -o played.#.png"));
    desk.run("blend a.%d.png a.11.png --weights 1,0 --meaning off --quality draft --range 13 -o blended.#.png");
    assert_eq!(
        ["each.2.png", "each.3.png", "played.3.png", "blended.13.png"].map(|name| desk.shown(name)),
        [2, 3, 3, 3]
    );
    for verb in ["blend", "chain"] {
        assert!(
            desk.refusal_of(&format!("{verb} a.%d.png to.png --frames 2 -o a.#.png")).contains("would join"),
            "{verb}"
        );
    }
}
