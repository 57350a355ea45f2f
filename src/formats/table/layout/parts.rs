//! The parts of a table that every question about its layout looks at.

use crate::Result;
use crate::formats::errors::at_line;
use crate::formats::table::head::{Head, Row, diagonal};

/// A number of cities stated above the table.
#[derive(Clone, Copy)]
pub(in crate::formats::table) struct Count {
    pub line: usize,
    pub cities: usize,
    /// A second number beside it.
    pub rows: Option<usize>,
}

/// The head of a table, in its parts.
pub(super) struct Table<'a> {
    pub head: &'a Head<'a>,
    pub header: Option<&'a Row<'a>>,
    pub body: &'a [Row<'a>],
    /// The columns of the body that are not blank.
    pub filled: Vec<usize>,
}

impl Table<'_> {
    pub fn diagonal(&self, shift: usize) -> impl Iterator<Item = &str> {
        diagonal(self.body, self.filled[0] + shift)
    }
}

impl Count {
    pub fn check(self, cities: usize, rows: usize) -> Result<()> {
        let (noun, announced, found) = match self.rows {
            Some(announced) if announced != rows => ("rows", announced, rows),
            _ if self.cities != cities => ("cities", self.cities, cities),
            _ => return Ok(()),
        };
        Err(at_line(self.line, format!("the file announces {announced} {noun}, but has {found}")))
    }
}
