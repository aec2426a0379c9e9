"""Programmes against R's claim-by-claim sums and enumeration, and against closed forms."""

from typing import Any

import numpy as np
from hypothesis import strategies as st
from scipy import special

from pyactuar import risk
from pyactuar.aggregate import Compound
from pyactuar.compat._internal import r_function
from pyactuar.distributions import Binomial, Discrete, Exponential, Poisson, Uniform
from pyactuar.reinsurance import (
    Ecomor,
    ExcessOfLoss,
    LossPart,
    Programme,
    QuotaShare,
    Reinsured,
    StopLoss,
    burning_cost,
)
from pyactuar.validate._check import check, expect, expect_each
from pyactuar.validate._strategies import log_uniform, seeds, uniform, units
from pyactuar.validate._tolerance import Close

_ON_GRID = Close(2e-5, reason="The layer's loss is on a lattice.")


def _layers(rng: np.random.Generator) -> Any:
    widths = rng.uniform(1, 6, 3).round(1)
    attachments = np.cumsum(widths + rng.integers(0, 2, 3)) - widths
    return np.column_stack([attachments, widths, rng.integers(0, 3, (3, 2))]).round(1)


def _tower(layers: Any) -> list[ExcessOfLoss]:
    return [ExcessOfLoss(a, w, 1, deductible, np.inf, count) for a, w, deductible, count in layers]


def _programme(share: float, layers: Any, priority: float) -> Programme:
    return Programme(QuotaShare(share), _tower(layers), StopLoss(priority))


@r_function("reference")
def pricing_split(claims: Any, share: float, layers: Any, priority: float) -> Any:
    programme = _programme(share, layers, priority)
    return programme.split(claims)[list(programme.labels)].to_numpy()


@r_function("reference")
def pricing_burning_cost(
    claims: Any, years: Any, share: float, layers: Any, priority: float, trend: float, exposure: Any
) -> Any:
    programme = _programme(share, layers, priority)
    cost = burning_cost(claims, years, programme, trend=trend, exposure=exposure)
    rates = cost.by_layer["rate"].to_numpy()
    return rates * (cost.rate / rates.sum())


@check(
    "pricing",
    {"seed": seeds, "share": uniform(0.05, 0.6), "trend": uniform(-0.05, 0.1)},
    covers=[
        *("reference.pricing_split", "reference.pricing_burning_cost"),
        *("reinsurance.Programme", "reinsurance.QuotaShare"),
        *("reinsurance.burning_cost", "reinsurance.BurningCost"),
    ],
    share=0.2,
)
def observed_claims(seed: int, share: float, trend: float) -> None:
    rng = np.random.default_rng(seed)
    claims, layers = rng.lognormal(1.5, 1.2, 40).round(2), _layers(rng)
    pricing_split(claims, share, layers, 60.0)
    years = np.append([2019.0, 2023.0], rng.choice([2019, 2020, 2022, 2023], 38))
    pricing_burning_cost(claims, years, share, layers, 30.0, trend, np.arange(10.0, 15))
    treaties = _programme(share, layers, 60.0).treaties
    expect("reinsurance.QuotaShare", treaties[0].ceded(claims), share * claims, Close())


@r_function("reference")
def pricing_tower(rates: Any, values: Any, layers: Any) -> Any:
    line = Compound(Poisson(rates.sum()), Discrete(values, rates / rates.sum()))
    book = Reinsured(line, _tower(layers))
    spreads = [(total.var(), total.stop_loss(total.mean())) for total in (book.ceded, book.net)]
    return np.append(book.premium, spreads)


@check(
    "pricing",
    {"seed": seeds},
    covers=["reference.pricing_tower", "reinsurance.Reinsured", "reinsurance.ReinsuredTotal"],
    share=0.02,
    recorded=2,
)
def tower_by_enumeration(seed: int) -> None:
    rng = np.random.default_rng(seed)
    values = rng.uniform([0.5, 4, 10], [4, 10, 25]).round(1)
    pricing_tower(rng.uniform(0.05, 0.8, 3).round(2), values, _layers(rng))


