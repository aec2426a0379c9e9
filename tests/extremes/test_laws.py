from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special, stats

from pyactuar import extremes
from pyactuar.distributions import Exponential, Lognormal, Pareto, Poisson, Uniform
from pyactuar.extremes import GEV, GPD, LargestOf, OrderStatistic

shapes = st.floats(-0.9, 3).map(lambda shape: round(shape, 3))


@given(shapes)
def test_laws_match_scipy_with_its_signs(shape):
    p = np.array([0.01, 0.4, 0.99])
    for ours, theirs in (
        (GEV(2, 3, shape), stats.genextreme(-shape, 2, 3)),
        (GPD(2, 3, shape), stats.genpareto(shape, 2, 3)),
    ):
        x = theirs.ppf(p)
        np.testing.assert_allclose(
            [ours.ppf(p), ours.cdf(x), ours.pdf(x)], [x, p, theirs.pdf(x)], rtol=1e-9
        )


def test_survival_keeps_its_digits_next_to_the_endpoint():
    loc, scale, shape, x = 0.3, 0.7, -0.2, 3.8 - 1e-13
    base = 1 + Fraction(shape) * (Fraction(x) - Fraction(loc)) / Fraction(scale)
    assert GPD(loc, scale, shape).sf(x) == pytest.approx(float(base) ** 5, rel=1e-12, abs=0)


@pytest.mark.parametrize("shape", [0, 1e-12, -1e-9])
def test_gev_moments_reach_the_gumbel_limit(shape):
    law = GEV(0, 1, shape)
    exact = [np.euler_gamma, np.pi**2 / 6, 12 * 6**0.5 * special.zeta(3) / np.pi**3, 5.4]
    np.testing.assert_allclose(
        [law.mean(), law.var(), law.skewness(), law.kurtosis()], exact, rtol=1e-7
    )


@pytest.mark.parametrize("family", [GEV, GPD])
def test_alpha_form_goes_both_ways(family):
    assert family.from_alpha(-2.5, 1, 2).to_alpha() == pytest.approx((-2.5, 1, 2))
    with pytest.raises(ValueError, match="shape must be non-zero"):
        family().to_alpha()


def test_threshold_and_maximum_stability():
    law, gev = GPD(1, 2, 0.4), GEV(1, 2, 0.4)
    assert law.above(5).sf(9) == pytest.approx(law.sf(9) / law.sf(5))
    assert gev.maximum_of(12).cdf(20) == pytest.approx(gev.cdf(20) ** 12)


@pytest.mark.parametrize("shape", [-0.3, 0, 1, 2.5])
def test_layer_premium_integrates_the_survival_function(shape):
    law = GPD(3, 2, shape)
    area = integrate.quad(law.sf, 1, 9, points=[3])[0]
    assert law.layer_premium(1, 9) == pytest.approx(area)
    assert np.isinf(law.layer_premium(4)) == (shape >= 1)


def test_layer_is_given_by_its_top():
    with pytest.raises(ValueError, match="not its width"):
        GPD().layer_premium(30, 20)


def test_order_statistic_of_uniform_values_is_beta():
    law, beta = OrderStatistic(Uniform(0, 1), 9, rank=3), stats.beta(7, 3)
    np.testing.assert_allclose(
        [law.pdf(0.6), law.sf(0.999), law.ppf(0.2), law.mean()],
        [beta.pdf(0.6), beta.sf(0.999), beta.ppf(0.2), beta.mean()],
    )
    assert OrderStatistic(Pareto(1.5, 1), 5, rank=2).tail_index == 3


def test_maximum_of_counts_keeps_its_atoms():
    jump = stats.poisson.cdf(4, 3) ** 2 - stats.poisson.cdf(3, 3) ** 2
    for law in OrderStatistic(Poisson(3), 2), LargestOf([Poisson(3), Poisson(3)]):
        np.testing.assert_allclose(law.pmf([4, 4.5]), [jump, 0])
        assert law.ppf(0.6) == 4


def test_limiting_gev_approaches_the_exact_law():
    exact, limit = OrderStatistic(Pareto(2, 1), 10**6), extremes.limiting_gev(Pareto(2, 1), 10**6)
    assert limit.ppf(0.9) == pytest.approx(exact.ppf(0.9), rel=1e-5)
    assert extremes.domain_of_attraction(Lognormal(0, 2)) == "gumbel"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: extremes.domain_of_attraction(Poisson(3)), "continuous upper tail"),
        (lambda: OrderStatistic(Exponential(), 3, rank=4), "rank must be at most the count"),
        (lambda: LargestOf([]), "one or more distributions"),
        (lambda: GPD(0, 1, -0.5).above(2), "below the upper endpoint"),
        (lambda: extremes.TwoComponentGumbel(2, 1, 1, 1), "loc2 must be at least loc1"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
