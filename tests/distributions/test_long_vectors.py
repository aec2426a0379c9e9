"""Long vectors go through blocks, threads and tables, and must give what short ones give."""

import multiprocessing
import threading

import numpy as np
import pytest
from scipy import stats

from pyactuar._core import blocks
from pyactuar.distributions import FromScipy, KernelDensity, Lognormal, Pareto
from pyactuar.extremes import OrderStatistic

LEVELS = np.random.default_rng(1).random(50_000)


@pytest.fixture
def three_threads(monkeypatch):
    monkeypatch.setattr(blocks, "_thread_count", lambda _: 3)


def test_threads_change_no_bit_and_end_with_the_call(three_threads):
    before, losses = threading.active_count(), Pareto(2.5, 3)
    whole = losses.ppf(np.tile(LEVELS, 3))
    assert threading.active_count() == before
    assert np.array_equal(whole, np.tile(losses.ppf(LEVELS), 3))


@pytest.mark.filterwarnings("error")
def test_threads_are_as_quiet_as_their_caller(three_threads):
    assert Pareto(1e-5, 3).ppf(np.tile(LEVELS, 6)).max() == np.inf


def test_a_block_that_fails_or_declines_does_so_for_the_whole(three_threads):
    assert blocks.in_blocks(lambda part: None if part.start == 70 else 1.0, 100, 10) is None
    with pytest.raises(ZeroDivisionError):
        blocks.in_blocks(lambda part: 1 / (part.start - 70), 100, 10)


def test_workers_and_a_limit_of_one_start_no_threads(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert blocks._thread_count(10**7) == 1
    monkeypatch.delenv("OMP_NUM_THREADS")
    monkeypatch.setattr(multiprocessing, "parent_process", lambda: "a parent")
    assert blocks._thread_count(10**7) == 1


def test_a_scipy_distribution_without_a_quantile_formula_has_many_quantiles():
    frozen = stats.foldnorm(1, scale=1000)
    assert frozen.cdf(FromScipy(frozen).ppf(LEVELS)) == pytest.approx(LEVELS, rel=1e-11, abs=0)


def test_a_kernel_density_has_logarithms_far_beyond_its_sample():
    sample, x = np.arange(300.0), np.linspace(400, 5000, 50)
    exact = np.logaddexp.reduce(stats.norm.logsf(x[:, None], sample, 2), axis=1) - np.log(300)
    assert KernelDensity(sample, 2).logsf(x) == pytest.approx(exact, rel=1e-13)


def test_an_order_statistic_has_quantiles_at_the_smallest_levels():
    second, p = OrderStatistic(Lognormal(7, 1.2), 10, 2), 10.0 ** -np.array([1, 40, 200, 300])
    assert second.sf(second.isf(p)) == pytest.approx(p, rel=1e-11, abs=0)
    assert second.cdf(second.ppf(p)) == pytest.approx(p, rel=1e-11, abs=0)
