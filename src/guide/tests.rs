//! Points files, as people and programs write them.

use glam::UVec2;
use proptest::prelude::*;

use super::points_file::{Landmarks, parse};
use super::{GuidePair, text};
use crate::reference::seeded;

const SIZES: GuidePair<UVec2> = GuidePair { from: UVec2::new(200, 100), to: UVec2::new(400, 40) };

fn pairs(text: &str) -> Result<Vec<[f64; 4]>, String> {
    Ok(parse(text, Some(SIZES))?.iter().map(|pair| [pair.from.0.x, pair.from.0.y, pair.to.0.x, pair.to.0.y]).collect())
}

fn landmarks(text: &str) -> Result<Vec<[f64; 2]>, String> {
    Ok(Landmarks::parse(text, Some(SIZES.from))?
        .places
        .iter()
        .map(|place| place.map_or([-1.0; 2], |own| own.0.to_array()))
        .collect())
}

#[test]
fn every_way_to_write_a_table_gives_the_same_pairs() {
    for text in [
        "1 2.5 3 4\n-5 6 70 8",
        "name,from_x,from_y,to_x,to_y\neye #1,1,2.5,3,4\n#off,1,1,1,1\nchin; left,-5,6,70,8\nTotal,-4,8.5,73,12",
        "name,from_x,from_y,to_x,to_y\neye; left,1,2.5,3,4\n\"chin #2\",-5,6,70,8",
        "  1\t2.5 3\t4 # eye\n\n-5   6\t70\t8\n",
        "1,2.5,3,4\n-5,6,70,8\n,,,\n",
        "1, 2.5, 3, 4,\n-5 ,6 ,70 ,8",
        "1,2.5 3,4\n-5,6 70,8",
        "sep=;\n1;2,5;3;4\n;;;\n−5;6;7e1;+8",
        "1\t2,5\t3\t4\n-5\t6\t70\t8",
        "1 2,5 3 4\n-5 6 70 8",
        "\"1\",\"2,5\",\"3\",\"4\"\n\"-5\",\"6\",\"70\",\"8\"",
        "Shot 12\nExported 2 March 2031 by the roto team\n\nx1,y1,x2,y2\n1,2.5,3,4\n-5,6,70,8",
        "To X;To Y;From X (px);From Y (px)\n3;4;1;2,5\n70;8;-5;6",
        "to x,to y,from x,from y,note\n3,4,1,2.5,the tip of the nose\n70,8,-5,6,",
        ",from_x,from_y,to_x,to_y,note\n0,1,2.5,3,4,left eye\n1,-5,6,70,8,",
        "from_x,from_y,to_x,to_y\n1 2.5 3 4\n-5\u{a0}6 70 8",
        "(1, 2.5) -> (3, 4)\n(-5,6), (70,8)",
        "[1, 2.5] [3, 4]\n[-5, 6, 70, 8]",
        "0,1,2.5,3,4\n1,-5,6,70,8",
        "1. 1 2.5 3 4\n2) -5 6 70 8",
        "eye #1,1,2.5,3,4\nchin; left,-5,6,70,8\nTotal,-4,8.5,73,12",
        "Shot 12\n\nthe outer corner of her left eye as she sees it 1 2.5 3 4\nchin: (-5, 6) (70, 8)",
        "Point 7;1;2,5;3;4\nPoint 3;-5;6;70;8",
        "1,2.5,3,4,eye\n-5,6,70,8,chin 2",
        "id,x1,y1,x2,y2,weight\n9,1,2.5,3,4,1\n4,-5,6,70,8,1",
        "[[[1, 2.5], [3, 4]], [[-5, 6], [70, 8]]]",
        "// by hand\n[\n [1, 2.5, 3, 4], # eye\n [-5, 6, 70, 8],\n]",
        "[((1, 2.5), (3, 4)), ((-5, 6), (70, 8))]",
        "[[ 1.   2.5  3.   4. ]\n [-5.   6.  70.   8. ]]",
        r#"{"size": [9, 9], "pairs": [{"to": [3, 4], "from": {"y": 2.5, "x": 1}}, {"src": [-5, 6], "dst": [70, 8, 1]}]}"#,
        r#"{"from": [[1, 2.5], [-5, 6]], "to": [[3, 4], [70, 8]]}"#,
        "{\"fromX\": 1, \"fromY\": 2.5, \"toX\": 3, \"toY\": 4}\n{\"to_x\": 70, \"to_y\": 8, \"from_x\": -5, \"from_y\": 6}",
    ] {
        assert_eq!(pairs(text), Ok(vec![[1.0, 2.5, 3.0, 4.0], [-5.0, 6.0, 70.0, 8.0]]), "{text}");
    }
}

