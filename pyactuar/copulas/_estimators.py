"""Point estimates of a copula's parameters from values in the unit cube."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pyactuar._core.arguments import Domain
from pyactuar._core.types import Array
from pyactuar._numerics.maximise import LogLikelihood, guarded, maximise, maximise_on
from pyactuar._numerics.nearest_correlation import nearest_correlation
from pyactuar.copulas._base import Copula
from pyactuar.copulas._correlation import OPEN_CORRELATION, pairs, symmetric_matrix
from pyactuar.copulas._correlation_fit import best_correlation
from pyactuar.copulas._families._elliptical import Elliptical
from pyactuar.copulas._minimum_distance import EmpiricalGap
from pyactuar.copulas._parametric import MEASURE_NAMES, Measure, Parametric
from pyactuar.copulas._probabilities import Points, columns, stacked
from pyactuar.copulas._ranks import correlation_matrix
from pyactuar.copulas._rotated import Rotated
from pyactuar.copulas._tied_measures import Table
from pyactuar.copulas._ties import Cells, TiedPoints, log_terms

METHODS = ("pseudo_likelihood", "likelihood", "tau", "rho", "distance")
MEASURES: dict[str, Measure] = {"tau": "tau", "rho": "rho"}
_CORRELATIONS = {"tau": "kendall", "rho": "spearman"}
_SMALLEST_EIGENVALUE, _CELL_ROUNDING = 1e-6, 1e-7
# The most tied columns whose correlations and df move in one search; more take turns.
_MOST_AT_ONCE, _TURNS = 5, 3
_CLIMBS = 3
_CONFLICT = "The pairs' correlations conflict, so the nearest valid matrix is used."


@dataclass(frozen=True)
class Estimate:
    """``boundary`` names the parameters that are not at an interior solution."""

    copula: Copula
    boundary: tuple[str, ...] = ()
    converged: bool = True
    message: str = ""


@dataclass(frozen=True)
class Estimator:
    """A method, a copula that holds the structure and the fixed values, and the free ranges."""

    template: Copula
    method: str
    free: Mapping[str, Domain] = field(default_factory=dict)

    @np.errstate(all="ignore")
    def __call__(self, points: Points) -> Estimate:
        if not self.free:
            return Estimate(self.template)
        if isinstance(self.template, Rotated):
            inner = replace(self, template=self.template.copula)
            found = inner(reflected(self.template, points))
            return replace(found, copula=replace(self.template, copula=found.copula))
        if self.method in MEASURES:
            return self._by_inversion(points, MEASURES[self.method])
        return (self._by_distance if self.method == "distance" else self._by_likelihood)(points)

    @property
    def _family(self) -> Parametric:
        assert isinstance(self.template, Parametric)
        return self.template

    def _by_distance(self, points: Points) -> Estimate:
        own = self.template.params
        starts = [self._in(own | start) for start in (*self.template._starts(), own)]
        copula, boundary, converged = EmpiricalGap(points).nearest(self.template, self.free, starts)
        ends = ", ".join(f"{name} = {copula.params[name]:g}" for name in boundary)
        message = f"The distance is least at the end of a range: {ends}." if ends else ""
        return Estimate(copula, boundary, converged, message)

    def _by_likelihood(self, points: Points) -> Estimate:
        if self._frees_whole_matrix():
            if not isinstance(points, TiedPoints):
                return self._over_matrices(points)
            if "df" not in self.free or self.template.dim > _MOST_AT_ONCE:
                return self._pair_by_pair(points)
        loglik = log_likelihood(self.template, points)
        if len(self.free) > 1:
            climbs = (maximise(loglik, start, self.free) for start in self._starts(points))
            found = max(climbs, key=lambda top: top.loglik + _CELL_ROUNDING * top.converged)
            if "df" in self.free and not found.boundary:
                # The likelihood is so flat in a large df that a climb can stop short of its limit.
                top = self.free["df"].upper
                if guarded(loglik, found.params | {"df": top}) >= found.loglik - 1e-9:
                    return self._at_largest_df(points, top)
            copula = self.template._with(**found.params)
            return Estimate(copula, found.boundary, found.converged, found.message)
        ((name, domain),) = self.free.items()
        value, height, interior = maximise_on(lambda x: guarded(loglik, {name: x}), domain)
        if isinstance(points, TiedPoints):  # rounding in the cells can hide that an end is best
            for end in filter(domain.contains, (domain.lower, domain.upper)):
                if guarded(loglik, {name: end}) >= height - _CELL_ROUNDING:
                    value, interior = end, False
        copula = self.template._with(**{name: value})
        if interior:
            return Estimate(copula)
        if value in (domain.lower, domain.upper):
            return Estimate(copula, (name,), True, self._edge_message(points, name, value))
        state = "has no smooth maximum, as when" if np.isfinite(height) else "is zero, as when"
        reason = "the data lie on a curve or at the edge of the family's support"
        return Estimate(copula, (name,), False, f"The likelihood {state} {reason}.")

    def _at_largest_df(self, points: Points, df: float) -> Estimate:
        others = {name: domain for name, domain in self.free.items() if name != "df"}
        found = Estimator(self.template._with(df=df), self.method, others)(points)
        message = f"The likelihood is highest at the largest df allowed, {df:g}. {found.message}"
        return replace(found, boundary=(*found.boundary, "df"), message=message.strip())

    def _frees_whole_matrix(self) -> bool:
        family = self.template
        if not isinstance(family, Elliptical) or family.structure != "unstructured":
            return False
        ranges = family._domains()
        return family.dim > 2 and all(self.free.get(k) == ranges[k] for k in family._rho_names)

    def _over_matrices(self, points: Points) -> Estimate:
        family: Any = self.template
        boundary: tuple[str, ...] = ()
        message = ""
        if "df" in self.free:

            def profile(params: Mapping[str, float]) -> float:
                return best_correlation(family._with(**params), points)[0]._logpdf(points).sum()

            df, _, interior = maximise_on(lambda x: guarded(profile, {"df": x}), self.free["df"])
            family = family._with(df=df)
            if not interior:
                boundary, message = ("df",), f"The likelihood has no peak in df; it ends at {df:g}."
        copula, settled = best_correlation(family, points)
        if not settled:
            message = "The likelihood has no maximum: the columns are perfectly dependent."
            return Estimate(copula, tuple(self.free), False, message)
        return Estimate(copula, boundary, True, message)

    def _pair_by_pair(self, points: TiedPoints) -> Estimate:
        """Given df, each correlation has a pair's likelihood to itself."""
        family: Any = self.template
        pair, cells, boundary = family._marginal((0, 1)), list(points.pairs.values()), []
        for turn in range(_TURNS if "df" in self.free else 1, 0, -1):
            best = [_best_of_pairs([one], [pair], "rho", OPEN_CORRELATION) for one in cells]
            if turn > 1:
                members = [pair._with(rho=rho) for rho, _ in best]
                df, interior = _best_of_pairs(cells, members, "df", self.free["df"])
                family, pair = family._with(df=df), pair._with(df=df)
                boundary = [] if interior else ["df"]
        boundary += [
            name for name, (_, peak) in zip(family._rho_names, best, strict=True) if not peak
        ]
        values, message = _consistent(np.array([rho for rho, _ in best]), family.dim)
        if boundary:
            message = f"The likelihood has no peak in {', '.join(boundary)}. {message}".strip()
        copula = family._with(**family._pooled(values))
        return Estimate(copula, tuple(boundary), set(boundary) <= {"df"}, message)

    def _edge_message(self, points: Points, name: str, value: float) -> str:
        message = f"The likelihood is highest at the end of the range of {name}, {value:g}."
        if not isinstance(self.template, Parametric) or self.template._starts():
            return message
        tau, reach = sample_measures(points, "tau").mean(), self._family._reach("tau")
        return message if reach.contains(tau) else f"{message} {self._beyond('tau', tau)}"

    def _beyond(self, measure: Measure, value: float) -> str:
        return (
            f"{type(self.template).__name__} cannot reach the dependence of the data: its "
            f"{MEASURE_NAMES[measure]} is {self._family._reach(measure)} and theirs is "
            f"{value:.4g}. Choose another family, or a rotation for the other sign."
        )

    def _starts(self, points: Points) -> list[dict[str, float]]:
        """The likeliest of the family's candidates: its likelihood may have several peaks."""
        own, loglik = self.template.params, log_likelihood(self.template, points)
        if not (offered := self.template._starts()):
            return [self._start(points) if isinstance(self.template, Parametric) else self._in(own)]
        distinct = {tuple(self._in(own | start).values()) for start in (*offered, own)}
        starts = [dict(zip(self.free, values, strict=True)) for values in sorted(distinct)]
        return sorted(starts, key=lambda start: -guarded(loglik, start))[:_CLIMBS]

    def _in(self, params: Mapping[str, float]) -> dict[str, float]:
        """The free parameters, moved off the ends of their ranges."""
        start = {}
        for name, domain in self.free.items():
            margin = 0.02 * min(domain.upper - domain.lower, 1)
            start[name] = min(max(params[name], domain.lower + margin), domain.upper - margin)
        return start

    def _start(self, points: Points) -> dict[str, float]:
        """For several parameters: correlations from tau, shrunk until they are consistent."""
        start = self._family._pooled(np.sin(np.pi / 2 * sample_measures(points, "tau")))
        for shrinkage in (0.99, 0.9, 0.7, 0.4, 0.0):
            shrunk = {name: shrinkage * value for name, value in start.items() if name in self.free}
            if np.isfinite(guarded(log_likelihood(self.template, points), shrunk)):
                break
        return {name: shrunk.get(name, self.template.params[name]) for name in self.free}

    def _by_inversion(self, points: Points, measure: Measure) -> Estimate:
        family, observed = self._family, sample_measures(points, measure)
        if isinstance(points, TiedPoints):
            tables = (Table(points[i], points[j], measure) for i, j in points.pairs)
            values = np.array([table.parameter(family) for table in tables])
        else:
            values = np.array([family._parameter_for(measure, value) for value in observed])
        params = {
            name: value for name, value in family._pooled(values).items() if name in self.free
        }
        message = ""
        boundary = tuple(
            name
            for name, value in params.items()
            if not self.free[name].lower < value < self.free[name].upper
        )
        if boundary:
            message = self._beyond(measure, observed.mean())
            if not all(self.free[name].contains(params[name]) for name in boundary):
                raise ValueError(message)
        elif isinstance(family, Elliptical) and self._frees_whole_matrix():
            values, message = _consistent(values, family.dim)
            params = family._pooled(values)
        copula = family._with(**params)
        if rest := {name: domain for name, domain in self.free.items() if name not in params}:
            found = Estimator(copula, "likelihood", rest)(points)
            return replace(found, message=f"{message} {found.message}".strip())
        return Estimate(copula, boundary, True, message)


