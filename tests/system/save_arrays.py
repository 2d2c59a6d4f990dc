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
