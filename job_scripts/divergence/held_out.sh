# shellcheck shell=bash
# shellcheck disable=SC2034,SC2154 # validate_divergence.sh shares these variables
# The held-out set. Once a case here has shaped the method of `diff`, it belongs in development.sh.

packages+=(libslepc-real-dev libslepc3.18-dev-examples abinit abinit-data)

#    name        job         run A, run B
healthy=(
    'carbide     carbide     2 4'
    'salt        salt        2 3'
    'vacancy     vacancy     1 4'
    'brusselator brusselator 2 3'
    'radiation   radiation   2 4'
    'surface     surface     3 4'
    'markov      markov      2 3'
    'diurnal     diurnal     4 4,shuffle:1'
    'foodweb     foodweb     4 4,exact'
    'anderson    anderson    2 4'
    'ring        ring        2 4'
    'oxygen      oxygen      2 3'
    'arsenide    arsenide    2 4'
    'hydride     hydride     2 4'
    'abinit      abinit      2 3'
)
#    twin        when  size
planted=(
    'foodweb     early 1e-3'
    'salt        late  1e-3'
    'diurnal     early 1e-4'
    'brusselator late  1e-4'
    'brusselator early 1e-5'
    'carbide     late  1e-5'
    'salt        early 1e-6'
    'radiation   late  1e-6'
    'surface     early 1e-7'
    'oxygen      late  1e-7'
    'ring        early 1e-8'
    'markov      late  1e-8'
    'oxygen      early 1e-9'
    'carbide     early 1e-10'
    'ring        late  1e-10'
)
declare -A step=(
    [carbide-early]=100 [carbide-late]=800 [salt-early]=40 [salt-late]=320 [brusselator-early]=140
    [brusselator-late]=1100 [radiation-late]=1340 [surface-early]=15 [markov-late]=113 [diurnal-early]=250
    [foodweb-early]=250 [ring-early]=15 [ring-late]=120 [oxygen-early]=2 [oxygen-late]=12
)

prepare_carbide() {
    lammps in.carbide
}

prepare_salt() {
    lammps in.salt
}

prepare_vacancy() {
    command=(lmp -in "$inputs/in.vacancy")
}

# PETSc's default preconditioners depend on the split. Those chosen here act point by point.
prepare_brusselator() {
    petsc_example ts/tutorials/ex25.c
    command+=(-da_grid_x 60 -ts_type arkimex -ts_max_time 5 -ts_max_snes_failures -1 -pc_type pbjacobi -ts_monitor -ksp_converged_reason)
    halo
}

# Multigrid. The coarsest grid is solved whole, on every rank.
prepare_radiation() {
    petsc_example snes/tutorials/ex18.c
    command+=(-da_refine 3 -ksp_type fgmres -pc_type mg -mg_levels_ksp_type richardson -mg_levels_ksp_richardson_scale 0.7
        -mg_levels_pc_type jacobi -snes_monitor -ksp_converged_reason)
    halo
}

prepare_surface() {
    petsc_example tao/unconstrained/tutorials/minsurf2.c
    command+=(-mx 30 -my 30 -tao_type lmvm -tao_gatol 1e-5 -tao_monitor)
    halo
}

# Krylov-Schur, from a starting vector that the example fixes.
prepare_markov() {
    petsc_example eps/tutorials/ex5.c slepc
    command+=(-m 40 -eps_nev 2 -eps_largest_real -eps_monitor)
    halo
}

# These two run on 4 ranks only.
prepare_diurnal() {
    sundials_example cvode/parallel/cvDiurnal_kry_p.c
    halo
}

prepare_foodweb() {
    sundials_example ida/parallel/idaFoodWeb_kry_p.c
    halo
}

# A fixed-point iteration with Anderson's acceleration, and no preconditioner.
prepare_anderson() {
    sundials_example kinsol/CXX_parallel/kin_heat2D_nonlin_p.cpp
    command+=(--np 2 $((ranks / 2)) --output 1)
}

prepare_ring() {
    command=(/usr/bin/python3 "$inputs/ring.py")
}

prepare_oxygen() {
    command=(/usr/bin/python3 -m gpaw python "$inputs/oxygen.py")
}

# Conjugate gradients, band by band. The default starting wave functions would depend on the split.
prepare_arsenide() {
    cat >arsenide.in <<'END'
&control pseudo_dir='/usr/share/espresso/pseudo', outdir='out', tprnfor=.true. /
&system ibrav=2, celldm(1)=10.6, nat=2, ntyp=2, ecutwfc=12 /
&electrons conv_thr=1e-9, startingwfc='atomic', diagonalization='cg' /
ATOMIC_SPECIES
Al 26.98 Al.pz-vbc.UPF
As 74.92 As.pz-bhs.UPF
ATOMIC_POSITIONS alat
Al 0 0 0
As 0.26 0.26 0.26
K_POINTS automatic
2 2 2 1 1 1
END
    command=(pw.x -nk 1 -ndiag 1 -in arsenide.in)
}

# Elk and ABINIT share out the k-points.
prepare_hydride() {
    printf '%s\n\n' $'tasks\n0' $'avec\n1 1 0\n1 0 1\n0 1 1' $'scale\n3.86' $'sppath\n\'/usr/share/elk-lapw/species/\'' \
        $'atoms\n2\n\'Li.in\'\n1\n0 0 0 0 0 0\n\'H.in\'\n1\n0.5 0.5 0.5 0 0 0' $'ngridk\n4 4 4' $'rgkmax\n3.5' $'gmaxvr\n8' \
        $'xctype\n20' $'maxscl\n10' >elk.in
    command=(elk-lapw)
}

prepare_abinit() {
    printf '%s\n' 'acell 3*7.6' 'rprim 0 .5 .5 .5 0 .5 .5 .5 0' 'ntypat 1' 'znucl 13' 'natom 1' 'typat 1' 'xred 0 0 0' 'ecut 6' \
        'occopt 7' 'tsmear 0.02' 'ngkpt 4 4 4' 'nshiftk 1' 'shiftk 0.5 0.5 0.5' 'chksymbreak 0' 'nstep 12' 'tolvrs 1e-12' \
        'prtwf 0' 'prtden 0' 'pseudos "/usr/share/abinit/psp/13al.981214.fhi"' >metal.abi
    command=(abinit metal.abi)
}
