"""R's generic functions for fitted models."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from pyactuar._core.arguments import NON_NEGATIVE, OPEN_PROBABILITY, Domain, choose
from pyactuar._numerics.scipy_special import special
from pyactuar.compat._conventions import call_method
from pyactuar.compat._declare import r_function

__all__ = ["AIC", "BIC", "coef", "coefficients", "confint", "logLik", "vcov"]


@r_function("stats", kind="fit")
def coef(object: Any, *args: Any, **kwargs: Any) -> Any:
    """A fit's estimates.

    Parameters
    ----------
    object
        A fitted model, such as one from :func:`glm` or ``MASS.fitdistr``.
    *args
        Further arguments, passed on by position.
    **kwargs
        Further arguments, passed on by name.

    Returns
    -------
    Series
        The estimates by name.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> stats.coef(stats.lm("y ~ x", {"x": [1, 2, 3, 4], "y": [3, 5, 6, 10]})).round(6).tolist()
    [0.5, 2.2]
    """
    return call_method("coef", object, *args, **kwargs)


@r_function("stats", kind="fit")
def vcov(object: Any, *args: Any, **kwargs: Any) -> Any:
    """The covariance matrix of a fit's estimates.

    Parameters
    ----------
    object
        A fitted model, such as one from :func:`glm` or ``MASS.fitdistr``.
    *args
        Further arguments, passed on by position.
    **kwargs
        Further arguments, passed on by name.

    Returns
    -------
    DataFrame
        A row and a column for each estimate.

    Examples
    --------
    >>> import numpy as np
    >>> from pyactuar.compat import stats
    >>> np.ravel(stats.vcov(stats.lm("y ~ 1", {"y": [0, 2]}))).round(6).tolist()
    [1.0]
    """
    return call_method("vcov", object, *args, **kwargs)


@r_function("stats", kind="fit")
def logLik(object: Any, *args: Any, **kwargs: Any) -> Any:
    """A fit's log-likelihood, as a plain number.

    Parameters
    ----------
    object
        A fitted model, such as one from :func:`glm` or ``MASS.fitdistr``.
    *args
        Further arguments, passed on by position.
    **kwargs
        Further arguments, passed on by name.

    Returns
    -------
    float
        The log-likelihood at the estimates.

    Examples
    --------
    >>> from pyactuar.compat import MASS, stats
    >>> round(float(stats.logLik(MASS.fitdistr([0.5, 1.5], "exponential"))), 6)
    -2.0
    """
    return call_method("logLik", object, *args, **kwargs)


@r_function("stats", kind="fit")
def AIC(object: Any, *others: Any, k: float = 2) -> Any:
    """Akaike's information criterion. Smaller is better.

    -2 logLik + k times the number of estimated parameters; for several fits, a table.

    Parameters
    ----------
    object
        A fitted model, such as one from :func:`glm` or ``MASS.fitdistr``.
    *others
        Further fitted models, to compare with the first.
    k : float, default 2
        The penalty for each parameter.

    Returns
    -------
    float or DataFrame
        The criterion, or a row for each fit.

    Examples
    --------
    >>> from pyactuar.compat import MASS, stats
    >>> round(float(stats.AIC(MASS.fitdistr([0.5, 1.5], "exponential"))), 4)
    6.0
    """
    return _criterion("AIC", [object, *others], k=NON_NEGATIVE.scalar("k", k))


@r_function("stats", kind="fit")
def BIC(object: Any, *others: Any) -> Any:
    """The Bayesian information criterion. Smaller is better.

    -2 logLik + ln(n) times the number of estimated parameters; for several fits, a table.

    Parameters
    ----------
    object
        A fitted model, such as one from :func:`glm` or ``MASS.fitdistr``.
    *others
        Further fitted models, to compare with the first.

    Returns
    -------
    float or DataFrame
        The criterion, or a row for each fit.

    Examples
    --------
    >>> from pyactuar.compat import MASS, stats
    >>> round(float(stats.BIC(MASS.fitdistr([0.5, 1.5], "exponential"))), 4)  # 4 + log(2)
    4.6931
    """
    return _criterion("BIC", [object, *others])


def _criterion(name: str, fits: list[Any], **options: float) -> Any:
    values = [call_method(name, fit, **options) for fit in fits]
    if len(fits) == 1:
        return values[0]
    counts = [
        getattr(fit, "_parameter_count", None) or fit._r_AIC(k=1) - fit._r_AIC(k=0) for fit in fits
    ]
    return pd.DataFrame({"df": np.round(counts), name: values})


@r_function("stats", kind="fit")
def confint(object: Any, parm: Any = None, level: float = 0.95, **kwargs: Any) -> Any:
    """Confidence intervals, for parameters given by name or by position counted from 1.

    Parameters
    ----------
    object
        A fitted model, such as one from :func:`glm` or ``MASS.fitdistr``.
    parm : str, int or list, optional
        The parameters wanted, by name or by position from 1. By default, all.
    level : float, default 0.95
        The confidence of the intervals, between 0 and 1.
    **kwargs
        Further arguments, passed on by name.

    Returns
    -------
    DataFrame
        The lower and upper end for each parameter.

    Examples
    --------
    >>> import numpy as np
    >>> from pyactuar.compat import stats
    >>> fit = stats.lm("y ~ 1", {"y": [0, 2]})
    >>> np.ravel(stats.confint(fit)).round(3).tolist()  # 1 -+ qt(0.975, 1)
    [-11.706, 13.706]
    """
    chosen = {} if parm is None else {"parm": parm}
    return call_method("confint", object, **chosen, level=level, **kwargs)


class LikelihoodMethods:
    """R's default methods, for a result that has these four fields."""

    estimate: pd.Series
    vcov: pd.DataFrame
    loglik: float
    n: int

    def _r_coef(self) -> pd.Series:
        return self.estimate.copy()

    def _r_vcov(self) -> pd.DataFrame:
        return self.vcov.copy()

    def _r_logLik(self) -> float:
        return self.loglik

    def _r_AIC(self, k: float = 2) -> float:
        return k * self.estimate.size - 2 * self.loglik

    def _r_BIC(self) -> float:
        return self._r_AIC(np.log(self.n))

    def _r_confint(self, parm: Any = None, level: float = 0.95) -> pd.DataFrame:
        margins = -special.ndtri(_tail(level)) * np.sqrt(np.diag(self.vcov))
        ends = self.estimate.to_numpy()[:, None] + np.outer(margins, [-1, 1])
        return interval_table(self.estimate.index, ends.__getitem__, parm, level)


