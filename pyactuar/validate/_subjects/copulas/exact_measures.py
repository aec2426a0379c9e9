"""Kendall's tau, Spearman's rho and tail coefficients, by routes that the library does not take."""

from collections.abc import Callable
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any

import mpmath as mp
import numpy as np
from scipy import integrate, optimize, special, stats

from pyactuar._core.types import Array
from pyactuar.validate._subjects.copulas.exact_copula import INDEPENDENCE, RANGES
from pyactuar.validate._subjects.copulas.exact_elliptical import t_cdf

_FIXED = {"indep": 0.0, "upfh": 1.0, "lowfh": -1.0}


def measure(name: str, family: str, theta: float, df: float = np.inf) -> float:
    """``"tau"`` or ``"rho"`` of a pair."""
    if family in _FIXED:
        return _FIXED[family]
    if theta == INDEPENDENCE.get(family, 0):
        return 0.0
    if theta == 1 and family == "tev":
        return 1.0
    if theta == -1 and family == "clayton":
        return -1.0
    with mp.workdps(30), np.errstate(all="ignore"):
        return float((_tau if name == "tau" else _rho)(family, float(theta), float(df)))


def inverse_measure(name: str, family: str, value: float, df: float = np.inf) -> float:
    """The parameter with this measure, or the end of the range that comes nearest."""
    centre, end = INDEPENDENCE.get(family, 0), float(RANGES[family][int(value > 0)])
    if value == 0 or centre == end:
        return centre

    def excess(theta: float) -> float:
        return measure(name, family, theta, df) - value

    if abs(value) == 1 and family not in ("amh", "fgm", "tawn"):
        return end
    if np.isinf(end):
        trials = centre + np.sign(end) * 8.0 ** np.arange(8)
    else:
        trials = np.array(
            [end if family != "plackett" and np.isinf(df) else end + (centre - end) * 1e-9]
        )
    beyond = next((theta for theta in trials if excess(theta) * value > 0), None)
    return (
        end if beyond is None else optimize.brentq(excess, centre, beyond, xtol=1e-14, rtol=1e-11)
    )


def tails(family: str, theta: Any, df: Any, flips: int) -> tuple[Any, Any]:
    """The lower and upper coefficients, after flipping none, one or both coordinates."""
    if family == "t":
        rho = -theta if flips == 1 else theta
        return (2 * t_cdf(-mp.sqrt((df + 1) * (1 - rho) / (1 + rho)), df + 1),) * 2
    is_lower_bound = family == "lowfh" or (family == "clayton" and theta == -1)
    if flips == 1 or is_lower_bound or family in _FIXED:
        return (float(is_lower_bound if flips == 1 else family == "upfh"),) * 2
    lower = upper = mp.mpf(0)
    if family in ("gumbel", "joe"):
        upper = 2 - 2 ** (1 / theta)
    elif theta > 0 and family in ("huslerReiss", "galambos"):
        upper = 2 ** (-1 / theta) if family == "galambos" else 2 * mp.ncdf(-1 / theta)
    elif theta > 0 and (family == "clayton" or (family, theta) == ("amh", 1)):
        lower = 2 ** (-1 / theta)
    return (upper, lower) if flips else (lower, upper)


def _tau(family: str, theta: float, df: float) -> Any:
    t = mp.mpf(theta)
    match family:
        case "normal" | "t":
            return 2 * mp.asin(t) / mp.pi
        case "clayton":
            return t / (t + 2)
        case "gumbel":
            return 1 - 1 / t
        case "fgm":
            return 2 * t / 9
        case "frank":
            return 1 - 4 * (1 - _debye(1, t)) / t
        case "joe":
            t += mp.mpf("1e-15") * (t == 2)
            return 1 + 2 * (mp.digamma(2) - mp.digamma(1 + 2 / t)) / (2 - t)
        case "amh":
            return 2 * t / 9 * mp.hyp2f1(1, 1, 4, t)
        case "tawn":
            return 8 * mp.atan(mp.sqrt(t / (4 - t))) / mp.sqrt(t * (4 - t)) - 2
        case "tev":
            return _extremal_t_tau(theta, df)
        case "plackett":
            strength = max(theta, 1 / theta)
            overlap = _below_diagonal(
                lambda u, v: _plackett_h(u, v, strength) * _plackett_h(v, u, strength)
            )
            return np.sign(theta - 1) * (1 - 8 * overlap)
    # An extreme-value pair: the integral of t (1 - t) A'' / A, over the logit of t.
    nodes, weights = _rule()
    reach = (10 + 2 / theta) / theta * 2 if family == "huslerReiss" else 45 / min(theta, 1 + theta)
    logit = min(reach, 700.0) * nodes
    if family == "huslerReiss":
        bend = theta / 2 * np.exp(-((1 / theta + theta * logit / 2) ** 2) / 2) / np.sqrt(2 * np.pi)
    else:
        share = special.expit(-theta * logit)
        bend = (1 + theta) * share ** (1 + 1 / theta) * (1 - share)
    share = special.expit(logit)
    return 2 * min(reach, 700.0) * weights @ (bend * share / pickands_of(family, share, theta))


