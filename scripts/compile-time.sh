#!/usr/bin/env bash
# Prints how long a crate with one dense derive takes to build, with its dependencies built.
# Usage: scripts/compile-time.sh [SIZE...]
set -euo pipefail
source "$(dirname "$0")/empty-crate.sh"
depend_on "matgen = { path = '$root/matgen' }"
export CARGO_INCREMENTAL=0
cargo build -q
cargo build -q --release

# Derived methods are `#[inline]`, so they reach the code generator only if something calls them.
calls='#[inline(never)]
pub fn all(m: &Used, b: &[f64; SIZE]) -> impl Sized {
    (m.determinant(), m.cofactors(), m.adjugate(), m.transpose(), m.inverse(), m.solve(b), m.try_inverse(), m.try_solve(b))
}'

batches='#[inline(never)]
pub fn batches(m: &[Used], a: &mut [f64], b: &mut [Used], c: &mut [Option<Used>]) {
    Used::determinant_batch(m, a);
    Used::inverse_batch(m, b);
    Used::try_inverse_batch(m, c);
}'

seconds() {
    printf '#[derive(matgen::Matrix)]\n#[matrix(%s)]\npub struct %s;\n%s\n' "${3:-}" "$1" "$2" > src/lib.rs
    local TIMEFORMAT=%2R debug release
    debug=$({ time cargo build -q; } 2>&1)
    release=$({ time cargo build -q --release; } 2>&1)
    printf ' %s / %s |' "$debug" "$release"
}

echo 'Seconds, debug / release.'
echo
echo '| N | `f64` | `f64`, every method called | generic `T` | `T` and `const N`, every method called | `simd`, every method called | `batch`, its three called |'
echo '| --: | --: | --: | --: | --: | --: | --: |'
for n in ${@:-2 4 6 7 8 16 32}; do
    printf '| %s |' "$n"
    seconds "M([[f64; $n]; $n])" ''
    seconds "Used([[f64; $n]; $n])" "${calls//SIZE/$n}"
    seconds "M<T>([[T; $n]; $n])" ''
    seconds 'M<T, const N: usize>([[T; N]; N])' "pub type Used = M<f64, $n>; ${calls//SIZE/$n}"
    seconds "Used([[f64; $n]; $n])" "${calls//SIZE/$n}" simd
    seconds "Used([[f64; $n]; $n])" "$batches" batch
    echo
done
