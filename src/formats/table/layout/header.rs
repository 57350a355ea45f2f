//! Where a table begins: what is title, what is a count of cities, and which row names the columns.

use std::collections::HashSet;

use super::parts::Count;
use crate::formats::errors::{at_line, unreadable};
use crate::formats::names::{Index, Match, key_of, tidy};
use crate::formats::number::{is_one_of, means_no_arc, parse_index};
use crate::formats::table::decimals::{is_number, is_text};
use crate::formats::table::head::{
    Head, Row, all_equal, column, counts_up, diagonal, filled_columns, is_text_column,
};
use crate::formats::table::separator::Separator;
use crate::formats::text::quote;
use crate::formats::titles::{first_word, is_axis};
use crate::{Error, Result};

const FROM: [&str; 8] = ["from", "source", "origin", "src", "tail", "von", "orig", "predecessor"];
const TO: [&str; 9] =
    ["to", "target", "destination", "dst", "head", "nach", "dest", "sink", "successor"];

/// What people put on the diagonal, besides the words for a missing arc.
const DIAGONAL_MARKS: [&str; 9] = ["x", "×", "*", "nan", "na", "n/a", "#n/a", "null", "none"];

const SETTLE_CORNER: &str =
    "in the empty corner, write \"from\" if they are names, or 0 if they are costs";

pub(super) struct Parts {
    pub count: Option<Count>,
    pub header: Option<usize>,
    /// The first row of costs.
    pub body: usize,
}

impl Parts {
    pub fn of(head: &Head, notes: &mut Vec<String>) -> Result<Self> {
        let rows = &head.rows;
        let start = (0..rows.len())
            .find(|&index| starts_table(head, index))
            .ok_or_else(|| no_costs(rows))?;
        let mut candidates = start.saturating_sub(1)..=start;
        let series = candidates.find(|&index| is_series_header(&rows[index], &rows[index + 1..]));
        let (header, body) = if let Some(header) = series {
            (Some(header), header + 1)
        } else if let Some(header) = wordy_header(head, start) {
            (Some(header), header + 1)
        } else if is_numbered_header(head, start, notes)? {
            (Some(start), start + 1)
        } else {
            (None, start)
        };
        let titles_labels = |header: usize| is_title_of_labels(&rows[header], &rows[body..]);
        Ok(Self::above(head, header, body + usize::from(header.is_some_and(titles_labels))))
    }

    /// With the count that stands above them.
    pub fn above(head: &Head, header: Option<usize>, body: usize) -> Self {
        let above = &head.rows[..header.unwrap_or(body)];
        Self { count: above.iter().rev().find_map(|row| count(head, row)), header, body }
    }
}

/// Whether the first of `rows` only names the columns of labels, as pandas does below the header.
fn is_title_of_labels(header: &Row, rows: &[Row]) -> bool {
    let [row, below @ ..] = rows else { return false };
    let is_city =
        |title: &str| header.cells.iter().skip(row.filled()).any(|city| is_one_of(city, &[title]));
    let is_title = |index| is_text(row.cell(index)) && !is_city(row.cell(index));
    let is_numbered = row.cells.len() == 1 && counts_up(header.cells.iter().map(|cell| &**cell));
    (1..=2).contains(&row.filled())
        && (0..row.filled()).all(is_title)
        && (is_numbered || names_rows(header, below))
}

/// The header with an empty corner, if the rows of points or arcs have a label that it lacks.
pub(super) fn with_corner<'a>(head: &Head, header: &Row<'a>, body: &[Row]) -> Option<Row<'a>> {
    let is_short = header.cells.len() + 1 == head.dialect.width
        && !body[0].cell(header.cells.len()).is_empty();
    let is_list = header.cells.len() <= 3 && body.len() > head.dialect.width;
    let is_titled = arc_ends(header).is_some() || header.cells.iter().any(|title| is_axis(title));
    let has_labels = counts_up(column(body, 0)) || (is_titled && is_text_column(body, 0));
    (is_short && (is_list || is_titled) && has_labels && !names_rows(header, body)).then(|| {
        let mut padded = header.clone();
        padded.cells.insert(0, "".into());
        padded
    })
}

