"""The survival function of a compound sum on a lattice, by FFT.

With T the generating function of a claim's survival function, that of the total is
(1 - P(1 + (z - 1) T(z))) / (1 - z). Working with this, and not with masses, keeps the rounding
error in proportion to the probabilities wanted, however rare claims are or coarse the lattice.
"""

from dataclasses import dataclass

import numpy as np

from pyactuar._core.types import Array
from pyactuar._numerics.scipy_special import special
from pyactuar.aggregate._discretize import lattice_tails
from pyactuar.aggregate._lines import Line, Lines, log_transform
from pyactuar.aggregate._size_limits import require_grid

EPSILON = float(np.finfo(float).eps)
_LOG_NEGLIGIBLE = -40.0
_MOST_DAMPING = 24.0


@dataclass(frozen=True)
class Window:
    """P(S > x) at x = (offset + j) step, its rounding error, and E[max(S - x, 0)] at the end."""

    step: float
    offset: int
    tails: Array
    noise: float
    premium: float = np.nan

    @property
    def points(self) -> Array:
        return self.step * np.arange(self.offset, self.offset + self.tails.size)

    @property
    def masses(self) -> Array:
        return np.append(1.0, self.tails[:-1]) - self.tails


def fft_window(
    lines: Lines, step: float, size: int, rule: str = "unbiased", skip: bool = False
) -> Window:
    """``size`` lattice points: from 0, or with ``skip`` from where the probability begins."""
    require_grid(size)
    claims = [lattice_tails(line.claims, step, size, rule) for line in lines]
    offset = sum(map(_lower_bound, lines, claims)) if skip else 0
    tails, noise = compound_tails(lines, claims, offset)
    return Window(
        step, offset, tails, noise, premium_beyond(lines, claims, step, offset + tails[:-1].sum())
    )


def premium_beyond(lines: Lines, claims: list[Array], step: float, limited_mean: float) -> float:
    """The mean less the mean limited to the lattice, which is given in steps."""
    capped = sum(line.expected(tails.sum()) for line, tails in zip(lines, claims, strict=True))
    return step * max(capped - limited_mean, 0.0) + excess_of_cap(lines, step * claims[0].size)


def excess_of_cap(lines: Lines, cap: float) -> float:
    return sum(line.expected(line.claims.stop_loss(cap)) for line in lines)


def compound_tails(lines: Lines, claims: list[Array], offset: int = 0) -> tuple[Array, float]:
    """The total's survival function and its rounding error, from those of the claims.

    Claims are capped at the lattice's length, which changes nothing within the window.
    """
    from scipy import fft

    size = claims[0].size
    length = 2 * fft.next_fast_len(size, real=True)
    damping = _damping(lines, claims, offset, length)
    tilt = np.exp(np.arange(size) * (-damping / length))
    z_less_one = damped_circle(length, damping)
    logs = log_transform(lines, [z_less_one * fft.rfft(tails * tilt, length) for tails in claims])
    live = np.flatnonzero(logs.real > _LOG_NEGLIGIBLE - offset * damping / length)
    spectrum = np.full(logs.size, -1.0 + 0j)
    spectrum[live] = special.expm1(logs[live] + offset * (damping + 2j * np.pi * live) / length)
    spectrum /= z_less_one
    tilted = fft.irfft(spectrum, length, overwrite_x=True)[:size]
    noise = EPSILON * np.sqrt(tilted @ tilted / size) * (1 + 10 * offset / size) / tilt[-1]
    return np.minimum.accumulate((tilted / tilt).clip(0, 1)), noise


def damped_circle(length: int, damping: float) -> Array:
    """z - 1 at the points of a real FFT of even length, pulled inside the unit circle."""
    sines = np.sin(np.arange(length // 2 + 1) * (np.pi / length))
    scaled = sines * (-2 * np.exp(-damping / length))
    values = np.empty(sines.size, dtype=complex)
    values.real, values.imag = np.expm1(-damping / length) + scaled * sines, scaled * sines[::-1]
    return values


def _damping(lines: Lines, claims: list[Array], offset: int, length: int) -> float:
    """The log of the factor by which to shrink what wraps round, at some cost in rounding error."""
    growth, bound = np.exp(np.arange(claims[0].size) * (5 / length)), 1.0
    for exponent in (5, 10, 20, 40):
        less_one = [np.expm1(exponent / length) * (tails @ growth) for tails in claims]
        if any(
            np.log1p(w) >= line.count.mgf_bound for line, w in zip(lines, less_one, strict=True)
        ):
            break
        log_mgf = log_transform(lines, less_one) - exponent * offset / length
        bound = np.fmin(bound, np.expm1(np.minimum(log_mgf, 700)) / np.expm1(exponent))  # Chernoff
        growth *= growth
    mean = sum(line.expected(tails.sum()) for line, tails in zip(lines, claims, strict=True))
    rounding = EPSILON * np.clip(mean / length, 1e-200, 1)
    return float(np.clip(2 / 3 * np.log(max(bound / rounding, 1)), 1, _MOST_DAMPING))


def _lower_bound(line: Line, tails: Array) -> int:
    """A lattice point that the total is all but sure to exceed, even without any one claim."""
    if line.expected_count * tails[0] < 20:
        return 0
    rates = 2.0 ** np.arange(2, -40, -0.25)
    caps = np.minimum(np.ceil(2 / rates), tails.size).astype(int) - 1
    first = np.cumsum(tails)[caps]
    second = np.cumsum(tails * np.arange(1, 2 * tails.size, 2))[caps]
    # Given two moments, E[exp(-rate X)] is largest for a distribution on zero and one other point.
    less_one = first**2 / second * np.expm1(-rates * second / first)
    log_bound = line.log_transform(less_one) + np.log(line.expected_count / (1 + less_one))
    return int(np.nanmax((_LOG_NEGLIGIBLE - log_bound) / rates, initial=0))
