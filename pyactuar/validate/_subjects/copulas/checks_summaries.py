"""The summary and the intervals of a copula's fit."""

from hypothesis import strategies as st

from pyactuar.compat import copula
from pyactuar.validate._check import check
from pyactuar.validate._strategies import seeds
from pyactuar.validate._subjects.copulas.cases import build, ranked, sample


@check(
    "copula_summaries",
    {
        "family": st.sampled_from(["gumbel", "frank"]),
        "seed": seeds,
        "method": st.sampled_from(["mpl", "ml", "itau"]),
    },
    covers=["copula.summary", "copula.confint"],
    needs=("copula",),
    share=0.01,
    recorded=3,
)
def summary_and_intervals(family: str, seed: int, method: str) -> None:
    fit = copula.fitCopula(build(family), ranked(sample(build(family, 4), 80, seed)), method)
    copula.summary(fit)
    copula.confint(fit, level=0.9)
