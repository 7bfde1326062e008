//! `halfway import`.

use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, Command, value_parser};
use glam::UVec2;

use super::arguments::{self, file, flag, number_in, output, switch};
use super::{interrupt, report};
use crate::error::{Error, Result};
use crate::guide::{GuidePair, Side, check_count, text};
use crate::picture::check_size;
use crate::settings::{ShapeKind, Style};
use crate::setup::Setup;
use crate::setup::import::{ImportedWork, Options, import};

const FILES: [&str; 2] = ["WORK", "TO_WORK"];

fn closed_kind(word: &str) -> std::result::Result<ShapeKind, &'static str> {
    let kind = Style::from_words([word].into_iter()).ok().map(|style| style.kind);
    kind.filter(|kind| !kind.has_pairs() || *kind == ShapeKind::Curve)
        .ok_or("it is one of ignore, matte, rate, curve, barrier")
}

pub fn command() -> Command {
    let work = |name: &'static str, help: &'static str| Arg::new(name).value_parser(value_parser!(PathBuf)).help(help);
    let [size, _] = arguments::size_and_device();
    Command::new("import").about("Write a setup file from Nuke's or After Effects' shapes and tracks").args([
        work(FILES[0], "A .nk file, copied nodes or keyframe data, made on FROM. FILE:NAME takes one node").required(true),
        work(FILES[1], "The same for TO, to be paired with the first"),
        output("A .json setup"),
        file("setup", "A setup to add the shapes to"),
        switch("on-to", "The one file was made on TO").conflicts_with(FILES[1]),
        flag("closed", "KIND", "What a Roto's closed shapes become: ignore, matte, rate, curve or barrier [default: curve with two files, else ignore]")
            .value_parser(closed_kind),
        size.clone().help("The size of the pictures [default: the one that the script tells]"),
        size.id("size-to").long("size-to").help("The size of TO, if it is another"),
        flag("first-frame", "N", "The frame that After Effects calls 0")
            .value_parser(number_in(-1e6..=1e6))
            .allow_hyphen_values(true)
            .default_value("1"),
    ])
}

/// A file's name, and that of a node after a colon, unless the colon is the file's own.
fn file_and_node(argument: &Path) -> (&Path, Option<String>) {
    let bytes = argument.as_os_str().as_encoded_bytes();
    let parted = bytes.iter().rposition(|own| *own == b':').and_then(|colon| {
        #[cfg(unix)]
        let file = Path::new(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(&bytes[..colon]));
        #[cfg(not(unix))]
        let file = Path::new(str::from_utf8(&bytes[..colon]).ok()?);
        Some((file, Some(text::decode(&bytes[colon + 1..])))).filter(|_| !argument.exists() && file.exists())
    });
    parted.unwrap_or((argument, None))
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let path: &PathBuf = arguments::required(matches, "output");
    Setup::check_name(path)?;
    let mut setup = matches.get_one::<PathBuf>("setup").map(|path| Setup::read(path)).transpose()?.unwrap_or_default();
    let mut named = FILES.map(|id| matches.get_one::<PathBuf>(id).map(|argument| file_and_node(argument)));
    named.rotate_left(matches.get_flag("on-to").into());
    let is_output =
        |name: &Path| name.canonicalize().is_ok_and(|own| path.canonicalize().is_ok_and(|path| path == own));
    if named.iter().flatten().any(|(name, _)| is_output(name)) {
        return Err(Error::file(path, "the setup would replace an input: choose another name"));
    }
    let texts =
        GuidePair::try_from_fn(|side| named[side as usize].as_ref().map(|(name, _)| text::read(name)).transpose())?;
    let source = |side: Side| named[side as usize].as_ref().zip(texts[side].as_deref());
    let sources = GuidePair::from_fn(|side| {
        source(side).map(|((name, node), text)| ImportedWork { text, name, node: node.as_deref() })
    });
    let size = |id: &str| matches.get_one::<[u32; 2]>(id).copied().map(UVec2::from);
    let sizes = GuidePair { from: size("size"), to: size("size-to").or(size("size")) };
    [sizes.from, sizes.to].into_iter().flatten().try_for_each(|size| check_size(size.x, size.y))?;
    let (closed, first_frame) = (matches.get_one("closed").copied(), *arguments::required(matches, "first-frame"));
    let imported = import(sources, Options { sizes, closed, first_frame })?;
    let summary = imported.summary();
    setup.shapes.extend(imported.shapes);
    check_count(&setup.shapes)?;
    interrupt::deferred(|| setup.write(path))?;
    imported.notes.iter().for_each(report::warn);
    report::print(&format!("{}: {summary}\n", path.display()))
}
