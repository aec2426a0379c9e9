"""The general splice, the smooth ones and the three-piece law."""

import numpy as np
import pytest
from scipy import integrate, stats

from pyactuar import spliced
from pyactuar.distributions import Discrete, Empirical, Exponential, Gamma, Normal, Pareto, Pareto1
from pyactuar.spliced import BoundedExponential, Splice
from pyactuar.validate._invariants import INVARIANTS

SMOOTH = [
    spliced.LognormalPareto(4.5, 5, 0.5),
    spliced.LognormalGPD(5, 2, -0.5, 0.3),
    spliced.GammaGPD(5, 2, 3, 1),
    spliced.GammaGPD(2, 3, 0.5, 1),
    spliced.WeibullGPD(5, 4, 30, 2),
    spliced.WeibullPareto(6, 2, 0.8),
    spliced.GammaPareto(4, 2, 2),
    spliced.ExponentialGPD(2, 3, 0.5),
    spliced.ExponentialPareto(3, 2),
    spliced.CoorayAnanda(5, 3),
    spliced.Ciumara(5, 3),
]
LEVELS = np.array([1e-9, 0.01, 0.3, 0.6, 0.9, 0.9999])


@pytest.mark.parametrize("law", SMOOTH, ids=repr)
class TestSmooth:
    def test_density_and_slope_are_continuous(self, law):
        left, middle, right = law.logpdf(law.theta * (1 + np.array([-1e-6, 0, 1e-6])))
        assert right - middle == pytest.approx(middle - left, rel=1e-3)

    def test_agrees_with_the_general_splice(self, law):
        general, x = law.to_splice(), law.ppf(LEVELS)
        for name in ("logpdf", "cdf", "logcdf", "sf", "logsf", "lev", "stop_loss"):
            np.testing.assert_allclose(getattr(law, name)(x), getattr(general, name)(x), rtol=1e-8)
        np.testing.assert_allclose(general.ppf(LEVELS), x, rtol=1e-9)
        assert law.moment(1.5) == pytest.approx(general.moment(1.5), rel=1e-9)
        assert law.kurtosis() == pytest.approx(general.kurtosis(), rel=1e-8)

    def test_quantiles_invert_far_into_both_tails(self, law):
        logs = np.array([-200.0, -5, -0.1, -1e-20])
        np.testing.assert_allclose(law.logcdf(law.ppf(logs, log=True)), logs, rtol=1e-9)
        np.testing.assert_allclose(law.logsf(law.isf(logs, log=True)), logs, rtol=1e-9)

    @pytest.mark.parametrize("method", ["inversion", "mixture"])
    def test_draws(self, law, method):
        assert stats.kstest(law.rvs(3000, rng=1, method=method), law.cdf).pvalue > 1e-3
        assert np.ndim(law.rvs(rng=1, method=method)) == 0


@pytest.mark.parametrize("invariant", INVARIANTS)
def test_splices_keep_the_invariants_of_every_law(invariant):
    invariant(spliced.three_piece(Pareto(2, 5), [1, 4], -1, 3, 0.2))
    invariant(spliced.with_gpd_tail(Empirical([1, 2, 2, 5]), 5, 2, -0.2, tail_probability=0.1))


def test_the_fixed_weight_models_share_one_constant():
    for law, weight in ((SMOOTH[-2], 0.392149922515706), (SMOOTH[-1], 1 / 2.349976485401125)):
        assert law.body_weight == pytest.approx(weight, rel=1e-12)
        assert np.ptp(law.to_splice().constants) < 1e-12


def test_array_parameters_broadcast():
    laws = spliced.GammaGPD([5, 6], 2, [[3], [0.5]], 1)
    for name, at in (("ppf", 0.9), ("sf", 0.7), ("lev", 1.2), ("stop_loss", 0.4), ("pdf", 0)):
        single = [
            [getattr(spliced.GammaGPD(b, 2, d, 1), name)(at) for b in (5, 6)] for d in (3, 0.5)
        ]
        np.testing.assert_allclose(getattr(laws, name)(at), single, rtol=1e-12)


def test_density_at_zero():
    law = spliced.ExponentialPareto(3, 2)
    assert law.pdf(0) == pytest.approx(law.pdf(1) * np.exp(3))
    assert (SMOOTH[0].pdf(0), SMOOTH[3].pdf(0)) == (0, np.inf)


