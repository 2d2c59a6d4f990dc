"""Meep: a pulse on a metal sphere, in cylindrical coordinates, with the field's energy printed 120 times.

After print number FAULT_AT, the source's current is too strong by a share of FAULT_SIZE.
"""

import math
import os

import meep as mp

fault_at = int(os.environ["FAULT_AT"])
fault_size = float(os.environ["FAULT_SIZE"])
step = 0


def current(time: float) -> float:
    pulses = math.sin(math.pi * time) * math.sin(time / 4) ** 2
    return pulses * (1 + fault_size) if step > fault_at else pulses


cell = mp.Vector3(4, 0, 8)
metal = mp.Medium(E_susceptibilities=[mp.DrudeSusceptibility(frequency=1, gamma=0.05, sigma=1)])
simulation = mp.Simulation(
    cell_size=cell,
    dimensions=mp.CYLINDRICAL,
    boundary_layers=[mp.PML(1)],
    geometry=[mp.Sphere(0.8, material=metal)],
    sources=[mp.Source(mp.CustomSource(current), component=mp.Er, center=mp.Vector3(1, 0, -1.5))],
    resolution=10,
)
simulation.init_sim()
for step in range(1, 121):
    for _ in range(10):
        simulation.fields.step()
    print("energy", step, simulation.field_energy_in_box(center=mp.Vector3(2), size=cell))
