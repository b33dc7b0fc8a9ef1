# To be sourced. Enters an empty library crate that goes when the script ends, and sets `root` to the checkout.
root=$(cd "$(dirname "$0")/.." && pwd)
crate=$(mktemp -d)
trap 'rm -rf "$crate"' EXIT
cd "$crate"
mkdir src
touch src/lib.rs

# Makes this its only dependency, at the checkout's locked versions.
depend_on() {
    cp "$root/Cargo.lock" .
    printf '[package]\nname = "timed"\nedition = "2024"\n[dependencies]\n%s\n' "$1" > Cargo.toml
}
