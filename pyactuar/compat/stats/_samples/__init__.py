"""Base R's summaries and tests of samples, and its generic functions for fitted models."""

from pyactuar.compat.stats._samples._models import AIC, BIC, coef, confint, logLik, vcov

__all__ = ["AIC", "BIC", "coef", "confint", "logLik", "vcov"]
