"""Numba, where it is installed, makes the draws that Python makes."""

import sys
import warnings

import numpy as np
import pytest

from pyactuar import compat
from pyactuar.compat import actuar, stats
from pyactuar.compat._random import _compiled

N = 3000
U = np.random.default_rng(1).random(N)
CHAIN = [0.2, 0.5, 0.2], np.array([[-3, 1, 0.5], [1, -2, 0.2], [1, 0.5, -2]])
# Each list of parameters crosses the points at which its sampler changes method.
CALLS = {
    "stats.rpois": [40 * U**2],
    "stats.rgeom": [10 ** (-22 * U)],
    "stats.rgamma": [20 * U**3],
    "stats.rbeta": [3 * U, 1.2],
    "stats.rt": [0.5 + 9 * U],
    "stats.rbinom": [np.floor(2000 * U**2), U[::-1]],
    "stats.rnbinom": [5 * U, 0.1],
    "stats.rhyper": [100, 200, np.floor(300 * U)],
    "stats.rwilcox": [np.floor(9 * U), 5],
    "stats.rmultinom": [500, [0.2, 0, 0.02, 0.3, 0]],
    "actuar.rphtype": CHAIN,
    "actuar.rpig": [1 + 30 * U, 4],
    "actuar.rzmlogarithmic": [U, 0.2],
    "actuar.rzmpois": [0.01 + 3 * U**4, 0.2 * U[::-1]],
    "actuar.rzmgeom": [0.05 + 0.9 * U, U[::-1]],
}


@pytest.fixture(autouse=True)
def unseeded_afterwards():
    yield
    stats.set_seed(None)


def drawn(sampler, *parameters):
    """The draws, between others that leave the stream part of the way through a list."""
    stats.set_seed(5)
    return np.concatenate([stats.rnorm(3), np.ravel(sampler(N, *parameters)), stats.runif(2)])


@pytest.fixture
def compile_short_calls(monkeypatch):
    """Call it to lower the limit. It gives a list of what each compiled attempt then returns."""
    pytest.importorskip("numba")
    outcomes, attempt = [], _compiled._by_cursor

    def noted(*arguments):
        outcomes.append(attempt(*arguments))
        return outcomes[-1]

    def lower():
        monkeypatch.setattr(_compiled, "FEWEST_COMPILED", 1000)
        monkeypatch.setattr(_compiled, "_by_cursor", noted)
        return outcomes

    return lower


@pytest.mark.parametrize("name", CALLS)
def test_compiled_draws_are_python_s(name, compile_short_calls):
    package, function = name.split(".")
    sampler = getattr(getattr(compat, package), function)
    expected, outcomes = drawn(sampler, *CALLS[name]), compile_short_calls()
    np.testing.assert_allclose(drawn(sampler, *CALLS[name]), expected, rtol=1e-12)
    assert len(outcomes) == 1 and outcomes[0] is not None


@pytest.mark.parametrize("last_size", [3e9, 2e9])
def test_a_step_that_is_not_compiled_hands_the_whole_call_to_python(last_size, compile_short_calls):
    """The first size is inverted, and the second leaves R's stream, with a warning."""
    sizes, results = np.r_[np.full(N - 300, 100), np.full(300, last_size)], []
    for attempt in range(2):
        outcomes = compile_short_calls() if attempt else None
        with warnings.catch_warnings(record=True, action="always") as caught:
            results.append((drawn(stats.rbinom, sizes, 0.5).tolist(), len(caught)))
    assert results[0] == results[1] and outcomes == [None]
    assert bool(results[0][1]) == (last_size == 2e9)


def test_without_numba_python_makes_the_draws(monkeypatch):
    expected = drawn(actuar.rzmpois, 3 * U, 0.2), drawn(actuar.rphtype, *CHAIN)
    monkeypatch.setitem(sys.modules, "numba", None)
    monkeypatch.setattr(_compiled, "FEWEST_COMPILED", 1000)
    for name in ("_numba", "_compiled", "_loop_of"):
        monkeypatch.setattr(_compiled, name, getattr(_compiled, name).__wrapped__)
    assert np.array_equal(drawn(actuar.rzmpois, 3 * U, 0.2), expected[0])
    assert np.array_equal(drawn(actuar.rphtype, *CHAIN), expected[1])
