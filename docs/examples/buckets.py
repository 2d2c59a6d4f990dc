"""Shows that the bits of a gradient's sum depend on the size of the bucket in which it travels."""

import torch
import torch.distributed as distributed

distributed.init_process_group("gloo")
torch.manual_seed(distributed.get_rank())
gradient = torch.randn(6000)


def summed_in_buckets(size: int) -> torch.Tensor:
    total = gradient.clone()
    for start in range(0, len(total), size):
        distributed.all_reduce(total[start : start + size])  # type: ignore[no-untyped-call]
    return total


whole = summed_in_buckets(6000)
for size in 6000, 3000, 1000:
    changed = int((summed_in_buckets(size) != whole).sum())
    if distributed.get_rank() == 0:
        print(f"buckets of {size}: {changed} of 6000 sums changed")
distributed.destroy_process_group()
