//! Files of points: pairs, one a line, or one picture's landmarks as face tools write them.

use std::io::Write;
use std::path::Path;

use glam::{DVec2, UVec2};

use super::shares::{self, StatedPlace};
use super::table::{self, TableEntry, trackers};
use super::{GuidePair, Shape, Side, text};
use crate::error::{Error, Result};
use crate::picture::{PendingFile, PixelPoint};
use crate::settings::{Layer, Style};

const COLUMNS: [&str; 4] = ["from_x", "from_y", "to_x", "to_y"];
/// In a comment, it is followed by the checksum of each suggested pair. So a pair that is edited becomes the artist's.
const SUGGESTED: &str = "suggested:";
const AXES: [&str; 2] = ["x", "y"];

type Parsed<T> = std::result::Result<T, String>;
/// Of both pictures, in pixels. Without them, a file whose places are shares of the size is refused.
pub type Sizes = Option<GuidePair<UVec2>>;

fn entries<const N: usize>(text: &str, names: [&str; N]) -> Parsed<Vec<TableEntry<N>>> {
    match table::is_document(text) {
        true => table::document_entries(text, names),
        false => table::entries(text.lines().zip(1..), names),
    }
}

fn marks<const N: usize>(entries: &[TableEntry<N>], column: usize) -> Vec<StatedPlace> {
    entries
        .iter()
        .map(|entry| StatedPlace { line: entry.line, place: DVec2::from_slice(&entry.numbers[column..]) })
        .collect()
}

fn zipped(GuidePair { from, to }: GuidePair<Vec<PixelPoint>>) -> Vec<GuidePair<PixelPoint>> {
    from.into_iter().zip(to).map(|(from, to)| GuidePair { from, to }).collect()
}

pub(super) fn parse(text: &str, sizes: Sizes) -> Parsed<Vec<GuidePair<PixelPoint>>> {
    let explained = |cause: String| match landmark_entries(text) {
        Ok(_) => format!("{cause}. It seems to hold one picture's landmarks, which go with another's"),
        Err(_) => cause,
    };
    let entries = entries(text, COLUMNS).map_err(explained)?;
    let marks = GuidePair::from_fn(|side| marks(&entries, 2 * side as usize));
    let both = [marks.from.as_slice(), &marks.to].concat();
    let in_pixels = |side: Side| {
        // A place or two could lie in a picture's first pixel by chance, so then the other side must agree.
        let are_shares = shares::are_shares(if entries.len() > 2 { &marks[side] } else { &both })?;
        shares::in_pixels(&marks[side], are_shares, sizes.map(|sizes| sizes[side]))
    };
    GuidePair::try_from_fn(in_pixels).map(zipped)
}

/// With the number of the first pixel. A .pts file has its points in braces after a count, and counts pixels from 1.
/// A .tem file has a count, the points, and then the lines between them. Any other has only points.
fn landmark_entries(text: &str) -> Parsed<(Vec<TableEntry<2>>, f64)> {
    let text = &trackers::plain(text);
    let lines = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty() && !line.trim().starts_with('#'));
    let whole = |text: &str| text.trim_matches([' ', '\t', ':', '{', ',', ';']).parse::<usize>().ok();
    let pts_count =
        lines.clone().take(3).find_map(|(text, line)| Some((whole(text.trim().strip_prefix("n_points")?)?, line)));
    let tem_count = lines.clone().next().and_then(|(text, line)| Some((whole(text)?, line)));
    let entries = match (pts_count, tem_count) {
        (Some(_), _) => {
            let inner =
                lines.skip_while(|(line, _)| !line.contains('{')).skip(1).take_while(|(line, _)| line.trim() != "}");
            table::entries(inner, AXES)?
        }
        (None, Some((count, _))) => {
            let is_point = |line| table::entries(std::iter::once(line), AXES).is_ok_and(|row| !row.is_empty());
            let surplus = lines.clone().skip(1).skip(count).take_while(|line| is_point(*line)).count();
            table::entries(lines.skip(1).take(count.saturating_add(surplus)), AXES)?
        }
        (None, None) => {
            trackers::one_row(lines).filter(|_| !table::is_document(text)).unwrap_or_else(|| entries(text, AXES))?
        }
    };
    match pts_count.or(tem_count) {
        Some((count, line)) if count != entries.len() => {
            Err(format!("line {line} announces {count} points, and {} follow", entries.len()))
        }
        _ if entries.is_empty() => Err("it holds no points".to_owned()),
        _ => Ok((entries, if pts_count.is_some() { 1.0 } else { 0.0 })),
    }
}

