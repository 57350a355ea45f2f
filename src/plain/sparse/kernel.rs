//! The arcs that some best cover takes, and the smaller graph that is left once they are taken.
//!
//! To make room for an arc, a cover gives up at most one arc out of its tail and one into its head,
//! and one more if the arc would close a cycle. An arc that gains as much as those is forced.

use super::graph::{Arc, Cover, Graph, NONE};
use crate::base::Clock;
use crate::model::instance::into_rows;
use crate::problem::strong_components;
use crate::run::tuning::sparse::{LEAST_SHRINKING, work};
use crate::tour::Paths;
use crate::{City, Cost, Result, memory};

pub(super) struct Kernel {
    /// Each of its cities is a path of forced arcs.
    pub graph: Graph,
    /// What the forced arcs gain.
    pub forced_gain: Cost,
    /// The forced arcs, and the number of each arc of the kernel, in the whole graph.
    forced: Cover,
    origins: Vec<u32>,
}

/// The two greatest gains at one end of a city.
#[derive(Clone, Copy, Default)]
struct Rivals {
    best: Cost,
    second: Cost,
}

impl Rivals {
    fn add(&mut self, gain: Cost) {
        self.second = self.second.max(self.best.min(gain));
        self.best = self.best.max(gain);
    }

    fn best_beside(self, gain: Cost) -> Cost {
        if gain == self.best { self.second } else { self.best }
    }
}

impl Kernel {
    pub fn of(whole: &Graph, clock: &Clock) -> Result<Self> {
        let mut kernel = Self {
            graph: Graph { size: whole.size, arcs: memory::collect(whole.arcs.iter().copied())? },
            forced_gain: 0,
            forced: memory::filled(false, whole.arcs.len())?,
            origins: memory::collect(0..whole.arcs.len() as u32)?,
        };
        let components = components(whole, clock)?;
        let is_on_cycle = |origin: u32| {
            let Arc { tail, head, .. } = whole.arcs[origin as usize];
            components[tail as usize] == components[head as usize]
        };
        memory::check_room(Paths::BYTES_PER_CITY * whole.size)?;
        let mut paths = Paths::new(whole.size, false);
        let mut rivals = memory::filled([Rivals::default(); 2], whole.size)?;
        while !clock.expired() {
            let before = kernel.graph.arcs.len();
            kernel.take_forced(&mut paths, &mut rivals, is_on_cycle);
            clock.charge(work::FORCING_ARC * before + whole.size);
            if (before - kernel.graph.arcs.len()) * LEAST_SHRINKING <= before {
                break;
            }
        }
        kernel.contract(&paths)?;
        Ok(kernel)
    }

    /// The whole graph's cover for one of the kernel.
    pub fn expand(&self, cover: &[bool]) -> Result<Cover> {
        let mut whole = memory::collect(self.forced.iter().copied())?;
        for (&origin, &is_taken) in self.origins.iter().zip(cover) {
            whole[origin as usize] = is_taken;
        }
        Ok(whole)
    }

    /// One pass over the arcs, which then drops those that no longer fit.
    fn take_forced(
        &mut self,
        paths: &mut Paths,
        rivals: &mut [[Rivals; 2]],
        is_on_cycle: impl Fn(u32) -> bool,
    ) {
        let arcs = &mut self.graph.arcs;
        rivals.fill(Default::default());
        for arc in arcs.iter() {
            rivals[arc.tail as usize][0].add(arc.gain);
            rivals[arc.head as usize][1].add(arc.gain);
        }
        let out_of = |city: City| rivals[city as usize][0];
        let into = |city: City| rivals[city as usize][1];
        for (&Arc { tail, head, gain }, &origin) in arcs.iter().zip(&self.origins) {
            let lead = gain - out_of(tail).best_beside(gain) - into(head).best_beside(gain);
            // With two paths left, a cycle is a tour and need not be opened.
            if lead < 0 || !paths.can_join(tail, head) || self.graph.size <= 2 {
                continue;
            }
            let opening = into(paths.other_end(tail)).best.min(out_of(paths.other_end(head)).best);
            if lead >= opening || !is_on_cycle(origin) {
                paths.join(tail, head);
                self.forced[origin as usize] = true;
                self.forced_gain += gain;
                self.graph.size -= 1;
            }
        }
        let mut kept = 0;
        for index in 0..arcs.len() {
            arcs[kept] = arcs[index];
            self.origins[kept] = self.origins[index];
            kept += usize::from(paths.can_join(arcs[kept].tail, arcs[kept].head));
        }
        arcs.truncate(kept);
        self.origins.truncate(kept);
    }

    /// Makes one city of each path. Those with no arc come last, and need no number.
    fn contract(&mut self, paths: &Paths) -> Result<()> {
        let mut numbers = memory::filled(NONE, paths.size())?;
        let mut count = 0;
        let mut number = |first: City| {
            if numbers[first as usize] == NONE {
                numbers[first as usize] = count;
                count += 1;
            }
            numbers[first as usize]
        };
        for arc in &mut self.graph.arcs {
            arc.tail = number(paths.other_end(arc.tail));
            arc.head = number(arc.head);
        }
        Ok(())
    }
}

/// Each city's strong component.
fn components(graph: &Graph, clock: &Clock) -> Result<Vec<u32>> {
    let (starts, heads) = into_rows(graph.size, &graph.arcs, |arc| (arc.tail, arc.head))?;
    clock.charge(work::SETUP + work::LISTED * (graph.size + graph.arcs.len()));
    let row = |tail: City| &heads[starts[tail as usize]..starts[tail as usize + 1]];
    strong_components(graph.size, |tail| row(tail).iter().copied())
}
