"""The likelihoods of evd's fits to pairs, row by row, and what follows from them."""

from collections.abc import Callable
from typing import Any

import mpmath as mp
import numpy as np
import pandas as pd
from scipy import stats

from pyactuar.compat._internal import FUNCTIONS, Call
from pyactuar.validate._register import NoAnswer, arbiter, arbiter_for
from pyactuar.validate._subjects.extremes.arbiters_fits import LogLikelihood, design, log_base
from pyactuar.validate._subjects.extremes.arbiters_inference import accessor, climb, summit_of
from pyactuar.validate._subjects.joint_extremes import exact_models as exact
from pyactuar.validate._subjects.joint_extremes.rules_fits import PAIR_CLASSES, probed_rows

_MOST_ROWS = 3000
_Rows = Callable[[dict[str, Any], exact.TailFunction], Any]
# The ranges that are searched: an estimate at an end of one counts as on the boundary.
_RANGES = {"log": (1e-3, 1), "hr": (0, 1e3), "bilog": (1e-3, 1 - 1e-4), "ct": (1e-3, 1e3)}
_RANGES |= {
    "alog": _RANGES["log"],
    "neglog": _RANGES["hr"],
    "aneglog": _RANGES["hr"],
    "negbilog": _RANGES["ct"],
}


def _is_allowed(model: str, p: dict[str, Any]) -> bool:
    if model == "amix":
        a, b = p["alpha"], p["beta"]
        return min(a, a + 3 * b, 1 - a - b, 1 - a - 2 * b) >= -1e-15
    ranges = {
        name: (0, 1) if name.startswith("asy") else _RANGES[model]
        for name in exact.PARAMETERS[model]
    }
    return all(low <= p[name] <= high for name, (low, high) in ranges.items())


def _maxima(given: dict[str, Any], values: Any) -> tuple[list[str], _Rows]:
    table, every = given["x"], np.ones(len(values), bool)
    events = list(table.iloc[:, 2]) if np.shape(table)[1] == 3 else [None] * len(values)
    columns = [design(f"loc{j}", given[f"nsloc{j}"], every) for j in (1, 2)]

    def rows(p: dict[str, Any], tail: exact.TailFunction) -> Any:
        total = 0
        for i, (row, same) in enumerate(zip(values.tolist(), events, strict=True)):
            y = []
            for j in (j for j in (1, 2) if not np.isnan(row[j - 1])):
                loc = p[f"loc{j}"] + sum(p[name] * v[i] for name, v in columns[j - 1].items())
                base = log_base(row[j - 1], loc, p[f"scale{j}"], p[f"shape{j}"])
                total += (1 + p[f"shape{j}"]) * base - mp.log(p[f"scale{j}"])
                y.append(mp.exp(base))
            if len(y) < 2:
                total -= sum(y)
                continue
            height, in_x, in_y, twist = exact.slopes(tail, *y)
            parts = in_x * in_y + twist if pd.isna(same) else twist if same else in_x * in_y
            total += mp.log(parts) - height
        return total

    return [n for j in (1, 2) for n in (f"loc{j}", *columns[j - 1], f"scale{j}", f"shape{j}")], rows


def _exceedances(given: dict[str, Any], values: Any) -> tuple[list[str], _Rows]:
    limits, size = np.asarray(given["threshold"], dtype=float), len(values)
    above, is_poisson = values > limits, given["likelihood"].startswith("p")
    rates = [mp.mpf(int(count)) / (size + 1) for count in above.sum(axis=0)]
    ranks = stats.rankdata(np.where(np.isnan(values), limits, values), axis=0)
    edge = [-mp.log1p(-rate) for rate in rates]

    def rows(p: dict[str, Any], tail: exact.TailFunction) -> Any:
        total = -tail(*edge) * (1 if is_poisson else int((~above.any(axis=1)).sum()))
        for i in np.flatnonzero(above.any(axis=1)):
            y = list(edge)
            for j in (0, 1):
                scale, shape = p[f"scale{j + 1}"], p[f"shape{j + 1}"]
                if above[i, j]:
                    base = log_base(mp.mpf(values[i, j]), float(limits[j]), scale, shape)
                    y[j] = -mp.log1p(-rates[j] * mp.exp(base))
                    total += mp.log(rates[j] / scale) + (1 + shape) * base + y[j]
                elif is_poisson:  # its density is that on the unit Fréchet scale
                    y[j] = -mp.log(mp.mpf(ranks[i, j]) / (size + 1))
                    total += 2 * mp.log(y[j])
            height, in_x, in_y, twist = exact.slopes(tail, *y)
            parts = in_x * in_y + twist if above[i].all() else in_x if above[i, 0] else in_y
            total += mp.log(twist) if is_poisson else mp.log(parts) - height
        return total

    return ["scale1", "shape1", "scale2", "shape2"], rows


