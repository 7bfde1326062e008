//! `halfway reshape`, on drawn faces whose score is the mouth's width over the face's.

use glam::{DVec2, Vec4};

use crate::command::Desk;
use crate::common::Raster;
use crate::common::portraits::{Portrait, SIZE, mouth_share};

const EXAMPLES: u64 = 30;
/// A face that is not among the examples.
pub const SITTER: u64 = 100;
const RUN: &str = "reshape me.png --examples faces --scores scores.csv";

fn lines(landmarks: &[DVec2]) -> String {
    landmarks.iter().map(|place| format!("{} {}\n", place.x, place.y)).collect()
}

fn save(desk: &Desk, name: &str, portrait: &Portrait) {
    desk.save(&format!("{name}.png"), &portrait.raster(), |image| image.into_rgb8().into());
    desk.write(&format!("{name}.txt"), lines(&portrait.landmarks));
}

fn scores(count: u64, score: impl Fn(u64) -> f64) -> String {
    (0..count).fold("name,score\n".to_owned(), |text, seed| text + &format!("{seed:03},{}\n", score(seed)))
}

fn true_score(seed: u64) -> f64 {
    mouth_share(&Portrait::new(seed).landmarks)
}

/// Adds the examples in `faces`, scores.csv, and the sitter as me.png and me.txt.
pub fn desk(name: &str) -> Desk {
    let desk = Desk::new(name);
    std::fs::create_dir(desk.0.join("faces")).unwrap();
    (0..EXAMPLES).for_each(|seed| save(&desk, &format!("faces/{seed:03}"), &Portrait::new(seed)));
    desk.write("scores.csv", scores(EXAMPLES, true_score));
    save(&desk, "me", &Portrait::new(SITTER));
    desk
}

/// What the command says, and the landmarks before and after.
pub fn moves(desk: &Desk, more: &str) -> (String, [Vec<DVec2>; 2]) {
    let said = desk.run(&format!("{RUN} --points-out moves.txt {more}"));
    let text = String::from_utf8(desk.read("moves.txt")).unwrap();
    let numbers: Vec<f64> = text.split_whitespace().flat_map(str::parse).collect();
    (said, [0, 2].map(|column| numbers.chunks(4).map(|row| DVec2::from_slice(&row[column..])).collect()))
}

/// The shift, and the turn and scale as a complex number, that come nearest to the move, and the RMS of what is left.
fn similarity(from: &[DVec2], to: &[DVec2]) -> (DVec2, DVec2, f64) {
    let [own, other] = [from, to].map(|places| places.iter().sum::<DVec2>() / places.len() as f64);
    let offsets = || from.iter().zip(to).map(|(from, to)| (from - own, to - other));
    let factor = offsets().map(|(from, to)| to.rotate(from.with_y(-from.y))).sum::<DVec2>()
        / offsets().map(|(from, _)| from.length_squared()).sum::<f64>();
    let rest = offsets().map(|(from, to)| factor.rotate(from).distance_squared(to)).sum::<f64>();
    (other - own, factor, (rest / from.len() as f64).sqrt())
}

fn raises_the_score_of_faces_left_out(method: &str) {
    let (desk, mut gains) = (desk(&format!("reshape-{method}")), Vec::new());
    // The widest mouth of many has no better neighbours to move toward.
    let widest = (SITTER..SITTER + 100).max_by(|a, b| true_score(*a).total_cmp(&true_score(*b)));
    for seed in (SITTER..SITTER + 9).chain(widest) {
        save(&desk, "me", &Portrait::new(seed));
        let (said, [from, to]) = moves(&desk, &format!("--landmarks me.txt --method {method}"));
        assert!(said.contains("Cross-validation on 30 examples") && !said.contains("warning"), "{said}");
        gains.push(mouth_share(&to) / mouth_share(&from));
        let (shift, factor, change) = similarity(&from, &to);
        assert!(shift.length() < 0.01 && factor.distance(DVec2::X) < 1e-3, "the whole face moves by {shift}, {factor}");
        let others: f64 = (0..EXAMPLES).map(|other| similarity(&Portrait::new(other).landmarks, &to).2).sum();
        assert!(change < 0.6 * others / EXAMPLES as f64, "face {seed} changes by {change}");
        assert!([36..42, 42..48].into_iter().all(|eye| similarity(&from[eye.clone()], &to[eye]).2 < 0.002));
    }
    assert!(gains.iter().all(|gain| *gain > 1.02), "{gains:?}");
}

#[test]
fn neighbours_raise_the_score_and_keep_the_person_the_pose_and_the_eyes() {
    raises_the_score_of_faces_left_out("knn");
}

#[test]
fn regression_raises_the_score_and_keeps_the_person_the_pose_and_the_eyes() {
    raises_the_score_of_faces_left_out("svr");
}

