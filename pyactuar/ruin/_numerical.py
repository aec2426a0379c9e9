"""The ruin probability and the moments of the time of ruin, for any law of claims."""

from collections.abc import Callable
from functools import partial

import numpy as np

from pyactuar._types import Array
from pyactuar.ruin._collocation import NEGLIGIBLE, RenewalEquation
from pyactuar.ruin._panels import Panels


class RuinCurve:
    """The ruin probability, solved as far as it has been asked for.

    With an adjustment coefficient, solving ends once the decay has settled to that rate.
    """

    def __init__(self, equation: RenewalEquation, decay: float | None) -> None:
        self._equation, self._decay = equation, decay
        self._solved: Panels | None = None

    def __call__(self, u: Array) -> Array:
        equation, top = self._equation, u.max(initial=0)
        solved = self._solved = equation.solve(
            equation.ruin_forcing,
            lambda so_far: so_far.end >= top or self._settled(so_far),
            self._solved,
        )
        beyond = np.maximum(u - solved.end, 0)
        fall = np.exp(-self._decay * beyond) if self._decay else beyond == 0
        values = np.clip(solved(u) * fall + equation.ripple(u), 0, None)
        return np.where(u == 0, 1 / (1 + equation.loading), values)

    def _settled(self, solved: Panels) -> bool:
        if not self._decay or solved.end < max(4 * self._equation.claims.mean(), 1 / self._decay):
            return False
        u = solved.end * np.linspace(0.5, 1, 24)
        drift = np.ptp(np.log(solved(u)) + self._decay * u)
        return bool(drift < max(1e-10, 1e-14 / self._equation.loading))


def ruin_time_moment(equation: RenewalEquation, premium_rate: float, u: Array, order: int) -> Array:
    """E[T^order; T finite], given that the claims have a moment of the next order.

    Lin and Willmot's psi_k solves the renewal equation forced by k / premium rate times the
    integral of psi_(k-1) beyond u. Unlike their explicit recursion, this form subtracts nothing.
    """
    claims, top = equation.claims, u.max(initial=0, keepdims=True).ravel()
    scale = max(top[0], claims.moment(2) / (2 * claims.mean() * min(equation.loading, 1)))

    def far_enough(solved: Panels) -> bool:
        reach = solved.end / scale
        rest = solved.coefficients[:, -1].sum() * reach**order
        return reach > 1e10 or (reach > 1 and rest < 1e-13 * solved(top)[0])

    solved = equation.solve(equation.ruin_forcing, far_enough)
    if solved(top)[0] < 1e20 * NEGLIGIBLE:
        raise ValueError(f"u must leave ruin a probability above 1e-265; got {top[0]:g}")
    end = solved.end
    for k in range(1, order + 1):
        # Past the end, psi_(k-1) falls like a power if the claims' tail does.
        rest = solved.coefficients[:, -1].sum() * end / (claims.tail_index - k - 1)
        forcing = partial(_tail_integral, solved, rest, k / scale)
        solved = equation.solve(forcing, _reaching(end))
    return solved(u) * (scale / premium_rate) ** order


def _tail_integral(function: Panels, rest: float, factor: float, u: Array) -> Array:
    return factor * (function.integral_beyond(u) + rest)


def _reaching(end: float) -> Callable[[Panels], bool]:
    return lambda solved: solved.end >= end
