"""The trees that roundtree.torch finds must give Gloo's bits when NumPy adds along them."""

import ast
from typing import Any

import numpy as np
import roundtree.torch
import torch
import torch.distributed as distributed


def add_along(tree: Any, values: Any) -> Any:
    return values[tree] if isinstance(tree, int) else add_along(tree[0], values) + add_along(tree[1], values)


distributed.init_process_group("gloo")
formats: Any = "f16", "f32", "f64"
for format in formats:
    found = roundtree.torch.analyze(format, count=200, longest=8)
    values = np.random.default_rng(1).normal(size=(distributed.get_world_size(), 200)).astype(f"float{format[1:]}")
    sums = torch.tensor(values[distributed.get_rank()])
    distributed.all_reduce(sums)  # type: ignore[no-untyped-call]
    trees = [ast.literal_eval(str(found.tree_of(element))[:-1]) for element in range(200)]
    assert [add_along(tree, column) for tree, column in zip(trees, values.T)] == sums.tolist(), format
    if distributed.get_rank() == 0:
        print(format, found.verdict, len(set(trees)))
distributed.destroy_process_group()
