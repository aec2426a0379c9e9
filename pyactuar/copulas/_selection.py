"""Choosing among copula families."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pyactuar._core.arguments import OPEN_PROBABILITY, choose
from pyactuar._core.display import Tabular
from pyactuar._core.labels import labels_of
from pyactuar._core.types import Array, Progress
from pyactuar.copulas._base import Copula, Pair
from pyactuar.copulas._catalogue import FAMILIES, as_template, grouped_by, has_any_dimension, label
from pyactuar.copulas._correlation import pairs
from pyactuar.copulas._estimators import METHODS, sample_measures
from pyactuar.copulas._fit import CopulaFit, fit_copula
from pyactuar.copulas._goodness import empirical_distance
from pyactuar.copulas._perfect import frechet_bound, perfect_note, perfect_pairs
from pyactuar.copulas._probabilities import columns
from pyactuar.copulas._ranks import as_observations, pseudo_observations, tied_counts
from pyactuar.copulas._tied_measures import Table
from pyactuar.fitting._internal import as_method

_CRITERIA = {"aic": "aic", "bic": "bic", "tau": "tau_gap", "distance": "distance"}
_COLUMNS = ["parameters", "loglik", *_CRITERIA.values(), "tau", "lower_tail", "upper_tail"]
_LOPSIDED = ("clayton", "gumbel", "joe")


@dataclass(frozen=True, eq=False, repr=False)
class CopulaSelection(Tabular):
    """Fits by name, best first. ``problems`` says which failed or stopped at a boundary, and why.

    In the ``table``, ``tau`` and the tail coefficients are means over the pairs of coordinates.

    Attributes
    ----------
    table : DataFrame
        A row for each family, best first.
    fits : dict of CopulaFit
        By the name of the family.
    criterion : str
        What they are ranked by.
    sample_tau : float
        The mean over pairs of the data's Kendall's tau.
    problems : dict of str
        Why a family failed or stopped at a boundary.

    Examples
    --------
    >>> from pyactuar.copulas import Gumbel
    >>> data = Gumbel(2).rvs(60, rng=1)
    >>> len(select_copula(data, ["gumbel", "frank"]).table)
    2
    """

    table: pd.DataFrame
    fits: dict[str, CopulaFit]
    criterion: str
    sample_tau: float
    problems: dict[str, str]

    @property
    def best(self) -> CopulaFit:
        """The fit that the criterion prefers."""
        return self.fits[self.table.index[0]]

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        heading = (
            f"Copulas by {self.criterion}, on {self.best.nobs} observations "
            f"with Kendall's tau {self.sample_tau:.4g}"
        )
        notes = [self.best._ties_note(), *(f"{k}: {v}" for k, v in self.problems.items())]
        return heading, self.table, list(filter(None, notes))


def select_copula(
    data: Any,
    families: Iterable[Any] | Mapping[str, Any] | None = None,
    *,
    criterion: str = "aic",
    method: str = "pseudo_likelihood",
    progress: Progress = None,
) -> CopulaSelection:
    """Fit several families and rank them. R: ``VineCopula::BiCopSelect``.

    Ties are taken as in :func:`fit_copula`. Perfectly dependent columns get the ``Comonotonic`` or
    ``Countermonotonic`` copula, whose likelihood is infinite.

    Parameters
    ----------
    families
        As for :func:`fit_copula`, or a dict of them by label. The default is every family of the
        data's dimension, with the rotations that suit the sign of their dependence.
    criterion
        ``"aic"``, ``"bic"``, the nearest ``"tau"``, or the least ``"distance"``: the sum of
        (Cn - C)^2 over the pseudo-observations. Beyond a pair it is computed only when chosen.
    data : array_like
        One row for each observation.
    method : str
        As for :func:`fit_copula`.
    progress : callable, optional
        Called with the numbers of families done and in all.

    Returns
    -------
    CopulaSelection
        The fits, best first.

    Examples
    --------
    >>> from pyactuar.copulas import Joe
    >>> select_copula(Joe(3).rvs(1000, rng=1), ["frank", "gumbel", "joe"]).table.index[0]
    'joe'
    """
    values = as_observations("data", data, min_rows=3)
    column, dim = _CRITERIA[choose("criterion", criterion, _CRITERIA)], values.shape[1]
    if (method := as_method(method, METHODS)) == "likelihood":
        OPEN_PROBABILITY.check('data, for the method "likelihood",', values)
    u = pseudo_observations(values)
    taus = sample_measures(columns(u), "tau")
    templates = _labelled(_defaults(dim, taus.mean()) if families is None else families, values)
    fits, rows, problems, said = {}, {}, {}, ""
    if perfect := perfect_pairs(values):
        fit = _perfect_fit(u, perfect, labels_of(data), method)
        name = label(fit.copula)
        fits[name], problems[name], said = fit, fit.message, fit.message
        rows[name] = _row(fit, taus, None) | {"tau_gap": 0.0, "distance": 0.0}
    for done, (name, template) in enumerate(templates.items(), start=1):
        try:
            fit = fits[name] = fit_copula(template, data, method=method)
        except ValueError as error:
            problems[name] = str(error)
        else:
            if message := fit.message.removeprefix(said).strip():
                problems[name] = message
            if fit.converged:
                rows[name] = _row(fit, taus, u if dim == 2 or criterion == "distance" else None)
        if progress:
            progress(done, len(templates))
    if not rows:
        reasons = "; ".join(f"{name}: {problem}" for name, problem in problems.items())
        raise ValueError(f"no family could be fitted. {reasons}")
    table = pd.DataFrame.from_dict(rows, orient="index").reindex(columns=_COLUMNS)
    nearest = str(table["distance"].fillna(np.inf).idxmin())
    if len(table) > 1 and table[column].isna()[nearest] and table["distance"].notna()[nearest]:
        problems[nearest] += ' It is nearest to the data, so rank by "distance" instead.'
    table = table.sort_values(column, kind="stable").rename_axis("family")
    ordered = {name: fits[name] for name in table.index} | fits
    return CopulaSelection(table, ordered, criterion, float(taus.mean()), problems)


def _perfect_fit(
    u: Array, perfect: dict[Pair, int], labels: tuple[str, ...] | None, method: str
) -> CopulaFit:
    note, bound = perfect_note(perfect, labels), frechet_bound(perfect, u.shape[1])
    if bound is None:
        raise ValueError(f"no family can be chosen. {note} Leave one of the two out.")
    return CopulaFit(
        copula=bound._named(labels) if labels else bound,
        method=method,
        estimated=(),
        covariance=np.empty((0, 0)),
        loglik=np.inf,
        nobs=len(u),
        ties=tied_counts(u),
        converged=True,
        boundary=True,
        message=note,
        data=u,
    )


def _defaults(dim: int, tau: float) -> list[str]:
    names = [name for name, family in FAMILIES.items() if dim == 2 or has_any_dimension(family)]
    if tau >= 0 or dim > 2:
        return [*names, *(f"survival_{name}" for name in _LOPSIDED)]
    positive_only = ("gumbel", "joe", "husler_reiss", "galambos")
    flipped = (f"{side}_flipped_{name}" for name in _LOPSIDED for side in ("first", "second"))
    return [*(name for name in names if name not in positive_only), *flipped]


def _labelled(families: Any, values: Array) -> dict[str, Copula]:
    def template_of(family: Any) -> Copula:
        return as_template(grouped_by(family, values), values.shape[1])

    if isinstance(families, Mapping):
        templates = {str(name): template_of(family) for name, family in families.items()}
    else:
        several = isinstance(families, Iterable) and not isinstance(families, str)
        given = [template_of(family) for family in (families if several else [families])]
        templates = {label(template): template for template in given}
        if len(templates) < len(given):
            raise ValueError(
                "families must differ; to compare variants of one, label them in a dict"
            )
    if not templates:
        raise ValueError("families is empty; at least one is needed")
    return templates


@np.errstate(all="ignore")
def _row(fit: CopulaFit, sample_taus: Array, u: Array | None) -> dict[str, Any]:
    copula = fit.copula
    every_pair = list(zip(*pairs(copula.dim), strict=True))
    taus = np.array([copula.kendall_tau(pair) for pair in every_pair])
    lower, upper = np.mean([copula.tail_dependence(pair) for pair in every_pair], axis=0)
    gaps = taus - sample_taus
    if fit._by_intervals:  # set like beside like: the copula's tau and cdf under the same ties
        tables = {(i, j): Table(fit._points[i], fit._points[j], "tau") for i, j in every_pair}
        gaps = np.array([t.expected(copula._marginal(k)) - t.observed for k, t in tables.items()])
        u = None if u is None else pseudo_observations(fit._rows, "max")
    return {
        "parameters": ", ".join(f"{value:.4g}" for value in fit.params.values()),
        "loglik": fit.loglik,
        "aic": fit.aic,
        "bic": fit.bic,
        "tau_gap": abs(gaps).mean(),
        "distance": np.nan if u is None else empirical_distance(copula, u),
        "tau": taus.mean(),
        "lower_tail": lower,
        "upper_tail": upper,
    }
