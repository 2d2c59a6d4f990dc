#!/usr/bin/env bash
# Installs what is missing, builds roundtree, and analyses a real job of 8 ranks on this machine.
# Arguments go to `roundtree-mpi analyze`. RANKS and BUILD_DIR change the defaults.
set -euo pipefail
# shellcheck source=job_scripts/common.sh
source "$(dirname "$0")/common.sh"

build_dir=${BUILD_DIR:-$project_root/build/release}
install_for_build gcc
build "$build_dir"
command -v mpirun >/dev/null || die "not on PATH: mpirun; load your MPI's module"
use_local_mpi
exec mpirun -n "${RANKS:-8}" "$build_dir/bin/roundtree-mpi" analyze "$@"
