//! Passes of iterated local search. Each kick is one iteration.

use super::among::graph_among;
use super::ends::{End, OPEN, other_end};
use super::halving::{RegionSize, regions};
use super::kick_search::KickSearch;
use super::link_graph::LinkGraph;
use super::linked_tour::Change;
use super::{RegionSearch, iterations_left};
use crate::base::{Clock, Random};
use crate::run::Run;
use crate::run::tuning::large::{
    KICK_REGION, LEAST_LONG_LINKS, LONG_KICKS, LONG_LINKS, LONG_STEPS, region_batch,
};
use crate::run::tuning::work;
use crate::{City, Result, memory};

/// Steps of one search between two looks at the budget, about a millisecond's worth.
const SLICE: u64 = 1 << 15;

/// The search of one part.
struct KickJob<'a> {
    ends: &'a [End],
    /// Made by the thread that first works on it.
    search: Option<Result<KickSearch<'a>>>,
    random: Random,
    kicks_left: u64,
    most_work: u64,
    done: bool,
}

impl<'a> RegionSearch<'a> {
    /// Takes each region to a local optimum.
    pub fn descend(&mut self, run: &mut Run) -> Result<()> {
        self.kick_regions(0.0, u64::MAX, run)
    }

    /// Takes each region to a local optimum, and kicks it so many times per city, in about
    /// `most_work` steps at most.
    pub fn kick_regions(&mut self, per_city: f64, most_work: u64, run: &mut Run) -> Result<()> {
        let (graph, n) = (self.graph, self.costs.size);
        let regions = regions(graph, &self.tour, RegionSize::IfLocal(KICK_REGION), run)?;
        let per_city = per_city.min(iterations_left(run) as f64 / n as f64);
        let mut local = memory::filled(OPEN, 2 * n)?;
        for batch in regions.chunks(region_batch(regions.len())) {
            let parts =
                batch.iter().map(|cities| self.tour.part(cities)).collect::<Result<Vec<_>>>()?;
            for ends in &parts {
                (0..).zip(ends).for_each(|(number, &end)| local[end as usize] = number);
            }
            let graph_of = |ends: &[End]| {
                graph.among(ends, |end| {
                    Some(local[end as usize]).filter(|&at| ends.get(at as usize) == Some(&end))
                })
            };
            self.kick_parts(&parts, &graph_of, per_city, most_work / n as u64, run)?;
            if run.should_stop() {
                break;
            }
        }
        Ok(())
    }

    /// Swaps neighbouring stretches, anywhere in the tour, while that gains.
    pub fn three_opt(mut self, run: &mut Run) -> Result<()> {
        self.most_links = 3;
        let whole = self.tour.part(&memory::collect(0..self.costs.size as City)?)?;
        let mut local = memory::filled(OPEN, whole.len())?;
        (0..).zip(&whole).for_each(|(number, &end)| local[end as usize] = number);
        let graph = self.graph;
        self.kick_parts(
            &[whole],
            &|ends| graph.among(ends, |end| Some(local[end as usize])),
            0.0,
            u64::MAX,
            run,
        )
    }

    /// Searches among the dearest links alone, with candidates of their own. Those links join
    /// clusters, and the better choices for them are nobody's near neighbours. An arc list has no
    /// such hidden choices.
    pub fn kick_long_links(&mut self, run: &mut Run) -> Result<()> {
        let costs = self.costs;
        if costs.unlisted.is_some() || costs.size < 8 || run.should_stop() {
            return Ok(());
        }
        run.clock().charge(costs.size * 2 * work::LINK);
        let saving = |city: City| {
            let exit = self.tour.exit(city);
            (-self.graph.reduced_cost(exit, self.tour.mate(exit), &|a, b| costs.link(a, b)), city)
        };
        let mut links = memory::collect((0..costs.size as City).map(saving))?;
        let count = (costs.size / LONG_LINKS).max(LEAST_LONG_LINKS).min(costs.size / 2);
        links.select_nth_unstable(count);
        let mut tails = memory::collect(links[..count].iter().map(|link| link.1))?;
        // Where a path ends is one of those choices. The spatial index does not know its free end.
        let (mut among, gate) = (costs, costs.gate_number());
        if let Some(gate) = gate {
            let beside = [gate, self.tour.mate(other_end(self.tour.exit(gate))) / 2];
            tails.retain(|tail| !beside.contains(tail));
            tails.extend(beside);
            among.places = None;
        }
        let ends = self.tour.part(&tails)?;
        if let Some(graph) = graph_among(&ends, among, true, run)? {
            let every = memory::collect(0..ends.len() as End)?;
            self.kick_parts(&[ends], &|_| graph.among(&every, Some), LONG_KICKS, LONG_STEPS, run)?;
        }
        Ok(())
    }

    fn kick_parts<'p>(
        &mut self,
        parts: &'p [Vec<End>],
        graph_of: &(dyn Fn(&[End]) -> Result<LinkGraph> + Sync),
        per_city: f64,
        work_per_city: u64,
        run: &mut Run,
    ) -> Result<()>
    where
        'a: 'p,
    {
        let (costs, seed) = (self.costs, run.random.bits());
        let most_links = self.most_links;
        let mut allowed = iterations_left(run);
        let mut jobs = Vec::new();
        for (index, ends) in parts.iter().enumerate() {
            let size = ends.len() as u64 / 2;
            let kicks_left = allowed.min((per_city * size as f64).ceil() as u64);
            allowed -= kicks_left;
            let random = Random::for_task(seed, index);
            let most_work = work_per_city.saturating_mul(size);
            jobs.push(KickJob { ends, search: None, random, kicks_left, most_work, done: false });
        }
        let planned: u64 = jobs.iter().map(|job| job.kicks_left).sum();

        let advance: &(dyn Fn(usize, &mut KickJob<'p>, &Clock) + Sync) = &|_, job, clock| {
            let ends = job.ends;
            let cost = move |a: End, b: End| costs.link(ends[a as usize], ends[b as usize]);
            let start = || {
                clock.charge(ends.len() * work::REGION_END);
                KickSearch::new(graph_of(ends)?, Box::new(cost), most_links)
            };
            let Ok(search) = job.search.get_or_insert_with(start) else { return job.done = true };
            let pause = search.work + SLICE;
            while !job.done && search.work < pause && !clock.expired() {
                let before = search.work;
                if !search.is_settled() {
                    search.descend();
                } else if job.kicks_left > 0 {
                    search.kick(&mut job.random);
                    job.kicks_left -= 1;
                }
                clock.charge(work::KICK + (search.work - before) as usize * work::KICK_STEP);
                job.done =
                    search.work >= job.most_work || (job.kicks_left == 0 && search.is_settled());
            }
        };
        while run.share(costs.thread_safe, &mut jobs, advance) && jobs.iter().any(|job| !job.done) {
        }

        run.add_iterations(planned - jobs.iter().map(|job| job.kicks_left).sum::<u64>());
        let mut changes = Vec::new();
        for job in &jobs {
            if let Some(search) = &job.search {
                let search = search.as_ref().map_err(Clone::clone)?;
                self.work += search.work;
                changes.push(Change { ends: job.ends, mate: search.mates(), gain: search.gain });
            }
        }
        self.tour.splice(&changes, self.graph, costs, run)?;
        self.tour.offer(costs, run)?;
        if per_city > 0.0 {
            run.check_iterations();
        }
        Ok(())
    }
}
