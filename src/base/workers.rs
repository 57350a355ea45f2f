//! The threads of one solve: started on first use, joined when the solve ends.

use std::cell::{Cell, OnceCell};
use std::sync::Mutex;

use super::pool::Pool;

/// With `threads = 0`, more than this many find too little to do.
const MOST_USEFUL: usize = 16;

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

    /// Calls `work(scratch, index, task)` once for each task, on up to one thread per scratch,
    /// the caller's among them. With a single scratch, no thread starts.
    ///
    /// A task may get any scratch: its outcome must depend on nothing that is left there.
    pub fn for_each<S: Send, T: Send>(
        &self,
        scratches: &mut [S],
        tasks: &mut [T],
        work: &(dyn Fn(&mut S, usize, &mut T) + Sync),
    ) {
        let (own, others) = scratches.split_first_mut().expect("one scratch at least");
        self.for_each_with(&mut |index, task| work(own, index, task), others, tasks, work);
    }

    /// The same, but the caller's thread does its tasks by `own`.
    pub fn for_each_with<S: Send, T: Send>(
        &self,
        own: &mut dyn FnMut(usize, &mut T),
        others: &mut [S],
        tasks: &mut [T],
        work: &(dyn Fn(&mut S, usize, &mut T) + Sync),
    ) {
        let queue = Mutex::new(tasks.iter_mut().enumerate());
        let drain = |work: &mut dyn FnMut(usize, &mut T)| {
            let take = || queue.lock().ok().and_then(|mut queue| queue.next());
            while let Some((index, task)) = take() {
                work(index, task);
            }
        };
        if others.is_empty() {
            return drain(own);
        }
        let (seats, scratches) = (others.len(), Mutex::new(others.iter_mut()));
        let job = || {
            let scratch = scratches.lock().ok().and_then(|mut scratches| scratches.next());
            if let Some(scratch) = scratch {
                drain(&mut |index, task| work(scratch, index, task));
            }
        };
        self.pool().run(&job, seats, || drain(own));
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
