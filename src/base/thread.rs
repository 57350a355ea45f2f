//! A worker thread that leaves nothing behind in the host.
//!
//! Those of `std::thread` register thread-local destructors. That takes the dynamic loader's lock,
//! which a plugin's constructor holds while it solves, and leaves a key that `dlclose` would lose.

use std::cell::Cell;
use std::fmt::{self, Write};
use std::panic::Location;

/// What a main thread has on Linux, so that a callback has the same room on every thread.
pub(super) const STACK_BYTES: usize = 8 << 20;

// Neither has a destructor.
thread_local! {
    static IS_WORKER: Cell<bool> = const { Cell::new(false) };
    /// Where the panic that is unwinding this thread began, if the C API's hook has seen it.
    pub(crate) static PANIC_SITE: Cell<Option<PanicSite>> = const { Cell::new(None) };
}

pub(crate) fn is_worker() -> bool {
    IS_WORKER.get()
}

/// A number that no other running thread has.
pub(super) fn identity() -> usize {
    IS_WORKER.with(|flag| flag.as_ptr().addr())
}

/// Dropping it waits for its end.
pub(super) struct Thread(#[allow(dead_code)] system::Handle);

impl Thread {
    /// `None` if the system refuses. `body` must not panic.
    pub fn start(body: impl FnOnce() + Send + 'static) -> Option<Self> {
        let as_worker = || {
            IS_WORKER.set(true);
            body();
        };
        system::start(as_worker).map(Self)
    }
}

/// The end of a file's path, and a line.
#[derive(Clone, Copy)]
pub(crate) struct PanicSite([u8; 96], u32);

impl PanicSite {
    pub fn new(location: &Location) -> Self {
        let mut file = [0; 96];
        file.iter_mut().rev().zip(location.file().bytes().rev()).for_each(|(to, from)| *to = from);
        Self(file, location.line())
    }
}

impl fmt::Display for PanicSite {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(String::from_utf8_lossy(&self.0).trim_start_matches('\0'))?;
        f.write_char(':')?;
        self.1.fmt(f)
    }
}

#[cfg(unix)]
mod system {
    use std::ffi::c_void;
    use std::mem::MaybeUninit;

    pub struct Handle(libc::pthread_t);

    pub fn start<F: FnOnce() + Send + 'static>(body: F) -> Option<Handle> {
        extern "C" fn enter<F: FnOnce()>(body: *mut c_void) -> *mut c_void {
            // SAFETY: the name fits in 16 bytes. Debuggers show it.
            #[cfg(target_os = "linux")]
            unsafe {
                libc::prctl(libc::PR_SET_NAME, c"atsp-worker".as_ptr())
            };
            // SAFETY: `start` has given the box up to this thread.
            (unsafe { Box::from_raw(body.cast::<F>()) })();
            std::ptr::null_mut()
        }

        let body = Box::into_raw(Box::new(body));
        let mut attributes = MaybeUninit::uninit();
        let mut thread = MaybeUninit::uninit();
        let attributes = attributes.as_mut_ptr();
        // SAFETY: each object is used only once the call that initialises it has worked. The box
        // is freed here only if no thread has taken it.
        unsafe {
            if libc::pthread_attr_init(attributes) == 0 {
                libc::pthread_attr_setstacksize(attributes, super::STACK_BYTES);
                let failure =
                    libc::pthread_create(thread.as_mut_ptr(), attributes, enter::<F>, body.cast());
                libc::pthread_attr_destroy(attributes);
                if failure == 0 {
                    return Some(Handle(thread.assume_init()));
                }
            }
            drop(Box::from_raw(body));
        }
        None
    }

    impl Drop for Handle {
        fn drop(&mut self) {
            // SAFETY: the thread is joinable, and this is its only handle.
            unsafe { libc::pthread_join(self.0, std::ptr::null_mut()) };
        }
    }
}

#[cfg(not(unix))]
mod system {
    pub struct Handle(Option<std::thread::JoinHandle<()>>);

    pub fn start(body: impl FnOnce() + Send + 'static) -> Option<Handle> {
        let thread = std::thread::Builder::new().name("atsp-worker".into());
        Some(Handle(Some(thread.stack_size(super::STACK_BYTES).spawn(body).ok()?)))
    }

    impl Drop for Handle {
        fn drop(&mut self) {
            self.0.take().map(std::thread::JoinHandle::join);
        }
    }
}
