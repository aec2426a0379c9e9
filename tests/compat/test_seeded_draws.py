"""After set_seed, a script draws R's numbers. The figures are from R 4.2.2 and actuar 3.3-2.

The checks of the area "seeded" compare every sampler with R, in each of its methods.
"""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import special

import pyactuar
from pyactuar import compat, distributions
from pyactuar.compat import actuar, copula, evd, stats
from pyactuar.compat._random import current_stream, stream_at
from pyactuar.compat._random._normal_quantile import normal_quantile
from pyactuar.validate._subjects.seeded.regimes import REGIMES


@pytest.fixture(autouse=True)
def unseeded_afterwards():
    yield
    stats.set_seed(None)


def test_a_script_draws_from_one_stream():
    stats.set_seed(42)
    losses = stats.rlnorm(500, 7, 1.2)
    assert losses.mean() == pytest.approx(2089.98443594883, rel=1e-13)
    assert float(stats.quantile(losses, 0.9)) == pytest.approx(5148.29316233893, rel=1e-13)
    counts = stats.rpois(3, 4)
    assert counts.tolist() == [6, 1, 6] and counts.dtype == np.int64
    assert stats.sample(["a", "b", "c"], 4, replace=True).tolist() == list("abbb")
    assert stats.runif(1) == pytest.approx([0.151690784608945], rel=1e-13)


def test_rng_and_native_code_leave_the_stream_alone():
    stats.set_seed(1)
    before = current_stream().state()
    stats.rnorm(5, rng=1), stats.sample(5, rng=1), distributions.Gamma(2, 1).rvs(5)
    own = actuar.rcomppois(3, 2, lambda n: stats.rgamma(n, 2), rng=1)
    assert current_stream().state() == before
    drawn = actuar.rcomppois(3, 2, lambda n: stats.rgamma(n, 2))
    assert drawn == pytest.approx([3.57075634716195, 3.46317038013727, 5.93622087942642])
    stats.set_seed(None)
    assert np.array_equal(own, actuar.rcomppois(3, 2, lambda n: stats.rgamma(n, 2), rng=1))


def test_the_state_is_r_s_and_can_be_resumed():
    stats.set_seed(-7)
    stats.runif(690), stats.runif(10)
    state = current_stream().state()
    assert state[:4] == [10403, 76, -1619419071, -2115593682]
    with stream_at(state) as other:
        expected = stats.rgamma(5, 2)
        assert other.matches_r and other.state() != state
    assert np.array_equal(stats.rgamma(5, 2), expected)
    current_stream().restore(state)
    assert np.array_equal(stats.rgamma(5, 2), expected)


@pytest.mark.parametrize("n", [1, 1000])
def test_a_word_of_zero_is_not_a_uniform_of_zero(n):
    stats.set_seed(1)
    state = [10403, 1, *current_stream().state()[2:]]
    state[3:5] = 0, 0
    for sampler, first in (stats.runif, 1.1641532185404e-10), (stats.rexp, 22.1807097781511):
        with stream_at(state):
            assert sampler(n)[0] == pytest.approx(first, rel=1e-12, abs=0)


def test_the_normal_quantile_of_the_draws_is_scipy_s_in_each_of_its_ranges():
    p = np.r_[np.linspace(0.01, 0.99, 50), np.logspace(-19, -2, 50), 1 - np.logspace(-15, -2, 50)]
    np.testing.assert_allclose(normal_quantile(p), special.ndtri(p), 3e-15)


def test_a_bad_parameter_gives_nan_and_takes_no_uniform():
    stats.set_seed(1)
    with pytest.warns(RuntimeWarning, match="NAs produced"):
        draws = stats.rgamma(4, [2, -1, np.nan, 0.5])
    assert draws == pytest.approx([0.830865002378, np.nan, np.nan, 1.526233039229], nan_ok=True)


