"""No R package has these methods: they are held to closed forms and to SciPy."""

import numpy as np
import pandas as pd
from scipy import integrate, optimize, stats

from pyactuar import claims as native
from pyactuar.distributions import Exponential, Pareto, Poisson
from pyactuar.validate._check import check, expect_each
from pyactuar.validate._strategies import seeds, uniform, units
from pyactuar.validate._tolerance import Close

_EXACT = Close(1e-9, reason="Both sides are sums or closed forms.")
_SEARCHED = Close(1e-4, 1e-5, reason="Both sides come from a numerical search or integral.")
_ROUGH = Close(3e-3, 1e-3, reason="Back-tests and sensitivities promise about three digits.")
_SIMULATED = Close(0.03, reason="Five standard errors of a quantile of 100,000 draws.")


@check(
    "claims",
    {"rate": uniform(0, 0.2), "unit": units, "seed": seeds},
    covers=["claims.Claims", "claims.fit_counts"],
    needs=None,
    share=0.3,
)
def described_claims(rate: float, unit: float, seed: int) -> None:
    rng, exposure = np.random.default_rng(seed), {2020: 1.0, 2021: 2.0, 2022: 2.0, 2023: 4.0}
    counts, sizes = np.array([20, 120, 45]), np.array([1, 2, 2]) / 4
    year = np.repeat([2020, 2021, 2022], counts)
    paid, region = unit * rng.exponential(size=year.size), rng.choice(["a", "b"], year.size)
    claims = native.Claims(
        paid, year, limit=3 * unit, inflation=rate, exposure=exposure, segments=region
    )
    restated = np.minimum(paid * (1 + rate) ** (2023 - year), 3 * unit)
    exact, mean = np.count_nonzero(restated < 3 * unit), counts.sum() / sizes.sum()
    count, expected = native.fit_counts(claims).distribution, mean * sizes
    variances = expected + expected**2 * (count.var() - mean) / mean**2
    pairs = {
        "values": (claims.values, restated),
        "duration": (claims.duration, 3.0),
        "notes": (
            f"{year.size - exact} claims are taken as capped" in " ".join(claims.notes),
            True,
        ),
        "losses": (
            claims.losses.loglik(Exponential(1 / unit)),
            -exact * np.log(unit) - restated.sum() / unit,
        ),
        "by_year": (claims.by_year()["total"].to_numpy(), np.bincount(year - 2020, restated)),
        "by_segment": (claims.by_segment()["total"]["a"], restated[region == "a"].sum()),
        "segment": (claims.segment("b").values, restated[region == "b"]),
        "count": ([count.mean(), np.sum((counts - expected) ** 2 / variances)], [mean, 2.0]),
    }
    expect_each("claims.Claims", pairs, _EXACT)


@check(
    "claims",
    {"shape": uniform(0.8, 4), "unit": units},
    covers=["claims.Capped"],
    needs=None,
    share=0.3,
)
def mixed_limits(shape: float, unit: float) -> None:
    limits, loss = unit * np.array([1.0, 1.0, 3.0, 8.0]), stats.lomax(shape, scale=unit)
    capped, x = native.Capped(Pareto(shape, unit), limits), 2 * unit

    def area(low: float, high: float, power: int = 1) -> float:
        def height(t: float) -> float:
            return float(power * t ** (power - 1) * loss.sf(t) * np.mean(limits > t))

        return integrate.quad(height, low, high, points=limits, epsabs=0)[0]

    pairs = {
        "tail_index": ([capped.tail_index, capped.mgf_bound], [np.inf, np.inf]),
        "sf": ([capped.sf(x), 1 - capped.cdf(x)], [loss.sf(x) / 2] * 2),
        "pdf": (capped.pdf(x) * unit, loss.pdf(x) / 2 * unit),
        "pmf": (capped.pmf(3 * unit), loss.sf(3 * unit) / 4),
        "isf": (capped.isf(loss.sf([x, unit]) * [0.5, 0.75]) / unit, np.array([2.0, 1.0])),
        "ppf": (capped.ppf([0.1, 1 - loss.sf(x) / 2]) / unit, np.array([loss.ppf(0.1) / unit, 2])),
        "lev": (capped.lev(x) / unit, area(0, x) / unit),
        "stop_loss": (capped.stop_loss(x) / unit, area(x, 8 * unit) / unit),
        "moment": (capped.moment(2) / unit**2, area(0, 8 * unit, 2) / unit**2),
    }
    expect_each("claims.Capped", pairs, _SEARCHED)
    expect_each("claims.Capped", {"support": (capped.support(), (0.0, 8 * unit))}, _EXACT)


