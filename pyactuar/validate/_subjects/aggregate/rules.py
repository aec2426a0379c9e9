"""Tolerances for discretisation and aggregate distributions, and where R is wrong about them."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from pyactuar.aggregate._internal import Steps
from pyactuar.compat._internal import Call, match_arg
from pyactuar.compat.actuar._internal import (
    DEFAULT_MAXIT,
    METHODS,
    QUANTILE_LEVELS,
    AggregateDist,
    count_name,
    discretized_range,
    tol_before_doubling,
)
from pyactuar.validate._register import (
    BY_ERROR,
    IN_VALUE,
    KnownDifference,
    compare_by,
    known_difference,
)
from pyactuar.validate._tolerance import Close, Gap, Rule, SameLaw

_VERSIONS = "R 4.2.2, actuar 3.3-2"
_SUMS = "Both sides add up many rounded terms, and R convolves by FFT."
_RTOL, _ATOL = 1e-9, 1e-14
_CDF = "actuar.AggregateDist.__call__"
_TAIL_MEANS = ("actuar.CTE", "actuar.TVaR")
_GENERICS = ("actuar.mean", "actuar.quantile", "actuar.summary", "actuar.knots")
_ALL = ("actuar.aggregateDist", _CDF, "actuar.VaR", "actuar.diff", *_TAIL_MEANS, *_GENERICS)


def model_arguments(call: Call) -> dict[str, Any]:
    """The arguments of the ``aggregateDist`` call behind this one; none for a simulated result."""
    source = getattr(next(iter(call.arguments.values())), "_origin", call)
    if source is None or source.function.name != "actuar.aggregateDist":
        return {"method": None}
    try:
        return {**source.arguments, "method": match_arg("", source.arguments["method"], METHODS)}
    except ValueError:
        return {"method": None}


def _dropped(call: Call) -> float:
    """The probability that R's recursion may leave out."""
    given = model_arguments(call)
    if given["method"] != "recursive":
        return 0.0
    try:
        return tol_before_doubling(given["tol"], given["convolve"]) * 2 ** given["convolve"]
    except (TypeError, OverflowError):
        return 0.0  # the call itself is refused


def _lost_in_doubling(call: Call) -> float:
    return _dropped(call) if model_arguments(call).get("convolve") else 0.0


@dataclass(frozen=True)
class _SameMasses(Close):
    """Close on the knots that both have. One may go on, if it has only ``dropped`` to add."""

    dropped: float = 0.0

    def gap(self, native: Any, other: Any) -> Gap:
        common = min(native["masses"].size, other["masses"].size)
        gap = super().gap(*({k: v[:common] for k, v in side.items()} for side in (native, other)))
        rest = abs(native["masses"][common:].sum() - other["masses"][common:].sum())
        if gap.within and not rest <= self.dropped + _RTOL:
            return Gap(False, rest, f"one side ends at knot {common} and omits {rest:.3g}")
        return gap


def _masses_rule(call: Call, view: Callable[[Any, Call], Any]) -> Rule:
    reason = f"{_SUMS} Either may stop within tol of the total."
    return _SameMasses(_RTOL, _ATOL + _lost_in_doubling(call), reason, view, _dropped(call))


def _distribution_rule(call: Call) -> Rule:
    method = model_arguments(call)["method"]
    if method == "simulation":
        return SameLaw(view=_as_sample)
    if method in ("normal", "npower"):
        return Close()
    return _masses_rule(call, lambda fs, call: {"masses": fs.steps.masses, "knots": fs.steps.knots})


def _as_sample(fs: Any, call: Call) -> Any:
    return fs.steps.knots.repeat(np.rint(fs.steps.masses * call.arguments["nb_simul"]).astype(int))


def _cdf_rule(call: Call) -> Rule:
    steps = _steps(call)
    beyond = steps is not None and np.any(np.asarray(call.arguments["x"]) >= steps.knots[-1])
    slack = _dropped(call) if beyond else _lost_in_doubling(call)
    return Close(
        _RTOL, _ATOL + slack, f"{_SUMS} R puts the last tol of probability past its knots."
    )


def _mean_rule(call: Call) -> Rule:
    reason = "R leaves out the last tol of probability, which lies at several times the mean."
    return Close(_RTOL + 10 * _dropped(call), reason=reason if _dropped(call) else _SUMS)


