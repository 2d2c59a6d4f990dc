"""A small, healthy plane-wave calculation with GPAW."""

from ase.build import bulk
from gpaw import GPAW, PW

atoms = bulk("Si")
atoms.calc = GPAW(mode=PW(100), txt=None, parallel={"domain": 2})
atoms.get_potential_energy()
