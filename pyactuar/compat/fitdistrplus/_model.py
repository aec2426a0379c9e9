"""A distribution as fitdistrplus knows it: a name, and the d, p, q, r and m functions behind it."""

import inspect
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import Any, TypeVar

import numpy as np

from pyactuar import distributions
from pyactuar._core.arguments import REAL, Domain
from pyactuar._core.types import Array
from pyactuar.compat._declare import python_name, routed, signature_of
from pyactuar.compat._dpqr import R_FAMILIES
from pyactuar.compat._optim import check_arguments, evaluate
from pyactuar.compat._scope import Function, find_function, package_functions, script_function
from pyactuar.distributions import Family

F = TypeVar("F", bound=Function)

DISCRETE = ("binom", "nbinom", "geom", "hyper", "pois")
"""The names that R takes as discrete without being told."""

_COUNTS = {"pois": "Poisson", "binom": "Binomial", "nbinom": "NegativeBinomial"}
_COUNTS |= {"geom": "Geometric", "logarithmic": "Logarithmic"}
_FAMILIES = {
    **_COUNTS,
    **{f"zt{name}": f"ZeroTruncated{family}" for name, family in _COUNTS.items()},
    **{f"zm{name}": f"ZeroModified{family}" for name, family in _COUNTS.items()},
    **dict.fromkeys(("poisinvgauss", "pig"), "PoissonInverseGaussian"),
    "beta": "Beta",
    "chisq": "ChiSquared",
    "f": "FisherF",
    "t": "StudentT",
}
_RECIPROCAL = {"rate": "scale", "scale": "rate", "dispersion": "shape"}


@dataclass(frozen=True, eq=False)
class Distr:
    """``own`` holds, by their first letter, the functions that the user's script supplies."""

    name: str
    own: Mapping[str, Function]

    @classmethod
    def of(cls, distr: Any) -> "Distr":
        """From a name, a density, or a dict of a ``name`` and functions ``d``, ``p`` and so on."""
        if isinstance(distr, Distr):
            return distr
        if isinstance(distr, Mapping):
            name, own = distr.get("name", "own"), {k: v for k, v in distr.items() if k != "name"}
            if not own.keys() <= set("dpqrm") or not all(map(callable, own.values())):
                raise ValueError(
                    f"distr may hold name and the functions d, p, q, r, m; got {distr}"
                )
            return cls(name, own)
        if isinstance(distr, str) and distr:
            name, own = distr, {}
        elif callable(distr):
            declared = getattr(distr, "declaration", None)
            label = declared.name.partition(".")[2] if declared else getattr(distr, "__name__", "")
            name, own = label[1:] if label.startswith("d") else "own", {"d": distr}
        else:
            raise ValueError(f"distr must be a name such as 'lnorm', or a density; got {distr!r}")
        found = {letter: script_function(letter + name) for letter in "dpqrm"}
        return cls(name, {letter: f for letter, f in found.items() if f} | own)

    def function(self, letter: str, parameters: Collection[str] = ()) -> Function | None:
        """Where packages share the name, as for ``gumbel``, the one with these parameters."""
        if letter in self.own:
            return self.own[letter]
        first = None
        for found in package_functions(letter + self.name):
            if takes(found, parameters):
                return found
            first = first or found
        return first

    def needed(self, letter: str, parameters: Collection[str] = ()) -> Function:
        if (found := self.function(letter, parameters)) is None:
            raise ValueError(
                f"The {letter}{self.name} function must be defined: it is neither in the calling "
                "script nor in stats, actuar or evd"
            )
        check_arguments(letter + self.name, found, list(parameters))
        return found

    def family(self, parameters: Collection[str]) -> type[Family] | None:
        """The native family, unless the script has functions of its own."""
        if not all(hasattr(found, "declaration") for found in self.own.values()):
            return None
        declared = getattr(self.function("d", parameters), "declaration", None)
        if declared is None:
            return None
        suffix = declared.name.partition(".")[2][1:]
        if suffix == "gumbel":
            return distributions.Gumbel
        if suffix == "nbinom" and "prob" not in parameters:
            return distributions.NegativeBinomialByMean
        return getattr(distributions, _FAMILIES.get(suffix, ""), None) or R_FAMILIES.get(suffix)


def takes(function: Any, parameters: Collection[str]) -> bool:
    return set(parameters) <= signature_of(function).parameters.keys()


def with_script_functions(declared: F) -> F:
    """Put the functions that the script defines into the call, so that R can be given them too."""
    signature = inspect.signature(declared)

    @wraps(declared)
    def resolved(*args: Any, **kwargs: Any) -> Any:
        try:
            bound = signature.bind(*args, **kwargs)
        except TypeError:
            return declared(*args, **kwargs)
        key = "distr" if "distr" in bound.arguments else "distname"
        if (distr := Distr.of(bound.arguments[key])).own:
            bound.arguments[key] = {"name": distr.name, **distr.own}
        for arguments in (bound.arguments, bound.arguments.get("dots", {})):
            if isinstance(arguments.get("memp"), str):
                arguments["memp"] = find_function("memp", arguments["memp"])
        return declared(*bound.args, **bound.kwargs)

    return resolved  # type: ignore[return-value]


