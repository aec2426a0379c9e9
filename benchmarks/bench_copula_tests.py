"""Cross-validation and the resampling tests against R's copula package, in processor time."""

import time
import tracemalloc
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from benchmarks._harness import Measurement
from pyactuar import bridge
from pyactuar.compat import copula
from pyactuar.copulas import Gumbel

# With the default of 1,000 replicates, R needs minutes for most of these.
REPLICATES = 20
MORE_REPLICATES = {"exchTest": 500, "radSymTest": 100}
MULTIPLIERS = ("exchTest", "exchEVTest", "evTestC", "evTestA")
TESTS: dict[str, tuple[str, Callable[[Any, int], Any]]] = {
    "exchTest": ("exchTest(x, N)$statistic", lambda x, n: copula.exchTest(x, n).statistic),
    "exchEVTest": ("exchEVTest(x, N)$statistic", lambda x, n: copula.exchEVTest(x, n).statistic),
    "radSymTest": ("radSymTest(x, N)$statistic", lambda x, n: copula.radSymTest(x, n).statistic),
    "evTestC": ("evTestC(x, N)$statistic", lambda x, n: copula.evTestC(x, n).statistic),
    "evTestA": ("evTestA(x, N, 'Cn')$statistic", lambda x, n: copula.evTestA(x, n, "Cn").statistic),
    "evTestK": ("evTestK(x)$statistic", lambda x, n: copula.evTestK(x).statistic),
    "gofEVCopula": (
        "gofEVCopula(copula::gumbelCopula(), x, N)$statistic",
        lambda x, n: copula.gofEVCopula(copula.gumbelCopula(), x, n).statistic,
    ),
    "indepTest": (
        "indepTest(x, copula::indepTestSim(nrow(x), 2, N = N))$global.statistic",
        lambda x, n: copula.indepTest(x, copula.indepTestSim(len(x), 2, N=n)).global_statistic,
    ),
}


def measurements() -> Iterator[Measurement]:
    yield from map(_memory, TESTS)
    if any(
        state.problem for state in bridge.status() if state.component in ("R", "rpy2", "copula")
    ):
        return
    x = Gumbel(2).rvs(1000, rng=1)
    yield _compared(
        "xvCopula, Gumbel, 200 pairs left out in turn",
        "xvCopula(copula::gumbelCopula(), x)",
        lambda x, n: copula.xvCopula(copula.gumbelCopula(), x),
        x[:200],
        30,
    )
    for name, (code, run) in TESTS.items():
        count = MORE_REPLICATES.get(name, REPLICATES)
        yield _compared(f"{name}, 1,000 pairs, {count} replicates", code, run, x, 1, count)


def _compared(task: str, code: str, run: Any, x: Any, target: float, count: int = 0) -> Measurement:
    run(x[:50], 2)
    start = time.process_time()
    answer = float(run(x, count))
    ours = time.process_time() - start
    theirs, expected = bridge.r_callable(f"""function(x, N) {{
        loadNamespace("copula")
        spent <- system.time(value <- suppressWarnings(copula::{code}))
        unname(c(sum(spent[1:2]), value))
    }}""")(x, count)
    return Measurement(
        task, "R", ours, theirs, target, bool(np.isclose(answer, expected, rtol=1e-3))
    )


def _memory(name: str, pairs: int = 10_000) -> Measurement:
    """The most that a test allocates at once. More replicates than one chunk take no more."""
    x = Gumbel(2).rvs(pairs, rng=1)
    TESTS[name][1](x[:50], 2)
    tracemalloc.start()
    TESTS[name][1](x, 500 if name in MULTIPLIERS else 50)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    task, table = f"{name}, peak memory at {pairs:,} pairs", 8 * pairs**2
    return Measurement(
        task, "one table of all pairs of rows", peak / 1e6, table / 1e6, None, True, "MB"
    )
