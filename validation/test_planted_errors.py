"""A report never vouches for a wrong number, and a right one is not failed by chance."""

import copy
from dataclasses import fields

import numpy as np
import pytest
from scipy import stats as scipy_stats

import pyactuar
from pyactuar import datasets, distributions, extremes
from pyactuar.bridge._backend import RSide
from pyactuar.bridge._values import Answer
from pyactuar.compat import MASS, actuar, copula, evd, fitdistrplus, stats
from pyactuar.validate._tolerance import SameLaw
from validation.planting import scaled

pytestmark = pytest.mark.filterwarnings("ignore")
LOSSES = datasets.danishuni()["Loss"].to_numpy()[::12]
PAIRS = copula.pobs(datasets.lossalae().to_numpy()[::50])


@pytest.fixture(autouse=True)
def live(require_r):
    require_r("actuar", "evd", "MASS")


@pytest.fixture
def r_fails(monkeypatch):
    failure = Answer(None, "optimization failed", (), {}, "live")
    return lambda: monkeypatch.setattr(RSide, "answer", lambda *_: failure)


def checked(work):
    with pyactuar.cross_check("live") as report:
        work()
    return report


def changed(result, **values):
    other = copy.copy(result)
    vars(other).update(values)
    return other


def discretized():
    return actuar.discretize(lambda x: stats.pgamma(x, 2, 1), 0, 20, 0.5)


def unbiased():
    cdf, lev = (lambda x: stats.pexp(x, 2)), (lambda x: actuar.levexp(x, 2))
    return actuar.discretize(cdf, 0, 5, 0.5, method="unbiased", lev=lev)


def adjustment():
    return actuar.adjCoef(lambda x: actuar.mgfexp(x, 2), premium_rate=1.2, upper_bound=2)


def least_distance():
    return actuar.mde(actuar.gdental, lambda q, rate: stats.pexp(q, rate), {"rate": 1 / 200})


def own_density():
    return MASS.fitdistr(LOSSES[:30], lambda x, rate: stats.dexp(x, rate), {"rate": 0.2})


def simulated():
    counts = {"y": lambda n: stats.rpois(n, 3)}
    amounts = {"y": lambda n: stats.rgamma(n, 2)}
    return actuar.aggregateDist("simulation", counts, amounts, nb_simul=1000, rng=1)


@pytest.mark.parametrize(
    ("inner", "work"),
    [
        ("stats.pgamma", discretized),
        ("stats.pgamma", lambda: actuar.discretize(point_by_point, 0, 9, 1)),
        ("actuar.levexp", unbiased),
        ("actuar.mgfexp", adjustment),
        ("stats.pexp", least_distance),
        ("stats.dexp", own_density),
        ("stats.pexp", lambda: actuar.coverage(cdf=stats.pexp, deductible=1)([1.0, 2.0])),
        ("stats.pexp", lambda: stats.ks_test(LOSSES[:20], lambda q: stats.pexp(q, 0.3))),
        ("stats.rgamma", simulated),
    ],
)
def test_an_error_inside_a_callback_is_ours(inner, work, plant):
    assert checked(work).ok
    plant(inner, lambda values: values ** (0.5 if inner == "stats.rgamma" else 1.001))
    assert checked(work).counts["disagrees"]


def point_by_point(x):
    return np.array([stats.pgamma(point, 2) for point in np.atleast_1d(x)])


@pytest.mark.parametrize("wrap", [lambda f: f, lambda f: lambda x: f(x)])
def test_r_never_runs_a_native_method_that_it_has(wrap, monkeypatch):
    cdf = distributions.Distribution.cdf
    monkeypatch.setattr(distributions.Gamma, "cdf", lambda self, x: cdf(self, 0.99 * x))
    report = checked(lambda: actuar.discretize(wrap(distributions.Gamma(2, 1).cdf), 0, 9, 1))
    assert report.counts["disagrees"]


FITS = {
    "evd.fpot": lambda: evd.fpot(LOSSES, 4, corr=True),
    "evd.fgev": lambda: evd.fgev(datasets.portpirie().level[:25], nsloc=np.linspace(0, 1, 25)),
    "MASS.fitdistr": lambda: MASS.fitdistr(LOSSES[:30], "gamma"),
    "copula.fitCopula": lambda: copula.fitCopula(copula.frankCopula(), PAIRS),
}


