"""The families of ``glm``."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from pyactuar._core.arguments import choose
from pyactuar._core.types import Array
from pyactuar._numerics import glm
from pyactuar._numerics.special import log_gamma_peak
from pyactuar.compat._declare import RObject, python_name, r_function

__all__ = [
    "Gamma",
    "binomial",
    "gaussian",
    "inverse_gaussian",
    "poisson",
    "quasi",
    "quasibinomial",
    "quasipoisson",
]


@dataclass(frozen=True, eq=False, repr=False)
class Family(RObject):
    """A link and a variance function. ``theta`` is the negative binomial's shape."""

    r_class = "family"

    family: str
    link: str
    varfun: str
    theta: float | None = None

    def __post_init__(self) -> None:
        choose("link", self.link, glm.LINKS)

    def __repr__(self) -> str:
        shape = "" if self.theta is None else f"({self.theta:.6g})"
        return f"Family {self.family}{shape}, link {self.link}"

    @property
    def model(self) -> glm.Model:
        if self.theta is not None:
            return glm.Model(glm.LINKS[self.link], glm.negative_binomial(self.theta))
        return glm.Model(glm.LINKS[self.link], glm.VARIANCES[self.varfun])

    def linkfun(self, mu: Any) -> Any:
        """The linear predictor of a mean."""
        return self.model.link.predictor(np.asarray(mu, float))

    def linkinv(self, eta: Any) -> Any:
        """The mean at a linear predictor."""
        return self.model.link.mean(np.asarray(eta, float))

    @property
    def has_dispersion(self) -> bool:
        """Whether R's likelihood counts the dispersion as a parameter."""
        return self.family in ("gaussian", "Gamma", "inverse.gaussian")

    def loglik(
        self, y: Array, mean: Array, weights: Array, trials: Array, deviance: float
    ) -> float:
        """R's log-likelihood, in which the dispersion is the deviance per unit of weight."""
        total, used = weights.sum(), weights > 0
        y, mean, weights, trials = (values[used] for values in (y, mean, weights, trials))
        match self.family:
            case "gaussian":
                spread = np.log(2 * np.pi * deviance / y.size)
                return (np.log(weights).sum() - y.size * (spread + 1)) / 2
            case "inverse.gaussian":
                spread = np.log(2 * np.pi * deviance / total)
                return -(total * (spread + 1) + 3 * weights @ np.log(y)) / 2
            case "Gamma":
                return total * (log_gamma_peak(total / deviance) - 0.5) - weights @ np.log(y)
            case "poisson" if not is_whole(y):
                return -np.inf
            case "poisson" | "Negative Binomial":
                return np.sum(weights * glm.negative_binomial_loglik(y, mean, self.theta or np.inf))
            case "binomial":
                sizes = trials if (trials > 1).any() else weights
                n, k = np.round(sizes), np.round(sizes * y)
                terms = special.xlogy(k, mean) + special.xlog1py(n - k, -mean)
                terms -= np.log1p(n) + special.betaln(k + 1, n - k + 1)
                return weights / sizes @ terms
        return np.nan


def is_whole(values: Array) -> bool:
    return bool((abs(values - np.round(values)) <= 1e-7 * np.maximum(1, abs(values))).all())


def as_family(family: Any) -> Family:
    """A family, from its name or its function too."""
    if isinstance(family, str):
        family = globals()[choose("family", python_name(family), __all__)]
    found = family() if callable(family) else family
    if not isinstance(found, Family):
        raise ValueError(f"family must be such as 'poisson' or stats.Gamma('log'); got {family!r}")
    return found


@r_function("stats")
def gaussian(link: str = "identity") -> Family:
    """The normal family, of constant variance.

    Parameters
    ----------
    link : str, default "identity"
        The name of the function of the mean that is linear in the coefficients.

    Returns
    -------
    Family
        The family, to give to :func:`glm`.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> round(float(stats.deviance(stats.glm("y ~ 1", stats.gaussian(), {"y": [1, 2, 6]}))), 6)
    14.0
    """
    return Family("gaussian", link, "constant")


