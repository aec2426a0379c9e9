"""Approximations of the ruin probability beside the exact one."""

from dataclasses import dataclass

import pandas as pd

from pyactuar._display import Tabular


@dataclass(frozen=True, eq=False, repr=False)
class RuinComparison(Tabular):
    """``values`` has a column for the exact probability and for each method that applies.

    ``refused`` gives the reason for each method that does not.
    """

    values: pd.DataFrame
    refused: dict[str, str]

    @property
    def errors(self) -> pd.DataFrame:
        """Each approximation less the exact value, by initial surplus."""
        return self.values.drop(columns="exact").sub(self.values["exact"], axis=0)

    def summary(self) -> pd.DataFrame:
        """The largest absolute and relative error of each method, the most accurate first."""
        errors, exact = self.errors.abs(), self.values["exact"]
        relative = errors.div(exact.where(exact > 0), axis=0)
        table = pd.DataFrame({"max_error": errors.max(), "max_relative_error": relative.max()})
        return table.sort_values("max_error").rename_axis("method")

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        u = self.values.index
        heading = f"Errors in the ruin probability, for u from {u.min():g} to {u.max():g}"
        return heading, self.summary(), [f"{name}: {why}" for name, why in self.refused.items()]
