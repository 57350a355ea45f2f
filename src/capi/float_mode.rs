//! The floating-point mode during a call.
//!
//! A host may trap on overflow (`gfortran -ffpe-trap`), round upwards or flush tiny numbers to
//! zero. The library computes with infinities and proves bounds, so it needs the default mode.
//! Worker threads inherit it.

/// Runs `body` in the default mode, then gives the host back its own mode and exception flags.
pub(super) fn in_default_mode<R>(body: impl FnOnce() -> R) -> R {
    let host_mode = unit::exchange(unit::DEFAULT);
    // Without this, the compiler may put off the arithmetic until the mode is back.
    let result = std::hint::black_box(body());
    unit::exchange(host_mode);
    result
}

#[cfg(target_arch = "x86_64")]
mod unit {
    /// MXCSR with all exceptions masked, rounding to nearest.
    pub(super) const DEFAULT: u32 = 0x1F80;

    pub(super) fn exchange(new: u32) -> u32 {
        let mut old = 0u32;
        // SAFETY: Rust code runs only under `DEFAULT`; the other value is the host's own.
        unsafe { std::arch::asm!("stmxcsr [{}]", "ldmxcsr [{}]", in(reg) &mut old, in(reg) &new) };
        old
    }
}

#[cfg(target_arch = "aarch64")]
mod unit {
    /// FPCR and FPSR.
    pub(super) const DEFAULT: [u64; 2] = [0, 0];

    pub(super) fn exchange(new: [u64; 2]) -> [u64; 2] {
        let (control, status);
        // SAFETY: Rust code runs only under `DEFAULT`; the other value is the host's own.
        unsafe {
            std::arch::asm!(
                "mrs {}, fpcr", "mrs {}, fpsr", "msr fpcr, {}", "msr fpsr, {}",
                out(reg) control, out(reg) status, in(reg) new[0], in(reg) new[1],
            );
        }
        [control, status]
    }
}

/// Elsewhere the host must keep the default mode itself.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod unit {
    pub(super) const DEFAULT: u32 = 0;

    pub(super) fn exchange(mode: u32) -> u32 {
        mode
    }
}
