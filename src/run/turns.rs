//! Methods that take turns, each with a share of the work.
//!
//! The next turn goes to the method that is furthest behind its share. A turn's work is what it
//! charges to the clock, so without a time limit the order is the same on every machine.

use super::Run;
use super::tuning::work::LEAST_TURN;

/// The last turn plans for this share of the time left, in case it runs slower than those before.
const PLANNED_TIME: f64 = 0.9;

pub(crate) struct Turns<M> {
    accounts: Vec<Account<M>>,
    present: Option<PresentTurn<M>>,
    /// The work of all turns together, if the schedule ends by its own rule.
    most_work: u64,
}

/// What one method has done so far.
struct Account<M> {
    method: M,
    /// 0 once the method has no more to give.
    share: f64,
    turns: u32,
    work: u64,
    seconds: f64,
    /// Its work, each turn's divided by its share at the end of that turn.
    weighted_work: f64,
}

/// Whose turn it is, and where the clock stood when it began.
struct PresentTurn<M> {
    method: M,
    work: u64,
    seconds: f64,
}

impl<M: Copy + PartialEq> Turns<M> {
    /// The first turns come in this order. A method with a share of 0 gets none.
    pub fn new(shares: impl IntoIterator<Item = (M, f64)>) -> Self {
        let open = |(method, share)| Account {
            method,
            share,
            turns: 0,
            work: 0,
            seconds: 0.0,
            weighted_work: 0.0,
        };
        Self {
            accounts: shares.into_iter().map(open).collect(),
            present: None,
            most_work: u64::MAX,
        }
    }

    /// Ends the present turn, and says whose is next. `None` if all methods are closed, their work
    /// is done, or the run's budget allows no more.
    pub fn next(&mut self, run: &mut Run) -> Option<M> {
        self.end_turn(run);
        let behind = self.open().min_by(|a, b| a.weighted_work.total_cmp(&b.weighted_work));
        let method = behind?.method;
        if self.total_work() >= self.most_work || !run.check_iterations() {
            return None;
        }
        let clock = run.clock();
        self.present = Some(PresentTurn { method, work: clock.work(), seconds: clock.seconds() });
        Some(method)
    }

    /// The work for the present turn: `wanted`, or all that is left for its method if the end is
    /// too near for another turn after that.
    pub fn fit(&self, wanted: u64, run: &Run) -> u64 {
        let Some(PresentTurn { method, .. }) = self.present else { return wanted };
        let account = self.account(method);
        let speed = if account.seconds > 0.0 { account.work as f64 / account.seconds } else { 1e9 };
        let in_time = run.seconds_left().map_or(f64::INFINITY, |left| PLANNED_TIME * left * speed);
        let left = in_time.min(self.most_work.saturating_sub(self.total_work()) as f64);
        let own = left * account.share / self.open().map(|open| open.share).sum::<f64>();
        let wanted = wanted as f64;
        let fitted = if own < 2.0 * wanted { own.max(wanted.min(left)) } else { wanted };
        (fitted as u64).max(LEAST_TURN)
    }

    /// Ends the turns after so much work in all.
    pub fn limit_work(&mut self, most_work: u64) {
        self.most_work = most_work;
    }

    /// Changes the share of a method that is open, from its present turn on.
    pub fn set_share(&mut self, method: M, share: f64) {
        if self.is_open(method) {
            self.account_mut(method).share = share;
        }
    }

    /// Gives the method no more turns.
    pub fn close(&mut self, method: M) {
        self.set_share(method, 0.0);
    }

    pub fn is_open(&self, method: M) -> bool {
        self.account(method).share > 0.0
    }

    /// How many turns the method has ended.
    pub fn count(&self, method: M) -> u32 {
        self.account(method).turns
    }

    /// The work of those turns.
    pub fn work(&self, method: M) -> u64 {
        self.account(method).work
    }

    pub fn total_work(&self) -> u64 {
        self.accounts.iter().map(|account| account.work).sum()
    }

    fn end_turn(&mut self, run: &Run) {
        let Some(turn) = self.present.take() else { return };
        let work = (run.clock().work() - turn.work).max(LEAST_TURN);
        let account = self.account_mut(turn.method);
        account.turns += 1;
        account.work += work;
        account.seconds += run.clock().seconds() - turn.seconds;
        account.weighted_work += work as f64 / account.share;
    }

    fn open(&self) -> impl Iterator<Item = &Account<M>> {
        self.accounts.iter().filter(|account| account.share > 0.0)
    }

    fn account(&self, method: M) -> &Account<M> {
        &self.accounts[self.index(method)]
    }

    fn account_mut(&mut self, method: M) -> &mut Account<M> {
        let index = self.index(method);
        &mut self.accounts[index]
    }

    fn index(&self, method: M) -> usize {
        self.accounts.iter().position(|account| account.method == method).expect("a listed method")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;

    #[test]
    fn work_follows_the_shares_whatever_the_size_of_a_turn() {
        Run::for_test(&Options::new(), |run| {
            let mut turns = Turns::new([('a', 3.0), ('b', 1.0), ('c', 0.0), ('d', 1.0)]);
            turns.limit_work(4_010_000);
            while let Some(method) = turns.next(run) {
                run.clock().charge(if method == 'a' { 2_000 } else { 10_000 });
                if method == 'd' {
                    turns.close(method);
                }
            }
            assert_eq!(['c', 'd'].map(|method| turns.count(method)), [0, 1]);
            assert_eq!(['a', 'b'].map(|method| turns.work(method)), [3_000_000, 1_000_000]);
        });
    }

    #[test]
    fn the_last_turn_takes_what_is_left() {
        Run::for_test(&Options::new(), |run| {
            let mut turns = Turns::new([((), 1.0)]);
            turns.limit_work(35_000);
            let mut sizes = Vec::new();
            while turns.next(run).is_some() {
                let work = turns.fit(10_000, run);
                run.clock().charge(work as usize);
                sizes.push(work);
            }
            assert_eq!(sizes, [10_000, 10_000, 15_000]);
        });
    }
}
