#!/usr/bin/env bash
# Checks that no source files call each other in a circle, however long it is.
#
# It reads the sources, so it needs no build. File A calls file B if A names an rt_ or cli_ function
# that B defines. Calls made by a header's macros and inline functions are not followed.
set -euo pipefail
cd "$(dirname "$0")/../.."

string='"([^"\\]|\\.)*"'
character="'([^'\\\\]|\\\\.)+'"
comment='/\*([^*]|\*+[^*/])*\*+/'

# Prints every file's code without its comments and literals, after a line with the file's name.
code() {
    local file
    find src mpi_bench -name '*.c' | sort | while read -r file; do
        echo "@ $file"
        LC_ALL=C sed -zE "s@$string|$character|$comment@@g" "$file"
    done
}

# Prints "CALLER CALLEE" for pairs of files. A definition starts in a line's first column. Several
# files may define one function, as those for the MPI libraries do.
calls() {
    awk '
        $1 == "@" { file = $2; next }
        /^[a-z]/ && !/^(static|extern|typedef)/ && !/;$/ && match($0, /(rt|cli)_[a-z0-9_]+\(/) {
            name = substr($0, RSTART, RLENGTH - 1)
            definers[name] = definers[name] " " file
            defines[file, name]
        }
        { for (i = split($0, words, /[^A-Za-z0-9_]+/); i > 0; i--) names[file, words[i]] }
        END {
            for (pair in names) {
                split(pair, part, SUBSEP)
                if (!(pair in defines) && part[2] in definers)
                    for (i = split(definers[part[2]], files, " "); i > 0; i--)
                        print part[1], files[i]
            }
        }'
}

pairs=$(code | calls | sort -u)
[[ -n $pairs ]] || { echo "found no calls between files" >&2; exit 1; }
# tsort lists the files of each circle that it finds.
tsort <<<"$pairs" >/dev/null || { echo "those files call each other in a circle" >&2; exit 1; }
