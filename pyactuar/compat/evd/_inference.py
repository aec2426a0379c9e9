"""Accessors, intervals, profiles and likelihood-ratio tests of evd's fits."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from pyactuar._core.arguments import NUMBER, OPEN_PROBABILITY, POSITIVE, Domain, as_floats, require
from pyactuar._core.display import Tabular
from pyactuar._numerics.scipy_special import special
from pyactuar.compat._conventions import refuse
from pyactuar.compat._declare import RObject, r_function
from pyactuar.compat._optim import check_steering
from pyactuar.compat.evd._objects import EvdFit, chosen_names
from pyactuar.compat.evd._solution import Solution
from pyactuar.fitting._internal import deviance_test

__all__ = ["anova", "confint", "deviance", "fitted", "logLik", "profile", "std_errors", "vcov"]

# A trace takes this many steps of the mesh, and then ever longer ones: some ends are very far.
_EVEN_STEPS, _GROWTH, _MOST_STEPS = 100, 1.25, 250
# Stands in for the standard error of a dependence parameter on its boundary.
_BOUNDARY_ERROR = 0.1


@dataclass(frozen=True, eq=False, repr=False)
class EvdProfile(RObject, Tabular):
    """The result of ``profile``. ``trace["shape"]`` and ``trace.shape`` are R's ``trace$shape``."""

    r_class: ClassVar[str] = "profile.evd"

    traces: dict[str, pd.DataFrame]
    deviance: float
    xmin: pd.Series
    xmax: pd.Series
    _native: Solution | None = field(default=None, compare=False)

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.traces[name]

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name not in vars(self).get("traces", ()):
            raise AttributeError(f"the profile has no trace of {name!r}")
        return self.traces[name]

    def _r_confint(self, parm: Any = None, level: float = 0.95) -> pd.DataFrame:
        solution = self._native or self._origin.run_native()._native  # type: ignore[union-attr]
        level = OPEN_PROBABILITY.scalar("level", level)
        rows = {
            name: np.clip(solution.interval(name, level), self.xmin[name], self.xmax[name])
            for name in chosen_names("parm", parm, list(self.traces))
        }
        return pd.DataFrame.from_dict(rows, orient="index", columns=["lower", "upper"])

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        rows = {name: [len(t), t[name].min(), t[name].max()] for name, t in self.traces.items()}
        table = pd.DataFrame.from_dict(rows, orient="index", columns=["points", "from", "to"])
        return f"Profiles about the deviance {self.deviance:.7g}", table, []


@r_function("evd", r="stats::fitted", kind="fit")
def fitted(object: EvdFit) -> pd.Series:
    """The estimates.

    Parameters
    ----------
    object : EvdFit
        Any of evd's fits.

    Returns
    -------
    Series
        By parameter.

    Examples
    --------
    >>> from pyactuar import datasets
    >>> from pyactuar.compat.evd import fgev
    >>> fit = fgev(datasets.portpirie().level)
    >>> fitted(fit).round(2).tolist()
    [3.87, 0.2, -0.05]
    """
    return as_fit("object", object).estimate.copy()


@r_function("evd", kind="fit")
def std_errors(object: EvdFit) -> pd.Series | None:
    """The standard errors.

    Parameters
    ----------
    object : EvdFit
        Any of evd's fits.

    Returns
    -------
    Series or None
        By parameter; None if the fit was made without them.

    Examples
    --------
    >>> from pyactuar import datasets
    >>> from pyactuar.compat.evd import fgev
    >>> fit = fgev(datasets.portpirie().level)
    >>> std_errors(fit).round(2).tolist()
    [0.03, 0.02, 0.1]
    """
    errors = as_fit("object", object).std_err
    return None if errors is None else errors.copy()


@r_function("evd", r="evd_vcov", kind="fit")
def vcov(object: EvdFit) -> pd.DataFrame | None:
    """The covariance matrix of the estimates.

    Parameters
    ----------
    object : EvdFit
        Any of evd's fits.

    Returns
    -------
    DataFrame or None
        None if the fit was made without standard errors.

    Examples
    --------
    >>> from pyactuar import datasets
    >>> from pyactuar.compat.evd import fgev
    >>> fit = fgev(datasets.portpirie().level)
    >>> vcov(fit).shape
    (3, 3)
    """
    return as_fit("object", object)._r_vcov()


