"""evd's fits to pairs, and its test of independence."""

from typing import Any

import numpy as np
import pandas as pd

from pyactuar._core.arguments import choose
from pyactuar._core.types import Array
from pyactuar._numerics.scipy_special import special
from pyactuar.compat._conventions import match_arg, warn
from pyactuar.compat._declare import r_function
from pyactuar.compat.evd._bivariate import with_events
from pyactuar.compat.evd._fits import as_design
from pyactuar.compat.evd._models import MODELS, margin_of, model_name, to_exponential
from pyactuar.compat.evd._objects import common_fields, named
from pyactuar.compat.evd._pair_objects import BvevdFit, BvpotFit, PairSolution, r_label
from pyactuar.compat.evd._solution import as_start, fixed_parameters
from pyactuar.compat.stats._hypothesis import HypothesisTest
from pyactuar.copulas.joint_extremes._internal import (
    Problem,
    as_pairs,
    as_thresholds,
    estimate,
    independence_score,
    location_columns,
    max_stable,
    of_exceedances,
    of_maxima,
    require_no_atoms,
    shared,
    verdict,
)

__all__ = ["evind_test", "fbvevd", "fbvpot"]

_SYMMETRIC = {"alog": {"asy2": "asy1"}, "aneglog": {"asy2": "asy1"}, "ct": {"beta": "alpha"}}


@r_function("evd", kind="fit")
def fbvevd(
    x: Any,
    model: str = "log",
    start: Any = None,
    *,
    sym: bool = False,
    nsloc1: Any = None,
    nsloc2: Any = None,
    cshape: bool | None = None,
    cscale: bool | None = None,
    cloc: bool = False,
    std_err: bool = True,
    corr: bool = False,
    method: str = "BFGS",
    warn_inf: bool = True,
    **fixed: Any,
) -> BvevdFit:
    """Fit pairs of maxima; natively :func:`pyactuar.copulas.fit_joint_maxima`.

    Parameters
    ----------
    x : array_like or DataFrame
        Two columns, in which values may be missing. A third, logical one says whether one event
        gave both maxima.
    model : str
        As for :func:`pbvevd`.
    start : dict, optional
        Parameters to search from.
    sym : bool
        For ``"alog"``, ``"aneglog"`` and ``"ct"``, whether the dependence is symmetric.
    nsloc1, nsloc2 : array_like or DataFrame, optional
        Covariates in which a margin's location is linear.
    cshape, cscale, cloc : bool
        Whether the margins share that parameter. Each follows the next unless it is given.
    std_err, corr : bool
        Whether to report standard errors, and the correlations of the estimates.
    method, warn_inf
        These steer R's search, and change nothing here.
    **fixed
        Parameters to hold, such as ``dep=0.75`` or ``shape1=0``.

    Returns
    -------
    BvevdFit
        With R's fields. An estimate on the boundary has no standard error, and a warning says so.

    Examples
    --------
    >>> from pyactuar.compat.evd import rbvevd
    >>> fit = fbvevd(rbvevd(500, dep=0.6, rng=1))
    >>> bool(abs(fit.estimate["dep"] - 0.6) < 3 * fit.std_err["dep"])
    True
    """
    values, same = with_events("x", x)
    every = np.ones(len(values), bool)
    tables = as_design("nsloc1", nsloc1, every), as_design("nsloc2", nsloc2, every)
    columns = [location_columns(table, len(values)) for table in tables]
    cscale = cloc if cscale is None else cscale
    common = {"loc": cloc, "scale": cscale, "shape": cscale if cshape is None else cshape}
    if cloc and not (tables[0] is tables[1] is None or np.array_equal(*tables)):  # type: ignore[arg-type]
        raise ValueError("with cloc, nsloc1 and nsloc2 must be the same")
    options = {**fixed, "method": method}
    fields = _fit(
        "fbvevd",
        of_maxima(values, columns, same),
        model,
        sym,
        common,
        start,
        options,
        std_err,
        corr,
    )
    trends = np.zeros(values.shape)
    for j, own in enumerate(columns):
        trends[:, j] = sum(fields["param"][f"loc{j + 1}{c}"] * v for c, v in own.items())
    data, tdata = _like(x, values), _like(x, values - trends)
    return BvevdFit(
        **fields, data=data, tdata=tdata, nsloc1=tables[0], nsloc2=tables[1], n=len(values)
    )


