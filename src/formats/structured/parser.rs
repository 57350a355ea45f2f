//! A streaming parser for JSON, and for the arrays of Python, C, Julia, MATLAB, R and their kin.
//!
//! Any brackets make an array, whose items are apart by commas or spaces. A semicolon, or a line
//! end with no comma before it, ends a row. So much leniency is safe because a matrix must come
//! out square. Plain numbers go from the file straight into a [`Block`].

use std::collections::HashMap;

use super::block::Block;
use super::functions;
use super::functions::{Function, Opening};
use super::node::{Node, Value};
use crate::Result;
use crate::formats::ReadOptions;
use crate::formats::bad_costs::cut_short;
use crate::formats::errors::{at_line, push};
use crate::formats::limits::{MAX_NESTING, MAX_VALUES};
use crate::formats::number::Number;
use crate::formats::text::{Text, decode, find, is_ellipsis, is_space, quote};

pub(super) const LOOKAHEAD: usize = 4096;
/// The fast path is not worth starting for fewer numbers.
const SHORTEST_RUN: usize = 32;

/// Gets an array's key, an index and the object there. If it takes that, the tree does not.
type Absorb<'a> = &'a mut dyn FnMut(&str, usize, &Node) -> Result<bool>;

pub(super) struct Parser<'a, 'b> {
    pub text: &'a mut Text<'b>,
    options: &'a ReadOptions,
    absorb: Absorb<'a>,
    /// Such as `INF = 9999`.
    pub constants: HashMap<String, Number>,
    depth: usize,
    /// How many values the tree holds, beside the numbers of its blocks.
    values: usize,
    pub most_values: usize,
}

/// Where an array stands in another.
#[derive(Clone, Copy)]
pub(super) struct RowPlace {
    index: usize,
    expected_width: usize,
}

impl<'a, 'b> Parser<'a, 'b> {
    pub fn new(text: &'a mut Text<'b>, options: &'a ReadOptions, absorb: Absorb<'a>) -> Self {
        let (constants, most_values) = (HashMap::new(), MAX_VALUES);
        Self { text, options, absorb, constants, depth: 0, values: 0, most_values }
    }

    /// The first byte of the next token, past any comments.
    pub fn peek(&mut self) -> Result<Option<u8>> {
        loop {
            let next = self.text.skip_space()?;
            match self.text.peek(3)? {
                [b'/', b'/', ..] | [b'`', b'`', b'`', ..] | [b'#' | b'%', ..] => {
                    drop(self.text.rest_of_line()?)
                }
                [b'/', b'*', ..] => {
                    let end =
                        |ahead: &[u8]| Some(ahead.windows(2).position(|two| two == b"*/")? + 2);
                    self.text.take_until(end)?;
                }
                _ => return Ok(next),
            }
        }
    }

    /// The value under `key`.
    pub fn value(&mut self, key: &str, place: Option<RowPlace>) -> Result<Node> {
        self.peek()?;
        self.count_value()?;
        let line = self.text.line();
        let Some(Opening { length, function }) = functions::opening(self.text.peek(LOOKAHEAD)?)
        else {
            return Ok(Node { line, value: Value::Scalar(self.scalar()?.0) });
        };
        if self.depth == MAX_NESTING {
            return Err(at_line(
                line,
                format!("the values are nested more than {MAX_NESTING} deep"),
            ));
        }
        self.text.advance(length - 1);
        let bracket = self.text.peek(1)?[0];
        self.text.advance(1);
        self.depth += 1;
        let value = match bracket {
            b'{' if self.starts_object()? => self.object()?,
            b'(' => self.call(function, key, place)?,
            _ => self.array(if bracket == b'[' { b']' } else { b'}' }, key, place)?,
        };
        self.depth -= 1;
        Ok(Node { line, value })
    }

    /// Takes the objects that follow `first` with no array around them, as in JSON Lines.
    pub fn sequence(&mut self, first: Node) -> Result<Node> {
        let (line, mut items) = (first.line, Vec::new());
        let (mut item, mut before) = (first, 0);
        for index in 0.. {
            match (self.absorb)("", index, &item)? {
                true => self.values = before,
                false => push(&mut items, item)?,
            }
            self.take(b',')?;
            match self.peek()? {
                Some(b'{') => before = self.values,
                Some(_) => return self.unexpected("an object"),
                None => break,
            }
            item = self.value("", None)?;
        }
        Ok(Node { line, value: Value::List(items) })
    }

    pub fn count_value(&mut self) -> Result<()> {
        self.values += 1;
        if self.values > self.most_values {
            let cause =
                format!("there are more than {MAX_VALUES} values beside the numbers of arrays");
            return Err(self.text.error(cause));
        }
        Ok(())
    }

