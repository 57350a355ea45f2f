//! What the readers of all layouts have in common.

use crate::Result;
use crate::formats::table::cells::Cells;
use crate::formats::table::decimals::Decimals;
use crate::formats::table::layout::parts::Count;
use crate::formats::{Contents, ReadOptions};

/// Builds an instance from rows of one layout.
pub(super) trait RowReader {
    /// Takes a row, or fails and is left as it was.
    fn read_row(&mut self, line: usize, cells: Cells, decimals: &mut Decimals) -> Result<()>;

    /// Whether the table has a city of this name, as far as is known.
    fn has_city(&self, name: &str) -> bool;

    fn finish(self, count: Option<Count>, options: &ReadOptions) -> Result<Contents>;
}
