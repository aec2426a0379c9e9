"""Arbiters for the probabilities and measures of a copula."""

from collections.abc import Callable
from itertools import combinations
from typing import Any

import mpmath as mp
import numpy as np
import pandas as pd
from scipy.stats import rankdata

from pyactuar._core.types import Array
from pyactuar.compat._internal import Call
from pyactuar.validate._register import NoAnswer, Refusal, arbiter
from pyactuar.validate._subjects.copulas import exact_measures
from pyactuar.validate._subjects.copulas.exact_built import Built, model_of
from pyactuar.validate._subjects.copulas.exact_copula import RANGES, Model
from pyactuar.validate._subjects.copulas.exact_pairs import GENERATORS


def rows(values: Any, dim: int) -> Array:
    points = np.asarray(values, dtype=float)
    return points if points.ndim == 2 else points.reshape(-1, dim, order="F")


def _by_row(function: Callable[[list[Any]], Any], call: Call) -> Array:
    points = np.clip(rows(call.arguments["u"], call.arguments["copula"].dimension), 0, 1)
    return np.array(
        [np.nan if np.isnan(u).any() else float(function(list(map(mp.mpf, u)))) for u in points]
    )


@arbiter("copula.pCopula")
def _cdf(call: Call) -> Array:
    return _by_row(model_of(call.arguments["copula"]).cdf, call)


@arbiter("copula.rCopula")
def _draws(call: Call) -> Array:
    copula, count, rng = (
        call.arguments["copula"],
        int(call.arguments["n"]),
        np.random.default_rng(0),
    )
    if copula.flip is None and copula.family == "fgm":
        return _fgm_by_rejection(copula, count, rng)
    if copula.smoothing != "checkerboard" or copula.flip is not None:
        raise NoAnswer("this copula has no independent sampler")
    # A checkerboard is a mixture of cubes, one for each row, and is uniform in each.
    tops = rng.choice(rankdata(copula.X, copula.ties_method, axis=0), count)
    return rng.uniform(tops - 1, tops) / len(copula.X)


def _fgm_by_rejection(copula: Any, count: int, rng: np.random.Generator) -> Array:
    places, top = range(copula.dimension), 1 + abs(copula.parameters).sum()
    subsets = [at for k in places[1:] for at in combinations(places, k + 1)]
    u = rng.random((int(2 * top * count) + 200, copula.dimension))
    density = 1 + copula.parameters @ [(1 - 2 * u[:, at]).prod(axis=1) for at in subsets]
    return u[top * rng.random(len(u)) < density][:count]


@arbiter("copula.dCopula")
def _density(call: Call) -> Array:
    log_density = model_of(call.arguments["copula"]).log_density
    return _by_row(log_density if call.arguments["log"] else lambda u: mp.exp(log_density(u)), call)


@arbiter("copula.loglikCopula")
def _loglik(call: Call) -> float:
    param = call.arguments["param"]
    free = () if param is None else np.atleast_1d(param).tolist()
    return _by_row(model_of(call.arguments["copula"], free).log_density, call).sum()


@arbiter("copula.cCopula")
def _conditional(call: Call) -> Array:
    given, model = call.arguments, model_of(call.arguments["copula"])
    points = rows(given["u"], model.dim)
    if not ((points >= 0) & (points <= 1)).all():
        raise Refusal("u must lie in the unit cube")
    # Only the place where the search for a root begins; the root itself is bracketed afresh.
    hints = given["copula"].native.inverse_rosenblatt(points) if given["inverse"] else points
    result = []
    for point, hint in zip(points, hints, strict=True):
        u = list(map(mp.mpf, point))
        if given["inverse"]:
            values: list[Any] = []
            for level, near in zip(u, hint, strict=True):
                values.append(model.quantile(values, level, near))
        else:
            values = [model.conditional(u[: k + 1]) for k in range(model.dim)]
        result.append([float(mp.log(value) if given["log"] else value) for value in values])
    wanted = slice(None) if given["indices"] is None else np.atleast_1d(given["indices"]) - 1
    matrix = np.array(result)[:, wanted]
    return matrix[0] if given["drop"] and len(matrix) == 1 else matrix


def _by_pair(model: Model) -> list[tuple[Any, int]]:
    """Each dependence parameter, with the number of flipped coordinates in its pair."""
    thetas = model.parameters[: len(model.parameters) - (model.family == "t")] or (0,)
    flips = map(sum, combinations(model.flip or (0,) * model.dim, 2))
    return list(zip(thetas, flips, strict=False))


@arbiter("copula.tau", "copula.rho")
def _measure(call: Call) -> list[float]:
    model, name = model_of(call.arguments["copula"]), call.function.name[-3:]
    if model.family in ("tawn", "tev") and call.arguments["copula"].flip is None:
        return [exact_measures.measure(name, model.family, model.theta, model.df)]
    if isinstance(model, Built):
        return [model.measure(name)]
    return [
        (-1) ** flips * exact_measures.measure(name, model.family, theta, model.df)
        for theta, flips in _by_pair(model)
    ]


@arbiter("copula.iTau", "copula.iRho")
def _inverse_measure(call: Call) -> list[float]:
    copula, name = call.arguments["copula"], call.function.name[-3:].lower()
    copula = getattr(copula, "pair", copula)  # of a generator
    if copula.family not in RANGES:
        raise NoAnswer(f"a {copula.family}Copula has no measure to invert")
    sign = 1 if copula.flip is None else (-1) ** int(sum(copula.flip[:2]))
    values = sign * np.atleast_1d(call.arguments[name])
    if (abs(values) > 1).any():
        raise Refusal(f"{name} must lie in [-1, 1]")
    df = copula.parameters[-1] if copula.family in ("t", "tev") else np.inf
    return [exact_measures.inverse_measure(name, copula.family, value, df) for value in values]


@arbiter("copula.lambda_")
def _tails(call: Call) -> pd.Series:
    model = model_of(call.arguments["copula"])
    if isinstance(model, Built):
        return pd.Series(model.tails(), index=["lower", "upper"])
    found = [exact_measures.tails(model.family, t, model.df, flips) for t, flips in _by_pair(model)]
    return pd.Series(
        {
            f"{name}{k + 1 if len(found) > 1 else ''}": float(pair[side])
            for side, name in enumerate(("lower", "upper"))
            for k, pair in enumerate(found)
        }
    )


@arbiter("copula.psi", "copula.iPsi")
def _generator(call: Call) -> Array:
    model, inverse = model_of(call.arguments["copula"]), "s" in call.arguments
    if model.family not in GENERATORS or model.is_independent:
        raise NoAnswer("the copula has no textbook generator")
    function = GENERATORS[model.family][inverse]
    finish = mp.log if call.arguments.get("log") else mp.mpf
    with mp.workdps(400 + int(abs(model.theta))):
        evaluate = np.vectorize(lambda x: float(finish(function(mp.mpf(x), model.theta))))
        return evaluate(np.asarray(call.arguments["s" if inverse else "u"], dtype=float))


@arbiter("copula.normalCopula", "copula.tCopula")
def _positive_definite(call: Call) -> None:
    given = call.arguments
    parameters = tuple(map(mp.mpf, np.atleast_1d(given["param"]).tolist()))
    matrix = Model("normal", int(given["dim"]), parameters, given["dispstr"]).matrix()
    if min(mp.eigsy(mp.matrix(matrix), eigvals_only=True)) < 0:
        raise Refusal("the correlation matrix is not positive definite")
    raise NoAnswer("the correlation matrix is valid")
