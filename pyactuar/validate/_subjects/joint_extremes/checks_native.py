"""The native families against their defining formulas, and the native fits against evd's."""

from functools import partial
from typing import Any

import mpmath as mp
import numpy as np
from hypothesis import assume
from scipy import stats

from pyactuar import copulas
from pyactuar.compat import evd
from pyactuar.compat._internal import Call
from pyactuar.validate._check import check, expect, expect_each
from pyactuar.validate._likelihood import examine
from pyactuar.validate._strategies import seeds, units
from pyactuar.validate._subjects.joint_extremes import exact_models as exact
from pyactuar.validate._subjects.joint_extremes.arbiters_fits import pair_loglik
from pyactuar.validate._subjects.joint_extremes.cases import maxima, models, shares
from pyactuar.validate._subjects.joint_extremes.checks_evd import AREA
from pyactuar.validate._tolerance import Close

_EXACT = Close(
    1e-9, reason="The other side differences the distribution function in high precision."
)
_SUMMED = Close(1e-6, reason="The other side is a sum over a grid.")
_AT_MAXIMUM = Close(1e-4, 1e-4, reason="The information comes from differences.")
_FAMILIES = {
    "alog": lambda dep, asy: copulas.AsymmetricLogistic(1 / dep, *asy),
    "aneglog": lambda dep, asy: copulas.AsymmetricGalambos(dep, *asy),
    "bilog": copulas.Bilogistic,
    "negbilog": copulas.NegativeBilogistic,
    "ct": copulas.ColesTawn,
    "amix": copulas.AsymmetricMixed,
}
_NAMES = (
    "AsymmetricLogistic AsymmetricGalambos Bilogistic NegativeBilogistic ColesTawn AsymmetricMixed"
)


@check(
    AREA,
    {"shares": shares},
    covers=[f"copulas.{n}" for n in (*_NAMES.split(), "MultivariateLogistic")],
    needs=None,
    share=0.05,
    recorded=1,
)
def families(shares: list[float]) -> None:
    a, b, c = shares
    for own in models(*shares):
        if build := _FAMILIES.get(model := own.pop("model")):
            _compare_pair(build(**own), exact.pair_of({"asy": (1, 1), "model": model, **own}), b, c)  # type: ignore[operator]
    copula = copulas.MultivariateLogistic([1 / a, 2], [[b, c, 1], [1 - b, 1 - c, 0]])
    shocks = [
        exact.pair_function("alog", {"dep": mp.mpf(r), "asy1": s, "asy2": t})
        for r, s, t in ((a, mp.mpf(b), mp.mpf(c)), (0.5, 1 - mp.mpf(b), 1 - mp.mpf(c)))
    ]
    _compare_pair(
        copula.marginal([0, 1]), lambda x, y: shocks[0](x, y) + shocks[1](x, y) - x - y, b, c
    )


def _compare_pair(copula: copulas.Copula, tail: exact.TailFunction, u: float, v: float) -> None:
    name = f"copulas.{type(copula).__name__}"
    for point in ([u, v], [1 - u * 1e-9, 1 - v * 1e-10]):
        with mp.workdps(60):
            x, y = (-mp.log(p) for p in point)
            (first, density), second = (
                exact.conditional(tail, x, y),
                exact.conditional(exact.swapped(tail), y, x)[0],
            )
            cdf = mp.exp(-tail(x, y))
            truth = [
                float(value)
                for value in (cdf, 1 - mp.fsum(point) + cdf, density / point[1], first, second)
            ]
        found = {
            "cdf": copula.cdf(point),
            "sf": copula.sf(point),
            "pdf": copula.pdf(point),
            "conditional_cdf": copula.conditional_cdf(point[1], {0: point[0]}),
            "conditional_cdf, reversed": copula.conditional_cdf(point[0], {1: point[1]}),
        }
        expect_each(
            name, dict(zip(found, zip(found.values(), truth, strict=True), strict=True)), _EXACT
        )
    # Both measures as integrals over the logit of t, in which their integrands decay quickly.
    logit = np.arange(-20, 20, 0.01)
    t = 1 / (1 + np.exp(-logit))
    pickands = -np.log(copula.cdf(np.exp(-np.column_stack([1 - t, t]))))
    bend, weights = copulas.pickands_function(copula, t, 2), 0.01 * t * (1 - t)
    measures = {
        "kendall_tau": (copula.kendall_tau(), weights @ (t * (1 - t) * bend / pickands)),
        "spearman_rho": (copula.spearman_rho(), weights @ (12 / (1 + pickands) ** 2 - 3)),
        "tail_dependence": (copula.tail_dependence().upper, float(2 - tail(mp.mpf(1), mp.mpf(1)))),
    }
    expect_each(name, measures, _SUMMED)


