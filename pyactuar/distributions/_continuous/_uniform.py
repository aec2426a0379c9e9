"""The uniform distribution."""

import numpy as np

from pyactuar._core.arguments import REAL
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.scipy_special import special
from pyactuar._numerics.special import log_excess_ratio
from pyactuar.distributions._continuous._shifted import expands, moment_of_sum
from pyactuar.distributions._family import Constraint, Family, family, parameter


@family
class Uniform(Family):
    """Constant density from ``min`` to ``max``.

    R: ``dunif(x, min, max)``. SciPy: ``uniform(min, max - min)``.

    Examples
    --------
    >>> from pyactuar.distributions import Uniform
    >>> float(Uniform(0, 10).stop_loss(8))
    0.2
    """

    min: Numbers = parameter(REAL, "money", typical=(-3, 3), default=0.0)
    max: Numbers = parameter(REAL, "money", typical=(0.5, 8), default=1.0)

    _elementary = True

    @classmethod
    def _constraints(cls, **params: Numbers) -> list[Constraint]:
        return [("max", params["max"] > params["min"], "above min")]

    def support(self) -> tuple[Numbers, Numbers]:
        return self.min, self.max

    @property
    def _width(self) -> Numbers:
        return self.max - self.min

    def _pdf(self, x: Array) -> Numbers:
        return 1 / self._width

    def _logpdf(self, x: Array) -> Numbers:
        return np.full_like(x, -1.0) * np.log(self._width)

    def _cdf(self, x: Array) -> Numbers:
        return (x - self.min) / self._width

    def _sf(self, x: Array) -> Numbers:
        return (self.max - x) / self._width

    def _ppf(self, p: Array) -> Numbers:
        return np.minimum(self.min + p * self._width, self.max)

    def _isf(self, p: Array) -> Numbers:
        return np.maximum(self.max - p * self._width, self.min)

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        return rng.uniform(self.min, self.max, size)

    def _moment(self, order: Array) -> Numbers:
        return _average_power(self.min, self.max, order)

    def _central_moment(self, order: int) -> Numbers:
        return _centred_power(self._width, order)

    def _lev(self, limit: Array, order: Array) -> Numbers:
        below = _average_power(self.min, limit, order) * self._cdf(limit)
        return below + limit**order * self._sf(limit)

    def _stop_loss(self, retention: Array) -> Numbers:
        return (self.max - retention) * self._sf(retention) / 2

    def _logmgf(self, t: Array) -> Numbers:
        half = abs(t) * self._width / 2
        near_zero = t * (self.min + self.max) / 2 + half**2 / 6 - half**4 / 180 + half**6 / 2835
        from_end = t * np.where(t > 0, self.max, self.min) + np.log(special.exprel(-2 * half))
        return np.where(half < 0.02, near_zero, from_end)

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        return {"min": sample.min(), "max": sample.max()}


def _centred_power(width: Numbers, order: int) -> Numbers:
    return (width / 2) ** order / (order + 1) * (order % 2 == 0)


def _average_power(low: Numbers, high: Numbers, order: Array) -> Numbers:
    """The average of x^order between the bounds."""
    width, rise = high - low, order + 1
    about_middle = moment_of_sum((low + high) / 2, order, lambda k: _centred_power(width, k))
    if expands(order).all():
        return about_middle
    span = log_excess_ratio(high, low)
    end = np.where(rise > 0, high, low)
    above_zero = end**order * (end / width) * span * special.exprel(-abs(rise) * span)
    from_zero = np.where(
        rise > 0, (high**order * (high / width) - low**rise / width) / rise, np.inf
    )
    return np.where(expands(order), about_middle, np.where(low > 0, above_zero, from_zero))
