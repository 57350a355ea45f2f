//! A list of `from,to,cost` rows, which never becomes a matrix.

use std::collections::HashMap;

use super::reader::RowReader;
use crate::formats::bad_costs::no_cost_in;
use crate::formats::costs::{Costs, ListedArc, keep_cheapest};
use crate::formats::errors::{at_line, out_of_memory, push};
use crate::formats::limits::{MAX_CITIES, MAX_CITIES_PER_LISTED};
use crate::formats::names::tidy;
use crate::formats::table::cells::Cells;
use crate::formats::table::decimals::Decimals;
use crate::formats::table::layout::ArcColumns;
use crate::formats::table::layout::parts::Count;
use crate::formats::text::quote;
use crate::formats::{Contents, ReadOptions};
use crate::{Result, memory};

pub(super) struct ArcRows<'a> {
    columns: &'a ArcColumns,
    cities: Cities,
    arcs: Vec<ListedArc>,
    rows: usize,
}

impl<'a> ArcRows<'a> {
    pub fn new(columns: &'a ArcColumns) -> Self {
        Self { columns, cities: Cities::default(), arcs: Vec::new(), rows: 0 }
    }
}

impl RowReader for ArcRows<'_> {
    fn read_row(&mut self, line: usize, cells: Cells, decimals: &mut Decimals) -> Result<()> {
        let columns = self.columns;
        let (mut tail, mut head, mut cost, mut reverse) = (None, None, None, None);
        for (index, cell) in cells.enumerate() {
            match index {
                _ if index == columns.tail => tail = Some(cell),
                _ if index == columns.head => head = Some(cell),
                _ if index == columns.cost => cost = Some(cell),
                _ if Some(index) == columns.reverse_cost => reverse = Some(cell),
                _ if index < columns.width || cell.is_empty() => {}
                _ => {
                    let (number, cell) = (index + 1, quote(&cell));
                    let cause =
                        format!("cell {number} holds {cell}, outside the columns of the list");
                    return Err(at_line(line, cause));
                }
            }
        }
        let (Some(tail), Some(head), Some(cost)) = (tail, head, cost) else {
            return Err(at_line(line, "expected two cities and a cost"));
        };
        if tail.is_empty() || head.is_empty() {
            return Err(at_line(line, "a city of this arc has no name"));
        }
        let mut value = |cell: &str| match decimals.cost(line, cell) {
            _ if tail == head => Ok(f64::INFINITY),
            Some(cost) if columns.reverse_cost.is_some() && cost.to_f64() < 0.0 => {
                Ok(f64::INFINITY)
            }
            Some(cost) => cost.in_list(line),
            None => Err(no_cost_in(line, quote(cell), cell)),
        };
        let (cost, reverse) = (value(&cost)?, reverse.map(|cell| value(&cell)).transpose()?);
        let [tail, head] = self.cities.identify(line, [&tail, &head], &mut self.arcs)?;
        self.rows += 1;
        let arc = ListedArc { tail, head, cost, line };
        push(&mut self.arcs, arc)?;
        reverse.map_or(Ok(()), |cost| push(&mut self.arcs, ListedArc { cost, ..arc.reversed() }))
    }

    fn has_city(&self, name: &str) -> bool {
        self.cities.places.contains_key(name)
    }

    fn finish(self, count: Option<Count>, options: &ReadOptions) -> Result<Contents> {
        let (mut arcs, mut notes) = (self.arcs, Vec::new());
        let mut names = self.cities.into_names()?;
        if names.is_empty() {
            let mut numbers = listed_numbers(&arcs)?;
            if options.other_cost.is_some() {
                notes.extend(fill_gaps(&mut numbers, count));
            }
            names = renumber(&mut arcs, &numbers)?;
        }
        count.map_or(Ok(()), |count| count.check(names.len(), self.rows))?;
        arcs.retain(|arc| arc.tail != arc.head);
        notes.extend(note_on_letter_case(&names));
        if self.columns.reverse_cost.is_some() {
            keep_cheapest(&mut arcs);
        }
        if !self.columns.declared && options.other_cost.is_none() && !options.symmetric {
            check_that_arcs_meet(&arcs, names.len())?;
        }
        let mut contents = Costs::Arcs(names.len(), arcs).finish(names, options)?;
        contents.notes.extend(notes);
        Ok(contents)
    }
}

/// Symbols may differ in nothing but letter case, and so may two spellings of one place.
fn note_on_letter_case(names: &[String]) -> Option<String> {
    let mut seen = HashMap::new();
    let mut with_letters = names.iter().filter(|name| name.chars().any(char::is_alphabetic));
    let (one, other) =
        with_letters.find_map(|name| Some((seen.insert(name.to_lowercase(), name)?, name)))?;
    Some(format!("{} and {} are taken as two cities", quote(one), quote(other)))
}

