"""The Kolmogorov-Smirnov tests."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pyactuar import compat
from pyactuar._core.arguments import POSITIVE_WHOLE, PROBABILITY
from pyactuar._core.display import Tabular
from pyactuar._core.types import Array, Rng
from pyactuar.compat._conventions import match_arg, refuse, warn
from pyactuar.compat._declare import RObject, r_function
from pyactuar.compat.stats._samples._summaries import without_missing
from pyactuar.fitting._internal import (
    EXACT_BELOW,
    exact_p,
    kolmogorov_p,
    one_sample_statistic,
    simulated_p,
    two_sample_statistic,
)

__all__ = ["ks_test"]

# For each alternative: the signs of the differences watched, R's symbol, and its words.
_ALTERNATIVES = {
    "two.sided": ((1, -1), "D", "two-sided"),
    "less": ((-1,), "D^-", "the CDF of x lies below {}"),
    "greater": ((1,), "D^+", "the CDF of x lies above {}"),
}


@dataclass(frozen=True, eq=False, repr=False)
class KsTest(Tabular, RObject):
    """What ``ks_test`` returns."""

    r_class = "ks.test"

    statistic: pd.Series
    p_value: float
    alternative: str
    method: str

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        table = self.statistic.to_frame("statistic").assign(p_value=self.p_value)
        return self.method, table, [f"Alternative hypothesis: {self.alternative}"]


@r_function("stats", r="fitting_ks_test")
def ks_test(
    x: Any,
    y: Any,
    *args: Any,
    alternative: str = "two.sided",
    exact: bool | None = None,
    simulate_p_value: bool = False,
    B: int = 2000,
    rng: Rng = None,
    **kwargs: Any,
) -> KsTest:
    """Test ``x`` against a second sample, or against a cdf or its name with further parameters.

    By default the p-value is exact for one sample of under 100 values without ties, and for two
    whose sizes have a product under 10,000.

    Parameters
    ----------
    x : array_like
        The sample of numbers.
    y : array_like, callable or str
        A second sample, or a distribution function such as ``"pexp"``.
    *args
        Parameters of the distribution function, by position.
    alternative : str, default "two.sided"
        ``"two.sided"``, ``"less"`` or ``"greater"``.
    exact : bool, optional
        Whether the p-value is exact or asymptotic.
    simulate_p_value : bool, default False
        Whether to find the p-value by simulation.
    B : int, default 2000
        The number of simulated samples.
    rng : int or Generator, optional
        A seed or generator. Without one, draws follow ``stats.set_seed`` if it was called.
    **kwargs
        Parameters of the distribution function, by name.

    Returns
    -------
    KsTest
        The ``statistic`` of Kolmogorov and Smirnov, and its ``p_value``.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> round(float(stats.ks_test([1, 2, 2, 3, 3], [1, 2, 3, 3, 4, 5, 6]).p_value), 7)
    0.2424242
    """
    sample = np.sort(without_missing("x", x))
    signs, symbol, words = _ALTERNATIVES[match_arg("alternative", alternative, list(_ALTERNATIVES))]
    if isinstance(y, str) or callable(y):
        refuse("ks_test for one sample", simulate_p_value=simulate_p_value)
        shares = PROBABILITY.check("the cdf y", _cdf(y)(sample, *args, **kwargs)).reshape(
            sample.shape
        )
        statistic, p_value, how = _one_sample(sample, shares, signs, exact)
        method, other = f"{how} one-sample", "the null hypothesis"
    else:
        refuse("ks_test for two samples", parameters=args or None, **kwargs)
        second = without_missing("y", y)
        draws = int(POSITIVE_WHOLE.scalar("B", B)) if simulate_p_value else 0
        statistic, p_value, how = _two_samples(sample, second, signs, exact, draws, rng)
        method, other = f"{how} two-sample", "that of y"
    named = pd.Series({symbol: statistic})
    return KsTest(
        named, np.float64(p_value), words.format(other), f"{method} Kolmogorov-Smirnov test"
    )


def _cdf(y: Any) -> Any:
    if callable(y):
        return y
    for package in ("stats", "actuar", "evd"):
        if y.startswith("p") and y in getattr(compat, package).__all__:
            return getattr(getattr(compat, package), y)
    raise ValueError(f"y must name a distribution function, such as 'pgamma'; got {y!r}")


def _one_sample(
    sample: Array, shares: Array, signs: tuple[int, ...], exact: bool | None
) -> tuple[float, float, str]:
    if tied := np.unique(sample).size < sample.size:
        warn("ties should not be present for the Kolmogorov-Smirnov test")
    exact = sample.size < EXACT_BELOW and not tied if exact is None else exact
    statistic = one_sample_statistic(shares, signs)
    p_value = kolmogorov_p(statistic, sample.size, exact=exact, two_sided=len(signs) == 2)
    return statistic, p_value, "Exact" if exact else "Asymptotic"


def _two_samples(
    x: Array, y: Array, signs: tuple[int, ...], exact: bool | None, draws: int, rng: Rng
) -> tuple[float, float, str]:
    statistic = two_sample_statistic(x, y, signs)
    if draws:
        return (
            statistic,
            simulated_p(statistic, x, y, signs, draws, rng),
            "Monte-Carlo",
        )
    if x.size * y.size < 10_000 if exact is None else exact:
        return statistic, exact_p(statistic, x, y, signs), "Exact"
    if np.unique(np.r_[x, y]).size < x.size + y.size:
        warn("p-value will be approximate in the presence of ties")
    size = x.size * y.size / (x.size + y.size)
    return (
        statistic,
        kolmogorov_p(statistic, size, exact=False, two_sided=len(signs) == 2),
        "Asymptotic",
    )
