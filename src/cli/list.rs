//! What the commands that take a list of pictures share.

use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, Command, value_parser};
use glam::UVec2;

use super::output::{Natural, Protected};
use super::{arguments, model};
use crate::error::Result;
use crate::picture::file::Tags;
use crate::picture::{Channels, Depth, Picture, PixelFormat, Profile, check_size};
use crate::settings::{Fit, Settings};
use crate::setup::Setup;

/// `pictures` is the help for the list.
pub fn command(name: &'static str, about: &'static str, pictures: &'static str) -> Command {
    let list = Arg::new("PICTURE").required(true).num_args(1..).value_parser(value_parser!(PathBuf)).help(pictures);
    let depth = "8, 16, half or float [default: the deepest picture's, as far as the format allows]";
    let command = Command::new(name).about(about).args_override_self(true).arg(list);
    let command = command.args(arguments::size_and_device()).args(model::flags());
    command.args(arguments::output_flags()).mut_arg("depth", |arg| arg.help(depth))
}

pub fn paths<'a>(matches: &'a ArgMatches, name: &str) -> Vec<&'a PathBuf> {
    matches.get_many(name).into_iter().flatten().collect()
}

pub fn protected<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Protected {
    let mut files = Protected::default();
    paths.into_iter().for_each(|path| files.add(path));
    files
}

pub fn settings(matches: &ArgMatches) -> Settings {
    let mut setup = Setup::default();
    arguments::apply_controls(matches, &mut setup);
    setup.settings
}

/// The size of the result.
pub fn size(matches: &ArgMatches, first: &Picture) -> Result<UVec2> {
    let size = matches.get_one::<[u32; 2]>("size").map_or(first.size(), |size| UVec2::from(*size));
    check_size(size.x, size.y).map(|()| size)
}

/// What loses least of any picture, whatever their order. Unless they all have one profile, they meet in sRGB.
pub fn natural(files: &[(&Path, PixelFormat, Tags)], settings: &Settings) -> Natural {
    let depth = files.iter().map(|(_, format, _)| format.depth).max_by_key(|depth| (depth.bytes(), depth.is_float()));
    let has_alpha = settings.fit == Fit::Inside || files.iter().any(|(_, format, _)| format.channels.has_alpha());
    let mut format =
        PixelFormat::new(depth.unwrap_or(Depth::U8), if has_alpha { Channels::Rgba } else { Channels::Rgb });
    let mut tags = files[0].2.clone();
    if files.iter().any(|(_, _, own)| own.profile != tags.profile) {
        tags.profile = Profile::Standard;
    }
    format.encoding = tags.profile.encoding().unwrap_or(format.encoding);
    Natural { format, tags, sources: files.iter().map(|(path, _, own)| (path.into(), own.profile.clone())).collect() }
}
