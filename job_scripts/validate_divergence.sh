#!/usr/bin/env bash
# Sets the verdict of `diff` beside the truth, for healthy pairs of runs and for pairs with a planted bug, for
# docs/validation.md. roundtree must be on PATH.
#
#     validate_divergence.sh [--development] [--ratios] [CASE...]
#
# It runs the held-out set, or the development set, or the named cases of either. --ratios prints each bug's size in
# yardsticks and asks for no verdict: use it to place a new bug.
# KEEP=FOLDER keeps the audits, as NAME.a.json, NAME.b.json, NAME.noiseSEED.json for --yardstick and, for run B without
# its bug, NAME.twin.json, each with its log.
# Those already there are judged again, and not rerun.
#
# A set is a file in divergence/ that defines:
#   healthy      pairs of runs of a job. A run is RANKS, or RANKS,REPLACEMENT.
#   planted      bugs, each in run B of a healthy pair, its twin.
#   step         where a job's early and late bugs start: about a tenth and four fifths of the way. With `halo` the
#                steps are the messages that rank 0 of run B receives.
#   prepare_JOB  writes the job's input and sets `command`.
set -euo pipefail
# shellcheck source=job_scripts/common.sh
source "$(dirname "$0")/common.sh"

inputs=$project_root/job_scripts/divergence

cases=held_out
score_flags=()
wanted=()
for argument; do
    case $argument in
    --development) cases=development ;;
    --ratios) score_flags+=(--ratios) ;;
    -*) die "usage: ${0##*/} [--development] [--ratios] [CASE...]" ;;
    *) wanted+=("$argument") ;;
    esac
done
packages=(lammps lammps-data gpaw gpaw-data python3-meep-openmpi python3-matplotlib elk-lapw quantum-espresso
    quantum-espresso-data libpetsc-real-dev libpetsc3.18-dev-examples libsundials-dev g++ pkg-config
    libslepc-real-dev libslepc3.18-dev-examples abinit abinit-data)
# shellcheck source=job_scripts/divergence/held_out.sh
source "$inputs/$cases.sh"

# compile SOURCE FLAG...: builds a packaged example, once for each job, since many share a name such as ex5.c.
compile() {
    local name=${1##*/} compiler=mpicc
    [[ $1 != *.cpp ]] || compiler=mpicxx
    command=("$work/$job-${name%.*}")
    [[ -x ${command[0]} ]] || "$compiler" -g -O1 -w -o "${command[0]}" "$@" -lm
}

# petsc_example PATH [LIBRARY [SECOND_SOURCE]]: SLEPc lays its examples out as PETSc does.
petsc_example() {
    local library=${2:-petsc} flags source
    read -ra flags < <(pkg-config --cflags --libs "$library" && echo)
    source=$(find "/usr/share/$library" -path "*/src/$1")
    compile "$source" ${3:+"${source%/*}/$3"} "${flags[@]}"
}

# sundials_example PATH [FLAG...]
sundials_example() {
    compile "/usr/share/doc/libsundials-dev/examples/$1" "-lsundials_${1%%/*}" -lsundials_nvecparallel "${@:2}"
}

halo() {
    [[ -f $work/halo.so ]] || mpicc -O2 -shared -fPIC -o "$work/halo.so" "$inputs/halo.c"
    launch+=(-x "LD_PRELOAD=$work/halo.so")
}

# lammps INPUT
lammps() {
    command=(lmp -in "$inputs/$1" -var at "$FAULT_AT" -var size "$FAULT_SIZE")
}

# audit NAME JOB RUN STEP SIZE
audit() (
    local file=$audits/$1.json job=$2 ranks replacement
    [[ ! -f $file ]] || return 0
    echo "Running $1" >&2
    IFS=, read -r ranks replacement <<<"$3"
    export FAULT_AT=$4 FAULT_SIZE=$5
    mkdir "$work/$1.job"
    cd "$work/$1.job"
    launch=(mpirun -n "$ranks")
    "prepare_$job"
    "${launch[@]}" roundtree audit --spool none ${replacement:+--replace "$replacement"} --output audit -- "${command[@]}" \
        >"$audits/$1.log" 2>&1 </dev/null || die "$1 failed: $(tail -n 5 "$audits/$1.log")"
    mv audit "$file"
)

# rounding_runs NAME JOB RANKS STEP: the yardstick of run A.
rounding_runs() {
    for seed in 1 2 3; do
        audit "$1.noise$seed" "$2" "$3,local:8:$seed" "$4" 0
    done
}

is_wanted() {
    ((${#wanted[@]} == 0)) || [[ " ${wanted[*]} " == *" $1 "* ]]
}

command -v roundtree >/dev/null || die "roundtree is not on PATH"
install_packages "${packages[@]}" || die "could not install the packages"
use_local_mpi
export OMPI_MCA_mpi_yield_when_idle=1 OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 PYTHONHASHSEED=0
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
audits=$(realpath -m "${KEEP:-$work}")
mkdir -p "$audits"

rows=()
for pair in "${healthy[@]}"; do
    read -r name job a b <<<"$pair"
    is_wanted "$name" || continue
    audit "$name.a" "$job" "$a" "${step[$job-early]:-0}" 0
    audit "$name.b" "$job" "$b" "${step[$job-early]:-0}" 0
    rounding_runs "$name" "$job" "$a" "${step[$job-early]:-0}"
    rows+=(--healthy "$name" "$a" "$b")
done
for bug in "${planted[@]}"; do
    read -r twin when size <<<"$bug"
    read -r _ job a b < <(printf '%s\n' "${healthy[@]}" | grep "^$twin ")
    name=$twin-$when-$size
    is_wanted "$name" || continue
    audit "$name.a" "$job" "$a" "${step[$job-$when]}" 0
    audit "$name.b" "$job" "$b" "${step[$job-$when]}" "$size"
    audit "$name.twin" "$job" "$b" "${step[$job-$when]}" 0
    rounding_runs "$name" "$job" "$a" "${step[$job-$when]}"
    rows+=(--planted "$name" "$a" "$b")
done
((${#rows[@]} > 0)) || die "no such case: ${wanted[*]}"
/usr/bin/python3 "$inputs/score.py" "$audits" "${score_flags[@]}" "${rows[@]}"
