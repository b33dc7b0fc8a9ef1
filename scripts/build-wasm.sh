#!/usr/bin/env bash
# Builds for WebAssembly on Debian: with `std`, and into a crate without it, there with vectors and without.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/apt-install.sh rustc-web cargo-web rust-web-src

# Debian's toolchain has the sources to build this target's standard library.
export RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=target/wasm
build=(/usr/bin/cargo build -q --target wasm32-unknown-unknown)

"${build[@]}" -Zbuild-std=std,panic_abort --locked -p matgen
cp Cargo.lock tests/no-std/
for vectors in -simd128 +simd128; do
    RUSTFLAGS="-C target-feature=$vectors" "${build[@]}" -Zbuild-std=core --manifest-path tests/no-std/Cargo.toml \
        --features mat4 --config profile.dev.opt-level=1
done
