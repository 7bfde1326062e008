//! Times the command's stages at several sizes, and a whole run against them. docs/developers/performance.md has the method.
//!
//! `cargo bench --bench speed -- FOLDER [WIDTHxHEIGHT]...`, where FOLDER holds pictures named from.* and to.*

use std::error::Error;
use std::f64::consts::TAU;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use glam::{DVec2, UVec2};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const SIZES: [&str; 3] = ["512x512", "1920x1080", "3840x2160"];
const STAGES: [&str; 4] = ["solve_ms", "draft_ms", "prepare_ms", "frame_ms"];
const GUIDE_SAMPLES: u32 = 2000;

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

/// Pairs along closed curves that a smooth wave moves, in the middle of the pictures.
fn guide_samples(pictures: &[PathBuf; 2]) -> Result<String> {
    const CURVES: u32 = 10;
    let [from, to] = [image::image_dimensions(&pictures[0])?, image::image_dimensions(&pictures[1])?];
    let [from, to] = [from, to].map(|size| UVec2::from(size).as_dvec2());
    let line = |index: u32| {
        let radius = 0.025 * f64::from(1 + index % CURVES);
        let share = 0.5 + radius * DVec2::from_angle(TAU * f64::from(index) / f64::from(GUIDE_SAMPLES));
        let moved = share + 0.02 * DVec2::new((12.0 * share.y).sin(), (9.0 * share.x).cos());
        let (from, to) = (share * from, moved * to);
        format!("{} {} {} {}\n", from.x, from.y, to.x, to.y)
    };
    Ok((0..GUIDE_SAMPLES).map(line).collect())
}

fn stages_at_1080p<const N: usize>(pictures: &[PathBuf; 2], arguments: &[&str], stages: [&str; N]) -> Result<[f64; N]> {
    let report = halfway("bench", pictures, &[&["--size", "1920x1080", "--json"], arguments].concat())?;
    let report: serde_json::Value = serde_json::from_slice(&report)?;
    Ok(stages.map(|stage| report[stage].as_f64().unwrap_or(f64::NAN)))
}

/// Every band apart, under a wipe.
fn compare_rates(pictures: &[PathBuf; 2]) -> Result<()> {
    let arguments = ["--shape-high", "0.8", "--color-high", "0.8", "--wipe", "radial"];
    let stages = ["solve_ms", "decompose_ms", "frame_ms", "plain_frame_ms"];
    let [solve, decompose, frame, plain] = stages_at_1080p(pictures, &arguments, stages)?;
    println!(
        "bands and a wipe at 1920x1080: a frame is {:.2} plain ones, the decomposition {:.2} solves",
        frame / plain,
        decompose / solve
    );
    Ok(())
}

/// A whole run over a slow pan of each picture, against one that solves each frame as a still.
fn compare_footage(pictures: &[PathBuf; 2]) -> Result<()> {
    const FRAMES: u32 = 25;
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    for (name, path) in ["from", "to"].into_iter().zip(pictures) {
        let picture =
            image::open(path)?.resize_exact(512 + FRAMES, 512 + FRAMES, image::imageops::FilterType::Triangle);
        for frame in 1..=FRAMES {
            picture.crop_imm(frame, frame / 2, 512, 512).save(folder.join(format!("{name}.{frame}.png")))?;
        }
    }
    let (clips, output) = (["from.#.png", "to.#.png"].map(|name| folder.join(name)), folder.join("field.#.hwf"));
    let run = |every: &str| {
        let start = Instant::now();
        halfway("solve", &clips, &["--solve-every", every, "-o", &output.to_string_lossy()])
            .map(|_| start.elapsed().as_secs_f64())
    };
    println!("a moving frame at 512x512: {:.2} still solves", run("8")? / run("1")?);
    Ok(())
}

fn compare_mffd(pictures: &[PathBuf; 2]) -> Result<()> {
    let points = Path::new(env!("CARGO_TARGET_TMPDIR")).join("samples.txt");
    std::fs::write(&points, guide_samples(pictures)?)?;
    let solve_ms = |arguments: &[&str]| stages_at_1080p(pictures, arguments, ["solve_ms"]).map(|[time]| time);
    // The automatic solve has no guides, which is its quickest.
    let (mffd, automatic) = (solve_ms(&["--warp", "mffd", "--points", &points.to_string_lossy()])?, solve_ms(&[])?);
    println!("mffd with {GUIDE_SAMPLES} samples at 1920x1080: {mffd:.1} ms, {:.2} of automatic", mffd / automatic);
    Ok(())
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
    compare_mffd(&pictures)?;
    compare_rates(&pictures)?;
    compare_footage(&pictures)
}
