"""R's distributions by way of ``scipy.stats``, which the native families do not use.

A search needs thousands of evaluations, too many for the high-precision formulas.
"""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import mpmath as mp
import numpy as np
from scipy import stats

from pyactuar._core.types import Array
from pyactuar.validate._register import NoAnswer
from pyactuar.validate._subjects.counts.arbiters import LAWS


@dataclass(frozen=True)
class Power:
    """shift + scale Y^(1 / power), where Y has a distribution of SciPy's with these shapes."""

    base: Any
    shapes: tuple[float, ...] = ()
    scale: float = 1.0
    power: float = 1.0
    shift: float = 0.0

    def _of_base(self, x: Array) -> Array:
        if not self.scale > 0 or self.power == 0:
            raise ValueError("the parameters are impossible")
        z = (x - self.shift) / self.scale
        return z if self.power == 1 else np.maximum(z, 0) ** self.power

    def logpdf(self, x: Array) -> Array:
        y = self._of_base(x)
        if isinstance(self.base, stats.rv_discrete):
            return self.base.logpmf(y, *self.shapes)
        stretch = 0 if self.power == 1 else (self.power - 1) * np.log((x - self.shift) / self.scale)
        return self.base.logpdf(y, *self.shapes) + np.log(abs(self.power) / self.scale) + stretch

    def tail(self, x: Array, upper: bool) -> Array:
        side = self.base.sf if upper == (self.power > 0) else self.base.cdf
        return side(self._of_base(x), *self.shapes)

    def quantile(self, p: Array) -> Array:
        y = (self.base.ppf if self.power > 0 else self.base.isf)(p, *self.shapes)
        return self.shift + self.scale * (y if self.power == 1 else y ** (1 / self.power))

    def moment(self, order: float) -> float:
        t = order / self.power
        if self.shift or self.base not in (stats.gamma, stats.betaprime):
            if self.power != 1 or order % 1:
                raise NoAnswer("the arbiter does not know this moment")
            placed = {"loc": self.shift, "scale": self.scale}
            is_count = isinstance(self.base, stats.rv_discrete)
            return self.base.moment(int(order), *self.shapes, **({} if is_count else placed))
        ends = [
            (shape, mp.mpf(shape) + sign * t)
            for shape, sign in zip(self.shapes, (1, -1), strict=False)
        ]
        if min(min(pair) for pair in ends) <= 0:
            return np.inf
        return float(self.scale**order * mp.fprod(mp.gammaprod([b], [a]) for a, b in ends))


@dataclass(frozen=True)
class Exponentiated:
    """The distribution of exp(Y)."""

    log: Power

    def logpdf(self, x: Array) -> Array:
        return self.log.logpdf(np.log(x)) - np.log(x)

    def tail(self, x: Array, upper: bool) -> Array:
        return self.log.tail(np.log(np.maximum(x, 0)), upper)

    def quantile(self, p: Array) -> Array:
        return np.exp(self.log.quantile(p))

    def moment(self, order: float) -> float:
        rest = 1 - order * self.log.scale
        return rest ** -self.log.shapes[0] if rest > 0 else np.inf


class Count:
    """A count that SciPy lacks, from its high-precision masses."""

    def __init__(self, name: str, **params: float) -> None:
        if min(params.values()) < 0 or max(params.get("prob", 0), params.get("p0", 0)) > 1:
            raise ValueError("the parameters are impossible")
        self.exact = LAWS[name](**params)

    def logpdf(self, x: Array) -> Array:
        values, rows = np.unique(x, return_inverse=True)
        return np.array([float(mp.log(self.exact.pmf(k))) for k in values.tolist()])[rows]

    def tail(self, x: Array, upper: bool) -> Array:
        values, rows = np.unique(x, return_inverse=True)
        return np.array([float(self.exact.tails(k)[upper]) for k in values.tolist()])[rows]

    def quantile(self, p: Array) -> Array:
        cdf = [self.exact.pmf(0)]
        while cdf[-1] < p[p < 1].max(initial=0) and len(cdf) < 10_000:
            cdf.append(cdf[-1] + self.exact.pmf(len(cdf)))
        found = np.maximum(np.searchsorted(np.array(cdf, float), p), self.exact.first)
        return np.where(p < 1, found, self.exact.last)


@dataclass(frozen=True)
class Own:
    """The script's functions, which define the problem."""

    function: Callable[[str], Callable[..., Any]]
    params: Mapping[str, Any]

    def _at(self, letter: str, x: Any, **options: Any) -> Array:
        return np.asarray(self.function(letter)(x, **self.params, **options), dtype=float)

    def _takes(self, letter: str, option: str) -> bool:
        return option in inspect.signature(self.function(letter)).parameters

    def logpdf(self, x: Array) -> Array:
        return self._at("d", x, log=True) if self._takes("d", "log") else np.log(self._at("d", x))

    def tail(self, x: Array, upper: bool) -> Array:
        found, finite = ((x > 0) != upper).astype(float), np.isfinite(x)
        if finite.any() and upper and self._takes("p", "lower_tail"):
            found[finite] = self._at("p", x[finite], lower_tail=False)
        elif finite.any():
            found[finite] = abs(upper - self._at("p", x[finite]))
        return found

    def quantile(self, p: Array) -> Array:
        return np.atleast_1d(self._at("q", p))

    def moment(self, order: float) -> float:
        return self._at("m", order).item()


def _scale(rate: float, scale: float | None) -> float:
    return 1 / rate if scale is None else scale


