"""The automatic grid and the net of reinsurance, against values that need no lattice."""

from collections.abc import Callable
from typing import Any

import mpmath as mp
import numpy as np
from hypothesis import strategies as st
from scipy import optimize, special, stats

from pyactuar._types import Array
from pyactuar.aggregate import Compound, ExcessOfLoss, Reinsured
from pyactuar.distributions import Binomial, Exponential, Gamma, Pareto, Poisson
from pyactuar.validate._check import check, expect
from pyactuar.validate._strategies import log_uniform, uniform, units
from pyactuar.validate._tolerance import Close

_AIM = Close(2e-4, reason="The grid promises 1e-3 and is refined towards a tenth of that.")
_NET = Close(2e-3, reason="The net is computed on a coarser grid, in two dimensions.")
_COUNTS = log_uniform(0.01, 1e6) | st.sampled_from([0.01, 1e6])
_TAILS = st.just(0.005) | log_uniform(1e-6, 0.005)
_COVERS = ["aggregate.Compound", "aggregate.GridDistribution"]


@check(
    "aggregate",
    {"mu": _COUNTS, "shape": log_uniform(0.2, 20), "tail": _TAILS, "unit": units},
    covers=_COVERS,
    needs=None,
    share=0.03,
)
def light_tail(mu: float, shape: float, tail: float, unit: float) -> None:
    """Given the count, the total is gamma."""
    reach = 9 * np.sqrt(mu) + 20
    counts = np.arange(max(1, int(mu - reach)), mu + reach)
    weights, shapes = stats.poisson.pmf(counts, mu), counts * shape
    law = Compound(Poisson(mu), Gamma(shape, 1 / unit)).distribution()
    found = law.isf(tail) / unit
    true = _root(lambda x: weights @ special.gammaincc(shapes, x) - tail, found)
    tail_mean = weights @ (shapes * special.gammaincc(shapes + 1, true)) / tail
    expect("aggregate.Compound", [found, law.tvar(1 - tail) / unit], [true, tail_mean], _AIM)


@check(
    "aggregate",
    {"mu": _COUNTS, "shape": st.just(1.1) | uniform(1.1, 1.9) | uniform(2.1, 2.9), "unit": units},
    covers=_COVERS,
    needs=None,
    share=0.005,
)
def pareto_tail(mu: float, shape: float, unit: float) -> None:
    """The transform is an exponential integral, inverted in high precision."""
    law = Compound(Poisson(mu), Pareto(shape, unit)).distribution()
    found = law.value_at_risk(0.995) / unit
    with mp.workdps(30):

        def log_transform(s: Any) -> Any:
            return mu * (shape * mp.exp(s) * mp.expint(shape + 1, s) - 1)

        # The total all but surely exceeds this shift, and the inversion needs fewer terms from it.
        shift = max(0, *((-70 - log_transform(mp.mpf(2) ** -k)) * 2**k for k in range(24)))

        def inverse(x: float, power: int) -> Any:
            def transform(s: Any) -> Any:
                return -mp.expm1(log_transform(s) + s * shift) / s**power

            # With very many claims the body is narrow beside the quantile, and needs more terms.
            terms = 160 if mu > 1e5 else 80
            return mp.invertlaplace(transform, x - shift, method="cohen", degree=terms)

        near = found * 1.0001
        at_found, at_near = inverse(found, 1), inverse(near, 1)
        true = found + (near - found) * (at_found - 0.005) / (at_found - at_near)
        tail_mean = found + (mu / (shape - 1) - shift - inverse(found, 2)) / 0.005
    expect(
        "aggregate.Compound", [found, law.tvar(0.995) / unit], [float(true), float(tail_mean)], _AIM
    )


@check(
    "aggregate",
    {
        "attachment": uniform(0.2, 2),
        "width": uniform(0.5, 3) | st.just(np.inf),
        "share": st.just(1.0) | uniform(0.3, 1),
        "deductible": uniform(0.1, 2),
        "limit": uniform(0.5, 4) | st.just(np.inf),
        "unit": units,
    },
    covers=["aggregate.Reinsured"],
    needs=None,
    share=0.004,
)
def net_of_two_claims(
    attachment: float, width: float, share: float, deductible: float, limit: float, unit: float
) -> None:
    """With two exponential claims, the net stop-loss premium is a double integral."""
    levels = (np.arange(1500) + 0.5) / 1500
    claims, weights = -3 * np.log(levels), 3 * levels**2 / levels.size
    in_layer = np.clip(claims - attachment, 0, width)
    ceded = share * np.clip(np.add.outer(in_layer, in_layer) - deductible, 0, limit)
    net: Array = np.add.outer(claims, claims) - ceded
    retentions = np.array([0.0, 0.5, 1.5]) * attachment
    true = [weights @ np.maximum(net - retention, 0) @ weights for retention in retentions]
    treaty = ExcessOfLoss(attachment * unit, width * unit, share, deductible * unit, limit * unit)
    law = Reinsured(Compound(Binomial(2, 1), Exponential(1 / unit)), treaty).net
    expect("aggregate.Reinsured", law.stop_loss(retentions * unit) / unit, true, _NET)


def _root(function: Callable[[float], float], near: float) -> float:
    return optimize.brentq(function, near / 2, 2 * near, xtol=1e-300, rtol=1e-10)
