"""Arbiters for tests."""

from dataclasses import replace
from math import comb
from typing import Any

import mpmath as mp
import numpy as np
import pandas as pd
from scipy.stats import rankdata

from pyactuar._core.types import Array
from pyactuar.compat._internal import Call
from pyactuar.validate._register import NoAnswer, arbiter
from pyactuar.validate._subjects.copulas.arbiters_fits import (
    CopulaLikelihood,
    by_inversion,
    verified,
)
from pyactuar.validate._subjects.copulas.exact_built import model_of
from pyactuar.validate._subjects.copulas.exact_measures import pickands_of

_REPLICATES = 20_000


@arbiter("copula.gofCopula")
def _test(call: Call) -> dict[str, Any]:
    """The statistic at an estimate that is shown to be right, and a multiplier test's p-value."""
    given, estimate = call.arguments, call.run_native().parameter
    if (flip := given["copula"].flip) is not None:  # R tests the plain family on reflected data
        x = np.asarray(given["x"], dtype=float) * np.where(flip, -1, 1)
        given = given | {"x": x, "copula": replace(given["copula"], flip=None)}
    if given["test_method"] != "family" or given["ties"] is False or estimate.size != 1:
        raise NoAnswer("only the test of a one-parameter family is settled")
    copula, name = given["copula"], given["method"]
    estimate, effects, u = _fitted(given, given["estim_method"], estimate)
    if np.isnan(estimate).any():
        return {"statistic": np.nan, "parameter": estimate}
    points, model = [list(map(mp.mpf, row)) for row in u], model_of(copula, estimate.tolist())
    if name in ("SnB", "SnC"):
        e = [[float(model.conditional(row[: k + 1])) for k in range(model.dim)] for row in points]
        return {"statistic": _from_independence(np.array(e), name), "parameter": estimate}
    cdf = np.array([float(model.cdf(row)) for row in points])
    weights = 1 / (cdf * (1 - cdf)) if name == "Rn" else np.ones(len(u))
    found = {"statistic": weights @ (_empirical(u, u) - cdf) ** 2, "parameter": estimate}
    if given["simulation"] == "mult" and np.isfinite(effects).all():
        moved = model_of(copula, [estimate[0] + 1e-6])
        slopes = (np.array([float(moved.cdf(row)) for row in points]) - cdf) / 1e-6
        found["p_value"] = _multiplier_p_value(
            u, np.outer(slopes, effects), weights, found["statistic"]
        )
    return found


def _fitted(given: Any, method: str, estimate: Array) -> tuple[Array, Array, Array]:
    """The estimate, or NaN unless it is right; each row's effect on it; the ranks to measure."""
    data = np.asarray(given["x"], dtype=float)
    fitted, u = (
        rankdata(data, given[ties], axis=0) / (len(data) + 1)
        for ties in ("fit_ties_meth", "ties_method")
    )
    if method in ("itau", "irho"):
        return *by_inversion(given["copula"], fitted, method[1:]), u
    loglik = CopulaLikelihood(given["copula"], fitted, True)
    if np.isnan(verified(loglik, estimate, np.full(estimate.size, np.nan))):
        return np.nan * estimate, np.empty(0), u
    is_needed = given.get("simulation") == "mult"
    return estimate, loglik.effects(estimate)[0] if is_needed else np.empty(0), u


@arbiter("copula.gofEVCopula")
def _pickands_test(call: Call) -> dict[str, Any]:
    given, ours = call.arguments, call.run_native()
    copula, t = given["copula"], np.arange(1, given["m"]) / given["m"]
    if copula.parts or list(copula.free.index) != copula.param_names[:1]:
        raise NoAnswer("only the test of a one-parameter family is settled")
    estimate, _, u = _fitted(given, given["method"], ours.parameter.to_numpy()[:1])
    x, y = -np.log(u.T)
    least = np.minimum(x / (1 - t[:, None]), y / t[:, None])
    if given["estimator"].startswith("C"):
        seen = np.exp(np.log(x).mean() - np.log(least).mean(axis=1))
    else:
        seen = 1 / (least.mean(axis=1) - x.mean() + 1)
    gaps = seen - pickands_of(copula.family, t, estimate[0], copula.parameters[-1])
    return {
        "statistic": pd.Series({"statistic": len(u) * (gaps @ gaps) / given["m"]}),
        "parameter": pd.Series([*estimate, *copula.parameters[1:]], ours.parameter.index),
        "method": ours.method,
    }


@arbiter("copula.evTestK")
def _moments(call: Call) -> dict[str, float]:
    """The departure and its unbiased variance, from the term of every triple of rows."""
    x, method = np.asarray(call.arguments["x"], dtype=float), call.arguments["method"]
    if (n := len(x)) > 1500 or method.startswith("j"):
        raise NoAnswer("only the variances from moments, of up to 1,500 rows, are settled")
    over = ((x <= x[:, None]).all(axis=2) & ~np.eye(n, dtype=bool)).astype(np.int8)
    links, by_pair, squares = over + over.T, np.zeros((n, n)), 0.0
    for i in range(n):
        tops = over[i] * over[i, :, None] + over[:, i, None] * over + over[:, i] * over.T
        thirds = 4 * (links + links[i] + links[i, :, None]) - 9 * tops - 3
        thirds[i], thirds[:, i] = 0, 0
        np.fill_diagonal(thirds, 0)
        by_pair[i] = thirds.sum(axis=1) / 3
        squares += float(np.square(thirds, dtype=np.int16).sum()) / 54
    total, by_row = by_pair.sum() / 6, by_pair.sum(axis=1) / 2
    share_two = (by_pair**2).sum() / 2 - 3 * squares
    share_one = by_row @ by_row - 2 * share_two - 3 * squares
    mean = total / comb(n, 3)
    apart = (total**2 - share_one - share_two - squares) / comb(n, 3) / comb(n - 3, 3)
    asymptotic = 9 * (share_one / comb(n, 3) / (3 * comb(n - 3, 2)) - apart)
    variance = asymptotic if method.startswith("a") else n * (mean**2 - apart)
    return {"departure": float(mean), "variance": float(variance)}


def _empirical(sample: Array, points: Array) -> Array:
    return (sample <= points[:, None]).all(axis=2).mean(axis=1)


def _from_independence(e: Array, name: str) -> float:
    size, dim = e.shape
    if name == "SnC":
        return ((_empirical(e, e) - e.prod(axis=1)) ** 2).sum()
    overlaps = (1 - np.maximum(e, e[:, None])).prod(axis=2).sum()
    return size / 3**dim - (1 - e**2).prod(axis=1).sum() / 2 ** (dim - 1) + overlaps / size


def _multiplier_p_value(
    u: Array, through_estimate: Array, weights: Array, observed: float
) -> float:
    """A replicate is a quadratic form in normal multipliers: a weighted sum of chi-squares."""
    size, dim = u.shape
    below = u <= u[:, None]
    terms: Any = below.all(axis=2) - through_estimate
    for j, step in enumerate(np.eye(dim) / np.sqrt(size)):
        slope = (_empirical(u, u + step) - _empirical(u, u - step)) / (2 * step[j])
        terms -= np.minimum(slope, 1)[:, None] * below[:, :, j]
    terms = np.sqrt(weights)[:, None] * (terms - terms.mean(axis=1, keepdims=True)) / size
    scales = np.linalg.svd(terms, compute_uv=False) ** 2
    leading = scales[:100]
    draws = np.random.default_rng(0).chisquare(1, (_REPLICATES, leading.size)) @ leading
    return (draws + scales[100:].sum() >= observed).mean()
