"""Densities, probabilities, quantiles, expectations and draws."""

from typing import Any

import mpmath as mp
import numpy as np
from hypothesis import strategies as st

from pyactuar._core.types import Array, Rng
from pyactuar.compat._internal import r_function
from pyactuar.distributions import Distribution, Gamma, Lognormal, Pareto, Weibull
from pyactuar.spliced import Splice, density_sweep, moment_sweep, three_piece, with_gpd_tail
from pyactuar.validate._check import check, expect
from pyactuar.validate._gauss import gauss_panels
from pyactuar.validate._strategies import log_uniform, seeds, tail_probabilities, uniform, units
from pyactuar.validate._subjects.spliced import exact_splices as exact
from pyactuar.validate._subjects.spliced.cases import (
    FAMILIES,
    ORDINARY,
    law_of,
    parameters,
    rounded,
)
from pyactuar.validate._tolerance import Close

_EXACT = Close(1e-8, reason="Far in a tail, rounding in x is magnified by the tail's steepness.")
_BODIES: dict[str, Any] = {"lnorm": Lognormal, "gamma": Gamma, "weibull": Weibull, "pareto": Pareto}
_LEVELS = uniform(0.001, 0.999) | log_uniform(1e-6, 1e-3).map(lambda q: 1 - q)
_ORDERS = st.integers(1, 4)


def _at(law: Distribution, x: float, order: int) -> dict[str, float]:
    values = {"pdf": law.pdf(x), "cdf": law.cdf(x), "sf": law.sf(x), "moment": law.moment(order)}
    return values | {"lev": law.lev(x, order), "stop_loss": law.stop_loss(x)}


def _values(law: Distribution, x: float, p: float, order: int) -> dict[str, float]:
    return _at(law, x, order) | {"var": law.value_at_risk(p), "tvar": law.tvar(p)}


def _floats(values: dict[str, Any]) -> dict[str, float]:
    return {name: float(value) for name, value in values.items()}


@r_function("reference")
def spliced_smooth(model: str, parameters: Any, x: float, p: float, order: int) -> Any:
    return _values(law_of(model, parameters), x, p, order)


@r_function("reference", needs=("actuar",))
def spliced_general(
    families: Any,
    parameters: Any,
    breaks: Any,
    weights: Any,
    x: float,
    p: float,
    order: int,
    tail_index: float,
) -> Any:
    laws = [_BODIES[name](*row) for name, row in zip(families, parameters.values(), strict=True)]
    return _values(Splice(laws, breaks, weights), x, p, order)


@r_function("reference", kind="sampler")
def spliced_draws(model: str, parameters: Any, size: int, method: str, rng: Rng = None) -> Array:
    return law_of(model, parameters).rvs(size, rng, method=method)


@check(
    "spliced",
    {"case": ORDINARY, "level": _LEVELS, "p": _LEVELS, "order": _ORDERS},
    covers=["reference.spliced_smooth", *FAMILIES],
    share=0.5,
    recorded=20,
)
def smooth(case: dict[str, Any], level: float, p: float, order: int) -> None:
    x = rounded(law_of(**case).ppf(level)).item()
    spliced_smooth(*case.values(), x, p, order)  # type: ignore[call-arg]


