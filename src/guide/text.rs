//! Text files, as editors on any system save them.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::str::Utf8Chunk;

use jsonc_parser::Scanner;
use jsonc_parser::tokens::Token;

use crate::error::{Error, Result};

pub const LARGEST_FILE_MIB: u64 = 128;

pub fn read(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take((LARGEST_FILE_MIB << 20) + 1).read_to_end(&mut bytes));
    if read.map_err(|error| Error::file(path, error))? as u64 > LARGEST_FILE_MIB << 20 {
        return Err(Error::file(path, format!("the file is larger than the limit of {LARGEST_FILE_MIB} MiB")));
    }
    let text = decode(&bytes);
    match text.contains('\0') {
        true if bytes.starts_with(b"PK") => Err(Error::file(path, "it is a workbook or an archive: save it as CSV")),
        true => Err(Error::file(path, "it is not text in UTF-8 or UTF-16")),
        false => Ok(unfenced(text)),
    }
}

/// Without the marks around a block that was copied from a chat or a wiki. Its lines keep their numbers.
pub(super) fn unfenced(text: String) -> String {
    let inner = text.strip_prefix("```").and_then(|rest| rest[rest.find('\n')?..].trim_end().strip_suffix("```"));
    inner.map(str::to_owned).unwrap_or(text)
}

/// Finds the encoding and evens out line ends. What is not Unicode is taken for Latin-1, as spreadsheets on Windows save it.
pub fn decode(bytes: &[u8]) -> String {
    let wide = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().map(|pair| unit(*pair)).collect::<Vec<u16>>())
    };
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..0x80, 0, ..] => wide(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..0x80, ..] => wide(bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes.to_vec()).unwrap_or_else(|_| {
            let letters = |own: Utf8Chunk| {
                own.valid().chars().chain(own.invalid().iter().map(|byte| char::from(*byte))).collect::<String>()
            };
            bytes.utf8_chunks().map(letters).collect()
        }),
    };
    // Files that were joined have a byte-order mark for each, and DOS ends a file with Ctrl-Z.
    text.trim_end_matches('\x1a').replace('\u{feff}', "").replace("\r\n", "\n").replace('\r', "\n")
}

/// JSON with spaces in place of its comments and trailing commas, so that all else keeps its line and column.
/// It stops at a fault, which is left for the parser to name.
pub fn plain_json(text: &str) -> String {
    let mut bytes = text.as_bytes().to_vec();
    let mut blank = |span: std::ops::Range<usize>| {
        bytes[span].iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
    };
    let (mut scanner, mut offset) = (Scanner::new(text, &Default::default()), 0);
    let (mut follows_value, mut comma) = (false, None);
    loop {
        // The scanner does not know the comments that start with #.
        let rest = text[offset + scanner.token_end()..].trim_start();
        if rest.starts_with('#') {
            let start = text.len() - rest.len();
            offset = start + rest.find('\n').unwrap_or(rest.len());
            blank(start..offset);
            scanner = Scanner::new(&text[offset..], &Default::default());
            continue;
        }
        let Ok(Some(token)) = scanner.scan() else { break };
        let span = offset + scanner.token_start()..offset + scanner.token_end();
        match token {
            Token::CommentLine(_) | Token::CommentBlock(_) => blank(span),
            Token::Comma => (comma, follows_value) = (follows_value.then_some(span), false),
            Token::CloseBrace | Token::CloseBracket => {
                comma.take().into_iter().for_each(&mut blank);
                follows_value = true;
            }
            _ => (comma, follows_value) = (None, !matches!(token, Token::OpenBrace | Token::OpenBracket)),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
