//! The files and controls that the arguments name.

use std::path::{Path, PathBuf};

use clap::ArgMatches;

use super::arguments;
use crate::error::{Error, Result};
use crate::guide::{GuidePair, points_file};
use crate::morph::Morph;
use crate::picture::{Picture, PixelPoint, file};
use crate::settings::Settings;

pub struct Inputs {
    pub pictures: [Picture; 2],
    pairs: Vec<GuidePair<PixelPoint>>,
    settings: Settings,
    size: Option<[u32; 2]>,
    paths: Vec<PathBuf>,
}

impl Inputs {
    pub fn read(matches: &ArgMatches) -> Result<Self> {
        let picture = |name: &str| file::read(arguments::required::<PathBuf>(matches, name));
        let mut settings = Settings::default();
        arguments::apply_controls(matches, &mut settings);
        let named = ["FROM", "TO", "points"].into_iter().filter_map(|name| matches.get_one::<PathBuf>(name));
        Ok(Self {
            pictures: [picture("FROM")?, picture("TO")?],
            pairs: matches.get_one::<PathBuf>("points").map_or(Ok(Vec::new()), |path| points_file::read(path))?,
            settings,
            size: matches.get_one("size").copied(),
            paths: named.filter_map(|path| path.canonicalize().ok()).collect(),
        })
    }

    pub fn morph(&self) -> Result<Morph<'_>> {
        let mut morph = Morph::new(self.pictures[0].view(), self.pictures[1].view());
        morph.pairs.clone_from(&self.pairs);
        morph.settings = self.settings.clone();
        if let Some([width, height]) = self.size {
            morph.set_size(width, height)?;
        }
        Ok(morph)
    }

    /// Refuses an output that would replace an input.
    pub fn protect(&self, output: &Path) -> Result<()> {
        if output.canonicalize().is_ok_and(|output| self.paths.contains(&output)) {
            return Err(Error::file(output, "this is one of the inputs; choose another name for the output"));
        }
        Ok(())
    }
}
