"""GPAW: aluminium in plane waves, with the k-points shared out."""

from ase.build import bulk
from gpaw import GPAW, PW, mpi

atoms = bulk("Al")
atoms.calc = GPAW(mode=PW(200), kpts=(4, 4, 4), txt="-")
energy = atoms.get_potential_energy()
if mpi.world.rank == 0:
    print("energy", energy)
