//! The one place where bytes become text.
//!
//! A file streams through a small window, so its text is never held beside its matrix. In the
//! window, UTF-16 has become UTF-8 and every line ends in `\n`. Windows-1252 passes through, since
//! it differs from UTF-8 only inside names, which [`decode`] settles one at a time.

use std::borrow::Cow;
use std::io::Read;

use super::errors::{at_line, io_error, unreadable};
use super::limits::MAX_LINE_BYTES;
use crate::{Error, Result};

/// Bytes read at a time: few enough to stay in the cache until they are parsed.
const CHUNK: usize = 1 << 16;

#[derive(Clone, Copy)]
enum Encoding {
    Bytes,
    Utf16(fn([u8; 2]) -> u16),
}

pub(super) struct Text<'a> {
    reader: &'a mut dyn Read,
    encoding: Encoding,
    /// Read, but not yet in the window.
    raw: Vec<u8>,
    exhausted: bool,
    after_return: bool,
    window: Vec<u8>,
    position: usize,
    /// `window[counted]` lies on line `line`.
    counted: usize,
    line: usize,
}

impl<'a> Text<'a> {
    pub fn new(reader: &'a mut dyn Read) -> Result<Self> {
        let mut text = Self {
            reader,
            encoding: Encoding::Bytes,
            raw: Vec::new(),
            exhausted: false,
            after_return: false,
            window: Vec::new(),
            position: 0,
            counted: 0,
            line: 1,
        };
        text.read_chunk()?;
        let (encoding, mark) = sniff(&text.raw)?;
        text.encoding = encoding;
        text.raw.drain(..mark);
        text.decode_chunk();
        let start = &text.window[..text.window.len().min(1024)];
        let controls = start.iter().filter(|&&byte| byte < b'\t').count();
        if controls > 8 && controls > start.len() / 64 {
            return Err(unreadable("this is not a text file"));
        }
        Ok(text)
    }

    /// The text ahead: at least `wanted` bytes of it, unless the file ends sooner.
    pub fn peek(&mut self, wanted: usize) -> Result<&[u8]> {
        while self.window.len() - self.position < wanted && !self.exhausted {
            self.line();
            self.window.drain(..self.position);
            (self.position, self.counted) = (0, 0);
            self.read_chunk()?;
            self.decode_chunk();
        }
        Ok(&self.window[self.position..])
    }

    pub fn advance(&mut self, bytes: usize) {
        self.position += bytes;
    }

    /// The line of the next byte, counted from 1.
    pub fn line(&mut self) -> usize {
        self.line += count_lines(&self.window[self.counted..self.position]);
        self.counted = self.position;
        self.line
    }

    /// An error on the current line.
    pub fn error(&mut self, cause: impl std::fmt::Display) -> Error {
        at_line(self.line(), cause)
    }

    /// Skips white space and returns the byte after it, without taking it.
    pub fn skip_space(&mut self) -> Result<Option<u8>> {
        loop {
            let ahead = self.peek(1)?;
            let spaces = ahead.iter().take_while(|&&byte| is_space(byte)).count();
            let next = ahead.get(spaces).copied();
            self.advance(spaces);
            if spaces == 0 || next.is_some() {
                return Ok(next);
            }
        }
    }

    /// The text ahead, up to where `end` finds its end or the file ends. Nothing is taken.
    pub fn peek_until(&mut self, end: impl Fn(&[u8]) -> Option<usize>) -> Result<&[u8]> {
        let mut wanted = 1;
        let length = loop {
            let ahead = self.peek(wanted)?;
            match end(ahead) {
                Some(length) => break length,
                None if ahead.len() < wanted || ahead.len() > MAX_LINE_BYTES => break ahead.len(),
                None => wanted = 2 * ahead.len(),
            }
        };
        if length > MAX_LINE_BYTES {
            let limit = MAX_LINE_BYTES >> 20;
            return Err(self.error(format!("a line or a quoted text is longer than {limit} MiB")));
        }
        Ok(&self.window[self.position..][..length])
    }

    /// Takes the text up to `end`, and tells the line on which it began.
    pub fn take_until(&mut self, end: impl Fn(&[u8]) -> Option<usize>) -> Result<(usize, &[u8])> {
        let length = self.peek_until(end)?.len();
        let line = self.line();
        self.advance(length);
        Ok((line, &self.window[self.position - length..self.position]))
    }

    /// Takes the next run of bytes between white space, which is empty at the end of the file.
    pub fn word(&mut self) -> Result<(usize, Cow<'_, str>)> {
        self.skip_space()?;
        let (line, word) = self.take_until(word_end)?;
        Ok((line, decode(word)))
    }

    /// Takes what is left of the current line, trimmed.
    pub fn rest_of_line(&mut self) -> Result<(usize, Cow<'_, str>)> {
        let (line, rest) = self.take_until(|ahead| find(ahead, b'\n'))?;
        Ok((line, decode(rest)))
    }

    fn read_chunk(&mut self) -> Result<()> {
        let read = (&mut self.reader).take(CHUNK as u64).read_to_end(&mut self.raw);
        self.exhausted = read.map_err(io_error)? < CHUNK;
        Ok(())
    }

