//! Rows of numbers in JSON, or in the lists that Python and NumPy print.

use jsonc_parser::ast::{Object, Value};
use jsonc_parser::common::Ranged;

use super::header::letters;
use super::{NOT_FOUND, Result, Row, check_length};
use crate::guide::text;

/// Its tree takes many times as much memory.
const LARGEST_MIB: usize = 16;
const SIDES: [[&str; 2]; 4] = [["from", "to"], ["source", "target"], ["source", "destination"], ["src", "dst"]];
/// What a list of places is called, where it stands among other lists.
const LISTS: [&str; 4] = ["points", "pairs", "landmarks", "keypoints"];
const PEOPLE: [&str; 2] = ["people", "annotations"];

/// Whether it opens a list of lists, or an object. A table's rows may be in brackets too.
pub fn is_document(text: &str) -> bool {
    let mut content = text.lines().map(str::trim).filter(|line| !line.starts_with('#')).flat_map(str::chars);
    match [(); 2].map(|()| content.find(|letter| !letter.is_whitespace()).unwrap_or_default()) {
        ['[', next] => "[({]/".contains(next),
        ['{', next] => "\"'/".contains(next) || next.is_alphabetic(),
        ['/', next] => "/*".contains(next) && text.contains('['),
        ['(', _] => text.trim().lines().count() == 1 && text.matches('(').count() > 2,
        _ => false,
    }
}

fn member<'a>(object: &'a Object<'a>, name: &str) -> Option<&'a Value<'a>> {
    object.properties.iter().find(|own| letters(own.name.as_str()) == letters(name)).map(|own| &own.value)
}

fn sides<'a>(object: &'a Object<'a>) -> Option<[&'a Value<'a>; 2]> {
    SIDES.iter().find_map(|[from, to]| Some([member(object, from)?, member(object, to)?]))
}

fn is_nested(value: &Value) -> bool {
    matches!(value, Value::Array(_) | Value::Object(_))
}

fn number(value: &Value) -> Option<f64> {
    let text = value.as_number_lit().map(|number| number.value).or(value.as_string_lit().map(|text| &*text.value))?;
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

/// An x and a y, without any depth.
fn place(value: &Value) -> Option<[f64; 2]> {
    match value {
        Value::Array(list) if (2..=3).contains(&list.elements.len()) => {
            Some([number(&list.elements[0])?, number(&list.elements[1])?])
        }
        Value::Object(object) => Some([number(member(object, "x")?)?, number(member(object, "y")?)?]),
        _ => None,
    }
}

struct JsonReader<'a> {
    names: &'a [&'a str],
    line_ends: Vec<usize>,
}

