"""Finds the order in which the BLAS adds a dot product."""

import numpy as np
import roundtree

ones = np.ones(1000)
found = roundtree.find_tree(lambda x: x @ ones, 1000, name="ddot")
print(found)
found.save("ddot.json")
