//! Holds this version to what each release stored and promised. A folder in `tests/fixtures` is never changed.

use std::path::{Path, PathBuf};

use glam::DVec2;
use serde_json::Value;

use crate::c_interface::compiled_against;
use crate::command::Desk;
use crate::common::process::{ROOT, output_of};
use crate::host::node::{Request, WHOLE};
use crate::host::params::Setting;
use crate::host::personality::*;
use crate::host::{BLEND, FIRST_BLEND, FIRST_MORPH, Host, MORPH, THIRD_BLEND, THIRD_MORPH, native};
use crate::model_file::bare;
use crate::plugin::scene;

fn releases() -> Vec<PathBuf> {
    let folders: Vec<PathBuf> =
        Path::new(ROOT).join("tests/fixtures").read_dir().unwrap().map(|own| own.unwrap().path()).collect();
    assert!(!folders.is_empty());
    folders
}

fn json_in(path: &Path) -> Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

/// Whether `today` has all that `kept` has. Objects may have gained members.
#[track_caller]
fn check_holds(today: &Value, kept: &Value, place: &str) {
    match (today, kept) {
        (_, Value::Object(members)) => {
            members.iter().for_each(|(name, kept)| check_holds(&today[name], kept, &format!("{place}.{name}")))
        }
        (Value::Array(own), Value::Array(kept)) if own.len() == kept.len() => {
            own.iter().zip(kept).for_each(|(own, kept)| check_holds(own, kept, place));
        }
        (Value::Number(own), Value::Number(kept)) => {
            assert!((own.as_f64().unwrap() - kept.as_f64().unwrap()).abs() < 1e-9, "{place}")
        }
        _ => assert_eq!(today, kept, "{place}"),
    }
}

/// Both are setup files, of which the first may be of a later format.
#[track_caller]
pub fn check_same_setup(today: &Path, kept: &Path) {
    let (today, kept) = (json_in(today), json_in(kept));
    // Release 0.1 had no such control, and must go on without the model.
    assert!(kept["halfwaySetup"] != 1 || today["controls"]["meaning"] == "off");
    assert!(kept["halfwaySetup"].as_u64() > Some(2) || today["controls"]["subject"] == "off");
    ["controls", "shapes"].into_iter().for_each(|part| check_holds(&today[part], &kept[part], part));
}

/// One line for each clip, parameter, option and flag. Of the pairs, only the first and the last.
fn surface() -> Vec<String> {
    let mut lines = Vec::new();
    let effects = [FIRST_MORPH, FIRST_BLEND, MORPH, BLEND, THIRD_MORPH, THIRD_BLEND].into_iter();
    for (effect, contexts) in effects.zip([NATRON.contexts, &[GENERAL]].into_iter().cycle()) {
        let host = Host::load_effect(NATRON, effect);
        let id = host.plugin_id.clone() + &format!("@{}", host.major_version).replace("@1", "");
        for context in contexts {
            let (node, place) = (host.describe(context), format!("{id} {}", &context[21..]));
            lines.extend(node.clips.lock().unwrap().iter().map(|clip| format!("{place} clip {}", clip.name)));
            for param in node.params.lock().unwrap().iter().filter(|param| param.kind() != "Group") {
                let (name, props) = (&param.name, &param.props);
                let pair: String = name.strip_prefix("point").unwrap_or("").matches(char::is_numeric).collect();
                if ["", "1", "256"].contains(&pair.as_str()) {
                    let default = props.all("OfxParamPropDefault");
                    lines.push(format!("{place} {name} {} {default:?}", param.kind()));
                    let options = props.texts("OfxParamPropChoiceOption").into_iter().enumerate();
                    lines.extend(options.map(|(index, label)| format!("{id} {name} option {index} {label}")));
                }
            }
        }
    }
    let desk = Desk::new("surface");
    let overview = desk.run("--help");
    let listed = overview.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    for verb in
        listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).filter(|verb| !["", "help"].contains(verb))
    {
        let help = desk.run(&format!("{verb} --help"));
        let flags = help.lines().filter(|line| line.starts_with("  -") || line.starts_with("      --"));
        let flags = flags.filter_map(|line| line.split([' ', '[']).find(|word| word.starts_with("--")));
        lines.extend(flags.map(|flag| format!("halfway {verb} {flag}")));
    }
    lines.sort();
    lines.dedup();
    lines
}

#[test]
fn every_released_clip_parameter_default_option_and_flag_is_still_there() {
    let today = surface();
    // The next release starts its own fixture from this.
    std::fs::write(Path::new(env!("CARGO_TARGET_TMPDIR")).join("surface.txt"), today.join("\n") + "\n").unwrap();
    for release in releases() {
        let kept = std::fs::read_to_string(release.join("surface.txt")).unwrap();
        // No project stores the status, so its first words are a message and not a default.
        let promised = |line: &str| line.split_inclusive(" status String").next().unwrap().to_owned();
        let today: Vec<String> = today.iter().map(|line| promised(line)).collect();
        let lost: Vec<&str> = kept.lines().filter(|line| !today.contains(&promised(line))).collect();
        assert!(kept.lines().count() > 500 && lost.is_empty(), "{lost:#?}");
    }
}

