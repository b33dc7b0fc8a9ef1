#!/usr/bin/env bash
# Prints the CPU seconds that an empty crate with one dependency takes to build from nothing.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
crate=$(mktemp -d)
trap 'rm -rf "$crate"' EXIT
cd "$crate"
mkdir src
touch src/lib.rs
export CARGO_TARGET_DIR=target

seconds() {
    local TIMEFORMAT='%U %S'
    rm -rf target
    { time cargo build -q "$@"; } 2>&1 | awk 'END { printf " %.1f |", $1 + $2 }'
}

row() {
    cp "$root/Cargo.lock" .
    printf '[package]\nname = "cold"\nedition = "2024"\n[dependencies]\n%s\n' "$2" > Cargo.toml
    cargo fetch -q
    echo "| $1 |$(seconds)$(seconds --release)"
}

echo '| Dependency | debug | release |'
echo '| --- | --: | --: |'
row 'matgen' "matgen = { path = '$root/matgen' }"
row 'matgen, the macros alone' "matgen = { path = '$root/matgen', default-features = false }"
row 'glam' 'glam = "0.34"'
row 'nalgebra' 'nalgebra = "0.35"'