    /// Reads the arguments, and the bracket after them.
    fn call(&mut self, function: Function, key: &str, place: Option<RowPlace>) -> Result<Value> {
        let mut value = match function {
            Function::Rows | Function::Columns => self.array(b')', key, place)?,
            Function::Wrapper | Function::Transpose => {
                self.argument_name()?;
                let mut first = self.value(key, place)?;
                let mut arguments = Vec::new();
                while self.take(b',')? && self.peek()? != Some(b')') {
                    let name = self.argument_name()?.unwrap_or_default();
                    push(&mut arguments, (name, self.value("", None)?))?;
                }
                if !self.take(b')')? {
                    return self.unexpected("\",\" or \")\"");
                }
                if let Value::Block(block) = &mut first.value {
                    functions::shape_and_name(block, first.line, &arguments)?;
                }
                first.value
            }
        };
        if let (Function::Columns | Function::Transpose, Value::Block(block)) =
            (function, &mut value)
        {
            block.is_transposed ^= true;
        }
        Ok(value)
    }

    fn starts_object(&mut self) -> Result<bool> {
        self.peek()?;
        Ok(starts_with_key(self.text.peek(LOOKAHEAD)?))
    }

    fn object(&mut self) -> Result<Value> {
        let mut members = Vec::new();
        while !self.take(b'}')? {
            let key = match self.peek()? {
                Some(b'"' | b'\'') => self.string()?,
                _ => decode(self.text.take_until(|ahead| Some(key_length(ahead)))?.1).into_owned(),
            };
            if !self.take(b':')? {
                return self.unexpected("a key and \":\"");
            }
            let value = self.value(&key, None)?;
            push(&mut members, (key, value))?;
            if !self.take(b',')? && self.peek()? != Some(b'}') {
                return self.unexpected("\",\" or \"}\"");
            }
        }
        Ok(Value::Object(members))
    }

    /// The items up to `close`, as a block if they are all scalars or all flat arrays.
    pub fn array(&mut self, close: u8, key: &str, place: Option<RowPlace>) -> Result<Value> {
        let width = place.map_or(0, |place| place.expected_width);
        let mut block = Block::new(self.text.line(), width);
        let (mut items, mut count) = (Vec::new(), 0);
        // Whether the next item continues the row, wherever it stands.
        let (mut is_continued, mut has_commas) = (true, false);
        loop {
            let previous_line = self.text.line();
            let next = self.peek()?;
            let line = self.text.line();
            match next {
                Some(byte) if byte == close => break self.text.advance(1),
                Some(b',') if !is_continued => {
                    self.text.advance(1);
                    (is_continued, has_commas) = (true, true);
                    self.take_run(&mut block, b',', width)?;
                    continue;
                }
                Some(b';') => {
                    self.text.advance(1);
                    block.end_row()?;
                    continue;
                }
                None | Some(b')' | b']' | b'}') => {
                    return self.unexpected(&format!("\",\" or \"{}\"", char::from(close)));
                }
                _ if !is_continued && line > previous_line => block.end_row()?,
                _ => {}
            }
            is_continued = false;
            if close == b')' {
                self.argument_name()?;
            }
            if functions::opening(self.text.peek(LOOKAHEAD)?).is_none() {
                let row = place.map(|place| place.index);
                is_continued = self.scalar_into(&mut block, row)?;
                if !has_commas {
                    self.take_run(&mut block, b' ', width)?;
                }
                continue;
            }
            let (before, place) =
                (self.values, RowPlace { index: block.height(), expected_width: block.width() });
            match self.value(key, Some(place))? {
                Node { value: Value::Block(row), line }
                    if !row.is_nested && block.pending() == 0 =>
                {
                    block.append_row(line, *row)?;
                }
                item if (self.absorb)(key, count, &item)? => self.values = before,
                item => push(&mut items, item)?,
            }
            count += 1;
        }
        let is_mixed = !items.is_empty() || (block.is_nested && block.pending() > 0);
        block.close()?;
        Ok(if is_mixed { Value::List(items) } else { Value::Block(Box::new(block)) })
    }

    /// Takes the plain numbers that follow, each with its separator. Spaces stop at the line's end.
    fn take_run(&mut self, block: &mut Block, separator: u8, width: usize) -> Result<()> {
        let most = block.pending().max(width).max(block.width()).min(LOOKAHEAD);
        if most >= SHORTEST_RUN {
            let ahead = self.text.peek(LOOKAHEAD)?;
            let ahead = &ahead[..ahead.len().min(8 * LOOKAHEAD)];
            let end = if separator == b' ' { find(ahead, b'\n') } else { None };
            let taken = block.entries.push_run(
                &ahead[..end.unwrap_or(ahead.len())],
                separator,
                b'.',
                most,
            )?;
            self.text.advance(taken);
        }
        Ok(())
    }

    /// Adds a scalar to an array that may be a `row` of a matrix. Tells whether it was only
    /// MATLAB's mark for a line that goes on.
    fn scalar_into(&mut self, block: &mut Block, row: Option<usize>) -> Result<bool> {
        let (line, (word, is_quoted)) = (self.text.line(), self.scalar()?);
        if is_ellipsis(&word) && !is_quoted {
            let is_last = self.peek()?.is_some() && self.text.line() > line;
            return if is_last && row.is_none() && !block.is_nested {
                Ok(true)
            } else {
                Err(cut_short(line))
            };
        }
        if block.pending() == 0 {
            block.line = line;
        }
        let number = match is_quoted {
            true => {
                Number::parse(&word).filter(|number| row.is_some() && number.to_string() == word)
            }
            false => self
                .constants
                .get(&word)
                .copied()
                .or_else(|| functions::number(&word, self.options)),
        };
        // The diagonal may hold anything, and must not widen the matrix.
        let is_stored = match number {
            Some(number) if row == Some(block.len()) => block.entries.push_if_it_fits(number)?,
            Some(number) => block.entries.push(number).map(|()| true)?,
            None => false,
        };
        if !is_stored {
            self.count_value()?;
            block.push_word(line, number.map_or(word, |number| number.to_string()))?;
        }
        Ok(false)
    }

