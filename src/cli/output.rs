//! Where rendered frames go: a still, numbered files, a GIF or an MP4.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::ArgMatches;
use clap::parser::ValueSource;
use glam::UVec2;

use super::movie_reader::Movie;
use super::{arguments, interrupt, movie, report};
use crate::error::{Error, Result};
use crate::picture::file::{FileKind, Tags};
use crate::picture::sequence::{self, Pattern};
use crate::picture::{Channels, Conversion, Depth, PendingFile, Picture, PixelFormat, Profile};
use crate::progress::Progress;

/// Fills a picture with the frame of this number.
pub type Draw<'a> = &'a mut dyn FnMut(u32, &mut Picture<&mut [u8]>, Progress) -> Result<()>;

/// What the frames are like, as far as the file and the flags allow.
pub struct Natural {
    pub format: PixelFormat,
    pub tags: Tags,
    /// The inputs' names and profiles.
    pub sources: Vec<(PathBuf, Profile)>,
}

/// The files that were read, which no output may replace, and their sequences, which none may join.
#[derive(Default)]
pub struct Protected {
    files: HashSet<PathBuf>,
    sequences: Vec<Pattern>,
}

impl Protected {
    pub fn add(&mut self, path: &Path) {
        match path.canonicalize() {
            Ok(file) => _ = self.files.insert(file),
            Err(_) => self.sequences.extend(Pattern::find(path)),
        }
    }

    pub fn check(&self, output: &Path) -> Result<()> {
        if output.canonicalize().is_ok_and(|output| self.files.contains(&output)) {
            return Err(Error::file(output, "this is one of the inputs; choose another name for the output"));
        }
        if self.sequences.iter().any(|sequence| sequence.includes(output)) {
            return Err(Error::file(output, "this would join an input's frames; choose another name for the output"));
        }
        Ok(())
    }
}

/// The frames that --range picks from all, or from the one of a still.
pub fn range(matches: &ArgMatches, all: Option<RangeInclusive<u32>>) -> Result<RangeInclusive<u32>> {
    let all = all.unwrap_or(1..=1);
    let range = matches.get_one::<RangeInclusive<u32>>("range").unwrap_or(&all).clone();
    if range.is_empty() || !all.contains(range.start()) || !all.contains(range.end()) {
        let ((start, end), (first, last)) = (range.into_inner(), all.into_inner());
        return Err(Error::Invalid(format!(
            "--range {start}-{end} is not a rising range within frames {first} to {last}"
        )));
    }
    Ok(range)
}

/// For a command that has [`arguments::output_flags`].
pub struct Output<'a> {
    matches: &'a ArgMatches,
    path: &'a Path,
    size: UVec2,
    is_animated: bool,
    range: RangeInclusive<u32>,
    /// The movie whose rate and sound a movie takes.
    pub source: Option<&'a Movie>,
    /// For a frame that is simply one of the inputs, that file.
    pub unchanged: &'a dyn Fn(u32) -> Option<PathBuf>,
}

impl<'a> Output<'a> {
    /// `frames` are those of the whole animation, or none for a still.
    pub fn new(matches: &'a ArgMatches, size: UVec2, frames: Option<RangeInclusive<u32>>) -> Result<Self> {
        let range = range(matches, frames.clone())?;
        Ok(Self {
            matches,
            path: arguments::required::<PathBuf>(matches, "output"),
            size,
            is_animated: frames.is_some(),
            range,
            source: None,
            unchanged: &|_| None,
        })
    }

    pub fn write(&self, natural: &Natural, inputs: &Protected, draw: Draw) -> Result<()> {
        let extension = sequence::extension(self.path);
        interrupt::deferred(|| match FileKind::from_extension(&extension) {
            Some(kind) => self.write_stills(kind, natural, inputs, draw),
            None if extension == "gif" || extension == "mp4" => {
                self.write_movie(extension == "gif", natural, inputs, draw)
            }
            None => Err(Error::file(self.path, "the name must end in .png, .jpg, .tif, .exr, .gif or .mp4")),
        })
    }

