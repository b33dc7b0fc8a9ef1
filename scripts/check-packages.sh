#!/usr/bin/env bash
# Packages both crates, then runs a derive in a crate outside the checkout, on each edition:
# once from a git URL, which sees the last commit, and once from the packages.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$root"

cargo package -q --allow-dirty -p matgen-macros -p matgen --target-dir "$work/packaging"
for name in matgen matgen-macros; do
    mkdir "$work/$name"
    tar -xzf "$work/packaging/package/$name"-[0-9]*.crate -C "$work/$name" --strip-components 1
    ls "$work/$name"/{README.md,LICENSE-APACHE,LICENSE-MIT} > /dev/null
done

from_git="matgen = { git = 'file://$root', rev = '$(git rev-parse HEAD)' }"
from_packages="matgen = { path = '$work/matgen' }
[patch.crates-io]
matgen-macros = { path = '$work/matgen-macros' }"

mkdir -p "$work/user/src"
cd "$work/user"
cat > src/main.rs <<'RUST'
#[derive(matgen::Matrix)]
struct M([[f64; 2]; 2]);

fn main() {
    assert_eq!(M([[1.0, 2.0], [3.0, 4.0]]).inverse().0, [[-2.0, 1.0], [1.5, -0.5]]);
    assert!(matgen::Mat4::ZERO.try_inverse().is_none());
}
RUST
for source in from_git from_packages; do
    for edition in 2021 2024; do
        echo "$source, edition $edition"
        printf '[package]\nname = "user"\nedition = "%s"\n[dependencies]\n%s\n' "$edition" "${!source}" > Cargo.toml
        cargo run -q
    done
done
