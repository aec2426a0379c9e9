"""Risk loads, allocation, bounds and parameter uncertainty, against R and closed forms."""

from typing import Any

import numpy as np
from hypothesis import strategies as st
from scipy import special

from pyactuar import risk
from pyactuar.compat._internal import r_function
from pyactuar.distributions import Discrete, Exponential, Gamma, Lognormal, Pareto
from pyactuar.reinsurance import ExcessOfLoss, price_interval
from pyactuar.validate._check import check, expect, expect_each
from pyactuar.validate._strategies import seeds, uniform, units
from pyactuar.validate._tolerance import Close

_CLOSED = Close(1e-8, reason="A closed form, against quadrature or numerical differences.")
_REARRANGED = Close(1e-3, reason="Each margin is a finite set of quantiles.")
_POSTERIOR = Close(2e-3, reason="The posterior is interpolated between 128 parameter values.")
_PRINCIPLES = [
    f"risk.{name}"
    for name in (
        *("ExpectedValue", "StandardDeviation", "Variance", "ExponentialUtility", "Esscher"),
        *("Wang", "ProportionalHazard", "DualPower", "VaR", "TVaR"),
    )
]


@r_function("reference")
def pricing_allocation(table: Any, shift: float, power: float, p: float) -> Any:
    measures = risk.Wang(shift), risk.ProportionalHazard(1 / power), risk.DualPower(power)
    return np.array([risk.allocate(table, measure) for measure in (*measures, risk.TVaR(p))])


@check(
    "pricing",
    {"seed": seeds, "shift": uniform(0, 1), "power": uniform(1, 3), "p": uniform(0.5, 0.99)},
    covers=["reference.pricing_allocation", "risk.allocate"],
    share=0.3,
)
def allocation(seed: int, shift: float, power: float, p: float) -> None:
    pricing_allocation(
        np.random.default_rng(seed).lognormal(0, 1, (30, 3)).round(9), shift, power, p
    )


@check(
    "pricing",
    {"a": uniform(0.05, 0.9), "shape": uniform(0.5, 6), "unit": units},
    covers=_PRINCIPLES,
    needs=None,
    share=0.03,
)
def principles(a: float, shape: float, unit: float) -> None:
    gamma, exponential = Gamma(shape, 1 / unit), Exponential(1 / unit)
    cases: list[tuple[risk.Principle, Any, float]] = [
        (risk.ExpectedValue(a), gamma, (1 + a) * shape),
        (risk.StandardDeviation(a), gamma, shape + a * np.sqrt(shape)),
        (risk.Variance(a / unit), gamma, (1 + a) * shape),
        (risk.ExponentialUtility(a / unit), gamma, -shape * np.log1p(-a) / a),
        (risk.Esscher(a / unit), gamma, shape / (1 - a)),
        (risk.Wang(a), Lognormal(np.log(unit), 1.5), np.exp(1.5 * a + 1.125)),
        (risk.ProportionalHazard(a), Pareto((1 + shape) / a, unit), 1 / shape),
        (risk.DualPower(shape), exponential, special.digamma(shape + 1) + np.euler_gamma),
        (risk.VaR(a), exponential, -np.log1p(-a)),
        (risk.TVaR(a), exponential, 1 - np.log1p(-a)),
    ]
    pairs = {type(rule).__name__: (rule.price(loss) / unit, true) for rule, loss, true in cases}
    pairs["calibrate"] = risk.Esscher.calibrate(gamma, shape * unit / (1 - a)).tilt * unit, a
    expect_each("risk", pairs, _CLOSED)


@check(
    "pricing",
    {"p": uniform(0.5, 0.99), "r": uniform(-1, -0.55), "unit": units},
    covers=["risk.worst_value_at_risk", "risk.best_value_at_risk", "risk.nearest_correlation"],
    needs=None,
    share=0.02,
)
def unknown_dependence(p: float, r: float, unit: float) -> None:
    """Two margins with a falling density have Makarov's bounds in closed form."""
    margins = [Pareto(2, unit)] * 2
    worst, best = (2 * ((2 / (1 - p)) ** 0.5 - 1)), (1 - p) ** -0.5 - 1
    expect(
        "risk.worst_value_at_risk", risk.worst_value_at_risk(margins, p) / unit, worst, _REARRANGED
    )
    expect("risk.best_value_at_risk", risk.best_value_at_risk(margins, p) / unit, best, _REARRANGED)
    # A few atoms lose nothing to the grid: the worst case is comonotonic, and the best is not.
    coins = [Discrete([unit, 3 * unit], [0.75, 0.25])] * 2
    level = 0.76 + p / 5
    expect("risk.worst_value_at_risk", risk.worst_value_at_risk(coins, level), 6 * unit, _CLOSED)
    expect("risk.best_value_at_risk", risk.best_value_at_risk(coins, level), 4 * unit, _CLOSED)
    nearest = risk.nearest_correlation(r + (1 - r) * np.eye(3), 0)
    expect("risk.nearest_correlation", nearest, 1.5 * np.eye(3) - 0.5, _CLOSED)


@check(
    "pricing",
    {"size": st.integers(8, 200), "seed": seeds, "unit": units},
    covers=["risk.predictive", "reinsurance.price_interval"],
    needs=None,
    share=0.02,
)
def exponential_claims(size: int, seed: int, unit: float) -> None:
    """The rate's posterior is gamma, so the predictive distribution is Pareto."""
    x = np.random.default_rng(seed).exponential(unit, size)
    fit, total = Exponential.fit(x), x.sum()
    expect(
        "risk.predictive",
        risk.predictive(fit).sf(3 * unit),
        (1 + 3 * unit / total) ** -size,
        Close(1e-6),
    )
    rates = special.gammaincinv(size, np.array([0.95, 0.05])) / total
    found = price_interval(fit, ExcessOfLoss(unit), 4, level=0.9)[["lower", "upper"]].to_numpy()[0]
    expect("reinsurance.price_interval", found, 4 * np.exp(-rates * unit) / rates, _POSTERIOR)
