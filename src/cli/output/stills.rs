//! Results that have a file for each frame.

use std::collections::HashSet;
use std::path::PathBuf;

use super::{Draw, Extras, Natural, Output};
use crate::cli::arguments::StatedDepth;
use crate::cli::protected::Protected;
use crate::cli::{interrupt, report};
use crate::error::{Error, Result};
use crate::picture::PendingFile;
use crate::picture::file::{ExrLayout, FileKind, Tags};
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
    pub(super) fn write_stills(&self, kind: FileKind, natural: &Natural, inputs: &Protected, draw: Draw) -> Result<()> {
        let (path, range) = (self.path, self.picked.frames.clone());
        let pattern = Pattern::find(path).filter(|_| self.is_animated);
        if pattern.is_none() && range.start() < range.end() {
            return Err(Error::file(
                path,
                "several frames need #### in the name for their numbers, or .gif, .mp4 or .mov",
            ));
        }
        let name =
            |frame: i64| pattern.as_ref().map_or_else(|| path.to_owned(), |own| own.path(frame + self.picked.offset));
        range.clone().try_for_each(|frame| inputs.check(&name(frame)))?;
        // A place that cannot be written should fail now, not after the solve.
        drop(PendingFile::new(&name(*range.start()))?);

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
                Some(file) => PendingFile::write_with(&name(frame), |copy| {
                    std::io::copy(&mut std::fs::File::open(file)?, copy).map(drop)
                })?,
                None => frames.push(frame),
            }
        }
        if pattern.is_some() {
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