def _rho(family: str, theta: float, df: float) -> Any:
    t, (nodes, weights) = mp.mpf(theta), _rule()
    match family:
        case "normal" | "t":
            return 6 * mp.asin(t / 2) / mp.pi if np.isinf(df) else _student_rho(theta, df)
        case "fgm":
            return t / 3
        case "frank":
            return 1 - 12 * (_debye(1, t) - _debye(2, t)) / t
        case "amh":
            return t / 3 * mp.hyp3f2(1, 2, 2, 4, 4, t) if t < 1 else 4 * mp.pi**2 - 39
        case "plackett":
            return (t + 1) / (t - 1) - 2 * t * mp.log(t) / (t - 1) ** 2
        case "joe":
            return (
                24
                * _below_diagonal(
                    lambda u, v: 1 - u * (1 + (v / u) ** theta - v**theta) ** (1 / theta)
                )
                - 3
            )
        case "clayton":
            return _clayton_rho(theta)
    return 12 * weights @ (1 + pickands_of(family, nodes / 2, theta, df)) ** -2.0 - 3


def _extremal_t_tau(rho: float, df: float) -> float:
    """The integral of t (1 - t) / A against the rise in A', over the score in A'."""
    scale = np.sqrt((df + 1) / (1 - rho**2))

    def height(score: float) -> float:
        t = special.expit(df * np.log(rho + score / scale))
        return 2 * t * (1 - t) / pickands_of("tev", t, rho, df) * stats.t._pdf(score, df + 1)

    low, middle = -rho * scale, (1 - rho) * scale
    cuts = [low, *(cut for cut in (-30, 0) if low < cut < middle), middle, np.inf]
    return sum(integrate.quad(height, *ends, epsabs=0, epsrel=1e-10)[0] for ends in pairwise(cuts))


def _clayton_rho(theta: float) -> Any:
    def cdf(u: Array, v: Array) -> Array:
        return v * np.exp(
            -np.log1p(np.maximum(v**theta * np.expm1(-theta * np.log(u)), -1)) / theta
        )

    if theta > 0:
        return (
            24
            * _below_diagonal(
                lambda u, v: (
                    v * np.exp(-np.log1p((v / u) ** theta * -np.expm1(theta * np.log(u))) / theta)
                )
            )
            - 3
        )
    nodes, weights = _rule()
    u = nodes[:, None]
    edge = (-np.expm1(-theta * np.log(u))) ** (-1 / theta)
    return 12 * weights @ ((1 - edge) * cdf(u, edge + (1 - edge) * nodes)) @ weights - 3


def _student_rho(rho: float, df: float) -> float:
    """The normal formula, averaged over the ratios of three independent mixing variables."""
    weights, ratios = _mixing_ratios(df)
    return 6 / np.pi * float(weights @ np.arcsin(rho * ratios))


@lru_cache(maxsize=1)
def _mixing_ratios(df: float) -> tuple[Array, Array]:
    x = np.linspace(-1, 1, 601)[:, None] * (60 / df + 14 / np.sqrt(df))
    weights = special.softmax(df / 2 * (x + x.T - 3 * np.logaddexp(0, np.logaddexp(x, x.T))))
    kept = weights > 1e-20
    return weights[kept], np.sqrt(special.expit(x) * special.expit(x.T))[kept]


def pickands_of(family: str, t: Array, theta: float, df: float = np.inf) -> Array:
    small, large = np.minimum(t, 1 - t), np.maximum(t, 1 - t)
    if family == "tawn":
        return 1 - theta * small * large
    if family == "tev":
        scale, ratio = np.sqrt((df + 1) / (1 - theta**2)), (large / small) ** (1 / df)
        high, low = (special.stdtr(df + 1, scale * (x - theta)) for x in (ratio, 1 / ratio))
        return large * high + small * low
    if family == "gumbel":
        return large * (1 + (small / large) ** theta) ** (1 / theta)
    if family == "galambos":
        return 1 - small * (1 + (small / large) ** theta) ** (-1 / theta)
    shift = theta / 2 * np.log(large / small)
    return large * special.ndtr(1 / theta + shift) + small * special.ndtr(1 / theta - shift)


def _plackett_h(u: Array, v: Array, theta: float) -> Array:
    s = 1 + (theta - 1) * (u + v)
    return 0.5 - (s - 2 * theta * v) / (2 * np.sqrt(s**2 - 4 * theta * (theta - 1) * u * v))


def _debye(order: int, t: Any) -> Any:
    if t < 0:
        return _debye(order, -t) - order * t / (order + 1)
    return (
        order
        / t**order
        * mp.quad(lambda x: x**order / mp.expm1(x), [0, min(t, 90)], method="gauss-legendre")
    )


def _below_diagonal(function: Callable[[Array, Array], Array]) -> float:
    nodes, weights = _rule()
    u = nodes[:, None]
    return weights @ (u * function(u, u * nodes)) @ weights


@cache
def _rule() -> tuple[Array, Array]:
    """Gauss-Legendre nodes, drawn towards both ends."""
    nodes, weights = special.roots_sh_legendre(160)
    return np.sin(np.pi / 2 * nodes) ** 2, weights * np.pi / 2 * np.sin(np.pi * nodes)
