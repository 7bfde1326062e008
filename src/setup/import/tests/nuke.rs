//! Nuke's nodes.

use super::*;

pub const TRIANGLE: [[f32; 2]; 3] = [[10.0, 20.0], [110.0, 20.0], [10.0, 70.0]];

/// A Roto of Nuke 6, with a triangle whose first corner moves, in a layer that shifts it by 5, and a stroke.
pub const OLD_ROTO: &str = r#"RotoPaint {
 curves {AnimTree: "" {
 Version: 1.2
 Node: {
  NodeName: "Root" {
   Flag: 512
   Transform: 0 0 S 0 5 S 0 0 S 0 0 S 0 1 S 0 1 S 0 0 S 0 200 S 0 150
   NumOfAttributes: 1
   "vis" S 0 1
  }
  NumOfChildren: 2
  Node: {
   NodeName: "Bezier1" {
    CurveGroup: "" {
     Transform: 0 0 S 1 3 0 S 1 3 0 S 1 3 0 S 1 3 1 S 1 3 1 S 1 3 0 S 1 3 40 S 1 3 40
     NumOfCubicCurves: 1
     CubicCurve: "" {
      Type: 0 Flag: 8192 Dim: 2
      NumOfPoints: 9
      0 S 0 0 S 0 0 0 0 L 0 4096 0.5 2 0 0 "" 0 2 "" 3 10 0 1 5 1 256 0 "" 7 30 5 1 0 1 256 0 30 S 2 3 20 7 28 0 0 S 0 0 S 0 0 0
      0 S 0 0 S 0 0 0 0 S 1 3 110 S 1 3 20 0 0 S 0 0 S 0 0 0 0 S 0 0 S 0 0 0 0 S 1 3 10 S 1 3 70 0 0 S 0 0 S 0 0 0
     }
     NumOfAttributes: 2
     "vis" S 0 1 "fx" S 0 -6
    }
   }
   NumOfChildren: 0
  }
  Node: {
   NodeName: "Brush1" {
    CubicCurve: "" {
     Type: 3 Flag: 2080 Dim: 3
    }
   }
  }
 }
}
}
}
"#;

/// Two pins and two lines that are joined, the lines from B to A, and a pin that is not.
pub fn spline_warp() -> String {
    let curve = |name: &str, points: &[&str], input: u8| {
        let points: String = points.iter().map(|point| format!("{{0 0 1}} {{{point} 1}} {{0 0 1}} ")).collect();
        format!("{{cubiccurve {name} 262656 bezier {{cc {{f 8224}} {{p {points}}}}} {{t 0}} {{a ab {input}}}}}\n")
    };
    let curves = [
        curve("Pin2", &["50 60"], 2),
        curve("Pin1", &["10 20"], 1),
        curve("LineB", &["100 100", "200 100"], 2),
        curve("LineA", &["200 110", "100 120"], 1),
        curve("Spare", &["1 1"], 1),
    ];
    let edges = "{edge Pin1 Pin2 {cp 0 0 0 0 1 {{{{1 0.5}} {{1 0.5}}}}} {a}}\n\
                 {edge LineB LineA {cp 4 4 0 0 1 {{{{1 2}} {{1 3}}}}} {a}}";
    format!("SplineWarp3 {{\n curves {{{{{{v 1.2}} {{f 0}} {{n {{layer Root {}}}}}\n{edges}}}}}\n}}\n", curves.concat())
}

#[test]
fn a_polygon_keeps_its_corners_in_pixels_from_the_top() {
    let imported = alone(&roto(&polygon("Bezier1", &TRIANGLE, "{tx 1 40 40} {a osw 10 str 1}"))).unwrap();
    assert_eq!(imported.places(Side::From, 1.0), [[9.5, 279.5], [109.5, 279.5], [9.5, 229.5]]);
    assert_eq!((imported.shapes[0].style.to_words().as_str(), imported.summary().as_str()), ("ignore", "1 region"));
    assert_eq!(imported.notes, [""; 0]);
}

