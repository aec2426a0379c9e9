"""Tests of fit, the ranking of models, and their plots."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

from pyactuar import datasets, fitting
from pyactuar import distributions as laws
from pyactuar.fitting import Losses
from pyactuar.plots import fitting as plots

SAMPLE = np.random.default_rng(1).gamma(2, 1, 60)
LAW = laws.Gamma(2, 1)
LIMITS = np.resize([2.0, 3.0, 6.0], 60)
KINDS = {
    "complete": Losses(SAMPLE),
    "weighted": Losses(SAMPLE, weights=np.arange(60) % 3),
    "truncated": Losses(SAMPLE[SAMPLE > 0.5]).truncated(0.5),
    "limited": Losses.right_censored(np.minimum(SAMPLE, 3), SAMPLE > 3),
    "several limits": Losses.right_censored(np.minimum(SAMPLE, LIMITS), SAMPLE > LIMITS),
    "left-censored": Losses.left_censored(np.maximum(SAMPLE, 1), SAMPLE < 1),
    "grouped": fitting.GroupedData.from_sample(SAMPLE).to_losses(),
}


def statistics(data, law, **options):
    return fitting.goodness_of_fit(data, law, replicates=0, **options)["statistic"].to_numpy()


def test_weights_are_repetitions():
    repeated = np.repeat(SAMPLE, np.arange(60) % 3)
    left, right = (fitting.goodness_of_fit(data, LAW) for data in (KINDS["weighted"], repeated))
    assert_allclose(left.iloc[:, :2], right.iloc[:, :2], rtol=1e-10)


def test_truncated_data_meet_the_truncated_law():
    data = KINDS["truncated"]
    assert_allclose(
        statistics(data, LAW), statistics(data.values, laws.Truncated(LAW, 0.5, np.inf))
    )


def test_censored_statistics_stop_at_the_limit():
    shares, top = np.sort(LAW.cdf(SAMPLE)), LAW.cdf(3)

    def integral(weight):
        def term(u):
            return 60 * (np.mean(shares <= u) - u) ** 2 * weight(u)

        return integrate.quad(term, 0, top, points=shares[shares < top], limit=200)[0]

    wanted = [integral(lambda u: 1 / (u * (1 - u))), integral(lambda u: 1)]
    assert_allclose(statistics(KINDS["limited"], LAW)[1:3], wanted, rtol=1e-8)


def test_counts_are_compared_at_their_atoms():
    counts, law = np.repeat([0, 1, 2], [30, 50, 20]), laws.Binomial(2, 0.5)
    cvm = 100 * 0.05**2 * (0.25 + 0.5)
    assert_allclose(statistics(counts, law), [0.05, cvm / (0.25 * 0.75), cvm, 2])
    test = fitting.chi_square_test(laws.Binomial.fit(counts, fixed={"size": 2}), replicates=0)
    assert test.df == 1 and test.table["observed"].tolist() == [30, 50, 20]


def test_a_far_outlier_keeps_the_statistic_finite():
    wanted = -2 - (np.log(-np.expm1(-1)) - 900 + 3 * -1) / 2
    assert fitting.ad_test([1, 900], laws.Exponential(1)).statistic == pytest.approx(wanted)


def test_the_bootstrap_gives_lilliefors_p_value():
    from statsmodels.stats.diagnostic import lilliefors

    found = laws.Exponential.fit(SAMPLE[:15])
    test, (statistic, p_value) = (
        fitting.ks_test(found, replicates=300, rng=1),
        lilliefors(SAMPLE[:15], "exp"),
    )
    assert test.statistic == pytest.approx(statistic)
    assert test.p_value == pytest.approx(p_value, abs=0.06)
    assert fitting.ks_test(found, replicates=0).p_value > test.p_value


@pytest.mark.parametrize("kind", KINDS)
def test_the_true_law_passes_and_a_wrong_one_fails(kind):
    right, wrong = (
        fitting.goodness_of_fit(KINDS[kind], law, replicates=19, rng=1)["p_value"]
        for law in (LAW, laws.Gamma(2, 2.5))
    )
    assert (right > 0.05).all() and (wrong <= 0.05).all()


def test_simulated_limits_are_those_of_the_data():
    drawn = laws.Gamma.fit(KINDS["several limits"])._simulate(np.random.default_rng(1))
    assert {2.0, 3.0} <= set(drawn.values[drawn.upper == np.inf]) <= {2.0, 3.0, 6.0}


def test_a_failed_candidate_is_a_row_with_its_reason():
    def broken(data):
        raise RuntimeError("no licence")

    table = fitting.rank_models(SAMPLE, [laws.Beta, laws.Pareto, broken, laws.Gamma])
    assert table["status"].to_dict() == {
        "Gamma": "ok",
        "Pareto": "boundary",
        "Beta": "failed",
        "broken": "failed",
    }
    assert list(table.index[:2]) == ["Gamma", "Pareto"] and table["delta"].iloc[0] == 0
    assert "support of Beta" in table.loc["Beta", "reason"]
    assert "no licence" in table.loc["broken", "reason"]


def test_ranking_finished_fits_with_p_values():
    candidates = {"shape 2": laws.Gamma.fit(SAMPLE, fixed={"shape": 2}), "free": laws.Gamma}
    table = fitting.rank_models(SAMPLE, candidates, replicates=9, rng=1, levels=0.9)
    assert table["parameters"].to_dict() == {"shape 2": 1, "free": 2}
    assert table["ad_p"].between(0.1, 1).all()
    assert table.loc["shape 2", "var_0.9"] == pytest.approx(
        stats.gamma.ppf(0.9, 2) * SAMPLE.mean() / 2
    )


def test_an_infinite_mean_is_warned_of():
    with pytest.warns(UserWarning, match="infinite mean.*Pareto"):
        table = fitting.rank_models(laws.Pareto(0.6, 1).rvs(200, rng=1))
    assert table.loc["Pareto", "tvar_0.99"] == np.inf


@pytest.mark.parametrize("kind", KINDS)
def test_plots_draw_the_data_and_each_law(kind):
    for plot in (plots.density, plots.ecdf, plots.pp, plots.qq):
        ax = plot(laws.Gamma.fit(KINDS[kind]), {"true": LAW})
        assert {"Gamma", "true"} <= {line.get_label() for line in ax.lines}


def test_the_qq_plot_shows_the_probability_points():
    losses = datasets.danishuni()["Loss"]
    points = fitting.probability_points(losses, LAW)[["model_quantile", "x"]]
    assert_allclose(plots.qq(losses, LAW, log=True).lines[0].get_xydata(), points)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fitting.ks_test(SAMPLE), "law must be a distribution"),
        (lambda: fitting.ks_test(laws.Gamma.fit(SAMPLE), LAW), "left out"),
        (lambda: fitting.ks_test(Losses([1, 2], [3, 2]), LAW), "overlap"),
        (lambda: fitting.ks_test(SAMPLE, LAW, replicates=-1), "replicates"),
        (lambda: fitting.chi_square_test(SAMPLE, LAW, bins=[2, 1]), "increasing"),
        (lambda: fitting.chi_square_test(KINDS["limited"], LAW, bins=[1, 4]), "within one bin"),
        (lambda: fitting.rank_models([1, 1]), "constant"),
        (lambda: fitting.rank_models([1, np.nan]), "finite"),
        (lambda: fitting.rank_models(SAMPLE, []), "empty"),
        (lambda: fitting.rank_models(SAMPLE, ["gamma"]), "candidates must be"),
        (lambda: fitting.rank_models([1, 2, 4], [laws.Poisson, laws.Gamma]), "all counts"),
        (lambda: fitting.sample_quantile(SAMPLE, 0.5, type=10), "type"),
        (lambda: fitting.describe([]), "empty"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
