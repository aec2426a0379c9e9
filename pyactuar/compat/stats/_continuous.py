"""Base R's continuous families."""

from pyactuar.compat._dpqr import dpqr
from pyactuar.distributions import Exponential, Lognormal

dexp, pexp, qexp, rexp = dpqr("stats", "exp", Exponential, lambda rate=1: {"rate": rate})
dlnorm, plnorm, qlnorm, rlnorm = dpqr(
    "stats", "lnorm", Lognormal, lambda meanlog=0, sdlog=1: {"meanlog": meanlog, "sdlog": sdlog}
)

__all__ = ["dexp", "dlnorm", "pexp", "plnorm", "qexp", "qlnorm", "rexp", "rlnorm"]