#[test]
fn a_bezier_and_a_b_spline_keep_their_form() {
    let round = alone(&roto(&circle("Ellipse1", 140.0, 4, ""))).unwrap();
    assert!(
        round.line(Side::From, 1.0).iter().all(|place| (place.distance(Vec2::new(200.0, 150.0)) - 140.0).abs() < 0.5)
    );
    assert!(round.shapes[0].control_count() <= 16);

    // An arch on a straight base, whose height at t is 600 t (1 − t) and whose x is 200 t² (3 − 2 t).
    let arch = alone(&roto(&bezier("Arch", "1 {} {0 0} {0 200} {0 200} {200} {}", ""))).unwrap();
    let truth = (0..=2000).map(|step| step as f32 / 2000.0);
    let truth: Vec<Vec2> = truth
        .flat_map(|t| [Vec2::new(200.0 * t * t * (3.0 - 2.0 * t), 600.0 * t * (1.0 - t)), Vec2::X * 200.0 * t])
        .collect();
    assert!(arch.line(Side::From, 1.0).iter().all(|place| truth.iter().any(|own| own.distance(*place) < 0.6)));

    // A square's B-spline passes a sixth of the way in from each corner, and 1/48 of it inside each side.
    let square = bezier("BSpline1", "1 {0 0} {240 0} {240 240} {0 240}", "").replace(" bezier", " bspline");
    let line = alone(&roto(&square)).unwrap().line(Side::From, 1.0);
    assert_eq!(line[0], Vec2::splat(40.0));
    assert!((line.iter().map(|place| place.y).fold(f32::MAX, f32::min) - 10.0).abs() < 0.5);
}

#[test]
fn a_points_keys_run_as_they_do_in_nuke() {
    for (x, expected) in [
        ("{{0 -} {40 -} {40 -}}", [0.0, 27.5, 40.0, 40.0]),
        ("{0 {x 2 40}}", [0.0, 27.5, 40.0, 40.0]),
        ("{{0 0 1 0 1 258} {x 2 {40 0 1 0 1 258}}}", [0.0, 20.0, 40.0, 40.0]),
        ("{{0 0 1 0 1 257} {40 0 1 0 1 257} 80}", [0.0, 0.0, 40.0, 40.0]),
        ("{{0 0 1 2 1} {40 6 1 6 1} {80 2 1 0 1}}", [0.0, 15.0, 40.0, 65.0]),
        ("{{7 -}}", [7.0; 4]),
    ] {
        let points = format!("{{1001 1011 1021}} {{}} {{{x} 5}} {{}} {{}} {{300 0}} {{}} {{}} {{300 200}} {{}}");
        let imported = alone(&roto(&bezier("Bezier1", &points, ""))).unwrap();
        let found = [990.0, 1006.0, 1011.0, 1016.0].map(|frame| imported.line(Side::From, frame)[0].x);
        assert!(found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() <= 0.1), "{x}: {found:?}");
    }
}

#[test]
fn shapes_move_with_their_transforms_and_their_layers() {
    let corner = |layer: &str, own: &str, frame: f64| {
        let text = roto(&format!("{{layer Layer1 {{f 0}} {layer} {{a}} {}}}", polygon("Bezier1", &TRIANGLE, own)));
        alone(&text).unwrap().line(Side::From, frame)[20].to_array()
    };
    assert_eq!(corner("", "{t 10 20 0 1 2 0 0 0 90 2 1}", 1.0), [11.0, 222.0]);
    assert_eq!(corner("{t 0 0 0 0 0 0 0 0 0 2 2}", "{tx 1 0 0 0 {{5 -}}}", 1.0), [230.0, 40.0]);
    assert_eq!(corner("", "{t 0 0 0 0 0 0 0 0 0 1 1 1 0.5}", 1.0), [120.0, 20.0]);
    assert_eq!(corner("{t {r {{{1 9 -} 5}}} 0 0 {{1 0 -} {2} {3 8 -}}}", "", 2.0), [110.0, 20.0]);
    assert_eq!(corner("{t 0 0 0 {r {{{1 0 -} 5} {{6 8 -} 2}}}}", "", 5.0), [110.0, 20.0]);
    // Halfway through a turn that has only two keys.
    let turned = corner("{t 10 20 0 0 0 0 0 0 {{1 0} {21 180}}}", "", 11.0);
    assert!(Vec2::from(turned).distance(Vec2::new(10.0, 120.0)) < 0.1, "{turned:?}");
    let perspective = "{t 0 0 0 0 0 0 0 0 0 1 1 1 0 0 0 0 0 0 0  1 0 0 10  0 1 0 0  0 0 1 0  0 0.05 0 1}";
    assert_eq!(corner(perspective, "", 1.0), [60.0, 10.0]);
}

