//! The rows of a chain's list, as a person types them or a spreadsheet saves them.

use std::path::{Path, PathBuf};

use super::time::Time;
use crate::error::{Error, Result};
use crate::guide::text;
use crate::morph::Matte;
use crate::picture::sequence;
use crate::settings;

#[derive(Clone, Copy, PartialEq)]
pub enum SheetColumn {
    Clip,
    In,
    Stay,
    Morph,
    Setup,
    Points,
    Matte(Matte),
    Note,
}

/// Without a header, the columns are the first of these in turn.
const COLUMNS: [(SheetColumn, &[&str]); 7] = [
    (SheetColumn::Clip, &["clip", "file", "picture"]),
    (SheetColumn::In, &["in", "inpoint", "start"]),
    (SheetColumn::Stay, &["stay", "hold"]),
    (SheetColumn::Morph, &["morph", "transition"]),
    (SheetColumn::Setup, &["setup"]),
    (SheetColumn::Points, &["points"]),
    (SheetColumn::Note, &["note", "notes", "comment", "comments", "remark", "remarks", ""]),
];

impl SheetColumn {
    fn named(title: &str) -> Option<Self> {
        let plain: String = title.to_lowercase().chars().filter(|own| own.is_alphanumeric()).collect();
        let matte = || Matte::ALL.into_iter().find(|own| own.id_and_hint().0.to_lowercase() == plain).map(Self::Matte);
        COLUMNS.iter().find(|(_, names)| names.contains(&&*plain)).map(|own| own.0).or_else(matte)
    }

    pub fn name(self) -> String {
        match self {
            Self::Matte(matte) => settings::flag(matte.id_and_hint().0),
            _ => COLUMNS.iter().find(|own| own.0 == self).map_or("", |own| own.1[0]).to_owned(),
        }
    }
}

pub struct SheetRow<'a> {
    list: &'a Path,
    line: usize,
    /// Those that hold something.
    pub cells: Vec<(SheetColumn, String)>,
}

impl SheetRow<'_> {
    /// Names this row in the error of some work on it.
    pub fn about<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        work().map_err(|cause| Error::file(self.list, format!("row {}: {cause}", self.line)))
    }

    fn cell(&self, column: SheetColumn) -> Option<&str> {
        self.cells.iter().find(|own| own.0 == column).map(|own| &*own.1)
    }

    /// From the list's own folder. A list that was saved on Windows may part folders its way.
    pub fn path(&self, column: SheetColumn) -> Option<PathBuf> {
        let (folder, name) = (self.list.parent()?, self.cell(column)?);
        Some(Some(folder.join(name)).filter(|own| own.exists()).unwrap_or_else(|| folder.join(name.replace('\\', "/"))))
    }

    pub fn time(&self, column: SheetColumn) -> Result<Option<Time>> {
        let fault = |text: &str| {
            let forms = "write frames as 12, seconds as 0.5s, or timecode as 00:00:01:12";
            Error::Invalid(format!("its {} \"{text:.40}\" is not a time: {forms}", column.name()))
        };
        self.cell(column).map(|text| Time::parse(text).ok_or_else(|| fault(text))).transpose()
    }
}

pub fn is_list(path: &Path) -> bool {
    ["csv", "tsv", "txt"].contains(&&*sequence::extension(path))
}

fn cells(line: &str, delimiter: u8) -> Vec<String> {
    let line = line.replace(['“', '”'], "\"");
    let line = if delimiter == b' ' { line.replace('\t', " ") } else { line.replace(", \"", ",\"") };
    let mut reader = csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).from_reader(line.as_bytes());
    let record = reader.records().flatten().next().unwrap_or_default();
    record.iter().filter(|own| delimiter != b' ' || !own.is_empty()).map(|own| own.trim().to_owned()).collect()
}

