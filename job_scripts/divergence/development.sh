# shellcheck shell=bash
# shellcheck disable=SC2034,SC2154 # validate_divergence.sh shares these variables
# The development set: the cases that shaped the method of `diff`.

packages+=(lammps-examples gromacs)

#    name             job       run A, run B
healthy=(
    'copper           copper    2 4'
    'copper-serial    copper    1 3'
    'silicon          silicon   2 3'
    'silicon-shuffle  silicon   3 3,shuffle:1'
    'peptide          peptide   2 4'
    'heat             heat      2 4'
    'bratu            bratu     2 3'
    'laplace          laplace   3 4'
    'cvode            cvode     2 4'
    'arkode           arkode    2 4'
    'ida-exact        ida       4 4,exact'
    'meep             meep      2 3'
    'monoxide         monoxide  2 4'
    'aluminium-exact  aluminium 4 4,exact'
    'espresso         espresso  2 3'
    'espresso-shuffle espresso  3 3,shuffle:1'
    'elk              elk       2 3'
    'gromacs          gromacs   2 4'
)
# Each size comes once early and once late.
#    twin     when  size
planted=(
    'cvode    early 1e-3'
    'copper   late  1e-3'
    'monoxide early 1e-4'
    'heat     late  1e-4'
    'meep     early 1e-5'
    'arkode   late  1e-5'
    'bratu    early 1e-6'
    'silicon  late  1e-6'
    'copper   early 1e-7'
    'monoxide late  1e-7'
    'arkode   early 1e-8'
    'cvode    late  1e-8'
    'heat     early 1e-9'
    'meep     late  1e-9'
    'silicon  early 1e-10'
    'copper   late  1e-10'
)
declare -A step=(
    [copper-early]=60 [copper-late]=480 [silicon-early]=200 [silicon-late]=1600 [meep-early]=20 [meep-late]=160
    [monoxide-early]=2 [monoxide-late]=8 [heat-early]=240 [heat-late]=1900 [bratu-early]=44
    [cvode-early]=280 [cvode-late]=2230 [arkode-early]=280 [arkode-late]=2240
)

prepare_copper() {
    lammps in.copper
}

prepare_silicon() {
    lammps in.silicon
}

prepare_peptide() {
    cp /usr/share/lammps/examples/peptide/{in,data}.peptide .
    sed -i 's/^thermo\s.*/thermo 2/; s/^run\s.*/run 100/' in.peptide
    command=(lmp -in in.peptide)
}

# PETSc's default preconditioner depends on the split. Jacobi's does not.
prepare_heat() {
    petsc_example ts/tutorials/ex13.c
    command+=(-da_grid_x 40 -da_grid_y 40 -ts_dt 0.0005 -ts_max_steps 50 -pc_type jacobi -ts_monitor -snes_monitor -ksp_converged_reason)
    halo
}

prepare_bratu() {
    petsc_example snes/tutorials/ex5.c
    command+=(-da_grid_x 40 -da_grid_y 40 -par 6.5 -pc_type jacobi -snes_monitor -ksp_converged_reason)
    halo
}

prepare_laplace() {
    petsc_example ksp/ksp/tutorials/ex45.c
    command+=(-da_grid_x 30 -da_grid_y 30 -da_grid_z 30 -ksp_type bcgs -pc_type jacobi -ksp_rtol 1e-10 -ksp_monitor)
}

# These three precondition point by point, or not at all.
prepare_cvode() {
    sundials_example cvode/CXX_parallel/cv_heat2D_p.cpp
    command+=(--np 2 $((ranks / 2)))
    halo
}

prepare_arkode() {
    sundials_example arkode/CXX_parallel/ark_heat2D_p.cpp
    command+=(--np 2 $((ranks / 2)) --tf 0.2 --gmres)
    halo
}

prepare_ida() {
    sundials_example ida/parallel/idaHeat2D_kry_p.c
}

prepare_meep() {
    command=(/usr/bin/python3 "$inputs/waveguide.py")
}

prepare_monoxide() {
    command=(/usr/bin/python3 -m gpaw python "$inputs/monoxide.py")
}

prepare_aluminium() {
    command=(/usr/bin/python3 -m gpaw python "$inputs/aluminium.py")
}

# The default starting wave functions have a random part, which depends on the split.
prepare_espresso() {
    cat >silicon.in <<'END'
&control pseudo_dir='/usr/share/espresso/pseudo', outdir='out' /
&system ibrav=2, celldm(1)=10.2, nat=2, ntyp=1, ecutwfc=12 /
&electrons conv_thr=1e-10, startingwfc='atomic' /
ATOMIC_SPECIES
Si 28.086 Si.pz-vbc.UPF
ATOMIC_POSITIONS alat
Si 0 0 0
Si 0.26 0.24 0.255
K_POINTS automatic
2 2 2 1 1 1
END
    command=(pw.x -ndiag 1 -in silicon.in)
}

prepare_elk() {
    printf '%s\n\n' $'tasks\n0' $'avec\n1 1 0\n1 0 1\n0 1 1' $'scale\n3.8267' $'sppath\n\'/usr/share/elk-lapw/species/\'' \
        $'atoms\n1\n\'Al.in\'\n1\n0 0 0 0 0 0' $'ngridk\n3 3 3' $'rgkmax\n4.5' $'maxscl\n8' >elk.in
    command=(elk-lapw)
}

# Water, in single precision. The default pair list misses a few pairs, and which ones depends on the split.
prepare_gromacs() {
    printf '%s\n' '#include "oplsaa.ff/forcefield.itp"' '#include "oplsaa.ff/spce.itp"' '[ system ]' water '[ molecules ]' \
        'SOL 864' >topol.top
    printf '%s\n' 'nsteps = 200' 'dt = 0.002' 'nstcalcenergy = 2' 'nstlog = 20' 'coulombtype = reaction-field' 'rcoulomb = 0.8' \
        'rvdw = 0.8' 'verlet-buffer-tolerance = -1' 'rlist = 0.92' 'nstlist = 2' 'gen-vel = yes' 'gen-seed = 1' >grompp.mdp
    { gmx genconf -f /usr/share/gromacs/top/spc216.gro -nbox 2 2 1 -o conf.gro && gmx grompp; } >prepare.log 2>&1 ||
        die "could not prepare the water: $(tail -n 5 prepare.log)"
    command=(gmx_mpi mdrun -ntomp 1 -dlb no -reprod -pin off)
}
