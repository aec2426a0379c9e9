"""The fits that fitdistrplus returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from pyactuar._core.arguments import PROBABILITY, as_sample
from pyactuar._core.lazy import later
from pyactuar._core.types import Array
from pyactuar._numerics.maximise import Params
from pyactuar.compat._components import Components
from pyactuar.compat._declare import without_keyword_mark
from pyactuar.compat._named import NamedVector, named_vector
from pyactuar.compat._scope import Function
from pyactuar.compat.fitdistrplus._model import Distr, Model
from pyactuar.compat.stats._samples._models import LikelihoodMethods

DECILES = tuple(0.1 + 0.1 * step for step in range(9))

_METHOD_WORDS = {
    "mle": "maximum likelihood",
    "mme": "matching moments",
    "qme": "matching quantiles",
    "mge": "maximum goodness-of-fit",
    "mse": "maximum spacing",
}


def named(values: Mapping[str, Any]) -> pd.Series:
    given = dict(values)
    return named_vector(np.array([*given.values()], float), map(without_keyword_mark, given))


def estimate_from_r(values: Any) -> pd.Series:
    """R leaves two estimates unnamed: a uniform's by moments, and the NA of a failed search."""
    numbers = pd.Series(values).astype("Float64").to_numpy(float, na_value=np.nan)
    if isinstance(values, pd.Series):
        return pd.Series(numbers, values.index)
    return pd.Series(numbers, ["min", "max"] if numbers.size == 2 else ["?"] * numbers.size)


def matrix(values: Any, rows: Any, columns: Any) -> pd.DataFrame:
    table = pd.DataFrame(np.array(values, dtype=float, ndmin=2), rows, columns, copy=False)
    table.attrs["r_matrix"] = True
    return table


def by_probability(values: Any, probs: Array, rows: Any = None) -> pd.DataFrame:
    return pd.DataFrame(
        np.array(values, dtype=float, ndmin=2), rows, [f"p={p:.15g}" for p in probs]
    )


@dataclass(frozen=True, eq=False, repr=False)
class FitQuantiles(Components):
    """What ``quantile`` returns for a fit."""

    r_class = "quantile.fitdist"

    quantiles: pd.DataFrame
    probs: Array

    @classmethod
    def _from_r(cls, values: dict[str, Any]) -> Self:
        return cls(values["quantiles"], np.atleast_1d(values["probs"]))

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        return "Estimated quantiles", self.quantiles, []