@np.errstate(all="ignore")
def why_no_density(copula: Copula) -> str:
    """Empty if the copula has one."""
    try:
        copula._logpdf(columns(np.full((1, copula.dim), 0.5)))
    except ValueError as reason:
        return str(reason)
    return ""


def log_likelihood(template: Copula, points: Points) -> LogLikelihood:
    return lambda params: log_terms(template._with(**params), points).sum()


def reflected(rotated: Rotated, points: Points) -> Points:
    if isinstance(points, TiedPoints):
        return points.reflected(rotated.flip)
    return rotated._reflect(points)


def _best_of_pairs(
    cells: list[Cells], members: list[Copula], name: str, domain: Domain
) -> tuple[float, bool]:
    """The best shared value of one parameter, and whether it is an interior maximum."""

    def loglik(params: Mapping[str, float]) -> float:
        both = zip(cells, members, strict=True)
        return sum(one.log_terms(member._with(**params)).sum() for one, member in both)

    return maximise_on(lambda value: guarded(loglik, {name: value}), domain)[::2]


def _consistent(values: Array, dim: int) -> tuple[Array, str]:
    """The pairs' correlations, or the nearest that form a valid matrix, with a word of that."""
    matrix = symmetric_matrix(values, dim)
    if np.linalg.eigvalsh(matrix)[0] > 0:
        return values, ""
    return nearest_correlation(matrix, _SMALLEST_EIGENVALUE)[pairs(dim)], _CONFLICT


def sample_measures(points: Points, measure: Measure) -> Array:
    """The measure for each pair of columns."""
    return correlation_matrix(stacked(points), _CORRELATIONS[measure])[pairs(len(points))]
