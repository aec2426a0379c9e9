import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from pyactuar import datasets, extremes
from pyactuar.aggregate import Compound
from pyactuar.distributions import Poisson
from pyactuar.extremes import GEV, GPD, fit_gev, fit_gpd, fit_point_process, fit_r_largest
from pyactuar.extremes._likelihood import Likelihood
from pyactuar.fitting import Losses, ad_test

ATTICA, DANISH, PIRIE = datasets.attica_flood().loss, datasets.danishuni(), datasets.portpirie()
METHODS = ["mle", "moments", "pwmu", "pwmb", "pickands", "medians", "mdpd"]
TAIL = fit_gpd(ATTICA, 3, years=3)


@pytest.mark.parametrize("shape", [0.0, 1e-12, -1e-3, 0.3, -0.2])
@pytest.mark.parametrize("varying", [False, True])
@np.errstate(all="ignore")  # as in every search
def test_derivatives_match_differences(shape, varying):
    x, t = np.linspace(0.1, 4, 9), {"t": np.linspace(-1, 1, 9)}
    covariates = dict.fromkeys(("loc", "scale", "shape"), t) if varying else {}
    likelihood = Likelihood(x, covariates=covariates)
    theta = np.array([1.0, 0.1, 0.2, 0.05, shape, 0.0])[:: 1 if varying else 2]
    here = likelihood.derivatives(theta)
    for index, step in enumerate(1e-5 * np.eye(theta.size)):
        up, down = likelihood.derivatives(theta + step), likelihood.derivatives(theta - step)
        assert (up.value - down.value) / 2e-5 == pytest.approx(here.gradient[index], abs=1e-6)
        np.testing.assert_allclose(
            (up.gradient - down.gradient) / 2e-5, here.hessian[index], atol=1e-5
        )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_gpd_does_not_depend_on_the_unit(method, unit):
    plain, scaled = fit_gpd(ATTICA, 3, method), fit_gpd(ATTICA * unit, 3 * unit, method)
    assert scaled.params["shape"] == pytest.approx(plain.params["shape"], rel=1e-8)
    assert scaled.params["scale"] == pytest.approx(plain.params["scale"] * unit, rel=1e-8)


@pytest.mark.parametrize(("unit", "shift"), [(1e-6, 0), (1e9, 0), (1, 1e6)])
def test_gev_and_its_intervals_follow_the_unit(unit, shift):
    plain, moved = (
        fit_gev(x).return_level_table(100) for x in (PIRIE.level, PIRIE.level * unit + shift)
    )
    np.testing.assert_allclose((moved - [shift, 0, shift, shift]) / unit, plain, rtol=1e-6)


@given(st.integers(0, 10**6), st.integers(25, 200), st.floats(-0.4, 2))
def test_gev_is_at_least_as_likely_as_a_search_from_the_truth(seed, size, shape):
    x = GEV(5, 2, shape).rvs(size, seed)
    start = [-round(shape, 12), 5, 2]  # SciPy's density is wrong at a subnormal shape
    rival = optimize.minimize(stats.genextreme.nnlf, start, (x,), method="Nelder-Mead")
    if rival.success and rival.x[0] < 0.9:
        assert fit_gev(x).loglik >= -rival.fun - 1e-8


@pytest.mark.parametrize("family", [GEV, GPD])
@pytest.mark.parametrize("shape", [-0.7, 0, 2])
def test_long_samples_recover_the_shape(family, shape):
    fit = family.fit(family(0, 2, shape).rvs(30_000, 1), fixed={"loc": 0})
    assert fit.converged
    assert fit.params["shape"] == pytest.approx(shape, abs=0.05)


def test_even_excesses_have_no_regular_maximum():
    fit = fit_gpd([1, 2, 3, 4, 5], 0)
    assert fit.boundary and not fit.converged
    assert "no regular maximum" in fit.message and "NOT CONVERGED" in repr(fit)
    assert fit.params == pytest.approx({"loc": 0, "scale": 5, "shape": -1})
    assert np.isnan(fit.covariance).all()
    for method in ("wald", "profile"):
        with pytest.raises(ValueError, match="no standard error|converged"):
            fit.confint("shape", method=method)


def test_gev_edge_is_the_reversed_exponential_fit():
    x = 10 - np.linspace(0, 1, 12) ** 3
    fit, scale = fit_gev(x), np.mean(10 - x)
    assert fit.boundary
    assert fit.params == pytest.approx({"loc": 10 - scale, "scale": scale, "shape": -1})
    assert fit.loglik == pytest.approx(fit.distribution.logpdf(x).sum())


@pytest.mark.parametrize(
    ("fit", "reason"),
    [
        (lambda: fit_gpd(ATTICA, 3, "moments"), "shape below 0.25"),
        (lambda: fit_gpd(ATTICA, 3, "pwmu"), "shape below 0.5"),
        (lambda: fit_gpd(ATTICA, 3, "pickands"), "no formula"),
        (lambda: fit_gpd(ATTICA, 2, "medians"), "infeasible"),
        (lambda: fit_gpd(DANISH.Loss, 50), "too few"),
        (lambda: fit_gpd(GPD(0, 1, -0.7).rvs(500, 1), 0), "above -0.5"),
    ],
)
def test_no_standard_error_is_invented(fit, reason):
    assert reason in fit().message
    assert np.isnan(list(fit().std_errors.values())).all()


