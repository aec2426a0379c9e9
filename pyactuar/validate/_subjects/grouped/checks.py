"""Grouped data, its empirical functions, and minimum-distance estimates."""

from typing import Any

import numpy as np
import pandas as pd
from hypothesis import assume
from hypothesis import strategies as st

from pyactuar import distributions as laws
from pyactuar import fitting
from pyactuar._core.types import Array
from pyactuar.compat import actuar, stats
from pyactuar.validate._check import check, expect
from pyactuar.validate._strategies import seeds, uniform, units
from pyactuar.validate._subjects.fitting.cases import SAMPLES, losses, rounded
from pyactuar.validate._tolerance import Close

_GROUPS = {
    "seed": seeds,
    "groups": st.integers(1, 9),
    "unit": units,
    "start": st.sampled_from([0.0, 0.0, 5.0]),
    "sparse": st.booleans(),
}
_BREAKS = st.sampled_from([None, "Sturges", "scott", "FD"]) | st.integers(1, 30)


def _table(seed: int, groups: int, unit: float, start: float, sparse: bool) -> tuple[Array, Array]:
    """Boundaries, and two columns of counts that are not all zero."""
    rng = np.random.default_rng(seed)
    boundaries = rounded(unit * np.cumsum(np.r_[start, rng.uniform(0.1, 3, groups)]), 6)
    counts = rng.integers(0, 3, (2, groups)) if sparse else rng.integers(1, 200, (2, groups))
    counts[:, rng.integers(groups)] += 2
    return boundaries, counts.astype(float)


def _names(*names: str) -> list[str]:
    return [f"actuar.{name}" for name in names]


@check(
    "grouped",
    {
        **_GROUPS,
        "columns": st.integers(1, 2),
        "p": uniform(0, 1),
        "order": st.sampled_from([0, 1, 2, 3, 0.5]),
    },
    covers=[
        *_names("grouped_data", "mean", "var", "sd", "emm", "quantile", "summary", "hist"),
        "fitting.GroupedData",
    ],
    needs=("actuar",),
    share=0.4,
    recorded=8,
)
def statistics(columns: int, p: float, order: float, **table: Any) -> None:
    columns = min(columns, table["groups"])  # with more, R's variance is a meaningless matrix
    boundaries, counts = _table(**table)
    x = actuar.grouped_data(
        Group=boundaries, **dict(zip(["Line_1", "Line_2"], counts[:columns], strict=False))
    )
    for statistic in (actuar.mean, actuar.var, actuar.sd, actuar.summary, stats.quantile):
        statistic(x)
    actuar.emm(x, order)
    actuar.emm(x, [1, 2])
    actuar.quantile(x, [0, p, 1])
    actuar.hist(x, plot=False)
    native = fitting.GroupedData(boundaries, counts[0])
    rule = Close(1e-9, 1e-13, "A quantile is rounded to its boundary's precision.")
    expect("fitting.GroupedData", native.ogive(native.quantile(p)), p, rule)
    expect("fitting.GroupedData", native.moment(2), native.distribution.moment(2), Close())


@check(
    "grouped",
    {**_GROUPS, "open_ended": st.booleans(), "where": uniform(-0.2, 1.2)},
    covers=_names("ogive", "elev", "Ogive.__call__", "Elev.__call__", "knots", "summary"),
    needs=("actuar",),
    share=0.4,
    recorded=8,
)
def curves(open_ended: bool, where: float, **table: Any) -> None:
    boundaries, counts = _table(**table)
    points = np.r_[rounded(where * boundaries[-1]), boundaries]
    if open_ended and boundaries.size > 2:
        boundaries[-1] = np.inf
    x = actuar.grouped_data(boundaries, counts[0])
    for curve in (actuar.ogive(x), actuar.ogive(boundaries, counts[1]), actuar.elev(x)):
        curve(points)
        actuar.knots(curve)
    actuar.summary(actuar.ogive(x))


@check(
    "grouped",
    {**SAMPLES, "size": st.integers(1, 200), "breaks": _BREAKS, "right": st.booleans()},
    covers=_names("grouped_data", "hist", "ogive", "elev", "Elev.__call__", "emm", "var", "sd"),
    needs=("actuar",),
    share=0.4,
    recorded=8,
)
def individual(breaks: Any, right: bool, **sample: Any) -> None:
    x = losses(**sample)
    assume(x.size > 1 or breaks not in ("scott", "FD"))
    rule = {} if breaks is None else {"breaks": breaks}
    actuar.grouped_data(x, right=right, **rule)
    actuar.hist(x, plot=False, **rule)
    actuar.ogive(x, **rule)
    actuar.grouped_data(a=x, b=x[:1], breaks=[0, x[0], 2 * x.max()], right=right)
    actuar.elev(x)(np.r_[0, x[:3], x.mean().round(20), np.inf])
    actuar.emm(x, [1, 2, 2.5])
    actuar.emm(np.c_[x, 2 * x], [1, 2])
    actuar.var(x)
    actuar.sd(x)
    actuar.var(x, x[::-1])
    actuar.var(np.r_[x, np.nan], use="complete.obs")
    actuar.sd(np.r_[x, np.nan], na_rm=True)


@check(
    "grouped",
    {
        "seed": seeds,
        "unit": units,
        "measure": st.sampled_from(["CvM", "chi-square", "LAS", "individual"]),
        "name": st.sampled_from(["exp", "lnorm", "weibull"]),
        "weighted": st.booleans(),
    },
    covers=["actuar.mde", "fitting.minimum_distance", "fitting.DistanceFit"],
    needs=("actuar",),
    share=0.08,
    recorded=10,
)
def distances(seed: int, unit: float, measure: str, name: str, weighted: bool) -> None:
    boundaries = unit * np.array([0, 0.25, 0.5, 1, 2, 4, 8])
    x: Any = losses(seed, 300, 1.2, unit, tied=True)
    counts = np.histogram(x, boundaries)[0] + 1.0
    if measure == "individual":
        x, measure, terms = x[:30], "CvM", np.unique(x[:30]).size
    else:
        x, terms = actuar.grouped_data(boundaries, counts), counts.size + (measure == "CvM")
    models: dict[str, Any] = {
        "exp": (laws.Exponential, {"rate": 1 / unit}),
        "lnorm": (laws.Lognormal, {"meanlog": round(float(np.log(unit)), 3), "sdlog": 1}),
        "weibull": (laws.Weibull, {"shape": 1, "scale": unit}),
    }
    family, start = models[name]
    function = getattr(actuar, f"lev{name}") if measure == "LAS" else getattr(stats, f"p{name}")
    weights = np.arange(1.0, terms + 1) if weighted else None
    found = actuar.mde(x, function, start, measure, weights)
    native_name = {"CvM": "cvm", "chi-square": "chi_square", "LAS": "layer_average"}[measure]
    fit = fitting.minimum_distance(family, x, native_name, term_weights=weights)
    rule = Close(1e-6, 1e-7 * (name == "lnorm"), "Two searches from different starts.")
    expect("fitting.minimum_distance", pd.Series(fit.params), found.estimate, rule)
    expect("fitting.DistanceFit", fit.distance, found.distance, Close(1e-9))
