"""R's d, p, q, r, m, lev and mgf functions, made from a native family."""

from collections.abc import Callable
from typing import Any

from pyactuar._core.types import Numbers
from pyactuar.compat._declare import r_function
from pyactuar.compat._dpqr._entry import native_entry, public_entry
from pyactuar.compat._dpqr._function import FamilyFunction, Limit, RFamily
from pyactuar.compat._dpqr._help import describe, example_parameters
from pyactuar.compat._dpqr._members import evaluate_single
from pyactuar.distributions import Family

__all__ = [
    "R_FAMILIES",
    "Limit",
    "RFamily",
    "dpqr",
    "evaluate_single",
    "example_parameters",
    "member_function",
    "rate_or_scale",
]

R_FAMILIES: dict[str, type[Family]] = {}
"""The native family behind each continuous suffix declared so far. Checks follow from it."""


def dpqr(
    package: str,
    suffix: str,
    family: type[Family],
    parameters: Callable[..., dict[str, Any]],
    members: str = "d p q r",
    limits: Callable[..., list[Limit]] | None = None,
    **details: Any,
) -> tuple[Callable[..., Numbers], ...]:
    """Declare R's functions for a family, in the order of ``members``.

    :class:`RFamily` describes the other arguments.
    """
    declared = RFamily(package, suffix, family, parameters, limits, **details)
    # evd has a Gumbel family of its own; actuar's prevails whichever is loaded first.
    if not declared.is_count and (package != "evd" or suffix not in R_FAMILIES):
        R_FAMILIES[suffix] = family
    functions = (
        r_function(
            package,
            name=prefix + suffix,
            kind="sampler" if prefix == "r" else "deterministic",
            shape="vector" if prefix == "r" else "recycled",
            is_shaped=True,
        )(member_function(prefix, declared))
        for prefix in members.split()
    )
    return tuple(map(public_entry, functions))


def member_function(prefix: str, family: RFamily) -> Callable[..., Numbers]:
    """The native body of one of a family's functions, not yet declared."""
    function = FamilyFunction(prefix, family)
    native = native_entry(function)
    native.__doc__ = describe(function)
    return native


def rate_or_scale(rate: Numbers, scale: Numbers) -> Numbers:
    """The scale, from R's pair ``rate = 1, scale = 1/rate``."""
    return 1 / rate if scale is None else scale
