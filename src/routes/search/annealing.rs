//! Simulated annealing that passes through tours with late stops and missing arcs. Their prices
//! rise while the tour breaks a rule, and fall while it does not.

use super::{Pace, Prices, Sequence, Weights};
use crate::base::Random;
use crate::routes::problem::Limits;
use crate::routes::tuning;
use crate::run::Run;
use crate::{City, Cost};

/// How one descent cools: its temperatures, in units of the problem's usual step, and its work.
#[derive(Clone, Copy)]
pub(crate) struct Cooling {
    pub hot: f64,
    pub cold: f64,
    pub work: u64,
}

impl Cooling {
    /// Falls evenly on a logarithmic scale, and at the end quickly to nearly nothing.
    fn temperature(&self, progress: f64) -> f64 {
        let slowly = (self.cold / self.hot).powf(progress);
        self.hot * slowly * ((1.0 - progress) / tuning::QUENCH).min(1.0)
    }
}

pub(crate) struct Annealing<'l> {
    limits: &'l Limits<'l>,
    prices: &'l Prices,
    /// What a stop usually loses by a worse neighbour.
    step: f64,
    /// As the last descent left them.
    pub weights: Weights,
    lightest: Weights,
    usual_duration: f64,
    /// The work that slides have had less than their share.
    slide_credit: f64,
    /// The tour that came closest to keeping the rules: its faults, its warp and its stops.
    pub closest: (usize, f64, Vec<City>),
}

impl<'l> Annealing<'l> {
    pub fn new(limits: &'l Limits<'l>, prices: &'l Prices) -> Self {
        let problem = limits.problem;
        let lists = || problem.stops().map(|stop| (stop, prices.leaving.of(stop)));
        let step = middle_mean(lists().filter_map(|(_, list)| {
            let rise = |rank: usize| (list[rank].cost - list[0].cost) as f64;
            let first = tuning::STEP_RANK.min(list.len().saturating_sub(1));
            (first..list.len()).map(rise).find(|&rise| rise > 0.0)
        }));
        let step = step.unwrap_or(1.0);
        let mut weights = Weights { missing: 10.0 * step, ..Weights::strict(problem) };
        let mut usual_duration = 1.0;
        if problem.is_timed() {
            let durations = lists().filter_map(|(stop, list)| {
                Some(problem.duration(stop, list.last()?.city)).filter(|&time| time > 0.0)
            });
            usual_duration = middle_mean(durations).unwrap_or(1.0);
            weights.warp = step / usual_duration + 2.0 * weights.end;
        }
        let lightest = Weights { warp: (0.1 * weights.warp).max(1.1 * weights.end), ..weights };
        Self {
            limits,
            prices,
            step,
            weights,
            lightest,
            usual_duration,
            slide_credit: 0.0,
            closest: (usize::MAX, 0.0, Vec::new()),
        }
    }

    /// Anneals from a hint, and offers the run what it finds. Returns the best tour of the colder
    /// half and its value, if any kept the rules.
    pub fn descend(
        &mut self,
        hint: &[City],
        cooling: Cooling,
        run: &mut Run,
    ) -> Option<(Cost, Vec<City>)> {
        let (problem, clock) = (self.limits.problem, run.clock());
        self.weights.warp = self.weights.warp.min(tuning::HEAVIEST_START * self.lightest.warp);
        let mut sequence = Sequence::new(self.limits, self.weights, hint, &|| clock.expired());
        let mut random = Random::new(run.random.bits());
        if problem.is_makespan {
            sequence.weights.arcs = tuning::ARC_WEIGHTS[random.below(tuning::ARC_WEIGHTS.len())];
        }
        let mut best: Option<(Cost, Vec<City>)> = None;
        let (start, mut pace) = (sequence.work, Pace::default());
        while let progress @ ..1.0 = (sequence.work - start) as f64 / cooling.work as f64 {
            let temperature = self.step * cooling.temperature(progress);
            let sweep_began = sequence.work;
            // The change in energy since the tour was last valued, and what would make it a record.
            let (mut drift, mut record) = (0.0, f64::INFINITY);
            let mut at = 0;
            while at < sequence.last() {
                let most = -temperature * (1.0 - random.fraction()).ln();
                drift += self.try_move(&mut sequence, at, most, &mut random).unwrap_or(0.0);
                at += 1;
                if (drift < record || at >= sequence.last()) && sequence.is_punctual() {
                    let value = problem.value(sequence.tour());
                    sequence.work += sequence.last() as u64 / 2;
                    let mut goal = run.length();
                    if progress > 0.5 {
                        goal = best.as_ref().map_or(Cost::MAX, |best| best.0);
                    }
                    if let Some(value) = value.filter(|&value| value < goal) {
                        (goal, best) = (value, Some((value, sequence.tour().to_vec())));
                    }
                    // While it falls fast, the end of the sweep is soon enough.
                    let is_far = |value: Cost| value == goal && problem.size() > 200;
                    record = value
                        .filter(|&it| !is_far(it))
                        .map_or(f64::NEG_INFINITY, |value| (goal - value) as f64 - 1e-6);
                    drift = 0.0;
                }
                if pace.is_due(sequence.work) {
                    best.iter().for_each(|(value, tour)| _ = run.offer(tour, *value));
                    if pace.is_over(sequence.work, run) {
                        return best;
                    }
                }
            }
            sequence.work += 20;
            let share = (sequence.work - sweep_began) as f64 / cooling.work as f64;
            self.reweigh(&mut sequence, (progress, share), run.is_feasible());
        }
        best.inspect(|(value, tour)| _ = run.offer(tour, *value))
    }

