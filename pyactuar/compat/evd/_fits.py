"""evd's fits of the GEV, the GPD and the point process."""

from typing import Any

import numpy as np
import pandas as pd

from pyactuar._core.arguments import (
    POSITIVE,
    PROBABILITY,
    REAL,
    Domain,
    as_floats,
    as_sample,
    require,
)
from pyactuar._core.types import Array
from pyactuar.compat._conventions import match_arg
from pyactuar.compat._declare import r_function
from pyactuar.compat.evd._objects import GevFit, PotFit, common_fields
from pyactuar.compat.evd._solution import solve
from pyactuar.extremes._internal import (
    Likelihood,
    Model,
    Quantile,
    as_covariates,
    cluster_table,
    excess_model,
    point_process,
)

__all__ = ["fgev", "fgumbel", "fpot"]

_PERIODS = Domain(0, np.inf, "(]", words="positive")


@r_function("evd", kind="fit")
def fpot(
    x: Any,
    threshold: float,
    model: str = "gpd",
    start: Any = None,
    npp: float | None = None,
    cmax: bool = False,
    r: int = 1,
    ulow: float = -np.inf,
    rlow: int = 1,
    mper: float | None = None,
    *,
    std_err: bool = True,
    corr: bool = False,
    method: str = "BFGS",
    warn_inf: bool = True,
    **fixed: Any,
) -> PotFit:
    """Peaks over a threshold, as R's ``fpot``; natively :func:`pyactuar.extremes.fit_gpd`.

    A missing value counts as one below the threshold. ``npp`` is by default the length of ``x``,
    so the whole sample is one period. A parameter given by name is held fixed.

    Parameters
    ----------
    x : array_like
        The series.
    threshold : float
        Values above it are fitted.
    model : {"gpd", "pp"}
        The GPD, or the point process.
    start : dict, optional
        Parameters to search from.
    npp : float, optional
        The number of values in a period.
    cmax : bool
        Whether to fit the maxima of clusters alone.
    r : int
        So many values in a row below the threshold end a cluster.
    ulow, rlow : float, int
        So do ``rlow`` values in a row below ``ulow``.
    mper : float, optional
        A number of periods, whose return level replaces the scale.
    std_err, corr : bool
        Whether to report standard errors, and the correlations of the estimates.
    method, warn_inf
        These steer R's search, and change nothing here.
    **fixed
        Parameters to hold, by name.

    Returns
    -------
    PotFit
        With R's fields, such as ``estimate``, ``std_err`` and ``deviance``.

    Examples
    --------
    >>> from pyactuar import datasets
    >>> fpot(datasets.danishuni().Loss, 10).estimate.round(4).to_dict()
    {'scale': 6.9755, 'shape': 0.497}
    """
    data, threshold = as_series("x", x), REAL.scalar("threshold", threshold)
    npp = data.size if npp is None else POSITIVE.scalar("npp", npp)
    peaks = data.compress(data > threshold)  # much quicker than brackets on a scattered mask
    if not (count := peaks.size):
        raise ValueError(f"there are no exceedances of the threshold {threshold:g}")
    if cmax:
        peaks = cluster_table(data, threshold, r, ulow, rlow)["maximum"].to_numpy()
    likelihood = _pot_model(model, peaks, threshold, data.size / npp, mper)
    solution = solve("fpot", likelihood, start, {**fixed, "method": method})
    params = solution.found.params
    return PotFit(
        **common_fields(solution, std_err, corr),
        data=data,
        threshold=threshold,
        cmax=bool(cmax),
        r=r if cmax else None,
        ulow=ulow,
        rlow=rlow,
        npp=npp,
        nhigh=peaks.size,
        nat=count,
        pat=count / data.size,
        extind=peaks.size / count if cmax else None,
        exceedances=peaks,
        mper=mper,
        scale=params["scale"] + params["shape"] * (threshold - params["loc"]),
    )


