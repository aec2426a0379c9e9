"""Copulas on tied and labelled data, and joint tails in many dimensions."""

import numpy as np
import pandas as pd
from hypothesis import strategies as st
from scipy import special, stats

from pyactuar import copulas, distributions
from pyactuar._core.types import Array
from pyactuar.validate._check import check, expect
from pyactuar.validate._register import NoAnswer
from pyactuar.validate._strategies import log_uniform, seeds, uniform
from pyactuar.validate._subjects.awkward.exact_orthant import orthant
from pyactuar.validate._tolerance import Close

AREA = "awkward"
_EXACT = Close(1e-9, 1e-12)
_WITHIN_ERRORS = Close(1e-12, 5, "An estimate lies within five standard errors of the truth.")
_TIES = {
    "zeros": lambda u, share: np.where(u < share, 0, u),
    "cap": lambda u, share: np.minimum(u, 1 - share),
    "rounding": lambda u, share: np.round(special.ndtri(u) * (1.5 - share)),
    "counts": lambda u, share: stats.poisson.ppf(u, -np.log(share)),
}
_KINDS = st.lists(st.sampled_from(list(_TIES)), min_size=2, max_size=2)


def _tied(u: Array, kinds: list[str], share: float) -> Array:
    return np.column_stack([_TIES[kind](u[:, j], share) for j, kind in enumerate(kinds)])


def _correlations(dim: int, seed: int) -> Array:
    loadings = np.random.default_rng(seed).normal(0.5, 1, (dim, dim + 3))
    covariance = loadings @ loadings.T + np.eye(dim)
    return covariance / np.sqrt(np.outer(*[covariance.diagonal()] * 2))


@check(
    AREA,
    {
        "family": st.sampled_from(["Gaussian", "Clayton", "Gumbel", "Frank", "Plackett"]),
        "tau": uniform(0.15, 0.6),
        "kinds": _KINDS,
        "share": uniform(0.3, 0.85),
        "method": st.sampled_from(["pseudo_likelihood", "tau", "rho"]),
        "seed": seeds,
    },
    covers=["copulas.fit_copula"],
    needs=None,
    share=0.3,
)
def ties_leave_no_bias(
    family: str, tau: float, kinds: list[str], share: float, method: str, seed: int
) -> None:
    truth = getattr(copulas, family).from_tau(tau)
    fit = copulas.fit_copula(truth, _tied(truth.rvs(3000, seed), kinds, share), method=method)
    gaps = [(fit.params[k] - value) / fit.std_errors[k] for k, value in truth.params.items()]
    expect("copulas.fit_copula", gaps, [0.0], _WITHIN_ERRORS)


@check(
    AREA,
    {"theta": uniform(0.5, 5), "share": uniform(0.3, 0.85), "seed": seeds},
    covers=["copulas.select_copula"],
    needs=None,
    share=0.3,
)
def likelihood_of_a_two_by_two_table(theta: float, share: float, seed: int) -> None:
    """One parameter fits the table exactly, so the gain over independence is half of G."""
    claims = copulas.Clayton(theta).rvs(4000, seed) > share
    table = np.bincount(claims @ [2, 1]).reshape(2, 2)
    g = stats.chi2_contingency(table, correction=False, lambda_="log-likelihood").statistic
    found = copulas.select_copula(claims, ["clayton", "frank", "independence"]).table["loglik"]
    rule = Close(1e-4, 1e-6, "Ranks are over n + 1, and the table's shares over n.")
    expect("copulas.select_copula", found.to_numpy(), [g / 2, g / 2, 0], rule)


@check(
    AREA,
    {"sign": st.sampled_from([1, -1]), "retention": uniform(0, 0.6), "seed": seeds},
    covers=["copulas.select_copula"],
    needs=None,
    share=0.2,
)
def a_loss_and_its_layer(sign: int, retention: float, seed: int) -> None:
    gross = np.random.default_rng(seed).random(100)
    both = np.column_stack([gross, sign * np.maximum(gross - retention, 0)])
    best = copulas.select_copula(both, ["frank", "fgm"]).best
    expect("copulas.select_copula", best.copula.kendall_tau(), float(sign), _EXACT)


@check(
    AREA,
    {"order": st.permutations([0, 1, 2]), "seed": seeds},
    covers=["copulas.Joint"],
    needs=None,
    share=0.3,
)
def labels_decide_the_pairing(order: list[int], seed: int) -> None:
    names, matrix, x = np.array(list("abc")), _correlations(3, seed), np.array([0.5, 1.0, 0.2])
    margins = {names[j]: distributions.Normal(0, j + 1) for j in order}
    joint = copulas.Joint(copulas.Gaussian(pd.DataFrame(matrix, names, names).iloc[order]), margins)
    truth = stats.multivariate_normal(cov=matrix * np.outer([1, 2, 3], [1, 2, 3])).pdf(x)
    expect("copulas.Joint", joint.pdf(pd.Series(x, names)), truth, _EXACT)


@check(
    AREA,
    {
        "dim": st.integers(3, 9),
        "rho": uniform(0, 0.9),
        "df": st.just(np.inf) | log_uniform(0.5, 50),
        "tail": log_uniform(1e-6, 0.3),
        "seed": seeds,
    },
    covers=["copulas.Student", "copulas.Gaussian", "copulas.Rotated"],
    needs=None,
    share=0.3,
)
def joint_exceedance(dim: int, rho: float, df: float, tail: float, seed: int) -> None:
    matrix = _correlations(dim, seed) if dim < 5 else rho + (1 - rho) * np.eye(dim)
    tails = tail * np.random.default_rng(seed).uniform(0.3, 3, dim)
    try:
        truth = orthant(tails, matrix, df)
    except NoAnswer:
        return
    copula = copulas.Gaussian(matrix) if np.isinf(df) else copulas.Student(matrix, df)
    found, error = copula.sf(1 - tails), copula.probability_error(1 - tails)
    expect("copulas.Student", found, truth, Close(5e-3, reason="Quasi-random integration."))
    rule = Close(1e-12, 3, "The reported error is of the size of the true one.")
    expect("copulas.Student", (found - truth) / (error + 1e-6 * truth), 0.0, rule)
    exact = copulas.Independence(dim).probability_error(1 - tails) / tails.prod()
    rule = Close(0.1, reason="A product is rounded once for each factor.")
    expect("copulas.Student", exact, dim * 2.0**-52, rule)


@check(
    AREA,
    {"dim": st.integers(3, 5), "theta": uniform(0.5, 4), "tail": log_uniform(1e-9, 1e-6)},
    covers=["copulas.Clayton"],
    needs=None,
    share=0.3,
)
def far_corner_without_tail_dependence(dim: int, theta: float, tail: float) -> None:
    """The probability tends to the volume times the density in the corner."""
    u = np.full(dim, 1 - tail)
    truth = np.prod(1 + theta * np.arange(dim)) * (1 - u).prod()
    rule = Close(2e-4, reason="The density changes a little across the corner.")
    expect("copulas.Clayton", copulas.Clayton(theta, dim).sf(u), truth, rule)


@check(AREA, {"angle": uniform(0.2, 3), "seed": seeds}, covers=["copulas.Gaussian"], needs=None)
def draws_from_a_singular_matrix(angle: float, seed: int) -> None:
    """The third score is a blend of two independent ones."""
    blend = np.array([np.cos(angle), np.sin(angle)])
    scores = special.ndtri(copulas.Gaussian([0, *blend]).rvs(20, seed))
    expect("copulas.Gaussian", scores[:, 2], scores[:, :2] @ blend, Close(1e-7, 1e-9))
