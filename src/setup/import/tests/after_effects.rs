//! After Effects keyframe data.

use super::*;

pub fn keyframe_data(tables: &[(&str, &str)]) -> String {
    let table = |(path, rows): &(&str, &str)| {
        let units = if path.ends_with("Scale") { "X percent\tY percent" } else { "X pixels\tY pixels" };
        let rows: String = rows.split(';').map(|row| format!("\t{}\t\r\n", row.replace(' ', "\t"))).collect();
        format!("{path}\r\n\tFrame\t{units}\t\r\n{rows}\r\n")
    };
    format!(
        "Adobe After Effects 8.0 Keyframe Data\r\n\r\n\tUnits Per Second\t23.976\r\n\tSource Width\t400\r\n\
         \tSource Height\t300\r\n\tSource Pixel Aspect Ratio\t1\r\n\r\n{}\r\nEnd of Keyframe Data\r\n",
        tables.iter().map(table).collect::<String>()
    )
}

#[test]
fn each_kind_of_track_is_a_point_whose_frame_0_is_the_first() {
    let rows = "0 10 20;4 30,5 40";
    let tracker = "Motion Trackers\tTracker #1\tTrack Point #1\t";
    let [centre, attach, size] =
        ["Feature Center", "Attach Point", "Feature Size"].map(|name| format!("{tracker}{name}"));
    for tables in [
        &[("Transform\tPosition", rows)][..],
        &[("Anchor Point", rows), ("Position", rows), ("Scale", "0 100 100")],
        &[("Transform\tX Position", "0 10;4 30.5"), ("Transform\tY Position", "0 20;4 40")],
        &[("Effects\tADBE Corner Pin #1\tADBE Corner Pin-0001", rows)],
        &[("Effects\tCorner Pin #1\tUpper Left #2", rows)],
        &[
            ("Anchor Point", "0 5 5"),
            ("Position", "0 5 5"),
            ("Scale", "0 50 50"),
            ("Effects\tCC Power Pin #1\tCC Power Pin-0002", rows),
        ],
        &[(&centre, rows), (&size, "0 9 9"), ("Transform\tPosition", "0 1 1")],
        &[(&centre, "0 1 1"), (&attach, rows)],
    ] {
        let text = keyframe_data(tables);
        for text in [text.replace('\t', "    "), text] {
            let imported = alone(&text).unwrap();
            let found = [1.0, 3.0, 5.0].map(|frame| imported.places(Side::From, frame));
            assert_eq!(found, [[[9.5, 19.5]], [[19.75, 29.5]], [[30.0, 39.5]]], "{text}");
        }
    }
}

#[test]
fn a_corner_pin_moves_with_its_layer() {
    let corner = ("Effects\tADBE Corner Pin #1\tADBE Corner Pin-0001", "0 210 150");
    let text = keyframe_data(&[corner, ("Position", "0 50 60"), ("Scale", " 200 200"), ("Rotation", "0 0;10 90")]);
    let imported =
        import(GuidePair { from: source(&text), to: None }, Options { first_frame: 1001.0, ..OPTIONS }).unwrap();
    assert_eq!([1001.0, 1011.0].map(|frame| imported.places(Side::From, frame)), [[[69.5, 59.5]], [[49.5, 79.5]]]);
}

#[test]
fn a_property_without_keys_has_no_frame() {
    let text = keyframe_data(&[("Transform\tPosition", " 200 150 0")]);
    for text in [text.replace('\t', "    "), text] {
        assert_eq!(alone(&text).unwrap().shapes[0].places.from, [Keys::Still(DVec2::new(199.5, 149.5))]);
    }
}

#[test]
fn other_properties_are_named() {
    let mocha = "Effects\tmocha shape #1\tShape data";
    let text =
        keyframe_data(&[("Position", "0 1 1"), ("Transform\tOpacity", "0 50"), (mocha, "0 XSpline(Point(0,0))")]);
    let text = text.replace(&format!("{mocha}\r\n\tFrame\tX pixels\tY pixels"), &format!("{mocha}\r\n\tFrame"));
    let imported =
        alone(&text.replace("Transform\tO", "Expression Data\n5 * time\nEnd of Expression Data\nTransform\tO"))
            .unwrap();
    for note in ["left out: Transform Opacity", "as a Nuke Roto): Effects mocha shape #1", "are used: Position"] {
        imported.assert_noted(note);
    }
}
