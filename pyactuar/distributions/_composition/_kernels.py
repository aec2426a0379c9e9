"""Smoothing kernels, and their exact sums over a sample."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import Polynomial, chebyshev

from pyactuar._core.types import Array
from pyactuar._numerics.scipy_special import special
from pyactuar._numerics.special import LOG_SQRT_2PI, amend
from pyactuar.distributions._composition._discrete import count_up_to, running_sums
from pyactuar.distributions._continuous import Normal

_CELLS = 2**18
_ROWS = 128
_GAUSSIAN_WINDOW = 9.5
_TOLERANCE = 1e-13


@dataclass(frozen=True)
class Kernel:
    """The density proportional to (1 - z^2)^power on [-1, 1]; Gaussian if the power is infinite."""

    power: float

    @property
    def reach(self) -> float:
        return 1.0 if np.isfinite(self.power) else np.inf

    @cached_property
    def _polynomials(self) -> list[Polynomial]:
        """In 1 - z, which keeps the digits at the end of the upper tail."""
        density = Polynomial([0, 2, -1]) ** int(self.power)
        density /= density.integ()(2)
        return [density.integ(times) for times in range(3)]

    def integrated(self, z: Array, times: int) -> Array:
        """The density, the survival function or the stop-loss premium, for ``times`` 0, 1 or 2."""
        if np.isinf(self.reach):
            return (Normal().pdf, Normal().sf, Normal().stop_loss)[times](z)
        inside = self._polynomials[times](np.clip(1 - z, 0, 2))
        if times == 0:
            return inside * ((z >= -1) & (z < 1))
        return np.where(z > -1, inside, 1.0 if times == 1 else -z)

    def moment(self, order: int) -> float:
        """A moment of even order."""
        odd = np.arange(1.0, order, 2)
        return float(np.prod(odd if np.isinf(self.reach) else odd / (odd + 2 * self.power + 2)))

    def logmgf(self, t: Array) -> Array:
        if np.isinf(self.reach):
            return t * t / 2
        order, size = self.power + 0.5, abs(t)
        scaled = np.log(special.ive(order, size) * special.gamma(order + 1) * (2 / size) ** order)
        return np.where(size < 1, np.log(special.hyp0f1(order + 1, t * t / 4)), size + scaled)

    def draw(self, size: tuple[int, ...], rng: np.random.Generator) -> Array:
        if np.isinf(self.reach):
            return rng.standard_normal(size)
        return 2 * rng.beta(self.power + 1, self.power + 1, size) - 1


KERNELS = {
    "gaussian": Kernel(np.inf),
    "box": Kernel(0),
    "epanechnikov": Kernel(1),
    "biweight": Kernel(2),
}


@dataclass(frozen=True, eq=False)
class KernelSum:
    """The sum of a kernel's integrals centred on sorted atoms, weighted by their masses."""

    atoms: Array
    masses: Array
    kernel: Kernel
    width: float

    @cached_property
    def edges(self) -> Array:
        """Ends of cells, in each of which the sum is a polynomial or very nearly one."""
        if np.isfinite(self.kernel.reach):
            return np.unique(np.append(self.atoms - self.width, self.atoms + self.width))
        step = self.width / 4
        occupied = np.unique(np.round(self.atoms / step))
        return np.unique(occupied[:, None] + np.arange(-160, 161)) * step

    def at(self, x: Array, times: int) -> Array:
        """Crowded cells are interpolated wherever that is accurate to rounding."""
        flat = x.ravel()
        degree = int(min(2 * self.kernel.power + times, 16))
        if flat.size < 64 * (degree + 3):
            return self._directly(flat, times).reshape(x.shape)
        cell = count_up_to(self.edges, flat, "right")
        if flat.size >= self.edges.size:  # a simulation comes back for more, so fit every cell
            crowded = np.arange(self.edges.size - 1)
            if times not in self._every_series:
                self._every_series[times] = self._series(crowded, degree, times)
            series = self._every_series[times]
        else:
            counts = np.bincount(cell, minlength=self.edges.size + 1)[1:-1]
            crowded = np.flatnonzero(counts > degree + 3)
            series = self._series(crowded, degree, times)
        start, span = self.edges[crowded], np.diff(self.edges)[crowded]
        error = abs(series[-2:]).sum(axis=0) + 1e-15 * abs(series).sum(axis=0)
        column = np.full(self.edges.size + 1, -1)
        column[crowded + 1] = np.arange(crowded.size)

        def interpolated(points: Array, columns: Array) -> Array:
            t = 2 * (points - start[columns]) / span[columns] - 1
            value = _chebyshev_sum(series[:-2], columns, t)
            return np.where(error[columns] <= _TOLERANCE * value, value, np.nan)

        chosen = column[cell]
        result = amend(np.full(flat.size, np.nan), chosen >= 0, interpolated, flat, chosen)
        result = amend(result, np.isnan(result), lambda rest: self._directly(rest, times), flat)
        return result.reshape(x.shape)

    @cached_property
    def _every_series(self) -> dict[int, Array]:
        return {}

    def _series(self, cells: Array, degree: int, times: int) -> Array:
        """Chebyshev coefficients, a column for each cell, with two more to judge the error by."""
        start, span = self.edges[cells], np.diff(self.edges)[cells]
        nodes = chebyshev.chebpts1(degree + 3)
        values = self._directly((start + span * (nodes[:, None] + 1) / 2).ravel(), times)
        return np.linalg.solve(
            chebyshev.chebvander(nodes, degree + 2), values.reshape(nodes.size, -1)
        )

    def log_at(self, x: Array, times: int) -> Array:
        """The log of the density or the survival function, where that underflows."""
        if np.isfinite(self.kernel.reach):
            return np.log(self._directly(x, times))
        return self._in_windows(self._log_sum, x, times)

    @cached_property
    def _beyond(self) -> tuple[Array, Array]:
        """From each atom on: the mass, and the mass times its distance from that atom."""
        mass = running_sums(self.masses[::-1])[::-1]
        moment = running_sums((np.diff(self.atoms) * mass[1:])[::-1])[::-1]
        return np.append(mass, 0.0), np.append(moment, [0.0, 0.0])

    def _directly(self, x: Array, times: int) -> Array:
        """Sum over the atoms near each point; those further right contribute in full."""
        return self._in_windows(self._sum, x, times)

    def _in_windows(self, total: Callable[..., Array], x: Array, times: int) -> Array:
        order, result = np.argsort(x), np.empty(x.size)
        first, stop = self._windows(x[order])
        start = 0
        while start < x.size:
            rows = _ROWS
            while rows > 1 and rows * (stop[start : start + rows].max() - first[start]) > _CELLS:
                rows //= 2
            part = slice(start, start + rows)
            result[order[part]] = total(x[order[part]], first[part].min(), stop[part].max(), times)
            start += rows
        return result

    def _log_sum(self, x: Array, first: int, stop: int, times: int) -> Array:
        z = (x[:, None] - self.atoms[first:stop]) / self.width
        terms = special.log_ndtr(-z) if times else -z * z / 2 - LOG_SQRT_2PI
        return special.logsumexp(terms, axis=1, b=self.masses[first:stop])

    def _sum(self, x: Array, first: int, stop: int, times: int) -> Array:
        z = (x[:, None] - self.atoms[first:stop]) / self.width
        value = self.kernel.integrated(z, times) @ self.masses[first:stop]
        if times == 0 or stop == self.atoms.size:
            return value
        mass, moment = (total[stop] for total in self._beyond)
        return value + (
            mass if times == 1 else (moment + mass * (self.atoms[stop] - x)) / self.width
        )

    def _windows(self, x: Array) -> tuple[Array, Array]:
        reach = self.width * (1 + 1e-9)
        if np.isinf(self.kernel.reach):
            nearest = self.atoms[np.searchsorted(self.atoms[1:] / 2 + self.atoms[:-1] / 2, x)]
            reach = np.hypot(x - nearest, _GAUSSIAN_WINDOW * self.width) * (1 + 1e-9)
        return np.searchsorted(self.atoms, x - reach), np.searchsorted(
            self.atoms, x + reach, "right"
        )


def _chebyshev_sum(series: Array, columns: Array, t: Array) -> Array:
    """Clenshaw's recurrence, with each point's coefficients in its own column."""
    current, previous, twice = np.zeros(t.size), np.zeros(t.size), 2 * t
    for coefficients in series[:0:-1]:
        current, previous = coefficients[columns] + twice * current - previous, current
    return series[0][columns] + t * current - previous
