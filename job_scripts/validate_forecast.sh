#!/usr/bin/env bash
# Sets `report --forecast` beside real larger runs of LAMMPS and PETSc, for docs/validation.md.
# FROM and TO are the rank counts (default 4 and 32). roundtree must be on PATH.
set -euo pipefail
# shellcheck source=job_scripts/common.sh
source "$(dirname "$0")/common.sh"

from=${FROM:-4} to=${TO:-32}
install_packages lammps lammps-examples libpetsc-real-dev libpetsc3.18-dev-examples jq || die "could not install the packages"
use_local_mpi
export OMPI_MCA_mpi_yield_when_idle=1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# compare NAME PROGRAM...: a line for each site with 100 rows or more, and each algorithm.
compare() {
    local name=$1 algorithm
    shift
    mpirun -n "$from" roundtree audit --sample all --output "$name" -- "$@" >/dev/null
    roundtree report "$name" --forecast "$to" --json "$name.json" >/dev/null
    for algorithm in ring recursive-doubling; do
        mpirun -n "$to" roundtree audit --sample all --replace "$algorithm" --output "$name.$algorithm" -- "$@" >/dev/null
        jq -c --arg job "$name" --arg algorithm "$algorithm" --slurpfile real "$name.$algorithm" '
            .results[] | . as $site | select(([.recorded, .counts[].recorded] | map(length) | add) >= 100)
            | (.forecast // [])[] | select(.algorithm == $algorithm and .rms > 0) | . as $forecast
            | $real[0].results[] | select(.path == $site.path and .collective == $site.collective and .measured_rms > 0)
            | {$job, $algorithm, site: .name, ratio: ($forecast.rms / .measured_rms), rough: ($site.forecast_note != null),
               inside: (.measured_rms >= $forecast.rms_range[0] and .measured_rms <= $forecast.rms_range[1])}' "$name.json"
    done
}

read -ra petsc < <(pkg-config --cflags --libs petsc && echo)
mpicc -g "$(find /usr/share/petsc -path '*/ksp/ksp/tutorials/ex2.c')" -o ex2 "${petsc[@]}"
cp /usr/share/lammps/examples/{melt/in.melt,peptide/*.peptide,crack/in.crack} .
sed -i 's/^thermo\s.*/thermo 1/; s/^run\s.*/run 120/' in.melt in.peptide in.crack
{
    compare melt lmp -log none -in in.melt
    compare peptide lmp -log none -in in.peptide
    for solver in cg bcgs gmres; do
        compare "$solver" ./ex2 -m 160 -n 160 -pc_type jacobi -ksp_type "$solver" -ksp_max_it 200
    done
    # The model was shaped on the jobs above, and not on these.
    compare crack lmp -log none -in in.crack
    compare minres ./ex2 -m 120 -n 200 -pc_type jacobi -ksp_type minres -ksp_max_it 200
    compare random ./ex2 -m 160 -n 160 -pc_type jacobi -ksp_type tfqmr -ksp_max_it 200 -random_exact_sol
} | tee sites >&2

echo '| job | algorithm | sites | forecast over measured | within 1.5x | within the range |'
echo '| --- | --- | --- | --- | --- | --- |'
jq -rs 'def two: . * 100 | round / 100;
    (group_by([.job, .algorithm]) + (map(.job = "all") | group_by(.algorithm)))[]
    | "| \(.[0].job) | \(.[0].algorithm) | \(length) | \(map(.ratio) | min | two) to \(map(.ratio) | max | two) "
      + "| \(map(select(.ratio <= 1.5 and .ratio >= 1 / 1.5)) | length) | \(map(select(.inside)) | length) |"' sites
