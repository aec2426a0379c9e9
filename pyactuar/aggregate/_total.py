"""What every model of a year's total offers: its moments, and its distribution by any method."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import ArrayLike

from pyactuar._core.arguments import (
    NUMBER,
    OPEN_PROBABILITY,
    POSITIVE,
    POSITIVE_WHOLE,
    Domain,
    as_sample,
    choose,
)
from pyactuar._core.immutable import defining_fields
from pyactuar._core.types import Array, Numbers, Progress, Rng, Workers
from pyactuar._numerics.scipy_special import special
from pyactuar.aggregate._approximation_table import compare_approximations
from pyactuar.aggregate._approximations import APPROXIMATIONS, Haldane, approximate
from pyactuar.aggregate._atoms import Atoms
from pyactuar.aggregate._discretize import RULES
from pyactuar.aggregate._grid import GridDistribution
from pyactuar.aggregate._grid_choice import CAPITAL_TAIL, TOLERANCE, automatic
from pyactuar.aggregate._inverted import INVERSIONS, InvertedDistribution
from pyactuar.aggregate._lattice import LATTICE_METHODS, on_lattice
from pyactuar.aggregate._lines import Lines, chance_of_loss, log_transform, require_non_negative
from pyactuar.aggregate._simulated import SimulatedDistribution
from pyactuar.aggregate._simulation import simulate_years
from pyactuar.aggregate._size_limits import require_grid
from pyactuar.distributions import Distribution, Mixture
from pyactuar.distributions._internal import Countable

if TYPE_CHECKING:
    import pandas as pd

_OPTIONS: dict[str, tuple[str, ...]] = {
    "auto": ("step", "size", "discretization", "tolerance"),
    **dict.fromkeys(LATTICE_METHODS, ("step", "size", "discretization", "tolerance")),
    **dict.fromkeys(INVERSIONS, ()),
    "simulation": ("years", "rng", "workers", "progress"),
    **dict.fromkeys((*APPROXIMATIONS, "haldane_exact"), ()),
}
_SIZE = Domain(2, np.inf, "[)", integer=True, words="a whole number, 2 or more")
_DEFAULT_YEARS = 100_000
_DEFAULT_SIZES = {"fft": 2**18, "panjer": 2**15, "convolution": 2**13}


def _on_grid(formula: str) -> Any:
    return lambda self, *arguments: getattr(self._automatic, formula)(*arguments)


class Total(Countable):
    """Moments, the mgf and draws are exact. Everything else comes from ``distribution()``.

    A total of whole numbers, such as the claims from a number of events, is itself a count.
    """

    @property
    @abstractmethod
    def _lines(self) -> Lines: ...

    @abstractmethod
    def _cumulant(self, order: int) -> float:
        """Of order 1 to 4."""

    @abstractmethod
    def _draw(self, years: int, rng: np.random.Generator) -> Array: ...

    def distribution(
        self,
        method: str = "auto",
        *,
        step: float | None = None,
        size: int | None = None,
        discretization: str | None = None,
        tolerance: float | None = None,
        years: int | None = None,
        rng: Rng = None,
        workers: Workers = None,
        progress: Progress = None,
    ) -> Any:
        """The distribution of the total, as a distribution.

        ``"auto"``
            FFT on grids of its own choice. Quantiles are within the relative ``tolerance``
            (0.001), or it raises. With a ``step`` or ``size`` it is ``"fft"``.
        ``"fft"``, ``"panjer"``, ``"convolution"``
            The lattice 0, ``step``, ... of ``size`` points, with the claims moved onto it by
            ``discretization`` (``"unbiased"``; see :func:`discretize`). If the step is left out,
            the 99.5% VaR is checked against ``tolerance``.
        ``"laplace"``, ``"integration"``
            Inversion of a transform, point by point.
        ``"simulation"``
            The empirical distribution of ``years`` (100,000) draws; see :meth:`simulate`.
        ``"normal"``, ``"npower"``, ``"translated_gamma"``, ``"wilson_hilferty"``, ``"haldane"``
            Approximations from three moments. ``"haldane_exact"`` uses fractional moments.

        Parameters
        ----------
        method : str, default "auto"
            One of those above.
        step : float, optional
            The spacing of the lattice, in the currency of the claims.
        size : int, optional
            The number of points of the lattice.
        discretization : str, optional
            How claims are moved onto the lattice: a method of :func:`discretize`.
        tolerance : float, optional
            The relative error allowed in a quantile.
        years : int, optional
            The number of totals to simulate.
        rng : int or Generator, optional
            A seed or a NumPy generator, which makes the draws repeatable.
        workers : int or Executor, optional
            The number of processes, an executor or a Dask client. The result does not depend on it.
        progress : callable, optional
            Called as the work proceeds, with the number done and the total.

        Returns
        -------
        Distribution
            A :class:`GridDistribution`, :class:`InvertedDistribution`,
            :class:`SimulatedDistribution` or approximation, according to the method.
        """
        grid = {"step": step, "size": size, "discretization": discretization}
        draws = {"years": years, "rng": rng, "workers": workers, "progress": progress}
        allowed = _OPTIONS[choose("method", method, _OPTIONS)]
        for name, value in {**grid, **draws, "tolerance": tolerance}.items():
            if value is not None and name not in allowed:
                raise ValueError(f'{name} does not apply to the method "{method}"; got {value!r}')
        if method == "simulation":
            years = int(POSITIVE_WHOLE.scalar("years", _DEFAULT_YEARS if years is None else years))
            return SimulatedDistribution(
                self.simulate(years, rng=rng, workers=workers, progress=progress)
            )
        if method in INVERSIONS:
            return InvertedDistribution(self, method)
        if method == "haldane_exact":
            return Haldane.from_law(self)
        if method in APPROXIMATIONS:
            return approximate(method, self.mean(), self.var(), self.skewness())
        require_non_negative(self._lines, method)
        if tolerance is not None:
            tolerance = Domain(1e-9, 0.1, "[]").scalar("tolerance", tolerance)
        if method in ("auto", "fft") and all(value is None for value in grid.values()):
            return automatic(self, self._lines, tolerance) if tolerance else self._automatic
        rule = choose(
            "discretization", "unbiased" if discretization is None else discretization, RULES
        )
        return self._on_lattice("fft" if method == "auto" else method, step, size, rule, tolerance)

    def simulate(
        self, years: int, *, rng: Rng = None, workers: Workers = None, progress: Progress = None
    ) -> Array:
        """Totals for many years. Claims are drawn in blocks, so memory does not grow with them.

        ``workers`` is a number of processes, an executor or a Dask client. One seed gives one
        result whatever the workers. R: ``actuar::rcompound``.

        Parameters
        ----------
        years : int
            The number of totals to draw.
        rng : int or Generator, optional
            A seed or a NumPy generator, which makes the draws repeatable.
        workers : int or Executor, optional
            The number of processes, an executor or a Dask client. The result does not depend on it.
        progress : callable, optional
            Called as the work proceeds, with the number done and the total.
        """
        plain = type(self)(**defining_fields(self))  # without cached grids to send to workers
        return simulate_years(plain._draw, years, self._expected_claims, rng, workers, progress)

    def single_loss_sf(self, x: ArrayLike) -> Numbers:
        """E[N] P(X > x), which P(S > x) approaches if the claims are subexponential.

        Parameters
        ----------
        x : array_like
            Amounts of total claims.
        """
        return self._expected_claims * self._heavy_claim.sf(NUMBER.check("x", x))

    def single_loss_value_at_risk(self, p: ArrayLike) -> Numbers:
        """The claim quantile at 1 - (1 - p) / E[N]. It converges slowly as p nears 1.

        Parameters
        ----------
        p : array_like
            The probability of the value at risk (VaR), such as 0.995.
        """
        claim, tail = self._heavy_claim, 1 - OPEN_PROBABILITY.check("p", p)
        return np.where(
            tail < self._expected_claims, claim.isf((tail / self._expected_claims).clip(max=1)), 0.0
        )[()]

    def compare_approximations(
        self, p: float = 0.995, x: ArrayLike | None = None
    ) -> "pd.DataFrame":
        """Each approximation's VaR and TVaR at level p, with their errors.

        ``cdf_error`` is the largest absolute error at ``x``, by default from the mean to six
        standard deviations above. A method that does not apply has its reason in ``note``.

        Parameters
        ----------
        p : float, default 0.995
            The probability of the value at risk (VaR), such as 0.995.
        x : array_like, optional
            Amounts of total claims.
        """
        return compare_approximations(self, OPEN_PROBABILITY.scalar("p", p), x)

    def cdf_by_method(self, x: ArrayLike, methods: Sequence[str]) -> "pd.DataFrame":
        """The cdf at each amount, with a column for each method.

        Parameters
        ----------
        x : array_like
            Amounts of total claims.
        methods : sequence of str
            Names of methods of :meth:`distribution`.
        """
        import pandas as pd

        amounts = as_sample("x", x)
        names = [methods] if isinstance(methods, str) else methods
        columns = {method: self.distribution(method).cdf(amounts) for method in names}
        return pd.DataFrame(columns, pd.Index(amounts, name="amount"))

    def support(self) -> tuple[Numbers, Numbers]:
        ends = np.zeros(2)
        for line in self._lines:
            totals = [
                n and x and n * x for n in line.count.support() for x in line.claims.support()
            ]
            ends += min(totals), max(totals)
        return ends[0], ends[1]

    @cached_property
    def is_continuous(self) -> bool:
        return any(
            line.count.support()[0] > 0 and line.claims.is_continuous for line in self._lines
        )

    @property
    def tail_index(self) -> Numbers:
        indices = (
            float(law.tail_index) for line in self._lines for law in (line.count, line.claims)
        )
        return min(indices, default=np.inf)

    @cached_property
    def _is_integer(self) -> bool:
        laws = (line.claims for line in self._lines)
        return all(isinstance(law, Countable) and law._is_integer for law in laws)

    def _log_pgf(self, z: Array, z_minus_1: Array) -> Numbers:
        each = [cast(Countable, line.claims)._log_pgf(z, z_minus_1) for line in self._lines]
        return log_transform(self._lines, list(map(special.expm1, each))) + 0 * z

    @property
    def _expected_claims(self) -> float:
        return sum(line.expected_count for line in self._lines)

    @cached_property
    def _automatic(self) -> GridDistribution:
        require_non_negative(self._lines, "auto")
        return automatic(self, self._lines, TOLERANCE)

    @cached_property
    def _heavy_claim(self) -> Distribution:
        """The distribution of one claim of the whole portfolio."""
        if all(line.claims.mgf_bound > 0 for line in self._lines):
            raise ValueError("the single-loss approximation needs heavy-tailed claims, with no mgf")
        if any(line.count.mgf_bound == 0 for line in self._lines):
            raise ValueError("the single-loss approximation needs a count with a light tail")
        shares = [line.expected_count / self._expected_claims for line in self._lines]
        laws = [line.claims for line in self._lines]
        return laws[0] if len(laws) == 1 else Mixture(laws, shares)

    def _on_lattice(
        self, method: str, step: Any, size: Any, rule: str, tolerance: float | None
    ) -> GridDistribution:
        size = None if size is None else int(_SIZE.scalar("size", size))
        require_grid(size or 0)
        if not self._lines:
            return self._automatic
        if step is not None:
            if tolerance is not None:
                raise ValueError(f"tolerance does not apply when step is given; got {tolerance}")
            step = POSITIVE.scalar("step", step)
            size = size or self._points_needed(step, method)
            return on_lattice(self, self._lines, method, step, size, rule)
        points, atoms = size or _DEFAULT_SIZES[method], Atoms.of(self._lines)
        capital, far = self._capital_and_reach()
        step = min(far, max(capital * points / 4096, 2 * capital)) / points
        if atoms.exact_step and atoms.exact_step * points > 1.05 * capital:
            step, points = atoms.exact_step, size or self._points_needed(atoms.exact_step, method)
        law = on_lattice(self, self._lines, method, atoms.aligned(step), points, rule)
        found, wanted = law.isf(CAPITAL_TAIL), self.isf(CAPITAL_TAIL)
        if abs(found - wanted) > (tolerance or TOLERANCE) * wanted:
            raise ValueError(
                f"could not reach the tolerance with {points} points: the 99.5% VaR comes out as "
                f"{found:.6g} for {wanted:.6g}. Give a larger size, or a step"
            )
        return law

    def _capital_and_reach(self) -> tuple[float, float]:
        """The 99.5% quantile of a positive total, and the amount that holds all but a trace."""
        exact, chance = self._automatic, chance_of_loss(self._lines)
        if chance == 0:
            return 1.0, 1.0
        levels = np.maximum(
            chance * np.array([CAPITAL_TAIL, 1e-10]), 2 * max(exact.mass_left_out, exact.floor)
        )
        capital, far = exact.isf(levels)
        return capital, 1.05 * far

    def _points_needed(self, step: float, method: str) -> int:
        capital, far = self._capital_and_reach()
        points = min(far / step, max(2 * capital / step, 4 * _DEFAULT_SIZES[method])) + 2
        require_grid(points)
        return int(points)

    _logpdf, _pmf, _cdf, _sf = map(_on_grid, ("_logpdf", "_pmf", "_cdf", "_sf"))
    _ppf, _isf, _lev, _stop_loss = map(_on_grid, ("_ppf", "_isf", "_lev", "_stop_loss"))
    _breakpoints = _on_grid("_breakpoints")

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        return self._draw(int(np.prod(size)), rng).reshape(size)

    def _moment(self, order: Array) -> Numbers:
        def single(k: float) -> float:
            if k >= self.tail_index:
                return np.inf
            if k not in (0, 1, 2, 3, 4):
                return self._automatic.moment(k)
            a, b, c, d = (self._cumulant(j) if j <= k else 0.0 for j in (1, 2, 3, 4))
            fourth = d + 4 * c * a + 3 * b**2 + 6 * b * a**2 + a**4
            return (1.0, a, b + a**2, c + 3 * b * a + a**3, fourth)[int(k)]

        return np.vectorize(single, otypes=[float])(order)

    def _central_moment(self, order: int) -> Numbers:
        if order >= self.tail_index:
            return np.inf
        return self._cumulant(order) + (3 * self._cumulant(2) ** 2 if order == 4 else 0.0)
