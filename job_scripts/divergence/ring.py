"""Meep: a pulse in a ring with a Kerr nonlinearity, with the electric and magnetic energies printed 150 times.

After print number FAULT_AT, a stray source of FAULT_SIZE times the true one's amplitude starts.
"""

import os

import meep as mp

fault_at = int(os.environ["FAULT_AT"])
fault_size = float(os.environ["FAULT_SIZE"])

cell = mp.Vector3(10, 10)
simulation = mp.Simulation(
    cell_size=cell,
    boundary_layers=[mp.PML(1)],
    geometry=[mp.Cylinder(2, material=mp.Medium(index=3.4, chi3=0.1)), mp.Cylinder(1)],
    sources=[mp.Source(mp.GaussianSource(0.15, fwidth=0.3), component=mp.Hz, center=mp.Vector3(1.3, 0.2))],
    resolution=6,
)
simulation.init_sim()
for step in range(1, 151):
    for _ in range(12):
        simulation.fields.step()
    box = {"center": mp.Vector3(), "size": cell}
    print("energy", step, simulation.electric_energy_in_box(**box), simulation.magnetic_energy_in_box(**box))
    if step == fault_at:
        stray = mp.ContinuousSource(0.15, start_time=simulation.meep_time())
        source = mp.Source(stray, component=mp.Hz, center=mp.Vector3(-1.5), amplitude=fault_size)
        simulation.change_sources([*simulation.sources, source])
