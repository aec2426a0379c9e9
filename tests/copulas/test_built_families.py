"""Copulas that are built from others work wherever a copula does."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from pyactuar import io
from pyactuar.copulas import (
    AliMikhailHaq,
    Clayton,
    CopulaMixture,
    ExtremalT,
    Frank,
    Gaussian,
    Gumbel,
    Independence,
    Joe,
    Joint,
    Khoudraji,
    MarshallOlkin,
    MultivariateFGM,
    NestedArchimedean,
    OuterPower,
    Student,
    Tawn,
    fit_copula,
    fit_joint,
    goodness_of_fit,
    select_copula,
)
from pyactuar.distributions import Gamma, Uniform

LOPSIDED = Khoudraji(Independence(), Gumbel(4), [0.4, 0.95])
BOTH_TAILS = CopulaMixture([Clayton(3), Gumbel(3)], [0.3, 0.7])
THETAS = {
    "clayton": (0.5, 2, 3),
    "gumbel": (1.3, 2, 3),
    "joe": (1.3, 2, 3),
    "frank": (1, 4, 7),
    "ali_mikhail_haq": (0.2, 0.6, 0.9),
}
NESTED = [
    NestedArchimedean(family, (a, [2], [(b, [0], [(c, [3, 1])])]))
    for family, (a, b, c) in THETAS.items()
]
SMOOTH = [
    Tawn(0.8),
    ExtremalT(0.6, 3),
    LOPSIDED,
    Khoudraji(Gaussian(0.5), Clayton(2).rotated(), [0, 0.7]),
    Khoudraji(Frank(3, 3), Joe(2, 3), [0.2, 1, 0.6]),
    BOTH_TAILS,
    MultivariateFGM([0.2, -0.2, -0.4, 0.6]),
    CopulaMixture([Clayton(3, 3), Frank(2, 3)]),
    *(OuterPower(base, 1.7) for base in (Clayton(1, 3), Frank(3), Joe(2), AliMikhailHaq(0.5))),
    *NESTED,
    NestedArchimedean("frank", (0, [], [(3, [0, 1]), (0, [2])])),
    NestedArchimedean(Clayton(1), (1.2, [0], [(2, [2, 1])])),
    NestedArchimedean("clayton", (0, [0], [(3, [2, 1])])),
]
EVERY = [*SMOOTH, MarshallOlkin(0.3, 0.8)]


@pytest.mark.parametrize("copula", SMOOTH, ids=repr)
def test_the_density_is_the_mass_of_a_small_box(copula):
    u, half = np.array([0.35, 0.6, 0.45, 0.7][: copula.dim]), 2e-3
    mass = copula.box_probability(u - half, u + half)
    assert_allclose(copula.pdf(u), mass / (2 * half) ** copula.dim, rtol=1e-3)


@pytest.mark.parametrize("copula", EVERY, ids=repr)
def test_draws_follow_the_cdf(copula):
    draws, points = copula.rvs(3000, rng=1), copula.rvs(8, rng=2)
    shares = (draws <= points[:, None]).all(axis=2).mean(axis=1)
    assert_allclose(shares, copula.cdf(points), atol=0.03)
    both = (draws[:, :2] > 0.8).all(axis=1).mean()
    assert_allclose(both, copula.marginal([0, 1]).sf([0.8, 0.8]), atol=0.02)


@pytest.mark.parametrize("copula", SMOOTH, ids=repr)
def test_the_rosenblatt_transform_inverts(copula):
    levels = np.random.default_rng(1).random((5, copula.dim))
    assert_allclose(copula.rosenblatt(copula.inverse_rosenblatt(levels)), levels, rtol=1e-7)


@pytest.mark.parametrize("copula", EVERY, ids=repr)
def test_a_joint_model_is_saved_whole(copula, tmp_path):
    model = Joint(copula, [Gamma(2, 1)] * copula.dim)
    io.save_model(model, tmp_path / "model.json")
    assert io.load_model(tmp_path / "model.json") == model


@pytest.mark.parametrize(
    "copula",
    [
        LOPSIDED,
        Khoudraji(Gumbel(2), LOPSIDED, [0.3, 0.6]),
        Khoudraji(Clayton(2), Clayton(3), [0.5, 0.5]),
        Khoudraji(Student(0.5, 1), Independence(), [0.3, 0.1]),
        OuterPower(Clayton(2), 1.5),
        OuterPower(Joe(2), 1.5),
    ],
    ids=repr,
)
def test_tail_coefficients_are_the_limits_of_the_concentrations(copula):
    limits = copula.tail_concentration(1e-60)[0], copula.tail_concentration(1 - 1e-7)[1]
    assert_allclose(copula.tail_dependence(), limits, atol=1e-4)


@pytest.mark.parametrize(
    "truth", [LOPSIDED, BOTH_TAILS, OuterPower(Clayton(1), 1.5), NESTED[1]], ids=repr
)
def test_a_fit_recovers_the_parameters_from_a_poor_start(truth):
    template = truth._with(**{name: max(d.lower, 0) for name, d in truth._domains().items()})
    fit = fit_copula(template, 1e6 * truth.rvs(600, rng=3))
    assert fit.converged and not fit.boundary
    for name, value in truth.params.items():
        assert abs(fit.params[name] - value) < 3.5 * fit.std_errors[name]


def test_a_fit_says_when_the_nesting_does_not_hold():
    data = NestedArchimedean("gumbel", (1.5, [0], [(3, [1, 2])])).rvs(200, rng=1)
    fit = fit_copula(NestedArchimedean("gumbel", (1, [2], [(2, [0, 1])])), data)
    assert fit.boundary and "excess_1" in fit.message


def test_selection_and_the_test_of_fit_take_the_new_families():
    data = pd.DataFrame(LOPSIDED.rvs(300, rng=1), columns=["loss", "expense"])
    chosen = select_copula(data, ["gumbel", "tawn", "outer_power", LOPSIDED])
    assert chosen.table.index[0] == "khoudraji"
    assert chosen.best.copula.names == ("loss", "expense")
    assert goodness_of_fit(LOPSIDED, data, simulation="multiplier", rng=1).p_value > 0.01


def test_a_copula_without_a_density_is_fitted_by_its_cdf():
    truth = MarshallOlkin(0.3, 0.8)
    data = truth.rvs(1500, rng=3)
    for sample in (data, np.maximum(data, 0.4).round(1)):
        fit = fit_copula("marshall_olkin", sample)
        assert fit.method == "distance" and np.isnan(fit.aic) and "no likelihood" in fit.message
        for name, value in truth.params.items():
            assert abs(fit.params[name] - value) < 3 * fit.std_errors[name] < 0.12
    families = ["gumbel", "marshall_olkin"]
    assert 'rank by "distance"' in select_copula(data, families).problems["marshall_olkin"]
    assert select_copula(data, families, criterion="distance").best.method == "distance"
    assert fit_copula(MarshallOlkin, Gaussian(-0.5).rvs(100, rng=1)).boundary
    margins = [Uniform(0, 1)] * 2
    assert fit_joint(truth, margins, data).std_errors == pytest.approx(
        fit_copula(truth, data).std_errors
    )
    with pytest.raises(ValueError, match="no density.*two_stage"):
        fit_joint(truth, margins, data, method="full")


def test_a_nested_family_takes_its_groups_from_the_data():
    truth = NestedArchimedean("gumbel", (1.2, [1], [(3, [0, 2])]))
    fitted = fit_copula("nested_gumbel", truth.rvs(300, rng=1), std_errors=False).copula
    for pair in ((0, 1), (0, 2), (1, 2)):
        assert fitted.kendall_tau(pair) == pytest.approx(truth.kendall_tau(pair), abs=0.08)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: CopulaMixture([Gumbel(2), Joe(2)], [0.5, 0.6]), "weights.*add up to 1"),
        (lambda: CopulaMixture([Gumbel(2), Joe(2)], [1.5, -0.5]), "weights"),
        (lambda: CopulaMixture([Gumbel(2), Joe(2, 3)]), "one dimension"),
        (lambda: Khoudraji(Gumbel(2), Joe(2), [0.5]), "shapes must hold 2"),
        (lambda: NestedArchimedean("joe", (3, [0], [(2, [1, 2])])), "invalid nesting.* 2 .* 3"),
        (lambda: NestedArchimedean("joe", (2, [0], [(3, [0, 1])])), "each of two or more"),
        (lambda: OuterPower(Gaussian(0.5), 2), "Archimedean"),
        (
            lambda: goodness_of_fit(MarshallOlkin, LOPSIDED.rvs(9, 1), simulation="multiplier"),
            "no density",
        ),
        (lambda: fit_copula(LOPSIDED, LOPSIDED.rvs(9, 1), method="tau"), "several parameters"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()
