//! Finds the values that source text assigns or a console prints. JSON is one such value.

use super::block::Block;
use super::functions;
use super::functions::opening;
use super::node::{Node, Value};
use super::parser::{LOOKAHEAD, Parser, starts_with_key, word_length};
use crate::Result;
use crate::formats::ReadOptions;
use crate::formats::errors::{at_line, push};
use crate::formats::text::{decode, find, is_space, quote};

/// An assignment begins within so many bytes of its line.
const LONGEST_DECLARATION: usize = 200;

/// Whether a file that starts so is JSON, and not a table with a title like `[minutes]`.
pub(in crate::formats) fn is_json(start: &[u8]) -> bool {
    let lines = start.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_start);
    let code = lines.filter(|line| !line.starts_with(b"//") && !line.starts_with(b"```"));
    let mut bytes = code.flatten().filter(|&&byte| !is_space(byte));
    matches!(
        (bytes.next(), bytes.next()),
        (Some(b'{'), _) | (Some(b'['), None | Some(b'[' | b']' | b'{' | b'"' | b'-' | b'0'..=b'9'))
    )
}

/// Whether a file that starts so writes out a matrix before any row of a table.
pub(in crate::formats) fn has_matrix(start: &[u8]) -> bool {
    if !b"([{".iter().any(|bracket| start.contains(bracket)) {
        return false;
    }
    // Julia lists a vector's rows below its type.
    if start.windows(23).take(LONGEST_DECLARATION).any(|it| it == b"-element Vector{Vector{") {
        return true;
    }
    let mut rest = start.trim_ascii_start();
    while !rest.is_empty() && !rest[0].is_ascii_digit() {
        let line = first_line(rest);
        let is_comment =
            line.starts_with(b"#") || line.starts_with(b"//") || line.starts_with(b"%");
        let value = statement(rest).filter(|_| !is_comment).map(|(_, offset)| &rest[offset..]);
        if value.is_some_and(starts_matrix) {
            return true;
        }
        let end =
            value.and(find(line, b';')).or(find(rest, b'\n')).map_or(rest.len(), |end| end + 1);
        rest = rest[end..].trim_ascii_start();
    }
    false
}

fn first_line(ahead: &[u8]) -> &[u8] {
    let start = &ahead[..ahead.len().min(LONGEST_DECLARATION)];
    &start[..find(start, b'\n').unwrap_or(start.len())]
}

/// What stands before the value of the statement that `ahead` starts with, and where that begins.
fn statement(ahead: &[u8]) -> Option<(&[u8], usize)> {
    let line = first_line(ahead);
    if starts_literal(ahead)
        && !line.windows(2).any(|it| it == b"]=" || it == b"]:")
        && !is_element(line)
    {
        return Some((b"", 0));
    }
    let mut depth = 0;
    let (end, mark) = (0..line.len()).find_map(|at| {
        let mark = match ahead[at..] {
            [b'=', ..] if depth <= 0 => Some(1),
            [b'<', b'-', ..] => Some(2),
            [b'[', b'[', ..] | [b'{', ..] if starts_matrix(&ahead[at..]) => Some(0),
            [b']', b':', b' ', ..] if starts_matrix(&ahead[at + 3..]) => Some(3),
            // Cells of a table.
            [b',' | b';', ..] if depth <= 0 => return Some(None),
            _ => None,
        };
        depth += i32::from(b"<[".contains(&line[at]))
            - i32::from(b">]".contains(&line[at]) && depth > 0);
        mark.map(|mark| Some((at, mark)))
    })??;
    Some((&line[..end], ahead.len() - ahead[end + mark..].trim_ascii_start().len()))
}

/// Whether a line starts like `d[0][1] =` or `data["depot"] =`.
fn is_element(line: &[u8]) -> bool {
    let subscripted =
        line.split(|&byte| byte == b'=').next().filter(|left| left.len() < line.len());
    line[0].is_ascii_alphabetic()
        && subscripted.is_some_and(|left| left.trim_ascii_end().ends_with(b"]"))
}

