"""Tests of fit: Kolmogorov-Smirnov, Anderson-Darling, Cramér-von Mises and Pearson's."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pyactuar._core.arguments import WHOLE
from pyactuar._core.display import Tabular
from pyactuar._core.types import Progress, Rng, Workers
from pyactuar._numerics.scipy_special import special
from pyactuar.distributions import Distribution
from pyactuar.distributions._internal import as_distribution
from pyactuar.fitting import _p_values
from pyactuar.fitting._binning import binned, pearson
from pyactuar.fitting._distances import Comparison, compare
from pyactuar.fitting._losses import Losses, as_losses
from pyactuar.fitting._refits import replicate
from pyactuar.fitting._result import Fit

_REPLICATES = 999
_DISTANCES = {
    "ks": Comparison.kolmogorov_smirnov,
    "ad": Comparison.anderson_darling,
    "cvm": Comparison.cramer_von_mises,
}
_TITLES = {
    "ks": "Kolmogorov-Smirnov",
    "ad": "Anderson-Darling",
    "cvm": "Cramér-von Mises",
    "chi_square": "Chi-square",
}


@dataclass(frozen=True, eq=False, repr=False)
class FitTest(Tabular):
    """A test of fit. ``method`` says where the p-value comes from.

    Parameters
    ----------
    name : str
        The title of the test.
    statistic : float
        How far the data are from the model.
    p_value : float
        The chance of a statistic at least as large if the model were true.
    method : str
        Where the p-value comes from, such as a bootstrap.

    Examples
    --------
    >>> from pyactuar.distributions import Uniform
    >>> from pyactuar.fitting import ks_test
    >>> round(float(ks_test([0.25, 0.75], Uniform(0, 1)).statistic), 6)
    0.25
    """

    name: str
    statistic: float
    p_value: float
    method: str

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        table = pd.DataFrame({"statistic": self.statistic, "p_value": self.p_value}, index=[""])
        return f"{self.name} test", table, [f"p-value: {self.method}"]


@dataclass(frozen=True, eq=False, repr=False)
class ChiSquareTest(FitTest):
    """Pearson's test, with its degrees of freedom and the observed and expected counts.

    Parameters
    ----------
    name, statistic, p_value, method
        As in :class:`FitTest`.
    df : int
        The number of bins, less one and less the estimated parameters.
    table : DataFrame
        The observed and the expected count of each bin.

    Examples
    --------
    >>> from pyactuar.distributions import Uniform
    >>> from pyactuar.fitting import GroupedData, chi_square_test
    >>> test = chi_square_test(GroupedData([0, 1, 2], [60, 40]), Uniform(0, 2))
    >>> round(test.statistic, 6), test.df
    (4.0, 1)
    """

    df: int
    table: pd.DataFrame


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class _KnownLaw(Fit):
    """A distribution that was not estimated: simulated losses are measured against it as it is."""

    def _refit(self, data: Losses) -> Fit:
        return _known(data, self.distribution)


def ks_test(data: Any, law: Distribution | None = None, **bootstrap: Any) -> FitTest:
    """Kolmogorov-Smirnov test: ``D = sup |Fn - F|``, the largest gap between the two cdfs.

    The options and p-values are those of :func:`goodness_of_fit`. R: ``ks.test``.

    Parameters
    ----------
    data : Fit, array_like, Losses or GroupedData
        A fit, or the losses to set against ``law``.
    law : Distribution, optional
        The distribution to test, if ``data`` is not a fit.
    **bootstrap
        ``replicates``, ``rng``, ``workers`` and ``progress``, as in :func:`goodness_of_fit`.

    Returns
    -------
    FitTest
        The statistic and its p-value.

    Examples
    --------
    >>> from pyactuar.distributions import Exponential
    >>> from pyactuar.fitting import ks_test
    >>> round(ks_test([0.2, 0.9, 1.4, 3.0], Exponential(1)).p_value, 4)
    0.6276
    """
    return run_tests(_subject(data, law), ["ks"], **bootstrap)[0]


def ad_test(data: Any, law: Distribution | None = None, **bootstrap: Any) -> FitTest:
    """Anderson-Darling test: A² = n ∫ (Fn - F)² / (F (1 - F)) dF, which stresses the tails.

    The options and p-values are those of :func:`goodness_of_fit`. R: ``goftest::ad.test``.

    Parameters
    ----------
    data : Fit, array_like, Losses or GroupedData
        A fit, or the losses to set against ``law``.
    law : Distribution, optional
        The distribution to test, if ``data`` is not a fit.
    **bootstrap
        ``replicates``, ``rng``, ``workers`` and ``progress``, as in :func:`goodness_of_fit`.

    Returns
    -------
    FitTest
        The statistic and its p-value.

    Examples
    --------
    >>> from pyactuar.distributions import Uniform
    >>> from pyactuar.fitting import ad_test
    >>> round(float(ad_test([0.5], Uniform(0, 1)).statistic), 4)  # 2 log(2) - 1
    0.3863
    """
    return run_tests(_subject(data, law), ["ad"], **bootstrap)[0]


def cvm_test(data: Any, law: Distribution | None = None, **bootstrap: Any) -> FitTest:
    """Cramér-von Mises test: W² = n ∫ (Fn - F)² dF.

    The options and p-values are those of :func:`goodness_of_fit`. R: ``goftest::cvm.test``.

    Parameters
    ----------
    data : Fit, array_like, Losses or GroupedData
        A fit, or the losses to set against ``law``.
    law : Distribution, optional
        The distribution to test, if ``data`` is not a fit.
    **bootstrap
        ``replicates``, ``rng``, ``workers`` and ``progress``, as in :func:`goodness_of_fit`.

    Returns
    -------
    FitTest
        The statistic and its p-value.

    Examples
    --------
    >>> from pyactuar.distributions import Uniform
    >>> from pyactuar.fitting import cvm_test
    >>> round(float(cvm_test([0.25, 0.75], Uniform(0, 1)).statistic), 4)  # 1 / (12 n)
    0.0417
    """
    return run_tests(_subject(data, law), ["cvm"], **bootstrap)[0]


def chi_square_test(
    data: Any, law: Distribution | None = None, *, bins: Any = None, **bootstrap: Any
) -> ChiSquareTest:
    """Pearson's test, on bins - 1 - (estimated parameters) degrees of freedom.

    ``bins`` is the points between bins, or a number of equally likely ones. By default grouped
    data keep their groups, and other bins expect at least five losses each. The other options are
    those of :func:`goodness_of_fit`. R: ``fitdistrplus::gofstat(fit, chisqbreaks = bins)``.

    Parameters
    ----------
    data : Fit, array_like, Losses or GroupedData
        A fit, or the losses to set against ``law``.
    law : Distribution, optional
        The distribution to test, if ``data`` is not a fit.
    bins : int or array_like, optional
        For Pearson's test, the points between bins or a number of equally likely ones.
    **bootstrap
        ``replicates``, ``rng``, ``workers`` and ``progress``, as in :func:`goodness_of_fit`.

    Returns
    -------
    ChiSquareTest
        The statistic and its p-value.

    Examples
    --------
    >>> from pyactuar.distributions import Uniform
    >>> from pyactuar.fitting import GroupedData, chi_square_test
    >>> round(float(chi_square_test(GroupedData([0, 1, 2], [60, 40]), Uniform(0, 2)).p_value), 4)
    0.0455
    """
    return run_tests(_subject(data, law), ["chi_square"], bins=bins, **bootstrap)[0]


def goodness_of_fit(
    data: Any,
    law: Distribution | None = None,
    *,
    bins: Any = None,
    replicates: int | None = None,
    rng: Rng = None,
    workers: Workers = None,
    progress: Progress = None,
) -> pd.DataFrame:
    """All four tests of a :class:`Fit`, or of data against a distribution, on shared replicates.

    A fit's p-values come from a parametric bootstrap: ``replicates`` (999) data sets are drawn
    from the fitted distribution and fitted afresh. With ``replicates=0`` the parameters are taken
    as known, which makes the p-values too large. A given distribution needs no simulation, unless
    it has atoms or the data are censored.

    The tests are Kolmogorov-Smirnov, Anderson-Darling, Cramér-von Mises and Pearson's chi-square.

    Parameters
    ----------
    data : Fit, array_like, Losses or GroupedData
        A fit, or the losses to set against ``law``.
    law : Distribution, optional
        The distribution to test, if ``data`` is not a fit.
    bins : int or array_like, optional
        For Pearson's test, the points between bins or a number of equally likely ones.
    replicates : int, optional
        The number of simulated data sets.
    rng : int or Generator, optional
        A seed or a NumPy generator, which makes the draws repeatable.
    workers : int or Executor, optional
        The number of processes, an executor or a Dask client. The result does not depend on it.
    progress : callable, optional
        Called as the work proceeds, with the number done and the total.

    Returns
    -------
    DataFrame
        A row for each test, with its ``statistic``, ``p_value`` and ``method``.

    Examples
    --------
    >>> import numpy as np
    >>> from pyactuar.distributions import Uniform
    >>> from pyactuar.fitting import goodness_of_fit
    >>> sample = (np.arange(50) + 0.5) / 50
    >>> round(float(goodness_of_fit(sample, Uniform(0, 1)).loc["ks", "statistic"]), 6)
    0.01
    """
    options: dict[str, Any] = {"rng": rng, "workers": workers, "progress": progress}
    tests = run_tests(
        _subject(data, law), list(_TITLES), bins=bins, replicates=replicates, **options
    )
    rows = [(test.statistic, test.p_value, test.method) for test in tests]
    index = pd.Index(list(_TITLES), name="test")
    return pd.DataFrame(rows, index, ["statistic", "p_value", "method"])


def run_tests(
    fit: Fit,
    names: Sequence[str],
    *,
    bins: Any = None,
    replicates: int | None = None,
    rng: Rng = None,
    workers: Workers = None,
    progress: Progress = None,
) -> list[Any]:
    """The named tests of one fit."""
    if bins is None and fit.data.is_grouped:
        bins = fit.data.values[1:]
    observed = statistics(names, bins, fit)
    classical = [_has_null_law(name, fit) for name in names]
    if replicates is None:
        replicates = 0 if all(classical) and not fit.estimated else _REPLICATES
    if WHOLE.scalar("replicates", replicates):
        measure = partial(statistics, names, bins)
        how = {"rng": rng, "workers": workers, "progress": progress}
        drawn = replicate(fit, fit._simulate, measure, replicates, **how)
        drawn = drawn[~np.isnan(drawn).any(axis=1)]
        p_values = (1 + (drawn >= np.multiply(observed, 1 - 1e-10)).sum(axis=0)) / (1 + len(drawn))
        # An infinite statistic that every refit shares, as a fitted minimum causes, tells nothing.
        p_values[np.isinf(drawn).all(axis=0)] = np.nan
        kind = "parametric bootstrap" if fit.estimated else "simulation"
        outcomes = [(float(p), f"{kind}, {len(drawn)} replicates") for p in p_values]
    else:
        outcomes = [
            _classical(name, value, fit, bins) if possible else (np.nan, "none without replicates")
            for name, value, possible in zip(names, observed, classical, strict=True)
        ]
    return [
        ChiSquareTest(_TITLES[name], value, *outcome, *_pearson_details(fit, bins))
        if name == "chi_square"
        else FitTest(_TITLES[name], value, *outcome)
        for name, value, outcome in zip(names, observed, outcomes, strict=True)
    ]


def known_parameter_p(name: str, statistic: float, fit: Fit) -> float:
    """The p-value of a statistic already computed, taking the parameters as known."""
    return _classical(name, statistic, fit, None)[0] if _has_null_law(name, fit) else np.nan


def statistics(names: Sequence[str], bins: Any, fit: Fit) -> list[float]:
    """The named statistics of a fit on its own data."""
    values = {}
    if distances := _DISTANCES.keys() & set(names):
        comparison = compare(fit.data, fit.distribution)
        values = {name: _DISTANCES[name](comparison) for name in distances}
    if "chi_square" in names:
        values["chi_square"] = pearson(binned(fit.data, fit.distribution, bins))
    return [values[name] for name in names]


def _subject(data: Any, law: Distribution | None) -> Fit:
    if not isinstance(data, Fit):
        return _known(as_losses(data), as_distribution("law", law))
    if law is not None:
        raise ValueError(f"law must be left out when data is a fit; got {law!r}")
    return data


def _known(data: Losses, law: Distribution) -> Fit:
    empty = np.empty((0, 0))
    return _KnownLaw(distribution=law, params={}, covariance=empty, loglik=np.nan, data=data)


def _has_null_law(name: str, fit: Fit) -> bool:
    whole = WHOLE.contains(fit.data._weights).all()
    plain = fit.distribution.is_continuous and not fit.data.is_censored
    return name == "chi_square" or bool(whole and plain)


def _classical(name: str, value: float, fit: Fit, bins: Any) -> tuple[float, str]:
    if name == "chi_square":
        df, _ = _pearson_details(fit, bins)
        p_value = special.chdtrc(df, value) if df > 0 else np.nan
        return float(p_value), f"chi-square distribution on {df} degrees of freedom"
    size, known = fit.data.count, ", taking the parameters as known" * bool(fit.estimated)
    if name == "ad":
        return _p_values.anderson_darling_p(value, size), f"Marsaglia's approximation{known}"
    if name == "ks":
        exact = size < _p_values.EXACT_BELOW and np.unique(fit.data._exact[0]).size == size
        p_value = _p_values.kolmogorov_p(value, size, exact=exact)
        return p_value, ("exact" if exact else "limiting distribution") + known
    comparison = compare(fit.data, fit.distribution)
    repeats = np.round(size * np.diff(comparison.levels)).astype(int)
    shares = np.repeat(special.expit(comparison.starts[1:]), repeats)
    return _p_values.cramer_von_mises_p(value, shares), f"Csörgő's approximation{known}"


def _pearson_details(fit: Fit, bins: Any) -> tuple[int, pd.DataFrame]:
    table = binned(fit.data, fit.distribution, bins)
    return len(table) - 1 - len(fit.estimated), table
