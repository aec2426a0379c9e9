"""Value at risk and tail value at risk, from a sample, a model or a portfolio."""

from pyactuar.risk._empirical import empirical_tvar, empirical_value_at_risk
from pyactuar.risk._models import (
    conditional_tail_expectation,
    plug_in_risk,
    portfolio_loss,
    risk_measures,
    variance_covariance_risk,
)

__all__ = [
    "conditional_tail_expectation",
    "empirical_tvar",
    "empirical_value_at_risk",
    "plug_in_risk",
    "portfolio_loss",
    "risk_measures",
    "variance_covariance_risk",
]
