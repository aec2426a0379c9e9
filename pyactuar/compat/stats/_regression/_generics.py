"""R's generic functions for regressions."""

from typing import Any

from pyactuar import compat
from pyactuar.compat._conventions import call_method
from pyactuar.compat._declare import RObject, r_function

__all__ = [
    "anova",
    "confint_default",
    "deviance",
    "df_residual",
    "fitted",
    "fitted_values",
    "nobs",
    "predict",
    "resid",
    "residuals",
    "summary",
]


@r_function("stats", r="regression_predict", shape="vector")
def predict(object: Any, *args: Any, **kwargs: Any) -> Any:
    """A model's predictions for ``newdata``, or for the data of the fit.

    For ``glm``, ``type`` is ``"link"`` or ``"response"``; for ``lm``, ``interval`` may be
    ``"confidence"`` or ``"prediction"``. ``se_fit`` adds standard errors.

    Parameters
    ----------
    object
        A fitted model, such as one from :func:`glm` or ``MASS.fitdistr``.
    *args
        Further arguments, passed on by position.
    **kwargs
        ``newdata``, ``type``, ``interval``, ``se_fit`` and R's other arguments.

    Returns
    -------
    array_like
        A prediction for each row, with intervals or standard errors if they were asked for.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> stats.predict(stats.lm("y ~ x", {"x": [1, 2, 3], "y": [2, 4, 9]}), {"x": [4]}).round(6)
    array([12.])
    """
    if getattr(object, "r_class", "") == "cm":
        return compat.actuar.predict(object, *args, **kwargs)
    return call_method("predict", object, *args, **kwargs)


@r_function("stats", r="base::summary")
def summary(object: Any, *args: Any, **kwargs: Any) -> Any:
    """R's summary of a result or a vector. A model's holds its table of ``coefficients``.

    Parameters
    ----------
    object
        A fitted model, another result, or a vector of numbers.
    *args
        Further arguments, passed on by position.
    **kwargs
        Further arguments, passed on by name.

    Returns
    -------
    object
        A result that prints as R's does. For a vector, its extremes, quartiles and mean.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> stats.summary([1, 2, 3, 4, 10]).tolist()
    [1.0, 2.0, 3.0, 4.0, 4.0, 10.0]
    """
    if isinstance(object, RObject):
        return call_method("summary", object, *args, **kwargs)
    return compat.actuar.summary(object, *args, **kwargs)


@r_function("stats", r="regression_anova")
def anova(object: Any, *others: Any, **options: Any) -> Any:
    """The table that adds one model's terms in turn, or that compares nested models.

    For ``glm``, ``test`` may be ``"Chisq"``, ``"LRT"`` or ``"F"``.

    Parameters
    ----------
    object
        A fitted model, such as one from :func:`glm` or ``MASS.fitdistr``.
    *others
        Further fitted models, to compare with the first.
    **options
        R's further arguments, such as ``test``.

    Returns
    -------
    DataFrame
        A row for each term or model.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> fit = stats.lm("y ~ x", {"x": [1, 2, 3, 4], "y": [3, 5, 6, 10]})
    >>> stats.anova(fit)["Sum Sq"].round(6).tolist()
    [24.2, 1.8]
    """
    return call_method("anova", object, *others, **options)


@r_function("stats", r="regression_fitted", shape="vector")
def fitted(object: Any) -> Any:
    """A model's fitted means.

    Parameters
    ----------
    object
        A fitted model, such as one from :func:`glm` or ``MASS.fitdistr``.

    Returns
    -------
    array_like
        The mean for each observation.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> stats.fitted(stats.lm("y ~ 1", {"y": [1, 2, 6]})).round(6).tolist()
    [3.0, 3.0, 3.0]
    """
    return call_method("fitted", object)


@r_function("stats", r="regression_residuals", shape="vector")
def residuals(object: Any, type: str | None = None) -> Any:
    """Residuals of type "deviance" (the default for glm), "pearson", "working" or "response".

    Parameters
    ----------
    object
        A fitted model, such as one from :func:`glm` or ``MASS.fitdistr``.
    type : str, optional
        Which of the four kinds to give.

    Returns
    -------
    array_like
        A residual for each observation.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> stats.residuals(stats.lm("y ~ 1", {"y": [1, 2, 6]})).round(6).tolist()
    [-2.0, -1.0, 3.0]
    """
    return call_method("residuals", object, *([] if type is None else [type]))


resid = residuals
fitted_values = fitted


@r_function("stats")
def deviance(object: Any) -> Any:
    """A model's deviance; for ``lm``, the residual sum of squares.

    Parameters
    ----------
    object
        A fitted model, such as one from :func:`glm` or ``MASS.fitdistr``.

    Returns
    -------
    float
        Twice the log-likelihood lost against a perfect fit, before any dispersion.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> round(float(stats.deviance(stats.lm("y ~ 1", {"y": [1, 2, 6]}))), 6)
    14.0
    """
    return call_method("deviance", object)


@r_function("stats")
def df_residual(object: Any) -> Any:
    """The number of observations less that of the coefficients.

    Parameters
    ----------
    object
        A fitted model, such as one from :func:`glm` or ``MASS.fitdistr``.

    Returns
    -------
    int
        The residual degrees of freedom.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> int(stats.df_residual(stats.lm("y ~ 1", {"y": [1, 2, 6]})))
    2
    """
    return call_method("df_residual", object)


@r_function("stats")
def nobs(object: Any) -> Any:
    """The number of observations of positive weight.

    Parameters
    ----------
    object
        A fitted model, such as one from :func:`glm` or ``MASS.fitdistr``.

    Returns
    -------
    int
        The size of the sample that was fitted.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> int(stats.nobs(stats.lm("y ~ 1", {"y": [1, 2, 6]})))
    3
    """
    return call_method("nobs", object)


@r_function("stats")
def confint_default(object: Any, parm: Any = None, level: float = 0.95) -> Any:
    """A regression's Wald intervals, from the normal distribution.

    Parameters
    ----------
    object
        A fitted model, such as one from :func:`glm` or ``MASS.fitdistr``.
    parm : str, int or list, optional
        The parameters wanted, by name or by position from 1. By default, all.
    level : float, default 0.95
        The confidence of the intervals, between 0 and 1.

    Returns
    -------
    DataFrame
        The lower and upper end for each parameter.

    Examples
    --------
    >>> import numpy as np
    >>> from pyactuar.compat import stats
    >>> fit = stats.lm("y ~ 1", {"y": [0, 2]})
    >>> np.ravel(stats.confint_default(fit)).round(2).tolist()  # 1 -+ 1.96
    [-0.96, 2.96]
    """
    return call_method("confint_default", object, parm, level)
