//! Numbers, with the marks that each country puts in them.

use super::{Result, Row};

/// Between thousands, and nowhere else.
const APOSTROPHES: [char; 2] = ['\'', '’'];

fn is_digits(text: &str) -> bool {
    text.bytes().all(|letter| letter.is_ascii_digit())
}

/// Whether these could be the thousands of a place in a picture, and the rest of it up to any decimals.
pub fn are_groups(thousands: &str, rest: &str) -> bool {
    let (thousands, units) = (thousands.trim_start_matches(['-', '+', '−']), rest.split(['.', ',']).next());
    let has_units = units.is_some_and(|units| units.len() == 3 && is_digits(units));
    (1..=2).contains(&thousands.len()) && is_digits(thousands) && !thousands.starts_with('0') && has_units
}

/// The mark between the thousands of a number that can be read in no other way, as in 1,050.25 and 1.050,25.
fn sure_grouping(word: &str) -> Option<char> {
    let (index, mark) = word.char_indices().find(|(_, mark)| ".,".contains(*mark) || APOSTROPHES.contains(mark))?;
    let rest = &word[index + mark.len_utf8()..];
    let is_sure = APOSTROPHES.contains(&mark) || (rest.contains(['.', ',']) && !rest.contains(mark));
    (is_sure && are_groups(&word[..index], rest)).then_some(mark)
}

/// As in 1,234, which is two different numbers on two sides of an ocean.
pub fn may_group(word: &str, mark: char) -> bool {
    word.split_once(mark).is_some_and(|(thousands, rest)| rest.len() == 3 && are_groups(thousands, rest))
}

/// A lone point or comma is taken to start the decimals.
pub fn number(word: &str) -> Option<f64> {
    let word = word.strip_suffix("px").unwrap_or(word);
    let plain = sure_grouping(word).map_or_else(|| word.to_owned(), |mark| word.replacen(mark, "", 1));
    plain.replace(',', ".").replace('−', "-").parse().ok().filter(|value: &f64| value.is_finite())
}

/// The numbers of each row. Where a mark could mean two things, the file's other numbers must show which.
pub(super) fn values(rows: &[Row]) -> Result<Vec<Vec<f64>>> {
    let words = || rows.iter().flat_map(|row| row.numbers.iter().map(|word| (row.line, word.as_str())));
    let groups = |mark: char| words().any(|(_, word)| sure_grouping(word) == Some(mark));
    let is_decimal =
        |word: &str, mark| word.contains(mark) && sure_grouping(word) != Some(mark) && !may_group(word, mark);
    let [points, commas] = ['.', ','].map(|mark| words().any(|(_, word)| is_decimal(word, mark)));
    let commas_part_cells = rows.iter().any(|row| row.has_bare_commas);
    let (points_group, commas_group) = (groups('.') && !points, points && !commas);
    let commas_sure_to_group = groups(',');
    let is_doubtful = |word: &str| match () {
        () if may_group(word, '.') => commas && !points && !points_group,
        () if may_group(word, ',') => !commas_group && (commas_part_cells || !commas || commas_sure_to_group),
        () => commas_part_cells && is_decimal(word, ','),
    };
    if let Some((line, word)) = words().find(|(_, word)| is_doubtful(word)) {
        let (mark, decimal) = if word.contains(',') { ("comma", "point") } else { ("point", "comma") };
        return Err(format!(
            "line {line}: the {mark} in \"{word:.40}\" is ambiguous: write a decimal {decimal}, or no mark at all"
        ));
    }
    let value = |word: &String| {
        let is_grouped = (points_group && may_group(word, '.')) || (commas_group && may_group(word, ','));
        if is_grouped { number(&word.replace(['.', ','], "")) } else { number(word) }
    };
    Ok(rows.iter().map(|row| row.numbers.iter().filter_map(value).collect()).collect())
}

/// The places of the commas in a line that may stand between thousands, as in 1,050.25.
fn grouping_commas(line: &str) -> impl Iterator<Item = usize> {
    line.match_indices(',').map(|(index, _)| index).filter(|index| {
        let (before, after) = (&line[..*index], &line[index + 1..]);
        let start = before.trim_end_matches(|letter: char| letter.is_alphanumeric() || letter == '.').len();
        after.as_bytes().get(3) == Some(&b'.') && are_groups(&before[start..], after)
    })
}

pub fn without_grouping_commas(line: &str) -> String {
    let commas: Vec<usize> = grouping_commas(line).collect();
    line.char_indices().filter(|(index, _)| commas.binary_search(index).is_err()).map(|(_, letter)| letter).collect()
}

/// Whether a line has a comma that does not look like one between cells: a zero follows it, or a space follows others.
pub fn shows_grouping_comma(line: &str) -> bool {
    let is_spaced = line.contains(", ");
    grouping_commas(line).any(|index| is_spaced || line[index..].starts_with(",0"))
}
