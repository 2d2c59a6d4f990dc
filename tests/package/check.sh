#!/usr/bin/env bash
# Installs roundtree from a git clone, from its tarball and from its .deb, and uses each as a user
# would, outside the checkout. Installing the .deb takes root; it is removed afterwards.
set -euo pipefail
# shellcheck source=job_scripts/common.sh
source "$(dirname "$0")/../../job_scripts/common.sh"

tests=$project_root/tests
! dpkg-query -W roundtree >/dev/null 2>&1 || die "a roundtree package is installed already; remove it first"
scratch=$(mktemp -d)
trap 'dpkg --purge roundtree >/dev/null 2>&1 || true; rm -rf "$scratch"' EXIT
cd "$scratch"
use_local_mpi
passed=0

# expect TEXT COMMAND...: the command must succeed and print the text.
expect() {
    local text=$1 output
    shift
    if ! output=$(timeout 120 "$@" 2>&1) || [[ $output != *"$text"* ]]; then
        die "expected '$text' from: $*"$'\n'"$output"
    fi
    ((++passed))
}

use_programs() {
    local bin=$1
    expect verified mpirun -n 3 "$bin/roundtree-mpi" analyze --trials 10
    rm -f job.audit
    expect 0x mpirun -n 4 "$bin/roundtree" audit --output job.audit -- ./job planted
    expect "21 of 21 calls" "$bin/roundtree" report job.audit
}

use_libraries() {
    local prefix=$1 flags
    rm -rf consumer
    cmake -S "$tests/package" -B consumer -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
    cmake --build consumer >/dev/null
    expect "5 1" mpirun -n 3 consumer/consumer
    read -ra flags < <(PKG_CONFIG_PATH=$prefix/lib/pkgconfig pkg-config --cflags --libs roundtree)
    # shellcheck disable=SC2016 # these backquotes are Markdown's
    sed -n '/^```c$/,/^```$/{/^```/!p}' "$project_root/docs/api.md" >example.c
    cc -std=c11 -Wall -Werror example.c -o example "${flags[@]}" -Wl,-rpath,"$prefix/lib"
    expect "Λ1 = 10240" ./example
    expect "exact: squared" mpirun -n 3 consumer/cg
    read -ra flags < <(PKG_CONFIG_PATH=$prefix/lib/pkgconfig pkg-config --cflags --libs roundtree-fortran)
    mpifort "$prefix/share/doc/roundtree/docs/examples/cg.f90" -o example "${flags[@]}" -Wl,-rpath,"$prefix/lib"
    expect "exact: squared" mpirun -n 3 ./example
}

# The headers' RT_API functions, and nothing else, must be what the libraries export.
check_exports() {
    local prefix=$1
    diff <(cat "$prefix"/include/roundtree/*.h | sed -n 's/^RT_API.*[ *]\(rt_[a-z_0-9]*\)(.*/\1/p' | sort) \
        <(nm -D --defined-only "$prefix"/lib/libroundtree{,-mpi}.so.0 | awk 'NF == 3 { print $3 }' | sort)
    ((++passed))
}

# shellcheck disable=SC2016 # the inner shells expand these
use_extras() {
    local prefix=$1
    expect --fail-above-ulps env MANWIDTH=200 man --warnings -M "$prefix/share/man" roundtree
    expect "$prefix/bin/roundtree-mpi" bash -c 'source /usr/share/modules/init/bash; module use "$1/share/modulefiles"
        module load roundtree; command -v roundtree-mpi' - "$prefix"
    expect "exact: squared" bash -c 'source /usr/share/modules/init/bash; module use "$1/share/modulefiles"
        module load roundtree; mpirun -n 3 /usr/bin/python3 "$1/share/doc/roundtree/docs/examples/cg.py"' - "$prefix"
    expect --max-slowdown bash -c 'source "$1/share/bash-completion/completions/roundtree-mpi"
        COMP_WORDS=(roundtree-mpi tune --max-s) COMP_CWORD=2; _roundtree "$1/bin/roundtree-mpi" --max-s tune
        echo "${COMPREPLY[@]}"' - "$prefix"
}

mpicc -D_GNU_SOURCE "$tests/audit/audited_job.c" -o job -lm
git clone --quiet "$project_root" clone
project_root=$scratch/clone build "$scratch/build"
cmake --install build --prefix "$scratch/usr" >/dev/null # named like the system's prefix, but not it
(cd build && cpack >/dev/null && mv roundtree*.deb roundtree*.tar.gz ..)
rm -rf build clone

mv usr moved
use_programs "$scratch/moved/bin"
use_libraries "$scratch/moved"
check_exports "$scratch/moved"
use_extras "$scratch/moved"

mkdir "with space"
tar -xf roundtree*.tar.gz -C "with space" --strip-components 1
use_programs "$scratch/with space/bin"

expect "openmpi-bin, python3, python3-numpy, python3-mpi4py" dpkg-deb --field roundtree*.deb Recommends
expect "(commit $(git -C "$project_root" log -1 --format=%h)" moved/bin/roundtree --version
dpkg --install roundtree*.deb >/dev/null
use_programs /usr/bin
use_libraries /usr
expect "exact: squared" mpirun -n 3 /usr/bin/python3 -B /usr/share/doc/roundtree/docs/examples/cg.py
echo "$passed passed, 0 failed"
