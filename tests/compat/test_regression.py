"""Formulas, lm, glm and glm_nb. Expected values are R's, with its iterations run to the end."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import pyactuar
from pyactuar.compat import MASS, UnsupportedArgumentError, stats

BOOK = pd.DataFrame(
    {
        "area": ["north", "East", "south"] * 4,
        "band": pd.Categorical([1, 1, 2, 2, 3, 3] * 2, ordered=True),
        "age": [23, 31, 45, 52, 28, 61, 37, 44, 58, 26, 49, 35],
        "years": [10, 22, 15, 30, 12, 18, 25, 9, 14, 20, 16, 11],
        "n": [9, 2, 4, 3, 12, 1, 14, 0, 2, 5, 1, 9],
        "size": [1200, 860, 2300, 450, 3100, 980, 1500, 720, 640, 5200, 810, 1900],
    }
)
NEW = {"area": "south", "age": [40], "years": 2}


def frequency(**options):
    return stats.glm("n ~ area + age + offset(log(years))", stats.poisson, BOOK, **options)


def test_a_frequency_model():
    fit = frequency()
    table = stats.summary(fit).coefficients
    assert list(table.index) == ["(Intercept)", "areanorth", "areasouth", "age"]
    expected = [0.9871204163860, 0.3941291577542, 2.504560743516, 0.0122603550694]
    assert_allclose(table.loc["areasouth"], expected, rtol=1e-6)
    found = [stats.deviance(fit), stats.AIC(fit), fit["null.deviance"]]
    assert_allclose(found, [27.3704016403, 71.2687469264, 57.7634075282], rtol=1e-10)
    assert_allclose(stats.predict(fit, NEW, type="response"), 0.940200486705, rtol=1e-10)
    p_values = stats.anova(fit, test="Chisq")["Pr(>Chi)"]
    assert_allclose(p_values, [np.nan, 0.443214025104, 8.16892183108e-08], rtol=1e-8)


def test_a_severity_model_with_an_ordered_factor_and_weights():
    fit = stats.glm("size ~ band + age", stats.Gamma("log"), BOOK, weights="years")
    assert fit.coefficients["band.Q"] == pytest.approx(-0.2798125612497, rel=1e-6)
    found = [stats.summary(fit).dispersion, fit.aic, MASS.gamma_shape(fit).alpha]
    assert_allclose(found, [4.53269101488, 3124.11776668, 0.318247568843], rtol=1e-6)


def test_a_negative_binomial_model():
    fit = MASS.glm_nb("n ~ age + offset(log(years))", BOOK)
    expected = [1.3520288358543, -0.0658659368285, 2.9184208197655, 1.8778535233686, 64.70528713]
    assert_allclose([*fit.coefficients, fit.theta, fit.SE_theta, fit.aic], expected, rtol=1e-7)
    theta = MASS.theta_ml(fit)
    assert_allclose([theta, theta.SE], expected[2:4], rtol=1e-7)


def test_counts_without_overdispersion_give_the_poisson_model():
    with pytest.warns(RuntimeWarning, match="theta is infinite"):
        fit = MASS.glm_nb("n ~ 1", {"n": [2, 3, 3, 4]})
    assert fit.theta == np.inf and fit.coefficients[0] == pytest.approx(np.log(3))


def test_rnegbin_gives_the_draws_of_r(monkeypatch):
    monkeypatch.setattr("pyactuar.compat._seeded.Seeded.stream", None)
    stats.set_seed(1)
    assert MASS.rnegbin(6, [2, 50], 1.5).tolist() == [1, 115, 5, 59, 4, 53]


@pytest.mark.parametrize(
    ("terms", "last_names"),
    [
        ("area * age", ["areasouth", "age", "areanorth:age", "areasouth:age"]),
        ("0 + age + area", ["age", "areaEast", "areanorth", "areasouth"]),
        (
            "age:area + I(age/1e5)",
            ["I(age/1e+05)", "age:areaEast", "age:areanorth", "age:areasouth"],
        ),
        (
            "cut(age,c(0,30,Inf)) + I(age>40)",
            ["cut(age, c(0, 30, Inf))(30,Inf]", "I(age > 40)TRUE"],
        ),
        (". - area - band - n", ["(Intercept)", "age", "years"]),
    ],
)
def test_coefficients_have_the_names_and_order_of_r(terms, last_names):
    names = stats.lm(f"size ~ {terms}", BOOK).coefficients.index
    assert list(names[-len(last_names) :]) == last_names


@pytest.mark.parametrize(
    "terms", ["poly(age, 2) + scale(years)", "relevel(area, ref = 'south')", "as.numeric(band)"]
)
def test_one_new_row_is_coded_as_it_was_in_the_fit(terms):
    fit, row = stats.lm(f"size ~ {terms}", BOOK), BOOK.iloc[[4]]
    new = row.assign(band=pd.Categorical([3]))
    assert_allclose(stats.predict(fit, new), stats.fitted(fit)[4])


def test_variables_are_found_among_the_callers():
    size, book = BOOK["size"].to_numpy(), BOOK  # noqa: F841
    slope = np.polyfit(BOOK["age"], size, 1)[0]
    assert stats.lm("size ~ book$age").coefficients["book$age"] == pytest.approx(slope)


def test_an_offset_reaches_new_data_only_as_text():
    text, numbers = (
        stats.glm("n ~ area + age", "poisson", BOOK, offset=offset)
        for offset in ("log(years)", np.log(BOOK["years"]))
    )
    assert_allclose(stats.predict(text, NEW, "response"), 0.940200486705)
    assert_allclose(numbers.coefficients, text.coefficients)
    with pytest.raises(UnsupportedArgumentError, match="offset"):
        stats.predict(numbers, NEW)


def test_a_level_with_no_claims_warns_and_stops_where_r_does():
    with pytest.warns(RuntimeWarning, match="no finite estimate"):
        fit = stats.glm("n ~ area", "poisson", BOOK.assign(n=BOOK["n"] * (BOOK["area"] != "south")))
    row = stats.summary(fit).coefficients.loc["areasouth"]
    assert_allclose(row.iloc[:2], [-19.624340932976, 2858.766079595672], rtol=1e-5)


def test_missing_rows_and_collinear_columns():
    book = BOOK.assign(age=BOOK["age"].where(BOOK.index != 2))
    with pytest.warns(RuntimeWarning, match="1 row.* in age"):
        fit = stats.lm("size ~ age + I(2 * age)", book, na_action="na.exclude")
    assert np.isnan(stats.residuals(fit)).tolist() == [row == 2 for row in range(12)]
    assert fit.coefficients.isna().tolist() == [False, False, True]
    assert "singularities: I(2 * age)" in str(stats.summary(fit))


def test_a_fit_prints_and_pickles():
    fit = pickle.loads(pickle.dumps(frequency()))
    assert_allclose(stats.predict(fit, NEW, "response"), 0.940200486705)
    assert "areasouth" in str(fit) and "Residual deviance 27.3704 on 8" in str(stats.summary(fit))


@pytest.mark.parametrize("backend", ["native", "r"])
@pytest.mark.parametrize(
    "text",
    ["n ~ nchar(area)", "n ~ age; 1", "n ~ age[1]", "n ~ base::sum(age)", "n ~ (age", "n ~", 3],
)
def test_text_that_is_no_formula_reaches_no_backend(backend, text):
    with pyactuar.backend(backend), pytest.raises(ValueError, match=r"^formula must be"):
        stats.glm(text, "poisson", BOOK)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: stats.lm("size ~ aeg", BOOK), "'aeg' not found"),
        (lambda: stats.lm("~ age", BOOK), "response ~ terms"),
        (lambda: stats.lm("area ~ age", BOOK), "one column of numbers"),
        (lambda: stats.lm("size ~ log(n)", BOOK), r"log\(n\) must be finite"),
        (lambda: stats.lm("size ~ log(area)", BOOK), r"cannot evaluate log\(area\)"),
        (lambda: stats.lm("size ~ age", BOOK, weights=[1, 2]), "lengths differ"),
        (lambda: stats.lm("size ~ area", BOOK, subset="area == 'East'"), "2 or more levels"),
        (lambda: stats.glm("n ~ age", "Gamma", BOOK), "for the Gamma family, must be positive"),
        (lambda: stats.glm("n ~ age", "tweedie", BOOK), "family must be one of"),
        (lambda: stats.predict(frequency(), NEW | {"area": "west"}), "new levels west"),
        (lambda: stats.predict(frequency(), {"area": "south"}), "no variable age"),
        (lambda: stats.anova(frequency(), frequency(subset=[-1])), "same rows"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_new_data_borrow_a_fits_constants_and_nothing_from_earlier_new_data():
    data = {"area": list("nsnsns"), "age": [1, 2, 3, 4, 5, 7], "cap": 4}
    fit = stats.lm("y ~ area + pmin(age, cap)", data | {"y": [2, 14, 6, 18, 8, 18]})
    assert stats.predict(fit, {"area": "s", "age": [1, 9]}) == pytest.approx([12, 18])
    with pytest.raises(ValueError, match="no variable area"):
        stats.predict(fit, {"age": [1, 9]})
