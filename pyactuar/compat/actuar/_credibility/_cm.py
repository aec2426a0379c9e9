"""``cm``: from R's wide layout to the native estimators, and back to R's fields."""

from collections.abc import Callable
from functools import wraps
from inspect import signature
from typing import Any

import numpy as np
import pandas as pd

from pyactuar._core.arguments import POSITIVE, as_floats
from pyactuar._core.types import Array
from pyactuar.compat._conventions import match_arg, refuse, single_numbers, warn
from pyactuar.compat._declare import r_function
from pyactuar.compat.actuar._credibility._formula import Formula
from pyactuar.compat.actuar._credibility._model import CredibilityModel
from pyactuar.credibility._internal import (
    LIKELIHOODS,
    Experience,
    column_names,
    fit_bayes,
    fit_hierarchy,
    fit_lines,
    number_groups,
    orthogonalising,
    wide_experience,
)
from pyactuar.distributions import Beta, Distribution, Gamma, Normal

_METHODS = {"Buhlmann-Gisler": "buhlmann_gisler", "Ohlsson": "ohlsson", "iterative": "iterative"}
_PRIOR_PARAMETERS: dict[type[Distribution], list[set[str]]] = {
    Gamma: [{"shape", "rate"}, {"shape", "scale"}, {"shape"}],
    Beta: [{"shape1", "shape2"}],
    Normal: [{"mean", "sd"}, {"mean"}, {"sd"}, set()],
}


def _reading_formulas(declared: Callable[..., CredibilityModel]) -> Callable[..., CredibilityModel]:
    """Parse formulas and name the columns before a backend is chosen, so that both get the same."""

    @wraps(declared)
    def call(*args: Any, **kwargs: Any) -> CredibilityModel:
        given = signature(declared).bind(*args, **kwargs)
        values = given.arguments
        if not (isinstance(values["formula"], str) and values["formula"] == "bayes"):
            values["formula"] = Formula("formula", values["formula"])
            data: Any = values.get("data")
            data = values["data"] = pd.DataFrame(data) if isinstance(data, dict) else data
            levels = column_names("formula", values["formula"].levels(), data)
            values["ratios"] = _columns("ratios", values.get("ratios"), data, levels)
            if values.get("weights") is not None:
                values["weights"] = _columns("weights", values["weights"], data, levels)
            if values.get("subset") is not None:
                values["subset"] = _rows(values["subset"], len(data))
        if values.get("regformula") is not None:
            values["regformula"] = Formula("regformula", values["regformula"])
        return declared(*given.args, **given.kwargs)

    return call


