//! Counted work, so that a search can stop at the same point on every machine.

/// The work between two looks at the clock: some tens of microseconds.
const POLL: u64 = 30_000;

/// One unit of work is about one matrix entry met, and takes a nanosecond or two.
pub(crate) struct Effort<'a> {
    done: u64,
    limit: u64,
    next_poll: u64,
    expired: &'a dyn Fn() -> bool,
}

impl<'a> Effort<'a> {
    pub fn new(limit: u64, expired: &'a dyn Fn() -> bool) -> Self {
        Self { done: 0, limit, next_poll: POLL, expired }
    }

    pub fn done(&self) -> u64 {
        self.done
    }

    #[inline]
    pub fn add(&mut self, work: usize) {
        self.done += work as u64;
    }

    /// Whether the work or the time is used up. Once true, it stays true.
    #[inline]
    pub fn is_spent(&mut self) -> bool {
        if self.done >= self.next_poll {
            self.next_poll = self.done + POLL;
            if (self.expired)() {
                self.limit = 0;
            }
        }
        self.done >= self.limit
    }
}
