"""Properties that every copula has, each tying one formula to another."""

import pickle

import numpy as np
import pytest
from scipy import integrate, stats

from pyactuar import copulas as c

SAMPLE = c.Gumbel(2).rvs(30, rng=0)
PAIRS = [
    c.Independence(),
    *(c.Gaussian(rho) for rho in (-0.7, 0.5)),
    *(c.Student(rho, df) for rho, df in ((0.6, 4.5), (-0.3, 0.7))),
    *(c.Clayton(theta) for theta in (-0.3, 0, 2)),
    *(c.Frank(theta) for theta in (-6, 0, 4)),
    *(c.Gumbel(theta) for theta in (1, 2.5)),
    *(c.Joe(theta) for theta in (1, 2, 3)),
    *(c.AliMikhailHaq(theta) for theta in (-1, 0, 0.6, 1)),
    *(c.HuslerReiss(theta) for theta in (0, 1.5)),
    *(c.Galambos(theta) for theta in (0, 1.2)),
    *(c.FGM(theta) for theta in (-1, 0.5)),
    *(c.Plackett(theta) for theta in (0.2, 1, 8)),
    c.Gumbel(2).rotated(),
    c.Clayton(2).rotated([True, False]),
    c.Student(0.5, 3).rotated([False, True]),
    c.Archimedean(lambda t: (1 / t - 1) ** 1.5),
    c.EmpiricalCopula(SAMPLE, "beta"),
]
MANY = [
    c.Independence(3),
    c.Gaussian([0.5, -0.2, 0.3]),
    c.Student(0.6, 3.5, dim=3, structure="ar1"),
    c.Gaussian([0.5, 0.2, 0.1], structure="toeplitz"),
    c.Student(0.4, 5, dim=4),
    *(family(2, dim=4) for family in (c.Clayton, c.Frank, c.Gumbel, c.Joe)),
    c.AliMikhailHaq(0.7, dim=4),
    c.Joe(2, dim=3).rotated([True, False, True]),
]
PARAMETRIC = [c.Gaussian, c.Student, c.Clayton, c.Frank, c.Gumbel, c.Joe, c.AliMikhailHaq]
PARAMETRIC += [c.HuslerReiss, c.Galambos, c.FGM, c.Plackett]


@pytest.mark.parametrize("copula", PAIRS, ids=lambda copula: repr(copula).partition("<function")[0])
def test_cdf_conditional_and_density_are_derivatives_of_each_other(copula):
    u, v, step = np.array([0.2, 0.55, 0.9]), np.array([0.7, 0.5, 0.85]), 1e-5
    up, down = (copula.cdf(np.column_stack([u + move, v])) for move in (step, -step))
    np.testing.assert_allclose(copula.conditional_cdf(v, {0: u}), (up - down) / (2 * step), 1e-6)
    up, down = (copula.conditional_cdf(u + move, {1: v}) for move in (step, -step))
    np.testing.assert_allclose(
        copula.pdf(np.column_stack([u, v])), (up - down) / (2 * step), 1e-5, 1e-9
    )


@pytest.mark.parametrize(
    "copula", PAIRS + MANY, ids=lambda copula: repr(copula).partition("<function")[0]
)
def test_draws_follow_the_law(copula):
    size = 4000
    draws, point = copula.rvs(size, rng=1), np.linspace(0.45, 0.7, copula.dim)
    for exact, event in ((copula.cdf, draws <= point), (copula.sf, draws > point)):
        assert stats.binomtest(event.all(axis=1).sum(), size, exact(point)).pvalue > 1e-5
    independent = copula.rosenblatt(draws)
    assert (
        stats.kstest(independent.prod(axis=1), c.Independence(copula.dim).kendall_cdf).pvalue > 1e-5
    )
    np.testing.assert_allclose(copula.inverse_rosenblatt(independent[:20]), draws[:20], rtol=1e-7)
    assert copula.kendall_tau() == pytest.approx(c.kendall_tau(*draws.T[:2]), abs=0.04)
    assert copula.spearman_rho() == pytest.approx(stats.spearmanr(*draws.T[:2])[0], abs=0.055)


