"""How each observation moves a rank-based estimate of the Pickands function.

The estimate is an integral of the empirical copula along a curve (Genest and Segers, 2009), so
an observation's effect is that integral of its effects (Kojadinovic and Yan, 2010).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import exp1

from pyactuar._core.types import Array
from pyactuar.copulas._pickands import from_exponentials


@dataclass(frozen=True)
class PickandsSample:
    """Pseudo-observations of a pair. ``anchors`` are the columns that set the ends to 1."""

    u: Array
    estimator: str = "cfg"
    anchors: tuple[int, int] = (0, 1)

    @cached_property
    def scores(self) -> Array:
        return -np.log(self.u)

    def __call__(self, t: Array) -> Array:
        weights = np.column_stack([1 - t, t])
        return from_exponentials(self.scores, weights, self.estimator, self.scores[:, self.anchors])

    @np.errstate(all="ignore")
    def effects(self, t: Array, extreme_value: bool) -> Array:
        """A row for each t. The copula's slopes may be taken from the estimate itself."""
        inside = (t > 0) & (t < 1)
        t = np.where(inside, t, 0.5)
        shares, height = np.stack([1 - t, t]), self(t)[:, None]
        least = (self.scores.T[:, None, :] / shares[:, :, None]).min(axis=0)
        total = np.log(least) if self.estimator == "cfg" else least
        for j in (0, 1):
            total -= self._by_model(t, j) if extreme_value else self._by_counts(shares, j)
        return -total * height ** (1 if self.estimator == "cfg" else 2) * inside[:, None]

    def _curve(self, t: Array, j: int) -> tuple[Array, Array]:
        """Along the curve of t, the slope in coordinate j is lead exp(-rate s)."""
        reach = min(len(self.u) ** -0.5, 0.5)
        centre = np.clip(t, reach, 1 - reach)
        rise = self(np.minimum(centre + reach, 1)) - self(np.maximum(centre - reach, 0))
        height = np.clip(self(t), np.maximum(t, 1 - t), 1)
        lead = np.clip(height + (j - t) * np.clip(rise / (2 * reach), -1, 1), 0, 1)
        return lead, np.maximum(height - (t if j else 1 - t), 1e-9)

    def _by_model(self, t: Array, j: int) -> Array:
        lead, rate = (part[:, None] for part in self._curve(t, j))
        decay = rate * self.scores[:, j] / (t if j else 1 - t)[:, None]
        return -lead * (exp1(decay) if self.estimator == "cfg" else np.expm1(-decay) / rate)

    def _by_counts(self, shares: Array, j: int) -> Array:
        """A row adds to the empirical slope along one stretch of a curve, so sums are exact."""
        own, reach = self.scores[:, j], len(self.u) ** -0.5
        scale = np.log if self.estimator == "cfg" else np.asarray
        ends = [-np.log(np.maximum(self.u[:, j] + move, 0)) for move in (-reach, reach)]
        order = np.argsort(own)
        limits, found = scale(own[order]), np.empty((shares.shape[1], own.size))
        for k, ratio in enumerate(shares[j] / shares[1 - j]):
            last = ratio * self.scores[:, 1 - j]
            stops, starts = (scale(np.minimum(end, last).clip(own.min())) for end in ends)
            found[k, order] = _capped_sums(stops, limits) - _capped_sums(starts, limits)
        found /= 2 * reach * own.size
        return found if self.estimator == "cfg" else found / shares[j][:, None]


def _capped_sums(values: Array, limits: Array) -> Array:
    """For each limit, the sum of the values with none counting for more than it."""
    rising = np.sort(values)
    under = rising.searchsorted(limits)
    return np.append(0, rising.cumsum())[under] + limits * (values.size - under)
