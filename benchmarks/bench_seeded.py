"""Draws after ``set_seed``, against R's own. The answers must be the same numbers."""

import sys
from unittest.mock import patch

import numpy as np

from benchmarks._harness import Measurement, time_process, time_python, time_r
from pyactuar.compat import actuar, evd, stats

DRAWS = 1_000_000
TURNS, ROUNDS = 20_000, 3
# The target is R's time where the method is inversion, and ten times it where it is rejection.
INVERSION = [
    (stats.runif,), (stats.rnorm,), (stats.rlnorm, 7, 1.2), (stats.rweibull, 0.7, 100),
    (stats.rlogis,), (stats.rcauchy,), (stats.rpois, 3), (stats.rbinom, 10, 0.3),
    (stats.rhyper, 10, 20, 9), (actuar.rpareto, 2.5, 100), (actuar.rburr, 2, 1.5),
    (actuar.rztpois, 2), (actuar.rlogarithmic, 0.8), (evd.rgpd, 0, 1, 0.3),
]  # fmt: skip
REJECTION = [
    (stats.rexp,), (stats.rgamma, 0.5), (stats.rgamma, 1.2), (stats.rgamma, 20),
    (stats.rbeta, 2, 3), (stats.rbeta, 0.5, 3), (stats.rt, 4), (stats.rpois, 12),
    (stats.rpois, 500), (stats.rbinom, 100, 0.4), (stats.rbinom, 1000, 0.3), (stats.rgeom, 0.2),
    (stats.rnbinom, 2, 0.3), (stats.rnbinom, 5, 0.1), (stats.rhyper, 100, 200, 90),
    (actuar.rinvgauss, 2, 4), (actuar.rpig, 2, 4), (actuar.rzmpois, 2, 0.3), (evd.rgev, 0, 1, 0.3),
]  # fmt: skip
# Each draw has parameters of its own, made from a uniform, as the policies of a portfolio do.
VARYING = [
    (stats.rpois, "means up to 9", lambda u: {"lambda_": 9 * u}, 1.0),
    (stats.rpois, "means up to 30", lambda u: {"lambda_": 30 * u}, 0.1),
    (stats.rbinom, "probabilities, size 1", lambda u: {"size": 1, "prob": u}, 1.0),
    (stats.rbinom, "sizes up to 500", lambda u: {"size": np.floor(500 * u), "prob": 0.2}, 0.1),
    (stats.rnbinom, "means up to 1", lambda u: {"size": 2, "mu": u}, 0.1),
    (stats.rnbinom, "sizes up to 5", lambda u: {"size": 5 * u, "prob": 0.5}, 0.1),
    (stats.rgamma, "shapes from 1 to 20", lambda u: {"shape": 1 + 19 * u}, 0.1),
    (stats.rbeta, "shapes from 1 to 5", lambda u: {"shape1": 1 + 4 * u, "shape2": 3}, 0.1),
    (stats.rhyper, "urns", lambda u: {"m": 100, "n": 200, "k": np.floor(200 * u)}, 0.1),
    (actuar.rzmpois, "means up to 6", lambda u: {"lambda_": 1 + 5 * u, "p0": 0.1}, 0.1),
    (actuar.rlogarithmic, "probabilities", lambda u: {"prob": 0.8 * u}, 1.0),
]
CHAIN = {"prob": np.array([0.6, 0.4]), "rates": np.array([[-3, 1], [0.5, -1]])}
FIRST_CALL = (
    "from pyactuar.compat import stats; stats.set_seed(1); u = stats.runif(10**6); "
    "from time import perf_counter as now; start = now(); "
    "draws = stats.rnbinom(10**6, 5 * u, 0.5); print(now() - start, draws.sum())"
)


def measurements():
    for target, cases in ((1.0, INVERSION), (0.1, REJECTION)):
        for function, *parameters in cases:
            yield _bulk(function, [DRAWS, *parameters], target)
    yield _bulk(stats.sample_int, [1000, DRAWS, True], 0.1)
    yield _bulk(stats.sample_int, [DRAWS], 0.1)
    yield _bulk(stats.sample_int, [4, DRAWS, True, [1, 2, 3, 4]], 1.0)
    yield _bulk(stats.sample_int, [300, DRAWS, True, list(range(300))], 0.1)
    yield _bulk(stats.rmultinom, [DRAWS, 1000, [1, 2, 3]], 0.1)
    yield _bulk(stats.rchisq, [DRAWS, 4, 6], 0.1)
    yield _varying(actuar.rphtype, "lifetimes of one chain", CHAIN, 0.1)
    u = np.random.default_rng(0).random(DRAWS)
    for function, task, parameters, target in VARYING:
        yield _varying(function, task, parameters(u), target)
    yield _first_call()
    with patch("pyactuar.compat._random._compiled.FEWEST_COMPILED", np.inf):
        for function, task, parameters, target in VARYING:
            if target < 1:
                yield _varying(function, f"{task}, without Numba", parameters(u), None, rounds=1)
    yield _timed(
        "a loop of rpois(1), rlnorm(k), rexp(1) and runif(1)",
        lambda: [
            stats.rlnorm(stats.rpois(1, 4)[0], 1, 1).sum() + stats.rexp(1, 2)[0] + stats.runif(1)[0]
            for _ in range(TURNS)
        ],
        f"replicate({TURNS}, sum(rlnorm(rpois(1, 4), 1, 1)) + rexp(1, 2) + runif(1))",
        None,
    )


def _first_call():
    """A new process must load Numba, and the machine code that the rows above left on disk."""
    ours, total = map(float, time_process(sys.executable, "-c", FIRST_CALL)[1].split())
    theirs, expected = time_r("set.seed(1); sum(rnbinom(1e6, 5 * runif(1e6), 0.5))")
    task = "seeded rnbinom, 1e6 sizes up to 5, as the first such call"
    return Measurement(task, "R", ours, theirs, None, total == expected)


def _bulk(function, arguments, target):
    listed = [f"c{tuple(a)}" if isinstance(a, list) else str(a).upper() for a in arguments]
    code = f"{function.declaration.r}({', '.join(listed)})"
    task = code.partition("::")[2].replace(str(DRAWS), "1e6")
    task = task if len(task) < 50 else task.partition("c(")[0] + "weights)"
    return _timed(task, lambda: function(*arguments), code, target)


def _varying(function, task, named, target, rounds=ROUNDS):
    listed = ", ".join(f"{name.rstrip('_')} = {name.rstrip('_')}" for name in named)
    code = f"{function.declaration.r}({DRAWS}, {listed})"
    data = {name.rstrip("_"): value for name, value in named.items()}
    task = f"{function.__name__}, 1e6 {task}"
    return _timed(task, lambda: function(DRAWS, **named), code, target, rounds, **data)


def _timed(task, draw, code, target, rounds=ROUNDS, **data):
    def seeded():
        stats.set_seed(1)
        return draw()

    ours, theirs = np.inf, np.inf
    for _ in range(rounds):  # in turns, so that a busy spell of the machine slows both
        seconds, answer = time_python(seeded, repeats=1)
        stats.set_seed(None)
        in_r, expected = time_r(f"set.seed(1); {code}", repeats=2, **data)
        ours, theirs = min(ours, seconds), min(theirs, in_r)
    agree = np.allclose(answer, expected, rtol=1e-9, atol=1e-9)
    return Measurement(f"seeded {task}", "R", ours, theirs, target, agree)
