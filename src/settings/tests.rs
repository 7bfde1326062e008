//! The table of controls, and the reference page made from it.

use super::*;

const INTRODUCTION: &str = "# Controls

Generated from `src/settings/table.rs` by `make generated`.

The id names the control in host projects, in `Settings::set` and in `halfway_setup_set`. A switch's flag alone turns
it on; `--flag=off` turns it off. `auto` leaves a control unset. *Repeats* says how much a change makes Halfway
work out again: Input and Solve match the pictures anew, and Render only draws the frame. The defaults are the command's and a
new node's; [older nodes](hosts.md#older-projects) keep theirs, and the libraries start as version 2. A node shows its
commonest controls above the groups. [Hosts](hosts.md#tools-and-buttons) lists its tools and buttons.
";

fn values<T: Table>(control: &Control<T>) -> String {
    match &control.kind {
        Kind::Choice(options) => {
            options.iter().map(|(name, label)| format!("`{name}` ({label})")).collect::<Vec<_>>().join(", ")
        }
        _ => control.accepts(),
    }
}

fn attributes() -> String {
    let row = |control: &Control<Style>| {
        let (Control { id, label, hint, .. }, default) = (control, control.text(&control.default()));
        format!("| {label} | `{id}` | {} | `{default}` | {hint} |\n", values(control))
    };
    let rows: String = ATTRIBUTES.iter().map(row).collect();
    format!(
        "\n## Attributes of a shape\n\nEach [shape](shapes.md) has its own.\n\n\
         | Label | Id | Values | Default | What it does |\n|---|---|---|---|---|\n{rows}"
    )
}

fn row(control: &Control) -> String {
    let values = values(control);
    let (Control { id, label, hint, stage, .. }, flag, default) =
        (control, flag(control.id), control.text(&control.get(&Settings::newest())));
    format!("| {label} | `{id}`, `--{flag}` | {values} | `{default}` | {stage:?} | {hint} |\n")
}

#[test]
fn the_reference_page_is_what_the_table_generates() {
    let section = |group: Group| {
        let rows: String = CONTROLS.iter().filter(|control| control.group == group).map(row).collect();
        let header = "| Label | Id and flag | Values | Default | Repeats | What it does |\n|---|---|---|---|---|---|\n";
        format!("\n## {}\n\n{header}{rows}", group.id_and_label().1)
    };
    let sections: String = Group::ALL
        .into_iter()
        .filter(|group| CONTROLS.iter().any(|control| control.group == *group))
        .map(section)
        .collect();
    crate::generated::check("docs/reference/controls.md", &(INTRODUCTION.to_owned() + &sections + &attributes()));
}

#[test]
fn every_default_is_within_its_range_and_survives_as_text() {
    for control in CONTROLS {
        assert_eq!(control.parse(&control.text(&control.default())), Ok(control.default()), "{}", control.id);
    }
}

#[test]
fn a_hosts_stray_values_cannot_leave_a_control_out_of_range() {
    let mut settings = Settings::default();
    for (id, value) in
        [("stiffness", Value::Number(-3.0)), ("alpha", Value::Number(f64::NAN)), ("view", Value::Choice(99))]
    {
        Settings::control(id).unwrap().set(&mut settings, value);
    }
    assert_eq!(["stiffness", "alpha", "view"].map(|id| settings.get(id).unwrap()), ["0.01", "0.5", "morph"]);
}
