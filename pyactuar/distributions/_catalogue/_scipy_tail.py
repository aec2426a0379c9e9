"""One tail of a continuous SciPy distribution, and how far out SciPy's formulas can be believed.

Far out, SciPy's probabilities may be 1 less the other tail or an integral that missed the mass,
and its densities may overflow into any value.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise

import numpy as np

from pyactuar._core.types import Array
from pyactuar._numerics.quadrature import gauss_pieces
from pyactuar._numerics.scipy_special import special
from pyactuar._numerics.special import TINY, amend
from pyactuar._numerics.summation import log_running_sums
from pyactuar.distributions._catalogue._scipy_objects import ScipyLaw

Formula = Callable[[Array], Array]

FAR = 1e-4
"""Down to this probability, a subtraction from 1 keeps twelve digits."""

_PROBES = 1.2345 ** np.r_[1, 2, 4, 7, 12, 20, 32, 50, 80, 130, 200, 400, 800, 1600, 3000]
_RUNGS = 2.0 ** np.r_[0:64, 64:1024:8]
_FEWEST_RUNGS = 10
_LOG_VANISHED, _LOG_REMOTE = -800.0, -100.0
_CHUNK, _FEW, _MANY = 2048, 16, 100


@dataclass(frozen=True, eq=False)
class ScipyTail:
    """The upper tail if ``direction`` is 1, the lower if it is -1."""

    law: ScipyLaw
    direction: int
    centre: float

    @cached_property
    def start(self) -> float:
        """Where the probability has fallen to ``FAR``."""
        return float(self.law.call("isf" if self.direction > 0 else "ppf", np.array(FAR)))

    def is_past(self, x: Array, mark: float) -> Array:
        return x > mark if self.direction > 0 else x < mark

    def is_doubtful(self, x: Array) -> Array:
        far = self.is_past(x, self.start)
        return self.is_past(x, self._believed_until) if far.any() else far

    def from_scipy(self, x: Array) -> Array:
        """SciPy's probabilities. If they are slow, the density fills in between a few of them."""
        if x.size >= _MANY and self.law.integrates_each_point:
            logs = _accumulated(self.log_density, self._log_of_each, x, self._end)
            # A spike between two neighbours would be missing from the sums further in.
            probes = np.argsort(-logs)[::_MANY]
            if (abs(np.exp(logs[probes]) - self._of_each(x[probes])) < 1e-9).all():
                return np.exp(np.minimum(logs, 0))
        return self._of_each(x)

    def _of_each(self, x: Array) -> Array:
        return self.law.call("sf" if self.direction > 0 else "cdf", x).clip(0, 1)

    def _log_of_each(self, x: Array) -> Array:
        return np.log(self._of_each(x))

    def has_vanished(self, x: Array) -> Array:
        """Where even the density is far below any float."""
        return self.log_density(x) + np.log1p(abs(x)) < _LOG_VANISHED

    def log_integral(self, x: Array) -> Array:
        """The log-probability, from the density alone."""
        logs = log_tail_integral(self.log_density, x, self._end, self.centre)
        horizon, _, power = self._horizon
        if power == np.inf:
            return logs

        def of_power(far: Array) -> Array:
            return self.log_density(far) + np.log(abs(far - self.centre)) - np.log(power - 1)

        return amend(logs, self.is_past(x, horizon), of_power, x)

    def log_density(self, x: Array) -> Array:
        """SciPy's, until it overflows. From there a power goes on and any other tail is 0."""
        logs = self.law.log_density(x)
        if not self.is_past(x, self.start).any():
            return logs
        horizon, height, power = self._horizon

        def continued(far: Array) -> Array:
            return height - power * np.log((far - self.centre) / (horizon - self.centre))

        return amend(logs, self.is_past(x, horizon), continued, x)

    @property
    def _end(self) -> float:
        return float(self.law.support[self.direction > 0])

    @cached_property
    def _horizon(self) -> tuple[float, float, float]:
        """The last point with a sound density, the log-density there, and its power of decay."""
        unlimited = self._end, -np.inf, np.inf
        if np.isfinite(self._end):
            return unlimited
        with np.errstate(all="ignore"):
            x = self.centre + (self.start - self.centre) * _RUNGS
            logs = self.law.log_density(x)
        sound = np.logical_and.accumulate(np.isfinite(logs))
        if sound.all() or not sound.any():
            return unlimited
        broken, lowest = float(x[~sound][0]), logs[sound][-1]
        # Rounding spoils a formula before it overflows, so a power is read where it is steadiest.
        powers = -np.diff(logs[sound]) / np.diff(np.log(_RUNGS[sound]))
        drift = abs(np.diff(powers) / powers[1:])
        drift = np.maximum(drift[1:], drift[:-1]).clip(min=1e-12)
        if drift.size > _FEWEST_RUNGS and drift.min() < 1e-6:
            last = np.flatnonzero(drift == drift.min())[-1] + 2
            return float(x[last]), float(logs[last]), float(f"{powers[last - 1]:.12g}")
        is_gap = lowest > logs[0] + _LOG_REMOTE
        return unlimited if is_gap else (broken, -np.inf, np.inf)

    @cached_property
    def _believed_until(self) -> float:
        """The last probe if SciPy matches the density's integral at all of them, else the start."""
        start, end = self.start, self._end
        with np.errstate(all="ignore"):
            if np.isfinite(end):
                x = end - (end - start) / _PROBES
            else:
                x = self.centre + (start - self.centre) * _PROBES
                # A light tail underflows between two probes, so look closely there.
                if (alive := np.argmax(self.has_vanished(x))) > 0:
                    x = np.append(x[:alive], np.linspace(x[alive - 1], x[alive], 50)[1:])
            x = x[x != end]
            x = x[~self.has_vanished(x)] if x.size else x
            logs = self.log_integral(x)
            x, logs = x[logs > np.log(TINY)], logs[logs > np.log(TINY)]
            allowed = 1e-10 + self._unresolved(x, logs)
            if not (abs(np.log(self.from_scipy(x)) - logs) <= allowed).all():
                return start
        if np.isfinite(end):
            return end
        return float(x[-1]) if x.size else start

    def _unresolved(self, x: Array, logs: Array) -> Array:
        """The integral's relative error from the spacing of floats at a finite end."""
        if np.isinf(self._end):
            return np.zeros(x.size)
        spacing = np.spacing(np.maximum(abs(x), abs(self._end)))
        last = self.law.log_density(self._end - self.direction * spacing)
        return spacing * (1e3 * np.exp(last - logs) + 100 / abs(self._end - x))


