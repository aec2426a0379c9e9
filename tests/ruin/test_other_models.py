"""Renewal arrivals, and discrete time."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from pyactuar.aggregate import Compound
from pyactuar.distributions import (
    Discrete,
    Exponential,
    Gamma,
    Lognormal,
    Mixture,
    Normal,
    Pareto,
    PhaseType,
    Poisson,
    Uniform,
)
from pyactuar.ruin import DiscreteSurplus, RenewalSurplus, Surplus


@pytest.mark.parametrize(
    "waits",
    [
        Gamma(30, 30),
        Mixture([Exponential(0.2), Gamma(2, 9)], [0.2, 0.8]),
        PhaseType([0.4], [[-0.4]]),
    ],
    ids=repr,
)
@pytest.mark.parametrize("premium", [1.001, 3])
def test_exponential_claims_are_ruinous_at_the_adjustment_coefficient(waits, premium):
    model, u = RenewalSurplus(Exponential(1), waits, premium), np.array([0, 1, 30])
    root = brentq(lambda r: waits.mgf(-premium * r) - (1 - r), 1e-5, 1, xtol=1e-16)
    assert model.adjustment_coefficient() == pytest.approx(root, rel=1e-7)
    assert_allclose(model.ruin_probability(u), (1 - root) * np.exp(-root * u), rtol=1e-8)
    assert model.ruin_probability(model.capital(1e-3)) == pytest.approx(1e-3)


def test_claims_of_zero_thin_the_arrivals():
    waits = Mixture([Exponential(2), PhaseType([1], [[-2]])], [0.5, 0.5])
    model = RenewalSurplus(PhaseType([0.5, 0], [[-2, 2], [0, -2]]), waits, 1.2)
    expected = Surplus(Gamma(2, 2), 1, 1.2).ruin_probability([0, 9])
    assert_allclose(model.ruin_probability([0, 9]), expected, rtol=1e-11)


def test_renewal_simulation_tends_to_the_infinite_horizon():
    model = RenewalSurplus(Exponential(1), Gamma(2, 2), 2)
    result = model.simulate_ruin(1, 60, 10_000, rng=3)
    assert abs(result.probability - model.ruin_probability(1)) < 4 * result.std_error


def test_a_simple_walk_with_hardly_any_drift():
    p, u = 0.4999, np.array([1, 2.5, 5000])
    model = DiscreteSurplus(Discrete([0.1, 0.7], [1 - p, p]), 0.4)
    assert_allclose(model.ruin_probability(0.3 * u), (p / (1 - p)) ** np.ceil(u), rtol=1e-8)
    assert model.ruin_probability([-1, 0]).tolist() == [1, pytest.approx(2 * p)]
    assert DiscreteSurplus(model.claims, 0.6).ruin_probability(1e15) == 0


def test_whole_claims_with_a_fractional_premium():
    """The probabilities satisfy the equation that conditions on the first period."""
    model, k = DiscreteSurplus(Poisson(10), 10.25), np.arange(60)
    after = 3 + 10.25 - k
    expected = Poisson(10).pmf(k) @ np.where(after <= 0, 1, model.ruin_probability(after))
    assert model.ruin_probability(3) == pytest.approx(expected, rel=1e-11)
    capital = model.capital(0.01)
    assert model.ruin_probability(capital) <= 0.01 < model.ruin_probability(capital - 0.25)


def test_continuous_claims_converge_with_the_square_of_the_step():
    model, u = DiscreteSurplus(Exponential(1), 1.25), np.array([0, 0.37, 10])
    root = brentq(lambda r: np.exp(-1.25 * r) - (1 - r), 1e-3, 1, xtol=1e-16)
    assert model.adjustment_coefficient() == pytest.approx(root, rel=1e-12)
    for step in (0.04, 0.01):
        exact = (1 - root) * np.exp(-root * u)
        assert_allclose(model.ruin_probability(u, step), exact, rtol=step**2)
    assert model.capital(0.01, 0.01) == pytest.approx(np.log(100 * (1 - root)) / root, rel=1e-4)


@pytest.mark.parametrize("claims", [Pareto(1.5, 0.5), Normal(1, 0.8)], ids=repr)
def test_the_first_period_equation_for_unbounded_claims(claims):
    model, edges = DiscreteSurplus(claims, 1.3), np.linspace(-6, 3.3, 9301)
    later = model.ruin_probability([2, *(3.3 - (edges[1:] + edges[:-1]) / 2)], step=0.02)
    expected = claims.sf(3.3) + np.diff(claims.cdf(edges)) @ later[1:]
    assert later[0] == pytest.approx(expected, rel=1e-4)


def test_a_years_total_as_the_claims_of_a_period():
    total = Compound(Poisson(20), Exponential(1)).distribution()
    yearly, always = DiscreteSurplus(total, 24), Surplus(Exponential(1), 20, 24)
    assert yearly.adjustment_coefficient() == pytest.approx(1 / 6, rel=1e-5)
    assert 0.3 < yearly.ruin_probability(20, step=0.1) / always.ruin_probability(20) < 1
    assert Surplus(total, 1, 24).ruin_probability(0.001) == pytest.approx(5 / 6, rel=1e-4)


def test_a_step_that_cannot_lose_has_no_finite_coefficient():
    assert RenewalSurplus(Uniform(0, 1), Uniform(1, 2), 1.5).adjustment_coefficient() == np.inf


def test_a_premium_that_covers_every_claim():
    model = DiscreteSurplus(Discrete([0, 2], [0.7, 0.3]), 2)
    assert_allclose(model.ruin_probability([0, 1]), [0.3, 0])
    assert DiscreteSurplus(Uniform(0, 1), 2).ruin_probability(0, step=0.1) == 0
    assert model.lundberg_bound([0, 1]).tolist() == [1, 0]
    assert DiscreteSurplus(Poisson(2), 2).ruin_probability(100) == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: RenewalSurplus(Lognormal(0, 1), Gamma(2, 2), 9).ruin_probability(1), "claims"),
        (lambda: RenewalSurplus(Gamma(2, 2), Gamma(2.5, 2), 9).ruin_probability(1), "waits"),
        (lambda: RenewalSurplus(Gamma(2, 2), Normal(1, 1), 9), "waits must be non-negative"),
        (lambda: DiscreteSurplus(Gamma(2, 2), 2).ruin_probability(1), "step must be given"),
        (lambda: DiscreteSurplus(Poisson(2), np.pi).ruin_probability(1), "step must be given"),
        (lambda: DiscreteSurplus(Gamma(2, 2), 2).ruin_probability(1, 1e-9), "at least"),
        (lambda: DiscreteSurplus(Pareto(3, 1), 2).adjustment_coefficient(), "heavy tail"),
        (lambda: DiscreteSurplus(Discrete([1], [1]), 2), "must vary"),
        (lambda: DiscreteSurplus(Normal(1e6, 1e3), 1.1e6).adjustment_coefficient(), "overflows"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
