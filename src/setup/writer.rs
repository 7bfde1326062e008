//! Writing a setup file, with a line for each control and each list of points, so that it reads and merges well.

use glam::DVec2;

use super::{Keyframe, Keys, Setup, TRACKED, VERSION, VERSION_KEY};
use crate::guide::{Shape, Side};
use crate::settings::{CONTROLS, Control, Table, Value};

fn keys<T: Copy>(keys: &Keys<T>, text: impl Fn(T) -> String) -> String {
    match keys {
        Keys::Still(value) => text(*value),
        Keys::Moving(keys) => {
            let member = |key: &Keyframe<T>| {
                let tag = if key.tracked { format!(", \"{TRACKED}\"]") } else { "]".to_owned() };
                format!("\"{}\": {}", key.frame, text(key.value).replace(']', &tag))
            };
            let members: Vec<String> = keys.iter().map(member).collect();
            format!("{{{}}}", members.join(", "))
        }
    }
}

fn member<T: Table>(control: &Control<T>, value: &Value) -> String {
    let id = control.id;
    match value {
        Value::Number(number) => format!("\"{id}\": {number}"),
        Value::Switch(on) => format!("\"{id}\": {on}"),
        _ => format!("\"{id}\": \"{}\"", control.text(value)),
    }
}

fn shape(shape: &Shape<Keys<DVec2>>) -> String {
    let style: Vec<String> = shape.style.stated().map(|(control, value)| member(control, &value)).collect();
    let line = |side: Side| {
        let places = shape.places[side].iter().map(|place| keys(place, |DVec2 { x, y }| format!("[{x}, {y}]")));
        let name = if side == Side::From { "from" } else { "to" };
        format!(",\n     \"{name}\": [{}]", places.collect::<Vec<String>>().join(", "))
    };
    format!("\n    {{{}{}}}", style.join(", "), shape.sides().map(line).collect::<String>())
}

pub fn text(setup: &Setup) -> String {
    let settings = setup.settings.clone().requiring_model();
    let control = |control: &Control| match setup.keys_of(control.id) {
        Some(keyed) => format!("\n    \"{}\": {}", control.id, keys(keyed, |number| number.to_string())),
        None => format!("\n    {}", member(control, &control.get(&settings))),
    };
    let controls = CONTROLS.iter().map(control).collect::<Vec<String>>().join(",");
    let shapes = setup.shapes.iter().map(shape).collect::<Vec<String>>().join(",");
    format!(
        "{{\n  \"{VERSION_KEY}\": {VERSION},\n  \"controls\": {{{controls}\n  }},\n  \"shapes\": [{shapes}\n  ]\n}}\n"
    )
}
