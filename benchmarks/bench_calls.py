"""One small call of every family's functions in a loop, with parameters that change each time."""

import inspect
from collections.abc import Iterator
from functools import partial
from statistics import median
from typing import Any

import numpy as np

from benchmarks._calls import Case, cases
from benchmarks._harness import Measurement, time_python, time_r
from pyactuar.compat import actuar
from pyactuar.distributions import Burr, Gamma, Lognormal, Pareto, Weibull

CALLS, ROUNDS, PASSES = 200, 3, 10
Timing = tuple[float, float, bool]
"""Seconds a call here and in R, and whether the last answers agree."""
IN_LOGS = {"d": "log=True, ", "p": "lower_tail=False, log_p=True, "}


def compare(case: Case, size: int, options: str = "", by_value: bool = False) -> Timing:
    """With ``by_value``, the moving parameter is a vector, as in a regression."""
    calls = CALLS if size == 1 else CALLS // 10
    points = case.points(calls if size == 1 else size)
    if case.prefix == "r":
        firsts: Any = [size] * calls
    else:
        firsts = points.tolist() if size == 1 else [points] * calls
    # The last parameter that need not be whole moves by up to 2%.
    moving = [*case.params][:1]
    moving += [k for k, v in case.params.items() if type(v) is float and k != "min"]
    key, usual = moving[-1], case.params[moving[-1]]
    values = usual * (1 + np.linspace(0, 0.02 * (type(usual) is float), calls))
    fixed = "".join(f"{k}={v}, " for k, v in case.params.items() if k != key)
    fixed += "order=1, " * (case.prefix == "lev") + options
    factors, scaled = 1 + np.linspace(0, 0.02 * (type(usual) is float), size), " * w" * by_value

    loop = f"lambda: [f(x, {fixed}{key}=v{scaled}) for x, v in pairs][-1]"
    pairs = list(zip(firsts, values.tolist(), strict=True))
    scope = {"f": case.function, "pairs": pairs, "w": factors}
    ours, answer = time_python(eval(loop, scope), repeats=ROUNDS)

    fixed += "interval=c(-50, 99), " * (case.name == "qgumbelx")
    first = str(size) if case.prefix == "r" else "x[i]" if size == 1 else "x"
    call = f"f({first}, {fixed}{key}=v[i]{scaled})".replace("lambda_", "lambda").replace("_", ".")
    call = call.replace("True", "TRUE").replace("False", "FALSE")
    code = f"f <- {case.package}::{case.name}; for (i in seq_along(v)) y <- {call}; y"
    theirs, expected = time_r(code, repeats=ROUNDS, x=points, v=values, w=factors)
    # R's root search stops early, and unseeded draws can only be counted.
    error = 1e-3 if case.name == "qgumbelx" else 0
    if case.prefix == "r":
        return ours / calls, theirs / calls, np.size(answer) == np.size(expected)
    return ours / calls, theirs / calls, np.allclose(answer, expected, rtol=1e-6, atol=error)


def phase_type(size: int) -> Iterator[tuple[str, Timing]]:
    """:func:`compare` for the functions whose parameters are a vector and a matrix."""
    calls = CALLS if size == 1 else CALLS // 10
    prob, rates = np.array([0.6, 0.4]), np.array([[-3, 1], [0.5, -1]])
    factors = 1 + np.linspace(0, 0.02, calls)
    points = actuar.rphtype(calls if size == 1 else size, prob, rates, rng=1)
    firsts = {"d": "x[i]", "p": "x[i]", "r": "1", "m": "1", "mgf": "0.1"}
    names = {"x": points.tolist() if size == 1 else points, "prob": prob, "rates": rates}
    for prefix, first in (firsts if size == 1 else {"d": "x", "p": "x", "r": str(size)}).items():
        name, call = f"{prefix}phtype", f"f({first}, prob, v[i] * rates)"
        loop = f"lambda: [{call} for i in range({calls})][-1]"
        scope = names | {"f": getattr(actuar, name), "v": factors.tolist()}
        ours, answer = time_python(eval(loop, scope), repeats=ROUNDS)
        code = f"f <- actuar::{name}; for (i in seq_along(v)) y <- {call}; y"
        theirs, expected = time_r(code, repeats=ROUNDS, x=points, v=factors, prob=prob, rates=rates)
        same_size = np.size(answer) == np.size(expected)
        agree = same_size and (prefix == "r" or np.allclose(answer, expected, rtol=1e-6, atol=0))
        yield name, (ours / calls, theirs / calls, agree)


