#!/usr/bin/env bash
# Times matgen's rows of the benchmark against a release's, and fails if any is over 10% slower.
#
#     scripts/compare-release.sh COMMIT [WORD...]
#
# Each side runs its own benchmark, and rows are matched by table and name. The two take turns, and the best time counts.
set -euo pipefail
cd "$(dirname "$0")/.."
release=$(git rev-parse --short --verify "${1:?name the commit of a release}^{commit}")
shift
work=$PWD/target/releases/$release
rounds=${ROUNDS:-3}

mkdir -p "$work"
[ -f "$work/Cargo.toml" ] || git archive "$release" | tar -x -C "$work"

build() {
    cargo bench --locked --manifest-path "$1/Cargo.toml" --target-dir "$1/target" -p matgen-tests --bench peers --no-run \
        --message-format json-render-diagnostics | sed -n 's/.*"executable":"\([^"]*peers[^"]*\)".*/\1/p'
}
before=$(build "$work")
now=$(build "$PWD")

for _ in $(seq "$rounds"); do
    echo '@ before' && "$before" "$@"
    echo '@ now' && "$now" "$@"
done | awk -F ' *[|] *' '
    /^@ / { side = substr($0, 3) }
    /^### / { table = substr($0, 5) }
    $3 ~ /^[0-9.]+$/ {
        row = $2 " (" table ")"
        if (!((side, row) in best) || $3 < best[side, row]) best[side, row] = $3 + 0
        if (side == "before" && !(row in seen)) { seen[row]; rows[count++] = row }
    }
    END {
        print "| | release, ns | now, ns | speed |\n| --- | --: | --: | --: |"
        for (k = 0; k < count; k++) {
            row = rows[k]
            if (!(("now", row) in best)) { print "| " row " | " best["before", row] " | | |"; continue }
            old = best["before", row]; new = best["now", row]; matched++
            # Times are printed to a tenth.
            is_slower = new - 0.1 > 1.1 * old; slower += is_slower
            printf "| %s | %.1f | %.1f | %.2f%s |\n", row, old, new, old / new, is_slower ? " slower" : ""
        }
        printf "\n%d of %d rows are over 10%% slower.\n", slower, matched
        exit slower > 0 || matched == 0
    }'