@dataclass(frozen=True, eq=False)
class Model:
    """The ``free`` parameters of a distribution, with others ``fixed``, under Python's names."""

    distr: Distr
    free: tuple[str, ...]
    fixed: Mapping[str, Any]

    @classmethod
    def of(cls, distr: Distr, free: Collection[str], fixed: Mapping[str, Any] | None) -> "Model":
        held = {python_name(name): value for name, value in dict(fixed or {}).items()}
        return cls(distr, tuple(map(python_name, free)), held)

    @cached_property
    def family(self) -> type[Family] | None:
        """The native family, if every parameter is one of its own or the reciprocal of one."""
        given = [*self.free, *self.fixed]
        family = self.distr.family(given)
        if family is None or any(np.size(value) != 1 for value in self.fixed.values()):
            return None
        self.function("d")
        own = [_native_name(family, name) for name in given]
        if len(set(own)) < len(own):
            raise ValueError(f"a parameter is given together with its reciprocal; got {given}")
        return family if set(own) <= family._parameters().keys() else None

    def native_name(self, name: str) -> str:
        return _native_name(self.family, name) if self.family else name

    def to_native(self, params: Mapping[str, Any]) -> dict[str, Any]:
        return {
            self.native_name(name): np.divide(1, value) if self.is_reciprocal(name) else value
            for name, value in params.items()
        }

    def from_native(self, params: Mapping[str, float]) -> dict[str, float]:
        values = {name: params[self.native_name(name)] for name in self.free}
        return {k: 1 / v if self.is_reciprocal(k) else v for k, v in values.items()}

    def is_reciprocal(self, name: str) -> bool:
        return name in _RECIPROCAL and self.native_name(name) != name

    @cached_property
    def native_fixed(self) -> dict[str, float]:
        """What is fixed, and R's defaults for the parameters that nobody mentioned."""
        assert self.family
        fixed = {name: REAL.scalar(f"fix_arg: {name}", v) for name, v in self.fixed.items()}
        open_names = self.family._parameters().keys() - map(self.native_name, [*self.free, *fixed])
        for name, parameter in signature_of(self.function("d")).parameters.items():
            if self.native_name(name) in open_names and parameter.default is not None:
                fixed[name] = parameter.default
        return self.to_native(fixed)

    @cached_property
    def domains(self) -> dict[str, Domain]:
        declared = self.family._parameters() if self.family else {}
        return {k: declared[self.native_name(k)].domain if declared else REAL for k in self.free}

    def at(self, params: Mapping[str, Any]) -> Any:
        """The distribution with these parameters, with the methods of a native one."""
        if self.family:
            return self.family(**self.native_fixed, **self.to_native(params))
        return _FromFunctions(self, {**params, **self.fixed})

    def function(self, letter: str) -> Function:
        return self._function(letter)[0]

    def apply(self, letter: str, first: Any, params: Mapping[str, Any], **options: Any) -> Any:
        """R's function at these parameters, natively whatever the backend."""
        with routed(None):
            return self.function(letter)(first, **params, **self.fixed, **options)

    @cached_property
    def _function(self) -> Callable[[str], tuple[Function, set[str]]]:
        known: dict[str, tuple[Function, set[str]]] = {}

        def find(letter: str) -> tuple[Function, set[str]]:
            if letter not in known:
                found = self.distr.needed(letter, [*self.free, *self.fixed])
                known[letter] = found, set(signature_of(found).parameters)
            return known[letter]

        return find


def _native_name(family: type[Family], name: str) -> str:
    if family is distributions.Gumbel and name == "loc":
        return "alpha"
    return name if name in family._parameters() else _RECIPROCAL.get(name, name)


@dataclass(frozen=True)
class _FromFunctions:
    """A distribution known only by its functions, which use logarithms and tails if they can."""

    model: Model
    params: Mapping[str, Any]
    is_continuous = True

    def _values(self, letter: str, points: Array, **options: Any) -> Array:
        label, function = letter + self.model.distr.name, self.model.function(letter)
        return evaluate(label, function, np.atleast_1d(points), **self.params, **options)

    def _takes(self, letter: str, option: str) -> bool:
        return option in self.model._function(letter)[1]

    def logpdf(self, x: Array) -> Array:
        if self._takes("d", "log"):
            return self._values("d", x, log=True)
        return np.log(self._values("d", x))

    def logcdf(self, x: Array) -> Array:
        return self._log_tail(x, upper=False)

    def logsf(self, x: Array) -> Array:
        return self._log_tail(x, upper=True)

    def ppf(self, p: Array) -> Array:
        return self._values("q", p)

    def moment(self, orders: Array) -> Array:
        function = self.model.function("m")
        return np.ravel([function(order, **self.params) for order in orders.tolist()])

    def _log_tail(self, x: Array, upper: bool) -> Array:
        logs, finite = np.where((x > 0) == upper, -np.inf, 0.0), np.isfinite(x)
        tail = {"lower_tail": False} if upper else {}
        if not finite.any():
            return logs
        if upper and not self._takes("p", "lower_tail"):
            logs[finite] = np.log1p(-self._values("p", x[finite]))
        elif self._takes("p", "log_p"):
            logs[finite] = self._values("p", x[finite], **tail, log_p=True)
        else:
            logs[finite] = np.log(self._values("p", x[finite], **tail))
        return logs


def log_density(distribution: Any, x: Array) -> Array:
    return distribution.logpdf(x) if distribution.is_continuous else distribution.logpmf(x)
