//! Rows of numbers, as people type them, spreadsheets save them and programs print them.

pub mod cells;
mod columns;
mod header;
mod json;
pub mod numbers;
pub mod trackers;

use self::cells::LineCells;
use self::header::Header;
pub use self::json::is_document;
use super::shape::MOST_POINTS;

/// What trackers write for a landmark that they have not found.
const NOT_FOUND: [f64; 2] = [-1.0; 2];
/// A file that has more lines before its first numbers is something else.
const MOST_TITLES: usize = 100;
const LONGEST_LINE: usize = 100_000;
/// The names of a spreadsheet's rows that are no points.
const SUMMARIES: [&str; 7] = ["total", "totals", "subtotal", "grand total", "sum", "average", "mean"];

type Result<T> = std::result::Result<T, String>;

/// A line's numbers as they are written, which may be more than the wanted ones.
#[derive(Default)]
struct Row {
    line: usize,
    name: Option<String>,
    numbers: Vec<String>,
    has_bare_commas: bool,
    /// Whether its first number shares a cell with its name.
    may_end_name: bool,
}

impl Row {
    fn end_name(&mut self) {
        let number = self.numbers.remove(0);
        self.name = self.name.take().map(|name| format!("{name} {number}"));
        self.may_end_name = false;
    }
}

/// The wanted numbers of a row.
pub struct TableEntry<const N: usize> {
    pub line: usize,
    /// Or its index.
    pub name: Option<String>,
    pub numbers: [f64; N],
}

fn check_length(rows: usize) -> Result<()> {
    if rows > MOST_POINTS { Err(format!("it has more points than the limit of {MOST_POINTS}")) } else { Ok(()) }
}

pub fn is_summary(name: &str) -> bool {
    SUMMARIES.contains(&name.trim_end_matches([':', ' ']).to_lowercase().as_str())
}

/// The lines of a table, sorted as they are read.
#[derive(Default)]
struct TableLines {
    header: Option<Header>,
    titles: usize,
    /// The titles since any header that end in numbers, and so would be rows if rows had names.
    numbered_titles: Vec<Result<Row>>,
    rows: Vec<Row>,
}

impl TableLines {
    fn add(&mut self, text: &str, line: usize, names: &[&str]) -> Result<()> {
        let (content, wanted) = (cells::without_comment(text), names.len());
        if content.chars().all(|letter| letter.is_whitespace() || ",;\"[]".contains(letter)) {
            return Ok(());
        } else if text.len() > LONGEST_LINE {
            return Err(format!("line {line} is longer than the limit of {LONGEST_LINE} letters"));
        }
        let cells = LineCells::of(&cells::unadorned(content), wanted);
        let whole_row = self.header.as_ref().and_then(|header| header.whole_row(text, line));
        let free_row = || cells::free_row(text, line, wanted);
        if cells.cells.iter().any(|cell| is_summary(cell)) && (self.header.is_some() || !self.rows.is_empty()) {
            return Ok(());
        } else if self.rows.is_empty() && whole_row.is_none() && cells.is_title(wanted) && !content.contains('#') {
            let header = Header::of(&LineCells::of(content, wanted).cells, names);
            if let Some(header) = header.map_err(|cause| format!("line {line}: {cause}"))? {
                (self.header, self.numbered_titles) = (Some(header), Vec::new());
            } else {
                let ends_in_number =
                    cells.words().iter().rev().take(wanted).any(|word| numbers::number(word).is_some());
                let row = free_row();
                let is_row = ends_in_number || row.as_ref().is_ok_and(|row| row.numbers.len() >= wanted);
                self.numbered_titles.extend(is_row.then_some(row));
            }
            self.titles += 1;
            let is_all_prose = self.titles - self.numbered_titles.len() > MOST_TITLES;
            return match is_all_prose || self.titles > MOST_POINTS {
                true => Err(format!("none of its first {line} lines is {}", names.join(" "))),
                false => Ok(()),
            };
        }
        let row = match (whole_row, &self.header) {
            (Some(row), _) => row,
            (None, Some(header)) => header.row(&cells, line).unwrap_or_else(|| match header.is_in_order() {
                true => free_row(),
                false => Err(format!("line {line} does not have the columns that its header names")),
            })?,
            (None, None) => free_row()?,
        };
        self.rows.push(row);
        check_length(self.rows.len())
    }

