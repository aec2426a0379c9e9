"""The classical model."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

from pyactuar import datasets
from pyactuar.aggregate._laplace import invert_laplace, survival_transform
from pyactuar.distributions import (
    Beta,
    Coverage,
    Discrete,
    Empirical,
    Exponential,
    Gamma,
    InverseGaussian,
    Lognormal,
    Mixture,
    Normal,
    Pareto,
    Weibull,
)
from pyactuar.ruin import Surplus

EXPONENTIAL = Surplus.from_loading(Exponential(2), 0.25)
PARETO = Surplus.from_loading(Pareto(2.5, 4300), 0.25)


def test_heavy_tail_far_out():
    expected = [0.07213278921, 0.001249432155, 3.601536324e-5]
    assert_allclose(PARETO.ruin_probability([1e5, 1e6, 1e7]), expected, rtol=1e-9)
    assert_allclose(PARETO.capital(expected), [1e5, 1e6, 1e7], rtol=1e-8)


def test_a_heavy_tail_ends_on_its_asymptote():
    u = np.array([1e18, 1e100])
    assert_allclose(PARETO.ruin_probability(u), 4 * (1 + u / 4300) ** -1.5, rtol=1e-8)


@pytest.mark.parametrize(
    ("claims", "loading", "u"),
    [
        (Lognormal(0, 1), 1e-4, 2e4),
        (Lognormal(15, 2.5), 0.2, 1e10),
        (Weibull(0.5, 1), 0.2, 100),
        (Weibull(3, 1e-6), 0.2, 1e-5),
        (Beta(0.5, 0.3), 0.3, 6),
        (Pareto(1.1, 1), 0.1, 1e9),
        (InverseGaussian(1, 0.2), 3, 10),
        (Mixture([Lognormal(0, 1), Lognormal(5, 0.05)], [0.99, 0.01]), 0.2, 400),
    ],
    ids=repr,
)
def test_agrees_with_laplace_inversion(claims, loading, u):
    def transform(s):
        ladder = survival_transform(claims, s) / claims.mean()
        return (1 - ladder) / (s * (1 + loading - ladder))

    found = Surplus.from_loading(claims, loading).ruin_probability(u)
    assert found == pytest.approx(invert_laplace(transform, u)[0], rel=2e-8)


@pytest.mark.parametrize("loading", [1e-5, 0.2, 50])
def test_solver_keeps_its_relative_accuracy(loading):
    """A Weibull law of shape 1 is exponential, but does not take the closed form."""
    u = np.array([0, 0.3, 5, 600]) * (1 + loading) / loading
    found = Surplus.from_loading(Weibull(1, 1), loading).ruin_probability(u)
    assert_allclose(found, np.exp(-u * loading / (1 + loading)) / (1 + loading), rtol=2e-8)


@pytest.mark.parametrize(
    "claims",
    [
        Empirical(datasets.danishuni()["Loss"]),
        Coverage(Pareto(2, 10), deductible=2, limit=50),
        Discrete([1, np.pi, 7.7], [0.5, 0.3, 0.2]),
        Pareto(1.2, 1),
    ],
    ids=lambda law: type(law).__name__,
)
def test_bounds_enclose_the_exact_value(claims):
    model, u = Surplus.from_loading(claims, 0.1), np.array([0, 0.01, 1.7, 8])
    lower, upper = model.ruin_bounds(u)
    exact = model.ruin_probability(u)
    assert (lower <= exact).all() and (exact <= upper).all()
    assert (upper - lower <= 1e-3 * lower).all()


def test_bounds_are_those_of_the_risk_vignette():
    lower, upper = Surplus.from_loading(Pareto(5, 4), 0.2).ruin_bounds([0, 5, 50], step=1)
    assert_allclose(lower, [0.6719160105, 0.28927924308, 0.0007876864167], rtol=1e-8)
    assert_allclose(upper, [0.83333333333, 0.51572219467, 0.010425528992], rtol=1e-8)


def test_the_order_of_calls_does_not_matter():
    first, second = (Surplus.from_loading(Gamma(2.5, 1), 0.2) for _ in range(2))
    first.ruin_probability(3000)
    assert first.ruin_probability(7) == second.ruin_probability(7)
    assert pickle.loads(pickle.dumps(first)) == second


@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_any_currency_unit(unit):
    base, scaled = (Surplus.from_loading(Weibull(1.5, scale), 0.3) for scale in (1, unit))
    u = np.array([0, 2, 20])
    assert_allclose(
        scaled.compare_approximations(u * unit).values,
        base.compare_approximations(u).values,
        rtol=1e-8,
    )
    assert scaled.capital(0.005) == pytest.approx(base.capital(0.005) * unit, rel=1e-9)


def test_shapes_and_edges():
    assert EXPONENTIAL.ruin_probability([[-1, 0, np.inf]]).tolist() == [[1, 0.8, 0]]
    assert PARETO.ruin_probability([]).shape == PARETO.ruin_bounds([]).upper.shape == (0,)
    assert isinstance(PARETO.ruin_probability(1), float)
    assert_allclose(EXPONENTIAL.capital([0.9, 0.008]), [0, np.log(100) / 0.4])


@pytest.mark.parametrize(
    "model",
    [Surplus(Exponential(1), 1, 0.8), Surplus(Gamma(3, 10), 10, 3), Surplus(Pareto(0.9, 1), 1, 9)],
)
def test_ruin_is_certain_without_a_loading(model):
    assert model.ruin_probability([0, 1e9]).tolist() == [1, 1]
    assert model.ruin_bounds(5) == (1, 1)
    assert model.capital(0.5) == np.inf
    for refused in (model.adjustment_coefficient, lambda: model.ruin_probability(1, "renyi")):
        with pytest.raises(ValueError, match="ruin is certain"):
            refused()


def test_comparison_ranks_and_explains():
    claims = Mixture([Exponential(rate) for rate in (1, 2, 3)], [1 / 3] * 3)
    summary = (
        Surplus(claims, 4, 4)
        .compare_approximations(np.arange(0, 18.1, 0.25))
        .summary()["max_error"]
    )
    assert summary.index[0] == "tijms"
    assert_allclose(summary[["beekman_bowers", "de_vylder"]], [0.0019, 0.034], rtol=0.03)
    comparison = PARETO.compare_approximations([0, 1e5])
    assert "heavy tail" in comparison.refused["tijms"]
    assert "3 finite moments" in comparison.refused["de_vylder"]
    assert "renyi" in comparison.errors and "tijms: " in repr(comparison)


def test_moments_of_the_time_of_ruin_with_a_heavy_tail():
    """From u = 0, E[T | ruin] = E[X^2] / (2 intensity loading E[X]^2)."""
    assert PARETO.time_of_ruin_moment(0) == pytest.approx(6 / (2 * 0.25), rel=1e-8)
    assert PARETO.time_of_ruin_moment(0, order=2) == np.inf
    lognormal = Surplus.from_loading(Lognormal(3, 1), 0.1, intensity=5)
    assert lognormal.time_of_ruin_moment(0) == pytest.approx(np.e / (2 * 5 * 0.1), rel=1e-8)


def test_second_moment_of_the_time_of_ruin_where_it_barely_exists():
    """From u = 0 it is (1 + loading)^2 E[L^2] / (loading premium^2), with L the maximal loss."""
    claims = Pareto(3.1, 2.1)
    second = claims.moment(3) / (3 * 0.25) + 2 * (claims.moment(2) / (2 * 0.25)) ** 2
    found = Surplus(claims, 1, 1.25).time_of_ruin_moment(0, order=2)
    assert found == pytest.approx(second / 0.25, rel=1e-7)


def test_simulation_meets_the_true_values():
    result = EXPONENTIAL.simulate_ruin([0, 0, 5, 5], [3, 30, 5, 30], 40_000, rng=1)
    exact = [0.6176516, 0.7787072, 0.006935431, 0.06404019]
    assert (abs(result.probability - exact) < 4 * result.std_error).all()
    assert len(result.to_frame()) == 4
    assert "upper limit" in repr(EXPONENTIAL.simulate_ruin(1, 0, 10, rng=1))


def test_simulation_does_not_depend_on_the_workers():
    seen = []
    alone = PARETO.simulate_ruin(1e4, 2, 70_000, rng=5, progress=lambda *done: seen.append(done))
    assert PARETO.simulate_ruin(1e4, 2, 70_000, rng=5, workers=2).probability == alone.probability
    assert seen[-1] == (70_000, 70_000)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Surplus(Normal(5, 1), 1, 9), "claims must be non-negative"),
        (lambda: Surplus(Discrete([0], [1]), 1, 9), "not always zero"),
        (lambda: Surplus([1, 2], 1, 9), "claims must be a distribution"),
        (lambda: Surplus(Exponential(1), 0, 9), "intensity must be positive"),
        (lambda: Surplus(Exponential(1), 1, np.nan), "premium_rate must be positive"),
        (lambda: Surplus.from_loading(Pareto(1, 1), 0.2), "mean of claims"),
        (lambda: EXPONENTIAL.ruin_probability(np.nan), "u must be a number"),
        (lambda: EXPONENTIAL.ruin_probability(1, "devylder"), "method must be one of"),
        (lambda: EXPONENTIAL.ruin_probability(1, "subexponential"), "heavy-tailed"),
        (lambda: EXPONENTIAL.capital(0), "probability must be in"),
        (lambda: EXPONENTIAL.ruin_bounds(1e9, step=1e-6), "memory"),
        (lambda: EXPONENTIAL.time_of_ruin_moment(1e4), "probability above"),
        (lambda: EXPONENTIAL.simulate_ruin([1, 2], [1, 2, 3]), "must broadcast"),
        (lambda: EXPONENTIAL.simulate_ruin(1, 1e12), "fewer paths"),
        (lambda: PARETO.lundberg_bound(1), "heavy tail"),
        (lambda: PARETO.exponential_terms(), "phase-type"),
        (lambda: PARETO.finite_time_normal(1, 1), "3 finite moments"),
        (lambda: Surplus(InverseGaussian(1, 0.2), 1, 4).adjustment_coefficient(), "ends at 0.1"),
        (lambda: Surplus(Discrete([1], [1]), 1, 2).surrogate("gamma_de_vylder"), "vary"),
        (
            lambda: Surplus.from_loading(
                Mixture([Exponential(1), Gamma(2, 2)], [0.5, 0.5]), 0.25
            ).ruin_probability(1, "tijms"),
            "got -0.1957",
        ),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
