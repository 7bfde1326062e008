//! Which numbers of each row are its place, where no header says so.

use super::numbers::values;
use super::{Result, Row, TableEntry};

/// The widest picture has this many thousands of pixels.
const MOST_THOUSANDS: f64 = 16.0;

struct Column(Vec<f64>);

impl Column {
    fn of(rows: &[Vec<f64>], index: usize) -> Self {
        Self(rows.iter().map(|row| row[index]).collect())
    }

    fn share(&self, holds: impl Fn(f64) -> bool) -> f64 {
        self.0.iter().filter(|value| holds(**value)).count() as f64 / self.0.len() as f64
    }

    fn fractions(&self) -> f64 {
        self.share(|value| value.fract() != 0.0)
    }

    fn is_natural(&self) -> bool {
        self.fractions() == 0.0 && self.share(|value| value < 0.0) == 0.0
    }

    fn largest(&self) -> f64 {
        self.0.iter().copied().fold(0.0, f64::max)
    }

    fn distinct(&self) -> Vec<f64> {
        let mut values = self.0.clone();
        values.sort_by(f64::total_cmp);
        values.dedup();
        values
    }

    /// Whether it counts the rows: in any order, with a slip, or with a few left out.
    fn counts(&self) -> bool {
        let (distinct, rows) = (self.distinct(), self.0.len());
        let is_dense = distinct.len() == rows && self.largest() - distinct[0] < rows as f64;
        let steps = self.0.windows(2).filter(|pair| pair[1] == pair[0] + 1.0).count();
        let has_gaps = distinct == self.0 && distinct[0] <= 1.0 && self.largest() <= 3.0 * rows as f64;
        self.is_natural() && rows > 1 && (has_gaps || (rows > 2 && (is_dense || 2 * steps >= rows)))
    }
}

/// The column of x in rows of three numbers: 1 after an index, or 0 before y and z. None if it could be either.
fn x_among_three(rows: &[Vec<f64>]) -> Option<usize> {
    let [first, second, third] = [0, 1, 2].map(|index| Column::of(rows, index));
    let is_unique = first.distinct().len() == rows.len();
    let could_be_index = first.0.is_sorted() && 2.0 * first.largest() < second.largest().min(third.largest());
    // An x and a y are numbers of one kind, which an index or a depth is not.
    let is_depth = !third.is_natural() && (second.fractions() < 0.5 || third.share(|value| value < 0.0) > 0.0)
        || 2.0 * third.largest() < first.largest().min(second.largest())
        || (rows.len() > 2 && third.distinct().len() == 1);
    match () {
        () if !first.is_natural() => Some(0),
        () if first.counts() => Some(1),
        () if first.largest() <= 1.0 || (!is_unique && first.largest() <= MOST_THOUSANDS) => None,
        () if !is_unique => Some(0),
        () if rows.len() > 2 && second.fractions() > 0.7 && third.fractions() > 0.7 => Some(1),
        () => (is_depth && !could_be_index).then_some(0),
    }
}

/// The number of numbers that most rows have, if rows can be read with so many.
fn usual_width(rows: &[Row], wanted: usize) -> usize {
    let widths = if wanted == 2 { 2..=4 } else { wanted..=wanted + 1 };
    widths.rev().max_by_key(|width| rows.iter().filter(|row| row.numbers.len() == *width).count()).unwrap_or(wanted)
}

/// Leaves out an index before each place, and a depth after it. `in_doubt` is the column of x where it could be either.
pub fn entries<const N: usize>(
    rows: Vec<Row>,
    names: [&str; N],
    in_doubt: Option<usize>,
) -> Result<Vec<TableEntry<N>>> {
    let (width, names) = (usual_width(&rows, N), names.join(" "));
    let miscount = |row: &Row, wanted: &str| match row.numbers.len() {
        1 => format!("line {} has one number, not {wanted}", row.line),
        count => format!("line {} has {count} numbers, not {wanted}", row.line),
    };
    if let Some(odd) = rows.iter().find(|row| row.numbers.len() != width) {
        return Err(miscount(odd, &if width == N { names } else { format!("{width} as other lines have") }));
    }
    let (values, Some(first)) = (values(&rows)?, rows.first()) else { return Ok(Vec::new()) };
    let is_counted = Column::of(&values, 0).counts();
    let either = |other: &str| {
        format!("line {} could be an index, x and y, or {other}: name the columns in a first line", first.line)
    };
    let start = match width {
        2 if is_counted && rows.len() > 2 && rows.iter().all(|row| row.numbers[1].contains(',')) => {
            return Err(either("x and y with a decimal comma"));
        }
        2 if is_counted && rows.len() > 2 && Column::of(&values, 1).fractions() > 0.0 => {
            return Err(format!("line {} seems to be an index and one number, not {names}", first.line));
        }
        _ if width == N => 0,
        3 => x_among_three(&values).or(in_doubt).ok_or_else(|| either("x, y and z"))?,
        _ if is_counted => 1,
        _ => return Err(miscount(first, &names) + ": name the columns in a first line"),
    };
    let entry = |(row, values): (Row, Vec<f64>)| TableEntry {
        line: row.line,
        name: row.name.or((start > 0).then(|| values[0].to_string())),
        numbers: std::array::from_fn(|index| values[start + index]),
    };
    Ok(rows.into_iter().zip(values).map(entry).collect())
}
