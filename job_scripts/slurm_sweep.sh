#!/usr/bin/env bash
# Analyses 2, 4, 8... ranks and the whole allocation in one Slurm job, saving a result for each.
# roundtree-mpi must be on PATH.
#
#   sbatch --ntasks 96 slurm_sweep.sh --algorithm library:all --dist normal:1,1
#
# Arguments go to `roundtree-mpi analyze`, and MPIRUN_FLAGS to mpirun.
#SBATCH --job-name=roundtree-sweep
set -euo pipefail

read -ra flags <<<"${MPIRUN_FLAGS:-}"
mkdir -p "sweep-$SLURM_JOB_ID"
for ((next = 2, ranks = 0; ranks < SLURM_NTASKS; next *= 2)); do
    ranks=$((next < SLURM_NTASKS ? next : SLURM_NTASKS))
    mpirun "${flags[@]}" -n "$ranks" roundtree-mpi analyze "$@" --json "sweep-$SLURM_JOB_ID/$ranks-ranks.json"
done
