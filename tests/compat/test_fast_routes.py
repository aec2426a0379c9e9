"""Small calls take routes traced from the array formulas, and must give what those give."""

import inspect
import os
import warnings
from contextlib import contextmanager
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest

from pyactuar._core.tracing import Routes, forget_routes
from pyactuar.compat import actuar, evd, stats
from pyactuar.compat._dpqr import example_parameters
from pyactuar.compat._dpqr._function import FamilyFunction
from pyactuar.compat._seeded import Seeded
from pyactuar.distributions import Lognormal, Pareto
from pyactuar.distributions._family import FAMILIES

EXAMPLES = int(os.environ.get("PYACTUAR_ROUTE_EXAMPLES", "3"))
EDGES = [0.0, 1.0, -1.0, 0.5, 2.0, 1e-300, 1e-20, 1 - 1e-12, 1e15, 1e300, np.inf, -np.inf, np.nan]
FUNCTIONS = {
    f"{module.__name__.split('.')[-1]}.{name}": function
    for module in (stats, actuar, evd)
    for name in module.__all__
    if hasattr(function := getattr(module, name), "made_from")
}


@contextmanager
def array_route_only():
    with patch.object(Routes, "__getitem__", lambda *_: lambda *_: None, create=True):
        yield


def outcome(function, *args, **kwargs):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            value = function(*args, **kwargs)
        except ValueError as error:
            value = str(error)
    return value, [str(warning.message) for warning in caught]


def assert_same_by_both_routes(function, *args, **kwargs):
    fast, fast_warnings = outcome(function, *args, **kwargs)
    with array_route_only():
        general, general_warnings = outcome(function, *args, **kwargs)
    call = f"{function} {args} {kwargs}"
    assert (type(fast), fast_warnings) == (type(general), general_warnings), call
    if isinstance(general, str):
        assert fast == general
    else:
        # NumPy's elementary functions may differ from the C library's in the last place.
        np.testing.assert_allclose(fast, general, 1e-12, 1e-305, err_msg=call, strict=True)


def parameters_of(name):
    own = name.partition(".")[2]
    prefix = next(p for p in ("mgf", "lev", *"dpqrm") if own.startswith(p))
    names = list(inspect.signature(FUNCTIONS[name]).parameters)
    return prefix, example_parameters(own.removeprefix(prefix), names[1:]), names


def varied(rng, value, edges):
    if rng.random() < edges:
        return float(rng.choice([0.0, 1.0, -1.0, 1e-9, np.inf, np.nan]))
    return value + int(rng.integers(3)) if type(value) is int else value * rng.lognormal(0, 0.6)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_numbers_and_short_vectors_get_what_the_array_route_gives(name):
    rng = np.random.default_rng(list(name.encode()))
    prefix, usual, names = parameters_of(name)
    for example in range(EXAMPLES):
        given = {key: varied(rng, value, 0.1) for key, value in usual.items()}
        flags = {key: rng.random() < 0.5 for key in ("log", "lower_tail", "log_p") if key in names}
        size = rng.choice([3, 6, 30, 60])
        points = {
            "q": rng.random(size) ** rng.choice([1, 30]),
            "m": rng.choice([1, 2, 0.5, -0.5, 0, 3], size),
            "mgf": rng.normal(0, 0.3, size),
        }.get(prefix, np.round(rng.lognormal(1, rng.choice([0.2, 1.5]), size), rng.choice([0, 5])))
        if prefix not in ("m", "mgf") and rng.random() < 0.4:
            points[0] = rng.choice(EDGES)
        if flags.get("log_p") and prefix == "q":
            with np.errstate(all="ignore"):
                points = np.log(points)
        first = points if example % 3 == 2 else float(points[0])
        if prefix == "r":
            first, flags = [1, 0, 4][example % 3], {"rng": example}
        elif rng.random() < 0.25:
            key = str(rng.choice(list(given)))
            given[key] = np.resize([given[key], usual[key], usual[key]], size)
        assert_same_by_both_routes(FUNCTIONS[name], first, **given, **flags)


@pytest.mark.parametrize("family", [f for f in FAMILIES.values() if f._read_parameters])
def test_native_methods_get_what_the_array_route_gives(family):
    rng = np.random.default_rng(list(family.__name__.encode()))
    methods = ["logpdf", "pmf", "cdf", "logsf", "ppf", "isf", "lev", "stop_loss", "tvar"]
    for _ in range(EXAMPLES):
        declared = family._parameters()
        params = {name: rng.uniform(*p.typical) for name, p in declared.items()}
        params = {k: round(v) if declared[k].domain.integer else v for k, v in params.items()}
        law, method = outcome(family, **params)[0], str(rng.choice(methods))
        if not isinstance(law, str):
            point = rng.random() if method in ("ppf", "isf", "tvar") else rng.lognormal(1, 1)
            point = float(rng.choice(EDGES)) if rng.random() < 0.3 else point
            assert_same_by_both_routes(getattr(law, method), point)


def test_ordinary_calls_do_take_a_fast_route():
    with (
        patch.object(FamilyFunction, "evaluate", side_effect=AssertionError),
        patch.object(FamilyFunction, "draw", side_effect=AssertionError),
    ):
        assert actuar.ppareto(2, 2, scale=np.float64(2)) == pytest.approx(0.75)
        assert stats.dexp(np.array([1, 2]), 2) == pytest.approx(2 * np.exp([-2, -4]))
        assert stats.qpois(0.995, 3) == 8
        assert actuar.levexp(1, 1) == pytest.approx(1 - np.exp(-1))
        assert stats.rpois(1, 0, rng=1).tolist() == [0]