    /// Delivers each frame in the `stored` format and profile.
    fn for_each(
        &self,
        frames: &[u32],
        (natural, stored, profile): (&Natural, PixelFormat, &Profile),
        draw: Draw,
        deliver: &mut dyn FnMut(u32, &Picture) -> Result<()>,
    ) -> Result<()> {
        for (path, own) in natural.sources.iter().filter(|(_, own)| own != profile) {
            own.loss().into_iter().for_each(|loss| report::warn(format_args!("{}: {loss}", path.display())));
        }
        let blank = |format: PixelFormat| Picture::blank(self.size.x, self.size.y, format);
        let exact = PixelFormat { encoding: natural.format.encoding, ..PixelFormat::new(Depth::F32, Channels::Rgba) };
        let conversion = Conversion::new(&natural.tags.profile, exact.encoding, profile);
        let (mut picture, mut converting) =
            (blank(stored)?, conversion.map(|own| blank(exact).map(|drawn| (own, drawn))).transpose()?);
        report::with_bar("Rendering", |progress: Progress| {
            frames.iter().enumerate().try_for_each(|(index, &frame)| {
                let progress = progress.nth(index, frames.len());
                progress.report(0.0)?;
                match &mut converting {
                    Some((conversion, drawn)) => {
                        draw(frame, &mut drawn.view_mut(), progress)?;
                        conversion.run(drawn, &mut picture);
                    }
                    None => draw(frame, &mut picture.view_mut(), progress)?,
                }
                deliver(frame, &picture)
            })
        })
    }

    fn write_movie(&self, is_gif: bool, natural: &Natural, inputs: &Protected, draw: Draw) -> Result<()> {
        inputs.check(self.path)?;
        if self.matches.get_flag("resume") {
            return Err(Error::file(self.path, "a movie is written whole: --resume needs numbered frames"));
        }
        let format = PixelFormat::new(Depth::U8, if is_gif { Channels::Rgba } else { Channels::Rgb });
        let is_stated = self.matches.value_source("fps") == Some(ValueSource::CommandLine);
        let fps =
            self.source.filter(|_| !is_stated).map_or(*arguments::required(self.matches, "fps"), |movie| movie.rate);
        let frames: Vec<u32> = self.range.clone().collect();
        let frames: movie::Frames = &mut |deliver| {
            self.for_each(&frames, (natural, format, &Profile::Standard), draw, &mut |_, picture| deliver(picture))
        };
        // The sound fits only the whole movie at its own rate.
        let sound = self.source.filter(|_| !is_stated && !self.matches.contains_id("range")).map(|movie| &*movie.path);
        if is_gif {
            movie::write_gif(self.path, self.size, fps, frames)
        } else {
            movie::write_mp4(self.path, self.size, fps, sound, frames)
        }
    }

    fn write_stills(&self, kind: FileKind, natural: &Natural, inputs: &Protected, draw: Draw) -> Result<()> {
        let (path, pattern) = (self.path, Pattern::find(self.path).filter(|_| self.is_animated));
        if pattern.is_none() && self.range.start() < self.range.end() {
            return Err(Error::file(path, "several frames need #### in the name for their numbers, or .gif or .mp4"));
        }
        let name = |frame: u32| pattern.as_ref().map_or_else(|| path.to_owned(), |pattern| pattern.path(frame.into()));
        self.range.clone().try_for_each(|frame| inputs.check(&name(frame)))?;
        // A place that cannot be written should fail now, not after the solve.
        drop(PendingFile::new(&name(*self.range.start()))?);

        let depth: Option<Depth> = self.matches.get_one("depth").copied();
        let (format, profile) =
            kind.storable(natural.format, &natural.tags.profile, depth.unwrap_or(natural.format.depth));
        if depth.is_some_and(|depth| depth != format.depth) {
            return Err(Error::file(path, "this kind of file cannot hold the depth that --depth asks for"));
        }
        // A file takes its name only when it is whole. An empty one is a farm's placeholder.
        let is_done =
            |frame: &u32| self.matches.get_flag("resume") && name(*frame).metadata().is_ok_and(|file| file.len() > 0);
        let mut frames = Vec::new();
        for frame in self.range.clone().filter(|frame| !is_done(frame)) {
            let is_alike = |file: &PathBuf| depth.is_none() && sequence::extension(file) == sequence::extension(path);
            match (self.unchanged)(frame).filter(is_alike) {
                Some(_) if interrupt::is_pending() => return Err(Error::Aborted),
                Some(file) => PendingFile::write_with(&name(frame), |copy| {
                    std::io::copy(&mut std::fs::File::open(file)?, copy).map(drop)
                })?,
                None => frames.push(frame),
            }
        }
        let tags = Tags { profile, ..natural.tags.clone() };
        self.for_each(&frames, (natural, format, &tags.profile), draw, &mut |frame, picture| {
            kind.write(picture, &tags, &name(frame))
        })
    }
}
