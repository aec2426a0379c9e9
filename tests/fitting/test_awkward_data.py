"""Fits with no maximum, heavy tails under matching, heaps and overlapping intervals."""

import numpy as np
import pytest

from pyactuar import datasets, fitting, io, spliced
from pyactuar import distributions as laws
from pyactuar.fitting import Losses

FIRES = datasets.danishuni()["Loss"].to_numpy()
LARGE = Losses(FIRES[FIRES > 20]).truncated(20)
LIGHT = laws.Weibull(1.5, 1).rvs(200, rng=1)


@pytest.mark.parametrize(
    ("family", "data", "limit"),
    [
        (laws.Lognormal, LARGE, "Pareto1"),
        (laws.Weibull, LARGE, "Pareto1"),
        (laws.Normal, LARGE, "shifted Exponential"),
        (laws.Gamma, LARGE, "Gamma with shape tending to 0"),
        (laws.Pareto, LIGHT, "Exponential"),
        (laws.Pareto, Losses.right_censored(LIGHT.clip(max=1.5), LIGHT > 1.5), "Exponential"),
        (laws.Exponential, Losses(5 - LIGHT).truncated(upper=5), "Uniform"),
        (laws.NegativeBinomial, laws.Binomial(8, 0.4).rvs(300, rng=1), "Poisson"),
    ],
)
def test_a_likelihood_that_climbs_to_a_limit_names_it(family, data, limit):
    fit = family.fit(data)
    assert fit.boundary and fit.limiting_family == limit and limit in fit.message
    assert np.isnan(fit.covariance).all()


def test_the_limit_of_a_truncated_lognormal_is_the_best_pareto(tmp_path):
    fit = io.load_model(io.save_model(laws.Lognormal.fit(LARGE), tmp_path / "fit.json"))
    shape = 1 / np.log(LARGE.values / 20).mean()
    assert fit.limiting_distribution.params == pytest.approx({"shape": shape, "min": 20})
    assert fit.recorded().sf(40) == pytest.approx(2**-shape)


@pytest.mark.parametrize("data", [FIRES, Losses(FIRES).truncated(0.99)], ids=["plain", "truncated"])
def test_a_splice_names_the_limit_of_a_component(data):
    fit = spliced.fit_splice(data, [laws.Lognormal, laws.Lognormal], [20])
    assert fit.boundary and fit.limiting_family == "Pareto1"
    assert np.isnan(fit.std_errors["meanlog_2"]) and fit.std_errors["meanlog_1"] > 0


@pytest.mark.parametrize("truth", [laws.Lognormal(0, 1), laws.Weibull(0.7, 1), laws.Pareto(3, 2)])
def test_a_regular_truncated_fit_is_not_flagged(truth):
    x = truth.rvs(3000, rng=1)
    fit = type(truth).fit(Losses(x[x > 1]).truncated(1))
    assert not (fit.boundary or fit.message) and np.isfinite(fit.covariance).all()


def test_a_ranking_of_truncated_losses_says_whose_value_at_risk_it_shows():
    seen = Losses.right_censored(FIRES.clip(max=200), FIRES > 200).truncated(0.99)
    row = fitting.rank_models(seen, [laws.Weibull], levels=[0.995]).iloc[0]
    law = row["distribution"]
    assert "ground-up" in row["reason"]
    assert law.sf(row["recorded_var_0.995"]) == pytest.approx(0.005 * law.sf(0.99))


def test_a_heap_at_the_maximum_is_noted_unless_rounding_explains_it():
    assert "policy limit" in laws.Lognormal.fit(FIRES.clip(max=50)).message
    assert not laws.Normal.fit(np.repeat(np.arange(9), 4)).message


def test_a_matching_fit_that_excludes_some_data_says_so():
    fit = laws.Uniform.fit([1, 2, 2, 2, 3, 9], method="moments")
    assert "infeasible" in fit.message and np.isnan(fit.covariance).all()


def test_moment_intervals_of_a_heavy_lognormal_cover():
    samples = np.random.default_rng(1).lognormal(7, 1.5, (40, 1000))
    fits = [laws.Lognormal.fit(sample, method="moments") for sample in samples]
    assert (
        np.mean([abs(f.params["sdlog"] - 1.5) < 1.96 * f.std_errors["sdlog"] for f in fits]) > 0.9
    )
    with pytest.raises(ValueError, match="too heavy for a bootstrap"):
        fits[0].confint("sdlog", method="bootstrap")


def test_overlapping_intervals_have_an_empirical_cdf_and_plots():
    """The likelihood is p^3 (1 - p)^2, with p the mass in (1, 2]."""
    from pyactuar.plots import fitting as plots

    losses = Losses.interval_censored([0, 1, 2, 3, 1], [2, 3, 4, 5, 2])
    assert fitting.empirical_cdf(losses).to_numpy().ravel() == pytest.approx([2, 0.6, 4, 1])
    fit = laws.Lognormal.fit(losses)
    assert all(plot(fit).has_data() for plot in (plots.ecdf, plots.pp, plots.qq, plots.density))


def test_turnbull_is_kaplan_meier_under_limits_and_deductibles():
    rng = np.random.default_rng(1)
    limits, deductibles = rng.choice([5, 30], FIRES.size), rng.choice([0.5, 2], FIRES.size)
    x, limits, deductibles = (
        column[deductibles < FIRES] for column in (FIRES, limits, deductibles)
    )
    losses = Losses.right_censored(np.minimum(x, limits), x > limits).truncated(deductibles)
    expected = fitting.empirical_cdf(losses)["cdf"].to_numpy()
    assert fitting.turnbull(losses)["cdf"].to_numpy()[:-1] == pytest.approx(expected, abs=1e-8)


def test_an_anderson_darling_fit_to_censored_losses_beats_the_likelihood_on_that_statistic():
    losses = Losses.right_censored(LIGHT.clip(max=1.5), LIGHT > 1.5)
    fit = fitting.minimum_distance(laws.Weibull, losses, "ad")
    assert fit.distance < fitting.ad_test(laws.Weibull.fit(losses), replicates=0).statistic
    assert fit.params == pytest.approx({"shape": 1.5, "scale": 1}, rel=0.15)


def test_few_truncated_losses_get_profile_intervals():
    truth = laws.Lognormal(7, 1.5)
    few, many = (
        laws.Lognormal.fit(Losses(laws.Truncated(truth, 3000).rvs(size, rng=2)).truncated(3000))
        for size in (50, 2000)
    )
    interval = few.confint("sdlog", method="profile")
    assert few.confint("sdlog") == interval != few.confint("sdlog", method="wald")
    assert tuple(few.summary().loc["sdlog", ["lower", "upper"]]) == interval
    assert "profile intervals" in repr(few)
    assert many.confint("sdlog") == many.confint("sdlog", method="wald")
