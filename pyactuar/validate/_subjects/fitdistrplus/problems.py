"""The criterion behind a fit, stated afresh, and the examination of an estimate on it."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize

from pyactuar._core.types import Array
from pyactuar.compat._internal import Call, python_name
from pyactuar.compat.fitdistrplus._internal import Distr, find_function
from pyactuar.validate._subjects.fitdistrplus.families import distribution
from pyactuar.validate._subjects.fitting.exact_derivatives import expansion

BY_FORMULA = ("norm", "lnorm", "pois", "exp", "gamma", "nbinom", "geom", "beta", "unif", "logis")

_QUANTILE_METHODS = (
    *("inverted_cdf", "averaged_inverted_cdf", "closest_observation", "interpolated_inverted_cdf"),
    *("hazen", "weibull", "linear", "median_unbiased", "normal_unbiased"),
)
_DIVERGENCES = {
    "KL": lambda x, _: np.log(x),
    "J": lambda x, _: (1 - x) * np.log(x),
    "R": lambda x, a: x**a * np.sign(1 - a),
    "H": lambda x, a: -(abs(1 - x ** (1 / a)) ** a),
    "V": lambda x, a: -(abs(1 - x) ** a),
}


def distance(name: str, cdf: Array, sf: Array) -> float:
    """Luceño's formulas, from both tails at the sorted sample."""
    n = cdf.size
    i = np.arange(1, n + 1)
    odd = 2 * i - 1
    forms = {
        "KS": lambda: max(np.max(i / n - cdf), np.max(cdf - (i - 1) / n)),
        "CvM": lambda: 1 / (12 * n) + np.sum((cdf - odd / (2 * n)) ** 2),
        "AD": lambda: -n - np.mean(odd * (np.log(cdf) + np.log(sf[::-1]))),
        "ADR": lambda: n / 2 - 2 * np.sum(cdf) - np.mean(odd * np.log(sf[::-1])),
        "ADL": lambda: -1.5 * n + 2 * np.sum(cdf) - np.mean(odd * np.log(cdf)),
        "AD2R": lambda: 2 * np.sum(np.log(sf)) + np.mean(odd / sf[::-1]),
        "AD2L": lambda: 2 * np.sum(np.log(cdf)) + np.mean(odd / cdf),
    }
    return float(forms["AD2R"]() + forms["AD2L"]() if name == "AD2" else forms[name]())


def between(one: Any, lower: Array, upper: Array) -> Array:
    """P(lower < X <= upper), from the smaller tail."""
    beyond = one.tail(lower, True)
    from_above = beyond - one.tail(upper, True)
    return np.where(beyond < 0.5, from_above, one.tail(upper, False) - one.tail(lower, False))


