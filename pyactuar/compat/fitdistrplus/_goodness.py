"""``gofstat``: statistics of fit, for one distribution or several."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from pyactuar._core.arguments import NUMBER, Domain
from pyactuar._core.types import Array
from pyactuar._numerics.scipy_special import special
from pyactuar.compat._components import Components
from pyactuar.compat._declare import r_function
from pyactuar.compat.fitdistrplus._results import Fitdist, fits_to_same_data, matrix
from pyactuar.fitting._internal import log_probability
from pyactuar.fitting.criteria._internal import edf_distance, kolmogorov_point, quadratic_points

__all__ = ["gofstat"]

_NO_TEST = "not computed"
_ROWS = {
    "ks": "Kolmogorov-Smirnov statistic",
    "cvm": "Cramer-von Mises statistic",
    "ad": "Anderson-Darling statistic",
    "chisq": "Chi-squared statistic",
    "chisqdf": "Degrees of freedom",
    "chisqpvalue": "Chi-squared p-value",
    "aic": "Akaike's Information Criterion",
    "bic": "Bayesian Information Criterion",
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Gofstat(Components):
    """What ``gofstat`` returns. As in R, the chi-squared figures of one fit are plain numbers."""

    r_class = "gofstat.fitdist"

    chisq: Any = None
    chisqbreaks: Array | None = None
    chisqpvalue: Any = None
    chisqdf: Any = None
    chisqtable: pd.DataFrame | None = None
    cvm: pd.Series | None = None
    cvmtest: pd.Series | None = None
    ad: pd.Series | None = None
    adtest: pd.Series | None = None
    ks: pd.Series | None = None
    kstest: pd.Series | None = None
    aic: pd.Series
    bic: pd.Series
    discrete: bool
    nbfit: int

    @classmethod
    def _from_r(cls, values: dict[str, Any]) -> Self:
        if (breaks := values.get("chisqbreaks")) is not None:
            values = values | {"chisqbreaks": np.atleast_1d(breaks).astype(float)}
        return super()._from_r(values)

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        shown = [n for n in _ROWS if getattr(self, n) is not None]
        shown = [name for name in shown if self.discrete or not name.startswith("chisq")]
        rows = [np.ravel(getattr(self, name)) for name in shown]
        table = pd.DataFrame(rows, [_ROWS[name] for name in shown], self.aic.index, dtype=float)
        notes = []
        if self.discrete and self.chisqtable is not None:
            if (self.chisqtable.iloc[:, 1:] < 5).any(axis=None):
                notes.append("The p-value may be wrong, since some expected counts are under 5.")
            notes += self.chisqtable.to_string().splitlines()
        return "Goodness-of-fit statistics", table, notes


@r_function("fitdistrplus", r="fitdistrplus_gofstat")
def gofstat(
    f: Any,
    chisqbreaks: Any = None,
    meancount: float | None = None,
    discrete: bool | None = None,
    fitnames: Any = None,
) -> Gofstat:
    """Statistics of fit as in Stephens (1986), with AIC and BIC. R: ``fitdistrplus::gofstat``.

    Parameters
    ----------
    f : Fitdist or list of Fitdist
        Fits to the same data.
    chisqbreaks : array_like, optional
        The points between the cells of the chi-squared statistic.
    meancount : float, optional
        Without breaks, about how many values a cell holds. The default gives (4n)^0.4 cells.
    discrete : bool, optional
        If true, only the chi-squared statistic is given. The default is that of the first fit.
    fitnames : list of str, optional
        A label for each fit.

    Returns
    -------
    Gofstat
        ``ks``, ``cvm``, ``ad`` and their decisions at 5% (``kstest`` and so on); ``chisq`` with its
        table, degrees of freedom and p-value; ``aic`` and ``bic``.

    Examples
    --------
    >>> from pyactuar.compat.fitdistrplus import fitdist, gofstat
    >>> gofstat(fitdist([1, 2, 3, 6], "exp")).ks.round(4).to_dict()
    {'1-mle-exp': 0.2835}
    """
    fits: list[Fitdist] = fits_to_same_data("gofstat", f, Fitdist)
    labels = [f"{i}-{fit.method}-{fit.distname}" for i, fit in enumerate(fits, 1)]
    labels = labels if fitnames is None else np.ravel(fitnames).astype(str).tolist()
    if len(labels) != len(fits):
        raise ValueError(f"fitnames must name each of the {len(fits)} fits; got {fitnames!r}")
    ordered = np.sort(fits[0].data)
    if chisqbreaks is None:
        breaks = _breaks(ordered, meancount)
    else:
        breaks = np.unique(NUMBER.check("chisqbreaks", chisqbreaks))
    is_discrete = fits[0].discrete if discrete is None else bool(discrete)
    with np.errstate(all="ignore"):
        found = _pearson(fits, labels, ordered, breaks) if breaks.size else {}
        rows = [{"aic": fit.aic, "bic": fit.bic} for fit in fits]
        if not is_discrete:
            rows = [row | _distances(fit, ordered) for row, fit in zip(rows, fits, strict=True)]
    found |= {name: pd.Series([row[name] for row in rows], labels) for name in rows[0]}
    return Gofstat(**found, discrete=is_discrete, nbfit=len(fits))


def _breaks(ordered: Array, meancount: float | None) -> Array:
    """Cut off ``meancount`` values and their ties, while half as many again are left."""
    size = ordered.size
    count = round(size / (4 * size) ** 0.4) if meancount is None else meancount
    count = Domain(1, np.inf, "[)").scalar("meancount", count)
    breaks, taken = [], 0
    while size - taken > np.ceil(1.5 * count):
        breaks.append(ordered[taken + int(count) - 1])
        taken = int(np.searchsorted(ordered, breaks[-1], side="right"))
    return np.array(breaks)


def _pearson(
    fits: list[Fitdist], labels: list[str], ordered: Array, breaks: Array
) -> dict[str, Any]:
    distributions = [fit._model.at(fit._params) for fit in fits]
    # As in R, no cell lies beyond a last break at which the distribution function is 1.
    closed = all(np.exp(one.logcdf(breaks[-1:]))[0] == 1 for one in distributions)
    inner = breaks[:-1] if closed and breaks.size > 1 else breaks
    lower, upper = np.r_[-np.inf, inner], np.r_[inner, np.inf]
    observed = np.diff(np.searchsorted(ordered, upper, side="right"), prepend=0)
    expected = ordered.size * np.exp([log_probability(d, lower, upper) for d in distributions])
    chisq = np.where(observed == expected, 0, (observed - expected) ** 2 / expected).sum(axis=1)
    df = np.array([upper.size - 1.0 - fit.estimate.size for fit in fits])
    p_value = np.where(df > 0, special.chdtrc(df, chisq), np.nan)
    ends = [f"{float(f'{end:.4g}'):.15g}" for end in inner]
    cells = [*(f"<= {end}" for end in ends), f"> {ends[-1]}"]
    columns = ["theocounts"] if len(fits) == 1 else [f"theo {label}" for label in labels]
    table = matrix(np.column_stack([observed, *expected]), cells, ["obscounts", *columns])
    figures = {"chisq": chisq, "chisqdf": df} | ({"chisqpvalue": p_value} if df.max() > 0 else {})
    shaped = {k: v[0] if len(fits) == 1 else pd.Series(v, labels) for k, v in figures.items()}
    return shaped | {"chisqbreaks": breaks, "chisqtable": table}


def _distances(fit: Fitdist, ordered: Array) -> dict[str, Any]:
    distribution, size = fit._model.at(fit._params), ordered.size
    tails = distribution.logcdf(ordered), distribution.logsf(ordered)
    found: dict[str, Any] = {g.lower(): float(edf_distance(g, *tails)) for g in ("CvM", "AD", "KS")}
    points = {"ks": kolmogorov_point(size)} if size >= 30 else {}
    if fit.method == "mle" and size >= 5 and not fit.fix_arg:
        tabled = quadratic_points(fit.distname, size, fit._params.get("shape", np.nan))
        points |= dict(zip(("cvm", "ad"), tabled or (), strict=False))
    for name, statistic in list(found.items()):
        rejected = statistic > points.get(name, np.nan)
        decision = "rejected" if rejected else "not rejected" if name in points else _NO_TEST
        found[f"{name}test"] = decision
    return found
