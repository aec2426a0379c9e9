"""Formats that store typed columns: Parquet, and R's .rds and .RData."""

import warnings
from collections.abc import Iterator, Sequence
from io import BytesIO
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from pyactuar.io import _limits
from pyactuar.io._errors import InputError, listed, option, shown
from pyactuar.io._grid import Grid, from_columns
from pyactuar.io._header import folded


def read_parquet(content: bytes) -> Grid:
    from pyarrow import parquet

    file = parquet.ParquetFile(BytesIO(content))
    about = file.metadata
    _limits.check_shape(about.num_rows, about.num_columns)
    declared = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
    _limits.within(declared, _limits.MAX_BYTES, "bytes once unpacked")
    batches, size = [], 0
    for batch in file.iter_batches(batch_size=4096):  # repeated values outgrow the declared size
        size += batch.nbytes
        _limits.within(size, _limits.MAX_BYTES, "bytes once unpacked")
        batches.append(batch)
    table = pa.Table.from_batches(batches, file.schema_arrow)
    return from_columns(table.column_names, table.columns)


def read_r(content: bytes, names: Sequence[str], wanted: str | None, encoding: str | None) -> Grid:
    """A data frame, matrix, list of columns or vector. No R code is run."""
    import rdata

    constructors = dict(rdata.parser.DEFAULT_ALTREP_MAP)
    for kind in (b"compact_intseq", b"compact_realseq"):
        constructors[kind] = _bounded(constructors[kind])
    workspace = content.startswith(b"RD")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        parsed = rdata.parser.parse_data(
            content, extension=".rda" if workspace else ".rds", altrep_constructor_dict=constructors
        )
    reader = _RReader(encoding or parsed.extra.encoding or "utf-8")
    objects = reader.pairs(parsed.object) if workspace else {"x": parsed.object}
    tables = {name: found for name, item in objects.items() if (found := reader.table(name, item))}
    if not tables:
        raise InputError("it holds no data frame, matrix or vector")
    if wanted is not None and wanted not in tables:
        raise InputError(f"there is no table {shown(wanted)}; the tables are {listed(tables)}")
    keys = set(map(folded, names))
    fitting = [name for name, table in tables.items() if keys <= set(map(folded, table[0]))]
    candidates = [wanted] if wanted is not None else fitting or list(tables)
    if len(candidates) > 1:
        raise InputError(
            f"the losses could be in any of {listed(candidates)}; give {option('object_')}"
        )
    labels, columns = tables[candidates[0]]
    _limits.check_shape(len(columns[0]), len(columns))
    grid = from_columns(labels, columns)
    grid.notes.extend([f"The object is {shown(candidates[0])}."] * (len(tables) > 1))
    return grid


def _bounded(expand: Any) -> Any:
    """R stores 1:n in a few bytes, whatever n."""

    def checked(state: Any) -> Any:
        _limits.within(int(state.value[0]), _limits.MAX_ROWS, "rows")
        return expand(state)

    return checked


class _RReader:
    """Takes the tables from a parsed file, and passes over models, functions and the like."""

    def __init__(self, encoding: str) -> None:
        self.encoding = encoding

    def pairs(self, node: Any) -> dict[str, Any]:
        return {self._string(tag): item for tag, item in _pairs(node)}

    def table(self, name: str, node: Any) -> tuple[list[str], list[Any]] | None:
        attributes = self.pairs(node.attributes)
        if node.info.type.name == "VEC":
            classes = self._strings(attributes.get("class"))
            labels = self._strings(attributes.get("names"))
            if not labels or (classes and "data.frame" not in classes):
                return None
            found = zip(labels, map(self._column, node.value), strict=True)
            kept = [(label or "", column) for label, column in found if column is not None]
            if len({len(column) for _, column in kept}) != 1:
                return None
            return [label for label, _ in kept], [column for _, column in kept]
        if node.info.type.name not in ("REAL", "INT", "STR"):
            return None
        column = self._vector(node, attributes)
        if "dim" not in attributes or len(attributes["dim"].value) != 2:
            return [name], [column]
        height, width = map(int, attributes["dim"].value)
        _limits.check_shape(height, width)
        labels = self._strings(attributes["dimnames"].value[1]) if "dimnames" in attributes else []
        columns = [column[j * height : (j + 1) * height] for j in range(width)]
        return (labels or [f"V{j + 1}" for j in range(width)], columns) if width else None

    def _column(self, node: Any) -> Any:
        attributes = self.pairs(node.attributes)
        if node.info.type.name not in ("REAL", "INT", "LGL", "STR"):
            return None
        matrix = "dim" in attributes and np.prod(attributes["dim"].value[1:]) > 1
        return None if matrix else self._vector(node, attributes)

    def _vector(self, node: Any, attributes: dict[str, Any]) -> Any:
        if node.info.type.name == "STR":
            return pa.array(self._strings(node), pa.string())
        classes = self._strings(attributes.get("class"))
        values, absent = np.ma.getdata(node.value), np.ma.getmaskarray(node.value)
        if "integer64" in classes:  # the package bit64 keeps integers in the bits of doubles
            values = values.astype(float).view(np.int64)
            absent = values == np.iinfo(np.int64).min
        if "factor" in classes:
            levels = pa.array(self._strings(attributes["levels"]), pa.string())
            return levels.take(pa.array(values - 1, mask=absent))
        if "Date" in classes or "POSIXct" in classes:
            seconds = np.where(absent, np.nan, values * (86400.0 if "Date" in classes else 1.0))
            zone = next(iter(self._strings(attributes.get("tzone"))), "") or "UTC"
            return pa.array(pd.to_datetime(np.floor(seconds), unit="s", utc=True).tz_convert(zone))
        return pa.array(values.astype(values.dtype.newbyteorder("=")), mask=absent)

    def _strings(self, node: Any) -> list[Any]:
        if node is None or node.info.type.name != "STR":
            return []
        return list(map(self._string, node.value))

    def _string(self, node: Any) -> Any:
        node = node.referenced_object or node
        if node.info.type.name == "SYM":
            node = node.value
        if node.value is None:
            return None
        marked_utf8, marked_latin1 = node.info.gp & 8, node.info.gp & 4
        encoding = "utf-8" if marked_utf8 else "cp1252" if marked_latin1 else self.encoding
        return node.value.decode(encoding, "replace")


def _pairs(node: Any) -> Iterator[tuple[Any, Any]]:
    while node is not None and node.info.type.name == "LIST":
        if node.tag is not None:
            yield node.tag, node.value[0]
        node = node.value[1]
