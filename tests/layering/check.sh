#!/usr/bin/env bash
# Checks the layering of src/ against the table in docs/architecture.md, that keys are declared, and
# that no files call each other in a circle.
set -euo pipefail
cd "$(dirname "$0")/../.."

# shellcheck disable=SC2016 # the backquotes are Markdown's
mapfile -t layers < <(sed -n 's/^| `src\/\([a-z/]*\)\/` |.*/\1/p' docs/architecture.md)
failures=0
fail() {
    echo "$*" >&2
    failures=$((failures + 1))
}

place_of() {
    local i
    for i in "${!layers[@]}"; do
        [[ $1 != "${layers[i]}"/* ]] || { echo "$i"; return; }
    done
    echo -1
}

documents=$(place_of document/)
mpi=$(place_of mpi/)
while read -r file; do
    own=$(place_of "${file#src/}")
    ((own >= 0)) || fail "$file is in no layer"
    while read -r header; do
        (($(place_of "$header") <= own)) || fail "$file includes $header, from a later layer"
    done < <(sed -n 's/^#include "\(.*\)"/\1/p' "$file")
    ((own >= documents)) || ! grep -q 'jansson\|json_t' "$file" || fail "$file is an engine's, and uses JSON"
    ((own >= mpi)) || ! grep -q '^#include <mpi.h>' "$file" || fail "$file must not need MPI"
    header=${file%.c}.h
    [[ $(head -qc 2 "$file" "$header" 2>/dev/null || true) == *'/*'* ]] || fail "$file does not say what it is"
done < <(find src -name '*.[ch]')

# The library's own files, such as rules, have keys that are not ours to declare.
if grep -rnE '\brt_(get|get_number|get_item|get_text|text_is|put_[a-z]+|append)\([a-z_>.-]+, "[a-z]' src mpi_bench \
    --exclude='*rules*' --exclude=mpich_selection.c; then
    fail "those keys are not written as RT_KEY(key)"
fi
tests/layering/circles.sh || fail "calls between files must run one way"
((${#layers[@]} > 10 && failures == 0))
echo "${#layers[@]} layers hold."
