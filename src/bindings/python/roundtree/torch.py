"""Finds the order in which torch.distributed's all_reduce adds:

    torchrun --nproc_per_node 4 -m roundtree.torch --type f32

It has been run with Gloo in f16, f32 and f64. It is written for NCCL's device tensors and for bf16 too, but those have
never been run: the Gloo of PyTorch 1.13 refuses bf16.
"""

import argparse
import atexit
import os
import sys
from typing import Any, NoReturn, Optional

import numpy as np
from numpy.typing import NDArray

from ._finding import Found, analyze_allreduce
from ._library import Format

_TYPES = {"f64": "float64", "f32": "float32", "f16": "float16", "bf16": "bfloat16"}


def analyze(format: Format = "f32", group: Any = None, **options: Any) -> Found:
    """Analyzes the all_reduce of a process group that has been started. The options are those of analyze_allreduce."""
    import torch
    import torch.distributed as distributed

    sum_in_place: Any = distributed.all_reduce  # PyTorch gives it no types.
    backend = str(distributed.get_backend(group))
    device = torch.device("cuda", torch.cuda.current_device()) if "nccl" in backend else torch.device("cpu")

    def all_reduce(values: NDArray[Any]) -> Any:
        given = torch.from_numpy(values)
        tensor = given.to(device, getattr(torch, _TYPES[format]))
        sum_in_place(tensor, group=group)
        return tensor.to("cpu", given.dtype).numpy()

    try:
        all_reduce(np.zeros(1, np.float32))
    except RuntimeError as error:
        raise ValueError(f"{backend} could not sum a number in {format}: {error}") from error
    options.setdefault("name", f"all_reduce on {backend}")
    return analyze_allreduce(all_reduce, distributed.get_rank(group), distributed.get_world_size(group), format, **options)


def _is_first_rank() -> bool:
    return os.environ.get("RANK", "0") == "0"


def _fail(message: object) -> NoReturn:
    """Every rank meets the same fault, so one speaks. The others end well, or torchrun might stop it first."""
    if _is_first_rank():
        print(f"roundtree.torch: {message}", file=sys.stderr)
    sys.exit(2 if _is_first_rank() else 0)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        _fail(f"{message}; see python -m roundtree.torch --help")


def _bytes_of(text: str) -> int:
    power = "KMG".find(text[-1:].upper()) + 1 if text else 0
    return int(text[:-1] if power else text) << 10 * power


def _sizes(text: str) -> tuple[int, int]:
    least, _, most = text.partition(":")
    try:
        return _bytes_of(least), _bytes_of(most or least)
    except ValueError:
        raise argparse.ArgumentTypeError(f"'{text}' is no range of bytes, such as 4:1M") from None


def _parse() -> argparse.Namespace:
    parser = _Parser("python -m roundtree.torch", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--type", choices=_TYPES, default="f32", help="the numbers' type (default f32)")
    parser.add_argument("--count", type=int, default=1024, help="the length at which to find the trees (default 1024)")
    parser.add_argument("--longest", type=int, default=1 << 17, help="try those trees at lengths up to this")
    parser.add_argument("--sizes", type=_sizes, metavar="LO:HI", help="instead map the trees over these bytes, as in 4:1M")
    parser.add_argument("--backend", default="gloo", help="gloo (default) or nccl")
    parser.add_argument("--init-method", default="env://", help="as init_process_group takes it, such as file:///tmp/store")
    parser.add_argument("--json", metavar="FILE", help="save the result, for roundtree report and roundtree diff")
    parser.add_argument("--html", metavar="FILE", help="write a page with the trees")
    return parser.parse_args()


def _start(options: argparse.Namespace) -> None:
    try:
        import torch
        import torch.distributed as distributed
    except ImportError as error:
        _fail(f"this needs PyTorch: {error}")
    if "RANK" not in os.environ or "WORLD_SIZE" not in os.environ:
        _fail("start it with torchrun, as in: torchrun --nproc_per_node 4 -m roundtree.torch")
    if options.backend == "nccl":
        if not torch.cuda.is_available():
            _fail("--backend nccl needs a GPU, and this PyTorch sees none")
        torch.cuda.set_device(int(os.environ.get("LOCAL_RANK", "0")))
    rank, size = int(os.environ["RANK"]), int(os.environ["WORLD_SIZE"])
    distributed.init_process_group(options.backend, init_method=options.init_method, rank=rank, world_size=size)
    # Gloo's threads must end before Python does, or one that still holds a tensor aborts the process.
    stop: Any = distributed.destroy_process_group
    atexit.register(stop)


def _counts_of(sizes: Optional[tuple[int, int]], format: str) -> Optional[tuple[int, int]]:
    element_bytes = int(format[-2:]) // 8
    return (max(sizes[0] // element_bytes, 1), max(sizes[1] // element_bytes, 1)) if sizes else None


def main() -> None:
    options = _parse()
    try:
        _start(options)
        found = analyze(options.type, count=options.count, longest=options.longest, counts=_counts_of(options.sizes, options.type))
        if _is_first_rank():
            print(found, end="", flush=True)
            for path, as_html in ((options.json, False), (options.html, True)):
                if path:
                    found.save(path, as_html)
    except (ValueError, OSError) as error:  # A RuntimeError is torch's own, and may be this rank's alone.
        _fail(error)
    sys.exit(found.verdict == "wrong-result" and _is_first_rank())


if __name__ == "__main__":
    main()