@r_function("evd", kind="fit")
def fbvpot(
    x: Any,
    threshold: Any,
    model: str = "log",
    likelihood: str = "censored",
    start: Any = None,
    *,
    sym: bool = False,
    cshape: bool | None = None,
    cscale: bool = False,
    std_err: bool = True,
    corr: bool = False,
    method: str = "BFGS",
    warn_inf: bool = True,
    **fixed: Any,
) -> BvpotFit:
    """Fit a pair above two thresholds; natively :func:`pyactuar.copulas.fit_joint_tail`.

    Parameters
    ----------
    x : array_like or DataFrame
        Two columns. A missing value counts as one below its threshold.
    threshold : array_like
        One for each column.
    likelihood : {"censored", "poisson"}
        The second does not take ``"alog"``, ``"aneglog"`` or ``"amix"``.
    model, start, sym, cshape, cscale, std_err, corr, method, warn_inf, **fixed
        As for :func:`fbvevd`.

    Returns
    -------
    BvpotFit
        With R's fields. An estimate on the boundary has no standard error, and a warning says so.

    Examples
    --------
    >>> from pyactuar import datasets
    >>> claims = datasets.lossalae().iloc[:, :2]
    >>> fbvpot(claims, [100_000, 25_000]).nat.tolist()
    [131, 165, 66]
    """
    values, levels = as_pairs("x", x), as_thresholds("threshold", threshold)
    if (kind := match_arg("likelihood", likelihood, ("censored", "poisson"))) == "poisson":
        require_no_atoms(MODELS[model_name(model)].template)
    common = {"scale": cscale, "shape": cscale if cshape is None else cshape}
    own = of_exceedances(values, levels, kind)
    fields = _fit(
        "fbvpot", own, model, sym, common, start, {**fixed, "method": method}, std_err, corr
    )
    first, second = own.seen
    counts = np.array([first.sum(), second.sum(), (first & second).sum()])
    return BvpotFit(
        **fields,
        data=_like(x, values),
        threshold=levels,
        nat=counts,
        likelihood=kind,
        n=len(values),
    )


@r_function("evd", kind="fit")
def evind_test(x: Any, method: str = "ratio", verbose: bool = False) -> HypothesisTest:
    """Test whether two maxima are independent, against the logistic model (Tawn, 1988).

    Parameters
    ----------
    x : array_like or DataFrame
        Two columns, in which values may be missing.
    method : {"ratio", "score"}
        As in R, the first refers twice the fall in deviance to the chi-square distribution, which
        in large samples rejects about 8% of independent pairs at the 5% level.
    verbose : bool
        Whether the estimate lists the margins' parameters too.

    Returns
    -------
    HypothesisTest
        With ``statistic``, ``p_value`` and ``estimate``.

    Examples
    --------
    >>> from pyactuar.compat.evd import rbvevd
    >>> evind_test(rbvevd(100, dep=0.5, rng=1)).p_value < 0.001
    True
    """
    method = match_arg("method", method, ("ratio", "score"))
    fit, apart = fbvevd(x, std_err=False), fbvevd(x, dep=1, std_err=False)
    if method == "ratio":
        name, title = "norm.llhratio", "Likelihood Ratio"
        statistic = 2 * max(apart.deviance - fit.deviance, 0.0)
        statistic *= fit.param["dep"] < 1
        p_value = special.chdtrc(1, statistic)
    else:
        name, title, values = "norm.score", "Score", with_events("x", x)[0]
        margins = [margin_of("x", row, 1) for row in apart.estimate.to_numpy().reshape(2, 3)]
        statistic = independence_score(
            to_exponential(margins, values[~np.isnan(values).any(axis=1)])
        )
        p_value = special.ndtr(statistic)
    return HypothesisTest(
        statistic=named({name: statistic}),
        p_value=float(p_value),
        method=f"{title} Test Of Independence",
        alternative="greater",
        estimate=fit.estimate if verbose else fit.estimate[["dep"]],
        null_value=pd.Series({"dependence": "independence"}),
    )


def _fit(
    function: str,
    likelihood: Any,
    model: str,
    sym: bool,
    common: dict[str, bool],
    start: Any,
    options: dict[str, Any],
    std_err: bool,
    corr: bool,
) -> dict[str, Any]:
    """The fields of :class:`PairFit`, but for the data."""
    model = model_name(model)
    tied = shared(likelihood, [name for name, is_common in common.items() if is_common])
    if sym and model not in _SYMMETRIC:
        warn("the argument sym was ignored")
        sym = False
    problem = Problem(likelihood, MODELS[model], {}, tied | (_SYMMETRIC[model] if sym else {}))
    own = {r_label(name): name for name in problem.names}
    fixed = fixed_parameters(function, options, own)
    problem = problem.holding(_checked(problem, "a fixed parameter", fixed))
    summit = estimate(problem, _checked(problem, "a name in start", as_start(start)))
    params = problem.params(summit.point)
    if message := verdict(problem, summit):
        warn(message)
    solution = PairSolution(
        estimate={r_label(name): params[name] for name in problem.free},
        fixed={name: params[own[name]] for name in fixed},
        covariance=summit.covariance,
        loglik=summit.loglik,
        converged=summit.converged,
        message=message,
        evaluations=summit.evaluations,
        problem=problem,
        summit=summit,
    )
    equal = {r_label(name): params[name] for name in problem.tied}
    return common_fields(solution, std_err, corr) | {
        "param": named({**solution.estimate, **solution.fixed, **equal}),
        "fixed2": named(equal) if equal else None,
        "dep_summary": max_stable(problem.dependence.copula(params)).tail_dependence().upper,
        "sym": bool(sym),
        "cmar": np.array(list(common.values()), bool),
        "model": model,
    }


def _checked(problem: Problem, argument: str, given: dict[str, Any]) -> dict[str, float]:
    own = {r_label(name): name for name in problem.free}
    return {
        own[choose(argument, name, own)]: problem.domain(own[name]).scalar(name, value)
        for name, value in given.items()
    }


def _like(x: Any, values: Array) -> Any:
    """The values, in a frame like ``x`` if that is one."""
    if not isinstance(x, pd.DataFrame):
        return values
    table = x.copy()
    for j, column in enumerate(values.T):
        table.isetitem(j, column)
    return table
