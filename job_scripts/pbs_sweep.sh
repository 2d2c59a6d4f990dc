#!/usr/bin/env bash
# Analyses 2, 4, 8... ranks and the whole allocation in one PBS job, saving a result for each.
# roundtree-mpi must be on PATH.
#
#   qsub -l select=3:mpiprocs=32 -v FLAGS='--algorithm library:all' pbs_sweep.sh
#
# FLAGS is split at blanks and goes to `roundtree-mpi analyze`.
#PBS -N roundtree-sweep
#PBS -j oe
#PBS -V
set -euo pipefail

cd "$PBS_O_WORKDIR"
read -ra flags <<<"${FLAGS:-}"
slots=$(wc -l <"$PBS_NODEFILE")
mkdir -p "sweep-$PBS_JOBID"
for ((next = 2, ranks = 0; ranks < slots; next *= 2)); do
    ranks=$((next < slots ? next : slots))
    mpirun -n "$ranks" roundtree-mpi analyze "${flags[@]}" --json "sweep-$PBS_JOBID/$ranks-ranks.json"
done
