//! The three forms in which readers deliver costs, and what the caller's options do to them.

use super::contents::Map;
use super::entries::Entries;
use super::errors::{at_line, push, unreadable};
use super::number::Number;
use super::{Contents, Names, ReadOptions, names};
use crate::base::refuse;
use crate::model::instance::{Distance, Rounding};
use crate::{Instance, Metric, Result, memory};

pub(super) enum Costs {
    Matrix(usize, Entries),
    Arcs(usize, Vec<ListedArc>),
    Places(Places),
}

#[derive(Clone, Copy)]
pub(super) struct ListedArc {
    pub tail: u32,
    pub head: u32,
    pub cost: f64,
    pub line: usize,
}

/// Points, or strokes if there are ends. On the globe, latitude comes first.
pub(super) struct Places {
    pub dimensions: usize,
    pub starts: Vec<f64>,
    pub ends: Vec<f64>,
    pub distance: Distance,
}

impl Costs {
    /// `names` may be empty. Names that merely count from 1 are no names either.
    pub fn finish(self, mut names: Vec<String>, options: &ReadOptions) -> Result<Contents> {
        self.check(options)?;
        let mut contents = match self {
            Self::Matrix(size, mut entries) => {
                adjust_matrix(&mut entries, &Names::new(size, &names), options)?;
                Contents::new(entries.into_instance(size)?)
            }
            Self::Arcs(size, mut arcs) => {
                adjust_arcs(&mut arcs, &Names::new(size, &names), options)?;
                let arcs = arcs.iter().map(|arc| (arc.tail as usize, arc.head as usize, arc.cost));
                let other_cost = options.other_cost.unwrap_or(f64::INFINITY);
                Contents::new(Instance::from_arcs(size, arcs, other_cost)?)
            }
            Self::Places(places) => places.finish(&mut names, options)?,
        };
        contents.notes.extend(names::note_if_garbled(&names));
        if !names::count_from_one(&names) {
            contents.instance.set_names(names)?;
        }
        Ok(contents)
    }

    /// An option that would change nothing shows that the file is not what the caller thinks.
    fn check(&self, options: &ReadOptions) -> Result<()> {
        let (is_placed, has_ends) = match self {
            Self::Places(places) => (true, !places.ends.is_empty()),
            _ => (false, false),
        };
        if options.other_cost.is_some() && !matches!(self, Self::Arcs(..)) {
            refuse!("--other-cost is for a list of arcs, and this file gives all its costs");
        }
        if options.metric.is_some() && !is_placed {
            refuse!("--metric is for coordinates, and this file gives costs");
        }
        if options.either_way && !has_ends {
            refuse!("--either-way is for a table of strokes, with the columns x1, y1, x2 and y2");
        }
        if is_placed && (options.symmetric || options.transpose || !options.no_arc.is_empty()) {
            refuse!("--symmetric, --transpose and --no-arc are for costs, and not for coordinates");
        }
        Ok(())
    }
}

fn numbers_for_no_arc(options: &ReadOptions) -> Vec<f64> {
    options.no_arc.iter().filter_map(|word| Some(Number::parse(word)?.to_f64())).collect()
}

fn adjust_matrix(entries: &mut Entries, names: &Names, options: &ReadOptions) -> Result<()> {
    let size = names.size();
    for mark in numbers_for_no_arc(options) {
        entries.remove_where(|cost| cost == mark);
    }
    if options.transpose {
        entries.transpose(size);
    }
    if !options.symmetric {
        return Ok(());
    }
    for (row, column) in (0..size).flat_map(|row| (0..row).map(move |column| (row, column))) {
        let (below, above) = (row * size + column, column * size + row);
        match [below, above].map(|index| entries.get(index)) {
            [one, other] if one == other => {}
            [_, f64::INFINITY] => entries.copy(below, above),
            [f64::INFINITY, _] | [0.0, _] => entries.copy(above, below),
            [_, 0.0] => entries.copy(below, above),
            costs => return Err(unreadable(not_symmetric(names, [row, column], costs))),
        }
    }
    Ok(())
}

