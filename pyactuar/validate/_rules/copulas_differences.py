"""Where R's copula package is wrong, or has no answer."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pyactuar.compat._declare import Call
from pyactuar.validate._register import KnownDifference, known_difference

_CLAIMS = "copula.pobs(datasets.lossalae().to_numpy()[::25])"
_VERSIONS = "R 4.2.2, copula 1.1-6"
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
) -> None:
    """``holds`` sees the copula of the call, or of the fit that it reads, and the arguments."""

    def covers(call: Call) -> bool:
        fit = getattr(call.arguments.get("object"), "_origin", None)
        arguments = (fit or call).arguments
        copula = arguments.get("copula")
        return hasattr(copula, "family") and bool(holds(copula, arguments))

    names = tuple(f"copula.{name}" for name in functions.split())
    known_difference(
        KnownDifference(title, names, region, covers, example, r_gives, true_value, _VERSIONS)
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
)
_register(
    "Copula formulas overflow or cancel at the extremes",
    "pCopula dCopula cCopula psi iPsi",
    "a coordinate within 1e-5 of 0 or 1, or a parameter near independence or a Fréchet bound",
    _extreme,
    "copula.pCopula([0.3, 0.4], copula.claytonCopula(1000))",
    "0",
    0.3,
)
_register(
    "Spearman's rho of a copula comes from a table, or is missing",
    "rho iRho",
    "Clayton, Gumbel, Hüsler-Reiss and Galambos (a table); Joe and t (missing)",
    lambda c, a: c.family in ("clayton", "gumbel", "huslerReiss", "galambos", "joe", "t"),
    "copula.rho(copula.gumbelCopula(2))",
    "0.6828545",
    0.6822338332806562,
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
        c.family in ("frank", "joe", "amh")
        and c.dimension == 2
        and a.get("method") == "itau"
        and len(a["data"]) <= 2000
    ),
    f"copula.vcov(copula.fitCopula(copula.frankCopula(), {_CLAIMS}, 'itau'))",
    "0.002788814",
    0.869326196,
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
