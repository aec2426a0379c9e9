"""Finding the estimate that a task asks for."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pyactuar._core.arguments import Domain, as_floats, require
from pyactuar._core.types import Array
from pyactuar._numerics.maximise import Maximum, Params, guarded, maximise, minimise_squares
from pyactuar.compat._declare import with_named_vectors, without_keyword_mark
from pyactuar.compat.fitdistrplus import _criteria
from pyactuar.compat.fitdistrplus._task import Task
from pyactuar.fitting import fit
from pyactuar.fitting._internal import Problem, solve_undeclared, thinned
from pyactuar.fitting.criteria._internal import cdf_gaps, minimise_largest

Search = Callable[[Params, Mapping[str, Domain], Params], Maximum]

_MATCHED = 1e-18


def solve(task: Task) -> Maximum:
    """The estimate. Only under maximum likelihood do ``loglik`` and ``covariance`` mean that."""
    criterion = task.criterion
    if criterion is None:
        return _by_formula(task)
    reduced = criterion.reduce(task.sample)
    with np.errstate(all="ignore"):
        if task.custom_optim:
            return _by_custom_optim(task, criterion, reduced)
        if isinstance(criterion, _criteria.Likelihood | _criteria.CensoredLikelihood):
            return _by_likelihood(task, criterion, reduced)
        if isinstance(criterion, _criteria.Matching):
            return _by_matching(task, criterion, reduced)
        if isinstance(criterion, _criteria.Distance) and criterion.gof == "KS":
            return _by_largest_gap(task, reduced)
        climb = _climb(task, criterion, reduced)
        return _past_kinks(task, climb, _best(task, climb, _starts(task)))


def bounded_domains(task: Task) -> dict[str, Domain]:
    """The values that both the family and the user's bounds allow."""
    domains = dict(task.model.domains)
    for name, (lower, upper) in task.bounds.items():
        domain = domains[name]
        if lower > domain.lower:
            domain = replace(domain, lower=lower, closed="[" + domain.closed[1], words="")
        if upper < domain.upper:
            domain = replace(domain, upper=upper, closed=domain.closed[0] + "]", words="")
        if domain.lower > domain.upper:
            raise ValueError(f"lower and upper leave no value for {name}, {domains[name]}")
        domains[name] = domain
    return domains


def _unknown(params: Params) -> Array:
    return np.full((len(params), len(params)), np.nan)


def _by_formula(task: Task) -> Maximum:
    name, sample = task.model.distr.name, task.sample
    if name == "lnorm":
        require("data", sample, sample > 0, "positive to fit a lognormal distribution")
    if name == "beta":
        require("data", sample, (sample >= 0) & (sample <= 1), "in [0, 1] to fit a beta")
    if name in ("gamma", "exp", "pois", "nbinom", "geom"):
        require("data", sample, sample >= 0, f"non-negative to fit {name!r}")
    params = {k: float(v) for k, v in _criteria.closed_moments(name, sample, task.weights).items()}
    if not all(task.model.domains[key].contains(value) for key, value in params.items()):
        raise ValueError(
            f"no {name!r} distribution has the mean {sample.mean():.6g} "
            f"and the variance {sample.var():.6g} of these data"
        )
    return Maximum(params, 0.0, _unknown(params))


def _native_fit(task: Task) -> Maximum:
    """The native estimate by maximum likelihood, which needs no start, in R's parameters."""
    model = task.model
    assert model.family
    found = fit(model.family, task.losses, fixed=model.native_fixed)
    params = model.from_native(found.params)
    order = [list(found.estimated).index(model.native_name(name)) for name in params]
    slopes = np.array([-(v**2) if model.is_reciprocal(k) else 1 for k, v in params.items()])
    covariance = np.asarray(found.covariance)[np.ix_(order, order)] * np.outer(slopes, slopes)
    boundary = tuple(params) if found.boundary else ()
    return Maximum(params, found.loglik, covariance, found.converged, boundary, found.message)


def _starts(task: Task) -> list[Params]:
    """The likeliest parameters, which are rarely far from the answer, and the user's start."""
    model, given = task.model, [task.start] if task.start else []
    if given and not model.family:
        return given
    usual = replace(task, model=replace(model, distr=replace(model.distr, own={})))
    usual = task if model.family else usual
    try:
        return [_likeliest(usual), *given]
    except ValueError:
        # A zero, say, has no likelihood, yet other criteria can weigh it.
        with suppress(ValueError):
            inside = task.sample[task.sample > 0]
            return [*given, _likeliest(replace(usual, sample=inside, weights=None))]
        if not given:
            raise
        return given


