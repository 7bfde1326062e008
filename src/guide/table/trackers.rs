//! Tables of landmarks as trackers and labelling tools write them, brought to a row of x and y for each.

use std::collections::BTreeMap;

use super::cells::{GAPS, LineCells};
use super::numbers::{self, number};
use super::{NOT_FOUND, Result, Row, TableEntry};

fn delimiter(line: &str) -> Option<u8> {
    b";\t,".iter().copied().find(|own| line.contains(char::from(*own)))
}

fn cells(line: &str, delimiter: Option<u8>) -> Vec<String> {
    delimiter
        .map_or_else(|| line.split_whitespace().map(str::to_owned).collect(), |own| LineCells::parted(line, own).cells)
}

fn is_gap(cell: &str) -> bool {
    GAPS.contains(&&*cell.to_lowercase())
}

/// The landmark and the axis in a column's name, such as `nose_x`, `x_12`, `x12` or `noseX`.
fn landmark_of(title: &str) -> Option<(String, usize)> {
    let (marks, axis) = (['_', '.', ' ', '-'], |letter: char| "xyXY".find(letter).map(|own| own % 2));
    let (first, last) = (title.chars().next()?, title.chars().next_back()?);
    let before = || {
        let (axis, rest) = (axis(first)?, &title[1..]);
        rest.starts_with(|own: char| marks.contains(&own) || own.is_ascii_digit()).then_some((rest, axis))
    };
    let after = || {
        let (axis, rest) = (axis(last)?, &title[..title.len() - 1]);
        (last.is_uppercase() || rest.ends_with(|own: char| marks.contains(&own) || own.is_ascii_digit()))
            .then_some((rest, axis))
    };
    let (name, axis) = after().or_else(before)?;
    Some((name.trim_matches(marks).to_owned(), axis)).filter(|own| !own.0.is_empty())
}

/// None unless the table has a face in a row, under a pair of columns for each landmark.
pub fn one_row<'a>(mut lines: impl Iterator<Item = (&'a str, usize)>) -> Option<Result<Vec<TableEntry<2>>>> {
    /// Titles may stand above the header.
    const MOST_TITLES: usize = 4;
    let axes = |line: &str| cells(line, delimiter(line)).iter().filter_map(|own| landmark_of(own)).count();
    let (header, _) = lines.by_ref().take(MOST_TITLES + 1).find(|own| axes(own.0) >= 4)?;
    let (titles, rows): (_, Vec<(&str, usize)>) =
        (cells(header, delimiter(header)), lines.filter(|own| own.0.contains(char::is_alphanumeric)).collect());
    // Beside its places in pixels, OpenFace has those of the eyes and of the gaze, and places in space under capitals.
    let is_numbered = |title: &str| {
        title.strip_prefix("x_").or(title.strip_prefix("y_")).is_some_and(|own| own.parse::<u32>().is_ok())
    };
    let has_numbered = titles.iter().any(|own| is_numbered(own));
    let mut columns = BTreeMap::<String, [Option<usize>; 2]>::new();
    for (column, title) in titles.iter().enumerate().filter(|(_, own)| !has_numbered || is_numbered(own)) {
        landmark_of(title)
            .into_iter()
            .for_each(|(name, axis)| _ = columns.entry(name).or_default()[axis].get_or_insert(column));
    }
    let mut marks: Vec<([usize; 2], String)> =
        columns.into_iter().filter_map(|(name, [x, y])| Some(([x?, y?], name))).collect();
    marks.sort();
    let &(row, line) = rows.first().filter(|_| marks.len() > 2 || (marks.len() == 2 && rows.len() == 1))?;
    if rows.len() > 1 {
        return Some(Err(format!(
            "it has {} rows, each of one face or frame: keep the one for this picture",
            rows.len()
        )));
    }
    let row = cells(row, delimiter(header));
    let landmark = |(columns, name): ([usize; 2], String)| {
        let numbers = match columns.map(|own| row.get(own)) {
            [Some(x), Some(y)] if [x, y].iter().all(|own| own.is_empty() || is_gap(own)) => {
                NOT_FOUND.map(|own| own.to_string())
            }
            [Some(x), Some(y)] if number(x).and(number(y)).is_some() => [x.clone(), y.clone()],
            _ => return Err(format!("line {line} has no x and y of {name:.40}")),
        };
        Ok(Row { line, name: Some(name), numbers: numbers.into(), ..Row::default() })
    };
    Some(marks.into_iter().map(landmark).collect::<Result<Vec<Row>>>().and_then(|rows| {
        let places = numbers::values(&rows)?.into_iter().zip(rows);
        Ok(places.map(|(own, row)| TableEntry { line, name: row.name, numbers: [own[0], own[1]] }).collect())
    }))
}

/// With the mark for "not found" where a word stands for both numbers of a place, as in `nose,NaN,NaN`.
fn with_gaps_marked(line: &str) -> String {
    let is_letter = |own: char| own.is_alphanumeric() || "/-.#_".contains(own);
    let words: Vec<&str> = line.split(|own| !is_letter(own)).filter(|own| !own.is_empty()).collect();
    if !words.array_windows().any(|[x, y]| is_gap(x) && is_gap(y)) {
        return line.to_owned();
    }
    let marked = |piece: &str| {
        let word = piece.trim_end_matches(|own| !is_letter(own));
        if is_gap(word) { format!("{}{}", NOT_FOUND[0], &piece[word.len()..]) } else { piece.to_owned() }
    };
    line.split_inclusive(|own| !is_letter(own)).map(marked).collect()
}

/// How many cells of each row stand before the picture's name and size, if all rows end in the same ones.
fn width_before_size(rows: &[Vec<String>]) -> Option<usize> {
    let (first, width) = (rows.first()?, rows.first()?.len());
    let is_constant = |column: &usize| rows.iter().all(|row| row.len() == width && row[*column] == first[*column]);
    // In a lone row, only the picture's name shows where the place ends.
    let start = (0..width).rev().take_while(is_constant).last()?;
    let start = if rows.len() > 1 { start } else { first.iter().rposition(|own| number(own).is_none())? };
    let count = |cells: &[String]| cells.iter().filter(|own| number(own).is_some()).count();
    let sizes = first[start..].iter().filter(|own| own.parse::<u32>().is_ok_and(|own| own > 1)).count();
    (sizes == 2 && count(&first[..start]) >= 2).then_some(start)
}

/// The text with what is no place taken out of its rows. Its lines keep their numbers.
pub fn plain(text: &str) -> String {
    let mut lines: Vec<String> = text.lines().map(with_gaps_marked).collect();
    let is_row = |line: &str| line.contains(char::is_alphanumeric) && !line.trim_start().starts_with('#');
    let delimiter = lines.iter().find(|own| is_row(own)).and_then(|own| delimiter(own));
    let rows: Vec<Vec<String>> = lines.iter().filter(|own| is_row(own)).map(|own| cells(own, delimiter)).collect();
    if let Some(width) = width_before_size(&rows) {
        let between = char::from(delimiter.unwrap_or(b' ')).to_string();
        lines
            .iter_mut()
            .filter(|own| is_row(own))
            .zip(rows)
            .for_each(|(line, row)| *line = row[..width].join(&between));
    }
    lines.join("\n")
}
