"""R's general optimisers. One search serves them all, and it always runs to the optimum."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, TypeVar

import numpy as np

from pyactuar._core.arguments import NUMBER, POSITIVE, REAL, as_floats, require
from pyactuar._core.types import Array
from pyactuar.compat._callbacks import as_number, quietly, with_arguments
from pyactuar.compat._components import Components, named
from pyactuar.compat._conventions import match_arg, recycle, refuse, single_numbers, warn
from pyactuar.compat._declare import RObject, current_route, python_name, r_function
from pyactuar.compat._optim import METHODS, STEERING

__all__ = ["nlm", "nlminb", "optim", "optimHess"]

Result = TypeVar("Result")

_CALLED = ("fn", "gr", "f", "objective", "gradient")
_CONTROLS = STEERING | {"fnscale", "trace", "REPORT", "alpha", "beta", "gamma", "type"}
_CONTROLS |= {"temp", "tmax", "warn_1d_NelderMead"}


@dataclass(frozen=True, eq=False, repr=False)
class Optim(Components):
    """What ``optim`` returns. ``convergence`` is 0 at an optimum, and 1 if none was reached."""

    r_class, _heading = "optim", "Optimum"

    par: Any
    value: float
    convergence: int
    hessian: Any = None
    message: str | None = field(default=None, compare=False)
    evaluations: int = field(default=0, compare=False)

    @property
    def counts(self) -> Any:
        """The calls that this search made, which are not R's."""
        return named([self.evaluations, np.nan], ["function", "gradient"])


@dataclass(frozen=True, eq=False, repr=False)
class Nlm(Components):
    """What ``nlm`` returns. ``code`` is 1 at a minimum, and 4 if none was reached."""

    r_class, _heading = "nlm", "Minimum"

    minimum: float
    estimate: Array
    hessian: Any
    gradient: Array = field(compare=False)
    code: int = field(compare=False)


@dataclass(frozen=True, eq=False, repr=False)
class Nlminb(Components):
    """What ``nlminb`` returns. ``convergence`` is 0 at a minimum, and 1 if none was reached."""

    r_class, _heading = "nlminb", "Minimum"

    par: Any
    objective: float
    convergence: int
    message: str = field(compare=False)


class _Problem:
    """A user's function of a vector, which keeps its names, as a function to minimise."""

    def __init__(
        self, labels: tuple[str, str], start: Any, function: Any, args: Any, kwargs: Any
    ) -> None:
        self.label, self.fnscale, self.evaluations = labels[1], 1.0, 0
        self.function = with_arguments(self.label, function, args, kwargs)
        self.names = list(start.keys()) if hasattr(start, "keys") else None
        if self.names and not all(isinstance(name, str) for name in self.names):
            self.names = None
        self.start = REAL.check(labels[0], _values(start)).ravel(order="F").copy()
        if not self.start.size:
            raise ValueError(f"{labels[0]} must hold a starting value for each parameter")
        self.scales = np.where(self.start == 0, 1, abs(self.start))
        self.lower, self.upper = np.full((2, self.start.size), [[-np.inf], [np.inf]])
        self._template = named(self.start, self.names)

    def given(self, point: Any) -> Any:
        """The point as the user's function receives it."""
        if self.names is None:
            return np.array(point)
        return type(self._template)(np.array(point), self._template.index, copy=False)

    def __call__(self, point: Any) -> float:
        self.evaluations += 1
        try:
            result = self.function(self.given(point) if self.names else np.array(point))
        except (ValueError, ArithmeticError):  # Python raises where R gives NaN
            return math.inf
        value = float(result) if type(result) is np.float64 else as_number(self.label, result)
        value /= self.fnscale
        return value if math.isfinite(value) else math.inf

    def bound(self, lower: Any, upper: Any) -> None:
        if type(lower) is type(upper) is float and upper == -lower == math.inf:
            return
        ends = {"lower": lower, "upper": upper}
        checked = {side: np.ravel(NUMBER.check(side, _values(end))) for side, end in ends.items()}
        self.lower, self.upper = recycle(self.start.size, **checked)
        require("upper", self.upper, self.upper >= self.lower, "at least lower")
        self.start = np.clip(self.start, self.lower, self.upper)

    def steer(self, control: Mapping[str, Any] | None) -> dict[str, Any]:
        settings = {python_name(key): value for key, value in (control or {}).items()}
        if unknown := sorted(settings.keys() - _CONTROLS):
            warn(f"unknown names in control: {', '.join(unknown)}")
        self.fnscale = REAL.scalar("control['fnscale']", settings.get("fnscale", 1))
        require("control['fnscale']", self.fnscale, self.fnscale != 0, "other than 0")
        if "parscale" in settings:
            sizes = POSITIVE.check("control['parscale']", np.abs(_values(settings["parscale"])))
            if sizes.size != self.start.size:
                raise ValueError(f"control['parscale'] must hold {self.start.size} values")
            self.scales = sizes.ravel()
        return settings

    def first_value(self) -> float:
        """An error in the user's function surfaces here."""
        with quietly():
            return as_number(self.label, self.function(self.given(self.start)))

    def solve(self, gradient: Any = None) -> tuple[Array, float, str]:
        """The optimum, its value, and why the search failed, if it did."""
        from pyactuar._numerics.minimise import minimise

        if not math.isfinite(first := self.first_value()):
            raise ValueError(
                f"{self.label} must be finite at the initial parameters {self.start}; got {first}"
            )
        self.evaluations += 1
        slope = gradient and (lambda x: as_floats("gr", gradient(self.given(x))) / self.fnscale)
        with quietly():
            found = minimise(
                self, self.start, first / self.fnscale, self.lower, self.upper, self.scales, slope
            )
        failure = (
            "" if found.converged else f"{self.label} was still improving; it may be unbounded"
        )
        if failure:
            warn(f"no optimum was reached: {failure}")
        elif found.loose:
            which = ", ".join(self.names[i] if self.names else f"par[{i}]" for i in found.loose)
            warn(f"{self.label} is flat at its optimum, and does not determine {which}")
        return found.point, np.float64(found.value * self.fnscale), failure

    def derivatives(self, point: Array) -> tuple[Array, Any]:
        from pyactuar._numerics.minimise import derivatives

        with quietly():
            gradient, hessian = derivatives(self, point, np.where(point == 0, 1, abs(point)))
        if np.isnan(hessian).any():
            warn(f"{self.label} is not finite on every side of {point}, so the Hessian holds NaN")
        if self.names is None:
            return gradient * self.fnscale, hessian * self.fnscale
        from pyactuar.compat.stats._dependence import r_matrix

        return gradient * self.fnscale, r_matrix(hessian * self.fnscale, self.names, self.names)


