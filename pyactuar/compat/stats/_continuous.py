"""Base R's continuous families."""

from pyactuar.compat._dpqr import dpqr
from pyactuar.distributions import (
    Beta,
    Exponential,
    Gamma,
    Lognormal,
    Normal,
    StudentT,
    Uniform,
    Weibull,
)

dexp, pexp, qexp, rexp = dpqr("stats", "exp", Exponential, lambda rate=1: {"rate": rate}, "d p q r")
dlnorm, plnorm, qlnorm, rlnorm = dpqr(
    "stats",
    "lnorm",
    Lognormal,
    lambda meanlog=0, sdlog=1: {"meanlog": meanlog, "sdlog": sdlog},
    "d p q r",
)
dgamma, pgamma, qgamma, rgamma = dpqr(
    "stats",
    "gamma",
    Gamma,
    lambda shape, rate=1, scale=None: {
        "shape": shape,
        "rate": rate if scale is None else 1 / scale,
    },
    "d p q r",
)
dweibull, pweibull, qweibull, rweibull = dpqr(
    "stats", "weibull", Weibull, lambda shape, scale=1: {"shape": shape, "scale": scale}, "d p q r"
)
dnorm, pnorm, qnorm, rnorm = dpqr(
    "stats", "norm", Normal, lambda mean=0, sd=1: {"mean": mean, "sd": sd}, "d p q r"
)
dunif, punif, qunif, runif = dpqr(
    "stats", "unif", Uniform, lambda min=0, max=1: {"min": min, "max": max}, "d p q r"
)
dbeta, pbeta, qbeta, rbeta = dpqr(
    "stats", "beta", Beta, lambda shape1, shape2: {"shape1": shape1, "shape2": shape2}, "d p q r"
)
dt, pt, qt, rt = dpqr("stats", "t", StudentT, lambda df: {"df": df}, "d p q r")

__all__ = [
    "dbeta",
    "dexp",
    "dgamma",
    "dlnorm",
    "dnorm",
    "dt",
    "dunif",
    "dweibull",
    "pbeta",
    "pexp",
    "pgamma",
    "plnorm",
    "pnorm",
    "pt",
    "punif",
    "pweibull",
    "qbeta",
    "qexp",
    "qgamma",
    "qlnorm",
    "qnorm",
    "qt",
    "qunif",
    "qweibull",
    "rbeta",
    "rexp",
    "rgamma",
    "rlnorm",
    "rnorm",
    "rt",
    "runif",
    "rweibull",
]
