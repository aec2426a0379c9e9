"""R's tests of symmetry and of extreme-value dependence."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import gammainc, gammaincc, ndtri

from pyactuar._core.arguments import OPEN_PROBABILITY, POSITIVE_WHOLE, PROBABILITY, WHOLE
from pyactuar._core.types import Array, Progress, Rng, Workers
from pyactuar.compat._conventions import match_arg, warn
from pyactuar.compat._declare import r_function
from pyactuar.compat._optim import check_steering
from pyactuar.compat.copula._constructors import remade
from pyactuar.compat.copula._estimators import METHODS, estimator_for
from pyactuar.compat.copula._goodness import fitted_object
from pyactuar.compat.copula._objects import CopulaObject, as_object
from pyactuar.compat.copula._resampling import plan_for, shown_if, with_replicates
from pyactuar.compat.copula._samples import ESTIMATORS, ranked
from pyactuar.compat.stats._hypothesis import HypothesisTest
from pyactuar.copulas import DependenceTest
from pyactuar.copulas._internal import (
    VARIANCES,
    Trial,
    as_observations,
    empirical_distance,
    exchangeable_copula,
    exchangeable_pickands,
    extreme_value_only,
    follows_pickands,
    from_independence,
    max_stable,
    moment_test,
    pickands_distance,
    radially_symmetric,
    tied_counts,
)

__all__ = [
    "evTestA",
    "evTestC",
    "evTestK",
    "exchEVTest",
    "exchTest",
    "gofEVCopula",
    "gofTstat",
    "radSymTest",
]

_TITLES = {  # as R labels its results
    "exchTest": "Test of exchangeability for bivariate copulas",
    "exchEVTest": "Test of exchangeability for bivariate extreme-value copulas",
    "radSymTest": "Test of radial symmetry based on the empirical copula",
    "evTestA": "Test of bivariate extreme-value dependence based on the CFG estimator",
    "evTestC": "Max-stability based test of extreme-value dependence for multivariate copulas",
    "evTestK": "Test of bivariate extreme-value dependence based on Kendall's distribution",
    "gofEVCopula": "Parametric bootstrap based GOF test for EV copulas",
}
_VARIANCES = dict(zip(("fsample", "asymptotic", "jackknife"), VARIANCES, strict=True))


def _way_with_ties(ties: Any, x: Any) -> str:
    unset = ties is None or pd.isna(ties)
    return "merged" * (any(tied_counts(as_observations("x", x))) if unset else bool(ties))


def _reported(name: str, test: DependenceTest) -> HypothesisTest:
    for note in test.notes:
        warn(note)
    return _result(test, _TITLES[name])


def _result(test: Any, method: str, **others: Any) -> HypothesisTest:
    statistic = pd.Series({"statistic": test.statistic})
    result = HypothesisTest(statistic, test.p_value, method, **others)
    return with_replicates(result, test.replicates)


def _gumbel(copula: Any) -> CopulaObject:
    return remade("gumbelCopula", copula.theta)


@r_function("copula", kind="fit")
def exchTest(
    x: Any,
    N: int = 1000,
    ties: Any = None,
    ties_method: str = "average",
    m: int = 0,
    *,
    rng: Rng = None,
    workers: Workers = None,
    progress: Progress = None,
) -> HypothesisTest:
    """See :func:`pyactuar.copulas.exchangeability_test`. ``m`` above 0 is the side of a grid.

    Parameters
    ----------
    x : array_like
        The data, with one row for each observation.
    N : int
        The number of simulated statistics.
    ties : bool, optional
        Whether to allow for ties. By default, if there are any.
    ties_method : str
        How tied values are ranked, as in ``pobs``.
    m : int
        The size of the grid on which the gap is averaged.
    rng : int or Generator, optional
        The source of random numbers.
    workers : int or executor, optional
        A number of processes, or an executor, to share the work.
    progress : callable, optional
        Called with the amounts of work done and in all.

    Returns
    -------
    test result
        With ``statistic`` and ``p_value``.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> x = copula.rCopula(200, copula.moCopula([0.4, 0.95]), rng=1)
    >>> copula.exchTest(x, N=50, rng=1).p_value < 0.05
    True
    """
    u, plan = ranked(x, ties_method, 2, 3), plan_for(N, rng, workers, progress)
    return _reported(
        "exchTest", exchangeable_copula(u, plan, _way_with_ties(ties, x), int(WHOLE.scalar("m", m)))
    )


@r_function("copula", kind="fit")
def exchEVTest(
    x: Any,
    N: int = 1000,
    estimator: str = "CFG",
    ties: Any = None,
    ties_method: str = "average",
    m: int = 100,
    derivatives: str = "Cn",
    *,
    rng: Rng = None,
    workers: Workers = None,
    progress: Progress = None,
) -> HypothesisTest:
    """See :func:`pyactuar.copulas.exchangeability_test`. The gap is averaged over ``m`` points.

    Parameters
    ----------
    x : array_like
        The data, with one row for each observation.
    N : int
        The number of simulated statistics.
    estimator : {"CFG", "Pickands"}
        How the Pickands function is estimated.
    ties : bool, optional
        Whether to allow for ties. By default, if there are any.
    ties_method : str
        How tied values are ranked, as in ``pobs``.
    m : int
        The size of the grid on which the gap is averaged.
    derivatives : {"Cn", "An"}
        Whether the copula's slopes come from the empirical copula or the Pickands function.
    rng : int or Generator, optional
        The source of random numbers.
    workers : int or executor, optional
        A number of processes, or an executor, to share the work.
    progress : callable, optional
        Called with the amounts of work done and in all.

    Returns
    -------
    test result
        With ``statistic`` and ``p_value``.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> x = copula.rCopula(200, copula.moCopula([0.4, 0.95]), rng=1)
    >>> copula.exchEVTest(x, N=50, rng=1).p_value < 0.05
    True
    """
    u, plan = ranked(x, ties_method, 2, 3), plan_for(N, rng, workers, progress)
    name = ESTIMATORS[match_arg("estimator", estimator, list(ESTIMATORS))]
    by_model = match_arg("derivatives", derivatives, ("Cn", "An")) == "An"
    grid = int(POSITIVE_WHOLE.scalar("m", m))
    return _reported(
        "exchEVTest", exchangeable_pickands(u, plan, _way_with_ties(ties, x), name, grid, by_model)
    )


@r_function("copula", kind="fit")
def radSymTest(
    x: Any,
    N: int = 1000,
    ties: Any = None,
    *,
    rng: Rng = None,
    workers: Workers = None,
    progress: Progress = None,
) -> HypothesisTest:
    """See :func:`pyactuar.copulas.radial_symmetry_test`.

    As in R, rounding decides whether 1 - u counts as equal to a pseudo-observation, in the data
    and the replicates alike. The native test compares the ranks exactly.

    Parameters
    ----------
    x : array_like
        The data, with one row for each observation.
    N : int
        The number of simulated statistics.
    ties : bool, optional
        Whether to allow for ties. By default, if there are any.
    rng : int or Generator, optional
        The source of random numbers.
    workers : int or executor, optional
        A number of processes, or an executor, to share the work.
    progress : callable, optional
        Called with the amounts of work done and in all.

    Returns
    -------
    test result
        With ``statistic`` and ``p_value``.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> x = copula.rCopula(150, copula.claytonCopula(5), rng=1)
    >>> copula.radSymTest(x, N=50, rng=1).p_value < 0.05
    True
    """
    u, plan = ranked(x, "average", None, 3), plan_for(N, rng, workers, progress)
    return _reported("radSymTest", radially_symmetric(u, plan, _way_with_ties(ties, x)))


@r_function("copula", kind="fit")
def evTestA(
    x: Any,
    N: int = 1000,
    derivatives: str = "An",
    ties_method: str = "average",
    trace_lev: int = 0,
    report_err: bool = False,
    *,
    rng: Rng = None,
    workers: Workers = None,
    progress: Progress = None,
) -> HypothesisTest:
    """The ``"pickands"`` statistic of :func:`pyactuar.copulas.extreme_value_test`.

    Parameters
    ----------
    x : array_like
        The data, with one row for each observation.
    N : int
        The number of simulated statistics.
    derivatives : {"Cn", "An"}
        R's way to estimate the copula's slopes. Here they come from the empirical copula.
    ties_method : str
        How tied values are ranked, as in ``pobs``.
    trace_lev : int
        Accepted as in R; there is nothing to trace.
    report_err : bool
        Accepted as in R; there are no integration errors to report.
    rng : int or Generator, optional
        The source of random numbers.
    workers : int or executor, optional
        A number of processes, or an executor, to share the work.
    progress : callable, optional
        Called with the amounts of work done and in all.

    Returns
    -------
    test result
        With ``statistic`` and ``p_value``.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> x = copula.rCopula(150, copula.claytonCopula(5), rng=1)
    >>> copula.evTestA(x, N=50, rng=1).p_value < 0.05
    True
    """
    u, plan = ranked(x, ties_method, 2, 3), plan_for(N, rng, workers, progress)
    match_arg("derivatives", derivatives, ("An", "Cn"))
    return _reported("evTestA", follows_pickands(u, plan))


@r_function("copula", kind="fit")
def evTestC(
    x: Any, N: int = 1000, *, rng: Rng = None, workers: Workers = None, progress: Progress = None
) -> HypothesisTest:
    """The ``"max_stability"`` statistic of :func:`pyactuar.copulas.extreme_value_test`.

    Parameters
    ----------
    x : array_like
        The data, with one row for each observation.
    N : int
        The number of simulated statistics.
    rng : int or Generator, optional
        The source of random numbers.
    workers : int or executor, optional
        A number of processes, or an executor, to share the work.
    progress : callable, optional
        Called with the amounts of work done and in all.

    Returns
    -------
    test result
        With ``statistic`` and ``p_value``.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> x = copula.rCopula(150, copula.claytonCopula(5), rng=1)
    >>> copula.evTestC(x, N=50, rng=1).p_value < 0.05
    True
    """
    u = ranked(x, "average", None, 3)
    return _reported("evTestC", max_stable(u, plan_for(N, rng, workers, progress)))


@r_function("copula", kind="fit")
def evTestK(
    x: Any,
    method: str = "fsample",
    ties: Any = None,
    N: int = 100,
    *,
    rng: Rng = None,
    workers: Workers = None,
    progress: Progress = None,
) -> HypothesisTest:
    """The ``"kendall"`` statistic of :func:`pyactuar.copulas.extreme_value_test`.

    The result also has the ``bias`` that ties cause, and the ``variance`` found by ``method``.

    Parameters
    ----------
    x : array_like
        The data, with one row for each observation.
    method : {"fsample", "asymptotic", "jackknife"}
        How the variance is estimated.
    ties : bool, optional
        Whether to allow for ties. By default, if there are any.
    N : int
        The number of simulated statistics.
    rng : int or Generator, optional
        The source of random numbers.
    workers : int or executor, optional
        A number of processes, or an executor, to share the work.
    progress : callable, optional
        Called with the amounts of work done and in all.

    Returns
    -------
    test result
        With ``statistic`` and ``p_value``.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> x = copula.rCopula(150, copula.claytonCopula(5), rng=1)
    >>> copula.evTestK(x).p_value < 0.05
    True
    """
    u, variance = ranked(x, "average", 2, 6), match_arg("method", method, list(_VARIANCES))
    plan = plan_for(N, rng, workers, progress, _gumbel) if _way_with_ties(ties, x) else None
    test = moment_test(u, plan, _VARIANCES[variance])
    title = f"{_TITLES['evTestK']} with argument 'method' set to \u201c{variance}\u201d"
    return _result(test, title, bias=test.bias, variance=test.variance)


@r_function("copula", kind="fit")
def gofEVCopula(
    copula: CopulaObject,
    x: Any,
    N: int = 1000,
    method: str = "mpl",
    estimator: str = "CFG",
    m: int = 1000,
    verbose: bool = False,
    ties_method: str = "max",
    fit_ties_meth: str = "average",
    optim_method: str | None = None,
    *,
    rng: Rng = None,
    workers: Workers = None,
    progress: Progress = None,
) -> HypothesisTest:
    """See :func:`pyactuar.copulas.pickands_goodness_of_fit`. The grid has ``m`` points.

    As in R, the replicates have no ties. The native test gives them those of the data.

    Parameters
    ----------
    copula : copula
        From a constructor such as ``gumbelCopula``.
    x : array_like
        The data, with one row for each observation.
    N : int
        The number of simulated statistics.
    method : str
        How the parameters are estimated: by likelihood, or by inverting tau or rho.
    estimator : {"CFG", "Pickands"}
        How the Pickands function is estimated.
    m : int
        The size of the grid on which the gap is averaged.
    verbose : bool
        Whether to print how far the work has come.
    ties_method : str
        How tied values are ranked, as in ``pobs``.
    fit_ties_meth : str
        How tied values are ranked for the fit.
    optim_method : str, optional
        Steers R's search. It cannot change the result here.
    rng : int or Generator, optional
        The source of random numbers.
    workers : int or executor, optional
        A number of processes, or an executor, to share the work.
    progress : callable, optional
        Called with the amounts of work done and in all.

    Returns
    -------
    test result
        With ``statistic`` and ``p_value``.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> x = copula.rCopula(200, copula.moCopula([0.4, 0.95]), rng=1)
    >>> copula.gofEVCopula(copula.gumbelCopula(), x, 20, "itau", rng=1).p_value < 0.05
    True
    """
    check_steering("gofEVCopula", optim_method, None)
    fit = extreme_value_only(estimator_for(copula, match_arg("method", method, list(METHODS)[:4])))
    name = ESTIMATORS[match_arg("estimator", estimator, list(ESTIMATORS))]
    trial = Trial(fit, name, ranked(x, fit_ties_meth, 2, 3), ranked(x, ties_method, 2, 3), False)
    as_drawn = partial(fitted_object, copula, fit)
    plan = plan_for(N, rng, workers, progress or shown_if(verbose), as_drawn)
    distance = pickands_distance(name, int(POSITIVE_WHOLE.scalar("m", m)))
    test = trial.by(distance).run("bootstrap", plan)
    for note in test.notes:
        warn(note)
    values = as_drawn(test.copula).parameters  # as in R, with any that are fixed
    names = ["parameter"] if values.size == 1 else [f"parameter{k + 1}" for k in range(values.size)]
    title = _TITLES["gofEVCopula"]
    return _result(test, title, parameter=pd.Series(values, names))


@r_function("copula")
def gofTstat(u: Any, method: str = "Sn", useR: bool = False, copula: Any = None) -> Any:
    """A distance of the rows of ``u`` from ``copula`` (``"Sn"``), or from independent uniforms.

    ``"SnB"`` and ``"SnC"`` are Cramér-von Mises distances. ``"AnChisq"`` and ``"AnGamma"`` are
    Anderson-Darling distances of each row's sum of squared normal scores, or of logarithms.

    Parameters
    ----------
    u : array_like
        A point of the unit cube, or one in each row.
    method : str
        Which statistic, by R's name for it.
    useR : bool
        Accepted as in R; it cannot change the result.
    copula : copula
        From a constructor such as ``gumbelCopula``.

    Returns
    -------
    float
        The distance.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.gofTstat([[0.25, 0.25], [0.5, 0.5]], "SnC")), 4)
    0.7539
    """
    method = match_arg("method", method, ("Sn", "SnB", "SnC", "AnChisq", "AnGamma"))
    points = PROBABILITY.check("u", as_observations("u", u))
    if method == "Sn":
        return empirical_distance(as_object(copula).native, points)
    if method in ("SnB", "SnC"):
        return from_independence(points, "rosenblatt_sum" if method == "SnC" else "integral")
    OPEN_PROBABILITY.check("u", points)
    if method == "AnChisq":
        return _from_gamma(points.shape[1] / 2, (ndtri(points) ** 2).sum(axis=1) / 2)
    return _from_gamma(points.shape[1], -np.log(points).sum(axis=1))


def _from_gamma(shape: float, values: Array) -> pd.Series:
    values = np.sort(values)
    logs = np.log(gammainc(shape, values)) + np.log(gammaincc(shape, values[::-1]))
    return pd.Series({"AD": -values.size - np.arange(1, 2 * values.size, 2) @ logs / values.size})