@r_function("evd", r="stats::deviance", kind="fit")
def deviance(object: EvdFit) -> float:
    """Minus twice the log-likelihood.

    Parameters
    ----------
    object : EvdFit
        Any of evd's fits.

    Returns
    -------
    float
        At the estimates.

    Examples
    --------
    >>> from pyactuar import datasets
    >>> from pyactuar.compat.evd import fgev
    >>> fit = fgev(datasets.portpirie().level)
    >>> round(float(deviance(fit)), 2)
    -8.68
    """
    return as_fit("object", object).deviance


@r_function("evd", r="stats::logLik", kind="fit")
def logLik(object: EvdFit) -> float:
    """The log-likelihood, as a plain number.

    Parameters
    ----------
    object : EvdFit
        Any of evd's fits.

    Returns
    -------
    float
        At the estimates.

    Examples
    --------
    >>> from pyactuar import datasets
    >>> from pyactuar.compat.evd import fgev
    >>> fit = fgev(datasets.portpirie().level)
    >>> round(float(logLik(fit)), 2)
    4.34
    """
    return as_fit("object", object)._r_logLik()


@r_function("evd", r="stats::confint", kind="fit")
def confint(object: EvdFit | EvdProfile, parm: Any = None, level: float = 0.95) -> pd.DataFrame:
    """Wald intervals of a fit, or profile-likelihood intervals of a :func:`profile`.

    R interpolates the trace. Here the ends are exact, even beyond it.

    Parameters
    ----------
    object : EvdFit or EvdProfile
        A fit, or its profile.
    parm : array_like, optional
        Parameters by name, or by position from 1; by default all.
    level : float
        The confidence.

    Returns
    -------
    DataFrame
        The two ends, with a row for each parameter.

    Examples
    --------
    >>> from pyactuar import datasets
    >>> from pyactuar.compat.evd import fgev
    >>> fit = fgev(datasets.portpirie().level)
    >>> confint(fit, "loc").round(2).to_numpy().tolist()
    [[3.82, 3.93]]
    """
    subject = object if isinstance(object, EvdProfile) else as_fit("object", object)
    return subject._r_confint(parm, level)


@r_function("evd", r="evd_profile", kind="fit")
def profile(
    fitted: EvdFit,
    which: Any = None,
    conf: float = 0.999,
    mesh: Any = None,
    xmin: Any = None,
    xmax: Any = None,
    convergence: bool = False,
    method: str = "BFGS",
    control: Any = None,
) -> EvdProfile:
    """The deviance as a function of each parameter, at steps of ``mesh`` until ``conf`` is passed.

    ``mesh`` is by default a quarter of the standard error. After 100 steps they lengthen.

    Parameters
    ----------
    fitted : EvdFit
        Any of evd's fits.
    which : array_like, optional
        The parameters; by default all.
    conf : float
        The confidence that the traces cover.
    mesh, xmin, xmax : array_like, optional
        For each parameter, the step and the limits.
    convergence, method, control
        These steer R's search. The first is not supported.

    Returns
    -------
    EvdProfile
        A table for each parameter.

    Examples
    --------
    >>> from pyactuar import datasets
    >>> from pyactuar.compat.evd import fgev
    >>> fit = fgev(datasets.portpirie().level)
    >>> list(profile(fit, "shape")["shape"])
    ['shape', 'deviance', 'loc', 'scale']
    """
    refuse("profile", convergence=convergence)
    check_steering("profile", method, control)
    solution = as_fit("fitted", fitted)._solution
    if not solution.converged:
        raise ValueError(f"a profile needs a regular maximum. {solution.message}")
    names = chosen_names("which", which, list(solution.estimate))
    errors = pd.Series(np.sqrt(np.diag(solution.covariance)), list(solution.estimate))[names]
    errors = errors.fillna(_BOUNDARY_ERROR)
    steps = _for_each("mesh", errors / 4 if mesh is None else mesh, names, POSITIVE)
    lowest = _for_each("xmin", -np.inf if xmin is None else xmin, names, NUMBER)
    highest = _for_each("xmax", np.inf if xmax is None else xmax, names, NUMBER)
    fall = special.chdtri(1, 1 - OPEN_PROBABILITY.scalar("conf", conf)) / 2
    traces = {}
    for name in names:
        estimate = solution.estimate[name]
        require("xmin", lowest[name], lowest[name] <= estimate, f"at most the estimate of {name}")
        require(
            "xmax", highest[name], highest[name] >= estimate, f"at least the estimate of {name}"
        )
        down = _walk(solution, name, -steps[name], lowest[name], solution.loglik - fall)
        up = _walk(solution, name, steps[name], highest[name], solution.loglik - fall)
        rows = [*down[::-1], _row(name, solution.loglik, solution.estimate), *up]
        traces[name] = pd.DataFrame(rows)
    return EvdProfile(traces, -2 * solution.loglik, lowest, highest, solution)


