//! Reporting on long work, and stopping it.

use std::ops::Range;

use crate::error::{Error, Result};

/// Hears how far a job has come, and may stop it.
#[derive(Clone, Copy)]
pub struct Progress<'a> {
    listener: &'a dyn Fn(f32) -> bool,
    start: f32,
    length: f32,
}

impl<'a> Progress<'a> {
    /// `listener` gets the share done, from 0 to 1, and returns whether to go on.
    pub fn new(listener: &'a dyn Fn(f32) -> bool) -> Self {
        Self { listener, start: 0.0, length: 1.0 }
    }

    /// Hears nothing and never stops the job.
    pub fn none() -> Self {
        Self::new(&|_| true)
    }

    /// The progress of a step that takes this share of the job.
    pub(crate) fn part(self, share: Range<f32>) -> Self {
        Self { start: self.start + share.start * self.length, length: (share.end - share.start) * self.length, ..self }
    }

    /// The progress of one of `count` equal steps.
    pub(crate) fn nth(self, index: usize, count: usize) -> Self {
        self.part(index as f32 / count as f32..(index + 1) as f32 / count as f32)
    }

    pub(crate) fn report(self, done: f32) -> Result<()> {
        if (self.listener)(self.start + done * self.length) { Ok(()) } else { Err(Error::Aborted) }
    }
}
