//! What the commands that take a list of pictures share.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use clap::{Arg, ArgMatches, Command, value_parser};

use super::clip::Clip;
use super::output::Natural;
use super::protected::Protected;
use super::scene::FrameOf;
use super::{arguments, model};
use crate::error::Result;
use crate::picture::file::Still;
use crate::picture::{Channels, Depth, PixelFormat, Profile};
use crate::settings::{Fit, Settings};
use crate::setup::Setup;

/// Stands for a picture or a morph that has no such file.
pub const NO_FILE: &str = "-";

/// `pictures` is the help for the list.
pub fn command(name: &'static str, about: &'static str, pictures: &'static str) -> Command {
    let list = Arg::new("PICTURE").required(true).num_args(1..).value_parser(value_parser!(PathBuf)).help(pictures);
    let depth = "8, 10, 12, 16, half or float [default: the deepest picture's, as far as the format allows]";
    let command = Command::new(name).about(about).args_override_self(true).arg(list);
    let command = command.args(arguments::size_and_device()).args(model::flags());
    command.args(arguments::output_flags()).mut_arg("depth", |arg| arg.help(depth))
}

pub fn paths<'a>(matches: &'a ArgMatches, name: &str) -> Vec<&'a PathBuf> {
    matches.get_many(name).into_iter().flatten().collect()
}

/// One picture of the list: a still, a clip that plays, or one frame of a clip.
pub struct ListedPicture {
    pub clip: Rc<Clip>,
    held: Option<f64>,
}

impl ListedPicture {
    pub fn playing(clip: Clip) -> Self {
        Self { clip: Rc::new(clip), held: None }
    }

    /// How many frames it plays for. None if it stands still.
    pub fn length(&self) -> Option<i64> {
        self.clip.length(1).filter(|_| self.held.is_none())
    }

    /// What it shows at a frame, counted from 1. Beyond its ends it stands still.
    pub fn at(&self, frame: f64) -> FrameOf<'_> {
        (&self.clip, self.held.unwrap_or(frame.clamp(1.0, self.length().unwrap_or(1) as f64)))
    }

    /// Its first frame, as it is stored.
    pub fn first(&self) -> Result<Arc<Still>> {
        self.clip.still(None, self.at(1.0).1)
    }
}

/// A sequence or a movie that is given alone is the list of its frames.
pub fn members(matches: &ArgMatches) -> Result<Vec<ListedPicture>> {
    let clips = paths(matches, "PICTURE").into_iter().map(|path| Clip::open(path, 1).map(Rc::new));
    let clips = clips.collect::<Result<Vec<Rc<Clip>>>>()?;
    Ok(match &clips[..] {
        [only] => only
            .frames()
            .into_iter()
            .map(|frame| ListedPicture { clip: Rc::clone(only), held: Some(frame as f64) })
            .collect(),
        _ => clips.into_iter().map(|clip| ListedPicture { clip, held: None }).collect(),
    })
}

pub fn protected(members: &[ListedPicture]) -> Protected {
    let mut files = Protected::default();
    let runs = members.chunk_by(|first, second| Rc::ptr_eq(&first.clip, &second.clip));
    runs.for_each(|run| run[0].clip.protect(&mut files));
    files
}

pub fn settings(matches: &ArgMatches, settings: Settings) -> Settings {
    let mut setup = Setup { settings, ..Setup::default() };
    arguments::apply_controls(matches, &mut setup);
    setup.settings
}

/// What loses least of any picture, whatever their order. Unless they all have one profile, they meet in sRGB. It
/// reads each, so that a bad file fails before any work.
pub fn natural(members: &[ListedPicture], settings: &Settings) -> Result<Natural> {
    let described = |member: &ListedPicture| {
        let still = member.first()?;
        Ok((member.clip.path(member.at(1.0).1)?, still.picture.format(), still.tags.clone()))
    };
    let files = members.iter().map(described).collect::<Result<Vec<_>>>()?;
    let depth = files.iter().map(|(_, format, _)| format.depth).max_by_key(|depth| (depth.bytes(), depth.is_float()));
    let has_alpha = settings.fit == Fit::Inside || files.iter().any(|(_, format, _)| format.channels.has_alpha());
    let mut format =
        PixelFormat::new(depth.unwrap_or(Depth::U8), if has_alpha { Channels::Rgba } else { Channels::Rgb });
    let mut tags = files[0].2.clone();
    if files.iter().any(|(_, _, own)| own.profile != tags.profile) {
        tags.profile = Profile::Standard;
    }
    tags.rate = files.iter().find_map(|(_, _, own)| own.rate);
    let deep = files.iter().filter(|(_, format, _)| format.depth != Depth::U8);
    tags.bits = deep.map(|(_, _, own)| own.bits).max_by_key(|bits| bits.unwrap_or(u8::MAX)).flatten();
    format.encoding = tags.profile.encoding().unwrap_or(format.encoding);
    let mut natural =
        Natural { format, tags, sources: files.into_iter().map(|(path, _, own)| (path, own.profile)).collect() };
    members.iter().filter(|member| member.length().is_some()).for_each(|member| natural.widen(&member.clip, true));
    Ok(natural)
}
