"""``aggregateDist``: reading R's arguments for each of its five methods."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pyactuar._core.arguments import POSITIVE, POSITIVE_WHOLE, Domain, as_sample
from pyactuar._core.types import Array, Rng
from pyactuar.aggregate import approximate
from pyactuar.aggregate._internal import (
    Steps,
    as_layout,
    compound_by_convolution,
    lattice_steps,
    recursive_steps,
)
from pyactuar.compat._conventions import (
    UnsupportedArgumentError,
    match_arg,
    refuse,
    single_numbers,
    warn,
)
from pyactuar.compat._declare import r_function
from pyactuar.compat.actuar._aggregate._result import TITLES, AggregateDist
from pyactuar.compat.actuar._simulation._models import (
    adapted,
    as_levels,
    from_draws,
    level_models,
    simulated_totals,
)
from pyactuar.distributions import (
    Binomial,
    Geometric,
    Logarithmic,
    NegativeBinomial,
    Poisson,
    ZeroModified,
)
from pyactuar.distributions._internal import Countable

METHODS = tuple(TITLES)
DEFAULT_MAXIT = 500

_FAMILIES: dict[str, Any] = {
    "poisson": Poisson,
    "geometric": Geometric,
    "negative binomial": NegativeBinomial,
    "binomial": Binomial,
    "logarithmic": Logarithmic,
}
_COUNTS = [
    *_FAMILIES,
    *(f"zero-truncated {name}" for name in _FAMILIES if name != "logarithmic"),
    *(f"zero-modified {name}" for name in _FAMILIES),
]
# R's own discretize leaves rounding errors of either sign in its masses.
_MASS = Domain(-1e-8, 1 + 1e-8, "[]", words="a probability")
_MOST_TOTAL = 1 + 1e-6


def _simulation_models(given: dict[str, Any]) -> dict[str, Any]:
    if match_arg("method", given.get("method", METHODS[0]), METHODS) != "simulation":
        return {}
    models = {name: given.get(name) for name in ("model_freq", "model_sev")}
    levels = next((list(model) for model in models.values() if isinstance(model, Mapping)), ["y"])
    return {
        name: level_models(name, model, levels, given.get("rng")) for name, model in models.items()
    }


def _with_own_draws(result: AggregateDist, given: dict[str, Any]) -> AggregateDist:
    if result.steps is None or result.method != "simulation":
        return result
    return from_sample(result.steps.knots, np.rint(result.steps.masses * given["nb_simul"]))


def from_sample(values: Array, counts: Array) -> AggregateDist:
    """The result of the simulation method, had it drawn these values so many times each."""
    return from_draws(_empirical, "aggregate_from_sample", values, counts)


def _empirical(values: Array, counts: Array) -> AggregateDist:
    return AggregateDist("simulation", Steps(values, counts / counts.sum()))


@adapted(_simulation_models, _with_own_draws)
@r_function("actuar", r="aggregate_distribution")
def aggregateDist(
    method: str = "recursive",
    model_freq: Any = None,
    model_sev: Any = None,
    p0: float | None = None,
    x_scale: float = 1,
    convolve: int = 0,
    moments: Any = None,
    nb_simul: int | None = None,
    *,
    tol: float = 1e-06,
    maxit: int = DEFAULT_MAXIT,
    echo: bool = False,
    rng: Rng = None,
    **parameters: Any,
) -> AggregateDist:
    """The cdf of the aggregate claims, by one of five methods.

    ``"recursive"`` takes the name of a count with its parameters, and claim masses from 0 in
    steps of ``x_scale``. ``"convolution"`` takes masses for both. ``"normal"`` and ``"npower"``
    take ``moments``: mean, variance and skewness. ``"simulation"`` takes models as
    :func:`rcomphierarc` does, and ``nb_simul``.

    ``tol`` and ``maxit`` only say where the knots end: the mean, the CTE and values past the last
    knot come from the whole distribution. The default ``maxit`` never cuts the knots short.

    Parameters
    ----------
    method : str, default "recursive"
        ``"recursive"``, ``"convolution"``, ``"normal"``, ``"npower"`` or ``"simulation"``.
    model_freq : str, array_like or dict, optional
        The claim count, in the form that the method takes.
    model_sev : array_like or dict, optional
        The claim size, in the form that the method takes.
    p0 : float, optional
        The probability of no claim, for a zero-modified count.
    x_scale : float, default 1
        The amount of money that one step of ``model_sev`` stands for.
    convolve : int, default 0
        How many times the recursion's result is convolved with itself.
    moments : array_like, optional
        The mean, the variance and, for ``"npower"``, the skewness.
    nb_simul : int, optional
        The number of totals to simulate.
    tol : float, default 1e-06
        The probability that may lie beyond the last knot.
    maxit : int, default 500
        The largest number of steps among the knots.
    echo : bool, default False
        R's switch for printing each step, which must be false.
    rng : int or Generator, optional
        A seed or generator. Without one, draws follow ``stats.set_seed`` if it was called.
    **parameters
        Those of the count, such as ``lambda_``, ``size`` and ``prob``.

    Returns
    -------
    AggregateDist
        A distribution function to call, which :func:`mean`, :func:`quantile`, :func:`VaR` and
        :func:`CTE` also take.

    Examples
    --------
    >>> from pyactuar.compat import actuar
    >>> fs = actuar.aggregateDist("recursive", "poisson", [0, 0.5, 0.5], lambda_=1000)
    >>> round(float(fs(1594)), 6)
    0.969605
    """
    method = match_arg("method", method, METHODS)
    refuse("aggregateDist", echo=echo)
    if method == "recursive":
        count = named_count(model_freq, p0, parameters)
        return AggregateDist(method, _recursive(count, model_sev, x_scale, convolve, tol, maxit))
    if parameters:
        warn(f'aggregateDist: "{method}" ignores {", ".join(parameters)}')
    if unused := ["p0"] * (p0 is not None) + ["convolve"] * (convolve != 0):
        raise UnsupportedArgumentError(f'aggregateDist: "{method}" takes no {", ".join(unused)}')
    if method == "convolution":
        counts, claims = _masses("model_freq", model_freq), _masses("model_sev", model_sev)
        masses = compound_by_convolution(counts, claims)
        _warn_of_missing(masses.sum(), 1e-6)
        return AggregateDist(method, lattice_steps(masses, POSITIVE.scalar("x_scale", x_scale)))
    if method == "simulation":
        years = POSITIVE_WHOLE.scalar("nb_simul", nb_simul)
        top, *lower = model_freq or model_sev or ["y"]
        layout = as_layout({top: years, **dict.fromkeys(lower, 1)})
        models = as_levels(model_freq), as_levels(model_sev)
        totals = simulated_totals(layout, *models, rng)
        return _empirical(
            *np.unique(as_sample("every simulated total", totals), return_counts=True)
        )
    needed = 2 if method == "normal" else 3
    moments = as_sample("moments", [] if moments is None else moments, min_size=needed)[:needed]
    approximate(method, *moments)
    return AggregateDist(method, moments=moments.copy())


def count_name(name: Any) -> tuple[str, str]:
    """R's name of a count, as its adjustment at zero (or "") and its family."""
    full = match_arg("model_freq", name.lower() if isinstance(name, str) else name, _COUNTS)
    kind, _, family = full.partition(" ") if full.startswith("zero-") else ("", "", full)
    return kind, family


