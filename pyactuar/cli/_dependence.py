"""``pyactuar dependence``."""

from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from typer import Argument

from pyactuar._core.arguments import OPEN_PROBABILITY
from pyactuar.cli._claims_file import ClaimsFile
from pyactuar.cli._history import show_backtest, show_sensitivity
from pyactuar.cli._options import Levels, Seed, Workers, of_claims, of_method, of_model
from pyactuar.cli._terminal import progress_bar

if TYPE_CHECKING:
    from pyactuar.claims import LinesModel
    from pyactuar.reports._internal import Findings

_COPULAS_SHOWN = 3
Names = list[str] | None


def dependence(
    *,
    columns: Annotated[
        tuple[str, str],
        of_claims("Two or more columns. A threshold, deductible or limit is the first's.", "A B"),
    ],
    claims_file: ClaimsFile,
    more_columns: Annotated[Names, Argument(hidden=True, metavar="")] = None,
    level: Levels = None,
    margin: Annotated[
        Names, of_model("A family for the margins, or best; by default auto. Repeatable.", "NAME")
    ] = None,
    copula: Annotated[Names, of_model("A candidate, such as gumbel. Repeatable.", "NAME")] = None,
    by: Annotated[str, of_model("Rank copulas by aic, bic, tau or distance.", "NAME")] = "aic",
    simulations: Annotated[int, of_method("Events to simulate.", "N", min=1)] = 1_000_000,
    seed: Seed = 0,
    workers: Workers = None,
) -> "Findings":
    """Events that hit several lines: their dependence, and the risk of their total.

    Example: pyactuar dependence fires.csv --columns Building Contents
    """
    from pyactuar.claims import fit_lines
    from pyactuar.claims._internal import amount, percent
    from pyactuar.reports._internal import Findings

    levels = OPEN_PROBABILITY.check("--level", level or [0.99, 0.995])
    findings = Findings("Dependent losses")
    lines = claims_file.read_lines(findings, [*columns, *(more_columns or [])])
    severity = (margin[0] if len(margin) == 1 else margin) if margin else "auto"
    with progress_bar("Fitting") as progress:
        model = fit_lines(lines, severity, copula, criterion=by, progress=progress)
    best, findings.model = model.copulas.best, model.joint
    with progress_bar("Simulating") as progress:
        portfolio = model.joint.portfolio(
            levels, simulations, rng=seed, workers=workers, progress=progress
        )
    heading = "The total of one event, with simulation errors and the benefit of diversification"
    findings.add("portfolio", heading, portfolio.table)
    findings.add("allocation", "TVaR by line", portfolio.allocation)
    _show_margins(findings, model)
    copulas = model.copulas.table.round(9)
    findings.add("copulas", f"Copulas ranked by {by.upper() if by.endswith('ic') else by}", copulas)
    findings.assumptions += [f"The copula is {_described(best.copula)}.", *portfolio.notes]
    findings.technical.append(f"Copula: {best.copula!r}.")
    findings.doubts += filter(None, [best.message])
    unranked = copulas.index[copulas["loglik"].isna()].drop(copulas.index[0], errors="ignore")
    if by.endswith("ic"):
        findings.doubts += [f"{name}: {model.copulas.problems[name]}" for name in unranked]
    top, totals = float(levels.max()), model.events.sum(axis=1)
    row = portfolio.table.loc[top]
    findings.answer = [
        f"One event in {amount(1 / (1 - top))} costs more than {amount(row['value_at_risk'], 3)} "
        f"over all lines (the {percent(top, 10)} VaR). "
        f"The mean is {amount(portfolio.net_premium, 3)}.",
        f"In the {len(totals):,} events observed these are {amount(totals.quantile(top), 3)} and "
        f"{amount(totals.mean(), 3)}. Kendall's tau between the lines is "
        f"{model.copulas.sample_tau:.2f}, where 0 is no link and 1 is lockstep.",
    ]
    findings.plots = _plots(model, portfolio, seed)
    with progress_bar("Holding the model against the history"):
        show_backtest(findings, model.backtest(seed), "event")
        moves = model.sensitivity(top, seed)
    show_sensitivity(findings, moves, f"the {percent(top, 10)} VaR")
    claims_file.show_segments(findings)
    return findings


def _described(copula: Any) -> str:
    """In words, with the shapes, weights or groups that a copula with parts has."""
    from pyactuar.claims._internal import amount, in_words

    def group(theta: float, own: Any, inner: Any) -> str:
        members = [*(copula.names[j] for j in own), *(f"({group(*node)})" for node in inner)]
        return f"{' and '.join(members)} at theta {amount(theta)}"

    if isinstance(getattr(copula, "structure", None), tuple):
        return f"nested {str(copula.family).title()}: {group(*copula.structure)}"
    listed = (
        f", with {name} {', '.join(map(amount, getattr(copula, name)))}"
        for name in ("shapes", "weights")
        if hasattr(copula, name)
    )
    return in_words(copula) + "".join(listed)


def _show_margins(findings: "Findings", model: "LinesModel") -> None:
    import pandas as pd

    from pyactuar.claims import backtest

    rows = []
    for name, line in model.severities.items():
        size = line.distribution
        rows.append((name, repr(size), size.mean(), line.claims.values.mean()))
        findings.assumptions.append(f"{name}: {line.description}")
        findings.doubts += [f"{name}: {doubt}" for doubt in line.doubts]
        findings.rejections += [f"{name}: {why}" for why in backtest(line.claims, size).rejections]
    table = pd.DataFrame(rows, columns=["line", "law", "mean", "observed_mean"])
    findings.add("margins", "Each line on its own", table, hidden=["law"])


def _plots(model: "LinesModel", portfolio: Any, seed: int) -> list[Any]:
    from pyactuar.copulas.joint_extremes import chi_measures
    from pyactuar.plots import claims as history
    from pyactuar.plots import copulas as plots
    from pyactuar.plots.joint_extremes import chi

    def margin(name: str, ax: Any) -> None:
        history.exceedance(
            model.events[name], {"Model": model.severities[name].distribution}, ax=ax
        )
        ax.set_title(f"{name}: claims above each amount")

    def scatter(ax: Any) -> None:
        events = model.events
        plots.simulated_over_observed(model.joint, events, rng=seed, ax=ax)
        for set_scale, (_, line) in zip(
            (ax.set_xscale, ax.set_yscale), events.items(), strict=True
        ):
            # Zeros need a scale that is linear near them.
            linear = {} if line.all() else {"linthresh": line[line > 0].quantile(0.1)}
            set_scale("symlog" if linear else "log", **linear)
        ax.autoscale()

    shown = [partial(plots.allocation, portfolio), *(partial(margin, k) for k in model.severities)]
    if model.joint.dim > 2:
        return shown
    fits = model.copulas.fits
    leaders = {name: fits[name].copula for name in model.copulas.table.index[:_COPULAS_SHOWN]}
    shown += [scatter, partial(plots.tail_concentration, model.events, leaders)]
    with suppress(ValueError):  # lines that are never large together have no chi
        chi_measures(model.events)
        shown.append(partial(chi, model.events))
    return (
        [*shown, partial(plots.copula_contours, model.joint.copula)]
        if model.copulas.best.loglik < np.inf
        else shown
    )
