//! A child as a change to its parent.
//!
//! Each position of the parent has two ports, one on either side, and an arc joins two ports. A
//! child rejoins a few of them. With direction, an arc goes from a port after to a port before.

use super::Individual;
use crate::{City, Cost};

/// `2 * position` for the side before a city, one more for the side after it.
pub(super) type Port = u32;

#[derive(Clone, Copy)]
pub(super) struct Join {
    pub from: Port,
    pub to: Port,
    pub cost: Cost,
}

/// The port that the parent joins to `port`.
#[inline]
pub(super) fn parent_mate(port: Port, n: usize) -> Port {
    let last = 2 * n as Port - 1;
    match port {
        0 => last,
        _ if port == last => 0,
        _ => ((port + 1) ^ 1) - 1,
    }
}

#[inline]
pub(super) fn city_at(parent: &Individual, port: Port) -> City {
    parent.order[port as usize / 2]
}

pub(super) struct Ports {
    /// Each port's mate, and the cost of the arc between them if that is not the parent's.
    links: Vec<(Port, Cost)>,
    /// The ports that have been rejoined.
    pub touched: Vec<Port>,
}

const AS_IN_PARENT: Cost = -1;

impl Ports {
    pub fn new(n: usize) -> Self {
        let links = (0..2 * n as Port).map(|port| (parent_mate(port, n), AS_IN_PARENT)).collect();
        Self { links, touched: Vec::new() }
    }

    #[inline]
    pub fn mate(&self, port: Port) -> Port {
        self.links[port as usize].0
    }

    /// The cost of the arc at a port.
    #[inline]
    pub fn cost(&self, parent: &Individual, port: Port) -> Cost {
        match self.links[port as usize] {
            (mate, AS_IN_PARENT) => {
                parent.cost_after[city_at(parent, if port & 1 == 1 { port } else { mate }) as usize]
            }
            (_, cost) => cost,
        }
    }

    #[inline]
    pub fn join(&mut self, Join { from, to, cost }: Join) {
        for (port, mate) in [(from, to), (to, from)] {
            if std::mem::replace(&mut self.links[port as usize], (mate, cost)).1 == AS_IN_PARENT {
                self.touched.push(port);
            }
        }
    }

    /// Goes back to the parent, and makes these joins.
    pub fn reset_to(&mut self, joins: &[Join]) {
        let n = self.links.len() / 2;
        for port in self.touched.drain(..) {
            self.links[port as usize] = (parent_mate(port, n), AS_IN_PARENT);
        }
        joins.iter().for_each(|&join| self.join(join));
    }

    /// The arcs that the child has and its parent has not.
    pub fn write_joins(&self, joins: &mut Vec<Join>) {
        joins.clear();
        for &from in &self.touched {
            let (to, cost) = self.links[from as usize];
            // Each once, and from its tail if it has a direction.
            if (from & 1, from) > (to & 1, to) && to != parent_mate(from, self.links.len() / 2) {
                joins.push(Join { from, to, cost });
            }
        }
    }
}
