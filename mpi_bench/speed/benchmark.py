"""Runs the benchmarks of docs/performance.md, and prints each figure beside the bound that it should keep."""

import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
BUILD = Path(sys.argv[1]).resolve()
ROUNDTREE = str(BUILD / "bin/roundtree")
MPIRUN = ["mpirun", "-n", "2"]
AUDIT = [*MPIRUN, ROUNDTREE, "audit", "--"]
AUDITED = str(BUILD / "mpi_bench/speed_audited")
# Without these, glibc maps and unmaps NumPy's temporaries, which makes it five times slower.
NUMPY = ["env", "MALLOC_TRIM_THRESHOLD_=1073741824", "MALLOC_MMAP_THRESHOLD_=1073741824"]
NUMPY += [sys.executable, str(HERE / "numpy_baseline.py")]
MEASURE = [ROUNDTREE, "measure", "pairwise:1024", "--trials", "100000"]


@dataclass
class Run:
    seconds: float
    peak_bytes: int
    output: str

    def figures(self) -> dict[str, dict[str, float]]:
        return {line["name"]: line for line in map(json.loads, self.output.splitlines())}


def run(command: Sequence[str], environment: dict[str, str] | None = None) -> Run:
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as output:
        # GNU time measures the memory, as a child of Python would start with Python's peak.
        timed = ["time", "--format=%M", "--output=peak", *command]
        start = time.perf_counter()
        subprocess.run(timed, cwd=folder, env=environment, stdout=output, check=True)
        seconds = time.perf_counter() - start
        output.seek(0)
        return Run(seconds, 1024 * int(Path(folder, "peak").read_text()), output.read())


def race(commands: Sequence[Sequence[str]], turns: int) -> list[list[Run]]:
    """Runs the commands in turns, in alternating order. Gives each one's runs."""
    runs: list[list[Run]] = [[] for _ in commands]
    for turn in range(turns):
        for i in range(len(commands))[:: -1 if turn % 2 else 1]:
            runs[i].append(run(commands[i]))
    return runs


def seconds(runs: Sequence[Run]) -> float:
    return statistics.median(each.seconds for each in runs)


def ratio(ours: Sequence[Run], baseline: Sequence[Run]) -> float:
    return statistics.median(a.seconds / b.seconds for a, b in zip(ours, baseline))


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def table(*headings: str) -> None:
    print()
    row(*headings)
    row(*["---"] * len(headings))


def at_most(what: str, value: float, target: float, unit: str = "x") -> None:
    row(what, f"{value:.3g}{unit}", f"at most {target:g}{unit}", "met" if value <= target else "MISSED")


def at_least(what: str, value: float, target: float) -> None:
    row(what, f"{value:.3g}x faster", f"at least {target:g}x", "met" if value >= target else "MISSED")


def replay() -> None:
    ours, numpys = race([[str(BUILD / "mpi_bench/speed_replay")], [*NUMPY, "replay"]], 5)

    def median(name: str, key: str) -> float:
        return statistics.median(each.figures()[name][key] for each in ours)

    at_least("replay of 1024 leaves, against a scalar TwoSum loop", 1 / median("replay", "ratio"), 6)
    per_value = median("replay", "ours") / median("replayed values", "ours")
    at_least("the same against NumPy", statistics.median(float(n.output) for n in numpys) / per_value, 10)


def median_ratio(runs: Sequence[Run], name: str) -> float:
    return statistics.median(each.figures()[name]["ratio"] for each in runs)