    /// With whether it was in quotes.
    fn scalar(&mut self) -> Result<(String, bool)> {
        if matches!(self.peek()?, Some(b'"' | b'\'')) {
            return Ok((self.string()?, true));
        }
        match decode(self.text.take_until(word_length)?.1).into_owned() {
            word if word.is_empty() => self.unexpected("a number or a string"),
            word => Ok((word, false)),
        }
    }

    /// Takes the `name =` before an argument, if there is one.
    pub fn argument_name(&mut self) -> Result<Option<String>> {
        self.peek()?;
        let ahead = self.text.peek(LOOKAHEAD)?;
        let (name, rest) = ahead.split_at(key_length(ahead));
        let Some(after) = rest.trim_ascii_start().strip_prefix(b"=") else { return Ok(None) };
        let (name, length) = (decode(name).into_owned(), ahead.len() - after.len());
        self.text.advance(length);
        self.peek().map(|_| Some(name))
    }

    fn string(&mut self) -> Result<String> {
        let mark = self.text.peek(1)?[0];
        self.text.advance(1);
        let (line, content) = self.text.take_until(|ahead| string_length(ahead, mark))?;
        let content = decode(content);
        let content = match content.contains('\\') {
            true => unescape(&content).ok_or_else(|| at_line(line, "a string has a bad escape"))?,
            false => content.into_owned(),
        };
        if self.text.peek(1)?.first() != Some(&mark) {
            return Err(at_line(line, "a string lacks its closing quote"));
        }
        self.text.advance(1);
        Ok(content)
    }

    pub fn take(&mut self, byte: u8) -> Result<bool> {
        let is_next = self.peek()? == Some(byte);
        self.text.advance(usize::from(is_next));
        Ok(is_next)
    }

    pub fn unexpected<T>(&mut self, expected: &str) -> Result<T> {
        const SHOWN: usize = 20;
        let ahead = self.text.peek(SHOWN)?;
        let found = match ahead[..ahead.len().min(SHOWN)].split(|&byte| byte == b'\n').next() {
            Some(found @ [_, ..]) => quote(&decode(found)),
            _ => "the end of the file".to_owned(),
        };
        Err(self.text.error(format!("expected {expected}, but found {found}")))
    }
}

/// Whether the text after a brace is that of an object.
pub(super) fn starts_with_key(ahead: &[u8]) -> bool {
    let length = match ahead {
        [b'}', ..] => return true,
        [mark @ (b'"' | b'\''), rest @ ..] => {
            string_length(rest, *mark).map_or(ahead.len(), |it| it + 2)
        }
        _ => key_length(ahead),
    };
    let rest = ahead[length..].trim_ascii_start();
    rest.is_empty() || (rest.starts_with(b":") && !rest.starts_with(b"::"))
}

fn key_length(ahead: &[u8]) -> usize {
    const LONGEST: usize = 256;
    ahead
        .iter()
        .take(LONGEST)
        .take_while(|&&it| it.is_ascii_alphanumeric() || b"_.".contains(&it))
        .count()
}

fn string_length(ahead: &[u8], mark: u8) -> Option<usize> {
    let mut escaped = false;
    ahead.iter().position(|&byte| {
        let is_escaped = escaped;
        escaped = !is_escaped && byte == b'\\';
        !is_escaped && (byte == mark || byte == b'\n')
    })
}

/// A word may be a call, such as `float("inf")`.
pub(super) fn word_length(ahead: &[u8]) -> Option<usize> {
    let mut depth = 0_usize;
    (0..ahead.len()).find(|&at| match ahead[at..] {
        [b'(', ..] => {
            depth += 1;
            false
        }
        [b')', ..] if depth > 0 => {
            depth -= 1;
            false
        }
        [b'\n', ..] | [b'/', b'/' | b'*', ..] => true,
        _ => depth == 0 && (is_space(ahead[at]) || b",;[]{})\"#%".contains(&ahead[at])),
    })
}

fn unescape(text: &str) -> Option<String> {
    let mut units = Vec::new();
    let mut rest = text;
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let (unit, length) = match escape.bytes().next()? {
            b'u' => (u16::from_str_radix(escape.get(1..5)?, 16).ok()?, 5),
            letter => {
                (u16::from(b"'\"\\/\x08\x0C\n\r\t"["'\"\\/bfnrt".find(char::from(letter))?]), 1)
            }
        };
        units.push(unit);
        rest = &escape[length..];
    }
    units.extend(rest.encode_utf16());
    Some(String::from_utf16_lossy(&units))
}
