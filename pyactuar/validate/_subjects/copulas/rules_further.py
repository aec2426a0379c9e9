"""Tolerances for the further functions and tests of R's copula package, and where R errs."""

import numpy as np

from pyactuar.compat._internal import Call, current_stream
from pyactuar.validate._register import BY_ERROR, KnownDifference, compare_by, known_difference
from pyactuar.validate._subjects.copulas.exact_built import BUILT
from pyactuar.validate._subjects.copulas.rules_differences import _register
from pyactuar.validate._tolerance import Close, Rule

_NO_METHOD = "unable to find an inherited method|not implemented|[Nn]ot yet|only available"


def _cross_validation_rule(call: Call) -> Rule:
    if call.arguments["k"] not in (None, len(call.arguments["x"])) and not current_stream(
        call.arguments["rng"]
    ):
        return Close(reason="Without set_seed the folds differ.", view=lambda value, call: {})
    return Close(1e-3, 1e-2, "R's optimisers stop early in each fold.")


def _tail_rule(call: Call) -> Rule:
    fitted = call.arguments["method"] == "t"
    return Close(1e-3, 1e-6, "R finds df to about 1e-4.") if fitted else Close(1e-10, 1e-14)


compare_by(_cross_validation_rule, "copula.xvCopula")
compare_by(_tail_rule, "copula.fitLambda")
compare_by(
    Close(1e-8, 1e-11, "These are sums whose terms cancel."),
    *(f"copula.{name}" for name in ("dAdu", "beta_", "indepTest", "gofTstat", "htrafo")),
    *(f"copula.{name}" for name in ("pK", "dK", "qK", "diPsi", "pnacopula", "corKendall")),
)
compare_by(
    lambda call: (
        Close(0.01, 1e-3, "Both sides integrate on random points.")
        if call.arguments["x"].dispstr and call.arguments["x"].dimension > 2
        else Close(1e-9, 1e-14, "R adds and subtracts values of the cdf.")
    ),
    "copula.prob",
)
compare_by(
    Close(
        reason="The lines after the title are laid out differently.",
        view=lambda text, call: str(np.ravel(text)[0]).partition("\n")[0],
    ),
    "copula.describeCop",
)

_register(
    "Copulas with parts lack most measures and conditionals",
    "tau rho lambda_ cCopula dAdu",
    "Khoudraji, mixed, nested, Marshall-Olkin, Tawn and t-EV copulas",
    lambda c, a: c.family in BUILT,
    "copula.lambda_(copula.khoudrajiCopula(copula2=copula.gumbelCopula(2), shapes=[0.3, 0.4]))",
    "an error",
    (0.0, 0.2),
    refusal=_NO_METHOD,
    symptom=BY_ERROR,
)
_register(
    "Tau and rho of the t-EV copula come from a table for 4 degrees of freedom",
    "tau rho iTau iRho",
    "any parameters; the error is large unless df is 4 and rho is positive",
    lambda c, a: c.family == "tev",
    "copula.rho(copula.tevCopula(0, df=1))",
    "the value for df = 4",
    0.30922131348,
)
_register(
    "Quantiles of Kendall's distribution come from a spline",
    "qK htrafo",
    "the default method, and the inverse transform that uses it",
    lambda c, a: a.get("inverse", True) and np.size(a.get("p", a.get("u", ()))) <= 200,
    "copula.qK(0.657, copula.setTheta(copula.copClayton, 1), 3)",
    "a value right to about five digits, and to fewer near 0",
    0.3,
)
_register(
    "Draws from a checkerboard copula repeat one point of each cell",
    "rCopula",
    'empCopula with smoothing = "checkerboard"',
    lambda c, a: c.smoothing == "checkerboard",
    "copula.rCopula(2000, copula.empCopula(copula.pobs([[1, 1], [2, 3], [3, 4], [4, 2]]), "
    "'checkerboard'), rng=1)",
    "only as many distinct draws as the data have rows",
    "draws that fill each cell evenly, as the copula's cdf says",
    symptom="^p-value",
)
known_difference(
    KnownDifference(
        "The variance of evTestK supposes that no row is repeated",
        ("copula.evTestK",),
        "two rows that are equal in both columns, unless the variance is the jackknife's",
        lambda call: len(np.unique(x := np.asarray(call.arguments["x"]), axis=0)) < len(x),
        "copula.evTestK(datasets.lossalae().to_numpy()[::25].round(-3), N=20, rng=1)",
        "a variance that is some percent larger in a small sample",
        "the unbiased variance of the mean over triples of rows",
        "R 4.2.2, copula 1.1-6",
        symptom="^variance",
        convention=True,
    )
)
_register(
    "Draws from an FGM copula of three or more have other parameters than those given",
    "rCopula",
    "fgmCopula beyond a pair",
    lambda c, a: c.family == "fgm" and c.dimension > 2,
    "copula.rCopula(3000, copula.fgmCopula([0, 0, 1, 0], 3), rng=1)",
    "draws in which the last coordinate is not tied to each of the others",
    "draws with the density that dCopula gives",
    symptom="^p-value",
)
