# shellcheck shell=bash
# shellcheck disable=SC2034,SC2154 # validate_divergence.sh shares these variables
# The held-out set. Once a case here has shaped the method of `diff`, it belongs in development.sh.

#    name      job       run A, run B
healthy=(
    'nickel    nickel    2 3'
    'phosphide phosphide 2 4'
    'plasmon   plasmon   2 3'
    'pattern   pattern   4 4,shuffle:1'
    'advection advection 2 3'
    'multirate multirate 2 4'
    'poisson   poisson   2 4'
    'inclusion inclusion 2 3'
    'grcar     grcar     2 3'
    'plaplace  plaplace  3 4'
    'bearing   bearing   2 4'
    'ammonia   ammonia   2 4'
    'magnesium magnesium 2 3'
    'diamond   diamond   2 3'
    'iron      iron      2 2,exact'
)
#    twin      when  size
planted=(
    'bearing   early 1e-3'
    'multirate late  1e-3'
    'inclusion early 1e-4'
    'plaplace  late  1e-4'
    'pattern   early 1e-5'
    'ammonia   late  1e-5'
    'multirate early 1e-6'
    'grcar     late  1e-6'
    'poisson   early 1e-7'
    'phosphide late  1e-7'
    'ammonia   early 1e-8'
    'pattern   late  1e-8'
    'nickel    early 1e-9'
    'phosphide early 1e-10'
    'plasmon   late  1e-10'
)
declare -A step=(
    [nickel-early]=50 [phosphide-early]=80 [phosphide-late]=640 [plasmon-late]=96 [pattern-early]=230 [pattern-late]=1820
    [multirate-early]=17 [multirate-late]=138 [poisson-early]=20 [inclusion-early]=29 [grcar-late]=710 [plaplace-late]=146
    [bearing-early]=53 [ammonia-early]=2 [ammonia-late]=17
)

# Nickel with an angle-dependent potential, sheared at constant energy. The bug is a stray force on every atom.
prepare_nickel() {
    cat >in.nickel <<END
units metal
lattice fcc 3.52
region box prism 0 4 0 4 0 4 0 0 0
create_box 1 box
create_atoms 1 box
pair_style adp
pair_coeff * * /usr/share/lammps/potentials/Ni.adp Ni
velocity all create 1800 20417 loop geom
neigh_modify every 1 delay 0 check yes
fix 1 all nve
fix 2 all deform 1 xy erate 0.1 remap x
timestep 0.004
thermo_style custom step temp pe pxy
thermo_modify format float %.15g
thermo 5
run $FAULT_AT start 0 stop 500
variable stray atom $FAULT_SIZE*sin(2*PI*z/lz)
fix 3 all addforce v_stray 0 0
run 500 upto start 0 stop 500
END
    command=(lmp -in in.nickel)
}

# Indium phosphide with Vashishta's potential and Berendsen's thermostat. The bug makes indium heavier.
prepare_phosphide() {
    cat >in.phosphide <<END
units metal
lattice diamond 5.87
region box block 0 3 0 3 0 3
create_box 2 box
create_atoms 1 box basis 5 2 basis 6 2 basis 7 2 basis 8 2
mass 1 114.82
mass 2 30.97
pair_style vashishta
pair_coeff * * /usr/share/lammps/potentials/InP.vashishta In P
velocity all create 2400 77123 loop geom
neigh_modify every 1 delay 0 check yes
fix 1 all nve
fix 2 all temp/berendsen 1400 1400 0.5
timestep 0.004
thermo_style custom step temp pe press
thermo_modify format float %.15g
thermo 10
run $FAULT_AT
mass 1 \$(114.82*(1+$FAULT_SIZE))
run 800 upto
END
    command=(lmp -in in.phosphide)
}

prepare_plasmon() {
    command=(/usr/bin/python3 "$inputs/plasmon.py")
}

# Gray and Scott's reaction, by Crank-Nicolson. PETSc's default preconditioners depend on the split. Jacobi's does not.
prepare_pattern() {
    petsc_example ts/tutorials/advection-diffusion-reaction/ex5.c petsc reaction_diffusion.c
    command+=(-da_grid_x 48 -da_grid_y 48 -ts_type cn -ts_dt 5 -ts_max_steps 40 -pc_type jacobi -ts_monitor -ksp_converged_reason)
    halo
}

# Adams's method with a fixed-point iteration.
prepare_advection() {
    sundials_example cvode/parallel/cvAdvDiff_non_p.c
}