def test_exponential_tail_has_closed_forms():
    fit, excesses = fit_gpd(ATTICA, 3, fixed={"shape": 0}), ATTICA[ATTICA > 3] - 3
    assert fit.params["scale"] == pytest.approx(excesses.mean())
    assert fit.std_errors == pytest.approx({"scale": excesses.mean() / 37**0.5})
    ends = np.array(fit.confint("scale", method="profile"))
    falls = fit.loglik - stats.expon.logpdf(excesses.to_numpy()[:, None], scale=ends).sum(axis=0)
    np.testing.assert_allclose(2 * falls, stats.chi2.ppf(0.95, 1))
    levels = fit.quantile_table(0.99)[["lower", "upper"]].to_numpy()[0]
    np.testing.assert_allclose(levels, 3 + ends * np.log(100 * 37 / 145))


def test_profile_traces_peak_at_the_estimate_and_pass_the_cut_off():
    for trace in (
        TAIL.profile("shape"),
        TAIL.quantile_profile(0.999),
        fit_gev(PIRIE.level).profile("return_level", period=100),
    ):
        fall = trace["loglik"].max() - trace["loglik"].iloc[[0, -1]]
        np.testing.assert_allclose(2 * fall, stats.chi2.ppf(0.99, 1), rtol=1e-6)


def test_a_tiny_sample_gives_an_open_interval():
    table = fit_gev([3, 5, 4, 9, 30, 4.5, 7, 3.3]).return_level_table(1000).iloc[0]
    assert 9 < table["lower"] < table["estimate"] and table["upper"] == np.inf


def test_ground_up_law_agrees_with_the_fit_and_compounds():
    fit = fit_gpd(DANISH.Loss, 10, years=11)
    law = fit.ground_up()
    assert law.ppf(0.999) == pytest.approx(fit.quantile(0.999))
    assert law.tvar(0.999) == pytest.approx(fit.expected_shortfall(0.999))
    assert law.lev(80) - law.lev(5) == pytest.approx(fit.layer_premium(5, 80))
    assert Compound(Poisson(197), law).mean() == pytest.approx(fit.net_premiums()["spliced"])


def test_infinite_mean_leaves_a_finite_layer():
    fit = fit_gpd(np.append(ATTICA, 261.3), 3)
    assert fit.expected_shortfall(0.99) == fit.layer_premium(30) == np.inf
    assert 0 < fit.layer_premium(30, 80) < 50


def test_declustered_fit_counts_clusters_a_year():
    fit = fit_gpd(DANISH.Loss, 10, years=11, run=3)
    assert (fit.exceedances, fit.nobs) == (109, 94)  # evd::fpot(cmax = TRUE, r = 3)
    assert fit.return_period(10) == pytest.approx(11 / 94)


def test_point_process_is_the_poisson_gpd_model():
    process, tail = fit_point_process(DANISH.Loss, 10, 11), fit_gpd(DANISH.Loss, 10, years=11)
    assert process.params == pytest.approx(tail.annual_maximum().params)
    np.testing.assert_allclose(process.diagnostics()["model"], tail.diagnostics()["model"])


def test_seasonal_point_process_integrates_its_intensity():
    times = (DANISH.Date - np.datetime64("1980-01-01")).dt.days / 365.3
    wave = {"wave": lambda t: np.cos(2 * np.pi * t)}
    fit = fit_point_process(
        DANISH.Loss, 10, 11, times=times, covariates={"scale": wave, "shape": wave}
    )
    p, large = fit.params, DANISH.Loss > 10

    def law(t):
        c = wave["wave"](t)
        return GEV(
            p["loc"], p["scale"] * np.exp(p["scale_wave"] * c), p["shape"] + p["shape_wave"] * c
        )

    events = law(times[large].to_numpy())
    logs = events.logpdf(DANISH.Loss[large]) - events.logcdf(DANISH.Loss[large])
    assert fit.loglik == pytest.approx(
        logs.sum() + 11 * integrate.quad(lambda t: law(t).logcdf(10), 0, 1)[0]
    )


def test_moving_the_covariates_equals_refitting():
    def fit(years):
        return fit_gev(
            PIRIE.level, covariates=dict.fromkeys(("loc", "scale", "shape"), {"year": years})
        )

    moved, centred = fit(PIRIE.year).at(year=1950).at(year=1987), fit(PIRIE.year - 1987).at(year=0)
    assert moved.params == pytest.approx(centred.params, rel=1e-6)
    assert moved.std_errors == pytest.approx(centred.std_errors, rel=1e-5)
    np.testing.assert_allclose(
        moved.return_level_table(20), centred.return_level_table(20), rtol=1e-5
    )
    with pytest.raises(ValueError, match=r"fit.at\(year="):
        fit(PIRIE.year).return_level(100)