def test_a_route_leaves_its_arguments_and_earlier_results_alone():
    """Routes overwrite their own vectors, and hand out vectors of one that share a table."""
    x = np.linspace(1, 9, 9)
    results = [actuar.dburr(x, 2, 3), evd.pgumbel(x), stats.dgeom(x, 0.3), stats.rexp(1)]
    kept = [result.copy() for result in results]
    for _ in range(40):
        actuar.dburr(x, 3, 2), evd.pgumbel(x, 1), stats.dgeom(x, 0.6), stats.rexp(1).fill(-1)
    assert x.tolist() == [*range(1, 10)]
    assert all(map(np.array_equal, results, kept))


@pytest.mark.parametrize("edge", [2.0, 0.0, -1.0, np.inf, np.nan])
def test_a_long_vector_gets_what_the_array_route_gives_whatever_its_last_block_holds(edge):
    x = np.append(np.linspace(0.1, 50, 20_000), edge)
    for method in (Pareto(2, 3).logpdf, Pareto(2, 3).lev, Lognormal(1, 2).pdf):
        assert_same_by_both_routes(method, x)


def test_a_sampler_that_declines_after_drawing_keeps_its_draws():
    """Two fifths of these overflow, and drawing those again would lose them."""
    rng = np.random.default_rng(1)
    draws = np.concatenate([stats.rlnorm(1, 707, 10, rng=rng) for _ in range(50)])
    with np.errstate(over="ignore"):
        assert draws == pytest.approx(np.exp(np.random.default_rng(1).normal(707, 10, 50)))


@pytest.mark.parametrize(
    "x",
    [[1, 2], [2.5], [[1], [2]], [1, None], ["1"], [], pd.Series([1, 2]), pd.Series({"a": 1.0})]
    + [pd.Series([1, None], dtype="Float64"), np.array([True]), np.ma.array([1, 2], mask=[0, 1])],
)
def test_other_containers_are_read_as_the_array_route_reads_them(x):
    assert_same_by_both_routes(actuar.ppareto, x, 2, 3)
    assert_same_by_both_routes(Pareto(2, 3).cdf, x)


def test_short_normal_draws_in_a_loop_keep_their_place_in_the_seeded_stream():
    sizes = np.random.default_rng(1).integers(0, 40, 600)
    with patch.object(Seeded, "stream", None):
        stats.set_seed(1)
        parts = [(stats.runif(1), stats.rnorm(size)) for size in sizes]
        stats.set_seed(1)
        singly = [(stats.runif(1), *(stats.rnorm(1) for _ in range(size))) for size in sizes]
    joined = [np.concatenate([v for part in draws for v in part]) for draws in (parts, singly)]
    np.testing.assert_allclose(*joined, rtol=1e-13)


def test_long_vectors_agree_across_blocks_that_differ():
    x = np.r_[np.linspace(0.1, 9, 20_000), 0, np.inf, -1]
    assert_same_by_both_routes(actuar.ppareto, x, 2, 3)
    assert_same_by_both_routes(actuar.ppareto, np.r_[x, np.nan], 2, 3)


def test_a_replaced_method_is_not_outlived_by_its_route(monkeypatch):
    assert stats.plnorm(1.0) == 0.5
    with monkeypatch.context() as patched:
        patched.setattr(Lognormal, "_cdf", lambda law, x: x / 4)
        assert stats.plnorm(1.0) == Lognormal().cdf(1.0) == 0.25
    assert stats.plnorm(1.0) == Lognormal().cdf(1.0) == 0.5


def test_a_subclass_with_state_of_its_own_is_never_traced():
    factor = [1.0]

    class Loaded(Pareto):
        def _sf(self, x):
            return factor[0] * super()._sf(x)

    assert Loaded(1, 1).sf(1.0) == pytest.approx(0.5)
    factor[0] = 0.5
    assert Loaded(1, 1).sf(1.0) == pytest.approx(0.25)


@pytest.mark.parametrize("leak", [float, np.asarray, lambda x: [1.0, 2.0][x], lambda x: f"{x:f}"])
def test_no_value_can_leak_into_a_route(leak):
    assert Routes(lambda x: x + leak(x))[(float,)](1.0) is None


def test_a_result_is_never_the_caller_s_own_array():
    x, route = np.arange(1.0, 9), Routes(lambda x: np.where(x > 0, x, 0.0))[(np.ndarray,)]
    assert not np.shares_memory(route(x), x)
    assert route(x - 3).tolist() == [0, 0, 0, 1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    "formula",
    [
        lambda x, a: x if ((a - x) / a > 0.5).any() else -x,
        lambda x, a: x if np.all((-x * a <= 1) & (x != a)) else x + 1,
        lambda x, a: np.where((x == 0) | ~(np.floor(x) < a), a, -(x / a)),
        lambda x, a: x + (1 if not a > 0 else 2 if a == 1 or a >= 3 else 3),
    ],
)
def test_masks_settled_from_extremes_hold_on_every_later_call(formula):
    rng, route = np.random.default_rng(1), Routes(formula)
    for _ in range(200):
        x, a = rng.choice(rng.choice(EDGES, 3), 6), float(rng.choice([*EDGES, 3.0]))
        with np.errstate(all="ignore"):
            expected = formula(x, np.float64(a))
        if (found := route[np.ndarray, float](x, a)) is not None:
            np.testing.assert_array_equal(found, expected)


def test_a_beta_quantile_is_polished_where_scipy_stops_short():
    shape = 1.1691459067808134
    assert stats.qbeta(np.full(6, 0.5), shape, shape) == pytest.approx(0.5, rel=1e-14)


def test_each_branch_is_traced_when_first_taken():
    routes = Routes(lambda x: x * 2 if x > 0 else np.sqrt(-x))
    assert [routes[(float,)](x) for x in (3.0, -4.0, 5.0, -9.0)] == [6, 2, 10, 3]
    forget_routes()
    assert not routes
