#!/usr/bin/env bash
# Prints the CPU seconds that an empty crate with one dependency takes to build from nothing.
set -euo pipefail
source "$(dirname "$0")/empty-crate.sh"
export CARGO_TARGET_DIR=target

seconds() {
    local TIMEFORMAT='%U %S'
    rm -rf target
    { time cargo build -q "$@"; } 2>&1 | awk 'END { printf " %.1f |", $1 + $2 }'
}

row() {
    depend_on "$2"
    cargo fetch -q
    echo "| $1 |$(seconds)$(seconds --release)"
}

echo '| Dependency | debug | release |'
echo '| --- | --: | --: |'
row 'matgen' "matgen = { path = '$root/matgen' }"
row 'matgen, the macros alone' "matgen = { path = '$root/matgen', default-features = false }"
row 'glam' 'glam = "0.34"'
row 'nalgebra' 'nalgebra = "0.35"'
