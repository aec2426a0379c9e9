"""``discretize`` and ``aggregateDist``, without R."""

import numpy as np
import pytest
from scipy.stats import poisson

from pyactuar.compat import actuar, stats


def unit_claims(**options):
    return actuar.aggregateDist("recursive", "poisson", [0, 1], **options)


def test_risk_vignette():
    """The expected values are those that actuar 3.3-2 prints."""
    fx = actuar.discretize(
        lambda x: stats.pgamma(x, 2, 1), 0, 22, 0.5, "unbiased", lambda x: actuar.levgamma(x, 2, 1)
    )
    fs = actuar.aggregateDist("recursive", "poisson", fx, lambda_=10, x_scale=0.5)
    halves = actuar.aggregateDist("recursive", "poisson", fx, lambda_=5, convolve=1, x_scale=0.5)
    assert actuar.summary(fs).round(2).tolist() == [0, 14.5, 19.5, 20, 25, 71]
    assert actuar.summary(halves).round(2).tolist() == [0, 14.5, 19.5, 20, 25, 103]
    assert actuar.quantile(fs).tolist() == [14.5, 19.5, 25, 30.5, 34, 37, 41, 43.5]
    assert actuar.VaR(fs).to_dict() == {"90%": 30.5, "95%": 34, "99%": 41}
    np.testing.assert_allclose(actuar.CTE(fs), [35.42, 38.55, 45.01], atol=0.01)


def test_the_tail_past_the_knots_is_not_lost():
    fs = unit_claims(lambda_=2, tol=1e-2)
    assert actuar.knots(fs)[-1] == 6
    assert (actuar.mean(fs), fs(9)) == pytest.approx((2, poisson.cdf(9, 2)), rel=1e-14)
    assert actuar.VaR(fs, 0.99999, names=False) == poisson.ppf(0.99999, 2)


def test_an_explicit_maxit_ends_the_knots_with_a_warning():
    with pytest.warns(RuntimeWarning, match="maxit = 50"):
        fs = unit_claims(lambda_=100, maxit=50)
    assert actuar.knots(fs).size == 51
    assert fs(100) == pytest.approx(poisson.cdf(100, 100))


def test_missing_claim_mass_stays_missing():
    with pytest.warns(RuntimeWarning, match="short of 1"):
        fs = actuar.aggregateDist("recursive", "poisson", [0.2, 0.7], lambda_=1)
    assert fs(1e9) == pytest.approx(np.exp(-0.1))
    with pytest.warns(RuntimeWarning, match="higher quantile"):
        assert np.isnan(actuar.VaR(fs, 0.99, names=False))


def test_first_mass_leaves_out_what_lies_below():
    masses = actuar.discretize(stats.pexp, 1, 3, method="lower")
    np.testing.assert_allclose(masses, [0, *-np.diff(np.exp([-1, -2, -3]))])


def test_unbiased_masses_are_never_negative():
    masses = actuar.discretize(stats.pexp, 0, 60, 0.01, "unbiased", actuar.levexp)
    assert masses.min() >= 0 and masses.sum() == pytest.approx(1, abs=1e-14)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: unit_claims(), "takes"),
        (lambda: unit_claims(lambda_=-1), "lambda"),
        (lambda: unit_claims(lambda_=1e13), "GiB"),
        (lambda: unit_claims(lambda_=1, echo=True), "echo"),
        (lambda: actuar.aggregateDist("recursive", "poisson", [0.6, 0.6], lambda_=1), "sum"),
        (lambda: actuar.aggregateDist("npower", moments=[1, 1]), "at least 3"),
        (lambda: actuar.aggregateDist("convolution", [1], [1], p0=0.2), "takes no p0"),
        (lambda: actuar.diff(actuar.aggregateDist("normal", moments=[1, 1])), "not defined"),
        (lambda: actuar.VaR(unit_claims(lambda_=1), 99.5), "conf_level"),
        (lambda: actuar.discretize(stats.pexp, 0, 5, method="unbiased"), "lev"),
        (lambda: actuar.discretize(stats.pexp, 5, 0), "at least one step"),
        (lambda: actuar.discretize([0.1, 0.2], 0, 5), "function"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ValueError, match=message):
        call()
