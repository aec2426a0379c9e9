"""Tests of a copula family against the data's empirical copula.

See Genest, Rémillard and Beaudoin (2009) for the statistics, Kojadinovic, Yan and Holmes (2011)
for the multipliers, and Kojadinovic (2017) for a bootstrap that keeps the ties.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pyactuar._core.arguments import choose
from pyactuar._core.display import Tabular
from pyactuar._core.labels import in_order, labels_of
from pyactuar._core.types import Array, Progress, Rng, Workers
from pyactuar.copulas._base import Copula
from pyactuar.copulas._catalogue import label
from pyactuar.copulas._estimators import Estimator, why_no_density
from pyactuar.copulas._fit import estimator_for
from pyactuar.copulas._influence import in_parameters, influence
from pyactuar.copulas._perfect import frechet_bound, perfect_note, perfect_pairs
from pyactuar.copulas._probabilities import Points, columns, stacked
from pyactuar.copulas._ranks import (
    as_observations,
    blocks,
    count_below,
    pseudo_observations,
    tied_counts,
)
from pyactuar.copulas._resampling import (
    TIES_IGNORED,
    TIES_KEPT,
    Resampling,
    copula_terms,
    drawing,
    empirical_slope,
    multiplied,
    p_values,
    with_ties_of,
)
from pyactuar.copulas._ties import TiedPoints, ties_matter

STATISTICS = ("cramer_von_mises", "anderson_darling", "rosenblatt_integral", "rosenblatt_sum")
_CHUNKS = {"bootstrap": 25, "multiplier": 500}
_TIES_SPANNED = "The data have ties, which the fit takes as intervals and the replicates allow for."


@dataclass(frozen=True, eq=False, repr=False)
class CopulaTest(Tabular):
    """A test of fit. ``replicates`` holds the statistic's simulated values under ``copula``.

    Attributes
    ----------
    copula : Copula
        The fitted member of the family.
    name, simulation : str
        Which statistic, and how it was simulated.
    statistic, p_value : float
        A small p-value speaks against the family.
    replicates : ndarray
        The simulated statistics.
    notes : tuple of str
        Boundaries, failed replicates and ties.

    Examples
    --------
    >>> from pyactuar.copulas import Gumbel
    >>> data = Gumbel(2).rvs(60, rng=1)
    >>> goodness_of_fit("gumbel", data, replicates=5, rng=1).replicates.size
    5
    """

    copula: Copula
    name: str
    simulation: str
    statistic: float
    p_value: float
    replicates: Array
    notes: tuple[str, ...]

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        heading = (
            f"Fit of the {label(self.copula)} copula, "
            f"on {self.replicates.size} {self.simulation} replicates"
        )
        row = {"statistic": self.statistic, "p_value": self.p_value, **self.copula.params}
        return heading, pd.DataFrame(row, index=[self.name]), list(self.notes)


def goodness_of_fit(
    family: Any,
    data: Any,
    *,
    simulation: str = "bootstrap",
    statistic: str = "cramer_von_mises",
    method: str = "pseudo_likelihood",
    fixed: Mapping[str, float] | None = None,
    replicates: int = 1000,
    rng: Rng = None,
    workers: Workers = None,
    progress: Progress = None,
) -> CopulaTest:
    """Test whether the data's copula is in a family. R: ``copula::gofCopula``.

    The other options are those of :func:`fit_copula`. Of N replicates, let k reach the
    statistic; the p-value is (k + 1/2) / (N + 1).

    Parameters
    ----------
    simulation
        The parametric ``"bootstrap"`` refits each replicate, and gives it the ties of the data.
        The ``"multiplier"`` method fits once, and needs a few hundred rows.
    statistic
        ``"cramer_von_mises"`` is the sum of (Cn - C)^2 over the pseudo-observations, and
        ``"anderson_darling"`` divides each term by C (1 - C). ``"rosenblatt_integral"`` and
        ``"rosenblatt_sum"`` measure the Rosenblatt transform's distance from independence; they
        need no cdf, which makes them the quick choice beyond two elliptical coordinates.
    family, data, method, fixed
        As for :func:`fit_copula`.
    replicates : int
        The number of simulated statistics.
    rng, workers, progress : optional
        A seed or generator; a number of processes or an executor; a callback of done and total.

    Returns
    -------
    CopulaTest
        The fitted copula, the statistic and the p-value.

    Examples
    --------
    >>> from pyactuar.copulas import Clayton, Gumbel
    >>> goodness_of_fit(Clayton, Gumbel(2).rvs(200, rng=1), replicates=49, rng=2).p_value
    0.01
    """
    data = in_order("the columns of data", data, getattr(family, "names", None))
    values = as_observations("data", data, min_rows=3)
    if (perfect := perfect_pairs(values)) and frechet_bound(perfect, values.shape[1]):
        raise ValueError(f"there is nothing to test. {perfect_note(perfect, labels_of(data))}")
    estimator = estimator_for(family, values, method, fixed)
    trial = Trial.of(estimator, choose("statistic", statistic, STATISTICS), values)
    return trial.run(simulation, Resampling(replicates, rng, workers, progress))


@dataclass(frozen=True)
class Trial:
    """A sample as it is fitted and as it is measured, which differ in the ranks of ties."""

    estimator: Estimator
    statistic: str
    fitted: Array
    measured: Array
    keep_ties: bool = True
    by_intervals: bool = False
    distance: Callable[[Copula, Array], float] | None = None

    @classmethod
    def of(cls, estimator: Estimator, statistic: str, values: Array) -> "Trial":
        # The empirical copula steps at the highest rank of a tie.
        ranked = pseudo_observations(values), pseudo_observations(values, "max")
        return cls(estimator, statistic, *ranked, by_intervals=ties_matter(values))

    def by(self, distance: Callable[[Copula, Array], float]) -> "Trial":
        """With a statistic of the caller's own, for the bootstrap."""
        return replace(self, distance=distance)

    def _points(self, fitted: Array) -> Points:
        return TiedPoints.of_ranks(fitted) if self.by_intervals else columns(fitted)

    @np.errstate(all="ignore")
    def run(self, simulation: str, plan: Resampling) -> CopulaTest:
        total, chunk = plan.total, _CHUNKS[choose("simulation", simulation, _CHUNKS)]
        found = self.estimator(self._points(self.fitted))
        observed, notes = self._distance(found.copula, self.measured), [found.message]
        if not np.isfinite(observed):
            raise ValueError(f"the data lie outside the support of the fitted {found.copula!r}")
        if simulation == "bootstrap":
            draw = drawing("samples", len(self.fitted), found.copula)
            values = plan.values(draw, self._bootstrap, chunk)
        else:
            in_ranks, slopes, effects, weights = self._expansion(found.copula)
            terms = partial(_fitted_terms, self.measured, in_ranks, slopes, effects)
            measure = partial(multiplied, [terms], weights / weights.size)
            values = plan.values(drawing("multipliers", weights.size), measure, chunk)
        if failed := int(np.isnan(values).sum()):
            if failed > total / 2:
                raise ValueError(f"{failed} of {total} replicates failed: the sample is too small")
            notes.append(f"{failed} replicates could not be fitted, and are left out.")
            values = values[~np.isnan(values)]
        if any(tied_counts(self.measured)):
            kept = simulation == "bootstrap" and self.keep_ties
            notes.append(
                _TIES_SPANNED if self.by_intervals else TIES_KEPT if kept else TIES_IGNORED
            )
        p_value = float(p_values(observed, values))
        kept_notes = tuple(filter(None, notes))
        return CopulaTest(
            found.copula, self.statistic, simulation, observed, p_value, values, kept_notes
        )

    def _distance(self, copula: Copula, u: Array) -> float:
        if self.distance:
            return self.distance(copula, u)
        if self.statistic == "cramer_von_mises":
            return empirical_distance(copula, u)
        if self.statistic == "anderson_darling":
            model = copula.cdf(u)
            return float(((count_below(u, u) / len(u) - model) ** 2 / (model * (1 - model))).sum())
        return from_independence(stacked(copula._rosenblatt(columns(u))), self.statistic)

    @np.errstate(all="ignore")
    def _bootstrap(self, samples: Array) -> Array:
        size, dim = self.fitted.shape
        patterns = [np.sort(u, axis=0) for u in (self.fitted, self.measured)]
        if not self.keep_ties:
            patterns = [np.tile(np.arange(1, size + 1)[:, None] / (size + 1), dim)] * 2
        result = np.full(len(samples), np.nan)
        for index, sample in enumerate(samples):
            fitted, measured = (with_ties_of(pattern, sample) for pattern in patterns)
            try:
                refit = self.estimator(self._points(fitted))
                result[index] = self._distance(refit.copula, measured)
            except ValueError:  # a small sample can be perfectly dependent; the result says so
                continue
        return result

    def _expansion(self, copula: Copula) -> tuple[Array, Array, Array, Array]:
        """The first-order terms of Cn - C in the ranks and the estimate, and their weights."""
        if self.statistic not in STATISTICS[:2]:
            raise ValueError(
                f"the multiplier needs a statistic in {STATISTICS[:2]}; got {self.statistic!r}"
            )
        if singular := why_no_density(copula):
            raise ValueError(f'{singular}, so multipliers do not hold; use simulation="bootstrap"')
        u, names = self.measured, list(self.estimator.free)
        size, dim = u.shape
        in_ranks, reach = np.empty(u.shape), size**-0.5
        for j, step in enumerate(reach * np.eye(dim)):
            if self.by_intervals:  # the empirical copula is flat across a tie
                move = np.sign(step) * 1e-3 * u * (1 - u)
                in_ranks[:, j] = (copula.cdf(u + move) - copula.cdf(u - move)) / (2 * move[:, j])
                continue
            in_ranks[:, j] = empirical_slope(u, u, j)
        slopes = effects = np.empty((size, 0))
        if names:
            slopes = in_parameters(lambda member: member.cdf(u), copula, names)
            effects = influence(
                self.estimator.method, copula, self._points(self.fitted), names, True
            )
        if not np.isfinite(effects).all():
            raise ValueError('this estimate has no expansion; use simulation="bootstrap"')
        model = copula.cdf(u)
        weights = (
            1 / (model * (1 - model)) if self.statistic == "anderson_darling" else np.ones(size)
        )
        return np.clip(in_ranks, 0, 1), slopes, effects, weights


def empirical_distance(copula: Copula, u: Array) -> float:
    """The sum of (Cn - C)^2 over the pseudo-observations."""
    return float(((count_below(u, u) / len(u) - copula.cdf(u)) ** 2).sum())


def _fitted_terms(u: Array, in_ranks: Array, slopes: Array, effects: Array, rows: slice) -> Array:
    return copula_terms(u, u, in_ranks, rows) - slopes[rows] @ effects.T


def from_independence(e: Array, statistic: str) -> float:
    """The distance of points from independent uniforms, summed over them or integrated."""
    size, dim = e.shape
    if statistic == "rosenblatt_sum":
        return float(((count_below(e, e) / size - e.prod(axis=1)) ** 2).sum())
    overlaps = sum(
        np.prod([1 - np.maximum(column[rows, None], column) for column in e.T], axis=0).sum()
        for rows in blocks(size, size * dim)
    )
    return float(size / 3**dim - 2 * ((1 - e**2) / 2).prod(axis=1).sum() + overlaps / size)
