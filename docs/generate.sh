#!/usr/bin/env bash
# Makes commands.md and the man pages from the --help of the roundtree and roundtree-mpi on PATH,
# and keys.md with the tests' print_keys.
# They go beside this script, or into the folder named.
set -euo pipefail

folder=${1:-$(dirname "$0")}

commands_of() {
    "$1" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]\+\) .*/\1/p'
}

help_of() {
    "$@" --help | sed '/^Exit status/d' | sed '${/^$/d}'
}

as_roff() {
    sed 's/\\/\\e/g; s/-/\\-/g; s/^[.'\'']/\\\&&/; s/Λ/\\(*L/g; s/ν/\\(*n/g; s/√/\\(sr/g' | awk '
        /^Usage: /      { print ".SS " substr($0, 8); next }
        /^(Flags:)?$/   { next }
        /^Example:/     { print ".PP\nExample:\n.IP\n.nf"; getline; print substr($0, 3) "\n.fi"; next }
        /^  \\-\\-/     { sub(/^  /, ""); split($0, parts, /  +/); print ".TP\n.B " parts[1] "\n" parts[2]; next }
                        { sub(/^ +/, ""); print }'
}

man_page() {
    local program=$1 purpose=$2 other=$3 command
    printf '.\\" Made by docs/generate.sh.\n.TH %s 1 "" "%s"\n' "${program^^}" "$("$program" --version | cut -d " " -f 1,2)"
    printf '.SH NAME\n%s \\- %s\n.SH SYNOPSIS\n.B %s\nCOMMAND [FLAGS]\n.SH COMMANDS\n' "$program" "$purpose" "$program"
    for command in $(commands_of "$program"); do
        help_of "$program" "$command" | as_roff
    done
    printf '.SH EXIT STATUS\n%s\n' "$("$program" --help | sed -n 's/^Exit status: //p')"
    printf '.SH SEE ALSO\n.BR %s (1),\n.BR mpirun (1),\nand the manual in share/doc/roundtree.\n' "$other"
}

reference() {
    local program command
    cat <<'TEXT'
# Commands

This page is each command's `--help`; `docs/generate.sh` makes it. Whole numbers may be written as
`4096`, `4K` (1024 each; also `M` and `G`) or `1e6`. A FILE of `-` is standard input or output.

| exit status | meaning |
| --- | --- |
| 0 | done |
| 1 | a finding: a wrong result, a threshold crossed, a goal not met, a difference |
| 2 | bad usage or input |
| 3 | any other failure |

| variable | effect |
| --- | --- |
| `ROUNDTREE_KERNEL` | forces `portable`, `avx2` or `avx512`; all give the same bits |
| `ROUNDTREE_OUTPUT`, `ROUNDTREE_SAMPLE`, `ROUNDTREE_REPLACE`, `ROUNDTREE_SPOOL`, `ROUNDTREE_RECORD`, `ROUNDTREE_FIX_ORDER` (1 or 0) | the flags of `audit`, for the preloaded or linked library |
| `ROUNDTREE_FRAMES` | the most frames in an audit's call path; 40 by default, and 1 unwinds no stack |
| `ROUNDTREE_START_TIMEOUT` | the seconds that an audit waits for all ranks at its start; 40 by default |
| `ROUNDTREE_ORDER_TIMEOUT` | the seconds that `--fix-order` waits for a receive while another has arrived; 1 by default |
| `OMP_NUM_THREADS` | the default of `--threads` |
| `NO_COLOR` | no colour on a terminal |
TEXT
    for program in roundtree-mpi roundtree; do
        for command in $(commands_of "$program"); do
            printf '\n## %s %s\n\n' "$program" "$command"
            help_of "$program" "$command" | sed 's/^./    &/'
        done
    done
}

reference >"$folder/commands.md"
print_keys >"$folder/keys.md"
man_page roundtree "predict, measure and audit the rounding error of reductions" roundtree-mpi >"$folder/man/roundtree.1"
man_page roundtree-mpi "find and tune the trees of MPI reductions" roundtree >"$folder/man/roundtree-mpi.1"