/// Whether a row is what pandas writes above a stacked matrix: two names of levels, and 0.
pub(super) fn is_series_header(row: &Row, below: &[Row]) -> bool {
    let width = row.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
    let ([tail, head, cost] | [_, tail, head, cost]) = &row.cells[..width] else { return false };
    // Whatever the levels are called, the next row is on the diagonal and they are no cities.
    let level = width - 3;
    let is_city = |name: &str| column(below, level + 1).any(|city| city == name);
    let heads_diagonal = below.first().is_some_and(|next| next.cell(level) == next.cell(level + 1));
    let are_levels =
        heads_diagonal && ![tail, head].iter().any(|name| is_city(name) || is_number(name));
    let is_unnamed = row.filled() == 1 || are_levels || head == "level_1";
    let is_list = below.len() > width || is_text_column(below, width - 2);
    let is_as_wide = below.iter().all(|row| row.filled() <= width);
    parse_index(cost) == Some(0) && is_list && is_as_wide && (is_unnamed || arc_ends(row).is_some())
}

/// Names the first cell that is nearly a cost, such as `5 min`, or else shows the first row.
fn no_costs(rows: &[Row]) -> Error {
    let near_miss = |row: &Row| {
        let text = row.cells.join(" ");
        let cell = text.rsplit([',', ';']).next()?.trim();
        let cause = || format!("found no costs: {} is not a plain number", quote(cell));
        cell.starts_with(|c: char| c.is_ascii_digit() || "$€£".contains(c))
            .then(|| at_line(row.line, cause()))
    };
    let Some(first) = rows.first() else { return unreadable("the file is empty") };
    let start = quote(&first.cells.join(" "));
    let nothing =
        || at_line(first.line, format!("found no costs in a file that starts with {start}"));
    rows.iter().find_map(near_miss).unwrap_or_else(nothing)
}

/// The columns that a header calls "from" and "to", in any of the usual words.
pub(super) fn arc_ends(header: &Row) -> Option<(usize, usize)> {
    let named = |known: &[&str]| {
        let titles = || header.cells.iter();
        let is_plain = |title: &str| is_one_of(first_word(title), known) && !is_axis(title);
        (titles().position(|title| is_plain(title)))
            .or_else(|| titles().position(|title| is_one_of(first_word(title), known)))
    };
    // pgRouting has start_vid and end_vid.
    let titled = |known: &[&str]| header.cells.iter().position(|it| known.contains(&&*key_of(it)));
    (named(&FROM).zip(named(&TO))).or_else(|| {
        titled(&["startvid", "startnode", "startid"]).zip(titled(&["endvid", "endnode", "endid"]))
    })
}

/// A lone whole number, or two of them above wider rows: the cities, then the rows or the arcs.
fn count(head: &Head, row: &Row) -> Option<Count> {
    let cities = parse_index(row.cell(0)).filter(|&cities| cities > 0)?;
    let second =
        parse_index(row.cell(1)).filter(|_| row.cells.len() == 2 && head.dialect.width > 2);
    let is_pair = second.is_some_and(|second| second == cities || head.dialect.width == 3);
    let fits_padding =
        row.cells.len() == 1 || head.dialect.width == 3 || head.dialect.width.abs_diff(cities) <= 2;
    ((row.filled() == 1 && fits_padding) || is_pair).then_some(Count {
        line: row.line,
        cities,
        rows: second,
    })
}

/// Whether a row is the first that is not a title, a count or a header of words.
fn starts_table(head: &Head, index: usize) -> bool {
    let (above, row, below) = (&head.rows[..index], &head.rows[index], &head.rows[index + 1..]);
    let is_count = |row| count(head, row).is_some();
    if row.is_comment || (is_count(row) && !below.is_empty() && !above.iter().any(is_count)) {
        return false;
    }
    let texts = row.texts();
    if texts == 0 || (head.dialect.width == 3 && is_arc(row, below)) {
        return true;
    }
    let is_wordiest = !below.is_empty()
        && below.iter().all(|other| other.texts() < texts || !other.has_numbers());
    let is_above_header =
        below.iter().any(|other| !other.has_numbers() && other.texts() > row.filled());
    let misfit = row.cells.len().abs_diff(head.dialect.width);
    let is_prose = 2 * texts + misfit > row.filled() && (is_wordiest || misfit > 0);
    let is_title = misfit > 1 || is_above_header || (is_prose && !names_rows(row, below));
    !is_title && row.filled() > texts
}

