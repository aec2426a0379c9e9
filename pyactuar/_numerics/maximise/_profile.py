"""Profile-likelihood intervals."""

import math
from collections.abc import Callable, Mapping
from functools import cache

from pyactuar._core.arguments import OPEN_PROBABILITY, Domain
from pyactuar._numerics.maximise._coordinates import Axis, LogLikelihood
from pyactuar._numerics.maximise._search import maximise
from pyactuar._numerics.roots import find_root
from pyactuar._numerics.scipy_special import special

# In logarithms: a parameter that can grow by e^40 within the cut-off has no limit.
_FARTHEST = 40.0


def profile_of(
    loglik: LogLikelihood,
    estimate: Mapping[str, float],
    domains: Mapping[str, Domain],
    name: str,
    scales: Mapping[str, float] | None = None,
) -> Callable[[float], float]:
    """The log-likelihood as a function of one parameter, maximised over the others."""
    first = {key: value for key, value in estimate.items() if key != name}
    starts = {estimate[name]: first}

    def profile(value: float) -> float:
        def held(others: dict[str, float]) -> float:
            return loglik({**others, name: value})

        start = starts[min(starts, key=lambda other: abs(other - value))]
        best = maximise(held, start, domains, scales)
        if best.converged and not best.boundary:
            starts[value] = best.params
        elif start is not first:
            return max(best.loglik, maximise(held, first, domains, scales).loglik)
        return best.loglik

    return profile


def profile_interval(
    profile: Callable[[float], float],
    estimate: float,
    maximum: float,
    domain: Domain,
    level: float = 0.95,
    *,
    std_error: float = math.nan,
    scale: float = 1.0,
) -> tuple[float, float]:
    """The values at which twice the fall of ``profile`` is within the chi-square quantile.

    Each end is bracketed by stepping outward from the estimate, first by about ``std_error``.
    Where the profile never falls so far, the end is the bound of the domain.
    """
    cut = float(special.ndtri(0.5 + OPEN_PROBABILITY.scalar("level", level) / 2))
    axis = Axis(domain, estimate, scale)
    lowest, highest = axis.limits
    on_end = {domain.lower: max(lowest, -_FARTHEST), domain.upper: min(highest, _FARTHEST)}
    centre = on_end.get(estimate, axis.position(estimate))

    @cache
    def excess(position: float) -> float:
        """The root of the deviance, which is nearly linear, less its cut-off."""
        if position == centre:
            return -cut
        value = axis.value(position)
        fall = maximum - profile(float(round(value)) if domain.integer else value)
        return math.sqrt(2 * max(fall, 0)) - cut if fall < 5000 else 100.0

    def end(sign: int, bound: float, limit: float) -> float:
        stride = cut * std_error / axis.slope(centre)
        stride = min(stride, 1.0) if stride > 0 else 0.1
        near, reach = centre, _FARTHEST * (2 if estimate in on_end else 1)
        while estimate != bound and sign * near < sign * limit and abs(near - centre) < reach:
            far = sign * min(sign * near + stride, sign * limit)
            if excess(far) > 0:
                root = find_root(excess, near, far, xtol=1e-9 * stride, strict=False)
                if domain.integer:  # the root is where rounding passes to the first value outside
                    return float(round(axis.value(root) - sign / 2))
                return axis.value(root)
            near, stride = far, 1.6 * stride
        return float(bound)

    return end(-1, domain.lower, lowest), end(1, domain.upper, highest)