/// Trackers write −1, −999 or the like for both numbers of what they have not found.
fn is_found(StatedPlace { place, .. }: &StatedPlace) -> bool {
    !(place.x == place.y && place.x < 0.0 && place.x.fract() == 0.0)
}

fn are_in_shares(entries: &[TableEntry<2>]) -> Parsed<bool> {
    shares::are_shares(&marks(entries, 0).into_iter().filter(is_found).collect::<Vec<StatedPlace>>())
}

/// Whether a landmark lies where trackers also put what they have not found, in pixels or in shares.
pub fn is_in_corner(PixelPoint(place): PixelPoint) -> bool {
    [0.0, -0.5, -1.0].map(DVec2::splat).contains(&place)
}

/// One picture's landmarks.
pub struct Landmarks {
    /// None for one that the tracker has not found.
    pub places: Vec<Option<PixelPoint>>,
    /// If each has a name or an index.
    pub names: Option<Vec<String>>,
}

impl Landmarks {
    pub fn parse(text: &str, size: Option<UVec2>) -> Parsed<Self> {
        let (entries, first_pixel) = landmark_entries(text)?;
        let (marks, are_shares) = (marks(&entries, 0), are_in_shares(&entries)?);
        // One at the very corner may be meant, and is left out only if the other picture's is elsewhere.
        let is_corner_meant = marks.iter().filter(|own| own.place == DVec2::ZERO).count() < 2;
        let found = |(mark, PixelPoint(place)): (&StatedPlace, PixelPoint)| {
            let place = PixelPoint(if are_shares { place } else { place - first_pixel });
            (is_found(mark) && (is_corner_meant || mark.place != DVec2::ZERO)).then_some(place)
        };
        let places: Vec<Option<PixelPoint>> =
            marks.iter().zip(shares::in_pixels(&marks, are_shares, size)?).map(found).collect();
        if places.iter().all(Option::is_none) {
            return Err("all its landmarks are marked as not found".to_owned());
        }
        Ok(Self { places, names: entries.into_iter().map(|entry| entry.name).collect() })
    }

    pub fn read(path: &Path, size: Option<UVec2>) -> Result<Self> {
        Self::parse(&text::read(path)?, size).map_err(|cause| Error::file(path, cause))
    }

    /// Its places in the order of the other's names, if the two have the same ones, once each.
    pub fn in_order_of(&self, other: &Self) -> Option<Vec<Option<PixelPoint>>> {
        let mut by_name: std::collections::HashMap<&String, Option<PixelPoint>> =
            self.names.as_ref()?.iter().zip(self.places.iter().copied()).collect();
        other.names.as_ref()?.iter().map(|name| by_name.remove(name)).collect()
    }
}

fn line_of(GuidePair { from, to }: GuidePair<PixelPoint>) -> String {
    format!("{:.3} {:.3} {:.3} {:.3}\n", from.0.x, from.0.y, to.0.x, to.0.y)
}

fn checksum(pair: GuidePair<PixelPoint>) -> String {
    format!("{:06x}", xxhash_rust::xxh3::xxh3_64(line_of(pair).as_bytes()) >> 40)
}

