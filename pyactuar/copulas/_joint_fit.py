"""Fitting margins and a copula together."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pyactuar._core.arguments import Domain, choose
from pyactuar._core.types import Array
from pyactuar._numerics.maximise import Params, maximise
from pyactuar.copulas._catalogue import label
from pyactuar.copulas._estimators import why_no_density
from pyactuar.copulas._fit import (
    Bounds,
    CopulaFit,
    as_estimator,
    estimator_for,
    fit_points,
    narrowed,
)
from pyactuar.copulas._joint import Joint
from pyactuar.copulas._joint_sample import JointSample
from pyactuar.copulas._ranks import as_observations, tied_counts
from pyactuar.copulas._results import DependenceFit
from pyactuar.copulas._ties import log_terms, ties_matter
from pyactuar.distributions import Family
from pyactuar.fitting import Fit, Losses
from pyactuar.fitting._internal import Problem, as_method, log_mass

# Differences span this share of a standard error.
_STEP = 1e-3


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class JointFit(DependenceFit):
    """A fitted ``joint`` law. A margin's parameter is named after its risk, as in ``fire.shape``.

    ``loglik`` is that of the whole distribution, and ``copula_loglik`` the copula's part of it.

    Attributes
    ----------
    joint : Joint
        With the estimates as its parameters.
    copula_loglik : float
        The copula's part of the log-likelihood.
    method : str
        How it was estimated.
    estimated : tuple of str
        The parameters that were free.
    covariance : ndarray
        Of their estimates.
    loglik : float
        The log-likelihood.
    nobs : int
        The number of rows.
    ties : tuple of int
        The number of repeated values in each column.
    converged, boundary : bool
        Whether the search settled, and whether at the end of a range.
    message : str
        Why it did not, or which end.
    data : ndarray, optional
        The rows that were fitted.
    options : dict
        The arguments that repeat the fit.

    Examples
    --------
    >>> from pyactuar.copulas import Gumbel
    >>> data = Gumbel(2).rvs(60, rng=1)
    >>> from pyactuar.distributions import Exponential
    >>> fit_joint("frank", [Exponential, Exponential], -np.log(data)).joint.dim
    2
    """

    joint: Joint
    copula_loglik: float

    @property
    def params(self) -> dict[str, float]:
        margins = zip(self.joint.names, self.joint.margins, strict=True)
        own = {
            f"{risk}.{name}": float(value)
            for risk, law in margins
            if isinstance(law, Family)
            for name, value in law.params.items()
        }
        return own | self.joint.copula.params

    def _refit(self, data: Array) -> "JointFit":
        margins = [
            type(law) if any(name.rpartition(".")[0] == risk for name in self.estimated) else law
            for risk, law in zip(self.joint.names, self.joint.margins, strict=True)
        ]
        frame = pd.DataFrame(data, columns=list(self.joint.names))
        options = {"ties": "average", **self.options}  # resampled rows repeat
        return _fit(self.joint.copula, margins, frame, self.method, **options)

    def _loglik(self, estimates: Params) -> float:
        return self._sample.log_terms(_changed(self.joint, estimates)).sum()

    @cached_property
    def _sample(self) -> JointSample:
        return JointSample(self._rows, self._by_intervals)

    def _domains(self) -> dict[str, Domain]:
        bounds = self.options.get("bounds", {})
        ranges = self.joint.copula._domains()
        own = {name: narrowed(name, domain, bounds.get(name)) for name, domain in ranges.items()}
        every = own | self._of_margins("domains")
        return {name: every[name] for name in self.estimated}

    def _scales(self) -> Params:
        return self._of_margins("scales")

    def _of_margins(self, part: str) -> dict[str, Any]:
        margins = zip(self.joint.names, self.joint.margins, self._rows.T, strict=True)
        return {
            f"{risk}.{name}": value
            for risk, law, column in margins
            if isinstance(law, Family)
            for name, value in getattr(Problem(type(law), Losses(column), {}), part).items()
        }

    def _simulate(self, rng: np.random.Generator) -> Array:
        return np.asarray(self.joint.rvs(self.nobs, rng))

    def _fingerprint(self, estimates: Params) -> Array:
        rows = self._observations()[:: max(self.nobs // 48, 1)]
        return JointSample(rows, False).log_terms(_changed(self.joint, estimates))

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        return self._described(f"Margins and the {label(self.joint.copula)} copula")


def fit_joint(
    family: Any,
    margins: Sequence[Any] | Mapping[str, Any],
    data: Any,
    *,
    method: str = "two_stage",
    fixed: Mapping[str, float] | None = None,
    bounds: Bounds | None = None,
) -> JointFit:
    """Fit a joint distribution to the rows of ``data``. R: ``copula::fitMvdc``.

    Margins may have atoms, as counts and capped losses do. Where a continuous margin meets heavily
    tied data, the copula is fitted to that column's ranks, and ``message`` says so.

    ``family``, ``fixed`` and ``bounds`` describe the copula, as in :func:`fit_copula`.

    Parameters
    ----------
    margins
        For each column, a family to fit, such as ``Pareto``, or a distribution to take as known.
        A dict is matched to a frame's columns by name.
    method
        ``"two_stage"`` fits the margins and then the copula to their cdfs. Its sandwich standard
        errors allow for the first stage. ``"full"`` goes on to move all parameters together.
    data : array_like
        One row for each observation.

    Returns
    -------
    JointFit
        The joint distribution, with standard errors.

    Examples
    --------
    >>> from pyactuar.copulas import Gumbel
    >>> from pyactuar.distributions import Exponential
    >>> claims = -np.log(Gumbel(2).rvs(100, rng=1))
    >>> fit_joint("frank", [Exponential, Exponential], claims).converged
    True
    """
    method = as_method(method, ("two_stage", "full"), {"likelihood": "full"})
    return _fit(family, margins, data, method, fixed, bounds)


@np.errstate(all="ignore")
def _fit(
    family: Any,
    margins: Any,
    data: Any,
    method: str,
    fixed: Mapping[str, float] | None = None,
    bounds: Bounds | None = None,
    ties: str = "interval",
) -> JointFit:
    names, margins, values = _aligned(margins, data)
    estimator = estimator_for(family, values, "likelihood", fixed, bounds)
    stages = {
        name: margin.fit(column)
        for name, margin, column in zip(names, margins, values.T, strict=True)
        if isinstance(margin, type) and issubclass(margin, Family)
    }
    laws = [
        stages[k].distribution if k in stages else law
        for k, law in zip(names, margins, strict=True)
    ]
    is_named = names != list(map(str, range(len(names))))
    joint = Joint(estimator.template, laws, names if is_named else None)
    estimator = as_estimator(joint.copula, joint.dim, "likelihood", fixed, bounds)
    stages = {joint.names[names.index(name)]: stage for name, stage in stages.items()}
    sample = JointSample(values, ties == "interval" and ties_matter(values))
    sample.check(joint)
    if (singular := why_no_density(joint.copula)) and method == "full":
        raise ValueError(f'{singular}, so there is no full likelihood; use method="two_stage"')
    if sample.ranked(joint) and not singular:
        estimator = replace(estimator, method="pseudo_likelihood")
    second = fit_points(estimator, sample.points(joint), tied_counts(values))
    model = _Model(replace(joint, copula=second.copula), sample, stages, second)
    options: dict[str, Any] = {"fixed": dict(fixed or {}), "bounds": dict(bounds or {})}
    options |= {"ties": ties} if sample.by_intervals else {}
    fit = replace(model.in_two_stages(), options=options)
    return fit if method == "two_stage" else model.all_at_once(fit)


def _changed(joint: Joint, params: Params) -> Joint:
    """The joint distribution with some parameters changed."""
    laws = dict(zip(joint.names, joint.margins, strict=True))
    for risk in {name.rpartition(".")[0] for name in params} - {""}:
        own = {name: params.get(f"{risk}.{name}", v) for name, v in laws[risk].params.items()}
        laws[risk] = type(laws[risk])(**own)
    own = {name: value for name, value in params.items() if "." not in name}
    return Joint(joint.copula._with(**own), laws)


def _aligned(margins: Any, data: Any) -> tuple[list[str], list[Any], Array]:
    labelled = isinstance(data, pd.DataFrame)
    names = list(map(str, data.columns)) if labelled else None
    if isinstance(margins, Mapping):
        if labelled:
            data = data[[choose("a key of margins", name, names or ()) for name in margins]]
        names, margins = list(map(str, margins)), list(margins.values())
    values = as_observations("data", data, min_rows=3)
    if not isinstance(margins, Sequence) or len(margins) != values.shape[1]:
        raise ValueError(
            f"margins must hold one entry for each of {values.shape[1]} columns; got {margins!r}"
        )
    return names or list(map(str, range(len(margins)))), list(margins), values


@dataclass(frozen=True)
class _Model:
    joint: Joint
    sample: JointSample
    margins: dict[str, Fit]
    copula: CopulaFit

    @property
    def values(self) -> Array:
        return self.sample.values

    @property
    def stages(self) -> dict[str, Any]:
        """Each fit, by the prefix of its parameters' names."""
        return {**{f"{risk}.": fit for risk, fit in self.margins.items()}, "": self.copula}

    @property
    def _by_distance(self) -> bool:
        return self.copula.method == "distance"

    def _gathered(self, part: Callable[[Any], Mapping[str, Any]]) -> dict[str, Any]:
        return {
            prefix + name: value
            for prefix, fit in self.stages.items()
            for name, value in part(fit).items()
            if name in fit.estimated
        }

    def _copula_terms(self, joint: Joint) -> Array:
        return log_terms(joint.copula, self.sample.points(joint))

    @np.errstate(all="ignore")
    def in_two_stages(self) -> JointFit:
        stages = self.stages
        messages = [
            f"{k[:-1] or 'copula'}: {fit.message}" for k, fit in stages.items() if fit.message
        ]
        messages += self.sample.notes(self.joint)
        return JointFit(
            joint=self.joint,
            method="two_stage",
            estimated=tuple(self._gathered(lambda fit: fit.params)),
            covariance=self._sandwich(),
            loglik=np.nan if self._by_distance else float(self.sample.log_terms(self.joint).sum()),
            copula_loglik=self.copula.loglik,
            nobs=len(self.values),
            ties=self.copula.ties,
            converged=all(fit.converged for fit in stages.values()),
            boundary=any(fit.boundary for fit in stages.values()),
            message=" ".join(messages),
            data=self.values.copy(),
        )

    @np.errstate(all="ignore")
    def all_at_once(self, start: JointFit) -> JointFit:
        # An end of a support rests on an extreme loss, and a margin at a limit has nowhere to go.
        errors, prefixes = start.std_errors, tuple(f"{risk}." for risk in self.margins)
        held = {k for k, error in errors.items() if k.startswith(prefixes) and np.isnan(error)}
        moving = {name: value for name, value in start._estimates.items() if name not in held}
        found = maximise(start._loglik, moving, start._domains(), start._scales())
        joint, known = _changed(self.joint, found.params), np.isin(start.estimated, list(moving))
        covariance = np.full(start.covariance.shape, np.nan)
        covariance[np.ix_(known, known)] = found.covariance
        if self.sample.ranked(joint) or (self.sample.has_intervals(joint) and joint.dim > 2):
            covariance = start.covariance  # this is no true likelihood, so keep the sandwich
        notes = [f"{risk}: {fit.message}" for risk, fit in self.margins.items() if fit.message]
        return replace(
            start,
            joint=joint,
            method="full",
            covariance=covariance,
            loglik=found.loglik,
            copula_loglik=float(self._copula_terms(joint).sum()),
            converged=found.converged,
            boundary=bool(found.boundary or held),
            message=" ".join(filter(None, [*notes, *self.sample.notes(joint), found.message])),
        )

    def _sandwich(self) -> Array:
        """Each row's effect on the estimates, the copula's also through those of the margins."""
        from scipy.linalg import block_diag

        estimates = self._gathered(lambda fit: fit.params)
        names, own = list(estimates), self.copula.estimated
        inverse = block_diag(*(fit.covariance for fit in self.stages.values()))
        known = np.isfinite(np.diag(inverse))
        steps = dict(zip(names, _STEP * np.sqrt(np.diag(inverse)), strict=True))

        def score(name: str, params: Params) -> Array:
            up, down = (
                self._terms(name, _changed(self.joint, params | {name: estimates[name] + move}))
                for move in (steps[name], -steps[name])
            )
            return (up - down) / (2 * steps[name])

        scores, cross = np.zeros((len(names), len(self.values))), np.zeros(inverse.shape)
        try:
            for i in np.flatnonzero(known[: len(names) - len(own) * self._by_distance]):
                scores[i] = score(names[i], {})
                for j in np.flatnonzero(known[: len(names) - len(own)]) if names[i] in own else ():
                    name, step = names[j], steps[names[j]]
                    up, down = (score(names[i], {name: estimates[name] + m}) for m in (step, -step))
                    cross[i, j] = (up - down).sum() / (2 * step)
        except ValueError:  # an estimate within a step of the end of its range
            return np.full(inverse.shape, np.nan)
        inverse = np.nan_to_num(inverse)
        effects = inverse @ (scores + cross @ inverse @ scores)
        covariance = effects @ effects.T
        if own and (self._by_distance or self.sample.ranked(self.joint)):  # errors from ranks
            covariance[-len(own) :, :] = covariance[:, -len(own) :] = 0.0
            covariance[-len(own) :, -len(own) :] = self.copula.covariance
        return np.where(np.outer(known, known), covariance, np.nan)

    def _terms(self, name: str, joint: Joint) -> Array:
        """The rows' log-likelihoods in the stage that estimates this parameter."""
        if name in self.copula.estimated:
            return self._copula_terms(joint)
        position = joint.names.index(name.rpartition(".")[0])
        return log_mass(joint.margins[position], self.values[:, position])
