"""What the smooth splices share."""

from abc import abstractmethod
from functools import cached_property
from math import comb
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from pyactuar._core.arguments import POSITIVE, choose
from pyactuar._core.types import Array, Numbers, Rng, Size
from pyactuar._numerics.special import LOG_HALF, amend, log1mexp
from pyactuar._numerics.tabulation import tabulated
from pyactuar.distributions import GPD, Distribution, Family
from pyactuar.distributions._internal import as_distribution
from pyactuar.spliced._bodies import Body
from pyactuar.spliced._canonical_form import Form
from pyactuar.spliced._splice import Splice

if TYPE_CHECKING:
    import pandas as pd

    from pyactuar.fitting import Fit
    from pyactuar.fitting._internal import Problem

# Below this squared coefficient of variation, central moments from raw ones lose too many digits.
_NARROW = 0.02
_COMPLEX_STEP = 1e-30
_NODE_SPACING = 1 / 32


class SmoothSplice(Family):
    """A body joined to a Pareto or GPD tail, with a continuous density and slope at ``theta``.

    Beyond theta the survival function is (1 - r) ((lambda + theta) / (lambda + x))^alpha, where r
    is ``body_weight`` and alpha is ``tail_index``. A Pareto tail has lambda = 0.

    This is the base class of the smooth families. Each takes some of the parameters below.

    Parameters
    ----------
    alpha
        The tail index: moments of this order and above are infinite.
    theta
        The threshold at which the body ends and the tail begins.
    lambda_
        The shift of the generalised Pareto (GPD) tail, above ``-theta``. Zero gives a Pareto tail.
    sigma
        The standard deviation of the logarithm in the lognormal body.
    tau
        The shape of the Weibull body. A larger value makes it narrower.
    beta
        The rate of the gamma or exponential body.
    gamma
        The shift lambda of the generalised Pareto (GPD) tail, above ``-theta``.
    delta
        The shape of the gamma body.

    Examples
    --------
    >>> from pyactuar.spliced import LognormalPareto, SmoothSplice
    >>> severity = LognormalPareto(alpha=4, theta=20, sigma=0.2)
    >>> isinstance(severity, SmoothSplice)
    True
    >>> round(float(severity.sf(40) / severity.sf(20)), 6)
    0.0625
    """

    theta: Numbers

    _body_kind: ClassVar[type[Body]]

    @classmethod
    @abstractmethod
    def _form_of(cls, *params: Any) -> Form:
        """The form for unchecked parameters in their order."""

    @classmethod
    def fit(cls, data: Any, *, search: str = "profile", **options: Any) -> "Fit":
        """The global maximum-likelihood fit, with the threshold estimated: a :class:`SplicedFit`.

        Parameters
        ----------
        data : array_like or Losses
            The claim amounts, as for :func:`pyactuar.fitting.fit`.
        search : str, default "profile"
            ``"profile"`` is global. ``"split-index"`` starts between every two losses and takes
            quadratic time. ``"nelder-mead"`` is local, as ``MASS::fitdistr`` is.
        **options
            Those of :func:`pyactuar.fitting.fit`.
        """
        if search == "profile":
            return super().fit(data, **options)
        from pyactuar.spliced._fit import fit_otherwise

        return fit_otherwise(cls, data, search, **options)

    @classmethod
    def _global_fit(cls, problem: "Problem", start: dict[str, float]) -> "Fit":
        from pyactuar.spliced._fit import fit_smooth

        return fit_smooth(problem, start, "profile")

    @cached_property
    def _form(self) -> Form:
        with np.errstate(all="ignore"):
            form = self._form_of(*self.params.values())
            form.log_odds  # noqa: B018 (cached here, where overflow is silent)
        return form

    @property
    def body_weight(self) -> Numbers:
        """P(X <= theta)."""
        return np.exp(self._form.log_body_weight)[()]

    @property
    def body(self) -> Family:
        """The untruncated distribution of which the part up to theta is used."""
        return self._form.body.law(self.theta)

    @cached_property
    def tail(self) -> Distribution:
        """The distribution of X given X > theta, as a :class:`pyactuar.distributions.GPD`."""
        return GPD(self.theta, self._form.scale / self.tail_index, 1 / self.tail_index)

    @property
    def tail_index(self) -> Numbers:
        return self._form.alpha

    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, np.inf

    def to_splice(self) -> Splice:
        """The same distribution as a general splice."""
        weights = np.exp([self._form.log_body_weight, self._form.log_tail_weight])
        return Splice([self.body, self.tail], [self.theta], weights)

    def rvs(self, size: Size = None, rng: Rng = None, method: str = "inversion") -> Numbers:
        """Random draws.

        Parameters
        ----------
        size : int or tuple of int, optional
            The number of draws, or the shape of their array.
        rng : int or Generator, optional
            A seed or a NumPy generator, which makes the draws repeatable.
        method : str, default "inversion"
            ``"inversion"`` of the distribution function, or ``"mixture"``, which chooses the piece
            first.
        """
        if choose("method", method, ("inversion", "mixture")) == "inversion":
            return super().rvs(size, rng)
        generator, form = np.random.default_rng(rng), self._form
        tail = self.tail.rvs(self._shape if size is None else size, generator)
        in_body = generator.random(np.shape(tail)) < self.body_weight
        share = -generator.standard_exponential(np.shape(tail))
        with np.errstate(all="ignore"):
            body = self.theta * np.exp(form.body.quantile(share, log1mexp(share)))
        return np.where(in_body, body, tail)[()]

    def score(self, x: ArrayLike) -> Array:
        """The gradient of ``logpdf(x)`` in the parameters, along a new last axis.

        Parameters
        ----------
        x : array_like
            Positive claim amounts.
        """
        as_distribution("the distribution", self)
        x = POSITIVE.check("x", x)
        nodes, weights = self._quadrature_rule()
        return self._raw_score(np.log(x)) - weights @ self._raw_score(nodes)

    def information(self) -> "pd.DataFrame":
        """The expected Fisher information of one loss. The MLE's covariance is its inverse / n."""
        import pandas as pd

        as_distribution("the distribution", self)
        nodes, weights = self._quadrature_rule()
        scores = self._raw_score(nodes)
        scores -= weights @ scores
        names = list(self.params)
        return pd.DataFrame((weights * scores.T) @ scores, index=names, columns=names)

    def _logpdf(self, x: Array) -> Numbers:
        value = self._form.log_tail_weight + self._form.relative_logpdf(x)
        return value if x.all() else np.where(x == 0, self._logpdf_at_zero(), value)

    def _logpdf_at_zero(self) -> Numbers:
        form = self._form
        return self.body.logpdf(0.0) + form.log_body_weight - form.body.log_split()[0]

    def _logcdf(self, x: Array) -> Numbers:
        return self._log_side(x, self._form.relative_logcdf, self._form.relative_logsf)

    def _logsf(self, x: Array) -> Numbers:
        return self._log_side(x, self._form.relative_logsf, self._form.relative_logcdf)

    def _cdf(self, x: Array) -> Numbers:
        return np.exp(np.minimum(self._form.log_tail_weight + self._form.relative_logcdf(x), 0.0))

    def _sf(self, x: Array) -> Numbers:
        return np.exp(np.minimum(self._form.log_tail_weight + self._form.relative_logsf(x), 0.0))

    def _log_side(self, x: Array, wanted: Any, other: Any) -> Array:
        """A log-probability, taken from its complement when it is near 0."""
        value = self._form.log_tail_weight + wanted(x)
        if np.all(value < LOG_HALF):
            return value
        return np.where(value < LOG_HALF, value, log1mexp(self._form.log_tail_weight + other(x)))

    @tabulated
    def _log_ppf(self, log_p: Array) -> Numbers:
        return self._quantile_from_logs(log_p, log1mexp(log_p))

    @tabulated
    def _log_isf(self, log_p: Array) -> Numbers:
        return self._quantile_from_logs(log1mexp(log_p), log_p)

    def _quantile_from_logs(self, log_cdf: Array, log_sf: Array) -> Numbers:
        form = self._form
        in_tail = log_cdf - log_sf >= form.log_odds
        quantiles = np.array(form.tail_quantile(np.minimum(log_sf - form.log_tail_weight, 0.0)))
        if np.all(in_tail):
            return quantiles
        rows = ... if self._shape else ~in_tail  # inverting the body is the costly part
        log_cdf, log_sf = log_cdf[rows], log_sf[rows]
        above = log_sf + log1mexp(np.minimum(form.log_tail_weight - log_sf, 0.0))
        shares = (np.minimum(side - form.log_body_weight, 0.0) for side in (log_cdf, above))
        body = self.theta * np.exp(form.body.quantile(*shares))
        quantiles[rows] = np.where(np.asarray(in_tail)[rows], quantiles[rows], body)
        return quantiles

    def _in_money(self, log_integral: Array, order: Numbers) -> Array:
        """The part of E[X^order] that one of the body's integrals stands for."""
        form = self._form
        log_factor = form.log_tail_weight + form.log_hazard + order * np.log(self.theta)
        return np.exp(log_factor + log_integral)

    def _from_tail(self, expectation: Numbers) -> Numbers:
        return np.exp(self._form.log_tail_weight + np.log(expectation))

    def _moment(self, order: Array) -> Numbers:
        body = self._in_money(self._form.body.log_mills(0.0, order, False), order)
        return body + self._from_tail(self.tail.moment(order))

    def _central_moment(self, order: int) -> Numbers:
        raw = [self.moment(j) for j in range(max(order, 2) + 1)]
        value = sum(comb(order, j) * raw[j] * (-raw[1]) ** (order - j) for j in range(order + 1))
        narrow = raw[2] < (1 + _NARROW) * raw[1] ** 2
        return np.where(narrow, super()._central_moment(order), value) if narrow.any() else value

    def _lev(self, limit: Array, order: Array) -> Numbers:
        body = self._in_money(self._form.body.log_integral(self._form.depth(limit), order), order)
        capped = np.exp(order * np.log(limit) + self._logsf(limit))
        tail = self._from_tail(self.tail.lev(limit, order))
        form, overflows = self._form, np.isinf(tail) & np.isfinite(capped) & np.isfinite(limit)
        terms = (self.theta, form.scale, form.alpha, form.log_tail_weight)
        tail = amend(tail, overflows, _vast_tail_moment, limit, order, *terms)
        return body + np.where((limit <= self.theta) | np.isinf(capped), capped, tail)

    def _stop_loss(self, retention: Array) -> Numbers:
        t, body = self._form.depth(retention), self._form.body
        paid = self._in_money(body.log_between(t, 1), 1)
        retained = retention * self._in_money(body.log_between(t), 0)
        return np.maximum(paid - retained, 0.0) + self._from_tail(self.tail.stop_loss(retention))

    def _breakpoints(self) -> Array:
        return np.array([self.theta])

    def _raw_score(self, log_x: Array) -> Array:
        """The score before centring, by complex steps, which are exact to rounding."""
        values, columns = np.array(list(self.params.values()), dtype=complex), []
        for step in np.diag(_COMPLEX_STEP * np.where(values == 0, self.theta, abs(values))):
            form = self._form_of(*(values + 1j * step))
            t = log_x - np.log(form.theta)
            with np.errstate(all="ignore"):
                height = t + np.log(form.theta / form.scale * -np.expm1(-t) + np.exp(-t))
                fall = np.where(t.real <= 0, form.body.log_height(t), -(form.alpha + 1) * height)
            columns.append(fall.imag / step.sum())
        return np.stack(columns, axis=-1)

    def _quadrature_rule(self) -> tuple[Array, Array]:
        """Nodes in log(x) and their probabilities: a tanh-sinh rule on each piece's own levels."""
        form, steps = self._form, np.arange(-3.5, 3.5, _NODE_SPACING)
        odds = np.pi * np.sinh(steps)
        below, above = special.log_expit(odds), special.log_expit(-odds)
        weights = _NODE_SPACING * np.pi * np.cosh(steps) * np.exp(below + above)
        with np.errstate(all="ignore"):
            height = -above / form.alpha
            tail = height + np.log(form.scale / self.theta * -np.expm1(-height) + np.exp(-height))
            nodes = np.log(self.theta) + np.append(form.body.quantile(below, above), tail)
        shares = np.exp([form.log_body_weight, form.log_tail_weight])
        return nodes, np.outer(shares, weights).ravel()


def _vast_tail_moment(
    limit: Array, order: Array, theta: Array, scale: Array, alpha: Array, log_weight: Array
) -> Numbers:
    """In units of the limit, for a moment that overflows until its weight is applied."""
    share = GPD(theta / limit, scale / alpha / limit, 1 / alpha).lev(1.0, order)
    return np.exp(np.log(share) + order * np.log(limit) + log_weight)