/// How many brackets open here, and the text after them.
fn openings(mut ahead: &[u8]) -> (usize, &[u8]) {
    let mut count = 0;
    while count < 8
        && let Some(opening) = opening(ahead)
    {
        (count, ahead) = (count + 1, ahead[opening.length..].trim_ascii_start());
        while let [b'#' | b'%', ..] | [b'/', b'/' | b'*', ..] | [b'.', b'.', b'.', ..] = ahead {
            let closes = first_line(ahead).windows(2).position(|it| it == b"*/").map(|at| at + 2);
            ahead =
                ahead[closes.or(find(ahead, b'\n')).unwrap_or(ahead.len())..].trim_ascii_start();
        }
        // The name of an argument or a row.
        let name = ahead.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
        ahead = ahead[name..]
            .trim_ascii_start()
            .strip_prefix(b"=")
            .map_or(ahead, <[u8]>::trim_ascii_start);
    }
    (count, ahead)
}

/// Whether an array starts with a value, or a constant in capitals, and not with a computation.
fn starts_literal(ahead: &[u8]) -> bool {
    let (count, inside) = openings(ahead);
    count > 0 && (starts_number(inside) || matches!(inside.first(), Some(b'"' | b'\'')))
}

fn starts_number(ahead: &[u8]) -> bool {
    let start = &ahead[..ahead.len().min(LONGEST_DECLARATION)];
    let word = decode(&start[..word_length(start).unwrap_or(start.len())]);
    let is_constant =
        !word.is_empty() && word.bytes().all(|it| it.is_ascii_uppercase() || it == b'_');
    is_constant
        || ["nan", "NaN", "np.nan", "missing"].contains(&&*word)
        || functions::number(&word, &ReadOptions::default()).is_some()
}

/// Whether an array has rows. A title may well hold a range such as `[0, 100]`.
fn starts_matrix(ahead: &[u8]) -> bool {
    let (count, inside) = openings(ahead);
    let row = inside.split(|byte| b")]}".contains(byte)).next().unwrap_or_default();
    let numbers = || row.split(|byte| !byte.is_ascii_digit()).filter(|it| !it.is_empty()).count();
    let has_rows = count > 1 || row.contains(&b';') || row.contains(&b'\n') || numbers() >= 9;
    let is_object = ahead.starts_with(b"{") && inside.starts_with(b"\"") | inside.starts_with(b"'");
    count > 0 && ((starts_number(inside) && has_rows) || (is_object && starts_with_key(inside)))
}

/// `distance_matrix` in `data["distance_matrix"]`, and `cost` in `const int cost[7][7]`.
fn name_in(declaration: &[u8]) -> String {
    let declaration = decode(declaration).replace("::", " ").replace("[]", " ").replace("[,]", " ");
    if let Some(key) = declaration.split(['"', '\'']).nth(1).filter(|key| !key.is_empty()) {
        return key.to_owned();
    }
    let words = declaration.split(['[', ':']).next().unwrap_or_default();
    let mut words = words.rsplit(|c: char| !c.is_alphanumeric() && c != '_');
    words.find(|word| !word.is_empty()).unwrap_or_default().to_owned()
}

/// The file's one value, or an object of its variables. With a note if it has code that matters.
pub(super) fn read(parser: &mut Parser) -> Result<(Node, Option<String>)> {
    let (mut members, mut note): (Vec<(String, Node)>, _) = (Vec::new(), None);
    let is_json = is_json(parser.text.peek(LOOKAHEAD)?);
    let mut has_matrix = false;
    while parser.peek()?.is_some() {
        let (line, ahead) = (parser.text.line(), parser.text.peek(LOOKAHEAD)?);
        let ahead = &ahead[..ahead.len().min(LOOKAHEAD)];
        let is_first = is_json && members.is_empty();
        let found = if is_first { Some((&b""[..], 0)) } else { statement(ahead) };
        let is_value = |&(declaration, offset): &(&[u8], usize)| {
            // `d[0][1] = 5` changes a matrix, and defines nothing.
            let is_scalar = starts_number(&ahead[offset..]) && !ends_with_index(declaration);
            is_first || is_scalar || starts_literal(&ahead[offset..])
        };
        let is_footer = first_line(ahead).trim_ascii_end().ends_with(b" row)");
        let Some((declaration, offset)) = found.filter(is_value).filter(|_| !is_footer) else {
            let is_code = skip_line(parser, has_matrix || is_json)?;
            if is_code && has_matrix && !is_footer {
                note.get_or_insert(format!(
                    "only values are read; code, as on line {line}, is not run"
                ));
            }
            continue;
        };
        let (name, is_in_quotes) = (name_in(declaration), declaration.ends_with(b"'"));
        parser.text.advance(offset);
        let mut node = parser.value(&name, None)?;
        if is_first && is_record(&node) && starts_another_object(parser.text.peek(LOOKAHEAD)?) {
            return Ok((parser.sequence(node)?, None));
        }
        if !read_suffix(parser, &mut node, is_in_quotes)? {
            continue;
        }
        has_matrix |= node.block().is_some_and(Block::has_rows) || !node.members().is_empty();
        if let Some(number) =
            node.scalar().and_then(|it| functions::number(it, &ReadOptions::default()))
        {
            parser.constants.insert(name.clone(), number);
        }
        add_member(&mut members, name, node)?;
    }
    let root = match &members[..] {
        [(name, node)] if name.is_empty() || !node.items().is_empty() => members.remove(0).1,
        _ => Node { line: 1, value: Value::Object(members) },
    };
    Ok((root, note))
}

