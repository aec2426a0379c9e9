import numpy as np
import pytest
from matplotlib import pyplot

from pyactuar import datasets, extremes
from pyactuar.compat import evd
from pyactuar.plots import extremes as plots

DANISH, PIRIE = datasets.danishuni(), datasets.portpirie()
LOSS, TAIL = DANISH.Loss, extremes.fit_gpd(DANISH.Loss, 10, years=11)
POINTS, EDGES = TAIL.diagnostics(), [0, 2, 10, 300]
RESERVE = extremes.Reserve(10, 2, 4, 0.25)

# Each plot's arguments, and numbers that one of its lines must hold.
CASES = {
    "scatter": ((LOSS, DANISH.Date), LOSS),
    "clusters": ((LOSS, 50), extremes.decluster(LOSS, 50)["maximum"]),
    "ogive": ((LOSS, EDGES), [0, *extremes.histogram(LOSS, EDGES)["cumulative"]]),
    "gumbel": ((PIRIE.level,), np.sort(PIRIE.level)),
    "exponential_qq": ((LOSS,), extremes.exponential_points(LOSS)["exponential_quantile"]),
    "mean_excess": ((LOSS,), extremes.mean_excess(LOSS, omit=4)["mean_excess"]),
    "tail_shape": ((LOSS,), extremes.tail_shape(LOSS)["shape"]),
    "reserve": ((RESERVE, [0.3], [4]), [10, 13, 9]),
    "threshold_stability": ((LOSS, [5, 10]), extremes.threshold_stability(LOSS, [5, 10])["shape"]),
    "threshold_sensitivity": ((LOSS, [10]), [TAIL.quantile(0.999)]),
    "dispersion_index": (
        (LOSS, DANISH.Date),
        extremes.dispersion_by_threshold(LOSS, DANISH.Date)["dispersion"],
    ),
    "pp": ((TAIL,), POINTS["empirical"]),
    "qq": ((TAIL,), POINTS["value"]),
    "density": ((TAIL,), TAIL.distribution.pdf(np.geomspace(*POINTS["value"].iloc[[0, -1]], 200))),
    "return_levels": ((TAIL,), POINTS["value"]),
    "excess_cdf": ((TAIL,), TAIL.tail_points()["empirical_cdf"]),
    "tail": ((TAIL,), TAIL.tail_points()["empirical_sf"]),
    "profile": ((TAIL,), TAIL.profile("shape")["loglik"]),
}


def draws(ax, numbers):
    heights = (line.get_ydata() for line in ax.lines)
    return any(len(y) == len(numbers) and np.allclose(y, numbers) for y in heights)


@pytest.mark.parametrize("name", CASES)
def test_plot_draws_its_numbers_on_the_given_axes(name):
    arguments, numbers = CASES[name]
    ax = pyplot.subplot()
    assert getattr(plots, name)(*arguments, ax=ax) is ax
    assert draws(ax, numbers) and ax.get_xlabel() and ax.get_ylabel()


def test_bars_and_coloured_points():
    bars = plots.histogram(LOSS, EDGES).patches[0].get_data().values
    np.testing.assert_allclose(bars, extremes.histogram(LOSS, EDGES)["density"])
    marks = plots.l_moments(LOSS).collections[0].get_offsets()
    np.testing.assert_allclose(marks, extremes.l_moments(LOSS)[["t3", "t4"]])


def test_diagnostics_of_a_trend_are_on_one_law():
    fit = extremes.fit_gev(PIRIE.level + PIRIE.year, covariates={"loc": PIRIE[["year"]]})
    axes = plots.diagnostics(fit)
    assert np.ptp(axes[1].lines[-1].get_ydata()) < 1.2


def test_evd_plots_draw_what_they_return():
    fit, ax = evd.fgev(PIRIE.level), pyplot.subplot()
    for plot in evd.pp, evd.qq, evd.dens, evd.rl:
        assert draws(ax, plot(fit, ax=ax)["y"])
    assert draws(ax, evd.mrlplot(PIRIE.level, ax=ax)["y"]["mrl"])
    assert draws(ax, evd.exiplot(PIRIE.level, [3.8, 4.2], nt=4, add=True)["y"])
    assert draws(ax, evd.tcplot(LOSS, [5, 10], nt=3, which=2, axes=ax)["shapes"]["shape"])
    assert len(evd.plot(fit)) == 4
    trace = evd.profile(fit, "shape")
    assert draws(evd.plot(trace)[0], -trace.shape["deviance"] / 2)
