"""GPAW: ammonia by finite differences and RMM-DIIS, on a split grid.

After iteration FAULT_AT, rank 0's part of the atoms' local potential is multiplied by 1 + FAULT_SIZE.
"""

import os

from ase.build import molecule
from gpaw import GPAW, mpi

fault_at = int(os.environ["FAULT_AT"])
fault_size = float(os.environ["FAULT_SIZE"])

atoms = molecule("NH3")
atoms.center(vacuum=2)
# There are fewer bands than atomic orbitals, so no starting wave function is random.
atoms.calc = GPAW(mode="fd", gpts=(24, 24, 16), nbands=5, eigensolver="rmm-diis", txt="-")
for _ in atoms.calc.icalculate(atoms):
    if atoms.calc.scf.niter == fault_at and mpi.world.rank == 0:
        atoms.calc.hamiltonian.vbar_g *= 1 + fault_size
if mpi.world.rank == 0:
    print("energy", atoms.calc.hamiltonian.e_total_free)
