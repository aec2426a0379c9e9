"""The noncentral chi-squared distribution, as a Poisson mixture of gamma distributions."""

from functools import partial

import numpy as np

from pyactuar._core.arguments import NON_NEGATIVE
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics import incomplete_gamma as gamma
from pyactuar._numerics.roots import first_single_float
from pyactuar._numerics.special import LOG_HALF, amend, log1mexp, log_rising
from pyactuar._numerics.tabulation import tabulated
from pyactuar.distributions._continuous._numerical_quantiles import SolvedQuantiles
from pyactuar.distributions._continuous._poisson_mixture import Growth, PoissonMixture
from pyactuar.distributions._continuous._positive import PositiveFamily, log_density_at_zero
from pyactuar.distributions._family import family, parameter
from pyactuar.distributions._inversion import invert, takes_table

_LOG_SMALLEST = -730.0


@family
class NoncentralChiSquared(PoissonMixture, SolvedQuantiles, PositiveFamily):
    """Chi-squared with df + 2N degrees of freedom, for N Poisson with mean ncp / 2.

    R: ``dchisq(x, df, ncp)``. SciPy: ``ncx2(df, ncp)``.

    Parameters
    ----------
    ncp
        The noncentrality; 0 gives the usual, central distribution.

    Examples
    --------
    >>> from pyactuar.distributions import NoncentralChiSquared
    >>> round(float(NoncentralChiSquared(df=3, ncp=2).mean()), 12)
    5.0
    """

    df: Numbers = parameter(typical=(0.5, 30))
    ncp: Numbers = parameter(NON_NEGATIVE, typical=(0.1, 30))

    @property
    def mgf_bound(self) -> Numbers:
        return 0.5

    @property
    def _first_shape(self) -> Numbers:
        return self.df / 2

    def _part_log_kernel(self, shape: Numbers, x: Array) -> Numbers:
        return gamma.log_kernel(shape, x / 2, np.log(x / 2))

    def _part_log_tail(self, shape: Numbers, x: Array, upper: bool) -> Numbers:
        return gamma.log_tail(shape, x / 2, np.log(x / 2), upper)

    def _growth(self, x: Array) -> Growth:
        return Growth(x, 0.5, 0.0)

    def _likeliest_count(self, x: Array) -> Numbers:
        root = np.sqrt(self.ncp) * np.sqrt(x)
        return (np.hypot(self.df / 2, root) - self.df / 2) / 2

    @tabulated
    def _logpdf(self, x: Array) -> Numbers:
        at_zero = log_density_at_zero(self.df / 2, LOG_HALF - self.ncp / 2)
        return np.where(x > 0, self._log_kernel(x) - np.log(x), at_zero)

    def _log_partial_moment(self, x: Array, order: Numbers, upper: bool) -> Numbers:
        def log_term(shape: Array) -> Array:
            tilted = np.where(shape + order > 0, shape + order, 1.0)
            return self._part_log_tail(tilted, x, upper) + log_rising(shape, order)

        nearer = np.maximum if upper else np.minimum
        peak = nearer(self._likeliest_count(x), self._tilted_count(order))
        return order * np.log(2) + self._log_average(log_term, peak)

    def _tilted_count(self, order: Numbers) -> Numbers:
        """The count that contributes most to a moment."""
        mean, shape = self.ncp / 2, self.df / 2
        root = np.sqrt((mean + shape) ** 2 + 4 * mean * np.maximum(order, 0))
        return (mean - shape + root) / 2

    @tabulated
    def _ppf(self, p: Array) -> Numbers:
        return invert(self, p, 1 - p) if takes_table(self, p) else self._log_ppf(np.log(p))

    @tabulated
    def _isf(self, p: Array) -> Numbers:
        return invert(self, 1 - p, p) if takes_table(self, p) else self._log_isf(np.log(p))

    def _invert(self, log_p: Array, upper: bool) -> Numbers:
        small = log_p <= LOG_HALF
        x = amend(np.nan, small, partial(_solve, upper=upper), self.df, self.ncp, log_p)
        return amend(
            x, ~small, partial(_solve, upper=not upper), self.df, self.ncp, log1mexp(log_p)
        )

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        return rng.noncentral_chisquare(self.df, self.ncp, size)

    def _moment(self, order: Array) -> Numbers:
        if np.all(order == 1):
            return self.df + self.ncp
        log_gammas = self._log_average(lambda a: log_rising(a, order), self._tilted_count(order))
        return np.where(self.df / 2 + order > 0, np.exp(order * np.log(2) + log_gammas), np.inf)

    def _log_dispersion(self) -> Numbers:
        return np.log1p(2 * (self.df + 2 * self.ncp) / (self.df + self.ncp) ** 2)

    def _moment_below(self, x: Array, order: Array) -> Numbers:
        if np.all(order == 1):
            fewer, more = (type(self)(self.df + k, self.ncp)._log_sum(x, False) for k in (2, 4))
            return self.df * np.exp(fewer) + self.ncp * np.exp(more)
        value = np.exp(self._log_partial_moment(x, order, upper=False))
        return np.where(self.df / 2 + order > 0, value, np.inf)

    @tabulated
    def _stop_loss(self, retention: Array) -> Numbers:
        above = np.exp(self._log_partial_moment(retention, 1.0, upper=True))
        return np.maximum(above - self._power_times_sf(retention, 1), 0)

    def _logmgf(self, t: Array) -> Numbers:
        value = self.ncp * t / (1 - 2 * t) - self.df / 2 * np.log1p(-2 * t)
        return np.where(t < 0.5, value, np.inf)

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        mean = abs(sample).mean() or 1.0
        ncp = np.clip(sample.var() / 2 - mean, 0.1 * mean, 0.9 * mean)
        return {"df": mean - ncp, "ncp": ncp}


def _solve(df: Array, ncp: Array, log_p: Array, upper: bool) -> Array:
    from scipy.optimize.elementwise import find_root

    def miss(log_x: Array, df: Array, ncp: Array, log_p: Array) -> Array:
        log_tail = NoncentralChiSquared(df, ncp)._log_sum(np.exp(log_x), upper)
        return np.arcsinh(log_tail - log_p)

    # The central distribution lies below this one, and the triangle inequality bounds it from
    # above.
    low = np.log(2) + gamma.log_quantile(df / 2, log_p, upper)
    central = 2 * np.exp(gamma.log_quantile(np.maximum(df, 1) / 2, log_p, upper))
    high = 2 * np.log(np.sqrt(central) + np.sqrt(ncp))
    bracket = (np.maximum(low - 1e-3, _LOG_SMALLEST), np.maximum(high, _LOG_SMALLEST) + 1e-3)
    if log_p.size == 1 and low > _LOG_SMALLEST:
        law, level = NoncentralChiSquared(df.item(), ncp.item()), log_p.item()
        root = first_single_float(
            lambda x: law.logsf(x) <= level if upper else law.logcdf(x) >= level,
            *np.exp(bracket).ravel(),
        )
        return np.full(log_p.shape, root)
    found = find_root(miss, bracket, args=(df, ncp, log_p), tolerances={"xatol": 1e-15})
    underflows = (low < _LOG_SMALLEST) & ~found.success
    return np.where(underflows, 0.0, np.exp(found.x))