def _passing_vectors(declared: Callable[..., Result]) -> Callable[..., Result]:
    """R hands a lone parameter over as a number; the user's function gets a vector from both."""

    def adapted(value: Any) -> Any:
        if not callable(value) or hasattr(value, "declaration") or isinstance(value, RObject):
            return value

        @wraps(value)
        def function(par: Any, *args: Any, **kwargs: Any) -> Any:
            return value(named(np.atleast_1d(par), getattr(par, "index", None)), *args, **kwargs)

        return function

    @wraps(declared)
    def call(*args: Any, **kwargs: Any) -> Result:
        if current_route() is None:
            return declared(*args, **kwargs)
        given = {k: adapted(v) if k in _CALLED else v for k, v in kwargs.items()}
        return declared(*map(adapted, args[:3]), *args[3:], **given)

    return call


def _values(vector: Any) -> Any:
    return list(single_numbers(vector).values()) if isinstance(vector, Mapping) else vector


@_passing_vectors
@r_function("stats", r="calculus_optim", kind="fit")
def optim(
    par: Any,
    fn: Any,
    gr: Any = None,
    *args: Any,
    method: str = "Nelder-Mead",
    lower: Any = -np.inf,
    upper: Any = np.inf,
    control: Mapping[str, Any] | None = None,
    hessian: bool = False,
    **kwargs: Any,
) -> Optim:
    """A local minimum of ``fn(par, ...)``, or a maximum if ``control["fnscale"]`` is negative.

    Parameters
    ----------
    par
        Starting values. From a dict or named vector, ``fn`` receives a named vector.
    fn, gr
        The function, which may be NaN or infinite away from the start, and its gradient.
    *args
        Further arguments, passed on by position.
    method, control
        Whatever the method, Newton's is used, and tolerances and ``maxit`` do not cut it short.
        ``"Brent"`` searches between the bounds. ``parscale`` gives the parameters' sizes.
    lower, upper
        Bounds on the parameters.
    hessian
        Whether to return the second derivatives at the optimum.
    **kwargs
        Further arguments, passed on by name.

    Returns
    -------
    Optim
        ``par``, ``value``, ``convergence``, ``message``, ``counts`` and ``hessian``.

    Examples
    --------
    >>> from pyactuar.compat.stats import optim
    >>> optim([0, 0], lambda p: (p[0] - 2) ** 2 + (p[1] + 1) ** 2).par.round(6)
    array([ 2., -1.])
    """
    method = match_arg("method", method, METHODS)
    refuse("optim with method='SANN'", gr=method == "SANN" and gr)  # there it proposes moves
    problem = _Problem(("par", "fn"), par, fn, args, kwargs)
    settings = problem.steer(control)
    problem.bound(lower, upper)
    if method == "Brent":
        from pyactuar.compat.stats._calculus import lowest_between

        if problem.start.size != 1:
            raise ValueError(f"method 'Brent' takes one parameter; got {problem.start.size}")
        problem.names = None
        ends = REAL.scalar("lower", lower), REAL.scalar("upper", upper)
        best, value = lowest_between("fn", problem.function, *ends, problem.fnscale)
        point, failure = np.array([best]), ""
    elif settings.get("maxit") == 0:
        point, value, failure = problem.start, problem.first_value(), ""
    else:
        point, value, failure = problem.solve(gr and with_arguments("gr", gr, args, kwargs))
    evaluations = problem.evaluations
    curvature = problem.derivatives(point)[1] if hessian else None
    code = int(bool(failure))
    return Optim(problem.given(point), value, code, curvature, failure or None, evaluations)


