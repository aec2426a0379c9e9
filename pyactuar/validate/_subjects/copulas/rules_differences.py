"""Where R's copula package is wrong, or has no answer."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from pyactuar.compat._internal import Call
from pyactuar.validate._register import BY_ERROR, IN_VALUE, KnownDifference, known_difference
from pyactuar.validate._subjects.fitting.rules_optimisers import OPTIM_FAILS

_CLAIMS = "copula.pobs(datasets.lossalae().to_numpy()[::25])"
_VERSIONS = "R 4.2.2, copula 1.1-6"
_NO_METHOD = "unable to find an inherited method|not implemented"
_FEW_POINTS = 40
_STRONG = {"clayton": 20, "frank": 20, "gumbel": 20, "joe": 20, "huslerReiss": 10, "galambos": 10}
_SOLVED_NUMERICALLY = ("frank", "gumbel", "joe", "amh")


def _register(
    title: str,
    functions: str,
    region: str,
    holds: Callable[[Any, dict[str, Any]], Any],
    example: str,
    r_gives: str,
    true_value: float | tuple[float, ...] | str,
    **patterns: Any,
) -> None:
    """``holds`` sees the copula of the call, or of the fit that it reads, and the arguments."""

    def covers(call: Call) -> bool:
        fit = getattr(call.arguments.get("object"), "_origin", None)
        arguments = (fit or call).arguments
        copula = arguments.get("copula") or getattr(arguments.get("mvdc"), "copula", None)
        copula = getattr(copula, "pair", copula)  # of a generator
        return hasattr(copula, "family") and bool(holds(copula, arguments))

    names = tuple(f"copula.{name}" for name in functions.split())
    known_difference(
        KnownDifference(
            title, names, region, covers, example, r_gives, true_value, _VERSIONS, **patterns
        )
    )


def _few(arguments: dict[str, Any]) -> bool:
    """The arbiter runs on every call in a region, so regions leave out long arrays."""
    return np.size(arguments.get("u", arguments.get("s", ()))) <= _FEW_POINTS


def _extreme(copula: Any, arguments: dict[str, Any]) -> bool:
    if copula.family == "emp" or (copula.dispstr and copula.dimension > 2) or not _few(arguments):
        return False
    u = np.asarray(arguments.get("u", 0.5), dtype=float)
    theta = abs(copula.parameters[:1]).sum()
    near_independence = 0 < abs(theta - (copula.family in ("gumbel", "joe", "plackett"))) < 1e-3
    in_tail = ((np.minimum(u, 1 - u) < 1e-5) & (u > 0) & (u < 1)).any()
    return copula.parameters.size and (
        in_tail or near_independence or theta > _STRONG.get(copula.family, 1e3)
    )


_register(
    "Conditional cdfs are missing for several copulas",
    "cCopula",
    "Hüsler-Reiss, Galambos, FGM and Plackett; the inverse for any rotation",
    lambda c, a: (
        _few(a)
        and (
            c.family in ("huslerReiss", "galambos", "fgm", "plackett")
            or (c.flip is not None and a["inverse"])
        )
    ),
    "copula.cCopula([0.3, 0.7], copula.huslerReissCopula(0.9372), indices=2)",
    "an error",
    0.788822095629,
    refusal="Not yet implemented",
)
_register(
    "The conditional cdf of a flipped coordinate is its complement",
    "cCopula",
    "a rotation that flips a coordinate after the first",
    lambda c, a: _few(a) and c.flip is not None and c.flip[1:].any(),
    "copula.cCopula([0.3, 0.6], copula.rotCopula(copula.gumbelCopula(2)), indices=2)",
    "0.193856",
    0.8061439539974,
)
_register(
    "Clayton's conditional cdf fails for a negative parameter",
    "cCopula",
    "theta < 0",
    lambda c, a: _few(a) and c.family == "clayton" and c.parameters[0] < 0,
    "copula.cCopula([0.3, 0.6], copula.claytonCopula(-0.5), indices=2)",
    "NaN",
    0.5884717040225,
)
_register(
    "The inverse conditional cdf is solved only to about 1e-4",
    "cCopula",
    "inverse = TRUE for Gumbel, Joe, Frank and Ali-Mikhail-Haq, without tol",
    lambda c, a: _few(a) and c.family in _SOLVED_NUMERICALLY and a["inverse"] and a["tol"] is None,
    "copula.cCopula([0.3, 0.995], copula.joeCopula(1.124687), indices=2, inverse=True)",
    "0.9914148",
    0.991417353415,
)
_register(
    "The t copula's cdf refuses a fractional df",
    "pCopula",
    "df is not a whole number",
    lambda c, a: _few(a) and c.family == "t" and c.dimension == 2 and c.parameters[-1] % 1,
    "copula.pCopula([0.5, 0.5], copula.tCopula(0.5, df=4.5))",
    "an error",
    1 / 3,
    refusal="'df' is not integer",
)
_register(
    "Copula formulas overflow or cancel at the extremes",
    "pCopula dCopula cCopula psi iPsi",
    "a coordinate within 1e-5 of 0 or 1, or a parameter near independence or a Fréchet bound",
    _extreme,
    "copula.pCopula([0.3, 0.4], copula.claytonCopula(1000))",
    "0",
    0.3,
    refusal="f\\(upper\\) is NA|f\\(lower\\) is NA",
)
_register(
    "Spearman's rho of a copula comes from a table, or is missing",
    "rho iRho",
    "Clayton, Gumbel, Hüsler-Reiss and Galambos (a table); Joe and t (missing)",
    lambda c, a: c.family in ("clayton", "gumbel", "huslerReiss", "galambos", "joe", "t"),
    "copula.rho(copula.gumbelCopula(2))",
    "0.6828545",
    0.6822338332806562,
    refusal=_NO_METHOD,
)
_register(
    "Kendall's tau of a copula comes from a table",
    "tau iTau",
    "Plackett, Hüsler-Reiss and Galambos",
    lambda c, a: c.family in ("plackett", "huslerReiss", "galambos"),
    "copula.tau(copula.plackettCopula(2.5))",
    "0.2017550",
    0.2013512756247,
)
_register(
    "Tail coefficients are missing or wrong for a few copulas",
    "lambda_",
    "FGM and one-sided rotations (missing); Ali-Mikhail-Haq at 1 (wrong)",
    lambda c, a: c.family in ("fgm", "amh") or (c.flip is not None and c.flip[0] != c.flip[1]),
    "copula.lambda_(copula.amhCopula(1))",
    "0 and 0",
    (0.5, 0.0),
    refusal=_NO_METHOD,
)
_register(
    "A Clayton fit can stop at its starting value",
    "fitCopula coef",
    "a pair fitted by likelihood, shown here on at most 100 rows",
    lambda c, a: (
        c.family == "clayton"
        and c.dimension == 2
        and a.get("method") in ("mpl", "ml")
        and len(a["data"]) <= 100
    ),
    f"copula.coef(copula.fitCopula(copula.claytonCopula(), {_CLAIMS}))",
    "0.1277112, the estimate from tau",
    0.0772945654,
)
_register(
    "The variance of an estimate from tau is wrong or missing",
    "fitCopula vcov",
    "Frank (far too small, which also spoils a multiplier test); Joe and Ali-Mikhail-Haq (missing)",
    lambda c, a: (
        c.family in ("frank", "joe", "amh") and a.get("method") == "itau" and len(a["data"]) <= 2000
    ),
    f"copula.vcov(copula.fitCopula(copula.frankCopula(), {_CLAIMS}, 'itau'))",
    "0.002788814",
    0.869326196,
)
_register(
    "Some rotated copulas have no cdf or density",
    "pCopula dCopula",
    "a rotation of Plackett (an error), Galambos or Hüsler-Reiss (NaN)",
    lambda c, a: c.flip is not None and c.family in ("plackett", "galambos", "huslerReiss"),
    "copula.pCopula([0.5, 0.5], copula.rotCopula(copula.plackettCopula(4)))",
    "an error",
    1 / 3,
    refusal="object '[cp]dfE' not found",
    symptom="against nan",
)
_register(
    "The Ali-Mikhail-Haq copula fails at its upper bound",
    "pCopula dCopula cCopula",
    "theta = 1",
    lambda c, a: _few(a) and c.family == "amh" and c.parameters[0] == 1,
    "copula.dCopula([0.5, 0.5], copula.amhCopula(1))",
    "an error, 0 or NaN",
    32 / 27,
    refusal="outside its defined interval|paraConstr",
)
_register(
    "A copula's cdf has an absolute error, so small values lose their digits",
    "pCopula",
    "a rotation, negative dependence or many dimensions, where the cdf is below about 1e-7",
    lambda c, a: (
        c.flip is not None
        or c.dimension > 2
        or c.family in ("normal", "t", "plackett", "frank", "fgm")
    ),
    "copula.pCopula([0.001, 0.001], copula.tCopula(-0.95, df=22))",
    "4.96e-17",
    2.058153789115e-18,
    symptom=r"item \d+: (0\.0|\S+e-\d+) against",
)
_register(
    "The cdf of an elliptical copula has an absolute error of 1e-3 beyond two dimensions",
    "pCopula pMvdc",
    "the normal or t copula in three dimensions or more, where the cdf is below about 0.1",
    lambda c, a: c.dispstr and c.dimension > 2,
    "copula.pCopula([1e-6] * 4, copula.tCopula(0.2, dim=4, df=3))",
    "a value that changes from call to call, such as 5e-24",
    "2.43e-08",
    symptom=IN_VALUE,
)
_register(
    "Extreme-value copulas are NaN on the edges of the square",
    "pCopula pMvdc",
    "Galambos and Hüsler-Reiss, with a coordinate of 0 or 1, or beyond",
    lambda c, a: c.family in ("galambos", "huslerReiss"),
    "copula.pCopula([-0.1, -0.1], copula.galambosCopula(0.4))",
    "NaN",
    0.0,
    symptom="against nan",
)
_register(
    "Rotated copulas cancel under strong or negative dependence",
    "pCopula dCopula",
    "a rotation of Clayton with theta < 0, or of any family with a tau above about 0.7",
    lambda c, a: c.flip is not None,
    "copula.pCopula([0.04, 0.04], copula.rotCopula(copula.joeCopula(13)))",
    "0; elsewhere NaN or Inf",
    0.03780935694073,
    symptom=IN_VALUE,
)
_register(
    "Joint distributions and likelihoods inherit the faults of the copula in the tails",
    "pMvdc dMvdc loglikMvdc loglikCopula",
    "a point at which a margin's cdf is within about 1e-5 of 0 or 1",
    lambda c, a: True,
    "copula.dMvdc([1e-4, 6], copula.mvdc(copula.joeCopula(1.3), ['lnorm', 'exp'], "
    "[{'meanlog': 0, 'sdlog': 1}, {'rate': 1}]))",
    "NaN",
    8.066324984457e-19,
    symptom=IN_VALUE,
)
_register(
    "Generators and inverse conditional cdfs lose the digits of a value next to 1",
    "psi iPsi cCopula",
    "psi far out; iPsi of Ali-Mikhail-Haq at 1; an inverse after a coordinate within 1e-7 of 1",
    lambda c, a: a.get("inverse", c.family in ("joe", "amh")),
    "copula.psi(copula.joeCopula(2), 30)",
    "a value right to three digits",
    np.exp(-30) / 2,
    symptom=IN_VALUE,
)
_register(
    "Measures of dependence cancel near independence",
    "tau rho lambda_ iTau iRho",
    "a measure below about 1e-5; the inverse of Frank's and Plackett's rho has six digits",
    lambda c, a: c.family not in ("normal", "t", "fgm"),
    "copula.lambda_(copula.galambosCopula(0.01))",
    "0 and 0",
    (0.0, 2.0**-100),
    symptom=IN_VALUE,
)
_register(
    "iRho fails for a value that the family cannot reach",
    "iRho",
    "Ali-Mikhail-Haq, with rho outside -0.271 to 0.478",
    lambda c, a: c.family == "amh",
    "copula.iRho(copula.amhCopula(), -0.9)",
    "an error, whereas iTau gives the nearest bound",
    -1.0,
    refusal="not of opposite sign",
    symptom=BY_ERROR,
)
_register(
    "Estimates by inversion are missing, or their variance is",
    "fitCopula coef vcov gofCopula gofEVCopula",
    "itau and irho: the slope of the measure comes from a table or is missing, as rho may be; "
    "with ties, the variance from rho depends on the order of the rows",
    lambda c, a: a.get("method") in ("itau", "irho") or a.get("estim_method") in ("itau", "irho"),
    f"copula.vcov(copula.fitCopula(copula.fgmCopula(), {_CLAIMS}, 'itau'))",
    "NA; for other families an error, a variance that is some way off, or a NaN p-value",
    0.2135520686531,
    refusal=f"{_NO_METHOD}|not of opposite sign",
    symptom=f"{IN_VALUE}|^p-value .* against nan",
)
_register(
    "The multiplier test of Frank's copula has the wrong p-value",
    "gofCopula",
    'Frank, with simulation = "mult" and an estimate from tau',
    lambda c, a: c.family == "frank" and a["simulation"] == "mult" and a["estim_method"] == "itau",
    f"copula.gofCopula(copula.frankCopula(), {_CLAIMS}, N=4000, method='Rn', simulation='mult', "
    "estim_method='itau', rng=1)",
    "a p-value that is too large",
    "a p-value near that of the parametric bootstrap",
    symptom="^p-value",
)


def _contradictory(call: Call) -> bool:
    given = call.arguments
    values = np.ravel(given["param"])
    if given["dispstr"] != "un" or values.size != given["dim"] * (given["dim"] - 1) / 2:
        return False
    matrix = np.eye(int(given["dim"]))
    matrix.T[np.triu_indices(len(matrix), 1)] = values
    return bool(np.isfinite(values).all() and np.linalg.eigvalsh(matrix)[0] < -1e-12)


known_difference(
    KnownDifference(
        "An elliptical copula accepts correlations that contradict each other",
        ("copula.normalCopula", "copula.tCopula"),
        "an unstructured matrix that is not positive definite",
        _contradictory,
        "copula.normalCopula([0.9, 0.9, -0.9], 3, 'un')",
        "an object that is not a copula",
        "an error",
        _VERSIONS,
    )
)


def _ends_on_a_bound(call: Call) -> bool:
    with warnings.catch_warnings(action="ignore"), suppress(ValueError, AttributeError):
        is_fit = call.function.name == "copula.fitCopula"
        fit = call.run_native() if is_fit else next(iter(call.arguments.values()))
        return bool(np.isnan(fit.var_est).all())
    return False


known_difference(
    KnownDifference(
        "A copula's fit fails when the maximum lies on a bound",
        ("copula.fitCopula", "copula.coef", "copula.vcov", "copula.logLik"),
        "data whose dependence is at or beyond an end of the family's range",
        _ends_on_a_bound,
        "copula.fitCopula(copula.fgmCopula(), "
        "copula.pobs([[1, 1], [2, 3], [3, 2], [4, 4], [5, 5]])).estimate",
        "an error",
        1.0,
        _VERSIONS,
        refusal=OPTIM_FAILS,
        symptom=BY_ERROR,
    )
)
known_difference(
    KnownDifference(
        "fitMvdc fails when a parameter is no larger than R's step for derivatives",
        ("copula.fitMvdc",),
        "a starting value above 0 and at most 0.001, as a scale is in a large currency unit",
        lambda call: any(0 < value <= 1e-3 for value in np.ravel(call.arguments["start"]) if value),
        "copula.fitMvdc(np.array([[1, 2], [2, 1], [3, 4], [4, 3], [6, 9], [9, 5]]) / 1e4, "
        "copula.mvdc(copula.gumbelCopula(2), ['weibull'] * 2, [{'shape': 1.5, 'scale': 5e-4}] * 2)"
        ", [1.5, 5e-4, 1.5, 5e-4, 2])",
        "an error",
        "the same fit as in any other unit",
        _VERSIONS,
        refusal="non-finite finite-difference",
        symptom=BY_ERROR,
    )
)
