"""actuar's continuous families."""

from pyactuar.compat._dpqr import dpqr
from pyactuar.distributions import Beta, Exponential, Gamma, Lognormal, Pareto, Uniform, Weibull

mexp, levexp = dpqr("actuar", "exp", Exponential, lambda rate=1: {"rate": rate}, "m lev")
mlnorm, levlnorm = dpqr(
    "actuar",
    "lnorm",
    Lognormal,
    lambda meanlog=0, sdlog=1: {"meanlog": meanlog, "sdlog": sdlog},
    "m lev",
)
mgamma, levgamma = dpqr(
    "actuar",
    "gamma",
    Gamma,
    lambda shape, rate=1, scale=None: {
        "shape": shape,
        "rate": rate if scale is None else 1 / scale,
    },
    "m lev",
)
mweibull, levweibull = dpqr(
    "actuar", "weibull", Weibull, lambda shape, scale=1: {"shape": shape, "scale": scale}, "m lev"
)
munif, levunif = dpqr(
    "actuar", "unif", Uniform, lambda min=0, max=1: {"min": min, "max": max}, "m lev"
)
mbeta, levbeta = dpqr(
    "actuar", "beta", Beta, lambda shape1, shape2: {"shape1": shape1, "shape2": shape2}, "m lev"
)
dpareto, ppareto, qpareto, rpareto, mpareto, levpareto = dpqr(
    "actuar",
    "pareto",
    Pareto,
    lambda shape, scale: {"shape": shape, "scale": scale},
    "d p q r m lev",
)

__all__ = [
    "dpareto",
    "levbeta",
    "levexp",
    "levgamma",
    "levlnorm",
    "levpareto",
    "levunif",
    "levweibull",
    "mbeta",
    "mexp",
    "mgamma",
    "mlnorm",
    "mpareto",
    "munif",
    "mweibull",
    "ppareto",
    "qpareto",
    "rpareto",
]
