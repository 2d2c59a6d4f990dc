#!/usr/bin/env bash
# Builds and runs the benchmarks, and prints every ratio of docs/performance.md. It needs two idle
# cores and about 30 minutes. Name parts to run those alone: replay, sums, forms, commands,
# collectives, audit, lammps, exact, growth, simgrid, scale, review.
set -euo pipefail
# shellcheck source=job_scripts/common.sh
source "$(dirname "$0")/../job_scripts/common.sh"

install_for_build libcmocka-dev libmpfr-dev gfortran python3-numpy python3-mpi4py time lammps lammps-examples libsimgrid-dev
build "$project_root/build/dev" -DROUNDTREE_TESTS=ON
if (($# == 0)) || [[ $* == *simgrid* || $* == *review* || $* == *exact* ]]; then
    build "$project_root/build/simgrid" -DROUNDTREE_SIMGRID=ON
    export SIMGRID_PROGRAM=$project_root/build/simgrid/bin/roundtree-mpi
fi
if (($# == 0)) || [[ $* == *sums* ]]; then
    released=$project_root/build/released
    mkdir -p "$released"
    git -C "$project_root" archive a3b3b54 | tar -x -C "$released"
    project_root=$released build "$released/build" -DROUNDTREE_MPI=OFF
    export RELEASED_LIBRARY=$released/build/lib/libroundtree.so
fi
if (($# == 0)) || [[ $* == *forms* ]]; then
    dev=$project_root/build/dev
    mpifort -O2 -I"$dev/fortran" "$project_root/mpi_bench/speed/masked.f90" -o "$dev/mpi_bench/speed_masked" \
        -L"$dev/lib" -Wl,-rpath,"$dev/lib" -lroundtree-fortran
fi
use_local_mpi
exec "${PYTHON:-/usr/bin/python3}" "$project_root/mpi_bench/speed/benchmark.py" "$project_root/build/dev" "$@"
