//! Chooses the instruction set. Tests and benchmarks can hold it down, to reach each one.

use super::{SimdScalar, Vector, baseline};
use core::sync::atomic::{AtomicU8, Ordering};
use fearless_simd::Level;

/// How many of the widest levels to pass over.
static SKIPPED: AtomicU8 = AtomicU8::new(0);

/// The levels that this machine and build can run, widest first.
fn levels() -> impl Iterator<Item = (&'static str, Level)> {
    let best = Level::try_detect().unwrap_or(Level::baseline());
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let levels = [
        ("AVX-512", best.as_avx512().map(Level::Avx512)),
        ("AVX2", best.as_avx2().map(Level::Avx2)),
        ("SSE2", best.as_sse2().map(Level::Sse2)),
    ];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let levels = [("baseline", Some(best))];
    levels.into_iter().filter_map(|(name, level)| Some((name, level?)))
}

#[inline]
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
pub fn current_level() -> Level {
    let best = Level::try_detect().unwrap_or(Level::baseline());
    match SKIPPED.load(Ordering::Relaxed) {
        0 => best,
        skipped => lower_level(skipped).unwrap_or(best),
    }
}

#[cold]
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
fn lower_level(skipped: u8) -> Option<Level> {
    levels().nth(skipped.into()).map(|(_, level)| level)
}

/// Calls `run` once with each level in force, for the whole process.
pub fn at_each_level(mut run: impl FnMut(&'static str)) {
    for (skipped, (name, _)) in (0..).zip(levels()) {
        SKIPPED.store(skipped, Ordering::Relaxed);
        run(name);
    }
    SKIPPED.store(0, Ordering::Relaxed);
}

/// Work for whichever vector is chosen. It is a trait because a closure cannot be generic.
///
/// One of two words goes in registers. A larger one is copied by loads that stall on the stores before them.
pub trait Task<T>: Sized {
    type Output;

    /// The widest vector that it gains from, in bytes.
    #[allow(dead_code, reason = "only x86 has a choice")]
    const WIDEST: usize = 64;

    /// It must be inlined, with all that it calls, to be compiled for the instruction set.
    fn run<V: Vector<Scalar = T>>(self, level: V::Level) -> Self::Output;

    #[inline]
    fn dispatch(self) -> Self::Output
    where
        T: SimdScalar,
    {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        {
            use fearless_simd::Simd;
            let best = current_level();
            if const { Self::WIDEST >= 64 }
                && let Some(level) = best.as_avx512()
            {
                return level.vectorize(
                    #[inline(always)]
                    move || self.run::<T::Avx512>(level),
                );
            }
            if const { Self::WIDEST >= 32 }
                && let Some(level) = best.as_avx2()
            {
                return level.vectorize(
                    #[inline(always)]
                    move || self.run::<T::Avx2>(level),
                );
            }
        }
        on_narrowest(self)
    }
}

#[inline(never)]
fn on_narrowest<T: SimdScalar, Work: Task<T>>(task: Work) -> Work::Output {
    task.run::<T::Narrow>(baseline())
}
