//! Reading a setup file. A fault in its syntax is named by line and column, and any other by its path in the JSON.

use glam::DVec2;
use serde_json::{Map, Value as Json};

use super::{Keyframe, Keys, Setup, TRACKED, VERSION, VERSION_KEY};
use crate::guide::text::plain_json;
use crate::guide::{GuidePair, Shape, Side, check_count};
use crate::settings::{Control, Kind, Settings, Style, Table, Value};

#[derive(Debug, thiserror::Error)]
pub enum SetupFault {
    #[error("{0}")]
    Here(String),
    #[error("{0}: {1}")]
    Within(String, String),
}

impl From<String> for SetupFault {
    fn from(cause: String) -> Self {
        Self::Here(cause)
    }
}

type Result<T> = std::result::Result<T, SetupFault>;

/// Puts the place before a fault's cause, or before the place within it.
fn within<T>(place: impl std::fmt::Display, result: Result<T>) -> Result<T> {
    result.map_err(|fault| match fault {
        SetupFault::Here(cause) => SetupFault::Within(place.to_string(), cause),
        SetupFault::Within(inner, cause) => SetupFault::Within(format!("{place}{inner}"), cause),
    })
}

fn is_not(json: &Json, wanted: &str) -> SetupFault {
    let text = json.to_string();
    let shown: String = text.chars().take(40).collect();
    format!("{shown}{} is not {wanted}", if shown.len() < text.len() { "…" } else { "" }).into()
}

fn object(json: &Json) -> Result<&Map<String, Json>> {
    json.as_object().ok_or_else(|| is_not(json, "an object in { }"))
}

fn list<T>(json: &Json, read: impl Fn(&Json) -> Result<T>) -> Result<Vec<T>> {
    let items = json.as_array().ok_or_else(|| is_not(json, "a list in [ ]"))?;
    items.iter().enumerate().map(|(index, item)| within(format_args!("[{index}]"), read(item))).collect()
}

fn keys<T>(json: &Json, read: impl Fn(&Json) -> Result<T>) -> Result<Keys<T>> {
    let Some(frames) = json.as_object() else { return read(json).map(Keys::Still) };
    let key = |(name, json): (&String, &Json)| {
        let frame = name.trim().parse::<f64>().ok().filter(|frame| frame.abs() <= 1e7);
        let frame = frame.ok_or_else(|| format!("\"{name}\" is not a frame number"))?;
        let untagged = json.as_array().and_then(|items| items.strip_suffix(&[Json::from(TRACKED)])).map(Json::from);
        let value = within(format_args!(".\"{name}\""), read(untagged.as_ref().unwrap_or(json)))?;
        Ok(Keyframe { frame, value, tracked: untagged.is_some() })
    };
    let mut keys = frames.iter().map(key).collect::<Result<Vec<Keyframe<T>>>>()?;
    keys.sort_by(|first, second| first.frame.total_cmp(&second.frame));
    match keys.windows(2).find(|pair| pair[0].frame == pair[1].frame) {
        Some(pair) => Err(format!("frame {} has two keyframes", pair[0].frame).into()),
        None if keys.is_empty() => Err("it has no keyframes".to_owned().into()),
        None => Ok(Keys::Moving(keys)),
    }
}

fn value<T: Table>(control: &Control<T>, json: &Json) -> Result<Value> {
    match json {
        Json::String(text) => Ok(control.parse(text)?),
        Json::Number(_) | Json::Bool(_) => Ok(control.parse(&json.to_string())?),
        _ => Err(is_not(json, &control.accepts())),
    }
}

fn read_control(setup: &mut Setup, id: &str, json: &Json) -> Result<()> {
    let control = Settings::control(id).map_err(|error| error.to_string())?;
    if json.is_object() && matches!(control.kind, Kind::Number { .. }) {
        let number = |json: &Json| match value(control, json)? {
            Value::Number(number) => Ok(number),
            _ => Err(is_not(json, "a number")),
        };
        setup.keyed.push((control.id, keys(json, number)?));
    } else {
        setup.set(control, value(control, json)?);
    }
    Ok(())
}

fn place(json: &Json) -> Result<DVec2> {
    let numbers = json.as_array().and_then(|items| items.iter().map(Json::as_f64).collect::<Option<Vec<f64>>>());
    match numbers.as_deref() {
        Some(&[x, y]) => Ok(DVec2::new(x, y)),
        _ => Err(is_not(json, "a place like [120, 45.5]")),
    }
}

fn shape(json: &Json) -> Result<Shape<Keys<DVec2>>> {
    let members = object(json)?;
    let set = |style: &mut Style, id: &str, json: &Json| {
        let control = Style::control(id).map_err(|error| error.to_string())?;
        control.set(style, within(format_args!(".{id}"), value(control, json))?);
        Ok::<(), SetupFault>(())
    };
    let mut style = Style::default();
    set(&mut style, "kind", members.get("kind").ok_or("it has no \"kind\"".to_owned())?)?;
    style = Style::of(style.kind);
    for (id, json) in members.iter().filter(|(id, _)| !["from", "to"].contains(&id.as_str())) {
        set(&mut style, id, json)?;
    }
    let places = GuidePair::try_from_fn(|side| {
        let name = if side == Side::From { "from" } else { "to" };
        let read = |json: &Json| within(format_args!(".{name}"), list(json, |json| keys(json, place)));
        members.get(name).map_or(Ok(Vec::new()), read)
    })?;
    Shape::new(style, places).map_err(|error| error.to_string().into())
}

pub fn parse(text: &str) -> Result<Setup> {
    let json = serde_json::from_str(text).or_else(|_| serde_json::from_str(&plain_json(text)));
    let json: Json = json.map_err(|error| format!("it is not a setup file in JSON: {error}"))?;
    let version =
        json.get(VERSION_KEY).ok_or_else(|| format!("it is not a setup file: it has no \"{VERSION_KEY}\""))?;
    let mut setup = Setup::default();
    match version.as_f64().filter(|number| number.fract() == 0.0).map(|number| number as u64) {
        Some(1) => setup.settings = Settings::of_first_release(),
        Some(2) => {}
        Some(VERSION) => setup.settings = Settings::newest(),
        Some(newer @ 1..) => {
            return Err(format!(
                "its format is version {newer}, and this Halfway reads up to {VERSION}: update Halfway"
            )
            .into());
        }
        _ => return within(VERSION_KEY, Err(is_not(version, "a version number"))),
    }
    for (name, json) in object(&json)? {
        match name.as_str() {
            "controls" => {
                for (id, json) in within(name, object(json))? {
                    within(format_args!("controls.{id}"), read_control(&mut setup, id, json))?;
                }
            }
            "shapes" => setup.shapes = within(name, list(json, shape))?,
            VERSION_KEY => {}
            _ => return Err(format!("\"{name}\" is not part of a setup, which has \"controls\" and \"shapes\"").into()),
        }
    }
    check_count(&setup.shapes).map_err(|error| error.to_string())?;
    Ok(setup)
}
