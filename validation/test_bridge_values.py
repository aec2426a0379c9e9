"""Columns and objects cross the bridge whole, in both directions."""

import pickle
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import pyactuar
from pyactuar import bridge
from pyactuar.compat import MASS, copula

r = bridge.r_callable
LOSSES = np.array([1.2, 3.4, 2.2, 8.9, 4.1, 0.7, 5.5, 14.8, 2.9, 6.3])
DAYS = pd.to_datetime(["2020-01-01", "2020-07-01", None])
SHOWN = "c('2020-01-01 00:00', '2020-07-01 00:00', NA)"
NOON = "2020-01-01 12:00"


@pytest.fixture(autouse=True)
def live(require_r):
    require_r()


def shown(expected):
    return f"identical(format(x, '%Y-%m-%d %H:%M'), {expected})"


@pytest.mark.parametrize(
    ("column", "holds"),
    [
        ([1.5, np.nan], "identical(x, c(1.5, NaN))"),
        (np.array([0.5, 2], np.float32), "identical(x, c(0.5, 2))"),
        ([2**40, 1], "identical(x, c(2^40, 1))"),
        (np.array([255, 1], np.uint8), "identical(x, c(255, 1))"),
        (np.array([-(2**31), 1], np.int32), "all(x == c(-2^31, 1))"),
        (pd.array([1, None], "Int64"), "identical(x, c(1L, NA))"),
        (pd.array([2**40, None], "Int64"), "identical(x, c(2^40, NA))"),
        (pd.array([0.5, None], "Float64"), "identical(x, c(0.5, NA))"),
        (pd.array([None, None], "Float64"), "identical(x, c(NA_real_, NA))"),
        ([True, False], "identical(x, c(TRUE, FALSE))"),
        (pd.array([True, None], "boolean"), "identical(x, c(TRUE, NA))"),
        (["α", None], "identical(x, c('\\u03b1', NA))"),
        (pd.array(["a", None], "string"), "identical(x, c('a', NA))"),
        ([1j, 2], "identical(x, c(1i, 2))"),
        ([Decimal("1.25"), None], "identical(x, c(1.25, NA))"),
        (pd.Categorical(["b", None], ["b", "a"]), "identical(x, factor(c('b', NA), c('b', 'a')))"),
        (pd.arrays.SparseArray([0.0, 2.0]), "identical(x, c(0, 2))"),
        (DAYS, shown(SHOWN)),
        (DAYS.tz_localize("Europe/Athens"), shown(SHOWN)),
        (DAYS.tz_localize(timezone(timedelta(hours=5.5))), shown(SHOWN)),
        (DAYS.tz_localize(timezone(timedelta(hours=-3))), shown(SHOWN)),
        ([date(2020, 1, 1), date(2020, 7, 1), None], shown(SHOWN)),
        (np.array(["9999-12-31", "1500-03-01"], "M8[s]"), "all(format(x, '%d') == c('31', '01'))"),
        (pd.to_timedelta(["36h", None]), "identical(as.numeric(x, units = 'days'), c(1.5, NA))"),
        (pd.PeriodIndex(["2020Q1", None], freq="Q"), "identical(x, c('2020Q1', NA))"),
        (pd.IntervalIndex.from_breaks([0, 1]), "identical(x, '(0, 1]')"),
    ],
)
def test_a_column_reaches_r_and_comes_back(column, holds):
    frame = pd.DataFrame({"x": column})
    test = r(f"function(frame) with(frame, {holds})")
    back = bridge.call("base::identity", frame)
    assert test(frame) and test(back.copy())
    if frame.x.dtype.kind in "Mm":
        assert list(map(str, back.x)) == list(map(str, frame.x))


def test_a_zone_of_dateutil_reaches_r():
    pytest.importorskip("pandas", minversion="3")
    assert r(f"function(x) {shown(SHOWN)}")(DAYS.tz_localize("dateutil/Pacific/Auckland"))


def test_arrow_columns_reach_r():
    pytest.importorskip("pyarrow")
    frame = pd.DataFrame({"x": DAYS.tz_localize("Europe/Athens"), "n": [1, 2, None], "s": "a"})
    holds = f"{shown(SHOWN)} && identical(n, c(1L, 2L, NA)) && all(s == 'a')"
    assert r(f"function(d) with(d, {holds})")(frame.convert_dtypes(dtype_backend="pyarrow"))


def test_single_times_keep_their_zone():
    moment = pd.Timestamp("2020-01-01 00:30:00.25", tz="Asia/Tokyo")
    assert r("function(x) format(x, '%d %H:%M')")(moment) == "01 00:30"
    assert str(bridge.call("base::identity", moment)) == str(moment)
    assert str(r(f"function() as.POSIXlt('{NOON}', tz = 'Asia/Tokyo')")()) == f"{NOON}:00+09:00"
    with pytest.raises(ValueError, match="one time zone"):
        bridge.call("base::identity", [moment, datetime(2020, 1, 1)])