# A multirate method. Its preconditioner acts point by point.
prepare_multirate() {
    sundials_example arkode/CXX_parallel/ark_diffusion_reaction_p.cpp -lsundials_cvode -lsundials_nvecmpiplusx
    command+=(--np 2 $((ranks / 2)) --mesh 32 32 --tf 2 --mri-arkstep)
    halo
}

# Conjugate gradients, on a singular system in three dimensions.
prepare_poisson() {
    petsc_example ksp/ksp/tutorials/ex34.c
    command+=(-da_grid_x 24 -da_grid_y 20 -da_grid_z 28 -ksp_type cg -pc_type jacobi -ksp_rtol 1e-10 -ksp_monitor)
    halo
}

# Restarted GCR, for a coefficient that jumps.
prepare_inclusion() {
    petsc_example ksp/ksp/tutorials/ex29.c
    command+=(-da_grid_x 40 -da_grid_y 40 -rho 10 -ksp_type gcr -pc_type jacobi -ksp_rtol 1e-8 -ksp_monitor)
    halo
}

# Singular values by Lanczos's method. The option gives every split the same starting vector.
prepare_grcar() {
    petsc_example svd/tutorials/ex8.c slepc
    command+=(-n 100 -svd_type trlanczos -bv_reproducible_random -svd_monitor)
    halo
}

# The p-Laplacian, by nonlinear GMRES.
prepare_plaplace() {
    petsc_example snes/tutorials/ex15.c
    command+=(-da_grid_x 20 -da_grid_y 20 -p 3 -lambda 1 -snes_type ngmres -snes_max_it 500 -snes_rtol 1e-6 -snes_monitor)
    halo
}

# Newton's method with a trust region and bounds.
prepare_bearing() {
    petsc_example tao/bound/tutorials/jbearing2.c
    command+=(-mx 40 -my 40 -tao_type tron -pc_type jacobi -tao_gatol 1e-8 -tao_monitor)
    halo
}

prepare_ammonia() {
    command=(/usr/bin/python3 -m gpaw python "$inputs/ammonia.py")
}

# A hexagonal metal, by Davidson's method. The default starting wave functions would depend on the split.
prepare_magnesium() {
    cat >magnesium.in <<'END'
&control pseudo_dir='/usr/share/espresso/pseudo', outdir='out', tstress=.true. /
&system ibrav=4, celldm(1)=6.06, celldm(3)=1.624, nat=2, ntyp=1, ecutwfc=12, nbnd=6, occupations='smearing', degauss=0.03 /
&electrons conv_thr=1e-10, startingwfc='atomic' /
ATOMIC_SPECIES
Mg 24.305 Mg.pz-n-vbc.UPF
ATOMIC_POSITIONS crystal
Mg 0.333333333333 0.666666666667 0.25
Mg 0.666666666667 0.333333333333 0.75
K_POINTS automatic
3 3 2 0 0 1
END
    command=(pw.x -nk 1 -ndiag 1 -in magnesium.in)
}

# ABINIT and Elk share out the k-points. This relaxes a displaced atom.
prepare_diamond() {
    printf '%s\n' 'acell 3*6.74' 'rprim 0 .5 .5 .5 0 .5 .5 .5 0' 'ntypat 1' 'znucl 6' 'natom 2' 'typat 1 1' 'xred 0 0 0 3*0.26' \
        'ecut 10' 'ngkpt 3 3 3' 'nshiftk 1' 'shiftk 0 0 0' 'nband 4' 'diemac 6' 'nstep 10' 'toldff 1e-6' 'ionmov 2' 'ntime 3' \
        'chksymtnons 0' 'prtwf 0' 'prtden 0' 'pseudos "/usr/share/abinit/psp/6c.pspnc"' >diamond.abi
    command=(abinit diamond.abi)
}

# A ferromagnet.
prepare_iron() {
    printf '%s\n\n' $'tasks\n0' $'avec\n1 1 -1\n1 -1 1\n-1 1 1' $'scale\n2.708' $'sppath\n\'/usr/share/elk-lapw/species/\'' \
        $'atoms\n1\n\'Fe.in\'\n1\n0 0 0 0 0 0' $'spinpol\n.true.' $'bfieldc\n0 0 0.01' $'ngridk\n3 3 3' $'rgkmax\n5' $'gmaxvr\n9' \
        $'maxscl\n8' >elk.in
    command=(elk-lapw)
}
