//! One line, as its cells, and as a name and numbers.

use super::numbers::{are_groups, number};
use super::{Result, Row};

/// What programs write for a number that they lack.
pub(super) const GAPS: [&str; 8] = ["nan", "-nan", "inf", "-inf", "na", "n/a", "none", "null"];
const BRACKETS: [char; 6] = ['(', ')', '[', ']', '{', '}'];

pub struct LineCells {
    pub cells: Vec<String>,
    /// Whether commas part them, with no quotes to shield a comma within a number.
    has_bare_commas: bool,
}

impl LineCells {
    /// By whatever seems to part a line that should hold this many numbers.
    pub fn of(line: &str, wanted: usize) -> Self {
        let words = line.split_whitespace();
        let is_within_number = |(index, _): (usize, &str)| {
            line[..index].ends_with(char::is_numeric) && line[index + 1..].starts_with(char::is_numeric)
        };
        let numbers = words.clone().filter(|word| number(word.trim_matches('"')).is_some()).count();
        let commas_are_marks = numbers >= wanted && line.match_indices(',').all(is_within_number);
        match () {
            () if line.contains(';') => Self::parted(line, b';'),
            () if line.contains('\t') && (commas_are_marks || !line.contains(',') || line.contains('\u{a0}')) => {
                Self::parted(line, b'\t')
            }
            () if line.contains(',') && !commas_are_marks => Self::parted(line, b','),
            () => Self { cells: words.map(|word| word.trim_matches('"').to_owned()).collect(), has_bare_commas: false },
        }
    }

    pub fn parted(line: &str, delimiter: u8) -> Self {
        let line = if delimiter == b',' { line.replace(", \"", ",\"") } else { line.to_owned() };
        let mut reader = csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).from_reader(line.as_bytes());
        let record = reader.records().flatten().next().unwrap_or_default();
        let has_bare_commas = delimiter == b',' && !line.contains('"');
        // A space stands between thousands only where it cannot be what parts the numbers.
        let is_space = |letter| "\u{a0}\u{2009}\u{202f}".contains(letter) || (letter == ' ' && delimiter != b'\t');
        let cell = |cell: &str| match cell.split_once(is_space) {
            Some((thousands, rest)) if record.len() > 1 && !has_bare_commas && are_groups(thousands, rest) => {
                format!("{thousands}{rest}")
            }
            _ => cell.to_owned(),
        };
        Self { cells: record.iter().map(|text| cell(text.trim().trim_matches('"'))).collect(), has_bare_commas }
    }

    pub fn words(&self) -> Vec<&str> {
        self.cells.iter().flat_map(|cell| cell.split_whitespace()).collect()
    }

    /// Whether it has too few numbers to be a row, even with a slip in it.
    pub fn is_title(&self, wanted: usize) -> bool {
        let words = self.words();
        let numbers = words.iter().filter(|word| number(word).is_some()).count();
        let gaps = words.iter().filter(|word| GAPS.contains(&word.to_lowercase().as_str())).count();
        let has_few = numbers == 0 || (numbers < wanted - 1 && 2 * numbers <= words.len()) || 3 * numbers < words.len();
        has_few && gaps < wanted
    }

    pub(super) fn row_of(&self, line: usize, name: Option<String>, numbers: &[&str]) -> Result<Row> {
        if let Some(word) = numbers.iter().find(|word| number(word).is_none()) {
            let cause =
                if word.is_empty() { "a cell is empty".to_owned() } else { format!("\"{word:.40}\" is not a number") };
            return Err(format!("line {line}: {cause}"));
        }
        let numbers = numbers.iter().map(|word| (*word).to_owned()).collect();
        Ok(Row { line, name, numbers, has_bare_commas: self.has_bare_commas, may_end_name: false })
    }

    /// Its numbers, with any name before or after them.
    fn row(&self, line: usize, wanted: usize) -> Result<Row> {
        let words = self.words();
        let is_name = |word: &&str| number(word).is_none();
        let last_numbers = words.iter().rposition(is_name).map_or(0, |last| last + 1);
        let first_name = words.iter().position(is_name).unwrap_or(words.len());
        let is_note = |word: &str| word.starts_with(char::is_alphabetic) && !GAPS.contains(&&*word.to_lowercase());
        let (name, numbers) = match () {
            () if last_numbers + wanted <= words.len() => words.split_at(last_numbers),
            () if first_name >= wanted && words.get(first_name).is_some_and(|word| is_note(word)) => {
                (&words[first_name..], &words[..first_name])
            }
            () => words.split_at(words.iter().take_while(|word| is_note(word)).count() % words.len().max(1)),
        };
        let mut row = self.row_of(line, Some(name.join(" ")).filter(|name| !name.is_empty()), numbers)?;
        // As in "Point 7,30,20". Only among commas could it be an x instead, as in "nose 30,20,5".
        let first_cell =
            self.cells.first().filter(|cell| !cell.contains(':')).map(|cell| cell.split_whitespace().count());
        row.may_end_name = last_numbers > 0 && first_cell == Some(last_numbers + 1) && numbers.len() > wanted;
        if row.may_end_name && !self.has_bare_commas {
            row.end_name();
        }
        Ok(row)
    }
}

/// A spreadsheet's errors, such as #N/A and #REF!, start no comment: their row would be lost.
pub fn without_comment(line: &str) -> &str {
    let (content, comment) = line.split_once('#').unwrap_or((line, ""));
    let word = comment.split([' ', '\t', ',', ';', '"']).next().unwrap_or_default();
    let is_error =
        ["N/A", "NV"].contains(&word) || (word.ends_with(['!', '?']) && word.len() > 3 && word == word.to_uppercase());
    if is_error { line } else { content }
}

/// Without the brackets and arrows of `nose: (30, 20) -> (70, 20)`.
pub fn unadorned(line: &str) -> String {
    let plain = line.replace("->", " ").replace("=>", " ").replace(BRACKETS, " ").replace(['→', '|'], " ");
    // In (30,20) the comma starts no decimals, which one at the end of the line makes plain.
    let is_tuple = |inner: &str| inner.split(',').filter(|word| word.parse::<f64>().is_ok()).count() > 1;
    let has_tuple = line.split(BRACKETS).skip(1).any(is_tuple) && !line.contains(';');
    if has_tuple { plain + "," } else { plain }
}

/// The row that a line holds where no header says how. Its name may hold what would part cells or start a comment.
pub(super) fn free_row(text: &str, line: usize, wanted: usize) -> Result<Row> {
    let [content, whole] = [without_comment(text), text].map(|text| unadorned(text).replace([':', '='], ": "));
    let plain = LineCells::of(&content, wanted).row(line, wanted);
    let is_whole = |row: &Row| row.numbers.len() >= wanted;
    if plain.as_ref().is_ok_and(is_whole) {
        return plain;
    }
    let others = [LineCells::parted(&content, b','), LineCells::of(&whole, wanted), LineCells::parted(&whole, b',')];
    let named = others.iter().flat_map(|cells| cells.row(line, wanted)).find(|row| row.name.is_some() && is_whole(row));
    named.map_or(plain, Ok)
}
