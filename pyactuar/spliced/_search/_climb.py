"""Newton's method from many starts at once, so that NumPy's overhead is paid once a step."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from pyactuar._types import Array
from pyactuar.spliced._search._chart import THETA, Chart
from pyactuar.spliced._search._likelihood import Likelihood

_DIFFERENCE = 1e-4
_ELEMENTS = 60_000
# Each step tries Newton's own, twice that, and moves within ever smaller radii.
_RADII = np.array([2.0, 0.6, 0.15, 0.02])[:, None, None]


class Climbers(NamedTuple):
    """Rows of positions, their log-likelihoods, and whether each came to rest."""

    positions: Array
    values: Array
    settled: Array

    def take(self, rows: Array) -> "Climbers":
        return Climbers(*(part[rows] for part in self))


@dataclass
class Surface:
    """A likelihood over a chart. A climber that enters ``corner`` is given up, and counted."""

    chart: Chart
    likelihood: Likelihood
    corner: Callable[[Array], Array]
    cornered: int = 0

    def __call__(self, positions: Array, shared_theta: bool = False) -> Array:
        """The values at positions of shape (rows, variants, 4)."""
        rows = max(1, _ELEMENTS // (positions.shape[1] * self.likelihood.size))
        parts = []
        for start in range(0, len(positions), rows):
            part = positions[start : start + rows]
            theta = np.exp(part[:, :1, THETA, None]) if shared_theta else None
            parts.append(self.likelihood(self.chart.form(part, theta)))
        return np.concatenate(parts)

    def climb(
        self, starts: Array, columns: list[int], steps: int, tolerance: float, margin: float
    ) -> Climbers:
        """Move these columns until a step gains under ``tolerance``.

        A climber also stops once it has no prospect of coming within ``margin`` of the leader.
        """
        positions, shared = starts.copy(), THETA not in columns
        values, settled = np.full(len(starts), -np.inf), np.zeros(len(starts), dtype=bool)
        active, axes = np.arange(len(starts)), np.eye(4)[columns]
        for _ in range(steps):
            here = positions[active]
            basis = axes * self.chart.scales(here)[:, None, :]
            around = self(here[:, None] + _DIFFERENCE * _stencil(len(columns)) @ basis, shared)
            trials = here[:, None] + _moves(*derivatives(around, len(columns), _DIFFERENCE)) @ basis
            reached = self(trials, shared)
            rows, best = np.arange(active.size), reached.argmax(axis=1)
            gains = reached[rows, best] - around[:, 0]
            better = gains > 0
            positions[active[better]] = trials[rows, best][better]
            values[active] = np.where(better, reached[rows, best], around[:, 0])
            if (lost := self.corner(positions[active])).any():
                values[active[lost]] = -np.inf
                self.cornered += int(lost.sum())
            settled[active] = ~(gains > tolerance)
            hopeful = values[active] + 30 * gains > values.max() - margin
            active = active[hopeful & ~lost & ~settled[active]]
            if not active.size:
                break
        return Climbers(positions, values, settled)

    def information(self, position: Array, columns: list[int]) -> tuple[Array, Array]:
        """Directions as rows, and the observed information along them."""
        step, size = 3 * _DIFFERENCE, len(columns)
        basis = np.eye(4)[columns] * self.chart.scales(position[None])
        # The second derivative jumps where theta passes a loss, so no loss may change sides.
        moves = step * _stencil(size) @ basis
        forms = self.chart.form(position + np.array([moves, -moves]))
        around = self.likelihood(forms, split=np.exp(position[THETA]))
        return basis, derivatives(around, size, step)[1].mean(axis=0)


@cache
def _stencil(size: int) -> Array:
    """The centre, a step either way along each axis, and one along each pair."""
    axes, (first, second) = np.eye(size), _pairs(size)
    return np.vstack([np.zeros(size), axes, -axes, axes[first] + axes[second]])


@cache
def _pairs(size: int) -> tuple[Array, ...]:
    return np.triu_indices(size, 1)


def derivatives(around: Array, size: int, step: float) -> tuple[Array, Array]:
    """Slopes and negative curvatures from values on the stencil; zero where any is impossible."""
    changes = around[:, 1:] - around[:, :1]
    changes[~np.isfinite(changes).all(axis=1)] = 0.0
    up, down, both = changes[:, :size], changes[:, size : 2 * size], changes[:, 2 * size :]
    (first, second), diagonal = _pairs(size), np.arange(size)
    bends = np.empty((len(around), size, size))
    bends[:, diagonal, diagonal] = up + down
    bends[:, first, second] = bends[:, second, first] = both - up[:, first] - up[:, second]
    return (up - down) / (2 * step), bends / -(step**2)


def _moves(slopes: Array, curvatures: Array) -> Array:
    """Candidate steps of shape (rows, candidates, size), each uphill along every principal axis."""
    bends, axes = np.linalg.eigh(curvatures)
    along = (slopes[:, None] @ axes)[:, 0]
    newton = along / (abs(bends) + 1e-9)
    # Where the surface curves upward there is no summit to aim at: go as far as is trusted.
    bounded = np.clip(np.where(bends < -1e-3, np.copysign(np.inf, along), newton), -_RADII, _RADII)
    newton = np.clip(newton, -1.0, 1.0)
    lengths = np.concatenate([bounded, [newton, 2 * newton, 0.3 * newton]])
    return lengths.swapaxes(0, 1) @ axes.swapaxes(1, 2)