@check(
    "spliced",
    {
        "case": parameters(alpha=(0.05, 50), scale=(0.02, 1e3), shape=(0.1, 1e3))
        | parameters(alpha=(1e5, 1e7), scale=(1e5, 1e7), shape=(0.5, 20)).filter(
            lambda case: "GPD" in case["model"]
        ),
        "p": tail_probabilities,
        "upper": st.booleans(),
        "order": _ORDERS,
    },
    covers=FAMILIES,
    needs=None,
    share=0.5,
)
def smooth_extremes(case: dict[str, Any], p: float, upper: bool, order: int) -> None:
    """Far tails, and weights that overflow the textbook formulas."""
    law, name = law_of(**case), f"spliced.{case['model']}"
    x = float(law.isf(p) if upper else law.ppf(p))
    with mp.workdps(50):
        truth = exact.smooth(*case.values())
        weight = truth.partial(0, law.theta)
        expect(name, law.body_weight, float(weight), _EXACT)
        if 1e-300 < x < 1e300:
            values = truth.at(x, order)
            expect(name, _at(law, x, order), _floats(values), _EXACT)
            # A quantile is right if its error in probability, over the density, is small.
            miss = (values["sf"] - p if upper else p - values["cdf"]) / values["pdf"]
            expect(name, x, float(x + miss), _EXACT)
        if law.tail_index > 4.001:
            raw = [truth.partial(0, mp.inf, j) for j in range(5)]
            second, third, fourth = (
                mp.fsum(mp.binomial(k, j) * raw[j] * (-raw[1]) ** (k - j) for j in range(k + 1))
                for k in (2, 3, 4)
            )
            if 1e-70 < raw[1] < 1e70:
                shape = [second, 1 + abs(third) / second**1.5, fourth / second**2]
                ours = [law.var(), 1 + abs(law.skewness()), law.kurtosis()]
                expect(name, ours, list(map(float, shape)), _EXACT)


@check("spliced", {"case": ORDINARY, "level": _LEVELS}, covers=FAMILIES, needs=None, share=0.03)
def score_and_information(case: dict[str, Any], level: float) -> None:
    law, name = law_of(**case), f"spliced.{case['model']}"
    x = float(law.ppf(level))
    sizes = np.array([p.rescaled(1.0, law.theta) for p in law._parameters().values()])

    def slope(key: str, step: Any) -> float:
        moved = ({**law.params, key: law.params[key] + sign * step} for sign in (1, -1))
        up, down = (exact.smooth(case["model"], values).logpdf(x) for values in moved)
        return float((up - down) / (2 * step))

    with mp.workdps(50):
        slopes = [
            slope(key, mp.mpf(1e-20) * size) for key, size in zip(law.params, sizes, strict=True)
        ]
    rule = Close(1e-7, 1e-9, reason="The score's mean and the information are integrals.")
    expect(name, law.score(x) * sizes, slopes * sizes, rule)

    levels = np.geomspace(1e-16, 0.5, 60)
    knots = np.log(np.unique([*law.ppf(levels), *law.isf(levels), law.theta]))
    logs, weights = gauss_panels(knots, 24)
    points = np.exp(logs)
    scores, masses = law.score(points) * sizes, weights * law.pdf(points) * points
    information = (masses * scores.T) @ scores
    expect(name, law.information().to_numpy() * np.outer(sizes, sizes), information, rule)


@check(
    "spliced",
    {"case": ORDINARY, "seed": seeds},
    covers=["reference.spliced_draws"],
    share=0.03,
    recorded=1,
)
def draws(case: dict[str, Any], seed: int) -> None:
    size = 12_000
    for method in ("inversion", "mixture"):
        spliced_draws(*case.values(), size, method, rng=seed)  # type: ignore[call-arg, misc]
    # A narrow distribution, in which a change of a few per cent shows.
    spliced_draws(
        "WeibullGPD", {"alpha": 5, "theta": 30, "lambda_": 3, "tau": 20}, 4000, method, seed
    )


