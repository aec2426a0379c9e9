"""actuar's phase-type functions, whose parameters are a vector and a matrix."""

from collections.abc import Callable
from typing import Any, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from pyactuar._core.arguments import as_floats
from pyactuar._core.tracing import quietly
from pyactuar._core.types import Array, Numbers, Rng
from pyactuar.compat._conventions import draw_count
from pyactuar.compat._declare import r_function
from pyactuar.compat._dpqr import evaluate_single
from pyactuar.compat._seeded import Seeded, seeded_sampler
from pyactuar.distributions import PhaseType


@r_function("actuar")
def dphtype(x: ArrayLike, prob: ArrayLike, rates: ArrayLike, log: bool = False) -> Numbers:
    """Density of :class:`PhaseType`, as R's ``dphtype``: at zero, the probability of zero.

    Parameters
    ----------
    x : array_like
        The values at which to evaluate the density.
    prob : array_like
        The probabilities of starting in each transient state. What they lack of 1 is an atom at
        zero.
    rates : array_like
        The square matrix of transition rates between those states.
    log : bool, default False
        Whether to return the natural logarithm.

    Returns
    -------
    float or ndarray
        The density at each value.

    Examples
    --------
    >>> from pyactuar.compat import actuar
    >>> round(float(actuar.dphtype(1, [1, 0], [[-1, 1], [0, -1]])), 6)  # x exp(-x)
    0.367879
    """
    law = _law(prob, rates)
    if law and _is_positive_number(x):
        return _at_number(law._logpdf if log else law._pdf, x)
    return evaluate_single("d", law, x, _density_or_atom, log=log)


@r_function("actuar")
def pphtype(
    q: ArrayLike, prob: ArrayLike, rates: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Numbers:
    """Distribution function of :class:`PhaseType`, as R's ``pphtype``.

    Parameters
    ----------
    q : array_like
        The values whose cumulative probabilities are wanted.
    prob : array_like
        The probabilities of starting in each transient state. What they lack of 1 is an atom at
        zero.
    rates : array_like
        The square matrix of transition rates between those states.
    lower_tail : bool, default True
        Whether probabilities are P(X <= x). If not, they are P(X > x).
    log_p : bool, default False
        Whether probabilities are given as their natural logarithms.

    Returns
    -------
    float or ndarray
        The probability of the chosen tail at each value.

    Examples
    --------
    >>> from pyactuar.compat import actuar
    >>> round(float(actuar.pphtype(1, [1, 0], [[-1, 1], [0, -1]])), 6)  # 1 - 2 / e
    0.264241
    """
    law = _law(prob, rates)
    if law and _is_positive_number(q):
        logs, plain = (law._logcdf, law._cdf) if lower_tail else (law._logsf, law._sf)
        return _at_number(logs if log_p else plain, q)
    return evaluate_single("p", law, q, lower_tail=lower_tail, log_p=log_p)


@r_function("actuar", kind="sampler", shape="vector")
def rphtype(n: ArrayLike, prob: ArrayLike, rates: ArrayLike, *, rng: Rng = None) -> Numbers:
    """Random draws of :class:`PhaseType`, as R's ``rphtype``.

    Parameters
    ----------
    n : int
        The number of draws.
    prob : array_like
        The probabilities of starting in each transient state. What they lack of 1 is an atom at
        zero.
    rates : array_like
        The square matrix of transition rates between those states.
    rng : int or Generator, optional
        A seed or generator. Without one, draws follow ``stats.set_seed`` if it was called.

    Returns
    -------
    ndarray
        The times until absorption.

    Examples
    --------
    >>> from pyactuar.compat import actuar
    >>> actuar.rphtype(5, [1, 0], [[-1, 1], [0, -1]], rng=1).shape
    (5,)
    """
    law = _law(prob, rates)
    sampler, rng = seeded_sampler("actuar.rphtype", rng)
    if sampler and law:
        return sampler(draw_count(n), law.prob, law.rates)
    if law and type(n) is int and n > 0:
        return quietly(
            law._rvs, (n,), Seeded.unseeded if rng is None else np.random.default_rng(rng)
        )
    return evaluate_single("r", law, n, rng=rng)


@r_function("actuar")
def mphtype(order: ArrayLike, prob: ArrayLike, rates: ArrayLike) -> Numbers:
    """Raw moments of :class:`PhaseType`, as R's ``mphtype``.

    Parameters
    ----------
    order : array_like
        The powers whose expectations are wanted; 1 gives the mean.
    prob : array_like
        The probabilities of starting in each transient state. What they lack of 1 is an atom at
        zero.
    rates : array_like
        The square matrix of transition rates between those states.

    Returns
    -------
    float or ndarray
        E[X^order].

    Examples
    --------
    >>> from pyactuar.compat import actuar
    >>> actuar.mphtype([1, 2], [1, 0], [[-1, 1], [0, -1]]).round(6).tolist()
    [2.0, 6.0]
    """
    law = _law(prob, rates)
    if law and _is_positive_number(order):
        return _at_number(law._moment, order)
    return evaluate_single("m", law, order)


@r_function("actuar")
def mgfphtype(t: ArrayLike, prob: ArrayLike, rates: ArrayLike, log: bool = False) -> Numbers:
    """Moment generating function of :class:`PhaseType`, as R's ``mgfphtype``.

    Parameters
    ----------
    t : array_like
        The argument of E[exp(tX)].
    prob : array_like
        The probabilities of starting in each transient state. What they lack of 1 is an atom at
        zero.
    rates : array_like
        The square matrix of transition rates between those states.
    log : bool, default False
        Whether to return the natural logarithm.

    Returns
    -------
    float or ndarray
        E[exp(tX)], or its logarithm.

    Examples
    --------
    >>> from pyactuar.compat import actuar
    >>> round(float(actuar.mgfphtype(0.5, [1, 0], [[-1, 1], [0, -1]])), 6)
    4.0
    """
    law = _law(prob, rates)
    if law and _is_positive_number(t) and law._chain.decays_faster_than(t):
        return _at_number(law._logmgf if log else law._mgf, t)
    return evaluate_single("mgf", law, t, log=log)


def _is_positive_number(value: Any) -> TypeGuard[float]:
    return isinstance(value, (int, float)) and 0 < value < np.inf


def _at_number(formula: Callable[[Array], Numbers], number: Any) -> Numbers:
    """A formula at a point that needs no checks, which would cost more than the formula does."""
    return np.float64(quietly(formula, np.array(number, float)))


def _density_or_atom(law: PhaseType, x: Array, log: bool) -> Numbers:
    if x.all():
        return law.logpdf(x) if log else law.pdf(x)
    if log:
        return np.where(x == 0, law.logpmf(x), law.logpdf(x))
    return np.where(x == 0, law.pmf(x), law.pdf(x))


def _law(prob: Any, rates: Any) -> PhaseType | None:
    """As in R, wrong dimensions are an error, and wrong values lead to NaN."""
    try:
        return PhaseType(prob, rates)
    except ValueError:
        starts, links = as_floats("prob", prob), as_floats("rates", rates)
        if starts.ndim > 1:
            return _law(starts.ravel(), links)
        if np.atleast_2d(links).shape != (starts.size, starts.size):
            raise
        return None
