"""The fields of an evd fit that follow from its estimate and its call."""

from typing import Any

import numpy as np
import pandas as pd

from pyactuar.compat._internal import Call


def implied_fields(fit: Any, call: Call) -> dict[str, tuple[Any, Any]]:
    """By name, what the fit reports and what it should."""
    given = call.arguments
    data = np.asarray(given["x"], dtype=float).ravel()
    fixed = {name: given.get(name, 0.0) for name in getattr(fit.fixed, "index", ())}
    param = {**fit.estimate.to_dict(), **fixed}
    implied: dict[str, Any] = {"param": pd.Series(param), "data": data}
    if fixed:
        implied["fixed"] = pd.Series(fixed, dtype=float)
    if fit.corr is not None:
        implied["corr"] = fit.var_cov / np.outer(*[np.asarray(fit.std_err)] * 2)
    if call.function.name == "evd.fpot":
        implied |= _of_peaks(data, param, given)
    else:
        known = ~np.isnan(data)
        implied |= {"data": data[known], "n": known.sum()}
        for name in ("nsloc", "nsloc1", "nsloc2"):
            if given.get(name) is not None:
                implied[name] = _columns(given[name])[known]
        if hasattr(fit, "tdata"):
            implied |= _of_maxima(implied, param, given["prob"])
    reported = {name: getattr(fit, name) for name in implied}
    reported |= {name: _columns(reported[name]) for name in implied if name.startswith("nsloc")}
    # A location is a difference of numbers of the data's size, or of the estimated quantile's.
    shifts = dict.fromkeys(("loc", "tdata"), 1e-3 * np.nanmax(abs(data)))
    shifts["loc"] += 1e-5 * abs(param.get("quantile", 0))
    return {
        name: (reported[name] + shifts[name], value + shifts[name])
        if name in shifts
        else (reported[name], value)
        for name, value in implied.items()
    }


def _of_peaks(data: Any, param: dict[str, float], given: dict[str, Any]) -> dict[str, Any]:
    threshold = float(np.ravel(given["threshold"])[0])
    peaks = data[data > threshold]
    count, npp = peaks.size, given["npp"] or data.size
    implied = {name: given[name] for name in ("mper", "cmax", "ulow", "rlow")} | {"extind": None}
    if given["cmax"]:
        from pyactuar.validate._subjects.extremes.arbiters_fits import cluster_members

        members = cluster_members(data, threshold, given["r"], given["ulow"], given["rlow"])
        peaks = np.array([data[positions].max() for positions in members])
        implied |= {"r": given["r"], "extind": peaks.size / count}
    if "rlevel" in param:
        rarity = np.log(given["mper"] * peaks.size * npp / data.size)
        scale = (param["rlevel"] - threshold) / _standard_quantile(rarity, param["shape"])
    else:
        scale = param["scale"] + param["shape"] * (threshold - param.get("loc", threshold))
    counts = {"nat": count, "nhigh": peaks.size, "pat": count / data.size, "npp": npp}
    return implied | counts | {"threshold": threshold, "exceedances": peaks, "scale": scale}


def _of_maxima(implied: dict[str, Any], param: dict[str, float], prob: Any) -> dict[str, Any]:
    slopes = [value for name, value in param.items() if name.startswith("loc") and name != "loc"]
    trend = implied["nsloc"] @ slopes if slopes else 0.0
    if prob is None:
        loc = param["loc"]
    else:
        with np.errstate(divide="ignore"):
            rarity = -np.log(-np.log1p(-prob))
        loc = param["quantile"] - param["scale"] * _standard_quantile(rarity, param.get("shape", 0))
    return {"prob": prob, "loc": loc, "tdata": implied["data"] - trend}


def _standard_quantile(rarity: float, shape: float) -> float:
    return np.expm1(shape * rarity) / shape if shape else rarity


def _columns(table: Any) -> Any:
    return pd.DataFrame(table).to_numpy(dtype=float)
