#!/usr/bin/env bash
# Runs the numerical tests on aarch64 under qemu, on Debian. tests/tests/bits.rs pins bit patterns,
# so passing here and on x86-64 shows that NEON and x86 agree.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/apt-install.sh rustc-web cargo-web rust-web-src gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user

# Debian's toolchain has no standard library for this target, but has the sources to build one.
export RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=target/aarch64
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER='qemu-aarch64 -L /usr/aarch64-linux-gnu'

# Optimised, because that is when a compiler could fuse or reorder, and qemu is slow.
/usr/bin/cargo test --locked --release -Zbuild-std --target aarch64-unknown-linux-gnu -p matgen-tests \
    --test batch --test bits --test checked --test exact --test frames --test kernel --test mat4 --test reported --test signs

# A microcontroller, which has no `std` to fall back on, and no vectors.
/usr/bin/cargo build -Zbuild-std=core --target thumbv7em-none-eabihf --manifest-path tests/no-std/Cargo.toml --features mat4
