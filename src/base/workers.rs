//! The threads of one solve: started on first use, joined when the solve ends.

use std::cell::{Cell, OnceCell};
use std::sync::Mutex;

use super::Clock;
use super::pool::Pool;

/// With `threads = 0`, more than this many find too little to do.
const MOST_USEFUL: usize = 16;

/// `work(scratch, index, task, clock)`, where the clock is the task's own.
type TaskFn<'a, S, T> = dyn Fn(&mut S, usize, &mut T, &Clock) + Sync + 'a;

/// The work that some tasks have charged.
#[derive(Clone, Copy, Default)]
struct Charges {
    total: u64,
    largest: u64,
}

impl Charges {
    fn add(&mut self, other: Self) {
        self.total += other.total;
        self.largest = self.largest.max(other.largest);
    }
}

pub(crate) struct Workers {
    /// 0 leaves the number to the machine.
    wanted: usize,
    pool: OnceCell<Pool>,
    /// Whether the pool is taken by [`Self::beside`].
    is_taken: Cell<bool>,
}

impl Workers {
    pub fn new(wanted: usize) -> Self {
        Self { wanted, pool: OnceCell::new(), is_taken: Cell::new(false) }
    }

    /// How many tasks can run at once. This starts the threads, so ask only for large work.
    pub fn count(&self) -> usize {
        if self.is_taken.get() { 1 } else { 1 + self.pool().size() }
    }

    /// Calls `own` with this thread alone, and meanwhile `extra` if there is another to spare.
    pub fn beside<R>(&self, extra: &(dyn Fn() + Sync), own: impl FnOnce() -> R) -> R {
        if self.count() == 1 {
            return own();
        }
        let mut result = None;
        self.is_taken.set(true);
        self.pool().run(extra, 1, || result = Some(own()));
        self.is_taken.set(false);
        result.expect("`own` has run")
    }

    /// Calls `work` once for each task, on up to one thread per scratch, the caller's among them.
    /// With a single scratch, no thread starts.
    ///
    /// A task may get any scratch: its outcome must depend on nothing that is left there. If the
    /// clock of any task expires, so does `clock`, which is charged with the work of all.
    pub fn for_each<S: Send, T: Send>(
        &self,
        clock: &Clock,
        scratches: &mut [S],
        tasks: &mut [T],
        work: &TaskFn<S, T>,
    ) {
        let (own, others) = scratches.split_first_mut().expect("one scratch at least");
        let own = &mut |index, task: &mut T, clock: &Clock| work(own, index, task, clock);
        self.for_each_with(clock, own, others, tasks, work);
    }

    /// The same, but the caller's thread does its tasks by `own`.
    ///
    /// Tasks run in waves, and each sees only its own work and that of earlier waves. Under a work
    /// limit, a wave has as many tasks as should fit into half of what is left. So the waves do not
    /// depend on the threads, and overrun the limit by little.
    pub fn for_each_with<S: Send, T: Send>(
        &self,
        clock: &Clock,
        own: &mut dyn FnMut(usize, &mut T, &Clock),
        others: &mut [S],
        tasks: &mut [T],
        work: &TaskFn<S, T>,
    ) {
        let (mut done, mut largest) = (0, 0);
        while done < tasks.len() {
            let fitting = match clock.work_left() {
                None | Some(0) => u64::MAX,
                Some(_) if done == 0 => 1,
                Some(left) => left / (2 * largest + 1),
            };
            let count = fitting.clamp(1, (tasks.len() - done) as u64) as usize;
            let wave = (done..).zip(&mut tasks[done..done + count]);
            let helpers = others.len().min(count - 1);
            let charges = self.run_wave(clock, own, &mut others[..helpers], wave, work);
            clock.set_work(clock.work() + charges.total);
            largest = largest.max(charges.largest);
            done += count;
        }
    }

    fn run_wave<'t, S: Send, T: Send + 't>(
        &self,
        clock: &Clock,
        own: &mut dyn FnMut(usize, &mut T, &Clock),
        others: &mut [S],
        wave: impl Iterator<Item = (usize, &'t mut T)> + Send,
        work: &TaskFn<S, T>,
    ) -> Charges {
        let (queue, began) = (Mutex::new(wave), clock.work());
        let drain = |clock: Clock, work: &mut dyn FnMut(usize, &mut T, &Clock)| {
            let mut charges = Charges::default();
            while let Some((index, task)) = take(&queue) {
                clock.set_work(began);
                work(index, task, &clock);
                let charged = clock.work() - began;
                charges.add(Charges { total: charged, largest: charged });
            }
            charges
        };
        if others.is_empty() {
            return drain(clock.clone(), own);
        }
        let mut charges = vec![Charges::default(); others.len()];
        let clocks = vec![clock.clone(); others.len()];
        let count = others.len();
        let seats = Mutex::new(others.iter_mut().zip(clocks).zip(&mut charges));
        let job = || {
            if let Some(((scratch, clock), charges)) = take(&seats) {
                *charges =
                    drain(clock, &mut |index, task, clock| work(scratch, index, task, clock));
            }
        };
        let mut all = Charges::default();
        self.pool().run(&job, count, || all = drain(clock.clone(), own));
        drop(seats);
        charges.into_iter().for_each(|charges| all.add(charges));
        all
    }

    /// The threads beside the caller's. If none can start, the caller's does all the work.
    fn pool(&self) -> &Pool {
        let available = || std::thread::available_parallelism().map_or(1, usize::from);
        let threads = || match self.wanted {
            0 => available().min(MOST_USEFUL),
            wanted => wanted,
        };
        self.pool.get_or_init(|| Pool::start(threads() - 1))
    }
}

fn take<I: Iterator>(queue: &Mutex<I>) -> Option<I::Item> {
    queue.lock().ok()?.next()
}