def _end_moves(task: Task) -> Params:
    """For each estimated end of the support, a move outward by about one gap between values."""
    if not task.model.family:
        return {}
    problem = Problem(task.model.family, task.losses, task.model.native_fixed)
    gap = 2 * problem.spread / task.sample.size
    moves = zip(problem.end_parameters, (-gap, gap), strict=True)
    return {name: move for name, move in moves if name in task.model.free}


def _likeliest(task: Task) -> Params:
    """The native estimate, with the ends of the support moved clear of the extreme values."""
    params = _native_fit(task).params
    for name, move in _end_moves(task).items():
        moved = params[name] + move
        params[name] = moved if task.model.domains[name].contains(moved) else params[name] / 2
    return params


def _past_kinks(task: Task, climb: Search, found: Maximum) -> Maximum:
    """A criterion has a kink wherever an end of the support passes a value, so look beyond."""
    moves, best = _end_moves(task), None
    while moves and found is not best:
        best, here = found, found.params
        near = [here | {k: here[k] + n * move} for k, move in moves.items() for n in (-3, -1, 1, 3)]
        found = _highest([best, _best(task, climb, near)])
    return found


def _climb(task: Task, criterion: _criteria.Criterion, reduced: Array) -> Search:
    return partial(maximise, lambda at: float(criterion.height(task.model.at(at), reduced)))


def _spread(task: Task) -> float:
    values = task.losses.values
    return float(np.std(values[np.isfinite(values)])) if np.isfinite(values).any() else 1.0


def scales_at(task: Task, params: Params) -> Params:
    """The size of an ordinary change in each parameter that may have either sign."""
    family = task.model.family
    if family is None:
        return {name: abs(value) or 1.0 for name, value in params.items()}
    scales = Problem(family, task.losses, task.model.native_fixed).scales
    return {name: scales.get(task.model.native_name(name), 1.0) for name in params}


def _best(task: Task, search: Search, starts: list[Params]) -> Maximum:
    """The best result from any start. A later start must do clearly better than an earlier."""
    found = []
    for start in starts:
        if task.model.family:
            found.append(search(start, bounded_domains(task), scales_at(task, start)))
        else:
            found.append(solve_undeclared(search, start, task.bounds, _spread(task)))
    return _highest(found)


def _highest(found: list[Maximum]) -> Maximum:
    top = max(one.loglik for one in found)
    best = next((one for one in found if one.loglik >= top - 1e-9 * abs(top)), found[0])
    return best if np.isfinite(top) else replace(best, converged=False)


def _by_likelihood(task: Task, criterion: _criteria.Criterion, reduced: Array) -> Maximum:
    climb = _climb(task, criterion, reduced)
    if not task.model.family:
        return _best(task, climb, _starts(task))
    found, domains = _native_fit(task), bounded_domains(task)
    if not all(domains[name].contains(value) for name, value in found.params.items()):
        return _best(task, climb, [found.params, *filter(None, [task.start])])
    is_regular = found.converged and not found.boundary
    if not task.start or (is_regular and (len(task.start) < 3 or _is_same_hill(task, found))):
        return found
    local = _best(task, climb, [task.start])
    # A spike of infinite density is no estimate while there is a maximum near the user's start.
    usable = [one for one in (found, local) if one.converged and not one.unbounded]
    return _highest(usable or [found])


def _is_same_hill(task: Task, found: Maximum) -> bool:
    """Whether, on a sketch of a long sample, the user's start leads to the estimate's peak."""
    sketch = thinned(task.losses)
    if sketch is task.losses:
        return False
    climb = partial(maximise, lambda at: sketch.loglik(task.model.at(at)))
    ours, theirs = (_best(task, climb, [start]) for start in (found.params, task.start))
    gaps = np.array([ours.params[name] - theirs.params[name] for name in found.params])
    return bool((abs(gaps) < 0.01 * np.sqrt(found.covariance.diagonal())).all())


