"""Fits to capped, truncated and overlapping data, and fits that have no maximum."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from hypothesis import assume
from hypothesis import strategies as st
from scipy import optimize, special, stats

from pyactuar import credibility, distributions, extremes, fitting
from pyactuar._core.types import Array
from pyactuar.aggregate import Compound
from pyactuar.fitting import Losses
from pyactuar.validate._check import check, expect
from pyactuar.validate._strategies import seeds, uniform, units
from pyactuar.validate._tolerance import Close

AREA = "awkward"
_EXACT = Close(1e-9, 1e-12)
_SEARCHED = Close(1e-4, 1e-4, "SciPy's simplex search stops at about this precision.")


def _minimum(cost: Callable[[Array], float], start: list[float]) -> Array:
    options = {"xatol": 1e-8, "fatol": 1e-12}
    return optimize.minimize(cost, start, method="Nelder-Mead", options=options).x


@check(AREA, {"seed": seeds, "unit": units}, covers=["fitting.fit"], needs=None, share=0.5)
def truncated_lognormal_has_a_maximum_or_says_not(seed: int, unit: float) -> None:
    """There is one exactly when the log excesses have a coefficient of variation below 1."""
    logs = np.random.default_rng(seed).exponential(0.6, 60)
    variation = logs.std() / logs.mean()
    assume(abs(variation - 1) > 0.01)
    fit = distributions.Lognormal.fit(Losses(unit * np.exp(logs)).truncated(unit))
    flags = [fit.boundary, fit.limiting_family == "Pareto1", np.isnan(fit.covariance).all()]
    expect("fitting.fit", np.array(flags, dtype=float), np.full(3, float(variation > 1)), _EXACT)


@check(
    AREA,
    {"shape": uniform(0.05, 0.7), "capped": uniform(0.03, 0.2), "seed": seeds, "unit": units},
    covers=["extremes.fit_gpd", "extremes.GPDFit"],
    needs=None,
    share=0.3,
)
def tail_under_a_policy_limit(shape: float, capped: float, seed: int, unit: float) -> None:
    x = stats.genpareto.rvs(shape, loc=1, size=400, random_state=seed)
    limit, excesses = np.quantile(x, 1 - capped), x[x > 1.3] - 1.3
    is_open = excesses > limit - 1.3

    def cost(point: Array) -> float:
        law = point[1], 0, np.exp(point[0])
        beyond = is_open.sum() * stats.genpareto.logsf(limit - 1.3, *law)
        return -stats.genpareto.logpdf(excesses[~is_open], *law).sum() - beyond

    log_scale, xi = _minimum(cost, [0, shape])
    losses = Losses.right_censored(unit * np.minimum(x, limit), x > limit).truncated(unit)
    fit = extremes.fit_gpd(losses, 1.3 * unit)
    var = stats.genpareto.isf(0.01 * x.size / excesses.size, xi, 1.3, np.exp(log_scale))
    found = [fit.params["shape"], fit.quantile(0.99) / unit, fit.recorded().ppf(0.99) / unit]
    expect("extremes.GPDFit", found, [xi, var, var], _SEARCHED)
    heaped = extremes.fit_gpd(unit * np.minimum(x, limit), 1.3 * unit)
    expect("extremes.fit_gpd", found[2], found[1], _EXACT)
    said = [fit.basis == "recorded", heaped.basis == "ground-up", "policy limit" in heaped.message]
    expect("extremes.fit_gpd", np.array(said, dtype=float), np.ones(3), _EXACT)


@check(AREA, {"deductible": uniform(0.1, 5), "seed": seeds}, covers=["fitting.Fit"], needs=None)
def recorded_losses_start_at_the_deductible(deductible: float, seed: int) -> None:
    excesses = np.random.default_rng(seed).exponential(2, 50)
    fit = distributions.Exponential.fit(Losses(deductible + excesses).truncated(deductible))
    found = [fit.distribution.ppf(0.99), fit.recorded().ppf(0.99)]
    expect(
        "fitting.Fit", found, excesses.mean() * np.log(100) + np.array([0, deductible]), _SEARCHED
    )
    expect("fitting.Fit", found[1] - found[0], deductible, _EXACT)


@check(
    AREA,
    {"sdlog": uniform(0.3, 2.5), "seed": seeds},
    covers=["fitting.fit"],
    needs=None,
    share=0.1,
)
def moment_intervals_cover(sdlog: float, seed: int) -> None:
    samples = np.random.default_rng(seed).lognormal(7, sdlog, (30, 300))
    fits = [distributions.Lognormal.fit(sample, method="moments") for sample in samples]
    missed = [abs(fit.params["sdlog"] - sdlog) > 1.96 * fit.std_errors["sdlog"] for fit in fits]
    rule = Close(1e-12, 0.27, "Intervals that cover 93% miss over 8 of 30 about once in 10,000.")
    expect("fitting.fit", np.mean(missed), 0.0, rule)


@check(AREA, {"size": st.integers(3, 60), "seed": seeds}, covers=["fitting.turnbull"], needs=None)
def no_point_deserves_more_mass(size: int, seed: int) -> None:
    """The likelihood is concave, so this condition of Kuhn and Tucker proves the maximum."""
    lower, widths = np.random.default_rng(seed).integers(0, [[12], [5]], (2, size))
    table = fitting.turnbull(Losses.interval_censored(lower, lower + widths))

    def holds(x: Array) -> Array:
        return np.where(widths > 0, (lower < x) & (x <= lower + widths), lower == x)

    middles = (table["lower"] + table["upper"]).to_numpy() / 2
    chances = table["probability"].to_numpy() @ holds(middles[:, None])
    slopes = (holds(np.arange(0, 17, 0.5)[:, None]) / chances).mean(axis=1)
    expect("fitting.turnbull", [slopes.max(), table["probability"].sum()], [1, 1], Close(1e-7))


@check(
    AREA,
    {"shape": uniform(-0.4, 0.45), "seed": seeds, "unit": units},
    covers=["extremes.fit_gev"],
    needs=None,
    share=0.5,
)
def gev_has_the_l_moments_of_its_sample(shape: float, seed: int, unit: float) -> None:
    maxima = unit * stats.genextreme.rvs(-shape, 5, size=40, random_state=seed)
    loc, scale, xi = extremes.fit_gev(maxima, "pwmu").params.values()
    gamma = special.gamma(1 - xi)
    own = [loc + scale * (gamma - 1) / xi, scale * gamma * (2**xi - 1) / xi]
    own.append(2 * (3**xi - 1) / (2**xi - 1) - 3)
    expect("extremes.fit_gev", own, stats.lmoment(maxima, [1, 2, 3]), Close(1e-8))


@check(
    AREA,
    {"month": st.integers(1, 12), "seed": seeds},
    covers=["extremes.block_maxima"],
    needs=None,
    share=0.5,
)
def shuffled_losses_by_any_year(month: int, seed: int) -> None:
    rng = np.random.default_rng(seed)
    dates = pd.Series(pd.Timestamp("2001-01-01") + pd.to_timedelta(rng.integers(0, 2000, 200), "D"))
    losses = pd.Series(rng.lognormal(size=200))
    truth = losses.groupby(dates.dt.year - (dates.dt.month < month)).max()
    found = extremes.block_maxima(losses.sort_values(), dates, start_month=month)
    expect("extremes.block_maxima", found.to_numpy(), truth.to_numpy(), _EXACT)


@check(
    AREA, {"seed": seeds, "unit": units}, covers=["fitting.minimum_distance"], needs=None, share=0.3
)
def least_anderson_darling(seed: int, unit: float) -> None:
    x = np.sort(np.random.default_rng(seed).gamma(2, size=50))

    def statistic(point: Array) -> float:
        z = (np.log(x) - point[0]) / point[1]
        return -50 - np.mean(np.arange(1, 100, 2) * special.log_ndtr([z, -z[::-1]]).sum(axis=0))

    best, fit = (
        _minimum(statistic, [0, 1]),
        fitting.minimum_distance(distributions.Lognormal, unit * x, "ad"),
    )
    found = [fit.params["meanlog"] - np.log(unit), fit.params["sdlog"], fit.distance]
    expect("fitting.minimum_distance", found, [*best, statistic(best)], _SEARCHED)


@check(AREA, {"seed": seeds}, covers=["credibility.buhlmann_straub"], needs=None, share=0.5)
def one_period_of_poisson_counts(seed: int) -> None:
    counts = np.random.default_rng(seed).negative_binomial(1, 0.4, 200)
    data = pd.DataFrame({"risk": np.arange(200), "claims": counts})
    z = max(1 - counts.mean() / counts.var(ddof=1), 0)
    found = credibility.buhlmann_straub(data, "risk", "claims", within="poisson").predict()
    truth = z * counts + (1 - z) * counts.mean()
    expect("credibility.buhlmann_straub", found.to_numpy(), truth, _EXACT)


@check(
    AREA,
    {"first": uniform(1.5, 4), "ratio": uniform(1.05, 1.45), "rate": uniform(0.05, 2)},
    covers=["aggregate.IndependentSum"],
    needs=None,
    share=0.1,
)
def every_policy_limit_is_an_atom(first: float, ratio: float, rate: float) -> None:
    limits = first * np.array([1, ratio * np.pi / 3])
    claim, count = distributions.Pareto1(1.5, 1), distributions.Poisson(rate)
    one, other = (Compound(count, distributions.Layer(claim, 0, limit)) for limit in limits)
    each = rate * limits**-1.5
    truth = np.exp(-2 * rate) * np.array([*each, each.prod(), each[1] ** 2 / 2])
    found = (one + other).pmf([*limits, limits.sum(), 2 * limits[1]])
    expect("aggregate.IndependentSum", found, truth, Close(1e-8))


@check(
    AREA,
    {"events": uniform(0.2, 5), "prob": uniform(0.1, 0.9), "z": uniform(-1, 1)},
    covers=["aggregate.Compound", "aggregate.IndependentSum", "aggregate.GridDistribution"],
    needs=None,
    share=0.3,
)
def events_of_logarithmic_size(events: float, prob: float, z: float) -> None:
    """Their claims are negative binomial, so a total over that count has the same transform."""
    count = Compound(distributions.Poisson(events), distributions.Logarithmic(prob))
    truth = ((1 - prob) / (1 - prob * z)) ** (-events / np.log1p(-prob))
    found = [count.pgf(z), count.distribution().pgf(z), np.exp(count.log_pgf(z + 0j)).real]
    expect("aggregate.Compound", [*found, float(count.is_count)], [truth] * 3 + [1], _EXACT)
