//! Points files, as people and programs write them.

use proptest::prelude::*;

use super::points_file::{parse, parse_landmarks};
use super::text;
use crate::reference::seeded;

fn pairs(text: &str) -> Result<Vec<[f64; 4]>, String> {
    Ok(parse(text)?.iter().map(|pair| [pair.from.0.x, pair.from.0.y, pair.to.0.x, pair.to.0.y]).collect())
}

fn landmarks(text: &str) -> Result<Vec<[f64; 2]>, String> {
    Ok(parse_landmarks(text)?.iter().map(|place| place.0.to_array()).collect())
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
    ] {
        assert_eq!(landmarks(text), Ok(vec![[10.5, 20.0], [30.0, 40.0]]), "{text}");
    }
    assert_eq!(landmarks("3\n1 2\n3 4\n"), Err("it announces 3 points and holds 2".to_owned()));
    assert!(landmarks("n_points: 2\n{\n1 2\n3 x\n}").unwrap_err().starts_with("line 4"));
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
    fn any_text_gives_finite_points_or_a_short_message(text in "(n_points: |from_x|from_y|to_x|to_y|inf|1e999|[-0-9xy.,;\"#{} \t\né]){0,60}") {
        for numbers in [pairs(&text).map(Vec::into_flattened), landmarks(&text).map(Vec::into_flattened)] {
            match numbers {
                Ok(numbers) => prop_assert!(numbers.iter().all(|number| number.is_finite())),
                Err(message) => prop_assert!((10..300).contains(&message.len()) && !message.contains('\n')),
            }
        }
    }
}