def sums() -> None:
    program = [*MPIRUN, str(BUILD / "mpi_bench/speed_sums"), os.environ["RELEASED_LIBRARY"]]
    runs, with_avx2 = race([program, ["env", "ROUNDTREE_KERNEL=avx2", *program]], 5)
    at_most("`rt_global_sum` with AVX2, over a plain loop and MPI_Allreduce", median_ratio(with_avx2, "global sum"), 0.5)
    at_most("`rt_global_dot` with AVX2, the same", median_ratio(with_avx2, "global dot"), 1.3)
    for name, what, target in (
        ("global sum", "`rt_global_sum` with the CPU's widest vectors", 0.5),
        ("global dot", "`rt_global_dot`, the same", 0.9),
        ("short", "exact sum of 10 numbers, over that of the first release", 0.2),
        ("1000 over 0", "exact sum of 1000 normal numbers, over a plain loop", 0.7),
        ("1000000 over 0", "the same of 10^6", 0.5),
        ("1000 over 40", "1000 numbers over 40 decades", 1.5),
        ("1000000 over 40", "the same of 10^6", 0.6),
        ("1000 over 600", "1000 numbers over 600 decades", 2),
        ("1000000 over 600", "the same of 10^6", 2),
    ):
        at_most(what, median_ratio(runs, name), target)


def forms() -> None:
    (package,) = BUILD.glob("lib/python3*/site-packages")
    in_python = ["env", f"PYTHONPATH={package}", *MPIRUN, sys.executable, str(HERE / "numpy_forms.py")]
    for kernel in ("avx2", ""):
        chosen = ["env", f"ROUNDTREE_KERNEL={kernel}"]
        python, fortran = race([[*chosen, *in_python], [*chosen, *MPIRUN, str(BUILD / "mpi_bench/speed_masked")]], 5)
        vectors = "AVX2" if kernel else "the widest vectors"
        at_most(f"10^6 numbers in 10^5 bins, over np.bincount and Allreduce, with {vectors}", median_ratio(python, "bins"), 10)
        at_most("its memory for each bin", median_ratio(python, "bytes a bin"), 100, " bytes")
        for axis in ("axis 0", "axis 1"):
            at_most(f"1000 x 1000 along {axis}, over NumPy's sum and Allreduce", median_ratio(python, axis), 4)
        at_most("a masked sum, over Fortran's sum and MPI_Allreduce", median_ratio(fortran, "masked"), 1)


def commands() -> None:
    both, one, numpys = race([[*MEASURE, "--threads", "2"], [*MEASURE, "--threads", "1"], [*NUMPY, "100000"]], 11)
    assert both[0].output == one[0].output
    at_least("`measure pairwise:1024 --trials 100000`, against NumPy", ratio(numpys, both), 10)
    at_least("the same on 2 cores, against 1", ratio(one, both), 1.8)
    (score,) = race([[ROUNDTREE, "score", "sequential:10000000"]], 5)
    at_most("`score sequential:10000000`", seconds(score), 1, " s")
    at_most("its memory for each leaf", score[0].peak_bytes / 1e7, 40, " bytes")


def collectives() -> None:
    (runs,) = race([[*MPIRUN, str(BUILD / "mpi_bench/speed_collectives")]], 3)

    def median(name: str) -> float:
        return statistics.median(each.figures()[name]["ratio"] for each in runs)

    at_most("tracing an allreduce of 2^20 doubles, over MPI_SUM", median("tracing"), 5)
    at_most("exact allreduce of 8 bytes, over the library's", median("exact 8"), 1.5)
    at_most("exact allreduce of 1 MiB", median("exact 1048576"), 4)
    for name in ("ring", "binomial", "recursive-doubling", "rabenseifner"):
        worst = max(median(f"{name} {size}") for size in (8, 1024, 65536, 1048576))
        at_most(f"our {name} over the library's, at its worst size to 1 MiB", worst, 1.2)


