"""Arbiters for fitted copulas."""

from dataclasses import dataclass
from itertools import combinations
from typing import Any

import mpmath as mp
import numpy as np
import pandas as pd

from pyactuar._core.types import Array
from pyactuar.compat._internal import Call
from pyactuar.validate._likelihood import examine, examine_fit, kind_of_maximum
from pyactuar.validate._register import NoAnswer, Refusal, arbiter, arbiter_for
from pyactuar.validate._subjects.copulas.exact_built import BUILT, model_of
from pyactuar.validate._subjects.copulas.exact_copula import RANGES
from pyactuar.validate._subjects.copulas.exact_measures import inverse_measure, measure
from pyactuar.validate._subjects.copulas.rules import has_variance, readers
from pyactuar.validate._tolerance import yardstick

_STEP = mp.mpf("1e-9")


@dataclass(frozen=True)
class CopulaLikelihood:
    """The log-likelihood of a copula's free parameters."""

    copula: Any
    u: Array
    ranked: bool

    def __call__(self, free: list[Any]) -> Any:
        if self.copula.family in BUILT:
            try:
                return mp.fsum(self._terms(free))
            except Refusal:
                return mp.ninf
        low, high = RANGES[self.copula.family]
        return mp.fsum(self._terms(free)) if low <= free[0] <= high else mp.ninf

    def _terms(self, free: list[Any], column: int = 0, step: Any = 0) -> Array:
        model = model_of(self.copula, free)
        points = [[mp.mpf(p) + step * (j == column) for j, p in enumerate(row)] for row in self.u]
        return np.array([model.log_density(point) for point in points])

    def covariance(self, estimate: Array) -> Array:
        """The inverse of the information; for ranks, the sandwich with its term for each margin."""
        if not self.ranked:
            return inverse_information(self, estimate)
        effects, result = self.effects(estimate), np.full((estimate.size, estimate.size), np.nan)
        result[: len(effects), : len(effects)] = np.cov(effects) / len(self.u)
        return result

    def effects(self, estimate: Array) -> Array:
        """Each row's influence on each parameter but df."""
        free, size = list(map(mp.mpf, estimate)), len(self.u)
        centre = self._terms(free)
        count = len(free) - (self.copula.family == "t" and not self.copula.df_fixed)
        moved = ([x + _STEP * (j == k) for j, x in enumerate(free)] for k in range(count))
        scores = np.array([(self._terms(x) - centre) / _STEP for x in moved], dtype=float).T
        total = scores.copy()
        signs = np.where(False if self.copula.flip is None else self.copula.flip, -1, 1)
        for j, (column, sign) in enumerate(
            zip(self.u.T, np.resize(signs, self.u.shape[1]), strict=True)
        ):
            slopes = ((self._terms(free, j, _STEP * int(sign)) - centre) / _STEP).astype(float)
            total -= (sign * column[:, None] < sign * column) @ (scores * slopes[:, None]) / size
        return np.linalg.solve(scores.T @ scores / size, total.T)


def inverse_information(loglik: Any, estimate: Array) -> Array:
    point, size = list(map(mp.mpf, estimate)), estimate.size
    steps = [mp.mpf("1e-7") * (abs(x) or 1) for x in point]

    def at(*moves: Any) -> Any:
        return loglik([x + steps[k] * moves.count(k) for k, x in enumerate(point)])

    centre, single, information = at(), [at(k) for k in range(size)], np.empty((size, size))
    for i, j in zip(*np.triu_indices(size), strict=True):
        bend = (at(i, j) - single[i] - single[j] + centre) / (steps[i] * steps[j])
        information[i, j] = information[j, i] = float(-bend)
    return np.linalg.inv(information)


def by_inversion(copula: Any, data: Array, name: str) -> tuple[Array, Array]:
    """The mean of the pairs' estimates, and each row's influence on it."""
    if copula.family not in RANGES or (copula.dimension > 2 and copula.dispstr not in (None, "ex")):
        raise NoAnswer("inversion is settled only for a family with one parameter")
    if copula.flip is not None:
        data = np.where(copula.flip, -data, data)
    pairs = combinations(range(copula.dimension), 2)
    estimates, effects = zip(*(_of_pair(copula, data[:, at], name) for at in pairs), strict=True)
    return np.mean(estimates, axis=0), np.mean(effects, axis=0)