/// Leaves the arcs sorted, each once, and none from a city to itself.
fn adjust_arcs(arcs: &mut Vec<ListedArc>, names: &Names, options: &ReadOptions) -> Result<()> {
    let marks = numbers_for_no_arc(options);
    arcs.retain(|arc| arc.tail != arc.head);
    for arc in arcs.iter_mut() {
        if marks.contains(&arc.cost) {
            arc.cost = f64::INFINITY;
        }
        if options.transpose {
            *arc = arc.reversed();
        }
    }
    arcs.sort_unstable_by_key(|arc| (arc.tail, arc.head, arc.line));
    if let Some([first, again]) = arcs.windows(2).find(|pair| pair[0].ends() == pair[1].ends()) {
        let [tail, head] = first.ends().map(|city| names.mention(city));
        let cause = format!("the arc from {tail} to {head} is also on line {}", first.line);
        return Err(at_line(again.line, cause));
    }
    if options.symmetric {
        add_reverses(arcs)?;
        let differ = |pair: &&[ListedArc]| {
            pair[0].ends() == pair[1].ends()
                && pair[0].cost < pair[1].cost
                && pair[1].cost.is_finite()
        };
        if let Some([one, other]) = arcs.windows(2).find(differ) {
            let cause = not_symmetric(names, one.ends(), [one.cost, other.cost]);
            return Err(at_line(one.line.max(other.line), cause));
        }
        arcs.dedup_by_key(|arc| arc.ends());
    }
    Ok(())
}

/// Sorts by tail and head, and parallel arcs from the cheapest.
fn sort_cheapest_first(arcs: &mut [ListedArc]) {
    arcs.sort_unstable_by(|a, b| a.ends().cmp(&b.ends()).then(a.cost.total_cmp(&b.cost)));
}

/// For a road network, where several roads may join two places.
pub(super) fn keep_cheapest(arcs: &mut Vec<ListedArc>) {
    sort_cheapest_first(arcs);
    arcs.dedup_by_key(|arc| arc.ends());
}

/// Makes edges of arcs, and sorts them from the cheapest.
pub(super) fn add_reverses(arcs: &mut Vec<ListedArc>) -> Result<()> {
    for index in 0..arcs.len() {
        let reverse = arcs[index].reversed();
        push(arcs, reverse)?;
    }
    sort_cheapest_first(arcs);
    Ok(())
}

fn not_symmetric(names: &Names, cities: [usize; 2], [one, other]: [f64; 2]) -> String {
    let [a, b] = cities.map(|city| names.mention(city));
    format!("--symmetric does not fit: between {a} and {b} the costs are {one} and {other}")
}

impl ListedArc {
    pub fn ends(&self) -> [usize; 2] {
        [self.tail as usize, self.head as usize]
    }

    pub fn reversed(self) -> Self {
        Self { tail: self.head, head: self.tail, ..self }
    }
}

impl Places {
    pub fn new(dimensions: usize, metric: Metric) -> Self {
        let distance = Distance { metric, rounding: Rounding::None };
        Self { dimensions, starts: Vec::new(), ends: Vec::new(), distance }
    }

    /// For places that people give. Only in benchmarks are distances meant as times too.
    pub fn into_contents(self, names: Vec<String>, options: &ReadOptions) -> Result<Contents> {
        Costs::Places(self).finish(names, options).map(Contents::of_distances)
    }

    fn finish(mut self, names: &mut Vec<String>, options: &ReadOptions) -> Result<Contents> {
        if let Some(metric) = options.metric {
            self.distance = Distance { metric, rounding: Rounding::None };
        }
        let Self { dimensions, starts, ends, distance } = &self;
        let instance = match distance.rounding {
            Rounding::None if options.either_way => {
                *names = name_both_ways(names, starts.len() / dimensions)?;
                Instance::from_strokes(*dimensions, starts, ends, distance.metric)?
            }
            Rounding::None => {
                let ends = (!ends.is_empty()).then_some(&ends[..]);
                Instance::from_points(*dimensions, starts, ends, distance.metric)?
            }
            _ => Instance::from_rounded_points(*dimensions, starts, *distance)?,
        };
        let mut map = self.map()?;
        if options.either_way {
            let both_ways = |one: &[[f64; 2]], other: &[[f64; 2]]| {
                memory::collect(one.iter().zip(other).flat_map(|(&one, &other)| [one, other]))
            };
            (map.starts, map.ends) =
                (both_ways(&map.starts, &map.ends)?, both_ways(&map.ends, &map.starts)?);
        }
        Ok(Contents { map: Some(map), ..Contents::new(instance) })
    }

    pub fn map(&self) -> Result<Map> {
        let is_globe = self.distance.metric == Metric::GreatCircle;
        let flat = |coordinates: &[f64]| {
            let points = coordinates.chunks_exact(self.dimensions);
            memory::collect(points.map(|at| if is_globe { [at[1], at[0]] } else { [at[0], at[1]] }))
        };
        Ok(Map { starts: flat(&self.starts)?, ends: flat(&self.ends)?, is_globe })
    }
}

/// Each stroke is two cities.
fn name_both_ways(names: &[String], strokes: usize) -> Result<Vec<String>> {
    let name =
        |stroke: usize| names.get(stroke).cloned().unwrap_or_else(|| (stroke + 1).to_string());
    memory::collect((0..strokes).map(name).flat_map(|name| [name.clone(), name + " reversed"]))
}
