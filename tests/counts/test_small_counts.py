"""Short vectors of a count come from a table of its masses, and small quantiles from a walk."""

from fractions import Fraction
from itertools import accumulate
from math import comb, factorial

import mpmath as mp
import numpy as np
import pytest

from pyactuar import distributions as d
from pyactuar.compat import actuar


def poisson(mean):
    return lambda k: mp.mpf(mean) ** k / factorial(k)


def binomial(size, prob):
    return lambda k: comb(size, k) * (mp.mpf(prob) / (1 - mp.mpf(prob))) ** k


def pascal(size, prob):
    return lambda k: mp.rf(size, k) * (1 - mp.mpf(prob)) ** k / factorial(k)


# Each with its masses up to a factor, and the mass at zero if that is set apart.
CASES = [
    (d.Poisson(0.002), poisson(0.002), None),
    (d.Poisson(140.5), poisson(140.5), None),
    (d.Binomial(40, 0.93), binomial(40, 0.93), None),
    (d.Binomial(10**6, 2e-5), binomial(10**6, 2e-5), None),
    (d.NegativeBinomial(0.3, 0.2), pascal(0.3, 0.2), None),
    (d.Logarithmic(0.7), lambda k: k and mp.mpf(0.7) ** k / k, 0),
    (d.Hypergeometric(30, 8, 20), lambda k: k <= 20 and comb(30, k) * comb(8, 20 - k), None),
    (d.ZeroTruncatedPoisson(1e-4), poisson(1e-4), 0),
    (d.ZeroModifiedPoisson(45, 0.9), poisson(45), 0.9),
    (d.ZeroModifiedNegativeBinomial(2.5, 0.4, 0.1), pascal(2.5, 0.4), 0.1),
]


@pytest.mark.parametrize(("count", "weight", "zero"), CASES)
def test_vectors_keep_their_digits_in_both_tails(count, weight, zero):
    with mp.workdps(150):
        weights = [mp.mpf(0 if zero is not None and k == 0 else weight(k)) for k in range(450)]
        share = (1 - mp.mpf(zero or 0)) / mp.fsum(weights)
        masses = [weights[0] * share + (zero or 0), *(w * share for w in weights[1:])]
        k = np.arange(min(count.isf(1e-20), count.support()[1] - 1) + 1)
        below = list(accumulate(masses))
        exact = {"pmf": masses, "cdf": below, "sf": [1 - p for p in below]}
        for name, values in exact.items():
            for method, function in ((name, float), (f"log{name}", mp.log)):
                expected = [float(function(value)) for value in values[: k.size]]
                np.testing.assert_allclose(getattr(count, method)(k), expected, 3e-14, 1e-120)


@pytest.mark.parametrize("count", [c for c, *_ in CASES] + [d.PoissonInverseGaussian(1, 4)])
def test_quantiles_invert_probabilities_whichever_way_each_was_computed(count):
    k = np.arange(count.ppf(1e-9), count.isf(1e-12))
    k = k[count.pmf(k) > 1e-11][:: 1 + k.size // 12]
    for tail, quantile in ((count.cdf, count.ppf), (count.sf, count.isf)):
        for levels in (tail(k), [tail(one) for one in k]):
            assert quantile(levels).tolist() == [quantile(p) for p in levels] == k.tolist()
    within = count.cdf(k) - count.pmf(k) / 2
    assert count.ppf(within).tolist() == [count.ppf(p) for p in within] == k.tolist()
    for tail, quantile in ((within, count.ppf), (count.sf(k) + count.pmf(k) / 2, count.isf)):
        assert quantile(np.log(tail), log=True).tolist() == k.tolist()


@pytest.mark.parametrize("zero", [0.25, 0.0, 0.625])
def test_geometric_quantiles_are_those_of_exact_fractions(zero):
    """The count with a quarter at zero is the plain geometric one."""
    count = d.Geometric(0.25) if zero == 0.25 else d.ZeroModifiedGeometric(0.25, zero)
    steps = [float(1 - (1 - Fraction(zero)) * Fraction(3, 4) ** k) for k in range(100)]
    levels = np.random.default_rng(1).random(200)
    for p in (levels, np.append(levels, steps[1:20])):
        assert count.ppf(p).tolist() == np.searchsorted(steps, p).tolist()


@pytest.mark.parametrize("size", [1e-9, 0.4, 7, 300])
def test_masses_with_a_mean_for_each_count_keep_their_digits(size):
    k, mu = np.array([0, 0, 1, 2, 5, 9]), np.array([1e-12, 30, 1e-6, 2.5, 1e4, 8])
    trials, prob = int(size) + 9, mu / (1 + mu)
    with mp.workdps(60):
        r = mp.mpf(size)
        rows = [
            [
                m**j * mp.exp(-m) / factorial(j),
                mp.rf(r, j) / factorial(j) * (r / (r + m)) ** r * (m / (r + m)) ** j,
                comb(trials, j) * p**j * (1 - p) ** (trials - j),
            ]
            for j, m, p in zip(k.tolist(), map(mp.mpf, mu), map(mp.mpf, prob), strict=True)
        ]
        expected = [[float(mp.log(mass)) for mass in row] for row in rows]
    counts = d.Poisson(mu), d.NegativeBinomialByMean(size, mu), d.Binomial(trials, prob)
    np.testing.assert_allclose(np.transpose([c.logpmf(k) for c in counts]), expected, 2e-14)


def test_one_mass_of_a_small_urn_is_that_of_exact_fractions():
    exact = Fraction(comb(120, 7) * comb(150, 53), comb(270, 60))
    assert d.Hypergeometric(120, 150, 60).pmf(7) == pytest.approx(float(exact), rel=1e-14, abs=0)


@pytest.mark.parametrize("size", [1, 3, 100])
def test_a_seed_keeps_its_zero_modified_draws(size):
    """Released programs get NumPy's draws, with each zero drawn again before some are put in."""
    for seed in range(20):
        rng = np.random.default_rng(seed)
        expected = rng.poisson(1.2, size)
        while not expected.all():
            expected[expected == 0] = rng.poisson(1.2, np.sum(expected == 0))
        expected *= rng.random(size) >= 0.25
        assert d.ZeroModifiedPoisson(1.2, 0.25).rvs(size, seed).tolist() == expected.tolist()
        assert actuar.rzmpois(size, 1.2, 0.25, rng=seed).tolist() == expected.tolist()


def test_short_runs_of_draws_follow_the_masses():
    count, rng = d.ZeroModifiedGeometric(0.4, 0.25), np.random.default_rng(1)
    draws = np.concatenate([count.rvs(1000, rng) for _ in range(20)])
    assert np.bincount(draws)[:4] / draws.size == pytest.approx([0.25, 0.3, 0.18, 0.108], abs=0.01)
