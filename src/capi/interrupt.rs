//! The interrupt. Setting it touches no thread-local and no lock, for the sake of signal handlers.

use super::pointers::{create, free};
use super::status::atsp_status;
use crate::Interrupt;

/// A flag that ends solves early. Give it to them with `atsp_options_set_interrupt`.
pub struct atsp_interrupt(pub(super) Interrupt);

/// Makes an interrupt that is not set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_interrupt_new(out: *mut *mut atsp_interrupt) -> atsp_status {
    unsafe { create(out, || Ok(atsp_interrupt(Interrupt::new()))) }
}

/// Sets the interrupt. Any thread or a signal handler may call this at any time. It stays set, so it
/// also stops a solve that has yet to begin, at its first tour.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_interrupt_set(interrupt: *mut atsp_interrupt) {
    if let Some(interrupt) = unsafe { interrupt.as_ref() } {
        interrupt.0.set();
    }
}

/// Clears the interrupt, for another solve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_interrupt_clear(interrupt: *mut atsp_interrupt) {
    if let Some(interrupt) = unsafe { interrupt.as_ref() } {
        interrupt.0.reset();
    }
}

/// Frees an interrupt. Options that were given it keep its last state.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_interrupt_free(interrupt: *mut atsp_interrupt) {
    unsafe { free(interrupt) }
}
