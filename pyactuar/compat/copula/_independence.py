"""R's test of independence, in its two steps."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from pyactuar._core.arguments import OPEN_PROBABILITY, Domain
from pyactuar._core.display import Tabular
from pyactuar._core.types import Array, Progress, Rng, Workers
from pyactuar.compat._conventions import warn
from pyactuar.compat._declare import FUNCTIONS, Call, RObject, r_function
from pyactuar.compat.copula._resampling import plan_for, shown_if
from pyactuar.copulas import IndependenceTest
from pyactuar.copulas._internal import (
    DIMENSION,
    as_observations,
    combined,
    judged,
    ranks,
    shuffled,
    statistics,
    subsets_of,
    tied_counts,
)

__all__ = ["indepTest", "indepTestSim"]

# The time grows with the square of the size: beyond this it would be days.
_SIZE = Domain(2, 1e6, "[]", integer=True)


@dataclass(frozen=True, eq=False, repr=False)
class IndepTestDist(RObject):
    """What ``indepTestSim`` returns: the statistics of samples with independent columns."""

    r_class = "indepTestDist"

    sample_size: int
    data_dimension: int
    max_card_subsets: int
    number_repetitions: int
    subsets: Array
    subsets_binary: Array
    dist_statistics_independence: Array
    dist_global_statistic_independence: Array
    dist_fisher_independence: Array
    dist_tippett_independence: Array

    @property
    def _origin(self) -> Call:  # type: ignore[override]
        """R is handed these very statistics, since simulating again would give others."""
        return Call(FUNCTIONS["reference._null_distribution"], (self._compared(),), {})

    @classmethod
    def _from_r(cls, values: dict[str, Any]) -> Self:
        shaped = {
            k: np.atleast_1d(v) if k[:4] in ("subs", "dist") else int(v) for k, v in values.items()
        }
        return cls(**shaped)  # type: ignore[arg-type]


@r_function("reference", r="copula_null_distribution", needs=("copula",))
def _null_distribution(fields: dict[str, Any]) -> IndepTestDist:
    return IndepTestDist(**fields)


@dataclass(frozen=True, eq=False, repr=False)
class IndepTest(Tabular, RObject):
    """What ``indepTest`` returns. ``native`` is the same test with the native interface."""

    r_class = "indepTest"

    subsets: Array
    statistics: Array
    critical_values: Array
    pvalues: Array
    fisher_pvalue: float
    tippett_pvalue: float
    alpha: float
    beta: float
    global_statistic: float
    global_statistic_pvalue: float

    @classmethod
    def _from_r(cls, values: dict[str, Any]) -> Self:
        return cls(**{k: np.atleast_1d(v) if k[-1] == "s" else v for k, v in values.items()})

    @property
    def native(self) -> IndependenceTest:
        columns = self.statistics, self.critical_values, self.pvalues
        names = ["statistic", "critical_value", "p_value"]
        return IndependenceTest(
            pd.DataFrame(np.column_stack(columns), pd.Index(self.subsets, name="subset"), names),
            self.global_statistic,
            self.global_statistic_pvalue,
            self.fisher_pvalue,
            self.tippett_pvalue,
            1 - self.alpha,
        )

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        return self.native._display()


@r_function("copula", kind="fit")
def indepTestSim(
    n: int,
    p: int,
    m: int | None = None,
    N: int = 1000,
    verbose: bool = False,
    *,
    rng: Rng = None,
    workers: Workers = None,
    progress: Progress = None,
) -> IndepTestDist:
    """Simulate ``indepTest`` for ``n`` rows of ``p`` columns, in subsets of up to ``m``.

    Parameters
    ----------
    n : int
        The number of rows of the data to be tested.
    p : int
        Their number of columns.
    m : int, optional
        The most columns in a subset. By default all.
    N : int
        The number of simulated statistics.
    verbose : bool
        Whether to print how far the work has come.
    rng : int or Generator, optional
        The source of random numbers.
    workers : int or executor, optional
        A number of processes, or an executor, to share the work.
    progress : callable, optional
        Called with the amounts of work done and in all.

    Returns
    -------
    simulation
        For ``indepTest``.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> copula.indepTestSim(10, 3, N=5, rng=1).subsets.tolist()
    ['{1,2}', '{1,3}', '{2,3}', '{1,2,3}']
    """
    size, dim = int(_SIZE.scalar("n", n)), int(DIMENSION.scalar("p", p))
    subsets, untied = subsets_of(dim, m), np.tile(np.arange(1.0, size + 1)[:, None], dim)
    null = shuffled(untied, subsets, plan_for(N, rng, workers, progress or shown_if(verbose)))
    _, fisher, tippett = combined(null[:, :-1], null[:, :-1])
    names = np.array(["{" + ",".join(str(j + 1) for j in subset) + "}" for subset in subsets])
    binary = np.array([sum(2.0**j for j in subset) for subset in subsets])
    fields = size, dim, len(subsets[-1]), len(null), names, binary, null[:, :-1], null[:, -1]
    return IndepTestDist(*fields, fisher, tippett)


@r_function("copula")
def indepTest(x: Any, d: IndepTestDist, alpha: float = 0.05) -> IndepTest:
    """Test the columns of ``x`` against ``d``. See :func:`pyactuar.copulas.independence_test`.

    Parameters
    ----------
    x : array_like
        The data, with one row for each observation.
    d : simulation
        From ``indepTestSim``, for the shape of ``x``.
    alpha : float
        The joint significance of the critical values.

    Returns
    -------
    test result
        Each subset's statistic, critical value and p-value, and three overall p-values.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> x = copula.rCopula(50, copula.frankCopula(6), rng=1)
    >>> copula.indepTest(x, copula.indepTestSim(50, 2, N=99, rng=2)).global_statistic_pvalue
    0.005
    """
    if not isinstance(d, IndepTestDist):
        raise ValueError(f"d must come from indepTestSim; got {d!r}")
    values = as_observations("x", x, d.data_dimension)
    if len(values) != d.sample_size:
        raise ValueError(f"x must have the {d.sample_size} rows that d is for; got {len(values)}")
    if any(tied_counts(values)):
        warn("x has ties that d lacks; pyactuar.copulas.independence_test allows for them")
    subsets = subsets_of(d.data_dimension, d.max_card_subsets)
    null = np.column_stack([d.dist_statistics_independence, d.dist_global_statistic_independence])
    level = 1 - OPEN_PROBABILITY.scalar("alpha", alpha)
    test = judged(statistics(ranks(values), subsets), null, subsets, list(d.subsets), level)
    own, critical, p_values = test.table.to_numpy().T
    return IndepTest(
        d.subsets,
        own,
        critical,
        p_values,
        test.fisher_p_value,
        test.tippett_p_value,
        alpha,
        level ** (1 / len(subsets)),
        test.statistic,
        test.p_value,
    )
