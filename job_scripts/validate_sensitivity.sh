#!/usr/bin/env bash
# Sets the verdict of `sensitivity`, with no flags but --launch, beside what the library's own algorithms do to
# the same job, for docs/validation.md. Name jobs to run those alone. roundtree must be on PATH.
set -euo pipefail
# shellcheck source=job_scripts/common.sh
source "$(dirname "$0")/common.sh"

install_packages lammps lammps-examples gpaw gpaw-data python3-meep-openmpi python3-matplotlib elk-lapw \
    quantum-espresso quantum-espresso-data jq || die "could not install the packages"
use_local_mpi
export OMPI_MCA_mpi_yield_when_idle=1 OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
launch="mpirun -n ${RANKS:-4}"
work=${KEEP:-$(mktemp -d)}
[[ -n ${KEEP:-} ]] || trap 'rm -rf "$work"' EXIT

# For each job, one function writes its input and sets `command`. Another prints its results, with no timing,
# from its files and from its standard output, which is in ../output.
prepare_melt() {
    sed 's/^#dump\t*id/dump id/; s/0 10 0 10 0 10/0 6 0 6 0 6/' /usr/share/lammps/examples/melt/in.melt >in.melt
    command=(lmp -in in.melt)
}
results_melt() {
    sed -n '/^ *Step/,/^Loop/p' log.lammps | grep -v ^Loop
    cat dump.melt
}

prepare_thermostat() {
    prepare_melt
    sed -i 's/all nve/all nvt temp 3 3 0.1/; s/^run.*/run 2000/; s/^dump id all atom 50/dump id all atom 1000/' in.melt
}
results_thermostat() {
    results_melt
}

prepare_gpaw() {
    cat >silicon.py <<'END'
from ase.build import bulk
from gpaw import GPAW, PW, mpi
atoms = bulk("Si")
atoms.calc = GPAW(mode=PW(100), kpts=(3, 3, 3), txt="silicon.txt")
energy = atoms.get_potential_energy()
if mpi.world.rank == 0:
    print("energy", energy)
END
    command=(/usr/bin/python3 -m gpaw python silicon.py)
}
results_gpaw() {
    grep ^energy ../output
}

prepare_meep() {
    cat >guide.py <<'END'
import meep as mp
guide = mp.Block(mp.Vector3(mp.inf, 1, mp.inf), material=mp.Medium(epsilon=12))
source = mp.Source(mp.GaussianSource(0.15, fwidth=0.1), component=mp.Ez, center=mp.Vector3(-5))
sim = mp.Simulation(cell_size=mp.Vector3(16, 8), boundary_layers=[mp.PML(1)], geometry=[guide], sources=[source], resolution=8)
flux = sim.add_flux(0.15, 0.1, 5, mp.FluxRegion(center=mp.Vector3(5), size=mp.Vector3(0, 7)))
sim.run(mp.at_end(mp.output_efield_z), until=100)
sim.display_fluxes(flux)
END
    command=(/usr/bin/python3 guide.py)
}
results_meep() {
    grep ^flux ../output
}

prepare_elk() {
    printf '%s\n\n' $'tasks\n0' $'avec\n1 1 0\n1 0 1\n0 1 1' $'scale\n3.8267' $'sppath\n\'/usr/share/elk-lapw/species/\'' \
        $'atoms\n1\n\'Al.in\'\n1\n0 0 0 0 0 0' $'ngridk\n3 3 3' $'rgkmax\n4.5' $'maxscl\n4' >elk.in
    command=(elk-lapw)
}
results_elk() {
    cat TOTENERGY.OUT EIGVAL.OUT STATE.OUT
}

prepare_espresso() {
    cat >silicon.in <<'END'
&control pseudo_dir='/usr/share/espresso/pseudo', outdir='out' /
&system ibrav=2, celldm(1)=10.2, nat=2, ntyp=1, ecutwfc=12 /
&electrons conv_thr=1e-8 /
ATOMIC_SPECIES
Si 28.086 Si.pz-vbc.UPF
ATOMIC_POSITIONS alat
Si 0 0 0
Si 0.25 0.25 0.25
K_POINTS automatic
2 2 2 1 1 1
END
    command=(pw.x -in silicon.in)
}
results_espresso() {
    grep -a '<etot>' out/pwscf.xml
}

start_anew() {
    mkdir -p "$work/$1/$2/job"
    cd "$work/$1/$2/job"
    "prepare_$1"
}

# distinct_results JOB ALGORITHM...: how many different results the job gives, with no roundtree, under these of
# Open MPI's algorithms. 0 is its default.
distinct_results() {
    local job=$1 algorithm
    shift
    for algorithm in "$@"; do
        rm -rf "${work:?}/$job/forced"
        start_anew "$job" forced
        $launch --mca coll_tuned_use_dynamic_rules 1 --mca coll_tuned_allreduce_algorithm "$algorithm" \
            --mca coll_tuned_reduce_algorithm "$algorithm" "${command[@]}" >../output 2>../errors </dev/null
        "results_$job" | md5sum
    done | sort -u | wc -l
}

echo '| job | verdict | runs | values: sensitive of all | files: sensitive, set aside, of all | results of 3 plain runs | of 6 algorithms |'
echo '| --- | --- | --- | --- | --- | --- | --- |'
(($# > 0)) || set -- melt thermostat gpaw meep elk espresso
for job in "$@"; do
    start_anew "$job" study
    roundtree sensitivity --launch "$launch" --json ../study.json -- "${command[@]}" >../report 2>../progress </dev/null ||
        (($? == 1)) || die "the study of $job failed: $(tail -n 1 ../progress)"
    jq -r --arg job "$job" --arg plain "$(distinct_results "$job" 0 0 0)" \
        --arg forced "$(distinct_results "$job" 0 1 2 3 4 6)" '
        def files($verdict): [.files[] | select(.verdict == $verdict)] | length;
        "| \($job) | \(.verdict) | \(.runs) | \(.sensitive_values) of \(.values_compared) | \(files("sensitive")), \(files("varies-anyway")), of \(.files | length) | \($plain) | \($forced) |"' \
        ../study.json
done
