"""Meep: a wave in a guide, with the field's energy printed 200 times.

After print number FAULT_AT, a bump of FAULT_SIZE times the field at the centre is added there.
"""

import math
import os

import meep as mp

fault_at = int(os.environ["FAULT_AT"])
fault_size = float(os.environ["FAULT_SIZE"])

cell = mp.Vector3(16, 8)
simulation = mp.Simulation(
    cell_size=cell,
    boundary_layers=[mp.PML(1)],
    geometry=[mp.Block(mp.Vector3(mp.inf, 1, mp.inf), material=mp.Medium(epsilon=12))],
    sources=[mp.Source(mp.ContinuousSource(0.15, width=5), component=mp.Ez, center=mp.Vector3(-3))],
    resolution=6,
)
simulation.init_sim()
for step in range(1, 201):
    for _ in range(6):
        simulation.fields.step()
    print("energy", step, simulation.field_energy_in_box(center=mp.Vector3(), size=cell))
    if step == fault_at:
        height = fault_size * simulation.get_field_point(mp.Dz, mp.Vector3())
        simulation.initialize_field(mp.Dz, lambda point: height * math.exp(-point.norm() ** 2))
