"""Draws from a copula: R's own after ``set_seed``, for the families whose method is known."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pyactuar._core.arguments import WHOLE
from pyactuar._core.types import Array, Rng
from pyactuar._numerics.scipy_special import special
from pyactuar.compat._random import Stream, current_stream, generator_for, is_seeded
from pyactuar.compat._random._counts import logarithmic_by_kemp
from pyactuar.compat._random._declare import collect
from pyactuar.compat._random._stats import rbeta, rchisq, scaled_gammas
from pyactuar.compat.copula._objects import CopulaObject
from pyactuar.copulas import pickands_function
from pyactuar.copulas._internal import ranks
from pyactuar.distributions import Logarithmic

Method = Callable[[Stream, int, Any], Array]

_NEAR = np.finfo(float).eps ** (1 / 3)
_INDEPENDENT = {
    "gumbel": (1, _NEAR),
    "clayton": (0, _NEAR),
    "frank": (0, _NEAR),
    "amh": (0, 2.22e-14),
}
"""The parameter of independence, and the distance from it within which R draws plain uniforms."""


def copula_draws(n: int, copula: CopulaObject, rng: Rng) -> Array:
    native, method = copula.native, _method(copula)
    stream = current_stream(rng) if method else None
    if not (stream and method):
        return native.rvs(n, generator_for(f"rCopula of a {copula.family}Copula", rng))
    with np.errstate(divide="ignore", over="ignore"):
        draws = method(stream, n, copula)
    return draws if copula.flip is None else np.where(copula.flip, 1 - draws, draws)


def joint_draws(n: int, copula: CopulaObject, joint: Any, rng: Rng) -> Array:
    """The margins' quantiles at draws from the copula."""
    if not is_seeded(rng):
        return joint.rvs(n, rng)
    levels = copula_draws(int(WHOLE.scalar("n", n)), copula, None).T
    return np.column_stack([margin.ppf(u) for margin, u in zip(joint.margins, levels, strict=True)])


def _method(copula: CopulaObject) -> Method | None:
    family = copula.family
    if family in _INDEPENDENT:
        theta, reach = _INDEPENDENT[family]
        family = "indep" if abs(copula.parameters[0] - theta) < reach else family
    if family == "emp":
        return {"none": _resampled, "beta": _beta_smoothed}.get(str(copula.smoothing))
    if family == "fgm" and copula.dimension > 2:  # R's draws do not have this copula
        return None
    if family in ("galambos", "huslerReiss", "tawn", "tev"):
        return _extreme_value if _peaks_in_the_middle(copula) else None
    if family in ("clayton", "frank", "amh") and copula.dimension == 2:
        return {"clayton": _conditional, "frank": _frank_pairs, "amh": _amh_pairs}[family]
    return _METHODS.get(family)


def _uniforms(stream: Stream, n: int, dim: int) -> Array:
    return stream.uniforms(n * dim).reshape(dim, n).T


def _resampled(stream: Stream, n: int, copula: Any) -> Array:
    return np.asarray(copula.X)[stream.indices(len(copula.X), n, replace=True)]


def _beta_smoothed(stream: Stream, n: int, copula: Any) -> Array:
    size = len(copula.X)
    drawn = ranks(copula.X, copula.ties_method)[stream.indices(size, n, replace=True)].T.ravel()
    return rbeta(stream, drawn.size, drawn, size + 1 - drawn, None).reshape(copula.dimension, n).T


def _angles(copula: Any, z: Array) -> tuple[Array, Array, Array]:
    """At z = log u / log uv: its density, the part of it that is due to A'', and A."""
    native = copula._unrotated(copula.parameters)
    height, slope, bend = (pickands_function(native, z, order) for order in range(3))
    curved, relative = z * (1 - z) * bend / height, slope / height
    return 1 + (1 - 2 * z) * relative - z * (1 - z) * relative**2 + curved, curved, height


def _peaks_in_the_middle(copula: Any) -> bool:
    """R's rejection supposes so. Near the upper Fréchet bound it would hardly ever accept."""
    if copula.family == "tev" and copula.parameters[0] == 1:
        return False
    density = _angles(copula, np.linspace(0.5, 0.999, 25))[0]
    return bool(density.max() <= min(density[0] * (1 + 1e-9), 1000))


def _extreme_value(stream: Stream, n: int, copula: Any) -> Array:
    """Ghoudi, Khoudraji and Rivest (1998): z by rejection, n tries at a time, and then C(u, v)."""
    top, z = _angles(copula, np.array(0.5))[0], np.empty(0)
    while z.size < n:
        tries, heights = _uniforms(stream, n, 2).T
        z = np.append(z, tries[heights * top <= _angles(copula, tries)[0]])[:n]
    density, curved, height = _angles(copula, z)
    single, level = stream.uniforms(n) < curved / density, np.empty(n)
    level[single] = stream.uniforms(int(single.sum()))
    level[~single] = _uniforms(stream, int(n - single.sum()), 2).prod(axis=1)
    return level[:, None] ** (np.column_stack([z, 1 - z]) / height[:, None])