#[test]
fn the_syntax_of_nuke_6_is_read_too() {
    let imported = alone(OLD_ROTO).unwrap();
    assert_eq!(imported.places(Side::From, 5.0), [[24.5, 275.5], [114.5, 279.5], [14.5, 229.5]]);
    assert_eq!(imported.notes, ["feather left out: Bezier1", "paint strokes left out: Brush1"]);
    assert_eq!(imported.summary(), "1 region, with keys from frame 3 to 7");
}

#[test]
fn a_spline_warps_joins_become_pairs_from_a_to_b() {
    let options = Options { sizes: GuidePair { from: Some(SIZE), to: Some(UVec2::new(800, 600)) }, ..OPTIONS };
    let imported = import(GuidePair { from: source(&spline_warp()), to: None }, options).unwrap();
    assert_eq!(imported.places(Side::From, 1.0), [[9.5, 279.5], [199.5, 189.5], [99.5, 179.5]]);
    assert_eq!(imported.places(Side::To, 1.0), [[49.5, 539.5], [99.5, 499.5], [199.5, 499.5]]);
    assert_eq!(imported.summary(), "1 point, 1 curve");
    imported.assert_noted("joins them to nothing: Spare");
    imported.assert_noted("correspondence points left out: LineB with LineA");
}

#[test]
fn a_track_has_a_key_at_each_of_its_frames() {
    let place = "{curve x-1 10 11 L x4 20 30 x9 50} {\"curve \" i x1 100}";
    let old = format!("Tracker3 {{\n track1 {{{place}}}\n track2 {{5 5}}\n}}");
    for text in [tracker(&[("nose", place), ("linked", "{parent.Other.x} {parent.Other.y}")]), old] {
        let imported = alone(&text).unwrap();
        let found = [-1.0, 0.0, 4.0, 6.0, 8.0, 9.0].map(|frame| imported.places(Side::From, frame));
        assert_eq!(found, [9.5, 10.5, 19.5, 24.5, 29.5, 49.5].map(|x| vec![[x, 199.5]]));
        assert_eq!(imported.shapes[0].places.to, [Keys::Still(DVec2::new(9.5, 199.5))]);
        imported.assert_noted("have yet to be placed");
    }
}

#[test]
fn what_is_not_carried_over_is_named() {
    let shapes = [
        polygon("Hidden", &TRIANGLE, "{a vis 0}"),
        polygon("Odd", &TRIANGLE, "{t 0 0 0 {=parent.shift.x 4}} {a inv 1 bm 3 ltt 4 opc {{1 0} {9 1}}}"),
        polygon("Soft", &TRIANGLE, "").replace("idem", "{cc {f 8192} {p {} {3 3} {} {} {} {} {} {} {}}}"),
        "{cubiccurve Brush1 512 catmullrom {cc {f 2080} {p {1 1 1}}}}".to_owned(),
    ];
    let disabled = tracker(&[("nose", "1 2")]).replace(" name Tracker1", " disable true name Tracker1");
    let imported = alone(&(roto(&shapes.concat()) + &disabled + "Blur {\n label \"a \\{\"\n}\nDot {\n}\n")).unwrap();
    assert_eq!(imported.places(Side::From, 1.0)[0], [13.5, 279.5]);
    for note in ["hidden: Hidden", "Nuke: Odd", "modes left out: Odd", "lifetimes: Odd", "opacity left out: Odd"] {
        imported.assert_noted(note);
    }
    for note in ["are used: Odd", "feather left out: Soft", "Brush1", "nodes left out: Tracker1", "left out: Blur"] {
        imported.assert_noted(note);
    }
}

#[test]
fn the_height_is_the_scripts_only_where_it_leaves_no_doubt() {
    let y = |others: &str| {
        let text = others.to_owned() + &tracker(&[("nose", "10 20")]);
        let imported =
            import(GuidePair { from: source(&text), to: None }, Options { sizes: GuidePair::default(), ..OPTIONS });
        imported.map(|imported| imported.places(Side::From, 1.0)[0][1]).map_err(|error| error.to_string())
    };
    let node = |class: &str, height: u32| format!("{class} {{\n format \"640 {height} 0 0 640 {height} 1 \"\n}}\n");
    assert_eq!(y(&node("Root", 480)), Ok(459.5));
    assert_eq!(y(&(node("Root", 480) + &node("Read", 360))), Ok(339.5));
    for others in [String::new(), node("Read", 480) + &node("Read", 360), node("Read", 480) + "Reformat {\n}\n"] {
        assert!(y(&others).unwrap_err().contains("give the size"));
    }
}
