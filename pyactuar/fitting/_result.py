"""A fitted distribution, with the uncertainty of its estimates."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from pyactuar._core.arguments import REAL, Domain
from pyactuar._core.types import Array
from pyactuar._numerics.maximise import Params
from pyactuar.distributions import Distribution, Family, Mixture, Truncated
from pyactuar.fitting._base import FitResult
from pyactuar.fitting._condensed_losses import representative_sample
from pyactuar.fitting._losses import Losses
from pyactuar.fitting._matching import moment_skewness
from pyactuar.fitting._methods import METHOD_WORDS
from pyactuar.fitting._problem import Problem
from pyactuar.fitting._resampling import resampled, simulated

_PROBES = np.array([0.01, 0.05, *np.arange(1, 10) / 10, 0.95, 0.99, 0.999])
# More deductibles than this are stood for by evenly spaced quantiles of them.
_MOST_WINDOWS = 50
# Of the highest sample moment that a method uses, for a bootstrap interval to be given.
_MOST_SKEWNESS = 1.0


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit(FitResult):
    """A fitted ``distribution``, with its ``data`` and all that a :class:`FitResult` has.

    For truncated data the distribution is that of ground-up losses, recorded or not:
    :meth:`recorded` gives that of the recorded ones. If the likelihood has no maximum but climbs
    towards a simpler family, ``boundary`` is set, ``limiting_family`` names that family, and
    ``limiting_distribution`` is its best member.

    Parameters
    ----------
    distribution : Distribution
        The fitted distribution, with all its methods.
    params : dict
        Every parameter by name, those that were held fixed included.
    covariance : ndarray
        That of the estimated parameters, in order. NaN where there is no standard error.
    loglik : float
        The log-likelihood at the estimates.
    data : Losses
        The losses that were fitted.
    converged : bool, default True
        False if the search failed.
    boundary : bool, default False
        True if a parameter sits on an edge, or runs off towards one.
    message : str, optional
        What went wrong or needs care, in words.
    fixed : tuple, optional
        The names of the parameters that were held at given values.
    method : str, default "likelihood"
        The estimator, such as ``"likelihood"`` or ``"moments"``.
    options : dict, optional
        The estimator's settings, with which a bootstrap repeats it.
    limiting_family : str, optional
        The name of the simpler family that the likelihood climbs towards, if any.
    limiting_distribution : Distribution, optional
        The best member of that family.

    Examples
    --------
    >>> from pyactuar.distributions import Exponential
    >>> fitted = Exponential.fit([1, 2, 3, 10])
    >>> round(fitted.params["rate"], 6), round(float(fitted.distribution.mean()), 6)
    (0.25, 4.0)
    """

    distribution: Distribution
    params: dict[str, float]
    covariance: Array
    loglik: float
    data: Losses
    converged: bool = True
    boundary: bool = False
    message: str = ""
    fixed: tuple[str, ...] = ()
    method: str = "likelihood"
    options: dict[str, Any] = field(default_factory=dict)
    limiting_family: str = ""
    limiting_distribution: Distribution | None = None

    @property
    def estimated(self) -> list[str]:
        """The names of the parameters that were not held fixed."""
        return [name for name in self.params if name not in self.fixed]

    @property
    def nobs(self) -> float:
        """The number of losses."""
        return self.data.count

    def recorded(self) -> Distribution:
        """The distribution of a loss given that it is recorded, before any limit is applied.

        Returns
        -------
        Distribution
            The fitted distribution between the truncation limits; where these differ by row, a
            mixture over the rows. Without truncation it is ``distribution``.

        Examples
        --------
        >>> from pyactuar.distributions import Exponential
        >>> from pyactuar.fitting import Losses
        >>> fit = Exponential.fit(Losses([11, 12, 16]).truncated(10))
        >>> round(float(fit.distribution.mean()), 4), round(float(fit.recorded().mean()), 4)
        (3.0, 13.0)
        """
        if not self.data.is_truncated:
            return self.distribution
        # So far out in its own tail, a member next to the limit has lost digits.
        law = self.limiting_distribution or self.distribution
        lower, upper, weights = self.data._windows
        if weights.size > _MOST_WINDOWS:
            shares = np.cumsum(weights) / weights.sum()
            rows = np.searchsorted(shares, (np.arange(_MOST_WINDOWS) + 0.5) / _MOST_WINDOWS)
            lower, upper, weights = lower[rows], upper[rows], np.ones(_MOST_WINDOWS)
        parts = [Truncated(law, *ends) for ends in zip(lower, upper, strict=True)]
        return parts[0] if len(parts) == 1 else Mixture(parts, weights / weights.sum())

    # A subclass whose distribution is not a Family overrides _refit, _law_at and _domains.

    def _refit(self, data: Losses) -> "Fit":
        from pyactuar.fitting._fit import fit

        start = None if self.boundary else {name: self.params[name] for name in self.estimated}
        family, fixed = self._problem().family, self._problem().fixed
        return fit(family, data, method=self.method, fixed=fixed, start=start, **self.options)

    @property
    def _family(self) -> type | None:
        return type(self.distribution) if isinstance(self.distribution, Family) else None

    def _law_at(self, estimates: Params) -> Distribution:
        return type(self.distribution)(**{**self.params, **estimates})

    def _loglik(self, estimates: Params) -> float:
        return self.data.loglik(self._law_at(estimates))

    def _observations(self) -> Array:
        data = self.data
        ends = data.truncated_below, data.truncated_above
        rows = np.array(np.broadcast_arrays(data.values, data._upper, data._weights, *ends))
        return rows[:, np.lexsort(rows)]

    def _fingerprint(self, estimates: Params) -> Array:
        points = np.quantile(representative_sample(self.data), _PROBES)
        return self._law_at(estimates).cdf(points)

    def _domains(self) -> dict[str, Domain]:
        if not isinstance(self.distribution, Family):
            return dict.fromkeys(self.estimated, REAL)
        return self._problem().domains

    def _scales(self) -> Params:
        if not isinstance(self.distribution, Family):
            return {name: error for name, error in self.std_errors.items() if error > 0}
        return self._problem().scales

    def _require_resampling(self) -> None:
        if self.method != "moments":
            return
        order = np.max(self.options.get("orders", len(self.estimated)))
        if moment_skewness(self.distribution, order, self.nobs) > _MOST_SKEWNESS:
            raise ValueError(
                "the fitted tail is too heavy for a bootstrap interval from moments: resamples "
                "lack the rare losses that decide them. Fit by maximum likelihood"
            )

    @property
    def _wald_misleads(self) -> bool:
        """With the bulk unrecorded the likelihood is a curved ridge. The bound is by simulation."""
        regular = self._maximises and self.converged and np.isfinite(self.covariance).all()
        if not (regular and self.data.is_truncated and len(self.estimated) > 1):
            return False
        recorded = np.exp(self.data._log_recorded(self.distribution))
        return bool(recorded < 0.9 and self.nobs * np.sqrt(recorded) < 100)

    def _simulate(self, rng: np.random.Generator) -> Losses:
        return simulated(self.distribution, self.data, rng)

    def _resample(self, rng: np.random.Generator) -> Losses:
        return resampled(self.data, rng)

    def _problem(self) -> Problem:
        if not isinstance(self.distribution, Family):
            raise ValueError(f"a fitted {type(self.distribution).__name__} cannot be refitted")
        fixed = {name: self.params[name] for name in self.fixed}
        return Problem(type(self.distribution), self.data, fixed)

    def _basis_note(self) -> str:
        note = "The distribution is ground-up; recorded() gives that of the recorded losses."
        return note if self.data.is_truncated else ""

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        how = METHOD_WORDS.get(self.method, self.method)
        heading = f"{type(self.distribution).__name__} fitted to {self.nobs:.10g} losses by {how}"
        notes = [self._scores_note()]
        notes += filter(None, [self._basis_note()])
        if self._wald_misleads:
            notes.append("So few truncated losses need profile intervals, which these are.")
        if self.fixed:
            notes.append(f"Held fixed: {', '.join(self.fixed)}")
        state = "NOT CONVERGED. " if not self.converged else "Boundary fit. " * self.boundary
        return heading, self.summary(), [*notes, *filter(None, [(state + self.message).strip()])]