@pytest.mark.parametrize("without_r", [False, True], ids=["R answers", "R fails"])
@pytest.mark.parametrize("name", FITS)
def test_no_field_of_a_fit_escapes(name, without_r, plant, r_fails, require_r):
    require_r(name.partition(".")[0])
    if without_r:
        r_fails()
    right, spoil = FITS[name](), {}
    plant(name, lambda fit: changed(fit, **spoil))
    (*_, row) = checked(FITS[name]).comparisons
    assert row.verdict == ("R gives no answer" if without_r else "agrees")
    listed = {*row.exempt, *row.not_compared}
    assert listed <= {"counts", "message", "method"}
    for field in fields(right):
        value = getattr(right, field.name)
        is_number = np.asarray(value).dtype.kind in "fi" and np.isfinite(value).all(axis=None)
        if field.name not in listed and (is_number or field.name == "copula"):
            spoil.clear()
            spoil[field.name] = scaled(value, 1.03)
            assert checked(FITS[name]).counts["disagrees"], field.name


@pytest.mark.parametrize("without_r", [False, True], ids=["R answers", "R fails"])
@pytest.mark.parametrize("factor", [1, 1.01, 3])
def test_missing_errors_do_not_make_an_edge(factor, without_r, plant, r_fails):
    def moved(fit):
        shape, rate = estimate = fit.estimate * factor  # along the ridge of the likelihood
        loglik = scipy_stats.gamma.logpdf(LOSSES[:30], shape, scale=1 / rate).sum()
        unknown = {"sd": fit.sd * np.nan, "vcov": fit.vcov * np.nan}
        return changed(fit, estimate=estimate, loglik=loglik, **unknown)

    plant("MASS.fitdistr", moved)
    if without_r:
        r_fails()
    assert checked(FITS["MASS.fitdistr"]).counts["disagrees"]


def test_a_fit_that_gives_up_is_not_confirmed_by_rs_failure(plant, r_fails):
    plant("evd.fpot", lambda fit: changed(fit, convergence="no regular maximum"))
    r_fails()
    assert not checked(FITS["evd.fpot"]).ok


def test_a_fit_on_the_users_bound_passes():
    assert checked(lambda: MASS.fitdistr(LOSSES[:30], "gamma", lower=[3, 0.01])).ok


def test_swapped_names_disagree(plant):
    plant("MASS.fitdistr", lambda f: changed(f, estimate=f.estimate.set_axis(["rate", "shape"])))
    assert not checked(FITS["MASS.fitdistr"]).ok


def test_a_field_that_cannot_be_confirmed_is_listed(plant):
    plant("actuar.cm", lambda model: changed(model, nodes={"state": np.array([7])}))
    ratios, weights = "ratio.1:ratio.12", "weight.1:weight.12"
    report = checked(lambda: actuar.cm("~state", actuar.hachemeister, ratios, weights))
    assert not (report.ok and report.complete)


@pytest.mark.parametrize(
    ("count", "spoil"),
    [
        (10_000, lambda x: x[:150]),
        (3, lambda x: x[:2]),
        (1, lambda x: x * 1.1),
        (500, lambda x: x.clip(max=99_000)),  # the 99.9% point
        (500, lambda x: x.clip(min=0.7)),
        (500, np.sort),
        (50, lambda x: x if x.size > 50 else x + 1e5),
        (5000, lambda x: np.where(np.arange(x.size) == 7, np.nan, x)),
    ],
)
def test_wrong_draws_disagree(count, spoil, plant):
    plant("actuar.rpareto", spoil)
    assert checked(lambda: actuar.rpareto(count, 1.5, 1000)).counts["disagrees"]


def test_recycled_parameters_must_line_up(plant):
    assert checked(lambda: stats.rpois(6, [1, 5, 9])).complete
    plant("stats.rpois", lambda draws: np.roll(draws, 1))
    assert not checked(lambda: stats.rpois(6, [1, 5, 9])).ok


def test_tail_dependence_is_compared(plant, require_r):
    require_r("copula")
    plant("copula.rCopula", lambda draws: 1 - draws)
    assert not checked(lambda: copula.rCopula(5000, copula.gumbelCopula(2), rng=1)).ok


@pytest.mark.parametrize("factor", [0, 1.05])
@pytest.mark.parametrize("level", [1e-2, 1e-6])
def test_a_joint_tail_probability_is_compared_relatively(level, factor, plant, require_r):
    require_r("copula")

    def work():
        return copula.pCopula([level] * 3, copula.normalCopula(0.5, dim=3))

    assert checked(work).ok
    plant("copula.pCopula", lambda value: factor * value)
    assert not checked(work).ok


def test_many_short_draws_pass():
    def years():
        for count in stats.rpois(150, 20, rng=1):
            stats.rlnorm(count, 7, 1.2)

    report = checked(years)
    assert report.counts["agrees"] == 151 and report.complete


