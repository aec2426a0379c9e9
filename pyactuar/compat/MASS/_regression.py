"""Negative binomial regression, and the shape of a gamma regression."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pyactuar._core.arguments import NON_NEGATIVE, POSITIVE, as_sample, choose
from pyactuar._core.types import Array, Rng
from pyactuar._numerics import glm
from pyactuar.compat import stats
from pyactuar.compat._components import Components
from pyactuar.compat._conventions import draw_count, recycle, warn
from pyactuar.compat._declare import draws, r_function
from pyactuar.compat.stats._regression._families import Family
from pyactuar.compat.stats._regression._fitting import (
    design_of,
    epsilon_of,
    first_predictor,
    reading_formulas,
    response_of,
    solved,
)
from pyactuar.compat.stats._regression._results import Glm
from pyactuar.compat.stats._regression._solution import Solution

__all__ = [
    "gamma_dispersion",
    "gamma_shape",
    "glm_nb",
    "negative_binomial",
    "rnegbin",
    "theta_md",
    "theta_ml",
    "theta_mm",
]

_R_TOLERANCE = 2.0**-13
_ALTERNATIONS = 200


@dataclass(frozen=True, eq=False, repr=False)
class Negbin(Glm):
    """What ``glm_nb`` returns."""

    r_class = "negbin"

    theta: float
    SE_theta: float
    twologlik: float


@dataclass(frozen=True, eq=False, repr=False)
class GammaShape(Components):
    """What ``gamma_shape`` returns."""

    r_class, _heading = "gamma.shape", "Shape of the gamma distribution"

    alpha: float
    SE: float


class Theta(float):
    """A number with its standard error ``SE``, which R keeps as an attribute."""

    SE: float


@r_function("MASS")
def negative_binomial(theta: float, link: str = "log") -> Family:
    """The family of variance mu + mu^2 / theta, for ``stats.glm`` with a known ``theta``.

    Parameters
    ----------
    theta : float
        The shape. Smaller values give more variance beyond that of a Poisson count.
    link : str, default "log"
        The name of the function of the mean that is linear in the coefficients.

    Returns
    -------
    Family
        The family, to give to ``stats.glm``.

    Examples
    --------
    >>> import numpy as np
    >>> from pyactuar.compat import MASS, stats
    >>> fit = stats.glm("n ~ 1", MASS.negative_binomial(2), {"n": [1, 2, 6]})
    >>> np.exp(stats.coef(fit)).round(6).tolist()
    [3.0]
    """
    return _family(POSITIVE.scalar("theta", theta), link)


def _family(theta: float, link: str) -> Family:
    return Family("Negative Binomial", link, "mu + mu^2/theta", theta)


@reading_formulas
@r_function("MASS", r="regression_glm_nb", kind="fit")
def glm_nb(
    formula: str,
    data: Any = None,
    weights: Any = None,
    subset: Any = None,
    na_action: Any = None,
    start: Any = None,
    etastart: Any = None,
    mustart: Any = None,
    control: Mapping[str, Any] | None = None,
    *,
    model: bool = True,
    x: bool = False,
    y: bool = True,
    contrasts: Mapping[str, Any] | None = None,
    maxit: int | None = None,
    init_theta: float | None = None,
    link: str = "log",
) -> Negbin:
    """A negative binomial regression that estimates ``theta`` too. See ``stats.glm``.

    If the counts vary no more than Poisson's, ``theta`` is infinite and a warning says so.

    Parameters
    ----------
    formula : str
        R's formula as text, such as ``"claims ~ area * age + offset(log(exposure))"``.
    data : DataFrame or dict, optional
        The variables of the formula. Text and categorical columns are factors.
    weights : array_like or str, optional
        The prior weight of each row, or text to evaluate in the data.
    subset : array_like or str, optional
        The rows to use, or text to evaluate in the data.
    na_action : str, optional
        ``"na.omit"`` (the default, with a warning), ``"na.exclude"`` or ``"na.fail"``.
    start, etastart, mustart : array_like
        Where the iterations start: as coefficients, linear predictors or means.
    control, maxit
        As in ``stats.glm``. The iterations always run to the estimate.
    model, x, y : bool
        What R keeps in its result. They are accepted, and do not change the fit.
    contrasts : dict, optional
        For any factor, a name such as ``"contr.sum"``.
    init_theta : float, optional
        The shape from which to start.
    link : str, default "log"
        ``"log"``, ``"sqrt"`` or ``"identity"``.

    Returns
    -------
    Negbin
        A fit like that of ``stats.glm``, with ``theta`` and ``SE_theta``.

    Examples
    --------
    >>> from pyactuar.compat import MASS
    >>> round(float(MASS.glm_nb("n ~ 1", {"n": [0, 1, 5, 9]}).theta), 3)
    0.885
    """
    design = design_of(locals())
    theta = np.inf if init_theta is None else POSITIVE.scalar("init_theta", init_theta)
    family = _family(theta, choose("link", link, ("log", "sqrt", "identity")))
    rows, (counts, weights, trials) = design.rows, response_of(design, family)
    epsilon = epsilon_of("glm_nb", control)
    problem = glm.Regression(rows.x, counts, weights, rows.offset, family.model, epsilon=epsilon)
    found = problem.fit(first_predictor(design, family, start, etastart, mustart))
    for _ in range(_ALTERNATIONS):
        before, (theta, error) = theta, glm.theta_by_likelihood(counts, found.mean, weights)
        family = _family(theta, link)
        problem = replace(problem, model=family.model)
        if theta == before or abs(1 / theta - 1 / before) < 1e-10 / theta + 1e-14:
            break
        found = problem.fit(None if found.drifting else found.predictor)
    else:
        warn("alternation limit reached: theta has not converged")
    found = solved(problem, None if found.drifting else found.predictor)
    solution = Solution(design, family, problem, found, trials, shape_fitted=True)
    return Negbin.of(solution, theta=_noted(theta), SE_theta=error, twologlik=2 * solution.loglik)


def _noted(theta: float) -> float:
    if np.isinf(theta):
        warn("theta is infinite: the counts vary no more than a Poisson distribution allows")
    return theta


def _counts(y: Any, mu: Any, weights: Any) -> list[Array]:
    counts = as_sample("y", y, NON_NEGATIVE)
    means = as_sample("mu", mu, POSITIVE)
    cases = as_sample("weights", 1 if weights is None else weights, NON_NEGATIVE)
    if {means.size, cases.size} - {1, counts.size}:
        raise ValueError(f"mu and weights must have the {counts.size} values of y, or one")
    return np.broadcast_arrays(counts, means, cases)  # type: ignore[return-value]


@r_function("MASS", name="theta_ml", r="regression_theta_ml")
def _theta_ml(
    y: Any,
    mu: Any = None,
    n: Any = None,
    weights: Any = None,
    limit: int = 10,
    eps: float = _R_TOLERANCE,
    trace: bool = False,
) -> dict[str, float]:
    if isinstance(y, Glm):
        y, mu = y.y, y.fitted_values
    theta, error = glm.theta_by_likelihood(*_counts(y, mu, weights))
    return {"theta": _noted(theta), "SE": error}


@draws(_theta_ml)
def theta_ml(y: Any, mu: Any = None, n: Any = None, weights: Any = None, **limits: Any) -> Theta:
    """The negative binomial's shape by maximum likelihood, given the means or a fit.

    The result is a number with an attribute ``SE``. R's ``limit`` and ``eps`` do not stop it early.

    Parameters
    ----------
    y : array_like or Glm
        The observed counts, or a fit that holds them and their means.
    mu : array_like, optional
        The fitted mean of each count.
    n : float, optional
        The number of observations; by default the sum of the weights.
    weights : array_like, optional
        How many times each count is taken.
    **limits
        R's ``limit``, ``eps`` and ``trace``.

    Returns
    -------
    float
        The shape, with its standard error as ``SE``.

    Examples
    --------
    >>> from pyactuar.compat import MASS
    >>> round(MASS.theta_ml([0, 1, 5, 9], 3.75), 3)
    0.885
    """
    found = _theta_ml(y, mu, n, weights, **limits)
    theta = Theta(found["theta"])
    theta.SE = found["SE"]
    return theta


@r_function("MASS")
def theta_md(
    y: Any,
    mu: Any = None,
    dfr: float | None = None,
    weights: Any = None,
    limit: int = 20,
    eps: float = _R_TOLERANCE,
) -> float:
    """The shape at which the deviance equals the residual degrees of freedom ``dfr``.

    Parameters
    ----------
    y : array_like or Glm
        The observed counts, or a fit that holds them and their means.
    mu : array_like, optional
        The fitted mean of each count.
    dfr : float, optional
        The residual degrees of freedom.
    weights : array_like, optional
        How many times each count is taken.
    limit, eps
        R's controls. They are accepted, and do not stop the search early.

    Returns
    -------
    float
        The negative binomial's shape.

    Examples
    --------
    >>> from pyactuar.compat import MASS, stats
    >>> theta = MASS.theta_md([0, 1, 5, 9], 3.75, dfr=3)
    >>> fit = stats.glm("n ~ 1", MASS.negative_binomial(theta), {"n": [0, 1, 5, 9]})
    >>> round(float(stats.deviance(fit)), 6)
    3.0
    """
    return _by_moments(y, mu, dfr, weights, deviance=True)


@r_function("MASS")
def theta_mm(
    y: Any,
    mu: Any = None,
    dfr: float | None = None,
    weights: Any = None,
    limit: int = 10,
    eps: float = _R_TOLERANCE,
) -> float:
    """The shape at which Pearson's statistic equals the residual degrees of freedom ``dfr``.

    Parameters
    ----------
    y : array_like or Glm
        The observed counts, or a fit that holds them and their means.
    mu : array_like, optional
        The fitted mean of each count.
    dfr : float, optional
        The residual degrees of freedom.
    weights : array_like, optional
        How many times each count is taken.
    limit, eps
        R's controls. They are accepted, and do not stop the search early.

    Returns
    -------
    float
        The negative binomial's shape.

    Examples
    --------
    >>> from pyactuar.compat import MASS
    >>> round(float(MASS.theta_mm([1, 2, 6], 3, dfr=2)), 6)  # 7 = 3 + 9 / theta
    2.25
    """
    return _by_moments(y, mu, dfr, weights, deviance=False)


def _by_moments(y: Any, mu: Any, dfr: Any, weights: Any, deviance: bool) -> float:
    if isinstance(y, Glm):
        y, mu, dfr = y.y, y.fitted_values, y.df_residual
    counts, means, cases = _counts(y, mu, weights)
    return _noted(glm.theta_by_moments(counts, means, cases, POSITIVE.scalar("dfr", dfr), deviance))


@r_function("MASS", kind="sampler", shape="vector")
def rnegbin(n: Any, mu: Any = None, theta: Any = None, *, rng: Rng = None) -> Array:
    """Poisson counts whose means are gamma with mean ``mu`` (by default ``n``) and shape ``theta``.

    Parameters
    ----------
    n : int or array_like
        The number of draws. A vector stands for its length.
    mu : array_like, optional
        The expected count.
    theta : array_like, optional
        The shape: the variance is mu + mu^2 / theta.
    rng : int or Generator, optional
        A seed or generator. Without one, draws follow ``stats.set_seed`` if it was called.

    Returns
    -------
    ndarray
        The negative binomial draws.

    Examples
    --------
    >>> from pyactuar.compat import MASS
    >>> MASS.rnegbin(3, 2.5, 1.2, rng=1).shape
    (3,)
    """
    if theta is None:
        raise ValueError("theta must be given")
    count, generator = draw_count(n), None if rng is None else np.random.default_rng(rng)
    means, shapes = recycle(count, mu=n if mu is None else mu, theta=theta)
    mixing = stats.rgamma(count, shapes, rng=generator)
    return stats.rpois(count, means * mixing / shapes, rng=generator)


@r_function("MASS")
def gamma_shape(
    object: Glm, it_lim: int = 10, eps_max: float = _R_TOLERANCE, verbose: bool = False
) -> GammaShape:
    """The shape ``alpha`` of a gamma regression by maximum likelihood, and its ``SE``.

    Parameters
    ----------
    object : Glm
        A fit of ``stats.glm`` with the Gamma family.
    it_lim, eps_max, verbose
        R's controls. They are accepted, and do not change the result.

    Returns
    -------
    GammaShape
        ``alpha`` and its standard error ``SE``.

    Examples
    --------
    >>> from pyactuar.compat import MASS, stats
    >>> fit = stats.glm("y ~ 1", "Gamma", {"y": [1, 2, 3, 6]})
    >>> round(float(MASS.gamma_shape(fit).alpha), 5)
    2.62099
    """
    if not isinstance(object, Glm) or object.family.varfun != "mu^2":
        raise ValueError("object must be a fit of glm with the Gamma family, or variance 'mu^2'")
    deviance = POSITIVE.scalar("the deviance", object.deviance)
    return GammaShape(*glm.gamma_shape(object.prior_weights, deviance))


@r_function("MASS")
def gamma_dispersion(object: Glm, **options: Any) -> float:
    """The dispersion of a gamma regression by maximum likelihood: 1 / :func:`gamma_shape`.

    Parameters
    ----------
    object : Glm
        A fit of ``stats.glm`` with the Gamma family.
    **options
        Passed to :func:`gamma_shape`.

    Returns
    -------
    float
        The squared coefficient of variation of an observation of weight 1.

    Examples
    --------
    >>> from pyactuar.compat import MASS, stats
    >>> fit = stats.glm("y ~ 1", "Gamma", {"y": [1, 2, 3, 6]})
    >>> round(float(MASS.gamma_dispersion(fit) * MASS.gamma_shape(fit).alpha), 6)
    1.0
    """
    return 1 / gamma_shape(object, **options).alpha