def test_moments_that_do_not_exist():
    law = spliced.WeibullGPD(1, 2, 1, 2)
    assert [law.mean(), law.var(), law.tvar(0.1), law.stop_loss(5), law.moment(-2)] == [np.inf] * 5
    assert law.lev(50) == pytest.approx(integrate.quad(law.sf, 0, 50, points=[2])[0])


def test_a_splice_of_one_law_with_itself_is_that_law():
    normal = Normal(1, 2)
    law = Splice.continuous([normal] * 3, [-1, 4])
    np.testing.assert_allclose(law.constants, 1)
    np.testing.assert_allclose(law.ppf(LEVELS), normal.ppf(LEVELS))
    assert (law.mean(), law.var(), law.mgf(0.3)) == pytest.approx((1, 4, normal.mgf(0.3)))
    assert law.logsf(100) == pytest.approx(normal.logsf(100))


def test_atoms_keep_their_quantiles():
    law = spliced.with_gpd_tail(Empirical(np.arange(1.0, 10)), 9, 2, 0.5, tail_probability=0.1)
    atoms = np.arange(1.0, 10)
    np.testing.assert_array_equal(law.ppf(law.cdf(atoms)), atoms)
    np.testing.assert_allclose(law.pmf(atoms), 0.1)
    assert (law.mean(), law.tvar(0.9)) == pytest.approx((4.5 + 1.3, 13))
    assert not law.is_continuous


def test_a_quantile_stops_before_a_gap():
    law = Splice([Exponential(1), Pareto1(2, 10)], [1], [0.7, 0.3])
    assert law.ppf([0.7, 0.925]) == pytest.approx([1, 20])


@pytest.mark.parametrize("rate", [-800, -2, 0, 1e-12, 3, 800])
def test_bounded_exponential(rate):
    law = BoundedExponential(rate, 2)
    np.testing.assert_allclose(law.cdf(law.ppf(LEVELS)), LEVELS, rtol=1e-9)
    np.testing.assert_allclose(law.sf(law.isf(LEVELS[1:])), LEVELS[1:], rtol=1e-9)
    mean = 1 if abs(rate) < 1e-6 else 1 / rate - 2 / np.expm1(min(2 * rate, 700))
    assert law.mean() == pytest.approx(mean)


def test_three_piece_keeps_the_body_in_the_middle():
    body = Pareto(2, 5)
    law = spliced.three_piece(body, [1, 4], lower_rate=-1, tail_scale=3, tail_shape=0.2)
    np.testing.assert_allclose(law.cdf([1, 2, 4]), body.cdf([1, 2, 4]))
    assert law.stop_loss(4) == pytest.approx(body.sf(4) * 3 / 0.8)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Splice([], [], []), "components must be a list"),
        (lambda: Splice([Gamma(2), Gamma], [1], [0.5, 0.5]), r"components\[1\]"),
        (lambda: Splice([Gamma(2)] * 2, [1, 2], [0.5, 0.5]), "1 or 3 values"),
        (lambda: Splice([Gamma(2)] * 3, [2, 1], [0.2, 0.3, 0.5]), "must increase"),
        (lambda: Splice([Gamma(2)] * 2, [1], [0.5, 0.6]), "sum of weights"),
        (lambda: Splice([Gamma(2)] * 2, [1], [1, 0]), "weights must be positive"),
        (lambda: Splice([Pareto1(2, 5), Gamma(2)], [1], [0.5, 0.5]), "some probability"),
        (lambda: Splice.continuous([Gamma(2), Pareto1(2, 5)], [1]), "densities are positive"),
        (lambda: spliced.with_gpd_tail(Discrete([1], [1]), 2, 1, 0), "inside the body's support"),
        (lambda: spliced.three_piece(Gamma(2), [2, 1], 1, 1), "a lower and a higher"),
        (lambda: spliced.ExponentialPareto(1, 1), "tail index"),
        (lambda: SMOOTH[0].rvs(5, method="rejection"), "method must be"),
        (lambda: spliced.moment_sweep(SMOOTH[0], {"alpha": [1], "tau": [1]}), "parameter must be"),
    ],
)
def test_bad_arguments(make, message):
    with pytest.raises(ValueError, match=message):
        make()
