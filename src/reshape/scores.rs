//! The file of scores, as people type it and spreadsheets save it.

use crate::guide::table::numbers::{are_groups, may_group, number};

const DELIMITERS: [u8; 5] = [b',', b';', b'\t', b'|', b' '];
/// A file that has more lines before its header is something else.
const MOST_TITLES: usize = 100;
/// What people and programs write for a score that they lack.
const GAPS: [&str; 10] = ["", "-", "–", "?", "na", "n/a", "#n/a", "nan", "none", "null"];

type Result<T> = std::result::Result<T, String>;

#[derive(Debug, PartialEq)]
pub struct ScoreRow {
    pub line: usize,
    pub name: String,
    pub score: Option<f64>,
}

/// The cells of each row that has any, and its line.
fn records(text: &str, delimiter: u8) -> impl Iterator<Item = (usize, Vec<String>)> {
    let mut reader = csv::ReaderBuilder::new();
    let reader = reader.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let (mut counted, mut line) = (0, 1);
    let cells = move |record: csv::StringRecord| {
        // A record's position is that of the empty lines before it.
        let start = record.position().map_or(counted, |position| position.byte() as usize);
        let start = text.len() - text[start..].trim_start_matches('\n').len();
        line += text[std::mem::replace(&mut counted, start)..start].matches('\n').count();
        let cells = record.iter().map(|cell| cell.trim().trim_matches(['"', '\'']).trim().to_owned());
        let mut cells: Vec<String> = cells.filter(|cell| delimiter != b' ' || !cell.is_empty()).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty())? + 1);
        Some((line, cells))
    };
    reader.into_records().flatten().filter_map(cells)
}

/// Where a header has the names and the scores. Either may have a note in brackets, as in `Score (1-7)`.
fn columns(header: &[String]) -> Option<[usize; 2]> {
    let title = |cell: &String| {
        cell.split(['(', '['])
            .next()
            .unwrap_or(cell)
            .trim_matches(|letter: char| !letter.is_alphanumeric())
            .to_lowercase()
    };
    let column = |wanted: &str| header.iter().position(|cell| title(cell) == wanted);
    Some([column("name")?, column("score")?])
}

fn value(word: &str) -> Option<f64> {
    match (word.strip_suffix('%'), word.split_once(char::is_whitespace)) {
        (Some(percent), _) => number(percent.trim_end()).map(|percent| percent / 100.0),
        (_, Some((thousands, rest))) if are_groups(thousands, rest) => number(&format!("{thousands}{rest}")),
        _ => number(word),
    }
}

/// The first score whose mark may stand between thousands, if reading it as a decimal could change the scores' order.
fn ambiguous<'a>(words: &[(usize, &'a str)]) -> Option<(usize, &'a str)> {
    let is_decimal = |mark: char| {
        words.iter().any(|(_, word)| {
            word.rsplit_once(['.', ',']).is_some_and(|(whole, _)| word[whole.len()..].starts_with(mark))
                && !may_group(word, mark)
        })
    };
    let (points, commas) = (is_decimal('.'), is_decimal(','));
    let all_have_commas = words.iter().all(|(_, word)| may_group(word, ','));
    let is_doubtful = |word: &str| {
        (may_group(word, ',') && !commas && !all_have_commas) || (may_group(word, '.') && commas && !points)
    };
    words.iter().copied().find(|(_, word)| is_doubtful(word))
}

/// The rows under the header, but for comments and repeats of the header.
pub fn parse(text: &str) -> Result<Vec<ScoreRow>> {
    let header = |delimiter: u8| {
        let mut first = records(text, delimiter).take(MOST_TITLES);
        first.find_map(|(line, cells)| {
            // A title such as "name and score of each" is no header.
            let is_prose = delimiter == b' ' && cells.len() > 2;
            Some((delimiter, line, cells.len(), columns(&cells).filter(|_| !is_prose)?))
        })
    };
    let Some((delimiter, header_line, width, [name, score])) = DELIMITERS.into_iter().find_map(header) else {
        return Err("it has no header that names the columns `name` and `score`".to_owned());
    };
    let is_row = |(line, cells): &(usize, Vec<String>)| {
        let is_comment = cells[0].starts_with('#') && cells.get(score).and_then(|word| value(word)).is_none();
        *line > header_line && columns(cells).is_none() && !is_comment
    };
    let records: Vec<(usize, Vec<String>)> = records(text, delimiter).filter(is_row).collect();
    let (mut rows, mut words) = (Vec::new(), Vec::new());
    for (line, cells) in &records {
        let [name, word] = [name, score].map(|column| cells.get(column).map_or("", String::as_str));
        if cells.len() > width && cells[width..].iter().any(|cell| value(cell).is_some()) {
            let advice = "write a decimal point, and quote a name that holds the delimiter";
            return Err(format!("line {line} has {} cells, and the header has {width}: {advice}", cells.len()));
        }
        let score = value(word);
        if score.is_none() && !GAPS.contains(&word.to_lowercase().as_str()) {
            return Err(format!("line {line}: the score \"{word:.40}\" is not a number"));
        }
        words.extend(score.map(|_| (*line, word)));
        rows.push(ScoreRow { line: *line, name: name.to_owned(), score });
    }
    match ambiguous(&words) {
        Some((line, word)) => {
            Err(format!("line {line}: \"{word}\" is ambiguous: write no mark between thousands, and decimal points"))
        }
        None => Ok(rows),
    }
}
