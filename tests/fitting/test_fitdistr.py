"""``MASS.fitdistr`` and the functions of ``stats`` on samples, without R."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from pyactuar import datasets
from pyactuar import distributions as laws
from pyactuar.compat import MASS, UnsupportedArgumentError, actuar, stats
from pyactuar.fitting import Losses

DANISH = datasets.danishuni()["Loss"]
SAMPLE = np.random.default_rng(1).gamma(2, 2, 100)


def test_a_control_is_refused_only_if_it_asks_for_something():
    control = {"trace": 0, "parscale": np.array([1.0, 2.0])}
    found = MASS.fitdistr(SAMPLE, "gamma", control=control)
    assert_allclose(found.loglik, MASS.fitdistr(SAMPLE, "gamma").loglik, rtol=1e-12)
    with pytest.raises(UnsupportedArgumentError, match=r"control\['fnscale'\] is not supported"):
        MASS.fitdistr(SAMPLE, "gamma", control={"fnscale": -1})


def test_a_function_finds_the_maximum_from_a_poor_start():
    found = MASS.fitdistr(DANISH * 1e6, actuar.dpareto, {"scale": 1, "shape": 1})
    wanted = laws.Pareto.fit(DANISH * 1e6).summary().loc[["scale", "shape"]]
    assert_allclose(found.estimate, wanted["estimate"], rtol=1e-7)
    assert_allclose(found.sd, wanted["std_error"], rtol=1e-5)


@pytest.mark.parametrize("unit", [1e-6, 1, 1e9])
def test_a_location_may_change_sign(unit):
    values = unit * (SAMPLE - 9)
    found = MASS.fitdistr(values, stats.dnorm, {"mean": unit, "sd": unit})
    assert_allclose(found.estimate, [values.mean(), values.std()], rtol=1e-7)


def test_a_density_with_coverage_changes_is_a_censored_fit():
    kept = SAMPLE[SAMPLE > 1]
    density = actuar.coverage(pdf=stats.dgamma, cdf=stats.pgamma, deductible=1, limit=10)
    found = MASS.fitdistr(np.minimum(kept - 1, 9), density, {"shape": 2, "rate": 0.5})
    data = Losses.right_censored(np.minimum(kept, 10), kept > 10).truncated(1)
    assert_allclose(found.estimate, list(laws.Gamma.fit(data).params.values()), rtol=1e-6)


def test_a_binding_bound_warns():
    with pytest.warns(RuntimeWarning, match="shape is at the edge"):
        found = MASS.fitdistr(SAMPLE, "gamma", lower=[5, 0.001], method="L-BFGS-B")
    assert_allclose(found.estimate, [5, 5 / SAMPLE.mean()], rtol=1e-7)


def test_the_negative_binomial_in_either_form():
    by_mean = MASS.fitdistr(SAMPLE // 1, "Negative Binomial")
    by_prob = MASS.fitdistr(SAMPLE // 1, "negative binomial", {"size": 1, "prob": 0.5})
    assert by_mean.estimate["mu"] == pytest.approx((SAMPLE // 1).mean())
    assert by_prob.estimate["size"] == pytest.approx(by_mean.estimate["size"], rel=1e-6)


def test_quantiles_of_infinite_and_missing_values():
    assert stats.quantile([1, np.inf, np.inf], [0, 0.5]).tolist() == [1, np.inf]
    assert np.isnan(stats.quantile([], 0.5)).all()
    assert list(stats.quantile([1, 2], [1 / 3, np.nan]).index) == ["33.33333%", ""]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: MASS.fitdistr([1, np.nan], "gamma"), "finite"),
        (lambda: MASS.fitdistr([1, -1], "lognormal"), "support"),
        (lambda: MASS.fitdistr(SAMPLE, "pareto"), "densfun must be one of"),
        (lambda: MASS.fitdistr(SAMPLE, "beta"), "start must be"),
        (lambda: MASS.fitdistr(SAMPLE, stats.dgamma), "start must be"),
        (lambda: MASS.fitdistr(SAMPLE, "normal", sd=2), "sd is not supported"),
        (lambda: MASS.fitdistr(SAMPLE, "gamma", control={"fnscale": -1}), "fnscale"),
        (lambda: MASS.fitdistr(SAMPLE, "gamma", colour=1), "colour"),
        (lambda: MASS.fitdistr(-SAMPLE, stats.dexp, {"rate": 1}), "optimization failed"),
        (lambda: stats.quantile([1, np.nan]), "na_rm"),
        (lambda: stats.quantile([1, 2], 1.1), "probs"),
        (lambda: stats.ks_test(SAMPLE, "gamma"), "must name a distribution function"),
        (lambda: stats.ks_test(SAMPLE, SAMPLE, 3), "not supported"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
