#!/usr/bin/env bash
# Audits a program in a PBS job, and prints the report. roundtree must be on PATH.
#
#   qsub -l select=2:mpiprocs=32 -v COMMAND='./app input.txt' pbs_audit.sh
#
# PBS passes no arguments to a script, so COMMAND is split at blanks.
#PBS -N roundtree-audit
#PBS -j oe
#PBS -V
set -uo pipefail

cd "$PBS_O_WORKDIR" || exit
read -ra program <<<"${COMMAND:?name the program with qsub -v COMMAND=...}"
mpirun -n "$(wc -l <"$PBS_NODEFILE")" roundtree audit --output "roundtree-$PBS_JOBID.audit" -- "${program[@]}"
outcome=$?
roundtree report "roundtree-$PBS_JOBID.audit"
exit "$outcome"
