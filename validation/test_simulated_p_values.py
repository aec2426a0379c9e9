"""A report vouches for a simulated p-value only when its replicates bear it out."""

from dataclasses import replace

import numpy as np
import pytest

import pyactuar
from pyactuar.compat import copula, evd, stats
from pyactuar.copulas import Gumbel, _resampling

PAIRS = Gumbel(1.7).rvs(40, rng=1)
TESTS = {
    "copula.gofCopula": lambda: copula.gofCopula(
        copula.gumbelCopula(), PAIRS, 60, estim_method="itau", rng=1
    ),
    "copula.gofEVCopula": lambda: copula.gofEVCopula(
        copula.gumbelCopula(), PAIRS, 40, "itau", m=100, rng=1
    ),
    "copula.exchTest": lambda: copula.exchTest(PAIRS, 100),
    "copula.exchEVTest": lambda: copula.exchEVTest(PAIRS, 100, m=10, rng=1),
    "copula.radSymTest": lambda: copula.radSymTest(PAIRS.round(1), 100, rng=1),
    "copula.evTestA": lambda: copula.evTestA(PAIRS, 100, "Cn", rng=1),
    "copula.evTestC": lambda: copula.evTestC(PAIRS, 100, rng=1),
    "copula.evTestK": lambda: copula.evTestK(PAIRS, ties=True, N=20, rng=1),
    "copula.indepTestSim": lambda: copula.indepTestSim(15, 3, N=20, rng=1),
}


def is_vouched_for(run):
    with pyactuar.cross_check() as report:
        run()
    return report.ok and report.complete


def moved(result):
    """The p-value that one more replicate would give, with the evidence left as it is."""
    wrong = replace(result, p_value=result.p_value + 1 / (result._replicates.size + 1))
    vars(wrong)["_replicates"] = result._replicates
    return wrong


@pytest.mark.filterwarnings("ignore:The data have ties")
@pytest.mark.parametrize("name", TESTS)
def test_wrong_replicates_are_never_vouched_for(name, require_r, monkeypatch):
    require_r("copula")
    assert is_vouched_for(TESTS[name])
    values = _resampling.Resampling.values
    monkeypatch.setattr(_resampling.Resampling, "values", lambda *a: 1.4 * values(*a))
    assert not is_vouched_for(TESTS[name])


@pytest.mark.parametrize("name", ["copula.exchTest", "copula.evTestC", "copula.evTestK"])
def test_a_p_value_must_follow_from_its_replicates(name, require_r, plant):
    require_r("copula")
    plant(name, moved)
    with pyactuar.cross_check() as report:
        TESTS[name]()
    assert not report.ok


def test_a_tiny_p_value_must_follow_from_its_statistic(require_r, plant):
    require_r("evd")
    plant("evd.evind_test", lambda test: replace(test, p_value=2 * test.p_value))
    maxima = evd.rbvevd(20, dep=0.1, rng=1)
    assert evd.evind_test(maxima).p_value < 1e-15
    assert not is_vouched_for(lambda: evd.evind_test(maxima))


def test_a_seeded_test_is_the_same_on_any_number_of_workers():
    found, seen = [], []
    for workers in (None, 2):
        stats.set_seed(3)
        test = copula.radSymTest(PAIRS, 120, workers=workers, progress=lambda *n: seen.append(n))
        found.append([*test._replicates, *np.ravel(stats.runif(1))])
    stats.set_seed(None)
    assert found[0] == found[1] and seen == [(50, 120), (100, 120), (120, 120)] * 2
