#!/usr/bin/env bash
# Prints the tree of each of the library's allreduce and reduce algorithms as a Markdown table, for
# a short and a long vector. roundtree-mpi and jq must be on PATH. RANKS (default 7) and MPIRUN
# change the launch.
set -euo pipefail

read -ra launcher <<<"${MPIRUN:-mpirun}"
printf '| collective | algorithm | count | element 0 | trees | Λ1 | Λ2 | remarks |\n'
printf '| --- | --- | --- | --- | --- | --- | --- | --- |\n'
for collective in allreduce reduce; do
    for count in 1 1000; do
        "${launcher[@]}" -n "${RANKS:-7}" roundtree-mpi analyze --algorithm library,library:all \
            --collective "$collective" --count "$count" --trials 1 --json -
    done | jq -rs '
        [.[] | .environment.collective as $collective | .results[] | {
            collective: $collective, count,
            name: (.name | if . == "library" then "(default)" else ltrimstr("library:") end),
            cells: ["`\(.trees[0].newick)`", .distinct_trees, .lambda1, .lambda2,
                    ([(.fell_back_to // empty | "runs as " + .), (.extraction | select(. == "probe") | "probed"),
                      (.verdict | select(. != "verified"))] | join(", "))]}]
        | group_by([.name, .cells]) | sort_by(.[0].name, .[0].count)[]
        | "| \([.[0].collective, .[0].name, (map(.count) | join(", "))] + .[0].cells | join(" | ")) |"'
done
