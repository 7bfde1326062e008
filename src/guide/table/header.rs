//! The line that names a table's columns.

use super::cells::LineCells;
use super::numbers::number;
use super::{Result, Row};

/// A name in lower case, without its marks or a unit in brackets.
pub fn letters(name: &str) -> String {
    name.split('(').next().unwrap_or(name).to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "")
}

/// The axis in a name like x1, pos_x, sourceX or px.
fn axis(name: &str) -> Option<char> {
    let name = name.split('(').next().unwrap_or(name).replace('X', " x").replace('Y', " y");
    let mut words = name.split(|letter: char| !letter.is_alphabetic()).filter(|word| word.len() <= 2);
    let is_index = ["index", "idx"].contains(&letters(&name).as_str());
    words.find_map(|word| word.chars().find(|letter| "xy".contains(*letter))).filter(|_| !is_index)
}

/// With y for each word for an array's rows and x for its columns, unless some cell has an axis already.
fn with_axes(cells: &[String]) -> Vec<String> {
    const ARRAYS: [&str; 4] = ["axis", "centroid", "dim", "coords"];
    if cells.iter().any(|cell| axis(cell).is_some()) {
        return cells.to_vec();
    }
    let dimension = |cell: &str| ARRAYS.iter().find_map(|own| letters(cell).strip_prefix(own)?.parse::<u8>().ok());
    let last = cells.iter().filter_map(|cell| dimension(cell)).max();
    let renamed = |cell: &String| match dimension(cell).zip(last).map(|(own, last)| last - own) {
        Some(0) => "x".to_owned(),
        Some(1) => "y".to_owned(),
        _ => {
            let lower = cell.to_lowercase();
            let word = |own: &str| match own.trim_end_matches(|letter: char| !letter.is_alphabetic()) {
                stem @ ("row" | "rows" | "r") => own.replacen(stem, "y", 1),
                stem @ ("col" | "cols" | "column" | "columns" | "c") => own.replacen(stem, "x", 1),
                _ => own.to_owned(),
            };
            lower.split_inclusive(|letter: char| !letter.is_alphabetic()).map(word).collect()
        }
    };
    cells.iter().map(renamed).collect()
}

/// Where the wanted columns are.
pub struct Header {
    width: usize,
    columns: Vec<usize>,
}

impl Header {
    /// If the cells have each of the `names`, or their axes in order. An error if they show another order and no more.
    pub fn of(cells: &[String], names: &[&str]) -> Result<Option<Self>> {
        let cells = with_axes(cells);
        let width = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        let header: Vec<String> = cells.iter().map(|cell| letters(cell)).collect();
        let named = names.iter().map(|name| header.iter().position(|own| *own == letters(name))).collect();
        if let Some(columns) = named {
            return Ok(Some(Self { width, columns }));
        }
        let lone_axis = |column: usize| header[column].matches(['x', 'y']).collect::<String>().parse::<char>().ok();
        let axis_of = |column| if width == names.len() { lone_axis(column) } else { axis(&cells[column]) };
        let (columns, axes): (Vec<usize>, Vec<char>) =
            (0..width).filter_map(|column| Some((column, axis_of(column)?))).unzip();
        match () {
            () if axes.len() != names.len() => Ok(None),
            () if axes.iter().zip(names).all(|(axis, name)| name.ends_with(*axis)) => Ok(Some(Self { width, columns })),
            () => Err(format!("its columns seem to be in another order: name them {}", names.join(" "))),
        }
    }

    fn pick(&self, cells: &LineCells, words: &[&str], line: usize) -> Result<Row> {
        let numbers: Vec<&str> = self.columns.iter().map(|column| words[*column]).collect();
        let name = words.iter().find(|word| !word.is_empty() && number(word).is_none());
        cells.row_of(line, name.map(|name| (*name).to_owned()), &numbers)
    }

    /// The row of a line that has a number in each wanted column, whatever the names beside them hold.
    pub fn whole_row(&self, text: &str, line: usize) -> Option<Row> {
        let readings = b";\t,".iter().map(|delimiter| LineCells::parted(text, *delimiter));
        readings.filter(|cells| cells.cells.len() == self.width).find_map(|cells| self.row(&cells, line)?.ok())
    }

    /// None if neither the cells nor their words line up with the header.
    pub fn row(&self, cells: &LineCells, line: usize) -> Option<Result<Row>> {
        let is_aligned = cells.cells.get(self.width..).is_some_and(|beyond| beyond.iter().all(String::is_empty));
        let words = if is_aligned { cells.cells.iter().map(String::as_str).collect() } else { cells.words() };
        (is_aligned || words.len() == self.width).then(|| self.pick(cells, &words, line))
    }

    /// Whether the columns can be told without it.
    pub fn is_in_order(&self) -> bool {
        self.columns.is_sorted()
    }
}
