"""Tails in which SciPy's own formulas subtract, overflow or miss the mass."""

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from pyactuar.distributions import FromScipy


def beyond(density, x):
    return mp.quad(lambda t: density(t) / density(x), [x, x + 4, x + 30, x + 200]) * density(x)


def inverse_gaussian(x, p=2.3, b=1.5):
    return x ** (p - 1) * mp.exp(-b * (x + 1 / x) / 2) / (2 * mp.besselk(p, b))


def hyperbolic(x, a=1.5, b=-0.5):
    root = mp.sqrt(a * a - b * b)
    return root / (2 * a * mp.besselk(1, root)) * mp.exp(b * x - a * mp.sqrt(1 + x * x))


def skew_t(x, a=8, b=4):
    return mp.betainc(b, a, 0, (1 - x / mp.sqrt(a + b + x * x)) / 2, regularized=True)


def noncentral_f(x):
    """With 2 denominator degrees of freedom the Poisson mixture of betas sums."""
    y = 3 * x / (3 * x + 2)
    return 1 - y**1.5 * mp.exp((y - 1) / 2)


SURVIVAL = {
    "geninvgauss": ((2.3, 1.5), lambda x: beyond(inverse_gaussian, x), 1e-10),
    "genhyperbolic": ((1, 1.5, -0.5), lambda x: beyond(hyperbolic, x), 1e-10),
    "jf_skew_t": ((8, 4), skew_t, 1e-10),
    "kappa4": ((0, 0), lambda x: -mp.expm1(-mp.exp(-x)), 1e-10),
    "skewcauchy": ((0.5,), lambda x: 1.5 * mp.acot(x / 1.5) / mp.pi, 1e-10),
    "tukeylambda": ((0,), lambda x: 1 / (1 + mp.exp(x)), 1e-10),
    # The power is read from a density that has half its digits left.
    "ncf": ((3, 2, 1), noncentral_f, 1e-5),
}


@pytest.mark.parametrize("name", SURVIVAL)
def test_far_quantiles_have_their_probability(name):
    shapes, survival, rtol = SURVIVAL[name]
    law, levels = FromScipy(getattr(stats, name)(*shapes)), [1e-6, 1e-12, 1e-30, 1e-200]
    x = law.isf(levels)
    with mp.workdps(30 if name.startswith("gen") else 250):
        assert_allclose([float(survival(mp.mpf(point))) for point in x], levels, rtol=rtol)
    assert_allclose(law.sf(x), levels, rtol=1e-10)


@pytest.mark.parametrize(
    "frozen",
    [stats.geninvgauss(2.3, 1.5), stats.genhyperbolic(1, 1.5, -0.5), stats.jf_skew_t(8, 4)],
    ids=lambda frozen: frozen.dist.name,
)
def test_remote_amounts_are_never_exceeded(frozen):
    law, x = FromScipy(frozen), np.array([1e5, 1e10, 1e100, 1e300])
    assert (law.sf(x) < 1e-30).all()
    assert (law.cdf(x) == 1).all()
    assert (law.pdf(x) < 1e-30).all()


def test_a_heavy_lower_tail():
    x = -(10.0 ** np.array([12, 24, 250]))
    assert_allclose(FromScipy("levy_l").cdf(x), np.sqrt(2 / np.pi / -x), rtol=1e-10)


def test_one_overflow_does_not_spoil_the_other_points():
    law = FromScipy(stats.nct(1.5, 2))
    assert_allclose(law.pdf([1.0, 1e155, 1e300])[0], stats.nct.pdf(1.0, 1.5, 2))
    assert_allclose(law.sf(1e20) / law.sf(1e40), 1e30, rtol=1e-8)


def test_pearson3_ends_where_its_gamma_law_does():
    law = FromScipy(stats.pearson3(-2, loc=1, scale=3))
    assert law.support() == (-np.inf, 4)
    assert_allclose(law.sf(4 - 3e-6), -np.expm1(-1e-6), rtol=1e-8)


@pytest.mark.parametrize("spike", [0.0, 0.2])
def test_many_probabilities_of_a_bare_density_take_few_of_scipy_s_integrals(spike):
    """With a spike between two of the points, every one must be SciPy's own instead."""
    taken = []

    class Mixed(stats.rv_continuous):
        def _pdf(self, x):
            return (1 - spike) * np.exp(-x) + spike * (abs(x - 2.0044) < 1e-5) / 2e-5

        def _cdf_single(self, x):
            taken.append(x)
            return (1 - spike) * -np.expm1(-x) + spike * np.clip((x - 2.0044) / 2e-5 + 0.5, 0, 1)

    law, x = FromScipy(Mixed(a=0)()), np.arange(1, 500) / 100
    law.cdf(1.0), taken.clear()
    expected = (1 - spike) * -np.expm1(-x) + spike * (x > 2.0044)
    np.testing.assert_allclose(law.cdf(x), expected, rtol=1e-12)
    assert (len(taken) < 20) == (not spike)
