"""Asks `roundtree diff` about each pair of validate_divergence.sh, and prints the tables and the counts."""

import argparse
import json
import subprocess
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

CALLS_AROUND_BUG = 10
UNIT_ROUNDOFF = 2.0**-53
GLARING_RATIO = 1000
# LAMMPS sums its timings and its memory here, so these sites differ with or without a bug.
COST_SITES = ("LAMMPS_NS::Finish::", "LAMMPS_NS::Output::memory_usage")


@dataclass(frozen=True)
class Sum:
    """One line of a site's `call_digests`."""

    site: str
    nanoseconds: int
    size: float
    high: float
    low: float

    def distance(self, other: "Sum") -> float:
        size = max(self.size, other.size)
        return abs((self.high - other.high) + (self.low - other.low)) / size if size else 0.0


# By the site's path and the call.
Sums = dict[tuple[str, int], Sum]


def read_sums(audit: Path) -> Sums:
    """The sampled sums on communicators that rank 0 leads, in the order of the run."""
    sums: Sums = {}
    for site in json.loads(audit.read_text())["results"]:
        if any(function in site["name"] for function in COST_SITES):
            continue
        for fields in map(str.split, site.get("call_digests", [])):
            if fields[9] == "0":
                size, high, low = map(float, fields[10:13])
                sums[site["path"], int(fields[0])] = Sum(site["name"], int(fields[1]), size, high, low)
    return dict(sorted(sums.items(), key=lambda item: item[1].nanoseconds))


def sums_since_bug(planted: Sums, twin: Sums) -> Sums:
    """The runs are reproducible, so the bug starts at the first sum that is not its twin's."""
    for key, first in planted.items():
        if key in twin and first.distance(twin[key]) > 0:
            return {key: later for key, later in planted.items() if later.nanoseconds >= first.nanoseconds}
    return {}


def ratio_to_yardstick(reference: Sums, since_bug: Sums, twin: Sums) -> float:
    """Over each site's next calls, the planted pair's largest difference over its twin's; the largest of all sites."""
    calls = defaultdict(list)
    for key in since_bug:
        if key in reference and key in twin:
            calls[key[0]].append(key)

    def largest_difference(run: Sums, keys: list[tuple[str, int]]) -> float:
        return max(UNIT_ROUNDOFF, *(run[key].distance(reference[key]) for key in keys[:CALLS_AROUND_BUG]))

    return max((largest_difference(since_bug, keys) / largest_difference(twin, keys) for keys in calls.values()), default=1.0)


def is_since_bug(divergence: dict[str, Any], reference: Sums, since_bug: Sums) -> bool:
    """Whether the call that `diff` names is one that run B made with the bug in it."""
    return any(
        (reference[key].site, key[1]) == (divergence.get("name"), divergence.get("call"))
        for key in since_bug
        if key in reference
    )


def ask_diff(audits: Path, name: str) -> dict[str, Any]:
    command = ["roundtree", "diff", f"{name}.a.json", f"{name}.b.json", "--json", "-"]
    done = subprocess.run(command, cwd=audits, stdout=subprocess.PIPE, check=False)
    if done.returncode not in (0, 1):
        raise SystemExit(f"roundtree diff failed on {name}")
    divergence: dict[str, Any] = json.loads(done.stdout)["divergence"]
    return divergence


def short(number: float) -> str:
    return f"{number:.0f}" if 1 <= number < 1000 else f"{number:.0e}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")


def print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|")


def print_header(*cells: str) -> None:
    print_row(*cells)
    print_row(*["---"] * len(cells))


def describe_runs(a: str, b: str) -> str:
    ranks, _, replacement = b.partition(",")
    return f"{ranks}, plain and `{replacement}`" if replacement else f"{a} and {b}"


def score_healthy(audits: Path, pairs: list[list[str]]) -> int:
    print_header("healthy pair", "ranks", "verdict", "right")
    right = 0
    for name, a, b in pairs:
        kind = ask_diff(audits, name)["kind"]
        is_right = kind in ("same", "rounding")
        right += is_right
        print_row(name, describe_runs(a, b), f"`{kind}`", "yes" if is_right else "**no**")
    print()
    return right


def score_planted(audits: Path, pairs: list[list[str]]) -> tuple[int, int]:
    """Returns how many are right, and how many glaring bugs were called rounding."""
    print_header("planted bug", "ranks", "bug over yardstick", "verdict", "right")
    right = missed = 0
    for name, a, b in pairs:
        reference, planted, twin = (read_sums(audits / f"{name}.{run}.json") for run in ("a", "b", "twin"))
        since_bug = sums_since_bug(planted, twin)
        if not since_bug:
            raise SystemExit(f"the bug of {name} changed no sum")
        ratio = ratio_to_yardstick(reference, since_bug, twin)
        divergence = ask_diff(audits, name)
        kind = divergence["kind"]
        is_too_soon = kind == "beyond-rounding" and not is_since_bug(divergence, reference, since_bug)
        is_right = kind == "beyond-rounding" and not is_too_soon
        right += is_right
        missed += kind in ("same", "rounding") and ratio >= GLARING_RATIO
        verdict = f"`{kind}`" + (", before the bug" if is_too_soon else "")
        print_row(name, describe_runs(a, b), short(ratio), verdict, "yes" if is_right else "**no**")
    print()
    return right, missed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("audits", type=Path)
    for flag in ("--healthy", "--planted"):
        parser.add_argument(flag, nargs=3, action="append", default=[], metavar=("NAME", "RUN_A", "RUN_B"))
    arguments = parser.parse_args()
    healthy, planted = len(arguments.healthy), len(arguments.planted)
    healthy_right = score_healthy(arguments.audits, arguments.healthy)
    planted_right, missed = score_planted(arguments.audits, arguments.planted)
    print(f"Right: {healthy_right + planted_right} of {healthy + planted};", end=" ")
    print(f"{healthy_right} of {healthy} healthy pairs, and {planted_right} of {planted} planted bugs.")
    print(f"Bugs of {GLARING_RATIO} yardsticks or more that were called rounding: {missed}.")


if __name__ == "__main__":
    main()