@r_function("evd", kind="fit")
def fgev(
    x: Any,
    start: Any = None,
    *,
    nsloc: Any = None,
    prob: float | None = None,
    std_err: bool = True,
    corr: bool = False,
    method: str = "BFGS",
    warn_inf: bool = True,
    **fixed: Any,
) -> GevFit:
    """The GEV by maximum likelihood, as R's ``fgev``; natively :func:`pyactuar.extremes.fit_gev`.

    Missing values are left out, as in R. With ``prob``, the quantile exceeded with that
    probability replaces ``loc``. A parameter given by name is held fixed.

    Parameters
    ----------
    x : array_like
        The maxima.
    start : dict, optional
        Parameters to search from.
    nsloc : array_like or DataFrame, optional
        Covariates in which the location is linear.
    prob : float, optional
        See above.
    std_err, corr : bool
        Whether to report standard errors, and the correlations of the estimates.
    method, warn_inf
        These steer R's search, and change nothing here.
    **fixed
        Parameters to hold, by name.

    Returns
    -------
    GevFit
        With R's fields, such as ``estimate``, ``std_err`` and ``deviance``.

    Examples
    --------
    >>> from pyactuar import datasets
    >>> fgev(datasets.portpirie().level).std_err.round(4).tolist()
    [0.0279, 0.0202, 0.0983]
    """
    data = as_series("x", x)
    known = ~np.isnan(data)
    data, table = data[known], as_design("nsloc", nsloc, known)
    likelihood = Likelihood(
        data, covariates=as_covariates(None if table is None else {"loc": table}, data.size)
    )
    quantile = None
    if prob is not None:
        with np.errstate(divide="ignore"):
            reduced = -np.log(-np.log1p(-PROBABILITY.scalar("prob", prob)))
        quantile = Quantile("quantile", float(reduced))
    solution = solve("fgev", Model(likelihood, {}, quantile), start, {**fixed, "method": method})
    params = solution.found.params
    return GevFit(
        **common_fields(solution, std_err, corr),
        data=data,
        tdata=data - (likelihood.varying(params)[0] - params["loc"]),
        nsloc=table,
        n=data.size,
        prob=prob,
        loc=params["loc"],
    )


@r_function("evd", kind="fit")
def fgumbel(
    x: Any,
    start: Any = None,
    *,
    nsloc: Any = None,
    prob: float | None = None,
    std_err: bool = True,
    corr: bool = False,
    method: str = "BFGS",
    warn_inf: bool = True,
    **fixed: Any,
) -> GevFit:
    """:func:`fgev` with the shape held at 0.

    Parameters
    ----------
    x, start, nsloc, prob, std_err, corr, method, warn_inf, **fixed
        As for :func:`fgev`.

    Returns
    -------
    GevFit
        With R's fields, such as ``estimate``, ``std_err`` and ``deviance``.

    Examples
    --------
    >>> from pyactuar import datasets
    >>> fgumbel(datasets.portpirie().level).estimate.round(2).tolist()
    [3.87, 0.19]
    """
    options = {"nsloc": nsloc, "prob": prob, "std_err": std_err, "corr": corr, "method": method}
    return fgev(x, start, shape=0, **options, **fixed)


def as_series(name: str, values: Any) -> Array:
    """A copy of one column of finite or missing values."""
    series = as_floats(name, values)
    if not (series.ndim == 1 and series.size and np.isfinite(series).all()):
        as_sample(name, np.where(np.isnan(series), 0.0, series))
    return series.flatten()


def as_design(name: str, given: Any, known: Array) -> pd.DataFrame | None:
    """Covariates as a frame, without the rows of missing values. A vector is ``trend``."""
    if given is None:
        return None
    is_table = isinstance(given, dict | pd.DataFrame)
    table = pd.DataFrame(given if is_table else {"trend": as_sample(name, given)})
    if len(table) != known.size:
        raise ValueError(
            f"{name} must have a row for each of the {known.size} values; got {len(table)}"
        )
    return table[known].reset_index(drop=True)


def _pot_model(model: str, peaks: Array, threshold: float, periods: float, mper: Any) -> Model:
    if match_arg("model", model, ("gpd", "pp")) == "pp":
        if mper is not None:
            raise ValueError(f'mper cannot be given with model="pp"; got {mper}')
        return Model(point_process(peaks, threshold, np.array([periods])), {})
    plain = excess_model(peaks, threshold)
    if mper is None:
        return plain
    shortest = periods / peaks.size
    require("mper", mper, _PERIODS.scalar("mper", mper) > shortest, f"above {shortest:.6g} periods")
    return Model(plain.likelihood, plain.fixed, Quantile("rlevel", float(np.log(mper / shortest))))
