"""Each entry of the register reproduces, and states the right value."""

import warnings
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest

import pyactuar
from pyactuar import compat, datasets
from pyactuar.validate._comparison import SETTLED
from pyactuar.validate._register import difference_explaining, known_differences

DIFFERENCES = sorted(known_differences(), key=lambda entry: entry.title)
NAMES = {name: getattr(compat, name) for name in compat.__all__}
NAMES |= {"np": np, "pd": pd, "datasets": datasets}


def run(example):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return eval(example, NAMES)


@pytest.mark.parametrize(
    "difference",
    [entry for entry in DIFFERENCES if not isinstance(entry.true_value, str)],
    ids=lambda entry: entry.title,
)
def test_native_gives_the_true_value(difference):
    np.testing.assert_allclose(run(difference.example), difference.true_value, rtol=1e-6)


@pytest.mark.parametrize("difference", DIFFERENCES, ids=lambda entry: entry.title)
def test_r_differs_on_the_example(difference, require_r):
    require_r(*{name.split(".")[0] for name in difference.functions} - {"reference"})
    with pyactuar.cross_check("live") as report, suppress(ValueError):
        run(difference.example)
    assert report.ok, [row.note for row in report.comparisons]
    titles = {row.known_difference for row in report.comparisons if row.verdict in SETTLED}
    if all(difference.applies_to(row.versions) for row in report.comparisons):
        assert titles - {""}
    else:
        assert difference.title not in titles


@pytest.mark.parametrize(
    "example",
    [
        "MASS.fitdistr([1.0, 2.0, 4.0, 3.0], 'gamma')",
        "evd.fgev(datasets.portpirie().level)",
        "copula.fitCopula(copula.gumbelCopula(), copula.pobs(datasets.lossalae()[::50]))",
    ],
)
def test_no_entry_excuses_an_optimiser_on_an_easy_problem(example):
    failure = RuntimeError("optimization failed")
    assert difference_explaining(run(example)._origin, "", failure, {}) is None


@pytest.mark.parametrize(
    ("suffix", "parameters"), [("ztpois", [1]), ("zmpois", [1, 0.7]), ("zmlogarithmic", [0.3, 0.6])]
)
def test_the_quantile_of_a_rounded_step_is_that_step_and_is_not_disputed(
    suffix, parameters, require_r
):
    require_r("actuar")
    p, q, counts = *(getattr(compat.actuar, f"{k}{suffix}") for k in "pq"), np.arange(1, 11)
    with pyactuar.backend("r"):
        levels = p(counts, *parameters)
    with pyactuar.cross_check("live") as report:
        assert q(levels, *parameters).tolist() == counts.tolist()
    assert report.ok, [row.note for row in report.comparisons]
