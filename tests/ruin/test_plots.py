"""The plots draw the models' own numbers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from pyactuar.distributions import Exponential, Gamma, Pareto, Poisson
from pyactuar.plots import ruin as plots
from pyactuar.ruin import DiscreteSurplus, Surplus

MODEL = Surplus.from_loading(Exponential(2), 0.25)


def labels(ax):
    return [line.get_label() for line in ax.lines]


def test_ruin_curves():
    ax = plots.ruin_curves(MODEL, methods=["heavy_traffic"], log=True)
    u, psi = ax.lines[0].get_data()
    assert labels(ax) == ["exact", "heavy_traffic", "Lundberg bound"]
    assert_allclose(psi, 0.8 * np.exp(-0.4 * u))
    assert psi[-1] == pytest.approx(0.008)
    assert labels(plots.ruin_curves(Surplus(Pareto(3, 2), 1, 2), [0, 1])) == ["exact"]


def test_discrete_ruin_stays_under_the_bound():
    exact, bound = plots.discrete_ruin(DiscreteSurplus(Poisson(2), 3), range(9)).lines
    assert (exact.get_ydata() <= bound.get_ydata()).all()


def test_time_of_ruin():
    panels = plots.time_of_ruin(MODEL, [0, 5], orders=[1, 2])
    assert_allclose([ax.lines[0].get_ydata() for ax in panels], [[4, 36], [160, 2720]])


def test_finite_time_ruin():
    ax = plots.finite_time_ruin({"a": MODEL}, 0, [3, 30], normal=True, paths=5000, rng=1)
    assert labels(ax) == ["a", "a, normal"]
    assert_allclose(ax.lines[0].get_ydata(), [0.6176516, 0.7787072], atol=0.03)
    with pytest.raises(ValueError, match="exactly one"):
        plots.finite_time_ruin(MODEL, [1, 2], [1, 2])


def test_overview():
    above, below = plots.overview(Gamma(3, 1), MODEL)
    assert above.lines[0].get_ydata()[-1] == pytest.approx(0.999)
    assert below.lines[0].get_ydata()[0] == pytest.approx(0.8)