@pytest.mark.parametrize(
    "copula",
    [*PAIRS, c.Comonotonic(), c.Countermonotonic()],
    ids=lambda copula: repr(copula).partition("<function")[0],
)
def test_margins_are_uniform(copula):
    points = [[0, 0.3], [0.3, 0], [1, 0.3], [0.3, 1], [1, 1]]
    np.testing.assert_allclose(copula.cdf(points), [0, 0, 0.3, 0.3, 1], rtol=1e-12)
    np.testing.assert_allclose(copula.sf(points), [0.7, 0.7, 0, 0, 0], rtol=1e-12)
    assert copula.conditional_cdf([0, 1], {0: 0.4}).tolist() == [0, 1]
    assert copula.cdf(np.empty((0, 2))).shape == (0,)
    assert copula.rvs(0).shape == (0, 2)


@pytest.mark.parametrize(
    "copula",
    [*PAIRS[1:-1:2], c.Comonotonic(), c.Countermonotonic()],
    ids=lambda copula: repr(copula).partition("<function")[0],
)
def test_tail_coefficients_are_the_limits(copula):
    lower, upper = copula.tail_concentration([1e-40, 1 - 1e-13])
    assert copula.tail_dependence() == pytest.approx((lower[0], upper[1]), abs=1e-3)


@pytest.mark.parametrize(
    "copula",
    [c.Joe(2), c.Galambos(1), c.Plackett(5), c.Clayton(-0.3), c.Gaussian(0.5)],
    ids=lambda copula: repr(copula).partition("<function")[0],
)
def test_kendall_distribution_gives_tau(copula):
    area = integrate.fixed_quad(lambda s: 3 * s**2 * copula.kendall_cdf(s**3), 0, 1, n=12)[0]
    assert 3 - 4 * area == pytest.approx(copula.kendall_tau(), abs=2e-4)


@pytest.mark.parametrize("family", PARAMETRIC)
@pytest.mark.parametrize("value", [1e-7, 0.2, 0.99])
def test_inverse_measures(family, value):
    if value > 0.5 and family in (c.FGM, c.AliMikhailHaq):
        with pytest.raises(ValueError, match="cannot reach a Kendall's tau of 0.99"):
            family.from_tau(value)
    else:
        assert family.from_tau(value).kendall_tau() == pytest.approx(value, rel=1e-7)
        assert family.from_rho(value).spearman_rho() == pytest.approx(value, rel=1e-7)


@pytest.mark.parametrize(
    "copula",
    [family(1e6) for family in (c.Clayton, c.Frank, c.Gumbel, c.Joe, c.HuslerReiss, c.Galambos)]
    + [c.Plackett(1e14), c.Gaussian(1 - 1e-12), c.Student(1 - 1e-12, 2.5)],
    ids=lambda copula: repr(copula).partition("<function")[0],
)
def test_extreme_parameters_approach_the_upper_bound(copula):
    assert copula.cdf([0.3, 0.4]) == pytest.approx(0.3, rel=1e-9)
    assert copula.conditional_ppf(0.9, {0: 0.3}) == pytest.approx(0.3, rel=1e-4)
    assert copula.kendall_tau() == pytest.approx(1, abs=1e-5)
    assert np.isfinite(copula.logpdf([0.3, 0.4]))
    draws = copula.rvs(1000, rng=1)
    assert abs(draws[:, 0] - draws[:, 1]).max() < 1e-3
    assert stats.kstest(draws[:, 0], "uniform").pvalue > 1e-5


@pytest.mark.parametrize("family", [c.Clayton, c.Frank, c.Gumbel, c.Joe])
def test_two_hundred_dimensions(family):
    copula = family(2, dim=200)
    draws = copula.rvs(5, rng=1)
    given, step = {j: draws[:, j] for j in range(199)}, 1e-6
    up, down = (copula.conditional_cdf(draws[:, -1] + move, given) for move in (step, -step))
    ratio = copula.logpdf(draws) - copula.marginal(range(199)).logpdf(draws[:, :-1])
    np.testing.assert_allclose(np.exp(ratio), (up - down) / (2 * step), rtol=1e-4)