def _scaled(base: Any, form: Callable[..., tuple[Any, ...]], sign: int = 1) -> Callable[..., Power]:
    """A family of actuar's. ``form`` turns its shapes into the base's shapes, then the power."""

    def build(rate: float = 1, scale: Any = None, min: float = 0, **shapes: float) -> Power:
        *own, power = form(**shapes)
        if not power > 0:
            raise ValueError("the parameters are impossible")
        return Power(base, tuple(own), _scale(rate, scale), sign * power, min)

    return build


def _negative_binomial(size: float, prob: Any = None, mu: Any = None) -> Power | Count:
    if prob is None and size > 1e6:  # next to the Poisson, prob rounds the mean away
        return Count("nbinom", size=size, mu=mu)
    return Power(stats.nbinom, (size, size / (size + mu) if prob is None else prob))


def _inverse_gaussian(mean: float, shape: float = 1, dispersion: Any = None) -> Power:
    shape = shape if dispersion is None else 1 / dispersion
    return Power(stats.invgauss, (mean / shape,), shape)


def _extreme(base: Any, sign: int = 1, usual: float = 0) -> Callable[..., Power]:
    return lambda loc=0, scale=1, shape=usual: Power(base, (sign * shape,), scale, 1, loc)


_prime = partial(_scaled, stats.betaprime)
_gamma = partial(_scaled, stats.gamma)
_transformed_beta = _prime(lambda shape1, shape2, shape3: (shape3, shape1, shape2))
_burr = _prime(lambda shape1, shape2: (1, shape1, shape2))
_loglogistic = _prime(lambda shape: (1, 1, shape))

FAMILIES: dict[str, Callable[..., Any]] = {
    **{name: partial(Count, name) for name in LAWS},
    "pois": lambda lambda_: Power(stats.poisson, (lambda_,)),
    "binom": lambda size, prob: Power(stats.binom, (size, prob)),
    "nbinom": _negative_binomial,
    "geom": lambda prob: Power(stats.nbinom, (1, prob)),
    "norm": lambda mean=0, sd=1: Power(stats.norm, (), sd, 1, mean),
    "logis": lambda location=0, scale=1: Power(stats.logistic, (), scale, 1, location),
    "cauchy": lambda location=0, scale=1: Power(stats.cauchy, (), scale, 1, location),
    "unif": lambda min=0, max=1: Power(stats.uniform, (), max - min, 1, min),
    "t": lambda df: Power(stats.t, (df,)),
    "f": lambda df1, df2: Power(stats.f, (df1, df2)),
    "chisq": lambda df: Power(stats.chi2, (df,)),
    "beta": lambda shape1, shape2: Power(stats.beta, (shape1, shape2)),
    "lnorm": lambda meanlog=0, sdlog=1: Power(stats.lognorm, (sdlog,), np.exp(meanlog)),
    "lgamma": lambda shapelog, ratelog: Exponentiated(Power(stats.gamma, (shapelog,), 1 / ratelog)),
    "exp": _gamma(lambda: (1, 1)),
    "gamma": _gamma(lambda shape: (shape, 1)),
    "weibull": _gamma(lambda shape: (1, shape)),
    "trgamma": _gamma(lambda shape1, shape2: (shape1, shape2)),
    "invexp": _gamma(lambda: (1, 1), -1),
    "invgamma": _gamma(lambda shape: (shape, 1), -1),
    **dict.fromkeys(("invweibull", "lgompertz"), _gamma(lambda shape: (1, shape), -1)),
    "invtrgamma": _gamma(lambda shape1, shape2: (shape1, shape2), -1),
    **dict.fromkeys(("trbeta", "pearson6", "fpareto"), _transformed_beta),
    **dict.fromkeys(("burr", "pareto4"), _burr),
    **dict.fromkeys(("llogis", "pareto3"), _loglogistic),
    **dict.fromkeys(("pareto", "pareto2"), _prime(lambda shape: (1, shape, 1))),
    "genpareto": _prime(lambda shape1, shape2: (shape2, shape1, 1)),
    "paralogis": _prime(lambda shape: (1, shape, shape)),
    "invburr": _prime(lambda shape1, shape2: (shape1, 1, shape2)),
    "invpareto": _prime(lambda shape: (shape, 1, 1)),
    "invparalogis": _prime(lambda shape: (shape, 1, shape)),
    "genbeta": _scaled(stats.beta, lambda shape1, shape2, shape3: (shape1, shape2, shape3)),
    "pareto1": lambda shape, min: Power(stats.pareto, (shape,), min),
    "invgauss": _inverse_gaussian,
    "gumbel": lambda alpha=0, loc=0, scale=1: Power(stats.gumbel_r, (), scale, 1, alpha + loc),
    "gev": _extreme(stats.genextreme, -1),
    "gpd": _extreme(stats.genpareto),
    "frechet": _extreme(stats.invweibull, usual=1),
    **dict.fromkeys(("rweibull", "nweibull"), _extreme(stats.weibull_max, usual=1)),
}
"""By the suffix of R's functions, with R's parameters."""


def distribution(name: str, own: Mapping[str, Any], params: Mapping[str, Any]) -> Any:
    """The script's distribution if it has functions of its own, and otherwise R's."""
    if any(not hasattr(function, "declaration") for function in own.values()):

        def function(letter: str) -> Callable[..., Any]:
            if letter not in own:
                raise NoAnswer(f"the script has no {letter}{name} beside its other functions")
            return own[letter]

        return Own(function, params)
    if "d" in own:
        name = own["d"].declaration.name.partition(".")[2][1:]
    try:
        return FAMILIES[name](**params)
    except (KeyError, TypeError):
        raise NoAnswer("the arbiter does not know this distribution") from None
