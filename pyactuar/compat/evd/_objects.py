"""evd's fitted objects."""

from dataclasses import dataclass, field
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from pyactuar._core.arguments import OPEN_PROBABILITY, Domain, choose
from pyactuar._core.display import Tabular
from pyactuar._core.types import Array
from pyactuar.compat._declare import RObject
from pyactuar.compat._named import labels, named_vector
from pyactuar.compat.evd._solution import Solution
from pyactuar.fitting._internal import wald_band


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EvdFit(RObject, Tabular):
    """The fields that all of evd's fits have. What R leaves NULL is None."""

    r_class: ClassVar[str] = "evd"
    _vectors: ClassVar[tuple[str, ...]] = ("data",)

    estimate: pd.Series
    std_err: pd.Series | None
    fixed: pd.Series | None
    param: pd.Series
    deviance: float
    corr: pd.DataFrame | None
    var_cov: pd.DataFrame | None
    convergence: str
    counts: pd.Series
    message: str | None
    data: Array
    _native: Solution | None = field(default=None, compare=False)

    @classmethod
    def _from_r(cls, values: dict[str, Any]) -> Self:
        return cls(**{**values, **{name: np.atleast_1d(values[name]) for name in cls._vectors}})

    @property
    def _solution(self) -> Solution:
        """The native fit; for an object that R made, the same call repeated natively."""
        if self._native is None and self._origin is None:
            raise TypeError(f"this {type(self).__name__} was not returned by a compat function")
        return self._native or self._origin.run_native()._solution  # type: ignore[union-attr]

    def _r_vcov(self) -> pd.DataFrame | None:
        return None if self.var_cov is None else self.var_cov.copy()

    def _r_logLik(self) -> float:
        return -self.deviance / 2

    def _r_AIC(self, k: float = 2) -> float:
        return self.deviance + k * len(self.estimate)

    def _r_confint(self, parm: Any = None, level: float = 0.95) -> pd.DataFrame:
        if self.std_err is None:
            raise ValueError("a Wald interval needs standard errors: fit with std_err=True")
        level = OPEN_PROBABILITY.scalar("level", level)
        band = wald_band(self.estimate, self.std_err, level)
        # evd rounds each label on its own, so that 99.95 becomes 100.
        labels = [f"{np.round(100 * p, 1):g} %" for p in ((1 - level) / 2, 1 - (1 - level) / 2)]
        table = pd.DataFrame(band).set_axis(labels, axis=1)
        return table.loc[chosen_names("parm", parm, list(table.index))]

    def _facts(self) -> list[str]:
        return []

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        table = pd.DataFrame({"estimate": self.estimate, "std_err": self.std_err}).dropna(
            axis=1, how="all"
        )
        held = [] if self.fixed is None else [f"Fixed: {self.fixed.to_dict()}"]
        notes = [*held, *self._facts(), f"Convergence: {self.convergence}", self.message]
        return f"Deviance: {self.deviance:.7g}", table, list(filter(None, notes))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PotFit(EvdFit):
    """The result of ``fpot``."""

    r_class: ClassVar[str] = "pot"
    _vectors: ClassVar[tuple[str, ...]] = ("data", "exceedances")

    threshold: float
    cmax: bool
    r: float | None
    ulow: float
    rlow: float
    npp: float
    nhigh: int
    nat: int
    pat: float
    extind: float | None
    exceedances: Array
    mper: float | None
    scale: float

    def _facts(self) -> list[str]:
        above = f"Threshold: {self.threshold:.7g}, exceeded by {self.nat} values ({self.pat:.2%})"
        return [above, *[f"Clusters: {self.nhigh}"] * self.cmax]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GevFit(EvdFit):
    """The result of ``fgev`` and ``fgumbel``."""

    r_class: ClassVar[str] = "gev"
    _vectors: ClassVar[tuple[str, ...]] = ("data", "tdata")

    tdata: Array
    nsloc: pd.DataFrame | None
    n: int
    prob: float | None
    loc: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GumbelxFit(EvdFit):
    """The result of ``fgumbelx``."""

    r_class: ClassVar[str] = "gumbelx"

    nsloc1: pd.DataFrame | None
    nsloc2: pd.DataFrame | None
    n: int


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ExtremeFit(EvdFit):
    """The result of ``fextreme`` and ``forder``."""

    r_class: ClassVar[str] = "extreme"

    n: int


def common_fields(solution: Solution, std_err: bool, corr: bool) -> dict[str, Any]:
    """The fields of :class:`EvdFit`, but for the data."""
    names, covariance = labels(solution.estimate), solution.covariance
    errors = np.sqrt(covariance.diagonal())
    correlation = covariance / np.outer(errors, errors) if std_err and corr else None
    return {
        "estimate": named(solution.estimate),
        "std_err": named_vector(errors, solution.estimate) if std_err else None,
        "fixed": named(solution.fixed) if solution.fixed else None,
        "param": named({**solution.estimate, **solution.fixed}),
        "deviance": -2 * solution.loglik,
        "corr": None if correlation is None else pd.DataFrame(correlation, names, names),
        "var_cov": pd.DataFrame(covariance.copy(), names, names, copy=False) if std_err else None,
        "convergence": "successful" if solution.converged else "no regular maximum",
        "counts": named(dict.fromkeys(("function", "gradient"), solution.evaluations)),
        "message": solution.message or None,
        "_native": solution,
    }


def chosen_names(argument: str, chosen: Any, names: list[str]) -> list[str]:
    """Parameters given by name or by position counted from 1; by default all."""
    if chosen is None:
        return names
    if np.asarray(chosen).dtype.kind in "UO":
        return [choose(argument, str(name), names) for name in np.ravel(chosen)]
    positions = Domain(1, len(names), "[]", integer=True).check(argument, chosen)
    return [names[int(position) - 1] for position in positions.flat]


def named(values: dict[str, Any]) -> pd.Series:
    return named_vector(list(values.values()), values)
