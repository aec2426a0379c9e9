import numpy as np
import pytest
from matplotlib import pyplot

from pyactuar.distributions import Pareto
from pyactuar.plots import spliced as plots
from pyactuar.spliced import GammaGPD, LognormalPareto, study_estimator, three_piece

LAW = LognormalPareto(4, 20, 0.2)


def labels(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_components_are_drawn_untruncated():
    ax = plots.components(LAW, x=[15, 25])
    assert labels(ax) == ["LognormalPareto", "1. Lognormal", "2. GPD"]
    np.testing.assert_allclose(ax.lines[2].get_ydata(), [0, 4 * 20**4 / 25**5])
    assert len(labels(plots.components(three_piece(Pareto(2, 5), [1, 4], 0.5, 3)))) == 4


def test_curves_are_named():
    assert labels(plots.densities([LAW, Pareto(2, 5)]))[1] == "Pareto(2, 5)"
    assert labels(plots.density_sweep(LAW, "alpha", [1, 2])) == ["alpha = 1", "alpha = 2"]


def test_an_infinite_tvar_is_said_to_be_so():
    ax = plots.risk_curves({"light": LAW, "heavy": LognormalPareto(0.5, 1, 1)}, "tvar", [0.99])
    assert labels(ax) == ["light", "heavy (infinite)"]
    assert ax.lines[0].get_ydata() == pytest.approx([63.16569506754])


def test_surfaces_need_three_dimensions():
    grid = {"beta": np.linspace(0.1, 5, 5), "delta": [1, 2, 3]}
    assert plots.moment_surface(GammaGPD(4, 2, 3, 3), grid, "skewness").get_zlabel() == "Skewness"
    assert plots.density_surface(LAW, "sigma", [0.1, 0.2]).get_ylabel() == "sigma"
    with pytest.raises(ValueError, match="three-dimensional"):
        plots.density_surface(LAW, "sigma", [0.1, 0.2], ax=pyplot.gcf().add_subplot())


def test_estimator_panels():
    study = study_estimator(LAW, [50, 100], 2, rng=1)
    axes = plots.estimator_panels(study)
    assert [ax.get_title() for ax in axes.flat] == ["Bias", "Absolute bias", "MSE", "RMSE"]
    np.testing.assert_array_equal(
        axes[1, 0].lines[1].get_ydata(), study.table["mse"].xs("theta", level="parameter")
    )
