"""The continuous families: special cases, singularities, far tails and long arrays."""

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

from pyactuar import distributions as d

P = np.array([1e-200, 1e-12, 0.1, 0.5, 0.9])

SPECIAL_CASES = [
    (d.Burr(2.2, 1.7, 3), d.TransformedBeta(2.2, 1.7, 1, 3)),
    (d.Pareto(2.5, 3), d.GeneralizedPareto(2.5, 1, 3)),
    (d.Pareto(1, 3), d.Loglogistic(1, 3)),
    (d.Loglogistic(2.5, 3), d.TransformedBeta(1, 2.5, 1, 3)),
    (d.Paralogistic(1.8, 3), d.TransformedBeta(1.8, 1.8, 1, 3)),
    (d.InverseBurr(2.2, 2.7, 3), d.TransformedBeta(1, 2.7, 2.2, 3)),
    (d.InversePareto(2.5, 3), d.TransformedBeta(1, 1, 2.5, 3)),
    (d.InverseParalogistic(2.5, 3), d.TransformedBeta(1, 2.5, 2.5, 3)),
    (d.Pareto1(2.5, 3), d.FellerPareto(3, 2.5, 1, 1, 3)),
    (d.Pareto2(-1, 2.5, 3), d.FellerPareto(-1, 2.5, 1, 1, 3)),
    (d.Pareto3(1, 2.5, 3), d.FellerPareto(1, 1, 2.5, 1, 3)),
    (d.Pareto4(1, 1.5, 2.5, 3), d.FellerPareto(1, 1.5, 2.5, 1, 3)),
    (d.Weibull(0.8, 3), d.TransformedGamma(1, 0.8, 3)),
    (d.Exponential(4), d.TransformedGamma(1, 1, 0.25)),
    (d.InverseWeibull(2.5, 3), d.InverseTransformedGamma(1, 2.5, 3)),
    (d.InverseExponential(3), d.InverseGamma(1, 3)),
    (d.ChiSquared(3), d.NoncentralChiSquared(3, 0)),
    (d.Cauchy(), d.StudentT(1)),
    (d.Uniform(0, 3), d.GeneralizedBeta(1, 1, 1, 3)),
    (d.PhaseType([1, 0, 0], [[-2, 2, 0], [0, -2, 2], [0, 0, -2]]), d.Gamma(3, 2)),
]

IN_SCIPY = [
    (d.Beta(2, 3), stats.beta(2, 3)),
    (d.Burr(2, 3, 5), stats.burr12(3, 2, scale=5)),
    (d.FisherF(3, 7), stats.f(3, 7)),
    (d.GeneralizedPareto(2, 3, 5), stats.betaprime(3, 2, scale=5)),
    (d.Gumbel(2, 5), stats.gumbel_r(2, 5)),
    (d.InverseBurr(2, 3, 5), stats.burr(3, 2, scale=5)),
    (d.InverseGaussian(2, 5), stats.invgauss(2 / 5, scale=5)),
    (d.InverseTransformedGamma(2, 3, 5), stats.gengamma(2, -3, scale=5)),
    (d.InverseWeibull(3, 5), stats.invweibull(3, scale=5)),
    (d.Loglogistic(3, 5), stats.fisk(3, scale=5)),
    (d.NoncentralChiSquared(3, 500), stats.ncx2(3, 500)),
    (d.Pareto(3, 5), stats.lomax(3, scale=5)),
    (d.Pareto1(3, 5), stats.pareto(3, scale=5)),
    (d.Pareto4(1, 2, 3, 5), stats.burr12(3, 2, 1, 5)),
    (d.TransformedGamma(2, 3, 5), stats.gengamma(2, 3, scale=5)),
]


@pytest.mark.parametrize(("law", "parent"), SPECIAL_CASES, ids=repr)
def test_special_case_equals_its_parent(law, parent):
    assert_allclose(law.ppf(P), parent.ppf(P), rtol=1e-12)
    assert_allclose(law.isf(P), parent.isf(P), rtol=1e-12)
    x = np.append(law.ppf(P), law.isf(P))
    for method in ("logpdf", "cdf", "sf", "logcdf", "logsf", "lev", "stop_loss"):
        ours, theirs = getattr(law, method)(x), getattr(parent, method)(x)
        floor = 1e-12 if method == "logpdf" else 0
        assert_allclose(ours, theirs, rtol=1e-10, atol=floor, err_msg=method)
    assert_allclose(law.moment([1, 2]), parent.moment([1, 2]), rtol=1e-12)
    assert_allclose(law.var(), parent.var(), rtol=1e-12)


@pytest.mark.parametrize(("law", "theirs"), IN_SCIPY, ids=[repr(law) for law, _ in IN_SCIPY])
def test_documented_scipy_equivalent(law, theirs):
    x = theirs.ppf([0.1, 0.5, 0.9])
    assert_allclose(law.cdf(x), [0.1, 0.5, 0.9], rtol=1e-10)
    assert_allclose(law.pdf(x), theirs.pdf(x), rtol=1e-10)