    fn read(lines: impl Iterator<Item = (impl AsRef<str>, usize)>, names: &[&str]) -> Result<Vec<Row>> {
        let mut table = Self::default();
        for (text, line) in lines {
            table.add(text.as_ref(), line, names)?;
        }
        let Self { header, titles, mut numbered_titles, mut rows } = table;
        let is_whole = |row: &Result<Row>| row.as_ref().is_ok_and(|row| row.numbers.len() >= names.len());
        let named = rows.iter().filter(|row| row.name.is_some()).count();
        if 2 * named > rows.len() || (rows.is_empty() && numbered_titles.iter().any(is_whole)) {
            // Further up than a blank line, a title is a title.
            let first = rows.first().map_or(0, |row| row.line);
            let is_apart = |row: &Result<Row>| row.as_ref().is_ok_and(|row| row.line + 1 < first) && !is_whole(row);
            numbered_titles.retain(|row| !is_apart(row));
            rows.splice(..0, numbered_titles.into_iter().collect::<Result<Vec<Row>>>()?);
        } else if let Some(Row { line, name: Some(name), .. }) =
            rows.iter().find(|row| row.name.is_some() && header.is_none())
        {
            return Err(format!("line {line}: \"{name:.40}\" is not a number, and most lines have no name"));
        }
        rows.retain(|row| !row.name.as_deref().is_some_and(is_summary));
        if !rows.iter().all(|row| row.may_end_name) {
            rows.iter_mut().filter(|row| row.may_end_name).for_each(Row::end_name);
        }
        match rows.is_empty() && titles > 0 && header.is_none() {
            true => Err(format!("no line of it is {}", names.join(" "))),
            false => check_length(rows.len()).map(|()| rows),
        }
    }
}

/// The rows of numbered `lines`, each with a number for each of the `names`. Titles and a header may come first.
pub fn entries<'a, const N: usize>(
    lines: impl Iterator<Item = (&'a str, usize)> + Clone,
    names: [&str; N],
) -> Result<Vec<TableEntry<N>>> {
    let rows = TableLines::read(lines.clone(), &names)?;
    // Commas that part cells may also stand between thousands, if that alone makes every row right.
    let is_uneven = rows.windows(2).any(|pair| pair[0].numbers.len() != pair[1].numbers.len());
    let has_surplus = rows.iter().any(|row| row.has_bare_commas && row.numbers.len() > N);
    let starts_count = rows.windows(2).all(|pair| {
        let [own, next] = [&pair[0], &pair[1]].map(|row| row.numbers.first().and_then(|word| word.parse::<i32>().ok()));
        own.zip(next).is_some_and(|(own, next)| next.checked_sub(own) == Some(1))
    });
    let is_shown = lines.clone().any(|(text, _)| numbers::shows_grouping_comma(text));
    if has_surplus && (is_shown || (is_uneven && !starts_count)) {
        let joined = TableLines::read(lines.map(|(text, line)| (numbers::without_grouping_commas(text), line)), &names);
        if let Some(joined) = joined.ok().filter(|rows| rows.iter().all(|row| row.numbers.len() == N)) {
            return columns::entries(joined, names, None);
        }
    }
    columns::entries(rows, names, None)
}

/// The same, of a text that [`is_document`].
pub fn document_entries<const N: usize>(text: &str, names: [&str; N]) -> Result<Vec<TableEntry<N>>> {
    // In doubt, three numbers in a list are x, y and z: a list needs no index.
    columns::entries(json::rows(text, &names)?, names, Some(0))
}
