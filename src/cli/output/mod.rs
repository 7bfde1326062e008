//! Where rendered frames go: a still, numbered files, a GIF or a movie.

mod animation;
mod edit;
mod stills;

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::ArgMatches;

pub use self::edit::{Cue, Edit};
use super::clip::{Clip, Numbering};
use super::framing::Framing;
use super::movie::Container;
use super::protected::Protected;
use super::timeline::Picked;
use super::{arguments, interrupt, report};
use crate::error::{Error, Result};
use crate::picture::file::{FileKind, Origin, Pass, Still, Tags};
use crate::picture::sequence::{self, Pattern};
use crate::picture::{Channels, Conversion, Depth, PendingFile, Picture, PixelFormat, Profile, Ratio};
use crate::progress::Progress;

/// A picture to fill.
pub struct Target<'a> {
    pub picture: Picture<&'a mut [u8]>,
    /// Only then does the picture have the framing's overscan, and is there use for passes.
    pub is_exr: bool,
}

/// What a frame's file holds beside its picture.
#[derive(Default)]
pub struct Extras {
    /// The file whose header it takes.
    pub origin: Origin,
    pub passes: Vec<Pass>,
    /// Channels of Halfway's own, by name.
    pub added: Vec<(&'static str, Vec<f32>)>,
    /// Inputs, and those of their channels that are not among the passes.
    pub left_out: Vec<(PathBuf, Vec<String>)>,
    /// Whether the picture holds places or vectors.
    pub is_data: bool,
}

impl Extras {
    pub fn of(still: &Still) -> Self {
        Self { origin: still.tags.origin.clone(), ..Self::default() }
    }

    /// Takes another frame's header, unless the passes have no place under it.
    pub fn take_header(&mut self, still: &Still) {
        let headers = self.origin.exr().zip(still.tags.origin.exr());
        if self.passes.is_empty() || headers.is_some_and(|(own, other)| own.has_channels_of(other)) {
            self.origin = still.tags.origin.clone();
        }
    }
}

/// Draws the frame of this number.
pub type Draw<'a> = &'a mut dyn FnMut(i64, Target, Progress) -> Result<Extras>;

/// What the frames are like, as far as the file and the flags allow.
pub struct Natural {
    pub format: PixelFormat,
    pub tags: Tags,
    /// The inputs' names and profiles.
    pub sources: Vec<(PathBuf, Profile)>,
}

impl Natural {
    /// Makes room for the alpha of every frame of a clip, and if it `sets_depth`, for their bits.
    pub fn widen(&mut self, clip: &Clip, sets_depth: bool) {
        let fineness = |depth: Depth, bits: Option<u8>| (depth.bytes(), depth.is_float(), bits.unwrap_or(u8::MAX));
        for (own, bits) in clip.formats() {
            if own.channels.has_alpha() {
                self.format.channels = Channels::Rgba;
            }
            if sets_depth && fineness(own.depth, bits) > fineness(self.format.depth, self.tags.bits) {
                (self.format.depth, self.tags.bits) = (own.depth, bits);
                self.format.encoding = self.tags.profile.encoding().unwrap_or(own.encoding);
            }
        }
    }

    /// For ST maps and vectors, which are not colours. Half floats would put a place nearly half a pixel off at 1920.
    pub fn hold_data(&mut self) {
        (self.tags.profile, self.tags.bits, self.format.depth) = (Profile::Standard, None, Depth::F32);
        self.sources.clear();
    }
}

#[derive(Clone, Copy)]
enum OutputKind {
    Stills(FileKind),
    Gif,
    Movie(Container),
}

impl OutputKind {
    fn named(path: &Path) -> Result<Self> {
        Self::of(path)
            .ok_or_else(|| Error::file(path, "the name must end in .png, .jpg, .tif, .exr, .dpx, .gif, .mp4 or .mov"))
    }