def _tail_mean_rule(call: Call) -> Rule:
    tail = max(1 - np.asarray(call.arguments["conf_level"]).max(initial=0), 1e-16)
    reason = "R leaves out the last tol of probability, which is tol / (1 - level) of the tail."
    slack = min((2 * _dropped(call) + _ATOL) / tail, 1e-3)
    return Close(_RTOL + slack, reason=reason if _dropped(call) else _SUMS)


def _quantile_rule(call: Call) -> Rule:
    return Close(1e-8, reason="Interpolating between knots divides by a mass, which may be small.")


def _discretize_rule(call: Call) -> Rule:
    given, size = call.arguments, 1.0
    try:
        ends = discretized_range(given["from_"], given["to"], given["xlim"])
        if str(given["method"]).startswith("un"):
            size += np.abs(ends).max() / abs(given["by"] or given["step"] or 1)
        else:  # the largest of the values that are subtracted
            size = float(np.fmin(np.max(np.abs(given["cdf"](np.asarray(ends, dtype=float)))), 1))
    except (TypeError, ValueError):
        pass  # the call itself is refused
    reason = (
        "Masses are differences of a cdf, or second differences of a limited mean over the step."
    )
    return Close(_RTOL, 2e-14 * size, reason)


compare_by(_discretize_rule, "actuar.discretize", "actuar.discretise")
compare_by(_distribution_rule, "actuar.aggregateDist")
compare_by(lambda call: _masses_rule(call, lambda masses, call: {"masses": masses}), "actuar.diff")
compare_by(_cdf_rule, _CDF)
compare_by(_mean_rule, "actuar.mean:aggregateDist", "actuar.summary:aggregateDist")
compare_by(_tail_mean_rule, *_TAIL_MEANS)
compare_by(_quantile_rule, "actuar.VaR", "actuar.quantile:aggregateDist")
compare_by(
    Close(1e-8, 1e-10, "Inversion and the FFT have an absolute error, magnified by their damping."),
    "reference.aggregate_series",
    "reference.aggregate_lattice",
)
compare_by(
    Close(_RTOL, 1e-12, "R takes second differences of the limited mean."),
    "reference.aggregate_masses",
)
compare_by(
    Close(1e-8, reason="R's formulas cancel for a small skewness, and its sums are truncated."),
    "reference.aggregate_approximation",
    "reference.aggregate_moments",
    "reference.aggregate_single_loss",
)
compare_by(
    Close(1e-8, 1e-11, "Both sides convolve by FFT, whose error is absolute."),
    "reference.aggregate_reinstatements",
)


@lru_cache(maxsize=1)
def _steps(call: Call) -> Steps | None:
    """The native step function that the call makes or uses, if any."""
    fs = next(iter(call.arguments.values()))
    if call.function.name == "actuar.aggregateDist":
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                fs = call.run_native()
            except ValueError:
                return None
    return fs.steps if isinstance(fs, AggregateDist) else None


def _for_steps(*methods: str) -> Callable[[Callable[..., Any]], Callable[[Call], bool]]:
    """Make a region from a condition on the call, the model's arguments and the native steps."""

    def region(condition: Callable[..., Any]) -> Callable[[Call], bool]:
        def covers(call: Call) -> bool:
            given = model_arguments(call)
            steps = _steps(call) if given["method"] in methods else None
            return steps is not None and bool(condition(call, given, steps))

        return covers

    return region


_recursive, _lattice = _for_steps("recursive"), _for_steps("recursive", "convolution")


def _family(given: dict[str, Any]) -> str:
    return count_name(given["model_freq"])[1]


def _just_below_a_knot(call: Call) -> bool:
    if (steps := _steps(call)) is None:
        return False
    x = np.asarray(call.arguments["x"], dtype=float)
    return bool(
        np.any(
            np.searchsorted(steps.knots, x * (1 + 1e-13)) > np.searchsorted(steps.knots, x, "right")
        )
    )


