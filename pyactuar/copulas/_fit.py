"""Fitting a copula to data."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pyactuar._core.arguments import OPEN_PROBABILITY, Domain, choose
from pyactuar._core.labels import in_order, labels_of
from pyactuar._core.types import Array, Rng
from pyactuar._numerics.maximise import Params, covariance_at
from pyactuar.copulas._base import Copula
from pyactuar.copulas._catalogue import as_template, grouped_by, label
from pyactuar.copulas._estimators import (
    MEASURES,
    METHODS,
    Estimator,
    log_likelihood,
    why_no_density,
)
from pyactuar.copulas._families._elliptical import Elliptical
from pyactuar.copulas._influence import influence
from pyactuar.copulas._parametric import Parametric
from pyactuar.copulas._perfect import frechet_bound, perfect_note, perfect_pairs
from pyactuar.copulas._probabilities import Points, columns, stacked
from pyactuar.copulas._ranks import TIES, as_observations, pseudo_observations, tied_counts
from pyactuar.copulas._results import DependenceFit
from pyactuar.copulas._rotated import Rotated
from pyactuar.copulas._ties import TiedPoints, log_terms, ties_matter
from pyactuar.fitting._internal import as_method

Bounds = Mapping[str, tuple[float, float]]

# Beyond this no sample tells a Student copula from the Gaussian.
_LARGEST_DF = 1000.0
BIASED_BY_TIES = (
    "The data have many ties, which bias an estimate from single ranks; "
    'pyactuar.copulas.fit_copula with ties="interval" allows for them.'
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CopulaFit(DependenceFit):
    """A fitted ``copula``, with all that a :class:`~pyactuar.fitting.FitResult` has.

    ``data`` holds the values in the unit cube that were fitted, and ``ties`` the number of
    repeated values in each column.

    Attributes
    ----------
    copula : Copula
        With the estimates as its parameters.
    method : str
        How it was estimated.
    estimated : tuple of str
        The parameters that were free.
    covariance : ndarray
        Of their estimates.
    loglik : float
        The log-likelihood.
    nobs : int
        The number of rows.
    ties : tuple of int
        The number of repeated values in each column.
    converged, boundary : bool
        Whether the search settled, and whether at the end of a range.
    message : str
        Why it did not, or which end.
    data : ndarray, optional
        The rows that were fitted.
    options : dict
        The arguments that repeat the fit.

    Examples
    --------
    >>> from pyactuar.copulas import Gumbel
    >>> data = Gumbel(2).rvs(60, rng=1)
    >>> list(Gumbel.fit(data).std_errors)
    ['theta']
    """

    copula: Copula

    @property
    def params(self) -> dict[str, float]:
        return self.copula.params

    def _refit(self, data: Array) -> "CopulaFit":
        fixed = {name: value for name, value in self.params.items() if name not in self.estimated}
        # Resampled rows repeat, which must not change how untied data are fitted.
        options = {"ties": "average", **self.options}
        return fit_copula(
            self.copula, data, method=self.method, fixed=fixed, std_errors=False, **options
        )

    @cached_property
    def _points(self) -> Points:
        return TiedPoints.of_ranks(self._rows) if self._by_intervals else columns(self._rows)

    def _loglik(self, estimates: Params) -> float:
        return log_likelihood(self.copula, self._points)(estimates)

    def _domains(self) -> dict[str, Domain]:
        ranges, bounds = self.copula._domains(), self.options.get("bounds", {})
        return {name: narrowed(name, ranges[name], bounds.get(name)) for name in self.estimated}

    def _simulate(self, rng: np.random.Generator) -> Array:
        drawn = self.copula.rvs(self.nobs, rng)
        if not self._by_intervals:
            return drawn
        return np.take_along_axis(np.sort(self._rows, axis=0), drawn.argsort(0).argsort(0), axis=0)

    def _fingerprint(self, estimates: Params) -> Array:
        copula = self.copula._with(**estimates) if estimates else self.copula
        rows = self._observations()[:: max(self.nobs // 24, 1)]
        return copula.cdf(rows) if why_no_density(copula) else np.exp(copula._logpdf(columns(rows)))

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        return self._described(f"The {label(self.copula)} copula")


def fit_copula(
    family: Any,
    data: Any,
    *,
    method: str = "pseudo_likelihood",
    fixed: Mapping[str, float] | None = None,
    bounds: Bounds | None = None,
    ties: str = "interval",
    std_errors: bool = True,
    rng: Rng = None,
) -> CopulaFit:
    """Fit a copula to the rows of ``data``. R: ``copula::fitCopula``.

    If the family cannot reach the dependence of the data, the fit has ``boundary`` set and says
    so in its ``message``.

    Parameters
    ----------
    family
        A class, a name such as ``"survival_gumbel"``, or a copula whose structure and rotation
        are kept. Elliptical classes and names have a free correlation matrix. A name such as
        ``"nested_gumbel"`` takes its groups from the taus of the data.
    method
        ``"pseudo_likelihood"``, or inversion of ``"tau"`` or ``"rho"``, use only the ranks of the
        data, and their standard errors allow for that. ``"likelihood"`` takes the data as exact
        values of the margins' cdfs. ``"distance"`` brings the cdf nearest to the empirical copula.
        It takes the place of either likelihood for a copula without a density, whose ``loglik``
        and information criteria are then NaN.
    fixed, bounds
        Values to hold and ranges to search, by parameter. Student's df is searched up to 1000.
    ties, rng
        ``"interval"`` takes tied values to fill the stretch of ranks that they span, which keeps
        every method consistent under zeros, caps, rounding and counts. Beyond a pair, the
        likelihood is then a sum over pairs. Ties too slight to bias the estimate keep their
        average rank. The rankings of :func:`pseudo_observations` are offered too; R uses them.
    data : array_like
        One row for each observation.
    std_errors : bool
        Whether to compute them.

    Returns
    -------
    CopulaFit
        The copula, with standard errors and a verdict on convergence.

    Examples
    --------
    >>> from pyactuar.copulas import Gumbel
    >>> fit = fit_copula(Gumbel, Gumbel(2).rvs(2000, rng=1))
    >>> abs(fit.params["theta"] - 2) < 3 * fit.std_errors["theta"]
    True
    """
    choose("ties", ties, ("interval", *TIES))
    data = in_order("the columns of data", data, getattr(family, "names", None))
    values, labels = as_observations("data", data, min_rows=3), labels_of(data)
    estimator = estimator_for(family, values, method, fixed, bounds)
    if estimator.method == "likelihood":
        OPEN_PROBABILITY.check('data, for the method "likelihood",', values)
    options: dict[str, Any] = {"bounds": dict(bounds or {})}
    points: Points
    if (heavy := ties_matter(values)) and ties == "interval":
        points, options["ties"] = TiedPoints.of_ranks(values), ties
        if estimator.method == "likelihood":  # tied values are not those of a continuous cdf
            estimator = replace(estimator, method="pseudo_likelihood")
    elif estimator.method == "likelihood":
        points = columns(values)
    else:
        points = columns(
            pseudo_observations(values, "average" if ties == "interval" else ties, rng)
        )
    fit = fit_points(estimator, points, tied_counts(values), std_errors)
    notes = [fit.message, BIASED_BY_TIES if heavy and ties != "interval" else ""]
    if perfect := perfect_pairs(values):
        notes.insert(0, perfect_note(perfect, labels))
        if frechet_bound(perfect, values.shape[1]) and estimator.free and not fit.boundary:
            fit = replace(fit, converged=False, boundary=True, covariance=fit.covariance * np.nan)
    copula = fit.copula._named(labels) if labels else fit.copula
    return replace(fit, copula=copula, message=" ".join(filter(None, notes)), options=options)


def estimator_for(family: Any, values: Array, method: str, *limits: Any) -> Estimator:
    """:func:`as_estimator` for these data, from which a nested family takes its groups."""
    return as_estimator(grouped_by(family, values), values.shape[1], method, *limits)


def as_estimator(
    family: Any,
    dim: int,
    method: str,
    fixed: Mapping[str, float] | None = None,
    bounds: Bounds | None = None,
) -> Estimator:
    method = as_method(method, METHODS)
    template, fixed, bounds = as_template(family, dim), fixed or {}, bounds or {}
    for name in (*fixed, *bounds):
        choose("a fixed or bounded parameter", name, template.params)
    if method not in MEASURES and why_no_density(template):
        method = "distance"
    template = template._with(**fixed) if fixed else template
    free = {
        name: narrowed(name, domain, bounds.get(name))
        for name, domain in template._domains().items()
        if name not in fixed
    }
    inner = template.copula if isinstance(template, Rotated) else template
    if method in MEASURES and free and not _is_ordered_by_one(inner):
        raise ValueError(
            f"the method {method!r} cannot set the several parameters of a {label(inner)} copula; "
            'use "pseudo_likelihood"'
        )
    if method in MEASURES and {*fixed, *bounds} - {"df"}:
        raise ValueError(f"only df can be fixed or bounded with the method {method!r}")
    if method == "rho" and "df" in free:
        raise ValueError('the method "rho" needs a fixed df, as in fixed={"df": 4}')
    return Estimator(template, method, free)


def _is_ordered_by_one(copula: Copula) -> bool:
    return isinstance(copula, Elliptical) or (
        isinstance(copula, Parametric) and len(copula.params.keys() - {"df"}) == 1
    )


@np.errstate(all="ignore")
def fit_points(
    estimator: Estimator, points: Points, ties: tuple[int, ...], std_errors: bool = True
) -> CopulaFit:
    """Fit to values inside the unit cube, taken as they are."""
    found, names = estimator(points), list(estimator.free)
    copula, size, singular = found.copula, points[0].p.size, why_no_density(estimator.template)
    lack = singular and f"{singular}. So it is fitted by its cdf, and has no likelihood to compare."
    inner = [name for name in names if name not in found.boundary]
    covariance = np.full((len(names), len(names)), np.nan)
    if std_errors and inner:
        if estimator.method == "likelihood":
            estimate = {name: copula.params[name] for name in inner}
            block = covariance_at(log_likelihood(copula, points), estimate, copula._domains())
        else:
            block = np.cov(influence(estimator.method, copula, points, inner), rowvar=False) / size
        known = np.isin(names, inner)
        covariance[np.ix_(known, known)] = block
    return CopulaFit(
        copula=copula,
        method=estimator.method,
        estimated=tuple(names),
        covariance=covariance,
        loglik=np.nan if singular else float(log_terms(copula, points).sum()),
        nobs=size,
        ties=ties,
        converged=found.converged,
        boundary=bool(found.boundary),
        message=f"{found.message} {lack}".strip(),
        data=stacked(points),
    )


def narrowed(name: str, domain: Domain, bounds: tuple[float, float] | None) -> Domain:
    low, high = bounds or (-np.inf, _LARGEST_DF if name.split("_")[0] == "df" else np.inf)
    if not max(low, domain.lower) < min(high, domain.upper):
        raise ValueError(f"the bounds of {name} must span values {domain}; got {bounds}")
    closed = "[" if low > domain.lower else domain.closed[0]
    closed += "]" if high < domain.upper else domain.closed[1]
    return Domain(max(low, domain.lower), min(high, domain.upper), closed)
