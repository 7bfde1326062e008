//! `halfway reshape`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use super::arguments::{self, file, flag, number_in, required};
use super::framing::Framing;
use super::output::Output;
use super::protected::Protected;
use super::scene::Scene;
use super::{interrupt, list, model, report};
use crate::error::{Error, Result};
use crate::guide::{GuidePair, Shape, points_file};
use crate::morph::{Engine, Source};
use crate::picture::PixelPoint;
use crate::picture::file::Still;
use crate::reshape::{self, FacePart, Method, Request, Reshaping};
use crate::settings::{CONTROLS, Settings, Warp};

/// The controls of the match that finds landmarks, and of the warp.
const OWN_CONTROLS: [&str; 5] = ["meaning", "quality", "inputEncoding", "reach", "filter"];

fn one_of<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let named = move |text: String| all.iter().copied().find(|own| name(*own) == text).ok_or("it is unknown");
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(named)
}

pub fn command() -> Command {
    let command =
        Command::new("reshape").about("Reshape a face toward what scored examples show").args_override_self(true);
    let command = command.args([
        Arg::new("PICTURE").required(true).value_parser(value_parser!(PathBuf)).help("A portrait"),
        file("examples", "Portraits, each with a landmark file of the same name").value_name("FOLDER").required(true),
        file("scores", "A CSV with the columns name and score. The face moves toward higher scores").required(true),
        file("landmarks", "The picture's own, in the examples' order [default: carried over from the examples]"),
        flag("method", "NAME", "Toward the nearest examples that score well, or up the slope of a regression")
            .value_parser(one_of(&Method::ALL, Method::name))
            .default_value(Method::Svr.name()),
        flag("amount", "NUMBER", "0 is the picture as it is. Above 1 exaggerates, and below 0 goes the other way")
            .value_parser(number_in(-10.0..=10.0))
            .allow_hyphen_values(true)
            .default_value("1"),
        flag("parts", "PART,…", "Move only these [default: all]")
            .value_parser(one_of(&FacePart::ALL, FacePart::name))
            .value_delimiter(',')
            .action(ArgAction::Append),
        file("points-out", "Write the move as a points file, one row for each landmark"),
    ]);
    let [_, device] = arguments::size_and_device();
    let controls = CONTROLS.iter().filter(|control| OWN_CONTROLS.contains(&control.id));
    // The flags for several frames mean nothing to a still.
    let outputs = arguments::output_flags().map(|flag| match flag.get_id().as_str() {
        "output" => flag.help("The reshaped picture").required(false).required_unless_present("points-out"),
        "depth" => flag.help("8, 10, 12, 16, half or float [default: the picture's, as far as the format allows]"),
        _ => flag.hide(true),
    });
    command.args(outputs).arg(device).args(model::flags()).args(controls.map(arguments::control_flag))
}

/// Also prints the report.
fn plan(engine: &Engine, matches: &ArgMatches, still: &Still) -> Result<Reshaping> {
    let (landmarks, settings) = (matches.get_one::<PathBuf>("landmarks"), list::settings(matches, Settings::default()));
    if landmarks.is_none() {
        model::provide(&engine.models, matches, Some(&settings))?;
    }
    let request = Request {
        picture: Source::new(still.picture.view(), None),
        pixel_aspect: still.tags.aspect(),
        landmarks: landmarks.map(PathBuf::as_path),
        examples: required::<PathBuf>(matches, "examples"),
        scores: required::<PathBuf>(matches, "scores"),
        method: *required(matches, "method"),
        parts: &matches.get_many("parts").map_or(FacePart::ALL.to_vec(), |parts| parts.copied().collect()),
        settings: &settings,
    };
    let reshaping = report::with_bar("Learning", |progress| reshape::plan(engine, &request, progress))?;
    report::print(&format!("{}\n", reshaping.report.findings.join("\n")))?;
    reshaping.report.warnings.iter().for_each(report::warn);
    Ok(reshaping)
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let (path, amount): (&PathBuf, f64) = (required(matches, "PICTURE"), *required(matches, "amount"));
    let (named, members) = (|id: &str| arguments::path(matches, id), list::members(matches)?);
    let [member] = &members[..] else {
        return Err(Error::file(path, "reshape one of its frames, and give the --points-out to `halfway warp`"));
    };
    super::with_engine(matches, |engine| {
        let (clip, frame) = member.at(1.0);
        let still = clip.still(Some(engine), frame)?;
        let mut inputs = list::protected(&members);
        ["scores", "landmarks"].into_iter().filter_map(named).for_each(|file| inputs.add(file));
        let check = |inputs: &Protected| {
            ["output", "points-out"].into_iter().filter_map(named).try_for_each(|own| inputs.check(own))
        };
        check(&inputs)?;
        named("points-out").map(|own| points_file::check_replaceable(own)).transpose()?;
        let Reshaping { pairs, reach, example_files, .. } = plan(engine, matches, &still)?;
        example_files.iter().for_each(|file| inputs.add(file));
        check(&inputs)?;
        let by_amount =
            |pair: &GuidePair<PixelPoint>| GuidePair { to: PixelPoint(pair.from.0.lerp(pair.to.0, amount)), ..*pair };
        let moves: Vec<Shape<PixelPoint>> = pairs.iter().map(by_amount).map(Shape::point).collect();
        let write_points =
            || named("points-out").map_or(Ok(()), |path| interrupt::deferred(|| points_file::write(path, &moves)));
        if named("output").is_none() {
            return write_points();
        }
        let own = list::settings(matches, Settings::default());
        let settings = Settings { warp: Warp::Local, alpha: amount, reach: own.reach.or(reach), ..own };
        let (natural, framing) = (
            list::natural(&members, &settings)?,
            Framing::of(&still, matches)?.with_overscan(clip, &still, settings.view),
        );
        let scene =
            Scene::new(engine, GuidePair::from_fn(|_| (clip, frame)), framing, &natural.tags.profile, settings.fit)?;
        let mut morph = scene.morph(&pairs.into_iter().map(Shape::point).collect::<Vec<_>>());
        morph.settings = settings;
        let unchanged = |_| (amount == 0.0).then(|| scene.pictures.from.path.clone());
        let mut output = Output::new(matches, framing, None, &[])?;
        output.unchanged = &unchanged;
        output.write(&natural, &inputs, &mut |_, target, progress| scene.draw(engine, &morph, target, progress))?;
        write_points()
    })
}
