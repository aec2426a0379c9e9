"""Zero and infinite parameters, and what a compat function says about itself."""

import doctest
import inspect
import re

import numpy as np
import pytest

from pyactuar.compat import actuar, evd, stats
from pyactuar.compat._declare import routed

INF = np.inf


@pytest.mark.parametrize(
    ("function", "params", "value"),
    [
        (stats.rnorm, (3, 0), 3),
        (stats.rlnorm, (0, 0), 1),
        (stats.runif, (2, 2), 2),
        (stats.rgamma, (0,), 0),
        (stats.rbeta, (INF, 2), 1),
        (stats.rlogis, (4, 0), 4),
    ],
)
@pytest.mark.parametrize("count", [0, 1, 5, 10_000])
def test_draws_from_a_point_mass_have_the_length_asked_for(function, params, value, count):
    assert function(count, *params, rng=1).tolist() == [value] * count


@pytest.mark.parametrize(
    ("function", "arguments", "in_r"),
    [
        (actuar.dpareto, (42, 2, INF), 0),
        (actuar.pburr, (42, 2, 3, 0), 0),
        (actuar.pinvgamma, ([0, 1], 2, INF), [0, 1]),
        (actuar.pgumbel, (1, 0, INF), np.exp(-1)),
        (actuar.pgenbeta, ([0, 1], 0, 2, 3, 0.5), [0, 1]),
        (actuar.pzmpois, ([0, 5], INF, 0.1), [0.1, 0.1]),
        (actuar.dzmpois, ([0, 5], INF, 0.1), [0.1, 0]),
        (stats.pnorm, (3, 0, INF), 0.5),
        (stats.qnorm, ([0.3, 0.7], 0, INF), [-INF, INF]),
        (stats.plnorm, ([0, 2], 0, INF), [0, 0.5]),
        (stats.qgamma, (0.3, 2, 0), INF),
        (stats.pbeta, ([0.4, 0.5], INF, INF), [0, 1]),
        (stats.qbeta, ([0.3, 0.7], 0, 0), [0, 1]),
        (stats.pcauchy, (1, [INF, -INF, 1]), [0, 1, 0.5]),
        (stats.dunif, (1, 0, INF), 0),
    ],
)
def test_a_parameter_at_the_end_of_its_range_gives_the_limit(function, arguments, in_r):
    assert function(*arguments) == pytest.approx(in_r)


def test_a_limit_does_not_excuse_another_parameter():
    with pytest.warns(RuntimeWarning, match="NaNs produced"):
        assert np.isnan(actuar.dpareto(42, -2, INF))


def test_lowest_quantile_of_a_zero_modified_count_is_its_lowest_value():
    assert actuar.qzmpois(0, 2, p0=[0, 0.1]).tolist() == [1, 0]
    assert actuar.qzmnbinom(1, 2, 0.5, p0=0, lower_tail=False) == 1


def test_no_draws_from_a_family_with_a_beta_inside():
    assert actuar.rtrbeta(0, [2], 3, 4).size == 0


@pytest.mark.parametrize(
    ("call", "full"),
    [
        (lambda: stats.pgamma(1, 3, lower=False), "lower_tail"),
        (lambda: stats.pgamma(1, 3, **{"lower.tail": False}), "lower_tail"),
        (lambda: actuar.pburr(1, sh=2), "shape1 or shape2"),
        (lambda: evd.qgumbelx(0.5, low=False), "lower_tail"),
    ],
)
def test_an_abbreviated_argument_is_named_in_full(call, full):
    with pytest.raises(TypeError, match=f"in full: {full}$"):
        call()


def test_a_route_is_told_only_the_arguments_that_were_given():
    with routed(lambda call: call.r_arguments()):
        assert stats.dgamma(2, 3) == [("", 2), ("shape", 3)]
        assert stats.dgamma(2, 3, 1.0, log=False)[2:] == [("rate", 1), ("log", False)]
        assert stats.rgamma(shape=3, scale=4, n=2, rng=1) == [("", 2), ("shape", 3), ("scale", 4)]
    with pytest.raises(TypeError, match="missing 1 required positional argument: 'shape'"):
        stats.dgamma(2, rate=3)


def test_generated_functions_show_r_signatures():
    assert str(inspect.signature(stats.rgamma)) == "(n, shape, rate=1, scale=None, *, rng=None)"
    assert str(inspect.signature(stats.rhyper)) == "(nn, m, n, k, *, rng=None)"
    assert str(inspect.signature(actuar.levpareto)) == "(limit, shape, scale, order=1)"


@pytest.mark.parametrize("module", [stats, actuar, evd])
def test_generated_docstrings_describe_each_argument_and_run(module):
    for function in (getattr(module, name) for name in module.__all__):
        if hasattr(function, "made_from"):
            described = re.findall(r"^(\w+) : .*\n    \S+ \S+ \S", function.__doc__, re.MULTILINE)
            assert described == list(inspect.signature(function).parameters)
            namespace = {}
            for example in doctest.DocTestParser().get_examples(function.__doc__):
                exec(example.source, namespace)
            assert not np.isnan(namespace["values"]).any()


@pytest.mark.parametrize(
    ("function", "arguments", "in_r"),
    [
        (stats.dt, ([-1, 0, 3], 4, 1.5), [0.01849438547, 0.1217446753, 0.136573926]),
        (stats.pt, ([-1, 3], 4, [1.5, 0]), [0.01019364428, 0.980029016]),
        (stats.pt, (3, 4, -1, False, True), [-6.12839119]),
        (stats.qt, ([0.05, 0.9], [4, INF], 1.5), [-0.1565789636, 2.781551566]),
        (stats.df, ([0, 2], 2, 8, 2), [0.3678794412, 0.1819987999]),
        (stats.pf, (2, 3, 8, 2, False), [0.3797734147]),
        (stats.qf, (0.9, 3, 8, 2), [4.77469776]),
        (stats.dbeta, ([0, 0.3, 1], 1, 1, 1.5), [0.4723665527, 0.7246553213, 1.75]),
        (stats.pbeta, (0.3, 2, 3, [0, 1.5]), [0.3483, 0.2326934969]),
        (stats.qbeta, (0.9, 2, 3, 1.5, False), [0.1918562749]),
    ],
)
def test_noncentral_t_f_and_beta(function, arguments, in_r):
    """R's own series stop at an error of about 1e-9."""
    assert np.atleast_1d(function(*arguments)) == pytest.approx(in_r, rel=1e-7)


def test_noncentral_draws_follow_their_distribution():
    for name, params in {"t": (4, 1.5), "f": (3, 8, 2), "beta": (2, 3, 1.5)}.items():
        draws = getattr(stats, f"r{name}")(4000, *params, rng=1)
        levels = np.sort(getattr(stats, f"p{name}")(draws, *params))
        assert levels == pytest.approx(np.linspace(0, 1, 4000), abs=0.03)
