//! From paths and cycles to one tour: greedy linking (of paths) and patching (of cycles, after Karp).

use super::LinkCosts;
use super::among::graph_among;
use super::ends::{End, OPEN, entries, other_end, pair};
use super::link_graph::LinkGraph;
use crate::base::DisjointSets;
use crate::run::Run;
use crate::run::tuning::work;
use crate::{Cost, Result, memory};

/// So many links are sorted between two looks at the budget.
const SORTED: usize = 1 << 15;

/// Links the cheapest candidates first, leaving paths. `ends[e]` is the end in `mate` for end `e`
/// of the graph, in which a city stands for a path. With `sharing`, a link may take either end
/// of its cities.
pub(super) fn link_greedily(
    mate: &mut [End],
    ends: &dyn Fn(End) -> End,
    links: impl Iterator<Item = (End, End, Cost)>,
    (count, sharing): (usize, End),
    run: &mut Run,
) -> Result<()> {
    let mut links = memory::collect(links.map(|(a, b, cost)| (cost, a, b)))?;
    let mut far_end = memory::collect((0..count as End).map(other_end))?;
    let free =
        |far_end: &[End], end: End| end | (sharing & End::from(far_end[end as usize] == OPEN));
    // Most of the dearer links are ruled out before they are sorted (Osipov, Sanders and Singler, 2009).
    let mut parts = vec![&mut links[..]];
    while let Some(part) = parts.pop() {
        run.clock().charge(part.len() * work::VISITED_LINK);
        let mut kept = 0;
        for at in 0..part.len() {
            let [a, b] = [part[at].1, part[at].2].map(|end| free(&far_end, end));
            part[kept] = part[at];
            kept += usize::from((far_end[a as usize] != OPEN) & (far_end[b as usize] != OPEN));
        }
        if kept > SORTED {
            if run.should_stop() {
                break;
            }
            part[..kept].select_nth_unstable(kept / 2);
            let (cheaper, dearer) = part[..kept].split_at_mut(kept / 2);
            parts.extend([dearer, cheaper]);
            continue;
        }
        part[..kept].sort_unstable();
        run.clock().charge(kept * work::SORTED_LINK);
        for &(_, a, b) in &part[..kept] {
            let [a, b] = [a, b].map(|end| free(&far_end, end));
            let (far_a, far_b) = (far_end[a as usize], far_end[b as usize]);
            if far_a != OPEN && far_b != OPEN && far_a != b {
                pair(mate, ends(a), ends(b));
                pair(&mut far_end, far_a, far_b);
                far_end[a as usize] = OPEN;
                far_end[b as usize] = OPEN;
            }
        }
    }
    Ok(())
}

/// Joins all paths into one cycle, by reduced costs if `is_priced`. Cycles stay as they are.
pub(super) fn close_paths(
    mate: &mut [End],
    costs: LinkCosts,
    is_priced: bool,
    run: &mut Run,
) -> Result<()> {
    loop {
        run.clock().charge(mate.len() * work::LINKED_END);
        let ends = path_ends(mate)?;
        // What an arc list does not list is all alike.
        let worth_searching = ends.len() > 4 && costs.unlisted.is_none();
        let graph = if worth_searching { graph_among(&ends, costs, is_priced, run)? } else { None };
        let Some(graph) = graph else {
            for at in (1..ends.len()).step_by(2) {
                pair(mate, ends[at], ends[(at + 1) % ends.len()]);
            }
            return Ok(());
        };
        link_greedily(
            mate,
            &|end| ends[end as usize],
            graph.ranked_links(is_priced),
            (ends.len(), 0),
            run,
        )?;
    }
}

/// The two ends of each path, an entering one first where it has one.
fn path_ends(mate: &[End]) -> Result<Vec<End>> {
    let mut ends = Vec::new();
    let open = (0..mate.len() as End).filter(|&end| mate[end as usize] == OPEN);
    for first in open {
        let last = entries(mate, first).last().map_or(OPEN, other_end);
        if (first & 1, first) < (last & 1, last) {
            memory::push(&mut ends, first)?;
            memory::push(&mut ends, last)?;
        }
    }
    Ok(ends)
}

/// The cycles of a pairing with no open end.
pub(super) struct CycleCover {
    of_city: Vec<u32>,
    /// The cycles that there were at first, and which of them have been patched together.
    first_count: usize,
    patched: DisjointSets,
    pub count: usize,
}

