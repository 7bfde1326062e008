//! Letting the cache forget the frames that a run through a shot has left behind.

use std::collections::VecDeque;
use std::ops::RangeInclusive;
use std::sync::Mutex;

use super::engine::Engine;
use crate::panics::lock;
use crate::settings::Settings;

/// An artist plays the same frames again, so this many of the anchors' matches stay.
const SPARED_MATCHES: usize = 16;
const MOST_RENDERS: usize = 4096;

/// The latest renders, from the oldest: each one's frame, and the cache's clocks while it ran.
#[derive(Default)]
pub struct Trail(Mutex<VecDeque<(f64, RangeInclusive<u64>)>>);

impl Trail {
    /// For a run through the frames in order, after each. Nothing of the earlier ones is needed again.
    pub fn move_on(&self, engine: &Engine, settings: &Settings) {
        let (frame, start) = lock(&self.0).back().map_or((0.0, 0), |(frame, clocks)| (frame + 1.0, clocks.end() + 1));
        self.add(engine, (frame, start), settings, 0);
    }

    /// Runs the `render` of any frame, on an engine that others use too.
    pub fn around<T>(&self, engine: &Engine, frame: f64, settings: &Settings, render: impl FnOnce() -> T) -> T {
        let start = engine.cache.clock() + 1;
        let rendered = render();
        self.add(engine, (frame, start), settings, SPARED_MATCHES);
        rendered
    }

    /// Keeps as many frames as lie from one anchor to the next.
    fn add(&self, engine: &Engine, (frame, start): (f64, u64), settings: &Settings, spared: usize) {
        let renders = &mut *lock(&self.0);
        renders.push_back((frame, start..=engine.cache.clock()));
        let mut frames: Vec<f64> = Vec::new();
        let is_recent = |(frame, _): &&(f64, _)| {
            frames.extend(Some(frame).filter(|frame| !frames.contains(frame)));
            frames.len() <= settings.solve_every as usize + 1
        };
        let kept = renders.iter().rev().take(MOST_RENDERS).take_while(is_recent).count();
        // Renders overlap, and what is used during a recent one may be that one's.
        let recent = renders.iter().rev().take(kept).map(|(_, clocks)| clocks.clone()).collect::<Vec<_>>();
        for (_, clocks) in renders.drain(..renders.len() - kept) {
            let overlapping = recent.iter().filter(|own| own.start() <= clocks.end() && own.end() >= clocks.start());
            let end = overlapping.map(|own| own.start().saturating_sub(1)).fold(*clocks.end(), u64::min);
            engine.cache.forget_last_used(*clocks.start()..=end, spared);
        }
    }
}