@_passing_vectors
@r_function("stats", r="calculus_optim_hess")
def optimHess(
    par: Any, fn: Any, gr: Any = None, *args: Any, control: Any = None, **kwargs: Any
) -> Any:
    """The second derivatives of ``fn`` at ``par``, by differences that suit each parameter's size.

    Parameters
    ----------
    par : array_like or dict
        The point at which to differentiate.
    fn : callable
        A function of a vector of parameters.
    gr : callable, optional
        Its gradient. It is accepted, and not needed.
    *args
        Further arguments, passed on by position.
    control : dict, optional
        As in :func:`optim`.
    **kwargs
        Further arguments, passed on by name.

    Returns
    -------
    ndarray or DataFrame
        The square matrix of second derivatives.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> stats.optimHess([1, 2], lambda p: p[0] ** 2 * p[1]).round(6) + 0
    array([[4., 2.],
           [2., 0.]])
    """
    problem = _Problem(("par", "fn"), par, fn, args, kwargs)
    problem.steer(control)
    REAL.scalar("fn at par", problem.first_value())
    return problem.derivatives(problem.start)[1]


@_passing_vectors
@r_function("stats", r="calculus_nlm", kind="fit")
def nlm(
    f: Any,
    p: Any,
    *args: Any,
    hessian: bool = False,
    typsize: Any = None,
    fscale: float = 1,
    print_level: int = 0,
    ndigit: int = 12,
    gradtol: float = 1e-6,
    stepmax: float | None = None,
    steptol: float = 1e-6,
    iterlim: int = 100,
    check_analyticals: bool = True,
    **kwargs: Any,
) -> Nlm:
    """A local ``minimum`` of ``f`` and its ``estimate``, from the start ``p``. See :func:`optim`.

    Parameters
    ----------
    f : callable
        The function to minimise, of a vector of parameters.
    p : array_like
        The starting values.
    *args
        Further arguments, passed on by position.
    hessian : bool, default False
        Whether to return the second derivatives at the minimum.
    typsize : array_like, optional
        The typical size of each parameter.
    fscale, print_level, ndigit, gradtol, stepmax, steptol, iterlim, check_analyticals
        R's controls. They are accepted, and do not change the search.
    **kwargs
        Further arguments, passed on by name.

    Returns
    -------
    Nlm
        The ``minimum``, the ``estimate``, the ``gradient``, the ``hessian`` and R's ``code``.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> stats.nlm(lambda p: (p[0] - 2) ** 2 + 1, [0]).estimate.round(6)
    array([2.])
    """
    problem = _Problem(("p", "f"), p, f, args, kwargs)
    problem.steer(None if typsize is None else {"parscale": typsize})
    point, value, failure = problem.solve()
    gradient, curvature = problem.derivatives(point)
    return Nlm(
        value, point, np.array(curvature) if hessian else None, gradient, 4 if failure else 1
    )


@_passing_vectors
@r_function("stats", r="calculus_nlminb", kind="fit")
def nlminb(
    start: Any,
    objective: Any,
    gradient: Any = None,
    hessian: Any = None,
    *args: Any,
    scale: Any = 1,
    control: Mapping[str, Any] | None = None,
    lower: Any = -np.inf,
    upper: Any = np.inf,
    **kwargs: Any,
) -> Nlminb:
    """A local minimum of ``objective`` within bounds, and its ``par``. See :func:`optim`.

    Parameters
    ----------
    start : array_like or dict
        The starting values.
    objective : callable
        The function to minimise, of a vector of parameters.
    gradient : callable, optional
        Its first derivatives, if known.
    hessian, scale, control
        R's aids to the search. They are accepted, and do not change it.
    *args
        Further arguments, passed on by position.
    lower, upper : array_like
        Bounds on the parameters.
    **kwargs
        Further arguments, passed on by name.

    Returns
    -------
    Nlminb
        ``par``, ``objective``, ``convergence`` (0 for success) and ``message``.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> stats.nlminb([1], lambda p: (p[0] - 2) ** 2, upper=1.5).par
    array([1.5])
    """
    problem = _Problem(("start", "objective"), start, objective, args, kwargs)
    problem.bound(lower, upper)
    slope = gradient and with_arguments("gradient", gradient, args, kwargs)
    point, value, failure = problem.solve(slope)
    return Nlminb(problem.given(point), value, int(bool(failure)), failure or "converged")
