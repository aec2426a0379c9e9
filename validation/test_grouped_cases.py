"""The computations of actuar's "modeling" vignette. Expected values are from actuar 3.3-2."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from pyactuar.compat import actuar, stats

LOSSES = [27, 82, 115, 126, 155, 161, 243, 294, 340, 384]
LOSSES += [457, 680, 855, 877, 974, 1193, 1340, 1884, 2558, 15743]
QUARTILES = [0, 64.2543859649, 143.4523809524, 270.0892857143, 500]


@pytest.fixture
def x():
    return actuar.grouped_data(
        Group=[0, 25, 50, 100, 150, 250, 500],
        Line_1=[30, 31, 57, 42, 65, 84],
        Line_2=[26, 33, 31, 19, 16, 11],
    )


def test_grouping_individual_losses():
    groups = actuar.grouped_data(LOSSES)
    assert groups[:, 0].tolist() == list(range(0, 16001, 2000))
    assert groups[:, 1].tolist() == [18, 1, 0, 0, 0, 0, 0, 1]
    assert actuar.grouped_data(LOSSES, breaks=5)[:, 0].tolist() == list(range(0, 20001, 5000))
    assert_allclose(actuar.knots(actuar.ogive(LOSSES)), groups[:, 0])


def test_extraction_and_replacement(x):
    assert list(x[:, 1:].columns) == ["Line.1", "Line.2"]
    assert x[:3, :][:, 0].tolist() == [0, 25, 50, 100]
    x[0, 1] = 22
    x[0, [1, 2]] = [22, 19]
    x[0, 0] = [0, 20]
    x[[2, 3], 0] = [55, 110, 160]
    assert x[:, 0].tolist() == [0, 20, 55, 110, 160, 250, 500]
    assert x.frequencies.iloc[0].tolist() == [22, 19]


def test_mean_and_variance(x):
    assert_allclose(actuar.mean(x), [179.8139158576, 99.9080882353], rtol=1e-11)
    # R's variances of each column on its own: it gets those of both together wrong.
    assert_allclose(actuar.var(x), [17684.2387992, 10008.0933415], rtol=1e-11)
    assert_allclose(actuar.sd(x) ** 2, actuar.var(x))


def test_ogive_and_quantiles(x):
    ogive = actuar.ogive(x)
    shares = [0, 0.0970873786, 0.1974110032, 0.3818770227, 0.5177993528, 0.7281553398, 1]
    assert_allclose(ogive(actuar.knots(ogive)), shares, rtol=1e-9)
    assert_allclose(actuar.quantile(x), QUARTILES, rtol=1e-11)
    assert_allclose(ogive(actuar.quantile(x)), [0, 0.25, 0.5, 0.75, 1])
    assert_allclose(actuar.summary(x), np.insert(QUARTILES, 3, 179.8139158576), rtol=1e-11)


def test_empirical_moments():
    assert_allclose(actuar.emm(actuar.dental, [1, 2, 3]), [335.5, 293068.3, 372874633.3])
    grouped = [353.339947090, 357680.224868, 658633174.190]
    assert_allclose(actuar.emm(actuar.gdental, [1, 2, 3]), grouped, rtol=1e-11)


def test_limited_expected_values():
    lev = actuar.elev(actuar.dental)
    values = [16.0, 37.6, 42.4, 85.1, 105.5, 164.5, 187.7, 197.9, 241.1, 335.5]
    assert_allclose(lev(actuar.knots(lev)), values)
    assert_allclose(actuar.summary(lev), [16, 61.25, 200, 335.5, 342.5, 1511])
    lev = actuar.elev(actuar.gdental)
    values = [0, 24.0079365, 45.9986772, 84.1600529, 115.7738095, 164.8478836, 238.2605820]
    values += [299.7685185, 324.9007937, 347.3875661, 353.3399471]
    assert_allclose(lev(actuar.knots(lev)), values, rtol=1e-8)


@pytest.mark.parametrize(
    ("measure", "function", "rate", "distance"),
    [
        ("CvM", stats.pexp, 0.00355126953125, 0.00284173891507009),
        ("chi-square", stats.pexp, 0.003639892578125, 13.5413242403697),
        ("LAS", actuar.levexp, 0.002966064453125, 694.538533777604),
    ],
)
def test_minimum_distance(measure, function, rate, distance):
    found = actuar.mde(actuar.gdental, function, {"rate": 1 / 200}, measure)
    assert found.estimate["rate"] == pytest.approx(rate, rel=1e-4)
    assert distance * (1 - 1e-6) < found.distance <= distance


def test_minimum_distance_on_a_logarithmic_scale():
    def pparetolog(x, logshape, logscale):
        return actuar.ppareto(x, np.exp(logshape), np.exp(logscale))

    start = {"logshape": np.log(3), "logscale": np.log(600)}
    found = actuar.mde(actuar.gdental, pparetolog, start)
    assert_allclose(found.estimate, [1.58127, 7.12808], rtol=1e-3)
    assert 0.00079 < found.distance <= 0.0007905352