impl CycleCover {
    pub fn of(mate: &[End]) -> Result<Self> {
        let mut of_city = memory::filled(u32::MAX, mate.len() / 2)?;
        let mut count = 0;
        for city in 0..of_city.len() {
            if of_city[city] == u32::MAX {
                entries(mate, 2 * city as End)
                    .for_each(|entry| of_city[entry as usize / 2] = count);
                count += 1;
            }
        }
        let count = count as usize;
        Ok(Self { of_city, first_count: count, patched: DisjointSets::new(count)?, count })
    }

    pub fn at(&mut self, end: End) -> usize {
        self.patched.find(self.of_city[end as usize / 2]) as usize
    }

    /// The size of each cycle, and an entering end of it.
    pub fn members(&mut self, mate: &[End]) -> Result<Vec<(usize, End)>> {
        let mut members = memory::filled((0, OPEN), self.first_count)?;
        for entry in (0..mate.len() as End).step_by(2) {
            let member = &mut members[self.at(entry)];
            *member = (member.0 + 1, entry);
        }
        members.retain(|member| member.0 > 0);
        Ok(members)
    }

    /// Joins cycles two at a time, cheapest first, by a candidate link and one between its ends'
    /// mates. Returns what that costs.
    pub fn patch(
        &mut self,
        mate: &mut [End],
        graph: &LinkGraph,
        costs: LinkCosts,
        run: &mut Run,
    ) -> Result<Cost> {
        let reduced = |one, other| graph.reduced_cost(one, other, &|a, b| costs.link(a, b));
        // Cutting a cycle open costs no search in an arc list, so no patch is worth more.
        let mut opening = memory::filled(Cost::MAX, self.first_count)?;
        if let Some(unlisted) = costs.unlisted {
            let unlisted = if costs.is_undirected() { 2 * unlisted } else { unlisted };
            for (cycle, (cost, _)) in
                self.dearest_links(mate, &|a, b| costs.link(a, b))?.into_iter().enumerate()
            {
                // Half a penalty keeps out every patch that needs a missing arc.
                opening[cycle] = unlisted.saturating_sub(cost).clamp(0, costs.penalty / 2);
            }
        }
        run.clock().charge(mate.len() * work::LINKED_END);
        let mut total = 0;
        while self.count > 1 {
            let mut patches = Vec::new();
            for a in 0..mate.len() as End {
                if !run.goes_on(a as usize) {
                    return Ok(total);
                }
                for link in graph.links(a).iter().filter(|link| a < link.end) {
                    if self.at(a) == self.at(link.end) {
                        continue;
                    }
                    for b in graph.ends_of(link) {
                        let (mate_a, mate_b) = (mate[a as usize], mate[b as usize]);
                        let cost = link.cost + reduced(mate_a, mate_b)
                            - reduced(a, mate_a)
                            - reduced(b, mate_b);
                        memory::push(&mut patches, (cost, [a, b, mate_a, mate_b]))?;
                    }
                }
            }
            patches.sort_unstable();
            graph.charge_pass(run.clock());
            run.clock().charge(patches.len() * work::PATCH);
            let before = self.count;
            for (cost, [a, b, mate_a, mate_b]) in patches {
                let (one, other) = (self.at(a), self.at(b));
                let intact = mate[a as usize] == mate_a && mate[b as usize] == mate_b;
                if one != other && intact && cost <= opening[one].max(opening[other]) {
                    pair(mate, a, b);
                    pair(mate, mate_a, mate_b);
                    self.patched.join(one as u32, other as u32);
                    opening[one.min(other)] = opening[one].min(opening[other]);
                    self.count -= 1;
                    total += cost;
                }
            }
            if self.count == before {
                break;
            }
        }
        Ok(total)
    }

    /// Drops the dearest link of each cycle.
    pub fn cut_open(&mut self, mate: &mut [End], cost: &dyn Fn(End, End) -> Cost) -> Result<()> {
        for (_, end) in self.dearest_links(mate, cost)?.into_iter().filter(|link| link.1 != OPEN) {
            mate[mate[end as usize] as usize] = OPEN;
            mate[end as usize] = OPEN;
        }
        Ok(())
    }

    fn dearest_links(
        &mut self,
        mate: &[End],
        cost: &dyn Fn(End, End) -> Cost,
    ) -> Result<Vec<(Cost, End)>> {
        let mut dearest = memory::filled((Cost::MIN, OPEN), self.first_count)?;
        for (end, &other) in (0..).zip(mate).filter(|&(end, &other)| end < other) {
            let cycle = self.at(end);
            dearest[cycle] = dearest[cycle].max((cost(end, other), end));
        }
        Ok(dearest)
    }
}
