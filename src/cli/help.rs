//! The order of the verbs, and the few flags that each one's `-h` shows. `--help` shows all.

use clap::{Arg, Command};

/// A flag without its dashes or an argument's name, and what `-h` says of it.
type Brief = (&'static str, &'static str);

const FROM: Brief = ("FROM", "A picture, a movie, or frames like name.####.png");
const TO: Brief = ("TO", "The same, to morph into");
const PICTURES: Brief = ("output", "A picture, name.####.png, a GIF or a movie");
const POINTS: Brief = ("points", "Pairs: from_x from_y to_x to_y on each line");
const SETUP: Brief = ("setup", "Controls and shapes, as a node exports them");
const SUBJECT: Brief = ("subject", "Cut the subject out: auto, on or off");
const SIZE: Brief = ("size", "The size of the result");
const FPS: Brief = ("fps", "Frames a second");

/// The most often needed come first.
const VERBS: [(&str, &[Brief]); 15] = [
    (
        "render",
        &[
            FROM,
            TO,
            PICTURES,
            ("alpha", "For a still: 0 is FROM and 1 is TO"),
            ("frames", "Render so many frames from FROM to TO"),
            ("loop", "Go there and back"),
            POINTS,
            SETUP,
            SUBJECT,
            ("view", "Such as mismatch, side-by-side or subject"),
            SIZE,
        ],
    ),
    (
        "cut",
        &[
            ("CLIP", "A movie, or frames like name.####.png"),
            ("output", "A movie, or frames like name.####.png"),
            ("at", "The first frame after a cut [default: all]"),
            ("remove", "Take these frames out, and mend the join"),
            ("frames", "How many frames around each cut change"),
        ],
    ),
    (
        "chain",
        &[
            ("PICTURE", "Pictures or clips, or a .csv list of them"),
            PICTURES,
            ("frames", "The length of each morph"),
            ("hold", "How long each picture stays"),
            ("loop", "End on the first picture again"),
            FPS,
            SIZE,
        ],
    ),
    (
        "blend",
        &[
            ("PICTURE", "One to eight pictures or clips"),
            PICTURES,
            ("weights", "One for each; negative ones exaggerate"),
            ("shape-weights", "The same, for the shape alone"),
            ("color-weights", "The same, for the colour alone"),
            SUBJECT,
            SIZE,
        ],
    ),
    (
        "warp",
        &[
            ("PICTURE", "A picture, a movie, or frames like name.####.png"),
            PICTURES,
            POINTS,
            SETUP,
            ("alpha", "How far the points move, where 1 is all"),
            ("reach", "How far from a point the picture bends"),
            ("subject", "With on, the set stands still"),
        ],
    ),
    ("suggest", &[FROM, TO, ("output", "A points file, for --points"), POINTS, SETUP]),
    ("setup", &[("output", "A .json file"), POINTS, SETUP]),
    (
        "import",
        &[
            ("WORK", "A .nk file, copied nodes or keyframe data, made on FROM"),
            ("TO_WORK", "The same for TO"),
            ("output", "A .json setup"),
            ("setup", "A setup to add the shapes to"),
            ("closed", "What a Roto's closed shapes become"),
            ("size", "The size of the pictures"),
        ],
    ),
    ("track", &[FROM, TO, ("output", "A .json setup"), POINTS, SETUP, ("frame", "The frame that they were placed on")]),
    (
        "solve",
        &[
            FROM,
            TO,
            ("output", "A .flo, or a .hwf for --field"),
            ("frames", "Solve these frames"),
            POINTS,
            SETUP,
            SUBJECT,
        ],
    ),
    (
        "reshape",
        &[
            ("PICTURE", "A portrait"),
            ("output", "The reshaped picture"),
            ("examples", "Portraits, each with a landmark file"),
            ("scores", "A CSV with the columns name and score"),
            ("amount", "How far to go, where 1 is all the way"),
        ],
    ),
    ("model", &[("model", "Put them in this folder"), ("subject", "Only the model for cutting out subjects")]),
    ("devices", &[]),
    ("check", &[("device", "A number or a name from `halfway devices`")]),
    ("bench", &[FROM, TO, ("json", "Print one JSON object"), SIZE, SUBJECT]),
];

fn shortened(verb: Command, briefs: &'static [Brief]) -> Command {
    let shorten = |arg: Arg| {
        let name = arg.get_long().unwrap_or(arg.get_id().as_str());
        let Some(index) = briefs.iter().position(|(own, _)| *own == name) else {
            let later = arg.get_display_order() + briefs.len();
            return arg.hide_short_help(true).display_order(later);
        };
        let whole = arg.get_help().cloned().unwrap_or_default();
        let arg = arg.long_help(whole).help(briefs[index].1).display_order(index);
        if arg.is_positional() { arg } else { arg.help_heading(None) }
    };
    verb.mut_args(shorten)
}

/// `verbs` may come in any order.
pub fn arranged(verbs: impl IntoIterator<Item = Command>) -> impl Iterator<Item = Command> {
    verbs.into_iter().map(|verb| {
        let rank = VERBS.iter().position(|(name, _)| *name == verb.get_name()).expect("every verb is in the table");
        shortened(verb, VERBS[rank].1).display_order(rank)
    })
}
