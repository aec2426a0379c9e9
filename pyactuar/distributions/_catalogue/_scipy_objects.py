"""SciPy's two kinds of distribution object, seen as one."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pyactuar._core.arguments import NUMBER
from pyactuar._core.types import Array
from pyactuar._numerics.roots import first_float
from pyactuar._numerics.scipy_special import special

_NEW_NAMES = {"sf": "ccdf", "ppf": "icdf", "isf": "iccdf", "var": "variance"}


_INTEGRATED = ("genhyperbolic", "geninvgauss", "norminvgauss")


@dataclass(frozen=True, eq=False)
class ScipyLaw:
    """A frozen distribution, or an object of the newer classes, under the frozen one's names."""

    frozen: Any
    recipe: tuple[Any, dict[str, Any]]

    def __reduce__(self) -> tuple[Any, ...]:
        # SciPy's own pickle of Normal(mu, sigma) comes back as the standard normal distribution.
        return rebuild, self.recipe

    @property
    def is_classic(self) -> bool:
        return hasattr(self.frozen, "dist")

    @cached_property
    def is_discrete(self) -> bool:
        kind = type(self.frozen.dist if self.is_classic else self.frozen)
        return any(
            base.__name__ in ("rv_discrete", "DiscreteDistribution") for base in kind.__mro__
        )

    @cached_property
    def support(self) -> tuple[Any, Any]:
        lower, upper = self.call("support")
        # SciPy declares the whole line for this shifted gamma distribution
        if self._name == "pearson3":
            loc, scale, shapes = self._standard_form
            if skew := shapes["skew"]:
                end = loc - 2 * scale / skew
                return (end, upper) if skew > 0 else (lower, end)
        return lower, upper

    @cached_property
    def _standard_form(self) -> tuple[float, float, dict[str, Any]]:
        """The location, scale and shapes of a classic frozen distribution."""
        shapes = _arguments(self.frozen)
        return shapes.pop("loc", 0.0), shapes.pop("scale", 1.0), shapes

    @property
    def _name(self) -> str | None:
        return self.recipe[0] if isinstance(self.recipe[0], str) else None

    def log_density(self, x: Array) -> Array:
        if self._name in STANDARD_LOG_DENSITIES:
            loc, scale, shapes = self._standard_form
            return STANDARD_LOG_DENSITIES[self._name]((x - loc) / scale, **shapes) - np.log(scale)
        try:
            logs = self.call("logpdf", x)
        except OverflowError:  # one remote point makes SciPy give up on the whole array
            if x.size == 1:
                return np.full(x.shape, -np.inf)
            order, logs = np.argsort(x, axis=None), np.empty(x.shape)
            for half in np.array_split(order, 2):
                logs.flat[half] = self.log_density(x.flat[half])
        return np.nan_to_num(logs, nan=-np.inf, posinf=np.inf, neginf=-np.inf)

    @property
    def table(self) -> tuple[Array, Array] | None:
        """The values and probabilities of ``rv_discrete(values=...)``."""
        source = getattr(self.frozen, "dist", None)
        if source is None or not hasattr(source, "xk"):
            return None
        return source.xk + self._standard_form[0], source.pk

    @cached_property
    def corners(self) -> Array:
        """Where the density may have a kink: SciPy puts those at 0, 1 or a shape parameter."""
        if not self.is_classic:
            return np.empty(0)
        loc, scale, shapes = self._standard_form
        standard = np.array([0.0, 1.0, *shapes.values()])
        bins = getattr(self.frozen.dist, "_hbins", [])
        return loc + scale * np.concatenate([standard, -standard, bins])

    def call(self, method: str, /, *arguments: Any, **options: Any) -> Array:
        name = method if self.is_classic else _NEW_NAMES.get(method, method)
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            try:
                return np.array(getattr(self.frozen, name)(*arguments, **options), dtype=float)
            except (OverflowError, RuntimeError, ValueError):
                if method not in ("ppf", "isf"):
                    raise
                # SciPy's root finders give up in far tails; the caller then solves for itself.
                return np.full(np.shape(arguments[0]), np.nan)

    def sample(self, size: tuple[int, ...], rng: np.random.Generator) -> Array:
        if self.is_classic:
            return self.call("rvs", size=size, random_state=rng)
        return self.call("sample", size, rng=rng)

    def lacks(self, *formulas: str) -> bool:
        """Whether SciPy has none of these formulas, and so works numerically, point by point."""
        from scipy.stats import rv_continuous

        own = type(self.frozen.dist) if self.is_classic else None
        return all(getattr(own, name, None) is getattr(rv_continuous, name) for name in formulas)

    @cached_property
    def integrates_each_point(self) -> bool:
        """Whether every probability costs SciPy a whole integral of a cheap density."""
        return self.lacks("_cdf", "_sf") or self._name in _INTEGRATED

    def closed_form(self, moment: str) -> float | None:
        """The mean or variance, if SciPy has a formula for it rather than a rough integral."""
        value = np.array(np.nan)
        if not self.is_classic:
            with suppress(NotImplementedError):
                value = self.call(moment, method="formula")
        elif not self.lacks("_stats"):
            value = self.call(moment)
        return float(value) if np.isfinite(value) else None