@arbiter("evd.fbvevd", "evd.fbvpot")
def pair_loglik(call: Call) -> LogLikelihood:
    given, model = call.arguments, exact.full_name(call.arguments["model"])
    values = np.asarray(pd.DataFrame(given["x"]).iloc[:, :2], dtype=float)
    if (values > given.get("threshold", -np.inf)).any(axis=1).sum() > _MOST_ROWS:
        raise NoAnswer(f"the arbiter takes at most {_MOST_ROWS:,} pairs")
    margins, rows = (_exceedances if "threshold" in given else _maxima)(given, values)
    common = {"loc": given.get("cloc", False)}
    common["scale"] = common["loc"] if given["cscale"] is None else given["cscale"]
    common["shape"] = common["scale"] if given["cshape"] is None else given["cshape"]
    tied = {
        name: name.replace("2", "1", 1)
        for name in margins
        if any(is_common and name.startswith(f"{kind}2") for kind, is_common in common.items())
    }
    if given["sym"]:
        tied |= {"ct": {"beta": "alpha"}}.get(
            model, {"asy2": "asy1"} if "log" in model and model[0] == "a" else {}
        )
    names = [name for name in (*margins, *exact.PARAMETERS[model]) if name not in tied]
    fixed = {name: exact.number(given[name]) for name in names if name in given}

    def loglik(estimates: list[Any]) -> Any:
        p = fixed | dict(zip((name for name in names if name not in fixed), estimates, strict=True))
        p |= {name: p[source] for name, source in tied.items()}
        if not _is_allowed(model, p):
            raise ValueError("impossible parameters")
        return rows(p, exact.pair_function(model, {k: p[k] for k in exact.PARAMETERS[model]}))

    return loglik


arbiter(*(f"stats.{n}:{c}" for n in ("vcov", "logLik", "AIC", "confint") for c in PAIR_CLASSES))(
    accessor
)


@arbiter("evd.evind_test")
def independence_test(call: Call) -> dict[str, Any]:
    given = call.arguments
    full = summit_of(Call(FUNCTIONS["evd.fbvevd"], (given["x"],), {}).run_native())
    held = summit_of(Call(FUNCTIONS["evd.fbvevd"], (given["x"],), {"dep": 1}).run_native())
    if given["method"].startswith("r"):
        statistic = 4 * (full.loglik - held.loglik)
    else:
        rows = pd.DataFrame(given["x"]).iloc[:, :2].dropna().to_numpy(float).tolist()
        margins = held.estimate.reshape(2, 3).tolist()
        score = mp.fsum(
            _score(*(exact.exponential(x, *m) for x, m in zip(row, margins, strict=True)))
            for row in rows
        )
        statistic = float(score / mp.sqrt(len(rows) * mp.log(len(rows)) / 2))
    return {
        "value": np.array([statistic, *(full.estimate if given["verbose"] else full.estimate[-1:])])
    }


def _score(x: Any, y: Any) -> Any:
    """The slope of the logistic log-density in dep, just short of independence."""
    step = mp.mpf("1e-14")
    height, in_x, in_y, twist = exact.slopes(exact.pair_function("log", {"dep": 1 - step}), x, y)
    return (height - x - y - mp.log(in_x * in_y + twist)) / step


@arbiter("evd.profile2d")
def joint_profile_gaps(call: Call) -> dict[str, Any]:
    """How far the native deviances are from those of the independent likelihood."""
    fit, found = call.arguments["fitted"], call.run_native()
    loglik, names = arbiter_for(fit._origin)(fit._origin), list(fit.estimate.index)
    others = [name for name in names if name not in found.grids]
    errors = pd.Series(np.sqrt(np.diag(fit._solution.covariance)), names)[others]
    gaps = []
    for _, row in probed_rows(found).iterrows():

        def held(free: list[Any], row: Any = row) -> Any:
            values = {name: mp.mpf(row[name]) for name in names} | dict(
                zip(others, free, strict=True)
            )
            return loglik(list(values.values()))

        gaps.append(row["deviance"] + 2 * climb(held, row[others], errors).loglik)
    # Negative, so that it adds to the native view's own gap and can never match it.
    return {"value": -np.abs(gaps).max()}
