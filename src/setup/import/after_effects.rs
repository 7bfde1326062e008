//! The keyframe data that After Effects copies, and that Mocha, Blender and other trackers export.

use std::rc::Rc;

use glam::{DVec2, UVec2};

use super::Work;
use super::channel::{ChannelKey, Ease, KeyedChannel};
use super::figure::{ImportedFigure, Place, Transform, still};
use super::notes::Remarks;
use crate::guide::MOST_POINTS;
use crate::guide::table::numbers::number;

const END: &str = "End of Keyframe Data";
/// What a motion tracker keeps beside a point's places.
const TRACKER_SETTINGS: [&str; 5] =
    ["Feature Size", "Search Offset", "Search Size", "Confidence", "Attach Point Offset"];

type Result<T> = std::result::Result<T, String>;

fn is_title(line: &str) -> bool {
    line.starts_with("Adobe After Effects") && line.ends_with("Keyframe Data")
}

pub fn is_keyframe_data(text: &str) -> bool {
    text.lines().map(str::trim).find(|line| !line.is_empty()).is_some_and(is_title)
}

/// Tabs part them, or the runs of spaces that a web page has made of tabs.
fn fields(line: &str) -> Vec<&str> {
    line.split('\t').flat_map(|field| field.split("  ")).map(str::trim).filter(|field| !field.is_empty()).collect()
}

/// One property's table.
struct Property<'a> {
    /// Such as Effects, Corner Pin #1, Upper Left #2.
    path: Vec<&'a str>,
    is_place: bool,
    /// One without keys has one row, whose frame is blank.
    is_still: bool,
    /// Each with its line's number.
    rows: Vec<(&'a str, usize)>,
}

impl Property<'_> {
    fn is(&self, name: &str) -> bool {
        // Version 5 has "Position Transform Effect Parameter #2".
        self.path == [name] || self.path == ["Transform", name] || self.path.starts_with(&[name, "Transform"])
    }

    /// Its first columns, times a `factor`.
    fn channels<const N: usize>(&self, first_frame: f64, factor: f64) -> Result<[KeyedChannel; N]> {
        let mut columns: [Vec<ChannelKey>; N] = std::array::from_fn(|_| Vec::new());
        for (text, line) in &self.rows {
            let frame = self.is_still.then_some(Some(0.0));
            let numbers: Option<Vec<f64>> = frame.into_iter().chain(text.split_whitespace().map(number)).collect();
            let numbers = numbers.filter(|numbers| numbers.len() > N);
            let numbers = numbers.ok_or_else(|| format!("line {line} is not a frame and {N} or more numbers"))?;
            for (keys, value) in columns.iter_mut().zip(&numbers[1..]) {
                keys.push(ChannelKey { frame: numbers[0] + first_frame, value: value * factor, ease: Ease::Linear });
            }
        }
        Ok(columns.map(|keys| KeyedChannel::new(keys).unwrap_or(0.0.into())))
    }
}

/// The properties of one layer.
struct LayerProperties<'a> {
    properties: Vec<Property<'a>>,
    first_frame: f64,
}

