//! Timing the stages of one morph.

use std::collections::BTreeMap;
use std::time::Instant;

use super::engine::Engine;
use super::job::Morph;
use super::plan::Verdict;
use super::source::Source;
use super::stage::Stage;
use super::stages::{Search, Stages};
use crate::error::Result;
use crate::gpu::PassTime;
use crate::guide::Side;
use crate::meaning::Descriptors;
use crate::picture::{Channels, Depth, Picture, PixelFormat};
use crate::prepare::{Borders, MotionPaths};
use crate::progress::Progress;
use crate::render::{Rates, parting};
use crate::settings::{Quality, Settings};

const RUNS: usize = 5;

pub struct Timings {
    pub stage: &'static str,
    /// The median of warm runs, with nothing cached between them.
    pub milliseconds: f64,
    pub waits: u64,
    /// The device's time in each shader, from one more run.
    pub passes: BTreeMap<&'static str, PassTime>,
}

impl Engine {
    fn time<T>(&self, stage: &'static str, mut work: impl FnMut() -> Result<T>) -> Result<Timings> {
        work()?;
        let mut timed = || {
            let start = Instant::now();
            work().map(|_| start.elapsed().as_secs_f64() * 1e3)
        };
        let mut times = (0..RUNS).map(|_| timed()).collect::<Result<Vec<f64>>>()?;
        times.sort_by(f64::total_cmp);
        let before = self.gpu.traffic().waits;
        let (result, passes) = self.gpu.profile(work);
        result.map(|_| Timings {
            stage,
            milliseconds: times[RUNS / 2],
            waits: self.gpu.traffic().waits - before,
            passes,
        })
    }

    pub(crate) fn bench(&self, morph: &Morph) -> Result<Vec<Timings>> {
        let progress = Progress::none();
        let mut draft = morph.clone();
        draft.settings.quality = Quality::Draft;
        let planned = |morph| Stages::new(morph, Search::Always, (self, None), progress);
        let (stages, draft) = (planned(morph)?, planned(&draft)?);
        // Holding the plates keeps them in the cache, whatever its budget.
        let (_plates, field) = ([stages.plate(Side::From)?, stages.plate(Side::To)?], stages.field(progress)?);
        let (inputs, run) = (stages.solved_from(), stages.run(progress));
        let _descriptors = inputs.descriptors(run)?;
        let prepare = || {
            let paths = MotionPaths::new(&self.gpu, &field, morph.settings.paths_in_use(), progress)?;
            stages.with_plates(|plates| Borders::new(&self.gpu, plates, morph.canvas, &paths, progress))
        };
        let format = PixelFormat { encoding: morph.encoding(), ..PixelFormat::new(Depth::F32, Channels::Rgba) };
        let mut output = Picture::blank(morph.canvas.size.x, morph.canvas.size.y, format)?;
        let mut timings = vec![
            self.time("solve", || {
                inputs.flowing().map(|own| own.make_anew(run)).transpose()?;
                inputs.solve(run).and_then(|_| stages.surfaces().map(|stage| stage.make(run)).transpose())
            })?,
            self.time("draft", || draft.solved_from().solve(run))?,
            self.time("prepare", prepare)?,
            self.time("frame", || self.render(morph, &mut output.view_mut(), progress))?,
        ];
        let mut played = morph.clone();
        timings.push(self.time("play", || {
            played.settings.alpha += 0.001;
            played.sources = morph.sources.each_ref().map(Source::hashed_anew);
            self.render(&played, &mut output.view_mut(), progress)
        })?);
        if let Some(network) = self.models.dino_for(&morph.settings)? {
            let describe =
                |side: Side| Descriptors::new(network, &inputs.pictures[side as usize].patches(run)?, progress);
            timings.insert(0, self.time("describe", || Ok([describe(Side::From)?, describe(Side::To)?]))?);
            timings.push(self.time("facing", || stages.face_anew())?);
        }
        if stages.verdict() == Some(Verdict::Found) {
            timings.push(self.time("subject", || stages.find_anew(false))?);
            timings.push(self.time("click", || stages.find_anew(true))?);
        }
        let rates = Rates::new(&morph.settings, None);
        if parting(rates.shape) + parting(rates.color) > 0.0 {
            let Settings { alpha, filter, .. } = morph.settings;
            let plain = Morph { settings: Settings { alpha, filter, ..Settings::default() }, ..morph.clone() };
            timings.push(self.time("plain_frame", || self.render(&plain, &mut output.view_mut(), progress))?);
            timings.push(self.time("decompose", || stages.decompose(progress))?);
        }
        Ok(timings)
    }
}
