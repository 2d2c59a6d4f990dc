"""GPAW: a magnetic oxygen molecule, with the plane waves shared out.

After iteration FAULT_AT, rank 0's part of the spin-up wave functions is multiplied by 1 + FAULT_SIZE, once.
"""

import os

from ase.build import molecule
from gpaw import GPAW, PW, fftw, mpi

fault_at = int(os.environ["FAULT_AT"])
fault_size = float(os.environ["FAULT_SIZE"])

atoms = molecule("O2")
atoms.center(vacuum=2)
# FFTW chooses its plans by timing them, so no two runs would agree. This makes GPAW use NumPy's transforms.
fftw.have_fftw = lambda: False
atoms.calc = GPAW(mode=PW(250), xc="PBE", nbands=8, parallel={"domain": mpi.world.size}, txt="-")
for _ in atoms.calc.icalculate(atoms):
    if atoms.calc.scf.niter == fault_at and mpi.world.rank == 0:
        atoms.calc.wfs.kpt_u[0].psit_nG[:] *= 1 + fault_size
if mpi.world.rank == 0:
    print("energy", atoms.calc.hamiltonian.e_total_free)
