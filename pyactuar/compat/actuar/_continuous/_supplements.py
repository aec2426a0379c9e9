"""The moments, limited moments and mgfs that actuar adds to base R's families."""

from pyactuar.compat._dpqr import Limit, dpqr
from pyactuar.distributions import (
    Beta,
    ChiSquared,
    Exponential,
    Gamma,
    Lognormal,
    NoncentralChiSquared,
    Normal,
    Uniform,
    Weibull,
)

mexp, levexp, mgfexp = dpqr(
    "actuar", "exp", Exponential, lambda rate=1: {"rate": rate}, "m lev mgf"
)
mgamma, levgamma, mgfgamma = dpqr(
    "actuar",
    "gamma",
    Gamma,
    lambda shape, rate=1, scale=None: {
        "shape": shape,
        "rate": rate if scale is None else 1 / scale,
    },
    "m lev mgf",
)
mchisq, levchisq, mgfchisq = dpqr(
    "actuar",
    "chisq",
    NoncentralChiSquared,
    lambda df, ncp=0: {"df": df, "ncp": ncp},
    "m lev mgf",
    limits=lambda df, ncp: [Limit(ncp == 0, ChiSquared, {"df": df}, "m lev mgf")],
)
mweibull, levweibull = dpqr(
    "actuar", "weibull", Weibull, lambda shape, scale=1: {"shape": shape, "scale": scale}, "m lev"
)
mlnorm, levlnorm = dpqr(
    "actuar",
    "lnorm",
    Lognormal,
    lambda meanlog=0, sdlog=1: {"meanlog": meanlog, "sdlog": sdlog},
    "m lev",
)
mnorm, mgfnorm = dpqr(
    "actuar", "norm", Normal, lambda mean=0, sd=1: {"mean": mean, "sd": sd}, "m mgf"
)
mbeta, levbeta = dpqr(
    "actuar", "beta", Beta, lambda shape1, shape2: {"shape1": shape1, "shape2": shape2}, "m lev"
)
munif, levunif, mgfunif = dpqr(
    "actuar", "unif", Uniform, lambda min=0, max=1: {"min": min, "max": max}, "m lev mgf"
)
