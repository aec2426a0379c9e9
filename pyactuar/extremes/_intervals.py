"""Wald intervals, as the columns of a table."""

from scipy import special

from pyactuar._arguments import OPEN_PROBABILITY
from pyactuar._types import Numbers


def wald_band(estimate: Numbers, std_error: Numbers, level: float) -> dict[str, Numbers]:
    """``lower`` and ``upper``: the estimate less and plus a normal quantile of standard errors."""
    margin = -special.ndtri((1 - OPEN_PROBABILITY.scalar("level", level)) / 2) * std_error
    return {"lower": estimate - margin, "upper": estimate + margin}