@r_function("evd", r="evd_anova", kind="fit")
def anova(object: EvdFit, object2: EvdFit, *others: EvdFit, half: bool = False) -> pd.DataFrame:
    """The analysis of deviance of successively smaller models, in rows named M1, M2 and so on.

    Parameters
    ----------
    object, object2, *others : EvdFit
        Fits to the same data, each a special case of the one before.
    half : bool
        Whether to double each statistic, as R does for a test on a boundary.

    Returns
    -------
    DataFrame
        R's table, with the p-value in the last column.

    Examples
    --------
    >>> from pyactuar import datasets
    >>> from pyactuar.compat.evd import fgev
    >>> fit = fgev(datasets.portpirie().level)
    >>> round(float(anova(fit, fgev(fit.data, shape=0)).iloc[1, -1]), 2)
    0.62
    """
    fits = [as_fit("each model", fit) for fit in (object, object2, *others)]
    tests = [(np.nan, np.nan, np.nan)]
    for larger, smaller in pairwise(fits):
        freedom = len(larger.estimate) - len(smaller.estimate)
        if freedom <= 0 or not _same_values(larger, smaller):
            raise ValueError(
                "the models are not nested: each must fit the same values as the one before, "
                "with fewer parameters"
            )
        test = deviance_test(larger._r_logLik(), smaller._r_logLik(), freedom, 2 if half else 1)
        tests.append((test.df, test.statistic, test.p_value))
    rows = [(len(fit.estimate), fit.deviance, *test) for fit, test in zip(fits, tests, strict=True)]
    labels = [f"M{number}" for number in range(1, len(fits) + 1)]
    return pd.DataFrame(rows, labels, ["M.Df", "Deviance", "Df", "Chisq", "Pr(>chisq)"], float)


def as_fit(name: str, fit: Any) -> EvdFit:
    if not isinstance(fit, EvdFit):
        raise ValueError(
            f"{name} must be a fit from evd, such as fgev's; got a {type(fit).__name__}"
        )
    return fit


def _same_values(first: EvdFit, second: EvdFit) -> bool:
    values = (as_floats("x", getattr(fit, "exceedances", fit.data)) for fit in (first, second))
    facts = ("threshold", "likelihood") if hasattr(first, "likelihood") else ()
    return np.array_equal(next(values), next(values), equal_nan=True) and all(
        np.array_equal(getattr(first, name), getattr(second, name, ())) for name in facts
    )


def _for_each(argument: str, values: Any, names: list[str], domain: Domain) -> pd.Series:
    numbers = domain.check(argument, values).ravel()
    if numbers.size not in (1, len(names)):
        raise ValueError(f"{argument} must have a value for each of {names}; got {numbers.size}")
    return pd.Series(np.resize(numbers, len(names)), names)


def _walk(solution: Solution, name: str, step: float, bound: float, floor: float) -> list[Any]:
    """Rows from the estimate outward, until the log-likelihood is below ``floor``."""
    held, domain, value = solution.profile(name), solution.domain(name), solution.estimate[name]
    rows: list[dict[str, float]] = []
    while value != bound and len(rows) < _MOST_STEPS:
        step *= _GROWTH if len(rows) >= _EVEN_STEPS else 1
        end = domain.lower if step < 0 else domain.upper
        moved = value + step
        if not domain.contains(moved):
            moved = end if domain.contains(end) else (value + end) / 2
        moved = max(moved, bound) if step < 0 else min(moved, bound)
        if abs(moved - value) < 1e-4 * abs(step) and moved != bound:
            break
        value = moved
        loglik, estimates = held(value)
        rows.append(_row(name, loglik, {**estimates, name: value}))
        # Above the maximum, the trace has joined a ridge on which the likelihood is unbounded.
        if not floor <= loglik <= solution.loglik + 1e-6:
            break
    return rows


def _row(name: str, loglik: float, estimates: dict[str, float]) -> dict[str, float]:
    return {name: estimates[name], "deviance": -2 * loglik, **estimates}
