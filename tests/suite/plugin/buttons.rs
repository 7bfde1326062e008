//! The buttons that make shapes: from other programs' work, and from example faces.

use glam::DVec2;

use super::footage::place;
use super::one_picture::alone;
use super::scene;
use crate::common::portraits::{Portrait, SIZE, mouth_share};
use crate::host::Host;
use crate::host::images::Footage;
use crate::host::node::{Node, WHOLE};
use crate::host::personality::*;
use crate::reshape::{SITTER, desk, moves};

const TRACKER: &str =
    "Tracker3 {\n track1 {{curve x1 40 50} {curve x1 40 44}}\n name OnFrom\n}\nBlur {\n size 3\n name Soften\n}\n";
const KEYFRAMES: &str = "Adobe After Effects 8.0 Keyframe Data\n\nTransform\tPosition\n\
                         \tFrame\tX pixels\tY pixels\n\t0\t112\t44\n\t1\t100\t50\n\nEnd of Keyframe Data\n";

#[test]
fn pasted_nodes_and_a_file_become_keyed_pairs_in_one_undo_step() {
    let host = Host::load(NUKE);
    let (node, file) = (scene::connected(&host, GENERAL), crate::host::native::folder().join("mocha.txt"));
    std::fs::write(&file, KEYFRAMES).unwrap();
    scene::set_frame_range(&node, [1.0, 9.0]);
    node.set_text("workTextFrom", &TRACKER[..30]);
    node.set_text("workFileTo", file.to_str().unwrap());
    node.press("importShapes");
    assert!(node.log().messages[0].contains("Paste From's") && node.get("point1On").x == 0.0);
    assert_eq!(node.text("workTextFrom"), TRACKER[..30]);

    node.set_text("workTextFrom", TRACKER);
    node.press("importShapes");
    let places = [("point1From", 1.0), ("point1From", 2.0), ("point1To", 1.0), ("point1To", 2.0)];
    let expected = [[40.0, 40.0], [50.0, 44.0], [112.0, 76.0], [100.0, 70.0]];
    for ((name, time), expected) in places.into_iter().zip(expected) {
        assert!(place(&node, name, time).distance(expected.into()) < 1e-6, "{name} at {time}");
    }
    let said = node.log().messages[1].clone();
    assert!(
        said.contains("imported 1 point") && said.contains("Blur") && node.text("workTextFrom").is_empty(),
        "{said}"
    );
    node.undo();
    assert!(node.get("point1On").x == 0.0 && node.text("workTextFrom") == TRACKER);
}

#[test]
fn nodes_as_nuke_copies_them_survive_its_evaluation_and_a_file_is_advised() {
    let host = Host::load(NUKE);
    let node = scene::connected(&host, GENERAL);
    node.set_text(
        "workTextFrom",
        &format!("set cut_paste_input [stack 0]\nversion 13.2 v4\npush $cut_paste_input\n{TRACKER}"),
    );
    node.press("importShapes");
    assert!(node.get("point1From").distance(DVec2::splat(40.0)) < 1e-6, "{:?}", node.log().messages);
    node.set_text("workTextFrom", &TRACKER.replace("name OnFrom", "label \"[\""));
    node.press("importShapes");
    assert!(node.log().messages.iter().map(|said| said.contains("Export Nodes As Script")).eq([true; 2]));
}

/// Both ends of each pair, in the portrait's pixels.
fn pairs(node: &Node, count: usize) -> [Vec<DVec2>; 2] {
    let in_pixels = |place: DVec2| DVec2::new(place.x, SIZE[1] as f64 - place.y) - 0.5;
    ["From", "To"].map(|side| (1..=count).map(|number| in_pixels(node.get(&format!("point{number}{side}")))).collect())
}

#[test]
fn reshape_face_makes_the_commands_pairs_and_finds_landmarks_in_resolve() {
    let (desk, sitter) = (desk("reshape-button"), Portrait::new(SITTER));
    let (count, raster, host) = (sitter.landmarks.len(), sitter.raster(), Host::load(RESOLVE));
    let color = move |place: DVec2| raster.at(place.x as usize, SIZE[1] - 1 - place.y as usize);
    let node = alone(&host, FILTER, Footage::still(SIZE[0] as f64, SIZE[1] as f64, color));
    node.choose("meaning", "Off");
    node.choose("quality", "Draft");
    assert!(node.is_shown("examples") && !node.is_shown("reshape"));
    for (id, name) in [("examples", "faces"), ("scores", "scores.csv"), ("ownLandmarks", "me.txt")] {
        node.set_text(id, desk.0.join(name).to_str().unwrap());
    }
    node.press("reshape");
    let (made, expected) = (pairs(&node, count), moves(&desk, "--landmarks me.txt").1);
    assert!(made.iter().flatten().zip(expected.iter().flatten()).all(|(own, other)| own.distance(*other) < 0.01));
    assert!(node.log().messages[0].contains("Cross-validation") && node.get("alpha").x == 1.0);
    let lines = node
        .drawing(DVec2::ONE)
        .into_iter()
        .filter(|drawn| drawn.color[..3] != [0.0; 3])
        .flat_map(|drawn| drawn.ends)
        .collect::<Vec<_>>();
    let ink: f64 = lines.chunks(2).map(|ends| ends[0].distance(ends[1])).sum();
    assert!(ink < 40.0 * count as f64, "{ink} px of lines hide the face");
    node.undo();
    assert!(node.get("point1On").x == 0.0 && node.is_shown("reshape"));

    node.set_text("ownLandmarks", "");
    node.press("reshape");
    assert!(node.log().messages[1].contains("view this frame"));
    node.render(WHOLE);
    node.press("reshape");
    let [from, to] = pairs(&node, count);
    let miss = from.iter().zip(&sitter.landmarks).map(|(found, own)| found.distance(*own)).sum::<f64>() / count as f64;
    assert!(miss < 2.0 && mouth_share(&to) > mouth_share(&from), "{miss} px");
}

#[test]
fn landmarks_from_0_to_1_are_shares_of_each_clip() {
    let host = Host::load(NUKE);
    let node = scene::connected(&host, GENERAL);
    node.connect("SourceTo", Some(Footage { region: [0.0, 0.0, 80.0, 40.0], ..scene::footage(1) }));
    let file = crate::host::native::folder().join("shares.json");
    std::fs::write(&file, "[[0.25, 0.25], [0.5, 0.75]]").unwrap();
    ["landmarksFrom", "landmarksTo"].into_iter().for_each(|id| node.set_text(id, file.to_str().unwrap()));
    node.press("importLandmarks");
    assert!(node.get("point1From").distance(DVec2::new(40.0, 90.0)) < 1e-6);
    assert!(node.get("point2To").distance(DVec2::new(40.0, 10.0)) < 1e-6);
}
