"""R's arguments for an estimate, checked and turned into a model, a criterion and bounds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pyactuar._core.arguments import (
    POSITIVE,
    PROBABILITY,
    REAL,
    as_floats,
    as_sample,
    choose,
    require,
)
from pyactuar._core.types import Array
from pyactuar._numerics.maximise import Params
from pyactuar.compat._conventions import match_arg, refuse, warn
from pyactuar.compat._declare import python_name
from pyactuar.compat._optim import start_values, take_bounds
from pyactuar.compat._scope import Function, find_function
from pyactuar.compat.fitdistrplus import _criteria
from pyactuar.compat.fitdistrplus._model import Distr, Model, takes
from pyactuar.fitting import Losses
from pyactuar.fitting._internal import QUANTILE_TYPES
from pyactuar.fitting.criteria._internal import DISTANCES, DIVERGENCES, divergence_power

METHODS = ("mle", "mme", "qme", "mge", "mse")

# These trace or steer R's search, and the native search runs to the optimum without them.
_UNUSED = ("silent", "gradient", "checkstartfix", "hessian", "calcvcov")
_UNUSED_CONTROLS = ("trace", "REPORT", "alpha", "beta", "gamma", "temp", "tmax", "type")
# R's default parameters, where they are not those of the native family.
_DEFAULTS = dict.fromkeys(("trgamma", "invtrgamma"), ("shape1", "shape2", "rate"))


@dataclass(frozen=True, eq=False)
class Task:
    """``sample`` is the values or, if they are censored, the numbers of the rows."""

    model: Model
    criterion: _criteria.Criterion | None
    sample: Array
    weights: Array | None = None
    start: Params = field(default_factory=dict)
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    custom_optim: Function | None = None
    custom_arguments: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def losses(self) -> Losses:
        if not isinstance(self.criterion, _criteria.CensoredLikelihood):
            return Losses(self.sample, weights=self.weights)
        rows = self.sample.astype(int)
        return Losses(self.criterion.lower[rows], self.criterion.upper[rows], self.weights)

    def loglik(self, params: Params) -> float:
        likelihood = self.criterion
        if not isinstance(likelihood, _criteria.CensoredLikelihood):
            likelihood = _criteria.Likelihood(self.weights)
        with np.errstate(all="ignore"):
            return -float(likelihood.value(self.model.at(params), likelihood.reduce(self.sample)))


def is_censored(data: Any) -> bool:
    return isinstance(data, Mapping) or (isinstance(data, pd.DataFrame) and data.shape[1] > 1)


def censored_frame(data: Any) -> pd.DataFrame:
    """The columns ``left`` and ``right``, in which a missing or infinite end is an open one."""
    if not is_censored(data) or not {"left", "right"} <= set(data):
        raise ValueError("censdata must be a data frame with two columns named left and right")
    frame = pd.DataFrame({side: as_floats(side, data[side]) for side in ("left", "right")})
    lower, upper = interval_ends(frame)
    require("left", lower, (lower <= upper) & (lower < np.inf), "finite and at most right")
    require("right", upper, np.isfinite(lower) | np.isfinite(upper), "known where left is missing")
    return frame


def interval_ends(frame: pd.DataFrame) -> tuple[Array, Array]:
    left, right = frame["left"].to_numpy(float), frame["right"].to_numpy(float)
    return np.where(np.isnan(left), -np.inf, left), np.where(np.isnan(right), np.inf, right)


def pose(method: str, data: Any, distr: Any, start: Any, fix_arg: Any, given: Any) -> Task:
    """The task that these arguments of R's describe."""
    dots = {python_name(name): value for name, value in given.items() if value is not None}
    distr = Distr.of(distr)
    criterion: _criteria.Criterion | None
    if is_censored(data):
        if method != "mle":
            raise ValueError(f"censored data can be fitted by 'mle' only; got {method!r}")
        lower, upper = interval_ends(censored_frame(data))
        sample = as_sample("censdata", np.arange(lower.size), min_size=2)
        weights = _weights(dots.pop("weights", None), sample.size)
        criterion = _criteria.CensoredLikelihood(lower, upper, weights)
        shown = np.nanmean(np.where(np.isfinite([lower, upper]), [lower, upper], np.nan), axis=0)
    else:
        shown = sample = as_sample("data", data, min_size=2)
        weights = _weights(dots.pop("weights", None), sample.size)
        criterion = _criterion(method, distr, sample, weights, dots)
    fixed = _named_list("fix_arg", fix_arg(shown) if callable(fix_arg) else fix_arg)
    if criterion is None:
        if fixed:
            raise ValueError(f"fix_arg cannot be used with the closed formula for {distr.name!r}")
        start = None
    start = start(shown) if callable(start) else start
    values = {} if start is None else start_values(_named_list("start", start))
    if shared := values.keys() & set(map(python_name, fixed)):
        raise ValueError(f"{min(shared)} cannot be both in start and in fix_arg")
    model = Model.of(distr, list(values) or _default_parameters(distr, fixed), fixed)
    if criterion and not model.family:
        model.function(criterion.needs)
    if isinstance(criterion, _criteria.Matching) and criterion.points.size != len(model.free):
        raise ValueError(
            f"{'probs' if method == 'qme' else 'order'} must have one value for each of "
            f"{', '.join(model.free)}; got {criterion.points.size}"
        )
    custom = dots.pop("custom_optim", None)
    optim_method = dots.pop("optim_method", "default")
    dots = {name: value for name, value in dots.items() if name not in _UNUSED}
    if custom is not None and criterion is not None:
        custom = find_function("custom_optim", custom)
        dots = {name: value for name, value in dots.items() if name not in ("lower", "upper")}
        return Task(model, criterion, sample, weights, values, {}, custom, dots)
    control = {k: v for k, v in dots.pop("control", {}).items() if k not in _UNUSED_CONTROLS}
    if control.get("fnscale", 1) > 0:
        control.pop("fnscale", None)
    dots |= {"control": control, "method": None if optim_method == "default" else optim_method}
    bounds = take_bounds(f"{method}dist", list(model.free), dots)
    if dots:
        raise TypeError(f"the method {method!r} got an unexpected argument {min(dots)!r}")
    return Task(model, criterion, sample, weights, values, bounds)