@check(
    "pricing",
    {"rate": log_uniform(0.01, 20), "share": uniform(0.2, 1), "unit": units},
    covers=["reinsurance.Reinsured", "reinsurance.ReinsuredTotal"],
    needs=None,
    share=0.03,
)
def total_losses(rate: float, share: float, unit: float) -> None:
    """Each claim fills the layer, so the first one uses the only reinstatement."""
    layer = ExcessOfLoss(unit, 2 * unit, share, reinstatements=1, pro_rata_time=True)
    line, most = Compound(Poisson(rate), Discrete([5 * unit], [1])), 2 * unit * share
    book = Reinsured(line, [layer])
    one, two = special.gammainc([1, 2], rate)
    time_left, mean = 1 - one / rate, most * (one + two)
    premium, std = mean / (1 + time_left), np.sqrt(most**2 * (one + 3 * two) - mean**2)
    row = [mean, std, one, two, premium, premium * time_left, premium / most]
    recovery: Any = book.layers[book.programme.labels[0]]
    pairs = {
        "layer_summary": (book.layer_summary().to_numpy()[0], np.array(row)),
        "loaded_premium": (book.loaded_premium(risk.ExpectedValue(0.1)).iloc[0], 1.1 * premium),
        "tail_index": (recovery.tail_index, np.inf),
        "mgf_bound": (recovery.mgf_bound, np.inf),
    }
    expect_each("reinsurance.Reinsured", pairs, _ON_GRID)
    expect("reinsurance.ReinsuredTotal.support", recovery.support(), (0, 2 * most), Close())


@check(
    "pricing",
    {"count": st.integers(3, 8), "seed": seeds},
    covers=["reinsurance.Reinsured", "reinsurance.ReinsuredTotal"],
    needs=None,
    share=0.01,
)
def simulated_within_its_error(count: int, seed: int) -> None:
    """Over the third largest of exponential claims, the two larger exceed it by a gamma amount."""
    line, years = Compound(Binomial(count, 1), Exponential(1)), 20_000
    ceded: Any = Reinsured(line, Ecomor(3), years, seed).ceded
    quantile, errors = special.gammainccinv(2, 0.01), ceded.standard_errors(0.99)
    tvar = 2 * special.gammaincc(3, quantile) / 0.01
    for name, found, true, error in (
        ("mean", ceded.mean(), 2.0, errors["mean"]),
        ("VaR", ceded.ppf(0.99), quantile, errors["VaR"]),
        ("TVaR", ceded.tvar(0.99), tvar, errors["TVaR"]),
        ("simulate", ceded.simulate(years, rng=seed).mean(), 2.0, np.sqrt(2 / years)),
    ):
        within = Close(1e-12, 5 * min(error, 0.1), "Five standard errors of the simulation.")
        expect(f"reinsurance.ReinsuredTotal.{name}", found, true, within)
    # Given the gross total, which is known, the ceded share is beta. That leaves this variance.
    least = np.sqrt(2 * (count - 2) / count / years)
    rule = Close(0.2, reason="Tilting towards bad years may cost up to half as much again.")
    expect("reinsurance.ReinsuredTotal.standard_errors", errors["mean"], 1.25 * least, rule)


@check(
    "pricing",
    {"knot": uniform(0.1, 0.9), "first": uniform(0, 1), "second": uniform(0.1, 1)},
    covers=["reinsurance.LossPart"],
    needs=None,
    share=0.1,
)
def part_of_a_uniform_loss(knot: float, first: float, second: float) -> None:
    part, rest = LossPart(Uniform(0, 1), [0, knot], [first, second]), (1 - knot) ** 2
    true = np.array(
        [first * (1 - rest) / 2 + second * rest / 2, first * knot + second * (0.95 - knot)]
    )
    expect("reinsurance.LossPart", np.array([part.mean(), part.ppf(0.95)]), true, Close())