/// The mark that comes first after the clip's name, since a later one may be within a time.
fn delimiter_of(line: &str) -> u8 {
    let is_within_time = |place: usize| {
        line[..place]
            .rsplit([' ', '\t'])
            .next()
            .is_some_and(|word| !word.is_empty() && word.chars().all(|own| own.is_ascii_digit() || ":;".contains(own)))
    };
    let quoted = line.strip_prefix('"').and_then(|rest| rest.find('"')).unwrap_or(0);
    let marks = line.bytes().enumerate().skip(quoted);
    let mut marks = marks.filter(|(place, own)| *own == b'\t' || (b",;".contains(own) && !is_within_time(*place)));
    marks.next().map_or(b' ', |own| own.1)
}

/// Each with the number of its first line. A spreadsheet's cell in quotes may run over several.
fn records(text: &str) -> Vec<(String, usize)> {
    let mut records = Vec::<(String, usize)>::new();
    for (line, number) in text.lines().zip(1..) {
        match records.last_mut().filter(|own| !is_comment(&own.0) && own.0.matches('"').count() % 2 == 1) {
            Some((open, _)) => *open = format!("{open} {line}"),
            None => records.push((line.to_owned(), number)),
        }
    }
    records
}

fn is_comment(line: &str) -> bool {
    line.trim() == "#" || line.trim_start().starts_with("# ") || line.starts_with("sep=")
}

fn is_header(line: &str) -> bool {
    cells(line, delimiter_of(line)).iter().any(|title| SheetColumn::named(title) == Some(SheetColumn::Clip))
}

pub fn read(list: &Path) -> Result<Vec<SheetRow<'_>>> {
    let records = records(&text::read(list)?);
    let is_blank = |line: &str| line.chars().all(|own| own.is_whitespace() || ",;\"".contains(own));
    if let Some((_, line)) = records.last().filter(|own| !is_comment(&own.0) && own.0.matches('"').count() % 2 == 1) {
        return Err(Error::file(list, format!("row {line}: a quotation mark is not closed")));
    }
    let lines = records.iter().map(|own| (&*own.0, own.1)).filter(|(line, _)| !is_comment(line) && !is_blank(line));
    // What stands above the header is a title.
    let is_title = |line: &str| {
        !is_header(line)
            && cells(line, delimiter_of(line)).iter().all(|own| sequence::extension(Path::new(own)).is_empty())
    };
    let above = lines
        .clone()
        .position(|own| !is_title(own.0))
        .filter(|own| lines.clone().nth(*own).is_some_and(|own| is_header(own.0)));
    let mut lines = lines.skip(above.unwrap_or(0)).peekable();
    let (first, line) = lines.peek().copied().unwrap_or_default();
    let (titles, mut columns) = (cells(first, delimiter_of(first)), COLUMNS.map(|own| own.0)[..6].to_vec());
    let has_header = is_header(first);
    if has_header {
        let known = "clip, in, stay, morph, setup, points, note, and the flags of mattes such as layers-from";
        let fault = |title: &str| {
            Error::file(list, format!("row {line}: no column is called \"{title:.40}\": they are {known}"))
        };
        columns =
            titles.iter().map(|title| SheetColumn::named(title).ok_or_else(|| fault(title))).collect::<Result<_>>()?;
        if let Some(twice) = (1..columns.len())
            .find(|own| columns[*own] != SheetColumn::Note && columns[..*own].contains(&columns[*own]))
        {
            return Err(Error::file(list, format!("row {line}: there are two columns for {}", columns[twice].name())));
        }
        lines.next();
    }
    let row = |(text, line): (&str, usize)| {
        let mut cells = cells(text, delimiter_of(if has_header && titles.len() > 1 { first } else { text }));
        cells.iter_mut().filter(|own| *own == "-").for_each(String::clear);
        if let Some(more) = cells.iter().skip(columns.len()).find(|own| !own.is_empty()) {
            return Err(Error::file(list, format!("row {line}: \"{more:.40}\" is in no column")));
        }
        let cells = columns.iter().copied().zip(cells).filter(|own| own.0 != SheetColumn::Note && !own.1.is_empty());
        Ok(SheetRow { list, line, cells: cells.collect() })
    };
    let mut rows = lines.map(row).collect::<Result<Vec<SheetRow>>>()?;
    rows.retain(|own| !own.cells.is_empty());
    Ok(rows)
}
