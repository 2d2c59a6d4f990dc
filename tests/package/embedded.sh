#!/usr/bin/env bash
# Builds a user's project with roundtree inside it, whole and as the sums alone, and against an
# installed build of the sums alone.
set -euo pipefail
# shellcheck source=job_scripts/common.sh
source "$(dirname "$0")/../../job_scripts/common.sh"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
use_local_mpi
parent=$project_root/tests/package/parent

# try NAME CMAKE_FLAG...: builds the user's project, and runs each of its programs.
try() {
    local folder=$scratch/$1 program
    project_root=$parent build "$folder" "${@:2}"
    for program in "$folder"/with_*; do
        [[ $(timeout 120 mpirun -n 3 "$program" | uniq) == "sum 3" ]] || die "$program gave a wrong sum"
    done
    cmake --install "$folder" --prefix "$folder/installed" >/dev/null
    [[ ! -e $folder/installed ]] || die "roundtree added to its parent's installation"
}

try whole -DSOURCE="$project_root" -DLANGUAGES=C -DCOMPONENTS='mpi;sums' -DROUNDTREE_FORTRAN=OFF
try static -DSOURCE="$project_root" -DLANGUAGES=Fortran -DCOMPONENTS=fortran -DROUNDTREE_SUMS_ONLY=ON
if grep -rlE 'Random123|jansson|hwloc\.h|/tree/' --include='*.o.d' "$scratch/static"; then
    die "the sums alone use more than MPI"
fi

# A shared library with -z defs shows that its list of files is whole.
build "$scratch/shared" -DROUNDTREE_SUMS_ONLY=ON -DROUNDTREE_WERROR=ON -DBUILD_SHARED_LIBS=ON -DCMAKE_SHARED_LINKER_FLAGS=-Wl,-z,defs
build "$scratch/archive" -DROUNDTREE_SUMS_ONLY=ON
for linkage in shared archive; do
    cmake --install "$scratch/$linkage" --prefix "$scratch/$linkage.prefix" >/dev/null
    try "$linkage.c" -DCMAKE_PREFIX_PATH="$scratch/$linkage.prefix" -DLANGUAGES=C -DCOMPONENTS=sums
    try "$linkage.fortran" -DCMAKE_PREFIX_PATH="$scratch/$linkage.prefix" -DLANGUAGES=Fortran -DCOMPONENTS=fortran
done
read -ra flags < <(PKG_CONFIG_PATH=$scratch/archive.prefix/lib/pkgconfig pkg-config --cflags --libs roundtree-fortran)
mpifort "$parent/model.f90" -o "$scratch/model" "${flags[@]}"
echo "7 passed, 0 failed"
