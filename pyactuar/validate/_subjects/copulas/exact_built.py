"""Copulas with parts, and the further extreme-value families, from their textbook cdfs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import Any

import mpmath as mp
import numpy as np

from pyactuar.validate._register import NoAnswer, Refusal
from pyactuar.validate._subjects.copulas.exact_copula import RANGES, Model
from pyactuar.validate._subjects.copulas.exact_pairs import GENERATORS

BUILT = ("tawn", "tev", "mo", "khoudraji", "mix", "nac")
Cdf = Callable[[Sequence[Any]], Any]


def model_of(copula: Any, free: Sequence[Any] = ()) -> Any:
    """The model of any compat copula, with other free parameters if given."""
    copula = getattr(copula, "pair", copula)  # of a generator
    if copula.family not in BUILT and (copula.family != "fgm" or copula.dimension == 2):
        return Model.of(copula, free)
    values = list(map(mp.mpf, copula.parameters.tolist()))
    for place, value in zip(np.flatnonzero(copula.is_free), free, strict=False):
        values[place] = mp.mpf(value)
    if any(map(mp.isnan, values)):
        raise Refusal("the copula has no parameter")
    if copula.family == "mix" and copula.flip is None and any(p.dispstr for p in copula.parts):
        *pieces, weights = copula.split(np.array(values, dtype=object))
        parts = [
            model_of(part, piece[part.is_free])
            for part, piece in zip(copula.parts, pieces, strict=True)
        ]
        return Mixture("mix", copula.dimension, tuple(weights / weights.sum()), formula=parts)
    cdf = _cdf(copula, values)
    return Built(copula.family, copula.dimension, tuple(values), formula=cdf)


@dataclass(frozen=True)
class Built(Model):
    """Densities and conditionals are differences of the cdf, with digits to spare."""

    formula: Any = None

    def cdf(self, u: list[Any]) -> Any:
        return self.derivative(u, ())

    def derivative(self, u: Sequence[Any], among: Sequence[int]) -> Any:
        if min(u) == 0:
            return mp.mpf(0)
        edges = sum(-mp.log10(min(p, 1 - p)) for p in u if p < 1)
        with mp.workdps(int(40 + 15 * len(among) + 4 * edges)):
            steps, total = {j: min(u[j], 1 - u[j]) / 10**15 for j in among}, 0
            for signs in product((1, -1), repeat=len(among)):
                moves = {j: sign * steps[j] for j, sign in zip(among, signs, strict=True)}
                total += mp.fprod(signs) * self.formula(
                    [p + moves.get(j, 0) for j, p in enumerate(u)]
                )
            return total / mp.fprod(2 * step for step in steps.values())

    def log_density(self, u: list[Any]) -> Any:
        if self.family == "mo":
            raise Refusal("the Marshall-Olkin copula has no density")
        inside = min(u) > 0 and max(u) < 1
        return mp.log(max(self.derivative(u, range(self.dim)), 0)) if inside else mp.ninf

    def conditional(self, u: list[Any]) -> Any:
        known, rest = range(len(u) - 1), [mp.mpf(1)] * (self.dim - len(u))
        return self.derivative(u + rest, known) / self.derivative([*u[:-1], 1, *rest], known)

    def pair(self, u: Any, v: Any, among: Sequence[int] = ()) -> Any:
        return self.derivative([mp.mpf(u), mp.mpf(v), *[mp.mpf(1)] * (self.dim - 2)], among)

    def measure(self, name: str) -> float:
        """Tau or rho of the first pair, by Gauss's rule with the nodes crowded at the ends."""
        if self.family == "nac":
            raise NoAnswer("R's measures of a nested copula are those of its outermost group")
        is_extreme = abs(self.pair(0.25, 0.0625) - self.pair(0.5, 0.25) ** 2) < 1e-14
        nodes, weights = np.polynomial.legendre.leggauss(
            240 if is_extreme and self.family != "tev" else 48
        )
        x = (nodes + 1) / 2
        nodes, weights = x**3 * (10 - 15 * x + 6 * x**2), 15 * weights * (x * (1 - x)) ** 2
        if is_extreme:
            a, slope = (np.array([pickands(self.pair, t, k) for t in nodes]) for k in (0, 1))
            if name == "rho":
                return 12 * weights @ (1 + a) ** -2 - 3
            return weights @ (nodes * (1 - nodes) * (slope / a) ** 2 + (2 * nodes - 1) * slope / a)

        def on_grid(*among: int) -> Any:
            return np.array([[float(self.pair(u, v, among)) for v in nodes] for u in nodes])

        if name == "rho":
            return 12 * weights @ on_grid() @ weights - 3
        return 1 - 4 * weights @ (on_grid(0) * on_grid(1)) @ weights

    def tails(self) -> tuple[float, float]:
        with mp.workdps(200):
            z = mp.mpf(10) ** -60
            found = self.pair(z, z) / z, (2 * z - 1 + self.pair(1 - z, 1 - z)) / z
        return round(float(found[0]), 14), round(float(found[1]), 14)


