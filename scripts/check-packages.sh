#!/usr/bin/env bash
# Packages both crates, then runs a derive, a derivative and a batch in a crate outside the checkout,
# on each edition: once from a git URL, which sees the last commit, and once from the packages.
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

#[matgen::kernel(batch)]
fn slope(v: [f64; 2]) -> [f64; 2] {
    gradient(|v| v[0] * v[0] * v[1], v)
}

fn main() {
    assert_eq!(M([[1.0, 2.0], [3.0, 4.0]]).inverse().0, [[-2.0, 1.0], [1.5, -0.5]]);
    assert!(matgen::Mat4::ZERO.try_inverse().is_none());
    assert_eq!(slope([3.0, 5.0]), [30.0, 9.0]);

    let mut slopes = [[0.0; 2]; 40];
    slope_batch(&[[3.0, 5.0]; 40], &mut slopes);
    assert_eq!(slopes, [[30.0, 9.0]; 40]);
}
RUST
for source in from_git from_packages; do
    for edition in 2021 2024; do
        echo "$source, edition $edition"
        printf '[package]\nname = "user"\nedition = "%s"\n[dependencies]\n%s\n' "$edition" "${!source}" > Cargo.toml
        cargo run -q
    done
    # The manual is read from other paths in a package.
    cargo doc -q --no-deps -p matgen
    grep -q 'L D L' target/doc/matgen/manual/derive/index.html
    rm -r target/doc
done
