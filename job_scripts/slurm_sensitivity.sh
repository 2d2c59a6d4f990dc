#!/usr/bin/env bash
# Finds what changes a program's answer. roundtree must be on PATH.
#
#   sbatch --ntasks 16 --time 2:00:00 slurm_sensitivity.sh --ranks 16,8 --watch 'Energy = (.*)' -- ./app input.txt
#
# The arguments go to `roundtree sensitivity`. Ask for 17 times the program's run time, and 30 to 50
# times with --locate. If the time runs out, submit the same line again, and the study goes on.
# MPIRUN_FLAGS go to mpirun; LAUNCH=srun takes its place.
#SBATCH --job-name=roundtree-sensitivity
set -euo pipefail

exec roundtree sensitivity --launch "${LAUNCH:-mpirun ${MPIRUN_FLAGS:-} -n $SLURM_NTASKS}" \
    --json "sensitivity-$SLURM_JOB_ID.json" --html "sensitivity-$SLURM_JOB_ID.html" "$@"