#[test]
fn a_released_setup_opens_whole_and_its_saved_field_gives_the_same_map() {
    for release in releases() {
        let desk = Desk::new("released");
        for name in ["from.png", "to.png", "setup.json", "field.hwf", "map.exr"] {
            desk.write(name, std::fs::read(release.join(name)).unwrap());
        }
        desk.run("setup --setup setup.json -o again.json");
        check_same_setup(&desk.0.join("again.json"), &release.join("setup.json"));
        desk.run("render from.png to.png --setup setup.json --frame 3 --shape-rate 0 --view stmap-to -o again.exr");
        assert!(desk.raster("again.exr").mean_difference(&desk.raster("map.exr")) < 1e-3);
        desk.run("render from.png to.png --setup setup.json --frame 3 -o solved.png");
        assert!(desk.raster("solved.png").bright_spot().0.distance(DVec2::new(50.0, 30.0)) < 1.0);
        desk.run("render from.png to.png --setup setup.json --frame 3 --field field.hwf --shape-rate 0 --view stmap-to -o today.exr");
        assert!(desk.raster("today.exr").mean_difference(&desk.raster("map.exr")) < 1e-3);
    }
}

#[test]
fn a_released_warp_of_one_picture_gives_the_same_map() {
    let with_warps: Vec<PathBuf> = releases().into_iter().filter(|release| !release.ends_with("0.1")).collect();
    assert!(!with_warps.is_empty());
    for release in with_warps {
        let desk = Desk::new("released-warp");
        for name in ["from.png", "warp.json", "warp-map.exr"] {
            desk.write(name, std::fs::read(release.join(name)).unwrap());
        }
        desk.run("warp from.png --setup warp.json --view stmap-from -o today.exr");
        assert!(desk.raster("today.exr").largest_difference(&desk.raster("warp-map.exr")) < 1e-3);
    }
}

#[test]
fn a_released_field_with_found_mattes_draws_the_same_subject_without_a_model() {
    let with_mattes: Vec<PathBuf> = releases().into_iter().filter(|own| own.join("subject.hwf").exists()).collect();
    assert!(!with_mattes.is_empty());
    for release in with_mattes {
        let desk = Desk::new("released-subject");
        for name in ["cat.png", "fox.png", "subject.json", "subject.hwf", "subject.png"] {
            desk.write(name, std::fs::read(release.join(name)).unwrap());
        }
        output_of(&mut bare(&desk, "render cat.png fox.png --setup subject.json --field subject.hwf -o today.png"));
        assert!(desk.raster("today.png").mean_difference(&desk.raster("subject.png")) < 2e-3);
    }
}

fn setting(saved: &Value) -> Setting {
    let (numbers, text, keys): (_, String, _) = serde_json::from_value(saved.clone()).unwrap();
    Setting { numbers, text: std::ffi::CString::new(text).unwrap(), keys }
}

#[test]
fn a_released_projects_values_mean_what_they_meant() {
    for release in releases() {
        let older = [("0.1", FIRST_MORPH), ("0.2", MORPH)].into_iter().find(|(name, _)| release.ends_with(name));
        let host = Host::load_effect(NATRON, older.map_or(THIRD_MORPH, |(_, effect)| effect));
        let project = json_in(&release.join("project.json"));
        let saved: Vec<_> =
            project.as_object().unwrap().iter().map(|(name, saved)| (name.clone(), setting(saved))).collect();
        let (node, exported) = (host.reopen(GENERAL, &saved), native::folder().join("released.json"));
        node.connect("SourceFrom", Some(scene::footage(0)));
        node.connect("SourceTo", Some(scene::footage(1)));
        let disc = scene::disc_in(&node.render(Request { time: 3.0, ..WHOLE }), 1.0);
        assert!(disc.distance(scene::ENDS[0].midpoint(scene::ENDS[1])) < 1.0, "{disc}");
        node.set_text("setupFile", exported.to_str().unwrap());
        node.press("exportSetup");
        check_same_setup(&exported, &release.join("project-as-setup.json"));
    }
}

#[test]
fn a_program_built_against_a_released_header_runs_on_todays_library() {
    for release in releases() {
        let (folder, source) = (release.to_str().unwrap(), release.join("program.c"));
        for include in [folder, "include"] {
            let mut program = compiled_against(include, source.to_str().unwrap(), &[]);
            assert_eq!(output_of(program.current_dir(Desk::new("released-c").0)), "every promise holds\n");
        }
    }
}