def interval_table(
    names: pd.Index, limits: Callable[[int], Any], parm: Any, level: float
) -> pd.DataFrame:
    """The limits of the parameters that ``parm`` chooses, given a function of their position."""
    if parm is None:
        rows = list(range(len(names)))
    elif np.asarray(parm).dtype.kind in "UO":
        rows = [list(names).index(choose("parm", name, list(names))) for name in np.ravel(parm)]
    else:
        positions = Domain(1, len(names), "[]", integer=True).check("parm", parm)
        rows = [int(position) - 1 for position in positions.flat]
    labels = list(_percent_labels(_tail(level)))
    table = pd.DataFrame([limits(row) for row in rows], names[rows], labels)
    table.attrs["r_matrix"] = True
    return table


def _tail(level: float) -> float:
    return (1 - OPEN_PROBABILITY.scalar("level", level)) / 2


def _percent_labels(tail: float) -> tuple[str, str]:
    """Both ends with as many decimals as three digits of either need."""
    ends = 100 * tail, 100 * (1 - tail)
    shortest = (np.format_float_positional(end, 3, fractional=False, trim="-") for end in ends)
    decimals = max(len(text.partition(".")[2]) for text in shortest)
    return f"{ends[0]:.{decimals}f} %", f"{ends[1]:.{decimals}f} %"


coefficients = coef
