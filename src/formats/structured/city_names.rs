//! The cities' names beside a matrix.

use super::block;
use super::node::Node;
use crate::Result;
use crate::formats::errors::at_line;
use crate::formats::names::tidy;

/// Keys of the cities' names.
pub(super) const NAMES: [&str; 6] = ["names", "labels", "index", "cities", "addresses", "columns"];

/// The names beside a matrix of `size` cities, or nothing.
pub(super) fn names_in(root: &Node, size: usize) -> Result<Vec<String>> {
    let list = |key| {
        let node = root.get(key)?;
        let block = node.block().filter(|block| !block.has_rows())?;
        Some((node.line, block.words().map(|(_, name)| tidy(&name)).collect::<Vec<_>>()))
    };
    if let Some((line, names)) = list("names").filter(|(_, names)| names.len() != size) {
        return Err(at_line(line, format!("there are {} names for {size} cities", names.len())));
    }
    if let (Some((_, rows)), Some((line, columns))) = (list("index"), list("columns")) {
        block::check_same_order(line, &rows, &columns)?;
    }
    let mut lists = NAMES.into_iter().filter_map(list).map(|(_, names)| names);
    Ok(lists.find(|names| names.len() == size).unwrap_or_default())
}
