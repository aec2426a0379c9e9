"""The further families, parameter tools, functions, estimates and tests of R's copula package."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from hypothesis import strategies as st

from pyactuar import copulas
from pyactuar.compat import copula
from pyactuar.compat._internal import Stream, stream_at
from pyactuar.validate._check import check, expect
from pyactuar.validate._strategies import seeds, uniform
from pyactuar.validate._subjects.copulas.cases import (
    ARCHIMEDEAN,
    build,
    families,
    points,
    ranked,
    sample,
)
from pyactuar.validate._tolerance import Close

_SUMMED = Close(1e-9, 1e-14, "R adds and subtracts values of the cdf.")
_inner, _share = uniform(0.02, 0.98), uniform(0.1, 0.9)
# R has no Ali-Mikhail-Haq copula beyond a pair.
R_NAMES = {name: name.title() for name in ARCHIMEDEAN if name != "amh"}
_samples = {"seed": seeds, "tied": st.booleans()}


def _further(cases: dict[str, Any], names: str, share: float = 0.02, recorded: int = 3) -> Any:
    covers = [f"copula.{name}" for name in names.split()]
    return check(
        "further_copulas", cases, covers=covers, needs=("copula",), share=share, recorded=recorded
    )


@_further(
    {"theta": _share, "df": uniform(1, 8), "u": points(2, _inner)},
    "tawnCopula tevCopula moCopula A dAdu prob describeCop",
)
def extreme_value_families(theta: float, df: float, u: Any) -> None:
    shock = copula.moCopula([theta, u[0][0]])
    for made in (copula.tawnCopula(theta), copula.tevCopula(theta, df), build("gumbel", 1 + df)):
        copula.dCopula(u, made), copula.A(made, u[0]), copula.dAdu(made, u[1])
        copula.lambda_(made), copula.describeCop(made)
        copula.prob(made, np.min(u, axis=0), np.max(u, axis=0))
    copula.pCopula(u, shock), copula.tau(shock), copula.rho(shock), copula.lambda_(shock)


@_further({"theta": _share, "df": uniform(1, 8)}, "tau rho", 0.01, 1)
def measures_of_extreme_value_families(theta: float, df: float) -> None:
    copula.tau(copula.tawnCopula(theta)), copula.rho(copula.tawnCopula(theta))
    copula.rho(copula.tevCopula(theta, df))


@_further(
    {
        "first": families("clayton", "gumbel", "frank"),
        "a": _share,
        "b": _share,
        "u": points(3, _inner),
    },
    "khoudrajiCopula mixCopula fixParam set_fixedParam isFree nParam margCopula",
)
def copulas_with_parts(first: Any, a: float, b: float, u: Any) -> None:
    parts = build(*first, dim=3), build("clayton", 2, dim=3)
    lopsided = copula.khoudrajiCopula(*parts, copula.fixParam([a, b, 0.5], [False, True, False]))
    mixed = copula.set_fixedParam(copula.mixCopula(list(parts), [a, b]), [False, False, True, True])
    for made in (lopsided, mixed):
        copula.pCopula(u, made), copula.dCopula(u, made), copula.describeCop(made)
        copula.isFree(made), copula.nParam(made, True), copula.getTheta(made, named=True)
    copula.pCopula(u, copula.setTheta(lopsided, [2, 3, b, a]))
    copula.margCopula(copula.tCopula(a, 4, "ar1"), [True, False, True, True])
    copula.margCopula(parts[0], [True, False, True])


@_further({"a": _share, "u": points(2, _inner)}, "lambda_ cCopula", 0.01, 1)
def what_r_lacks(a: float, u: Any) -> None:
    made = copula.khoudrajiCopula(copula2=build("gumbel", 3), shapes=[a, 0.9])
    copula.tau(made), copula.lambda_(made), copula.cCopula(u, made)


@_further({"seed": seeds, "method": st.sampled_from(["ml", "mpl"])}, "fitCopula", 0.01, 2)
def fits_with_fixed_parameters(seed: int, method: str) -> None:
    rho = copula.fixParam([0.6, 0.3, 0.2], [True, False, False])
    normal = copula.normalCopula(rho, 3, "un")
    copula.fitCopula(normal, ranked(sample(normal, 40, seed)), method)
    shapes = copula.fixParam([0.6, 0.95])
    made = copula.khoudrajiCopula(copula2=build("gumbel", 3), shapes=shapes)
    copula.fitCopula(made, ranked(sample(made, 80, seed)), "ml", start=[3], optim_method="BFGS")


@_further(
    {"family": families(*R_NAMES), "u": points(4, _inner)},
    "getAcop opower onacopula onacopulaL pnacopula pK dK qK diPsi htrafo beta_",
    recorded=5,
)
def generators_and_nesting(family: Any, u: Any) -> None:
    (name, theta), made = family, build(*family, dim=4)
    generator = copula.getAcop(R_NAMES[name])
    inner, powers = 2 * theta, copula.opower(generator, theta)
    copula.pnacopula(copula.onacopula(generator, (theta, [3, 1], [(inner, [4, 2])])), u)
    copula.pCopula(u, copula.onacopulaL(powers, [1.2, [2], [[2, [1, 3, 4]]]]))
    member = copula.setTheta(generator, theta)
    copula.pK(u[0], member, 3), copula.dK(u[0], member, 4), copula.qK(u[0][0], member, 2)
    copula.diPsi(made, u[1]), copula.diPsi(made, u[1], 2), copula.beta_(generator, theta, 3)
    copula.htrafo(u, made)


@_further(
    {"family": families("clayton", "gumbel", "joe"), "seed": seeds},
    "rnacopula rK rLatinHypercube",
    0.01,
    1,
)
def draws(family: Any, seed: int) -> None:
    name, theta = family
    nested = copula.onacopulaL(name.title(), [theta, [2], [[2 * theta, [1, 3]]]])
    strong = copula.setTheta(nested.copula, 5 * theta)
    copula.rnacopula(1000, nested, rng=seed), copula.rK(2500, strong, 2, rng=seed)
    with _seeded(seed):
        copula.rLatinHypercube(sample(nested, 20, seed))


@_further(
    _samples | {"u": points(2, _inner)},
    "An An_biv F_n Kn dCn toEmpMargins betan corKendall fitLambda rAntitheticVariates gofTstat",
)
def estimates(seed: int, tied: bool, u: Any) -> None:
    made = build("gumbel", 2)
    x = sample(made, 30, seed, tied)
    ranks, t = ranked(x), np.array(u[0])
    copula.An(x, np.column_stack([t, 1 - t])), copula.An_biv(x, t), copula.An_biv(x, t, "Pickands")
    copula.An_biv(x, t, corrected=False), copula.F_n(u, x, 1), copula.dCn(u, ranks)
    copula.Kn(t, x), copula.Kn(t, sample(made, 30, seed), "GNZ"), copula.toEmpMargins(u, x)
    copula.betan(ranks), copula.corKendall(x), copula.rAntitheticVariates(u)
    copula.fitLambda(ranks, p=0.3), copula.fitLambda(ranks, "Schmidt.Stadtmueller", 0.3, False)
    copula.gofTstat(ranks, "Sn", copula=made)
    for method in ("SnB", "SnC", "AnChisq", "AnGamma"):
        copula.gofTstat(ranks, method)


@_further({"seed": seeds, "family": st.sampled_from(["gumbel", "frank"])}, "xvCopula", 0.01, 2)
def cross_validation(seed: int, family: str) -> None:
    copula.xvCopula(build(family), sample(build("gumbel", 2), 30, seed))


@_further(_samples, "exchTest exchEVTest radSymTest evTestK", 0.01)
def symmetries(seed: int, tied: bool) -> None:
    x = sample(build("gumbel", 1.5), 60, seed, tied)
    copula.exchTest(x, 200, rng=seed), copula.exchEVTest(x, 200, m=10, rng=seed)
    copula.radSymTest(x, 200, rng=seed), copula.evTestK(x, rng=seed)


@_further(_samples, "evTestA evTestC gofEVCopula indepTest indepTestSim", 0.01, 2)
def extremes_and_independence(seed: int, tied: bool) -> None:
    x = sample(build("gumbel", 1.5, dim=3), 80, seed)
    x = x.round(2) if tied else x
    copula.evTestA(x[:, :2], 200, "Cn", rng=seed), copula.evTestC(x, 200, rng=seed)
    copula.gofEVCopula(build("gumbel"), x[:, :2], 30, "itau", m=100, rng=seed)
    copula.indepTest(x[:20], copula.indepTestSim(20, 3, N=100, rng=seed))


@_further(
    {"seed": seeds, "flip": st.sampled_from([[True, False], [True, True]])}, "gofCopula", 0.01, 1
)
def fit_of_a_rotation(seed: int, flip: list[bool]) -> None:
    x = sample(build("gumbel", 2, flip), 40, seed)
    copula.gofCopula(build("gumbel", flip=flip), x, 20, estim_method="itau", rng=seed)


@contextmanager
def _seeded(seed: int) -> Iterator[None]:
    with stream_at(Stream.from_seed(seed % 2**31).state()):
        yield


@_further({"seed": seeds, "theta": _share}, "rCopula", 0.02, 2)
def seeded_draws(seed: int, theta: float) -> None:
    smoothed = copula.empCopula(ranked(sample(build("gumbel", 2), 12, seed)), "beta")
    extreme = [build("galambos", 3 * theta), build("huslerReiss", 4 * theta)]
    extreme += [copula.tawnCopula(theta), copula.tevCopula(theta)]
    with _seeded(seed):
        for made in (*extreme, smoothed, copula.plackettCopula(np.inf)):
            copula.rCopula(20, made)


@_further({"family": st.sampled_from(list(R_NAMES)), "tau": uniform(0.4, 0.9)}, "iTau tau", 0.02, 2)
def measures_of_generators(family: str, tau: float) -> None:
    generator = copula.getAcop(R_NAMES[family])
    copula.iTau(generator, tau), copula.tau(copula.setTheta(generator, 1 + tau))
    copula.iTau(copula.opower(generator, 1.2), tau)
    copula.iTau(copula.tevCopula(), tau), copula.iTau(copula.tawnCopula(), tau - 0.39)


@check(
    "further_copulas",
    {"theta": st.lists(uniform(-0.25, 0.25), min_size=4, max_size=4), "u": points(3, _inner)},
    covers=["copula.fgmCopula", "copulas.MultivariateFGM"],
    needs=("copula",),
    share=0.05,
    recorded=2,
)
def fgm_of_three(theta: list[float], u: Any) -> None:
    made = copula.fgmCopula(theta, 3)
    native, low = copulas.MultivariateFGM(theta), np.min(u, axis=0)
    expect("copulas.MultivariateFGM", native.cdf(u), copula.pCopula(u, made), _SUMMED)
    expect("copulas.MultivariateFGM", native.sf(low), copula.prob(made, low, [1, 1, 1]), _SUMMED)
    copula.dCopula(u, made), copula.getTheta(made, named=True)
    copula.rCopula(300, made, rng=1)
