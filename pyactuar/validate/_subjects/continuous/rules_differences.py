"""Where R is wrong about a continuous family."""

from collections.abc import Callable
from math import e, exp, gamma, log, pi, sqrt
from typing import Any

import numpy as np
from scipy.special import erfcx

from pyactuar._core.types import Numbers
from pyactuar.compat._internal import Call
from pyactuar.distributions import Distribution
from pyactuar.validate._register import IN_VALUE, KnownDifference, known_difference
from pyactuar.validate._subjects.continuous.calls import Request, named, read

Region = Callable[[Request, Distribution, Call], Numbers]

_ACTUAR = "actuar 3.3-2"
_BASE_R = "R 4.2.2"
_SHIFTED = "fpareto pareto2 pareto3 pareto4"


def _register(
    title: str,
    functions: tuple[str, ...],
    *,
    region: str,
    inside: Region,
    example: str,
    r_gives: str,
    true_value: float,
    r_versions: str = _ACTUAR,
    **patterns: Any,
) -> None:
    def covers(call: Call) -> bool:
        request = read(call)
        law = request.law()
        if law is None or np.isnan(request.first + request.order).any():
            return False
        with np.errstate(all="ignore"):
            return bool(np.any(inside(request, law, call)))

    known_difference(
        KnownDifference(
            title, functions, region, covers, example, r_gives, true_value, r_versions, **patterns
        )
    )


def _smaller_tail(request: Request, law: Distribution, call: Call) -> Numbers:
    if request.prefix != "q":
        below = law.cdf(request.first if np.ndim(request.first) else float(request.first))
        return np.minimum(below, 1 - below)  # no region needs a tail below 1e-12
    p = np.exp(request.first) if call.arguments["log_p"] else request.first
    return np.minimum(p, 1 - p)


def _tail_below(level: float) -> Region:
    return lambda request, law, call: _smaller_tail(request, law, call) < level


def _has_small_shape(request: Request) -> bool:
    shapes = [v for name, v in request.params.items() if name.startswith(("shape", "df"))]
    return any(np.any(shape < 0.6) for shape in shapes)


def _tail_or_small_shape(request: Request, law: Distribution, call: Call) -> Numbers:
    return _tail_below(1e-3)(request, law, call) | _has_small_shape(request)


def _is_fractional(request: Request, law: Distribution, call: Call) -> Numbers:
    return (request.order < 0) | (request.order != np.round(request.order))


def _has_no_formula_in_r(request: Request, law: Distribution, call: Call) -> Numbers:
    beyond = {
        ("m", "Gumbel"): ~np.isin(request.order, (1, 2)),
        ("lev", "InverseGaussian"): request.order != 1,
        ("lev", "NoncentralChiSquared"): True,
    }
    return _is_fractional(request, law, call) | beyond.get((request.prefix, request.family), False)


def _everywhere(request: Request, law: Distribution, call: Call) -> bool:
    return True


