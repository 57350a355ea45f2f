//! The calls and the words by which programming languages write arrays and numbers.

use super::block::{Block, check_same_order};
use super::node::{Node, is_key};
use crate::Result;
use crate::formats::ReadOptions;
use crate::formats::errors::at_line;
use crate::formats::names::tidy;
use crate::formats::number::{Number, is_one_of, parse_index};

/// The start of an array or an object: a bracket, perhaps after a type or a function.
pub(super) struct Opening {
    /// With the bracket.
    pub length: usize,
    pub function: Function,
}

/// What round brackets do with their arguments.
#[derive(Clone, Copy)]
pub(super) enum Function {
    /// They are the items, or the rows.
    Rows,
    Columns,
    /// The first is the array, and the others say how it is stored and named.
    Wrapper,
    Transpose,
}

pub(super) fn opening(ahead: &[u8]) -> Option<Opening> {
    const LONGEST_NAME: usize = 80;
    let mut start = ahead.iter().take(LONGEST_NAME);
    let name = match ahead.first()? {
        b'(' | b'[' | b'{' => 0,
        _ if ahead.starts_with(b"new ") => start.position(|&byte| byte == b'{')?,
        b'A'..=b'Z' | b'a'..=b'z' | b'&' => {
            start.position(|byte| !byte.is_ascii_alphanumeric() && !b"_.:!&<>".contains(byte))?
        }
        _ => return None,
    };
    let last_part = ahead[..name].rsplit(|&byte| byte == b'.').next()?;
    let function = match (ahead[name], last_part) {
        (b'[' | b'{', _) => Function::Rows,
        (b'(', b"" | b"c" | b"list" | b"rbind" | b"vcat" | b"of" | b"asList" | b"listOf") => {
            Function::Rows
        }
        (b'(', b"cbind" | b"hcat" | b"frame") => Function::Columns,
        (
            b'(',
            b"array" | b"asarray" | b"matrix" | b"Matrix" | b"tensor" | b"DataFrame" | b"structure",
        ) => Function::Wrapper,
        (b'(', b"t" | b"transpose") => Function::Transpose,
        _ => return None,
    };
    Some(Opening { length: name + 1, function })
}

/// R fills a matrix by columns, unless it is told `byrow`.
pub(super) fn shape_and_name(
    block: &mut Block,
    line: usize,
    arguments: &[(String, Node)],
) -> Result<()> {
    let named =
        |known| arguments.iter().find(|(name, _)| is_key(name.trim_start_matches('.'), known));
    let unnamed = |index| arguments.iter().filter(|(name, _)| name.is_empty()).nth(index);
    let argument = |known, index| named(known).or_else(|| unnamed(index)).map(|(_, node)| node);
    let count = |node: &Node| match node.block() {
        Some(dimensions) => parse_index(&dimensions.words().next()?.1),
        None => parse_index(node.scalar()?.trim_end_matches('L')),
    };
    let rows = argument("nrow", 0).or_else(|| argument("dim", 0)).and_then(count);
    let columns = argument("ncol", 1).and_then(count);
    let has_shape =
        ["nrow", "ncol", "dim", "byrow"].into_iter().any(|known| named(known).is_some());
    if !block.is_nested && (has_shape || rows.is_some()) {
        let is_by_row =
            argument("byrow", 2).and_then(Node::scalar).is_some_and(|it| it.starts_with('T'));
        let (along, across) = if is_by_row { (columns, rows) } else { (rows, columns) };
        let width =
            along.or_else(|| block.len().checked_div(across?)).unwrap_or(block.len().isqrt());
        if width == 0 || !block.len().is_multiple_of(width) {
            return Err(at_line(line, format!("{} numbers do not fill the matrix", block.len())));
        }
        block.cut(width)?;
        (block.is_nested, block.is_transposed) = (true, !is_by_row);
    }
    let names = |known| {
        let words = named(known)?.1.block()?.words();
        Some(words.map(|(_, name)| tidy(&name)).collect::<Vec<_>>())
    };
    let both = names("dimnames").filter(|_| block.is_square()).map(|mut rows| {
        let columns = rows.split_off(block.height().min(rows.len()));
        (rows, columns)
    });
    let (rows, columns) = both.unwrap_or_else(|| {
        (names("index").unwrap_or_default(), names("columns").unwrap_or_default())
    });
    check_same_order(line, &rows, &columns)?;
    block.names = if rows.is_empty() { columns } else { rows };
    Ok(())
}

/// The number that a word of source text stands for.
pub(super) fn number(word: &str, options: &ReadOptions) -> Option<Number> {
    const NO_ARC: [&str; 14] = [
        "inf",
        "infinity",
        "null",
        "none",
        "nothing",
        "int_max",
        "long_max",
        "llong_max",
        "dbl_max",
        "max",
        "max_value",
        "maxvalue",
        "maxsize",
        "positive_infinity",
    ];
    let plain = |word: &str| {
        let digits =
            word.trim_end_matches(['L', 'l', 'U', 'u', 'f', 'F', 'd']).replace(['_', '\''], "");
        Number::parse(&digits)
            .filter(|_| word.starts_with(|c: char| !c.is_alphabetic() && c != '_'))
    };
    Number::parse(word).or_else(|| plain(word)).or_else(|| {
        // `np.float64(1.5)` and `float("inf")` are their argument, `numeric_limits<T>::max()` its name.
        let (name, argument) = match word.strip_suffix(')').and_then(|call| call.split_once('(')) {
            Some((name, argument)) => (name, Some(argument.trim_matches(['"', '\'']))),
            None => (word, None),
        };
        let last_part = name.rsplit(['.', ':']).next()?;
        let is_cast = ["float", "int", "uint"].iter().any(|cast| last_part.starts_with(cast));
        let word = match argument {
            Some(argument) if is_cast => argument,
            Some(_) if last_part == "typemax" => "inf",
            Some(argument) if !argument.is_empty() => return None,
            _ => last_part,
        };
        let is_no_arc = is_one_of(word, &NO_ARC) || options.is_word_for_no_arc(word);
        let number = Number::parse(word).filter(|_| argument.is_some());
        number.or(is_no_arc.then_some(Number::NO_ARC)).filter(|_| !name.starts_with('-'))
    })
}
