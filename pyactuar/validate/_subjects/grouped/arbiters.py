"""Statistics of grouped data, written out from their definitions."""

import warnings
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import mpmath as mp
import numpy as np
import pandas as pd

from pyactuar._core.types import Array
from pyactuar.bridge._internal import to_request
from pyactuar.compat._internal import FUNCTIONS, Call, python_name, r_name
from pyactuar.validate._register import NoAnswer, Refusal, arbiter
from pyactuar.validate._subjects.calculus.arbiters import asked_of_r


def _groups(boundaries: Any, counts: Any) -> list[tuple[Any, Any, Any]]:
    """The ends and share of each group that is not empty."""
    ends, total = map(mp.mpf, np.asarray(boundaries).tolist()), mp.fsum(counts)
    return [(a, b, n / total) for (a, b), n in zip(pairwise(ends), counts, strict=True) if n]


def _limited_mean(boundaries: Any, counts: Any, limit: float) -> float:
    def in_group(a: Any, b: Any) -> Any:
        if limit <= a or limit >= b:
            return limit if limit <= a else (a + b) / 2
        return limit - (limit - a) ** 2 / (2 * (b - a))

    return float(mp.fsum(share * in_group(a, b) for a, b, share in _groups(boundaries, counts)))


@arbiter("actuar.var:grouped.data", "actuar.sd:grouped.data")
def _spread(call: Call) -> pd.Series:
    x, variances = call.arguments["x"], {}
    for name, counts in x.frequencies.items():
        groups, total = _groups(x.boundaries, counts), counts.sum()
        mean = mp.fsum(share * (a + b) / 2 for a, b, share in groups)
        squares = mp.fsum(share * ((a + b) / 2 - mean) ** 2 for a, b, share in groups)
        variances[name] = np.inf if mp.isinf(mean) else float(squares) * total / (total - 1)
    return pd.Series(variances) ** (1 if call.function.name == "actuar.var" else 0.5)


@arbiter("actuar.var", "actuar.sd")
def _as_in_base_r(call: Call) -> Any:
    base = FUNCTIONS[call.function.name.replace("actuar", "stats")]
    return call.finish(asked_of_r(to_request(Call(base, call.args, call.kwargs))))


@arbiter("actuar.Elev.__call__")
def _elev(call: Call) -> list[float]:
    curve, limits = call.arguments["self"], np.ravel(call.arguments["limit"]).tolist()
    if curve.shares is None:
        return [
            float(mp.fsum(np.minimum(curve.knots, limit))) / curve.knots.size for limit in limits
        ]
    return [_limited_mean(curve.knots, curve.shares, limit) for limit in limits]


@arbiter("actuar.grouped_data")
def _grouping(call: Call) -> dict[str, Any]:
    """Counts between given breaks; or the refusal of a meaningless table that R accepts."""
    given, options = call.arguments, call.function.signature.parameters
    vectors = {f"V{index}": vector for index, vector in enumerate(given["vectors"], start=1)}
    vectors |= {r_name(key): value for key, value in given.items() if key not in options}
    first, *others = vectors.values()
    is_table = others and not call.kwargs.keys() & {"breaks", "nclass", "group"}
    if is_table and ((np.diff(first) <= 0).any() or min(map(np.min, others)) < 0):
        raise Refusal("boundaries must increase and frequencies cannot be negative")
    if np.size(given["breaks"]) < 2:
        raise NoAnswer("no independent value is available")
    breaks, right = np.sort(given["breaks"]), given["right"]

    def counts(x: Array) -> list[int]:
        found = [
            np.sum((a < x) & (x <= b) if right else (a <= x) & (x < b)) for a, b in pairwise(breaks)
        ]
        found[0 if right else -1] += np.sum(x == breaks[0 if right else -1])
        return found

    frequencies = pd.DataFrame({name: counts(np.asarray(x)) for name, x in vectors.items()})
    return {"boundaries": breaks, "frequencies": frequencies, "label": "Group", "right": right}


@arbiter("actuar.mde")
def _distance(call: Call) -> Callable[[Array], float]:
    given = dict(call.arguments)
    x, function, measure, weights = map(given.pop, ("x", "fun", "measure", "weights"))
    names = [python_name(name) for name in dict(given.pop("start"))]
    lower, upper = given.pop("lower", -np.inf), given.pop("upper", np.inf)
    fixed = {key: value for key, value in given.items() if key not in ("method", "control")}
    usual, factor, is_cvm = 1.0, 1.0, "CvM".startswith(measure)
    if getattr(x, "r_class", "") != "grouped.data":
        points = np.unique(x)
        observed = np.searchsorted(np.sort(np.ravel(x)), points, side="right") / np.size(x)
    else:
        points, counts = x.boundaries, x.frequencies.iloc[:, 0].to_numpy()
        if is_cvm:
            observed = np.cumsum([0, *counts]) / counts.sum()
        elif "LAS".startswith(measure):
            observed = np.diff([_limited_mean(points, counts, limit) for limit in points.tolist()])
        else:
            observed, usual, factor = counts, 1 / counts, counts.sum()

    def distance(point: Array) -> float:
        if (point < lower).any() or (point > upper).any():
            return np.inf
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            values = function(points, **fixed, **dict(zip(names, point.tolist(), strict=True)))
        model = values if is_cvm else factor * np.diff(values)
        return float(
            np.sum(np.multiply(usual if weights is None else weights, (model - observed) ** 2))
        )

    return distance