def audit() -> None:
    (runs,) = race([[*AUDIT, AUDITED]], 3)
    for size, label, target in ((8, "8 bytes", 1.1), (65536, "64 KiB", 1.02), (1048576, "1 MiB", 1.02), (4194304, "4 MiB", 1.02)):
        overhead = statistics.median(each.figures()[f"audit {size}"]["ratio"] for each in runs)
        at_most(f"audited allreduce of {label}, over the bare one", overhead, target)
    overhead = statistics.median(each.figures()["maximum 8"]["ratio"] for each in runs)
    at_most("audited MPI_MAX of 8 bytes, over the bare one", overhead, 1.05)
    audited, bare = (run([*launcher, AUDITED, "10000000", "1"]).figures() for launcher in (AUDIT, MPIRUN))
    added = audited["peak bytes"]["ours"] - bare["peak bytes"]["ours"]
    at_most("the audit's memory after 10 million calls", added / 1e6, 32, " MB")


def lammps() -> None:
    melt = Path("/usr/share/lammps/examples/melt/in.melt").read_text()
    with tempfile.NamedTemporaryFile("w") as script:
        script.write(re.sub(r"(?m)^run\s.*$", "thermo 10\nrun 20000", melt))
        script.flush()
        job = ["lmp", "-log", "none", "-screen", "none", "-in", script.name]
        shuffle = [*AUDIT[:-1], "--replace", "shuffle:1", "--"]
        audited, bare, shuffled = race([[*AUDIT, *job], [*MPIRUN, *job], [*shuffle, *job]], 7)
    at_most(f"audited LAMMPS over a bare run of {seconds(bare):.0f} s", ratio(audited, bare), 1.02)
    at_most("shuffled LAMMPS over the same", ratio(shuffled, bare), 1.05)


def growth() -> None:
    table("ten times the", "from", "time", "memory")
    analyze = [*MPIRUN, str(BUILD / "bin/roundtree-mpi"), "analyze", "--count"]
    jobs: list[tuple[str, int, Callable[[int], list[str]]]] = [
        ("leaves, in `score`", 10**6, lambda n: [ROUNDTREE, "score", f"pairwise:{n}"]),
        ("leaves, in `measure`", 10**4, lambda n: [ROUNDTREE, "measure", f"pairwise:{n}", "--trials", "8192"]),
        ("trials", 10**5, lambda n: [*MEASURE[:-1], str(n)]),
        ("elements, in `analyze`", 10**5, lambda n: [*analyze, str(n)]),
        ("audited calls", 10**6, lambda n: [*AUDIT, AUDITED, str(n), "1"]),
        ("audited call sites", 100, lambda n: [*AUDIT, AUDITED, str(1000 * n), str(n)]),
    ]
    for what, size, command in jobs:
        small, large = race([command(size), command(10 * size)], 3)
        row(what, f"{size:,}", f"{ratio(large, small):.1f}x", f"{large[0].peak_bytes / small[0].peak_bytes:.1f}x")


def simgrid() -> None:
    table("`analyze --algorithm library` under SimGrid", "time", "memory", "target")
    for ranks, algorithm, target in ((1024, "rdb", "60 s"), (4096, "rdb", "600 s"), (256, "lr", "none")):
        script = str(HERE.parent.parent / "job_scripts/simgrid.sh")
        result = run([script, str(ranks), algorithm], {**os.environ, "PROGRAM": os.environ["SIMGRID_PROGRAM"]})
        assert " verified" in result.output
        row(f"{algorithm} at {ranks} ranks", f"{result.seconds:.0f} s", f"{result.peak_bytes / 1e9:.1f} GB", target)


def traffic(ranks: int, job: Sequence[str]) -> tuple[list[int], list[int], dict[str, dict[str, float]]]:
    """Each rank's messages and bytes, sent and received, as Open MPI counts them; and the job's figures."""
    messages, volume = [0] * ranks, [0] * ranks
    with tempfile.TemporaryDirectory() as folder:
        settings = {"pml": "ob1,monitoring", "pml_monitoring_enable": "1", "pml_monitoring_enable_output": "3"}
        settings["pml_monitoring_filename"] = f"{folder}/traffic"
        flags = [word for name, value in settings.items() for word in ("--mca", name, value)]
        figures = run(["mpirun", *flags, "-n", str(ranks), *job]).figures()
        for path in Path(folder).iterdir():
            for sender, receiver, size, count in re.findall(r"(?m)^[EI]\t(\d+)\t(\d+)\t(\d+) bytes\t(\d+) msgs", path.read_text()):
                for rank in (int(sender), int(receiver)):
                    messages[rank] += int(count)
                    volume[rank] += int(size)
    return messages, volume, figures


