"""Maximising any log-likelihood, and the uncertainty of the maximum.

A log-likelihood is a function of a dict of parameters. Where they are impossible it may return
NaN or ``-inf``, or raise ``ValueError``. ``domains`` gives each parameter's range, and ``scales``
the size of an ordinary change in one that follows the currency unit without being positive.
"""

from pyactuar.fitting._engine._axes import LogLikelihood, Params, guarded
from pyactuar.fitting._engine._maximise import Maximum, covariance_at, maximise
from pyactuar.fitting._engine._profile import profile_interval, profile_of
from pyactuar.fitting._engine._squares import minimise_squares

__all__ = [
    "LogLikelihood",
    "Maximum",
    "Params",
    "covariance_at",
    "guarded",
    "maximise",
    "minimise_squares",
    "profile_interval",
    "profile_of",
]
