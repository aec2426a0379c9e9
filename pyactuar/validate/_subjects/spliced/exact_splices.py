"""Spliced distributions from their definitions, in high precision."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import mpmath as mp
import numpy as np

from pyactuar.compat._internal import Call
from pyactuar.validate._register import arbiter

Real = Any


@dataclass(frozen=True)
class Component:
    """A log-density, and the integral of x^order times the density between two points."""

    logpdf: Callable[[Real], Real]
    partial: Callable[[Real, Real, Real], Real]


def lognormal(mu: Real, sigma: Real) -> Component:
    log_height = -mp.log(sigma * mp.sqrt(2 * mp.pi))

    def logpdf(x: Real) -> Real:
        y = mp.log(x)
        return log_height - y - ((y - mu) / sigma) ** 2 / 2

    def partial(a: Real, b: Real, j: Real) -> Real:
        low, high = ((mp.log(end) - mu) / sigma - j * sigma for end in (a, b))
        mass = mp.ncdf(-low) - mp.ncdf(-high) if low > 0 else mp.ncdf(high) - mp.ncdf(low)
        return mp.exp(j * mu + (j * sigma) ** 2 / 2) * mass

    return Component(logpdf, partial)


def _gamma_between(shape: Real, a: Real, b: Real) -> Real:
    if shape > 1e5:  # the series crawl, but the integrand is all within 40 deviations
        knots = (shape + z * mp.sqrt(shape) for z in (-40, -8, -3, 0, 3, 8, 40))
        peak = mp.loggamma(shape)
        points = sorted({min(max(knot, a), b) for knot in knots})
        mass = mp.quad(lambda u: mp.exp((shape - 1) * mp.log(u) - u - peak), points, maxdegree=4)
        return mass * mp.exp(peak)
    if a > shape:
        return mp.gammainc(shape, a) - (mp.gammainc(shape, b) if mp.isfinite(b) else 0)
    return mp.gammainc(shape, 0, b) - mp.gammainc(shape, 0, a)


def gamma(shape: Real, rate: Real) -> Component:
    log_height = shape * mp.log(rate) - mp.loggamma(shape)
    return Component(
        lambda x: log_height + (shape - 1) * mp.log(x) - rate * x,
        lambda a, b, j: _gamma_between(shape + j, rate * a, rate * b) / mp.gamma(shape) / rate**j,
    )


def weibull(shape: Real, scale: Real) -> Component:
    def partial(a: Real, b: Real, j: Real) -> Real:
        return scale**j * _gamma_between(1 + j / shape, (a / scale) ** shape, (b / scale) ** shape)

    return Component(
        lambda x: mp.log(shape / x) + shape * mp.log(x / scale) - (x / scale) ** shape, partial
    )


def pareto(alpha: Real, start: Real, scale: Real) -> Component:
    """Survival (1 + (x - start) / scale)^-alpha. Orders are whole numbers."""

    def partial(a: Real, b: Real, j: Real) -> Real:
        if mp.isinf(b) and j >= alpha:
            return mp.inf
        with mp.extradps(60):  # the terms alternate
            low, high = (1 + max(end - start, 0) / scale for end in (a, b))
            return alpha * mp.fsum(
                mp.binomial(j, i)
                * (start - scale) ** (j - i)
                * scale**i
                * (mp.log(high / low) if i == alpha else (high**e - low**e) / e)
                for i, e in ((i, i - alpha) for i in range(int(j) + 1))
            )

    log_height = mp.log(alpha / scale)
    return Component(lambda x: log_height - (alpha + 1) * mp.log1p((x - start) / scale), partial)


_COMPONENTS: dict[str, Callable[..., Component]] = {
    "lnorm": lognormal,
    "gamma": gamma,
    "weibull": weibull,
    "pareto": lambda shape, scale: pareto(shape, 0, scale),
}


@dataclass(frozen=True)
class Spliced:
    """Component i, times constants[i], between breaks i and i + 1."""

    components: list[Component]
    breaks: list[Real]
    constants: list[Real]

    @classmethod
    def weighted(cls, components: list[Component], breaks: Any, weights: Any) -> "Spliced":
        ends = list(map(mp.mpf, breaks))
        masses = (c.partial(ends[i], ends[i + 1], 0) for i, c in enumerate(components))
        return cls(components, ends, [w / mass for w, mass in zip(weights, masses, strict=True)])

    @cached_property
    def _log_constants(self) -> list[Real]:
        return list(map(mp.log, self.constants))

    def logpdf(self, x: Real) -> Real:
        i = sum(x > end for end in self.breaks[1:-1])
        return self._log_constants[i] + self.components[i].logpdf(mp.mpf(x))

    def partial(self, a: Real, b: Real, order: Real = 0) -> Real:
        total = mp.mpf(0)
        for i, component in enumerate(self.components):
            low, high = max(mp.mpf(a), self.breaks[i]), min(mp.mpf(b), self.breaks[i + 1])
            total += self.constants[i] * component.partial(low, high, order) if low < high else 0
        return total

    def quantile(self, p: Real) -> Real:
        low, high = mp.mpf(-800), mp.mpf(800)
        for _ in range(64):
            x = mp.exp(middle := (low + high) / 2)
            reached = self.partial(0, x) >= p if p < 0.5 else self.partial(x, mp.inf) <= 1 - p
            low, high = (low, middle) if reached else (middle, high)
        return mp.exp(high)

    def at(self, x: float, order: int) -> dict[str, Real]:
        sf = self.partial(x, mp.inf)
        return {
            "pdf": mp.exp(self.logpdf(x)),
            "cdf": self.partial(0, x),
            "sf": sf,
            "moment": self.partial(0, mp.inf, order),
            "lev": self.partial(0, x, order) + mp.mpf(x) ** order * sf,
            "stop_loss": self.partial(x, mp.inf, 1) - x * sf,
        }

    def values(self, x: float, p: float, order: int) -> dict[str, float]:
        var = self.quantile(mp.mpf(p))
        risks = {"var": var, "tvar": self.partial(var, mp.inf, 1) / (1 - mp.mpf(p))}
        return {name: float(value) for name, value in (self.at(x, order) | risks).items()}

    def loglik(self, x: Any, deductible: float, limit: float) -> Real:
        total = mp.fsum(map(self.logpdf, x[x < limit].tolist()))
        if censored := int((x >= limit).sum()):
            total += censored * mp.log(self.partial(limit, mp.inf))
        return total - len(x) * mp.log(self.partial(deductible, mp.inf))


def smooth(model: str, parameters: dict[str, Any]) -> Spliced:
    """Equal slopes fix the body's second parameter, and equal heights its weight."""
    v = {name: mp.mpf(value) for name, value in parameters.items()}
    theta, shift, delta = v["theta"], v.get("lambda_", v.get("gamma", 0)), v.get("delta", 1)
    scale = shift + theta
    alpha = v["alpha"] if "alpha" in v else scale * (v["beta"] * theta - delta + 1) / theta - 1
    if min(theta, scale, alpha) <= 0:
        raise ValueError("impossible parameters")
    k = (alpha * theta - shift) / scale
    if model == "CoorayAnanda":
        v["sigma"] = mp.findroot(lambda z: mp.exp(-z * z) - 2 * mp.pi * z * z, 0.4) / alpha
    if model == "Ciumara":
        v["tau"] = alpha / (mp.findroot(lambda u: mp.exp(-u) - 1 + 1 / u, 1.3) - 1)
    if "sigma" in v:
        body = lognormal(mp.log(theta) - k * v["sigma"] ** 2, v["sigma"])
    elif "tau" in v:
        body = weibull(v["tau"], theta * (1 + k / v["tau"]) ** (-1 / v["tau"]))
    else:
        body = gamma(delta, v["beta"])
    ratio = alpha / scale / mp.exp(body.logpdf(theta))
    tail_weight = 1 / (1 + ratio * body.partial(mp.mpf(0), theta, 0))
    pieces = [body, pareto(alpha, theta, scale)]
    return Spliced(pieces, [mp.mpf(0), theta, mp.inf], [ratio * tail_weight, tail_weight])


