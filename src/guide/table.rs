//! Rows of numbers, as people type them and spreadsheets save them.

use super::shape::MOST_POINTS;

/// A file that has more lines before its first numbers is something else.
const MOST_TITLES: usize = 100;
/// The names of a spreadsheet's rows that are no points.
const SUMMARIES: [&str; 6] = ["total", "totals", "subtotal", "grand total", "sum", "average"];

type Result<T> = std::result::Result<T, String>;

/// The cells of one line, and whether commas part them.
fn cells(line: &str, wanted: usize) -> (Vec<String>, bool) {
    let words: Vec<&str> = line.split_whitespace().collect();
    let is_within_number = |(index, _): (usize, &str)| {
        line[..index].ends_with(char::is_numeric) && line[index + 1..].starts_with(char::is_numeric)
    };
    let has_decimal_commas = words.len() >= wanted && line.match_indices(',').all(is_within_number);
    let delimiter = match () {
        () if line.contains(';') => b';',
        () if line.contains('\t') && (has_decimal_commas || !line.contains(',')) => b'\t',
        () if line.contains(',') && !has_decimal_commas => b',',
        () => return (words.into_iter().map(|word| word.trim_matches('"').to_owned()).collect(), false),
    };
    (parted(line, delimiter), delimiter == b',')
}

fn parted(line: &str, delimiter: u8) -> Vec<String> {
    let mut reader = csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).from_reader(line.as_bytes());
    let record = reader.records().flatten().next().unwrap_or_default();
    record.iter().map(|cell| cell.trim().trim_matches('"').to_owned()).collect()
}

/// A spreadsheet's errors, such as #N/A and #REF!, start no comment: their row would be lost.
fn without_comment(line: &str) -> &str {
    let (content, comment) = line.split_once('#').unwrap_or((line, ""));
    let word = comment.split([' ', '\t', ',', ';', '"']).next().unwrap_or_default();
    let is_error =
        ["N/A", "NV"].contains(&word) || (word.ends_with(['!', '?']) && word.len() > 3 && word == word.to_uppercase());
    if is_error { line } else { content }
}

fn number(word: &str) -> Option<f64> {
    word.replace(',', ".").replace('−', "-").parse().ok().filter(|value: &f64| value.is_finite())
}

/// As in 1,234, which is two different numbers on two sides of an ocean.
fn may_group_thousands(word: &str) -> bool {
    let groups = word.trim_start_matches(['-', '+']).split_once(',');
    groups.is_some_and(|(first, second)| (1..=2).contains(&first.len()) && first != "0" && second.len() == 3)
}

/// Where a header has each of the `names`, if it has them all. An error if it shows another order and no more.
fn columns(header: &[String], names: &[&str]) -> Result<Option<Vec<usize>>> {
    let letters = |text: &str| text.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "");
    let header: Vec<String> = header.iter().map(|cell| letters(cell.split('(').next().unwrap_or(cell))).collect();
    let named: Option<Vec<usize>> =
        names.iter().map(|name| header.iter().position(|own| *own == letters(name))).collect();
    let axis = |cell: &String| cell.matches(['x', 'y']).collect::<String>();
    let axes: Vec<String> = header.iter().map(axis).collect();
    let is_reordered = axes.len() == names.len()
        && axes.iter().all(|axis| axis.len() == 1)
        && axes.iter().zip(names).any(|(axis, name)| !name.ends_with(axis));
    match named {
        None if is_reordered => Err(format!("its columns seem to be in another order: name them {}", names.join(" "))),
        named => Ok(named),
    }
}

/// A header that names the wanted columns.
struct Header {
    width: usize,
    columns: Vec<usize>,
}

impl Header {
    /// The cells of a line that has a number in each wanted column, whatever the names beside them hold.
    fn whole_row(&self, line: &str) -> Option<(Vec<String>, bool)> {
        let is_whole = |(cells, _): &(Vec<String>, bool)| {
            cells.len() == self.width && self.columns.iter().all(|column| number(&cells[*column]).is_some())
        };
        let rows = b";\t,".iter().map(|delimiter| (parted(line, *delimiter), *delimiter == b','));
        rows.filter(|_| !line.trim_start().starts_with('#')).find(is_whole)
    }