@_reading_formulas
@r_function("actuar", r="actuar_cm")
def cm(
    formula: Any,
    data: Any = None,
    ratios: Any = None,
    weights: Any = None,
    subset: Any = None,
    regformula: Any = None,
    regdata: Any = None,
    adj_intercept: bool = False,
    method: str | None = None,
    likelihood: str | None = None,
    *,
    tol: float = 2.0**-26,
    maxit: int = 100,
    echo: bool = False,
    **prior: float,
) -> CredibilityModel:
    """Fit a credibility model to a frame with a row for each contract.

    ``formula`` is ``"~state"``, ``"~unit + unit:state"`` or ``"bayes"``. ``ratios`` and
    ``weights`` are lists of column names, or ranges such as ``"ratio.1:ratio.12"``. ``subset`` is
    a boolean for each row. Iterative estimators are solved to full precision, which meets any
    ``tol`` whatever ``maxit``. See :mod:`pyactuar.credibility` for the formulas.

    Parameters
    ----------
    formula : str
        The hierarchy of the portfolio, or ``"bayes"``.
    data : DataFrame or array_like, optional
        A row for each contract; for ``"bayes"``, the observations.
    ratios : list or str, optional
        The columns of observations, one for each period.
    weights : list or str, optional
        The matching columns of exposures. By default all are 1.
    subset : array_like, optional
        Which rows to use.
    regformula : str, optional
        For Hachemeister's model, the regression, such as ``"~time"``.
    regdata : DataFrame or dict, optional
        The regressors, with a row for each period.
    adj_intercept : bool, default False
        Whether to put the intercept at the weighted mean of the regressors.
    method : str, optional
        ``"Buhlmann-Gisler"`` (the default), ``"Ohlsson"`` or ``"iterative"``.
    likelihood : str, optional
        For ``"bayes"``, the family of the observations, such as ``"poisson"``.
    tol : float, default 1.4901161193847656e-08
        R's tolerance. The solution is found to full precision whatever it is.
    maxit : int, default 100
        R's limit on iterations. It does not stop them early.
    echo : bool, default False
        R's switch for printing each step, which must be false.
    **prior : float
        For ``"bayes"``, the parameters of the prior and any known one of the likelihood.

    Returns
    -------
    CredibilityModel
        The fit, for :func:`predict` and :func:`summary`.

    Examples
    --------
    >>> from pyactuar.compat import actuar
    >>> fit = actuar.cm("~state", actuar.hachemeister, "ratio.1:ratio.12", "weight.1:weight.12")
    >>> actuar.predict(fit).round().tolist()
    [2055.0, 1524.0, 1793.0, 1443.0, 1603.0]
    """
    refuse("cm", echo=echo)
    POSITIVE.scalar("tol", tol)
    POSITIVE.scalar("maxit", maxit)
    if regformula is None:
        _not_for("a model without regformula", regdata=regdata, adj_intercept=adj_intercept or None)
    if not isinstance(formula, Formula):
        selection = {"ratios": ratios, "weights": weights, "subset": subset}
        _not_for("linear Bayes", **selection, regformula=regformula, method=method)
        return _bayes(
            data, match_arg("likelihood", likelihood, list(LIKELIHOODS)), single_numbers(prior)
        )
    _not_for("a model with a formula", likelihood=likelihood, **prior)
    estimator = _METHODS[match_arg("method", "B" if method is None else method, list(_METHODS))]
    data = data if subset is None else data[subset]
    classification = data[formula.levels()].reset_index(drop=True)
    experience = _experience(data, ratios, weights)
    if regformula is None:
        return _hierarchical(experience, classification, estimator)
    if not adj_intercept and method is not None and estimator != "iterative":
        warn("with the intercept at the origin there are only iterative estimators")
    refuse("cm without an intercept", adj_intercept=not regformula.intercept and adj_intercept)
    design = regformula.design("regdata", regdata)
    return _regression(experience, classification, design, adj_intercept, estimator)


def _not_for(model: str, **arguments: Any) -> None:
    if given := [name for name, value in arguments.items() if value is not None]:
        raise ValueError(f"cm: {', '.join(given)} must be left out for {model}")


def _columns(argument: str, selection: Any, data: pd.DataFrame, levels: list[str]) -> list[str]:
    if selection is None:
        return [name for name in data if name not in levels]
    if isinstance(selection, str) and selection not in data and selection.count(":") == 1:
        ends = [column_names(argument, end.strip(), data)[0] for end in selection.split(":")]
        first, last = map(list(data).index, ends)
        step = 1 if first <= last else -1
        selection = [data.columns[position] for position in range(first, last + step, step)]
    return column_names(argument, selection, data)


def _rows(subset: Any, count: int) -> Array:
    chosen = np.asarray(subset)
    if chosen.dtype != bool or chosen.shape != (count,):
        raise ValueError(f"subset must be one boolean for each of the {count} rows; got {subset!r}")
    return chosen


def _experience(data: pd.DataFrame, ratios: list[str], weights: list[str] | None) -> Experience:
    if weights is not None and len(weights) != len(ratios):
        raise ValueError(f"weights must name {len(ratios)} columns, as ratios does; got {weights}")
    volumes = None if weights is None else as_floats("weights", data[weights])
    experience = wide_experience(as_floats("ratios", data[ratios]), volumes)
    if experience.weightless:
        warn(f"{experience.weightless} period(s) of zero weight count as missing")
    return experience