def _elliptical(stream: Stream, n: int, copula: Any) -> Array:
    """Normals, row by row, times the symmetric square root of the correlation matrix."""
    dim, df = copula.dimension, copula.parameters[-1] if copula.family == "t" else np.inf
    native = copula._unrotated(copula.parameters)
    perfect = np.where(np.eye(dim), 1, copula.parameters[0])
    values, axes = np.linalg.eigh(getattr(native, "correlation", perfect))
    scores = stream.normals(n * dim).reshape(n, dim) @ (axes * np.sqrt(values.clip(0)) @ axes.T)
    if df == np.inf:
        return special.ndtr(scores)
    return special.stdtr(df, scores / np.sqrt(rchisq(stream, n, float(df), None) / df)[:, None])


def _inverted(copula: Any, levels: Array) -> Array:
    return copula._unrotated(copula.parameters).inverse_rosenblatt(levels)


def _conditional(stream: Stream, n: int, copula: Any) -> Array:
    return _inverted(copula, _uniforms(stream, n, 2))


def _frank_pairs(stream: Stream, n: int, copula: Any) -> Array:
    levels = _uniforms(stream, n, 2)
    if copula.parameters[0] > 0:
        levels[:, 1] = 1 - levels[:, 1]
    return _inverted(copula, levels)


def _amh_pairs(stream: Stream, n: int, copula: Any) -> Array:
    stream.uniforms(2 * n)  # R draws these and does not use them
    return _conditional(stream, n, copula)


def _mixed(copula: Any, exponentials: Array, frailties: Array) -> Array:
    """Marshall and Olkin (1988): exponentials over a frailty that their row shares."""
    return copula._unrotated(copula.parameters).inverse_generator(exponentials / frailties[:, None])


def _clayton(stream: Stream, n: int, copula: Any) -> Array:
    theta, exponentials = (
        float(copula.parameters[0]),
        -np.log(_uniforms(stream, n, copula.dimension)),
    )
    frailties = scaled_gammas(stream, n, 1 / theta, 1.0)
    return np.exp(-np.log1p(exponentials / frailties[:, None]) / theta)


def _frank(stream: Stream, n: int, copula: Any) -> Array:
    theta = float(copula.parameters[0])
    if (prob := -np.expm1(-theta)) < 0.95:
        frailties = Logarithmic(prob).ppf(stream.uniforms(n))
    else:
        frailties = collect(stream, n, logarithmic_by_kemp, float(prob), -theta)
    return _mixed(copula, -np.log(_uniforms(stream, n, copula.dimension)), frailties)


def _gumbel(stream: Stream, n: int, copula: Any) -> Array:
    """The frailty is positive stable, by Kanter (1975), and kept in logarithms."""
    a = 1 / copula.parameters[0]
    pairs = np.array([(stream.uniform(), stream.exponential()) for _ in range(n)]).reshape(n, 2)
    angle, wait = np.pi * pairs[:, :1], pairs[:, 1:]
    log_power = (
        a * np.log(np.sin(a * angle))
        - np.log(np.sin(angle))
        + (1 - a) * np.log(np.sin((1 - a) * angle) / wait)
    )
    exponentials = -np.log(_uniforms(stream, n, copula.dimension))
    return np.exp(-np.exp(a * np.log(exponentials) - log_power))


def _joe(stream: Stream, n: int, copula: Any) -> Array:
    """The frailty is Sibuya's, inverted from the power law of its tail as in Hofert (2011)."""
    a, above = 1 / copula.parameters[0], 1 - stream.uniforms(n)
    count = np.maximum(np.floor((above * special.gamma(1 - a)) ** (-1 / a)), 1)
    count += above < 1 / (count * special.beta(count, 1 - a))
    exponentials = stream.exponentials(n * copula.dimension).reshape(copula.dimension, n).T
    return _mixed(copula, exponentials, count)


def _common_shock(stream: Stream, n: int, copula: Any) -> Array:
    shocks, share = _uniforms(stream, n, 3), copula.parameters
    return np.maximum(shocks[:, :2] ** (1 / (1 - share)), shocks[:, 2:] ** (1 / share))


def _khoudraji(stream: Stream, n: int, copula: Any) -> Array:
    first, second = (copula_draws(n, part, None) for part in copula.parts)
    return np.maximum(first ** (1 / (1 - copula.own)), second ** (1 / copula.own))


def _mixture(stream: Stream, n: int, copula: Any) -> Array:
    """A count for each component, their draws in turn, and then a shuffle."""
    from pyactuar.compat import stats

    counts = np.ravel(stats.rmultinom.declaration.native(1, n, copula.own))  # type: ignore[attr-defined]
    parts = zip(counts.astype(int).tolist(), copula.parts, strict=True)
    draws = [copula_draws(count, part, None) for count, part in parts if count]
    return np.vstack([np.empty((0, copula.dimension)), *draws])[stream.indices(n, n)]


_METHODS: dict[str, Method] = {
    "mo": _common_shock,
    "khoudraji": _khoudraji,
    "mix": _mixture,
    "normal": _elliptical,
    "t": _elliptical,
    "clayton": _clayton,
    "frank": _frank,
    "gumbel": _gumbel,
    "joe": _joe,
    "plackett": _conditional,
    "fgm": lambda stream, n, copula: _inverted(copula, stream.uniforms(2 * n).reshape(n, 2)),
    "indep": lambda stream, n, copula: _uniforms(stream, n, copula.dimension),
    "upfh": lambda stream, n, copula: _uniforms(stream, n, 1).repeat(copula.dimension, axis=1),
    "lowfh": lambda stream, n, copula: abs(np.arange(2) - _uniforms(stream, n, 1)),
}
