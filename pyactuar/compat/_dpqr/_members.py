"""What R's prefixes d, p, q, r, m, lev and mgf ask of a native distribution."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pyactuar._core.arguments import NUMBER, PROBABILITY, REAL, Domain
from pyactuar._core.types import Array, Numbers
from pyactuar.compat._conventions import draw_count, recycle, warn, with_attributes
from pyactuar.distributions import Distribution

_TAILS = {"lower_tail": True, "log_p": False}


def _density(law: Distribution, x: Array, log: bool) -> Numbers:
    if law.is_continuous:
        return law.logpdf(x) if log else law.pdf(x)
    return law.logpmf(x) if log else law.pmf(x)


def _probability(law: Distribution, q: Array, lower_tail: bool, log_p: bool) -> Numbers:
    if log_p:
        return law.logcdf(q) if lower_tail else law.logsf(q)
    return law.cdf(q) if lower_tail else law.sf(q)


def _quantile(law: Distribution, p: Array, lower_tail: bool, log_p: bool) -> Numbers:
    return law.ppf(p, log=log_p) if lower_tail else law.isf(p, log=log_p)


def _mgf(law: Distribution, t: Array, log: bool) -> Numbers:
    return np.where(t > law.mgf_bound, np.nan, law.logmgf(t) if log else law.mgf(t))


def _moment(law: Distribution, order: Array) -> Numbers:
    real = law._has_power(order)
    return np.where(real, law.moment(np.where(real, order, 1)), np.nan)


def _limited_moment(law: Distribution, limit: Array, order: Array) -> Numbers:
    real = law._has_power(order)
    if np.any(order != 1) and np.any(order != np.round(order)):
        real = real & ((limit >= 0) | (order == np.round(order)))
    if np.all(real):
        return law.lev(limit, order)
    return np.where(real, law.lev(limit, np.where(real, order, 1)), np.nan)


@dataclass(frozen=True)
class Member:
    """One of a family's functions: its first argument, trailing options and native method."""

    first: str
    domain: Domain
    options: dict[str, Any]
    evaluate: Callable[..., Numbers]
    title: str


MEMBERS = {
    "d": Member("x", NUMBER, {"log": False}, _density, "Density or probability"),
    "p": Member("q", NUMBER, _TAILS, _probability, "Distribution function"),
    "q": Member("p", PROBABILITY, _TAILS, _quantile, "Quantiles"),
    "r": Member("n", NUMBER, {"rng": None}, lambda law, n, rng: law.rvs(n, rng), "Random draws"),
    "m": Member("order", REAL, {}, _moment, "Raw moments"),
    "lev": Member("limit", NUMBER, {"order": 1}, _limited_moment, "Limited moments"),
    "mgf": Member("t", REAL, {"log": False}, _mgf, "Moment generating function"),
}


def evaluate_single(
    prefix: str,
    law: Distribution | None,
    first: Any,
    formula: Callable[..., Numbers] | None = None,
    **flags: Any,
) -> Numbers:
    """A member's values where the parameters are not recycled; ``None`` if they are bad."""
    member = MEMBERS[prefix]
    if prefix == "r":
        count = draw_count(first)
        result = member.evaluate(law, count, **flags) if law else np.full(count, np.nan)
        return keep_missing(result, [], prefix)
    (points,) = recycle(**{member.first: first})
    result, valid = np.full(points.shape, np.nan), member.domain.contains(points)
    if law:
        result[valid] = (formula or member.evaluate)(law, points[valid], **flags)
    return with_attributes(keep_missing(result, [points], prefix), [first])


def keep_missing(result: Array, vectors: list[Array], prefix: str) -> Array:
    """A missing argument passes through in silence, NA as NA; any other NaN gets R's warning."""
    if not (result.size and math.isnan(result.item(result.argmin()))):
        return result
    missing = np.isnan(result)
    for vector in vectors:
        result = np.where(np.isnan(vector), vector, result)
        missing = missing & ~np.isnan(vector)
    if missing.any():
        warn("NAs produced" if prefix == "r" else "NaNs produced")
    return result
