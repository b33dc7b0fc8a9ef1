#!/usr/bin/env bash
# Builds matgen with no feature, with each one alone, and into a crate that has no `std`.
set -euo pipefail
cd "$(dirname "$0")/.."

features=$(sed -n '/^\[features\]/,/^\[/s/^\([a-z0-9-]*\) = .*/\1/p' matgen/Cargo.toml)
for feature in '' $features; do
    echo "feature: ${feature:-none}"
    cargo clippy -q --locked -p matgen --no-default-features --features "$feature" -- -D warnings
done

if cargo tree -p matgen --no-default-features -e normal | grep fearless_simd; then
    echo 'the macros alone must not need the SIMD crate' >&2
    exit 1
fi

no_std=(--manifest-path tests/no-std/Cargo.toml --target-dir target/no-std)
cp Cargo.lock tests/no-std/
for feature in '' mat4 interop; do
    echo "no_std: ${feature:-macros only}"
    cargo build -q "${no_std[@]}" --features "$feature"
done
cargo clippy -q "${no_std[@]}" --all-features -- -D warnings
cargo fmt --manifest-path tests/no-std/Cargo.toml --check
