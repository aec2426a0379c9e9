"""A fit in a large unit: R's answer as it is, and R's once the data are standardised."""

import pytest

import pyactuar
from pyactuar import datasets, extremes
from pyactuar.compat import evd

EUROS, DANISH = datasets.attica_flood().loss * 1000, datasets.danishuni()
KRONER = extremes.block_maxima(DANISH.Loss * 1e6, DANISH.Date, "month").to_numpy()


@pytest.mark.parametrize(
    ("fit", "unit", "shape", "shape_in_r"),
    [
        (lambda unit: evd.fpot(EUROS / unit, 3000 / unit, std_err=False), 1e3, 0.898, 0.361),
        (lambda unit: evd.fgev(KRONER / unit, std_err=False), 1e6, 0.623, 0.089),
    ],
    ids=["Attica in euros", "Danish maxima in kroner"],
)
def test_r_agrees_once_the_data_are_standardised(fit, unit, shape, shape_in_r, require_r):
    require_r("evd")
    with pyactuar.cross_check("live") as report:
        shapes = [fit(1).estimate["shape"], fit(unit).estimate["shape"]]
    raw, standardised = report.comparisons
    assert shapes == pytest.approx([shape, shape], abs=5e-4)
    assert (raw.verdict, standardised.verdict) == ("R is wrong", "agrees")
    assert float(raw.r.split("shape = ")[1].split()[0]) == pytest.approx(shape_in_r, abs=5e-4)
    assert "standardised" in raw.known_difference


@pytest.mark.filterwarnings("ignore::pyactuar.bridge.RWarning")
def test_an_object_from_r_serves_native_methods(require_r):
    require_r("evd")
    with pyactuar.backend("r"):
        fit = evd.fpot(DANISH.Loss, 10)
        trace = evd.profile(fit, "shape", mesh=0.005)  # R interpolates between the points
        in_r = evd.confint(trace)
    assert evd.confint(trace).to_numpy() == pytest.approx(in_r.to_numpy(), abs=1e-3)
    assert evd.profile(fit, "scale").deviance == pytest.approx(fit.deviance)