@pytest.mark.parametrize(
    "source",
    [
        "table(c('a', 'b', 'a'))",
        "table(u = c(1, 1, 2), v = c(1, 2, 2))",
        "ts(c(1, 2, 3), start = 2001)",
        "as.Date(c('2020-03-04', NA))",
        "structure(-3.5, df = 2, class = 'logLik')",
        "quote(a + b)",
        "stats::dist(c(1, 4, 6))",
        "as.raw(1:3)",
        "data.frame(day = as.Date('2020-03-04'), m = I(matrix(1:2, 1)))",
        "list(test = stats::t.test(c(1, 2, 4)), n = 3)",
        "structure(list(1, 2), class = 'pair')",
    ],
)
def test_an_object_goes_back_identical(source):
    assert r(f"function(x) identical(x, {source})")(r(f"function() {source}")())


def test_a_model_goes_back_with_its_changes():
    fit = r("function(y) lm(y ~ x, data.frame(x = seq_along(y), y))")(LOSSES)
    fit = pickle.loads(pickle.dumps(fit))
    assert isinstance(fit, dict) and bridge.r_class(fit) == ("lm",)
    line = np.polyfit(np.arange(1, 11), LOSSES, 1)
    assert bridge.call("stats::predict", fit, {"x": 20}).iloc[0] == pytest.approx(line @ [20, 1])
    fit["coefficients"].iloc[:] = [1.0, 2.0]
    assert bridge.call("stats::predict", fit, {"x": 20}).iloc[0] == 41


def test_changed_data_go_back_as_data():
    series = r("function() ts(c(1, 2, 3), start = 2001)")()
    series[0] = 7
    assert r("function(x) identical(x, c(7, 2, 3))")(series)


def test_a_closure_keeps_the_python_function_inside_it():
    doubled = r("function(f) function(x) 2 * f(x)")(lambda x: x + 1)
    assert r("function(g) g(3)")(doubled) == 8


def test_a_fit_goes_back_and_finds_a_family_of_actuar(require_r):
    require_r("fitdistrplus", "actuar")
    fit = bridge.call("fitdistrplus::fitdist", LOSSES, "llogis")
    shape, scale = fit["estimate"]
    u = 1 / (1 + (np.sort(LOSSES) / scale) ** -shape)
    distance = np.max(abs(u - np.arange(0.5, 10) / 10)) + 0.05
    assert bridge.call("fitdistrplus::gofstat", fit)["ks"].iloc[0] == pytest.approx(distance)


@pytest.mark.parametrize(
    "source",
    [
        "copula::mixCopula(list(copula::claytonCopula(2), copula::gumbelCopula(3)))",
        "copula::claytonCopula(copula::fixParam(2, TRUE))",
    ],
)
def test_a_built_copula_from_r_gives_r_s_value_natively(source, require_r):
    require_r("copula")
    expected = r(f"function() copula::pCopula(c(0.3, 0.4), {source})")()
    value = copula.pCopula([0.3, 0.4], r(f"function() {source}")())
    assert value == pytest.approx(expected, rel=1e-12)


def test_an_unknown_copula_is_refused_natively_and_works_in_r(require_r):
    require_r("copula")
    unknown = r("""function() {
      parent <- copula::claytonCopula(2)
      methods::setClass("ownCopula", contains = class(parent), where = globalenv())(parent)
    }""")()
    with pytest.raises(ValueError, match="from R has no native version"):
        copula.pCopula([0.3, 0.4], unknown)
    with pyactuar.backend("r"):
        value = copula.pCopula([0.3, 0.4], unknown)
    assert value == pytest.approx((0.3**-2 + 0.4**-2 - 1) ** -0.5)


def test_a_skewed_copula_from_r_has_its_closed_form(require_r):
    require_r("copula")
    skewed = bridge.call(
        "copula::khoudrajiCopula", copula2=copula.claytonCopula(6), shapes=[0.4, 1]
    )
    value = bridge.call("copula::pCopula", [0.3, 0.4], skewed)
    assert value == pytest.approx(0.3**0.6 * (0.3**-2.4 + 0.4**-6 - 1) ** (-1 / 6))


def test_a_known_copula_from_r_is_cross_checked(require_r):
    require_r("copula")
    known = bridge.call("copula::claytonCopula", 2)
    with pyactuar.cross_check("live") as report:
        assert copula.tau(known) == pytest.approx(0.5)
    assert report.ok and report.complete


def test_a_fit_with_a_hand_written_density_is_cross_checked(require_r):
    require_r("MASS")
    with pyactuar.cross_check("live") as report:
        fit = MASS.fitdistr(LOSSES, lambda x, rate: rate * np.exp(-rate * x), {"rate": 0.2})
    assert fit.estimate["rate"] == pytest.approx(1 / LOSSES.mean())
    assert report.ok and report.complete
