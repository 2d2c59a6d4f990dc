# shellcheck shell=bash
# shellcheck disable=SC2034,SC2154 # validate_divergence.sh shares these variables
# The development set: the cases that shaped the method of `diff`.

packages+=(lammps-examples gromacs)

#    name             job         run A, run B
healthy=(
    'copper           copper      2 4'
    'copper-serial    copper      1 3'
    'silicon          silicon     2 3'
    'silicon-shuffle  silicon     3 3,shuffle:1'
    'peptide          peptide     2 4'
    'heat             heat        2 4'
    'bratu            bratu       2 3'
    'laplace          laplace     3 4'
    'cvode            cvode       2 4'
    'arkode           arkode      2 4'
    'ida-exact        ida         4 4,exact'
    'meep             meep        2 3'
    'monoxide         monoxide    2 4'
    'aluminium-exact  aluminium   4 4,exact'
    'espresso         espresso    2 3'
    'espresso-shuffle espresso    3 3,shuffle:1'
    'elk              elk         2 3'
    'gromacs          gromacs     2 4'
    'carbide          carbide     2 4'
    'salt             salt        2 3'
    'vacancy          vacancy     1 4'
    'brusselator      brusselator 2 3'
    'radiation        radiation   2 4'
    'surface          surface     3 4'
    'markov           markov      2 3'
    'diurnal          diurnal     4 4,shuffle:1'
    'foodweb          foodweb     4 4,exact'
    'anderson         anderson    2 4'
    'ring             ring        2 4'
    'oxygen           oxygen      2 3'
    'arsenide         arsenide    2 4'
    'hydride          hydride     2 4'
    'abinit           abinit      2 3'
)
#    twin        when  size
planted=(
    'cvode       early 1e-3'
    'copper      late  1e-3'
    'monoxide    early 1e-4'
    'heat        late  1e-4'
    'meep        early 1e-5'
    'arkode      late  1e-5'
    'bratu       early 1e-6'
    'silicon     late  1e-6'
    'copper      early 1e-7'
    'monoxide    late  1e-7'
    'arkode      early 1e-8'
    'cvode       late  1e-8'
    'heat        early 1e-9'
    'meep        late  1e-9'
    'silicon     early 1e-10'
    'copper      late  1e-10'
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
    [copper-early]=60 [copper-late]=480 [silicon-early]=200 [silicon-late]=1600 [meep-early]=20 [meep-late]=160
    [monoxide-early]=2 [monoxide-late]=8 [heat-early]=240 [heat-late]=1900 [bratu-early]=44
    [cvode-early]=280 [cvode-late]=2230 [arkode-early]=280 [arkode-late]=2240
    [carbide-early]=100 [carbide-late]=800 [salt-early]=40 [salt-late]=320 [brusselator-early]=140
    [brusselator-late]=1100 [radiation-late]=1340 [surface-early]=15 [markov-late]=113 [diurnal-early]=250
    [foodweb-early]=250 [ring-early]=15 [ring-late]=120 [oxygen-early]=2 [oxygen-late]=12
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

prepare_carbide() {
    lammps in.carbide
}

prepare_salt() {
    lammps in.salt
}

prepare_vacancy() {
    command=(lmp -in "$inputs/in.vacancy")
}

# This preconditioner acts point by point.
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