/// Whether a row of words is an arc, perhaps a broken one. A list has no shape that would show
/// the loss of its first row, so that row must never pass for a title.
fn is_arc(row: &Row, below: &[Row]) -> bool {
    let is_city =
        |cell| is_text(cell) && column(below, 0).chain(column(below, 1)).any(|city| city == cell);
    let cities = [0, 1].into_iter().filter(|&index| is_city(row.cell(index))).count();
    let (cost, is_full) = (row.cell(2), row.cells.len() == 3 && row.filled() == 3);
    let is_list = is_text_column(below, 1) || below.len() > 4;
    let is_broken_cost = is_one_of(cost, &DIAGONAL_MARKS) || cost.starts_with(char::is_numeric);
    (is_full && !is_text(cost) && (cities > 0 || below.len() > 4))
        || (is_list && (cities == 2 || (cities == 1 && (is_broken_cost || !is_full))))
}

/// The row of words above `start` that names the columns.
fn wordy_header(head: &Head, start: usize) -> Option<usize> {
    let (above, body) = head.rows.split_at(start);
    let heads_arcs = |row: &Row| {
        arc_ends(row).is_some()
            && !row.has_numbers()
            && row.cells.len().abs_diff(head.dialect.width) <= 1
    };
    let heads_matrix = |row: &Row| row.texts() > 0 && names_rows(row, body);
    let by_names = above.iter().rposition(|row| heads_arcs(row) || heads_matrix(row));
    by_names.or_else(|| fits_columns(head, above.last()?, body).then(|| start - 1))
}

/// Whether a row has one word for each column, and nothing speaks for a title.
fn fits_columns(head: &Head, row: &Row, body: &[Row]) -> bool {
    let filled = filled_columns(body);
    let has_labels = is_text_column(body, filled[0]);
    let has_labels_last = is_text_column(body, filled[filled.len() - 1]);
    let has_corner = has_labels || has_labels_last || counts_up(column(body, filled[0]));
    let fits = !row.has_numbers()
        && row.texts() + usize::from(has_corner) >= filled.len().max(2)
        && row.cells.len() <= head.dialect.width + 1;

    // Any line of prose splits at spaces, and many split in two at a comma.
    let may_be_prose =
        !matches!(head.dialect.separator, Separator::Byte(_)) || row.cells.len() <= 2;
    let stands_apart =
        body.get(1).is_some_and(|second| body[0].line - row.line > second.line - body[0].line);
    let is_title = if has_labels { rows_named(row, body, filled[0]) == 0 } else { stands_apart };
    fits && !(may_be_prose && is_title)
}

/// Whether most of the rows below have their name in `header`.
pub(super) fn names_rows(header: &Row, below: &[Row]) -> bool {
    let filled = filled_columns(below);
    let Some(&first) = filled.first() else { return false };
    let names_most = |label| 2 * rows_named(header, below, label) > below.len();
    // Beside the names there may be a region or two. In a list of arcs, those would be the heads.
    let may_have_regions = filled.len() > 3 && !header.has_numbers();
    let outer = filled.iter().take(3).chain(filled.iter().rev().take(3));
    let mut labels = outer.copied().filter(|&index| is_text_column(below, index));
    (names_most(first) && !is_text_column(below, first + 1))
        || (may_have_regions && labels.any(names_most))
}

/// How many of the rows below have, in column `label`, a name that `header` has too.
pub(super) fn rows_named(header: &Row, below: &[Row], label: usize) -> usize {
    let titles = || header.cells.iter();
    let names = Index::new(&titles().map(|cell| tidy(cell)).collect::<Vec<_>>());
    // R puts dots for other marks, and an X before a digit.
    let mangled =
        titles().filter(|cell| (cell.contains('.') || cell.starts_with('X')) && is_text(cell));
    let keys: HashSet<_> = mangled.map(|cell| key_of(cell)).collect();
    let is_mangled = |cell: &str| {
        let prefix = if cell.starts_with(char::is_alphabetic) { "" } else { "x" };
        !keys.is_empty() && keys.contains(&format!("{prefix}{}", key_of(cell)))
    };
    let is_named = |cell: &&str| names.find(&tidy(cell)) != Match::None || is_mangled(cell);
    column(below, label).filter(|cell| !cell.is_empty()).filter(is_named).count()
}

