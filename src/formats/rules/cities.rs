//! Which city a row is for, and which cities a cell names.

use super::titled::{Row, TitledTable};
use crate::Result;
use crate::base::StableSort;
use crate::formats::names::tidy;
use crate::formats::number::parse_index;
use crate::formats::table::decimals::is_number;
use crate::formats::titles::{ID, NAME};
use crate::formats::{Names, titles};

/// So many rows show what a column holds.
const SAMPLED_ROWS: usize = 100;

/// Of the `others`, the column that says which city a row is for. Its cells count for more than
/// its title, since a table often has both a number and a name, and the costs only one of them.
pub(super) fn city_column(table: &TitledTable, others: &[usize], names: &Names) -> Option<usize> {
    let title = |index| table.header.cell(index);
    let holds = |index: usize, fits: &dyn Fn(&str) -> bool| {
        let cells = table.rows.iter().take(SAMPLED_ROWS).map(|row| row.cell(index));
        2 * cells.clone().filter(|cell| fits(cell)).count() >= cells.count()
    };
    let rank = |&index: &usize| {
        let is_text = holds(index, &|cell| !is_number(cell));
        let rank = titles::rank_as_name(title(index), is_text, true);
        (
            rank.unwrap_or(u8::MAX),
            NAME.rank(title(index)),
            ID.rank(title(index)).unwrap_or(usize::MAX),
        )
    };
    let mut candidates: Vec<_> =
        others.iter().copied().filter(|&index| !titles::is_axis(title(index))).collect();
    candidates.stable_sort_by_key(rank);
    let has_names = |index| holds(index, &|cell| names.has_name(cell));
    let has_cities = |index| holds(index, &|cell| find(cell, names).is_ok());
    // Beside names that are not known, row numbers would pick cities by chance.
    let trusts_numbers = |index| {
        let is_whole = table.rows.len() == names.size() && titles::is_id(title(index));
        let is_nameless = names.list().is_none() && titles::is_id(title(index));
        ID.is_in(title(index)) || is_nameless || is_whole
    };
    let first =
        |fits: &dyn Fn(usize) -> bool| candidates.iter().copied().find(|&index| fits(index));
    first(&|index| has_names(index) || (NAME.is_in(title(index)) && has_cities(index)))
        .or_else(|| first(&|index| trusts_numbers(index) && has_cities(index)))
        .or(candidates.first().copied())
}

/// The city of a row, which is the one at its position if that has the name.
pub(super) fn city_of(
    row: &Row,
    column: usize,
    position: Option<usize>,
    names: &Names,
) -> Result<usize, String> {
    let cell = row.cell(column);
    let name_at = |position: usize| names.list()?.get(position);
    let by_position = position.filter(|&position| name_at(position) == Some(&tidy(cell)));
    by_position.map_or_else(|| find(cell, names), Ok)
}

/// A column of numbers with a gap comes back from pandas as `7.0`.
pub(super) fn find(word: &str, names: &Names) -> Result<usize, String> {
    names.find(word).or_else(|cause| {
        let whole = parse_index(word).and_then(|number| names.find(&number.to_string()).ok());
        whole.ok_or(cause)
    })
}

/// One item, or several apart by any mark that their names do not hold.
pub(super) fn items_in<T>(
    list: &str,
    find: impl Fn(&str) -> Result<T, String>,
) -> Result<Vec<T>, String> {
    let split = |marks: &[char]| -> Result<Vec<_>, _> {
        let words = list.split(marks).map(|word| word.trim_matches([' ', '[', ']', '\'']));
        words.filter(|word| !word.is_empty()).map(&find).collect()
    };
    (find(list).map(|item| vec![item]))
        .or_else(|_| split(&[';', '|', '\n']))
        .or_else(|_| split(&[';', '|', '\n', ',', ' ']))
        .or_else(|_| split(&[';', '|', '\n', ',']))
}

#[derive(Clone, Copy)]
pub(super) struct Stop<'a> {
    pub city: usize,
    pub row: &'a Row,
    pub pickup: Option<usize>,
}
