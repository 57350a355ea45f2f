//! The vector unit, chosen at run time.
//!
//! A kernel is a plain loop that the compiler can vectorise, compiled once for each unit. It
//! computes the same values on all of them.

/// A unit that this processor is known to have.
#[derive(Debug, Clone, Copy)]
pub(crate) struct VectorUnit(InstructionSet);

#[derive(Debug, Clone, Copy)]
enum InstructionSet {
    /// The target's baseline: SSE2 on x86-64, NEON on AArch64.
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl VectorUnit {
    pub fn widest() -> Self {
        Self::up_to(u32::MAX)
    }

    /// The widest unit present whose registers have at most so many bits.
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    pub fn up_to(bits: u32) -> Self {
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::is_x86_feature_detected as has;
            let avx512 = has!("avx512f") && has!("avx512dq") && has!("avx512vl");
            if bits >= 512 && avx512 && has!("avx512bw") {
                return Self(InstructionSet::Avx512);
            }
            if bits >= 256 && has!("avx2") {
                return Self(InstructionSet::Avx2);
            }
        }
        Self(InstructionSet::Portable)
    }

    /// Runs `kernel`, which must be `#[inline(always)]` to be compiled for this unit.
    #[inline(always)]
    pub fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        match self.0 {
            InstructionSet::Portable => kernel(),
            // SAFETY: `up_to`, the only constructor, has detected these features.
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 => unsafe { with_avx2(kernel) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512 => unsafe { with_avx512(kernel) },
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn with_avx2<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f,avx512dq,avx512vl,avx512bw")]
fn with_avx512<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}

/// Asks for all of `items` to be brought into the cache. The processor's own guesses start too
/// slowly for a few kilobytes at a random place.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T]) {
    const LINE: usize = 64;
    for item in items.iter().step_by(LINE.div_ceil(size_of::<T>())) {
        prefetch_line(std::ptr::from_ref(item).cast());
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn prefetch_line(address: *const i8) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    // SAFETY: every x86-64 processor has the instruction, and it changes nothing.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address) }
}

#[cfg(not(target_arch = "x86_64"))]
fn prefetch_line(_: *const i8) {}
