"""Moment approximations, their comparison, and the plots."""

import numpy as np
import pytest
from scipy import integrate

from pyactuar.aggregate import Compound, ExcessOfLoss, Reinsured, approximate
from pyactuar.compat import actuar
from pyactuar.distributions import Binomial, Discrete, Exponential, Gamma, Pareto, Poisson
from pyactuar.plots import aggregate as plots

METHODS = ["normal", "npower", "translated_gamma", "wilson_hilferty", "haldane"]
TOTAL = Compound(Poisson(10), Gamma(2, 5))


@pytest.mark.parametrize("method", METHODS)
def test_quantile_density_and_tvar_agree_with_the_cdf(method):
    law = approximate(method, 100, 400, 0.7)
    amount = law.ppf(0.99)
    assert law.sf(amount) == pytest.approx(0.01)
    assert integrate.quad(law.pdf, 100, amount)[0] == pytest.approx(0.99 - law.cdf(100))
    assert law.tvar(0.99) == pytest.approx(amount + 100 * integrate.quad(law.sf, amount, 900)[0])


def test_comparison_gives_the_published_errors():
    errors = TOTAL.compare_approximations()["cdf_error"]
    np.testing.assert_allclose(errors[METHODS], [0.034, 0.0012, 0.0012, 0.0015, 0.0007], rtol=0.07)


def test_comparison_says_why_a_method_does_not_apply():
    table = Compound(Poisson(10), Pareto(2.5, 1)).compare_approximations()
    assert table["VaR"].notna().to_dict() == {
        method: method in ("exact", "normal", "single_loss") for method in table.index
    }
    assert "finite skewness" in table.loc["npower", "note"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Compound(Poisson(1), Pareto(1.5, 1)).distribution("normal"), "finite variance"),
        (
            lambda: Compound(Binomial(9, 0.9), Discrete([1], [1])).distribution("translated_gamma"),
            "positive skewness",
        ),
        (lambda: approximate("haldane", 1, 4, 30), "too skewed"),
        (lambda: TOTAL.single_loss_value_at_risk(0.99), "heavy-tailed"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_plots_draw_the_native_numbers():
    for line in plots.cdf_by_method(TOTAL, ["auto", "haldane"]).lines:
        x, y = line.get_data()
        np.testing.assert_allclose(y, TOTAL.distribution(line.get_label()).cdf(x))
    assert len(plots.cdfs({"total": TOTAL, "claim": TOTAL.severity}).lines) == 2
    assert len(plots.discretized_masses(Exponential(5), 0.02, 1).lines) == 5
    assert [len(ax.lines) for ax in plots.discretized_panels(Exponential(5), 0.02, 1)] == [2] * 4
    gross, _, net = plots.gross_and_net(Reinsured(TOTAL, ExcessOfLoss(share=0.25))).lines
    np.testing.assert_allclose(net.get_ydata(), 0.75 * gross.get_ydata(), rtol=1e-4)


def test_r_style_plot_adds_to_the_current_axes():
    fs = actuar.aggregateDist("recursive", "poisson", [0, 0.5, 0.5], lambda_=10)
    ax = actuar.plot(fs, xlim=(0, 40), do_points=False, verticals=True)
    assert actuar.plot(actuar.aggregateDist("normal", moments=[15, 25]), add=True) is ax
    np.testing.assert_allclose(ax.lines[0].get_ydata(), fs(actuar.knots(fs)))
