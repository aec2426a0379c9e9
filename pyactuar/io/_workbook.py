"""Excel workbooks."""

import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from datetime import date
from io import BytesIO
from itertools import islice, repeat
from typing import Any

from pyactuar.io._errors import InputError, listed, option, shown
from pyactuar.io._grid import EXACT, Grid, from_rows
from pyactuar.io._header import folded
from pyactuar.io._numbers import amounts

_NEVER_CALCULATED = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
_PREVIEW_ROWS = 100


def read_workbook(content: bytes, names: Sequence[str], sheet: str | int | None) -> Grid:
    from openpyxl import load_workbook

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not used
        book = load_workbook(BytesIO(content), read_only=True, data_only=True)
        chosen = _named(book, sheet) if sheet is not None else _with_data(book, names)
        formulas = None
        if _has_bare_formulas(content):
            formulas = load_workbook(BytesIO(content), read_only=True)[chosen.title]
        notes = [f"The sheet is {shown(chosen.title)}."] * (len(book.worksheets) > 1)
        return from_rows(_rows(chosen, formulas), notes=notes)


def _named(book: Any, sheet: str | int) -> Any:
    sheets = {page.title: page for page in book.worksheets}
    by_position = {str(position): page for position, page in enumerate(book.worksheets, 1)}
    by_spelling = {folded(title): page for title, page in sheets.items()}
    by_name = (
        sheets.get(sheet) or by_spelling.get(folded(sheet)) if isinstance(sheet, str) else None
    )
    if found := by_name or by_position.get(str(sheet)):
        return found
    raise InputError(f"there is no sheet {shown(sheet)}; the sheets are {listed(sheets)}")


def _with_data(book: Any, names: Sequence[str]) -> Any:
    """The one visible sheet that has the columns asked for, or else the one with numbers."""
    sheets = [page for page in book.worksheets if page.sheet_state == "visible"]
    if len(sheets) == 1:
        return sheets[0]
    named, numeric = [], []
    for page in sheets:
        columns = from_rows(islice(_rows(page, None), _PREVIEW_ROWS)).columns
        cells = {folded(cell) for column in columns for cell in column.to_pylist()}
        if any(amounts(column).numeric.any() for column in columns):
            numeric.append(page)
            named += [page] * (set(map(folded, names)) <= cells)
    candidates = named or numeric or sheets
    if len(candidates) != 1:
        titles = listed(page.title for page in candidates)
        raise InputError(f"the losses could be in any of {titles}; give {option('sheet')}")
    return candidates[0]


def _has_bare_formulas(content: bytes) -> bool:
    """A program can write formulas without results, and those must not pass for blank cells."""
    archive = zipfile.ZipFile(BytesIO(content))
    sheets = (name for name in archive.namelist() if "worksheets/" in name)
    return any(_NEVER_CALCULATED.search(archive.read(name)) for name in sheets)


def _rows(sheet: Any, formulas: Any) -> Iterator[tuple[int, list[str]]]:
    sources = _values(formulas) if formulas else repeat(None)
    for number, (row, source) in enumerate(zip(_values(sheet), sources, strict=False), 1):
        if source:
            row = [b if a is None else a for a, b in zip(row, source, strict=True)]
        cells = list(map(_text, row))
        while cells and not cells[-1]:
            cells.pop()
        yield number, cells


def _values(sheet: Any) -> Any:
    sheet.reset_dimensions()  # some programs declare too few rows
    return sheet.iter_rows(values_only=True)


def _text(value: Any) -> str:
    if type(value) in (int, float):
        return f"{EXACT}{value!r}"
    if isinstance(value, date):
        return value.isoformat()[:10]
    return "" if value is None else str(value)