@check(
    "spliced",
    {
        "pieces": st.lists(
            st.tuples(
                st.sampled_from(list(_BODIES)),
                log_uniform(0.5, 5),
                log_uniform(0.5, 2),
                log_uniform(1e-3, 1),
            ).map(list),
            min_size=1,
            max_size=4,
        ),
        "unit": units,
        "level": _LEVELS,
        "p": _LEVELS,
        "order": _ORDERS,
    },
    covers=["reference.spliced_general", "spliced.Splice"],
    needs=("actuar",),
    share=0.2,
    recorded=10,
)
def general(pieces: list[Any], unit: float, level: float, p: float, order: int) -> None:
    def member(name: str, shape: float, size: float) -> list[float]:
        if name == "lnorm":
            return rounded([np.log(size * unit), 1 / shape]).tolist()
        return [shape, 1 / (size * unit) if name == "gamma" else size * unit]

    families, members = [piece[0] for piece in pieces], [member(*piece[:3]) for piece in pieces]
    breaks = [0.0, *(unit * 0.4 * 2.0 ** np.arange(len(pieces) - 1)), np.inf]
    weights = np.array([piece[3] for piece in pieces])
    laws = [_BODIES[name](*values) for name, values in zip(families, members, strict=True)]
    law = Splice(laws, breaks, weights / weights.sum())
    x, alpha = rounded(law.ppf(level)).item(), float(laws[-1].tail_index)
    named = {f"piece{i}": values for i, values in enumerate(members)}
    spliced_general(families, named, breaks, law.weights, x, p, order, alpha)
    same = Splice.from_constants(laws, breaks, 3 * law.constants)
    expect("spliced.Splice", same.weights, law.weights, _EXACT)
    joined, inner = Splice.continuous(laws, breaks), np.array([unit, *breaks[1:-1]])
    expect("spliced.Splice", joined.pdf(np.nextafter(inner, np.inf)), joined.pdf(inner), _EXACT)
    expect("spliced.Splice", joined.breaks, law.breaks, _EXACT)


@check(
    "spliced",
    {
        "shape": log_uniform(0.5, 5),
        "rate": uniform(-30, 30) | st.sampled_from([0.0, 1e-9, -1e-9]),
        "tail_shape": uniform(0.01, 1.5) | uniform(-0.4, -0.01),
        "unit": units,
        "p": uniform(0.001, 0.999) | log_uniform(1e-12, 1e-3),
    },
    covers=["spliced.three_piece", "spliced.with_gpd_tail", "spliced.BoundedExponential"],
    needs=None,
    share=0.3,
)
def three_pieces(shape: float, rate: float, tail_shape: float, unit: float, p: float) -> None:
    body, ends = Pareto(shape, unit), [0.2 * unit, 1.5 * unit]
    law = three_piece(body, ends, rate / unit, 2 * unit, tail_shape)
    tailed = with_gpd_tail(body, ends[1], 2 * unit, tail_shape)
    with mp.workdps(50):
        truth = exact.three_piece([shape, unit], ends, mp.mpf(rate / unit), 2 * unit, tail_shape)
        x, far = float(law.ppf(p)), 3 * unit
        density = mp.exp(truth.logpdf(x))
        true = [truth.partial(0, x), truth.partial(x, mp.inf), density, p]
        ours = [law.cdf(x), law.sf(x), law.pdf(x), law.cdf(x)]
        expect("spliced.three_piece", ours, list(map(float, true)), _EXACT)
        true = [truth.partial(0, unit), truth.partial(far, mp.inf)]
        ours = [tailed.cdf(unit), tailed.sf(far)]
        expect("spliced.with_gpd_tail", ours, list(map(float, true)), _EXACT)


@check(
    "spliced",
    {"case": ORDINARY, "factor": log_uniform(3, 10)},
    covers=["spliced.density_sweep", "spliced.moment_sweep"],
    needs=None,
    share=0.1,
)
def sweeps(case: dict[str, Any], factor: float) -> None:
    law = law_of(**case)
    first = next(iter(law.params))
    grid = {first: law.params[first] * np.array([1, factor]), "theta": [law.theta]}
    with mp.workdps(50):
        truth = exact.smooth(case["model"], law.params | {first: grid[first][1]}).at(law.theta, 1)
    densities = density_sweep(law, first, grid[first], [law.theta])
    expect("spliced.density_sweep", densities.iloc[0, 1], float(truth["pdf"]), _EXACT)
    expect(
        "spliced.moment_sweep", moment_sweep(law, grid).iloc[1, 0], float(truth["moment"]), _EXACT
    )
