#!/usr/bin/env bash
# Sets what `tune` promises from an ordinary audit beside what is measured on a fully sampled one,
# for docs/validation.md. The arguments name the jobs (default all). RANKS lists the rank counts
# (default "6 12"), and KEEP names a folder that keeps the results. roundtree must be on PATH.
set -euo pipefail
# shellcheck source=job_scripts/common.sh
source "$(dirname "$0")/common.sh"

install_packages lammps lammps-examples gpaw gpaw-data libpetsc-real-dev libpetsc3.18-dev-examples jq ||
    die "could not install the packages"
use_local_mpi
export OMPI_MCA_mpi_yield_when_idle=1 OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
work=${KEEP:-$(mktemp -d)}
[[ -n ${KEEP:-} ]] || trap 'rm -rf "$work"' EXIT
mkdir -p "$work"
cd "$work"

read -ra petsc < <(pkg-config --cflags --libs petsc && echo)
mpicc -g "$(find /usr/share/petsc -path '*/ksp/ksp/tutorials/ex2.c')" -o ex2 "${petsc[@]}"
cp /usr/share/lammps/examples/peptide/*.peptide .
cat >silicon.py <<'END'
from ase.build import bulk
from gpaw import GPAW, PW
atoms = bulk("Si")
atoms.rattle(0.05, seed=1)
atoms.calc = GPAW(mode=PW(200), kpts=(2, 2, 2), txt=None, parallel={"kpt": 1, "band": 1})
atoms.get_forces()
END

set_command() {
    case $1 in
    gmres | bcgs) command=(./ex2 -m 100 -n 100 -ksp_type "$1" -pc_type jacobi) ;;
    peptide) command=(lmp -log none -in in.peptide) ;;
    gpaw) command=(/usr/bin/python3 -m gpaw python silicon.py) ;;
    *) die "there is no job named $1" ;;
    esac
}

# Oversubscribed timings are noise, so the goal leaves time out. Each range then gets the most
# accurate of the library's algorithms as its setting, and `exact` as its choice.
validate() {
    local job=$1 ranks=$2 name=$1.$2 sample
    for sample in bounded all; do
        rm -f "$name.$sample.audit"
        mpirun -n "$ranks" roundtree audit --sample "$sample" --output "$name.$sample.audit" -- "${command[@]}" >/dev/null
        mpirun -n "$ranks" roundtree-mpi tune --workload "$name.$sample.audit" --max-slowdown 1e9% \
            --algorithm library:all,exact --rules "$name.$sample.rules" --json "$name.$sample.json" >/dev/null
    done
    rm -f "$name.after.audit"
    if jq -e .whole_job.with_settings "$name.bounded.json" >/dev/null; then
        mpirun -n "$ranks" --mca coll_tuned_use_dynamic_rules 1 --mca coll_tuned_dynamic_rules_filename "$name.bounded.rules" \
            roundtree audit --sample all --output "$name.after.audit" -- "${command[@]}" >/dev/null
    else
        cp "$name.all.audit" "$name.after.audit"
    fi
}

# A line for the job, with each switch that it is advised to make and what that really gives.
compare() {
    local name=$1.$2
    jq -c --arg job "$1" --argjson ranks "$2" --slurpfile full "$name.all.json" \
        --slurpfile before "$name.all.audit" --slurpfile after "$name.after.audit" '
        def scaled_rms: [.results[] | select(.scaled_rms and .leaves > 1 and (.collective | IN("allreduce", "reduce")))
            | {rms: .scaled_rms, sums: ([.counts[] | .calls * .count] | add)}]
            | (map(.sums * .rms * .rms) | add) / (map(.sums) | add) | sqrt;
        {$job, $ranks, sizes: (.decisions | length), judged: ([.decisions[] | select(.basis)] | length),
         ranges: (.ranges | length), promised: (.whole_job.with_settings.error_ratio // 1),
         shown: (($after[0] | scaled_rms) / ($before[0] | scaled_rms)),
         switches: [.ranges[] | . as $range | .candidates[1:][] | . as $promise
            | select(.name | IN($range.choice, $range.library_choice))
            | $full[0].ranges[] | select([.collective, .ranks, .byte_range] == ($range | [.collective, .ranks, .byte_range]))
            | .weight as $sums | .candidates[] | select(.name == $promise.name)
            | {name, $sums, bytes: $range.byte_range, basis: $range.basis, promised: $promise.error_ratio,
               modelled: $promise.modelled_error_ratio, measured: .measured_error_ratio,
               worse: ((.measured_error_ratio_interval[0] // 0) > 1)}]}' "$name.bounded.json"
}

(($# > 0)) || set -- gmres bcgs peptide gpaw
for job in "$@"; do
    set_command "$job"
    for ranks in ${RANKS:-6 12}; do
        validate "$job" "$ranks"
        compare "$job" "$ranks"
    done
done | tee jobs >&2

echo '| job | ranks | sizes judged | ranges | the settings: promised | and shown by a second audit |'
echo '| --- | --- | --- | --- | --- | --- |'
jq -r 'def two: . * 100 | round / 100;
    "| \(.job) | \(.ranks) | \(.judged) of \(.sizes) | \(.ranges) | \(.promised | two) | \(.shown | two) |"' jobs
printf '\n| advised switches | number | promise within 15%% of the measured | measured above 1 | measurably worse |\n'
echo '| --- | --- | --- | --- | --- |'
jq -rs 'def row($title): "| \($title) | \(length) | \(map(select((.promised - .measured | fabs) <= 0.15 * .measured)) | length) "
        + "| \(map(select(.measured > 1)) | length) | \(map(select(.worse)) | length) |";
    map(.switches[]) | row("all"), (map(select(.basis == "modelled")) | row("modelled"),
        (map(select(.sums >= 100)) | row("modelled, in ranges of 100 sums or more")),
        (map(select(.sums < 100)) | row("modelled, in ranges of fewer")))' jobs
