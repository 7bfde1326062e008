//! Times the command's stages at several sizes, and a whole run against them. docs/performance.md has the method.
//!
//! `cargo bench --bench speed -- FOLDER [WIDTHxHEIGHT]...`, where FOLDER holds pictures named from.* and to.*

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const SIZES: [&str; 3] = ["512x512", "1920x1080", "3840x2160"];
const STAGES: [&str; 4] = ["solve_ms", "draft_ms", "prepare_ms", "frame_ms"];

fn picture(folder: &Path, stem: &str) -> Result<PathBuf> {
    let mut paths = folder.read_dir()?.flatten().map(|entry| entry.path());
    let found = paths.find(|path| path.file_stem().is_some_and(|name| name == stem));
    Ok(found.ok_or_else(|| format!("{} has no picture named {stem}", folder.display()))?)
}

fn halfway(verb: &str, pictures: &[PathBuf; 2], arguments: &[&str]) -> Result<Vec<u8>> {
    let output = Command::new(env!("CARGO_BIN_EXE_halfway")).arg(verb).args(pictures).args(arguments).output()?;
    if output.status.success() { Ok(output.stdout) } else { Err(String::from_utf8_lossy(&output.stderr).into()) }
}

/// The median time of a process that renders one frame, after a first that fills the caches.
fn whole_run_ms(pictures: &[PathBuf; 2], size: &str) -> Result<f64> {
    let output = Path::new(env!("CARGO_TARGET_TMPDIR")).join("speed.png");
    let timed = |_| {
        let start = Instant::now();
        halfway("render", pictures, &["--size", size, "-o", &output.to_string_lossy()])?;
        Ok(start.elapsed().as_secs_f64() * 1e3)
    };
    let mut times = (0..4).map(timed).collect::<Result<Vec<f64>>>()?.split_off(1);
    times.sort_by(f64::total_cmp);
    Ok(times[1])
}

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1).filter(|argument| argument != "--bench");
    let folder = PathBuf::from(arguments.next().ok_or("name a folder with pictures named from.* and to.*")?);
    let pictures = [picture(&folder, "from")?, picture(&folder, "to")?];
    let sizes = Some(arguments.collect::<Vec<String>>()).filter(|sizes| !sizes.is_empty());
    println!("{:<11}{}  draft/solve  run/stages", "size", STAGES.map(|stage| format!("{stage:>12}")).concat());
    for size in sizes.unwrap_or(SIZES.map(String::from).to_vec()) {
        let report: serde_json::Value =
            serde_json::from_slice(&halfway("bench", &pictures, &["--size", &size, "--json"])?)?;
        let times @ [solve, draft, prepare, frame] = STAGES.map(|stage| report[stage].as_f64().unwrap_or(f64::NAN));
        let run = whole_run_ms(&pictures, &size)? / (solve + prepare + frame);
        println!("{size:<11}{}{:>13.2}{run:>12.2}", times.map(|time| format!("{time:>12.1}")).concat(), draft / solve);
    }
    Ok(())
}
