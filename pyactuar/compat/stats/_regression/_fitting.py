"""``lm`` and ``glm``."""

import inspect
from collections.abc import Callable, Mapping
from functools import reduce, wraps
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from pyactuar._core.arguments import NON_NEGATIVE, POSITIVE, REAL, as_floats
from pyactuar._core.types import Array
from pyactuar._numerics.glm import Estimate, Regression
from pyactuar.compat._conventions import refuse, warn
from pyactuar.compat._declare import r_function
from pyactuar.compat._formula import Expression, Tree, applied, names_in, parts
from pyactuar.compat.stats._regression._design import Design
from pyactuar.compat.stats._regression._families import Family, as_family, gaussian, is_whole
from pyactuar.compat.stats._regression._results import Glm, Lm
from pyactuar.compat.stats._regression._solution import Solution
from pyactuar.compat.stats._regression._variables import CONSTANTS, FUNCTIONS, Columns

__all__ = ["glm", "glm_control", "lm"]

Fitter = TypeVar("Fitter", bound=Callable[..., Any])
_EXPRESSIONS = ("formula", "weights", "subset", "offset")


def reading_formulas(declared: Fitter) -> Fitter:
    """Parse the text and find its variables before a backend is chosen, so that both get the same.

    As in R, a variable that is not in ``data`` is looked for among the caller's.
    """

    @wraps(declared)
    def call(*args: Any, **kwargs: Any) -> Any:
        given, caller = inspect.signature(declared).bind(*args, **kwargs), inspect.currentframe()
        caller = caller and caller.f_back
        values = given.arguments
        values |= _prepared(values, {**caller.f_globals, **caller.f_locals} if caller else {})
        if "family" in values:
            values["family"] = as_family(values["family"])
        return declared(**values)

    return call  # type: ignore[return-value]