    fn of(path: &Path) -> Option<Self> {
        match sequence::extension(path).as_str() {
            "gif" => Some(Self::Gif),
            "mp4" => Some(Self::Movie(Container::Mp4)),
            "mov" => Some(Self::Movie(Container::Mov)),
            other => FileKind::from_extension(other).map(Self::Stills),
        }
    }
}

/// Fails if the files that the flags name could not be written, whatever the inputs are.
pub fn check_places(verb: &clap::Command, matches: &ArgMatches) -> Result<()> {
    let [output, points] = ["output", "points-out"].map(|id| arguments::path(matches, id));
    // Only the verbs that write pictures have a depth.
    let writes_pictures = verb.get_arguments().any(|flag| flag.get_id() == "depth");
    output.filter(|_| writes_pictures).map(|path| OutputKind::named(path)).transpose()?;
    let mut places = Vec::new();
    for path in output.into_iter().chain(points) {
        let folder =
            interrupt::deferred(|| PendingFile::new(path).map(|own| own.path().parent().map(Path::canonicalize)))?;
        let place = (folder.and_then(std::io::Result::ok), path.file_name());
        if places.contains(&place) {
            return Err(Error::file(path, "the picture and the points need a name each"));
        }
        places.push(place);
    }
    Ok(())
}

/// Whether a result of this name holds several frames.
pub fn is_animation(path: &Path) -> bool {
    Pattern::find(path).is_some() || matches!(OutputKind::of(path), Some(OutputKind::Gif | OutputKind::Movie(_)))
}

/// For a command that has [`arguments::output_flags`].
pub struct Output<'a> {
    matches: &'a ArgMatches,
    path: &'a Path,
    framing: Framing,
    is_animated: bool,
    pub picked: Picked,
    pub edit: Edit<'a>,
    /// For a frame that is simply one of the inputs, that file.
    pub unchanged: &'a dyn Fn(i64) -> Option<PathBuf>,
}

impl<'a> Output<'a> {
    /// `frames` are those of the whole animation, or none for a still. `--range` may also go by the numbers of `clips`.
    pub fn new(
        matches: &'a ArgMatches,
        framing: Framing,
        frames: Option<RangeInclusive<i64>>,
        clips: &[Numbering],
    ) -> Result<Self> {
        Ok(Self {
            matches,
            path: arguments::required::<PathBuf>(matches, "output"),
            framing,
            is_animated: frames.is_some(),
            picked: Picked::new(matches, frames, clips)?,
            edit: Edit::default(),
            unchanged: &|_| None,
        })
    }

    /// Fails as `write` would for the names alone, before any work.
    pub fn check(&self, inputs: &Protected) -> Result<()> {
        match OutputKind::named(self.path)? {
            OutputKind::Stills(_) => self.check_stills(inputs),
            _ => self.check_whole(inputs),
        }
    }

    pub fn write(&self, natural: &Natural, inputs: &Protected, draw: Draw) -> Result<()> {
        self.check(inputs)?;
        interrupt::deferred(|| match OutputKind::named(self.path)? {
            OutputKind::Stills(kind) => self.write_stills(kind, natural, draw),
            OutputKind::Gif => self.write_gif(natural, draw),
            OutputKind::Movie(kind) => self.write_movie(kind, natural, draw),
        })
    }

    fn stated_rate(&self) -> Option<Ratio> {
        self.matches.get_one("fps").copied()
    }

    /// Delivers each frame in the `stored` format and profile.
    fn for_each(
        &self,
        frames: &[i64],
        (natural, stored, profile): (&Natural, PixelFormat, &Profile),
        draw: Draw,
        deliver: &mut dyn FnMut(i64, &Picture, Extras) -> Result<()>,
    ) -> Result<()> {
        for (path, own) in natural.sources.iter().filter(|(_, own)| own != profile) {
            own.loss().into_iter().for_each(|loss| report::warn(format_args!("{}: {loss}", path.display())));
        }
        let is_exr = matches!(OutputKind::of(self.path), Some(OutputKind::Stills(FileKind::Exr)));
        let size = if is_exr { self.framing.window.size() } else { self.framing.frame.size };
        let blank = |format: PixelFormat| Picture::blank(size.x, size.y, format);
        let exact = PixelFormat { encoding: natural.format.encoding, ..PixelFormat::new(Depth::F32, Channels::Rgba) };
        let conversion = Conversion::new(&natural.tags.profile, exact.encoding, profile);
        let (mut picture, mut converting) =
            (blank(stored)?, conversion.map(|own| blank(exact).map(|drawn| (own, drawn))).transpose()?);
        report::with_bar("Rendering", |progress: Progress| {
            frames.iter().enumerate().try_for_each(|(index, &frame)| {
                let progress = progress.nth(index, frames.len());
                progress.report(0.0)?;
                let drawn = converting.as_mut().map_or(&mut picture, |(_, drawn)| drawn);
                let extras = draw(frame, Target { picture: drawn.view_mut(), is_exr }, progress)?;
                converting.iter().for_each(|(conversion, drawn)| conversion.run(drawn, &mut picture));
                deliver(frame, &picture, extras)
            })
        })
    }
}