/// Whether the first row, though it holds numbers, names the columns.
fn is_numbered_header(head: &Head, start: usize, notes: &mut Vec<String>) -> Result<bool> {
    let (row, below) = (&head.rows[start], &head.rows[start + 1..]);
    let filled = filled_columns(below);
    let Some(&first) = filled.first() else { return Ok(false) };
    let corner = row.cell(first);
    // Beside a number in the corner, a single word is more likely a broken cost than a name.
    let has_words = row.texts() > usize::from(!means_no_arc(corner));

    Ok(if is_text_column(below, first) && numbers_columns(head, row, below, &filled) {
        true
    } else if row.cells.len() + 1 == head.dialect.width || has_words {
        names_rows(row, below)
    } else if is_text_column(below, first) {
        false
    } else if is_number(corner) {
        // Column numbers alone: one row too many, and the diagonal one row too low.
        let is_extra = if head.complete {
            below.len() == filled.len()
        } else {
            all_equal(diagonal(below, first))
        };
        is_extra
            && row.filled() == filled.len()
            && counts_up(filled.iter().map(|&index| row.cell(index)))
    } else if is_text(corner) && !is_one_of(corner, &DIAGONAL_MARKS) {
        // `Depot,1,2` heads the columns, but `Depot,0,5` above `1,4,0` is the depot's own row.
        let is_own_row = !names_rows(row, below)
            && counts_up(column(below, first))
            && !counts_up((first + 1..filled.len()).map(|index| row.cell(index)));
        !is_own_row
            && !is_text(below[0].cell(first + 1))
            && (head.dialect.width != 3 || below.len() <= 3)
    } else {
        frames_matrix(row, below, &filled, notes)?
    })
}

/// Whether a row counts the columns of costs, above rows that have names.
fn numbers_columns(head: &Head, row: &Row, below: &[Row], filled: &[usize]) -> bool {
    let labels = filled.iter().take_while(|&&index| is_text_column(below, index)).count();
    let numbers = row.cells.iter().map(|cell| &**cell).skip_while(|cell| !is_number(cell));
    let numbers = numbers.filter(|cell| !cell.is_empty());
    let size = filled.len() - labels;
    let is_extra = match head.complete {
        true => below.iter().filter(|row| row.filled() > labels).count() == size,
        false => all_equal(diagonal(below, filled[0] + labels)),
    };
    counts_up(numbers.clone()) && numbers.count() == size && (is_extra || row.texts() == 0)
}

/// Whether a first row and column of whole numbers, with no number in the corner, are names.
/// They may also be the costs of city 1, in a matrix that leaves its diagonal empty.
fn frames_matrix(
    row: &Row,
    below: &[Row],
    filled: &[usize],
    notes: &mut Vec<String>,
) -> Result<bool> {
    /// So many costs are seldom in rising order by chance, as names mostly are.
    const SORTED_BY_DESIGN: usize = 6;
    let (first, corner) = (filled[0], row.cell(filled[0]));
    let names: Vec<_> =
        row.cells.iter().skip(first + 1).filter_map(|cell| parse_index(cell)).collect();
    let is_consecutive = names.windows(2).all(|pair| pair[0] + 1 == pair[1]);
    if names.iter().collect::<HashSet<_>>().len() + 1 < filled.len() || !names_rows(row, below) {
        return Ok(false);
    }
    if diagonal(below, first + 1).any(|cell| cell != corner) {
        return Ok(corner.is_empty() || is_consecutive);
    }
    let names_every_row = rows_named(row, below, first) == below.len();
    if !corner.is_empty() || names.len() < 3 || !(is_consecutive || names_every_row) {
        return Ok(false);
    }

    let block = below.len().min(names.len());
    let cost = |tail: usize, head: usize| below[tail].cell(first + 1 + head);
    let is_symmetric =
        (0..block).all(|tail| (0..tail).all(|head| cost(tail, head) == cost(head, tail)));
    let are_points_on_a_line = is_symmetric && (1..block).all(|city| cost(city - 1, city) == "1");
    let are_names = is_consecutive && !are_points_on_a_line;
    let are_costs = is_symmetric && !(names.is_sorted() && names.len() >= SORTED_BY_DESIGN);
    if !are_names && !are_costs {
        return Err(at_line(
            row.line,
            format!("the first row and column are ambiguous: {SETTLE_CORNER}"),
        ));
    }
    let taken = if are_names { "names" } else { "costs" };
    notes.push(format!("the first row and column are taken as {taken}; {SETTLE_CORNER}"));
    Ok(are_names)
}
