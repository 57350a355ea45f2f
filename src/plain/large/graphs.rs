//! The candidate graphs of a search, and the first good tour that they lead to.

use super::assignment::assign_list;
use super::form::{self, Form};
use crate::bounds::Assignment;
use crate::model::options::Algorithm;
use crate::plain::task::Task;
use crate::problem::spatial_index::SpatialIndex;
use crate::run::Run;
use crate::run::tuning::large::{
    KEPT_LINKS, LEAST_DESCENT_TIME, NEARLY_SYMMETRIC, QUICK_LINKS, SYMMETRIC,
};
use crate::search::regions::{
    LinkCosts, LinkDirection, LinkGraph, LinkedTour, RegionSearch, has_slope, index_of_cities,
};
use crate::{City, Result, memory};

pub(super) struct Graphs {
    /// What the run calls each city; empty if the same as the graphs do.
    pub names: Vec<City>,
    /// There is one of these at least. The search begins without direction if it can.
    pub directed: Option<LinkGraph>,
    pub undirected: Option<LinkGraph>,
    /// Whether direction matters only at a path's ends and required arcs.
    pub is_symmetric: bool,
    /// Of all arcs, or else of the candidates, once a first tour has called for it.
    pub assignment: Option<Assignment>,
    /// Whether they come from bisections, and a slower search may find better ones.
    is_quick: bool,
    /// Whether they are quick ones on a slope, and good for no more than a greedy tour.
    is_misled: bool,
}

impl Graphs {
    /// `None` if the run ends first.
    pub fn of(
        task: &Task,
        form: &Form,
        index: Option<SpatialIndex>,
        run: &mut Run,
    ) -> Result<Option<Self>> {
        let costs = form.costs(task);
        match form {
            Form::List(list, coding) => {
                let assignment = assign_list(task, list, coding, true, run)?;
                if run.should_stop() {
                    return Ok(None);
                }
                run.phase("candidates", |run| {
                    let graph = LinkGraph::of_list(list, &assignment, run.clock())?;
                    Self::of_directed(graph, Vec::new(), Some(assignment), costs, run).map(Some)
                })
            }
            Form::Function(function) => {
                let given = function.callback.candidates.iter();
                let given =
                    given.filter_map(|arc| task.reduction.reduce_arc(arc.0 as _, arc.1 as _));
                Self::of_costs(costs, None, &memory::collect(given)?, run)
            }
            Form::Points(_) => {
                let graphs = Self::of_costs(costs, index, &[], run)?;
                if let Some(Self { directed: None, undirected: Some(graph), .. }) = &graphs {
                    run.raise_bound(graph.nearest_links_bound(costs));
                }
                Ok(graphs)
            }
        }
    }

    /// From the spatial index if there is one, else from the `given` arcs, else by a blind search.
    pub fn of_costs(
        costs: LinkCosts,
        index: Option<SpatialIndex>,
        given: &[(City, City)],
        run: &mut Run,
    ) -> Result<Option<Self>> {
        if run.should_stop() {
            return Ok(None);
        }
        let undirected = |(graph, names)| Self {
            names,
            directed: None,
            undirected: Some(graph),
            is_symmetric: true,
            assignment: None,
            is_quick: false,
            is_misled: false,
        };
        run.phase("candidates", |run| {
            if costs.direction == LinkDirection::Turnable {
                return Ok(LinkGraph::of_turnable(costs, run)?
                    .map(|graph| undirected((graph, Vec::new()))));
            }
            let is_auto = run.settings.algorithm == Algorithm::Auto;
            if let Some(places) = costs.places.filter(|_| costs.is_symmetric && is_auto) {
                let built = || index_of_cities(costs, places, run.clock());
                let Ok(index) = index.map_or_else(built, |index| Ok(Ok(index)))? else {
                    return Ok(None);
                };
                return Ok(LinkGraph::of_points(&index, costs.undirected(), run)?.map(undirected));
            }
            let is_quick = given.is_empty() && is_auto;
            let found = match is_quick {
                true => LinkGraph::by_bisection(costs, run)?,
                false => LinkGraph::by_descent(costs, &[], given, !given.is_empty(), run)?,
            };
            let Some((graph, names)) = found else { return Ok(None) };
            let is_misled = is_quick && has_slope(costs, run);
            Ok(Some(Self {
                is_quick,
                is_misled,
                ..Self::of_directed(graph, names, None, costs, run)?
            }))
        })
    }

    /// Replaces quick graphs by those of a descent from random links, if there is time for that.
    /// Returns the new graphs' local optimum in place of `tour`; `None` if the run ends first.
    pub fn refine(
        &mut self,
        tour: LinkedTour,
        costs: LinkCosts,
        run: &mut Run,
    ) -> Result<Option<LinkedTour>> {
        let clock = run.clock();
        let is_in_time =
            clock.seconds_left().is_none_or(|left| left > LEAST_DESCENT_TIME * clock.seconds());
        let Some(quick) =
            self.directed.as_ref().filter(|_| self.is_misled || self.is_quick && is_in_time)
        else {
            return Ok(Some(tour));
        };
        let found = run.phase("candidates", |run| {
            let name = |city: City| self.names[city as usize];
            let best = |tail| {
                quick
                    .neighbours(2 * tail + 1)
                    .take(KEPT_LINKS)
                    .map(move |head| (name(tail), name(head)))
            };
            let known = memory::collect((0..costs.size as City).flat_map(best))?;
            let found = LinkGraph::by_descent(costs, &self.names, &known, false, run)?;
            found
                .map(|(graph, names)| Self::of_directed(graph, names, None, costs, run))
                .transpose()
        })?;
        let Some(found) = found else { return Ok(None) };
        *self = found;
        self.local_optimum(costs, run)
    }