def test_the_p_values_of_like_samples_are_not_too_small():
    rng = np.random.default_rng(1)
    draws = (rng.poisson([0.2, 30], (2, 400, 2)) * rng.pareto(1, (2, 400, 1)) for _ in range(60))
    assert min(SameLaw().gap(*pair).p_value for pair in draws) > 1e-5


def test_seeded_draws_are_compared_one_for_one(plant):
    def work():
        stats.set_seed(7)
        return [stats.rgamma(3, 2), actuar.rcomppois(4, 2, lambda n: stats.rexp(n)), stats.runif(2)]

    with pyactuar.compat._internal.stream_at([10403, 624, *range(1, 625)]):
        alone = np.concatenate(work())
        with pyactuar.backend("r"):
            np.testing.assert_allclose(np.concatenate(work()), alone)
        with pyactuar.cross_check("live") as report:
            np.testing.assert_array_equal(np.concatenate(work()), alone)
        assert report.complete and min(row.digits for row in report.comparisons) > 9
        plant("stats.rgamma", lambda draws: draws * (1 + 1e-6))
        assert not checked(work).ok


def test_a_wrong_item_in_a_long_vector_is_not_excused_by_rs_own(plant):
    points = np.r_[1e-20, np.linspace(1, 9, 5000)]
    assert checked(lambda: actuar.ppareto(points, 2, 1)).counts["R is wrong"]
    plant("actuar.ppareto", lambda p: p * np.where(np.arange(p.size) == 1234, 1.001, 1))
    assert not checked(lambda: actuar.ppareto(points, 2, 1)).ok


def test_a_native_fit_is_compared_with_rs(plant):
    def work():
        return extremes.fit_gpd(LOSSES, 4).quantile(0.995)

    report = checked(work)
    assert report.complete and [row.function for row in report.comparisons] == [
        "extremes.fit_gpd",
        "extremes.GPDFit.quantile",
    ]
    plant("extremes.fit_gpd", lambda fit: changed(fit, loglik=fit.loglik + 1))
    assert not checked(work).ok


@pytest.mark.parametrize(
    ("verdict", "work"),
    [
        ("R is less precise", lambda: actuar.dztpois(1, 1e-8, log=True)),
        ("R is wrong", lambda: actuar.ppareto(1e-20, 2, 1)),
        ("R gives no answer", lambda: actuar.qzmpois(0.1, 2, 0.3)),
        (
            "R gives no answer",
            lambda: actuar.cm(
                "~id", {"id": [1, 2], "a": [1, 7], "b": [3, 9], "c": [np.nan] * 2}, "a:c"
            ),
        ),
        ("differs by convention", lambda: evd.dgpd(3, 3, 2, 0.5)),
    ],
)
def test_each_kind_of_difference_has_its_verdict(verdict, work):
    assert [row.verdict for row in checked(work).comparisons] == [verdict]


@pytest.mark.parametrize(
    "work",
    [
        lambda: distributions.Lognormal(1, 2).tvar(0.99),
        lambda: distributions.Gumbel(1, 2).std(),
        lambda: distributions.Pareto(3, 2).stop_loss([[4.0, 5.0]]),
        lambda: distributions.GEV(0, 2, 0.3).sf(5),
        lambda: distributions.Poisson(3).ppf(0.9),
        lambda: distributions.Normal(3, 1).rvs(4),
        lambda: distributions.Weibull.fit(LOSSES[:30]),
        lambda: stats.sample(LOSSES, 5, replace=True),
    ],
)
def test_an_ordinary_call_is_compared_in_full(work):
    report = checked(work)
    assert report.ok and report.complete


def test_one_wrong_refit_in_a_bootstrap_is_not_blamed_on_r(plant, require_r):
    require_r("fitdistrplus")
    fit = fitdistrplus.fitdist(LOSSES[:40], "lnorm")

    def resample():
        stats.set_seed(3)
        fitdistrplus.bootdist(fit, "nonparam", niter=60)

    def swapped(boot):  # the percentiles stay as they are
        order = np.r_[:30, 31, 30, 32:60]
        return changed(boot, estim=boot.estim.iloc[order].reset_index(drop=True))

    assert checked(resample).ok
    plant("fitdistrplus.bootdist", swapped)
    assert checked(resample).counts["disagrees"]


@pytest.mark.parametrize("field", ["estimate", "value", "hessian"])
def test_a_missing_part_of_a_minimum_distance_fit_is_ours(field, plant, require_r):
    require_r("fitdistrplus")

    def fit():
        fitdistrplus.mgedist(LOSSES[:40], "lnorm")

    assert checked(fit).ok
    plant("fitdistrplus.mgedist", lambda r: changed(r, **{field: getattr(r, field) * np.nan}))
    assert checked(fit).counts["disagrees"]
