"""Independent routes to the same number agree, for laws built in every way from every kind."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

from pyactuar.distributions import (
    Affine,
    Benktander1,
    Benktander2,
    Binomial,
    ConwayMaxwellPoisson,
    Coverage,
    Delaporte,
    Discrete,
    Empirical,
    Exponential,
    FromScipy,
    Gamma,
    GaussKuzmin,
    KernelDensity,
    Layer,
    Lognormal,
    Mixture,
    NegativeBinomial,
    Normal,
    Pareto,
    Poisson,
    PowerTransform,
    Truncated,
    Uniform,
    Voigt,
    ZeroModified,
    ZeroTruncated,
)

GAMMA, PARETO = Gamma(2.5, 0.5), Pareto(4.5, 10)
TABLE = Discrete([0, 0.1, 0.3, 7], [0.3, 0.4, 0.2, 0.1])
POLICY = Coverage(GAMMA, deductible=2, limit=9, coinsurance=0.8, inflation=0.05)
FRANCHISE = Coverage(PARETO, deductible=2, limit=30, coinsurance=0.7, franchise=True)
COUNTS = Mixture([Poisson(1), NegativeBinomial(20, 0.5)], [0.7, 0.3])
SAMPLE = [1.0, 1.5, 1.5, 4.0, 9.0]
LAWS = [
    TABLE,
    Empirical([3, -1, 3, 8], weights=[1, 2, 0.5, 1]),
    COUNTS,
    Mixture([GAMMA, PARETO, TABLE]),
    Mixture([Uniform(0, 1), Uniform(2, 3)], [0.9, 0.1]),
    Mixture([TABLE, Binomial(4, 0.3)]),
    Truncated(GAMMA, 1, 8),
    Truncated(PARETO, 50),
    Truncated(Normal(0, 1), upper=-3),
    Truncated(Normal(0, 1), 50),
    Truncated(Lognormal(0, 1), 1, 1.001),
    Truncated(Poisson(3), 400),
    Truncated(COUNTS, 1, 12),
    Truncated(TABLE, 0, 0.3),
    Truncated(POLICY, 0),
    Truncated(GaussKuzmin(), 2, 50),
    Affine(GAMMA, 3, 2),
    Affine(GAMMA, 3, -2),
    Affine(Poisson(4), 0.7, 0.1),
    Affine(Poisson(4), 0.7, -0.1),
    Affine(NegativeBinomial(2, 0.3), 1),
    Affine(POLICY, 1, -3),
    PowerTransform(GAMMA, 1.7),
    PowerTransform(Gamma(7, 1), -0.8),
    PowerTransform(Poisson(4), 0.3),
    POLICY,
    POLICY.retained(),
    FRANCHISE,
    FRANCHISE.retained(),
    Coverage(GAMMA, 2, franchise=True, per_loss=False),
    Coverage(GAMMA, 2, 9, per_loss=False).retained(),
    Coverage(Poisson(5), 2, 8, inflation=0.1),
    Coverage(Normal(1, 2), 0.5),
    Coverage(Exponential(1), 900, per_loss=False),
    Layer(Pareto(0.8, 10), 100, 50.1, share=0.3),
    Layer(POLICY, 1, 10),
    Layer(TABLE, 0.1, 0.2, per_loss=False),
    Layer(PARETO, 3, 4).retained(),
    ZeroTruncated(COUNTS),
    ZeroModified(Discrete([0, 1, 4], [0.2, 0.3, 0.5]), 0.6),
    *(KernelDensity(SAMPLE, 0.8, kernel) for kernel in ("gaussian", "box", "biweight")),
    FromScipy(stats.gompertz(0.5, scale=2)),
    FromScipy(stats.fisk(6, scale=3)),
    FromScipy(stats.triang(0.3, loc=-1, scale=4)),
    FromScipy(stats.Normal(mu=1, sigma=2)),
    FromScipy(stats.betabinom(12, 0.5, 0.7)),
    FromScipy(stats.skellam(3, 2)),
    FromScipy(stats.nbinom(2, 0.4, loc=1)),
    Delaporte(2, 1.5, 1.2),
    ConwayMaxwellPoisson(3, 0.7),
    Benktander1(2, 1.5),
    Benktander2(2, 0.4),
]
LEVELS = np.array([0.001, 0.12, 0.35, 0.63, 0.88, 0.999])
each_law = pytest.mark.parametrize("law", LAWS, ids=lambda law: repr(law)[:70])


def expectation(law, function, kink):
    """E function(X), from the masses and the density alone."""
    marks = np.concatenate([law._breakpoints(), law.support()])
    marks = np.unique(marks[np.isfinite(marks)])
    marks = marks[np.append(True, np.diff(marks) > 1e-14)]
    total = np.sum(law.pmf(marks) * function(marks))
    if getattr(law, "_is_discrete", False):
        return total
    cuts = np.unique(np.concatenate([marks, law.support(), [kink], law.ppf(LEVELS)]))
    cuts = cuts[np.append(True, np.diff(cuts) > 1e-14)]
    pieces = integrate.tanhsinh(
        lambda x: law.pdf(x) * np.nan_to_num(function(x)),
        cuts[:-1],
        cuts[1:],
        minlevel=4,
        maxlevel=5,
    )
    return total + pieces.integral.sum()


@each_law
def test_expectations_match_the_masses_and_density(law):
    point = float(np.mean(law.ppf([0.35, 0.88])))
    mean = law.mean()
    pairs = {
        "total": (1.0, np.ones_like),
        "cdf": (law.cdf(point), lambda x: 1.0 * (x <= point)),
        "mean": (mean, lambda x: x),
        "moment": (law.moment(2), lambda x: x**2),
        "var": (law.var(), lambda x: (x - mean) ** 2),
        "lev": (law.lev(point), lambda x: np.minimum(x, point)),
        "second lev": (law.lev(point, 2), lambda x: np.minimum(x, point) ** 2),
        "stop loss": (law.stop_loss(point), lambda x: np.maximum(x - point, 0)),
    }
    if law.support()[0] > -np.inf:
        pairs["mgf"] = (law.mgf(-0.1), lambda x: np.exp(-0.1 * x))
    with np.errstate(all="ignore"):
        for name, (value, function) in pairs.items():
            assert_allclose(value, expectation(law, function, point), rtol=1e-9, err_msg=name)


@each_law
def test_quantiles_are_the_first_points_to_reach_their_level(law):
    x = law.ppf(LEVELS)
    assert (law.cdf(x) >= LEVELS * (1 - 1e-9)).all()
    assert (law.cdf(x) - law.pmf(x) <= LEVELS * (1 + 1e-9)).all()
    for other in (law.isf(1 - LEVELS), law.ppf(np.log(LEVELS), log=True)):
        assert_allclose(other, x, rtol=1e-9)
    atoms = x[law.pmf(x) > 0]
    assert_array_equal(law.ppf(law.cdf(atoms)), atoms)
    assert_array_equal(law.isf(law.sf(atoms)), atoms)


@each_law
def test_tails_and_their_logarithms_agree(law):
    x = law.ppf(LEVELS).reshape(2, 3)
    assert_allclose(law.cdf(x) + law.sf(x), 1, rtol=1e-11)
    assert_allclose(np.exp(law.logsf(x)), law.sf(x), rtol=1e-11)
    assert_allclose(np.exp(law.logcdf(x)), law.cdf(x), rtol=1e-11)
    assert_allclose(law.logsf(x[0, 1]), law.logsf(x)[0, 1], rtol=1e-11)
    assert law.cdf([]).shape == law.ppf([]).shape == law.lev([]).shape == (0,)
    assert_array_equal(law.cdf([-np.inf, np.inf]), [0, 1])


@each_law
def test_draws_follow_the_law(law):
    draws, x = law.rvs(4000, rng=1), law.ppf(LEVELS)
    assert_allclose((draws[:, None] <= x).mean(axis=0), law.cdf(x), atol=0.03)
    assert np.ndim(law.rvs(rng=1)) == 0


@each_law
def test_a_used_law_survives_pickling(law):
    copy = pickle.loads(pickle.dumps(law))
    assert copy == law
    assert copy.ppf(0.4) == law.ppf(0.4)


@pytest.mark.parametrize("law", [law for law in LAWS if getattr(law, "is_count", 0)], ids=repr)
def test_pgf_matches_the_masses(law):
    k = np.arange(1000)
    for z in (0.0, 0.3, -0.8, 1.0, 1 - 1e-9, 0.6 + 0.8j):
        assert_allclose(law.pgf(z), law.pmf(k) @ z**k, rtol=1e-11, atol=1e-15)


@pytest.mark.parametrize(
    "law",
    [
        Mixture([GAMMA, PARETO, TABLE]),
        KernelDensity(SAMPLE, 0.3),
        KernelDensity(SAMPLE, 1, "epanechnikov"),
        Voigt(1, 0.2),
    ],
    ids=repr,
)
def test_many_points_give_what_a_few_do(law):
    p = np.random.default_rng(1).random(20_000)
    x = law.ppf(p)
    assert_allclose(x[:50], law.ppf(p[:50]), rtol=1e-10)
    for method in (law.pdf, law.sf, law.cdf):
        assert_allclose(method(x)[:50], method(x[:50]), rtol=1e-12)
