"""The Pareto families of types I to IV and the Feller-Pareto, which begin at ``min``."""

import numpy as np

from pyactuar._core.arguments import REAL
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.special import exprel, log_excess_ratio, product
from pyactuar.distributions._continuous._burr import Burr, Loglogistic, Pareto
from pyactuar.distributions._continuous._positive import positive_part
from pyactuar.distributions._continuous._shifted import ShiftedFamily
from pyactuar.distributions._continuous._transformed_beta import TransformedBeta
from pyactuar.distributions._family import Family, family, parameter

_TYPICAL_MIN = (0.0, 5.0)


@family
class Pareto1(ShiftedFamily):
    """Survival function (min / x)^shape for x >= min: the single-parameter Pareto distribution.

    R: ``actuar::dpareto1(x, shape, min)``. SciPy: ``pareto(shape, scale=min)``.

    Parameters
    ----------
    shape
        The tail index, often called alpha: moments of this order and above are infinite.

    Examples
    --------
    >>> from pyactuar.distributions import Pareto1
    >>> float(Pareto1(shape=3, min=2).mean())
    3.0
    """

    shape: Numbers = parameter()
    min: Numbers = parameter(unit="money")

    _elementary = True

    def _excess_law(self) -> Family:
        return Pareto(self.shape, self.min)

    def _moment(self, order: Array) -> Numbers:
        return self.shape * self.min**order / (self.shape - order)

    def _lev(self, limit: Array, order: Array) -> Numbers:
        span = log_excess_ratio(limit, self.min)
        growth = (order - self.shape) * span
        # The exponential's larger end is factored out, so that nothing overflows too soon.
        log_top = np.maximum(growth, 0)
        rest = self.shape * span * exprel(-abs(growth)) + np.exp(growth - log_top)
        return rest * product(
            self.min**order, np.exp(log_top), lambda: order * np.log(self.min) + log_top
        )

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        sample = positive_part(sample)
        return {"shape": 1 / (np.log(sample / sample.min()).mean() or 1.0), "min": sample.min()}


@family
class Pareto2(ShiftedFamily):
    """Survival function (1 + (x - min) / scale)^-shape for x >= min.

    R: ``actuar::dpareto2(x, min, shape, scale=scale)``. SciPy: ``lomax(shape, min, scale)``.

    Parameters
    ----------
    shape
        The tail index: moments of this order and above are infinite.

    Examples
    --------
    >>> from pyactuar.distributions import Pareto2
    >>> round(float(Pareto2(min=10, shape=3, scale=100).mean()), 6)
    60.0
    """

    min: Numbers = parameter(REAL, "money", typical=_TYPICAL_MIN)
    shape: Numbers = parameter()
    scale: Numbers = parameter(unit="money", default=1.0)

    _elementary = True

    def _excess_law(self) -> Family:
        return Pareto(self.shape, self.scale)

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        return cls._start_above_minimum(Pareto, sample)


@family
class Pareto3(ShiftedFamily):
    """Survival function 1 / (1 + ((x - min) / scale)^shape) for x >= min.

    R: ``actuar::dpareto3(x, min, shape, scale=scale)``. SciPy: ``fisk(shape, min, scale)``.

    Parameters
    ----------
    shape
        The tail index: moments of this order and above are infinite.

    Examples
    --------
    >>> from pyactuar.distributions import Pareto3
    >>> round(float(Pareto3(min=10, shape=2, scale=10).sf(40)), 6)
    0.1
    """

    min: Numbers = parameter(REAL, "money", typical=_TYPICAL_MIN)
    shape: Numbers = parameter()
    scale: Numbers = parameter(unit="money", default=1.0)

    _elementary = True

    def _excess_law(self) -> Family:
        return Loglogistic(self.shape, self.scale)

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        return cls._start_above_minimum(Loglogistic, sample)


@family
class Pareto4(ShiftedFamily):
    """Survival function (1 + ((x - min) / scale)^shape2)^-shape1 for x >= min.

    R: ``actuar::dpareto4(x, min, shape1, shape2, scale=scale)``.
    SciPy: ``burr12(shape2, shape1, min, scale)``.

    Parameters
    ----------
    shape1
        The outer exponent. The tail index is shape1 times shape2.
    shape2
        The power of (x - min) / scale.

    Examples
    --------
    >>> from pyactuar.distributions import Pareto4
    >>> round(float(Pareto4(min=10, shape1=2, shape2=3, scale=10).sf(20)), 6)
    0.25
    """

    min: Numbers = parameter(REAL, "money", typical=_TYPICAL_MIN)
    shape1: Numbers = parameter()
    shape2: Numbers = parameter()
    scale: Numbers = parameter(unit="money", default=1.0)

    _elementary = True

    def _excess_law(self) -> Family:
        return Burr(self.shape1, self.shape2, self.scale)

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        return cls._start_above_minimum(Burr, sample)


@family
class FellerPareto(ShiftedFamily):
    """``min`` plus a :class:`TransformedBeta` variable: the parent of all the Pareto distributions.

    R: ``actuar::dfpareto(x, min, shape1, shape2, shape3, scale=scale)``.

    Parameters
    ----------
    shape1
        Governs the tail, whose index is shape1 times shape2.
    shape2
        The power of (x - min) / scale.
    shape3
        Governs the density near ``min``.

    Examples
    --------
    >>> from pyactuar.distributions import FellerPareto
    >>> round(float(FellerPareto(min=10, shape1=3, shape2=1, shape3=2, scale=100).mean()), 6)
    110.0
    """

    min: Numbers = parameter(REAL, "money", typical=_TYPICAL_MIN)
    shape1: Numbers = parameter()
    shape2: Numbers = parameter()
    shape3: Numbers = parameter()
    scale: Numbers = parameter(unit="money", default=1.0)

    def _excess_law(self) -> Family:
        return TransformedBeta(self.shape1, self.shape2, self.shape3, self.scale)

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        return cls._start_above_minimum(TransformedBeta, sample)