def named_count(name: Any, p0: Any, parameters: dict[str, Any]) -> Countable:
    kind, family = count_name(name)
    expected = list(_FAMILIES[family]._parameters())
    if sorted(parameters) != sorted(expected):
        raise ValueError(f"a {family} count takes {expected}; got {list(parameters)}")
    count = _FAMILIES[family](**single_numbers(parameters))
    if kind == "zero-truncated":
        if p0 is not None and p0 != 0:
            warn("p0 is ignored with a zero-truncated count")
        p0 = 0.0
    return count if p0 is None else ZeroModified(count, p0)


def _recursive(
    count: Countable, model_sev: Any, x_scale: Any, convolve: Any, tol: Any, maxit: Any
) -> Steps:
    masses, step = _masses("model_sev", model_sev), POSITIVE.scalar("x_scale", x_scale)
    doublings = int(Domain(0, 40, "[]", integer=True).scalar("convolve", convolve))
    tol, most = Domain(0, 1, "[)").scalar("tol", tol), int(POSITIVE_WHOLE.scalar("maxit", maxit))
    own = tol_before_doubling(tol, doublings)
    steps = recursive_steps(count, masses, step, own, doublings, most, most == DEFAULT_MAXIT)
    tol = own * 2**doublings
    limit = count.pgf(min(masses.sum(), 1.0)) ** 2**doublings
    _warn_of_missing(limit, max(tol, 1e-6))
    if steps.masses.sum() < limit - tol - 1e-9:
        warn(
            f"maxit = {most} ends the knots at a cumulative probability of {steps.masses.sum():.6g}"
        )
    return steps


def tol_before_doubling(tol: float, convolve: int) -> float:
    """R shares ``tol`` among the copies, but asks no more than half the digits of each."""
    return max(tol / 2**convolve, 2.0**-26) if convolve else tol


def _masses(name: str, values: Any) -> Array:
    masses = as_sample(name, [] if values is None else values, _MASS)
    if not 0 < masses.sum() <= _MOST_TOTAL:
        raise ValueError(f"{name} must have a sum in (0, 1]; got {masses.sum():.10g}")
    return masses.copy()


def _warn_of_missing(total: float, allowed: float) -> None:
    if total < 1 - allowed:
        warn(
            f"the probabilities given sum to less than 1, so the cdf stops {1 - total:.3g} short "
            "of 1, and the mean and the CTE leave out that tail"
        )