def _hierarchical(
    experience: Experience, classification: pd.DataFrame, method: str
) -> CredibilityModel:
    levels, rows = list(classification), np.arange(len(classification))
    # Each row is a contract. R numbers higher nodes with the topmost label varying fastest.
    above = [number_groups(classification, levels[:k][::-1])[0] for k in range(1, len(levels))]
    nodes = [0 * rows, *above, rows]
    parents = {
        level: upper[np.unique(lower, return_index=True)[1]]
        for level, upper, lower in zip(levels, nodes, nodes[1:], strict=False)
    }
    fit = fit_hierarchy(experience, parents, method)

    def by_level(column: str) -> dict[str, Array]:
        return {level: fit.summary(level)[column].fillna(0).to_numpy() for level in levels}

    cred, premiums, weights = by_level("credibility"), by_level("premium"), by_level("weight")
    top = cred[levels[0]].sum() or weights[levels[0]].sum()
    variances = pd.Series([*fit.between_variance, fit.within_variance], ["portfolio", *levels])
    return CredibilityModel(
        means={"portfolio": np.array([fit.collective]), **by_level("mean")},
        weights={"portfolio": np.array([top]), **weights},
        cred=cred if above else cred[levels[0]],
        unbiased=None if method == "iterative" else variances,
        iterative=variances if method == "iterative" else None,
        nodes={level: np.bincount(parent) for level, parent in parents.items()},
        classification=classification,
        premiums=premiums if above else premiums[levels[0]],
    )


def _regression(
    experience: Experience,
    classification: pd.DataFrame,
    design: Array,
    barycentric: bool,
    method: str,
) -> CredibilityModel:
    level, *lower = classification
    if lower:
        raise ValueError(f"formula must have one level with regformula; got {[level, *lower]}")
    if len(design) != (periods := experience.used.shape[1]):
        raise ValueError(f"regdata must have a row for each of {periods} ratios; got {len(design)}")
    period = np.nonzero(experience.used)[1]
    transition = orthogonalising(design, np.bincount(period, experience.weight, periods))
    lines = fit_lines(experience, design[period], transition, method if barycentric else None)
    if not lines.converged:
        warn(lines.notes[-1])
    total = lines.credibility.sum(axis=0)
    if barycentric:
        weights = lines.information * np.eye(len(transition))
        total = np.where(total > 0, total, weights.sum(axis=0))
    else:  # here R's weights are the unscaled covariance matrices
        back = np.linalg.inv(transition)
        weights = back @ np.linalg.pinv(lines.information, hermitian=True) @ back.T
        lines, total = lines.in_original_basis(transition), back @ total @ transition
    individual = np.where(experience.total() > 0, lines.individual.T, 0.0)
    variances = {"portfolio": lines.between, level: np.array([lines.within])}
    iterated = method == "iterative" or not barycentric
    return CredibilityModel(
        means={"portfolio": lines.collective, level: individual},
        weights={"portfolio": total, level: np.moveaxis(weights, 0, -1)},
        cred=np.moveaxis(lines.credibility, 0, -1),
        unbiased=None if iterated else variances,
        iterative=variances if iterated else None,
        nodes={level: np.array([experience.contracts])},
        classification=classification,
        adj_models=[{"coefficients": line} for line in lines.adjusted],
        transition=transition if barycentric else None,
    )


def _bayes(data: Any, likelihood: str, parameters: dict[str, float]) -> CredibilityModel:
    model, known = LIKELIHOODS[likelihood], {}
    if model.known:
        name = f"{model.known}_lik" if model.known in ("shape", "sd") else model.known
        if name not in parameters:
            raise ValueError(f"{name} must be given for a {likelihood} likelihood")
        known[model.known] = parameters.pop(name)
    if set(parameters) not in (allowed := _PRIOR_PARAMETERS[model.prior]):
        wanted = " and ".join(sorted(allowed[0]))
        raise ValueError(f"the prior's parameters must be {wanted}; got {list(parameters)}")
    observations = np.atleast_2d(as_floats("data", [] if data is None else data))
    fit = fit_bayes(wide_experience(observations), likelihood, model.prior(**parameters), known)
    table, periods = fit.summary(), observations.shape[1]
    # As in R, a missing observation makes the contract's mean and premium missing.
    complete = np.where(table["weight"] == periods, 1.0, np.nan)
    cred = table["credibility"].to_numpy() * complete
    common = cred[[table["weight"].argmax()]]
    return CredibilityModel(
        means=[np.array([fit.collective]), table["mean"].fillna(0).to_numpy() * complete],
        weights=[None, np.array([periods])],
        cred=cred if likelihood == "pareto" else common,
        unbiased=np.array([fit.between_variance, fit.within_variance]),
        nodes=np.array([1]),
        premiums=table["premium"].to_numpy() * complete,
    )
