"""Simulated totals and portfolios."""

import tracemalloc

import numpy as np
import pytest

import pyactuar
from pyactuar.aggregate import Compound, simulate_portfolio
from pyactuar.aggregate._simulation import sum_claims
from pyactuar.compat import actuar, stats
from pyactuar.distributions import Discrete, Exponential, Gamma, Normal, Poisson


def test_sums_are_right_across_blocks():
    counts, drawn = np.array([0, 3, 0, 200_000, 1, 65_536, 0]), iter(range(10**6))
    totals = sum_claims(counts, lambda n, rng: np.fromiter(drawn, float, n), None)
    claims = np.split(np.arange(counts.sum()), np.cumsum(counts)[:-1])
    assert totals.tolist() == [part.sum() for part in claims]


def test_memory_does_not_grow_with_the_claims_of_a_year():
    tracemalloc.start()
    totals = Compound(Poisson(4e6), Exponential(1)).simulate(2, rng=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8e6
    assert totals == pytest.approx(4e6, rel=0.005)


def test_one_seed_gives_one_result_whatever_the_workers():
    total, seen = Compound(Poisson(1e4), Exponential(1)), []
    alone = total.simulate(500, rng=7, progress=lambda done, _: seen.append(done))
    np.testing.assert_array_equal(alone, total.simulate(500, rng=7, workers=2))
    assert len(seen) > 1 and seen[-1] == 500


def test_sampling_errors_cover_the_truth():
    total = Compound(Poisson(5), Gamma(2, 1))
    law = total.distribution("simulation", years=20_000, rng=3)
    low, high = law.value_at_risk_interval(0.99, level=0.999)
    assert low < total.ppf(0.99) < high < 1.1 * low
    assert law.mean_std_error == pytest.approx(total.std() / np.sqrt(20_000), rel=0.03)
    assert law.value_at_risk_interval(1 - 1e-6)[1] == np.inf


def test_each_claim_gets_the_parameters_of_its_own_node():
    book = simulate_portfolio(
        {"region": 2, "contract": [2, 3], "year": 2},
        {"year": Discrete([0, 3], [0.3, 0.7])},
        {"region": Normal(0, 100), "year": lambda region, weights: Normal(region + weights, 1e-9)},
        weights=np.arange(10),
        rng=1,
    )
    claims = book.claims.merge(book.nodes)
    assert (claims["amount"] - claims["weights"]).groupby(claims["region"]).std().max() < 1e-6
    np.testing.assert_allclose(book.severity("region").sum(axis=1), book.aggregate("region"))
    assert book.frequency("year").sum() == len(claims)


@pytest.mark.parametrize("backend", ["native", "r"])
def test_the_outer_seed_decides_every_kind_of_model(backend, require_r):
    if backend == "r":
        require_r("actuar")

    def claims(n):
        return actuar.rmixture(n, [2, 1], [stats.rexp, lambda n, rng: rng.gamma(3, size=n)])

    with pyactuar.backend(backend):
        first, again, other = (
            actuar.rcompound(30, lambda n: stats.rpois(n, 2), claims, rng=seed)
            for seed in (1, 1, 2)
        )
    assert first.tolist() == again.tolist() != other.tolist()


def test_nested_mixture_of_the_simulation_vignette():
    models = [
        lambda n: stats.rgamma(n, 3),
        lambda n: stats.rgamma(n, 5, 4),
        lambda n: stats.rlnorm(n, 2, 1),
    ]
    totals = actuar.rcomppois(1e5, 3.5, lambda n: actuar.rmixture(n, [2, 1, 0.5], models), rng=1)
    assert totals.mean() == pytest.approx(6 + 1.25 + np.exp(2.5) / 2, rel=0.015)


def test_unsimplified_draws_add_up():
    drawn = actuar.rcomppois(50, 1.5, Gamma(3, 2), SIMPLIFY=False, rng=1)
    parts = np.split(drawn["severity"], np.cumsum(drawn["frequency"])[:-1])
    np.testing.assert_allclose(drawn["aggregate"], [part.sum() for part in parts])


def test_portfolio_in_r_layout():
    book = actuar.rcomphierarc(
        {"contract": 2, "year": [1, 2]},
        {"contract": None, "year": lambda n, weights: weights},
        {"contract": None, "year": lambda n, weights: 10 * weights},
        [1, 2, 3],
    )
    assert list(actuar.aggregate(book)) == ["contract", "year.1", "year.2"]
    np.testing.assert_array_equal(actuar.aggregate(book), [[1, 10, np.nan], [2, 40, 90]])
    assert actuar.aggregate(book, "contract", max, na_rm=True)["max"].tolist() == [10, 30]
    assert actuar.aggregate(book, "y", na_rm=True).tolist() == [50, 90]
    assert actuar.severity(book, splitcol=2)["split"].iloc[1].tolist() == [2, 30, 30, 30]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: actuar.rcomppois(5, 2, 3.0), "must be a function"),
        (lambda: actuar.rcomppois(5, 9, lambda n: 1.0), "must return n"),
        (lambda: actuar.rcomppois(5, 2, stats.rgamma), "takes an argument 'shape'"),
        (lambda: actuar.rcompound(5, stats.rexp, stats.rexp), "whole number"),
        (lambda: actuar.rmixture(5, [0, 0], [stats.rexp]), "positive"),
        (lambda: actuar.simul({"a": 2, "y": 2}, {"y": Poisson(1)}), "must name the levels"),
        (lambda: actuar.simul(5), "got neither"),
        (lambda: simulate_portfolio({"a": 2, "y": [1, 2, 3]}, {"y": Poisson(1)}), "2 values"),
        (lambda: simulate_portfolio({"a": 2, "y": 2}, {"y": lambda a: Poisson(a)}), "needs 'a'"),
    ],
)
def test_bad_models(call, message):
    with pytest.raises(ValueError, match=message):
        call()