@dataclass(frozen=True, eq=False)
class Problem:
    """``data`` is a sample, or has the two ends of each censored value as its columns."""

    method: str
    data: Array
    distr: Distr
    names: tuple[str, ...]
    fixed: Mapping[str, Any]
    options: Mapping[str, Any]

    @classmethod
    def of_call(cls, call: Call, names: Any) -> "Problem":
        given, function = call.arguments, call.function.name.partition(".")[2]
        method = given.get("method", "mle" if function == "fitdistcens" else function[:3])
        method = next(m for m in ("mle", "mme", "qme", "mge", "mse") if m.startswith(method))
        data, fixed = as_array(given.get("data", given.get("censdata"))), given.get("fix_arg")
        if callable(fixed):
            fixed = fixed(data if data.ndim == 1 else np.nanmean(data, axis=1))
        return cls._of(method, data, Distr.of(given["distr"]), names, fixed, given)

    @classmethod
    def of_fit(cls, fit: Any) -> "Problem":
        origin = fit._origin
        if origin and origin.function.name.startswith("fitdistrplus.fitdist"):
            data = origin.arguments.get("data", origin.arguments.get("censdata"))
        else:
            data = fit.data if hasattr(fit, "data") else fit.censdata
        options = {**(fit.dots or {}), "weights": fit.weights}
        names, distr = fit.estimate.index, fit._model.distr
        return cls._of(fit.method, as_array(data), distr, names, fit.fix_arg, options)

    @classmethod
    def _of(
        cls, method: str, data: Array, distr: Distr, names: Any, fixed: Any, options: Any
    ) -> "Problem":
        held = {python_name(k): v for k, v in dict({} if fixed is None else fixed).items()}
        options = {python_name(key): value for key, value in options.items() if value is not None}
        return cls(method, data, distr, tuple(map(python_name, names)), held, options)

    @property
    def by_formula(self) -> bool:
        return self.method == "mme" and self.distr.name in BY_FORMULA

    @cached_property
    def weights(self) -> Array:
        return np.resize(np.asarray(self.options.get("weights", 1), dtype=float), len(self.data))

    @cached_property
    def bounds(self) -> Array:
        ends = self.options.get("lower", -np.inf), self.options.get("upper", np.inf)
        listed = [list(end.values()) if isinstance(end, Mapping) else end for end in ends]
        return np.array([np.resize(np.asarray(end, float), len(self.names)) for end in listed])

    def at(self, point: Any) -> Any:
        params = dict(zip(self.names, np.asarray(point, dtype=float).tolist(), strict=True))
        return distribution(self.distr.name, self.distr.own, {**params, **self.fixed})

    def loglik(self, point: Array) -> float:
        one = self.at(point)
        if self.data.ndim == 1:
            return float(self.weights @ one.logpdf(self.data))
        lower, upper = np.where(np.isnan(self.data), [-np.inf, np.inf], self.data).T
        exact, terms = lower == upper, np.log(between(one, lower, upper))
        if exact.any():
            terms[exact] = one.logpdf(lower[exact])
        return float(self.weights @ terms)

    def criterion(self, point: Array) -> float:
        """What the method minimises; infinite where the parameters are impossible."""
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            try:
                value = self._criterion(point)
            except (ValueError, ArithmeticError):
                return np.inf
        return value if np.isfinite(value) else np.inf

    def _criterion(self, point: Array) -> float:
        if self.method == "mle":
            return -self.loglik(point)
        one, ordered = self.at(point), np.sort(self.data)
        if self.method == "mge":
            tails = one.tail(ordered, False), one.tail(ordered, True)
            return distance(self.options.get("gof", "CvM"), *tails)
        if self.method == "mse":
            lower, upper = np.r_[-np.inf, ordered], np.r_[ordered, np.inf]
            weights = self.weights[np.argsort(self.data, kind="stable")]
            phi = _DIVERGENCES[self.options.get("phidiv", "KL")]
            terms = phi(between(one, lower, upper), self.options.get("power_phidiv"))
            return -float(np.mean((np.r_[weights[0], weights] * terms)[lower < upper]))
        points, targets = self.targets
        if self.method == "qme":
            return float(np.sum((one.quantile(points) - targets) ** 2))
        moments = np.array([one.moment(order) for order in points.tolist()])
        return float(np.sum((moments - targets) ** 2))

    @cached_property
    def targets(self) -> tuple[Array, Array]:
        """The probabilities or orders to be matched, and the sample's values there."""
        x, weighted = self.data, "weights" in self.options
        if self.method == "qme":
            p = np.atleast_1d(np.asarray(self.options["probs"], dtype=float))
            how: Any = _QUANTILE_METHODS[6 if weighted else int(self.options.get("qtype", 7)) - 1]
            return p, np.quantile(np.repeat(x, self.weights.astype(int)), p, method=how)
        if self.by_formula:
            mean, count = np.average(x, weights=self.weights), len(self.names)
            variance = self.weights @ (x - mean) ** 2 / (self.weights.sum() - weighted)
            return np.arange(1.0, count + 1), np.array([mean, variance + mean**2])[:count]
        orders = np.atleast_1d(np.asarray(self.options["order"], dtype=float))
        memp, more = find_function("memp", self.options["memp"]), [self.weights] * weighted
        return orders, np.ravel([memp(x, order, *more) for order in orders.tolist()])

    def may_be_flat(self, point: Array) -> bool:
        """Whether the criterion is a largest gap, or made of the steps of a count's quantiles."""
        if self.method != "qme":
            return self.method == "mge" and self.options.get("gof") == "KS"
        return bool((self.at(point).quantile(np.array([0.123, 0.567, 0.891])) % 1 == 0).all())

    def rounding(self, value: float) -> float:
        """A difference in the criterion that means nothing."""
        if self.method in ("qme", "mme"):
            return 1e-9 * value + 1e-18 * float(np.sum(self.targets[1] ** 2))
        return 1e-9 * (abs(value) + (self.method != "mse"))

    def least_nearby(self, point: Array, steps: Array) -> float:
        """The least criterion that a simplex finds from this point, within the bounds."""

        def moved(move: Array) -> float:
            return min(self.criterion(np.clip(point + move * steps, *self.bounds)), 1e300)

        corners = np.eye(point.size + 1, point.size, -1)
        options = {"xatol": 1e-4, "fatol": np.inf, "maxfev": 100 * point.size}
        searches = (
            optimize.minimize(
                moved, corners[0], method="Nelder-Mead", options={**options, "initial_simplex": s}
            )
            for s in (0.1 * corners, -0.01 * corners)
        )
        return min(search.fun for search in searches)

    def flaw(self, point: Array, errors: Array | None = None) -> str:
        """Why this point, with these standard errors, is not the estimate; empty if it is."""
        if not ((point >= self.bounds[0]) & (point <= self.bounds[1])).all():
            return "the native estimate is outside the bounds"
        if not np.isfinite(value := self.criterion(point)):
            return "the criterion is not finite at the native estimate"
        if self.by_formula:
            return "" if value <= self.rounding(0) else "the moments do not match"
        regular = errors is not None and bool(np.isfinite(errors).all())
        steps = errors if errors is not None and regular else np.where(point, abs(point), 1) / 20
        # Where the likelihood only rises towards a limit, every search must stop somewhere.
        slack = (2e-6 if regular or errors is None else 1e-3) if self.method == "mle" else 0
        gain = value - self.least_nearby(point, steps)
        if gain > slack + 100 * self.rounding(value):
            return f"the native estimate is no optimum: the criterion can fall by {gain:.3g}"
        return ""

    def hessian(self, point: Array) -> Array:
        """The criterion's curvature; NaN on a bound or an edge of the possible values."""
        nudges = 1e-7 * np.diag(np.where(point, abs(point), 1))
        near = np.vstack([point + nudges, point - nudges])
        if (point == self.bounds).any() or np.inf in map(self.criterion, near):
            return np.full((point.size, point.size), np.nan)
        if self.method in ("qme", "mme"):
            bend = 1e-8 * float(np.sum(self.targets[1] ** 2))
        else:
            bend = 1e-4 if self.method != "mse" else 1e-6 * abs(self.criterion(point))
        with np.errstate(all="ignore"):
            return expansion(self.criterion, point, bend)[1]

    def covariance(self, point: Array) -> Array:
        hessian = self.hessian(point)
        if not np.isfinite(hessian).all() or (np.diag(hessian) <= 0).any():
            return np.full(hessian.shape, np.nan)
        sizes = np.outer(*[np.sqrt(np.diag(hessian))] * 2)
        if np.linalg.eigvalsh(hessian / sizes).min() < 1e-7:
            return np.full(hessian.shape, np.nan)
        return np.linalg.inv(hessian / sizes) / sizes


def as_array(data: Any) -> Array:
    if isinstance(data, Mapping) or (isinstance(data, pd.DataFrame) and data.shape[1] > 1):
        columns = [pd.Series(data[side]).astype("Float64") for side in ("left", "right")]
        ends = np.column_stack([column.to_numpy(float, na_value=np.nan) for column in columns])
        return np.where(np.isinf(ends), np.nan, ends)
    return np.asarray(data, dtype=float).ravel()
