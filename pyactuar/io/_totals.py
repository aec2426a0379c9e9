"""Rows that sum up other rows."""

import numpy as np

from pyactuar._types import Array
from pyactuar.io._errors import option
from pyactuar.io._grid import Grid, matches
from pyactuar.io._numbers import amounts

_WORDS = (
    r"(?:grand |sub[- ]?|sous[- ])?tota(?:ls?|le|li|al|ux|lt)|sum|summe|somme|suma|summa|razem"
    r"|(?:ins)?gesamt(?:summe)?|zwischensumme|(?:γενικ[όο] )?σ[ύυ]νολ[οα]|итого|всего|合計|合计"
    r"|average|mean|median|count|min(?:imum)?|max(?:imum)?"
)
_LABEL = rf"(?:.*[ \-])?(?:{_WORDS})(?:[ :.(].*)?"
_FEWEST_ADDED = 3


def find_totals(table: Grid, index: int, values: Array, filled: Array, totals: str | None) -> Array:
    """Which rows are totals. ``filled`` counts each row's cells; ``values`` has NaN for no number.

    A label alone is not enough, since "total loss" also describes a claim.
    """
    found = np.zeros(values.size, dtype=bool)
    rows = np.flatnonzero(~np.isnan(values))
    if totals == "keep" or rows.size < 2:
        return found
    labelled = np.any([matches(column, _LABEL) for column in table.columns], axis=0)[rows]
    sparse = filled[rows] < np.median(filled[rows])
    closing = np.logical_and.accumulate(labelled[::-1])[::-1]
    found[rows] = _added_up(values[rows], labelled | sparse, np.where(labelled, 1, 2), sparse)
    for position in np.flatnonzero(labelled & ~found[rows] & (sparse | closing))[-100:]:
        found[rows[position]] = _holds_only_a_label(table, rows[position]) and (
            sparse[position] or (labelled & ~closing & ~found[rows]).sum() == 0
        )
    kept = rows[~found[rows]]
    if kept.size > _FEWEST_ADDED and _is_sum(values[kept[-1]], values[kept[:-1]].sum(), kept.size):
        if totals is None:
            raise table.error(
                kept[-1],
                index,
                f"is the sum of the amounts above it; give {option('totals', 'skip')} if it is a "
                f"total, or {option('totals', 'keep')} if it is a loss",
            )
        found[kept[-1]] = True
    return found


def _added_up(values: Array, suspects: Array, fewest: Array, sparse: Array) -> Array:
    """The suspects that equal the sum of all amounts above, or of those since the last total."""
    found = np.zeros(values.size, dtype=bool)
    before = np.cumsum(values) - values
    start, removed = 0, 0.0
    for row in np.flatnonzero(suspects).tolist():
        count, value = row - start, values[row]
        # One amount repeated is a total only if the row looks like nothing else.
        enough = count >= (fewest[row] if sparse[row] else 2)
        subtotal = enough and _is_sum(value, before[row] - before[start], count)
        if subtotal or (row >= 2 and _is_sum(value, before[row] - removed, row)):
            found[row], start, removed = True, row + 1, removed + value
    return found


def _is_sum(value: float, total: float, count: int) -> bool:
    """Equal but for the rounding of each amount, taken as at most a part in a thousand."""
    slack = min(1e-3 * abs(total) / count**0.5, 1e-5 * abs(total) + 0.005 * count**0.5)
    return bool(total != 0 and abs(value - total) <= slack)


def _holds_only_a_label(table: Grid, row: int) -> bool:
    """Whether all but one of the row's cells are blank or numbers."""
    cells = [column[row : row + 1] for j, column in enumerate(table.columns) if table.cell(row, j)]
    return sum(not amounts(cell).numeric[0] for cell in cells) == 1
