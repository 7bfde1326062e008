//! The manual: the guide's commands work as they are printed, its links lead somewhere, and it stays short.

#[path = "../../demo/src/title.rs"]
mod title;

use std::path::{Path, PathBuf};
use std::process::Command;

use glam::{DVec2, Vec4, dvec2};

use crate::command::Desk;
use crate::common::process::{ROOT, model_file, output_of};
use crate::common::{Raster, animals};

const SIDE: usize = 96;
const MOST_WORDS: usize = 25_000;
/// Commands with this fail without the second model. All others only warn.
const NEEDS_SECOND_MODEL: &str = "--subject on";

/// The Markdown files in a folder and below it.
fn pages(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<PathBuf> =
        entries.flat_map(|path| if path.is_dir() { pages(&path) } else { vec![path] }).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    paths.sort();
    paths
}

fn manual() -> Vec<PathBuf> {
    [pages(&Path::new(ROOT).join("docs")), vec![Path::new(ROOT).join("README.md")]].concat()
}

fn text(page: &Path) -> String {
    std::fs::read_to_string(page).unwrap()
}

fn prose(page: &Path) -> String {
    text(page).split("```").step_by(2).collect()
}

/// Each fenced block, as the words after its fence and its content.
fn blocks(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

/// Small stand-ins for the files of `draw-pair --guide`. Most are copies of one pair, so the networks seldom run.
fn drawings(name: &str) -> Desk {
    let (desk, side) = (Desk::new(name), SIDE as f64);
    let save = |name: &str, which: usize, shift: f64| {
        let color = animals::in_garden(which, side);
        let raster = Raster::new(SIDE, SIDE, |place| color(place + DVec2::X * shift));
        desk.save(name, &raster, |image| image.into_rgb8().into());
    };
    for (name, which) in [("from.png", 0), ("face.png", 0), ("to.png", 1), ("turned.png", 1)] {
        save(name, which, 0.0);
    }
    // The clips end where they began, so both anchor frames are that pair too.
    for (frame, shift) in (1..).zip([0.0, 1.0, 0.0]) {
        save(&format!("from.{frame:04}.png"), 0, shift);
        save(&format!("to.{frame:04}.png"), 1, -shift);
    }
    for frame in 1..=16 {
        save(&format!("talk.{frame:04}.png"), 1, 0.1 * f64::from(frame) + if frame < 9 { 0.0 } else { 6.0 });
    }
    for (name, word) in [("cat-title.png", title::CAT), ("fox-title.png", title::FOX)] {
        let color =
            |place: DVec2| -> Vec4 { word.color((place / side - dvec2(1.0, 0.5)).as_vec2(), 1.0 / side as f32) };
        desk.save(name, &Raster::new(2 * SIDE, SIDE, color), |image| image.into_rgba8().into());
    }
    // The pages' own points are for the drawings at full size.
    let [cat, fox] = [0, 1].map(|which| animals::features(which, side)[0]);
    desk.write("points.txt", format!("{} {} {} {}", cat.x, cat.y, fox.x, fox.y));
    desk.write("cheeks.txt", format!("{} {} {} {}", cat.x, cat.y, cat.x + 2.0, cat.y));
    desk
}

/// Runs the guide's lines that `is_chosen`, in order. A block that names a file after its language is saved as that.
fn follow_guide(desk: &Desk, is_chosen: fn(&str) -> bool) {
    let folder = Path::new(env!("CARGO_BIN_EXE_halfway")).parent().unwrap();
    let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    let mut count = 0;
    for page in pages(&Path::new(ROOT).join("docs/guide")) {
        let text = text(&page);
        for (name, content) in blocks(&text).filter_map(|(fence, content)| Some((fence.split_once(' ')?.1, content))) {
            desk.write(name, content);
        }
        let scripts = blocks(&text).filter(|(fence, _)| *fence == "sh");
        let lines: Vec<&str> = scripts.flat_map(|(_, script)| script.lines()).collect();
        assert!(!lines.is_empty(), "{} has no command", page.display());
        for line in lines.into_iter().filter(|line| is_chosen(line)) {
            let result = line.split_whitespace().skip_while(|word| *word != "-o").nth(1);
            let result = desk.0.join(result.unwrap_or_else(|| panic!("no -o in: {line}")).replace("####", "0001"));
            assert!(!result.exists(), "an earlier command has made the result of: {line}");
            let mut shell = Command::new("sh");
            shell.args(["-c", line]).current_dir(&desk.0).env("PATH", &path).env("HF_HUB_OFFLINE", "1");
            output_of(shell.env("HALFWAY_MODEL", model_file()).env("HALFWAY_DISK_CACHE", desk.0.join("results")));
            assert!(result.is_file(), "no result from: {line}");
            count += 1;
        }
    }
    assert!(count > 0, "the guide has no such command");
}

#[test]
fn the_guides_commands_make_their_results() {
    follow_guide(&drawings("guide"), |line| !line.contains(NEEDS_SECOND_MODEL));
}

#[test]
#[ignore = "needs the model for cutting out subjects"]
fn the_guides_commands_that_insist_on_a_subject_make_their_results() {
    follow_guide(&drawings("guide-subject"), |line| line.contains(NEEDS_SECOND_MODEL));
}

/// The anchors of a page's headings, as GitHub makes them.
fn anchors(page: &Path) -> Vec<String> {
    let anchor = |heading: &str| -> String {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.chars().filter(|letter| letter.is_alphanumeric() || *letter == '-').collect()
    };
    prose(page).lines().filter(|line| line.starts_with('#')).map(anchor).collect()
}

#[test]
fn every_link_and_picture_in_the_manual_is_there() {
    let mut broken: Vec<String> = Vec::new();
    for page in manual() {
        let prose = prose(&page);
        let links = prose.split("](").skip(1).map(|rest| rest.split_once(')').unwrap().0);
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            if !target.exists() || !(anchor.is_empty() || anchors(&target).iter().any(|own| own == anchor)) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}

#[test]
fn the_manual_stays_within_its_words() {
    let words: usize = manual().iter().map(|page| text(page).split_whitespace().count()).sum();
    assert!(words <= MOST_WORDS, "the manual has {words} words");
}