    pub fn of_directed(
        graph: LinkGraph,
        names: Vec<City>,
        assignment: Option<Assignment>,
        costs: LinkCosts,
        run: &mut Run,
    ) -> Result<Self> {
        let twist = graph.twist(costs.named(&names), run);
        let undirected = || graph.undirected(costs.named(&names).undirected(), run.clock());
        let undirected = (twist < NEARLY_SYMMETRIC).then(undirected).transpose()?;
        let (directed, is_symmetric) = (Some(graph), twist < SYMMETRIC);
        Ok(Self {
            names,
            directed,
            undirected,
            is_symmetric,
            assignment,
            is_quick: false,
            is_misled: false,
        })
    }

    /// The graph that the search begins with, and the costs as that search sees them.
    pub fn first<'a>(&'a self, costs: LinkCosts<'a>) -> (&'a LinkGraph, LinkCosts<'a>) {
        let costs = costs.named(&self.names);
        match (&self.undirected, &self.directed) {
            (Some(graph), _) if costs.is_undirected() => (graph, costs),
            (Some(graph), _) => (graph, costs.undirected()),
            (None, directed) => (directed.as_ref().expect("one graph at least"), costs),
        }
    }

    /// Hands over the candidates and any prices, if another solver wants them.
    pub fn leave_guide(&self, run: &Run) -> Result<()> {
        let Some(mut guide) = run.guide() else { return Ok(()) };
        let name = |city: City| self.names.get(city as usize).copied().unwrap_or(city);
        let arcs = self.directed.iter().flat_map(LinkGraph::arcs);
        let edges = self.undirected.iter().filter(|_| self.directed.is_none());
        let edges = edges.flat_map(LinkGraph::arcs).flat_map(|(a, b)| [(a, b), (b, a)]);
        let named = arcs.chain(edges).map(|(tail, head)| (name(tail), name(head)));
        guide.candidates = memory::collect(named)?;
        if let Some(Assignment { tail_price, head_price, .. }) = &self.assignment {
            guide.note_prices([tail_price, head_price], run.units.factor)?;
            for (city, &name) in self.names.iter().enumerate() {
                guide.prices[0][name as usize] = tail_price[city];
                guide.prices[1][name as usize] = head_price[city];
            }
        }
        Ok(())
    }

    /// Makes start tours of the partial tours that lack too many cities for a look at every place.
    pub fn complete_partial_tours(
        &self,
        task: &Task,
        costs: LinkCosts,
        run: &mut Run,
    ) -> Result<()> {
        let (graph, named) = self.first(costs);
        for partial in form::partial_tours(task, false) {
            run.phase_if_running("insertion", |run| {
                let start = graph.complete(&partial, named, run.clock())?;
                form::offer_order(&start, costs, run);
                run.start_tours.push(start);
                Ok(())
            })?;
        }
        Ok(())
    }

    /// The best of the greedy tour, the patched assignment and the run's, crossed with the start
    /// tours and improved by quick moves. `None` if the run ends first.
    pub fn local_optimum(&mut self, costs: LinkCosts, run: &mut Run) -> Result<Option<LinkedTour>> {
        let is_exact = self.assignment.as_ref().is_some_and(Assignment::is_complete);
        let mut tours = Vec::new();
        let mut take = |tour: LinkedTour, costs, run: &mut Run| {
            tour.offer(costs, run).map(|()| tours.push(tour))
        };
        let mut own = None;
        let (graph, named) = self.first(costs);
        if named.is_undirected() || !is_exact {
            run.phase_if_running("greedy tour", |run| {
                let greedy = match self.is_quick {
                    true => LinkedTour::greedy_by(false, graph, named, run)?,
                    false => LinkedTour::greedy(graph, named, run)?,
                };
                take(greedy, named, run)
            })?;
        }
        if !named.is_undirected() && !self.is_misled {
            run.phase_if_running("patching", |run| match &self.assignment {
                Some(exact) if is_exact => {
                    take(LinkedTour::patched(&exact.next, graph, named, run)?, named, run)
                }
                Some(_) => Ok(()),
                None => {
                    let next = &own.insert(graph.assign(run)?).next;
                    if run.should_stop() {
                        return Ok(());
                    }
                    take(LinkedTour::assigned(next, graph, named, run)?, named, run)
                }
            })?;
        }
        if run.should_stop() {
            return Ok(None);
        }
        if self.is_misled {
            return Ok(tours.pop());
        }
        let tour = run.phase("local search", |run| {
            let tour = tours.into_iter().min_by_key(|tour| tour.length).expect("a first tour");
            let mut search = RegionSearch::new(named, graph, tour);
            search.catch_up(run)?;
            search.cross_start_tours(run)?;
            search.most_links = QUICK_LINKS;
            search.descend(run).map(|()| search.tour)
        })?;
        self.assignment = self.assignment.take().or(own);
        Ok(Some(tour))
    }
}