impl LayerProperties<'_> {
    fn channels<const N: usize>(&self, name: &str, factor: f64) -> Result<Option<[KeyedChannel; N]>> {
        let property = self.properties.iter().find(|property| property.is(name));
        property.map(|property| property.channels(self.first_frame, factor)).transpose()
    }

    fn position(&self) -> Result<Option<Place>> {
        let apart = self.channels("X Position", 1.0)?.zip(self.channels("Y Position", 1.0)?);
        Ok(self.channels("Position", 1.0)?.or(apart.map(|([x], [y])| [x, y])))
    }

    /// What takes an effect's points from the layer into the composition.
    fn transforms(&self, size: DVec2) -> Result<Vec<Rc<Transform>>> {
        let rows = |name: &str| {
            let property = self.properties.iter().find(|property| property.is(name))?;
            Some(property.rows.iter().map(|(text, _)| text.trim()).collect::<Vec<&str>>())
        };
        // A tracker writes its track as both, beside corners that are already in place.
        let is_track = rows("Anchor Point").is_some() && rows("Anchor Point") == rows("Position");
        let Some(shift) = self.position()?.filter(|_| !is_track) else { return Ok(Vec::new()) };
        let anchor = self.channels("Anchor Point", -1.0)?.unwrap_or(still(-size / 2.0));
        let scale = self.channels("Scale", 0.01)?.unwrap_or(still(DVec2::ONE));
        let [degrees] = self.channels("Rotation", 1.0)?.unwrap_or([0.0.into()]);
        let placed = Transform { scale, degrees, shift, ..Transform::default() };
        Ok(vec![Rc::new(Transform { shift: anchor, ..Transform::default() }), Rc::new(placed)])
    }

    /// Adds its points, and returns whether any of them counts in the pixels of the layer's own picture.
    fn add_to(&self, figures: &mut Vec<ImportedFigure>, size: DVec2, notes: &mut Remarks) -> Result<bool> {
        let (start, transforms) = (figures.len(), self.transforms(size)?);
        let (mut is_moved, mut is_own, mut rest) = (false, false, Vec::new());
        for property in &self.properties {
            let Some((last, group)) = property.path.split_last() else { continue };
            let is_attach_point = |other: &Property| other.path.split_last() == Some((&"Attach Point", group));
            let is_tracker = group.first() == Some(&"Motion Trackers");
            let name = match () {
                () if property.path.iter().any(|part| part.contains("mocha shape")) => {
                    let remark = "left out, since Mocha does not publish their format (export them as a Nuke Roto)";
                    notes.add(remark, &group.join(" "));
                    continue;
                }
                () if is_tracker && TRACKER_SETTINGS.contains(last) => continue,
                () if is_tracker && *last == "Feature Center" && self.properties.iter().any(is_attach_point) => {
                    continue;
                }
                () if is_tracker && property.is_place => group[1..].join(" "),
                () if property.is_place && group.len() > 1 && !property.is("Position") => property.path[1..].join(" "),
                // Some exporters put spaces for the tabs.
                () if property.is_place && property.path[0].starts_with("Effects ") => property.path.join(" "),
                () => {
                    rest.push(property);
                    continue;
                }
            };
            let transforms = if is_tracker { Vec::new() } else { transforms.clone() };
            (is_moved, is_own) = (is_moved || !transforms.is_empty(), is_own || transforms.is_empty());
            figures.push(ImportedFigure {
                transforms,
                ..ImportedFigure::point(name, property.channels(self.first_frame, 1.0)?)
            });
        }
        let mut used = if is_moved { vec!["Scale", "Rotation"] } else { Vec::new() };
        if figures.len() == start {
            let place = self.position()?.or(self.channels("Anchor Point", 1.0)?);
            figures.extend(place.map(|place| ImportedFigure::point("Position".to_owned(), place)));
            is_moved = figures.len() > start;
        }
        used.extend(["Position", "X Position", "Y Position", "Anchor Point"].iter().filter(|_| is_moved));
        for property in rest.iter().filter(|property| !used.iter().any(|name| property.is(name))) {
            notes.add("properties left out", &property.path.join(" "));
        }
        Ok(is_own)
    }
}

pub fn read(text: &str, first_frame: f64, notes: &mut Remarks) -> Result<Work> {
    let lines = text.lines().zip(1..).filter(|(text, _)| !text.trim().is_empty());
    if let Some((_, line)) = lines.clone().last().filter(|(text, _)| text.trim() != END) {
        return Err(format!("it is cut off at line {line}, before \"{END}\""));
    }
    let (mut work, mut size) = (Work::default(), DVec2::ZERO);
    let (mut layer, mut heading) = (LayerProperties { properties: Vec::new(), first_frame }, Vec::new());
    let mut lines = lines.peekable();
    while let Some((text, line)) = lines.next() {
        let content = text.trim();
        let value = |name: &str| content.strip_prefix(name).and_then(|value| number(value.trim()));
        size = DVec2::new(value("Source Width").unwrap_or(size.x), value("Source Height").unwrap_or(size.y));
        let is_row =
            |(text, _): &(&str, usize)| text.trim().starts_with(|first: char| first.is_numeric() || first == '-');
        match content.split_whitespace().collect::<Vec<&str>>().as_slice() {
            _ if content == END || content == "Layer" => {
                if layer.add_to(&mut work.figures, size, notes)? {
                    work.size = Some(size.as_uvec2()).filter(|size| size.cmpgt(UVec2::ONE).all());
                }
                layer.properties.clear();
            }
            ["Expression", "Data"] => {
                lines.find(|(text, _)| text.trim() == "End of Expression Data");
                notes.add("expressions are not followed, and the keys under them are used", &heading.join(" "));
            }
            ["Frame", units @ ..] => {
                let is_place =
                    units.len() > 3 && [units[0], units[2]] == ["X", "Y"] && units[1].starts_with(['p', 'P']);
                let is_place = is_place && !units[1].eq_ignore_ascii_case("percent");
                let rows: Vec<(&str, usize)> = std::iter::from_fn(|| lines.next_if(is_row)).collect();
                let indent = |text: &str| text.len() - text.trim_start().len();
                let is_still = matches!(rows[..], [(row, _)] if indent(row) >= 2 * indent(text).max(1));
                let property = Property { path: heading.clone(), is_place, is_still, rows };
                layer.properties.extend(Some(property).filter(|property| !property.rows.is_empty()));
            }
            _ if is_row(&(text, line)) => return Err(format!("line {line} has numbers that belong to no table")),
            _ => heading = fields(text),
        }
        if layer.properties.len() + work.figures.len() > MOST_POINTS {
            return Err(format!("it has more properties than the limit of {MOST_POINTS}"));
        }
    }
    Ok(work)
}