@pytest.mark.parametrize("offset", [-1e-5, -1e-13, 0, 1e-13, 1e-5])
@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize(
    "with_tail_index",
    [
        lambda index: d.Pareto(index, 2),
        lambda index: d.Pareto1(index, 0.5),
        lambda index: d.TransformedBeta(index / 1.5, 1.5, 2.5, 2),
        lambda index: d.InverseGamma(index, 2),
        lambda index: d.Loggamma(2, index),
    ],
)
def test_limited_moment_is_smooth_through_the_tail_index(with_tail_index, order, offset):
    law, limits = with_tail_index(order + offset), np.array([1.5, 40, 1e9])
    by_quadrature = d.Distribution._lev
    with np.errstate(all="ignore"):
        expected = by_quadrature(law, limits, np.array(float(order)))
    assert_allclose(law.lev(limits, order), expected, rtol=1e-12)


@pytest.mark.parametrize(
    "law",
    [
        d.Gamma(0.4, 2),
        d.Gamma(900, 1e-6),
        d.Lognormal(7, 1.5),
        d.Weibull(0.7, 1e3),
        d.TransformedBeta(1.5, 2, 0.7, 1e3),
        d.Beta(2, 0.5),
        d.InverseGaussian(2, 3),
        d.StudentT(3.5),
        d.PhaseType([0.5, 0.3], [[-3, 1], [0.5, -1]]),
    ],
    ids=repr,
)
def test_long_arrays_equal_short_ones(law):
    rng = np.random.default_rng(0)
    x = law.rvs(100_000, rng)
    arguments = dict.fromkeys(["pdf", "cdf", "logsf", "lev", "stop_loss"], x)
    if not isinstance(law, d.PhaseType):
        arguments["isf"] = rng.random(x.size)
    for method, points in arguments.items():
        long, short = getattr(law, method)(points), getattr(law, method)(points[::100])
        assert_allclose(long[::100], short, rtol=5e-13, err_msg=method)


def test_log_probabilities_beyond_underflow():
    x = np.array([800, 1e5, 1e200])
    assert_allclose(d.Gamma(2).logsf(x), np.log1p(x) - x, rtol=1e-14)
    assert_allclose(d.Gamma(2).isf(np.log1p(x) - x, log=True), x, rtol=1e-13)
    assert_allclose(d.Gamma(3).logcdf(1e-300), -900 * np.log(10) - np.log(6), rtol=1e-14)
    assert_allclose(d.Beta(500, 1).logcdf(1e-3), 500 * np.log(1e-3), rtol=1e-14)
    assert_allclose(d.Burr(2, 50, 1e-9).logsf(1e300), -100 * 309 * np.log(10), rtol=1e-14)
    erlang = d.PhaseType([1, 0], [[-1, 1], [0, -1]])
    assert_allclose(erlang.logsf(x), np.log1p(x) - x, rtol=1e-13)
    assert_allclose(erlang.logcdf(1e-200), -400 * np.log(10) - np.log(2), rtol=1e-14)


@pytest.mark.parametrize("shape", [1e6, 1e12])
def test_gamma_with_a_huge_shape_follows_the_edgeworth_series(shape):
    z = np.array([-6.0, -1, 0, 2, 6])
    x, law, skew = shape + z * np.sqrt(shape), d.Gamma(shape), 2 / np.sqrt(shape)
    hermite = special.eval_hermitenorm
    series = skew / 6 * hermite(2, z) + hermite(3, z) / (4 * shape) + skew**2 / 72 * hermite(5, z)
    tolerance = 1e-9 + 1e5 / shape**1.5
    assert_allclose(law.cdf(x), special.ndtr(z) - stats.norm.pdf(z) * series, rtol=tolerance)
    assert_allclose(law.sf(x), special.ndtr(-z) + stats.norm.pdf(z) * series, rtol=tolerance)
    assert_allclose(law.ppf(law.cdf(x[:4])), x[:4], rtol=1e-13)


@pytest.mark.parametrize(
    ("law", "variance"),
    [
        (d.Weibull(1e9), np.pi**2 / 6e18),
        (d.Loglogistic(1e9), np.pi**2 / 3e18),
        (d.Lognormal(0, 1e-9), 1e-18),
        (d.InverseGamma(1e12, 1e12), 1e-12),
        (d.Loggamma(2, 1e10), 2e-20),
        (d.Pareto2(1e12, 3, 2), 3.0),
        (d.Uniform(1e12, 1e12 + 6), 3.0),
    ],
    ids=repr,
)
def test_variance_does_not_cancel(law, variance):
    assert_allclose(law.var(), variance, rtol=1e-8)


def test_stiff_phase_type():
    law, x = d.PhaseType([1, 0], [[-1e6, 1e6], [0, -1e-6]]), np.array([1.0, 1e6, 5e8])
    assert_allclose(law.sf(x), np.exp(-1e-6 * x) / (1 - 1e-12), rtol=1e-11)


