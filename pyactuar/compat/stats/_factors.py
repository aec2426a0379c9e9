"""R's factors: the order and the names of their levels, and their contrasts."""

import unicodedata
from typing import Any

import numpy as np
import pandas as pd

from pyactuar._core.arguments import REAL, choose
from pyactuar._core.types import Array
from pyactuar.compat._formula import number_text

_SIGNS = " _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$"
_CONTRASTS = ("contr.treatment", "contr.SAS", "contr.sum", "contr.helmert", "contr.poly")


def as_factor(values: Any) -> pd.Categorical:
    """A categorical whose levels are text. One that has levels already keeps their order."""
    if isinstance(getattr(values, "dtype", None), pd.CategoricalDtype):
        factor = pd.Categorical(values)
    else:
        factor = pd.Categorical(values if isinstance(values, pd.Series) else np.ravel(values))
        if factor.categories.inferred_type == "string":
            factor = factor.reorder_categories(sorted(factor.categories, key=_dictionary_key))
    return factor.rename_categories([level_text(level) for level in factor.categories])


def level_text(level: Any) -> str:
    if isinstance(level, bool | np.bool_):
        return str(level).upper()
    return number_text(level) if isinstance(level, float) else str(level)


def contrast_matrix(given: Any, levels: list[str]) -> tuple[Array, list[str]]:
    """A row for each level, and the endings of the coefficients' names."""
    if not isinstance(given, str):
        matrix = np.atleast_2d(REAL.check("contrasts", given).T).T
        if len(matrix) != len(levels):
            raise ValueError(f"contrasts must have a row for each of {levels}; got {len(matrix)}")
        names = getattr(given, "columns", [None])
        is_named = all(isinstance(name, str) for name in names)
        return matrix, list(names) if is_named else [str(i + 1) for i in range(matrix.shape[1])]
    size, kind = len(levels), choose("contrasts", given, _CONTRASTS)
    identity, numbers = np.eye(size), [str(i) for i in range(1, size)]
    match kind:
        case "contr.treatment":
            return identity[:, 1:], levels[1:]
        case "contr.SAS":
            return identity[:, :-1], levels[:-1]
        case "contr.sum":
            return identity[:, :-1] - identity[:, -1:], numbers
        case "contr.helmert":
            return (np.diag(np.arange(size)) - np.triu(np.ones(size), 1))[:, 1:], numbers
    scores = np.arange(size, dtype=float)
    endings = [".L", ".Q", ".C", *(f"^{i}" for i in range(4, size))]
    return orthogonal_polynomials(scores, size - 1, scores), endings[: size - 1]


def orthogonal_polynomials(sample: Array, degree: int, at: Array) -> Array:
    """Those of degree 1 and up that are orthonormal on the sample, at any points."""
    points, n = np.r_[sample, at] - sample.mean(), sample.size
    basis = np.full((points.size, 1), n**-0.5)
    for _ in range(degree):
        column = points * basis[:, -1]
        for _ in range(2):
            column = column - basis @ (column[:n] @ basis[:n])
        basis = np.column_stack([basis, column / np.linalg.norm(column[:n])])
    return basis[n:, 1:]


def _dictionary_key(text: str) -> tuple[Any, ...]:
    """Unicode's default collation, which R uses outside the C locale: "<25", "25-29", "a", "B"."""
    plain = (
        c for c in unicodedata.normalize("NFD", text.casefold()) if not unicodedata.combining(c)
    )
    ranks = [_SIGNS.index(c) if c in _SIGNS else len(_SIGNS) + ord(c) for c in plain]
    return ranks, text.casefold(), text.swapcase()
