//! Threads that wait for jobs from the one thread that owns them.
//!
//! A general pool such as rayon's will not do: when its caller is a worker of the host's own pool,
//! it runs the host's other jobs while it waits, which breaks time limits and can deadlock.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::memory;
use super::thread::{PANIC_SITE, PanicSite, STACK_BYTES, Thread};

/// The address space of a thread's stack and of the heap that glibc reserves for it. Without that
/// heap, the thread cannot use the room that the caller's thread has checked for.
const BYTES_PER_THREAD: usize = STACK_BYTES + (66 << 20);
/// Jobs come in quick succession, so a thread looks this often before it goes to sleep.
const LOOKS_BEFORE_SLEEP: usize = 200;

type SharedJob<'a> = &'a (dyn Fn() + Sync);
type Panic = (Box<dyn Any + Send>, Option<PanicSite>);

pub(super) struct Pool {
    board: Arc<JobBoard>,
    threads: Vec<Thread>,
}

#[derive(Default)]
struct JobBoard {
    state: Mutex<PoolState>,
    changed: Condvar,
}

#[derive(Default)]
struct PoolState {
    job: Option<SharedJob<'static>>,
    /// How many more threads may join the job, and how many are in it.
    seats: usize,
    busy: usize,
    panic: Option<Panic>,
    is_closing: bool,
}

impl Pool {
    /// As many of `count` threads as can be started.
    pub fn start(count: usize) -> Self {
        let mut pool = Self { board: Arc::default(), threads: Vec::new() };
        // Aligning a heap briefly takes as much again.
        if count > 0 && memory::check_room((count + 1).saturating_mul(BYTES_PER_THREAD)).is_ok() {
            let spawn = |_| {
                let board = pool.board.clone();
                Thread::start(move || board.serve())
            };
            pool.threads = (0..count).map_while(spawn).collect();
        }
        pool
    }

    pub fn size(&self) -> usize {
        self.threads.len()
    }

    /// Calls `own` here, and meanwhile `job` on up to `seats` of the threads. A thread that is not
    /// awake by the time `own` returns misses the job.
    pub fn run(&self, job: SharedJob, seats: usize, own: impl FnOnce()) {
        let mut state = self.board.lock();
        assert!(state.job.is_none(), "one job at a time");
        // SAFETY: a thread takes the job only with a seat. Below, even after a panic, the seats
        // are withdrawn and all who took one have left before the borrow ends.
        state.job = Some(unsafe { std::mem::transmute::<SharedJob, SharedJob<'static>>(job) });
        state.seats = seats;
        drop(state);
        self.board.changed.notify_all();

        let own_panic = panic_of(own);
        self.board.lock().seats = 0;
        let mut state = self.board.wait_until(|state| state.busy == 0);
        state.job = None;
        let panic = own_panic.or(state.panic.take());
        drop(state);
        if let Some((payload, site)) = panic {
            PANIC_SITE.set(site);
            resume_unwind(payload);
        }
    }
}

impl JobBoard {
    fn serve(&self) {
        loop {
            let mut state = self.wait_until(|state| state.seats > 0 || state.is_closing);
            let Some(job) = state.job else { return };
            state.seats -= 1;
            state.busy += 1;
            drop(state);
            let panic = panic_of(job);
            let mut state = self.lock();
            state.busy -= 1;
            state.panic = state.panic.take().or(panic);
            drop(state);
            self.changed.notify_all();
        }
    }

    fn wait_until(&self, is_ready: impl Fn(&PoolState) -> bool) -> MutexGuard<'_, PoolState> {
        for _ in 0..LOOKS_BEFORE_SLEEP {
            if let Some(state) = self.state.try_lock().ok().filter(|state| is_ready(state)) {
                return state;
            }
            std::thread::yield_now();
        }
        let waited = self.changed.wait_while(self.lock(), |state| !is_ready(state));
        waited.unwrap_or_else(PoisonError::into_inner)
    }

    fn lock(&self) -> MutexGuard<'_, PoolState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.board.lock().is_closing = true;
        self.board.changed.notify_all();
        self.threads.clear();
    }
}

fn panic_of(work: impl FnOnce()) -> Option<Panic> {
    catch_unwind(AssertUnwindSafe(work)).err().map(|payload| (payload, PANIC_SITE.take()))
}