def scale() -> None:
    table("ranks", "spool files", "on disk", "audit file", "busiest rank's messages", "its bytes", "mean rank's bytes", "")
    for ranks in (8, 16, 32, 64):
        job = [AUDITED, "10000", "100"]
        bare_messages, bare_volume, _ = traffic(ranks, job)
        messages, volume, figures = traffic(ranks, [ROUNDTREE, "audit", "--", *job])
        added = [ours - bare for ours, bare in zip(volume, bare_volume)]
        files, disk, summary = (figures["files"][key] for key in ("spools", "spool bytes", "audit bytes"))
        most = max(ours - bare for ours, bare in zip(messages, bare_messages))
        sizes = [f"{size / 1e6:.1f} MB" for size in (disk, summary, max(added), statistics.mean(added))]
        met = max(added) <= 2 * statistics.mean(added) + summary
        row(str(ranks), str(files), *sizes[:2], str(most), *sizes[2:], "met" if met else "MISSED")


def review() -> None:
    table("simulated ranks", "the review takes", "trees verified")
    program = str(Path(os.environ["SIMGRID_PROGRAM"]).with_name("speed_review"))
    for ranks in (128, 256, 1024):
        simulate = ["smpirun", "-np", str(ranks), "-platform", str(HERE / "busy-cluster.xml"), "--log=root.thres:error"]
        flags = ["--cfg=smpi/allreduce:rdb", "--cfg=contexts/stack-size:512"]
        figures = run([*simulate, *flags, program, "535", "50"]).figures()["review"]
        assert figures["calls"] == 535
        row(str(ranks), f"{figures['seconds']:.2f} s", str(figures["verified"]))


def exact() -> None:
    program = str(Path(os.environ["SIMGRID_PROGRAM"]).with_name("speed_exact_allreduce"))
    simulate = ["smpirun", "-np", "256", "-platform", str(HERE / "wire-cluster.xml"), "--log=root.thres:error"]
    ours = run([*simulate, program]).figures()
    theirs = [run([*simulate, f"--cfg=smpi/allreduce:{name}", program, "library"]).figures() for name in ("rdb", "rab_rdb")]
    table("bytes, on 256 simulated ranks", "the library's time", "ordinary", "over 40 decades", "1 element in 1000 cancels")
    for size in (name.split()[1] for name in theirs[0]):
        best = min(figures[f"library {size}"]["seconds"] for figures in theirs)
        ratios = [ours[f"{data} {size}"]["seconds"] / best for data in ("ordinary", "wide", "cancelling")]
        row(size, f"{best * 1e6:.0f} µs", *[f"{each:.2f}x" for each in ratios])


def finding() -> None:
    (package,) = BUILD.glob("lib/python3*/site-packages")
    found = run(["env", f"PYTHONPATH={package}", sys.executable, str(HERE / "finder_calls.py")]).figures()
    at_most("calls to find the tree of NumPy's sum of 1000 numbers", found.pop("NumPy's sum, 1000")["calls"], 1000, "")
    for name, figures in found.items():
        at_most(f"{name} leaves, in {figures['calls']} calls", figures["seconds"], 60, " s")


PARTS = {part.__name__: part for part in (replay, sums, forms, commands, collectives, audit, lammps, exact, growth, simgrid, scale, review, finding)}
chosen = sys.argv[2:] or list(PARTS)
if not set(chosen) <= set(PARTS):
    sys.exit(f"choose from: {', '.join(PARTS)}")
table("what", "measured", "target", "")
for part_name in chosen:
    PARTS[part_name]()
