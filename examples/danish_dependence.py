"""Dependence between the building loss and the other losses of large Danish fires.

It follows the workflow of Savin (2015), with margins that are valid distributions.
Run ``python examples/danish_dependence.py [figure.png]``.
"""

import sys

import pandas as pd

from pyactuar import copulas, datasets, fitting
from pyactuar.distributions import Gamma, Lognormal, Pareto, Weibull
from pyactuar.spliced import fit_three_piece

MARGINS = (Pareto, Lognormal, Weibull, Gamma)
COPULAS = ("gaussian", "student", "frank", "gumbel", "husler_reiss")
THRESHOLDS = {"building": (0.2686, 4.0107), "other": (0.2445, 6.0162)}
POLICIES = 1000


def large_fires() -> pd.DataFrame:
    """Fires with both parts above one million DKK, less that million."""
    fires = datasets.danishmulti()
    losses = pd.DataFrame(
        {"building": fires["Building"], "other": fires["Contents"] + fires["Profits"]}
    )
    return losses[(losses > 1).all(axis=1)] - 1


def show(heading: str, result: object) -> None:
    print(f"\n== {heading}\n{result}")


def main(figure: str | None = None, repeats: int = 10_000) -> copulas.JointFit:
    losses = large_fires()
    show("The losses", losses.describe().round(3))

    margins = {}
    for name, column in losses.items():
        fits = {family.__name__: family.fit(column) for family in MARGINS}
        distances = pd.Series(
            {k: fitting.ks_test(column, fit.distribution).statistic for k, fit in fits.items()}
        )
        margins[name] = fits[distances.idxmin()].distribution
        show(
            f"Margin of {name}: {margins[name]}, by Kolmogorov-Smirnov distance",
            distances.round(4).to_string(),
        )

    uniforms = pd.DataFrame({name: law.cdf(losses[name]) for name, law in margins.items()})
    selection = copulas.select_copula(uniforms, COPULAS, method="likelihood", criterion="tau")
    family = type(selection.best.copula)
    show("Copulas on those margins", selection)
    show(
        "Test of the chosen family", copulas.goodness_of_fit(family, losses, replicates=200, rng=1)
    )

    spliced = {
        name: fit_three_piece(losses[name], law, THRESHOLDS[name]).distribution
        for name, law in margins.items()
    }
    fit = copulas.fit_joint(family, spliced, losses)
    joint = fit.joint
    show("The copula again, with both tails of each margin replaced", fit)
    for name, law in spliced.items():
        distance = fitting.ks_test(losses[name], law).statistic
        print(f"Kolmogorov-Smirnov distance of {name}: {distance:.4f}")
    print(f"Kendall's tau: model {joint.copula.kendall_tau():.4f}, data {selection.sample_tau:.4f}")

    show("One simulated sample", joint.sample_summaries(len(losses), rng=2).round(3))
    show(
        f"The average of {repeats:,}", joint.sample_summaries(len(losses), repeats, rng=3).round(3)
    )
    show("Net premium for each policy", f"{joint.net_premium(len(losses), POLICIES):.4f}")
    show("The total of one fire", joint.portfolio(size=200_000, rng=4))

    if figure:
        draw(losses, margins, selection, joint).savefig(figure)
    return fit


def draw(losses, margins, selection, joint):
    from matplotlib import pyplot

    from pyactuar.plots import copulas as plots
    from pyactuar.plots.fitting import ecdf

    sheet, axes = pyplot.subplots(2, 3, figsize=(15, 8.5), layout="constrained")
    for row, (name, spliced) in zip(
        axes, zip(joint.names, joint.margins, strict=True), strict=True
    ):
        plots.qq_with_thresholds(losses[name], margins[name], THRESHOLDS[name], ax=row[0])
        ecdf(losses[name], {"plain": margins[name], "three pieces": spliced}, log=True, ax=row[1])
        row[0].set_ylabel(name)
        row[1].set_xlabel(name)
    plots.tail_concentration(
        losses, {name: fit.copula for name, fit in selection.fits.items()}, ax=axes[0, 2]
    )
    plots.simulated_over_observed(joint, losses, log=True, rng=5, ax=axes[1, 2])
    return sheet


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else None)