def describe(distribution: Any, parameters: Any) -> tuple[Any, dict[str, Any] | None]:
    """The name in ``scipy.stats`` and the parameters; else the object itself and None."""
    from scipy import stats

    if isinstance(distribution, stats.rv_continuous | stats.rv_discrete):
        distribution, parameters = _freeze(distribution, _plain(parameters or {})), None
    if isinstance(distribution, str):
        return distribution, _plain(parameters or {})
    if parameters is not None:
        raise ValueError(f"parameters go only with a name or an unfrozen family; got {parameters}")
    source: Any = getattr(distribution, "dist", None)
    if isinstance(source, stats.rv_continuous | stats.rv_discrete):
        listed: Any = getattr(stats, source.name, None)
        if type(listed) is type(source) and (listed.a, listed.b) == (source.a, source.b):
            return source.name, _plain(_arguments(distribution))
    elif not hasattr(distribution, "iccdf") or isinstance(distribution, type):
        raise ValueError(
            "distribution must be a univariate SciPy distribution, such as stats.gamma(2), or the "
            f"name of one; got {distribution!r}"
        )
    elif hasattr(distribution, "_original_parameters"):
        name = type(distribution).__name__.removeprefix("Standard")
        if type(distribution).__module__.startswith("scipy.") and hasattr(stats, name):
            return name, _plain(distribution._original_parameters)
    return distribution, None


def rebuild(distribution: Any, parameters: dict[str, Any]) -> ScipyLaw:
    """The distribution that :func:`describe` described, if it is a single valid one."""
    from scipy import stats

    frozen = distribution
    if distribution == "vonmises":
        raise ValueError("distribution must be on the real line; for vonmises use vonmises_line")
    if isinstance(distribution, str):
        source: Any = getattr(stats, distribution, None)
        if not (
            isinstance(source, stats.rv_continuous | stats.rv_discrete) or hasattr(source, "iccdf")
        ):
            raise ValueError(f"distribution must be a name in scipy.stats; got {distribution!r}")
        frozen = _freeze(source, parameters)
    law = ScipyLaw(frozen, (distribution, parameters))
    if np.ndim(law.support[0]):
        raise ValueError(f"parameters must be single numbers; got {parameters or frozen!r}")
    if np.isnan(law.support).any():
        raise ValueError(f"parameters must be valid for SciPy's {distribution}; got {parameters}")
    return law


def _freeze(source: Any, parameters: dict[str, Any]) -> Any:
    try:
        return source(**parameters)
    except TypeError:
        shapes = getattr(source, "shapes", None) or "none"
        raise ValueError(
            f"parameters must be those that SciPy names (shapes: {shapes}); got {parameters}"
        ) from None


def _arguments(frozen: Any) -> dict[str, Any]:
    names = [*(frozen.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
    return {**dict(zip(names, frozen.args, strict=False)), **frozen.kwds}


def _plain(parameters: Any) -> dict[str, Any]:
    if not isinstance(parameters, dict):
        raise ValueError(f"parameters must be a dict of names and numbers; got {parameters!r}")
    arrays = {name: NUMBER.check(name, value) for name, value in parameters.items()}
    return {name: tuple(a.tolist()) if a.ndim else a.item() for name, a in arrays.items()}


def _jones_faddy(x: Array, a: float, b: float) -> Array:
    odds = 2 * np.arcsinh(x / np.sqrt(a + b))
    kernel = (a + 0.5) * special.log_expit(odds) + (b + 0.5) * special.log_expit(-odds)
    return kernel - special.betaln(a, b) - np.log(np.sqrt(a + b) / 4)


def _tukey_lambda(x: Array, lam: float) -> Array:
    """One over the slope of the quantile function, at the log-odds that gives x."""

    def reached(odds: Array) -> Array:
        return special.expit(odds) ** lam * odds * special.exprel(-lam * odds) >= abs(x)

    odds = first_float(reached, np.zeros(x.shape), np.full(x.shape, np.inf))
    logs = -np.logaddexp((lam - 1) * special.log_expit(odds), (lam - 1) * special.log_expit(-odds))
    return np.where(lam * abs(x) > 1, -np.inf, logs)


# At location 0 and scale 1, for the families whose tails SciPy loses to rounding.
STANDARD_LOG_DENSITIES: dict[str | None, Callable[..., Array]] = {
    "jf_skew_t": _jones_faddy,
    "tukeylambda": _tukey_lambda,
}