@pytest.mark.parametrize("name", [name for name in REGIMES if name != "stats.rmultinom"])
def test_many_draws_at_once_are_those_of_a_few_at_a_time(name):
    package, function = name.split(".")
    sampler = getattr(getattr(compat, package), function)
    for given in REGIMES[name]:
        if isinstance(given, dict) or any(map(np.ndim, given)) or function == "rgumbelx":
            continue
        if len(given) == {"rt": 2, "rf": 3, "rbeta": 3}.get(function):
            continue  # with ncp, R draws all the numerators before any denominator
        stats.set_seed(3)
        at_once = np.append(sampler(420, *given), stats.runif(1))
        stats.set_seed(3)
        parts = [sampler(n, *given) for n in [0, 1, 3, 16] + [20] * 20]
        assert np.concatenate([*parts, stats.runif(1)]) == pytest.approx(at_once, rel=1e-11)


@pytest.mark.parametrize("name", [name for name in REGIMES if name != "stats.rmultinom"])
def test_single_draws_are_those_of_a_longer_call(name):
    """One draw takes a traced route, and many with varying parameters are read from blocks."""
    package, function = name.split(".")
    sampler = getattr(getattr(compat, package), function)
    for given in REGIMES[name]:
        has_ncp = len(given) == {"rt": 2, "rf": 3, "rbeta": 3}.get(function)
        if isinstance(given, dict) or has_ncp or function in ("rgumbelx", "rwilcox"):
            continue
        n = 410 if any(map(np.ndim, given)) and package == "stats" else 6
        stats.set_seed(4)
        at_once = np.append(sampler(n, *given), stats.runif(1))
        stats.set_seed(4)
        rows = zip(*(np.resize(value, n).tolist() for value in given), range(n), strict=True)
        singly = [sampler(1, *row[:-1]) for row in rows]
        assert np.concatenate([*singly, stats.runif(1)]) == pytest.approx(at_once, rel=1e-11)


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("rpois", lambda u: [np.round(40 * u)]),
        ("rgamma", lambda u: [0.5 + 5 * u]),
        ("rbeta", lambda u: [0.5 + 2 * u, 1.2]),
        ("rbinom", lambda u: [np.floor(900 * u), 0.3]),
        ("rnbinom", lambda u: [0.5 + 5 * u, 0.4]),
        ("rlogarithmic", lambda u: [0.9 * u]),
    ],
)
def test_long_draws_with_a_parameter_each_are_r_s(name, parameters, require_r):
    require_r("actuar")
    sampler = getattr(stats, name, None) or getattr(actuar, name)
    given, drawn = parameters(np.random.default_rng(1).random(100_000)), []
    for backend in ("native", "r"):
        stats.set_seed(2)
        with pyactuar.backend(backend):
            drawn.append(np.append(sampler(100_000, *given), stats.runif(1)))
    np.testing.assert_allclose(*drawn, rtol=1e-9)


def test_a_count_whose_mean_overflows_is_missing():
    stats.set_seed(1)
    with pytest.warns(RuntimeWarning, match="NAs produced"):
        assert np.isnan(stats.rnbinom(3, 1e10, 1e-300)).all()


def test_a_single_draw_that_overflows_is_not_drawn_again():
    with np.errstate(over="ignore"):
        stats.set_seed(1)
        expected = np.exp(stats.rnorm(20, 707, 10))
    stats.set_seed(1)
    draws = np.concatenate([stats.rlnorm(1, 707, 10) for _ in range(20)])
    assert np.isinf(expected).any() and draws == pytest.approx(expected)
    assert stats.rpois(1, 1e19) == pytest.approx([1e19], rel=1e-8)


@pytest.mark.parametrize("n", [1, 3, 30])
def test_a_sampler_of_two_ingredients_draws_all_of_the_first_before_the_second(n):
    stats.set_seed(1)
    whole = evd.rgumbelx(n, 0, 1, 1, 2), stats.rt(n, 4, 1.5)
    stats.set_seed(1)
    larger = np.maximum(evd.rgumbel(n, 0, 1), evd.rgumbel(n, 1, 2))
    ratio = stats.rnorm(n, 1.5) / np.sqrt(stats.rchisq(n, 4) / 4)
    np.testing.assert_allclose(whole, [larger, ratio], 1e-13)


