"""Credibility on long frames. Figures for Hachemeister's data are those of actuar 3.3-2."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from pyactuar import datasets
from pyactuar.credibility import buhlmann_straub, hachemeister, hierarchical, linear_bayes
from pyactuar.distributions import Beta, Gamma, Normal

LONG = pd.wide_to_long(datasets.hachemeister(), ["ratio", "weight"], "state", "time", sep=".")
LONG = LONG.reset_index().astype({"ratio": float, "weight": float})
COLUMNS = ("state", "ratio", "weight")
NOISE = pd.DataFrame(
    {"u": [1, 1, 2, 2] * 2, "s": [1, 2, 3, 4] * 2, "x": [1, 9, 2, 8, 9, 2, 8, 4]}
).assign(w=[1, 2, 3, 4, 2, 2, 1, 5])


def test_buhlmann_straub():
    fit = buhlmann_straub(LONG.sample(frac=1, random_state=1), *COLUMNS)
    expected = [2055.165350, 1523.706278, 1793.443604, 1442.966549, 1603.285404]
    assert_allclose(fit.predict().loc[1:5], expected, rtol=1e-9)
    assert fit.between_variance["state"] == pytest.approx(89638.7262327551)
    table = fit.summary()
    assert table["weight"] @ table["premium"] == pytest.approx(LONG["weight"] @ LONG["ratio"])
    assert "Collective premium: 1683.71" in repr(fit)


def test_labels_may_repeat_under_different_parents():
    data = LONG.assign(unit=LONG["state"].map(dict(zip(range(1, 6), "ABABC", strict=True))))
    fit = hierarchical(data, ["unit", "state"], "ratio", "weight")
    assert_allclose(fit.between_variance, [69715.7882984255, 8924.53381759831])
    renumbered = data.assign(state=(data["state"] + 1) // 2, unit=data["unit"].astype("category"))
    again = hierarchical(renumbered, ["unit", "state"], "ratio", "weight")
    assert_allclose(again.predict(), fit.predict())
    assert list(again.predict("unit").index) == list("ABC")


@pytest.mark.parametrize("method", ["buhlmann_gisler", "ohlsson", "iterative"])
@pytest.mark.parametrize("levels", [["s"], ["u", "s"]])
def test_a_negative_variance_gives_no_credibility(method, levels):
    fit = hierarchical(NOISE, levels, "x", "w", method=method)
    assert_allclose(fit.predict(), 5.35)
    assert (fit.between_variance <= 0).all() and "no more than chance" in fit.notes[-1]


def test_zero_weights_and_missing_periods_are_left_out_and_reported():
    gaps = (LONG["state"] == 2) | (LONG["time"] == 3)
    expected = buhlmann_straub(LONG[~gaps], *COLUMNS)
    weightless = LONG.assign(weight=LONG["weight"].mask(gaps, 0))
    missing = LONG.assign(**LONG[["ratio", "weight"]].mask(gaps).astype("Float64"))
    for data, words in [(weightless, "16 period(s) of zero"), (missing, "16 missing")]:
        fit = buhlmann_straub(data, *COLUMNS)
        assert_allclose(fit.predict().drop(2), expected.predict())
        assert fit.predict()[2] == pytest.approx(expected.collective)
        assert words in fit.notes[0] and "no experience" in fit.notes[1]


def test_contracts_that_never_vary_get_full_credibility():
    data = pd.DataFrame({"id": [1, 1, 2, 2], "x": [3, 3, 8, 8]})
    for method in ("ohlsson", "iterative"):
        assert buhlmann_straub(data, "id", "x", method=method).predict().tolist() == [3, 8]
    assert buhlmann_straub(data.assign(x=0), "id", "x").predict().tolist() == [0, 0]


@pytest.mark.parametrize(
    ("barycentric", "expected"),
    [
        (False, [2436.752212, 1650.532919, 2073.296097, 1507.070108, 1759.403037]),
        (True, [2456.519163, 1651.005246, 2071.252396, 1596.987076, 1697.871206]),
    ],
)
@pytest.mark.parametrize(("origin", "unit"), [(0, 1), (2e6, 1e9)])
def test_regression_whatever_the_origin_and_unit(barycentric, expected, origin, unit):
    data = LONG.assign(time=LONG["time"] + origin, ratio=LONG["ratio"] * unit)
    fit = hachemeister(data, *COLUMNS, regressors="time", barycentric=barycentric)
    assert_allclose(fit.predict({"time": origin + 13}) / unit, expected, rtol=2e-8)
    assert fit.converged and fit.predict(pd.DataFrame({"time": [13, 14]})).shape == (5, 2)
    assert fit.summary({"time": 13}).shape == (5, 5) and "Collective" in repr(fit)


def test_a_new_contract_gets_the_best_linear_prediction():
    newcomer = pd.DataFrame({"state": [6], "time": 12, "ratio": 3000, "weight": 900})
    fit = hachemeister(pd.concat([LONG, newcomer]), *COLUMNS, regressors="time")
    x, between = np.array([1, 12]), fit.between_variance.to_numpy()
    gain = between @ x / (x @ between @ x + fit.within_variance / 900)
    assert_allclose(fit.coefficients.loc[6], fit.collective + gain * (3000 - x @ fit.collective))
    assert fit.individual.loc[6].isna().all() and "too few periods" in fit.notes[0]


def test_exact_lines_are_kept():
    data = pd.DataFrame({"id": [1] * 3 + [2] * 3, "t": [1, 2, 3] * 2, "x": [1, 2, 3, 5, 3, 1]})
    assert_allclose(hachemeister(data, "id", "x", regressors="t").predict({"t": 4}), [4, -1])


def test_bayes_with_exposures():
    data = pd.DataFrame({"id": list("aab"), "frequency": [0.5, 1, 0], "years": [4, 2, 3]})
    fit = linear_bayes(data, "id", "frequency", "years", likelihood="poisson", prior=Gamma(3, 3))
    assert fit.predict().to_dict() == pytest.approx({"a": 7 / 9, "b": 3 / 6})
    assert fit.posterior == Gamma(np.array([7, 3]), np.array([9, 6]))


def test_bayes_posteriors():
    normal = linear_bayes([5, 3], likelihood="normal", prior=Normal(2, 1), sd=2).posterior
    assert_allclose([normal.mean(), normal.var()], [[8 / 3], [2 / 3]])
    beta = linear_bayes([1, 4], likelihood="binomial", prior=Beta(2, 3), size=5).posterior
    assert_allclose([beta.shape1, beta.shape2], [[7], [8]])


def test_a_prior_without_a_mean_still_gives_a_premium():
    fit = linear_bayes([4, 6], likelihood="exponential", prior=Gamma(0.5, 2))
    assert fit.predict().item() == pytest.approx(12 / 1.5)
    assert fit.collective == np.inf and "no finite mean" in repr(fit)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: buhlmann_straub(LONG[LONG["state"] == 1], *COLUMNS), "single contract"),
        (lambda: buhlmann_straub(LONG[:0], *COLUMNS), "two contracts"),
        (lambda: buhlmann_straub(LONG[LONG["time"] == 1], *COLUMNS), "more than one period"),
        (lambda: buhlmann_straub(LONG.assign(weight=-1), *COLUMNS), "weight must be non-negative"),
        (lambda: buhlmann_straub(LONG.assign(ratio=np.inf), *COLUMNS), "ratio must be finite"),
        (lambda: buhlmann_straub(LONG.assign(ratio=np.nan), *COLUMNS), "missing where the ratio"),
        (lambda: buhlmann_straub(LONG.assign(ratio="1"), *COLUMNS), "holds text"),
        (lambda: buhlmann_straub(LONG.assign(state=None), *COLUMNS), "a label, not missing"),
        (lambda: buhlmann_straub(LONG, "State", "ratio"), "contract must name"),
        (lambda: buhlmann_straub(LONG.to_numpy(), *COLUMNS), "pandas frame"),
        (lambda: buhlmann_straub(LONG, *COLUMNS, method="mle"), "method must be one of"),
        (lambda: buhlmann_straub(LONG, *COLUMNS).predict("unit"), "level must be one of"),
        (lambda: hachemeister(LONG.assign(time=1), *COLUMNS, regressors="time"), "must vary"),
        (lambda: hachemeister(LONG, *COLUMNS, regressors="time", method="ohlsson"), "iterative"),
        (lambda: hachemeister(LONG, *COLUMNS, regressors="time").predict(13), "at must be"),
        (lambda: linear_bayes([1], likelihood="poisson", prior=Beta(1, 1)), "must be a Gamma"),
        (lambda: linear_bayes([2], likelihood="bernoulli", prior=Beta(1, 1)), r"in \[0, 1\]"),
        (lambda: linear_bayes([2], likelihood="gamma", prior=Gamma(3, 1)), "parameter shape"),
        (lambda: linear_bayes(LONG, likelihood="poisson", prior=Gamma(3, 1)), "name columns"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