def test_one_largest_value_is_the_block_maximum():
    table = extremes.block_largest(DANISH.Loss, DANISH.Date, "quarter", r=3)
    assert fit_r_largest(table, r=1).params == pytest.approx(fit_gev(table[1]).params)


def test_family_fits_handle_every_kind_of_data():
    assert GPD.fit(ATTICA, threshold=3).params == TAIL.params
    assert GPD.fit(ATTICA).params["loc"] == ATTICA.min()
    doubled = GEV.fit(PIRIE.level * 1e6, weights=np.full(65, 2))
    assert doubled.params == pytest.approx(fit_gev(PIRIE.level * 1e6).params, rel=1e-5)
    large = ATTICA[ATTICA > 3]
    capped = GPD.fit(Losses.right_censored(large.clip(upper=20), large > 20), fixed={"loc": 3})
    rival = stats.genpareto.fit(
        stats.CensoredData.right_censored(large.clip(upper=20), large > 20), floc=3
    )
    assert capped.params["shape"] == pytest.approx(rival[0], abs=1e-3)


def test_fits_resample_and_pickle():
    copy = pickle.loads(pickle.dumps(TAIL))
    assert copy.bootstrap(60, rng=1)["shape"].std() == pytest.approx(0.32, rel=0.4)
    assert ad_test(fit_gev(PIRIE.level), replicates=40, rng=1).p_value > 0.2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit_gpd(ATTICA, 100), "too few exceedances: threshold 100 leaves 0"),
        (lambda: fit_gpd([1, 2, np.nan, 4], 0), "losses must be finite"),
        (lambda: fit_gpd([5, 5, 5, 5], 0), "must not be constant"),
        (lambda: fit_gpd(ATTICA, 3, "hill"), "method must be one of"),
        (lambda: fit_gpd(ATTICA, 3, tuning=0.2), "tuning needs"),
        (lambda: fit_gpd(ATTICA, 3, fixed={"shape": -1.5}), "shape must be above -1"),
        (lambda: fit_gpd(ATTICA, 3, fixed={"loc": 1}), "a key of fixed"),
        (lambda: fit_gpd(ATTICA, 3).return_level(100), "give fit_gpd years="),
        (lambda: TAIL.quantile(0.5), "where the fitted tail applies"),
        (lambda: TAIL.return_level(0.01), "mean time between exceedances"),
        (lambda: fit_gpd(ATTICA, 3, "pwmu").quantile_table(0.99), "needs a regular maximum"),
        (lambda: fit_gev([1, 2, 3]), "too few values"),
        (lambda: fit_gev([1, 1, 1, 1, 1, 2, 90]), "no regular maximum"),
        (lambda: fit_gev(PIRIE.level, covariates={"loc": np.ones(65)}), "constant nor collinear"),
        (lambda: fit_gev(PIRIE.level, covariates={"year": PIRIE.year}), "a key of covariates"),
        (lambda: fit_r_largest([1, 2, 3]), "a row for each block"),
        (
            lambda: fit_point_process(ATTICA, 3, 3, covariates={"loc": {"t": abs}}),
            "times must be given",
        ),
        (lambda: extremes.likelihood_ratio_test(TAIL, fit_gpd(ATTICA, 2)), "the same values"),
        (lambda: extremes.likelihood_ratio_test(TAIL, TAIL), "special case"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_wald_interval_is_withheld_for_a_level_far_beyond_the_data():
    fit = fit_gpd(GPD(0, 1, 0.3).rvs(50, rng=1), 0)
    with pytest.warns(UserWarning, match="under 85%"):
        table = fit.quantile_table([0.9, 0.995], method="wald")
    assert table["lower"].notna().tolist() == [True, False]
    assert table["std_error"].notna().all()
    assert fit.quantile_table(0.995).notna().all(axis=None)


def test_moments_give_no_errors_when_weighted_moments_show_a_heavy_tail():
    fits = [fit_gpd(GPD(0, 1, 0.6).rvs(50, rng=seed), 0, "moments") for seed in range(200)]
    misled = [abs(fit.params["shape"] - 0.6) > 1.96 * fit.std_errors["shape"] for fit in fits]
    assert np.mean(misled) < 0.15
    assert any("weighted moments put it" in fit.message for fit in fits)


def test_a_small_sample_s_bootstrap_allows_for_bias_or_is_refused():
    excesses = GPD(0, 1, 0.3).rvs(40, rng=1)
    fit, options = fit_gpd(excesses, 0), {"replicates": 199, "rng": 1}
    plain = fit.bootstrap(**options)["shape"].quantile(0.1)
    assert fit.confint("shape", 0.8, "bootstrap", **options)[0] > plain + 0.02
    with pytest.raises(ValueError, match="rule out a shape of 0.25"):
        fit_gpd(excesses, 0, "moments").confint("shape", method="bootstrap")