def _of_pair(copula: Any, data: Array, name: str) -> tuple[Array, Array]:
    """By counting over all pairs of rows."""
    size, df = len(data), copula.parameters[-1] if copula.family in ("t", "tev") else np.inf
    a, b = (np.sign(column[:, None] - column) for column in data.T)
    u, v = (0.5 + signs.sum(axis=1) / (2 * size + 2) for signs in (a, b))
    if name == "tau":
        value = (a * b).sum() / np.sqrt((a * a).sum() * (b * b).sum())
        terms = 4 * (2 * ((a >= 0) & (b >= 0)).mean(axis=1) - u - v)
    else:
        value = np.corrcoef(u, v)[0, 1]
        above_a, above_b = ((1 - signs - np.eye(size)) / 2 for signs in (a, b))
        terms = 12 * (u * v + (above_a @ v + above_b @ u) / size)
    theta = inverse_measure(name, copula.family, value, df)
    if np.isinf(theta):
        raise Refusal("the data are perfectly dependent")
    if theta in RANGES[copula.family]:
        return np.array([theta]), np.full(size, np.nan)
    step = 1e-4 * min(1 + abs(theta), *(abs(theta - float(end)) for end in RANGES[copula.family]))
    down, up = (measure(name, copula.family, theta + move, df) for move in (-step, step))
    return np.array([theta]), terms * 2 * step / (up - down)


@arbiter("copula.fitCopula")
def _fit(call: Call) -> Any:
    given = call.arguments
    data, method = np.asarray(given["data"], dtype=float), given["method"]
    if method in ("itau", "irho"):
        estimate, effects = by_inversion(given["copula"], data, method[1:])
        return {
            "estimate": estimate,
            "std_err": effects.std(ddof=1, keepdims=True) / len(data) ** 0.5,
        }
    if not ((data > 0) & (data < 1)).all():
        raise Refusal("the data are not inside the unit cube")
    if method not in ("mpl", "ml"):
        raise NoAnswer(f"the method {method} has no independent route")
    return CopulaLikelihood(given["copula"], data, method == "mpl")


def verified(loglik: Any, estimate: Array, scales: Array) -> float:
    """The log-likelihood at an estimate, or NaN unless it is a maximum."""
    found = examine(loglik, estimate, yardstick({"estimate": estimate, "std_err": scales}))
    is_maximum = (
        found.distance_to_maximum < 0.002 or kind_of_maximum(loglik, estimate, found) == "edge"
    )
    return found.loglik if is_maximum else np.nan


@arbiter(*readers("coef", "vcov", "logLik", "AIC", "BIC", "confint"))
def _reading_a_fit(call: Call) -> Any:
    """What the generic should return, once the fit behind it is shown to be right."""
    fit, generic = call.arguments["object"], call.function.name.split(".")[1]
    truth = arbiter_for(fit._origin)(fit._origin)
    names, estimate = fit.estimate.index, fit.estimate.to_numpy()
    if isinstance(truth, dict):
        estimate, covariance, loglik = truth["estimate"], np.diag(truth["std_err"] ** 2), np.nan
    else:
        found = examine_fit(fit._origin, truth, estimate, np.sqrt(np.diag(fit.var_est)))
        loglik, covariance = found.loglik, np.full((estimate.size, estimate.size), np.nan)
        needs_errors = generic in ("vcov", "confint") or call.arguments.get("SE")
        if needs_errors and np.isfinite(found.std_err).all() and has_variance(fit._origin):
            covariance = truth.covariance(estimate)
    if generic == "vcov":
        return pd.DataFrame(covariance, index=names, columns=names)
    if generic == "coef":
        table = {"Estimate": estimate, "Std. Error": np.sqrt(np.diag(covariance))}
        frame = pd.DataFrame(table, index=names)
        return frame if call.arguments.get("SE") else frame["Estimate"]
    if generic == "confint":
        z = float(mp.sqrt(2) * mp.erfinv(call.arguments["level"]))
        ends = estimate[:, None] + np.outer(np.sqrt(np.diag(covariance)), [-z, z])
        labels = fit._r_confint(call.arguments["parm"], call.arguments["level"])
        return pd.DataFrame(ends, index=names, columns=labels.columns).loc[labels.index]
    penalty = call.arguments.get("k", np.log(fit.nsample))
    return loglik if generic == "logLik" else penalty * estimate.size - 2 * loglik
