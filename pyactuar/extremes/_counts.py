"""How many losses exceed a threshold: binomial, Poisson, and a test of the Poisson distribution."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pyactuar._core.arguments import OPEN_PROBABILITY, POSITIVE_WHOLE, WHOLE, as_sample, require
from pyactuar._numerics.roots import first_float
from pyactuar._numerics.scipy_special import special
from pyactuar.distributions import Binomial, Poisson
from pyactuar.extremes._blocks import calendar_blocks
from pyactuar.extremes._thresholds import as_thresholds


@dataclass(frozen=True)
class ExceedanceLaws:
    """A count's exact distribution, its Poisson approximation, and their distance.

    Parameters
    ----------
    binomial : Binomial
        The exact distribution of the number of exceedances.
    poisson : Poisson
        The approximation with the same mean.
    total_variation : float
        The largest difference between the probabilities that the two give to any event.

    Examples
    --------
    >>> from pyactuar.extremes import exceedance_laws
    >>> round(float(exceedance_laws(count=100, tail_probability=0.05).poisson.mean()), 6)
    5.0
    """

    binomial: Binomial
    poisson: Poisson
    total_variation: float


def exceedance_laws(count: int, tail_probability: float) -> ExceedanceLaws:
    """The distributions of the number of ``count`` independent losses that exceed a threshold.

    Their distance is at most the ``tail_probability``.

    Parameters
    ----------
    count : int
        The number of losses.
    tail_probability : float
        The probability that one loss exceeds the threshold.

    Returns
    -------
    ExceedanceLaws
        The binomial distribution, its Poisson approximation and their distance.

    Examples
    --------
    >>> from pyactuar.extremes import exceedance_laws
    >>> round(float(exceedance_laws(1, 0.5).total_variation), 4)  # (1 - exp(-0.5)) / 2
    0.1967
    """
    n = POSITIVE_WHOLE.scalar("count", count)
    p = OPEN_PROBABILITY.scalar("tail_probability", tail_probability)
    exact, approximate = Binomial(n, p), Poisson(n * p)

    def binomial_leads(x: Any) -> Any:
        return exact.logpmf(np.floor(x)) > approximate.logpmf(np.floor(x))

    # The binomial distribution is the likelier on one stretch about the mean, whose surplus is the
    # distance.
    peak = np.floor(n * p + 1)
    first = np.floor(first_float(binomial_leads, 0.0, min(peak, n)))
    after = np.floor(first_float(lambda x: ~binomial_leads(x), first, n + 1))
    ends = np.array([first - 1, after - 1])
    surplus = exact.sf(ends) - approximate.sf(ends)
    return ExceedanceLaws(exact, approximate, float(surplus[0] - surplus[1]))


def dispersion_index(counts: ArrayLike, level: float = 0.95) -> pd.Series:
    """The variance of the counts over their mean, and the band that holds it if they are Poisson.

    Parameters
    ----------
    counts : array_like
        The number of events in each period.
    level : float, default 0.95
        The confidence of the intervals, between 0 and 1.

    Returns
    -------
    Series
        The ``dispersion``, and the ``lower`` and ``upper`` ends of the band.

    Examples
    --------
    >>> from pyactuar.extremes import dispersion_index
    >>> dispersion_index([11, 7, 9, 6, 7, 11, 8, 10, 14, 15, 11]).round(3).to_dict()
    {'dispersion': 0.837, 'lower': 0.325, 'upper': 2.048}
    """
    sample = as_sample("counts", counts, WHOLE, min_size=2)
    if not sample.any():
        raise ValueError(f"counts must not all be 0; all {sample.size} are")
    tail, freedom = (1 - OPEN_PROBABILITY.scalar("level", level)) / 2, sample.size - 1
    lower, upper = special.chdtri(freedom, [1 - tail, tail]) / freedom
    return pd.Series(
        {"dispersion": sample.var(ddof=1) / sample.mean(), "lower": lower, "upper": upper}
    )


def dispersion_by_threshold(
    losses: ArrayLike,
    dates: Any = None,
    period: str = "year",
    *,
    thresholds: ArrayLike | None = None,
    level: float = 0.95,
    span: tuple[Any, Any] | None = None,
) -> pd.DataFrame:
    """The :func:`dispersion_index` of the :func:`exceedance_counts` at each threshold.

    Parameters
    ----------
    losses : array_like
        The claim amounts.
    dates : array_like, optional
        The date of each loss. A series indexed by dates needs none.
    period : str, default "year"
        The length of a block: ``"year"``, ``"quarter"`` or ``"month"``.
    thresholds : array_like, optional
        The amounts to try as the threshold. By default a range is chosen from the losses.
    level : float, default 0.95
        The confidence of the intervals, between 0 and 1.
    span : tuple, optional
        The first and last day of observation. By default, those of the losses.

    Returns
    -------
    DataFrame
        A row for each threshold, with the index and its band.

    Examples
    --------
    >>> from pyactuar.extremes import dispersion_by_threshold
    >>> dates = ["2020-03-01", "2021-03-01", "2021-04-01", "2021-05-01"]
    >>> dispersion_by_threshold([5, 6, 7, 8], dates, thresholds=[4])["dispersion"].tolist()
    [1.0]
    """
    sample = as_sample("losses", losses)
    codes, labels = calendar_blocks(losses, dates, period, span)
    require("the number of periods", len(labels), len(labels) > 1, "at least 2")
    rows = []
    for threshold in as_thresholds(sample, thresholds):
        counts = np.bincount(codes[sample > threshold], minlength=len(labels))
        rows.append(
            {"threshold": threshold, "exceedances": counts.sum(), **dispersion_index(counts, level)}
        )
    return pd.DataFrame(rows)