@check(
    "claims",
    {"shape": uniform(0.1, 0.6), "unit": units},
    covers=["claims.fit_severity"],
    needs=None,
    share=0.2,
)
def default_tail(shape: float, unit: float) -> None:
    """The tail is the likeliest one, and the body is the sample's own."""
    amounts = stats.genpareto.ppf((np.arange(600) + 0.5) / 600, shape)
    model, excesses = native.fit_severity(unit * amounts, threshold=unit), amounts[amounts > 1] - 1

    def cost(point: np.ndarray) -> float:
        return -stats.genpareto.logpdf(excesses, point[0], 0, point[1]).sum()

    bounds = [(0, 0.999), (0.1, 9)]
    found = optimize.minimize(cost, [0.5, 1], method="Nelder-Mead", bounds=bounds, tol=1e-8).x
    far = np.mean(amounts > 1) * stats.genpareto.sf(9, found[0], 0, found[1])
    pairs = {
        "shape": (model.shape, found[0]),
        "sf": (
            model.distribution.sf([unit / 2, 10 * unit]),
            np.array([np.mean(amounts > 0.5), far]),
        ),
    }
    expect_each("claims.fit_severity", pairs, _SEARCHED)


@check(
    "claims",
    {"unit": units, "seed": seeds},
    covers=["claims.fit_claims", "claims.ClaimsModel", "claims.backtest"],
    needs=None,
    share=0.2,
)
def exponential_book(unit: float, seed: int) -> None:
    """A Poisson sum of exponential claims is a mixture of gamma distributions."""
    paid, year = np.random.default_rng(seed).exponential(unit, 60), np.repeat([2020, 2021], 30)
    claims, scale, n = native.Claims(paid, year), paid.mean(), np.arange(1, 150)
    model = native.fit_claims(claims, "Exponential")

    def below(x: float, mean: float = 30) -> float:
        return float(stats.poisson.pmf(n, mean) @ stats.gamma.cdf(x, n, scale=scale))

    def quantile(mean: float) -> float:
        return optimize.brentq(lambda x: below(x * scale, mean) - 0.99, 1, 200)

    test, table = model.backtest([(unit, unit)]), model.sensitivity(0.99)
    moves = table["value_at_risk"] / scale
    alone = native.backtest(claims, Exponential(1 / scale), Poisson(40))
    high = 30 * np.exp(stats.norm.ppf(0.95) / np.sqrt(60))
    layer = 30 * (np.exp(-unit / scale) - np.exp(-2 * unit / scale))
    assert test.totals is not None and alone.counts is not None
    pairs = {
        "backtest": (test.totals["percentile"][2020], below(paid[:30].sum())),
        "sensitivity": ([moves.iloc[0], moves.iloc[-1]], [quantile(30), quantile(high)]),
    }
    expect_each("claims.fit_claims", pairs, _ROUGH)
    pairs = {
        "total": (model.total.mean() / scale, 30.0),
        "sensitivity": (table["mean"].iloc[0] / scale, 30.0),
        "largest": (test.largest["percentile"][1], stats.expon.cdf(paid.max() / scale) ** 60),
        "layers": (test.layers["modelled"].iloc[0] / scale, layer),
        "counts": (alone.counts["percentile"][2021], stats.poisson.cdf([29, 30], 40).mean()),
    }
    expect_each("claims.backtest", pairs, _EXACT)


@check(
    "claims",
    {"seed": seeds},
    covers=["claims.fit_lines", "claims.LinesModel"],
    needs=None,
    share=0.1,
)
def independent_lines(seed: int) -> None:
    """Two independent exponential lines with one mean add up to a gamma distribution."""
    draws = np.random.default_rng(seed).exponential(size=(200, 2))
    events = pd.DataFrame(draws / draws.mean(axis=0), columns=["a", "b"])
    model, total = native.fit_lines(events, "Exponential", ["independence"]), stats.gamma(2)
    pairs = {
        "sensitivity": (model.sensitivity(0.99)["value_at_risk"][0], total.ppf(0.99)),
        "backtest": (model.backtest().largest["median"][10], total.isf(stats.beta.median(10, 191))),
    }
    expect_each("claims.fit_lines", pairs, _SIMULATED)
    expect_each("claims.fit_lines", {"joint": (model.joint.mean(), np.ones(2))}, _EXACT)
