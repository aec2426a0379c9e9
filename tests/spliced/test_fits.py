"""The global fit, fits at given thresholds, the comparison and the study."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import optimize

from pyactuar import datasets, fitting, spliced
from pyactuar.distributions import Exponential, Gamma, Lognormal, Pareto, Pareto1
from pyactuar.extremes import GPD
from pyactuar.fitting import Losses
from pyactuar.spliced import GammaGPD, LognormalGPD, LognormalPareto, WeibullGPD

LAWS = [
    LognormalPareto(1.5, 2, 0.5),
    LognormalGPD(3, 2, 1, 0.5),
    GammaGPD(5, 2, 3, 1),
    WeibullGPD(3, 4, 0.5, 2),
    spliced.WeibullPareto(1.3, 1, 14),
    spliced.GammaPareto(2, 2, 2),
    spliced.ExponentialGPD(2, 0.5, 1),
    spliced.ExponentialPareto(1, 2.5),
    spliced.CoorayAnanda(2, 3),
    spliced.Ciumara(2, 3),
]
ALAE = datasets.lossalae()["ALAE"].to_numpy() / 1000


@pytest.mark.parametrize("law", LAWS, ids=repr)
@pytest.mark.parametrize("size", [15, 100, 3000])
def test_never_below_the_truth_in_any_unit(law, size):
    for digits in (17, 2):
        losses = np.array([float(f"{x:.{digits}g}") for x in law.rvs(size, rng=size + digits)])
        fit = law.fit(losses)
        assert fit.converged
        assert fit.loglik >= law.logpdf(losses).sum()
        assert fit.loglik == pytest.approx(fit.distribution.logpdf(losses).sum(), rel=1e-12)
        rescaled = law.fit(losses * 1e7)
        assert rescaled.loglik + size * np.log(1e7) == pytest.approx(fit.loglik, abs=1e-4)
        assert rescaled.limit == fit.limit


@pytest.mark.parametrize("law", LAWS[:4], ids=repr)
def test_no_other_search_does_better(law):
    losses = law.rvs(80, rng=5) * np.resize([1, 1, 8], 80)
    best = law.fit(losses).loglik
    assert law.fit(losses, search="split-index").loglik == pytest.approx(best, abs=1e-5)
    assert law.fit(losses, search="nelder-mead", start=law.params).loglik <= best + 1e-5


def test_every_route_is_global_and_repeats():
    trap = {"beta": 0.3, "gamma": 14.8, "delta": 1.1, "theta": 0.55}
    fits = [GammaGPD.fit(ALAE), fitting.fit(GammaGPD, ALAE[::-1]), GammaGPD.fit(ALAE, start=trap)]
    assert fits[0].params == fits[1].params == fits[2].params
    assert fits[0].loglik == pytest.approx(-5047.1691186, abs=1e-5)


def test_a_threshold_that_the_data_leave_open_has_no_standard_error():
    fits = (LognormalGPD.fit(LognormalGPD(2, 2, 1, 0.5).rvs(100, rng=seed)) for seed in range(20))
    fit = next(fit for fit in fits if "profile" in fit.message)
    assert fit.converged and not fit.boundary and np.isnan(fit.covariance).all()
    low, high = fit.confint("theta", method="profile")
    assert high > 2 * low


def test_the_score_vanishes_and_gives_the_standard_errors():
    losses = LAWS[3].rvs(200_000, rng=1)
    fit = WeibullGPD.fit(losses)
    errors = np.array(list(fit.std_errors.values()))
    assert abs(fit.distribution.score(losses).sum(axis=0) * errors).max() < 0.01
    expected = np.diag(np.linalg.inv(fit.distribution.information())) / losses.size
    np.testing.assert_allclose(errors, np.sqrt(expected), rtol=0.05)


def test_limits_are_named_and_are_the_laws_that_they_claim():
    body, tail = LognormalPareto.fit(ALAE), LognormalGPD.fit(ALAE)
    assert (body.limit, tail.limit) == ("body", "tail")
    assert body.distribution.tvar(0.995) == pytest.approx(
        Lognormal.fit(ALAE).distribution.tvar(0.995)
    )
    assert tail.params["theta"] == ALAE.min()
    assert tail.boundary and np.isnan(tail.covariance).all() and "Boundary" in repr(tail)
    light = WeibullGPD.fit(Gamma(3).ppf(np.arange(0.5, 200) / 200))
    assert light.limit == "exponential" and light.params["alpha"] > 1e8


@pytest.mark.parametrize("family", [LognormalGPD, GammaGPD, WeibullGPD])
def test_the_unbounded_corner_is_never_returned(family):
    losses = np.maximum(Pareto1(1.2, 1).rvs(200, rng=2), 1.6)
    fit = family.fit(losses)
    assert fit.limit == "corner"
    assert fit.loglik == pytest.approx(Pareto1.fit(losses).loglik, abs=1e-2)


def test_weights_count_as_repeats():
    losses = np.ceil(LAWS[1].rvs(500, rng=3) * 20) / 20
    values, counts = np.unique(losses, return_counts=True)
    repeated = LognormalGPD.fit(losses)
    assert LognormalGPD.fit(values, weights=counts).params == pytest.approx(repeated.params)
    shares = LognormalGPD.fit(values, weights=counts * 1e-6)
    assert shares.params == pytest.approx(repeated.params, rel=1e-3)
    np.testing.assert_allclose(shares.covariance * 1e-6, repeated.covariance, rtol=0.01)


def incomplete(x, kind):
    if kind == "grouped":
        edges = np.r_[0, np.quantile(x, np.linspace(0.05, 0.99, 15)), np.inf]
        return Losses.grouped(edges, np.histogram(x, edges)[0])
    if kind == "intervals":
        return Losses.interval_censored(x[:500] * 0.99, x[:500] * 1.01)
    deductibles = np.quantile(x, 0.1) * (1 if kind == "one layer" else np.linspace(0, 2, x.size))
    limits = deductibles + np.quantile(x, 0.98)
    seen = x > deductibles
    below = deductibles if kind == "one layer" else deductibles[seen]
    values, capped = np.minimum(x, limits)[seen], (x > limits)[seen]
    return Losses.right_censored(values, capped, truncated_below=below)


@pytest.mark.parametrize("kind", ["one layer", "many layers", "grouped", "intervals"])
@pytest.mark.parametrize("law", [LAWS[0], LAWS[3]], ids=repr)
def test_incomplete_losses(law, kind):
    losses = incomplete(law.rvs(3000, rng=4), kind)
    fit = law.fit(losses)
    assert 0 <= fit.loglik - losses.loglik(law) < 8
    assert law.fit(losses, search="nelder-mead", start=fit.params).loglik <= fit.loglik + 1e-5


@pytest.mark.parametrize("fixed", [{"theta": 3.0}, {"lambda_": 0.0}, {"alpha": 2.0, "tau": 1.0}])
def test_fixed_parameters(fixed):
    fit = WeibullGPD.fit(ALAE, fixed=fixed)
    assert fit.params.items() >= fixed.items()
    start = {name: fit.params[name] for name in fit.estimated}
    local = WeibullGPD.fit(ALAE, fixed=fixed, start=start, search="nelder-mead")
    assert fit.loglik == pytest.approx(local.loglik, abs=1e-5)
    assert fit.std_errors == pytest.approx(local.std_errors, rel=0.05)


def test_a_fixed_shift_is_the_pareto_family():
    held = WeibullGPD.fit(ALAE, fixed={"lambda_": 0})
    assert held.aic == pytest.approx(spliced.WeibullPareto.fit(ALAE).aic, abs=1e-5)


def test_intervals():
    losses = LAWS[0].rvs(400, rng=1)
    fit = LognormalPareto.fit(losses)
    for end in fit.confint("theta", method="profile"):
        fall = fit.loglik - LognormalPareto.fit(losses, fixed={"theta": end}).loglik
        assert fall == pytest.approx(1.920729, abs=1e-3)
    assert fit.bootstrap(10, rng=1)["alpha"].std() == pytest.approx(
        fit.std_errors["alpha"], rel=0.6
    )


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ([1, 2, 3, 4, 4], {}, "at least 5 distinct values"),
        ([0, 1, 2, 3, 4, 5], {}, "data must be"),
        ([-1, 1, 2, 3, 4, 5], {}, "data must be"),
        ([1, 2, 3, 4, 5, np.nan], {}, "data must be finite"),
        (ALAE, {"search": "random"}, "search must be one of"),
        (ALAE, {"fixed": {"theta": 1, "lambda_": -2}}, "no WeibullGPD distribution"),
        (np.arange(1.0, 6000), {"search": "split-index"}, "at most 5000 distinct"),
    ],
)
def test_bad_input(data, options, message):
    with pytest.raises(ValueError, match=message):
        WeibullGPD.fit(data, **options)


def test_given_breaks_have_closed_forms_for_simple_pieces():
    losses = datasets.danishuni()["Loss"].to_numpy()
    large = losses[losses > 5]
    fit = spliced.fit_splice(losses, [Exponential(0.5), Pareto1], [5])
    share, shape = 1 - large.size / losses.size, 1 / np.log(large / 5).mean()
    assert fit.params == pytest.approx({"shape_2": shape, "weight_1": share}, rel=1e-6)
    assert fit.std_errors["weight_1"] == pytest.approx(np.sqrt(share * (1 - share) / losses.size))
    low, high = fit.confint("shape_2", method="profile")
    assert high - low == pytest.approx(2 * 1.96 * shape / np.sqrt(large.size), rel=0.01)


def test_given_breaks_allow_for_a_deductible():
    law = spliced.with_gpd_tail(Lognormal(0, 1), 4, 3, 0.4, tail_probability=0.2)
    losses = incomplete(law.rvs(4000, rng=1), "many layers")
    fit = spliced.fit_splice(losses, [Lognormal, GPD], [4])
    errors = np.subtract(list(fit.params.values()), [0, 1, 3, 0.4, 0.8])
    assert (abs(errors) < 3 * np.array(list(fit.std_errors.values()))).all()
    assert fit.loglik >= losses.loglik(law)


def test_the_lower_rate_maximises_its_likelihood():
    losses = Pareto(2, 5).rvs(300, rng=1)
    fit = spliced.fit_three_piece(losses, Pareto(2, 5), [1, 6], tail="exponential")
    best = optimize.minimize_scalar(
        lambda rate: -spliced.BoundedExponential(rate, 1).logpdf(losses[losses <= 1]).sum()
    )
    expected = {"lower_rate": best.x, "tail_scale": losses[losses > 6].mean() - 6}
    assert fit.params == pytest.approx(expected, rel=1e-5)
    assert fit.bootstrap(3, rng=1).shape == (3, 2)


def test_thresholds_must_leave_losses_in_each_piece():
    with pytest.raises(ValueError, match="none is in"):
        spliced.fit_splice(ALAE, [Lognormal, GPD], [1000])
    with pytest.raises(ValueError, match="0 above the second"):
        spliced.fit_three_piece(ALAE, Pareto, [1, 1000])
    with pytest.raises(ValueError, match="either thresholds or levels"):
        spliced.fit_three_piece(ALAE, Pareto)


def test_comparison_warns_of_infinite_means():
    with pytest.warns(UserWarning, match="infinite TVaR.*Pareto1"):
        found = spliced.compare_severities(ALAE)
    assert found.ranking.index[:3].tolist() == ["WeibullGPD", "GammaGPD", "LognormalGPD"]
    assert found.best.aic == pytest.approx(10102.21957, abs=1e-3)
    assert found.tvar.loc["Pareto1", 0.8] == np.inf
    assert found.estimates.loc[("WeibullGPD", "tau"), "estimate"] == pytest.approx(1.0375, abs=1e-3)
    assert "Pareto1: " in repr(found) and "mean is infinite" in repr(found)


def test_comparison_of_censored_losses_has_no_empirical_row():
    found = spliced.compare_severities(incomplete(ALAE, "one layer"), [Lognormal, WeibullGPD])
    assert found.statistics is None
    assert set(found.tvar.index) == {"Lognormal", "WeibullGPD"}


def test_a_study_does_not_depend_on_the_workers():
    done = []
    alone = spliced.study_estimator(LAWS[0], [60], 12, rng=1, progress=lambda *at: done.append(at))
    with ThreadPoolExecutor(2) as pool:
        shared = spliced.study_estimator(LAWS[0], [60], 12, rng=1, workers=pool)
    assert alone.estimates.equals(shared.estimates)
    assert done[-1] == (12, 12)
    assert "boundary_share" in repr(alone)