def _prepared(arguments: Mapping[str, Any], scope: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments that are text, parsed, and ``data`` as a dict of just their variables."""
    data = {} if arguments.get("data") is None else arguments["data"]
    if not hasattr(data, "keys"):
        raise ValueError(f"data must be a frame or dict; got {type(data).__name__}")
    found: dict[str, Any] = {}
    for name in _EXPRESSIONS:
        if isinstance(value := arguments.get(name), Expression):
            found[name] = value
        elif isinstance(value, str) or name == "formula":
            found[name] = Expression(name, value, FUNCTIONS)
    if "." in names_in(tree := found["formula"].tree):
        others: list[Tree] = [str(name) for name in data if name not in names_in(parts(tree)[1][0])]
        if not others:
            raise found["formula"].error("without '.', unless data holds other columns")
        found["formula"].tree = _replacing_dot(
            tree, reduce(lambda a, b: applied("+", a, b), others)
        )
    variables = {}
    for name in dict.fromkeys(name for item in found.values() for name in names_in(item.tree)):
        if name in data or (name in scope and not callable(scope[name])):
            variables[name] = data[name] if name in data else scope[name]
        elif name not in CONSTANTS:
            raise ValueError(f"object {name!r} not found; data holds {', '.join(map(str, data))}")
    return found | {"data": variables}


def _replacing_dot(tree: Tree, columns: Tree) -> Tree:
    if parts(tree)[0]:
        return tree | {"args": [_replacing_dot(arg, columns) for arg in tree["args"]]}
    return applied("(", columns) if tree == "." else tree


def design_of(arguments: dict[str, Any]) -> Design:
    """The design that a fitting function's arguments describe."""
    values: dict[str, Any] = {"offset": None} | arguments | _prepared(arguments, {})
    return Design(values.pop("formula"), values.pop("data"), **values)


@reading_formulas
@r_function("stats", r="regression_lm", kind="fit")
def lm(
    formula: str,
    data: Any = None,
    subset: Any = None,
    weights: Any = None,
    na_action: Any = None,
    *,
    model: bool = True,
    x: bool = False,
    y: bool = False,
    qr: bool = True,
    singular_ok: bool = True,
    contrasts: Mapping[str, Any] | None = None,
    offset: Any = None,
) -> Lm:
    """A linear model by least squares. The arguments are those of :func:`glm`.

    Parameters
    ----------
    formula : str
        R's formula as text, such as ``"claims ~ area * age + offset(log(exposure))"``.
    data : DataFrame or dict, optional
        The variables of the formula. Text and categorical columns are factors.
    subset : array_like or str, optional
        The rows to use, or text to evaluate in the data.
    weights : array_like or str, optional
        The prior weight of each row, or text to evaluate in the data.
    na_action : str, optional
        ``"na.omit"`` (the default, with a warning), ``"na.exclude"`` or ``"na.fail"``.
    model, x, y, qr : bool
        What R keeps in its result. They are accepted, and do not change the fit.
    singular_ok : bool, default True
        Whether to allow terms that repeat others. Their coefficients are NaN.
    contrasts : dict, optional
        For any factor, a name such as ``"contr.sum"``, or a matrix with a row for each level.
    offset : array_like or str, optional
        A term whose coefficient is fixed at 1, such as ``"log(exposure)"``.

    Returns
    -------
    Lm
        The fit, for ``summary``, ``predict``, ``anova``, ``coef``, ``confint`` and the other
        generics.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> stats.lm("y ~ x", {"x": [1, 2, 3, 4], "y": [3, 5, 6, 10]}).coefficients.round(6).to_dict()
    {'(Intercept)': 0.5, 'x': 2.2}
    """
    design, family = design_of(locals()), gaussian()
    rows, (response, weights, trials) = design.rows, response_of(design, family)
    problem = Regression(rows.x, response, weights, rows.offset, family.model, collinear=1e-7)
    return Lm.of(Solution(design, family, problem, solved(problem, None, singular_ok), trials))


@reading_formulas
@r_function("stats", r="regression_glm", kind="fit")
def glm(
    formula: str,
    family: Any = "gaussian",
    data: Any = None,
    weights: Any = None,
    subset: Any = None,
    na_action: Any = None,
    start: Any = None,
    etastart: Any = None,
    mustart: Any = None,
    offset: Any = None,
    control: Mapping[str, Any] | None = None,
    *,
    model: bool = True,
    x: bool = False,
    y: bool = True,
    singular_ok: bool = True,
    contrasts: Mapping[str, Any] | None = None,
    maxit: int | None = None,
) -> Glm:
    """A generalised linear model, by Fisher's scoring (McCullagh and Nelder, 1989).

    Parameters
    ----------
    formula
        R's formula as text, such as ``"claims ~ area * age + offset(log(exposure))"``.
    family
        A name such as ``"poisson"``, or a family such as ``stats.Gamma("log")``.
    data
        A frame or dict. Text and categorical columns are factors.
    weights, subset, offset
        Vectors, or text to evaluate in the data, such as ``"log(exposure)"``.
    na_action
        ``"na.omit"`` (the default, with a warning), ``"na.exclude"`` or ``"na.fail"``.
    start, etastart, mustart, control
        Where the iterations start. They always run to the estimate, whatever ``maxit``.
    model, x, y : bool
        What R keeps in its result. They are accepted, and do not change the fit.
    singular_ok : bool, default True
        Whether to allow terms that repeat others. Their coefficients are NaN.
    contrasts
        For any factor, a name such as ``"contr.sum"``, or a matrix with a row for each level.
    maxit : int, optional
        R's limit on iterations. It is accepted, and does not stop them early.

    Returns
    -------
    Glm
        The fit, for ``summary``, ``predict``, ``anova``, ``coef``, ``confint`` and the other
        generics.

    Examples
    --------
    >>> import numpy as np
    >>> from pyactuar.compat.stats import glm
    >>> book = {"n": [4, 6, 9, 15], "area": ["A", "A", "B", "B"], "years": [40, 60, 50, 70]}
    >>> fit = glm("n ~ area + offset(log(years))", "poisson", book)
    >>> np.exp(fit.coefficients).round(6).to_dict()
    {'(Intercept)': 0.1, 'areaB': 2.0}
    """
    design, family = design_of(locals()), as_family(family)
    rows, (response, weights, trials) = design.rows, response_of(design, family)
    epsilon = epsilon_of("glm", control)
    problem = Regression(rows.x, response, weights, rows.offset, family.model, epsilon=epsilon)
    first = first_predictor(design, family, start, etastart, mustart)
    return Glm.of(Solution(design, family, problem, solved(problem, first, singular_ok), trials))


@r_function("stats")
def glm_control(epsilon: float = 1e-8, maxit: int = 25, trace: bool = False) -> dict[str, Any]:
    """The ``control`` of ``glm``. It matters only where a coefficient has no finite estimate.

    Parameters
    ----------
    epsilon : float, default 1e-08
        The relative change in the deviance at which R stops.
    maxit : int, default 25
        R's limit on iterations.
    trace : bool, default False
        R's switch for printing each iteration.

    Returns
    -------
    dict
        The three settings by name.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> stats.glm_control(epsilon=1e-10)["epsilon"]
    1e-10
    """
    return {
        "epsilon": POSITIVE.scalar("epsilon", epsilon),
        "maxit": POSITIVE.scalar("maxit", maxit),
        "trace": trace,
    }


def epsilon_of(function: str, control: Mapping[str, Any] | None) -> float:
    settings = dict(control or {})
    epsilon = POSITIVE.scalar("epsilon", settings.pop("epsilon", 1e-8))
    refuse(function, **{f"control[{k!r}]": True for k in settings if k not in ("maxit", "trace")})
    return max(epsilon, 1e-12)


def response_of(design: Design, family: Family) -> tuple[Array, Array, Array]:
    """The response as numbers, its weights, and the binomial's numbers of trials."""
    y, weights, label = design.rows.response, design.rows.weights, design.response
    trials, is_binomial = np.ones(weights.size), family.family.endswith("binomial")
    if isinstance(y, pd.Categorical) and is_binomial:
        y = y.remove_unused_categories().codes > 0
    elif isinstance(y, Columns) and y.values.shape[1] == 1 + is_binomial:
        if is_binomial:
            trials = NON_NEGATIVE.check(label, y.values).sum(axis=1)
        y, weights = y.values[:, 0] / np.where(trials > 0, trials, 1), weights * trials
    elif isinstance(y, Columns | pd.Categorical):
        raise ValueError(f"the response {label} must be one column of numbers")
    y = family.model.variance.responses.check(f"{label}, for the {family.family} family,", y)
    if family.family == "binomial" and not is_whole(y * weights):
        warn("non-integer #successes in a binomial glm!")
    if family.family == "poisson" and not is_whole(y):
        warn(f"{label} is not whole, so the Poisson likelihood is zero and the AIC infinite")
    return y, weights, trials


def first_predictor(
    design: Design, family: Family, start: Any, etastart: Any, mustart: Any
) -> Array | None:
    rows = design.rows
    if etastart is None and start is not None:
        if np.size(start) != len(rows.names):
            raise ValueError(f"start must hold values for {', '.join(rows.names)}; got {start}")
        return rows.x @ REAL.check("start", start).ravel() + rows.offset
    if etastart is None and mustart is None:
        return None
    values = family.linkfun(mustart) if etastart is None else as_floats("etastart", etastart)
    return np.resize(values, rows.selected.max() + 1)[rows.selected[rows.complete]]


def solved(problem: Regression, first: Array | None, singular_ok: bool = True) -> Estimate:
    found = problem.fit(first)
    if not singular_ok and found.rank < found.coefficients.size:
        raise ValueError("singular fit encountered")
    if not found.converged:
        warn(
            "the algorithm did not converge; the best fit may need a mean at the edge of its range"
        )
    if found.drifting:
        warn(
            "some fitted means tend to the edge of their range, as for a level with no claims; "
            "the coefficients with vast standard errors have no finite estimate"
        )
    return found