/// Whether an object may be one of many. One with a matrix stands alone.
fn is_record(node: &Node) -> bool {
    let has_matrix = node.members().iter().any(|it| it.1.block().is_some_and(Block::has_rows));
    matches!(node.value, Value::Object(_)) && !has_matrix
}

fn starts_another_object(ahead: &[u8]) -> bool {
    ahead.iter().find(|&&byte| !is_space(byte) && byte != b',') == Some(&b'{')
}

fn ends_with_index(declaration: &[u8]) -> bool {
    let declaration = declaration.trim_ascii_end();
    matches!(declaration, [.., last, b']' | b')'] if !b"\"'".contains(last))
}

/// Rows that are printed one after another make a matrix, and an object's members are variables.
fn add_member(members: &mut Vec<(String, Node)>, name: String, node: Node) -> Result<()> {
    match (members.last_mut(), node.value) {
        (Some((earlier, Node { value: Value::Block(rows), line })), Value::Block(row))
            if earlier.is_empty() && name.is_empty() && !row.is_nested =>
        {
            if !rows.is_nested {
                let first = std::mem::replace(&mut **rows, Block::new(*line, 0));
                rows.append_row(*line, first)?;
            }
            rows.append_row(node.line, *row)
        }
        (_, Value::Object(inner)) => inner.into_iter().try_for_each(|member| push(members, member)),
        (_, value) => push(members, (name, Node { line: node.line, value })),
    }
}

/// Skips a line with no value, and tells whether it may compute something. After a matrix, a line of
/// numbers is a part of it that has come loose.
fn skip_line(parser: &mut Parser, is_after_matrix: bool) -> Result<bool> {
    let ahead = parser.text.peek(LOOKAHEAD)?;
    if is_after_matrix && matches!(ahead, [b'0'..=b'9' | b'[', ..] | [b'-', b'0'..=b'9', ..]) {
        return parser.unexpected("the end of the file");
    }
    let line = parser.text.rest_of_line()?.1;
    Ok(line.contains(['=', '(']) && !line.starts_with("print") && !line.starts_with("return"))
}

/// Takes what follows a value on its line. Tells whether the value stands as it was written, and
/// fails for a matrix that does not.
fn read_suffix(parser: &mut Parser, node: &mut Node, is_in_quotes: bool) -> Result<bool> {
    let ends = |ahead: &[u8]| ahead.iter().position(|byte| b";\n#%".contains(byte));
    let (line, suffix) = parser.text.take_until(ends)?;
    let suffix = decode(suffix).into_owned();
    parser.take(b';')?;
    let mut rest =
        suffix.split("//").next().unwrap_or_default().split("/*").next().unwrap_or_default();
    rest = if is_in_quotes { rest.trim_start_matches('\'') } else { rest };
    loop {
        rest = rest.trim_start_matches([' ', '\t', ',', ')']);
        let after = |starts: &[&str]| starts.iter().find_map(|start| rest.strip_prefix(start));
        let Value::Block(block) = &mut node.value else { break };
        if let Some(after) = after(&[".T", ".transpose(", ".'", "'"]) {
            (block.is_transposed, rest) = (!block.is_transposed, after);
        } else if let Some(call) = after(&[".astype(", ".reshape(", ".tolist(", "::"])
            && !(call.contains("order") || rest.starts_with(".astype(") && call.contains("int"))
        {
            rest = call.split_once(')').map_or("", |(_, after)| after);
        } else {
            break;
        }
    }
    let is_matrix = node.block().is_some_and(Block::has_rows) || !node.members().is_empty();
    if is_matrix && !rest.is_empty() {
        let cause =
            format!("expected the end of the file or of the line, but found {}", quote(rest));
        return Err(at_line(line, cause));
    }
    Ok(rest.is_empty())
}
