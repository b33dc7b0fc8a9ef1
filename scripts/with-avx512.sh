#!/usr/bin/env bash
# Runs cargo with the AVX-512 level on a Skylake or Cascade Lake processor, for tests and benchmarks.
# fearless_simd asks for Ice Lake's extensions, which matgen's code does not use.
# Usage: scripts/with-avx512.sh bench -- batch
set -euo pipefail
cd "$(dirname "$0")/.."

export CARGO_TARGET_DIR=$PWD/target/avx512
copy=$CARGO_TARGET_DIR/fearless_simd
if [ ! -d "$copy" ]; then
    manifest=$(cargo metadata --format-version 1 | grep -o '"[^"]*/fearless_simd-[^"/]*/Cargo.toml"' | tr -d '"')
    mkdir -p "$CARGO_TARGET_DIR"
    cp -r "$(dirname "$manifest")" "$copy"
    sed -i -E '/detected!\("(avx512(bitalg|ifma|vbmi2?|vnni|vpopcntdq)|gfni|sha|vaes|vpclmulqdq)"\)/d' "$copy/src/lib.rs"
fi

cp Cargo.lock "$CARGO_TARGET_DIR/Cargo.lock"
trap 'cp "$CARGO_TARGET_DIR/Cargo.lock" Cargo.lock' EXIT
cargo --config "patch.crates-io.fearless_simd.path='$copy'" "$@"
