//! Turns errors and panics into a status and a message.

use std::any::Any;
use std::cell::Cell;
use std::ffi::c_char;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::OnceLock;

use super::cancellation::uncancellable;
use super::float_mode::in_default_mode;
use super::status::{ATSP_OK, atsp_status, status_of};
use crate::base::thread::{PANIC_SITE, PanicSite, is_worker};
use crate::{Error, Result};

const MESSAGE_BYTES: usize = 1024;

// These have no destructors, which would be left with no code to run after `dlclose`.
thread_local! {
    static MESSAGE: Cell<[u8; MESSAGE_BYTES]> = const { Cell::new([0; MESSAGE_BYTES]) };
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Runs the body of an exported function.
pub(super) fn guard(body: impl FnOnce() -> Result<()>) -> atsp_status {
    silence_our_panics();
    let was_guarded = IS_GUARDED.replace(true);
    let outcome = uncancellable(|| in_default_mode(|| panic::catch_unwind(AssertUnwindSafe(body))));
    IS_GUARDED.set(was_guarded);
    match outcome.unwrap_or_else(|payload| Err(panic_error(&*payload))) {
        Ok(()) => ATSP_OK,
        Err(error) => record(&error),
    }
}

/// Why this thread's last failed call failed; "" if none has. The text is for people, and may change
/// between versions. It stays until this thread's next failed call, or its end.
#[unsafe(no_mangle)]
pub extern "C" fn atsp_last_error() -> *const c_char {
    MESSAGE.with(Cell::as_ptr).cast()
}

#[cold]
fn record(error: &Error) -> atsp_status {
    MESSAGE.set(to_c_string(&error.to_string()));
    status_of(error)
}

/// Too long a message loses its middle, where a long path or name stands, and keeps its cause.
fn to_c_string(message: &str) -> [u8; MESSAGE_BYTES] {
    const KEPT: usize = MESSAGE_BYTES / 2 - 2;
    let parts = if message.len() < MESSAGE_BYTES {
        [message, "", ""]
    } else {
        let start = (0..=KEPT).rev().find_map(|end| message.get(..end));
        let end = (message.len() - KEPT..).find_map(|start| message.get(start..));
        [start.unwrap_or_default(), "...", end.unwrap_or_default()]
    };
    let mut bytes = [0; MESSAGE_BYTES];
    for (slot, byte) in bytes.iter_mut().zip(parts.into_iter().flat_map(str::bytes)) {
        *slot = if byte == 0 { b'?' } else { byte };
    }
    bytes
}

#[cold]
fn panic_error(payload: &(dyn Any + Send)) -> Error {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    let text = formatted.or_else(|| payload.downcast_ref::<&str>().copied());
    let site = PANIC_SITE.take().map(|site| format!(" at {site}")).unwrap_or_default();
    Error::Internal(format!("internal error{site}: {}", text.unwrap_or("a panic")))
}

/// Rust prints a panic before it unwinds. The hook that does so is the library's own, unless the
/// host has Rust code linked with it, so other panics are passed on.
fn silence_our_panics() {
    type Hook = Box<dyn Fn(&PanicHookInfo) + Send + Sync>;
    static HOST_HOOK: OnceLock<Hook> = OnceLock::new();

    // It captures nothing, so there is no allocation for `dlclose` to lose.
    fn hook(panic: &PanicHookInfo) {
        if IS_GUARDED.get() || is_worker() {
            PANIC_SITE.set(panic.location().map(PanicSite::new));
        } else if let Some(host_hook) = HOST_HOOK.get() {
            host_hook(panic);
        }
    }

    // Changing the hook in the middle of a panic would abort.
    if HOST_HOOK.get().is_none() && !std::thread::panicking() {
        HOST_HOOK.get_or_init(|| {
            let host_hook = panic::take_hook();
            panic::set_hook(Box::new(hook));
            host_hook
        });
    }
}
