"""Tests of a copula's structure hold their level, have power, and repeat under a seed."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import combinations, permutations

import numpy as np
import pytest
from numpy.testing import assert_allclose

from pyactuar import copulas
from pyactuar.compat import copula, stats
from pyactuar.copulas import Clayton, Frank, Gumbel, Independence, MarshallOlkin

LOPSIDED = MarshallOlkin(0.4, 0.95)
CASES = {
    "exchangeable": (copulas.exchangeability_test, Gumbel(1.5), LOPSIDED),
    "cfg": (partial(copulas.exchangeability_test, statistic="cfg"), Gumbel(1.5), LOPSIDED),
    "radial": (copulas.radial_symmetry_test, Frank(3), Clayton(4)),
    "kendall": (copulas.extreme_value_test, Gumbel(1.5), Clayton(3)),
    "pickands": (
        partial(copulas.extreme_value_test, statistic="pickands"),
        Gumbel(1.5),
        Clayton(3),
    ),
    "stable": (
        partial(copulas.extreme_value_test, statistic="max_stability"),
        Gumbel(1.5),
        Clayton(3),
    ),
    "independent": (copulas.independence_test, Independence(), Frank(3)),
}


@pytest.mark.parametrize(("test", "true", "false"), CASES.values(), ids=CASES)
def test_p_values_are_central_under_the_hypothesis_and_small_otherwise(test, true, false):
    found = [test(true.rvs(80, seed), replicates=40, rng=seed).p_value for seed in range(12)]
    assert 0.25 < np.mean(found) < 0.75
    assert test(false.rvs(250, 1), replicates=60, rng=1).p_value < 0.02


@pytest.mark.parametrize("name", ["exchangeable", "radial", "kendall", "independent"])
def test_zeros_in_one_column_are_no_evidence(name):
    test, true, _ = CASES[name]
    samples = [np.maximum(true.rvs(100, seed), [0.5, 0]) for seed in range(8)]
    assert np.mean([test(x, replicates=30, rng=1).p_value for x in samples]) > 0.2


def test_workers_change_nothing_and_progress_reaches_the_end():
    x, seen = Gumbel(2).rvs(30, 1), []
    with ThreadPoolExecutor(2) as pool:
        shared = copulas.radial_symmetry_test(
            x, replicates=120, rng=3, workers=pool, progress=lambda *state: seen.append(state)
        )
    alone = copulas.radial_symmetry_test(x, replicates=120, rng=3)
    assert (shared.replicates == alone.replicates).all() and seen[-1] == (120, 120)


def test_the_variance_of_the_moments_is_the_unbiased_one_under_ties():
    x = Gumbel(2).rvs(14, 2).round(1)
    under, triples = (x[:, None] <= x).all(axis=2), list(combinations(range(14), 3))
    terms = np.array(
        [
            np.mean(
                [8 * under[i, j] - 9 * under[i, j] * under[k, j] - 1 for i, j, k in permutations(t)]
            )
            for t in triples
        ]
    )
    disjoint = np.array([[not set(a) & set(b) for a in triples] for b in triples])
    expected = 14 * (terms.mean() ** 2 - terms @ disjoint @ terms / disjoint.sum())
    assert_allclose(copula.evTestK(x, ties=False).variance, expected, rtol=1e-10)


@pytest.mark.parametrize("family", ["gumbel", "frank"])
def test_leaving_out_every_row_at_once_is_refitting_without_each(family):
    x, total = Gumbel(2).rvs(30, 5), 0.0
    for row in range(len(x)):
        kept = np.delete(x, row, axis=0)
        fit = copulas.fit_copula(family, kept, std_errors=False)
        total += fit.copula.logpdf(((kept <= x[row]).sum(axis=0) + 0.5) / len(x))
    assert_allclose(copulas.cross_validated_loglik(family, x), total, atol=1e-5)


def test_a_family_that_is_not_of_maxima_is_refused():
    with pytest.raises(ValueError, match="extreme-value"):
        copulas.pickands_goodness_of_fit("frank", Gumbel(2).rvs(20, 1))


def test_seeded_draws_are_those_of_r():
    """From R 4.2.2 and copula 1.1-6."""
    gumbel = copula.gumbelCopula(2)
    expected = [
        (copula.moCopula([0.2, 0.7]), 2, [0.585226231548, 0.858066765371]),
        (
            copula.khoudrajiCopula(gumbel, copula.claytonCopula(3), [0.4, 0.9]),
            2,
            [0.607281529229, 0.142751585022],
        ),
        (
            copula.mixCopula([copula.indepCopula(), gumbel], [0.4, 0.6]),
            5,
            [0.6719851493761, 0.964027755139],
        ),
    ]
    try:
        for made, n, last in expected:
            stats.set_seed(1)
            assert_allclose(copula.rCopula(n, made)[-1], last, rtol=1e-10)
    finally:
        stats.set_seed(None)


def test_a_mixture_is_fitted_in_rs_parameters():
    parts = [copula.claytonCopula(4), copula.gumbelCopula(4)]
    u = copula.rCopula(150, copula.mixCopula(parts, [0.4, 0.6]), rng=1)
    fit = copula.fitCopula(copula.mixCopula(parts), u, "ml")
    assert list(fit.estimate.index) == ["m1.alpha", "m2.alpha", "w1", "w2"]
    assert_allclose([fit.estimate[2] + fit.estimate[3], fit.var_est[2, 3]], [1, -fit.var_est[2, 2]])
    assert_allclose(copula.loglikCopula(fit.estimate, u, fit.copula), fit.loglik)


def test_the_plots_draw_what_they_are_given():
    from matplotlib import pyplot

    pair, three = copula.frankCopula(3), copula.gumbelCopula(2, 3)
    grid = copula.contour(pair, copula.pCopula, n_grid=[5, 3], col="red", lty=2)
    assert_allclose(grid["z"][:, -1], grid["x"])
    joint = copula.mvdc(pair, ["exp", "exp"], [{"rate": 1}] * 2)
    assert copula.persp(joint, copula.dMvdc, 4, xlim=[0, 2], ylim=[0, 3])["y"][-1] == 3
    table = [[u, v, u * v] for u in (0, 1, 2) for v in (0, 1)]
    assert copula.contourplot2(table, main="uv").get_title() == "uv"
    assert copula.wireframe2(pair, copula.dCopula, 4).get_zlabel() == "dCopula"
    assert len(copula.plot(joint, 7, rng=1).collections[0].get_offsets()) == 7
    assert copula.cloud2(three, 5, rng=1).name == "3d"
    assert copula.splom2(pair, 5, rng=1).shape == (2, 2)
    test = copula.indepTest(copula.rCopula(9, three, rng=1), copula.indepTestSim(9, 3, N=20, rng=1))
    assert_allclose([bar.get_height() for bar in copula.dependogram(test).patches], test.statistics)
    pyplot.close("all")


@pytest.mark.parametrize(
    ("family", "theta"), [("gumbel", 1), ("gumbel", 1 + 1e-6), ("frank", 1e-6), ("amh", 0)]
)
def test_seeded_draws_at_independence_are_r_s_uniforms(family, theta):
    """A bootstrap draws from such a copula when the data's dependence has the wrong sign."""
    stats.set_seed(1)
    draws = copula.rCopula(2, copula.setTheta(getattr(copula, f"{family}Copula")(), theta))
    from_r = [[0.26550866, 0.3721239], [0.57285336, 0.90820779]]
    assert pytest.approx(np.array(from_r), abs=1e-8) == draws.T
