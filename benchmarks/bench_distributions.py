"""Densities, probabilities and quantiles at a million points, against actuar."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks._harness import Measurement, time_python, time_r
from pyactuar.compat import actuar

POINTS = 1_000_000

# Each family's parameters, and which of its functions are elementary.
FAMILIES = {
    "pareto": ({"shape": 2.5, "scale": 3}, "dpq"),
    "pareto1": ({"shape": 2.5, "min": 3}, "dpq"),
    "pareto2": ({"min": 1, "shape": 2.5, "scale": 3}, "dpq"),
    "pareto3": ({"min": 1, "shape": 2.5, "scale": 3}, "dpq"),
    "pareto4": ({"min": 1, "shape1": 2.5, "shape2": 1.5, "scale": 3}, "dpq"),
    "burr": ({"shape1": 2.5, "shape2": 1.5, "scale": 3}, "dpq"),
    "llogis": ({"shape": 2.5, "scale": 3}, "dpq"),
    "paralogis": ({"shape": 2.5, "scale": 3}, "dpq"),
    "invburr": ({"shape1": 2.5, "shape2": 1.5, "scale": 3}, "dpq"),
    "invpareto": ({"shape": 2.5, "scale": 3}, "dpq"),
    "invparalogis": ({"shape": 2.5, "scale": 3}, "dpq"),
    "invweibull": ({"shape": 2.5, "scale": 3}, "dpq"),
    "invexp": ({"scale": 3}, "dpq"),
    "gumbel": ({"alpha": 20, "scale": 3}, "dpq"),
    "fpareto": ({"min": 1, "shape1": 2.5, "shape2": 1.5, "shape3": 1.7, "scale": 3}, "d"),
    "trbeta": ({"shape1": 2.5, "shape2": 1.5, "shape3": 1.7, "scale": 3}, "d"),
    "genpareto": ({"shape1": 2.5, "shape2": 1.5, "scale": 3}, "d"),
    "genbeta": ({"shape1": 2.5, "shape2": 1.5, "shape3": 1.7, "scale": 3}, "d"),
    "trgamma": ({"shape1": 2.5, "shape2": 1.5, "scale": 3}, "d"),
    "invtrgamma": ({"shape1": 2.5, "shape2": 1.5, "scale": 3}, "d"),
    "invgamma": ({"shape": 2.5, "scale": 3}, "d"),
    "lgamma": ({"shapelog": 2.5, "ratelog": 3}, "d"),
    "invgauss": ({"mean": 2, "shape": 3}, "d"),
}
LIMITED_MEANS = {
    "gamma": {"shape": 2.5, "scale": 3},
    "lnorm": {"meanlog": 1, "sdlog": 1.5},
    "weibull": {"shape": 0.7, "scale": 3},
    "pareto": {"shape": 2.5, "scale": 3},
    "burr": {"shape1": 2.5, "shape2": 1.5, "scale": 3},
}


def compare(name: str, points: np.ndarray, params: dict, target: float | None) -> Measurement:
    ours, answer = time_python(partial(getattr(actuar, name), points, **params), repeats=3)
    arguments = ", ".join(f"{key} = {key}" for key in params)
    repeats = 2 if target == 2 else 1
    theirs, expected = time_r(f"actuar::{name}(x, {arguments})", repeats, x=points, **params)
    agree = np.allclose(answer, expected, rtol=1e-8, atol=0)
    return Measurement(f"{name}, {points.size:,} points", "actuar", ours, theirs, target, agree)


def measurements() -> Iterator[Measurement]:
    # R loses digits further out, and the answers are to be compared.
    p = np.random.default_rng(1).uniform(1e-5, 1 - 1e-5, POINTS)
    for suffix, (params, elementary) in FAMILIES.items():
        x = getattr(actuar, f"q{suffix}")(p, **params)
        for prefix, points in (("d", x), ("p", x), ("q", p)):
            yield compare(prefix + suffix, points, params, 2 if prefix in elementary else 1)

    chain = {"prob": np.array([0.6, 0.4]), "rates": np.array([[-3, 1], [0.5, -1]])}
    x = actuar.rphtype(POINTS, **chain, rng=1)
    for name in ("dphtype", "pphtype"):
        yield compare(name, x, chain, 1)

    grid = np.linspace(0, 100, POINTS)
    for suffix, params in LIMITED_MEANS.items():
        yield compare(f"lev{suffix}", grid, params, 1)
