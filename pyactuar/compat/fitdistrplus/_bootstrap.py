"""``bootdist`` and ``bootdistcens``, and the quantiles that follow from them."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any, Self

import numpy as np
import pandas as pd

from pyactuar._core.arguments import OPEN_PROBABILITY, Domain, as_floats, choose
from pyactuar._core.lazy import later
from pyactuar._core.types import Array, Rng
from pyactuar.compat._components import Components
from pyactuar.compat._conventions import match_arg, refuse
from pyactuar.compat._declare import r_function
from pyactuar.compat.fitdistrplus._draws import generator, positions
from pyactuar.compat.fitdistrplus._model import takes
from pyactuar.compat.fitdistrplus._refits import refitter
from pyactuar.compat.fitdistrplus._results import (
    DECILES,
    AnyFit,
    Fitdist,
    Fitdistcens,
    FitQuantiles,
    by_probability,
    matrix,
    unweighted,
)
from pyactuar.compat.fitdistrplus._task import pose
from pyactuar.fitting._internal import ordered_quantile

__all__ = ["bootdist", "bootdistcens"]

_ITERATIONS = Domain(10, np.inf, "[)", integer=True, words="a whole number, 10 or more")
# How many values are drawn at once, refitted at once, and kept so that the refits can be checked.
_DRAWN, _REFITTED, _KEPT = 2**24, 2**16, 2**22
_CI_TYPES = ("two.sided", "less", "greater")


@dataclass(frozen=True, eq=False, repr=False)
class BootQuantiles(FitQuantiles):
    """What ``quantile`` returns for a bootstrap."""

    r_class = "quantile.bootdist"

    bootquant: pd.DataFrame
    quantCI: pd.DataFrame
    quantmedian: pd.DataFrame
    CI_type: str
    CI_level: float
    nbboot: int
    nbconverg: int

    @classmethod
    def _from_r(cls, values: dict[str, Any]) -> Self:
        return cls(**values | {"probs": np.atleast_1d(values["probs"])})

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        table = pd.concat([self.quantiles, self.quantmedian.set_axis(["median"]), self.quantCI])
        kind = {"two.sided": "two-sided", "less": "upper", "greater": "lower"}[self.CI_type]
        heading = f"Estimated quantiles, with {kind} {100 * self.CI_level:g}% bootstrap limits"
        return heading, table, _failures(self.nbconverg, self.nbboot)


class CensoredBootQuantiles(BootQuantiles):
    r_class = "quantile.bootdistcens"


@dataclass(frozen=True, eq=False, repr=False)
class Bootdist(Components):
    """What ``bootdist`` returns."""

    r_class = "bootdist"

    estim: pd.DataFrame
    converg: Array
    method: str
    nbboot: int
    CI: pd.DataFrame | pd.Series
    fitpart: AnyFit
    _first_samples: Array | None = field(default=None, compare=False)

    def _r_summary(self) -> "Bootdist":
        kind = BootdistcensSummary if isinstance(self, Bootdistcens) else BootdistSummary
        return kind(*(getattr(self, item.name) for item in fields(self)))

    def _r_quantile(
        self, probs: Any = DECILES, CI_type: str = "two.sided", CI_level: float = 0.95
    ) -> BootQuantiles:
        quantiles, probs = self.fitpart._quantiles(probs)
        CI_type, levels = confidence_levels(CI_type, CI_level)
        drawn = self._of_each("q", probs)
        median = matrix(percentiles(drawn, [0.5]), ["estimate"], quantiles.columns)
        labels = [f"{100 * level:.3g} %" for level in levels]
        limits = by_probability(percentiles(drawn, levels), probs, labels)
        kind = CensoredBootQuantiles if isinstance(self, Bootdistcens) else BootQuantiles
        table, converged = by_probability(drawn, probs), int(np.sum(self.converg == 0))
        return kind(
            quantiles, probs, table, limits, median, CI_type, CI_level, self.nbboot, converged
        )

    def _r_plot(self, *args: Any, **kwargs: Any) -> Any:
        return later("compat.fitdistrplus._bootstrap_plots.plot_estimates")(self, *args, **kwargs)

    def _of_each(self, letter: str, points: Array) -> Array:
        """The ``"p"`` or ``"q"`` function at these points, with a row for each refit."""
        model, estimates = self.fitpart._model, self.estim.to_numpy(float)
        values = np.full((len(estimates), points.size), np.nan)
        rows = np.flatnonzero(np.isfinite(estimates).all(axis=1))
        if model.family and rows.size:
            columns = np.repeat(estimates[rows], points.size, axis=0).T
            params = dict(zip(model.free, columns, strict=True))
            found = model.apply(letter, np.tile(points, rows.size), params)
            values[rows] = np.reshape(found, (rows.size, -1))
        else:
            for row in rows:
                params = dict(zip(model.free, estimates[row].tolist(), strict=True))
                values[row] = model.apply(letter, points, params)
        return values

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        kind = "Parametric" if self.method == "param" else "Nonparametric"
        notes = _failures(int(np.sum(self.converg == 0)), self.nbboot)
        if not self.r_class.startswith("summary"):
            return (
                f"{kind} bootstrap: the first of {self.nbboot:g} refits",
                self.estim.head(6),
                notes,
            )
        table = self.CI if self.CI.ndim == 2 else pd.DataFrame([self.CI], self.estim.columns)
        return f"{kind} bootstrap medians and 95% percentile CI", table, notes


class Bootdistcens(Bootdist):
    """What ``bootdistcens`` returns."""

    r_class = "bootdistcens"


class BootdistSummary(Bootdist):
    r_class = "summary.bootdist"


class BootdistcensSummary(Bootdistcens):
    r_class = "summary.bootdistcens"


def confidence_levels(CI_type: str, CI_level: float) -> tuple[str, list[float]]:
    """The type in full, and the probabilities of its limits."""
    kind, level = (
        match_arg("CI_type", CI_type, _CI_TYPES),
        OPEN_PROBABILITY.scalar("CI_level", CI_level),
    )
    both = [(1 - level) / 2, 1 - (1 - level) / 2]
    return kind, {"less": [level], "greater": [1 - level]}.get(kind, both)


def percentiles(values: Array, levels: list[float]) -> Array:
    """Each column's quantiles, with a row for each level. Missing values are left out."""
    columns = [np.sort(column[~np.isnan(column)]) for column in values.T]
    p = np.array(levels)
    return np.transpose([ordered_quantile(c, p, 7) if c.size else p * np.nan for c in columns])