#[test]
fn what_is_faulty_or_ambiguous_is_refused_with_its_line() {
    for (text, message) in [
        ("1 2O 3 4\n5 6 7 8", "line 1: \"2O\" is not a number"),
        ("1 2 3 4\nthe end", "line 2: \"the\" is not"),
        ("1 2 3 4\n1 2 3", "line 2 has 3 numbers"),
        ("1,2,,4", "line 1 has 3 numbers"),
        ("0,1,2,3,4", "line 1 has 5 numbers"),
        ("from_x from_y to_x to_y\n0 1 2 3 4", "line 2 has 5 numbers"),
        ("1,2,3,4\n#N/A,2,3,4", "line 2: \"#N/A\" is not a number"),
        ("#REF!;#REF!;#REF!;#REF!\n1;2;3;4", "line 1: \"#REF!\" is not a number"),
        ("1 2 3 NaN", "\"NaN\" is not a number"),
        ("1,234;5;6;7", "the comma in \"1,234\" is ambiguous"),
        ("1,5 2 3 4\n1,5 2 3", "is ambiguous"),
        ("x1,x2,y1,y2\n1,2,3,4", "line 1: its columns seem to be in another order"),
        ("id,x1,x2,y1,y2\n0,1,2,3,4\n1,5,6,7,8", "line 1: its columns seem to be in another order"),
        ("30 20 70 20 1\n35 25 75 25 1", "line 1 has 5 numbers"),
        ("1.050;2,5;3;4", "the point in \"1.050\" is ambiguous"),
        ("[[1, 2, 3, 4],\n[5, 6, 7]]", "line 2 has 3 numbers"),
        ("[[1, 2, 3, 4],\n[5, 6, null, 8]]", "line 2 has an item that is not"),
        ("[[1, 2, 3, 4],\n[5, 6, 7, 8]", "line 2: its JSON is cut off"),
        (&"[".repeat(100_000), "line 1: its JSON is damaged"),
        ("[[30, 20], [70, 20], [5, 5]]", "one picture's landmarks"),
        (r#"{"halfwaySetup": 2, "controls": {}, "shapes": []}"#, "it is a setup"),
        ("Dear all,\nhere are the points", "no line of it is from_x"),
        ("2\n1 2\n3 4\n", "one picture's landmarks"),
        (&"a,b\n".repeat(500), "none of its first 101 lines"),
        (&"1 2 3 4\n".repeat(10_001), "the limit of 10000"),
    ] {
        let error = pairs(text).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn landmarks_are_read_as_face_tools_write_them() {
    for text in [
        "version: 1\nn_points:  2\n{\n11.5 21\n31 41\n}",
        "version: 1\nn_points: 2 {\n11.5\t21\n\n31 41\n}\n",
        "2\n10.5\t20.0\n30.0\t40.0\n1\n0\n2\n0 1\n",
        "x,y\n10.5,20\n30,40",
        "(10.5, 20)\n(30,40)",
        "0 (10.5,20)\n1 (30,40)",
        "nose 10.5,20\nchin 30,40",
        "36:10.5,20\n45: 30, 40",
        "1\t10,5\t20\n2\t30\t40",
        "10.5 20 -3\n30 40 7",
        "0,10.5,20,-3\n1,30,40,7",
        "eye 1,10.5,20\nchin,30,40",
        "nose 10.5,20,-3\nchin 30,40,7",
        "nose,10.5,20,-3\nchin,30,40,7",
        "index,pos_x,pos_y,visibility\n7,10.5,20,1\n3,30,40,1",
        "[[10.5, 20], [30, 40]]",
        "[[[10.5, 20, 300], [30, 40, 200]]]",
        r#"{"image": "a (1).png", "marks": [{"x": 10.5, "y": 20, "z": 1}, {"Y": "40", "X": "30"}]}"#,
        r#"{"nose": [10.5, 20], "chin": {"x": 30, "y": 40}}"#,
    ] {
        assert_eq!(landmarks(text), Ok(vec![[10.5, 20.0], [30.0, 40.0]]), "{text}");
    }
    assert_eq!(landmarks("3\n1 2\n3 4\n"), Err("line 1 announces 3 points, and 2 follow".to_owned()));
    assert!(landmarks("n_points: 2\n{\n1 2\n3 x\n}").unwrap_err().starts_with("line 4"));
}

#[test]
fn thousands_are_read_where_the_file_shows_what_their_mark_means() {
    for text in [
        "1,050.25 20\n30 1,200",
        "1,050.25\t20\n30\t1,200.00",
        "\"1,050.25\",20\n30,\"1,200\"",
        "1050.25,20\n30,\"1,200\"",
        "1,050.25,20\n30,1,200.0",
        "x,y\n1,050.25, 20\n30, 1200",
        "(1,050.25, 20)\n(30, 1,200.00)",
        "1.050,25;20\n30;1.200",
        "1 050,25;20\n30;1\u{202f}200",
        "1'050.25,20\n30,1’200",
    ] {
        assert_eq!(landmarks(text), Ok(vec![[1050.25, 20.0], [30.0, 1200.0]]), "{text}");
    }
}

#[test]
fn an_index_is_told_from_an_x_that_has_a_depth() {
    for (text, first) in [
        ("17 50 60\n18 110 62\n19 80 96", [50.0, 60.0]),
        ("1 50 60\n2 110 62\n5 80 96", [50.0, 60.0]),
        ("3 50 60\n1 110 62\n2 80 96", [50.0, 60.0]),
        ("33 50.5 60.5\n263 110.1 62.2\n1 80.7 96.1", [50.5, 60.5]),
        ("50,60,-1.43\n110,62,6.86\n80,96,-2.29", [50.0, 60.0]),
        ("(50, 60), (80, 62), (110, 96)", [50.0, 60.0]),
        ("50,60,0\n80,62,0\n110,96,0", [50.0, 60.0]),
        ("50,60,12\n80,62,3\n110,96,20", [50.0, 60.0]),
        ("50.5,60,700\n80,62,710\n110,96,720", [50.5, 60.0]),
    ] {
        assert_eq!(landmarks(text).map(|places| places[0]), Ok(first), "{text}");
    }
}

#[test]
fn a_bad_landmark_is_refused_with_its_line() {
    for (text, message) in [
        ("36,150,160\n45,210,162\n48,180,196", "line 1 could be an index, x and y, or x, y and z"),
        ("1,150.25,300\n1,250.5,310", "line 1 could be"),
        ("0 30,20\n1 40,25\n2 50,30", "with a decimal comma"),
        ("0,50,60\n1,110\n2,80,96", "line 2 has 2 numbers, not 3"),
        ("0,150.5\n1,110.5,62\n2,180.5,96", "line 1 has 2 numbers, not 3"),
        ("0,182.5,\n1,130,\n2,260,", "line 1 seems to be an index and one number"),
        ("x,y\n1,2\n3,", "line 3: a cell is empty"),
        (&text::unfenced("```csv\n10,20\n30\n```\n".to_owned()), "line 3 has one number"),
        ("nan,20\n30,40", "line 1: \"nan\" is not a number"),
        ("left eye corner 30 2O\nchin 30 40", "line 1: \"2O\" is not a number"),
        ("size 1920 1080\n10 20\n30 40", "line 1: \"size\" is not a number"),
        ("2,\n10,20\n30,40\n50,60", "line 1 announces 2 points, and 3 follow"),
        ("30 20 70 20\n35 25 75 25", "line 1 has 4 numbers"),
        ("0.1 0.2\n0.3 0.4\n0.5 0.6\n70 0.8", "line 4 seems to be in pixels"),
    ] {
        let error = landmarks(text).unwrap_err();
        assert!(error.contains(message), "{text}: {error}");
    }
}

#[test]
fn places_from_0_to_1_are_shares_of_each_pictures_size() {
    let places = Ok(vec![[49.5, 49.5], [-25.5, 124.5], [199.5, -0.5]]);
    assert_eq!(landmarks("0.25,0.5\n-0.125,1.25\n1,0"), places);
    assert_eq!(landmarks("n_points: 3\n{\n0.25 0.5\n-0.125 1.25\n1 0\n}"), places);
    assert_eq!(landmarks("0 0.25 0.5 -0.01\n1 -0.125 1.25 0.02\n2 1 0 0"), places);
    assert_eq!(pairs("0.25 0.5 0.25 0.5"), Ok(vec![[49.5, 49.5, 99.5, 19.5]]));
    assert_eq!(pairs("0.25 0.5 30 20"), Ok(vec![[0.25, 0.5, 30.0, 20.0]]));
    assert_eq!(pairs("0 0 1 1"), Ok(vec![[0.0, 0.0, 1.0, 1.0]]));
    assert!(parse("0.25 0.5 0.25 0.5", None).unwrap_err().contains("shares of a picture's size"));
}

#[test]
fn landmarks_with_the_same_names_pair_by_them() {
    let read = |text| Landmarks::parse(text, None).unwrap();
    let (first, second) = (read("eye 10 20\nchin 30 40"), read("chin 31 41\neye 11 21"));
    assert_eq!(second.in_order_of(&first).unwrap()[0].unwrap().0.x, 11.0);
    assert!(read("jaw 31 41\neye 11 21").in_order_of(&first).is_none());
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn pairs_survive_any_dialect_encoding_and_line_end(
        hundredths in prop::collection::vec(prop::array::uniform4(-900_000..900_000), 1..6),
        (between, decimal) in prop::sample::select(&[(" ", "."), (",", "."), (", ", "."), ("\t", "."), ("\t", ","), (";", ","), (" ", ",")]),
        end in prop::sample::select(&["\n", "\r\n", "\r", "\n\n"]),
        title in prop::sample::select(&["", "\u{feff}", "# é\n", "\u{feff}Zoë's points\n"]),
        encoding in 0..3,
    ) {
        let rows: Vec<[f64; 4]> = hundredths.iter().map(|row| row.map(|value| f64::from(value) / 100.0)).collect();
        let lines = rows.iter().map(|row| row.map(|value| value.to_string().replace('.', decimal)).join(between) + end);
        let text = title.to_owned() + &lines.collect::<String>();
        let wide = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        let bytes = [text.clone().into_bytes(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)];
        prop_assert_eq!(pairs(&text::decode(&bytes[encoding as usize])), Ok(rows));
    }

    #[test]
    fn landmarks_survive_any_spelling_of_a_row(
        hundredths in prop::collection::vec(prop::array::uniform2(2_000..400_000), 3..9),
        (open, row, close) in prop::sample::select(&[
            ("", "(X, Y)\n", ""), ("", "I,X,Y\n", ""), ("", "I X Y -0.5\n", ""), ("", "mark I;G;Y\n", ""),
            ("", "p#I,\"G\",Y\n", ""), ("", "G\tY\t-3\n", ""), ("", "I: [G, Y]\n", ""), ("[", "[X,Y],", "]"),
            ("{\"landmarks\": [", "{\"y\": Y, \"x\": X},\n", "]}"),
        ]),
    ) {
        let places: Vec<[f64; 2]> = hundredths.iter().map(|row| row.map(|value| f64::from(value | 1) / 100.0)).collect();
        let spelled = |(index, [x, y]): (usize, &[f64; 2])| {
            let grouped = if *x < 1e3 { x.to_string() } else { format!("{},{:06.2}", (x / 1e3).floor(), x % 1e3) };
            let fields = [('I', index.to_string()), ('X', x.to_string()), ('Y', y.to_string()), ('G', grouped)];
            fields.iter().fold(row.to_owned(), |row, (field, text)| row.replace(*field, text))
        };
        let text = format!("{open}{}{close}", places.iter().enumerate().map(spelled).collect::<String>());
        prop_assert_eq!(landmarks(&text), Ok(places), "{}", text);
    }

    #[test]
    fn any_text_gives_finite_points_or_a_short_message(text in "(n_points: |from_x|from_y|to_x|to_y|inf|1e999|1,050|0.5|\\[\\[|\\]\\]|\"x\":|[-0-9xy.,;:'’\"#{}()/\\[\\] \t\né]){0,60}") {
        for numbers in [pairs(&text).map(Vec::into_flattened), landmarks(&text).map(Vec::into_flattened)] {
            match numbers {
                Ok(numbers) => prop_assert!(numbers.iter().all(|number| number.is_finite())),
                Err(message) => prop_assert!((10..300).contains(&message.len()) && !message.contains('\n')),
            }
        }
    }
}

#[test]
fn trackers_files_are_read_and_what_they_did_not_find_is_left_out() {
    for text in [
        "30,20\n-999,-999\n50.5,60",
        "eye,30,20\near,NaN,NaN\nnose,50.5,60",
        "[[30, 20], null, [50.5, 60]]",
        "eye,30,20,a.png,176,160\near,-1,-1,a.png,176,160\nnose,50.5,60,a.png,176,160",
        "30 20 176 160\n-1 -1 176 160\n50.5 60 176 160",
        "index,axis-0,axis-1\n0,20,30\n1,-1,-1\n2,60,50.5",
        "index,axis-0,axis-1,axis-2\n0,7,20,30\n1,7,-1,-1\n2,7,60,50.5",
        "label;Row;Col\n1;20;30\n2;-1;-1\n3;60;50,5",
        r#"{"version": 1.3, "people": [{"person_id": [-1], "pose_keypoints_2d": [], "face_keypoints_2d": [30, 20, 0.9, 0, 0, 0, 50.5, 60, 0.4]}]}"#,
        r#"{"images": [{"id": 1}], "annotations": [{"bbox": [1, 2, 3, 4], "num_keypoints": 2, "keypoints": [30, 20, 2, 0, 0, 0, 50.5, 60, 1]}]}"#,
        r#"[{"image_id": 4, "keypoints": [30, 20, 1, 9, 9, 0, 50.5, 60, 1], "score": 0.8}]"#,
        "face, gaze_0_x, gaze_0_y, x_0, x_1, x_2, y_0, y_1, y_2, X_0, Y_0\n0, 0.1, 0.2, 30, -1, 50.5, 20, -1, 60, 7, 8",
        "image,eye_x,eye_y,ear_x,ear_y,nose_x,nose_y\na.png,30,20,,,50.5,60",
        "sep=;\nFaces;;\n;;\neye_x;eye_y;ear_x;ear_y;nose_x;nose_y\n30;20;;;50,5;60",
    ] {
        assert_eq!(landmarks(text), Ok(vec![[30.0, 20.0], [-1.0, -1.0], [50.5, 60.0]]), "{text}");
    }
    for (text, cause) in [
        ("a_x,a_y,b_x,b_y,c_x,c_y\n1,2,3,4,5,6\n2,3,4,5,6,7", "2 rows, each of one face"),
        (r#"{"people": [{"pose_keypoints_2d": [5, 6, 1]}, {"pose_keypoints_2d": [7, 8, 1]}]}"#, "2 people"),
        ("a_x;a_y;b_x;b_y\n1.030;2,5;3;4", "\"1.030\" is ambiguous"),
        (r#"{"people": []}"#, "nobody"),
        ("0,0\n0,0\n0,0", "marked as not found"),
    ] {
        assert!(landmarks(text).is_err_and(|own| own.contains(cause)), "{text}: {:?}", landmarks(text));
    }
    assert_eq!(pairs("from_row,from_col,to_row,to_col\n2,1,4,3"), Ok(vec![[1.0, 2.0, 3.0, 4.0]]));
}
