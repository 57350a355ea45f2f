//! JSON, and values as a program's source or its console writes them.
//!
//! The [`parser`] makes one kind of tree from both, with arrays of numbers held compactly in a
//! [`block`]. [`code`] finds the values in source text. The tree is then read as [`geojson`], a
//! request to [`vroom`], a reply of one of the [`services`], a plain matrix, or [`records`], and [`or_tools`]
//! adds any rules.

pub(super) mod block;
mod city_names;
pub(super) mod code;
mod functions;
pub(super) mod geojson;
pub(super) mod node;
mod or_tools;
mod parser;
mod records;
mod services;
mod vroom;

use self::city_names::names_in;
use self::node::{Node, Value};
use self::parser::Parser;
use self::services::ReplyCells;
use super::errors::unreadable;
use super::saved::read::{from_tree, is_saved};
use super::text::{Text, quote};
use super::{Contents, ReadOptions};
use crate::{Error, Result};

/// The tree of a file, such as a tour.
pub(super) fn parse(text: &mut Text) -> Result<Node> {
    let options = ReadOptions::default();
    Ok(code::read(&mut Parser::new(text, &options, &mut |_, _, _| Ok(false)))?.0)
}

/// One value and nothing after it, with as many strings as memory holds.
pub(super) fn parse_whole(text: &mut Text) -> Result<Node> {
    let (options, mut absorb) = (ReadOptions::default(), |_: &str, _, _: &Node| Ok(false));
    let mut parser = Parser::new(text, &options, &mut absorb);
    parser.most_values = usize::MAX;
    let root = parser.value("", None)?;
    if parser.peek()?.is_some() { parser.unexpected("the end of the file") } else { Ok(root) }
}

pub(super) fn read(text: &mut Text, options: &ReadOptions) -> Result<Contents> {
    let mut cells = ReplyCells::default();
    let mut absorb = |key: &str, index, item: &Node| cells.absorb(key, index, item);
    let (mut root, note) = code::read(&mut Parser::new(text, options, &mut absorb))?;
    let mut contents = if is_saved(&root) {
        from_tree(root, options)?
    } else if let Some(features) = geojson::features(&root) {
        geojson::read(&root, features, options)?
    } else if root.get("vehicles").is_some() && vroom::has_tasks(&root) {
        vroom::read(root, options)?
    } else {
        let mut contents = read_costs(&mut root, cells, options)?;
        or_tools::add_rules(&mut root, &mut contents, options)?;
        contents
    };
    contents.notes.extend(note);
    Ok(contents)
}

fn read_costs(root: &mut Node, cells: ReplyCells, options: &ReadOptions) -> Result<Contents> {
    if let Some(contents) = services::read(root, cells, options)? {
        return Ok(contents);
    }
    let (line, matrix) = match &mut root.value {
        Value::Block(_) => {
            options.refuse_choice_of_costs()?;
            (root.line, root.take())
        }
        _ => match only_matrix(root, options)? {
            Some(matrix) => (matrix.line, matrix),
            None => {
                return records::read(root, options)
                    .unwrap_or_else(|| Err(no_matrix(root, options)));
            }
        },
    };
    let block = matrix.into_block()?;
    let names = |size| names_in(root, size);
    block.into_contents(line, names, options)
}

/// The matrix under a key that no service uses, if there is just one.
fn only_matrix(root: &mut Node, options: &ReadOptions) -> Result<Option<Node>> {
    let keys = |fits: fn(&block::Block) -> bool| -> Vec<String> {
        let members = root.members().iter().filter(|(_, node)| node.block().is_some_and(fits));
        members.map(|(key, _)| key.clone()).collect()
    };
    let shapes = [block::Block::is_square, block::Block::has_rows, block::Block::is_flat_matrix];
    let keys = shapes.into_iter().map(keys).find(|keys| !keys.is_empty()).unwrap_or_default();
    match &keys[..] {
        _ if options.costs.is_some() => Ok(None),
        [] => Ok(None),
        [key] => Ok(root.remove(key)),
        [..] => {
            let keys: Vec<_> = keys.iter().take(10).map(|key| quote(key)).collect();
            let cause =
                format!("there are several matrices: {}; choose one with --costs", keys.join(", "));
            Err(unreadable(cause))
        }
    }
}

fn no_matrix(root: &Node, options: &ReadOptions) -> Error {
    if let Some(complaint) = services::complaint(root) {
        return unreadable(format!("the reply has no matrix; it says {complaint}"));
    }
    let keys: Vec<_> = root.members().iter().take(10).map(|(key, _)| quote(key)).collect();
    let found =
        if keys.is_empty() { String::new() } else { format!(", but only {}", keys.join(", ")) };
    match &options.costs {
        Some(key) => unreadable(format!("found no matrix under {}{found}", quote(key))),
        None => unreadable(format!("found no matrix, which is an array of rows of costs{found}")),
    }
}