def test_a_phase_type_moment_that_overflows_is_infinite():
    assert d.PhaseType([0.5, 0.5], [[-1, 0], [0, -1e-30]]).moment(12) == np.inf


def test_moments_of_a_chain_that_is_hardly_ever_left():
    rates = [[-3, 1, 2], [7, -12, 5], [1, 2, -3 - 2.0**-40]]
    law, t = d.PhaseType([0.25, 0.25, 0.5], rates), -1e-13
    with mp.workdps(50):
        prob, matrix = mp.matrix([[0.25, 0.25, 0.5]]), -mp.matrix(rates)
        moments = [float(sum(prob * (matrix**-1) ** k) * mp.factorial(k)) for k in (1, 2, 3)]
        mgf = float(1 + t * sum(prob * (matrix - t * mp.eye(3)) ** -1))
    assert_allclose(law.moment([1, 2, 3]), moments, rtol=1e-14)
    assert_allclose(law.mgf(t), mgf, rtol=1e-14)


@pytest.mark.parametrize("count", [1, 100])
@pytest.mark.parametrize("slow", [0.5, 1e-4])
def test_phase_type_draws_follow_the_sum_of_two_exponentials(slow, count):
    law, rng = d.PhaseType([0.75, 0], [[-3, 3], [0, -slow]]), np.random.default_rng(1)
    draws = np.concatenate([law.rvs(count, rng) for _ in range(6000 // count)])
    x = draws[draws > 0]
    survival = (3 * np.exp(-slow * x) - slow * np.exp(-3 * x)) / (3 - slow)
    assert stats.binomtest(x.size, draws.size, 0.75).pvalue > 1e-3
    assert stats.kstest(survival, "uniform").pvalue > 1e-3


def test_quantiles_of_many_levels_have_their_closed_forms():
    """So many start from an interpolation, except those that lie beyond it."""
    p = np.r_[1e-200, 1e-12, 1e-5, np.linspace(0.001, 0.999, 300), 1 - 1e-9]
    for shape in (0.75, 2.5, 300):
        assert_allclose(d.Beta(shape, 1).ppf(p), p ** (1 / shape), rtol=2e-13)
        assert_allclose(d.Beta(1, shape).isf(p), -np.expm1(np.log(p) / shape), rtol=2e-13)
    table = p.reshape(8, -1)
    assert_allclose(d.Beta(2.5, 1).ppf(table), table**0.4, rtol=2e-13)
    assert_allclose(d.StudentT(2).ppf(p), (2 * p - 1) / np.sqrt(2 * p * (1 - p)), rtol=2e-13)


def test_limited_means_of_the_inverse_exponential_distribution():
    limits = np.geomspace(0.01, 1e4, 120)
    with mp.workdps(30):
        expected = [float(3 * mp.e1(3 / x) - x * mp.expm1(-3 / x)) for x in map(mp.mpf, limits)]
    assert_allclose(d.InverseExponential(3).lev(limits), expected, rtol=1e-14)


def test_phase_type_atom_and_unvisited_state():
    law = d.PhaseType([0.25, 0], [[-2, 0], [0, -1e-3]])
    assert (law.pmf(0), law.ppf(0.5), law.mgf_bound) == (0.75, 0, 2)
    assert_allclose(law.logsf(1e4), np.log(0.25) - 2e4, rtol=1e-13)
    assert_allclose(law.mgf(1), 1.25)


@pytest.mark.parametrize(
    ("prob", "rates", "message"),
    [
        ([1, 0], [[-1]], "square matrix of the same size"),
        ([0.7, 0.7], [[-1, 0], [0, -1]], "sum of prob"),
        ([1, 0], [[-1, -1], [0, -1]], "negative on the diagonal and nowhere else"),
        ([1, 0], [[-1, 2], [0, -1]], "row sums of rates must be zero or negative"),
        ([1, 0], [[-1, 1], [1, -1]], "some state that each can reach"),
    ],
)
def test_bad_phase_type(prob, rates, message):
    with pytest.raises(ValueError, match=message):
        d.PhaseType(prob, rates)


def test_parameter_names():
    law = d.Normal(mean=3, sd=2)
    assert (law.params, law.mean()) == ({"mean": 3, "sd": 2}, 3)
    assert repr(law) == "Normal(mean=3, sd=2)"
    assert d.Gamma(2, scale=4) == d.Gamma(2, rate=0.25)
    with pytest.raises(ValueError, match="rate or scale, not both"):
        d.Gamma(2, 1, scale=4)
    with pytest.raises(ValueError, match="max must be above min"):
        d.Uniform(2, 1)


def test_powers_of_negative_values_are_refused():
    with pytest.raises(ValueError, match="order must be a whole number, 0 or more"):
        d.Normal().moment(0.5)
    with pytest.raises(ValueError, match="whole number for a negative limit"):
        d.Gamma(2).lev(-1, order=0.5)