def test_trivariate_orthant_formula():
    rho = np.array([0.5, -0.3, 0.4])
    for copula in (c.Gaussian(rho), c.Student(rho, 2.5)):
        assert copula.cdf([0.5] * 3) == pytest.approx(
            1 / 8 + np.arcsin(rho).sum() / (4 * np.pi), rel=1e-10
        )


def test_tiny_df_where_quantiles_overflow():
    copula = c.Student(0.5, 0.01)
    assert copula.cdf([1e-9, 1e-9]) / 1e-9 == pytest.approx(
        copula.tail_dependence().lower, rel=1e-8
    )
    assert stats.kstest(copula.rvs(2000, rng=1)[:, 1], "uniform").pvalue > 1e-5


def test_generator_with_a_singular_part():
    copula = c.Archimedean(lambda t: (1 - t) ** 2.5)
    on_curve = abs(copula.generator(copula.rvs(4000, rng=1)).sum(axis=1) - 1) < 1e-9
    assert on_curve.mean() == pytest.approx(copula.singular_mass(), abs=0.03)
    assert copula.tail_dependence() == pytest.approx((0, 2 - 2**0.4), abs=1e-6)
    real_only = c.Archimedean(lambda t: np.abs(np.log(t)) ** 2)
    assert real_only.pdf([0.3, 0.6]) == pytest.approx(c.Gumbel(2).pdf([0.3, 0.6]), rel=1e-6)


def test_empirical_copula_of_a_large_tied_sample():
    data = c.Frank(3).rvs(3000, rng=1).round(2)
    u = c.pseudo_observations(data)
    counted = (u[:, None] >= u).all(axis=2).mean(axis=1)
    np.testing.assert_array_equal(c.EmpiricalCopula(data).cdf(u), counted)


def test_values_are_immutable_and_pickle():
    for copula in MANY:
        assert pickle.loads(pickle.dumps(copula)) == copula
    assert c.Gaussian([[1, 0.4], [0.4, 1]]).rho == 0.4
    assert c.Gumbel(2).rotated().rotated().cdf([0.2, 0.7]) == c.Gumbel(2).cdf([0.2, 0.7])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: c.Gumbel(0.5), r"theta must be in \[1, inf\); got 0.5"),
        (lambda: c.Clayton(-0.2, dim=3), "in 3 dimensions"),
        (lambda: c.Frank(np.nan), "finite"),
        (lambda: c.Joe(2, dim=1), "2 or more"),
        (lambda: c.Student(0.5, 0), "df must be positive"),
        (lambda: c.Gaussian([0.9, 0.9, -0.9]), "positive definite"),
        (lambda: c.Gaussian([[1, 0.2], [0.3, 1]]), "symmetric"),
        (lambda: c.Gaussian([0.1, 0.2]), "must hold 3 correlation"),
        (lambda: c.Gumbel(2).cdf([0.5, 1.2]), r"u must be in \[0, 1\]"),
        (lambda: c.Gumbel(2).pdf([0.5, 0.2, 0.1]), "2 columns"),
        (lambda: c.Gumbel(2).conditional_cdf(0.5, {0: 1.0}), r"given\[0\]"),
        (lambda: c.Gumbel(2, 3).conditional_cdf(0.5, {0: 0.5}), "target must be one of"),
        (lambda: c.Gumbel(2).rotated([True] * 3), "flip"),
        (lambda: c.Gumbel.from_tau(-0.2), "rotation"),
        (lambda: c.Comonotonic().pdf([0.2, 0.2]), "no density"),
        (lambda: c.EmpiricalCopula(SAMPLE).pdf([0.2, 0.2]), "smoothing"),
        (lambda: c.Archimedean(lambda t: 1 - t**2), "convex"),
        (lambda: c.Archimedean(lambda t: 1 / t), "0 at 1"),
        (lambda: c.Archimedean(lambda t: -np.log(t), lambda t: 1 / t), "derivative"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_kendalls_distribution_has_mass_at_zero_only_where_the_cdf_vanishes():
    assert c.Gumbel(2).kendall_cdf(0) == 0
    assert c.Clayton(-1).kendall_cdf(0) == 1
