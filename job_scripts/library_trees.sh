#!/usr/bin/env bash
# Prints the trees of the library's allreduce and reduce algorithms as a Markdown table, for a short
# vector (1 element) and a long one (1000). roundtree-mpi and jq must be on PATH. RANKS (default 7)
# and MPIRUN change the launch.
set -euo pipefail

read -ra launcher <<<"${MPIRUN:-mpirun}"
printf '| tree of element 0 | Λ1 | Λ2 | allreduce | reduce |\n| --- | --- | --- | --- | --- |\n'
for collective in allreduce reduce; do
    for count in 1 1000; do
        "${launcher[@]}" -n "${RANKS:-7}" roundtree-mpi analyze --algorithm library,library:all \
            --collective "$collective" --count "$count" --trials 1 --json -
    done
done | jq -rs '
    def algorithms($collective): map(select(.collective == $collective)) | group_by(.name) | map(
        .[0].name + ([if length == 1 then .[0] | .length, .remarks[]
                      elif .[0].remarks == .[1].remarks then .[0].remarks[]
                      else .[] | "\(.remarks[]) if \(.length)" end]
                     | if length > 0 then " (\(join(", ")))" else "" end)) | join(", ");
    [.[] | .environment.collective as $collective | .results[] | {
        $collective, lambda1, lambda2, tree: .trees[0].newick, length: (if .count == 1 then "short" else "long" end),
        name: (.name | if . == "library" then "**default**" else ltrimstr("library:") end),
        remarks: [(select(.fell_back_to) | "falls back"), (select(.distinct_trees > 1) | "\(.distinct_trees) trees"),
                  (select(.extraction == "probe") | "probed"), (.verdict | select(. != "verified"))]}]
    | group_by(.tree) | sort_by(.[0].lambda1, .[0].lambda2)[]
    | "| `\(.[0].tree)` | \(.[0].lambda1) | \(.[0].lambda2) | \(algorithms("allreduce")) | \(algorithms("reduce")) |"'
