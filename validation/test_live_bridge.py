"""The bridge against live R."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import pyactuar
from pyactuar import bridge
from pyactuar.compat import stats

r = bridge.r_callable


@pytest.fixture(autouse=True)
def live(require_r):
    require_r()


def there_and_back(value):
    return bridge.call("base::identity", value)


def test_missing_and_infinite_doubles_survive():
    sent = [1.5, None, np.nan, np.inf, -np.inf]
    assert r("function(x) identical(x, c(1.5, NA, NaN, Inf, -Inf))")(sent)
    back = there_and_back(sent)
    np.testing.assert_array_equal(back, [1.5, np.nan, np.nan, np.inf, -np.inf])
    assert bridge.is_na(back).tolist() == [False, True, False, False, False]


@pytest.mark.parametrize(
    "source",
    [
        "c(1L, NA, 3L)",
        "NA",
        "c(TRUE, NA, FALSE)",
        "c('a', NA, 'NA', '\\u03b1')",
        "c(a = 1, b = NA)",
        "c(a = 1)",
        "numeric(0)",
        "c(1i, 2)",
        "matrix(c(1, NA, NaN, 4, 5, 6), 2)",
        "matrix(c(1, 2, 3, 4), 2, dimnames = list(c('a', 'b'), c('x', 'y')))",
        "matrix(c(1, 2, 3, 4), 2, dimnames = list(NULL, c('x', 'y')))",
        "factor(c('b', NA, 'a'), levels = c('b', 'a', 'c'), ordered = TRUE)",
        "factor('a')",
        "list(a = 1, b = list(c = 'x', d = NULL))",
        "data.frame(n = c(1L, NA), x = c(NA, NaN), f = factor(c('u', 'v')), s = c('p', NA))",
    ],
)
def test_r_values_come_back_identical(source):
    value = r(f"function() {source}")()
    assert r(f"function(x) identical(x, {source})")(value)


def test_python_types():
    assert r("function() c(1L, NA)")().dtype == "Int64"
    assert r("function() matrix(1:6, 2)")().tolist() == [[1, 3, 5], [2, 4, 6]]
    assert r("function() c(a = 1, b = 2)")().to_dict() == {"a": 1, "b": 2}
    assert r("function() as.Date('2020-03-04')")() == np.datetime64("2020-03-04")
    frame = pd.DataFrame({"x": [1.0, 2.0], "g": pd.Categorical(["a", "b"])}, index=["p", "q"])
    pd.testing.assert_frame_equal(there_and_back(frame), frame)


def test_strings_are_data(tmp_path):
    text = f'"); file.create("{tmp_path}/made"); ("'
    assert there_and_back(text) == text
    assert there_and_back({text: 1}) == {text: 1}
    with pytest.raises(bridge.RError):
        bridge.call(f"base::c(file.create('{tmp_path}/made'))")
    assert not list(tmp_path.iterdir())


def test_errors_and_warnings():
    with pytest.raises(bridge.RError, match="non-numeric"):
        bridge.call("base::sqrt", "a")
    with pytest.warns(bridge.RWarning, match="NaNs produced"), pyactuar.backend("r"):
        assert np.isnan(stats.pexp(1, rate=-1))


def test_missing_package_names_the_fix():
    with pytest.raises(bridge.RUnavailableError, match="install.packages"):
        bridge.call("absentpackage::f")


def test_global_environment_is_left_alone():
    r("function() assign('sum', function(...) -1, globalenv())")()
    try:
        with pyactuar.backend("r"):
            stats.rexp(3, rng=1)
        assert r("function(x) sum(x)")([1, 2]) == 3
        names = r("function() setdiff(ls(globalenv(), all.names = TRUE), '.Random.seed')")()
        # R itself keeps class tables there, once a package with S4 classes has been used.
        assert [name for name in np.ravel(names) if not name.startswith(".__")] == ["sum"]
    finally:
        r("function() rm('sum', envir = globalenv())")()
    assert not len(r("function() ls(globalenv())")())


def test_threads():
    def work(rate):
        with pyactuar.backend("r"):
            return [stats.pexp(np.ones(50), rate)[0] for _ in range(20)]

    with ThreadPoolExecutor(6) as pool:
        results = list(pool.map(work, range(1, 13)))
    np.testing.assert_allclose(results, np.tile(-np.expm1(-np.arange(1, 13)), (20, 1)).T)


@pytest.mark.parametrize("x", [1, [1], [1, 2], [[1, 2], [3, 4]], pd.Series({"a": 1.0}), []])
def test_both_backends_return_one_type(x):
    native = stats.pexp(x, 2)
    with pyactuar.backend("r"):
        theirs = stats.pexp(x, 2)
    assert (type(theirs), np.shape(theirs)) == (type(native), np.shape(native))


def test_seeds():
    generator = np.random.default_rng(1)
    with pyactuar.backend("r"):
        assert stats.rexp(1, rng=1)[0] == pytest.approx(0.7551818331)  # set.seed(1); rexp(1)
        assert stats.rexp(1, rng=generator) != stats.rexp(1, rng=generator)


def test_r_calls_python_functions():
    area = bridge.call("stats::integrate", lambda x, power: x**power, 0, 1, power=2)["value"]
    assert area == pytest.approx(1 / 3)
    with pytest.raises(ZeroDivisionError):
        bridge.call("stats::integrate", lambda x: 1 // 0, 0, 1)


def test_replay_survives_last_bits_only(tmp_path, monkeypatch):
    path, x = tmp_path / "answers.json.gz", np.array([1e-20, 0.3, bridge.NA])
    with pyactuar.backend("r", record=path):
        live = stats.pexp(x, 0.7)
    monkeypatch.setenv("PYACTUAR_NO_R", "1")
    with pyactuar.backend("recorded", replay=path):
        replayed = stats.pexp(x * (1 + 4e-16), np.nextafter(0.7, 1))
        assert replayed.tobytes() == live.tobytes()
        for other in (x * (1 + 1e-9), [2e-20, 0.3, bridge.NA], [1e-20, 0.3, np.nan]):
            with pytest.raises(bridge.RUnavailableError, match="no recording"):
                stats.pexp(other, 0.7)
    with pyactuar.cross_check(replay=path) as report:
        stats.pexp(x, 0.7)
    (row,) = report.comparisons
    assert (row.verdict, row.source) == ("agrees", "recorded") and "R" in row.versions


def test_r_stays_out_of_this_process():
    there_and_back(1)
    assert "rpy2.rinterface" not in sys.modules and r("function() Sys.getpid()")() != os.getpid()