def _by_matching(task: Task, criterion: _criteria.Matching, reduced: Array) -> Maximum:
    model, starts = task.model, _starts(task)

    def squares(errors: Callable[[Any], Array], origins: list[Params]) -> Maximum:
        return _best(task, partial(minimise_squares, lambda at: errors(model.at(at))), origins)

    if isinstance(criterion, _criteria.Quantiles) and _has_steps(task, starts[0]):
        return _on_steps(task, criterion, reduced, starts, squares)
    found = squares(lambda at: criterion.relative_errors(at, reduced), starts)
    if found.loglik >= -_MATCHED:
        return replace(found, converged=True, boundary=(), message="")
    found = squares(lambda at: criterion.fitted(at) - reduced, [found.params, *starts])
    kind = "quantiles" if isinstance(criterion, _criteria.Quantiles) else "moments"
    message = f"No parameters match the {kind}; these come closest. {found.message}".strip()
    return replace(found, boundary=tuple(found.params), message=message)


def _has_steps(task: Task, start: Params) -> bool:
    if task.model.family:
        return not task.model.at(start).is_continuous
    quantiles = task.model.at(start).ppf(np.array([0.1234, 0.5678, 0.9012]))
    return bool((quantiles == np.round(quantiles)).all())


def _on_steps(
    task: Task,
    criterion: _criteria.Quantiles,
    reduced: Array,
    starts: list[Params],
    squares: Callable[[Callable[[Any], Array], list[Params]], Maximum],
) -> Maximum:
    """A count's quantiles are steps. Put each probability in the middle of the nearest one."""
    nearest = np.round(reduced)

    def off_centre(distribution: Any) -> Array:
        middle = np.logaddexp(distribution.logcdf(nearest - 1), distribution.logcdf(nearest))
        return middle - np.log(2 * criterion.points)

    # The optimum is a region, and R stays at a start that is already in it.
    first = task.start
    if not first and task.model.distr.name in _criteria.CLOSED_MOMENTS and not task.model.fixed:
        moments = _criteria.closed_moments(task.model.distr.name, task.sample, None)
        first = {name: float(value) for name, value in moments.items()}
    tried = [*filter(None, [first]), squares(off_centre, starts).params, *starts]
    height = partial(guarded, lambda at: -float(criterion.value(task.model.at(at), reduced)))
    return _highest([Maximum(params, height(params), _unknown(params)) for params in tried])


def _by_largest_gap(task: Task, ordered: Array) -> Maximum:
    starts = _starts(task)
    near = _best(task, _climb(task, _criteria.Distance("CvM"), ordered), starts)
    errors = np.sqrt(np.diag(near.covariance))
    # A gap at a value outside the support does not move with the parameters, and can hold a search.
    return _highest([least_largest_gap(task, ordered, at, errors) for at in (near.params, *starts)])


def least_largest_gap(task: Task, ordered: Array, start: Params, errors: Array) -> Maximum:
    """The least Kolmogorov distance near ``start``, whose standard errors may be NaN."""
    sizes = {
        name: error if 0 < error < np.inf else 0.1 * (abs(value) or scales_at(task, start)[name])
        for (name, value), error in zip(start.items(), errors, strict=True)
    }

    def gaps(params: Params) -> Array:
        return cdf_gaps(np.exp(task.model.at(params).logcdf(ordered)))

    near = Maximum(start, np.nan, _unknown(start))
    return minimise_largest(gaps, near, bounded_domains(task), sizes)


def _by_custom_optim(task: Task, criterion: _criteria.Criterion, reduced: Array) -> Maximum:
    """The user's optimiser decides, since its own arguments may well restrict the answer."""
    assert task.custom_optim
    names = task.model.free

    def fn(par: Any, **_: Any) -> float:
        params = dict(zip(names, as_floats("par", par).ravel().tolist(), strict=True))
        return -guarded(lambda at: -float(criterion.value(task.model.at(at), reduced)), params)

    start = pd.Series(task.start or _starts(task)[0]).rename(without_keyword_mark)
    result = task.custom_optim(fn=fn, par=with_named_vectors(start), **task.custom_arguments)
    parts = result if isinstance(result, Mapping) else vars(result)
    if "par" not in parts or np.size(parts["par"]) != len(names):
        raise ValueError(
            f"custom_optim must return par, with {len(names)} value(s); got {result!r}"
        )
    params = dict(zip(names, as_floats("par", parts["par"]).ravel().tolist(), strict=True))
    covariance = _unknown(params)
    with suppress(np.linalg.LinAlgError, ValueError):
        hessian = as_floats("hessian", parts.get("hessian"))
        covariance = np.linalg.inv(hessian.reshape(covariance.shape))
    code = parts.get("convergence", 0)
    message = f"custom_optim ended with the code {code}." if code else ""
    return Maximum(params, -fn(parts["par"]), covariance, not code, message=message)
