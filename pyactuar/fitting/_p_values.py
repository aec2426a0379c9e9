"""Upper tail probabilities of the test statistics, for a known continuous distribution."""

import numpy as np
from numpy.polynomial.polynomial import polyval

from pyactuar._core.types import Array
from pyactuar._numerics.scipy_special import special

EXACT_BELOW = 100
"""The sample size from which the Kolmogorov-Smirnov test uses its limiting
distribution, as in R.
"""


def kolmogorov_p(statistic: float, size: float, *, exact: bool, two_sided: bool = True) -> float:
    """P(D >= statistic) for one sample; in the limit, also for two of this effective size."""
    if not exact:
        z = np.sqrt(size) * statistic
        return float(special.kolmogorov(z) if two_sided else np.exp(-2 * z * z))
    one_sided = float(special.smirnov(int(size), statistic))
    if not two_sided:
        return one_sided
    if statistic >= 0.5 or size * statistic**2 > 4:  # both sides are all but never crossed together
        return 2 * one_sided
    return 1 - _kolmogorov_cdf(statistic, int(size))


def _kolmogorov_cdf(statistic: float, n: int) -> float:
    """Durbin's matrix formula."""
    k = int(n * statistic) + 1
    m, h = 2 * k - 1, k - n * statistic
    lags = np.subtract.outer(np.arange(m), np.arange(m)) + 1
    matrix, powers = np.ones((m, m)), h ** np.arange(1, m + 1)
    matrix[:, 0] -= powers
    matrix[-1] -= powers[::-1]
    matrix[-1, 0] += max(2 * h - 1, 0) ** m
    # Dividing by e makes the entries Poisson probabilities, so that the power stays in range.
    power = np.linalg.matrix_power(matrix * special.rgamma(lags + 1) / np.e, n)
    return float(power[k - 1, k - 1] * np.exp(special.gammaln(n + 1) - n * np.log(n) + n))


def anderson_darling_p(z: float, n: float) -> float:
    """The approximation of Marsaglia and Marsaglia. It levels off at 0.0006 / n."""
    if not 0 < z < np.inf:
        return float(z <= 0)
    if z < 2:
        series = polyval(z, [2.00012, 0.247105, -0.0649821, 0.0347962, -0.011672, 0.00168691])
        limit = np.exp(-1.2337141 / z) / np.sqrt(z) * series
    else:
        series = polyval(z, [1.0776, -2.30695, 0.43424, -0.082433, 0.008056, -0.0003146])
        limit = np.exp(-np.exp(series))
    knee = 0.01265 + 0.1757 / n
    if limit < knee:
        y = limit / knee
        error = np.sqrt(y) * (1 - y) * (49 * y - 102) * polyval(1 / n, [0, 6e-5, 7.8e-4, 3.7e-3])
    elif limit <= 0.8:
        y = (limit - knee) / (0.8 - knee)
        error = polyval(y, [-0.00022633, 6.54034, -14.6538, 14.458, -8.259, 1.91864])
        error *= 0.04213 / n + 0.01365 / n**2
    else:
        error = polyval(limit, [-130.2137, 745.2337, -1705.091, 1950.646, -1116.360, 255.7844]) / n
    return float(np.clip(1 - limit - error, 0, 1))


def cramer_von_mises_p(statistic: float, shares: Array) -> float:
    """The approximation of Csörgő and Faraway; where its series fails, the limiting tail."""
    if statistic > 3.5:
        return float(2 * np.exp(-(np.pi**2) * statistic / 2) / np.sqrt(np.pi**3 * statistic))
    if shares.size == 1:
        return float(1 - 2 * np.sqrt(max(statistic - 1 / 12, 0)))
    from scipy.stats import cramervonmises

    return float(np.clip(cramervonmises(shares, lambda u: u).pvalue, 0, 1))
