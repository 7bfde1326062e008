//! What an artist waits for: the bundle in the test host, playing 24 frames. docs/developers/performance.md has the method.
//!
//! `cargo bench --bench playback -- FOLDER [WIDTHxHEIGHT]...`, where FOLDER holds pictures named from.* and to.*

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/suite/common/mod.rs"]
mod common;
#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../tests/suite/host/mod.rs"]
mod host;

use std::error::Error;
use std::path::Path;
use std::sync::Arc;

use glam::{DVec2, UVec2, Vec4};
use halfway::Depth;
use host::Host;
use host::images::Footage;
use host::node::{Node, Request, WHOLE};
use host::personality::{FUSION, GENERAL};
use image::Rgba32FImage;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const FRAMES: u32 = 24;
/// Of the camera, in pixels a frame.
const PAN: u32 = 2;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Case {
    /// With α keyed, in clips that have a duration.
    Stills,
    Footage,
    /// Moved on one frame of footage.
    Slider,
}

/// Large enough to pan across.
fn photograph(folder: &Path, stem: &str, size: UVec2) -> Result<Arc<Rgba32FImage>> {
    let mut paths = folder.read_dir()?.flatten().map(|entry| entry.path());
    let path = paths.find(|path| path.file_stem().is_some_and(|name| name == stem));
    let picture = image::open(path.ok_or_else(|| format!("{} has no picture named {stem}", folder.display()))?)?;
    let filter = image::imageops::FilterType::CatmullRom;
    Ok(Arc::new(picture.resize_to_fill(size.x + PAN * FRAMES, size.y, filter).into_rgba32f()))
}

fn connect(node: &Node, photographs: &[Arc<Rgba32FImage>; 2], size: UVec2, case: Case) {
    for (name, photograph) in ["SourceFrom", "SourceTo"].into_iter().zip(photographs.clone()) {
        let pan = if case == Case::Stills { 0 } else { PAN };
        let color = move |place: DVec2, time: f64| {
            Vec4::from(photograph.get_pixel(place.x as u32 + pan * time as u32, size.y - 1 - place.y as u32).0)
        };
        let still = Footage::still(size.x.into(), size.y.into(), |_| Vec4::ZERO);
        node.connect(name, Some(Footage { color: Arc::new(color), ..still }));
        node.find_clip(name).unwrap().props.put_all("OfxImageEffectPropFrameRange", [1.0, FRAMES.into()]);
    }
}

/// Milliseconds in the plug-in, pictures fetched, and the plug-in's own counts.
fn totals(node: &Node) -> Vec<f64> {
    let (counts, log) = (node.work_done(), node.log());
    [(log.rendering - log.lending).as_secs_f64() * 1e3, log.fetched.len() as f64].into_iter().chain(counts).collect()
}

/// The mean of each total over the frames, after a first render that has solved.
fn play(node: &Node, depth: Depth, case: Case) -> Vec<f64> {
    let render = |frame: u32, alpha: f64| {
        node.set("alpha", alpha);
        node.render(Request { time: frame.into(), depth: Some(depth), ..WHOLE });
    };
    render(if case == Case::Footage { 1 } else { 6 }, 0.5);
    let before = totals(node);
    for step in 1..=FRAMES {
        render(if case == Case::Slider { 6 } else { step }, f64::from(step) / f64::from(FRAMES + 1));
    }
    totals(node).iter().zip(before).map(|(after, before)| (after - before) / f64::from(FRAMES)).collect()
}

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1).filter(|argument| argument != "--bench");
    let folder = arguments.next().ok_or("name a folder with pictures named from.* and to.*")?;
    let sizes = Some(arguments.collect::<Vec<String>>()).filter(|sizes| !sizes.is_empty());
    println!("Means for a frame. The time leaves out the host's own.");
    println!("size      depth case          ms fetched hashed MB  up MB back MB submitted  waits");
    for name in sizes.unwrap_or(["1920x1080", "3840x2160"].map(String::from).to_vec()) {
        let (width, height) = name.split_once('x').ok_or("a size is WIDTHxHEIGHT")?;
        let (size, folder) = (UVec2::new(width.parse()?, height.parse()?), Path::new(&folder));
        let photographs = [photograph(folder, "from", size)?, photograph(folder, "to", size)?];
        for (depth, depth_name) in [(Depth::F32, "float"), (Depth::U8, "8")] {
            for case in [Case::Stills, Case::Footage, Case::Slider] {
                let host = Host::load(FUSION);
                let node = host.create(GENERAL);
                node.choose("inputEncoding", "Display");
                connect(&node, &photographs, size, case);
                let [time, fetched, hashed, up, back, submitted, waits, ..] = play(&node, depth, case)[..] else {
                    unreachable!()
                };
                let ([hashed, up, back], case) = ([hashed, up, back].map(|bytes| bytes / 1e6), format!("{case:?}"));
                println!(
                    "{name:<10}{depth_name:<6}{case:<8}{time:>8.1}{fetched:>8.2}{hashed:>10.1}{up:>7.1}{back:>8.1}{submitted:>10.1}{waits:>7.1}"
                );
            }
        }
    }
    Ok(())
}
