"""Log-densities, at location 0 and scale 1, of the laws whose tails SciPy loses to rounding."""

from collections.abc import Callable

import numpy as np
from scipy import special

from pyactuar._types import Array
from pyactuar.distributions._inversion import first_float


def _jones_faddy(x: Array, a: float, b: float) -> Array:
    odds = 2 * np.arcsinh(x / np.sqrt(a + b))
    kernel = (a + 0.5) * special.log_expit(odds) + (b + 0.5) * special.log_expit(-odds)
    return kernel - special.betaln(a, b) - np.log(np.sqrt(a + b) / 4)


def _tukey_lambda(x: Array, lam: float) -> Array:
    """One over the slope of the quantile function, at the log-odds that gives x."""

    def reached(odds: Array) -> Array:
        return special.expit(odds) ** lam * odds * special.exprel(-lam * odds) >= abs(x)

    odds = first_float(reached, np.zeros(x.shape), np.full(x.shape, np.inf))
    logs = -np.logaddexp((lam - 1) * special.log_expit(odds), (lam - 1) * special.log_expit(-odds))
    return np.where(lam * abs(x) > 1, -np.inf, logs)


STANDARD_LOG_DENSITIES: dict[str | None, Callable[..., Array]] = {
    "jf_skew_t": _jones_faddy,
    "tukeylambda": _tukey_lambda,
}