/// Three columns may as well be `id,x,y`, or part of a matrix. Then few heads are also tails.
fn check_that_arcs_meet(arcs: &[ListedArc], size: usize) -> Result<()> {
    let mut is_tail = memory::filled(false, size)?;
    arcs.iter().for_each(|arc| is_tail[arc.tail as usize] = true);
    if size > 4 && 2 * arcs.iter().filter(|arc| is_tail[arc.head as usize]).count() < arcs.len() {
        let cause = "these three columns are no square matrix, and do not look like arcs; if they are, put from,to,cost above them";
        return Err(at_line(arcs.iter().map(|arc| arc.line).min().unwrap_or(1), cause));
    }
    Ok(())
}

/// Until a city has a name that is no number, the arcs hold the file's own numbers. From then on
/// they hold places in the order of first mention.
#[derive(Default)]
struct Cities {
    places: HashMap<String, u32>,
}

impl Cities {
    fn identify(
        &mut self,
        line: usize,
        ends: [&str; 2],
        earlier: &mut [ListedArc],
    ) -> Result<[u32; 2]> {
        if self.places.is_empty() {
            if let [Some(tail), Some(head)] = ends.map(plain_number) {
                return Ok([tail, head]);
            }
            for city in earlier.iter_mut().flat_map(|arc| [&mut arc.tail, &mut arc.head]) {
                *city = self.place(line, &city.to_string())?;
            }
        }
        Ok([self.place(line, ends[0])?, self.place(line, ends[1])?])
    }

    fn place(&mut self, line: usize, name: &str) -> Result<u32> {
        if let Some(&city) = self.places.get(name) {
            return Ok(city);
        }
        let next = self.places.len();
        if next == MAX_CITIES {
            return Err(at_line(line, format!("there are more than {MAX_CITIES} cities")));
        }
        self.places.try_reserve(1).map_err(out_of_memory)?;
        Ok(*self.places.entry(tidy(name)).or_insert(next as u32))
    }

    fn into_names(self) -> Result<Vec<String>> {
        let mut names = memory::filled(String::new(), self.places.len())?;
        self.places.into_iter().for_each(|(name, city)| names[city as usize] = name);
        Ok(names)
    }
}

/// `7`, or `7.0` as a column of floats writes it, but not `007`.
fn plain_number(name: &str) -> Option<u32> {
    let digits = name.strip_suffix(".0").unwrap_or(name);
    digits.parse().ok().filter(|_| digits == "0" || !digits.starts_with(['0', '+']))
}

/// The numbers that the arcs mention, in order.
fn listed_numbers(arcs: &[ListedArc]) -> Result<Vec<u32>> {
    let mut numbers = memory::with_capacity(2 * arcs.len())?;
    numbers.extend(arcs.iter().flat_map(|arc| [arc.tail, arc.head]));
    numbers.sort_unstable();
    numbers.dedup();
    Ok(numbers)
}

/// Where unlisted arcs exist, a number that the list skips is a city with no arc of its own,
/// unless so many are skipped that the numbers must be labels.
fn fill_gaps(numbers: &mut Vec<u32>, count: Option<Count>) -> Option<String> {
    let (first, last) = (*numbers.first()?.min(&1) as usize, *numbers.last()? as usize);
    let (size, most_per_listed) = match count {
        Some(count) => (count.cities, MAX_CITIES_PER_LISTED),
        None => ((last - first).saturating_add(1), 2),
    };
    let unlisted = size.checked_sub(numbers.len()).filter(|&unlisted| unlisted > 0)?;
    (last - first < size && size / most_per_listed <= numbers.len()).then(|| {
        *numbers = (first as u32..).take(size).collect();
        format!("{unlisted} of the cities {first} to {} are in no listed arc", first + size - 1)
    })
}

/// Puts places in `numbers` where the arcs have numbers, and returns the numbers as names.
fn renumber(arcs: &mut [ListedArc], numbers: &[u32]) -> Result<Vec<String>> {
    for city in arcs.iter_mut().flat_map(|arc| [&mut arc.tail, &mut arc.head]) {
        let with_no_gaps = *city - numbers[0];
        *city = match numbers.get(with_no_gaps as usize) {
            Some(number) if number == city => with_no_gaps,
            _ => numbers.partition_point(|number| number < city) as u32,
        };
    }
    let mut names = memory::with_capacity(numbers.len())?;
    names.extend(numbers.iter().map(u32::to_string));
    Ok(names)
}
