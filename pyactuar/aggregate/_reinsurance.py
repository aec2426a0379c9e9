"""Excess-of-loss reinsurance: gross, ceded and net."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from pyactuar._arguments import NON_NEGATIVE, OPEN_PROBABILITY, Domain, as_sample
from pyactuar._immutable import Value, immutable, store
from pyactuar._types import Array, Numbers, Progress, Rng, Workers
from pyactuar.aggregate._compound import Compound
from pyactuar.aggregate._lines import chance_of_loss
from pyactuar.aggregate._net import Net
from pyactuar.aggregate._simulation import simulate_years, sum_claims
from pyactuar.distributions import Layer
from pyactuar.distributions._base import Distribution

if TYPE_CHECKING:
    import pandas as pd

_LIMIT = Domain(0, np.inf, "(]")


@immutable
class ExcessOfLoss(Value):
    """The layer "``width`` xs ``attachment``" of each claim, under yearly terms.

    Of the year's loss to the layer, the reinsurer pays ``share`` of what lies above
    ``aggregate_deductible``, up to ``aggregate_limit``. With ``reinstatements`` that limit is at
    most one width more than their number. Each is paid for in proportion to the amount reinstated,
    at ``reinstatement_rates`` (one rate, or one for each) times the initial premium.

    With only the aggregate terms it is a stop-loss treaty; with only ``share``, a quota share.
    """

    attachment: float = 0.0
    width: float = np.inf
    share: float = 1.0
    aggregate_deductible: float = 0.0
    aggregate_limit: float = np.inf
    reinstatements: int | None = None
    reinstatement_rates: Any = 1.0

    def __post_init__(self) -> None:
        rates = as_sample("reinstatement_rates", self.reinstatement_rates, NON_NEGATIVE)
        store(
            self,
            attachment=NON_NEGATIVE.scalar("attachment", self.attachment),
            width=_LIMIT.scalar("width", self.width),
            share=Domain(0, 1, "(]").scalar("share", self.share),
            aggregate_deductible=NON_NEGATIVE.scalar(
                "aggregate_deductible", self.aggregate_deductible
            ),
            aggregate_limit=_LIMIT.scalar("aggregate_limit", self.aggregate_limit),
            reinstatement_rates=rates.item() if rates.size == 1 else rates,
        )
        if self.reinstatements is None:
            if (rates != 1).any():
                raise ValueError(f"reinstatement_rates needs reinstatements; got rates {rates}")
            return
        number = Domain(0, 10_000, "[]", integer=True).scalar("reinstatements", self.reinstatements)
        store(self, reinstatements=int(number))
        if np.isinf(self.width):
            raise ValueError("reinstatements need a finite width; got inf")
        if rates.size not in (1, number):
            raise ValueError(
                f"reinstatement_rates must have 1 or {number:g} values; got {rates.size}"
            )

    @property
    def cover(self) -> float:
        """The most that the layer pays in a year, before the share."""
        widths = np.inf if self.reinstatements is None else self.reinstatements + 1
        return min(self.aggregate_limit, widths * self.width)

    def recovery(self, in_layer: ArrayLike) -> Numbers:
        """What the reinsurer pays in a year with this loss to the layer."""
        return self.share * np.clip(np.subtract(in_layer, self.aggregate_deductible), 0, self.cover)

    @property
    def _reinstated(self) -> tuple[Array, Array]:
        """The losses to the layer between which each reinstatement is used, and its cost a unit."""
        number = self.reinstatements or 0
        used = np.minimum(
            np.arange(1, number + 1) * self.width, max(self.cover - self.width, 0) if number else 0
        )
        rates = np.resize(self.reinstatement_rates, number) / self.width
        return self.aggregate_deductible + np.append(0.0, used), rates


@immutable
class Reinsured(Value):
    """A line of business under a treaty. ``gross``, ``ceded`` and ``net`` are distributions.

    They are amounts of claims: reinstatement premiums are given apart.

    >>> from pyactuar.distributions import Pareto, Poisson
    >>> treaty = ExcessOfLoss(attachment=10, width=10, reinstatements=1)
    >>> book = Reinsured(Compound(Poisson(4), Pareto(shape=2, scale=10)), treaty)
    >>> float(book.ceded.value_at_risk(0.995))
    20.0
    """

    gross: Compound
    treaty: ExcessOfLoss

    def __post_init__(self) -> None:
        if not isinstance(self.gross, Compound):
            raise ValueError(
                f"gross must be a Compound; got {self.gross!r}. For a stop-loss treaty on any "
                "other total, use Layer(total, attachment, width) and its retained()"
            )
        if not isinstance(self.treaty, ExcessOfLoss):
            raise ValueError(f"treaty must be an ExcessOfLoss; got {self.treaty!r}")

    @cached_property
    def ceded(self) -> Distribution:
        """The reinsurer's payments. With no aggregate terms it is a :class:`Compound`."""
        treaty = self.treaty
        if self._by_claim_only:
            return Compound(self.gross.frequency, self._layer(treaty.share))
        return Layer(self._in_layer, treaty.aggregate_deductible, treaty.cover, treaty.share)

    @cached_property
    def net(self) -> Distribution:
        """Gross less ceded. With no aggregate terms it is a :class:`Compound`."""
        if self._by_claim_only:
            return Compound(self.gross.frequency, self._layer(self.treaty.share).retained())
        if isinstance(self.ceded, Layer) and self._in_layer is self.gross:
            return self.ceded.retained()
        if chance_of_loss(self._in_layer._lines) == 0:
            return self.gross
        return Net(self.gross, self._in_layer, self.treaty).distribution(self._net_mean)

    @property
    def premium(self) -> float:
        """The initial premium that, with the reinstatement premiums, pays the expected claims."""
        return float(self.ceded.mean() / (1 + self._reinstatement_factor))

    @property
    def reinstatement_premium(self) -> float:
        """The expected reinstatement premiums, for that initial premium."""
        return self._reinstatement_factor and self.premium * self._reinstatement_factor

    def summary(self, p: float = 0.995) -> "pd.DataFrame":
        """The mean, standard deviation, VaR and TVaR of the gross, ceded and net totals."""
        import pandas as pd

        p = OPEN_PROBABILITY.scalar("p", p)
        laws = {"gross": self.gross, "ceded": self.ceded, "net": self.net}
        means = self.gross.mean(), self.ceded.mean(), self._net_mean
        rows = [
            (m, law.std(), law.ppf(p), law.tvar(p))
            for m, law in zip(means, laws.values(), strict=True)
        ]
        return pd.DataFrame(rows, list(laws), ["mean", "std", "VaR", "TVaR"])

    def simulate(
        self, years: int, *, rng: Rng = None, workers: Workers = None, progress: Progress = None
    ) -> "pd.DataFrame":
        """Gross, ceded and net claims by year, and reinstatement premiums for a premium of 1."""
        import pandas as pd

        plain = Reinsured(
            Compound(self.gross.frequency, self.gross.severity), self.treaty
        )  # no grids to ship
        gross, in_layer = simulate_years(
            plain._draw, years, self.gross._expected_claims, rng, workers, progress
        )
        ceded, (edges, rates) = self.treaty.recovery(in_layer), self.treaty._reinstated
        paid = np.interp(in_layer, edges, np.append(0.0, np.cumsum(rates * np.diff(edges))))
        return pd.DataFrame(
            {"gross": gross, "ceded": ceded, "net": gross - ceded, "reinstatement_premium": paid}
        )

    @property
    def _by_claim_only(self) -> bool:
        return self.treaty.aggregate_deductible == 0 and np.isinf(self.treaty.cover)

    def _layer(self, share: float) -> Layer:
        return Layer(self.gross.severity, self.treaty.attachment, self.treaty.width, share)

    @cached_property
    def _in_layer(self) -> Compound:
        if self.treaty.attachment == 0 and np.isinf(self.treaty.width):
            return self.gross
        return Compound(self.gross.frequency, self._layer(1.0))

    @cached_property
    def _net_mean(self) -> float:
        treaty, in_layer = self.treaty, self._in_layer
        if np.isfinite(self.ceded.mean()):
            return float(self.gross.mean() - self.ceded.mean())
        if treaty.share < 1 or treaty.width < np.inf:
            return np.inf
        below = self.gross.frequency.mean() * self.gross.severity.lev(treaty.attachment)
        return float(below + in_layer.lev(treaty.aggregate_deductible))

    @cached_property
    def _reinstatement_factor(self) -> float:
        edges, rates = self.treaty._reinstated
        return float(rates @ np.diff(self._in_layer.lev(edges))) if rates.size else 0.0

    def _draw(self, years: int, rng: np.random.Generator) -> Array:
        def claims(n: int, rng: np.random.Generator) -> Array:
            amounts = self.gross.severity.rvs(n, rng)
            return np.stack(
                [amounts, (amounts - self.treaty.attachment).clip(0, self.treaty.width)]
            )

        return sum_claims(self.gross.frequency.rvs(years, rng), claims, rng)
