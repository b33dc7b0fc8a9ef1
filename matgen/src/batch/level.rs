//! Chooses the instruction set. Tests and benchmarks can hold it down, to reach each one.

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
        ("SSE4.2", best.as_sse4_2().map(Level::Sse4_2)),
        ("SSE2", best.as_sse2().map(Level::Sse2)),
    ];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let levels = [("baseline", Some(best))];
    levels.into_iter().filter_map(|(name, level)| Some((name, level?)))
}

#[inline]
pub fn current_level() -> Level {
    let best = Level::try_detect().unwrap_or(Level::baseline());
    match SKIPPED.load(Ordering::Relaxed) {
        0 => best,
        skipped => levels().nth(skipped.into()).map_or(best, |(_, level)| level),
    }
}

/// Calls `run` once with each level in force, for the whole process. Build flags that enable a
/// level keep the ones below it from running.
pub fn at_each_level(mut run: impl FnMut(&'static str)) {
    for (skipped, (name, _)) in (0..).zip(levels()) {
        SKIPPED.store(skipped, Ordering::Relaxed);
        run(name);
    }
    SKIPPED.store(0, Ordering::Relaxed);
}
