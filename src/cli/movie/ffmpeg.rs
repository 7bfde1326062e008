//! Running ffmpeg and ffprobe, and saying in one line what went wrong.

use std::ffi::OsString;
use std::fs::File;
use std::io::{BufRead, BufReader, ErrorKind, Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use crate::error::{Error, Result};

/// Files that hold their own frames. A playlist, or a name that ffmpeg would take for a pattern, opens other files.
const CONTAINERS: &str = "mov,matroska,avi,mxf,mpegts,mpeg,gif,yuv4mpegpipe,flv,ogg,asf,nut,dv,ivf,rm,cine,h264,hevc,m4v,mpegvideo,obu,wtv,gxf";
const LONGEST_LOG: u64 = 1 << 20;

/// The prefix keeps ffmpeg from reading a name as an option or a protocol.
pub fn file_url(path: &Path) -> OsString {
    OsString::from_iter(["file:".as_ref(), path.as_os_str()])
}

/// The arguments that open a movie, and nothing else.
pub fn input(path: &Path) -> impl Iterator<Item = OsString> {
    let options = ["-protocol_whitelist", "file", "-format_whitelist", CONTAINERS, "-i"];
    options.into_iter().map(OsString::from).chain([file_url(path)])
}

/// A program at work on one movie. It is stopped when this is dropped.
pub struct Process {
    path: PathBuf,
    program: String,
    pub child: Child,
    pub output: BufReader<ChildStdout>,
    log: File,
}

impl Process {
    pub fn start(path: &Path, command: &mut Command, input: Stdio) -> Result<Self> {
        let program = command.get_program().to_string_lossy().into_owned();
        let failed = |error: std::io::Error| match error.kind() {
            ErrorKind::NotFound => Error::file(
                path,
                format!(
                    "a movie needs ffmpeg, and there is no {program} on the PATH: install it, or use numbered frames"
                ),
            ),
            _ => Error::file(path, format!("{program} cannot be run: {error}")),
        };
        let logs = tempfile::tempfile().and_then(|log| Ok((log.try_clone()?, log)));
        let (stderr, log) =
            logs.map_err(|error| Error::file(path, format!("no temporary file can be made: {error}")))?;
        let mut child = command.stdin(input).stdout(Stdio::piped()).stderr(stderr).spawn().map_err(failed)?;
        let output = BufReader::new(child.stdout.take().expect("its output is a pipe"));
        Ok(Self { path: path.to_owned(), program, child, output, log })
    }

    pub fn lines(&mut self) -> impl Iterator<Item = String> {
        self.output
            .by_ref()
            .split(b'\n')
            .map_while(std::io::Result::ok)
            .map(|line| String::from_utf8_lossy(&line).into())
    }

    /// Waits for its end, and gives its complaints. A failure is an error with the first of them.
    pub fn finish(mut self) -> Result<Vec<String>> {
        let (status, mut log) = (self.child.wait().map_err(|error| Error::file(&self.path, error))?, Vec::new());
        _ = self.log.rewind().and_then(|()| Read::by_ref(&mut self.log).take(LONGEST_LOG).read_to_end(&mut log));
        // Each starts with the names and addresses of the parts that spoke.
        let plain = |line: &str| {
            line.rsplit_once(" @ ")
                .and_then(|(_, rest)| rest.split_once("] "))
                .map_or(line, |own| own.1)
                .trim()
                .to_owned()
        };
        let lines: Vec<String> =
            String::from_utf8_lossy(&log).lines().map(plain).filter(|line| !line.is_empty()).collect();
        let cause = || lines.first().map_or(status.to_string(), |line| line.chars().take(200).collect());
        if status.success() {
            Ok(lines)
        } else {
            Err(Error::file(&self.path, format!("{} failed: {}", self.program, cause())))
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