_register(
    "Limited moments where the whole moment is infinite",
    named("lev"),
    region="an order above the tail index, or within 0.001 of it",
    inside=lambda request, law, call: request.order > law.tail_index - 1e-3,
    example="actuar.levpareto(10, 1, 2)",
    r_gives="NaN, Inf, or a value that has lost digits",
    true_value=2 * log(6),
    refusal="integration failed",
)
_register(
    "Moments of an order next to the tail index",
    named("m"),
    region="an order within a relative 1e-5 of the tail index",
    inside=lambda request, law, call: abs(request.order / law.tail_index - 1) < 1e-5,
    example="actuar.mllogis(1, 1 + 2**-30)",
    r_gives="a value that has lost digits",
    true_value=2.0**30 + 1,
)
_register(
    "Limited moments below the support",
    named("lev"),
    region="a limit at or below the smallest possible loss (a limit of 0 only if order <= 0)",
    inside=lambda request, law, call: (
        (request.first <= law.support()[0]) & ((request.first != 0) | (request.order <= 0))
    ),
    example="actuar.levpareto1(1, 3, 2)",
    r_gives="0, though the smaller of the loss and the limit is the limit",
    true_value=1.0,
)
_register(
    "Moments of fractional or negative order are rounded",
    named("m lev", _SHIFTED),
    region="an order that is not a whole number, 0 or more",
    inside=_is_fractional,
    example="actuar.mpareto2(0.5, 1, 5)",
    r_gives="the moment of the nearest whole order, with a warning, or NaN",
    true_value=10 / 9,
)
_register(
    "Moments that exist are NaN",
    named("m lev", "chisq gumbel invgauss phtype"),
    region=(
        "fractional and negative orders; mgumbel beyond orders 1 and 2; levinvgauss beyond "
        "order 1; levchisq with ncp"
    ),
    inside=_has_no_formula_in_r,
    example="actuar.minvgauss(-1, 2, 4)",
    r_gives="NaN",
    true_value=0.75,
)
_register(
    "Limited moments far out in a tail",
    named("lev"),
    region="a limit with a tail probability below 0.001, or a shape below 0.6",
    inside=lambda request, law, call: (
        _tail_or_small_shape(request, law, call) & (request.first != 0)
    ),
    example="actuar.levpareto(1e200, 2.01, 1, order=2)",
    r_gives="a value that has lost digits, or NaN",
    true_value=2 * (1 - 1e200**-0.01) / 0.01 - 2 / 1.01,
)
_register(
    "Tail probabilities and quantiles by subtraction from one",
    named("p q", package="actuar"),
    region="a tail probability below 0.001, or a shape below 0.6",
    inside=_tail_or_small_shape,
    example="actuar.ppareto(1e-20, 2, 1)",
    r_gives="a value that has lost digits, 0 or Inf",
    true_value=2e-20,
)
_register(
    "Densities far out in a tail",
    named("d"),
    region="a tail probability below 1e-12",
    inside=_tail_below(1e-12),
    example="stats.dcauchy(1e200, log=True)",
    r_gives="-Inf or 0 after an overflow, or a value that has lost digits",
    true_value=-log(pi) - 400 * log(10),
    r_versions=f"{_BASE_R}, {_ACTUAR}",
)
_register(
    "The generalised beta density next to its upper end",
    named("d", "genbeta"),
    region="a point within a relative 1e-4 of the scale",
    inside=lambda request, law, call: abs(request.first / law.support()[1] - 1) < 1e-4,
    example="actuar.dgenbeta(1000 - 2**-30, 1, 2, 1, scale=1000)",
    r_gives="a value that has lost digits",
    true_value=2e-6 * 2**-30,
)
_register(
    "Phase-type distributions whose rates differ greatly",
    named("d p", "phtype"),
    region="a point beyond 10,000 mean stays in the fastest state",
    inside=lambda request, law, call: request.first * np.max(np.abs(request.params["rates"])) > 1e4,
    example="actuar.pphtype(1e4, [1, 0], [[-1e4, 1e4], [0, -1e-4]], lower_tail=False)",
    r_gives="a value that has lost digits to repeated squaring",
    true_value=exp(-1) / (1 - 1e-8),
)
_register(
    "The noncentral chi-squared distribution",
    named("d p q", "chisq"),
    region="ncp above 0",
    inside=lambda request, law, call: request.family == "NoncentralChiSquared",
    example="stats.dchisq(1600, 1, ncp=4, log=True)",
    r_gives="a truncated series, whose error grows in the upper tail",
    true_value=-(38**2) / 2 - log(80 * sqrt(2 * pi)),
    r_versions=_BASE_R,
)
_register(
    "The noncentral t, F and beta distributions",
    named("d p q", "beta f t", "stats"),
    region="ncp other than 0",
    inside=lambda request, law, call: "ncp" in request.params,
    example="stats.pbeta(0.999, 1, 1, ncp=2, lower_tail=False)",
    r_gives="a series cut at an absolute error of about 1e-9, so a small tail loses its digits",
    true_value=1 - 0.999 * exp(-0.001),
    r_versions=_BASE_R,
)
_register(
    "Base R's probabilities and quantiles far out in a tail",
    named("p q", "beta chisq f gamma t weibull", "stats"),
    region="a tail probability below 0.001 (for qf, 0.01), or a shape below 0.6",
    inside=lambda request, law, call: (
        _tail_or_small_shape(request, law, call)
        | (call.function.name == "stats.qf" and _smaller_tail(request, law, call) < 0.01)
    ),
    example="stats.qf(1e-20, 2, 2)",
    r_gives="a value that has lost digits, 0 or Inf",
    true_value=1e-20,
    r_versions=_BASE_R,
)
_register(
    "The Gumbel mgf has its domain reversed",
    named("mgf", "gumbel"),
    region="every argument",
    inside=_everywhere,
    example="actuar.mgfgumbel(0.25, 4, 2)",
    r_gives="NaN where the mgf exists, and a number where it does not",
    true_value=e * gamma(0.5),
)
_register(
    "The uniform mgf cancels",
    named("mgf", "unif"),
    region="an argument that is negative, or below 1e-4 over the standard deviation",
    inside=lambda request, law, call: request.first * law.std() < 1e-4,
    example="actuar.mgfunif(1e-12)",
    r_gives="a value that has lost digits, or NaN",
    true_value=exp(5e-13),
)
_register(
    "Moments of the uniform distribution that do not exist",
    named("m lev", "unif"),
    region="an order that is not a whole number, 0 or more",
    inside=_is_fractional,
    example="actuar.munif(-2, -1, 2)",
    r_gives="a number, from integrating through the pole at zero",
    true_value=np.nan,
)
_register(
    "Limited moments overflow on the way",
    named("lev"),
    region="a large shape or sdlog, for which a factor leaves the range of floating point",
    inside=_everywhere,
    example="actuar.levlnorm(1, 0, 100)",
    r_gives="NaN or Inf",
    true_value=(1 + erfcx(100 / sqrt(2))) / 2,
    symptom="against -?(nan|inf)",
)
_register(
    "Some phase-type distributions get the wrong matrix exponential",
    named("d p", "phtype"),
    region="seen for a few sparse generators of four states",
    inside=lambda request, law, call: np.size(request.params["prob"]) > 3,
    example="actuar.dphtype(0.013, [1, 0, 0, 0], "
    "[[-3, 1, 0, 0], [0.02, -0.1, 0.05, 0], [0, 0, -0.1, 0], [1e-4, 0, 0, -5e-4]])",
    r_gives="1.9974",
    true_value=1.923887369944,
    symptom=IN_VALUE,
)
