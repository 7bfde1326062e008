//! What the command prints: progress, warnings and devices.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::Write;
use std::sync::{Mutex, OnceLock};

use indicatif::{ProgressBar, ProgressStyle};

use super::interrupt;
use crate::error::{Error, Result};
use crate::guide::{GuidePair, Side};
use crate::morph::{Engine, Morph, OPPOSITE, Verdict};
use crate::panics::lock;
use crate::picture::Placement;
use crate::progress::Progress;

/// Runs `work` under a progress bar, which shows only on a terminal. A deferred signal stops it.
pub fn with_bar<T>(label: &'static str, work: impl FnOnce(Progress) -> Result<T>) -> Result<T> {
    const STEPS: u64 = 10_000;
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}% {eta}").expect("the template is valid");
    let bar = ProgressBar::new(STEPS).with_style(style).with_message(label);
    let result = work(Progress::new(&|done| {
        bar.set_position((done * STEPS as f32) as u64);
        !interrupt::is_pending()
    }));
    bar.finish_and_clear();
    result
}

/// Unlike `print!`, it does not panic on a closed pipe.
pub fn print(text: &str) -> Result<()> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::Invalid(format!("cannot print: {error}")))
        }
        _ => Ok(()),
    }
}

/// Unlike `eprintln!`, it does not panic on a closed pipe or a full disk.
pub fn complain(text: impl Display) {
    _ = writeln!(std::io::stderr(), "halfway: {text}");
}

/// Once, however often its cause is met.
pub fn warn(text: impl Display) {
    static GIVEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    if lock(&GIVEN).insert(text.to_string()) {
        complain(format_args!("warning: {text}"));
    }
}

/// Warns of what the overlay would mark, and returns whether there was any. FROM's own frame lies at `from`.
pub fn unmet_guides(engine: &Engine, morph: &Morph, from: Placement) -> Result<bool> {
    let unmet = engine.with_stages(morph, None, |stages| stages.survey())?.unmet;
    if let Some(first) = unmet.first() {
        let place = from.to_pixels(morph.canvas.to_canvas(first.from)).0.round();
        let (count, (x, y)) = (unmet.len(), place.into());
        warn(format_args!("the guides are not met at {count} of their places, first near {x}, {y} in FROM"));
    }
    Ok(!unmet.is_empty())
}

/// Lists what the view of the mismatch numbers. Each picture's own frame lies at its `placement`.
pub fn problems(engine: &Engine, morph: &Morph, placements: GuidePair<Placement>) -> Result<()> {
    let problems = engine.with_match(morph, Progress::none(), |stages, progress| stages.problems(progress))?;
    let lines = problems.iter().zip(1..).map(|(problem, number)| {
        let [from, to] = Side::BOTH.map(|side| {
            let place =
                morph.as_flopped(side, placements[side]).to_pixels(morph.canvas.to_canvas(problem.ends[side])).0;
            format!("{:.0}, {:.0}", place.x, place.y)
        });
        format!("problem {number}: {}, at {from} in FROM and {to} in TO\n", problem.text())
    });
    print(&if problems.is_empty() { "no problem was found\n".to_owned() } else { lines.collect() })
}

/// What was done about the subject. It waits for the end, since a failure prints one line and no more.
static ON_SUBJECT: OnceLock<String> = OnceLock::new();

pub fn success() {
    ON_SUBJECT.get().into_iter().for_each(|text| complain(format_args!("subject: {text}")));
}

/// Notes whether a subject was cut out, unless it is off or nothing has needed it yet. Returns whether that is known.
pub fn subject(engine: &Engine, morph: &Morph) -> Result<bool> {
    // Such a frame has not looked at its footage, and would speak of a still.
    if morph.unwarped_input().is_some() {
        return Ok(false);
    }
    tell_of_subject(engine, morph)
}

/// The same, of a morph that has been matched.
pub fn tell_of_subject(engine: &Engine, morph: &Morph) -> Result<bool> {
    let stoppable = Progress::new(&|_| !interrupt::is_pending());
    let (verdict, are_opposite) =
        engine.with_stages(morph, None, |stages| Ok((stages.verdict(), stages.face_opposite_ways(stoppable)?)))?;
    if are_opposite == Some(true) {
        warn(format_args!(
            "{OPPOSITE}: {}",
            if morph.settings.flop_to { "leave out --flop-to" } else { "mirror the second picture, as --flop-to does" }
        ));
    }
    tell_of_verdict(engine, verdict);
    Ok(verdict.is_some())
}

pub fn devices() -> Result<()> {
    let lines = crate::morph::devices()?.into_iter().enumerate().map(|(number, device)| {
        format!("{number}  {}  ({})\n", device.name, format!("{:?}", device.kind).to_lowercase())
    });
    print(&lines.collect::<String>())
}

pub fn tell_of_verdict(engine: &Engine, verdict: Option<Verdict>) {
    engine.models.take_warning().into_iter().for_each(warn);
    if let Some(verdict) = verdict.filter(|own| *own != Verdict::Off) {
        ON_SUBJECT.get_or_init(|| verdict.text());
    }
}
