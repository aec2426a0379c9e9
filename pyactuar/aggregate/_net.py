"""The net total under a treaty with both per-claim and aggregate terms.

The net is R + k(C), where C is the year's loss to the layer, R the rest of its claims, and k what
the aggregate terms leave to the insurer. R and C share their claims, so their joint law is needed.
It comes from a two-dimensional FFT, and P(R + k(C) > x) is P(R > x) plus, for each step in C, the
chance that this step carries the sum past x.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pyactuar._types import Array
from pyactuar.aggregate._compound import Compound
from pyactuar.aggregate._discretize import lattice_tails
from pyactuar.aggregate._fft import EPSILON, Window, compound_tails, damped_circle
from pyactuar.aggregate._grid import GridDistribution
from pyactuar.aggregate._ladder import Rung, climb, join, refine, smoothed
from pyactuar.aggregate._lines import chance_of_loss
from pyactuar.distributions import Layer

if TYPE_CHECKING:
    from pyactuar.aggregate._reinsurance import ExcessOfLoss

_DAMPING = 14.0
_FIRST_SIZE, _MOST_SIZE, _MOST_CELLS = 2**11, 2**17, 2**21
_AIM, _TOLERANCE = 1e-4, 1e-2


@dataclass(frozen=True)
class Net:
    """``in_layer`` is C, with a :class:`Layer` for its claims."""

    gross: Compound
    in_layer: Compound
    treaty: "ExcessOfLoss"

    def distribution(self, mean: float) -> GridDistribution:
        chance = chance_of_loss(self.gross._lines)
        kept = self._kept(self.in_layer.isf(5e-4 * chance))
        width = 1.5 * (self._rest.isf(5e-4 * chance) + kept)
        width = width or float(self.gross.isf(5e-4 * chance))
        base = self._rung(width, 0.0)
        if base.error > _TOLERANCE:
            raise ValueError(
                f"could not compute the net total within {_TOLERANCE:g}: its quantiles still move "
                f"by {base.error:.1g} on the finest grid. Use simulate() instead"
            )
        rungs = climb(base, width, self._rung, chance, _TOLERANCE)
        index = (
            self.gross.tail_index if self._keeps_large_claims else self.gross.frequency.tail_index
        )
        return join(rungs, index, method="two-dimensional fft", exact_mean=mean)

    @cached_property
    def _rest(self) -> Compound:
        treaty = self.treaty
        return Compound(
            self.gross.frequency,
            Layer(self.gross.severity, treaty.attachment, treaty.width).retained(),
        )

    @property
    def _keeps_large_claims(self) -> bool:
        return self.treaty.width < np.inf or self._keeps_large_years

    @property
    def _keeps_large_years(self) -> bool:
        return self.treaty.share < 1 or self.treaty.cover < np.inf

    def _kept(self, in_layer: Array) -> Array:
        return in_layer - self.treaty.recovery(in_layer)

    def _reach(self, width: float) -> float:
        """The loss to the layer past which the net, within this width, no longer depends on it."""
        treaty, grid = self.treaty, self.in_layer.distribution()
        if not self._keeps_large_years:
            return min(width, treaty.aggregate_deductible)
        within = width / (1 - treaty.share) if treaty.share < 1 else np.inf
        return min(width + treaty.share * treaty.cover, within, grid.points[-1])

    def _rung(self, width: float, start: float) -> Rung:
        reach = self._reach(width)
        affordable = np.sqrt(_MOST_CELLS * width / max(reach, width / _MOST_SIZE))
        most = 2 ** int(np.clip(np.log2(affordable), 0, np.log2(_MOST_SIZE)))
        if most < 64:
            raise ValueError("the aggregate limit dwarfs the net total: use simulate() instead")
        size = min(_FIRST_SIZE, most)
        return refine(
            lambda points: self._on_grid(width / points, points, reach), size, most, start, _AIM
        )

    def _on_grid(self, step: float, size: int, reach: float) -> Rung:
        from scipy import fft

        rows = fft.next_fast_len(int(reach / step) + 2)
        rest = lattice_tails(self._rest.severity, step, size)
        joint = self._joint(rest, lattice_tails(self.in_layer.severity, step, rows), step)
        tails, noise = compound_tails(self.gross._lines, [rest])
        kept = self._kept(step * np.arange(rows + 1.0)) / step
        for masses, low, high in zip(joint, kept[:-1], kept[1:], strict=True):
            for shift in range(int(low), min(int(low) + 2, size)):
                overlap = min(high, shift + 1) - max(low, shift)
                tails[shift:] += max(overlap, 0.0) * masses[: size - shift]
        noise += EPSILON * np.exp(_DAMPING / 2) * tails.mean()
        window = Window(step, 0, np.minimum.accumulate(tails.clip(0, 1)), noise)
        keeps_all = (
            self.treaty.attachment or self.treaty.aggregate_deductible or self.treaty.share < 1
        )
        chance = chance_of_loss(self.gross._lines) if keeps_all else window.tails[0]
        return smoothed(window, np.zeros(size), chance)

    def _joint(self, rest: Array, layer: Array, step: float) -> Array:
        """P(C > i, R = j) in row i and column j, from the lattice tails of a claim's two parts."""
        from scipy import fft

        line, place = self.gross._lines[0], self.treaty.attachment / step
        tilts = [np.exp(np.arange(n) * (-_DAMPING / (2 * n))) for n in (layer.size, rest.size)]
        z_less_one = damped_circle(2 * rest.size, _DAMPING)
        y_less_one = np.expm1(
            -(_DAMPING + 2j * np.pi * np.arange(2 * layer.size)) / (2 * layer.size)
        )

        def in_z(tails: Array) -> Array:
            return z_less_one * fft.rfft(tails * tilts[1], 2 * rest.size)

        def in_y(tails: Array) -> Array:
            return (y_less_one * fft.fft(tails * tilts[0], 2 * layer.size))[:, None]

        # A claim in the layer leaves the attachment to R; one that passes through fills the layer.
        to_attachment = (place - np.arange(rest.size)).clip(0, 1)
        to_top = (self.treaty.width / step - np.arange(layer.size)).clip(0, 1)
        through = self._above_attachment(step, to_attachment)
        w = in_z(rest)
        both = w + in_y(layer) * (1 + in_z(to_attachment)) + in_y(to_top) * in_z(through)
        spectrum = (np.exp(line.log_transform(both)) - np.exp(line.log_transform(w))) / y_less_one[
            :, None
        ]
        joint = fft.irfft(fft.ifft(spectrum, axis=0)[: layer.size], axis=1)[:, : rest.size]
        return joint / tilts[0][:, None] / tilts[1]

    def _above_attachment(self, step: float, to_attachment: Array) -> Array:
        """The part of each cell's mean of P(a claim's rest > x) that lies above the attachment."""
        rest = self._rest.severity
        tails = lattice_tails(rest, step, to_attachment.size) * (to_attachment == 0)
        for cell in np.flatnonzero((to_attachment > 0) & (to_attachment < 1)):
            tails[cell] = (rest.lev((cell + 1) * step) - rest.lev(self.treaty.attachment)) / step
        return tails
