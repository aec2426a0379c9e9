"""Exposure rating, Pareto tools and event tables, against R and closed forms."""

from typing import Any

import mpmath as mp
import numpy as np
from hypothesis import assume

from pyactuar import reinsurance
from pyactuar.compat._internal import r_function
from pyactuar.distributions import MBBEFD, Exponential, PiecewisePareto, Uniform
from pyactuar.reinsurance import EventTable, ExcessOfLoss, RiskProfile
from pyactuar.validate._check import check, expect, expect_each
from pyactuar.validate._strategies import log_uniform, seeds, uniform, units
from pyactuar.validate._tolerance import Close

_CLOSED = Close(1e-9, reason="A closed form or a high-precision integral.")
_TABULATED = Close(2e-5, reason="The events' losses are interpolated, and added on a lattice.")


@r_function("reference")
def pricing_mbbefd(x: float, b: float, g: float) -> Any:
    curve = MBBEFD(b, g)
    return np.array([curve.sf(x), curve.exposure_curve(x), curve.mean()])


@check(
    "pricing",
    {"x": uniform(0.001, 0.999), "b": log_uniform(0.01, 30), "g": log_uniform(1.1, 1000)},
    covers=["reference.pricing_mbbefd", "distributions.MBBEFD"],
    share=0.3,
)
def mbbefd(x: float, b: float, g: float) -> None:
    assume(abs(b - 1) > 1e-3)  # where the textbook formula cancels
    pricing_mbbefd(x, b, g)
    curve, c = MBBEFD(b, g), 5 * x
    pairs = {
        "support": (np.array(curve.support()), np.array([0.0, 1.0])),
        "swiss_re": (MBBEFD.swiss_re(c).pmf(1), np.exp(-0.78 * c - 0.12 * c**2)),
    }
    expect_each("distributions.MBBEFD", pairs, _CLOSED)


@check(
    "pricing",
    {"x": uniform(0.05, 0.95), "ratio": uniform(0.3, 1.2), "unit": units},
    covers=[
        "reinsurance.RiskProfile",
        "reinsurance.exposure_curve",
        "reinsurance.increased_limit_factors",
    ],
    needs=None,
    share=0.1,
)
def exposure_rating(x: float, ratio: float, unit: float) -> None:
    """For uniform losses, the share of the mean above x is (1 - x)^2."""
    profile = RiskProfile([unit, 2 * unit], [3 * unit, 5 * unit], Uniform(0, 1), ratio)
    losses = profile.expected_losses(ExcessOfLoss(x * unit)).to_numpy()[:, 0] / unit / ratio
    factors = reinsurance.increased_limit_factors(Exponential(1 / unit), 2 * x * unit, x * unit)
    pairs = {
        "expected_losses": (losses, np.array([3 * (1 - x) ** 2, 5 * (1 - x / 2) ** 2])),
        "claims_above": (profile.claims_above(x * unit), ratio * (6 * (1 - x) + 5 * (1 - x / 2))),
        "total": (profile.total().mean(), 8 * unit * ratio),
        "exposure_curve": (reinsurance.exposure_curve(Uniform(0, unit), x * unit), x * (2 - x)),
        "increased_limit_factors": (factors.iloc[0], 1 + np.exp(-x)),
    }
    expect_each("reinsurance", pairs, _CLOSED)


@check(
    "pricing",
    {"first": uniform(0.3, 3), "second": uniform(1.1, 3), "seed": seeds, "unit": units},
    covers=[
        *("distributions.PiecewisePareto", "reinsurance.PiecewiseParetoFit"),
        *("reinsurance.fit_piecewise_pareto", "reinsurance.pareto_between_layers"),
    ],
    needs=None,
    share=0.05,
)
def pareto_tools(first: float, second: float, seed: int, unit: float) -> None:
    claims = PiecewisePareto([unit, 2 * unit], [first, second])

    def cost(low: float, high: float) -> float:
        return unit * float(mp.quad(lambda x: 2**-first * (x / 2) ** -second, [low, high]))

    limited = unit * (1 + float(mp.quad(lambda x: x**-first, [1, 2]))) + cost(2, 7)
    layers = [(3 * unit, unit), (5 * unit, 4 * unit)]
    tail = reinsurance.pareto_between_layers(layers, [cost(3, 4), cost(5, 9)])
    x = claims.rvs(400, seed) / unit
    fit = PiecewisePareto.fit(np.minimum(x, 9) * unit, claims.thresholds, censored=x > 9)
    ended = np.array([np.sum(x < 2), np.sum((x >= 2) & (x <= 9))])
    travelled = np.array([np.log(x.clip(1, 2)).sum(), np.log(x.clip(2, 9) / 2).sum()])
    pairs = {
        "lev": (claims.lev(7 * unit), limited),
        "support": (claims.support()[0], unit),
        "tail_index": (claims.tail_index, second),
        "between_layers": (np.array(tail[:2]), np.array([second, 2**-first * 1.5**-second])),
        "fit": (np.array(list(fit.params.values())), ended / travelled),
    }
    expect_each("distributions.PiecewisePareto", pairs, _CLOSED)


@check(
    "pricing",
    {"rate": uniform(0.2, 2), "x": uniform(0.1, 0.9), "unit": units},
    covers=["reinsurance.EventTable", "reinsurance.EventLoss"],
    needs=None,
    share=0.01,
)
def uniform_events(rate: float, x: float, unit: float) -> None:
    """Below 1, a Poisson sum of uniform losses has the cdf exp(-rate) I0(2 sqrt(rate x))."""
    events = EventTable([rate / 3, 2 * rate / 3], unit / 2, unit / np.sqrt(12), unit)
    below = np.exp(-rate) * float(mp.besseli(0, 2 * np.sqrt(rate * x)))
    largest = events.return_period_losses(50)["occurrence"].iloc[0]
    expect("reinsurance.EventTable.oep", events.oep(x * unit), -np.expm1(rate * (x - 1)), _CLOSED)
    pairs = {
        "aep": (events.aep(x * unit), 1 - below),
        "return_period_losses": (largest, unit * (1 + np.log(0.98) / rate)),
        "total": (events.total().var(), rate * unit**2 / 3),
    }
    expect_each("reinsurance.EventTable", pairs, _TABULATED)
    expect("reinsurance.EventLoss.support", events.total().severity.support()[1], unit, _CLOSED)
