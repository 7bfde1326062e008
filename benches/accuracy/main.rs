//! How well morphs between different people carry the published landmarks. docs/developers/performance.md has the method.
//!
//! `cargo bench --bench accuracy -- FOLDER [pairs=100] [spread=1] [CONTROL=VALUE]...`
//!
//! With `cases=reshape` or `cases=carried` it measures `halfway reshape` instead, on as many faces as `pairs`.

mod faces;
mod reshape;

use std::error::Error;
use std::path::Path;

use faces::{Face, SIDE};
use fastrand::Rng;
use glam::DVec2;
use halfway::{Channels, Depth, Engine, Morph, Picture, PixelFormat, Progress, Settings};

/// The pupils and the middle of the mouth.
const GUIDES: [usize; 3] = [0, 1, 96];
/// Eyes, brows, nose, mouth and jaw. The template's other points lie on no edge.
const VISIBLE: [std::ops::Range<usize>; 2] = [0..115, 125..134];
const CASES: [&str; 4] = ["plain", "guided", "regraded", "negative"];
/// An error above this is a failure that an artist would have to mend.
const FAILURE: f64 = 10.0;

struct Trial {
    faces: Vec<Face>,
    pairs: usize,
    spread: f64,
    settings: Settings,
}

impl Trial {
    /// The mean distance from the true landmarks, in percent of the distance between the pupils.
    fn error(&self, engine: &Engine, case: &str, pair: usize) -> halfway::Result<f64> {
        let mut random = Rng::with_seed(pair as u64);
        let first = random.usize(..self.faces.len());
        let second = (first + random.usize(1..self.faces.len())) % self.faces.len();
        let [from, mut to] = [first, second].map(|index| self.faces[index].reframed(&mut random, self.spread));
        match case {
            "regraded" => to.regrade(&mut random),
            "negative" => image::imageops::invert(&mut to.image),
            _ => {}
        }
        let format = PixelFormat::new(Depth::U8, Channels::Rgb);
        let [first, second] = [&from, &to]
            .map(|face| Picture::from_rows(&face.image.as_raw()[..], SIDE, SIDE, 3 * SIDE as isize, format));
        let mut morph = Morph::new(first?, second?);
        morph.settings = self.settings.clone();
        if matches!(case, "guided" | "negative") {
            GUIDES.iter().for_each(|&index| morph.add_pair(from.landmarks[index].into(), to.landmarks[index].into()));
        }
        let visible: Vec<usize> = VISIBLE.into_iter().flatten().collect();
        let places: Vec<[f64; 2]> = visible.iter().map(|&index| from.landmarks[index].into()).collect();
        let found = engine.correspond(&morph, &places, Progress::none())?;
        engine.purge();
        let misses = visible.iter().zip(found).map(|(&index, found)| to.landmarks[index].distance(DVec2::from(found)));
        Ok(100.0 * misses.sum::<f64>() / visible.len() as f64 / to.landmarks[0].distance(to.landmarks[1]))
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1).filter(|argument| argument != "--bench");
    let folder = arguments.next().ok_or("name a folder of portraits: name.jpg with the landmarks in name.tem")?;
    let faces = faces::read_all(Path::new(&folder))?;
    if faces.len() < 2 || faces.iter().any(|face| face.landmarks.len() < VISIBLE[1].end) {
        return Err("the folder needs two or more portraits with 189-point templates".into());
    }
    let mut trial = Trial { faces, pairs: 100, spread: 1.0, settings: Settings::default() };
    let mut cases = CASES.join(",");
    for argument in arguments {
        match argument.split_once('=').ok_or("write options as name=value")? {
            ("pairs", value) => trial.pairs = value.parse::<usize>()?.max(1),
            ("spread", value) => trial.spread = value.parse()?,
            ("cases", value) => cases = value.to_owned(),
            (id, value) => trial.settings.set(id, value)?,
        }
    }
    if cases == "reshape" || cases == "carried" {
        return reshape::run(Path::new(&folder), trial.pairs, cases == "carried");
    }
    let engine = Engine::open(None)?;
    for case in CASES.into_iter().filter(|case| cases.contains(case)) {
        let errors = (0..trial.pairs).map(|pair| trial.error(&engine, case, pair)).collect::<Result<Vec<_>, _>>()?;
        let failed: Vec<usize> = (0..trial.pairs).filter(|&pair| errors[pair] > FAILURE).collect();
        let mean = errors.iter().sum::<f64>() / trial.pairs as f64;
        let mut sorted = errors;
        sorted.sort_by(f64::total_cmp);
        let (median, worst) = (sorted[trial.pairs / 2], sorted[trial.pairs - 1]);
        println!("{case:<9} mean {mean:5.2}  median {median:5.2}  worst {worst:5.1}  pairs over {FAILURE}: {failed:?}");
    }
    Ok(())
}