    #[inline]
    fn try_move(
        &mut self,
        sequence: &mut Sequence,
        at: usize,
        most: f64,
        random: &mut Random,
    ) -> Option<f64> {
        let (problem, bits, before) = (self.limits.problem, random.bits(), sequence.work);
        sequence.work += 6;
        if problem.has_choices && bits & 3 == 0 {
            return self.try_choice(sequence, at, most, random);
        }
        // A slide takes the longer the looser the rules are, so the moves share work and not turns.
        let share = tuning::slide_share(problem.is_timed());
        let slides = self.slide_credit > 0.0;
        let change = if slides {
            let length = 1 + (bits >> 8).trailing_zeros() as usize;
            let (span, turns) = ((at + 1, at + 1 + length), length > 1 && bits >> 6 & 3 == 0);
            (span.1 <= sequence.last())
                .then(|| sequence.slide(span, turns, tuning::SLIDE_REACH, most))?
        } else if bits >> 2 & 7 == 0 {
            sequence.turn_stretch(at, self.prices, most)
        } else {
            sequence.swap_chain(at, self.prices, most)
        };
        self.slide_credit += (share - f64::from(slides)) * (sequence.work - before) as f64;
        change
    }

    /// Skips a stop, visits one, or visits one in place of another.
    fn try_choice(
        &self,
        sequence: &mut Sequence,
        at: usize,
        most: f64,
        random: &mut Random,
    ) -> Option<f64> {
        let problem = self.limits.problem;
        let near = self.prices.leaving.of(sequence.order[at]);
        let stop = match near.get(random.below(2 * near.len())) {
            Some(candidate) => candidate.city,
            None => random.below(problem.size()) as City,
        };
        let is_optional = |&stop: &City| !problem.is_needed(stop);
        if !is_optional(&stop) {
            return None;
        }
        let (out, into) = match sequence.chosen(stop) {
            Some(chosen) if chosen == stop && random.bits() & 1 == 0 => (Some(stop), None),
            Some(chosen) => (Some(chosen), Some(stop)),
            None => {
                let rival = Some(sequence.order[at + 1]).filter(is_optional);
                (rival.filter(|_| random.bits() & 1 == 0), Some(stop))
            }
        };
        sequence.choose(out, into, most)
    }

    fn reweigh(&mut self, sequence: &mut Sequence, (progress, share): (f64, f64), has_tour: bool) {
        let problem = self.limits.problem;
        let faults = if problem.has_missing || problem.has_choices { sequence.faults() } else { 0 };
        if !has_tour && (faults, sequence.warp()) < (self.closest.0, self.closest.1) {
            self.closest = (faults, sequence.warp(), sequence.tour().to_vec());
        }
        let rise = (tuning::WEIGHT_SWING * share).exp().max(tuning::LEAST_REWEIGHING);
        let fall = 1.0 / rise;
        let allowance = tuning::WARP_ALLOWANCE.0
            * self.usual_duration
            * problem.size() as f64
            * (1.0 - progress / tuning::WARP_ALLOWANCE.1).max(0.0);
        let adapt = |weight: f64, is_broken: bool, lightest: f64, heaviest: f64| {
            (weight * if is_broken { rise } else { fall }).min(heaviest).max(lightest)
        };
        let (weights, lightest) = (&mut sequence.weights, self.lightest);
        let heaviest = Weights::strict(problem);
        weights.missing = adapt(weights.missing, faults > 0, lightest.missing, heaviest.missing);
        weights.warp =
            adapt(weights.warp, sequence.end.warp > allowance, lightest.warp, heaviest.warp);
        self.weights = *weights;
    }
}

/// The mean of the middle half, which outliers do not move.
fn middle_mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    let middle = &values[values.len() / 4..values.len() - values.len() / 4];
    (!middle.is_empty()).then(|| middle.iter().sum::<f64>() / middle.len() as f64)
}