def _criterion(
    method: str, distr: Distr, sample: Array, weights: Array | None, dots: dict[str, Any]
) -> _criteria.Criterion | None:
    """The criterion, which takes its arguments out of ``dots``; None for a closed formula."""

    def required(name: str) -> Any:
        if name not in dots:
            raise ValueError(f"the method {method!r} needs {name} for {distr.name!r}")
        return dots.pop(name)

    match method:
        case "mle":
            return _criteria.Likelihood(weights)
        case "mge":
            refuse("mgedist", weights=weights)
            return _criteria.Distance(choose("gof", dots.pop("gof", "CvM"), DISTANCES))
        case "mse":
            phidiv = match_arg("phidiv", dots.pop("phidiv", "KL"), DIVERGENCES)
            power = divergence_power("power_phidiv", phidiv, dots.pop("power_phidiv", None))
            if ties := sample.size - np.unique(sample).size:
                warn(f"maximum spacing counts tied values once, and leaves out {ties} of the data")
            ordered = None if weights is None else weights[np.argsort(sample, kind="stable")]
            return _criteria.Spacing(phidiv, power, ordered)
        case "qme":
            qtype = int(QUANTILE_TYPES.scalar("qtype", dots.pop("qtype", 7)))
            probs = as_sample("probs", required("probs"), PROBABILITY)
            return _criteria.Quantiles(probs, qtype, weights)
    if distr.name in _criteria.CLOSED_MOMENTS:
        for name in ("order", "memp"):
            dots.pop(name, None)
        return None
    order = as_sample("order", required("order"), REAL)
    return _criteria.Moments(order, find_function("memp", required("memp")), weights)


def _weights(weights: Any, size: int) -> Array | None:
    if weights is None:
        return None
    values = as_sample("weights", weights, POSITIVE)
    if values.size != size:
        raise ValueError(f"weights must have one value for each of {size} rows; got {values.size}")
    return values


def _named_list(name: str, given: Any) -> dict[str, Any]:
    if given is None:
        return {}
    if not hasattr(given, "items"):
        raise ValueError(f"{name} must be a dict, or a function that returns one; got {given!r}")
    return dict(given.items())


def _default_parameters(distr: Distr, fixed: Mapping[str, Any]) -> list[str]:
    held = [python_name(name) for name in fixed]
    if distr.function("d") is None:
        distr.needed("d")
    family = distr.family(held) or Distr(distr.name, {}).family(held)
    usual = list(_DEFAULTS.get(distr.name) or (family._parameters() if family else []))
    if "loc" in held and distr.name == "gumbel":
        usual = ["scale"]
    if "dispersion" in held:
        held.append("shape")
    if {"rate", "scale"} & set(held):
        held += ["rate", "scale"]
    if not usual or not takes(distr.function("d", usual), usual):
        raise ValueError(f"start must be a dict of starting values for {distr.name!r}; got None")
    if not (free := [name for name in usual if name not in held]):
        raise ValueError(f"fix_arg holds every parameter of {distr.name!r}: none is left to fit")
    return free
