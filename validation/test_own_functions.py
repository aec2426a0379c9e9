"""A user's own functions and scripts against live R."""

import numpy as np
import pytest
from hypothesis import strategies as st

import pyactuar
from pyactuar import validate
from pyactuar.compat import actuar, stats


@pytest.fixture(autouse=True)
def live(require_r):
    require_r("actuar")


def exponential_lev(limit, rate):
    return -np.expm1(-rate * limit) / rate


@pytest.mark.parametrize(
    "r",
    [
        "actuar::levexp",
        "function(limit, rate) pexp(limit, rate) / rate",
        "pexp(limit, rate) / rate",
    ],
)
def test_function_or_expression_on_data(r):
    report = validate.compare(exponential_lev, r, {"limit": np.array([1.0, 5.0]), "rate": 2})
    assert report.counts["agrees"] == 1 and report.ok


def test_a_failure_is_shrunk_and_can_be_pasted():
    def capped(sum_insured):
        return min(sum_insured, 1000)

    report = validate.compare(capped, "sum_insured", {"sum_insured": st.integers(0, 10**9)})
    row = report.comparisons[-1]
    assert (row.verdict, row.call) == ("disagrees", "capped(sum_insured=1001)")
    assert pyactuar.bridge.r_callable(f"function() {row.r_call}")() == 1001


def test_an_error_on_either_side_is_no_agreement():
    assert validate.compare(lambda x: 1 / x, "function(x) 1 / x", [(0,)]).counts["disagrees"] == 1
    assert not validate.compare(abs, "function(x) stop('no')", [(1,)]).ok


def test_only_an_independent_value_shows_r_wrong(plant):
    with pyactuar.cross_check("live") as report:
        actuar.ppareto(1e-20, 2, 1)
        plant("actuar.ppareto", lambda result: 3 * result)
        actuar.ppareto(1e-20, 2, 1)
        plant("actuar.ppareto", lambda result: 0 * result)
        actuar.ppareto(1e-20, 2, 1)  # as wrong as R
    assert [row.verdict for row in report.comparisons] == ["R is wrong", "disagrees", "disagrees"]


def test_r_warnings_and_lambdas_reach_the_report():
    with pyactuar.cross_check("live") as report, pytest.warns(RuntimeWarning):
        stats.pexp(1, -1)
        actuar.discretize(lambda x: stats.pexp(2 * x), from_=0, to=20, step=1)
    assert report.comparisons[0].warnings == ("NaNs produced",)
    assert "lambda x: stats.pexp((2 * x))" in report.comparisons[1].call
    assert "function(x) stats::pexp((2 * x))" in report.comparisons[1].r_call
