"""Measurements as the tables of docs/speed.md."""

import os
import platform
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from statistics import median

from benchmarks._harness import Measurement
from pyactuar import bridge

LIBRARIES = ("numpy", "scipy", "numba", "gemact", "aggregate", "pyvinecopulib")
HEADER = (
    "| Task | Rival | pyactuar | Rival | Ratio | Target | Met | Answers agree |\n"
    "|---|---|--:|--:|--:|--:|---|---|"
)
INTRODUCTION = """# Speed

This page shows how long pyactuar takes beside R and other libraries, starting with whole scripts.
`make bench` writes it: it times both sides in one run and checks that their answers agree.
The ratio is the rival's time over pyactuar's, so above 1 is faster and below 1 is slower.

A script's time is the mean of three runs, each from the start of its process. Other times are the
best of a few rounds after a warm-up; R is timed inside R, and linear algebra has one thread.
The interpreter matters: one built without profile-guided optimisation, as pyenv's is by default,
runs loops more slowly than a distribution's own. A line that stands for many functions shows their
medians, and names the slowest that miss the target.
`python -m benchmarks calls` runs one section and prints each function."""

SECTIONS = {
    "scripts": (
        "Whole scripts",
        """Each script in `benchmarks/scripts` is written twice, loop for loop, and draws the same
numbers in both languages. Python's time includes loading the libraries that it needs. A script that
spends its time in fits or recursions gains most. A loop of small calls runs at about R's speed;
where you can, hand the function a whole vector instead.""",
    ),
    "calls": (
        "Small calls",
        """Each d, p, q, r, m, lev and mgf function is called in a loop, with a parameter that
changes from call to call, and each side's best of ten passes counts. The first call of a function,
and the first down each of its branches, takes some milliseconds more. The phase-type functions are
timed on a chain of two states. "A parameter for each" is a regression's likelihood.

On 100 values R's quickest functions cost as much as ten or twenty of NumPy's operations, and some
of ours need more than that to keep their digits. Other arguments can be much slower than those
timed here: a count's quantiles with a parameter for each level, and limited moments of an order
beyond the tail index.""",
    ),
    "startup": ("Start-up", ""),
    "distributions": (
        "Continuous families on long vectors",
        """The processor matters: without AVX-512, NumPy's logarithms and powers cost what R's do.
From 200,000 points on, closed forms are shared among up to four threads, so the ratio also depends
on the free cores; R uses one. The threads end with the call, worker processes start none, and
`OMP_NUM_THREADS=1` turns them off. The answers are the same either way.""",
    ),
    "counts": ("Counts on long vectors", ""),
    "seeded": (
        "Seeded draws",
        """These are R's own numbers, after `set_seed`. The `fast` extra is installed, except in the
rows that say otherwise; it matters only where [a loop makes the draws](seeds.md#speed).""",
    ),
}
"""The sections that open the page, with their titles and remarks."""

_NAMED = 6


def is_met(row: Measurement) -> bool:
    return row.target is None or row.ratio >= row.target


def line(row: Measurement) -> str:
    met = "" if row.target is None else "yes" if is_met(row) else "**no**"
    return _cells(row.task, [row], met)


def lines(rows: list[Measurement]) -> Iterator[str]:
    """A line for each row, or for each group of rows."""
    groups: dict[object, list[Measurement]] = {}
    for position, row in enumerate(rows):
        groups.setdefault(row.group or position, []).append(row)
    for first, *rest in groups.values():
        yield _summary([first, *rest]) if rest else line(first)


def section(subject: str, rows: list[Measurement], notes: list[str]) -> str:
    title, remark = SECTIONS.get(subject, (subject.replace("_", " ").capitalize(), ""))
    table = "\n".join([HEADER, *lines(rows)]) if rows else ""
    parts = [f"## {title}", remark, table, *(f"Not measured: {note}." for note in notes)]
    return "\n\n".join(filter(None, parts))


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    described = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    names = [entry.partition(":")[2].strip() for entry in described if "model name" in entry]
    versions = [f"Python {platform.python_version()} ({_build()})"]
    for name in LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions.append(f"{name} {metadata.version(name)}")
    versions += [f"{part.component} {part.version}" for part in bridge.status() if not part.problem]
    processor = names[0] if names else platform.machine()
    return f"Measured on {os.cpu_count()} cores of {processor}, with {', '.join(versions)}."


def _build() -> str:
    return "the system's own" if sys.base_prefix == "/usr" else "not the system's"


def _summary(rows: list[Measurement]) -> str:
    missed = sorted((row for row in rows if not is_met(row)), key=lambda row: row.ratio)
    met = f"{len(rows) - len(missed)} of {len(rows)}"
    if missed:
        met = f"**{met}**; slowest " + ", ".join(f"{r.task} {r.ratio:.2g}" for r in missed[:_NAMED])
    return _cells(rows[0].group, rows, met)


def _cells(task: str, rows: list[Measurement], met: str) -> str:
    first = rows[0]
    ours, theirs, ratio = map(
        median, zip(*((r.ours, r.theirs, r.ratio) for r in rows), strict=True)
    )
    differing = [row.task for row in rows if not row.answers_agree]
    agree = f"**no**: {', '.join(differing[:_NAMED])}" if differing else "yes"
    target = "" if first.target is None else f"{first.target:.3g}"
    times = f"{ours:.4g} {first.unit} | {theirs:.4g} {first.unit} | {ratio:.2f}"
    return f"| {task} | {first.rival} | {times} | {target} | {met} | {agree} |"
