"""What the fits of copulas and of joint distributions share."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from pyactuar._core.types import Array
from pyactuar.fitting import FitResult
from pyactuar.fitting._internal import METHOD_WORDS


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DependenceFit(FitResult):
    """A fit to rows of ``data``. ``ties`` counts each column's values that repeat an earlier one.

    ``options`` are those that repeat the fit. A model saved without its data has none of either.
    """

    method: str
    estimated: tuple[str, ...]
    covariance: Array
    loglik: float
    nobs: int
    ties: tuple[int, ...]
    converged: bool
    boundary: bool
    message: str
    data: Array | None = None
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def _rows(self) -> Array:
        if self.data is None:
            raise ValueError("this needs the data, and the fit was saved without them: fit again")
        return self.data

    def _resample(self, rng: np.random.Generator) -> Array:
        return self._rows[rng.integers(self.nobs, size=self.nobs)]

    def _observations(self) -> Array:
        return self._rows[np.lexsort(self._rows.T)]

    @property
    def _by_intervals(self) -> bool:
        return self.options.get("ties") == "interval"

    def _ties_note(self) -> str:
        if not any(self.ties):
            return ""
        how = "Standard errors assume none."
        if self._by_intervals:
            how = "Each tie is taken as the interval that it spans."
            how += " The likelihood is a sum over pairs of columns." * (len(self.ties) > 2)
        return f"Repeated values by column: {', '.join(map(str, self.ties))}. {how}"

    def _described(self, model: str) -> tuple[str, pd.DataFrame, list[str]]:
        heading = f"{model}, by {METHOD_WORDS[self.method]} on {self.nobs} observations"
        failure = "" if self.converged else "The fit did not converge."
        scores = "" if np.isnan(self.loglik) else self._scores_note()
        notes = [scores, self._ties_note(), failure, self.message]
        return heading, self.summary(), list(filter(None, notes))
