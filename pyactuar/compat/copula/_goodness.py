"""R's test of a copula's fit."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

import numpy as np

from pyactuar._core.types import Array, Progress, Rng, Workers
from pyactuar.compat._conventions import match_arg, refuse, warn
from pyactuar.compat._declare import RObject, r_function
from pyactuar.compat._optim import check_steering
from pyactuar.compat._random import current_stream
from pyactuar.compat.copula._constructors import remade, with_free
from pyactuar.compat.copula._estimators import METHODS, estimator_for, in_rs_parameters
from pyactuar.compat.copula._objects import CopulaObject, as_object
from pyactuar.compat.copula._resampling import plan_for, shown_if, with_replicates
from pyactuar.copulas import Copula
from pyactuar.copulas._internal import (
    BIASED_BY_TIES,
    Estimator,
    Trial,
    as_observations,
    tied_counts,
    ties_matter,
)

__all__ = ["gofCopula"]

_STATISTICS = {
    "Sn": "cramer_von_mises",
    "SnB": "rosenblatt_integral",
    "SnC": "rosenblatt_sum",
    "Rn": "anderson_darling",
}
_SIMULATIONS = {"pb": "bootstrap", "mult": "multiplier"}


@dataclass(frozen=True, eq=False)
class GofCopula(RObject):
    """The numbers of R's test: the statistic, the fitted parameters and the p-value."""

    r_class = "gofCopula"

    statistic: float
    parameter: Array
    p_value: float

    @classmethod
    def _from_r(cls, values: dict[str, Any]) -> Self:
        return cls(**values | {"parameter": np.atleast_1d(values["parameter"])})


@r_function("copula", r="copula_gof", kind="fit")
def gofCopula(
    copula: CopulaObject,
    x: Any,
    N: int = 1000,
    method: str = "Sn",
    estim_method: str = "mpl",
    simulation: str = "pb",
    test_method: str = "family",
    verbose: bool = False,
    ties: bool | None = None,
    ties_method: str = "max",
    fit_ties_meth: str = "average",
    *,
    trafo_method: str | None = None,
    start: Any = None,
    lower: Any = None,
    upper: Any = None,
    optim_method: str | None = None,
    optim_control: dict[str, Any] | None = None,
    rng: Rng = None,
    workers: Workers = None,
    progress: Progress = None,
) -> GofCopula:
    """Test the family, or the ``"single"`` copula. See :func:`pyactuar.copulas.goodness_of_fit`.

    Parameters
    ----------
    copula : copula
        From a constructor such as ``gumbelCopula``.
    x : array_like
        The data, with one row for each observation.
    N : int
        The number of simulated statistics.
    method : str
        Which statistic, by R's name for it.
    estim_method : str
        How the parameters are estimated, as in ``fitCopula``.
    simulation : {"pb", "mult"}
        A parametric bootstrap, or multipliers.
    test_method : {"family", "single"}
        Whether the parameters are estimated or taken as given.
    verbose : bool
        Whether to print how far the work has come.
    ties : bool, optional
        Whether to allow for ties. By default, if there are any.
    ties_method : str
        How tied values are ranked, as in ``pobs``.
    fit_ties_meth : str
        How tied values are ranked for the fit.
    trafo_method : {"none", "cCopula", "htrafo"}, optional
        How the data are made independent for ``"SnB"`` and ``"SnC"``. By default ``"cCopula"``.
    lower, upper : array_like, optional
        Bounds on the estimates.
    start, optim_method, optim_control : optional
        These steer R's search. They cannot change the result here.
    rng : int or Generator, optional
        The source of random numbers.
    workers : int or executor, optional
        A number of processes, or an executor, to share the work.
    progress : callable, optional
        Called with the amounts of work done and in all.

    Returns
    -------
    test result
        With ``statistic`` and ``p_value``.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> x = copula.rCopula(150, copula.claytonCopula(5), rng=1)
    >>> copula.gofCopula(copula.gumbelCopula(), x, N=20, rng=1).p_value < 0.05
    True
    """
    values = as_observations("x", x, as_object(copula).dimension, min_rows=3)
    if copula.flip is not None:  # as in R, the data are turned back instead
        values, copula = np.where(copula.flip, -values, values), replace(copula, flip=None)
    check_steering("gofCopula", optim_method, optim_control)
    method = match_arg("method", method, list(_STATISTICS))
    statistic = _transformed(_STATISTICS[method], trafo_method)
    simulation = _SIMULATIONS[match_arg("simulation", simulation, list(_SIMULATIONS))]
    if match_arg("test_method", test_method, ("family", "single")) == "single" or not len(
        copula.free
    ):
        estimator = Estimator(copula.native, "likelihood")
    else:
        way = match_arg("estim_method", estim_method, list(METHODS))
        estimator = estimator_for(copula, way, lower, upper)
    as_drawn = partial(fitted_object, copula, estimator)
    plan = plan_for(N, rng, workers, progress or shown_if(verbose), as_drawn)
    measured, fitted = (
        np.asarray(remade("pobs", values, "keep", how, rng=plan.rng))
        for how in (ties_method, fit_ties_meth)
    )
    integrates = copula.dispstr and copula.dimension > 2 and method in ("Sn", "Rn")
    if integrates and (copula.family == "t" or copula.dimension > 5) and (r := current_stream(rng)):
        r.depart("gofCopula, for which R integrates this cdf on random points,")
    keep_ties = any(tied_counts(values)) if ties is None else bool(ties)
    if not keep_ties and simulation == "bootstrap":
        fitted = measured
    test = Trial(estimator, statistic, fitted, measured, keep_ties).run(simulation, plan)
    for note in (*test.notes, *[BIASED_BY_TIES] * bool(estimator.free and ties_matter(values))):
        warn(note)
    parameters = tested_parameters(copula, estimator, test.copula)
    return with_replicates(GofCopula(test.statistic, parameters, test.p_value), test.replicates)


def _transformed(statistic: str, trafo_method: str | None) -> str:
    to_independence = statistic.startswith("rosenblatt")
    usual = "cCopula" if to_independence else "none"
    chosen = match_arg("trafo_method", trafo_method or usual, ("none", "cCopula", "htrafo"))
    refuse("gofCopula", **{f'trafo_method "{chosen}" with this method': chosen != usual})
    return statistic


def tested_parameters(copula: CopulaObject, estimator: Estimator, fitted: Copula) -> Array:
    if not (names := list(estimator.free)):
        return copula.free.to_numpy()
    return in_rs_parameters(copula, fitted, names, np.eye(len(names)))[0]


def fitted_object(copula: CopulaObject, estimator: Estimator, fitted: Copula) -> CopulaObject:
    estimate = tested_parameters(copula, estimator, fitted)
    return with_free(copula, estimate) if estimator.free else copula
