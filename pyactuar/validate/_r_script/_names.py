"""Which of R's functions are watched, and which native function repeats each."""

import keyword
import re
from collections.abc import Callable
from functools import cache
from typing import Any

from pyactuar import compat
from pyactuar._numerics import glm
from pyactuar.bridge._internal import REFERENCE_DIRECTORY
from pyactuar.compat._internal import RObject, python_name, r_name

PACKAGES = ("actuar", "evd", "copula", "MASS", "fitdistrplus", "goftest", "stats")
# Base R's generics matter only where they are given an object of one of the packages.
_GENERICS = ("mean", "summary", "diff", "plot", "hist")
_DRAWS_OR_PRINTS = re.compile(
    r"(plot|print|show|format|lines|points|pairs|contour|persp|splom|wireframe|cloud|biplot)"
    r"|(contourplot|wireframe|pairs|splom|cloud|qqplot)2|(plot|print)\w*[.A-Z].*|printCoefmat"
    r"|qqline|heatmap|termplot|screeplot|ts\.plot|interaction\.plot|dependogram|eqscplot|parcoord"
)
# These arrange data or describe a model. They compute nothing, and pandas does their work.
_ARRANGES = re.compile(
    r"setNames|(as\.)?formula|reformulate|terms|model\.(frame|matrix|response)|complete\.cases"
    r"|re(level|order|shape)|xtabs|ftable|addmargins|(as\.|is\.)?ts|time|start|end|window|offset"
    r"|na\.(fail|pass|exclude)|contr\..*|contrasts(<-)?|make\.link|getCall|update|stepfun|toeplitz"
    r"|family|poisson|Gamma|binomial|gaussian|inverse\.gaussian|quasi(poisson|binomial)?"
)
_MOST_CALLS, _MOST_NESTED_CALLS, _MOST_KEPT = 2000, 20, 500


def plan(follow_calls: bool, follow_variables: bool) -> dict[str, Any]:
    """What ``script_run`` needs to know."""
    return {
        "packages": list(PACKAGES) if follow_calls else [],
        "generics": list(_GENERICS) if follow_calls else [],
        "native": sorted({form for name in _homes() for form in _r_forms(name)}),
        "homes": _homes(),
        "keywords": keyword.kwlist,
        "family_words": [*glm.LINKS, *glm.VARIANCES],
        "own_folder": REFERENCE_DIRECTORY.as_posix(),
        "most": _MOST_CALLS,
        "most_nested": _MOST_NESTED_CALLS,
        "most_kept": _MOST_KEPT,
        "variables": follow_variables,
    }


def why_not_counted(key: str) -> str:
    """Why a call has no bearing on the verdict; empty if it has."""
    package, _, name = key.partition("::")
    if _DRAWS_OR_PRINTS.fullmatch(name):
        return "only draws or prints"
    arranges = name == "%in%" or (package == "stats" and _ARRANGES.fullmatch(name))
    return "only arranges data" if arranges else ""


def native_function(key: str, first: Any = None) -> tuple[str, Callable[..., Any]] | None:
    """The Python name and function for ``package::name``. A generic goes by its first argument."""
    package, _, name = key.partition("::")
    name = f"set_{name.removesuffix('<-')}" if name.endswith("<-") else name
    homes = _homes().get(python_name(name), [])
    if isinstance(first, RObject):
        owner = type(first).__module__.split(".")[2]
        candidates = [home for home in (owner, "stats", package, *homes) if home in homes]
    else:  # another package's function of the same name is another function
        candidates = [package] if package in homes else homes * (package not in PACKAGES)
    if not candidates:
        return None
    function = getattr(getattr(compat, candidates[0]), python_name(name))
    return f"{candidates[0]}.{python_name(name)}", function


def _r_forms(name: str) -> list[str]:
    """What the name may be in R, where ``set_x`` is the replacement function ``x<-``."""
    return [f"{name[4:]}<-"] if name.startswith("set_") else [name, r_name(name)]


@cache
def _homes() -> dict[str, list[str]]:
    homes: dict[str, list[str]] = {}
    for package in PACKAGES:
        module = getattr(compat, package, None)
        for name in getattr(module, "__all__", ()):
            if callable(getattr(module, name)) and name != "set_seed":
                homes.setdefault(name, []).append(package)
    return homes