def log_tail_integral(log_density: Formula, x: Array, end: float, centre: float) -> Array:
    """The log of the integral from each x to the end of the support, away from the centre."""
    from_each = partial(_integral, log_density, end=end, centre=centre)
    return _accumulated(log_density, from_each, x, end)


def _accumulated(log_density: Formula, from_each: Formula, x: Array, end: float) -> Array:
    """The logs of a tail, of which ``from_each`` gives as few as it must."""
    points, position = np.unique(x, return_inverse=True)
    parts = np.array_split(points, 1 + points.size // _CHUNK)
    return np.concatenate([_along(log_density, from_each, p, end) for p in parts])[position]


def _along(log_density: Formula, from_each: Formula, x: Array, end: float) -> Array:
    """For points in order, add the short integrals between them, and start afresh after a gap."""
    if x.size < _FEW:
        return from_each(x)
    inward = slice(None, None, -1 if end > x[0] else 1)
    coarse, fine = (
        special.logsumexp(log_density(nodes.ravel()).reshape(nodes.shape), b=weights, axis=1)
        for nodes, weights in (gauss_pieces(x, 6), gauss_pieces(x, 9))
    )
    # Next to a finite end, no rule can do better than the spacing of floats allows.
    unresolved = np.spacing(abs(x)) / abs(end - x)
    allowed = 1e-12 + 1e-14 * abs(fine) + np.minimum(unresolved[1:], unresolved[:-1])
    is_short = abs(fine - coarse) < allowed
    starts = np.flatnonzero(np.append(True, ~is_short[inward]))
    logs = np.append(np.nan, fine[inward])
    logs[starts] = from_each(x[inward][starts])
    for start, stop in pairwise([*starts, x.size]):
        if stop - start > 1:
            logs[start:stop] = log_running_sums(logs[start:stop])
    return logs[inward]


def _integral(log_density: Formula, x: Array, end: float, centre: float) -> Array:
    from scipy.integrate import tanhsinh

    at_x, direction = log_density(x), np.sign(end - centre)
    # Distance is measured in the length over which the density falls by a factor e, and grows
    # exponentially with v, so that light and heavy tails both decay at a moderate rate.
    reach = np.minimum(abs(x - centre) + 1e-300, abs(end - x))
    fall = at_x - log_density(x + direction * reach * 1e-6)
    length = reach / np.where(np.isfinite(fall), np.maximum(fall * 1e6, 1.0), 1.0)

    def integrand(v: Array, start: Array, unit: Array, top: Array) -> Array:
        t = start + direction * unit * np.expm1(v)
        inside = np.isfinite(t) & (direction * (end - t) > 0)
        return np.where(inside, np.exp(log_density(np.where(inside, t, start)) - top + v), 0.0)

    def area_from(x: Array, length: Array, at_x: Array) -> Array:
        last, options = np.log1p(abs(end - x) / length), {"minlevel": 4, "maxlevel": 6}
        return tanhsinh(
            integrand, 0.0, last, args=(x, length, at_x), rtol=1e-14, **options
        ).integral

    # Where the logarithm is larger, its rounding is larger than the integral's shape.
    area = amend(np.ones(x.shape), abs(at_x) < 1e12, area_from, x, length, at_x)
    return np.where(np.isfinite(at_x), at_x + np.log(length * area), at_x)