#[test]
fn the_amount_runs_both_ways_from_the_picture_itself_and_the_background_stays() {
    let desk = desk("reshape-amount");
    let original = desk.raster("me.png");
    let width_of_lips = |raster: &Raster| {
        let is_lip = |pixel: Vec4| pixel.x > 0.6 && pixel.y < 0.35;
        (0..SIZE[0]).filter(|x| (0..SIZE[1]).any(|y| is_lip(raster.at(*x, y)))).count() as f64
    };
    for amount in [-2.0, 2.0] {
        let (_, [from, to]) = moves(&desk, &format!("--landmarks me.txt --amount {amount} -o out.png"));
        let (result, gain) = (desk.raster("out.png"), to[48].distance(to[54]) - from[48].distance(from[54]));
        assert!(
            gain * amount > 6.0 && (width_of_lips(&result) - width_of_lips(&original) - gain).abs() < 2.0,
            "{gain}"
        );
        assert!((0..SIZE[1]).all(|y| [0, SIZE[0] - 1].into_iter().all(|x| result.at(x, y) == original.at(x, y))));
    }
    desk.run(&format!("{RUN} --landmarks me.txt --amount 0 -o same.png"));
    desk.run(&format!("{RUN} --landmarks me.txt --amount 0 -o same.tif"));
    assert!(desk.read("same.png") == desk.read("me.png") && desk.raster("same.tif") == original);
}

#[test]
fn only_the_named_parts_move() {
    let (_, [from, to]) = moves(&desk("reshape-parts"), "--landmarks me.txt --parts mouth,brows");
    assert!(mouth_share(&to) > 1.03 * mouth_share(&from) && from[17..27] != to[17..27]);
    assert!(from[..17] == to[..17] && from[27..48] == to[27..48]);
}

#[test]
fn landmarks_are_carried_from_the_examples() {
    let (_, [from, to]) = moves(&desk("reshape-carried"), "--meaning off --quality draft");
    let truth = Portrait::new(SITTER).landmarks;
    let miss = from.iter().zip(&truth).map(|(found, own)| found.distance(*own)).sum::<f64>() / 68.0;
    assert!(miss < 0.035 * truth[36].distance(truth[42]) && mouth_share(&to) > mouth_share(&from), "{miss}");
}

#[test]
fn scores_that_shape_does_not_explain_and_an_unknown_scheme_are_warned_of() {
    let desk = desk("reshape-warnings");
    desk.write("random.csv", scores(EXAMPLES, |seed| fastrand::Rng::with_seed(seed + 1000).f64()));
    assert!(moves(&desk, "--landmarks me.txt --scores random.csv").0.contains("warning: shape does not explain"));

    let fewer = |name: &str, seed: u64| desk.write(name, lines(&Portrait::new(seed).landmarks[..60]));
    (0..EXAMPLES).for_each(|seed| fewer(&format!("faces/{seed:03}.txt"), seed));
    fewer("me.txt", SITTER);
    let (said, [from, to]) = moves(&desk, "--landmarks me.txt");
    assert!(
        said.contains("warning: the examples' 60 landmarks") && mouth_share(&to) > 1.03 * mouth_share(&from),
        "{said}"
    );
    let message = desk.refusal(&mut desk.command(&format!("{RUN} --landmarks me.txt --parts nose -o out.png")));
    assert!(message.contains("cannot be told apart"), "{message}");
}

#[test]
fn the_way_that_names_scores_and_landmarks_are_written_does_not_show() {
    let desk = desk("reshape-spelling");
    let (_, plain) = moves(&desk, "--landmarks me.txt");
    let name = |seed: u64| [format!("{seed}"), format!("faces\\{seed:03}.PNG")][seed as usize % 2].clone();
    let row = |seed: u64| format!("{};{}\r\n", 100.0 * true_score(seed) - 50.0, name(seed)).replacen('.', ",", 1);
    desk.write(
        "scores.csv",
        format!("\u{feff}Score;Name\r\n{}9;Total\r\n", (0..EXAMPLES).rev().map(row).collect::<String>()),
    );
    let size = DVec2::new(SIZE[0] as f64, SIZE[1] as f64);
    desk.write(
        "faces/003.txt",
        lines(&Portrait::new(3).landmarks.iter().map(|place| (place + 0.5) / size).collect::<Vec<_>>()),
    );
    let (said, [_, to]) = moves(&desk, "--landmarks me.txt");
    assert!(
        !said.contains("warning") && to.iter().zip(&plain[1]).all(|(own, other)| own.distance(*other) < 0.02),
        "{said}"
    );
}

#[test]
fn bad_examples_are_refused_with_the_cause() {
    let desk = desk("reshape-refusals");
    let refused = |more: &str, cause: &str| {
        let message = desk.refusal(&mut desk.command(&format!("{RUN} --landmarks me.txt -o out.png {more}")));
        assert!(message.contains(cause), "{message}");
    };
    for (text, cause) in [
        (scores(3, true_score), "too few examples: it scores 3"),
        (scores(EXAMPLES, |_| 4.0), "all the scores are the same"),
        (scores(EXAMPLES, true_score) + "ghost,1", "line 32: there is no file for \"ghost\""),
    ] {
        desk.write("bad.csv", text);
        refused("--scores bad.csv", cause);
    }
    refused("-o faces/004.png", "one of the inputs");
    refused("--points-out me.txt", "one of the inputs");
    desk.write("me.txt", lines(&Portrait::new(SITTER).landmarks[1..]));
    refused("", "me.txt: it has 67 landmarks");
    desk.write("faces/000.txt", desk.read("me.txt"));
    refused("", "000.txt: it has 67 landmarks");
    desk.write("faces/000.txt", lines(&[DVec2::splat(5.0); 68]));
    refused("", "000.txt: its landmarks lie in one place");
    std::fs::remove_file(desk.0.join("faces/000.txt")).unwrap();
    refused("", "\"000\" has no landmark file");
}
