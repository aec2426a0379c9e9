"""R's copula objects."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from pyactuar import copulas
from pyactuar._core.arguments import as_floats
from pyactuar._core.types import Array
from pyactuar.compat._declare import RObject
from pyactuar.copulas._internal import subsets_of

STRUCTURES = {"ex": "exchangeable", "ar1": "ar1", "toep": "toeplitz", "un": "unstructured"}
_FIXED = {"indep": copulas.Independence, "upfh": copulas.Comonotonic}
ARCHIMEDEAN: dict[str, Any] = {
    "clayton": copulas.Clayton,
    "frank": copulas.Frank,
    "amh": copulas.AliMikhailHaq,
    "gumbel": copulas.Gumbel,
    "joe": copulas.Joe,
}
PAIRS: dict[str, Any] = {
    "huslerReiss": copulas.HuslerReiss,
    "galambos": copulas.Galambos,
    "fgm": copulas.FGM,
    "plackett": copulas.Plackett,
    "tawn": copulas.Tawn,
    "tev": copulas.ExtremalT,
    "mo": copulas.MarshallOlkin,
}
WITH_DF = ("t", "tev")
_PERFECT_AT = {"plackett": np.inf, "tev": 1.0}


@dataclass(frozen=True, eq=False)
class CopulaObject(RObject):
    """A copula as R holds it. Its parameters may be missing, for a fit to find.

    ``native`` is the same copula with the interface of :mod:`pyactuar.copulas`.
    """

    r_class = "Copula"

    family: str
    dimension: int
    parameters: Array = field(default_factory=lambda: np.empty(0))
    dispstr: str | None = None
    df_fixed: bool | None = None
    flip: Array | None = None
    X: Array | None = field(default=None, repr=False)
    smoothing: str | None = None
    offset: float | None = None
    ties_method: str | None = None
    fixed: Array | None = None
    parts: list["CopulaObject"] | None = None

    @classmethod
    def _from_r(cls, values: dict[str, Any]) -> Self:
        shaped: dict[str, Any] = {"dimension": int(values["dimension"])}
        if values.get("fixed") is not None:
            shaped["fixed"] = np.atleast_1d(values["fixed"])
        return cls(**values | shaped | {"parameters": np.atleast_1d(values["parameters"])})

    @cached_property
    def native(self) -> copulas.Copula:
        if np.isnan(self.parameters).any():
            raise ValueError(
                f"this {self.family}Copula has no parameter: give one, or use the copula of a fit"
            )
        return self._built(self.parameters)

    @property
    def template(self) -> Any:
        """A native member of the family, whether or not the free parameters are known."""
        if self.parts:
            return self._built(self.parameters, [part.template for part in self.parts])
        kept = ~self.is_free | (np.array(self.param_names) == "df")
        known = np.where(np.isnan(self.parameters), 4.0, self.parameters)
        blank = 1.0 if self.family in ("gumbel", "joe", "plackett") else 0.0
        # Beside fixed correlations, not every value gives a valid matrix.
        for stand_in in (blank, self.parameters, 0.3, -0.3, 0.6, -0.6, 0.9):
            with suppress(ValueError):
                return self._built(np.where(kept, known, stand_in))
        return self._built(np.where(kept, known, blank))

    @property
    def own(self) -> Array:
        """The parameters that belong to no part: the shapes or the weights."""
        return self.parameters[sum(part.parameters.size for part in self.parts or ()) :]

    @property
    def param_names(self) -> list[str]:
        if self.parts:
            mark, word = ("m", "w") if self.family == "mix" else ("c", "shape")
            parts = enumerate(self.parts, start=1)
            names = [f"{mark}{j}.{name}" for j, part in parts for name in part.param_names]
            return names + [f"{word}{k + 1}" for k in range(self.own.size)]
        if self.family == "mo":
            return ["theta1", "theta2"]
        if self.family == "fgm":
            subsets = subsets_of(self.dimension, None)
            return ["alpha" + ".".join(str(j + 1) for j in subset) for subset in subsets]
        if self.dispstr is None and self.family != "tev":
            return ["alpha"] * self.parameters.size
        has_df = self.family in WITH_DF
        return [f"rho.{k + 1}" for k in range(self.parameters.size - has_df)] + ["df"] * has_df

    @property
    def is_free(self) -> Array:
        """Which of the parameters a fit estimates."""
        if self.fixed is not None:
            return ~self.fixed
        return np.arange(self.parameters.size) < self.parameters.size - bool(self.df_fixed)

    @property
    def free(self) -> pd.Series:
        """The parameters that a fit estimates."""
        return pd.Series(self.parameters, index=self.param_names).iloc[np.flatnonzero(self.is_free)]

    def split(self, values: Array) -> list[Array]:
        """One value for each parameter, divided among the parts. The last piece is its own."""
        return np.split(values, np.cumsum([part.parameters.size for part in self.parts or ()]))

    def holding(self, fixed: Array) -> Self:
        """With these parameters fixed, and the others free."""
        has_df, parts = self.family in WITH_DF, self.parts
        return replace(
            self,
            fixed=fixed if fixed[: fixed.size - has_df].any() else None,
            df_fixed=bool(fixed[-1]) if has_df else None,
            parts=parts and list(map(CopulaObject.holding, parts, self.split(fixed))),
        )

    def _built(self, parameters: Array, parts: Any = None) -> copulas.Copula:
        copula = self._of_parts(parts) if self.parts else self._unrotated(parameters)
        return copula if self.flip is None else copula.rotated(self.flip.tolist())

    def _of_parts(self, parts: Any) -> copulas.Copula:
        parts = parts or [part.native for part in self.parts or ()]
        if self.family == "mix":
            return copulas.CopulaMixture(parts, self.own)
        return copulas.Khoudraji(parts[0], parts[1], np.nan_to_num(self.own, nan=0.5))

    def _unrotated(self, parameters: Array) -> copulas.Copula:
        family, dim = self.family, self.dimension
        if family == "emp":
            return copulas.EmpiricalCopula(self.X, str(self.smoothing), str(self.ties_method))
        if family in _FIXED:
            return _FIXED[family](dim)
        if family == "lowfh" or (family == "plackett" and parameters[0] == 0):
            return copulas.Countermonotonic()
        if family in _PERFECT_AT and parameters[0] == _PERFECT_AT[family]:
            return copulas.Comonotonic(dim)
        if family == "fgm" and dim > 2:
            return copulas.MultivariateFGM(parameters, dim)
        if family in PAIRS:
            return PAIRS[family](*parameters)
        if family in ARCHIMEDEAN:
            return ARCHIMEDEAN[family](parameters, dim)
        if family not in ("normal", "t"):
            raise ValueError(f"{family}Copula has no native version")
        rho, df = (parameters[:-1], parameters[-1]) if family == "t" else (parameters, np.inf)
        if (rho == 1).all():
            return copulas.Comonotonic(dim)
        if dim == 2 and rho[0] == -1:
            return copulas.Countermonotonic()
        structure = STRUCTURES[str(self.dispstr)]
        if df == np.inf:
            return copulas.Gaussian(rho, dim, structure)
        return copulas.Student(rho, df, dim, structure)


def as_object(copula: Any) -> CopulaObject:
    if not isinstance(copula, CopulaObject) and (in_r := getattr(copula, "_in_r", None)):
        raise ValueError(
            f"this {in_r.classes[0]} from R has no native version: use it in bridge.call, or "
            'under pyactuar.backend("r")'
        )
    if not isinstance(copula, CopulaObject):
        raise ValueError(
            f"copula must come from a constructor such as gumbelCopula; got {copula!r}"
        )
    return copula


@dataclass(frozen=True, eq=False)
class FixedParam(RObject):
    """What ``fixParam`` returns: ``values``, of which those marked ``fixed`` are not estimated."""

    r_class = "numeric"

    values: Array
    fixed: Array

    @classmethod
    def _from_r(cls, values: dict[str, Any]) -> Self:
        return cls(np.atleast_1d(values["values"]), np.atleast_1d(values["fixed"]))

    def __array__(self, dtype: Any = None, copy: Any = None) -> Array:
        return np.array(self.values, dtype=dtype)


def marked(name: str, param: Any) -> tuple[Array, Array]:
    """The values of a vector of parameters, and which of them are fixed."""
    if isinstance(param, FixedParam):
        return param.values, param.fixed
    values = np.ravel(as_floats(name, param))
    return values, np.zeros(values.size, dtype=bool)
