"""GPAW: carbon monoxide, in a basis of atomic orbitals, on a split grid.

After iteration FAULT_AT, rank 0's occupation numbers are multiplied by 1 + FAULT_SIZE, once.
"""

import os

from ase.build import molecule
from gpaw import GPAW, mpi

fault_at = int(os.environ["FAULT_AT"])
fault_size = float(os.environ["FAULT_SIZE"])

atoms = molecule("CO")
atoms.center(vacuum=2.5)
atoms.calc = GPAW(mode="lcao", basis="dzp", gpts=(24, 24, 32), txt="-")
for _ in atoms.calc.icalculate(atoms):
    if atoms.calc.scf.niter == fault_at and mpi.world.rank == 0:
        atoms.calc.wfs.kpt_u[0].f_n *= 1 + fault_size
if mpi.world.rank == 0:
    print("energy", atoms.calc.hamiltonian.e_total_free)
