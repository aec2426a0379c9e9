"""R's conventions in the d, p, q, r, m, lev and mgf functions."""

import mpmath as mp
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from pyactuar.compat import UnsupportedArgumentError, actuar, stats


def test_arguments_are_recycled():
    assert_allclose(stats.pexp([1, 2, 3], [1, 2]), -np.expm1([-1, -4, -3]))
    assert_allclose(actuar.levunif(1, 0, 2, order=[1, 2]), [3 / 4, 2 / 3])
    assert actuar.ppareto([], 2, 1).shape == (0,)
    assert stats.runif([7, 7, 7], [0, 10], [1, 11], rng=0).astype(int).tolist() == [0, 10, 0]


def test_names_and_dimensions_are_kept():
    named = actuar.qpareto(pd.Series({"low": 0.5, "high": 0.75}), 1, 2)
    assert named.to_dict() == pytest.approx({"low": 2, "high": 6})
    assert_allclose(actuar.pphtype([[1, 2], [3, 4]], 1, -1), -np.expm1([[-1, -2], [-3, -4]]))


@pytest.mark.parametrize(
    "call",
    [
        lambda: actuar.dpareto(1, [2, -1], 1),
        lambda: actuar.qburr([0.5, 1.5], 2, 3),
        lambda: actuar.mnorm([2, 0.5]),
        lambda: actuar.levexp(-1, order=[1, 0.5]),
        lambda: actuar.mgfexp([0.5, 2]),
        lambda: stats.punif(1, 0, [2, -1]),
        lambda: stats.rgamma(2, [1, -1]),
    ],
)
def test_bad_element_gives_nan_and_a_warning(call):
    with pytest.warns(RuntimeWarning, match="NaNs produced|NAs produced"):
        assert np.isnan(call()).tolist() == [False, True]


def test_missing_values_pass_in_silence():
    assert np.isnan(stats.pnorm([0, np.nan, 0], [0, 0, np.nan])).tolist() == [False, True, True]
    assert np.isnan(actuar.dphtype([1, np.nan], 1, -1)).tolist() == [False, True]


def test_degenerate_parameters():
    assert_array_equal(stats.pnorm([-1, 0, 1], 0, 0), [0, 1, 1])
    assert_array_equal(stats.qnorm([0, 0.3, 1], 2, 0), [-np.inf, 2, np.inf])
    assert_array_equal(stats.dgamma([0, 1], 0), [np.inf, 0])
    assert_array_equal(stats.rnorm(2, [3, 4], 0), [3, 4])
    assert stats.pt(1.3, np.inf) == stats.pnorm(1.3)
    assert_allclose(stats.pf(2, 2, np.inf), -np.expm1(-2))
    assert_allclose(actuar.pinvgauss(1, np.inf), 2 * stats.pnorm(-1))


@pytest.mark.parametrize(
    ("call", "argument"),
    [
        (lambda: stats.df(1, 3, np.inf, ncp=1), "ncp"),
        (lambda: stats.pchisq(1, 0, ncp=1), "ncp"),
        (lambda: actuar.qinvgauss(0.5, 1, echo=True), "echo"),
    ],
)
def test_unsupported_arguments_are_named(call, argument):
    with pytest.raises(UnsupportedArgumentError, match=argument):
        call()


@pytest.mark.parametrize("ncp", [1e-9, 1.5, 76, 400])
@pytest.mark.parametrize(("a", "b"), [(2.5, 1.5), (0.003, 0.002), (40, 7)])
def test_noncentral_beta_is_its_poisson_mixture(a, b, ncp):
    """One set of parameters sums a series; a vector of them, or a large ncp, sums logarithms."""
    x = np.array([1e-3, 0.2, 0.5, 0.69, 0.9, 0.999])
    with mp.workdps(30):
        mean = mp.mpf(ncp) / 2
        parts = [
            (mp.exp(-mean) * mean**n / mp.factorial(n), mp.mpf(a) + n) for n in range(int(ncp) + 50)
        ]

        def mixed(function):
            return [float(mp.fsum(w * function(s, mp.mpf(v)) for w, s in parts)) for v in x]

        density = mixed(lambda s, v: v ** (s - 1) * (1 - v) ** (mp.mpf(b) - 1) / mp.beta(s, b))
        below = mixed(lambda s, v: mp.betainc(s, b, 0, v, regularized=True))
        above = mixed(lambda s, v: mp.betainc(b, s, 0, 1 - v, regularized=True))
    for given in (ncp, np.full(x.size, ncp)):
        np.testing.assert_allclose(stats.dbeta(x, a, b, given), density, 3e-13)
        np.testing.assert_allclose(stats.pbeta(x, a, b, given), below, 3e-13)
        np.testing.assert_allclose(stats.pbeta(x, a, b, given, lower_tail=False), above, 3e-13)


def test_rate_and_scale():
    assert actuar.pburr(1, 2, 3, rate=4) == actuar.pburr(1, 2, 3, scale=0.25)
    with pytest.raises(ValueError, match="rate or scale, not both"):
        stats.pgamma(1, 2, rate=2, scale=3)


def test_log_mgf_does_not_overflow():
    assert actuar.mgfnorm(100, log=True) == 5000


def test_phase_type_conventions():
    assert actuar.dphtype(0, 0.25, -2) == 0.75
    with pytest.warns(RuntimeWarning, match="NaNs produced"):
        assert np.isnan(actuar.pphtype(1, 1.5, -2))
    with pytest.raises(ValueError, match="square matrix"):
        actuar.pphtype(1, [0.5, 0.5], -2)
