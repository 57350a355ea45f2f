//! A list of `from,to,cost` rows, which never becomes a matrix.

use std::collections::HashMap;

use super::decimals::Decimals;
use super::{Body, Count};
use crate::formats::limits::MAX_CITIES;
use crate::formats::names::tidy;
use crate::formats::number::{Number, parse_index};
use crate::formats::text::quote;
use crate::formats::{Contents, Settings, at_line, out_of_memory, push, unreadable};
use crate::{Instance, Result};

/// A count may add cities that no arc mentions, but only in proportion to the file.
const MOST_CITIES_PER_LISTED: usize = 1000;

#[derive(Clone, Copy)]
pub(super) struct Columns {
    pub tail: usize,
    pub head: usize,
    pub cost: usize,
    /// Cells beyond these must be empty.
    pub width: usize,
    /// Whether a header says that the rows are arcs.
    pub declared: bool,
}

struct Arc {
    tail: u32,
    head: u32,
    cost: f64,
    line: usize,
}

pub(super) fn read(
    body: Body,
    mut decimals: Decimals,
    columns: Columns,
    count: Option<Count>,
    settings: &Settings,
) -> Result<Contents> {
    let mut cities = Cities::default();
    let mut arcs = Vec::new();
    body.for_each_row(|line, cells| {
        let (mut tail, mut head, mut cost) = (None, None, None);
        for (index, cell) in cells.enumerate() {
            match index {
                _ if index == columns.tail => tail = Some(cell),
                _ if index == columns.head => head = Some(cell),
                _ if index == columns.cost => cost = Some(cell),
                _ if index < columns.width || cell.is_empty() => {}
                _ => {
                    return Err(at_line(
                        line,
                        format!(
                            "cell {} holds {}, outside the columns of the list",
                            index + 1,
                            quote(&cell)
                        ),
                    ));
                }
            }
        }
        let (Some(tail), Some(head), Some(cost)) = (tail, head, cost) else {
            return Err(at_line(line, "expected two cities and a cost"));
        };
        let (tail, head) = (cities.number(line, &tail)?, cities.number(line, &head)?);
        if tail == head {
            return Ok(());
        }
        let cost = match decimals.cost(line, &cost) {
            Some(Number::Whole(whole)) if whole.unsigned_abs() > 1 << 53 => {
                return Err(at_line(
                    line,
                    format!("{whole} is too large to stay exact in a list of arcs"),
                ));
            }
            Some(cost) => cost.to_f64(),
            None => return Err(at_line(line, format!("{} is not a cost", quote(&cost)))),
        };
        push(&mut arcs, Arc { tail, head, cost, line })
    })?;
    decimals.finish()?;

    let mut notes = Vec::new();
    let names = cities.into_names(&mut arcs, count, settings, &mut notes)?;
    arcs.sort_unstable_by_key(|arc| (arc.tail, arc.head, arc.line));
    if let Some([first, again]) =
        arcs.windows(2).find(|pair| (pair[0].tail, pair[0].head) == (pair[1].tail, pair[1].head))
    {
        let [tail, head] = [first.tail, first.head].map(|city| quote(&names[city as usize]));
        return Err(at_line(
            again.line,
            format!("the arc from {tail} to {head} is also on line {}", first.line),
        ));
    }
    if !columns.declared && settings.other_cost.is_none() {
        check_that_arcs_meet(&arcs, names.len())?;
    }
    let arcs = arcs.iter().map(|arc| (arc.tail as usize, arc.head as usize, arc.cost));
    let instance =
        Instance::from_arcs(names.len(), arcs, settings.other_cost.unwrap_or(f64::INFINITY))?;
    let mut contents = Contents::new(instance, names)?;
    contents.notes.extend(notes);
    Ok(contents)
}

/// Three columns may as well be `id,x,y`, or part of a matrix. Then few heads are also tails.
fn check_that_arcs_meet(arcs: &[Arc], size: usize) -> Result<()> {
    let is_tail = |city| arcs.binary_search_by_key(&city, |arc| arc.tail).is_ok();
    if size > 4 && 2 * arcs.iter().filter(|arc| is_tail(arc.head)).count() < arcs.len() {
        let cause = "these three columns are no square matrix, and do not look like arcs; if they are, put from,to,cost above them";
        return Err(at_line(arcs.iter().map(|arc| arc.line).min().unwrap_or(1), cause));
    }
    Ok(())
}

/// The cities in the order of their first mention.
#[derive(Default)]
struct Cities(HashMap<String, u32>);

impl Cities {
    fn number(&mut self, line: usize, name: &str) -> Result<u32> {
        if let Some(&city) = self.0.get(name) {
            return Ok(city);
        }
        let next = self.0.len();
        if name.is_empty() || next == MAX_CITIES {
            let cause =
                if name.is_empty() { "a city of this arc has no name" } else { "too many cities" };
            return Err(at_line(line, cause));
        }
        // `7.0` is city 7, as a column of floats writes it.
        let name =
            name.strip_suffix(".0").filter(|whole| parse_index(whole).is_some()).unwrap_or(name);
        self.0.try_reserve(1).map_err(out_of_memory)?;
        Ok(*self.0.entry(tidy(name)).or_insert(next as u32))
    }

    /// Cities that all have numbers are put in the order of those, in `arcs` too.
    fn into_names(
        self,
        arcs: &mut [Arc],
        count: Option<Count>,
        settings: &Settings,
        notes: &mut Vec<String>,
    ) -> Result<Vec<String>> {
        let mut names = vec![String::new(); self.0.len()];
        self.0.into_iter().for_each(|(name, city)| names[city as usize] = name);
        let plain_number =
            |name: &String| name.parse().ok().filter(|number: &usize| number.to_string() == *name);
        if let Some(numbers) = names.iter().map(plain_number).collect::<Option<Vec<_>>>() {
            let mut all = numbers.clone();
            all.sort_unstable();
            let (&lowest, &highest) =
                all.first().zip(all.last()).ok_or_else(|| unreadable("the list has no arcs"))?;
            // Where unlisted arcs exist, a number that is skipped is a city with no arc listed.
            let first = lowest.min(1);
            let size = count.map_or((highest - first).saturating_add(1), |count| count.cities);
            let has_gaps =
                size > all.len() && highest - first < size && settings.other_cost.is_some();
            let most = if count.is_some() { MOST_CITIES_PER_LISTED } else { 2 } * all.len();
            if has_gaps && size <= most {
                notes.push(format!(
                    "{} of the cities {first} to {} are in no listed arc",
                    size - all.len(),
                    first + size - 1
                ));
                all = (first..first + size).collect();
            }
            let renumber = |number| all.partition_point(|other| other < number) as u32;
            let cities: Vec<_> = numbers.iter().map(renumber).collect();
            for arc in arcs {
                (arc.tail, arc.head) = (cities[arc.tail as usize], cities[arc.head as usize]);
            }
            names = all.iter().map(usize::to_string).collect();
        }
        if let Some(Count { line, cities }) = count.filter(|count| count.cities != names.len()) {
            return Err(at_line(
                line,
                format!("the file announces {cities} cities, but its arcs have {}", names.len()),
            ));
        }
        Ok(names)
    }
}
