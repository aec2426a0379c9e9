"""Expected values are from evd 2.3-6.1."""

import numpy as np
import pandas as pd
import pytest

from pyactuar import datasets
from pyactuar.compat import UnsupportedArgumentError, evd, stats

LEVEL, DANISH = datasets.portpirie().level, datasets.danishuni().Loss


def test_fpot_has_r_fields():
    fit = evd.fpot(DANISH, 10, npp=197, mper=10, cmax=True, r=3)
    assert (fit.nhigh, fit.nat, fit.fixed, fit.corr) == (94, 109, None, None)
    assert list(fit.estimate.index) == ["rlevel", "shape"]
    assert fit.estimate["rlevel"] == pytest.approx(
        evd.qgpd(1 - 11 / 940, 10, fit.scale, fit.param["shape"])
    )


def test_fixed_parameters_follow_the_estimates():
    fit = evd.fgev(LEVEL, shape=0, nsloc=np.arange(1, 66) / 65, scale=0.2)
    assert list(fit.param.index) == ["loc", "loctrend", "shape", "scale"]
    np.testing.assert_allclose(fit.param, [3.882667, -0.021609, 0, 0.2], atol=2e-5)


def test_endpoints_as_parameters():
    assert evd.fpot(LEVEL, 4, mper=np.inf).estimate["rlevel"] == pytest.approx(4.93269, rel=1e-4)
    with pytest.raises(ValueError, match="has none on that side"):
        evd.fgev(LEVEL, prob=1)


def test_missing_values_follow_r():
    assert evd.fgev([np.nan, *LEVEL]).n == 65
    assert evd.fpot([None, *LEVEL], 4).pat == 26 / 66
    assert np.isnan(evd.pextreme([np.nan, 1], distn="norm", mlen=3)).tolist() == [True, False]


def test_no_regular_maximum_is_reported():
    with pytest.warns(RuntimeWarning, match="no regular maximum"):
        fit = evd.fpot([1, 2, 3, 4, 5], 0)
    assert fit.convergence != "successful" and fit.std_err.isna().all()


def test_profile_trace_and_intervals():
    trace = evd.profile(evd.fgev(LEVEL), "shape", conf=0.95, mesh=0.05, xmin=-0.12)
    assert (
        list(trace.shape.columns) == ["shape", "deviance", "loc", "scale"]
        and len(trace["shape"]) == 8
    )
    np.testing.assert_allclose(
        trace.shape.iloc[0], [-0.12, -8.115722, 3.883127, 0.205830], rtol=1e-4
    )
    np.testing.assert_allclose(evd.confint(trace).loc["shape"], [-0.12, 0.1704], atol=1e-4)


def test_a_very_skewed_profile_ends():
    fit = evd.fpot(datasets.attica_flood().loss, 3, npp=1, mper=10_000)
    trace = evd.profile(fit, "rlevel")
    assert len(trace["rlevel"]) < 300
    np.testing.assert_allclose(evd.confint(trace).loc["rlevel"], [182.312781, 707180.6], rtol=1e-6)


def test_order_fit_profiles_and_nests():
    fit = evd.fextreme(LEVEL, {"mean": 3, "sd": 1}, distn="norm", mlen=30)
    np.testing.assert_allclose(fit.estimate, [3.026, 0.466], atol=1e-3)
    low, high = evd.confint(evd.profile(fit, "sd", conf=0.5)).loc["sd"]
    at_end = evd.fextreme(LEVEL, {"mean": 3}, distn="norm", mlen=30, sd=high)
    assert low < 0.466 and evd.anova(fit, at_end).loc["M2", "Pr(>chisq)"] == pytest.approx(
        0.05, rel=1e-4
    )


def test_parent_may_be_any_function():
    assert evd.pextreme(0.5, lambda q, power: q**power, power=2, mlen=3) == pytest.approx(0.5**6)
    np.testing.assert_allclose(
        evd.qextreme(0.25, stats.qexp, rate=[1, 2], mlen=2), np.log(2) / [1, 2]
    )


def test_clusters_keep_names():
    series = pd.Series([1, 5, 2, 6, 1, 1, 7], list("abcdefg"))
    assert evd.clusters(series, 4, 2)["cluster1"].to_dict() == {"b": 5, "c": 2, "d": 6}
    assert evd.clusters(series.to_numpy(), 4, 2, cmax=True).to_dict() == {"4": 6, "7": 7}
    assert evd.clusters(series, 9) == {} and np.isnan(evd.exi(series, 9))


@pytest.mark.parametrize(
    "call",
    [
        lambda: evd.fgev(LEVEL, hessian=True),
        lambda: evd.fpot(LEVEL, 4, control={"fnscale": -1}),
    ],
)
def test_unsupported_arguments_raise(call):
    with pytest.raises(UnsupportedArgumentError):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: evd.pgev(1, 0, -1), "scale must be positive"),
        (lambda: evd.fpot(LEVEL, 9), "no exceedances"),
        (lambda: evd.fpot(LEVEL, 4, npp=1, mper=1), "mper must be above 2.5"),
        (lambda: evd.fpot(LEVEL, 4, "pp", mper=10), "mper cannot be given"),
        (lambda: evd.fgev(LEVEL, nsloc=[1, 2]), "a row for each"),
        (lambda: evd.fgev(LEVEL, {"location": 3}), "a name in start"),
        (lambda: evd.anova(evd.fgumbel(LEVEL), evd.fgev(LEVEL)), "not nested"),
        (lambda: evd.confint(evd.fgev(LEVEL, std_err=False)), "needs standard errors"),
        (lambda: evd.pextreme(1, distn="nowhere"), "give distnfun"),
        (lambda: evd.tcplot(LEVEL, [4, 5]), "below the largest value"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_control_that_is_switched_off_is_accepted():
    off, start = {"control": {"trace": 0, "parscale": np.ones(3)}}, {"mean": 4, "sd": 1}
    assert evd.fgev(LEVEL, **off).deviance == evd.fgev(LEVEL).deviance
    plain = evd.forder(LEVEL, start, distn="norm")
    assert evd.forder(LEVEL, start, distn="norm", **off).deviance == plain.deviance
