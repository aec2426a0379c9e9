"""Ruin curves and credibility premiums against actuar."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks._harness import Measurement, time_python, time_r
from pyactuar.compat import actuar
from pyactuar.distributions import Pareto
from pyactuar.ruin import Surplus

_BEEKMAN = """
  bound <- function(method) {
    f <- actuar::discretize(actuar::ppareto(x, 4, 4), 0, 100, 0.01, method = method)
    1 - suppressWarnings(actuar::aggregateDist("recursive", "geometric", f, prob = 1 / 6,
                                               x.scale = 0.01, maxit = 10000))(u)
  }
  cbind(bound("upper"), bound("lower"))"""


def measurements() -> Iterator[Measurement]:
    u = np.linspace(0, 50, 10_000)
    ours, psi = time_python(
        lambda: actuar.ruin("E", {"shape": 10, "rate": 10}, "E", {"shape": 3, "rate": 2.5})(u)
    )
    theirs, expected = time_r(
        'actuar::ruin("E", list(shape = 10, rate = 10), "E", list(shape = 3, rate = 2.5))(u)', u=u
    )
    agree = np.allclose(psi, expected, rtol=1e-4, atol=0)
    yield Measurement("Erlang ruin curve, 10,000 points", "actuar", ours, theirs, None, agree)

    u = np.arange(5.005, 96, 5)
    ours, psi = time_python(lambda: Surplus.from_loading(Pareto(5, 4), 0.2).ruin_probability(u))
    theirs, bounds = time_r(_BEEKMAN, u=u)
    agree = bool(((bounds[:, 0] < psi) & (psi < bounds[:, 1])).all())
    task = "Pareto ruin curve to 9 digits, against bounds with 2"
    yield Measurement(task, "actuar", ours, theirs, None, agree)

    rng, size = np.random.default_rng(1), 50_000
    sector = rng.integers(100, size=size)
    ratios = rng.gamma(5, rng.gamma(9, 1 + sector / 100)[:, None], (size, 10))
    data = pd.DataFrame(ratios).add_prefix("r").assign(sector=sector, id=range(size))
    formula = "~sector + sector:id"
    ours, premiums = time_python(lambda: actuar.predict(actuar.cm(formula, data, "r0:r9"))["id"])
    theirs, expected = time_r(f"predict(actuar::cm({formula}, d, r0:r9))$id", repeats=1, d=data)
    agree = np.allclose(premiums, expected, rtol=1e-10, atol=0)
    yield Measurement("Hierarchical cm, 50,000 contracts", "actuar", ours, theirs, None, agree)