def gpd(threshold: Real, scale: Real, shape: Real) -> Component:
    """Of any shape, and for probabilities only."""

    def log_sf(x: Real) -> Real:
        z = shape * (x - threshold) / scale
        return mp.ninf if mp.isinf(x) or z <= -1 else -mp.log1p(z) / shape

    return Component(
        lambda x: -mp.log(scale) + ((1 + shape) * log_sf(x) if shape != -1 else 0),
        lambda a, b, _: mp.exp(log_sf(a)) - mp.exp(log_sf(b)),
    )


def three_piece(body: Any, ends: Any, rate: Real, scale: Real, shape: Real) -> Spliced:
    lomax, breaks = _COMPONENTS["pareto"](*map(mp.mpf, body)), [0, *ends, mp.inf]
    lower = Component(
        lambda x: -rate * x,
        lambda a, b, _: mp.exp(-rate * a) * -mp.expm1(-rate * (b - a)) / rate if rate else b - a,
    )
    weights = [lomax.partial(mp.mpf(breaks[i]), mp.mpf(breaks[i + 1]), 0) for i in range(3)]
    return Spliced.weighted([lower, lomax, gpd(ends[1], scale, shape)], breaks, weights)


@arbiter("reference.spliced_smooth")
def _smooth_values(call: Call) -> dict[str, float]:
    model, parameters, *where = call.arguments.values()
    return smooth(model, parameters).values(*where)


@arbiter("reference.spliced_general")
def _general_values(call: Call) -> dict[str, float]:
    families, parameters, breaks, weights, x, p, order, _ = call.arguments.values()
    pairs = zip(families, parameters.values(), strict=True)
    components = [_COMPONENTS[name](*map(mp.mpf, values)) for name, values in pairs]
    return Spliced.weighted(components, breaks, weights).values(x, p, order)


def smooth_loglik(x: Any, model: str, names: Any, deductible: float, limit: float) -> Any:
    def loglik(values: list[Real]) -> Real:
        try:
            return smooth(model, dict(zip(names, values, strict=True))).loglik(x, deductible, limit)
        except TypeError as error:  # beyond the family, the body's scale is a complex root
            raise ValueError("the parameters are impossible") from error

    return loglik


@arbiter("reference.spliced_fit")
def _smooth_loglik(call: Call) -> Callable[[list[Real]], Real]:
    return smooth_loglik(*call.arguments.values())


@arbiter("reference.spliced_given_fit")
def _given_loglik(call: Call) -> Callable[[list[Real]], Real]:
    x, threshold, _, deductible, limit = call.arguments.values()

    def loglik(v: list[Real]) -> Real:
        pieces = [lognormal(*v[:2]), gpd(threshold, *v[2:4])]
        law = Spliced.weighted(pieces, [0, threshold, mp.inf], [v[4], 1 - v[4]])
        return law.loglik(x, deductible, limit)

    return loglik


@arbiter("reference.spliced_three_piece_fit")
def _three_piece_loglik(call: Call) -> Callable[[list[Real]], Real]:
    x, body, levels = call.arguments.values()
    return lambda v: three_piece(body, np.quantile(x, levels).tolist(), *v).loglik(x, 0, np.inf)
