"""The native estimator behind R's arguments, and its estimates in R's parameters."""

from dataclasses import replace
from typing import Any

import numpy as np

from pyactuar._core.arguments import as_floats
from pyactuar._core.types import Array
from pyactuar.compat._conventions import refuse
from pyactuar.compat.copula._objects import CopulaObject, as_object
from pyactuar.copulas._internal import Estimator, as_estimator, in_parameters, why_no_density

# R sets no limit, and ends somewhere in the thousands when the data are Gaussian.
_LARGEST_DF = 1e8

METHODS = {
    "mpl": ("pseudo_likelihood", "maximum pseudo-likelihood"),
    "ml": ("likelihood", "maximum likelihood"),
    "itau": ("tau", "inversion of Kendall's tau"),
    "irho": ("rho", "inversion of Spearman's rho"),
    "itau.mpl": ("tau", "itau for dispersion matrix P and maximum likelihood for df"),
}


def estimator_for(
    copula: CopulaObject, method: str, lower: Any = None, upper: Any = None
) -> Estimator:
    """The native estimator behind one of R's methods."""
    template = as_object(copula).template
    if not copula.is_free.any():
        raise ValueError(f"copula must have a parameter to fit; got a {copula.family}Copula")
    if singular := why_no_density(template):
        raise ValueError(f"{singular}; pyactuar.copulas.fit_copula fits it by minimum distance")
    if method == "itau.mpl" and (copula.family != "t" or copula.df_fixed):
        raise ValueError('the method "itau.mpl" needs a tCopula whose df is not fixed')
    inverted = method in ("itau", "irho")
    owners = dict(zip(template.params, _positions(copula), strict=False))
    names = [name for name, at in owners.items() if at >= 0 and not (inverted and name == "df")]
    fixed = {name: value for name, value in template.params.items() if name not in names}
    bounds: dict[str, Any] = {}
    if lower is not None or upper is not None:
        place = np.cumsum(copula.is_free)[[owners[name] for name in names]] - 1
        ends = (
            np.resize(as_floats(name, default if end is None else end), len(copula.free))[place]
            for name, end, default in (("lower", lower, -np.inf), ("upper", upper, np.inf))
        )
        bounds = dict(zip(names, zip(*(end.tolist() for end in ends), strict=True), strict=True))
    if "df" in names:
        low, high = bounds.get("df", (0, np.inf))
        bounds["df"] = low, min(high, _LARGEST_DF)
    # Each correlation is inverted by itself, so those that are fixed can simply be left out.
    held = {name: fixed[name] for name in fixed if name == "df" or method in ("mpl", "ml")}
    estimator = as_estimator(template, copula.dimension, METHODS[method][0], held, bounds)
    return replace(estimator, free={name: estimator.free[name] for name in names})


def _positions(copula: CopulaObject) -> list[int]:
    """For each native parameter, the place of R's that it stands for; -1 if that is fixed."""
    found, offset = [], 0
    for part in copula.parts or ():
        found += [at + offset if at >= 0 else at for at in _positions(part)]
        offset += part.parameters.size
    free = copula.is_free[offset:]
    if copula.family == "mix":  # the last weight is what the others leave
        gaps = bool(free.sum() > 1 and not free[free.argmax() :].all())
        refuse("mixCopula", **{"a fixed weight after a free one": gaps})
        free = free[:-1] & (free.sum() > 1)
    return found + np.where(free, offset + np.arange(free.size), -1).tolist()


def in_rs_parameters(
    copula: CopulaObject, fitted: Any, names: list[str], covariance: Array
) -> tuple[Array, Array]:
    """The estimates and their covariance. R counts every weight of a mixture as a parameter."""
    if not copula.parts:
        return np.array([fitted.params[name] for name in names]), covariance
    slopes = in_parameters(lambda member: _values(member)[copula.is_free], fitted, names)
    slopes, known = slopes.round(9), np.isfinite(np.diag(covariance))
    moved = slopes[:, known] @ covariance[np.ix_(known, known)] @ slopes[:, known].T
    unknown = (slopes[:, ~known] != 0).any(axis=1)
    moved[unknown], moved[:, unknown] = np.nan, np.nan
    return _values(fitted)[copula.is_free], moved


def _values(native: Any) -> Array:
    if hasattr(native, "flip"):
        return _values(native.copula)
    if hasattr(native, "weights"):
        return np.concatenate([*map(_values, native.copulas), native.weights])
    if hasattr(native, "shapes"):
        return np.concatenate([_values(native.first), _values(native.second), native.shapes])
    return np.array(list(native.params.values()))
