"""Drawing cases with Hypothesis until one disagrees."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import hypothesis
from hypothesis.strategies import SearchStrategy

from pyactuar.validate._comparison import Comparison, Verdict

# Hypothesis always begins with the simplest case, which says little if it is one of a few.
_FEW = 20


class _Disagreement(Exception):
    pass


def draw(
    cases: SearchStrategy[Any],
    count: int,
    seed: int,
    run: Callable[[Any], list[Comparison]],
    shrink: bool = True,
) -> list[Comparison]:
    """The worst of each group of like comparisons, then the disagreements of the smallest case."""
    groups: dict[Any, Comparison] = {}
    failed: list[Comparison] = []
    to_skip = int(count < _FEW)

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=count + to_skip,
        database=None,
        deadline=None,
        derandomize=False,
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        phases=[hypothesis.Phase.generate, *[hypothesis.Phase.shrink] * shrink],
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(cases)
    def attempt(case: Any) -> None:
        nonlocal to_skip
        if to_skip:
            to_skip -= 1
            return
        rows = run(case)
        if wrong := [row for row in rows if row.verdict is Verdict.DISAGREES]:
            failed[:] = wrong
            raise _Disagreement
        for row in [] if failed else rows:
            _tally(groups, row)

    try:
        attempt()
    except (_Disagreement, hypothesis.errors.Flaky):
        if not failed:
            raise
    return [*groups.values(), *failed]


def _tally(groups: dict[Any, Comparison], row: Comparison) -> None:
    digits = None if row.digits is None else int(row.digits)
    reason = row.note if row.verdict is Verdict.NOT_RUN else row.known_difference
    key = (row.function, row.verdict, row.source, row.tolerance_reason, digits, reason)
    if kept := groups.get(key):
        worst = max(kept, row, key=lambda candidate: candidate.error or 0)
        row = replace(worst, count=kept.count + 1)
    groups[key] = row
