#!/usr/bin/env bash
# Audits a program in a Slurm job, and prints the report. roundtree must be on PATH.
#
#   sbatch --ntasks 64 --time 1:00:00 slurm_audit.sh ./app input.txt
#
# MPIRUN_FLAGS go to mpirun; srun works in its place. If the job is killed at its time limit, run
# `roundtree report roundtree-JOBID.audit` afterwards.
#SBATCH --job-name=roundtree-audit
set -uo pipefail

audit=roundtree-$SLURM_JOB_ID.audit
read -ra flags <<<"${MPIRUN_FLAGS:-}"
mpirun "${flags[@]}" -n "$SLURM_NTASKS" roundtree audit --output "$audit" -- "$@"
status=$?
roundtree report "$audit"
exit "$status"