@dataclass(frozen=True)
class Mixture(Built):
    """With an elliptical part, whose cdf has too few digits for differences.

    ``formula`` holds the parts, and ``parameters`` their weights.
    """

    def cdf(self, u: list[Any]) -> Any:
        return mp.fdot(self.parameters, [part.cdf(u) for part in self.formula])

    def log_density(self, u: list[Any]) -> Any:
        densities = [mp.exp(part.log_density(u)) for part in self.formula]
        return mp.log(mp.fdot(self.parameters, densities))

    def conditional(self, u: list[Any]) -> Any:
        if len(u) > 2:
            raise NoAnswer("only a pair's conditional cdf is settled")
        return mp.fdot(self.parameters, [part.conditional(u) for part in self.formula])

    def derivative(self, u: Sequence[Any], among: Sequence[int]) -> Any:
        raise NoAnswer("a part has no closed cdf")


def pickands(cdf: Callable[[Any, Any], Any], t: float, order: int) -> float:
    """A derivative of A, from the cdf of a pair; at an end, just within it."""
    with mp.workdps(90):
        at, step = min(max(mp.mpf(t), mp.mpf(10) ** -12), 1 - mp.mpf(10) ** -12), mp.mpf(10) ** -14
        low, mid, high = (
            -mp.log(cdf(mp.exp(s - 1), mp.exp(-s))) for s in (at - step, at, at + step)
        )
        return float((mid, (high - low) / (2 * step), (high - 2 * mid + low) / step**2)[order])


def generators(acopula: Any, theta: Any) -> tuple[Any, Any]:
    """phi and psi of one of R's families of generators."""
    phi, psi = GENERATORS[acopula.name.removeprefix("opower:").lower()]
    theta, base = mp.mpf(theta), acopula.thetabase
    if base is None:
        return lambda u: phi(u, theta), lambda t: psi(t, theta)
    return lambda u: phi(u, mp.mpf(base)) ** theta, lambda t: psi(t ** (1 / theta), mp.mpf(base))


def _cdf(copula: Any, values: list[Any]) -> Cdf:
    plain = _unrotated(copula, values)
    if copula.flip is None:
        return plain

    def rotated(u: Sequence[Any]) -> Any:
        sides = [
            ((1, 1), (1 - p, -1)) if f else ((p, 1),) for p, f in zip(u, copula.flip, strict=True)
        ]
        corners = (tuple(zip(*corner, strict=True)) for corner in product(*sides))
        return mp.fsum(mp.fprod(signs) * plain(at) for at, signs in corners if min(at) > 0)

    return rotated


def _unrotated(copula: Any, values: list[Any]) -> Cdf:
    family = copula.family
    if family == "nac":
        return lambda u: _nested(copula.copula, copula.nesting, u)
    if copula.parts:
        *pieces, own = copula.split(np.array(values, dtype=object))
        parts = [_cdf(part, list(piece)) for part, piece in zip(copula.parts, pieces, strict=True)]
        if min(own) < 0 or max(own) > 1:
            raise Refusal("a shape or a weight is not in [0, 1]")
        if family == "mix":
            return lambda u: mp.fdot(own, [part(u) for part in parts]) / mp.fsum(own)
        return lambda u: parts[0](list(u ** (1 - own))) * parts[1](list(u**own))
    if family == "mo":
        return lambda u: min(u[0] ** (1 - values[0]) * u[1], u[0] * u[1] ** (1 - values[1]))
    if family == "fgm":
        places = range(copula.dimension)
        subsets = [at for k in places[1:] for at in combinations(places, k + 1)]
        return lambda u: (
            mp.fprod(u) * (1 + mp.fdot(values, [mp.fprod(1 - u[j] for j in at) for at in subsets]))
        )
    if copula.dispstr or family == "emp":
        raise NoAnswer("a part has no closed cdf")
    low, high = RANGES.get(family, (0, 0))
    if values and not low <= values[0] <= high:
        raise Refusal("a parameter is out of its range")
    if family in ("tawn", "tev"):
        return lambda u: min(u) if max(u) == 1 else mp.exp(-_stable_tail(values, *map(mp.log, u)))
    return Model(family, copula.dimension, tuple(values))._cdf  # type: ignore[return-value]


def _stable_tail(values: list[Any], log_u: Any, log_v: Any) -> Any:
    x, y = -log_u, -log_v
    if len(values) == 1:
        return x + y - values[0] * x * y / (x + y)
    rho, df = values

    def student(ratio: Any) -> Any:
        z = mp.sqrt((df + 1) / (1 - rho**2)) * (ratio ** (1 / df) - rho)
        tail = mp.betainc((df + 1) / 2, 0.5, 0, (df + 1) / (df + 1 + z**2), regularized=True) / 2
        return 1 - tail if z > 0 else tail

    return x * student(x / y) + y * student(y / x)


def _nested(acopula: Any, node: Any, u: Sequence[Any]) -> Any:
    phi, psi = generators(acopula, node[0])
    inner = [*(u[j - 1] for j in node[1]), *(_nested(acopula, child, u) for child in node[2])]
    return psi(mp.fsum(phi(p) for p in inner if p < 1))