    fn decode_chunk(&mut self) {
        let Encoding::Utf16(unit) = self.encoding else {
            append_lines(&mut self.window, &self.raw, &mut self.after_return);
            return self.raw.clear();
        };
        let mut units: Vec<u16> = self.raw.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
        // The first half of a surrogate pair waits for the second.
        units.pop_if(|last| !self.exhausted && (0xD800..0xDC00).contains(last));
        self.raw.drain(..2 * units.len());
        let chunk = String::from_utf16_lossy(&units);
        append_lines(&mut self.window, chunk.as_bytes(), &mut self.after_return);
    }
}

/// The encoding of a file that starts so, and the length of its byte-order mark.
fn sniff(start: &[u8]) -> Result<(Encoding, usize)> {
    let (little, big) = (Encoding::Utf16(u16::from_le_bytes), Encoding::Utf16(u16::from_be_bytes));
    match start {
        [b'P', b'K', 3, 4, ..] => Err(unreadable(
            "this is a workbook or a zip archive; save the table as CSV, or use the command",
        )),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            Err(unreadable("this is an old or encrypted workbook; save the table as CSV or .xlsx"))
        }
        [0x1F, 0x8B, ..] => Err(unreadable("this file is compressed with gzip; unpack it first")),
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            Err(unreadable("this file is in UTF-32; save it as UTF-8"))
        }
        [0xEF, 0xBB, 0xBF, ..] => Ok((Encoding::Bytes, 3)),
        [0xFF, 0xFE, ..] => Ok((little, 2)),
        [0xFE, 0xFF, ..] => Ok((big, 2)),
        [1..=255, 0, 1..=255, 0, ..] => Ok((little, 0)),
        [0, 1..=255, 0, 1..=255, ..] => Ok((big, 0)),
        _ => Ok((Encoding::Bytes, 0)),
    }
}

/// Appends `chunk`, with `\n` for each `\r\n` and each lone `\r`.
fn append_lines(window: &mut Vec<u8>, mut chunk: &[u8], after_return: &mut bool) {
    while !chunk.is_empty() {
        if std::mem::take(after_return) {
            chunk = chunk.strip_prefix(b"\n").unwrap_or(chunk);
        }
        let Some(end) = find(chunk, b'\r') else {
            return window.extend_from_slice(chunk);
        };
        window.extend_from_slice(&chunk[..end]);
        window.push(b'\n');
        *after_return = true;
        chunk = &chunk[end + 1..];
    }
}

pub(super) fn count_lines(bytes: &[u8]) -> usize {
    // Sums that fit a byte vectorise eight times wider than a plain count.
    let in_block = |block: &[u8]| block.iter().map(|&byte| u8::from(byte == b'\n')).sum::<u8>();
    bytes.chunks(128).map(|block| usize::from(in_block(block))).sum()
}

/// The first place of `needle`.
pub(super) fn find(bytes: &[u8], needle: u8) -> Option<usize> {
    const BLOCK: usize = 64;
    // A test with no early exit vectorises.
    let lacks = |block: &&[u8; BLOCK]| {
        block.iter().fold(0, |any, &byte| any | u8::from(byte == needle)) == 0
    };
    let skipped = BLOCK * bytes.as_chunks().0.iter().take_while(lacks).count();
    Some(skipped + bytes[skipped..].iter().position(|&byte| byte == needle)?)
}

pub(super) fn word_end(bytes: &[u8]) -> Option<usize> {
    bytes.iter().position(|&byte| is_space(byte))
}

/// Control characters count as space: old exports pad with NUL and end with Ctrl-Z.
pub(super) fn is_space(byte: u8) -> bool {
    byte <= b' '
}

/// Trims the bytes, and reads them as UTF-8 where they are that and as Windows-1252 elsewhere.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    /// Windows-1252 from 0x80 to 0x9F. Above that it agrees with Unicode.
    const UPPER: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";
    if let Ok(text) = str::from_utf8(bytes) {
        return Cow::Borrowed(trim(text));
    }
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        for &byte in chunk.invalid() {
            text.push(UPPER.chars().nth(usize::from(byte - 0x80)).unwrap_or(byte.into()));
        }
    }
    Cow::Owned(trim(&text).to_owned())
}

fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c <= ' ' || c.is_whitespace() || c == '\u{FEFF}' || c == '\u{200B}')
}

/// Whether a word stands for cells that a printout leaves out.
pub(super) fn is_ellipsis(word: &str) -> bool {
    matches!(word, ".." | "..." | "…" | "⋯" | "⋮" | "⋱")
}

/// A piece of the file, quoted for a message: short, and harmless to a terminal.
pub(super) fn quote(text: &str) -> String {
    const SHOWN: usize = 60;
    let shown = text.chars().take(SHOWN).map(|c| if c.is_control() { '\u{FFFD}' } else { c });
    let more = if text.chars().nth(SHOWN).is_some() { "..." } else { "" };
    format!("\"{}{more}\"", shown.collect::<String>())
}
