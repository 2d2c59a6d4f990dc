"""Saves seeded arrays as NumPy does, and prints what numpy.sum makes of them."""

import numpy

generator = numpy.random.default_rng(1)
for size in [*range(1, 20), 127, 128, 129, 135, 1000, 8191, 8192, 8193, 20011, 100003]:
    for kind in ("f8", "f4"):
        values = generator.standard_normal(size).astype(kind)
        numpy.save(f"{size}-{kind}.npy", values)
        print(f"{size}-{kind}.npy", "f64" if kind == "f8" else "f32", float(numpy.sum(values)).hex())

table = numpy.array([[1.5, -0.25, 3.0], [0.125, 20.0, 6.5]])
for kind in ("<f2", ">f2", "<f4", ">f4", "<f8", ">f8"):
    for order in (numpy.ascontiguousarray, numpy.asfortranarray):
        name = f"table-{kind[1:]}-{'big' if kind[0] == '>' else 'little'}-{order.__name__}.npy"
        numpy.save(name, order(table.astype(kind)))

for kind in ("i1", "u1", ">i2", "u2", "i4", ">u4", "i8", "u8", ">f8"):
    for layout in "CF":
        cube = numpy.arange(24).reshape(2, 3, 4) - (0 if "u" in kind else 12)
        numpy.save(f"cube-{kind.strip('>')}-{layout}.npy", cube.astype(kind) if layout == "C" else numpy.asfortranarray(cube, kind))
numpy.save("extremes.npy", numpy.array([-(2**63), 2**62, 2**62, 2**53]))
numpy.save("inexact.npy", numpy.array([1, 2**53 + 1]))
