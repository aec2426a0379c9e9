"""Reading a call of one of R's d, p, q, m, lev and mgf functions."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from pyactuar import distributions
from pyactuar._core.types import Numbers
from pyactuar.compat import actuar, stats
from pyactuar.compat._internal import R_FAMILIES, Call, recycle
from pyactuar.distributions._internal import (
    CONTINUOUS_FAMILIES,
    NoncentralBeta,
    NoncentralF,
    NoncentralT,
)

dir(actuar), dir(stats)  # loads every declaration
# The native family behind each of R's suffixes.
FAMILY_OF = {
    suffix: family.__name__
    for suffix, family in sorted(R_FAMILIES.items())
    if family.__name__ in CONTINUOUS_FAMILIES
} | {"chisq": "NoncentralChiSquared", "invgauss": "InverseGaussian", "phtype": "PhaseType"}
FAMILY_OF["gumbel"] = "Gumbel"  # actuar's, whether or not evd declared its own first

MEMBERS = {
    f"{package}.{prefix}{suffix}": (prefix, suffix)
    for package, module in (("stats", stats), ("actuar", actuar))
    for suffix in FAMILY_OF
    for prefix in ("d", "p", "q", "r", "m", "lev", "mgf")
    if prefix + suffix in module.__all__
}
"""The prefix and suffix of every function."""

NONCENTRAL: dict[str, Any] = {"beta": NoncentralBeta, "f": NoncentralF, "t": NoncentralT}
"""The family that ``ncp`` selects."""

_UNLISTED = {family.__name__: family for family in NONCENTRAL.values()}
_NOT_NUMBERS = {"log", "lower_tail", "log_p", "tol", "maxit", "echo", "trace"}


@dataclass(frozen=True)
class Request:
    """A call's recycled arguments, with the parameters as the native family has them."""

    prefix: str
    first: Numbers
    order: Numbers
    family: str
    params: dict[str, Any]

    def elements(self) -> Iterator["Request"]:
        """The same request for each single point."""
        varying = {} if self.family == "PhaseType" else self.params
        for first, order, *values in np.broadcast(self.first, self.order, *varying.values()):
            params = self.params | dict(zip(varying, values, strict=True))
            yield replace(self, first=first, order=order, params=params)

    def law(self) -> distributions.Distribution | None:
        """The native distribution; None if the parameters are not valid."""
        if any(np.ndim(value) for value in self.params.values()):
            return _distribution.__wrapped__(self.family, **self.params)
        return _distribution(self.family, **{k: float(v) for k, v in self.params.items()})


@lru_cache(maxsize=16)
def _distribution(family: str, /, **params: Any) -> distributions.Distribution | None:
    try:
        return (_UNLISTED.get(family) or getattr(distributions, family))(**params)
    except ValueError:
        return None


def named(prefixes: str, suffixes: str = "", package: str = "") -> tuple[str, ...]:
    """The functions with these prefixes and, if given, these suffixes and this package."""
    return tuple(
        name
        for name, (prefix, suffix) in MEMBERS.items()
        if prefix in prefixes.split()
        and suffix in (suffixes.split() or FAMILY_OF)
        and name.startswith(package)
    )


@lru_cache(maxsize=1)
def read(call: Call) -> Request:
    prefix, suffix = MEMBERS[call.function.name]
    given = {k: v for k, v in call.arguments.items() if v is not None and k not in _NOT_NUMBERS}
    whole = {key: given.pop(key) for key in ("prob", "rates") if key in given}
    values = dict(zip(given, recycle(**given), strict=True))
    first = values.pop(next(iter(given)))
    order = first if prefix == "m" else values.pop("order", np.array(1.0))
    return Request(prefix, first, order, *_native_parameters(suffix, values | whole))


def _native_parameters(suffix: str, values: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    with np.errstate(divide="ignore"):
        if "dispersion" in values:
            values["shape"] = 1 / values.pop("dispersion")
        if suffix == "gamma" and "scale" in values:
            values["rate"] = 1 / values.pop("scale")
        elif suffix not in ("exp", "gamma") and "rate" in values:
            values.setdefault("scale", 1 / values.pop("rate"))
    if "ncp" in values and np.all(values["ncp"] == 0):
        del values["ncp"]
        if suffix == "chisq":
            return "ChiSquared", values
    if "ncp" in values and suffix in NONCENTRAL:
        return NONCENTRAL[suffix].__name__, values
    return FAMILY_OF[suffix], values
