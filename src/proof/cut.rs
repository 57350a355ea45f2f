//! Inequalities over the arcs that are left in a node. They hold in the nodes below it.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::live_arcs::LiveArcs;
use crate::City;
use crate::bounds::held_karp::Set;
use crate::lp::{Bits, WarmStart};

#[derive(Clone, Copy)]
pub(crate) struct Term {
    pub arc: u32,
    pub coefficient: i32,
}

/// The sum of the terms is at least the number.
pub(crate) type Inequality = (Vec<Term>, i64);

/// An inequality that nodes share.
pub(super) struct Cut {
    pub terms: Vec<Term>,
    pub least: i64,
    /// The number of arcs that were left when the terms were listed.
    pub listed_among: usize,
    bytes_in_use: Arc<AtomicUsize>,
}

impl Cut {
    fn bytes(&self) -> usize {
        2 * size_of::<Self>() + self.terms.capacity() * size_of::<Term>()
    }
}

impl Drop for Cut {
    fn drop(&mut self) {
        self.bytes_in_use.fetch_sub(self.bytes(), Relaxed);
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// Holds for every tour of the node.
    Cut,
    /// A branch: the set is left just once.
    Once,
    /// A branch: the set is left twice or more.
    Twice,
}

#[derive(Clone)]
pub(super) struct Row {
    pub cut: Arc<Cut>,
    pub role: Role,
    pub warm_start: WarmStart,
    pub idle: u8,
}

impl Row {
    pub fn new(cut: Arc<Cut>) -> Self {
        Self { cut, role: Role::Cut, warm_start: WarmStart::BASIC, idle: 0 }
    }

    pub fn least(&self) -> i64 {
        self.cut.least + i64::from(self.role == Role::Twice)
    }
}

/// Makes the cuts, and knows how much memory they take.
pub(super) struct Cuts {
    bytes_in_use: Arc<AtomicUsize>,
    is_inside: Vec<bool>,
    /// The terms of the two forms of a subtour constraint: for the arcs leaving, and those inside.
    forms: [Vec<Term>; 2],
    pub work: usize,
}

impl Cuts {
    pub fn new(size: usize) -> Self {
        Self {
            bytes_in_use: Arc::default(),
            is_inside: vec![false; size],
            forms: Default::default(),
            work: 0,
        }
    }

    /// Another maker, whose cuts count with these.
    pub fn sibling(&self) -> Self {
        Self { bytes_in_use: self.bytes_in_use.clone(), ..Self::new(self.is_inside.len()) }
    }

    pub fn bytes(&self) -> usize {
        self.bytes_in_use.load(Relaxed)
    }

    pub fn make(&self, terms: Vec<Term>, least: i64, listed_among: usize) -> Arc<Cut> {
        let cut = Cut { terms, least, listed_among, bytes_in_use: self.bytes_in_use.clone() };
        self.bytes_in_use.fetch_add(cut.bytes(), Relaxed);
        Arc::new(cut)
    }

    pub fn rows(&self, inequalities: Vec<Inequality>, alive: &Bits) -> Vec<Row> {
        let alive = alive.count();
        let row = |(terms, least)| Row::new(self.make(terms, least, alive));
        inequalities.into_iter().map(row).collect()
    }

    /// A row whose sum exceeds its least by the number of times that a set is left, less one.
    pub fn branch_row(&mut self, graph: &LiveArcs, alive: &Bits, cities: &[City]) -> Row {
        let (terms, least) = self.subtour(graph, alive, cities, graph.exact_form());
        Row::new(self.make(terms, least, alive.count()))
    }

    /// The subtour constraint of a set, in the form given or else the shorter one.
    pub fn subtour(
        &mut self,
        graph: &LiveArcs,
        alive: &Bits,
        cities: &[City],
        counts_inside: Option<bool>,
    ) -> Inequality {
        cities.iter().for_each(|&city| self.is_inside[city as usize] = true);
        self.forms.iter_mut().for_each(Vec::clear);
        for &city in cities {
            for arc in alive.within(graph.leaving(city)) {
                let inside = self.is_inside[graph.arcs[arc].head as usize];
                let term = Term { arc: arc as u32, coefficient: Set::element(inside, inside) };
                self.forms[usize::from(inside)].push(term);
            }
            if graph.is_undirected {
                let crosses = |&arc: &usize| !self.is_inside[graph.arcs[arc].tail as usize];
                let edges = graph.entering(city, alive).filter(crosses);
                self.forms[0].extend(edges.map(|arc| Term { arc: arc as u32, coefficient: 1 }));
            }
        }
        cities.iter().for_each(|&city| self.is_inside[city as usize] = false);
        let [leaving, inside] = self.forms.each_ref().map(Vec::len);
        self.work += 40 + 8 * cities.len() + 3 * (leaving + inside);
        let counts_inside = counts_inside.unwrap_or(inside < leaving);
        let least = Set::least(cities.len(), counts_inside, graph.degree());
        (self.forms[usize::from(counts_inside)].clone(), least)
    }
}