class CensoredFitQuantiles(FitQuantiles):
    r_class = "quantile.fitdistcens"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class AnyFit(LikelihoodMethods, Components):
    """The fields that fits to complete and to censored data share."""

    estimate: pd.Series
    method: str
    sd: pd.Series | None
    cor: pd.DataFrame | None
    vcov: pd.DataFrame | None
    loglik: float
    aic: float
    bic: float
    n: int
    distname: str
    fix_arg: dict[str, Any] | None
    fix_arg_fun: Any = field(default=None, compare=False)
    dots: dict[str, Any] | None = field(default=None, compare=False)
    convergence: int
    discrete: bool
    weights: Array | None
    _functions: Mapping[str, Function] | None = field(default=None, compare=False)

    @classmethod
    def _of(cls, estimate: Any, covariance: Any, loglik: float, n: int, **rest: Any) -> Self:
        estimate, sd, cor, vcov = named(estimate), None, None, None
        if covariance is not None:
            names, covariance = estimate.index, np.full((estimate.size,) * 2, covariance, float)
            vcov = matrix(covariance, names, names)
            with np.errstate(all="ignore"):
                errors = np.sqrt(covariance.diagonal())
                cor = matrix(covariance / np.outer(errors, errors), names, names)
            sd = NamedVector(errors, names, copy=False)
        aic, bic = (np.float64(k * estimate.size - 2 * loglik) for k in (2, np.log(n)))
        rest |= {"loglik": np.float64(loglik), "aic": aic, "bic": bic, "n": int(n)}
        return cls(estimate=estimate, sd=sd, cor=cor, vcov=vcov, **rest)

    @classmethod
    def _from_r(cls, values: dict[str, Any]) -> Self:
        rest = {k: v for k, v in values.items() if k not in ("sd", "vcov", "aic", "bic")}
        rest |= {"convergence": int(rest["convergence"]), "discrete": bool(rest["discrete"])}
        rest |= {name: rest[name] or None for name in ("fix_arg", "dots")}
        rest["estimate"] = estimate_from_r(rest["estimate"])
        fit = cls._of(**rest, covariance=values["vcov"])
        sd = (
            None
            if fit.sd is None
            else pd.Series(np.resize(values["sd"], len(fit.sd)), fit.sd.index)
        )
        vars(fit).update(aic=values["aic"], bic=values["bic"], sd=sd)
        return fit

    @cached_property
    def _model(self) -> Model:
        own = self._functions
        distr = Distr.of(self.distname) if own is None else Distr(self.distname, own)
        return Model.of(distr, list(self.estimate.index), self.fix_arg)

    @property
    def _params(self) -> Params:
        return dict(zip(self._model.free, self.estimate.tolist(), strict=True))

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in super().__getstate__().items() if k != "_model"}

    def _quantiles(self, probs: Any) -> tuple[pd.DataFrame, Array]:
        probs = as_sample("probs", probs, PROBABILITY)
        values = self._model.apply("q", probs, self._params)
        return by_probability(values, probs, ["estimate"]), probs

    def _r_vcov(self) -> pd.DataFrame:
        if self.vcov is None:
            raise ValueError(f"vcov needs a fit by 'mle'; this one is by {self.method!r}")
        return self.vcov.copy()

    def _r_confint(self, parm: Any = None, level: float = 0.95) -> pd.DataFrame:
        self._r_vcov()
        return super()._r_confint(parm, level)

    def _as(self, kind: type["AnyFit"]) -> Any:
        return kind(**{item.name: getattr(self, item.name) for item in fields(self)})

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        table = pd.DataFrame({"estimate": self.estimate})
        if self.sd is not None:
            table["Std. Error"] = self.sd
        held = ", ".join(f"{name} = {value}" for name, value in (self.fix_arg or {}).items())
        notes = [f"Fixed parameters: {held}"] if held else []
        data = " on censored data" if isinstance(self, Fitdistcens) else ""
        if self.r_class.startswith("summary"):
            notes.append(
                f"Loglikelihood: {self.loglik:.7g}  AIC: {self.aic:.7g}  BIC: {self.bic:.7g}"
            )
            if self.cor is not None and len(self.cor) > 1:
                notes += ["Correlation matrix:", *self.cor.to_string().splitlines()]
        words = _METHOD_WORDS[self.method]
        return f"Fitting of the distribution {self.distname!r}{data} by {words}", table, notes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fitdist(AnyFit):
    """What ``fitdist`` returns."""

    r_class = "fitdist"

    data: Array

    def _r_summary(self) -> "FitdistSummary":
        return self._as(FitdistSummary)

    def _r_quantile(self, probs: Any = DECILES) -> FitQuantiles:
        return FitQuantiles(*self._quantiles(probs))

    def _r_plot(self, *args: Any, **arguments: Any) -> Any:
        plotdist = later("compat.fitdistrplus.plotdist")
        para = {**self._params, **self._model.fixed}
        shown = {"discrete": self.discrete} | dict(zip(["breaks"], args, strict=False)) | arguments
        return plotdist(unweighted("plot", self).data, self._model.distr, para, **shown)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fitdistcens(AnyFit):
    """What ``fitdistcens`` returns."""

    r_class = "fitdistcens"

    censdata: pd.DataFrame

    def _r_summary(self) -> "FitdistcensSummary":
        return self._as(FitdistcensSummary)

    def _r_quantile(self, probs: Any = DECILES) -> FitQuantiles:
        return CensoredFitQuantiles(*self._quantiles(probs))

    def _r_plot(self, **arguments: Any) -> Any:
        plotdistcens = later("compat.fitdistrplus.plotdistcens")
        para = {**self._params, **self._model.fixed}
        return plotdistcens(unweighted("plot", self).censdata, self._model.distr, para, **arguments)


class FitdistSummary(Fitdist):
    """A fit that also prints its likelihood, criteria and correlations."""

    r_class = "summary.fitdist"


class FitdistcensSummary(Fitdistcens):
    """A fit that also prints its likelihood, criteria and correlations."""

    r_class = "summary.fitdistcens"


def unweighted(function: str, fit: Any) -> Any:
    if fit.weights is not None:
        raise ValueError(f"{function} is not available for a fit with weights, as in R")
    return fit


def fits_to_same_data(function: str, given: Any, kind: type[AnyFit]) -> list[Any]:
    """One fit or several, as a list."""
    several = given.values() if isinstance(given, Mapping) else given
    fits = list(several) if isinstance(given, Mapping | list | tuple) else [given]
    if not fits or not all(isinstance(fit, kind) for fit in fits):
        raise ValueError(f"{function} needs a result of {kind.r_class}, or a list of them")
    samples = [np.asarray(fit.data if kind is Fitdist else fit.censdata) for fit in fits]
    if not all(np.array_equal(sample, samples[0], equal_nan=True) for sample in samples):
        raise ValueError(f"{function} needs fits to the same data")
    return [unweighted(function, fit) for fit in fits]