    /// The wanted words of a row, in order.
    fn pick<'a>(&self, cells: &'a [String], words: &[&'a str]) -> Option<Vec<&'a str>> {
        let is_aligned = cells.len() >= self.width && cells[self.width..].iter().all(String::is_empty);
        let cells: Vec<&str> = cells.iter().map(String::as_str).collect();
        let row = if is_aligned { &cells } else { Some(words).filter(|words| words.len() == self.width)? };
        Some(self.columns.iter().map(|column| row[*column]).collect())
    }
}

/// The rows of numbered `lines`, each with a number for each of the `names`. Titles and a header may come first.
pub fn rows<'a, const N: usize>(
    lines: impl Iterator<Item = (&'a str, usize)>,
    names: [&str; N],
) -> Result<Vec<[f64; N]>> {
    let (mut rows, mut header, mut titles) = (Vec::new(), None, 0);
    // The first number that has a comma, whether any such is surely a decimal, and whether commas also part cells.
    let (mut first_comma, mut has_decimal, mut parts_cells) = (None, false, false);
    for (line, place) in lines {
        let content = without_comment(line);
        if content.chars().all(|letter| letter.is_whitespace() || ",;\"".contains(letter)) {
            continue;
        }
        let whole_row = header.as_ref().and_then(|header: &Header| header.whole_row(line));
        let (is_whole, (cells, by_commas)) = (whole_row.is_some(), whole_row.unwrap_or_else(|| cells(content, N)));
        if header.is_some()
            && cells.iter().any(|cell| SUMMARIES.contains(&cell.trim_end_matches(':').to_lowercase().as_str()))
        {
            continue;
        }
        let words: Vec<&str> = cells.iter().flat_map(|cell| cell.split_whitespace()).collect();
        let numbers = words.iter().filter(|word| number(word).is_some()).count();
        // A first row with a slip in it must not pass for a title.
        let is_title = numbers == 0 || (numbers < N - 1 && 2 * numbers <= words.len()) || 3 * numbers < words.len();
        if rows.is_empty() && is_title && !is_whole && !content.contains('#') {
            let columns = columns(&cells, &names).map_err(|cause| format!("line {place}: {cause}"))?;
            let width = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
            (header, titles) = (columns.map(|columns| Header { width, columns }).or(header), titles + 1);
            if titles > MOST_TITLES {
                return Err(format!("none of its first {place} lines is {}", names.join(" ")));
            }
            continue;
        }
        let words = header.as_ref().and_then(|header| header.pick(&cells, &words)).unwrap_or(words);
        let value = |word: &&str| number(word).ok_or_else(|| format!("line {place}: \"{word:.40}\" is not a number"));
        let row = words.iter().map(value).collect::<Result<Vec<f64>>>()?;
        let miscount = |row: Vec<f64>| format!("line {place} has {} numbers, not {}", row.len(), names.join(" "));
        rows.push(row.try_into().map_err(miscount)?);
        if rows.len() > MOST_POINTS {
            return Err(format!("it has more points than the limit of {MOST_POINTS}"));
        }
        for word in words.iter().filter(|word| word.contains(',')) {
            first_comma.get_or_insert((place, (*word).to_owned()));
            has_decimal |= !may_group_thousands(word);
        }
        parts_cells |= by_commas && !content.contains('"');
    }
    match first_comma {
        Some((place, word)) if !has_decimal || parts_cells => {
            Err(format!("line {place}: the comma in \"{word}\" is ambiguous: write a decimal point, or no mark at all"))
        }
        _ if rows.is_empty() && titles > 0 && header.is_none() => Err(format!("no line of it is {}", names.join(" "))),
        _ => Ok(rows),
    }
}