def _levels(call: Call) -> Any:
    """The levels at which a method takes quantiles."""
    given = call.arguments
    if call.function.name == "actuar.summary":
        return np.array([0.25, 0.5, 0.75])
    probs = given.get("probs", (given.get("args") or [QUANTILE_LEVELS])[0])
    return np.atleast_1d(np.asarray(given.get("conf_level", probs), dtype=float))


def _asks_past_the_knots(call: Call, given: dict[str, Any], steps: Steps) -> bool:
    if call.function.name != _CDF:
        return bool(np.any(_levels(call) > steps.cumulative[-1]))
    missing = 1 - steps.cumulative[-1] > _dropped(call)
    return missing and bool(np.any(np.asarray(call.arguments["x"]) > steps.knots[-1]))


def _npower_outside_r(call: Call) -> bool:
    given = model_arguments(call)
    if given["method"] != "npower":
        return False
    mean, _, skewness = np.asarray(given["moments"])[:3]
    asked, middle = (
        (call.arguments["x"], mean) if call.function.name == _CDF else (_levels(call), 0.5)
    )
    return bool(skewness <= 0 or np.any(np.asarray(asked) <= middle))


def _mixes_levels(call: Call) -> bool:
    given = model_arguments(call)
    return (
        given["method"] == "simulation" and len(given["model_freq"] or given["model_sev"] or ()) > 1
    )


def _register(
    title: str,
    functions: tuple[str, ...],
    region: str,
    covers: Callable[[Call], bool],
    example: str,
    r_gives: str,
    true_value: float | str,
    **patterns: Any,
) -> None:
    known_difference(
        KnownDifference(
            title, functions, region, covers, example, r_gives, true_value, _VERSIONS, **patterns
        )
    )


