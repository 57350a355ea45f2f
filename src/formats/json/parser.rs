//! A streaming JSON parser, so that a matrix goes from the file straight into its entries.
//!
//! Beyond RFC 8259 it takes `//` comments, and `NaN` and `Infinity` as Python writes them.

use crate::Result;
use crate::formats::limits::MAX_NESTING;
use crate::formats::number::Number;
use crate::formats::text::{Text, decode, is_space, quote};
use crate::formats::{at_line, push};

pub(in crate::formats) struct Parser<'a, 'b> {
    pub text: &'a mut Text<'b>,
    depth: usize,
}

impl<'a, 'b> Parser<'a, 'b> {
    pub fn new(text: &'a mut Text<'b>) -> Self {
        Self { text, depth: 0 }
    }

    /// The first byte of the next token.
    pub fn peek(&mut self) -> Result<Option<u8>> {
        loop {
            let next = self.text.skip_space()?;
            if !matches!(self.text.peek(3)?, [b'/', b'/', ..] | [b'`', b'`', b'`', ..]) {
                return Ok(next);
            }
            self.text.rest_of_line()?;
        }
    }

    pub fn expect_end(&mut self) -> Result<()> {
        if self.peek()?.is_some() { self.unexpected("the end of the file") } else { Ok(()) }
    }

    /// Calls `item` with the parser at each item of an array.
    pub fn array(&mut self, item: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.sequence([b'[', b']'], item)
    }

    /// Calls `member` with each key of an object, and the parser at its value.
    pub fn object(&mut self, member: &mut dyn FnMut(&mut Self, &str) -> Result<()>) -> Result<()> {
        self.sequence([b'{', b'}'], &mut |parser| {
            let key = parser.string()?;
            parser.expect(b':')?;
            member(parser, &key)
        })
    }

    /// A string's content, or any other scalar as it is written.
    pub fn scalar(&mut self) -> Result<String> {
        if self.peek()? == Some(b'"') {
            return self.string();
        }
        let ends = |byte: &u8| is_space(*byte) || b",:[]{}\"".contains(byte);
        let word = decode(self.text.peek_until(|ahead| ahead.iter().position(ends))?).into_owned();
        let is_literal =
            ["null", "true", "false", "NaN", "Infinity", "-Infinity"].contains(&word.as_str());
        if !is_literal && Number::parse(&word).is_none() {
            return self.unexpected("a number or a string");
        }
        self.text.take_until(|ahead| ahead.iter().position(ends))?;
        Ok(word)
    }

    /// An array of scalars, each with its line.
    pub fn scalars(&mut self) -> Result<Vec<(usize, String)>> {
        let mut items = Vec::new();
        self.array(&mut |parser| {
            parser.peek()?;
            push(&mut items, (parser.text.line(), parser.scalar()?))
        })?;
        Ok(items)
    }

    pub fn skip_value(&mut self) -> Result<()> {
        match self.peek()? {
            Some(b'[') => self.array(&mut Self::skip_value),
            Some(b'{') => self.object(&mut |parser, _| parser.skip_value()),
            _ => self.scalar().map(drop),
        }
    }

    fn sequence(
        &mut self,
        [open, close]: [u8; 2],
        item: &mut dyn FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.expect(open)?;
        if self.depth == MAX_NESTING {
            return Err(self
                .text
                .error(format!("the JSON is nested more than {MAX_NESTING} deep")));
        }
        self.depth += 1;
        let mut has_more = self.peek()? != Some(close);
        while has_more {
            item(self)?;
            has_more = self.take(b',')?;
        }
        self.depth -= 1;
        if self.take(close)? {
            Ok(())
        } else {
            self.unexpected(&format!("\",\" or \"{}\"", char::from(close)))
        }
    }

    fn string(&mut self) -> Result<String> {
        self.expect(b'"')?;
        let (line, content) = self.text.take_until(|ahead| {
            let mut escaped = false;
            ahead.iter().position(|&byte| {
                let is_escaped = escaped;
                escaped = !is_escaped && byte == b'\\';
                !is_escaped && (byte == b'"' || byte == b'\n')
            })
        })?;
        let content =
            unescape(&decode(content)).ok_or_else(|| at_line(line, "a string has a bad escape"))?;
        if !self.text.peek(1)?.starts_with(b"\"") {
            return Err(at_line(line, "a string lacks its closing quote"));
        }
        self.text.advance(1);
        Ok(content)
    }

    fn take(&mut self, byte: u8) -> Result<bool> {
        let is_next = self.peek()? == Some(byte);
        self.text.advance(usize::from(is_next));
        Ok(is_next)
    }

    fn expect(&mut self, byte: u8) -> Result<()> {
        if self.take(byte)? { Ok(()) } else { self.unexpected(&format!("'{}'", char::from(byte))) }
    }

    fn unexpected<T>(&mut self, expected: &str) -> Result<T> {
        const SHOWN: usize = 20;
        let ahead = self.text.peek(SHOWN)?;
        let found = match ahead[..ahead.len().min(SHOWN)].split(|&byte| byte == b'\n').next() {
            Some(found @ [_, ..]) => quote(&decode(found)),
            _ => "the end of the file".to_owned(),
        };
        Err(self.text.error(format!("expected {expected} in the JSON, but found {found}")))
    }
}

fn unescape(text: &str) -> Option<String> {
    let mut units = Vec::new();
    let mut rest = text;
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let (unit, length) = match escape.bytes().next()? {
            b'u' => (u16::from_str_radix(escape.get(1..5)?, 16).ok()?, 5),
            letter => {
                (u16::from(b"\"\\/\x08\x0C\n\r\t"["\"\\/bfnrt".find(char::from(letter))?]), 1)
            }
        };
        units.push(unit);
        rest = &escape[length..];
    }
    units.extend(rest.encode_utf16());
    Some(String::from_utf16_lossy(&units))
}