def _failures(converged: int, count: int) -> list[str]:
    return [f"The estimation converged for {converged} of {count:g} samples."] * int(
        converged < count
    )


@r_function("fitdistrplus", r="fitdistrplus_bootdist")
def bootdist(
    f: Any,
    bootmethod: str = "param",
    niter: int = 1001,
    silent: bool = True,
    parallel: str = "no",
    ncpus: int | None = None,
    *,
    rng: Rng = None,
) -> Bootdist:
    """Fit again to resampled data, by the same method. R: ``fitdistrplus::bootdist``.

    Parameters
    ----------
    f : Fitdist
        The fit.
    bootmethod : {"param", "nonparam"}
        Draw from the fitted distribution, or from the data with replacement.
    niter : int
        The number of samples.
    silent, parallel, ncpus
        Accepted. All the samples are fitted together, in this process.
    rng : int or Generator, optional
        Without it, and after ``stats.set_seed``, the draws are R's.

    Returns
    -------
    Bootdist
        ``estim`` has a row for each sample, and ``CI`` the medians and 95% percentile intervals.

    Examples
    --------
    >>> from pyactuar.compat.fitdistrplus import bootdist, fitdist
    >>> bootdist(fitdist([1, 2, 3, 6], "lnorm"), niter=20, rng=1).estim.shape
    (20, 2)
    """
    if not isinstance(f, Fitdist):
        raise ValueError(f"f must be a result of fitdist; got a {type(f).__name__}")
    source, model = generator(rng), f._model

    def from_fit(count: int) -> Array:
        seed = {"rng": source} if source and takes(model.function("r"), ["rng"]) else {}
        refuse(f"bootdist, since r{f.distname} takes none,", rng=rng is not None and not seed)
        drawn = as_floats(
            f"the result of r{f.distname}", model.apply("r", count, f._params, **seed)
        )
        if drawn.size != count:
            raise ValueError(f"r{f.distname} must return {count} values; got {drawn.size}")
        return drawn

    def from_data(count: int) -> Array:
        return f.data[positions(f.data.size, count, True, source)]

    method = choose("bootmethod", bootmethod, ("param", "nonparam"))
    draw = from_fit if method == "param" else from_data
    return _bootstrap(Bootdist, f, f.data, draw, method, niter, parallel)


