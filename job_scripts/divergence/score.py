"""Asks `roundtree diff` about each pair of validate_divergence.sh, and prints the table and the counts."""

import argparse
import json
import re
import subprocess
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

CALLS_AROUND_BUG = 10
UNIT_ROUNDOFF = 2.0**-53
VISIBLE_RATIO = 100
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
# Verdicts, by the pair's name and ranks, and then by the column.
Table = dict[tuple[str, str], dict[str, list[str]]]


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


def ask_diff(audits: Path, name: str, with_yardstick: bool) -> dict[str, Any]:
    command = ["roundtree", "diff", f"{name}.a.json", f"{name}.b.json", "--json", "-"]
    if with_yardstick:
        command += [f"--yardstick={run.name}" for run in sorted(audits.glob(f"{name}.noise*.json"))]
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


@dataclass(frozen=True)
class Bug:
    """A planted pair, measured without `diff`."""

    reference: Sums
    since_bug: Sums
    ratio: float


def measure_bug(audits: Path, name: str) -> Bug:
    reference, planted, twin = (read_sums(audits / f"{name}.{run}.json") for run in ("a", "b", "twin"))
    since_bug = sums_since_bug(planted, twin)
    return Bug(reference, since_bug, ratio_to_yardstick(reference, since_bug, twin))


def print_ratios(audits: Path, pairs: list[list[str]]) -> None:
    for name, _, _ in pairs:
        ratio = measure_bug(audits, name).ratio
        print(f"{name}: {short(ratio)} yardsticks" + (f", under {VISIBLE_RATIO}" if ratio < VISIBLE_RATIO else ""))


def mark(verdict: str, is_right: bool) -> str:
    return verdict if is_right else f"**{verdict}, wrong**"


def score_healthy(audits: Path, pairs: list[list[str]], table: Table, with_yardstick: bool) -> int:
    right = 0
    for name, a, b in pairs:
        kind = ask_diff(audits, name, with_yardstick)["kind"]
        is_right = kind in ("same", "rounding")
        right += is_right
        table[name, describe_runs(a, b)]["healthy"].append(mark(f"`{kind}`", is_right))
    return right


def score_planted(audits: Path, pairs: list[list[str]], table: Table, with_yardstick: bool) -> tuple[int, int]:
    """Returns how many are right, and how many glaring bugs were called rounding."""
    right = missed = 0
    for name, a, b in pairs:
        bug = measure_bug(audits, name)
        if not bug.since_bug:
            raise SystemExit(f"the bug of {name} changed no sum")
        divergence = ask_diff(audits, name, with_yardstick)
        kind = divergence["kind"]
        is_too_soon = kind == "beyond-rounding" and not is_since_bug(divergence, bug.reference, bug.since_bug)
        is_right = kind == "beyond-rounding" and not is_too_soon
        right += is_right
        missed += kind in ("same", "rounding") and bug.ratio >= GLARING_RATIO
        verdict = mark(f"`{kind}`" + (" before the bug" if is_too_soon else ""), is_right)
        twin, when, size = re.split("-(early|late)-", name)
        table[twin, describe_runs(a, b)][when].append(f"{size} ({short(bug.ratio)}): {verdict}")
    return right, missed


def print_table(table: Table) -> None:
    print_header("pair", "ranks", "healthy", "early bug (yardsticks)", "late bug (yardsticks)")
    for pair, cells in table.items():
        print_row(*pair, *("; ".join(cells[column]) for column in ("healthy", "early", "late")))
    print()


def print_scores(audits: Path, healthy: list[list[str]], planted: list[list[str]], with_yardstick: bool) -> None:
    table: Table = defaultdict(lambda: defaultdict(list))
    healthy_right = score_healthy(audits, healthy, table, with_yardstick)
    planted_right, missed = score_planted(audits, planted, table, with_yardstick)
    print_table(table)
    print(f"Right: {healthy_right + planted_right} of {len(healthy) + len(planted)};", end=" ")
    print(f"{healthy_right} of {len(healthy)} healthy pairs, and {planted_right} of {len(planted)} planted bugs.")
    print(f"Bugs of {GLARING_RATIO} yardsticks or more that were called rounding: {missed}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("audits", type=Path)
    parser.add_argument("--ratios", action="store_true", help="print each bug's size in yardsticks, and no verdict")
    for flag in ("--healthy", "--planted"):
        parser.add_argument(flag, nargs=3, action="append", default=[], metavar=("NAME", "RUN_A", "RUN_B"))
    arguments = parser.parse_args()
    if arguments.ratios:
        print_ratios(arguments.audits, arguments.planted)
        return
    for with_yardstick in (True, False):
        print("With --yardstick:" if with_yardstick else "\nWithout:", end="\n\n")
        print_scores(arguments.audits, arguments.healthy, arguments.planted, with_yardstick)


if __name__ == "__main__":
    main()
