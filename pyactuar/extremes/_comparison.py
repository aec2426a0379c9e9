"""Likelihood-ratio tests between nested fits."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from pyactuar._display import Tabular
from pyactuar.extremes._result import ExtremeValueFit

_ROUNDING = 1e-7


@dataclass(frozen=True, repr=False)
class LikelihoodRatioTest(Tabular):
    """Twice the gain in log-likelihood, its degrees of freedom, and the chi-square p-value."""

    statistic: float
    df: int
    p_value: float

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        return "Likelihood-ratio test", pd.DataFrame([vars(self)], index=[""]), []


def likelihood_ratio_test(full: ExtremeValueFit, reduced: ExtremeValueFit) -> LikelihoodRatioTest:
    """Test a fit against one with parameters fixed or covariates left out. R: ``anova``.

    >>> from pyactuar import datasets
    >>> from pyactuar.extremes import fit_gev
    >>> levels = datasets.portpirie().level
    >>> gumbel = fit_gev(levels, fixed={"shape": 0})
    >>> round(likelihood_ratio_test(fit_gev(levels), gumbel).p_value, 3)
    0.622
    """
    for name, fit in (("full", full), ("reduced", reduced)):
        if not isinstance(fit, ExtremeValueFit):
            raise ValueError(
                f"{name} must be a fit of the GEV or the GPD; got a {type(fit).__name__}"
            )
        if fit.method != "likelihood" or not fit.converged:
            raise ValueError(f"{name} must be a regular maximum-likelihood fit. {fit.message}")
    larger, smaller = full._model.likelihood, reduced._model.likelihood
    same_data = (
        type(full) is type(reduced)
        and np.array_equal(np.sort(larger.sample), np.sort(smaller.sample))
        and np.isclose(np.sum(larger.exposure), np.sum(smaller.exposure), rtol=1e-9)
        and larger.x.min() == smaller.x.min()
    )
    if not same_data:
        raise ValueError("full and reduced must be fits of one kind to the same values")
    kept = all(full.params[name] == reduced.params.get(name, 0.0) for name in full.fixed)
    if not (kept and set(reduced.estimated) < set(full.estimated)):
        raise ValueError(
            f"reduced must be a special case of full, with the same threshold and fixed values; "
            f"it estimates {reduced.estimated}, and full {full.estimated}"
        )
    return deviance_test(full.loglik, reduced.loglik, len(full.estimated) - len(reduced.estimated))


def deviance_test(full: float, reduced: float, df: int, factor: float = 1.0) -> LikelihoodRatioTest:
    """The test from two log-likelihoods; ``factor`` multiplies the statistic."""
    if full < reduced - _ROUNDING * (1 + abs(full)):
        raise ValueError(
            f"the models are not nested: the smaller has the higher log-likelihood, {reduced:.6g} "
            f"against {full:.6g}"
        )
    statistic = 2 * factor * max(full - reduced, 0.0)
    return LikelihoodRatioTest(statistic, df, float(special.chdtrc(df, statistic)))
