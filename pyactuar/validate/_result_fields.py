"""Any result as named arrays, for comparing and for showing."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from pyactuar._core.arguments import as_floats
from pyactuar._core.types import Array
from pyactuar.compat._internal import RObject

NAMES = "(names)"
"""What ends the path of a leaf that holds another's labels."""
_SHOWN = 6


def leaves(value: Any, path: str = "") -> dict[str, Array]:
    """Float arrays, or text arrays, by their path in the result. Labels count as content."""
    if isinstance(value, RObject):
        value = value._compared()
    if value is None or callable(value):
        return {}
    if isinstance(value, pd.DataFrame):
        columns = {str(name): column.to_numpy() for name, column in value.items()}
        return {**leaves(columns, path), **_labels(value, path)}
    if isinstance(value, pd.Series):
        return {**leaves(value.to_numpy(), path), **_labels(value, path)}
    if isinstance(value, list | tuple) and not all(
        not isinstance(item, list | tuple) and np.ndim(item) == 0 and _is_atom(item)
        for item in value
    ):
        value = dict(enumerate(value))
    if isinstance(value, Mapping):
        inner = (leaves(item, f"{path}.{key}" if path else str(key)) for key, item in value.items())
        return {name: leaf for found in inner for name, leaf in found.items()}
    if np.iscomplexobj(value):
        return leaves({"real": np.real(value), "imag": np.imag(value)}, path)
    try:
        return {path: np.atleast_1d(as_floats(path, value))}
    except ValueError:
        return {path: np.atleast_1d(np.asarray(value, dtype=object).astype(str))}


def without_names(found: dict[str, Array]) -> dict[str, Array]:
    """The leaves that hold values."""
    return {path: leaf for path, leaf in found.items() if not path.endswith(NAMES)}


def preview(value: Any) -> str:
    """A result in a few lines."""
    if isinstance(value, BaseException):
        return f"{type(value).__name__}: {value}"
    found = leaves(value)
    lines = []
    for path, leaf in without_names(found).items():
        items = [f"{x:.13g}" if leaf.dtype.kind == "f" else x for x in leaf.flat[:_SHOWN]]
        names = found.get(path + NAMES)
        if names is not None:
            items = [f"{name} = {item}" for name, item in zip(names, items, strict=False)]
        more = f", ... ({leaf.size} values)" if leaf.size > _SHOWN else ""
        lines.append(f"{path + ': ' if path else ''}{', '.join(items)}{more}")
    return "\n".join(lines[:12] + ["..."] * (len(lines) > 12))


def _is_atom(item: Any) -> bool:
    return not (isinstance(item, Mapping | RObject) or callable(item))


def _labels(table: Any, path: str) -> dict[str, Array]:
    named = table.index.inferred_type == "string"
    return {path + NAMES: np.array(table.index, dtype=str)} if named else {}
