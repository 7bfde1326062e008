//! Results that have a file for each frame.

use std::collections::HashSet;
use std::path::PathBuf;

use super::{Draw, Extras, Natural, Output};
use crate::cli::arguments::StatedDepth;
use crate::cli::protected::Protected;
use crate::cli::{interrupt, report};
use crate::error::{Error, Result};
use crate::picture::PendingFile;
use crate::picture::file::{self, ExrLayout, FileKind, Tags};
use crate::picture::sequence::{self, Pattern};

/// Names each channel once, however many frames lack it.
fn warn_of_channels(left_out: Vec<(PathBuf, Vec<String>)>, named: &mut HashSet<String>) {
    for (path, mut names) in left_out {
        names.retain(|name| named.insert(name.clone()));
        if !names.is_empty() {
            report::warn(format_args!("{}: these channels are left out: {}", path.display(), names.join(", ")));
        }
    }
}

impl Output<'_> {
    fn pattern(&self) -> Option<Pattern> {
        Pattern::find(self.path).filter(|_| self.is_animated)
    }

    fn names(&self) -> impl Fn(i64) -> PathBuf {
        let pattern = self.pattern();
        move |frame: i64| {
            pattern.as_ref().map_or_else(|| self.path.to_owned(), |own| own.path(frame + self.picked.offset))
        }
    }

    pub(super) fn check_stills(&self, inputs: &Protected) -> Result<()> {
        let range = self.picked.frames.clone();
        if self.pattern().is_none() && range.start() < range.end() {
            return Err(Error::file(
                self.path,
                "several frames need #### in the name for their numbers, or .gif, .mp4 or .mov",
            ));
        }
        interrupt::deferred(|| PendingFile::new(&self.names()(*range.start())).map(drop))?;
        range.map(self.names()).try_for_each(|name| inputs.check(&name))
    }

    pub(super) fn write_stills(&self, kind: FileKind, natural: &Natural, draw: Draw) -> Result<()> {
        let (path, range, name) = (self.path, self.picked.frames.clone(), self.names());
        let stated: Option<StatedDepth> = self.matches.get_one("depth").copied();
        let (format, profile) =
            kind.storable(natural.format, &natural.tags.profile, stated.map_or(natural.format.depth, |own| own.depth));
        if stated.is_some_and(|own| own.depth != format.depth || (own.bits.is_some() && kind != FileKind::Dpx)) {
            return Err(Error::file(path, "this kind of file cannot hold the depth that --depth asks for"));
        }
        // A file takes its name only when it is whole. An empty one is a farm's placeholder.
        let is_done =
            |frame: &i64| self.matches.get_flag("resume") && name(*frame).metadata().is_ok_and(|file| file.len() > 0);
        let mut frames = Vec::new();
        for frame in range.filter(|frame| !is_done(frame)) {
            let is_alike = |file: &PathBuf| stated.is_none() && sequence::extension(file) == sequence::extension(path);
            match (self.unchanged)(frame).filter(is_alike) {
                Some(_) if interrupt::is_pending() => return Err(Error::Aborted),
                Some(own) => {
                    // A damaged frame must not pass for a finished one.
                    file::read(&own)?;
                    PendingFile::write_with(&name(frame), |copy| {
                        std::io::copy(&mut std::fs::File::open(own)?, copy).map(drop)
                    })?
                }
                None => frames.push(frame),
            }
        }
        if self.pattern().is_some() {
            self.name_lost_sound(Some("numbered frames hold none"));
        }
        let (rate, bits) = (self.stated_rate().or(natural.tags.rate), stated.map_or(natural.tags.bits, |own| own.bits));
        let (tags, mut named) = (Tags { profile, rate, bits, ..natural.tags.clone() }, HashSet::new());
        self.for_each(&frames, (natural, format, &tags.profile), draw, &mut |frame, picture, extras| {
            let (Extras { origin, passes, added, left_out, is_data }, framing) = (extras, self.framing);
            warn_of_channels(left_out, &mut named);
            let keeps_halves = stated.is_none();
            let layout = ExrLayout {
                size: framing.frame.size,
                window: framing.window,
                passes: &passes,
                added: &added,
                keeps_halves,
                is_data,
            };
            kind.write(picture, &Tags { origin, ..tags.clone() }, layout, &name(frame))
        })
    }
}