@r_function("fitdistrplus", r="fitdistrplus_bootdistcens")
def bootdistcens(
    f: Any,
    niter: int = 1001,
    silent: bool = True,
    parallel: str = "no",
    ncpus: int | None = None,
    *,
    rng: Rng = None,
) -> Bootdist:
    """Fit again to rows drawn with replacement. R: ``fitdistrplus::bootdistcens``.

    Parameters
    ----------
    f : Fitdistcens
        The fit.
    niter, silent, parallel, ncpus, rng
        As for ``bootdist``.

    Returns
    -------
    Bootdistcens
        The fields of ``bootdist``.

    Examples
    --------
    >>> from pyactuar.compat.fitdistrplus import bootdistcens, fitdistcens
    >>> fit = fitdistcens({"left": [1, 2, 3, 6], "right": [1, 2, 3, None]}, "exp")
    >>> bootdistcens(fit, niter=20, rng=1).estim.shape
    (20, 1)
    """
    if not isinstance(f, Fitdistcens):
        raise ValueError(f"f must be a result of fitdistcens; got a {type(f).__name__}")
    source = generator(rng)

    def rows(count: int) -> Array:
        return positions(len(f.censdata), count, True, source)

    return _bootstrap(Bootdistcens, f, f.censdata, rows, "nonparam", niter, parallel)


def _bootstrap(
    kind: type[Bootdist],
    fit: AnyFit,
    data: Any,
    draw: Callable[[int], Array],
    method: str,
    niter: int,
    parallel: str,
) -> Bootdist:
    match_arg("parallel", parallel, ("no", "snow", "multicore"))
    count, size = int(_ITERATIONS.scalar("niter", niter)), len(data)
    unweighted(kind.r_class, fit)
    parts, kept = [], None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        task = pose(fit.method, data, fit._model.distr, fit._params, fit.fix_arg, fit.dots or {})
        refit, at_once = refitter(task, fit._params), max(1, _DRAWN // size)
        for first in range(0, count, at_once):
            samples = draw(min(at_once, count - first) * size).reshape(-1, size)
            kept = samples[: max(2, _KEPT // size)].copy() if kept is None else kept
            if callable(fit.fix_arg_fun):  # what is held then changes with the sample
                parts += [_refit_alone(fit, data, sample) for sample in samples]
            else:
                blocks = min(len(samples), 1 + samples.size // _REFITTED)
                parts += map(refit, np.array_split(samples, blocks))
    estimates, names = np.vstack(parts), fit.estimate.index
    codes = np.isnan(estimates).any(axis=1) * float(task.criterion is not None)
    limits = matrix(
        percentiles(estimates, [0.5, 0.025, 0.975]).T, names, ["Median", "2.5%", "97.5%"]
    )
    table = limits if len(names) > 1 else pd.Series(limits.to_numpy()[0], limits.columns)
    return kind(pd.DataFrame(estimates, columns=names), codes, method, count, table, fit, kept)


def _refit_alone(fit: AnyFit, data: Any, sample: Array) -> Array:
    drawn = data.iloc[sample] if isinstance(data, pd.DataFrame) else sample
    try:
        task = pose(
            fit.method, drawn, fit._model.distr, fit._params, fit.fix_arg_fun, fit.dots or {}
        )
        return refitter(task, fit._params)(task.sample[None])
    except ValueError:
        return np.full((1, fit.estimate.size), np.nan)
