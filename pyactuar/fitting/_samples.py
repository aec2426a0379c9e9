"""Quantiles and descriptive statistics of a sample."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pyactuar._core.arguments import PROBABILITY, Domain, as_sample
from pyactuar._core.types import Array, Numbers

QUANTILE_TYPES = Domain(1, 9, "[]", integer=True)

# The k-th smallest value stands at probability (k - a) / (n + 1 - a - b).
_PLOTTING_CONSTANTS = {
    4: (0.0, 1.0),
    5: (0.5, 0.5),
    6: (0.0, 0.0),
    7: (1.0, 1.0),
    8: (1 / 3, 1 / 3),
    9: (3 / 8, 3 / 8),
}


def sample_quantile(sample: ArrayLike, p: ArrayLike, type: int = 7) -> Numbers:
    """Sample quantiles by any of the nine definitions of Hyndman and Fan.

    A rank that is whole but for rounding, such as 25 x 0.28, is taken as whole.
    R: ``quantile(sample, p, type = type)``.

    Parameters
    ----------
    sample : array_like
        The observed values.
    p : array_like
        Probabilities, from 0 to 1.
    type : int, default 7
        Which of the nine definitions to use. Type 7 interpolates, and is R's default.

    Returns
    -------
    float or ndarray
        A quantile for each probability.

    Examples
    --------
    >>> from pyactuar.fitting import sample_quantile
    >>> float(sample_quantile(range(1, 26), 0.28, type=1))
    7.0
    """
    ordered = np.sort(as_sample("sample", sample))
    kind = int(QUANTILE_TYPES.scalar("type", type))
    return ordered_quantile(ordered, PROBABILITY.check("p", p), kind)[()]


def ordered_quantile(ordered: Array, p: Array, kind: int) -> Array:
    """As :func:`sample_quantile`, for sorted values that may be infinite."""
    size = ordered.size
    if kind in _PLOTTING_CONSTANTS:
        a, b = _PLOTTING_CONSTANTS[kind]
        rank = a + p * (size + 1 - a - b)
    else:
        rank = size * p - 0.5 * (kind == 3)
    nearest = np.rint(rank)
    rank = np.where(abs(rank - nearest) <= 2.0**-50 * abs(nearest), nearest, rank)
    below = np.floor(rank).astype(np.int64)
    share = rank - below
    if kind <= 3:
        share = np.where(share > 0, 1.0, below % 2 if kind == 3 else (kind - 1) / 2)
    low, high = ordered.take(below - 1, mode="clip"), ordered.take(below, mode="clip")
    with np.errstate(invalid="ignore"):
        between = (1 - share) * low + share * high
    return np.where((share == 0) | (low == high), low, np.where(share == 1, high, between))


def describe(sample: Any) -> pd.Series:
    """Size, location, spread and shape of a sample.

    The variance has divisor n - 1 and the quartiles are of type 7. ``skewness`` and
    ``excess_kurtosis`` are the bias-corrected G1 and G2. What the sample cannot give is NaN.

    Parameters
    ----------
    sample : array_like
        The observed values.

    Returns
    -------
    Series
        The statistics by name.

    Examples
    --------
    >>> from pyactuar.fitting import describe
    >>> describe([1, 2, 3, 10])[["n", "mean", "median", "range"]].tolist()
    [4.0, 4.0, 2.5, 9.0]
    """
    values = as_sample("sample", sample)
    n, mean = values.size, values.mean()
    least, q1, median, q3, most = sample_quantile(values, [0, 0.25, 0.5, 0.75, 1])
    variance = values.var(ddof=1) * (most > least) if n > 1 else np.nan
    skewness = kurtosis = np.nan
    if variance > 0 and n > 2:
        scores = (values - mean) / np.sqrt(variance)
        squares, factor = scores**2, n / ((n - 1) * (n - 2))
        skewness = factor * (squares * scores).sum()
        if n > 3:
            kurtosis = (factor * (n + 1) * (squares**2).sum() - 3 * (n - 1) ** 2 / (n - 2)) / (
                n - 3
            )
    return pd.Series(
        {
            "n": n,
            "mean": mean,
            "variance": variance,
            "sd": np.sqrt(variance),
            "min": least,
            "q1": q1,
            "median": median,
            "q3": q3,
            "max": most,
            "range": most - least,
            "skewness": skewness,
            "excess_kurtosis": kurtosis,
        }
    )
