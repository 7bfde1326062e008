//! Production files through the command: sequences, movies, EXR passes, pixel aspects, DPX and GIF.

mod edits;
mod exr;
mod formats;
mod mattes;
mod movies;
mod other_tools;
mod pairs;
mod sequences;
mod sound;
mod warp;

use std::process::Command;

use glam::DVec2;

use crate::command::Desk;
use crate::common::process::output_of;
use crate::common::{Raster, disc};

/// Without a match, which is not what these tests are about.
const QUICK: &str = "--warp none --meaning off";

impl Desk {
    fn tool(&self, program: &str, arguments: &str) -> String {
        output_of(Command::new(program).current_dir(&self.0).args(["-v", "error"]).args(arguments.split_whitespace()))
    }

    fn refusal_of(&self, arguments: &str) -> String {
        self.refusal(&mut self.command(arguments))
    }

    fn names(&self, start: &str) -> Vec<String> {
        self.files().into_iter().filter(|name| name.starts_with(start)).collect()
    }

    /// Frames of 64×32 with a disc at x = 10, 14, 18 and so on.
    fn film(&self, names: impl IntoIterator<Item = String>) {
        for (name, x) in names.into_iter().zip((10..).step_by(4)) {
            self.save(&name, &Raster::new(64, 32, disc(DVec2::new(x.into(), 16.0), 6.0)), |image| {
                image.into_rgb8().into()
            });
        }
    }

    /// Which frame of a `film` a picture shows, counted from 1.
    fn shown(&self, name: &str) -> i64 {
        ((self.raster(name).bright_spot().0.x - 6.0) / 4.0).round() as i64
    }
}
