"""Continuous families against base R and actuar."""

from hypothesis import strategies as st

from pyactuar.compat import stats
from pyactuar.validate._check import check
from pyactuar.validate._strategies import log_uniform, seeds, tail_probabilities, units


@check(
    "continuous",
    {"p": tail_probabilities, "rate": log_uniform(0.1, 10), "unit": units, "lower": st.booleans()},
    covers=["stats.dexp", "stats.pexp", "stats.qexp"],
)
def exponential(p: float, rate: float, unit: float, lower: bool) -> None:
    x = stats.qexp(p, rate / unit, lower_tail=lower)
    stats.dexp(x, rate / unit)
    stats.pexp(x, rate / unit, lower_tail=lower)


@check("continuous", {"seed": seeds}, covers=["stats.rexp"], share=0.05, recorded=1)
def exponential_draws(seed: int) -> None:
    stats.rexp(2000, 3, rng=seed)