/// A shape for each pair.
pub fn read_points(path: &Path, sizes: Sizes) -> Result<Vec<Shape<PixelPoint>>> {
    let text = text::read(path)?;
    let listed = text.lines().filter_map(|line| Some(line.split_once('#')?.1.split_once(SUGGESTED)?.1));
    let suggested: Vec<&str> = listed.flat_map(|list| list.split(|own: char| !own.is_ascii_hexdigit())).collect();
    let shape = |pair: GuidePair<PixelPoint>| match suggested.contains(&checksum(pair).as_str()) {
        true => Shape { style: Style::suggested(Layer::Background), ..Shape::point(pair) },
        false => Shape::point(pair),
    };
    Ok(parse(&text, sizes).map_err(|cause| Error::file(path, cause))?.into_iter().map(shape).collect())
}

/// One picture's landmarks, in the file's order. The picture's `size` is asked for only if they are shares of it.
pub fn read_landmarks_of(path: &Path, size: impl FnOnce() -> Result<UVec2>) -> Result<Vec<PixelPoint>> {
    let text = text::read(path)?;
    let are_shares = landmark_entries(&text).and_then(|(entries, _)| are_in_shares(&entries));
    let size = (are_shares == Ok(true)).then(size).transpose()?;
    let places = Landmarks::parse(&text, size).map_err(|cause| Error::file(path, cause))?.places;
    let lack =
        |number: usize| Error::file(path, format!("its landmark {number} is marked as not found, and all are needed"));
    places.into_iter().zip(1..).map(|(place, number)| place.ok_or_else(|| lack(number))).collect()
}

/// Pairs the landmarks of two pictures: by their names if they have the same ones, and else in their order. The
/// warnings say what was left out.
pub fn read_landmark_pairs([from, to]: [&Path; 2], sizes: Sizes) -> Result<(Vec<GuidePair<PixelPoint>>, Vec<String>)> {
    let first = Landmarks::read(from, sizes.map(|sizes| sizes.from))?;
    let second = Landmarks::read(to, sizes.map(|sizes| sizes.to))?;
    let (wanted, found) = (first.places.len(), second.places.len());
    if found != wanted {
        return Err(Error::file(to, format!("it has {found} points, but {} has {wanted}", from.display())));
    }
    let (mut pairs, mut lacking) = (Vec::new(), [0; 2]);
    for (own, other) in first.places.iter().copied().zip(second.in_order_of(&first).unwrap_or(second.places)) {
        let in_corner = [own, other].map(|place| place.is_some_and(is_in_corner));
        let ends = [0, 1].map(|side| [own, other][side].filter(|_| !in_corner[side] || in_corner[1 - side]));
        pairs.extend(ends[0].zip(ends[1]).map(|(from, to)| GuidePair { from, to }));
        lacking = [0, 1].map(|side| lacking[side] + usize::from(ends[side].is_none()));
    }
    let warning = |(path, count): (&Path, usize)| {
        format!(
            "{}: {count} of its {wanted} landmarks are marked as not found, so those pairs are left out",
            path.display()
        )
    };
    Ok((pairs, [from, to].into_iter().zip(lacking).filter(|own| own.1 > 0).map(warning).collect()))
}

/// Points replace nothing but other points.
pub fn check_replaceable(path: &Path) -> Result<()> {
    if path.is_file() && !text::read(path).is_ok_and(|text| entries(&text, COLUMNS).is_ok()) {
        return Err(Error::file(path, "this file is not a points file, and is left alone: choose another name"));
    }
    Ok(())
}

pub fn write(path: &Path, points: &[Shape<PixelPoint>]) -> Result<()> {
    check_replaceable(path)?;
    let lines: String = points.iter().flat_map(Shape::pairs).map(line_of).collect();
    let sums: Vec<String> =
        points.iter().filter(|own| own.style.is_suggested()).flat_map(Shape::pairs).map(checksum).collect();
    let suggested = if sums.is_empty() { String::new() } else { format!(" ({SUGGESTED} {})", sums.join(" ")) };
    PendingFile::write_with(path, |file| write!(file, "# {}{suggested}\n{lines}", COLUMNS.join(" ")))
}