@r_function("stats")
def poisson(link: str = "log") -> Family:
    """The Poisson family, for claim counts.

    Parameters
    ----------
    link : str, default "log"
        The name of the function of the mean that is linear in the coefficients.

    Returns
    -------
    Family
        The family, to give to :func:`glm`.

    Examples
    --------
    >>> import numpy as np
    >>> from pyactuar.compat import stats
    >>> fit = stats.glm("n ~ 1", stats.poisson(), {"n": [1, 2, 6]})
    >>> np.exp(stats.coef(fit)).round(6).tolist()
    [3.0]
    """
    return Family("poisson", link, "mu")


@r_function("stats")
def binomial(link: str = "logit") -> Family:
    """The binomial family, for flags, shares, or ``cbind(successes, failures)``.

    Parameters
    ----------
    link : str, default "logit"
        The name of the function of the mean that is linear in the coefficients.

    Returns
    -------
    Family
        The family, to give to :func:`glm`.

    Examples
    --------
    >>> import numpy as np
    >>> from pyactuar.compat import stats
    >>> fit = stats.glm("y ~ 1", stats.binomial(), {"y": [0, 1, 1, 1]})
    >>> np.exp(stats.coef(fit)).round(6).tolist()  # the odds
    [3.0]
    """
    return Family("binomial", link, "mu(1-mu)")


@r_function("stats")
def Gamma(link: str = "inverse") -> Family:
    """The gamma family, for claim sizes.

    Parameters
    ----------
    link : str, default "inverse"
        The name of the function of the mean that is linear in the coefficients.

    Returns
    -------
    Family
        The family, to give to :func:`glm`.

    Examples
    --------
    >>> import numpy as np
    >>> from pyactuar.compat import stats
    >>> fit = stats.glm("y ~ 1", stats.Gamma("log"), {"y": [1, 2, 6]})
    >>> np.exp(stats.coef(fit)).round(6).tolist()
    [3.0]
    """
    return Family("Gamma", link, "mu^2")


@r_function("stats")
def inverse_gaussian(link: str = "1/mu^2") -> Family:
    """The inverse Gaussian family.

    Parameters
    ----------
    link : str, default "1/mu^2"
        The name of the function of the mean that is linear in the coefficients.

    Returns
    -------
    Family
        The family, to give to :func:`glm`.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> stats.coef(stats.glm("y ~ 1", stats.inverse_gaussian(), {"y": [1, 2, 3]})).round(6).tolist()
    [0.25]
    """
    return Family("inverse.gaussian", link, "mu^3")


@r_function("stats")
def quasipoisson(link: str = "log") -> Family:
    """Poisson's variance, times a dispersion that is estimated.

    Parameters
    ----------
    link : str, default "log"
        The name of the function of the mean that is linear in the coefficients.

    Returns
    -------
    Family
        The family, to give to :func:`glm`.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> fit = stats.glm("n ~ 1", stats.quasipoisson(), {"n": [1, 2, 6]})
    >>> round(float(stats.summary(fit).dispersion), 6)  # the variance over the mean
    2.333333
    """
    return Family("quasipoisson", link, "mu")


@r_function("stats")
def quasibinomial(link: str = "logit") -> Family:
    """The binomial variance, times a dispersion that is estimated.

    Parameters
    ----------
    link : str, default "logit"
        The name of the function of the mean that is linear in the coefficients.

    Returns
    -------
    Family
        The family, to give to :func:`glm`.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> fit = stats.glm("y ~ 1", stats.quasibinomial(), {"y": [0, 1, 1, 1]})
    >>> round(float(stats.summary(fit).dispersion), 6)
    1.333333
    """
    return Family("quasibinomial", link, "mu(1-mu)")


@r_function("stats")
def quasi(link: str = "identity", variance: str = "constant") -> Family:
    """Any link, with the variance "constant", "mu", "mu^2", "mu^3" or "mu(1-mu)".

    Parameters
    ----------
    link : str, default "identity"
        The name of the function of the mean that is linear in the coefficients.
    variance : str, default "constant"
        How the variance depends on the mean.

    Returns
    -------
    Family
        The family, to give to :func:`glm`.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> fit = stats.glm("y ~ 1", stats.quasi("identity", "mu"), {"y": [1, 2, 6]})
    >>> stats.coef(fit).round(6).tolist()
    [3.0]
    """
    return Family("quasi", link, choose("variance", variance.replace(" ", ""), glm.VARIANCES))
