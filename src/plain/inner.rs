//! A plain solve within another solver's session, of a relaxation or of any other derived instance.

use std::cell::RefCell;

use super::task::Task;
use crate::model::options::{Objective, Settings};
use crate::problem::Reduction;
use crate::run::{Guide, Outcome, Report, Session};
use crate::{City, Cost, Instance, Options, Result, StopReason, memory};

/// Sees each better tour and the bound so far, and is called a few times a second in between.
/// It answers with the reason to stop, if there is one.
pub(crate) type Hook<'h> = dyn FnMut(Report) -> Option<StopReason> + 'h;

/// It shares the session's clock, threads and log. The caller's callbacks see nothing of it but
/// what the hook passes on.
pub(crate) struct InnerSolve<'a> {
    session: &'a Session<'a>,
    instance: &'a Instance<'a>,
    /// The session's, without its targets and its tours. Start tours are added here.
    pub options: Options<'a>,
    /// Under a limit, it takes at most this share of the time left.
    pub share: f64,
    /// Whether it ends by its own rule, as it does with no budget, even if there is time left.
    pub ends_by_own_rule: bool,
    /// Whether to hand over prices and candidates.
    pub wants_guide: bool,
    /// The same for the prices alone, which cost nothing.
    pub wants_prices: bool,
    /// Cities to leave out, of which none is a path's end or on a required arc.
    pub omitted: &'a [usize],
}

pub(crate) struct InnerResult {
    /// Its bound and its proof are settled. `TimeLimit` may mean that only its share is used up.
    pub outcome: Outcome,
    pub length: f64,
    /// For each city, prices for leaving and for entering it. An arc is the more promising the less
    /// it costs beyond the prices of its ends. Empty if the solve had none.
    pub prices: [Vec<f64>; 2],
    /// Promising arcs, some of which may repeat. Empty if the solve had none.
    pub candidates: Vec<(City, City)>,
}

impl<'a> InnerSolve<'a> {
    /// Of `instance`, only the costs, the path and the required and forbidden arcs count.
    pub fn new(session: &'a Session<'a>, instance: &'a Instance<'a>) -> Self {
        let mut options = Options::new();
        let settings = session.options.settings.clone();
        options.settings = Settings { target_length: None, target_gap: None, ..settings };
        options.settings.objective = Objective::Length;
        options.interrupt.clone_from(&session.options.interrupt);
        Self {
            session,
            instance,
            options,
            share: 1.0,
            ends_by_own_rule: false,
            wants_guide: false,
            wants_prices: false,
            omitted: &[],
        }
    }

    /// Fails as a plain solve does, such as where the instance has no tour.
    pub fn solve(&self, hook: Option<&mut Hook>) -> Result<InnerResult> {
        self.in_session(hook, |session| {
            let task = Task::without(session, self.omitted)?;
            let mut outcome = super::solve_task(&task)?;
            let length = self.instance.arcs_length(&outcome.plan)?;
            outcome.settle(length);
            let guide = session.guide.map(RefCell::take).unwrap_or_default();
            Ok(InnerResult {
                outcome,
                length: length.to_f64(),
                prices: expand_prices(&guide, &task.reduction, self.instance.size())?,
                candidates: expand_arcs(&guide.candidates, &task.reduction)?,
            })
        })
    }

    /// The same by a solver that knows more of the instance's rules. It hands over no guide.
    pub fn solve_by(
        &self,
        solver: fn(&Session) -> Result<Outcome>,
        hook: Option<&mut Hook>,
    ) -> Result<InnerResult> {
        self.in_session(hook, |session| {
            let mut outcome = solver(session)?;
            let length = session.evaluate(&outcome.plan)?.value;
            outcome.settle(length);
            let (prices, candidates) = Default::default();
            Ok(InnerResult { outcome, length: length.to_f64(), prices, candidates })
        })
    }

    /// Calls `work` with the inner session.
    pub fn in_session<R>(&self, hook: Option<&mut Hook>, work: impl FnOnce(&Session) -> R) -> R {
        let hook = hook.map(RefCell::new);
        let listener = |report: Report| hook.as_ref().and_then(|hook| hook.borrow_mut()(report));
        let guide = RefCell::new(Guide { wants_candidates: self.wants_guide, ..Guide::default() });
        self.session.clock.part(self.share, |clock| {
            work(&Session {
                instance: self.instance,
                options: &self.options,
                clock,
                listener: if hook.is_some() { Some(&listener) } else { None },
                is_callers: false,
                ends_by_own_rule: self.ends_by_own_rule,
                guide: (self.wants_guide || self.wants_prices).then_some(&guide),
                ..*self.session
            })
        })
    }
}

/// The cities within a chain of required arcs get no price.
fn expand_prices(guide: &Guide, reduction: &Reduction, n: usize) -> Result<[Vec<f64>; 2]> {
    let expand = |prices: &[Cost], city_of: fn(&Reduction, City) -> Option<usize>| {
        let mut expanded = memory::filled(0.0, if prices.is_empty() { 0 } else { n })?;
        for (node, &price) in (0..).zip(prices) {
            if let Some(city) = city_of(reduction, node) {
                expanded[city] = price as f64 / guide.factor;
            }
        }
        Result::Ok(expanded)
    };
    let [tails, heads] = &guide.prices;
    Ok([expand(tails, Reduction::exit)?, expand(heads, Reduction::entry)?])
}

fn expand_arcs(arcs: &[(City, City)], reduction: &Reduction) -> Result<Vec<(City, City)>> {
    let ends =
        arcs.iter().filter_map(|&(tail, head)| reduction.exit(tail).zip(reduction.entry(head)));
    memory::collect(ends.map(|(from, to)| (from as City, to as City)))
}
