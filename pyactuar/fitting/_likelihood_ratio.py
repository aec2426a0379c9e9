"""Likelihood-ratio tests between nested fits."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pyactuar._core.display import Tabular
from pyactuar._numerics.maximise import minimise_squares
from pyactuar._numerics.scipy_special import special

if TYPE_CHECKING:
    from pyactuar.fitting._base import FitResult

_ROUNDING = 1e-7
# A sum of squared differences in probability.
_SAME_MODEL = 1e-14


@dataclass(frozen=True, repr=False)
class LikelihoodRatioTest(Tabular):
    """Twice the gain in log-likelihood, its degrees of freedom, and the chi-square p-value.

    Parameters
    ----------
    statistic : float
        Twice the log-likelihood gained by the larger model.
    df : int
        The number of further parameters that it has.
    p_value : float
        The chance of so large a gain if the smaller model were true.

    Examples
    --------
    >>> from pyactuar.distributions import Gamma
    >>> losses = [1, 2, 3, 10]
    >>> Gamma.fit(losses).likelihood_ratio_test(Gamma.fit(losses, fixed={"shape": 1})).df
    1
    """

    statistic: float
    df: int
    p_value: float

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        return "Likelihood-ratio test", pd.DataFrame([vars(self)], index=[""]), []


def likelihood_ratio_test(full: "FitResult", reduced: "FitResult") -> LikelihoodRatioTest:
    """Test a model against a special case of it. R: ``anova``.

    Parameters
    ----------
    full : FitResult
        A maximum-likelihood fit of any kind.
    reduced : FitResult
        A fit to the same data with parameters fixed or covariates left out, or of a family that
        the larger one contains, as the gamma contains the exponential.

    Returns
    -------
    LikelihoodRatioTest
        The p-value is from the chi-square distribution, so it is too large if the special case
        lies on the edge of the larger model. A pseudo-likelihood's statistic is rescaled for the
        use of ranks.

    Examples
    --------
    >>> from pyactuar import datasets
    >>> from pyactuar.distributions import GEV
    >>> from pyactuar.extremes import likelihood_ratio_test
    >>> levels = datasets.portpirie().level
    >>> gumbel = GEV.fit(levels, fixed={"shape": 0})
    >>> round(likelihood_ratio_test(GEV.fit(levels), gumbel).p_value, 3)
    0.622
    """
    for name, fit in (("full", full), ("reduced", reduced)):
        if not hasattr(fit, "_require_maximum"):
            raise ValueError(f"{name} must be a fit; got a {type(fit).__name__}")
        fit._require_maximum(name)
    ours, theirs = full._observations(), reduced._observations()
    same_data = ours.shape == theirs.shape and np.allclose(ours, theirs, rtol=1e-9, atol=0)
    if not same_data or full.method != reduced.method:
        raise ValueError("full and reduced must be fits of one kind to the same values")
    df = len(full.estimated) - len(reduced.estimated)
    if df < 1 or not _contains(full, reduced):
        raise ValueError(
            "reduced must be a special case of full, with the same threshold and fixed values; "
            f"it estimates {list(reduced.estimated)}, and full {list(full.estimated)}"
        )
    tested = [name for name in full.estimated if name not in reduced.estimated]
    return deviance_test(full.loglik, reduced.loglik, df, 1 / full._inflation(tested))


def _contains(full: "FitResult", reduced: "FitResult") -> bool:
    """By the parameters' names within one family; otherwise by finding a member that matches."""
    if type(full) is type(reduced) and full._family is reduced._family is not None:
        held = full.params.keys() - set(full.estimated)
        kept = all(full.params[name] == reduced.params.get(name, 0.0) for name in held)
        return kept and set(reduced.estimated) < set(full.estimated)
    target = reduced._fingerprint(reduced._estimates)
    nearest = minimise_squares(
        lambda params: full._fingerprint(params) - target,
        full._estimates,
        full._domains(),
        full._scales(),
    )
    return -nearest.loglik < _SAME_MODEL


def deviance_test(full: float, reduced: float, df: int, factor: float = 1.0) -> LikelihoodRatioTest:
    """The test from two log-likelihoods; ``factor`` multiplies the statistic."""
    if full < reduced - _ROUNDING * (1 + abs(full)):
        raise ValueError(
            f"the models are not nested: the smaller has the higher log-likelihood, {reduced:.6g} "
            f"against {full:.6g}"
        )
    statistic = 2 * factor * max(full - reduced, 0.0)
    return LikelihoodRatioTest(statistic, df, float(special.chdtrc(df, statistic)))