_register(
    "Panjer's recursion cannot start when P(S = 0) is zero or underflows",
    _ALL,
    "P(S = 0) below 1e-307: a Poisson mean above about 707, or no zero count and no zero claim",
    _recursive(lambda call, given, steps: steps.masses[0] ** (0.5 ** given["convolve"]) < 1e-307),
    "actuar.aggregateDist('recursive', 'poisson', [0, 1], lambda_=744, maxit=2000)(744)",
    "0.657; from a mean of 750, an error",
    0.5097489480005053,
    refusal="impossible to start the recursion",
)
_register(
    "Panjer's recursion fails for a logarithmic count",
    _ALL,
    "a logarithmic count, with a claim mass at zero",
    _recursive(lambda call, given, steps: _family(given) == "logarithmic"),
    "actuar.aggregateDist('recursive', 'logarithmic', [0.5, 0.5], prob=0.5)(1)",
    "no mass after the first",
    0.8959358462418316,
)
_register(
    "Panjer's recursion is unstable for a binomial count",
    _ALL,
    "a binomial count with prob above 0.5",
    _recursive(lambda call, given, steps: _family(given) == "binomial" and given["prob"] > 0.5),
    "actuar.aggregateDist('recursive', 'binomial', [0, 0.25, 0.375, 0.375], "
    "size=100, prob=0.99)(230)",
    "masses from -2.2 to 23.2",
    0.99435947014285,
    refusal="non-conformable arguments",
)
_register(
    "The default maxit cuts the aggregate distribution short",
    _ALL,
    "the default maxit, where more than 500 steps are needed",
    _recursive(
        lambda call, given, steps: (
            given["maxit"] == DEFAULT_MAXIT
            and steps.knots.size > DEFAULT_MAXIT * 2 ** given["convolve"] + 1
        )
    ),
    "actuar.aggregateDist('recursive', 'poisson', [0, 0.5, 0.5], lambda_=400)(660)",
    "1, after a warning",
    0.9705603310899203,
)
_register(
    "The aggregate cdf misses a mass because of rounding in x.scale",
    (_CDF,),
    "an amount within rounding error below a knot",
    _just_below_a_knot,
    "actuar.aggregateDist('convolution', [0, 1], [0, 0, 0, 0.5, 0.5], x_scale=0.2)(0.6)",
    "0, since 3 * 0.2 > 0.6",
    0.5,
)
_register(
    "The aggregate distribution jumps to 1 after its last knot",
    (_CDF, "actuar.VaR", "actuar.quantile", *_TAIL_MEANS),
    "an amount or a level beyond the last knot",
    _lattice(_asks_past_the_knots),
    "actuar.VaR(actuar.aggregateDist('recursive', 'poisson', [0, 1], lambda_=2), 1 - 1e-9)",
    "12, its last knot",
    15.0,
)
_register(
    "The mean and the CTE leave out the last tol of probability",
    ("actuar.mean", "actuar.summary", *_TAIL_MEANS),
    "knots that run to more than eight times the mean, or that maxit cuts short",
    _recursive(
        lambda call, given, steps: (
            steps.knots[-1] > 8 * steps.mean()
            or steps.cumulative[-1] < steps.whole.cumulative[-1] - _dropped(call)
        )
    ),
    "actuar.mean(actuar.aggregateDist('recursive', 'poisson', [0, 1], lambda_=0.001))",
    "0.000999",
    0.001,
)
_register(
    "Convolution by FFT puts noise in place of zeros",
    _TAIL_MEANS,
    "a level at which the VaR is the largest possible amount",
    _for_steps("convolution")(
        lambda call, given, steps: np.isnan(steps.mean_above(steps.quantile(_levels(call)))).any()
    ),
    "actuar.CTE(actuar.aggregateDist('convolution', [0.2, 0.5, 0.3, 0], [0, 0.5, 0.5, 0]), 0.99)",
    "6.53, though S is at most 4",
    "NaN, for nothing lies above the VaR",
)
_register(
    "The normal power approximation is missing or wrong outside the right tail",
    (_CDF, "actuar.VaR", "actuar.quantile", "actuar.summary", *_TAIL_MEANS),
    "an amount up to the mean, a level up to 0.5, or a skewness that is not positive",
    _npower_outside_r,
    "actuar.aggregateDist('npower', moments=[10, 4, -0.5])(12)",
    "1; NaN for no skewness, and NA up to the mean",
    0.8413447460685429,
)
_register(
    "The lowest quantiles of a simulated distribution are 0",
    ("actuar.VaR", "actuar.quantile", "actuar.summary", *_TAIL_MEANS),
    "a simulated distribution with no total of zero, at a level within its first step",
    lambda call: (
        getattr(next(iter(call.arguments.values())), "method", None) == "simulation"
        and (steps := _steps(call)) is not None
        and steps.knots[0] != 0
        and np.asarray(_levels(call)).min(initial=1) <= steps.masses[0]
    ),
    "actuar.VaR(actuar.aggregateDist('simulation', model_sev={'y': lambda n: "
    "5 + stats.rbinom(n, 1, 0.5)}, nb_simul=200, rng=1), 0.1)",
    "0, though every total is 5 or 6",
    5.0,
)
_register(
    "Simulation draws the mixing parameters only once",
    ("actuar.aggregateDist",),
    "a model with more than one level",
    _mixes_levels,
    "actuar.aggregateDist('simulation', {'risk': lambda n: stats.rexp(n, 0.01), "
    "'y': lambda n, risk: stats.rpois(n, risk)}, nb_simul=1000, rng=1)",
    "the Poisson distribution at one random mean",
    "the mixture, here a geometric distribution with mean 100",
)
_register(
    "Tail measures show the last tol of probability when little lies above the VaR",
    ("actuar.quantile", "actuar.VaR", *_TAIL_MEANS),
    "the recursion, where tol is not small beside the probability above the level's knot",
    _recursive(lambda call, given, steps: given["tol"] > 0),
    "actuar.CTE(actuar.aggregateDist('recursive', 'poisson', [0, 1], lambda_=0.02, p0=0.1), 0.5)",
    "2.00662",
    0.02 * np.expm1(-0.02) / (np.expm1(-0.02) + 0.02 * np.exp(-0.02)),
    symptom=IN_VALUE,
)
_register(
    "A smoothed quantile needs two knots",
    ("actuar.quantile", "actuar.VaR"),
    "smooth = TRUE, for a total that has one possible value",
    lambda call: (steps := _steps(call)) is not None and steps.knots.size == 1,
    "actuar.quantile(actuar.aggregateDist('simulation', model_sev={'y': lambda n: "
    "stats.rbinom(n, 1, 0)}, nb_simul=200, rng=1), 0.5, smooth=True)",
    "an error",
    0.0,
    refusal="at least two non-NA values",
    symptom=BY_ERROR,
)
