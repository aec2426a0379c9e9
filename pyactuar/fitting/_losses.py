"""Losses as they were observed: weighted, censored, truncated or grouped."""

from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pyactuar._core.arguments import (
    NON_NEGATIVE,
    NUMBER,
    REAL,
    Domain,
    as_floats,
    as_sample,
    require,
)
from pyactuar._core.immutable import Value, immutable, store
from pyactuar._core.labels import aligned
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.special import log1mexp
from pyactuar.distributions import Distribution
from pyactuar.distributions._internal import as_distribution


class Intervals(NamedTuple):
    """Distinct intervals (lower, upper], each with its total weight."""

    lower: Array
    upper: Array
    weights: Array


@immutable
class Losses(Value):
    """Observations, each either exact or known only to lie in ``(values, upper]``.

    A loss is censored if only an interval is known for it, as at a policy limit. Data are truncated
    if some losses were never recorded, as under a deductible.

    Parameters
    ----------
    values : array_like
        The exact amounts, or the lower ends of the intervals.
    upper : array_like, optional
        The upper ends. One that equals its value marks an exact loss.
    weights : array_like, optional
        How many times each row counts.
    truncated_below, truncated_above : float or array_like
        A loss would have gone unrecorded outside ``(truncated_below, truncated_above]``. Each is
        one number, or one for each row.

    Examples
    --------
    >>> from pyactuar.fitting import Losses
    >>> Losses.right_censored([120, 500, 500], [False, True, True]).truncated(lower=100)
    Losses(3 rows: 1 exact, 2 censored; truncated)
    """

    values: Numbers
    upper: Numbers = None
    weights: Numbers = None
    truncated_below: Numbers = -np.inf
    truncated_above: Numbers = np.inf

    def __post_init__(self) -> None:
        for name in ("upper", "weights", "truncated_below", "truncated_above"):
            store(self, **{name: aligned(name, getattr(self, name), self.values)})
        # The labels are kept for truncated(), whose limits may come as a series too.
        labelled = hasattr(self.values, "iloc")
        store(self, _labelled=pd.DataFrame(index=self.values.index) if labelled else None)
        if self.upper is None:
            store(self, values=as_sample("data", self.values))
        else:
            self._store_intervals()
        if self.weights is not None:
            store(self, weights=self._for_each_row("weights", self.weights, NON_NEGATIVE))
            if not self.weights.any():
                raise ValueError("weights must not all be zero")
        for name in ("truncated_below", "truncated_above"):
            given = NUMBER.check(name, getattr(self, name))
            store(self, **{name: self._for_each_row(name, given) if given.ndim else given})
        if self.is_truncated:
            self._check_truncation()

    @classmethod
    def right_censored(cls, values: ArrayLike, censored: ArrayLike, **options: Any) -> Self:
        """Where ``censored`` is true the loss exceeds the value, as at a policy limit.

        Parameters
        ----------
        values : array_like
            The recorded amounts.
        censored : array_like
            A flag for each amount, true if it is only a bound.
        **options
            ``weights`` and the truncation limits, as for the class.
        """
        amounts = as_sample("data", values)
        flags = _flags(aligned("censored", censored, values), amounts)
        return cls(values, np.where(flags, np.inf, amounts), **options)

    @classmethod
    def left_censored(cls, values: ArrayLike, censored: ArrayLike, **options: Any) -> Self:
        """Where ``censored`` is true the loss is at most the value.

        Parameters
        ----------
        values : array_like
            The recorded amounts.
        censored : array_like
            A flag for each amount, true if it is only a bound.
        **options
            ``weights`` and the truncation limits, as for the class.
        """
        amounts = as_sample("data", values)
        lower = np.where(_flags(aligned("censored", censored, values), amounts), -np.inf, amounts)
        return cls(_labelled_as(lower, values), amounts, **options)

    @classmethod
    def interval_censored(cls, lower: ArrayLike, upper: ArrayLike, **options: Any) -> Self:
        """Each loss lies in (lower, upper]. Equal ends mean an exact loss; one may be infinite.

        Parameters
        ----------
        lower : array_like
            The amount that each loss exceeds.
        upper : array_like
            The amount that each loss does not exceed.
        **options
            ``weights`` and the truncation limits, as for the class.
        """
        return cls(lower, upper, **options)

    @classmethod
    def grouped(cls, boundaries: ArrayLike, counts: ArrayLike, **options: Any) -> Self:
        """``counts[j]`` losses lie in (boundaries[j], boundaries[j + 1]].

        Parameters
        ----------
        boundaries : array_like
            The ends of the groups, in ascending order.
        counts : array_like
            The number of losses in each group.
        **options
            The truncation limits, as for the class.
        """
        boundaries, counts = as_groups(boundaries, counts)
        return cls(boundaries[:-1], boundaries[1:], counts, **options)

    @classmethod
    def with_censored_share(cls, values: ArrayLike, cutoff: float, share: float) -> Self:
        """Losses above ``cutoff``, given that a ``share`` of all losses fell at or below it.

        This adds floor(n share / (1 - share)) losses that are left-censored at the cutoff.

        Parameters
        ----------
        values : array_like
            The recorded amounts.
        cutoff : float
            The amount up to which losses were not listed.
        share : float
            The part of all losses that were not listed, from 0 to below 1.
        """
        cutoff, share = REAL.scalar("cutoff", cutoff), Domain(0, 1, "[)").scalar("share", share)
        values = as_sample("data", values, Domain(cutoff, np.inf, "[)"))
        missing = np.floor(values.size * share / (1 - share) * (1 + 1e-12))
        return cls(
            np.r_[values, -np.inf], np.r_[values, cutoff], np.r_[np.ones_like(values), missing]
        )

    def truncated(self, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> Self:
        """The same losses, given that only those in (lower, upper] were recorded.

        Parameters
        ----------
        lower : array_like, default -inf
            The deductible or reporting threshold: one number, or one for each row.
        upper : array_like, default inf
            The amount above which losses went unrecorded.
        """
        return self._replace(truncated_below=lower, truncated_above=upper)

    @cached_property
    def count(self) -> float:
        """The number of losses: the sum of the weights."""
        return float(len(self) if self.weights is None else self.weights.sum())

    @property
    def is_censored(self) -> bool:
        """Whether any loss is known only to lie in an interval."""
        return self.upper is not None

    @cached_property
    def is_truncated(self) -> bool:
        """Whether any loss could have gone unrecorded."""
        return bool(np.any(self.truncated_below > -np.inf) or np.any(self.truncated_above < np.inf))

    @cached_property
    def is_grouped(self) -> bool:
        """Whether the rows are adjoining intervals, in order, under one truncation."""
        lower, upper = self.values, self._upper
        shared = np.ndim(self.truncated_below) == np.ndim(self.truncated_above) == 0
        return bool(shared and (lower < upper).all() and (lower[1:] == upper[:-1]).all())

    def loglik(self, law: Distribution) -> float:
        """The log-likelihood of the data under a distribution.

        Σ w ln f(x) + Σ w ln P(lower < X <= upper) - Σ w ln P(recorded).

        Parameters
        ----------
        law : Distribution
            The distribution of a ground-up loss.
        """
        law = as_distribution("law", law)
        values, weights = self._exact
        with np.errstate(all="ignore"):
            terms = log_mass(law, values)
            total = terms.sum() if weights is None else (weights * terms).sum()
            for sign, part in ((1, self._censored), (-1, self._windows)):
                if part.weights.size:
                    terms = log_probability(law, part.lower, part.upper)
                    total += sign * (part.weights * terms).sum()
        return -np.inf if np.isnan(total) else float(total)

    def _log_recorded(self, law: Distribution) -> float:
        """The log of the greatest chance that a loss is recorded."""
        if not self.is_truncated:
            return 0.0
        with np.errstate(all="ignore"):
            return float(log_probability(law, *self._windows[:2]).max())

    def __len__(self) -> int:
        return self.values.size

    def __repr__(self) -> str:
        exact = int((self.values == self._upper).sum())
        notes = ["weighted"] * (self.weights is not None) + ["truncated"] * self.is_truncated
        kinds = f"{len(self)} rows: {exact} exact, {len(self) - exact} censored"
        return f"Losses({'; '.join([kinds, *notes])})"

    @property
    def _upper(self) -> Array:
        return self.values if self.upper is None else self.upper

    @property
    def _weights(self) -> Array:
        return np.ones(len(self)) if self.weights is None else self.weights

    @cached_property
    def _exact(self) -> tuple[Array, Array | None]:
        """The exact losses that count, and their weights."""
        if self.upper is None and self.weights is None:
            return self.values, None
        chosen = (self.values == self._upper) & (self._weights > 0)
        return self.values[chosen], None if self.weights is None else self.weights[chosen]

    @cached_property
    def _steps(self) -> tuple[Array, Array]:
        """The distinct exact losses, and the empirical cdf before the first and at each."""
        values, weights = self._exact
        distinct, labels = np.unique(values, return_inverse=True)
        levels = np.cumsum(np.bincount(labels, weights))
        return distinct, np.r_[0, levels / levels[-1]]

    @cached_property
    def _censored(self) -> Intervals:
        if self.upper is None:
            return _tally(0.0, 0.0, np.empty(0))
        lower = np.maximum(self.values, self.truncated_below)
        upper = np.minimum(self.upper, self.truncated_above)
        return _tally(lower, upper, np.where(self.values < self.upper, self._weights, 0.0))

    @cached_property
    def _windows(self) -> Intervals:
        weights = self._weights if self.is_truncated else np.empty(0)
        return _tally(self.truncated_below, self.truncated_above, weights)

    def _replace(self, **columns: Any) -> Self:
        """With other columns, which are paired with the labels that the losses came with."""
        return replace(self, values=self._series, **columns)

    @property
    def _series(self) -> Any:
        return _labelled_as(self.values, getattr(self, "_labelled", None))

    def _rows(self, chosen: Array, weights: Array | None) -> "Losses":
        """Some of the rows, with new weights."""
        below, above = (
            end[chosen] if np.ndim(end) else end
            for end in (self.truncated_below, self.truncated_above)
        )
        upper = None if self.upper is None else self.upper[chosen]
        return Losses(self.values[chosen], upper, weights, below, above)

    def _require_variety(self, purpose: str) -> None:
        counted = self._weights > 0
        lower, upper = self.values[counted], self._upper[counted]
        if (lower == lower[0]).all() and (upper == upper[0]).all():
            shown = lower[0] if lower[0] == upper[0] else f"in ({lower[0]}, {upper[0]}]"
            raise ValueError(
                f"data must not be constant {purpose}; all {lower.size} value(s), "
                f"from position {counted.argmax()} on, are {shown}"
            )

    def _store_intervals(self) -> None:
        lower = np.atleast_1d(NUMBER.check("lower", self.values))
        lower = lower[:, 0] if lower.shape[1:] == (1,) else lower
        if lower.ndim > 1 or not lower.size:
            raise ValueError(f"lower must be one column of values; got shape {lower.shape}")
        store(self, values=lower)
        upper = self._for_each_row("upper", self.upper)
        require("upper", upper, upper >= lower, "at least the lower end")
        require("data", lower, (lower < upper) | np.isfinite(lower), "finite where it is exact")
        store(self, upper=None if (lower == upper).all() else upper)

    def _for_each_row(self, name: str, values: Any, domain: Domain = NUMBER) -> Array:
        array = np.atleast_1d(domain.check(name, values))
        if array.shape != self.values.shape:
            raise ValueError(
                f"{name} must have one value for each of the {len(self)} rows; "
                f"got shape {array.shape}"
            )
        return array

    def _check_truncation(self) -> None:
        below, above, upper = self.truncated_below, self.truncated_above, self._upper
        require("truncated_above", above, above > below, "above truncated_below")
        exact = self.values == upper
        inside = np.where(
            exact, (upper >= below) & (upper <= above), (upper > below) & (self.values < above)
        )
        shown = np.where(np.isfinite(self.values), self.values, upper)
        require("data", shown, inside | (self._weights == 0), "within the truncation limits")


def as_losses(data: Any, weights: ArrayLike | None = None, name: str = "data") -> Losses:
    """Losses from a column of values, grouped data, or a frame of lower, upper and count."""
    if {"lower", "upper", "count"} <= set(getattr(data, "columns", ())):
        data = Losses(data["lower"], data["upper"], data["count"])
    elif hasattr(data, "to_losses"):
        data = data.to_losses()
    if not isinstance(data, Losses):
        if name != "data":
            as_sample(name, data)  # so that an error names the caller's argument
        return Losses(data, weights=weights)
    if weights is not None and data.weights is not None:
        raise ValueError("weights cannot be given for data that already have them")
    return data if weights is None else data._replace(weights=weights)


def as_groups(boundaries: Any, counts: Any) -> tuple[Array, Array]:
    """Increasing boundaries, and a count for each group between them."""
    counts, boundaries = (
        as_sample("counts", counts, NON_NEGATIVE),
        as_floats("boundaries", boundaries),
    )
    if boundaries.shape != (counts.size + 1,):
        raise ValueError(
            f"boundaries must have one more value than the {counts.size} counts; "
            f"got shape {boundaries.shape}"
        )
    NUMBER.check("boundaries", boundaries)
    require("boundaries", boundaries, np.r_[True, boundaries[1:] > boundaries[:-1]], "increasing")
    return boundaries, counts


def log_mass(law: Distribution, values: Array) -> Array:
    """The log-probability at the distribution's atoms, and its log-density elsewhere."""
    if law.is_continuous:
        return law.logpdf(values)
    atoms: Array = law.logpmf(values)
    return (
        atoms if (atoms > -np.inf).all() else np.where(atoms > -np.inf, atoms, law.logpdf(values))
    )


def log_probability(law: Distribution, lower: Array, upper: Array) -> Array:
    """ln P(lower < X <= upper), from whichever tail keeps its digits."""
    if (upper == np.inf).all():
        return law.logsf(lower)
    if (lower == -np.inf).all():
        return law.logcdf(upper)
    beyond, up_to = law.logsf(lower), law.logcdf(upper)
    in_tail = beyond < up_to
    outer: Numbers = np.where(in_tail, beyond, up_to)
    inner = np.where(in_tail, law.logsf(upper), law.logcdf(lower))
    with np.errstate(invalid="ignore"):
        return np.where(outer > -np.inf, outer + log1mexp(np.minimum(inner - outer, 0)), -np.inf)


def _labelled_as(values: Array, like: Any) -> Any:
    return pd.Series(values, like.index) if hasattr(like, "iloc") else values


def _flags(censored: Any, values: Array) -> Array:
    flags = Domain(0, 1, "[]", integer=True, words="true or false").check("censored", censored)
    if flags.shape != values.shape:
        raise ValueError(
            f"censored must have one value for each of the {values.size} rows; "
            f"got shape {flags.shape}"
        )
    return flags == 1


def _tally(lower: Numbers, upper: Numbers, weights: Array) -> Intervals:
    if np.ndim(lower) == np.ndim(upper) == 0 and weights.size:
        weights = weights.sum(keepdims=True)
    pairs = np.empty(weights.shape, complex)
    pairs.real, pairs.imag = lower, upper
    distinct, labels = np.unique(pairs[weights > 0], return_inverse=True)
    totals = np.bincount(labels, weights[weights > 0])
    return Intervals(distinct.real.copy(), distinct.imag.copy(), totals)
