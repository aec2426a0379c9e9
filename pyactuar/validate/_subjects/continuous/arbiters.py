"""Each family as one of the high-precision distributions, and the arbiter of R's functions."""

from collections.abc import Callable
from itertools import repeat
from typing import Any

import mpmath as mp
import numpy as np

from pyactuar.compat._internal import Call
from pyactuar.validate._register import NoAnswer, arbiter
from pyactuar.validate._subjects.continuous import exact_positive, exact_real_line
from pyactuar.validate._subjects.continuous.calls import Request, named, read
from pyactuar.validate._subjects.continuous.exact_distribution import Law, Real
from pyactuar.validate._subjects.continuous.exact_noncentral import (
    NoncentralStudent,
    PoissonMixture,
)
from pyactuar.validate._subjects.continuous.exact_phase_type import PhaseType
from pyactuar.validate._subjects.continuous.exact_positive import (
    BetaPower,
    BetaPrimePower,
    GammaPower,
    Shifted,
)

_LAWS: dict[str, Callable[..., Law]] = {
    "Beta": lambda shape1, shape2: BetaPower(shape1, shape2, 1, 1),
    "Burr": lambda shape1, shape2, scale: BetaPrimePower(shape1, shape2, 1, scale),
    "Cauchy": lambda location, scale: exact_real_line.Student(1, location, scale),
    "ChiSquared": lambda df: GammaPower(df / 2, 1, 2),
    "Exponential": lambda rate: GammaPower(1, 1, 1 / rate),
    "FellerPareto": lambda min, shape1, shape2, shape3, scale: Shifted(
        min, BetaPrimePower(shape1, shape2, shape3, scale)
    ),
    "FisherF": lambda df1, df2: BetaPrimePower(df2 / 2, 1, df1 / 2, df2 / df1),
    "Gamma": lambda shape, rate: GammaPower(shape, 1, 1 / rate),
    "GeneralizedBeta": lambda shape1, shape2, shape3, scale: BetaPower(
        shape1, shape2, shape3, scale
    ),
    "GeneralizedPareto": lambda shape1, shape2, scale: BetaPrimePower(shape1, 1, shape2, scale),
    "Gumbel": lambda alpha, scale: exact_real_line.Gumbel(alpha, scale),
    "InverseBurr": lambda shape1, shape2, scale: BetaPrimePower(1, shape2, shape1, scale),
    "InverseExponential": lambda scale: GammaPower(1, -1, scale),
    "InverseGamma": lambda shape, scale: GammaPower(shape, -1, scale),
    "InverseGaussian": exact_positive.InverseGaussian,
    "InverseParalogistic": lambda shape, scale: BetaPrimePower(1, shape, shape, scale),
    "InversePareto": lambda shape, scale: BetaPrimePower(1, 1, shape, scale),
    "InverseTransformedGamma": lambda shape1, shape2, scale: GammaPower(shape1, -shape2, scale),
    "InverseWeibull": lambda shape, scale: GammaPower(1, -shape, scale),
    "Loggamma": exact_positive.Loggamma,
    "Logistic": exact_real_line.Logistic,
    "Loglogistic": lambda shape, scale: BetaPrimePower(1, shape, 1, scale),
    "Lognormal": exact_positive.Lognormal,
    "NoncentralBeta": lambda shape1, shape2, ncp: PoissonMixture(
        ncp, lambda n: BetaPower(shape1 + n, shape2, 1, 1)
    ),
    "NoncentralChiSquared": exact_positive.NoncentralChiSquared,
    "NoncentralF": lambda df1, df2, ncp: PoissonMixture(
        ncp, lambda n: BetaPrimePower(df2 / 2, 1, df1 / 2 + n, df2 / df1)
    ),
    "NoncentralT": NoncentralStudent,
    "Normal": exact_real_line.Normal,
    "Paralogistic": lambda shape, scale: BetaPrimePower(shape, shape, 1, scale),
    "Pareto": lambda shape, scale: BetaPrimePower(shape, 1, 1, scale),
    "Pareto1": exact_positive.PowerTail,
    "Pareto2": lambda min, shape, scale: Shifted(min, BetaPrimePower(shape, 1, 1, scale)),
    "Pareto3": lambda min, shape, scale: Shifted(min, BetaPrimePower(1, shape, 1, scale)),
    "Pareto4": lambda min, shape1, shape2, scale: Shifted(
        min, BetaPrimePower(shape1, shape2, 1, scale)
    ),
    "StudentT": exact_real_line.Student,
    "TransformedBeta": lambda shape1, shape2, shape3, scale: BetaPrimePower(
        shape1, shape2, shape3, scale
    ),
    "TransformedGamma": lambda shape1, shape2, scale: GammaPower(shape1, shape2, scale),
    "Uniform": exact_real_line.Uniform,
    "Weibull": lambda shape, scale: GammaPower(1, shape, scale),
}


def exact_law(family: str, params: dict[str, Any]) -> Law:
    """The high-precision counterpart of a native family."""
    if family == "PhaseType":
        return PhaseType(**params)
    return _LAWS[family](**{name: mp.mpf(float(value)) for name, value in params.items()})


@arbiter(*named("d p q m lev mgf"))
def _member(call: Call) -> Any:
    request = read(call)
    guesses = np.ravel(call.run_native(), order="F") if request.prefix == "q" else repeat(np.nan)
    try:
        values = [
            float(_value(call, *pair)) for pair in zip(request.elements(), guesses, strict=False)
        ]
    except mp.libmp.NoConvergence as error:
        raise NoAnswer("mpmath does not converge here") from error
    return np.array(values)


def _value(call: Call, element: Request, guess: float) -> Real:
    if np.isnan(element.first) or element.law() is None:
        raise NoAnswer("the parameters are outside the family")
    law, x = exact_law(element.family, element.params), mp.mpf(float(element.first))
    log = call.arguments.get("log") or call.arguments.get("log_p")
    upper = not call.arguments.get("lower_tail", True)
    match element.prefix:
        case "p":
            return law.log_tail(x, upper) if log else law.tail(x, upper)
        case "q":
            valid = x <= 0 if log else 0 <= x <= 1
            return law.quantile(x if log else mp.log(x), upper, guess) if valid else mp.nan
        case "m":
            return law.raw_moment(x)
        case "lev":
            return law.lev(x, mp.mpf(float(element.order)))
        case "d":
            value = law.atom if isinstance(law, PhaseType) and x == 0 else law.pdf(x)
        case _:
            value = mp.nan if element.first > float(law.mgf_bound) else law.mgf(x) if x else 1
    return mp.log(value) if log else value
