"""``coverage`` in high precision, for exponential, gamma, lognormal and Pareto losses."""

from typing import Any

import mpmath as mp
import numpy as np

from pyactuar.compat._internal import Call
from pyactuar.validate._register import NoAnswer, arbiter


def _gamma(x: Any, shape: Any, rate: Any = 1, scale: Any = None) -> tuple[Any, Any, Any]:
    rate = mp.mpf(rate) if scale is None else 1 / mp.mpf(scale)
    density = (
        rate * (rate * x) ** (mp.mpf(shape) - 1) * mp.exp(-rate * x) / mp.gamma(shape) if x else 0
    )
    below = mp.gammainc(shape, 0, rate * x, regularized=True)
    return density, below, mp.gammainc(shape, rate * x, regularized=True)


def _lognormal(x: Any, meanlog: Any = 0, sdlog: Any = 1) -> tuple[Any, Any, Any]:
    if x == 0:
        return 0, 0, 1
    z = (mp.log(x) - meanlog) / sdlog
    return mp.npdf(z) / (x * sdlog), mp.ncdf(z), mp.ncdf(-z)


def _pareto(x: Any, shape: Any, scale: Any) -> tuple[Any, Any, Any]:
    log_sf = -shape * mp.log1p(x / scale)
    return shape * mp.exp(log_sf) / (x + scale), -mp.expm1(log_sf), mp.exp(log_sf)


_LOSSES: dict[str, Any] = {
    "exp": lambda x, rate=1: _gamma(x, 1, rate),
    "gamma": _gamma,
    "lnorm": _lognormal,
    "pareto": _pareto,
}
"""The density, cdf and survival function, by the suffix of R's functions."""


def _lone(value: Any) -> Any:
    return np.ravel(value).item() if np.size(value) == 1 else value


@arbiter("actuar.CoverageFunction.__call__")
def payment(call: Call) -> Any:
    terms, points, *args = call.args
    args, kwargs = list(map(_lone, args)), {k: _lone(v) for k, v in call.kwargs.items()}
    law = _LOSSES.get(getattr(terms.cdf or terms.pdf, "__name__", "")[1:])
    if law is None or any(map(np.ndim, (*args, *kwargs.values()))):
        raise NoAnswer("no high-precision form of this loss is available")
    growth, share = 1 + mp.mpf(terms.inflation), mp.mpf(terms.coinsurance)
    origin = 0.0 if terms.franchise else terms.deductible
    top, least = (terms.coinsurance * (end - origin) for end in (terms.limit, terms.deductible))

    def loss(z: Any) -> tuple[Any, Any, Any]:
        return law(z / growth, *args, **kwargs)

    _, unpaid, reached = loss(terms.deductible)
    at_zero, total = (unpaid, 1) if terms.per_loss else (0, reached)

    def at(y: float) -> Any:
        if y <= least:
            return at_zero if y == 0 or (y > 0 and terms.pdf is None) else 0
        if y >= top:
            return (
                1 if terms.pdf is None else loss(terms.limit)[2] / total if y == top < np.inf else 0
            )
        density, below, above = loss(origin + y / share)
        if terms.pdf is not None:
            return density / (share * growth * total)
        return at_zero + (below - unpaid if unpaid < 0.5 else reached - above) / total

    return np.array([at(y) for y in np.ravel(points).tolist()], dtype=float)
