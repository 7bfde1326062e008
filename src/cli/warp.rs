//! `halfway warp`: `render` with one picture, which its guides bend.

use clap::{ArgMatches, Command};

use super::arguments::{self, control_flag};
use super::report;
use crate::error::{Error, Result};
use crate::guide::text;
use crate::morph::Matte;
use crate::settings::{CONTROLS, OF_ONE_PICTURE, Settings, Subject, Warp};
use crate::setup::Setup;

/// The command also fits the picture to --size, and reads its effect mask from a file.
const FOR_FILES: [&str; 2] = ["fit", "maskChannel"];

/// From a command that has the picture, the guides and the frames.
pub fn command(command: Command) -> Command {
    let controls =
        CONTROLS.iter().filter(|control| OF_ONE_PICTURE.contains(&control.id) || FOR_FILES.contains(&control.id));
    command
        .arg(arguments::file(
            Matte::Effect.id_and_hint().0,
            "White where the warp shows, and black where the picture is left alone",
        ))
        .arg(arguments::file(Matte::LayersFrom.id_and_hint().0, "A matte of what to warp, while the rest stands still"))
        .args(controls.map(control_flag))
        .mut_arg("FROM", |arg| {
            arg.value_name("PICTURE").help("A picture, a movie, or numbered frames like name.####.png")
        })
        .mut_arg("alpha", |arg| {
            arg.help("How much of the move: 0 is the picture as it came, and -1 is the other way [default 1]")
        })
        .mut_arg("warp", |arg| arg.hide(true))
}

/// A setup that was written by hand may leave it out. One that Halfway wrote for a morph states the usual half.
fn states_amount(matches: &ArgMatches) -> Result<bool> {
    let setup = arguments::path(matches, "setup").map(|path| text::read(path)).transpose()?;
    let json = setup.and_then(|own| serde_json::from_str::<serde_json::Value>(&text::plain_json(&own)).ok());
    let controls = &json.unwrap_or_default()["controls"];
    let is_of_morph = !controls["warp"].is_null() && controls["warp"] != "local";
    let is_unchosen = controls["alpha"].is_null() || (is_of_morph && controls["alpha"] == Settings::default().alpha);
    Ok(matches.contains_id("alpha") || !is_unchosen)
}

/// Makes the setup one for a single picture.
pub fn direct(setup: &mut Setup, matches: &ArgMatches) -> Result<()> {
    if !setup.shapes.iter().any(|shape| shape.style.is_guide()) {
        return Err(Error::Invalid("there is nothing to warp the picture by: give --points or --setup".to_owned()));
    }
    if matches.contains_id("warp") && !setup.settings.is_one_picture() {
        report::warn("--warp is left out, since the other warps need two pictures");
    }
    if matches.contains_id(Matte::LayersFrom.id_and_hint().0) && !matches.contains_id("subject") {
        setup.settings.subject = Subject::On;
    }
    let alpha = if states_amount(matches)? { setup.settings.alpha } else { 1.0 };
    setup.settings = Settings { warp: Warp::Local, alpha, ..setup.settings.clone() };
    Ok(())
}
