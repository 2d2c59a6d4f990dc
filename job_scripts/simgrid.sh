#!/usr/bin/env bash
# Runs roundtree-mpi on a simulated cluster, to ask about thousands of ranks from a laptop.
#
#   simgrid.sh RANKS ALGORITHM [COMMAND [FLAGS]]
#   simgrid.sh 4096 rdb analyze --algorithm library
#
# ALGORITHM is the allreduce that SimGrid plays the library with: rdb, lr, rab1, ompi, mpich and so
# on (smpirun -help-coll lists them). RANKS_PER_HOST (default 1), PLATFORM and BUILD_DIR change the
# defaults; PROGRAM names a roundtree-mpi that is already built for SimGrid.
set -euo pipefail
# shellcheck source=job_scripts/common.sh
source "$(dirname "$0")/common.sh"

ranks=${1:-}
ranks_per_host=${RANKS_PER_HOST:-1}
if (($# < 2)) || [[ ! $ranks =~ ^[1-9][0-9]*$ || ! $ranks_per_host =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: ${0##*/} RANKS ALGORITHM [COMMAND [FLAGS]], such as: ${0##*/} 1024 rdb" >&2
    exit 2
fi
algorithm=$2
shift 2
(($# > 0)) || set -- analyze --algorithm library

if [[ -z ${PROGRAM:-} ]]; then
    build_dir=${BUILD_DIR:-$project_root/build/simgrid}
    install_for_build libsimgrid-dev
    build "$build_dir" -DROUNDTREE_SIMGRID=ON
    PROGRAM=$build_dir/bin/roundtree-mpi
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
for ((rank = 0; rank < ranks; rank++)); do
    echo "node-$((rank / ranks_per_host))"
done >"$scratch/hosts"

platform=${PLATFORM:-$project_root/job_scripts/simgrid-cluster.xml}

smpirun -np "$ranks" -platform "$platform" -hostfile "$scratch/hosts"  \
    --cfg=smpi/allreduce:"$algorithm" --cfg=smpi/simulate-computation:no --cfg=smpi/host-speed:1Gf \
    --cfg=smpi/tmpdir:"$scratch" --cfg=contexts/stack-size:512 --log=root.thres:error "$PROGRAM" "$@"