def test_one_draw_serves_as_a_parameter_of_the_next_call():
    stats.set_seed(1)
    risk = stats.rgamma(1, 3, 3)
    wrapped = stats.rpois(4, 6 * risk), stats.dexp([1, 2, 3, 4, 5], risk), stats.dexp(1, risk)
    stats.set_seed(1)
    risk = stats.rgamma(1, 3, 3)[0]
    plain = stats.rpois(4, 6 * risk), risk * np.exp(-risk * np.arange(1, 6)), [risk / np.exp(risk)]
    for found, expected in zip(wrapped, plain, strict=True):
        np.testing.assert_allclose(found, np.array(expected), 1e-14, strict=True)


def test_every_family_of_stats_and_actuar_has_r_s_sampler():
    names = {
        f"{package}.r{name[1:]}"
        for package, offered in (("stats", stats.__all__), ("actuar", actuar.__all__))
        for name in offered
        if name[0] == "d" and f"r{name[1:]}" in offered
    }
    assert len(names) > 50 and names - REGIMES.keys() == {"actuar.rphtype"}


def test_a_sampler_that_cannot_match_repeats_and_says_so():
    def script():
        stats.set_seed(5)
        with pytest.warns(RuntimeWarning, match="rK does not give R's draws"):
            levels = copula.rK(3, copula.gumbelCopula(2), 2)
        with pytest.warns(RuntimeWarning, match="not R's draws"):
            return np.append(levels, stats.runif(2))

    assert np.array_equal(script(), script())
    assert not current_stream().matches_r
    stats.set_seed(2)
    with warnings.catch_warnings(action="error"):
        assert stats.runif(1) == pytest.approx([0.18488225993])


def test_a_model_that_draws_natively_leaves_r_s_stream():
    stats.set_seed(1)
    with pytest.warns(RuntimeWarning, match="model_sev.* does not give R's draws"):
        actuar.rcomppois(3, 2, distributions.Gamma(2, 1))


def test_a_binomial_too_wide_for_r_keeps_its_variance():
    """R's draws have about 1.17 times this variance."""
    stats.set_seed(1)
    with pytest.warns(RuntimeWarning, match="rbinom"):
        draws = stats.rbinom(5000, 2e9, 0.5)
    assert draws.var() == pytest.approx(5e8, rel=0.06)


def test_sample_keeps_names_and_offers_the_old_method():
    stats.set_seed(1)
    with pytest.warns(RuntimeWarning):
        stats.rgamma(4, [2, -1, np.nan, 0.5])
    picked = stats.sample(pd.Series({"a": 1, "b": 5, "c": 9}))
    assert list(picked.items()) == [("a", 1), ("c", 9), ("b", 5)]
    stats.set_seed(9, sample_kind="Rounding")
    stats.set_seed(1)
    assert stats.sample(range(1, 11)).tolist() == [3, 4, 5, 7, 2, 8, 9, 6, 10, 1]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: stats.sample(3, 4), "unless replace"),
        (lambda: stats.sample(3, 3, prob=[1, 0, 1]), "2 values with a positive prob"),
        (lambda: stats.sample(3, prob=[1, 1]), "each of 3 values"),
        (lambda: stats.sample(3, prob=[1, -1, 1]), "prob must"),
        (lambda: stats.sample([], 1, True), "from 0 values"),
        (lambda: stats.sample(3, -1), "size must"),
        (lambda: stats.set_seed(2**31), "seed must"),
        (lambda: stats.set_seed(np.nan), "seed must"),
        (lambda: stats.set_seed(1, "L'Ecuyer-CMRG"), "Mersenne-Twister"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