def named_cases() -> Iterator[tuple[str, Case]]:
    for case in cases():
        # R's mgfgumbel gives NaN, and spends its time on the warning.
        if case.name != "mgfgumbel":
            is_repeated = case.package == "evd" and hasattr(actuar, case.name)
            yield "evd::" * is_repeated + case.name, case


def plain(size: int) -> Iterator[tuple[str, Timing]]:
    for name, case in named_cases():
        # A likelihood has many losses in a call, but not many orders of moments.
        if size == 1 or case.prefix not in ("m", "mgf"):
            yield name, compare(case, size)
    yield from phase_type(size)


def with_options() -> Iterator[tuple[str, Timing]]:
    for name, case in named_cases():
        accepted = inspect.signature(case.function).parameters
        if case.prefix in IN_LOGS and {"log", "log_p"} & set(accepted):
            yield f"{name} in logs", compare(case, 1, IN_LOGS[case.prefix])
        if "ncp" in accepted and case.prefix in ("d", "p", "q"):
            yield f"{name} with ncp", compare(case, 1, "ncp=1.5, ")


def by_value() -> Iterator[tuple[str, Timing]]:
    for name, case in named_cases():
        can_vary = any(type(value) is float for value in case.params.values())
        if case.prefix == "d" and can_vary and case.package != "evd":  # evd takes one shape
            yield name, compare(case, 100, IN_LOGS["d"], by_value=True)


SWEEPS = {
    "One value": (partial(plain, 1), 0.1, 1 / 3),
    "One value, in logs or with ncp": (with_options, 0.1, 1 / 3),
    "100 values": (partial(plain, 100), 1 / 2, 1 / 2),
    "100 log-densities, a parameter for each": (by_value, 1 / 2, 1 / 2),
}
"""The calls, and the least ratio for each function and for the median."""


def against_r() -> Iterator[Measurement]:
    for label, (sweep, each, middle) in SWEEPS.items():
        # Each side's best comes from passes far apart, which one busy spell cannot all spoil.
        passes = [dict(sweep()) for _ in range(PASSES)]
        timed = {name: zip(*(own[name] for own in passes), strict=True) for name in passes[0]}
        group = f"{label}, every family"
        rows = [
            Measurement(name, "R", 1e6 * min(ours), 1e6 * min(r), each, all(agree), "µs", group)
            for name, (ours, r, agree) in timed.items()
        ]
        yield from rows
        ratio, agree = median(row.ratio for row in rows), all(row.answers_agree for row in rows)
        yield Measurement(f"{label}, the median function", "R", 1 / ratio, 1, middle, agree, "×")


def native() -> Iterator[Measurement]:
    values = np.linspace(1, 2, CALLS).tolist()
    for family in (Burr, Gamma, Lognormal, Pareto, Weibull):
        law = family(2.5, 1.5)
        tasks = {
            "building": lambda v, family=family: family(v, 1.5),
            "logpdf": law.logpdf,
            "cdf": law.cdf,
            "ppf": lambda v, law=law: law.ppf(v / 3),
        }
        agree = bool(np.isclose(law.cdf(law.ppf(0.3)), 0.3, rtol=1e-12))
        for name, task in tasks.items():
            seconds, _ = time_python(lambda task=task: [*map(task, values)])
            yield Measurement(
                f"{family.__name__} {name}",
                "a limit",
                1e6 * seconds / CALLS,
                5,
                1,
                agree,
                "µs",
                "Native methods on one value, and building a family",
            )


def measurements() -> Iterator[Measurement]:
    yield from native()
    yield from against_r()
