//! Tables as a spreadsheet saves them, a program prints them or a person types them.
//!
//! A table is read in three steps:
//!
//! 1. From bytes to cells. The first rows, the [`head`], tell the separator, by which [`cells`]
//!    splits any row. [`decimals`] and [`clock`] give a cell its value.
//! 2. From the head's cells to a [`layout`]: where the table begins, whether it is a matrix, a
//!    triangle, arcs or points, and what each column holds. All guessing is done here.
//! 3. From the layout to an instance. Every row streams through one of the readers in [`rows`],
//!    which holds it to the layout, so that a wrong guess ends in an error.

pub(super) mod cells;
pub(super) mod clock;
pub(super) mod decimals;
mod head;
mod layout;
mod printout;
mod rows;
pub(super) mod separator;

use self::head::Head;
use self::layout::Layout;
use super::errors::out_of_memory;
use super::limits::MAX_LINE_BYTES;
use super::text::Text;
use super::{Contents, ReadOptions};
use crate::Result;

pub(super) fn read(text: &mut Text, options: &ReadOptions) -> Result<Contents> {
    match printout::as_one_table(text)? {
        Some(table) => read_table(&mut Text::new(&mut table.as_bytes())?, options),
        None => read_table(text, options),
    }
}

/// Whether an array of so many rows and columns can only be coordinates or arcs.
pub(super) fn is_narrow([rows, columns]: [usize; 2], options: &ReadOptions) -> bool {
    rows > columns.max(3) && (matches!(columns, 2 | 3) || (columns == 4 && options.either_way))
}

/// Reads a table that another format holds. The lines in messages are then its rows.
pub(super) fn read_cells(
    [rows, columns]: [usize; 2],
    cell: impl Fn(usize, usize) -> String,
    options: &ReadOptions,
) -> Result<Contents> {
    let mut table = String::new();
    for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
        let cell = cell(row, column).replace('"', "\"\"");
        table.try_reserve(cell.len() + 3).map_err(out_of_memory)?;
        table.extend(["\"", &cell, "\"", if column + 1 < columns { "\t" } else { "\n" }]);
    }
    read_table(&mut Text::new(&mut table.as_bytes())?, options)
}

fn read_table(text: &mut Text, options: &ReadOptions) -> Result<Contents> {
    let line = text.line();
    let mut wanted = 1 << 17;
    while wanted <= 8 * MAX_LINE_BYTES {
        let bytes = text.peek(wanted)?;
        if let Some(head) = Head::new(bytes, line, bytes.len() < wanted, options)? {
            let layout = Layout::of(&head, options)?;
            return rows::read(text, layout, options);
        }
        wanted *= 2;
    }
    Err(text.error("the first rows of the table are too long; is a quote left open?"))
}