impl JsonReader<'_> {
    fn line(&self, value: &Value) -> usize {
        self.line_ends.partition_point(|end| *end < value.start()) + 1
    }

    /// The name and the numbers of a value that is one row.
    fn content(&self, value: &Value) -> Option<(Option<String>, Vec<f64>)> {
        let pair =
            |[from, to]: [&Value; 2]| Some([place(from)?, place(to)?].concat()).filter(|_| self.names.len() == 4);
        let text = |value: &Value| value.as_string_lit().map(|text| text.value.to_string());
        match value {
            Value::Object(object) => {
                let named: Option<Vec<f64>> = self.names.iter().map(|name| number(member(object, name)?)).collect();
                Some((member(object, "name").and_then(text), named.or_else(|| pair(sides(object)?))?))
            }
            Value::Array(list) => {
                let name = list.elements.first().filter(|first| number(first).is_none()).and_then(text);
                match &list.elements[usize::from(name.is_some())..] {
                    [from, to] if is_nested(from) => Some((name, pair([from, to])?)),
                    [] => None,
                    numbers => Some((name, numbers.iter().map(number).collect::<Option<_>>()?)),
                }
            }
            Value::NullKeyword(_) if self.names.len() == 2 => Some((None, NOT_FOUND.to_vec())),
            _ => None,
        }
    }

    fn row_at(&self, value: &Value, content: Option<(Option<String>, Vec<f64>)>) -> Result<Row> {
        let (line, wanted) = (self.line(value), self.names.join(" "));
        let (name, numbers) = content.ok_or_else(|| format!("line {line} has an item that is not {wanted}"))?;
        Ok(Row { line, name, numbers: numbers.iter().map(f64::to_string).collect(), ..Row::default() })
    }

    /// Of one flat list. Pose trackers follow each x and y by how sure they are, which is 0 for what they did not find.
    fn flat(&self, value: &Value) -> Option<Vec<Row>> {
        let numbers = value.as_array()?.elements.iter().map(number).collect::<Option<Vec<f64>>>()?;
        let has_sureness =
            numbers.len() % 3 == 0 && numbers.iter().skip(2).step_by(3).all(|own| (0.0..=2.0).contains(own));
        let width = if has_sureness { 3 } else { 2 };
        let row = |own: &[f64]| {
            let place = if own.get(2) == Some(&0.0) { &NOT_FOUND } else { &own[..2] };
            Row { line: self.line(value), numbers: place.iter().map(f64::to_string).collect(), ..Row::default() }
        };
        (self.names.len() == 2 && numbers.len() % width == 0).then(|| numbers.chunks(width).map(row).collect())
    }

    /// Of one person, as OpenPose or COCO has them. None for any other value.
    fn pose(&self, value: &Value) -> Option<Result<Vec<Row>>> {
        let lists = |person: &Value| {
            let members = person.as_object()?.properties.iter();
            let is_wanted =
                |name: String| (name.contains("keypoints") && !name.ends_with("3d")) || LISTS.contains(&&*name);
            let lists: Vec<Vec<Row>> = members
                .filter(|own| is_wanted(letters(own.name.as_str())))
                .filter_map(|own| self.flat(&own.value))
                .collect();
            Some(lists.into_iter().flatten().collect::<Vec<Row>>()).filter(|own| !own.is_empty())
        };
        let listed = value.as_object().and_then(|object| PEOPLE.iter().find_map(|name| member(object, name)));
        let people = listed.unwrap_or(value).as_array().map_or(std::slice::from_ref(value), |own| &own.elements);
        let mut found: Vec<Vec<Row>> = people.iter().filter_map(lists).collect();
        match found.len() {
            0 => listed.filter(|_| people.is_empty()).map(|_| Err("it has found nobody".to_owned())),
            1 => found.pop().map(Ok),
            count => Some(Err(format!("it has the keypoints of {count} people: keep those of one"))),
        }
    }

    fn listed(&self, items: &[Value]) -> Result<Vec<Row>> {
        check_length(items.len())?;
        match items {
            [only] if is_nested(only) && self.content(only).is_none() => self.rows(only),
            _ => items.iter().map(|item| self.row_at(item, self.content(item))).collect(),
        }
    }

    /// Of a list, of a list for each picture, of places by their names, or of an object that holds one of those.
    fn rows(&self, value: &Value) -> Result<Vec<Row>> {
        if let Some(rows) = self.pose(value) {
            return rows;
        }
        let object = match value {
            Value::Array(list) => return self.listed(&list.elements),
            Value::Object(object) => object,
            _ => return self.row_at(value, None).map(|row| vec![row]),
        };
        if let (Some([Value::Array(from), Value::Array(to)]), 4) = (sides(object), self.names.len()) {
            let (line, counts) = (self.line(value), [from, to].map(|list| list.elements.len()));
            if counts[0] != counts[1] {
                return Err(format!("line {line}: its lists have {} and {} points", counts[0], counts[1]));
            }
            let pair = |(from, to): (&Value, &Value)| {
                let numbers = place(from).zip(place(to)).map(|(from, to)| (None, [from, to].concat()));
                self.row_at(if place(from).is_some() { to } else { from }, numbers)
            };
            return from.elements.iter().zip(&to.elements).map(pair).collect();
        }
        let nested: Vec<&Value> = object.properties.iter().map(|own| &own.value).filter(|own| is_nested(own)).collect();
        match (LISTS.iter().find_map(|name| member(object, name)), nested.as_slice()) {
            (Some(list), _) => self.rows(list),
            (None, [only]) if self.content(only).is_none() => self.rows(only),
            _ if member(object, "halfwaySetup").is_some() => Err("it is a setup, not a file of points".to_owned()),
            _ => (object.properties.iter())
                .map(|own| {
                    let named = self.content(&own.value).map(|(_, numbers)| (Some(own.name.as_str().into()), numbers));
                    self.row_at(&own.value, named)
                })
                .collect(),
        }
    }
}

pub fn rows(text: &str, names: &[&str]) -> Result<Vec<Row>> {
    if text.len() > LARGEST_MIB << 20 {
        return Err(format!("it is larger than the limit of {LARGEST_MIB} MiB for points in JSON"));
    }
    // The outer list lets a file have a value on each line.
    let text = format!("[{}\n]", text::plain_json(&text.trim_end().replace('(', "[").replace(')', "]")));
    let parsed = jsonc_parser::parse_to_ast(&text, &Default::default(), &Default::default()).map_err(|error| {
        let (line, last) = (error.line_display(), text.lines().count() - 1);
        match error.range().end + 1 >= text.len() {
            true => format!("line {last}: its JSON is cut off, or its brackets do not match"),
            false => format!("line {line}: its JSON is damaged: {}", error.kind().to_string().to_lowercase()),
        }
    })?;
    let reader = JsonReader { names, line_ends: text.match_indices('\n').map(|(index, _)| index).collect() };
    let rows = parsed.value.map_or(Ok(Vec::new()), |value| reader.rows(&value))?;
    check_length(rows.len()).map(|()| rows)
}