@check(
    AREA,
    {"seed": seeds},
    covers=["copulas.chi_measures", "copulas.Bilogistic"],
    needs=None,
    share=0.05,
    recorded=1,
)
def from_ranks(seed: int) -> None:
    x = maxima(seed, 40)
    u, table = stats.rankdata(x, axis=0) / 41, copulas.chi_measures(x, 0.6, truncate=False)
    below, above = np.mean((u < 0.6).all(axis=1)), np.mean((u > 0.6).all(axis=1))
    truth = [2 - np.log(below) / np.log(0.6), 2 * np.log(0.4) / np.log(above) - 1]
    expect("copulas.chi_measures", table[["chi", "chi_bar"]].to_numpy()[0], np.array(truth), _EXACT)
    fit = copulas.Bilogistic.fit(x, std_errors=False)
    # At a parameter of 0 the density jumps. The maximum puts a point on the jump, which the
    # differences below would straddle.
    assume(min(fit.params.values()) > 1e-9)
    tail = exact.pair_function("bilog", {name: mp.mpf(value) for name, value in fit.params.items()})
    with mp.workdps(20):
        terms = (
            mp.log(exact.conditional(tail, -mp.log(p), -mp.log(q))[1] / q) for p, q in u.tolist()
        )
        expect("copulas.Bilogistic.fit", fit.loglik, float(mp.fsum(terms)), _EXACT)


@check(
    AREA,
    {"seed": seeds, "unit": units},
    covers=["copulas.fit_joint_maxima", "copulas.fit_joint_tail", "copulas.JointExtremesFit"],
    needs=None,
    share=0.02,
    recorded=1,
)
def fits(seed: int, unit: float) -> None:
    """The Galambos copula has the same parameter in evd, so the arbiter of its fits serves."""
    x, thresholds = maxima(seed, 70, unit=unit), [unit, 2 * unit]
    both = {
        "fbvevd": (copulas.fit_joint_maxima(x[:30], "galambos"), (x[:30],)),
        "fbvpot": (copulas.fit_joint_tail(x, thresholds, "galambos"), (x, thresholds)),
    }
    for function, (fit, given) in both.items():
        assume(fit.converged and not fit.message)
        loglik = pair_loglik(Call(getattr(evd, function).declaration, given, {"model": "neglog"}))
        errors = np.array(list(fit.std_errors.values()))
        found = examine(loglik, np.array(list(fit.params.values())), errors)
        results = {
            "loglik": (fit.loglik - found.loglik, 0.0),
            "params": (found.distance_to_maximum, 0.0),
            "std_errors": (errors / found.std_err, np.ones(errors.size)),
        }
        expect_each("copulas.JointExtremesFit", results, _AT_MAXIMUM)
        expect("copulas.JointExtremesFit", float(fit.nobs), float(len(given[0])), _EXACT)
        _compare_tail(fit, np.quantile(given[0], 0.9, axis=0))


def _compare_tail(fit: Any, point: Any) -> None:
    own = [partial(lambda j, name: fit.params[f"{name}_{j}"], j) for j in (1, 2)]
    if fit.thresholds is None:
        tails = np.array(
            [
                stats.genextreme.sf(x, -p("shape"), p("loc"), p("scale"))
                for x, p in zip(point, own, strict=True)
            ]
        )
        above = tails
    else:
        tails = np.array(
            [
                stats.genpareto.sf(x, p("shape"), u, p("scale"))
                for x, u, p in zip(point, fit.thresholds, own, strict=True)
            ]
        )
        above = tails * (fit.data > fit.thresholds).sum(axis=0) / (len(fit.data) + 1)
    tail = exact.pair_function("neglog", {"dep": mp.mpf(fit.params["theta"])})
    both = above.sum() - 1 + float(mp.exp(-tail(*map(mp.mpf, -np.log1p(-above)))))
    results = {
        "sf": (fit.sf(point), both),
        "margins": (np.array([m.sf(x) for m, x in zip(fit.margins, point, strict=True)]), tails),
    }
    if fit.thresholds is None:
        results["joint"] = fit.joint.sf(point), both
    expect_each("copulas.JointExtremesFit", results, _EXACT)
