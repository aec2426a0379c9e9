"""Elementary functions in forms that keep their digits."""

import numpy as np

from pyactuar._types import Numbers

LOG_HALF = float(np.log(0.5))


def log1mexp(log_p: Numbers) -> Numbers:
    """log(1 - p) from log(p)."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(log_p > LOG_HALF, np.log(-np.expm1(log_p)), np.log1p(-np.exp(log_p)))
