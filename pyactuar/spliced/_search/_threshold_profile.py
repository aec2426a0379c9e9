"""Profile the threshold on a stand-in for the data, then free it at every promising value."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from pyactuar._core.types import Array
from pyactuar._numerics.maximise import Climbers, covariance_at, guarded
from pyactuar.distributions import Family
from pyactuar.fitting import fit
from pyactuar.fitting._internal import Problem
from pyactuar.spliced._canonical_form import Form
from pyactuar.spliced._search._coordinates import BEND, SHIFTS, TAIL, THETA, Chart
from pyactuar.spliced._search._likelihood import Likelihood
from pyactuar.spliced._search._surface import Surface

_GRID = 28
_MOST_FREED = 12
_FINE_BLOCKS = 1500
_MOST_GAPS = 5000
_MARGIN = 2.0
_AT_5_PERCENT = 1.92
_SAME = 1e-6
_SPIKE = 1e24
_FAR_LOG_TAIL = -300.0


@dataclass(frozen=True)
class Found:
    """A candidate. ``limit`` names the limit of the family that it stands for, if any.

    ``plausible`` holds the thresholds of the grid that a likelihood-ratio test at 5% accepts.
    """

    params: dict[str, float]
    loglik: float
    converged: bool = True
    limit: str = ""
    covariance: Array | None = None
    plausible: tuple[float, ...] = ()


def search(problem: Problem, every_gap: bool = False) -> Found | None:
    """The highest maximum outside the unbounded corner; None if the data are impossible."""
    with np.errstate(all="ignore"):
        return _Search(problem, every_gap).run()


class _Search:
    """Works in the unit of the smallest loss, so that the currency cannot matter."""

    def __init__(self, problem: Problem, every_gap: bool) -> None:
        self.problem, self.every_gap = problem, every_gap
        losses = problem.losses
        ends = losses._exact[0] if losses._exact[0].size else np.append(*losses._censored[:2])
        self.unit = float(ends[ends > 0].min())
        # Tolerances are absolute, which small weights would defeat.
        self.boost = max(1.0, np.count_nonzero(losses._weights) / losses.count)
        likelihood = Likelihood.of(losses, self.unit, self.boost)
        self.points = likelihood.landmarks
        if every_gap and self.points.values.size > _MOST_GAPS:
            raise ValueError(
                f'data must have at most {_MOST_GAPS} distinct values for search="split-index"; '
                f"got {self.points.values.size}"
            )
        logs, weights = np.log(self.points.values), self.points.weights
        self.centre = np.average(logs, weights=weights)
        spread = np.sqrt(np.average((logs - self.centre) ** 2, weights=weights)) or 1.0
        fixed = self._rescaled(problem.fixed, 1 / self.unit)
        self.chart = Chart(problem.family, fixed, float(spread))  # type: ignore[arg-type]
        self.columns = [THETA] * ("theta" not in fixed) + self.chart.columns
        gaps = np.diff(self.points.values, append=np.inf)
        self.resolution = min(gaps[0], np.median(gaps), 1.0) / 10
        blocks = int(np.clip(2.5 * np.cbrt(weights.sum()), 24, _FINE_BLOCKS))
        fine = likelihood.condensed(_FINE_BLOCKS)
        if fine.intervals.weights.size < likelihood.intervals.weights.size:
            fine = replace(fine, intervals=likelihood.intervals)  # their stand-in is only rough
        self.fine = Surface(self.chart, fine, self._in_corner)
        self.coarse = replace(self.fine, likelihood=likelihood.condensed(blocks))

    def run(self) -> Found | None:
        candidates = list(self._candidates(np.inf if self.every_gap else _MARGIN))
        if self.coarse.cornered or self.fine.cornered:
            # Climbers on their way to the corner outshine the true maxima, so prune nothing.
            candidates = [*self._candidates(np.inf), *self._pareto_tail()]
        best = max((found.loglik for found in candidates), default=-np.inf)
        if best == -np.inf:
            return None
        # Limits come first, so that one wins over a climber that is creeping towards it.
        return next(found for found in candidates if found.loglik >= best - _SAME / self.boost)

    def _candidates(self, margin: float) -> Iterator[Found]:
        profile = self._profile(margin)
        within_reach = profile.values >= profile.values.max() - margin
        if within_reach[-1]:
            yield from self._body_alone()
        if self.chart.has_shape and THETA in self.columns:
            yield from self._tail_alone(profile, margin)
        rows = self._promising(profile.values, margin)
        if not rows.size:
            return
        rough = self.coarse.climb(profile.positions[rows], self.columns, 40, 1e-4, margin / 4)
        rows = _distinct(rough, margin / 4, self.chart.spread)
        if not rows.size:
            return
        exact = self.fine.climb(rough.positions[rows], self.columns, 100, 1e-8, margin / 40)
        row = exact.values.argmax()
        if np.isfinite(exact.values[row]):
            accepted = profile.values >= rough.values.max() - _AT_5_PERCENT * self.boost
            thetas = self.unit * np.exp(profile.positions[accepted, THETA])
            found = self._interior(exact.positions[row], bool(exact.settled[row]))
            yield replace(found, plausible=tuple(thetas.tolist()))

    def _thresholds(self) -> Array:
        if "theta" in self.chart.fixed:
            return np.array([self.chart.fixed["theta"]])
        logs, spread = np.log(self.points.values), self.chart.spread
        middles = (logs[1:] + logs[:-1]) / 2
        inner = np.interp(np.arange(1, _GRID) / _GRID, self.points.spacing(), logs)
        chosen = [
            inner,
            middles[: None if self.every_gap else 4],
            logs[-1] + spread * np.array([0, 0.5, 2]),
        ]
        if self.problem.losses.is_censored:
            chosen.append(logs[0] - spread * np.array([0.3, 1, 2]))
        return np.exp(np.unique(np.concatenate(chosen)))

    def _starts(self, thetas: Array) -> Array:
        """For each threshold: tails of several weights on bodies of several widths."""
        values, weights = self.coarse.likelihood.landmarks
        theta, spread = thetas[:, None], self.chart.spread
        depths = np.log(values / theta)
        above, below = weights * (depths > 0), weights * (depths <= 0)
        hill = np.nan_to_num(above.sum(1) / (above * depths).sum(1), nan=3 / spread)[:, None]
        width = np.nan_to_num((below * depths**2).sum(1) / below.sum(1), nan=0.01 * spread**2)
        narrow = (spread**2 / (width[:, None] + 1e-6 * spread**2)).clip(1.0)
        narrow **= self.chart.family._body_kind.bend_power
        typical = np.exp((above * np.log(abs(values - theta) + 1e-300)).sum(1) / above.sum(1))
        hazard = np.nan_to_num(0.7 * thetas / typical, nan=3 / spread)[:, None]
        alpha = np.repeat([1.0, 4.0], 3) + 0 * theta
        rise = hazard * (1 + 1 / alpha)
        if not self.chart.has_gpd:
            alpha = hill * np.repeat([1.0, 2.0], 3)
        tails = self.chart.position(theta, alpha, rise, narrow * np.tile([0.1, 0.5, 1.5], 2))
        slope = np.maximum((np.log(theta) - self.centre) / spread**2, 0.1)
        whole = self.chart.position(
            theta, slope + self.chart.has_gpd, slope + 1, np.array([1.0, 4])
        )
        return np.concatenate([tails, whole], axis=1)

    def _profile(self, margin: float) -> Climbers:
        """The best of the other parameters at each threshold of a grid."""
        starts, surface = self._starts(self._thresholds()), self.coarse
        best = starts[np.arange(len(starts)), surface(starts, shared_theta=True).argmax(axis=1)]
        profile = surface.climb(best, self.chart.columns, 25, 0.005, margin)
        # At one threshold there can be several maxima too: try what the neighbours found.
        for _ in range(3):
            index = np.arange(len(best))[:, None] + [-2, -1, 1, 2]
            borrowed = profile.positions[index.clip(0, len(best) - 1)]
            borrowed[..., THETA] = best[:, None, THETA]
            values = surface(borrowed, shared_theta=True)
            worth = np.maximum(profile.values + 0.01, profile.values.max() - 2 * margin)
            if not (rows := np.flatnonzero(values.max(axis=1) > worth)).size:
                break
            chosen = borrowed[rows, values[rows].argmax(axis=1)]
            again = surface.climb(chosen, self.chart.columns, 25, 0.005, margin)
            for part, new in zip(profile, again, strict=True):
                part[rows] = new
        return profile

    def _promising(self, values: Array, margin: float) -> Array:
        """The profile's peaks, then its other high points: a narrow peak can lie between two."""
        padded = np.pad(values, 1, constant_values=-np.inf)
        peaks = (values >= padded[:-2]) & (values >= padded[2:])
        shortfall = values.max() - values
        rows = np.flatnonzero(shortfall < np.where(peaks, 3 * margin, margin / 2))
        rows = rows[np.lexsort((shortfall[rows], ~peaks[rows]))]
        return rows[:_MOST_FREED] if np.isfinite(margin) else rows

    def _tail_alone(self, profile: Climbers, margin: float) -> Iterator[Found]:
        """Theta at the smallest loss, with a body of no width."""
        nearest = profile.values[: np.searchsorted(profile.positions[:, THETA], 0.0) + 2].max()
        if nearest < profile.values.max() - 10 * margin:
            return
        starts = self._starts(np.ones(1))[0, [0, 3]]
        starts[:, BEND] = np.arcsinh(np.sqrt(_SPIKE))
        columns = [column for column in self.chart.columns if column != BEND]
        rough = self.coarse.climb(starts, columns, 40, 1e-4, margin)
        row = np.atleast_1d(rough.values.argmax())
        if rough.values[row] > max(profile.values.max() - margin, -np.inf):
            exact = self.fine.climb(rough.positions[row], columns, 40, 1e-8, margin)
            if np.isfinite(exact.values[0]):
                yield self._found(self._snapped(exact.positions[0])[0], limit="tail")

    def _body_alone(self) -> Iterator[Found]:
        """The plain family, with theta so far out that nothing depends on the tail."""
        kind, names = self.chart.family._body_kind, self.problem.free
        scaled = self.chart.has_shape or "beta" in names
        if self.chart.is_constrained or "theta" not in names or not scaled:
            return
        with suppress(ValueError):
            fixed = None if self.chart.has_shape else {"shape": 1.0}
            plain = fit(kind.family, self.problem.losses, fixed=fixed).distribution
            theta = max(plain.isf(_FAR_LOG_TAIL, log=True), self.points.values[-1] * self.unit)
            body = kind.of(cast(Family, plain), theta)
            params = self.chart.params(Form(theta, body.rise - 1, theta, body))
            params = {name: float(value) for name, value in params.items()}
            yield Found(params, guarded(self.problem.loglik, params), limit="body")

    def _pareto_tail(self) -> Iterator[Found]:
        """With no shift the likelihood is bounded, and this may beat every local maximum."""
        for name in set(SHIFTS) & set(self.problem.free):
            held = replace(self.problem, fixed={**self.problem.fixed, name: 0.0})
            if held.free and (found := search(held)):
                yield Found(found.params, found.loglik, limit="corner")

    def _in_corner(self, positions: Array) -> Array:
        """A tail finer than the data, starting on the smallest loss, has unbounded likelihood."""
        near = np.expm1(positions[:, THETA]) < 10 * self.resolution
        if not (near.any() and set(SHIFTS) & set(self.problem.free)):
            return np.zeros(len(positions), dtype=bool)
        return near & (self.chart.form(positions).scale[:, 0] < self.resolution)

    def _snapped(self, position: Array) -> tuple[Array, str]:
        """Move to an exponential tail or a power-law body if that costs nothing."""
        trials = np.tile(position, (3, 1))
        trials[1, TAIL] = trials[2, BEND] = 0.0
        here, *limits = self.fine(trials[None])[0]
        position, reached = position.copy(), ""
        for column, value, name in zip((TAIL, BEND), limits, ("exponential", "power"), strict=True):
            absent = column == TAIL and {"alpha", *SHIFTS} & self.problem.fixed.keys()
            if column in self.columns and not absent and value > here - _SAME / 10:
                position[column], reached = 0.0, reached or name
        return position, reached

    def _interior(self, position: Array, settled: bool) -> Found:
        position, limit = self._snapped(position)
        found = self._found(position, limit, settled)
        if limit or not np.isfinite(found.loglik):
            return found
        problem = self.problem
        if self.chart.is_constrained:
            free = {name: found.params[name] for name in problem.free}
            covariance = covariance_at(problem.loglik, free, problem.domains, problem.scales)
            return replace(found, covariance=covariance)
        basis, information = self.fine.information(position, self.columns)
        if not np.linalg.eigvalsh(information)[0] > 0:
            return found
        moved: Any = self._params(position + 1e-5 * np.array([basis, -basis]))
        jacobian = np.array([(up - down)[:, 0] / 2e-5 for up, down in map(moved.get, problem.free)])
        covariance = self.boost * jacobian @ np.linalg.solve(information, jacobian.T)
        return replace(found, covariance=covariance)

    def _found(self, position: Array, limit: str, converged: bool = True) -> Found:
        params = {name: value.item() for name, value in self._params(position).items()}
        params |= self.problem.fixed
        choices = [params]
        rise = self.chart.form(position).body.rise.item()
        if {"beta", "delta"} <= set(self.problem.free) and params["delta"] > 1e10 * rise:
            # A narrower body costs digits of the tail index, which comes from beta theta - delta.
            choices = [
                params | {"delta": delta, "beta": (delta + rise - 1) / params["theta"]}
                for delta in (rise * np.geomspace(1e11, 1e14, 6)).tolist()
            ]
        found = (Found(c, guarded(self.problem.loglik, c), converged, limit) for c in choices)
        return max(found, key=lambda candidate: candidate.loglik)

    def _params(self, position: Array) -> dict[str, Array]:
        return self._rescaled(self.chart.params(self.chart.form(position)), self.unit)

    def _rescaled(self, params: dict, factor: float) -> dict:
        declared = self.problem.family._parameters()
        return {name: declared[name].rescaled(value, factor) for name, value in params.items()}


def _distinct(climbers: Climbers, margin: float, spread: float) -> Array:
    """The leading climbers, one for each place at which they ended."""
    kept: list[int] = []
    thetas, values = climbers.positions[:, THETA], climbers.values
    for row in np.argsort(-values, kind="stable"):
        near = (abs(thetas[kept] - thetas[row]) < 0.01 * spread) & (
            values[kept] - values[row] < 1e-3
        )
        if values[row] > values.max() - margin and not near.any():
            kept.append(row)
    return np.array(kept, dtype=int)
